//! Narrowing down, with a few more rides, why the best track still does not finish or pass.

use nalgebra::DVector;

use super::OptimiseObstacle;
use super::model::SearchModel;
use super::ranking::EvaluatedRide;
use super::runner::{Cancelled, RideRunner};
use crate::solver::{Bank, Halt};
use crate::tick::End;
use crate::track::Overrides;

/// The missing height is measured with the hidden lifts at this fraction of their usual speed.
const DIAGNOSIS_SPEED_FRACTION: f64 = 0.15;

/// Diagnoses the `best` ride, or the `original` if there is none. Returns `None` unless the cause
/// is more specific than [`EvaluatedRide::obstacle`]. The search ended at `latest_x`.
pub fn diagnose_obstacle(
    model: &mut SearchModel,
    best: Option<&EvaluatedRide>,
    original: &EvaluatedRide,
    latest_x: &DVector<f64>,
    runner: &mut RideRunner,
) -> Result<Option<OptimiseObstacle>, Cancelled> {
    let result = best.unwrap_or(original);
    if matches!(result.summary.end, Some(End::Halt(Halt::Stalled | Halt::RolledBack))) {
        let ride = model.measure_with_lift_speed(
            latest_x,
            DIAGNOSIS_SPEED_FRACTION * model.lift_speed,
            runner,
        )?;
        return Ok(ride
            .filter(|ride| ride.lift_height > 0.0)
            .map(|ride| OptimiseObstacle::MissingHeight(ride.lift_height)));
    } else if result.obstacle() != Some(OptimiseObstacle::OverLimits) {
        return Ok(None);
    } else if passes_with_auto_bank(result, runner)? {
        return Ok(Some(OptimiseObstacle::NeedsAutoBank));
    }
    let Some(worst) = result.summary.limits.closest_check else { return Ok(None) };
    let track = &result.summary.track;
    let middle =
        (0.5 * (worst.interval.from.s + worst.interval.until.s)).rem_euclid(track.length());
    let s = if best.is_some() { model.distance_on_original(track, middle) } else { middle };
    let is_fixed = !model.movable_ranges.iter().any(|range| range.contains(&s));
    Ok(is_fixed.then_some(OptimiseObstacle::OverLimitsInFixedRange))
}

fn passes_with_auto_bank(ride: &EvaluatedRide, runner: &mut RideRunner) -> Result<bool, Cancelled> {
    let track = &ride.summary.track;
    if track.bank_rule() == Bank::Auto {
        return Ok(false);
    }
    match track.with_overrides(&Overrides { bank: Some(Bank::Auto), ..Overrides::default() }) {
        Ok(rebanked) => Ok(EvaluatedRide::from_ride(runner.ride_to_end(rebanked)?).passes_limits()),
        Err(_) => Ok(false),
    }
}
