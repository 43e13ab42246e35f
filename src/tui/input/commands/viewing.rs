//! The commands that move the cursor or change how the runs are displayed.

use crate::ride::{Breakpoint, BreakpointSearch, Expression, RidePosition};
use crate::text::{did_you_mean, format_compact, quote_for_message, shell};
use crate::tick::{Column, EventKind};
use crate::tui::input::error::CommandError;
use crate::tui::state::{App, EventFilter, View};

/// Moves the cursor. A place with a sign is relative to the cursor.
pub fn goto_command(app: &mut App, place: &str) -> Result<(), CommandError> {
    app.go_to(app.playhead.goal_for_place(place.parse()?, place.starts_with(['+', '-'])));
    Ok(())
}

pub fn add_breakpoint(app: &mut App, condition: &str) -> Result<(), CommandError> {
    if !condition.is_empty() {
        let added = Breakpoint::parse(condition, &app.runs.opened.extra_column_names())?;
        let breakpoints =
            app.playhead.breakpoint_search.breakpoints.iter().cloned().chain([added]).collect();
        app.playhead.breakpoint_search =
            BreakpointSearch::new(app.runs.opened.first.clone(), breakpoints);
    }
    list_breakpoints(app);
    Ok(())
}

pub fn delete_breakpoint(app: &mut App, argument: &str) -> Result<(), CommandError> {
    let mut breakpoints = app.playhead.breakpoint_search.breakpoints.clone();
    match argument.parse::<usize>() {
        _ if argument.is_empty() => breakpoints.clear(),
        Ok(number) if (1..=breakpoints.len()).contains(&number) => {
            _ = breakpoints.remove(number - 1)
        }
        _ => {
            return Err(format!(
                "there is no breakpoint {}; `:break` lists their numbers",
                quote_for_message(argument)
            )
            .into());
        }
    }
    app.playhead.breakpoint_search =
        BreakpointSearch::new(app.runs.opened.first.clone(), breakpoints);
    list_breakpoints(app);
    Ok(())
}

fn list_breakpoints(app: &mut App) {
    let listed: Vec<String> = (1..)
        .zip(&app.playhead.breakpoint_search.breakpoints)
        .map(|(number, breakpoint)| {
            format!("{number}: {breakpoint}{}", breakpoint.describe_units())
        })
        .collect();
    match &listed[..] {
        [] => app.messages.show_info("there are no breakpoints"),
        listed => app.messages.show_info(format!(
            "c continues to, and C goes back to, breakpoint {}",
            listed.join(", ")
        )),
    }
}

pub fn print_expressions(app: &mut App, text: &str) -> Result<(), CommandError> {
    let row = app.cursor().current_row();
    let second = app.second_cursor();
    let overlay = app.runs.opened.overlay.as_ref();
    let recorded = overlay.and_then(|overlay| overlay.sample_at_time(app.cursor().now.t));
    let format_exact =
        |value: f64| if value.is_nan() { "nothing".into() } else { format!("{value:?}") };
    let format_line = |expression: &Expression| {
        let value = expression.evaluate(app.cursor(), &row);
        let second_value =
            second.as_ref().map(|second| expression.evaluate(second, &second.current_row()));
        let recorded_value =
            recorded.as_ref().map(|sample| expression.evaluate(sample, &sample.row));
        let other_value = second_value.or(recorded_value);
        let difference = other_value
            .map(|other| value - other)
            .filter(|delta| !delta.is_nan())
            .map(|delta| format!(", Δ {}", format_compact(delta, 4)));
        let comparison = other_value.map(|other| {
            format!("; other {}{}", format_exact(other), difference.unwrap_or_default())
        });
        let line = format!("{} = {} {}", expression.text, format_exact(value), expression.unit);
        line.trim_end().to_owned() + &comparison.unwrap_or_default()
    };
    let expressions = Expression::parse_list(text, &app.runs.opened.extra_column_names())?;
    let lines: Vec<String> = expressions.iter().map(format_line).collect();
    app.messages.show_expanded(lines);
    Ok(())
}

