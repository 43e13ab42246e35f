//! Where a run's energy went, in plain words.

use super::figures::Figures;
use crate::ride::{Cursor, Event, Largest};
use crate::solver::{Method, ONE_G};
use crate::text::brief;
use crate::tick::EventKind;
use crate::track::Precision;

pub fn energy_verdict(
    cursor: &Cursor,
    figures: &Figures,
    events: &[Event],
    largest: &[Largest],
) -> String {
    let (settings, ledger) = (&cursor.track.settings, &cursor.now.ledger);
    let per_kg = |joules: f64| format!("{} J/kg", brief(joules / cursor.mass, 3));
    let (unexplained, height) = (
        per_kg(figures.max_unexplained),
        cursor.track.units().length(-ledger.explained / cursor.mass / ONE_G),
    );
    let jump = events.iter().find(|event| event.kind == EventKind::EnergyJump).map(|jump| {
        format!(
            "Up to {unexplained} of drift is unexplained, first at tick {}. No force or method accounts for it: suspect a bug.",
            jump.at.tick
        )
    });
    if let Some(follower) = cursor.follower() {
        let law = match follower.law() {
            _ if !follower.judges_energy() => {
                return "The trace gives no speed of its own, so its energy cannot be judged."
                    .into();
            }
            Some(Method::V3) => format!(
                "The trace follows v3's drift law, which took {} or {height} of height.",
                per_kg(-ledger.explained)
            ),
            Some(Method::Verlet) => {
                "The trace follows verlet's law, which has no drift of its own.".into()
            }
            None => format!(
                "The trace follows neither drift law: its energy drifts by {}.",
                per_kg(ledger.drift())
            ),
        };
        let is_throughout = |it: &&Largest| {
            it.kind == EventKind::EnergyJump && it.is_throughout(follower.trace.rows())
        };
        let jump = largest.iter().find(is_throughout).map(|largest| format!("Up to {unexplained} of drift is unexplained, over many ticks, as with another method or other settings. Any bug is likeliest where it stands out: {}.", largest.describe())).or(jump);
        let works = [
            ("Friction took", ledger.friction),
            ("Drag took", ledger.drag),
            ("Brakes took", ledger.brake),
            ("Drives gave", ledger.drive),
        ];
        let works = works
            .iter()
            .filter(|(_, work)| *work != 0.0)
            .map(|(who, work)| format!("{who} {}.", per_kg(*work)));
        return [law].into_iter().chain(works).chain(jump).collect::<Vec<_>>().join(" ");
    }
    let rounds =
        figures.max_unexplained > 1e-6 * cursor.mass && settings.precision == Precision::Single;
    let round_off = if rounds {
        format!(" Round-off in f32 makes up to {unexplained}: f64 removes that.")
    } else {
        String::new()
    };
    jump.unwrap_or_else(|| {
        if ledger.explained != 0.0 {
            format!(
                "{} of the ride's drift, {} or {height} of height, comes from v3's gravity term: halve dt to halve it, or use verlet.{round_off}",
                if rounds { "This much" } else { "All" },
                per_kg(ledger.explained)
            )
        } else if rounds {
            format!("The method conserves energy.{round_off}")
        } else {
            format!("Energy is conserved: the drift never exceeds {}, which is round-off.", per_kg(figures.max_drift))
        }
    })
}
