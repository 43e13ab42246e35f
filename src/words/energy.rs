//! User-facing text for where a run's energy went.

use super::files::format_list;
use crate::audit::{EnergyRise, GravitySource, MeasuredEnergy};
use crate::ride::{EnergyBreakdown, EnergyLeak, EnergyVerdict, MethodDrift, TraceEnergy};
use crate::solver::{Method, ONE_G};
use crate::text::{DisplayUnits, format_compact};

/// The smallest drift worth reporting, J/kg. It equals 1 mm of height, and less is lost in the
/// errors of a fit.
const MIN_REPORTED_DRIFT: f64 = 0.01;

impl EnergyVerdict {
    pub fn describe(&self, units: DisplayUnits) -> String {
        match self {
            Self::Conserved { max_drift } => {
                let max_drift = format_energy_per_kg(*max_drift);
                format!(
                    "Energy is conserved: the drift never exceeds {max_drift}, which is round-off."
                )
            }
            Self::RoundOff { unexplained } => {
                format!("The method conserves energy. {}", describe_round_off(*unexplained))
            }
            Self::GravityTerm { drift, round_off: None } => {
                describe_gravity_drift("All", *drift, units)
            }
            Self::GravityTerm { drift, round_off: Some(unexplained) } => {
                format!(
                    "{} {}",
                    describe_gravity_drift("Part", *drift, units),
                    describe_round_off(*unexplained)
                )
            }
            Self::Leak(leak) => describe_leak(leak),
            Self::Trace(energy) => describe_trace_energy(energy, units),
        }
    }
}

fn format_energy_per_kg(energy: f64) -> String {
    format!("{} J/kg", format_compact(energy, 3))
}

/// The height that a drift, J/kg, costs the car.
fn format_height_lost(drift: f64, units: DisplayUnits) -> String {
    units.format_length(-drift / ONE_G)
}

fn describe_gravity_drift(portion: &str, drift: f64, units: DisplayUnits) -> String {
    let height = format_height_lost(drift, units);
    let drift = format_energy_per_kg(drift);
    format!(
        "{portion} of the ride's drift, {drift} or {height} of height, comes from v3's gravity \
         term: halve dt to halve its rate, or use verlet."
    )
}

fn describe_round_off(unexplained: f64) -> String {
    format!(
        "Round-off in f32 accounts for up to {}: f64 removes that.",
        format_energy_per_kg(unexplained)
    )
}

fn describe_leak(leak: &EnergyLeak) -> String {
    let opening =
        format!("Up to {} of drift is unexplained", format_energy_per_kg(leak.unexplained));
    match leak.widespread_jumps {
        Some(largest) => format!(
            "{opening}, over many ticks, so check the settings too. \
             Look first at the outlier: the largest {largest}."
        ),
        None => format!(
            "{opening}, first at tick {}. No force or method accounts for it: suspect a bug.",
            leak.first_tick
        ),
    }
}

fn describe_trace_energy(energy: &TraceEnergy, units: DisplayUnits) -> String {
    let mut sentences = vec![describe_measured_energy(&energy.measured)];
    match &energy.breakdown {
        Some(parts) => {
            sentences.push(describe_energy_breakdown(parts));
            sentences.extend(describe_method_drift(energy.method, parts, units));
        }
        None => sentences.push("The rows cannot tell which forces make that change.".into()),
    }
    sentences.extend(energy.leak.as_ref().map(describe_leak));
    sentences.join(" ")
}

fn format_with_sign(energy: f64) -> String {
    format!("{}{}", if energy > 0.0 { "+" } else { "" }, format_compact(energy, 3))
}

fn describe_measured_energy(energy: &MeasuredEnergy) -> String {
    let gravity = match energy.source {
        GravitySource::Given => "the given gravity",
        GravitySource::Fitted => "the fitted gravity",
        GravitySource::Earth => "Earth's gravity",
    };
    let change = format_with_sign(energy.change);
    let rise = |rise: &EnergyRise| {
        format!(
            "{} over ticks {} to {}",
            format_compact(rise.size(), 3),
            rise.from.tick,
            rise.to.tick
        )
    };
    // Rises under a tenth of the largest would distract from the likely bug.
    let is_notable = |rise: &&EnergyRise| rise.size() >= 0.1 * energy.largest_rise();
    let rises: Vec<String> = energy.rises.iter().filter(is_notable).map(rise).collect();
    let rises = match rises[..] {
        [] => "It never rises.".into(),
        _ => format!("It rises by {}.", format_list(&rises)),
    };
    format!("With {gravity}, v²/2 + g·h changes by {change} J/kg from first row to last. {rises}")
}

/// Lists each part that is large enough to affect three significant digits, and always the
/// unexplained part.
fn describe_energy_breakdown(parts: &EnergyBreakdown) -> String {
    let named = [
        ("drives", parts.drives),
        (if parts.drag.is_some() { "friction" } else { "friction and drag" }, parts.friction),
        ("drag", parts.drag.unwrap_or(0.0)),
        ("brakes", parts.brakes),
        ("rotation and offset", parts.rotation),
        ("the method", parts.method),
    ];
    let largest = named.iter().map(|(_, part)| part.abs()).fold(parts.unexplained.abs(), f64::max);
    let shown = named.into_iter().filter(|(_, part)| part.abs() > 5e-4 * largest);
    let terms = shown.chain([("unexplained", parts.unexplained)]);
    let terms: Vec<String> =
        terms.map(|(name, part)| format!("{name} {}", format_with_sign(part))).collect();
    format!("The change is made of: {}.", terms.join(", "))
}

fn describe_method_drift(
    method: MethodDrift,
    parts: &EnergyBreakdown,
    units: DisplayUnits,
) -> Option<String> {
    let sentence = match method {
        MethodDrift::Law(Some(Method::V3)) => {
            let height = format_height_lost(parts.method, units);
            format!("The trace follows v3's drift law, which took {height} of height.")
        }
        MethodDrift::Law(Some(Method::Verlet)) => {
            "The trace follows verlet's law, which has no drift of its own.".into()
        }
        MethodDrift::Law(None) => "The trace follows neither drift law.".into(),
        MethodDrift::Fitted { uncertainty, .. }
            if uncertainty > MIN_REPORTED_DRIFT.max(parts.method.abs()) =>
        {
            "The rows cannot tell whether the method alone makes or loses energy.".into()
        }
        MethodDrift::Fitted { integrator: Some(integrator), is_reproduced: true, .. }
            if integrator.order() == Some(1) && parts.method.abs() > MIN_REPORTED_DRIFT =>
        {
            "Halve dt to halve the method's part.".into()
        }
        MethodDrift::Fitted { .. } => return None,
    };
    Some(sentence)
}
