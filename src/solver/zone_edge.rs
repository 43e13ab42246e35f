//! A zone's edges: its two ends, and the moments at which the car reaches the zone's speed or
//! departs from it.
//!
//! A sub-step across an edge is only first order, so `verlet` ends a sub-step there.

use super::bank::RollRateSource;
use super::{Bank, CarState, Float, SubStepStart, Zone, position_resolution};

/// A sub-step is aimed this many seconds past an edge, so that the next starts on its far side.
const EDGE_OVERSHOOT: f64 = 1e-6;
/// An edge this near the end of the track (m) is treated as the end.
const TRACK_END_TOLERANCE: f64 = 1e-6;

/// Seconds to just past the first edge in the rest of a tick, if a sub-step should end there.
///
/// The time is predicted from the present acceleration. A sub-step that falls short is followed by
/// another.
pub fn seconds_to_zone_edge<T: Float>(rest_of_tick: &SubStepStart<T>, bank: Bank) -> Option<f64> {
    if !rest_of_tick.model.is_second_order() {
        return None;
    }
    let car = rest_of_tick.car;
    let mut seconds = seconds_to_zone_end(rest_of_tick);
    for zone in &rest_of_tick.model.zones {
        if zone.contains(car.pose.point.location.s_on_lap) {
            seconds = seconds.min(seconds_to_zone_speed(car, zone));
        }
    }
    if seconds >= rest_of_tick.seconds {
        return None;
    }
    // Neither part of the tick may be so short that its move is lost in round-off.
    let speed: f64 = car.forces.lift_catch_speed.unwrap_or(car.motion.speed).into();
    let margin = EDGE_OVERSHOOT + 8.0 * position_resolution(&car.position) / speed;
    let leaves_enough = seconds + 2.0 * margin < rest_of_tick.seconds;
    // A measured roll goes as far in a short sub-step as in a long one, which would be a jolt.
    let is_roll_measured =
        matches!(bank.target_for_step(rest_of_tick).roll, RollRateSource::Measured);
    (leaves_enough && !is_roll_measured).then_some(seconds + margin)
}

/// Metres from the car to the next end of any zone, in its direction of travel, or infinity.
fn metres_to_zone_end<T: Float>(rest_of_tick: &SubStepStart<T>) -> f64 {
    let s_on_lap = rest_of_tick.car.pose.point.location.s_on_lap;
    let ends = &rest_of_tick.model.zone_ends;
    let next = if rest_of_tick.car.motion.heading > T::zero() {
        ends.iter().find(|end| **end > s_on_lap)
    } else {
        ends.iter().rfind(|end| **end < s_on_lap)
    };
    next.map_or(f64::INFINITY, |end| (end - s_on_lap).abs())
}

/// The ends of `zones` in ascending order. On a closed track, which has a `lap_length`, each end is
/// repeated on the laps before and after.
pub fn sorted_zone_ends(zones: &[Zone], lap_length: Option<f64>) -> Vec<f64> {
    let mut ends: Vec<f64> = zones.iter().flat_map(|zone| [zone.from, zone.to]).collect();
    if let Some(lap_length) = lap_length {
        let on_three_laps = |end: f64| {
            [-lap_length, 0.0, lap_length].map(|shift| end.clamp(0.0, lap_length) + shift)
        };
        ends = ends.into_iter().flat_map(on_three_laps).collect();
    }
    ends.sort_by(f64::total_cmp);
    ends
}

/// Seconds until the car passes an end of a zone, or infinity if that is far off.
fn seconds_to_zone_end<T: Float>(rest_of_tick: &SubStepStart<T>) -> f64 {
    let car = rest_of_tick.car;
    let heading: f64 = car.motion.heading.into();
    let metres = metres_to_zone_end(rest_of_tick);
    let speed = car.motion.heart_speed.into() * heading;
    let accel = car.forces.heart_accel.into() * heading;
    let is_near = metres < (speed + accel.abs() * rest_of_tick.seconds) * rest_of_tick.seconds;
    if !is_near || metres > rest_of_tick.metres_to_end() - TRACK_END_TOLERANCE {
        return f64::INFINITY;
    }
    let final_speed_squared = speed * speed + 2.0 * accel * metres;
    if final_speed_squared > 0.0 {
        2.0 * metres / (speed + final_speed_squared.sqrt())
    } else {
        f64::INFINITY
    }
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
    let speed_gap = zone.speed - car.motion.speed.into();
    if speed_gap.abs() <= zone.speed_tolerance::<T>() {
        return seconds_to_zone_release(car);
    }
    positive_or_infinity(speed_gap / car.forces.accel.into())
}

/// Seconds until a zone that holds the car's speed need no longer push, or infinity.
///
/// The force does not jump there. But this is how a train leaves its lift, and on a crest a small
/// error in speed makes a large error in time.
fn seconds_to_zone_release<T: Float>(car: &CarState<T>) -> f64 {
    let accel_without_zones: f64 = car.forces.accel_without_zones.into();
    let is_round_off = accel_without_zones.abs() < T::EPSILON.sqrt();
    if is_round_off {
        f64::INFINITY
    } else {
        positive_or_infinity(-accel_without_zones / car.jerk_without_zones)
    }
}

fn positive_or_infinity(seconds: f64) -> f64 {
    if seconds > 0.0 { seconds } else { f64::INFINITY }
}
