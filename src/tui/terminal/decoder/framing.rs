//! Where each character, escape sequence or paste ends, by the grammar of ECMA-48.
//!
//! `termina` says what a sequence means, but not where one that it does not know ends. It would
//! read the rest of `CSI = 1 q` as keys, and wait for ever after `CSI > 0 ; 95 c`. So it is given
//! one whole frame at a time.

use memchr::memmem;

pub const ESC: u8 = 0x1b;
const BEL: u8 = 0x07;
pub const PASTE_START: &[u8] = b"\x1b[200~";
pub const PASTE_END: &[u8] = b"\x1b[201~";
/// Ctrl-C as a byte, in the kitty keyboard protocol, and in xterm's `modifyOtherKeys`.
const CTRL_C: [&[u8]; 3] = [b"\x03", b"\x1b[99;5u", b"\x1b[27;5;99~"];

/// One unit of terminal input, with its length in bytes.
#[derive(Debug, PartialEq)]
pub enum Frame {
    /// A character, alone or after the Esc that stands for Alt.
    Character(usize),
    /// A control sequence: a key, a click or a report.
    Sequence(usize),
    Paste(usize),
    /// An Esc that is followed by another.
    Esc,
    /// A control string, or anything malformed or cut short.
    Ignored(usize),
}

/// Whether this byte after an Esc begins a sequence or a string that terminals send.
pub fn is_introducer(byte: u8) -> bool {
    b"[ON]PX^_".contains(&byte)
}

/// The first frame in `bytes`, or `None` until it is complete.
pub fn first_frame(bytes: &[u8]) -> Option<Frame> {
    match bytes {
        [] | [ESC] => None,
        _ if bytes.starts_with(PASTE_START) => paste(bytes),
        // An old terminal reports the mouse in three raw bytes.
        [ESC, b'[', b'M', ..] => fixed_length(bytes, 6),
        // The Linux console sends F1 to F5 as `Esc [ [` and a letter.
        [ESC, b'[', b'[', ..] => fixed_length(bytes, 4),
        [ESC, b'[' | b'O' | b'N', ..] => sequence(bytes),
        [ESC, b']' | b'P' | b'X' | b'^' | b'_', ..] => control_string(bytes),
        [ESC, b' '..=b'/', ..] => {
            let last = bytes.iter().skip(1).position(|byte| !(b' '..=b'/').contains(byte))? + 1;
            Some(Frame::Ignored(last + usize::from((b'0'..=b'~').contains(&bytes[last]))))
        }
        [ESC, ESC, ..] => Some(Frame::Esc),
        [ESC, ..] => character(bytes, 1),
        _ => character(bytes, 0),
    }
}

/// Frames a bracketed paste. Ctrl-C cuts it short, in case its end marker is lost.
fn paste(bytes: &[u8]) -> Option<Frame> {
    match memmem::find(bytes, PASTE_END) {
        Some(end) => Some(Frame::Paste(end + PASTE_END.len())),
        None => CTRL_C.iter().filter_map(|key| memmem::find(bytes, key)).min().map(Frame::Ignored),
    }
}

fn fixed_length(bytes: &[u8], length: usize) -> Option<Frame> {
    match (1..length.min(bytes.len())).find(|index| bytes[*index] < b' ') {
        Some(control) => Some(Frame::Ignored(control)),
        None => (bytes.len() >= length).then_some(Frame::Sequence(length)),
    }
}

/// Frames parameter and intermediate bytes, and one final byte. Any other byte cuts the sequence
/// short.
fn sequence(bytes: &[u8]) -> Option<Frame> {
    let last = (2..bytes.len()).find(|index| !(b' '..=b'?').contains(&bytes[*index]))?;
    Some(match bytes[last] {
        b'@'..=b'~' => Frame::Sequence(last + 1),
        _ => Frame::Ignored(last),
    })
}

/// Frames text up to a BEL or `Esc \`. A control character that no string may hold cuts it short.
fn control_string(bytes: &[u8]) -> Option<Frame> {
    let is_text = |byte: u8| byte >= b' ' || (0x08..=0x0d).contains(&byte);
    let end = (2..bytes.len()).find(|index| !is_text(bytes[*index]))?;
    match bytes[end..] {
        [ESC] => None,
        [ESC, b'\\', ..] => Some(Frame::Ignored(end + 2)),
        [BEL, ..] => Some(Frame::Ignored(end + 1)),
        _ => Some(Frame::Ignored(end)),
    }
}

/// Frames the UTF-8 character at `start`, together with the bytes before it.
fn character(bytes: &[u8], start: usize) -> Option<Frame> {
    // The leading ones of a character's first byte count its bytes.
    let end = start + bytes[start].leading_ones().clamp(1, 4) as usize;
    match std::str::from_utf8(&bytes[start..end.min(bytes.len())]) {
        Ok(_) => Some(Frame::Character(end)),
        Err(error) => Some(Frame::Ignored(start + error.error_len()?)),
    }
}
