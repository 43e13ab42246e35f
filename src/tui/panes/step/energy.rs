//! Where did the energy go? The ledger terms that one step decreased, and those it increased.

use super::{StyledParagraph, format_joules};
use crate::ride::{StepDetail, SubStepOutcome};
use crate::solver::Ledger;
use crate::text::{format_compact, format_signed};
use crate::tick::EventKind;
use crate::tui::draw::{ALARM, BOLD, PLAIN};
use crate::tui::panes::FrameContext;

pub fn describe_energy_flow(context: &FrameContext, step: &StepDetail) -> Vec<StyledParagraph> {
    let Some(outcome) = &step.outcome else {
        return vec![("Nowhere: the step was not taken.".into(), PLAIN)];
    };
    let before = &step.ledger;
    let after = &outcome.ledger;
    let gains = energy_gains(before, after);
    let list_terms = |sign: f64| {
        let changed = gains.iter().filter(|(_, gain)| sign * gain > round_off_bound(after));
        let terms: Vec<String> = changed
            .map(|(name, gain)| format!("{name} {} J", format_compact(gain.abs(), 3)))
            .collect();
        if terms.is_empty() { "nothing".into() } else { terms.join(", ") }
    };
    vec![
        (format!("From {}. To {}.", list_terms(-1.0), list_terms(1.0)), BOLD),
        describe_drift(context, before, outcome),
        (describe_rider_effect(step, outcome), PLAIN),
    ]
}

/// The gain of each ledger term, J. The gains sum to 0, as drift takes whatever the others do not.
fn energy_gains(before: &Ledger, after: &Ledger) -> [(&'static str, f64); 8] {
    [
        ("speed", after.kinetic - before.kinetic),
        ("height", after.potential - before.potential),
        ("rotation", after.rotational - before.rotational),
        ("friction", after.friction - before.friction),
        ("drag", after.drag - before.drag),
        ("brakes", after.brake - before.brake),
        ("drive", before.drive - after.drive),
        ("drift", before.drift() - after.drift()),
    ]
}

/// An upper bound on the round-off error in a difference of two of this ledger's totals, J.
fn round_off_bound(ledger: &Ledger) -> f64 {
    let work = ledger.friction + ledger.drag + ledger.brake + ledger.drive.abs();
    let totals = ledger.kinetic + ledger.potential.abs() + ledger.initial.abs() + work;
    64.0 * f64::EPSILON * totals
}

fn describe_drift(
    context: &FrameContext,
    before: &Ledger,
    outcome: &SubStepOutcome,
) -> StyledParagraph {
    let after = &outcome.ledger;
    let unexplained = after.unexplained() - before.unexplained();
    let is_predicted = after.explained != before.explained;
    let is_jump = context.app.cursor().events.detected.contains(EventKind::EnergyJump);
    // Every tick of our own solver is checked against round-off. A trace's may not be.
    let is_round_off = outcome.search.is_some() && !is_jump;
    let definition = "Drift is what no force accounts for";
    let size = format_joules(unexplained.abs());
    let text = match (unexplained.abs() > round_off_bound(after), is_predicted) {
        (false, false) => "This step has no drift: the forces account for all of it.".into(),
        (false, true) => format!("{definition}. The v3 solver loses this every step."),
        (true, _) if is_round_off => format!("{definition}. Here {size} is round-off."),
        (true, false) => format!("{definition}, and this is unexplained."),
        (true, true) => format!("{definition}. {size} of it is not v3's known loss."),
    };
    (text, if is_jump { ALARM } else { PLAIN })
}

/// Describes the step's effect on the rider's speed and vertical force.
fn describe_rider_effect(step: &StepDetail, outcome: &SubStepOutcome) -> String {
    let [before, after] = [step.heart, outcome.heart];
    format!(
        "The heart's speed: {:.3} → {:.3} m/s. Vertical force: {} → {} g.",
        before.speed,
        after.speed,
        format_signed(before.g_vert, 3),
        format_signed(after.g_vert, 3)
    )
}
