//! Explains which candidate the step took, and why.

use super::{StyledParagraph, format_degrees, roll_direction_name};
use crate::ride::{Event, StepDetail, SubStepOutcome};
use crate::solver::{Bank, PoseSearchMethod};
use crate::text::{format_compact, format_length};
use crate::tick::{EventKind, SideChange};
use crate::tui::draw::{ALARM, BOLD, PLAIN};
use crate::tui::panes::FrameContext;

/// Rolls within this many radians of each other count as equal.
const ROLL_TOLERANCE: f64 = 1e-6;

pub fn describe_choice(context: &FrameContext, step: &StepDetail) -> Vec<StyledParagraph> {
    let Some(outcome) = &step.outcome else {
        return vec![(
            format!("None. The step fails: {}.", context.app.summary().describe_ending()),
            ALARM,
        )];
    };
    if step.slow {
        return vec![("None: a car this slow has no candidates.".into(), PLAIN)];
    } else if outcome.search.is_none() {
        return describe_trace_choice(context, step, outcome);
    }
    let answer = match outcome.branch.zip(outcome.chosen.normal_errors()) {
        _ if step.offset == 0.0 => "There is no choice: there is only one place.".into(),
        Some((branch, errors)) if !outcome.is_merged => {
            describe_nearer_candidate(step, outcome, branch, errors)
        }
        _ => MERGED_TEXT.into(),
    };
    vec![(answer, BOLD), (describe_target(context.app.track().bank_rule()).into(), PLAIN)]
}

const MERGED_TEXT: &str = "There is no choice: the two are too close to tell apart.";

fn describe_nearer_candidate(
    step: &StepDetail,
    outcome: &SubStepOutcome,
    branch: usize,
    errors: [f64; 2],
) -> String {
    let number = branch + 1;
    let other = 2 - branch;
    let roll_error = format_degrees(errors[branch]);
    if outcome.search != Some(PoseSearchMethod::Nearest) || errors[branch] < ROLL_TOLERANCE {
        let other_error = format_degrees(errors[1 - branch]);
        return format!(
            "Candidate {number}, as its roll meets the target. {other} is {other_error} off."
        );
    }
    let is_tie = (errors[0] - errors[1]).abs() < ROLL_TOLERANCE;
    let rank = if is_tie { format!("as near as {other}") } else { "the nearer".into() };
    match step.flipped_target() {
        Some(_) => format!(
            "Candidate {number}, {rank}. The target flips over within this step, so the car swings \
             sideways to stop short of that."
        ),
        None => format!(
            "Candidate {number}, {rank}. The target is out of reach, and still {roll_error} off \
             after the widest swing allowed."
        ),
    }
}

/// Explains how the bank rule sets the target roll.
fn describe_target(bank: Bank) -> &'static str {
    match bank {
        Bank::Auto => {
            "The auto bank eases the target toward the ideal roll a moment ahead, at which nothing \
             would be felt sideways."
        }
        Bank::Instant => "The instant bank's target is the way that the felt force points.",
        Bank::Authored => "The target is the bank that the track itself has here.",
        Bank::Blend => {
            "The blend bank's target is part of the way to the ideal roll, at which nothing would \
             be felt sideways."
        }
    }
}

/// Describes a trace's step. A trace records where the car went, but not what it aimed for.
fn describe_trace_choice(
    context: &FrameContext,
    step: &StepDetail,
    outcome: &SubStepOutcome,
) -> Vec<StyledParagraph> {
    let answer = match outcome.branch {
        _ if is_off_ring(context) => ("Neither: the trace went off the ring.".into(), ALARM),
        _ if outcome.is_merged => (MERGED_TEXT.into(), BOLD),
        Some(branch) => (format!("The trace went to candidate {}.", branch + 1), BOLD),
        None => ("The rows do not show one step to a candidate.".into(), BOLD),
    };
    let errors_text = format!(
        "It is {} from where its speed takes it, and {} from where it should hang. A trace records \
         no target, so the one shown is Heartline's.",
        format_length(outcome.residual.abs()),
        format_length((outcome.heartline_distance - step.offset).abs())
    );
    vec![answer, (errors_text, PLAIN)]
}

fn is_off_ring(context: &FrameContext) -> bool {
    let event_kinds = &context.app.cursor().events.detected;
    event_kinds.contains(EventKind::OffSphere) || event_kinds.contains(EventKind::OffTube)
}