pub fn set_tolerance(app: &mut App, text: &str) -> Result<(), CommandError> {
    app.playhead.tolerance = (!text.is_empty()).then(|| text.parse()).transpose()?;
    let threshold = app
        .playhead
        .tolerance
        .map_or("in any digit that both have".into(), |tolerance| format!("by over {tolerance}"));
    app.messages.show_info(format!("d goes to where the runs first differ {threshold}"));
    Ok(())
}

pub fn show_view(app: &mut App, name: &str) -> Result<(), CommandError> {
    let names = View::ALL.map(|view| view.name().to_lowercase());
    let found = (0..names.len())
        .find(|&index| names[index] == name.to_lowercase() || name.parse() == Ok(index + 1));
    let index = found.ok_or_else(|| {
        format!(
            "there is no view {}; {}",
            quote_for_message(name),
            did_you_mean(name, names.iter().map(String::as_str))
        )
    })?;
    app.show_view(View::ALL[index]);
    Ok(())
}

pub fn filter_events(app: &mut App, argument: &str) -> Result<(), CommandError> {
    let kinds = || EventKind::LIVE.iter().chain(EventKind::AFTER_RIDE).copied();
    let filter = match argument.to_lowercase().as_str() {
        "" | "all" => EventFilter::All,
        "alarms" => EventFilter::Alarms,
        name => EventFilter::Kind(kinds().find(|kind| kind.name() == name).ok_or_else(|| {
            let known = ["alarms"].into_iter().chain(kinds().map(EventKind::name));
            format!(
                "there is no kind of event {}; {}",
                quote_for_message(name),
                did_you_mean(name, known)
            )
        })?),
    };
    app.wait_briefly_for_solver();
    app.view_state.events.filter = filter;
    app.show_view(View::Events);
    Ok(())
}

pub fn set_zoom(app: &mut App, text: &str) -> Result<(), CommandError> {
    let places = shell::split_words(text)
        .iter()
        .map(|word| word.parse())
        .collect::<Result<Vec<RidePosition>, _>>();
    (app.view_state.viewport.axis, app.view_state.viewport.zoomed) = match places.as_deref() {
        Ok([]) => {
            app.view_state.viewport.show_all();
            return Ok(());
        }
        Ok(&[RidePosition::Seconds(from), RidePosition::Seconds(to)]) if to - from > 1e-9 => {
            (Column::Time, Some((from, to - from)))
        }
        Ok(&[RidePosition::Metres(from), RidePosition::Metres(to)]) if to - from > 1e-9 => {
            (Column::Distance, Some((from, to - from)))
        }
        _ if text == "m" => (Column::Distance, None),
        _ => {
            return Err(
                "give a start and a later end, as times or distances, as in `:zoom 4s 6s` or \
                 `:zoom 100m 150m`"
                    .into(),
            );
        }
    };
    Ok(())
}

pub fn set_mark(app: &mut App, place: &str) -> Result<(), CommandError> {
    app.wait_briefly_for_solver();
    let index = |place: RidePosition| {
        app.playhead
            .index_of_place(&app.runs.first.history, place)
            .ok_or("the run never gets there")
    };
    app.playhead.mark = if place.is_empty() { None } else { Some(index(place.parse()?)?) };
    app.playhead.playback.looping = None;
    Ok(())
}

pub fn hide_traces(app: &mut App, text: &str) -> Result<(), CommandError> {
    let names = shell::split_words(&text.replace(',', " "));
    if names.is_empty() {
        app.view_state.charts.hidden.clear();
    }
    for name in names {
        app.view_state.charts.toggle_hidden(&name, &app.runs.opened.first)?;
    }
    match app.view_state.charts.format_hidden_names().as_str() {
        "" => app.messages.show_info("every trace is shown; `:hide lat long` would hide two"),
        names => app.messages.show_info(format!("hidden: {names}; `:hide` alone shows them again")),
    }
    Ok(())
}
