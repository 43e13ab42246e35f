//! Other programs' own files, which cannot be read, and the export to make of each.

use std::path::Path;

use crate::files::Problem;

/// Its extension, the bytes that it begins with, what it is, and what to do there.
const FOREIGN: [(&str, &[u8], &str, &str); 4] = [
    ("fvd", b"FVD", "an FVD++ project", "export it there as a NoLimits 2 element (.nl2elem)"),
    ("kex", b"KEX", "a KexEdit project", "export it there for NoLimits 2, as an .nl2elem"),
    (
        "nltrack",
        b"NL\0\0",
        "a NoLimits 1 track",
        "import it into NoLimits 2, and export its track spline as CSV",
    ),
    (
        "nlelem",
        b"ELEM",
        "a NoLimits 1 element",
        "import it into NoLimits 2, and export it as an .nl2elem",
    ),
];

/// A better word on a file that could not be read, if it is one of these.
pub fn recognise(path: &Path, bytes: &[u8]) -> Option<Problem> {
    let is_named =
        |extension: &str| path.extension().is_some_and(|own| own.eq_ignore_ascii_case(extension));
    if is_named("nl2park") || is_named("nl2pkg") {
        return Some(Problem::new(
            "it does not begin as a park or a package does, so it is empty, encrypted, cut off or corrupt; save it again in NoLimits 2",
        ));
    }
    let is_binary = bytes.iter().take(4096).any(|&byte| byte == 0);
    let (.., what, mend) = FOREIGN.iter().find(|(extension, magic, ..)| {
        is_named(extension) || (is_binary && bytes.starts_with(magic))
    })?;
    Some(Problem::new(format!("this is {what}, which Heartline cannot read; {mend}")))
}
