//! A launch or a brake whose force builds and eases off, and does not jump.
//!
//! With an onset `T`, the force changes by at most `j = accel/T` each second. So it is the least of
//!
//! ```text
//! accel                          the zone's full force
//! before + j·dt                  building, from what it was `dt` ago
//! needed + √(2·j·Δv)             easing to the force that holds the zone's speed, `Δv` away
//! j·metres/speed                 easing to nothing at the zone's end, `metres` on
//! ```
//!
//! The third line holds because a surplus force `f` that falls at `j` changes the speed by `f²/2j`
//! in all.

use super::{CarModel, Float, Pose, SubStepStart, Zone, ZoneKind};

/// A zone that begins this near another's end (m) takes over from it.
const HANDOVER_GAP: f64 = 1e-6;

/// How hard launches and brakes are pushing a car, m/s². The force is kept for each kind of zone
/// and not for each zone, so that it carries on from one zone into the next.
#[derive(Clone, Copy, Debug)]
pub struct ZoneForces {
    launch: f64,
    brake: f64,
}

impl ZoneForces {
    /// The car is outside any zone. No time spent there counts toward building a force.
    pub const NONE: Self = Self { launch: f64::NEG_INFINITY, brake: f64::NEG_INFINITY };
    /// Every force has built up already.
    pub const FULL: Self = Self { launch: f64::INFINITY, brake: f64::INFINITY };

    /// Adds the `force` of one more zone.
    pub fn plus_zone(self, kind: ZoneKind, force: f64) -> Self {
        match kind {
            ZoneKind::Launch => Self { launch: self.launch.max(0.0) + force, ..self },
            ZoneKind::Brake => Self { brake: self.brake.max(0.0) + force, ..self },
            ZoneKind::Lift => self,
        }
    }

    fn force_of_kind(self, kind: ZoneKind) -> f64 {
        if kind == ZoneKind::Brake { self.brake } else { self.launch }
    }
}

/// The state of a car that a zone's force depends on.
pub struct CarInZone {
    pub s_on_lap: f64,
    pub speed: f64,
    /// 1 going forward, and −1 going backward.
    pub heading: f64,
    /// The car's acceleration without zones, m/s².
    pub accel_without_zones: f64,
    /// The last known forces of the zones, and the seconds since.
    pub last_forces: ZoneForces,
    pub since_last_forces: f64,
    /// The length of the sub-step whose middle this is, s, or 0 for an instant.
    pub step_seconds: f64,
}

impl CarInZone {
    /// The middle of a sub-step, where a force that changes steadily has its mean.
    pub fn at_step_midpoint<T: Float>(start: &SubStepStart<T>, to: &Pose<T>) -> Self {
        let car = start.car;
        let half_dt = 0.5 * start.seconds;
        Self {
            s_on_lap: to.point.location.s_on_lap - 0.5 * (to.s() - car.pose.s()),
            speed: (car.motion.speed.into() + car.forces.accel.into() * half_dt).max(0.0),
            heading: car.motion.heading.into(),
            accel_without_zones: car.forces.accel_without_zones.into(),
            last_forces: car.forces.zone_forces,
            since_last_forces: half_dt,
            step_seconds: start.seconds,
        }
    }
}

impl Zone {
    /// The largest acceleration that the zone can give this car now, m/s².
    pub(super) fn available_accel<T: Float>(&self, model: &CarModel<T>, car: &CarInZone) -> f64 {
        if self.onset == 0.0 { self.accel } else { self.ramped_accel(model, car) }
    }

    fn ramped_accel<T: Float>(&self, model: &CarModel<T>, car: &CarInZone) -> f64 {
        let jerk = self.accel / self.onset;
        let build_up_limit =
            car.last_forces.force_of_kind(self.kind) + jerk * car.since_last_forces;

        // The speed at the middle of a sub-step was predicted from a constant force. The second
        // term corrects for that, so that the last sub-step reaches the zone's speed.
        let surplus_squared = 2.0 * jerk * self.speed_change_needed(car).max(0.0)
            + (0.5 * jerk * car.step_seconds).powi(2);
        let settling_limit = surplus_squared.sqrt() - self.push_sign(car) * car.accel_without_zones;

        let end = if car.heading > 0.0 { self.to } else { self.from };
        let exit_limit = if car.speed == 0.0 || self.hands_over_to_next_zone(model, car, end) {
            f64::INFINITY
        } else {
            jerk * (end - car.s_on_lap) * car.heading / car.speed
        };
        self.accel.min(build_up_limit).min(settling_limit).min(exit_limit).max(0.0)
    }

