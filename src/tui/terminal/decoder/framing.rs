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
pub enum InputFrame {
    /// A character, alone or after the Esc that stands for Alt.
    Character(usize),
    /// A control sequence: a key, a click or a report.
    Sequence(usize),
    Paste(usize),
    /// An Esc that is followed by another Esc.
    Esc,
    /// A control string, or anything malformed or cut short.
    Ignored(usize),
}

/// Whether this byte after an Esc begins a sequence or a string that terminals send.
pub fn is_introducer(byte: u8) -> bool {
    b"[ON]PX^_".contains(&byte)
}

/// The first frame in `bytes`, or `None` until it is complete.
pub fn first_frame(bytes: &[u8]) -> Option<InputFrame> {
    match bytes {
        [] | [ESC] => None,
        _ if bytes.starts_with(PASTE_START) => frame_paste(bytes),
        // An old terminal reports the mouse in three raw bytes.
        [ESC, b'[', b'M', ..] => frame_fixed_length(bytes, 6),
        // The Linux console sends F1 to F5 as `Esc [ [` and a letter.
        [ESC, b'[', b'[', ..] => frame_fixed_length(bytes, 4),
        [ESC, b'[' | b'O' | b'N', ..] => frame_control_sequence(bytes),
        [ESC, b']' | b'P' | b'X' | b'^' | b'_', ..] => frame_control_string(bytes),
        // An escape sequence with intermediate bytes, such as `Esc ( B`.
        [ESC, b' '..=b'/', ..] => {
            let last = bytes.iter().skip(1).position(|byte| !(b' '..=b'/').contains(byte))? + 1;
            let is_final_byte = (b'0'..=b'~').contains(&bytes[last]);
            Some(InputFrame::Ignored(last + usize::from(is_final_byte)))
        }
        [ESC, ESC, ..] => Some(InputFrame::Esc),
        [ESC, ..] => frame_character(bytes, 1),
        _ => frame_character(bytes, 0),
    }
}

/// Frames a bracketed paste. Ctrl-C cuts it short, in case its end marker is lost.
fn frame_paste(bytes: &[u8]) -> Option<InputFrame> {
    match memmem::find(bytes, PASTE_END) {
        Some(end) => Some(InputFrame::Paste(end + PASTE_END.len())),
        None => {
            CTRL_C.iter().filter_map(|key| memmem::find(bytes, key)).min().map(InputFrame::Ignored)
        }
    }
}

fn frame_fixed_length(bytes: &[u8], length: usize) -> Option<InputFrame> {
    match (1..length.min(bytes.len())).find(|index| bytes[*index] < b' ') {
        Some(control) => Some(InputFrame::Ignored(control)),
        None => (bytes.len() >= length).then_some(InputFrame::Sequence(length)),
    }
}

/// Frames parameter and intermediate bytes, and one final byte. Any other byte cuts the sequence
/// short.
fn frame_control_sequence(bytes: &[u8]) -> Option<InputFrame> {
    let last = (2..bytes.len()).find(|index| !(b' '..=b'?').contains(&bytes[*index]))?;
    Some(match bytes[last] {
        b'@'..=b'~' => InputFrame::Sequence(last + 1),
        _ => InputFrame::Ignored(last),
    })
}

/// Frames text up to a BEL or `Esc \`. A control character that no string may hold cuts it short.
fn frame_control_string(bytes: &[u8]) -> Option<InputFrame> {
    let is_text = |byte: u8| byte >= b' ' || (0x08..=0x0d).contains(&byte);
    let end = (2..bytes.len()).find(|index| !is_text(bytes[*index]))?;
    match bytes[end..] {
        [ESC] => None,
        [ESC, b'\\', ..] => Some(InputFrame::Ignored(end + 2)),
        [BEL, ..] => Some(InputFrame::Ignored(end + 1)),
        _ => Some(InputFrame::Ignored(end)),
    }
}

/// Frames the UTF-8 character at `start`, together with the bytes before it.
fn frame_character(bytes: &[u8], start: usize) -> Option<InputFrame> {
    // The leading ones of a character's first byte count its bytes.
    let end = start + bytes[start].leading_ones().clamp(1, 4) as usize;
    match std::str::from_utf8(&bytes[start..end.min(bytes.len())]) {
        Ok(_) => Some(InputFrame::Character(end)),
        Err(error) => Some(InputFrame::Ignored(start + error.error_len()?)),
    }
}
