//! From a file's bytes to text, in whatever encoding it was saved.

use std::borrow::Cow;
use std::io::{self, Read};

use encoding_rs::{Encoding, GBK, SHIFT_JIS, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};
use encoding_rs_io::DecodeReaderBytesBuilder;

use super::{FileNotice, FileProblem};

/// The text of a file in any common encoding, with `\n` ending every line.
pub fn decode_text<'a>(
    bytes: &'a [u8],
    notices: &mut Vec<FileNotice>,
) -> Result<Cow<'a, str>, FileProblem> {
    // Some editors leave padding or an end-of-file mark, and some add a second byte-order mark.
    fn trim_bom_and_padding(text: &str) -> &str {
        text.trim_start_matches('\u{feff}').trim_end_matches(['\0', '\u{1a}'])
    }
    let mut text: Cow<str> = match detect_encoding(bytes, notices).decode(bytes).0 {
        Cow::Borrowed(text) => trim_bom_and_padding(text).into(),
        Cow::Owned(text) => trim_bom_and_padding(&text).to_owned().into(),
    };
    if text.contains('\0') {
        return Err(FileProblem::new(
            "this is not a text file; export the track as a NoLimits 2 CSV, an .nl2elem or a list \
             of points, in UTF-8 or UTF-16",
        ));
    } else if text.contains('\r') {
        text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace('\r', "\n").into();
    }
    // Text pasted from a web page may still have its Markdown code fence. The fence's lines are
    // blanked and not removed, so that line numbers stay right.
    if text.trim_start().starts_with("```") {
        let unfenced =
            text.lines().map(|line| if line.trim_start().starts_with("```") { "" } else { line });
        text = unfenced.collect::<Vec<_>>().join("\n").into();
    }
    Ok(text)
}

/// Wraps `file` in a reader that transcodes to UTF-8, for input that may be too large to hold in
/// memory. The encoding is detected from the first bytes.
pub fn utf8_reader<R: Read>(
    mut file: R,
    notices: &mut Vec<FileNotice>,
) -> io::Result<impl Read + use<R>> {
    let head = read_head(&mut file)?;
    let encoding = detect_encoding(&head, notices);
    // UTF-8 passes through untouched, as `LineReader` validates it anyway.
    Ok(DecodeReaderBytesBuilder::new()
        .encoding(Some(encoding).filter(|encoding| *encoding != UTF_8))
        .utf8_passthru(true)
        .build(io::Cursor::new(head).chain(file)))
}

/// Reads up to 64 kB, but stops after a complete line so as not to block on a pipe.
fn read_head(file: &mut impl Read) -> io::Result<Vec<u8>> {
    let mut head = vec![0; 1 << 16];
    let mut length = 0;
    while length < head.len() && !head[..length].contains(&b'\n') {
        match file.read(&mut head[length..]) {
            Ok(0) => break,
            Ok(count) => length += count,
            Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
            Err(error) => return Err(error),
        }
    }
    head.truncate(length);
    Ok(head)
}

/// Bytes that are not Unicode are read in the encoding that an XML file declares, or else in a
/// guessed one, with a notice. Only names can differ between code pages: numbers cannot.
fn detect_encoding(bytes: &[u8], notices: &mut Vec<FileNotice>) -> &'static Encoding {
    let head = &bytes[..bytes.len().min(400)];
    // In UTF-16, every other byte of ASCII text, such as a number, is 0.
    let count_zeros =
        |parity: usize| head.iter().skip(parity).step_by(2).filter(|&&b| b == 0).count();
    let half_of_pairs = head.len() / 4;
    match Encoding::for_bom(bytes) {
        Some((encoding, _)) => encoding,
        None if count_zeros(1) > half_of_pairs && count_zeros(0) < half_of_pairs => UTF_16LE,
        None if count_zeros(0) > half_of_pairs && count_zeros(1) < half_of_pairs => UTF_16BE,
        None if is_utf_8(bytes) => UTF_8,
        None => xml_declared_encoding(bytes).unwrap_or_else(|| {
            let guess = guess_legacy_encoding(bytes);
            notices.push(FileNotice::Encoding(guess.name()));
            guess
        }),
    }
}

/// Whether the bytes are valid UTF-8, allowing them to end in the middle of a character.
fn is_utf_8(bytes: &[u8]) -> bool {
    std::str::from_utf8(bytes).err().is_none_or(|error| error.error_len().is_none())
}

/// In Shift JIS and GBK a character's second byte can be a backslash, which would break a JSON
/// string. Only then are they worth telling from Windows-1252.
fn guess_legacy_encoding(bytes: &[u8]) -> &'static Encoding {
    let has_backslash_trail_byte = bytes.windows(2).any(|pair| pair[0] > 127 && pair[1] == b'\\');
    let decodes_cleanly = |encoding: &&'static Encoding| {
        let (_, _, has_errors) = encoding.decode(bytes);
        !has_errors
    };
    [SHIFT_JIS, GBK]
        .into_iter()
        .find(|encoding| has_backslash_trail_byte && decodes_cleanly(encoding))
        .unwrap_or(WINDOWS_1252)
}

fn xml_declared_encoding(bytes: &[u8]) -> Option<&'static Encoding> {
    let head = String::from_utf8_lossy(&bytes[..bytes.len().min(100)]);
    let (_, rest) = head.strip_prefix("<?xml")?.split_once("encoding=")?;
    let label = rest.split(['"', '\'']).nth(1)?;
    Encoding::for_label(label.as_bytes()).filter(|encoding| encoding.output_encoding() != UTF_8)
}
