//! The words for where a run's energy went.

use crate::audit::Integrator;
use crate::ride::{EnergyVerdict, Leak, TraceEnergy};
use crate::solver::{Method, ONE_G};
use crate::text::{Units, brief};

/// This energy (J/kg) is 1 mm of height, and less is lost in the errors of a fit.
const LEAST_DRIFT: f64 = 0.01;

impl EnergyVerdict {
    pub fn in_words(&self, units: Units) -> String {
        match self {
            Self::Conserved { max_drift } => {
                let most = per_kg(*max_drift);
                format!("Energy is conserved: the drift never exceeds {most}, which is round-off.")
            }
            Self::RoundOff { unexplained } => {
                format!("The method conserves energy. {}", round_off(*unexplained))
            }
            Self::GravityTerm { drift, round_off: None } => gravity_term("All", *drift, units),
            Self::GravityTerm { drift, round_off: Some(unexplained) } => {
                format!("{} {}", gravity_term("This much", *drift, units), round_off(*unexplained))
            }
            Self::Leak(leak) => unexplained(leak),
            Self::NotJudged { has_speed: false } => {
                "Its energy cannot be judged without a speed of its own.".into()
            }
            Self::NotJudged { has_speed: true } => {
                "Its energy cannot be judged, as the rows cannot tell its forces.".into()
            }
            Self::OfItsMethod { integrator, drift, doubt, unexplained } => {
                of_its_method(*integrator, *drift, *doubt, *unexplained)
            }
            Self::Trace(energy) => of_trace(energy, units),
        }
    }
}

fn per_kg(energy: f64) -> String {
    format!("{} J/kg", brief(energy, 3))
}

/// The height that a drift, J/kg, costs the car.
fn height_lost(drift: f64, units: Units) -> String {
    units.length(-drift / ONE_G)
}

fn gravity_term(share: &str, drift: f64, units: Units) -> String {
    let height = height_lost(drift, units);
    let drift = per_kg(drift);
    format!(
        "{share} of the ride's drift, {drift} or {height} of height, comes from v3's gravity term: \
         halve dt to halve its rate, or use verlet."
    )
}

fn round_off(unexplained: f64) -> String {
    format!("Round-off in f32 makes up to {}: f64 removes that.", per_kg(unexplained))
}

fn unexplained(leak: &Leak) -> String {
    let start = format!("Up to {} of drift is unexplained", per_kg(leak.unexplained));
    match leak.throughout {
        Some(largest) => format!(
            "{start}, over many ticks, as with other settings. \
             Any bug is likeliest where it stands out: the largest {largest}."
        ),
        None => format!(
            "{start}, first at tick {}. No force or method accounts for it: suspect a bug.",
            leak.first_tick
        ),
    }
}

fn of_its_method(
    integrator: Option<Integrator>,
    drift: f64,
    doubt: f64,
    unexplained: Option<f64>,
) -> String {
    let verb = if drift < 0.0 { "loses" } else { "makes" };
    let size = per_kg(drift.abs());
    let mut text = match integrator {
        _ if doubt > LEAST_DRIFT.max(drift.abs()) => {
            "The rows cannot tell whether the method alone makes or loses energy.".into()
        }
        _ if drift.abs() < LEAST_DRIFT => {
            "The method alone neither makes nor loses energy, to speak of.".into()
        }
        Some(it) if it.order() == Some(1) => {
            format!("The method alone {verb} {size}; halve dt to halve that.")
        }
        _ => format!("The method alone {verb} {size}."),
    };
    if let Some(unexplained) = unexplained {
        let verb = if unexplained < 0.0 { "vanishes" } else { "appears" };
        text += &format!(
            " Another {} {verb} that the fit does not explain.",
            per_kg(unexplained.abs())
        );
    }
    text
}

fn of_trace(energy: &TraceEnergy, units: Units) -> String {
    let TraceEnergy { law, ledger, mass, leak } = energy;
    let law = match law {
        Some(Method::V3) => {
            let drift = ledger.explained / mass;
            let height = height_lost(drift, units);
            let taken = per_kg(-drift);
            format!("The trace follows v3's drift law, which took {taken} or {height} of height.")
        }
        Some(Method::Verlet) => {
            "The trace follows verlet's law, which has no drift of its own.".into()
        }
        None => {
            let drift = per_kg(ledger.drift() / mass);
            format!("The trace follows neither drift law: its energy drifts by {drift}.")
        }
    };

    let mut sentences = vec![law];
    let works = [
        ("Friction took", ledger.friction),
        ("Drag took", ledger.drag),
        ("Brakes took", ledger.brake),
        ("Drives gave", ledger.drive),
    ];
    for (who, work) in works.into_iter().filter(|(_, work)| *work != 0.0) {
        sentences.push(format!("{who} {}.", per_kg(work / mass)));
    }
    sentences.extend(leak.as_ref().map(unexplained));
    sentences.join(" ")
}
