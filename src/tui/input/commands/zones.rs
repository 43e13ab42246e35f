//! `:zone`: trying out a lift, a launch or a brake.

use std::ops::Range;

use crate::solver::{Zone, ZoneKind};
use crate::text::format_compact;
use crate::track::{Track, ZoneEdit, ZoneRequest};
use crate::tui::input::error::CommandError;
use crate::tui::state::{App, LoadReason};

pub fn zone_command(app: &mut App, text: &str) -> Result<(), CommandError> {
    let track = app.track().clone();
    if text.is_empty() {
        let numbered = |(number, zone)| format!("{number}: {}", describe_zone(&track, zone));
        let zones: Vec<String> = (1..).zip(track.zones()).map(numbered).collect();
        let listed = if zones.is_empty() { "there are no zones".into() } else { zones.join("; ") };
        let help = "`:zone brake 120m 150m 5m/s 6` adds one, with its speed and acceleration in \
                    m/s²; `:zone remove` removes one";
        app.messages.show_expanded([&listed, help]);
        return Ok(());
    }
    let request: ZoneRequest = text.parse()?;
    let metres = match &request.range {
        Some(metres) => metres.clone(),
        None => implied_zone_range(app, request.zone_to_add.map(|(kind, ..)| kind))?,
    };
    let edit = request.to_edit(metres, track.zones())?;

    let displaced = track.zones().iter().filter(|zone| edit.displaces(zone));
    let displaced =
        displaced.map(|zone| describe_zone(&track, zone)).collect::<Vec<_>>().join("; ");
    let message = match &edit {
        ZoneEdit::Remove(_) => format!("removed {displaced}"),
        ZoneEdit::AddOrReplace(zone) if displaced.is_empty() => {
            format!("put {}", describe_zone(&track, zone))
        }
        ZoneEdit::AddOrReplace(zone) => {
            format!("put {}, in place of {displaced}", describe_zone(&track, zone))
        }
    };
    let mut spec = app.current_spec();
    spec.flags.edit_zones(edit, track.zones());
    app.load_runs(spec, LoadReason::Change, format!("{message}; `:save` keeps it"));
    Ok(())
}

/// The marked range, or else the zone of that kind that the cursor is in.
fn implied_zone_range(app: &App, kind: Option<ZoneKind>) -> Result<Range<f64>, CommandError> {
    if let Some([first, last]) = app.playhead.marked_range().filter(|[first, last]| first < last) {
        let [from, to] =
            [first, last].map(|index| app.runs.first.history.cursor_at(index).now.location);
        let [a, b] = [from, to].map(|place| (10.0 * place.s_on_lap).round() / 10.0);
        return match from.laps == to.laps {
            true => Ok(a.min(b)..a.max(b)),
            false => Err("the marked range crosses the start of a lap; give the start and end \
                     distances of one part"
                .into()),
        };
    }
    let is_at_cursor = |zone: &&Zone| {
        kind.is_none_or(|kind| kind == zone.kind)
            && zone.contains(app.cursor().now.location.s_on_lap)
    };
    let zone = app.track().zones().iter().find(is_at_cursor);
    zone.map(|zone| zone.from..zone.to).ok_or(
        "give a start, an end and a speed, as in `:zone lift 0m 60m 5m/s`; with a range marked by \
         m, the speed is enough"
            .into(),
    )
}

fn describe_zone(track: &Track, zone: &Zone) -> String {
    let [from, to] = [zone.from, zone.to].map(|metres| track.units().format_distance(metres, 1));
    let accel =
        zone.accel.is_finite().then(|| format!(" at {} m/s²", format_compact(zone.accel, 3)));
    format!(
        "a {} from {from} to {to}, to {}{}",
        zone.kind.name(),
        track.units().format_speed(zone.speed),
        accel.unwrap_or_default()
    )
}
