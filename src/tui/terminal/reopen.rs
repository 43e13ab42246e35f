//! The one command that brings back what is on the screen.

use std::path::Path;

use crate::text::rounded_to;
use crate::tick::Column;
use crate::trace::ColumnMap;
use crate::tui::state::{App, View};

/// A file with one of these names would be taken for a subcommand.
const SUBCOMMANDS: &str = "run audit diff report converge convert samples completions help";

pub fn command(app: &App, ascii: bool) -> String {
    let spec = &app.runs.spec;
    let path = |given: &Path| {
        let is_misread = given.to_str().is_some_and(|name| {
            name.starts_with('-') || SUBCOMMANDS.split(' ').any(|word| word == name)
        });
        shell_word(&if is_misread { Path::new(".").join(given) } else { given.into() }, ascii)
    };
    let text = |text: String| shell_word(Path::new(&text), ascii);
    let commands = commands(app);
    let options = [
        ("--trace", spec.trace.as_deref().map(path)),
        (
            "--columns",
            (spec.columns != ColumnMap::default()).then(|| text(spec.columns.to_string())),
        ),
        ("--compare", spec.compare.as_ref().map(|compare| text(compare.to_string()))),
        ("--at", Some(app.cursor.now.tick.to_string())),
        ("--do", (!commands.is_empty()).then(|| text(commands.join("; ")))),
    ];
    let options =
        options.into_iter().filter_map(|(flag, value)| Some(format!("{flag} {}", value?)));
    let words = ["heartline".into(), path(&spec.track)].into_iter().chain(spec.flags.flags());
    words.chain(options).collect::<Vec<_>>().join(" ")
}

/// The commands that restore how the runs are being looked at.
fn commands(app: &App) -> Vec<String> {
    let (spec, unit) = (&app.runs.spec, app.viewport.axis.unit());
    let plots: Vec<&str> = spec.plots.iter().map(|plot| plot.text.as_str()).collect();
    let zoom = app.viewport.zoomed.map(|(from, width)| {
        format!("zoom {}{unit} {}{unit}", rounded_to(from, 12), rounded_to(from + width, 12))
    });
    let commands = [
        spec.compare
            .as_ref()
            .and_then(|compare| compare.shift)
            .map(|seconds| format!("shift {seconds}s")),
        (!plots.is_empty()).then(|| format!("plot {}", plots.join(", "))),
        app.tolerance.map(|tolerance| format!("tolerance {tolerance}")),
        app.mark.map(|mark| format!("mark {}", app.run.history.at(mark).now.tick)),
        zoom.or((app.viewport.axis != Column::Time).then(|| "zoom m".into())),
        (!app.charts.hidden.is_empty()).then(|| format!("hide {}", app.charts.hidden_names())),
        (app.view != View::Ride).then(|| format!("view {}", app.view.name().to_lowercase())),
    ];
    let breakpoints = app.breaks.breakpoints.iter().map(|breakpoint| format!("break {breakpoint}"));
    let zones = spec.flags.zones.iter().map(|edit| format!("zone {edit}"));
    // Zones change the ride, and with it the tick at which the cursor was to be.
    let again = (!spec.flags.zones.is_empty()).then(|| format!("goto {}", app.cursor.now.tick));
    zones.chain(again).chain(commands.into_iter().flatten()).chain(breakpoints).collect()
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
