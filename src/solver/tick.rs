//! Cutting a tick into sub-steps that are short enough for the track.

use super::slow_regime::{is_too_slow_for_sphere, slide_sub_step};
use super::sub_step::{SubStep, solve_sub_step};
use super::{Bank, Float, Halt, SubStepError, SubStepStart};

/// The largest fraction of the car's speed that drag and cornering friction may remove in one
/// sub-step.
const MAX_DAMPING: f64 = 0.05;
/// A failed sub-step longer than this (s) is tried again in halves.
const MIN_RETRY_SECONDS: f64 = 1e-4;
/// A car that finds no solution this near the end (m) counts as having arrived.
const ARRIVAL_TOLERANCE: f64 = 1e-6;

/// The first of the equal sub-steps that the rest of a tick must be cut into.
pub fn next_sub_step<T: Float>(
    rest_of_tick: &SubStepStart<T>,
    bank: Bank,
) -> Result<SubStep<T>, Halt> {
    if rest_of_tick.car.is_held {
        return Err(Halt::Stalled);
    } else if rest_of_tick.metres_to_end() <= 0.0 {
        return Err(rest_of_tick.end_of_travel().1);
    }
    let mut sub_step_count = 1.0;
    while sub_step_count < 1e12 {
        let start = rest_of_tick.with_time_step(rest_of_tick.seconds / sub_step_count);
        let mut result = try_sub_step(&start, bank);
        // A sub-step that would run off the end is shortened, so that it lands exactly there.
        if let Err(SubStepError::EndsAfter(seconds)) = result {
            result = solve_sub_step(&start.with_time_step(seconds), &bank.target_for_step(&start));
        }
        match result {
            Ok(step) if step.after.is_finite() => return Ok(step),
            Err(SubStepError::TooLong(excess)) => {
                sub_step_count = (sub_step_count * excess).ceil().max(sub_step_count + 1.0)
            }
            Err(SubStepError::Halt(halt)) if halt != Halt::NoSolution => return Err(halt),
            _ if start.seconds > MIN_RETRY_SECONDS => sub_step_count *= 2.0,
            _ => break,
        }
    }
    Err(if rest_of_tick.metres_to_end() < ARRIVAL_TOLERANCE {
        rest_of_tick.end_of_travel().1
    } else {
        Halt::NoSolution
    })
}

fn try_sub_step<T: Float>(start: &SubStepStart<T>, bank: Bank) -> Result<SubStep<T>, SubStepError> {
    let damping = start.car.forces.damping.into() * start.seconds;
    if damping > MAX_DAMPING {
        return Err(SubStepError::TooLong(damping / MAX_DAMPING));
    }
    let target = bank.target_for_step(start);
    if is_too_slow_for_sphere(start) {
        slide_sub_step(start, &target)
    } else {
        solve_sub_step(start, &target)
    }
}
