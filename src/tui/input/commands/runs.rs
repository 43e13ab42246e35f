//! The commands that change which runs are shown, and so load them again.

use super::files::reject_special_file;
use crate::optimise::parse_max_move;
use crate::ride::{ComparisonSpec, Expression, RunSpec};
use crate::text::{Quantity, shell};
use crate::tick::Column;
use crate::track::{Setting, Settings, TrackVariable, name_value_pairs};
use crate::tui::input::error::CommandError;
use crate::tui::state::{App, LoadReason, Pane, View};
use crate::words::ChartKind;

pub fn set_command(app: &mut App, text: &str) -> Result<(), CommandError> {
    let settings = &app.track().settings;
    let words = shell::split_words(text);
    match name_value_pairs(&words)[..] {
        [] => app.messages.show_expanded([settings.format_assignments().join("  ")]),
        [(name, None)] => {
            let text = match name.parse()? {
                TrackVariable::Setting(setting) => describe_setting(setting, settings),
                variable => {
                    let value = app.track().value_of(variable);
                    variable.format_with_value(
                        &value.ok_or(format!("this track has no {}", variable.name()))?,
                    )
                }
            };
            app.messages.show_expanded([text]);
        }
        _ => {
            let mut spec = app.current_spec();
            spec.flags.apply_assignments(&words)?;
            app.load_runs(spec, LoadReason::Change, format!("set {text}"));
        }
    }
    Ok(())
}

fn describe_setting(setting: &Setting, settings: &Settings) -> String {
    let current = settings.get(setting).map(|value| setting.format_assignment(&value));
    let current = current.unwrap_or(format!("{} is not set", setting.name));
    format!("{current}. {}. Give {}.", setting.description, setting.describe_allowed_values())
}

pub fn compare_command(app: &mut App, text: &str) -> Result<(), CommandError> {
    let mut spec = app.current_spec();
    if matches!(text, "" | "off") {
        spec.compare
            .take()
            .ok_or("name the second run, as in `:compare solver=verlet` or `:compare mine.csv`")?;
        app.load_runs(spec, LoadReason::Change, "the second run is removed".into());
    } else {
        let compare: ComparisonSpec = text.parse()?;
        compare.file.clone().map(reject_special_file).transpose()?;
        spec.compare = Some(compare);
        app.load_runs(
            spec,
            LoadReason::Change,
            format!("the other run is {text}; d goes to where the two first differ"),
        );
    }
    Ok(())
}

pub fn trace_command(app: &mut App, file: &str) -> Result<(), CommandError> {
    let trace =
        (!file.is_empty()).then(|| reject_special_file(shell::parse_path(file))).transpose()?;
    if trace.is_none() && app.current_spec().track.is_none() {
        return Err("this trace has no track to solve; `:open` one".into());
    }
    app.load_runs(RunSpec { trace, ..app.current_spec() }, LoadReason::Change, String::new());
    Ok(())
}

pub fn shift_command(app: &mut App, text: &str) -> Result<(), CommandError> {
    let mut spec = app.current_spec();
    let compare = spec.compare.as_mut().filter(|_| app.runs.opened.overlay.is_some());
    let compare = compare
        .ok_or("there is no recording to shift; lay one over the ride with `:compare FILE`")?;
    compare.shift = match text {
        "" => None,
        _ => Some(
            Quantity::parse(text)
                .ok_or("give the seconds to add to its clock, as in `:shift -2.5s`")?
                .in_unit("s")?,
        ),
    };
    app.load_runs(spec, LoadReason::Change, String::new());
    Ok(())
}

pub fn plot_command(app: &mut App, text: &str) -> Result<(), CommandError> {
    let plots = match text {
        "" if app.runs.opened.spec.plots.is_empty() => {
            return Err("name what to plot, as in `:plot speed`; Tab lists the columns".into());
        }
        "" | "off" => Vec::new(),
        _ => Expression::parse_list(text, &app.runs.opened.extra_column_names())?,
    };
    if plots.len() > Column::PLOTS.len() {
        return Err(format!(
            "there is room for {} expressions; leave some out",
            Column::PLOTS.len()
        )
        .into());
    }
    app.show_view(View::Ride);
    if !plots.is_empty() {
        app.view_state.focus = Pane::Chart(ChartKind::Plot(0));
    }
    app.load_runs(
        RunSpec { plots: plots.into(), ..app.current_spec() },
        LoadReason::Change,
        String::new(),
    );
    Ok(())
}

pub fn optimise_command(app: &mut App, text: &str) -> Result<(), CommandError> {
    if text == "off" {
        app.optimiser = None;
        let mut spec = app.current_spec();
        spec.optimised = None;
        app.load_runs(spec, LoadReason::Change, "this is the original track".into());
        return Ok(());
    } else if app.cursor().trace().is_some() {
        return Err("a trace cannot be reshaped; open a track to optimise".into());
    }
    let max_move = (!text.is_empty()).then(|| parse_max_move(text)).transpose()?;
    Ok(app.start_optimising(max_move)?)
}
