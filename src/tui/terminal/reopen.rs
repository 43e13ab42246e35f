//! The one command that brings back what is on the screen.

use std::path::Path;

use crate::tui::state::App;

/// A file with one of these names would be taken for a subcommand.
const SUBCOMMANDS: [&str; 6] = ["run", "converge", "convert", "samples", "completions", "help"];

pub fn command(app: &App, ascii: bool) -> String {
    let track = app.track();
    let given = &track.source.given;
    let misread =
        given.to_str().is_some_and(|name| name.starts_with('-') || SUBCOMMANDS.contains(&name));
    let path = if misread { Path::new(".").join(given) } else { given.clone() };
    let mut words = vec!["heartline".into(), shell_word(&path, ascii)];
    words.extend(track.flags.flags());
    words.extend(["--at".into(), app.tick().to_string()]);
    words.join(" ")
}

/// Bytes that must not reach the terminal are spelt in the `$'…'` quotes that shells accept.
fn shell_word(path: &Path, ascii: bool) -> String {
    let printable =
        |text: &&str| crate::text::harmless(text) == *text && (text.is_ascii() || !ascii);
    match path.to_str().filter(printable).and_then(|text| shlex::try_quote(text).ok()) {
        Some(quoted) => quoted.into_owned(),
        None => format!("$'{}'", path.as_os_str().as_encoded_bytes().escape_ascii()),
    }
}
