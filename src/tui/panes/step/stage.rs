//! Each stage of the step, in the solver's own terms and numbers.

use ratatui::style::Style;

use super::reach::{describe_slide, format_point};
use super::{StyledParagraph, format_degrees, format_joules, roll_direction_name};
use crate::ride::{STAGES, StepDetail, SubStepOutcome};
use crate::solver::{Method, PoseSearchMethod};
use crate::text::{capitalise_first, format_compact, format_duration, format_length};
use crate::tui::draw::{ALARM, BOLD};
use crate::tui::panes::FrameContext;

/// Describes the stage at `index` in [`STAGES`], and if it is selected, compares its result with
/// that of any comparison step.
pub fn stage_paragraphs(
    context: &FrameContext,
    step: &StepDetail,
    index: usize,
    style: Style,
) -> Vec<StyledParagraph> {
    let is_v3 = context.app.cursor().solver_method() == Method::V3;
    let text = match (index, &step.outcome) {
        (0, _) if step.slow => describe_slide(step),
        (1..5, _) if step.slow => "a car this slow skips it.".into(),
        (0, _) => describe_free_fall(step, is_v3),
        (1, _) => describe_sphere(step, is_v3),
        (_, None) => "the step fails without a result here.".into(),
        (2, Some(outcome)) => describe_candidates(outcome),
        (3, Some(outcome)) => describe_choice(outcome),
        (4, Some(outcome)) => describe_velocity(step, outcome),
        (5, Some(outcome)) => describe_rotation(step, outcome),
        (_, Some(outcome)) => describe_energy(step, outcome),
    };
    let description = (format!("{}: {text}", capitalise_first(STAGES[index])), style);
    let comparison = describe_stage_comparison(context, step, index)
        .filter(|_| context.selected_stage() == Some(index));
    [description].into_iter().chain(comparison).collect()
}

/// Describes the stage's result in both steps, and their difference.
fn describe_stage_comparison(
    context: &FrameContext,
    step: &StepDetail,
    index: usize,
) -> Option<StyledParagraph> {
    let (other_step, _) = context.comparison_step.as_ref()?;
    let [(name, this, unit), (_, other, _)] =
        [step, other_step].map(|step| step.stage_results()[index]);
    let format_value = |value: f64, digits| {
        if value.is_nan() { "none".into() } else { format_compact(value, digits) }
    };
    let text = format!(
        "{name} {} {unit}, {} {}, Δ {}",
        format_value(this, 10),
        context.comparison_step_label(),
        format_value(other, 10),
        format_value(this - other, 3)
    );
    Some((text, if context.differing_stage() == Some(index) { ALARM } else { BOLD }))
}

fn describe_free_fall(step: &StepDetail, is_v3: bool) -> String {
    format!(
        "with no velocity, in {} the car would fall {} = {}, to p = {}.",
        format_duration(step.dt),
        if is_v3 { "g·dt²" } else { "g·dt²/2" },
        format_length(step.fall),
        format_point(&step.centre)
    )
}

fn describe_sphere(step: &StepDetail, is_v3: bool) -> String {
    let radius_formula = if is_v3 { "|v|·dt" } else { "|v + a·dt/2|·dt" };
    let ring = step.farthest.map_or("does not reach the tube".into(), |farthest| {
        format!(
            "cuts the tube in a ring, up to {} ahead, at u = {:.9}",
            format_length(farthest.metres_ahead),
            farthest.u
        )
    });
    format!(
        "the track can only turn the velocity, so the car lands {radius_formula} = {} from p. \
         That sphere {ring}.",
        format_length(step.radius)
    )
}

fn describe_candidates(outcome: &SubStepOutcome) -> String {
    let positions = match outcome.chosen.candidates {
        Some([(first, _), (second, _)]) => {
            format!("1 {} and 2 {}", format_point(&first), format_point(&second))
        }
        None => "nothing, as the sphere does not cut the tube there".into(),
    };
    format!("at u = {:.9}, possible_positions gives {positions}.", outcome.chosen.u)
}

fn describe_choice(outcome: &SubStepOutcome) -> String {
    let method = match outcome.search {
        Some(PoseSearchMethod::Newton(1)) => "Newton's method took 1 iteration".into(),
        Some(PoseSearchMethod::Newton(iterations)) => {
            format!("Newton's method took {iterations} iterations")
        }
        Some(PoseSearchMethod::Nearest) => {
            "The target has no root, so the ring was searched".into()
        }
        Some(PoseSearchMethod::Bracket | PoseSearchMethod::Slide) => {
            "The root was bracketed".into()
        }
        None => "That is the trace's next row".into(),
    };
    format!(
        "the car goes {} ahead, to u = {:.9}, and rolls {} {}. {method}, with a residual of {} m.",
        format_length(outcome.chosen.metres_ahead),
        outcome.chosen.u,
        format_degrees(outcome.roll),
        roll_direction_name(outcome.roll),
        format_compact(outcome.residual, 3)
    )
}

fn describe_velocity(step: &StepDetail, outcome: &SubStepOutcome) -> String {
    format!(
        "it is turned toward the chosen point, and gravity is added. v' = R·v + g·dt takes the \
         speed from {:.9} to {:.9} m/s.",
        step.speed,
        outcome.uncorrected_speed.unwrap_or(outcome.speed)
    )
}

fn describe_rotation(step: &StepDetail, outcome: &SubStepOutcome) -> String {
    format!(
        "the car rolls {} and follows the track's bend. Its rotational energy goes from {} to {}, \
         and its speed changes to make up the difference.",
        format_degrees(outcome.roll),
        format_joules(step.ledger.rotational),
        format_joules(outcome.ledger.rotational)
    )
}

fn describe_energy(step: &StepDetail, outcome: &SubStepOutcome) -> String {
    let before = &step.ledger;
    let after = &outcome.ledger;
    format!(
        "friction takes {}, drag {} and brakes {}; drives give {}. The drift changes by {}: the \
         gravity term explains {}, which leaves {}.",
        format_joules(after.friction - before.friction),
        format_joules(after.drag - before.drag),
        format_joules(after.brake - before.brake),
        format_joules(after.drive - before.drive),
        format_joules(after.drift() - before.drift()),
        format_joules(after.explained - before.explained),
        format_joules(after.unexplained() - before.unexplained())
    )
}
