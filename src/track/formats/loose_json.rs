//! JSON as people type it: with comments, trailing commas and any letter case.

/// The length of the comment that `text` begins with, or 0.
fn comment_length(text: &[u8]) -> usize {
    let end = match text {
        [b'/', b'/', ..] | [b'#', ..] => text.iter().position(|&byte| byte == b'\n'),
        [b'/', b'*', rest @ ..] => {
            rest.windows(2).position(|pair| pair == b"*/").map(|offset| offset + 4)
        }
        _ => Some(0),
    };
    end.unwrap_or(text.len())
}

/// The text from its first character that is neither blank nor in a comment.
pub fn skip_leading_comments(mut text: &str) -> &str {
    loop {
        text = text.trim_start();
        match comment_length(text.as_bytes()) {
            0 => return text,
            length => text = &text[length..],
        }
    }
}

/// Converts to strict JSON, keeping every line and column so that error positions stay correct.
///
/// Comments and trailing commas become spaces. Strings become lower case, except the values of the
/// fields in `free_text_fields`.
pub fn to_strict_json(text: &str, free_text_fields: &[&str]) -> Vec<u8> {
    let mut bytes = text.as_bytes().to_vec();
    let mut offset = 0;
    let mut pending_comma = None;
    let mut previous = b' ';
    let mut keep_case = false;
    while let Some(&byte) = bytes.get(offset) {
        // Comments and non-breaking spaces are not JSON, so they are overwritten with spaces.
        let blank_length = if bytes[offset..].starts_with("\u{a0}".as_bytes()) {
            2
        } else {
            comment_length(&bytes[offset..])
        };
        if blank_length > 0 || byte.is_ascii_whitespace() {
            let blanked = bytes[offset..offset + blank_length].iter_mut();
            blanked.filter(|byte| **byte != b'\n').for_each(|byte| *byte = b' ');
            offset += blank_length.max(1);
            continue;
        }
        let mut next = offset + 1;
        match byte {
            b'"' => {
                while bytes.get(next).is_some_and(|&byte| byte != b'"') {
                    next += if bytes[next] == b'\\' { 2 } else { 1 };
                }
                let end = next.min(bytes.len());
                let string = &mut bytes[offset + 1..end];
                if !(keep_case && previous == b':') {
                    string.make_ascii_lowercase();
                }
                keep_case = free_text_fields.iter().any(|field| field.as_bytes() == string);
                next += 1;
            }
            b']' | b'}' => pending_comma.into_iter().for_each(|comma: usize| bytes[comma] = b' '),
            _ => bytes[offset].make_ascii_lowercase(),
        }
        pending_comma = (byte == b',' && !matches!(previous, b'[' | b'{' | b',')).then_some(offset);
        previous = byte;
        offset = next;
    }
    bytes
}
