//! A zone's edges: its two ends, and the moments at which the car comes to its speed or leaves it.
//!
//! A sub-step across an edge is only first order, so `verlet` ends a sub-step there.

use super::bank::RollMode;
use super::{Bank, CarState, Float, SubStepStart, Zone, position_resolution};

/// A sub-step is aimed this many seconds past an edge, so that the next starts on its far side.
const EDGE_OVERSHOOT: f64 = 1e-6;
/// An edge this near the end of the track (m) is treated as the end.
const TRACK_END_TOLERANCE: f64 = 1e-6;

/// Seconds to just past the first edge in the `rest` of a tick, if a sub-step should end there.
///
/// The time is predicted from the present acceleration. A sub-step that falls short is followed by
/// another.
pub fn seconds_to_zone_edge<T: Float>(rest: &SubStepStart<T>, bank: Bank) -> Option<f64> {
    if !rest.model.is_second_order() {
        return None;
    }
    let car = rest.car;
    let mut seconds = seconds_to_zone_end(rest);
    for zone in &rest.model.zones {
        if zone.contains(car.pose.at.place.on_lap) {
            seconds = seconds.min(seconds_to_zone_speed(car, zone));
        }
    }
    if seconds >= rest.seconds {
        return None;
    }
    // Neither part of the tick may be so short that its move is lost in round-off.
    let speed: f64 = car.forces.lift_catch_speed.unwrap_or(car.motion.speed).into();
    let least = EDGE_OVERSHOOT + 8.0 * position_resolution(&car.position) / speed;
    let leaves_enough = seconds + 2.0 * least < rest.seconds;
    // A measured roll goes as far in a short sub-step as in a long one, which would be a jolt.
    let is_measured = matches!(bank.target_for_step(rest).roll, RollMode::Measured);
    (leaves_enough && !is_measured).then_some(seconds + least)
}

/// Metres from the car to the next end of any zone, in its direction of travel, or infinity.
fn metres_to_zone_end<T: Float>(rest: &SubStepStart<T>) -> f64 {
    let here = rest.car.pose.at.place.on_lap;
    let ends = &rest.model.zone_ends;
    let next = if rest.car.motion.heading > T::zero() {
        ends.iter().find(|end| **end > here)
    } else {
        ends.iter().rfind(|end| **end < here)
    };
    next.map_or(f64::INFINITY, |end| (end - here).abs())
}

/// The ends of `zones` in rising order. Each is also on the laps before and after, if `lap` is the
/// length of a closed track.
pub fn sorted_zone_ends(zones: &[Zone], lap: Option<f64>) -> Vec<f64> {
    let mut ends: Vec<f64> = zones.iter().flat_map(|zone| [zone.from, zone.to]).collect();
    if let Some(lap) = lap {
        let on_three_laps = |end: f64| [-lap, 0.0, lap].map(|shift| end.clamp(0.0, lap) + shift);
        ends = ends.into_iter().flat_map(on_three_laps).collect();
    }
    ends.sort_by(f64::total_cmp);
    ends
}

/// Seconds until the car passes an end of a zone, or infinity if that is far off.
fn seconds_to_zone_end<T: Float>(rest: &SubStepStart<T>) -> f64 {
    let car = rest.car;
    let heading: f64 = car.motion.heading.into();
    let metres = metres_to_zone_end(rest);
    let speed = car.motion.heart_speed.into() * heading;
    let accel = car.forces.heart_accel.into() * heading;
    let is_near = metres < (speed + accel.abs() * rest.seconds) * rest.seconds;
    if !is_near || metres > rest.metres_to_end() - TRACK_END_TOLERANCE {
        return f64::INFINITY;
    }
    let final_squared = speed * speed + 2.0 * accel * metres;
    if final_squared > 0.0 { 2.0 * metres / (speed + final_squared.sqrt()) } else { f64::INFINITY }
}

/// Seconds until a car in a zone reaches the zone's speed or departs from it, or infinity.
fn seconds_to_zone_speed<T: Float>(car: &CarState<T>, zone: &Zone) -> f64 {
    // The slow regime handles a stop, and a force with an onset does not jump.
    let can_jump = zone.speed > 0.0 && zone.onset == 0.0;
    if !can_jump {
        return f64::INFINITY;
    }
    if car.forces.lift_catch_speed.is_some() {
        return 0.0;
    }
    let gap = zone.speed - car.motion.speed.into();
    if gap.abs() <= zone.speed_tolerance::<T>() {
        return seconds_to_zone_release(car);
    }
    positive_or_infinity(gap / car.forces.accel.into())
}

/// Seconds until a zone that holds the car's speed need no longer push, or infinity.
///
/// The force does not jump there. But this is how a train leaves its lift, and on a crest a small
/// error in speed makes a large error in time.
fn seconds_to_zone_release<T: Float>(car: &CarState<T>) -> f64 {
    let unaided: f64 = car.forces.accel_without_zones.into();
    let is_round_off = unaided.abs() < T::EPSILON.sqrt();
    if is_round_off {
        f64::INFINITY
    } else {
        positive_or_infinity(-unaided / car.jerk_without_zones)
    }
}

fn positive_or_infinity(seconds: f64) -> f64 {
    if seconds > 0.0 { seconds } else { f64::INFINITY }
}