    /// Whether another zone of the same kind continues this zone's work just past `end`.
    fn hands_over_to_next_zone<T: Float>(
        &self,
        model: &CarModel<T>,
        car: &CarInZone,
        end: f64,
    ) -> bool {
        let just_past_end = end + HANDOVER_GAP * car.heading;
        let just_past_end =
            model.lap_length.map_or(just_past_end, |lap| just_past_end.rem_euclid(lap));
        let has_work = |next: &Zone| next.speed_change_needed(car) >= -next.speed_tolerance::<T>();
        model
            .zones
            .iter()
            .any(|next| next.kind == self.kind && next.contains(just_past_end) && has_work(next))
    }
}

#[cfg(test)]
mod tests {
    use crate::curve::{Curve, Vec3};
    use crate::solver::{Halt, Method, ONE_G, PhysicsStateV3, Zone};
    use crate::testing::assert_close;

    const ONSET: f64 = 0.3;

    /// Rides 100 m of level track, checking that the force never jumps and that the ledger closes.
    fn ride(speed: f64, zones: &[Zone], method: Method, dt: f64) -> (PhysicsStateV3<f64>, Halt) {
        let curve = Curve::through_points(&[Vec3::zeros(), Vec3::x() * 100.0], false).unwrap();
        let zones: Vec<Zone> = zones.iter().map(|zone| zone.with_onset(ONSET)).collect();
        let mut car = PhysicsStateV3::new(1.0, -Vec3::y() * ONE_G, &curve, 1.1, 0.0)
            .with_method(method)
            .with_zones(&zones);
        car.set_speed(speed);
        loop {
            let previous_g_long = car.last_step().g_long;
            if let Err(halt) = car.step(dt, &curve) {
                return (car, halt);
            }
            let change = (car.last_step().g_long - previous_g_long).abs() * ONE_G;
            assert!(change <= 3.0 * zones[0].accel / ONSET * dt, "{change} at {} m", car.s());
            assert!(car.ledger().unexplained().abs() < 1e-6 && car.time() < 60.0);
        }
    }

    /// The closed-form time to ride the 100 m, with a zone that begins at `zone_start`. With equal
    /// ramps the change of speed takes one onset longer, and is symmetrical in time.
    fn expected_seconds(initial_speed: f64, final_speed: f64, accel: f64, zone_start: f64) -> f64 {
        let change_seconds = (final_speed - initial_speed).abs() / accel + ONSET;
        let change_metres = 0.5 * (initial_speed + final_speed) * change_seconds;
        let approach_seconds = if zone_start > 0.0 { zone_start / initial_speed } else { 0.0 };
        approach_seconds + change_seconds + (100.0 - zone_start - change_metres) / final_speed
    }

    #[test]
    fn a_brake_builds_and_eases_to_its_speed() {
        let whole = [Zone::brake(10.0..90.0, 5.0, 10.0)];
        let parts = [Zone::brake(10.0..20.0, 5.0, 10.0), Zone::brake(20.0..90.0, 5.0, 10.0)];
        for zones in [&whole[..], &parts] {
            for (dt, tolerance) in [(0.001, 2e-5), (0.02, 5e-3)] {
                let (car, _) = ride(20.0, zones, Method::Verlet, dt);
                assert_close(car.time(), expected_seconds(20.0, 5.0, 10.0, 10.0), tolerance);
            }
        }
    }

    #[test]
    fn a_launch_builds_from_rest() {
        for (method, tolerance) in [(Method::Verlet, 1e-3), (Method::V3, 0.02)] {
            let (car, _) = ride(0.0, &[Zone::launch(0.0..90.0, 20.0, 10.0)], method, 0.001);
            assert_close(car.time(), expected_seconds(0.0, 20.0, 10.0, 0.0), tolerance);
        }
    }

    #[test]
    fn a_brake_eases_to_a_stop() {
        let (car, halt) = ride(20.0, &[Zone::brake(10.0..90.0, 0.0, 10.0)], Method::Verlet, 0.001);
        assert_eq!(halt, Halt::Stalled);
        assert_close(car.s(), 10.0 + 0.5 * 20.0 * (2.0 + ONSET), 1e-3);
    }

    #[test]
    fn a_brake_that_is_too_short_eases_off_before_its_end() {
        for method in [Method::V3, Method::Verlet] {
            let (car, halt) = ride(30.0, &[Zone::brake(10.0..40.0, 5.0, 5.0)], method, 0.001);
            assert!(halt == Halt::Finished && car.ledger().brake > 100.0);
        }
    }
}
