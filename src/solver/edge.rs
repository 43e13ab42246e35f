//! The moments at which a zone's force jumps: at its ends, and where the car comes to its speed.
//!
//! A sub-step across one is only first order, so `verlet` ends a sub-step there.

use super::bank::Roll;
use super::{Bank, Float, Start, Zone, resolution};

/// A sub-step is aimed this many seconds past an edge, so that the next starts on its far side.
const PAST: f64 = 1e-6;
/// An edge this near the end of the track (m) is the end.
const AT_THE_END: f64 = 1e-6;

/// Seconds to just past the first edge in the `rest` of a tick, if a sub-step should end there.
///
/// It is foreseen from the present acceleration. A sub-step that falls short is followed by another.
pub fn until_edge<T: Float>(rest: &Start<T>, bank: Bank) -> Option<f64> {
    if !rest.model.is_second_order() {
        return None;
    }
    let in_zone = |zone: &Zone| until_end(rest, zone).min(until_speed(rest, zone));
    let seconds = rest.model.zones.iter().map(in_zone).fold(f64::INFINITY, f64::min);
    if seconds >= rest.seconds {
        return None;
    }
    // Neither part of the tick may be so short that its move is lost in round-off.
    let car = rest.car;
    let speed: f64 = car.forces.catch.unwrap_or(car.motion.speed).into();
    let least = PAST + 8.0 * resolution(&car.position) / speed;
    let leaves_enough = seconds + 2.0 * least < rest.seconds;
    // A measured roll goes as far in a short sub-step as in a long one, which would be a jolt.
    let is_measured = matches!(bank.target(rest).roll, Roll::Measured);
    (leaves_enough && !is_measured).then_some(seconds + least)
}

/// Seconds until the car passes either end of a zone, or infinity if that is far off.
fn until_end<T: Float>(rest: &Start<T>, zone: &Zone) -> f64 {
    let car = rest.car;
    let heading: f64 = car.motion.heading.into();
    let lap = rest.curve.length();
    let beyond_seam = if rest.curve.is_closed() { lap } else { f64::INFINITY };
    let metres_to = |edge: f64| {
        let metres = (edge - car.pose.at.place.on_lap) * heading;
        if metres > 0.0 { metres } else { metres + beyond_seam }
    };
    let metres = metres_to(zone.from).min(metres_to(zone.to.min(lap)));

    let speed = car.motion.heart_speed.into() * heading;
    let accel = car.forces.heart_accel.into() * heading;
    let is_near = metres < (speed + accel.abs() * rest.seconds) * rest.seconds;
    if !is_near || metres > rest.room() - AT_THE_END {
        return f64::INFINITY;
    }
    let final_squared = speed * speed + 2.0 * accel * metres;
    if final_squared > 0.0 { 2.0 * metres / (speed + final_squared.sqrt()) } else { f64::INFINITY }
}

/// Seconds until a car in a zone comes to its speed, or infinity.
fn until_speed<T: Float>(rest: &Start<T>, zone: &Zone) -> f64 {
    let car = rest.car;
    // A stop is the slow regime's affair, and a force that eases off does not jump.
    let can_jump = zone.speed > 0.0 && zone.onset == 0.0;
    if !can_jump || !zone.contains(car.pose.at.place.on_lap) {
        return f64::INFINITY;
    }
    if car.forces.catch.is_some() {
        return 0.0;
    }
    let gap = zone.speed - car.motion.speed.into();
    let seconds = gap / car.forces.accel.into();
    if gap.abs() > zone.slack::<T>() && seconds > 0.0 { seconds } else { f64::INFINITY }
}
