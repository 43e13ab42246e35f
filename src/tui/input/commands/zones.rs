//! `:zone`: trying out a lift, a launch or a brake.

use std::ops::Range;

use crate::solver::{Zone, ZoneKind};
use crate::text::{Quantity, brief, quoted, shell, suggestion};
use crate::track::{Track, ZoneEdit, checked_zone};
use crate::tui::state::{App, Reason};

pub const WORDS: [&str; 4] = ["lift", "launch", "brake", "remove"];
/// Of a new launch or brake that is given none, m/s².
const USUAL_ACCEL: f64 = 5.0;

/// `KIND [FROM TO] SPEED [ACCEL]`, or `remove [FROM TO]`.
pub fn zone(app: &mut App, text: &str) -> Result<(), String> {
    let words = shell::split(&text.replace("..", " ").replace(" to ", " ").to_lowercase());
    let Some((word, numbers)) = words.split_first() else {
        let zones =
            app.track().zones().iter().map(|zone| described(app.track(), zone)).collect::<Vec<_>>();
        let listed = if zones.is_empty() { "there are no zones".into() } else { zones.join("; ") };
        app.messages.tell_all([listed, "`:zone brake 120m 150m 5m/s 6` puts one, with its speed and m/s²; `:zone remove` takes one out".into()]);
        return Ok(());
    };
    let kind = [ZoneKind::Lift, ZoneKind::Launch, ZoneKind::Brake]
        .into_iter()
        .find(|kind| kind.name() == word);
    if kind.is_none() && !["remove", "delete", "off"].contains(&word.as_str()) {
        return Err(format!(
            "there is no kind of zone {}; {}",
            quoted(word),
            suggestion(word, WORDS)
        ));
    }
    let (place, rest) = numbers
        .split_at(if numbers.len() > 2 || (kind.is_none() && numbers.len() == 2) { 2 } else { 0 });
    let metres = match place {
        [from, to] => number(from, "m")?..number(to, "m")?,
        _ => stretch_in_hand(app, kind)?,
    };
    let track = app.track();
    let (edit, news) = match (kind, rest) {
        (None, []) => {
            let edit = ZoneEdit::Remove(metres);
            let gone: Vec<_> = track.zones().iter().filter(|zone| edit.displaces(zone)).map(|zone| described(track, zone)).collect();
            if gone.is_empty() {
                return Err("there is no zone there; `:zone` lists them".into());
            }
            (edit, format!("removed {}", gone.join("; ")))
        }
        (Some(kind), [speed, accel @ ..]) if accel.len() < 2 => {
            let given = accel.first().map(|accel| number(accel, "m/s²")).transpose()?;
            let old = track.zones().iter().find(|zone| zone.kind == kind && zone.overlaps(&metres));
            let accel = given.or((kind != ZoneKind::Lift).then(|| old.map_or(USUAL_ACCEL, |old| old.accel)));
            let zone = checked_zone(kind, metres, number(speed, "m/s")?, accel).map_err(|(_, why)| why)?;
            let instead = old.map(|old| format!(", in place of {}", described(track, old)));
            (ZoneEdit::Put(zone), format!("put {}{}", described(track, &zone), instead.unwrap_or_default()))
        }
        _ => return Err("give the metres and then a speed, as in `:zone brake 120m 150m 5`; or only the metres, for `remove`".into()),
    };
    let mut spec = app.spec();
    spec.flags.zones.push(edit);
    app.load(spec, Reason::Change, format!("{news}; `:save` keeps it"));
    Ok(())
}

fn number(text: &str, unit: &str) -> Result<f64, String> {
    Quantity::parse(text)
        .ok_or_else(|| format!("{} is not a number; give one in {unit}", quoted(text)))?
        .in_unit(unit)
}

/// The marked range, or else the zone of that kind that the cursor is in.
fn stretch_in_hand(app: &App, kind: Option<ZoneKind>) -> Result<Range<f64>, String> {
    if let Some([first, last]) = app.playhead.marked_range().filter(|[first, last]| first < last) {
        let [from, to] = [first, last].map(|index| app.rides.first.history.at(index).now.place);
        let [a, b] = [from, to].map(|place| (10.0 * place.on_lap).round() / 10.0);
        return match from.laps == to.laps {
            true => Ok(a.min(b)..a.max(b)),
            false => {
                Err("the marked range crosses the start of a lap; give the metres of one part"
                    .into())
            }
        };
    }
    let is_in_hand = |zone: &&Zone| {
        kind.is_none_or(|kind| kind == zone.kind) && zone.contains(app.cursor().now.place.on_lap)
    };
    let zone = app.track().zones().iter().find(is_in_hand);
    zone.map(|zone| zone.from..zone.to).ok_or(
        "say where and how fast, as in `:zone lift 0m 60m 5m/s`; with a range marked by m, the speed is enough"
            .into(),
    )
}

fn described(track: &Track, zone: &Zone) -> String {
    let [from, to] = [zone.from, zone.to].map(|metres| track.units().distance(metres, 1));
    let accel = zone.accel.is_finite().then(|| format!(" at {} m/s²", brief(zone.accel, 3)));
    format!(
        "a {} from {from} to {to}, to {}{}",
        zone.kind.name(),
        track.units().speed(zone.speed),
        accel.unwrap_or_default()
    )
}
