//! The shell command that reopens the inspector in its current state.

use std::ffi::OsString;
use std::path::Path;

use crate::text::{round_to_significant, shell};
use crate::tick::Column;
use crate::trace::ColumnMap;
use crate::tui::state::{App, View};

/// A file with one of these names would be taken for a subcommand.
const SUBCOMMANDS: &str =
    "run audit diff report sweep converge optimise optimize convert samples completions help";

pub fn format_reopen_command(app: &App, ascii: bool) -> String {
    let spec = &app.runs.opened.spec;
    let commands = commands_to_restore_state(app);
    let solver = app.live.solver.as_ref();
    let compare = spec.compare.as_ref().filter(|_| solver.is_none() || app.has_user_comparison());
    let options: [(&str, Option<OsString>); 6] = [
        ("exec", solver.map(|solver| solver.command.clone())),
        ("trace", spec.trace.clone().filter(|_| solver.is_none()).map(Into::into)),
        (
            "columns",
            (spec.columns != ColumnMap::default()).then(|| spec.columns.to_string().into()),
        ),
        ("compare", compare.map(|compare| compare.to_string().into())),
        (
            "at",
            (!app.live.is_waiting_for_first_row())
                .then(|| app.cursor().now.tick.to_string().into()),
        ),
        ("do", (!commands.is_empty()).then(|| commands.join("; ").into())),
    ];
    let mut words = vec!["heartline".into()];
    words.extend(spec.track.as_deref().map(|track| format_track_argument(track, ascii)));
    words.extend(spec.flags.format_each_flag(ascii));
    for (name, value) in options {
        words.extend(value.map(|value| shell::format_flag(name, &value, ascii)));
    }
    let watched = solver.iter().flat_map(|solver| &solver.watcher).flat_map(|watch| &*watch.paths);
    words.extend(watched.map(|path| shell::format_flag("watch", path.as_os_str(), ascii)));
    words.join(" ")
}

fn format_track_argument(track: &Path, ascii: bool) -> String {
    let looks_like_flag_or_subcommand =
        |name: &str| name.starts_with('-') || SUBCOMMANDS.split(' ').any(|word| word == name);
    let is_ambiguous = track.to_str().is_some_and(looks_like_flag_or_subcommand);
    let path = if is_ambiguous { Path::new(".").join(track) } else { track.into() };
    shell::quote_for_terminal(path.as_os_str(), ascii)
}

/// The inspector commands that restore the edits, the view and the breakpoints.
fn commands_to_restore_state(app: &App) -> Vec<String> {
    let spec = &app.runs.opened.spec;
    let unit = app.view_state.viewport.axis.unit();
    let plots: Vec<&str> = spec.plots.iter().map(|plot| plot.text.as_str()).collect();
    let zoom = app.view_state.viewport.zoomed.map(|(from, width)| {
        format!(
            "zoom {}{unit} {}{unit}",
            round_to_significant(from, 12),
            round_to_significant(from + width, 12)
        )
    });
    let commands = [
        spec.compare
            .as_ref()
            .and_then(|compare| compare.shift)
            .map(|seconds| format!("shift {seconds}s")),
        (!plots.is_empty()).then(|| format!("plot {}", plots.join(", "))),
        app.playhead.tolerance.map(|tolerance| format!("tolerance {tolerance}")),
        app.playhead
            .mark
            .map(|mark| format!("mark {}", app.runs.first.history.cursor_at(mark).now.tick)),
        zoom.or((app.view_state.viewport.axis != Column::Time).then(|| "zoom m".into())),
        (!app.view_state.charts.hidden.is_empty())
            .then(|| format!("hide {}", app.view_state.charts.format_hidden_names())),
        (app.view_state.view != View::Ride)
            .then(|| format!("view {}", app.view_state.view.name().to_lowercase())),
    ];
    let breakpoints = app
        .playhead
        .breakpoint_search
        .breakpoints
        .iter()
        .map(|breakpoint| format!("break {breakpoint}"));
    let zones = spec.flags.zones.iter().map(|edit| format!("zone {edit}"));
    let parts = spec.flags.format_part_assignments().map(|part| format!("set {part}"));
    // Zone, part and optimiser edits change the ride, and so the cursor must then be put back.
    let is_ride_edited = !spec.flags.zones.is_empty()
        || !spec.flags.field_overrides.is_empty()
        || spec.optimised.is_some();
    let restore_cursor = is_ride_edited.then(|| format!("goto {}", app.cursor().now.tick));
    // The optimiser is deterministic, so running it again recreates a track that was not saved.
    let optimise = spec.optimised.as_ref().map(|optimised| match optimised.max_move {
        Some(metres) => format!("optimise {metres}m"),
        None => "optimise".into(),
    });
    zones
        .chain(parts)
        .chain(optimise)
        .chain(restore_cursor)
        .chain(commands.into_iter().flatten())
        .chain(breakpoints)
        .collect()
}
