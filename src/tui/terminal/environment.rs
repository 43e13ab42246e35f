//! What the terminal can show, and how large it is, as far as the environment says.

use ratatui::layout::Rect;

use crate::tui::draw::Theme;

/// An environment variable's value, in lower case. An empty value counts as unset.
pub fn lowercase_env_var(name: &str) -> Option<String> {
    let value = std::env::var_os(name).filter(|value| !value.is_empty())?;
    Some(value.to_string_lossy().to_lowercase())
}

/// Whether `TERM` names a DEC terminal such as the VT100, or an emulation of one.
fn is_monochrome() -> bool {
    lowercase_env_var("TERM").is_some_and(|term| term.starts_with("vt") && !term.starts_with("vte"))
}

pub fn is_colour_disabled() -> bool {
    lowercase_env_var("NO_COLOR").is_some() || is_monochrome()
}

pub fn detect_theme(is_ascii_requested: bool) -> Theme {
    // An unset locale says nothing about the terminal, and is common over SSH.
    let locale = ["LC_ALL", "LC_CTYPE", "LANG"].into_iter().find_map(lowercase_env_var);
    let is_not_utf8 = locale.is_some_and(|locale| !locale.replace('-', "").contains("utf8"));
    // A console's font has no braille.
    let is_console = lowercase_env_var("TERM")
        .is_some_and(|term| ["linux", "cons", "ansi"].iter().any(|name| term.starts_with(name)));
    Theme {
        colour: !is_colour_disabled(),
        ascii: is_ascii_requested || is_not_utf8 || is_console || is_monochrome(),
    }
}

/// Whether the terminal is a local Windows console, which is sent no queries and has no network
/// link to slow it.
pub fn is_local_console() -> bool {
    cfg!(windows) && lowercase_env_var("SSH_CONNECTION").is_none()
}

/// The size of the screen, with fallbacks, as a serial line or a container may report no size.
pub fn screen_area() -> Rect {
    let (columns, rows) = crossterm::terminal::window_size().map_or_else(
        |_| crossterm::terminal::size().unwrap_or_default(),
        |size| (size.columns, size.rows),
    );
    let dimension = |reported: u16, name: &str, default: u16| {
        let from_variable = lowercase_env_var(name).and_then(|value| value.parse().ok());
        [Some(reported), from_variable]
            .into_iter()
            .flatten()
            .find(|&size| size > 0)
            .unwrap_or(default)
    };
    // The bound keeps a nonsensical size from asking for gigabytes.
    Rect::new(
        0,
        0,
        dimension(columns, "COLUMNS", 80).min(1000),
        dimension(rows, "LINES", 24).min(500),
    )
}
