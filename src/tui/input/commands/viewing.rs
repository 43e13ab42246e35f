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
        let added = Breakpoint::parse(condition, &app.rides.runs.extra_column_names())?;
        let breakpoints = app.playhead.breaks.breakpoints.iter().cloned().chain([added]).collect();
        app.playhead.breaks = BreakpointSearch::new(app.rides.runs.first.clone(), breakpoints);
    }
    list_breakpoints(app);
    Ok(())
}

pub fn delete_breakpoint(app: &mut App, which: &str) -> Result<(), CommandError> {
    let mut breakpoints = app.playhead.breaks.breakpoints.clone();
    match which.parse::<usize>() {
        _ if which.is_empty() => breakpoints.clear(),
        Ok(number) if (1..=breakpoints.len()).contains(&number) => {
            _ = breakpoints.remove(number - 1)
        }
        _ => {
            return Err(format!(
                "there is no breakpoint {}; `:break` lists their numbers",
                quote_for_message(which)
            )
            .into());
        }
    }
    app.playhead.breaks = BreakpointSearch::new(app.rides.runs.first.clone(), breakpoints);
    list_breakpoints(app);
    Ok(())
}

fn list_breakpoints(app: &mut App) {
    let listed: Vec<String> = (1..)
        .zip(&app.playhead.breaks.breakpoints)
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
    let other = app.other_cursor();
    let recorded = app
        .rides
        .runs
        .overlay
        .as_ref()
        .and_then(|overlay| overlay.sample_at_time(app.cursor().now.t));
    let exact = |value: f64| if value.is_nan() { "nothing".into() } else { format!("{value:?}") };
    let line = |expression: &Expression| {
        let own = expression.evaluate(app.cursor(), &row);
        let beside = other.as_ref().map(|other| expression.evaluate(other, &other.current_row()));
        let beside =
            beside.or(recorded.as_ref().map(|sample| expression.evaluate(sample, &sample.row)));
        let difference = beside
            .map(|other| own - other)
            .filter(|delta| !delta.is_nan())
            .map(|delta| format!(", Δ {}", format_compact(delta, 4)));
        let beside = beside
            .map(|other| format!("; other {}{}", exact(other), difference.unwrap_or_default()));
        format!("{} = {} {}", expression.text, exact(own), expression.unit).trim_end().to_owned()
            + &beside.unwrap_or_default()
    };
    let lines: Vec<String> = Expression::parse_list(text, &app.rides.runs.extra_column_names())?
        .iter()
        .map(line)
        .collect();
    app.messages.show_expanded(lines);
    Ok(())
}

pub fn set_tolerance(app: &mut App, text: &str) -> Result<(), CommandError> {
    app.playhead.tolerance = (!text.is_empty()).then(|| text.parse()).transpose()?;
    let by = app
        .playhead
        .tolerance
        .map_or("in any digit that both have".into(), |tolerance| format!("by over {tolerance}"));
    app.messages.show_info(format!("d goes to where the runs first differ {by}"));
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

pub fn filter_events(app: &mut App, which: &str) -> Result<(), CommandError> {
    let kinds = || EventKind::LIVE.iter().chain(EventKind::AFTERWARD).copied();
    let narrowing = match which.to_lowercase().as_str() {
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
    app.look.events.filter = narrowing;
    app.show_view(View::Events);
    Ok(())
}

pub fn set_zoom(app: &mut App, text: &str) -> Result<(), CommandError> {
    let places = shell::split_words(text)
        .iter()
        .map(|word| word.parse())
        .collect::<Result<Vec<RidePosition>, _>>();
    (app.look.viewport.axis, app.look.viewport.zoomed) = match places.as_deref() {
        Ok([]) => {
            app.look.viewport.show_all();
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
                "give two rising times or distances, as in `:zoom 4s 6s` or `:zoom 100m 150m`"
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
            .index_of_place(&app.rides.first.history, place)
            .ok_or("the run never gets there")
    };
    app.playhead.mark = if place.is_empty() { None } else { Some(index(place.parse()?)?) };
    app.playhead.playback.looping = None;
    Ok(())
}

pub fn hide_traces(app: &mut App, text: &str) -> Result<(), CommandError> {
    let names = shell::split_words(&text.replace(',', " "));
    if names.is_empty() {
        app.look.charts.hidden.clear();
    }
    for name in names {
        app.look.charts.toggle_hidden(&name, &app.rides.runs.first)?;
    }
    match app.look.charts.format_hidden_names().as_str() {
        "" => app.messages.show_info("every trace is shown; `:hide lat long` would hide two"),
        names => app.messages.show_info(format!("hidden: {names}; `:hide` alone shows them again")),
    }
    Ok(())
}
