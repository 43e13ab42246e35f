//! The README and the manual say what the program's own tables do.

use super::{open_and_type, small_screen_text};
use crate::tick::{Column, EventKind};
use crate::track::SETTINGS;
use crate::tui::input::{BINDINGS, COMMANDS};

#[track_caller]
fn assert_page_has_lines(page: &str, lines: impl Iterator<Item = String>) {
    let missing: Vec<String> = lines.filter(|line| !page.contains(line)).collect();
    assert!(missing.is_empty(), "the page lacks:\n{}", missing.join("\n"));
}

#[test]
fn the_readme_shows_the_real_screen() {
    let screen = small_screen_text(&mut open_and_type("circuit", ":goto 22400\n"));
    assert_page_has_lines(include_str!("../../../README.md"), [screen].into_iter());
}

#[test]
fn the_manual_lists_every_key_command_and_event() {
    let page = include_str!("../../../docs/inspector.md");
    assert_page_has_lines(
        page,
        BINDINGS.iter().map(|binding| format!("| `{}` | {} |", binding.label(), binding.help)),
    );
    assert_page_has_lines(
        page,
        COMMANDS.iter().map(|command| {
            format!(
                "| `{}` | {} |",
                format!(":{} {}", command.name, command.example).trim(),
                command.help
            )
        }),
    );
    let pages = [page, include_str!("../../../docs/traces.md")].concat();
    assert_page_has_lines(
        &pages,
        EventKind::LIVE.iter().map(|kind| format!("| `{}` |", kind.name())),
    );
}

#[test]
fn the_manual_lists_every_setting_and_column() {
    let row = |setting: &crate::track::Setting| {
        Some(format!(
            "| `{}` | {} | {} | {} |",
            setting.name,
            crate::track::Settings::default().get(setting)?,
            setting.describe_allowed_values(),
            setting.description
        ))
    };
    assert_page_has_lines(
        include_str!("../../../docs/track-format.md"),
        SETTINGS.iter().filter_map(row),
    );
    assert_page_has_lines(
        include_str!("../../../docs/command-line.md"),
        Column::CSV.iter().map(|column| format!("`{}`", column.name())),
    );
}
