//! Each stage of the step, in the solver's own terms and numbers.

use ratatui::style::Style;

use super::reach::{point, slide};
use super::{Paragraph, degrees, direction, joules};
use crate::ride::{SubStepOutcome, STAGES, StepDetail};
use crate::solver::{Method, PoseSearchMethod};
use crate::text::{format_compact, capitalise_first, format_duration, format_length};
use crate::tui::draw::{ALARM, BOLD};
use crate::tui::panes::Scene;

/// Describes the stage at `index` in [`STAGES`], and if it is selected, compares its result with
/// any second step's.
pub fn paragraphs(scene: &Scene, step: &StepDetail, index: usize, style: Style) -> Vec<Paragraph> {
    let is_v3 = scene.app.cursor().solver_method() == Method::V3;
    let text = match (index, &step.outcome) {
        (0, _) if step.slow => slide(step),
        (1..5, _) if step.slow => "a car this slow skips it.".into(),
        (0, _) => free_fall(step, is_v3),
        (1, _) => sphere(step, is_v3),
        (_, None) => "the step fails without a result here.".into(),
        (2, Some(outcome)) => candidates(outcome),
        (3, Some(outcome)) => choice(outcome),
        (4, Some(outcome)) => velocity(step, outcome),
        (5, Some(outcome)) => rotation(step, outcome),
        (_, Some(outcome)) => energy(step, outcome),
    };
    let own = (format!("{}: {text}", capitalise_first(STAGES[index])), style);
    let compared = side_by_side(scene, step, index).filter(|_| scene.stage() == Some(index));
    [own].into_iter().chain(compared).collect()
}

/// Describes the stage's result in both steps, and their difference.
fn side_by_side(scene: &Scene, step: &StepDetail, index: usize) -> Option<Paragraph> {
    let (second, _) = scene.second_step.as_ref()?;
    let [(name, own, unit), (_, other, _)] = [step, second].map(|step| step.stage_results()[index]);
    let shown =
        |value: f64, digits| if value.is_nan() { "none".into() } else { format_compact(value, digits) };
    let text = format!(
        "{name} {} {unit}, {} {}, Δ {}",
        shown(own, 10),
        scene.second_name(),
        shown(other, 10),
        shown(own - other, 3)
    );
    Some((text, if scene.differing_stage() == Some(index) { ALARM } else { BOLD }))
}

fn free_fall(step: &StepDetail, is_v3: bool) -> String {
    format!(
        "with no velocity, in {} the car would fall {} = {}, to p = {}.",
        format_duration(step.dt),
        if is_v3 { "g·dt²" } else { "g·dt²/2" },
        format_length(step.fall),
        point(&step.centre)
    )
}

fn sphere(step: &StepDetail, is_v3: bool) -> String {
    let rule = if is_v3 { "|v|·dt" } else { "|v + a·dt/2|·dt" };
    let ring = step.farthest.map_or("does not reach the tube".into(), |far| {
        format!("cuts the tube in a ring, up to {} ahead, at u = {:.9}", format_length(far.ahead), far.u)
    });
    format!(
        "the track can only turn the velocity, so the car lands {rule} = {} from p. That sphere \
         {ring}.",
        format_length(step.radius)
    )
}

fn candidates(outcome: &SubStepOutcome) -> String {
    let given = match outcome.chosen.candidates {
        Some([(first, _), (second, _)]) => format!("1 {} and 2 {}", point(&first), point(&second)),
        None => "nothing, as the sphere does not cut the tube there".into(),
    };
    format!("at u = {:.9}, possible_positions gives {given}.", outcome.chosen.u)
}

fn choice(outcome: &SubStepOutcome) -> String {
    let method = match outcome.search {
        Some(PoseSearchMethod::Newton(1)) => "Newton's method took 1 iteration".into(),
        Some(PoseSearchMethod::Newton(iterations)) => format!("Newton's method took {iterations} iterations"),
        Some(PoseSearchMethod::Nearest) => "The target has no root, so the ring was searched".into(),
        Some(PoseSearchMethod::Bracket | PoseSearchMethod::Slide) => "The root was bracketed".into(),
        None => "That is the trace's next row".into(),
    };
    format!(
        "the car goes {} ahead, to u = {:.9}, and rolls {} {}. {method}, with a residual of {} m.",
        format_length(outcome.chosen.ahead),
        outcome.chosen.u,
        degrees(outcome.roll),
        direction(outcome.roll),
        format_compact(outcome.residual, 3)
    )
}

fn velocity(step: &StepDetail, outcome: &SubStepOutcome) -> String {
    format!(
        "it is turned toward the chosen point, and gravity is added. v' = R·v + g·dt takes the speed \
         from {:.9} to {:.9} m/s.",
        step.speed,
        outcome.unpaid_speed.unwrap_or(outcome.speed)
    )
}

fn rotation(step: &StepDetail, outcome: &SubStepOutcome) -> String {
    format!(
        "the car rolls {} and follows the track's bend. Its rotational energy goes from {} to {}, \
         and the change is paid out of its speed.",
        degrees(outcome.roll),
        joules(step.ledger.rotational),
        joules(outcome.ledger.rotational)
    )
}

fn energy(step: &StepDetail, outcome: &SubStepOutcome) -> String {
    let before = &step.ledger;
    let after = &outcome.ledger;
    format!(
        "friction takes {}, drag {} and brakes {}; drives give {}. The drift changes by {}: the \
         gravity term explains {}, which leaves {}.",
        joules(after.friction - before.friction),
        joules(after.drag - before.drag),
        joules(after.brake - before.brake),
        joules(after.drive - before.drive),
        joules(after.drift() - before.drift()),
        joules(after.explained - before.explained),
        joules(after.unexplained() - before.unexplained())
    )
}