/// Remarks on anything unusual in this step: a change of side, shaking, or a roll that lags.
pub fn remark_paragraphs(context: &FrameContext, step: &StepDetail) -> Vec<StyledParagraph> {
    let Some(outcome) = step.outcome.as_ref().filter(|_| !step.slow) else { return Vec::new() };
    let app = context.app;
    let is_last_sub_step = app.view_state.step.sub_steps_back == 0;
    let change = app.cursor().events.side_change.filter(|_| is_last_sub_step);
    let cause = match app.track().bank_rule() {
        _ if outcome.search.is_none() => {
            explain_roll_mismatch(context, outcome).map(|text| (text, PLAIN))
        }
        Bank::Instant => explain_shaking(context).map(|text| (text.into(), ALARM)),
        Bank::Auto => explain_auto_steering(outcome, change).map(|text| (text, PLAIN)),
        Bank::Authored | Bank::Blend => None,
    };
    change.map(|change| (describe_side_change(change), BOLD)).into_iter().chain(cause).collect()
}

fn describe_side_change(change: SideChange) -> String {
    let format_rate = |rate: f64| {
        format!("{}°/s {}", format_compact(rate.abs().to_degrees(), 2), roll_direction_name(rate))
    };
    let reason = match change {
        SideChange::RollReversed { from, to } => {
            format!("a roll of up to {} has reversed, to {}", format_rate(from), format_rate(to))
        }
        SideChange::RollBegan { to } => format!("the car began to roll, at {}", format_rate(to)),
        SideChange::SidewaysForce => "a sideways force now moves the car more than its roll".into(),
    };
    format!("Side change: {reason}.")
}

/// Why `instant` shakes, if it is doing so here.
fn explain_shaking(context: &FrameContext) -> Option<&'static str> {
    let events = &context.app.summary().events;
    let events_of_kind = |kind: EventKind| events.iter().filter(move |event| event.kind == kind);
    // A swing is detected only on the next tick, when the car swings back.
    let index = context.app.cursor_index();
    let jitter = events_of_kind(EventKind::Jitter)
        .find(|event| event.covers_tick(index) || event.covers_tick(index + 1))?;
    let overlaps =
        |event: &Event| event.at.index <= jitter.last.index && jitter.at.index <= event.last.index;
    Some(match events_of_kind(EventKind::Airtime).any(overlaps) {
        true => {
            "The car shakes: airtime flips the target. Rolling toward it slows the heart, so \
             weight returns; the car rolls back, speeds up, and is in airtime again."
        }
        false => {
            "The car shakes: the target depends on the heart's speed, and rolling to the target \
             uses up that speed. So each roll moves the target for the next."
        }
    })
}

/// Why `auto` is not rolling toward the ideal normal, or why it has just reversed its roll.
fn explain_auto_steering(outcome: &SubStepOutcome, change: Option<SideChange>) -> Option<String> {
    let section = &outcome.chosen;
    let side = roll_direction_name(section.ideal_roll);
    let is_opposed = section.ideal_roll * section.target_roll < 0.0;
    if libm::cos(section.ideal_roll) < 0.0 {
        Some("The ideal is over 90° away. auto follows that only for a force over 1 g.".into())
    } else if is_opposed && section.ideal_roll.abs().min(section.target_roll.abs()) > ROLL_TOLERANCE
    {
        Some(format!("The ideal roll is now to the {side}, but the car takes time to reverse."))
    } else if !is_opposed && matches!(change, Some(SideChange::RollReversed { .. })) {
        Some(format!("It reversed because the ideal roll ahead is now to the {side}."))
    } else {
        None
    }
}

/// Explains why a trace's roll differs from its candidate's, although the trace is on the ring to
/// within its rounding.
fn explain_roll_mismatch(context: &FrameContext, outcome: &SubStepOutcome) -> Option<String> {
    let (_, roll) = outcome.chosen.candidates?[outcome.branch?];
    let roll_error = roll - outcome.roll;
    let is_mismatched =
        roll_error.abs() > ROLL_TOLERANCE && !outcome.is_merged && !is_off_ring(context);
    is_mismatched.then(|| {
        format!(
            "Even these small position errors shift the candidates' rolls by {}.",
            format_degrees(roll_error)
        )
    })
}
