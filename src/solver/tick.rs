//! Cutting a tick into sub-steps that are short enough for the track.

use super::slow::{is_slow, slide};
use super::sub_step::{SubStep, sub_step};
use super::{Bank, Float, Halt, Refusal, Start};

/// The most of its speed that drag and cornering friction may take in one sub-step.
const MAX_DAMPING: f64 = 0.05;
/// A failed sub-step longer than this (s) is tried again in halves.
const MIN_RETRY_SECONDS: f64 = 1e-4;
/// A car that finds no solution this near the end (m) counts as having arrived.
const ARRIVAL_TOLERANCE: f64 = 1e-6;

/// The first of the equal sub-steps that the rest of a tick must be cut into.
pub fn next_sub_step<T: Float>(rest: &Start<T>, bank: Bank) -> Result<SubStep<T>, Halt> {
    if rest.car.is_held {
        return Err(Halt::Stalled);
    } else if rest.room() <= 0.0 {
        return Err(rest.end().1);
    }
    let mut parts = 1.0;
    while parts < 1e12 {
        let start = rest.lasting(rest.seconds / parts);
        let mut result = attempt(&start, bank);
        // A sub-step that would run off the end is shortened, so that it lands exactly there.
        if let Err(Refusal::EndsAfter(seconds)) = result {
            result = sub_step(&start.lasting(seconds), &bank.target(&start));
        }
        match result {
            Ok(step) if step.after.is_finite() => return Ok(step),
            Err(Refusal::TooLong(excess)) => parts = (parts * excess).ceil().max(parts + 1.0),
            Err(Refusal::Halt(halt)) if halt != Halt::NoSolution => return Err(halt),
            _ if start.seconds > MIN_RETRY_SECONDS => parts *= 2.0,
            _ => break,
        }
    }
    Err(if rest.room() < ARRIVAL_TOLERANCE { rest.end().1 } else { Halt::NoSolution })
}

fn attempt<T: Float>(start: &Start<T>, bank: Bank) -> Result<SubStep<T>, Refusal> {
    let damping = start.car.forces.damping.into() * start.seconds;
    if damping > MAX_DAMPING {
        return Err(Refusal::TooLong(damping / MAX_DAMPING));
    }
    let target = bank.target(start);
    if is_slow(start) { slide(start, &target) } else { sub_step(start, &target) }
}
