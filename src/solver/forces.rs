//! The forces on the car in one pose and motion, and what the rider feels. All are per kilogram.
//!
//! The forces come from the curve's derivatives, so a jump in curvature makes a step in them and no
//! spike. The symbols are defined in `rotation.rs`.

use nalgebra::Vector3;

use super::onset::{CarInZone, ZoneForces};
use super::pose::Resistance;
use super::rotation::{CarMotion, KineticEnergyTerms};
use super::zone::{ZoneEffect, ZoneKind};
use super::{CarModel, Float, FrictionModel, ONE_G, Pose};
use crate::curve::DistanceProfile;

#[derive(Clone, Copy, Debug)]
pub struct CarForces<T> {
    /// The seat's push at the heart, along the rider's up, left and forward, in g.
    pub g_vert: T,
    pub g_lat: T,
    pub g_long: T,
    /// Friction and drag act against the motion, m/s².
    pub friction: T,
    pub drag: T,
    /// Friction, drag, zones and couplings together, in the direction of travel, m/s².
    pub push: T,
    /// How fast the centre of mass gains speed, and gravity's part of that, m/s².
    pub accel: T,
    pub gravity_accel: T,
    /// How fast the centre of mass would gain speed without zones, m/s².
    pub accel_without_zones: T,
    pub zone_forces: ZoneForces,
    /// The part of the resistance that grows with speed, divided by the speed, 1/s.
    pub damping: T,
    /// `s̈`: the heart's acceleration along the tangent, m/s².
    pub heart_accel: T,
    /// The speed of a lift that is about to catch the car.
    pub lift_catch_speed: Option<T>,
}

/// The force felt across the track by a heart with this squared speed: `κ·ṡ² − g`, less the part
/// along the tangent.
pub fn felt_normal_force<T: Float>(
    tangent: &Vector3<T>,
    curvature: &Vector3<T>,
    speed_squared: T,
    gravity: &Vector3<T>,
) -> Vector3<T> {
    curvature * speed_squared - (gravity - tangent * gravity.dot(tangent))
}

/// The values from the previous sub-step that the forces depend on.
pub struct PreviousSubStep<T> {
    /// The rate of change of the free roll rate, rad/s².
    pub roll_accel: T,
    /// The zones' forces at the start of that sub-step, and the seconds since.
    pub zone_forces: ZoneForces,
    pub seconds: f64,
}

pub fn compute_forces<T: Float>(
    model: &CarModel<T>,
    pose: &Pose<T>,
    energy_terms: &KineticEnergyTerms<T>,
    motion: &CarMotion<T>,
    previous: &PreviousSubStep<T>,
) -> CarForces<T> {
    let balance = energy_balance_terms(model, pose, energy_terms, motion, previous.roll_accel);
    let gravity_accel = balance.gravity / balance.path_ratio;
    let train = &pose.train;
    let heading = motion.heading;
    let Resistance { friction, drag, damping } =
        train.map_or_else(|| friction_and_drag(model, pose, motion), |train| train.resistance);
    let coupling = train.map_or(T::zero(), |train| train.gravity_accel * heading - gravity_accel);

    let accel_without_zones = gravity_accel + coupling - friction - drag;
    let car_in_zone = CarInZone {
        s_on_lap: pose.point.location.s_on_lap,
        speed: motion.speed.into(),
        heading: heading.into(),
        accel_without_zones: accel_without_zones.into(),
        last_forces: previous.zone_forces,
        since_last_forces: previous.seconds,
        step_seconds: 0.0,
    };
    let mut total_effect = ZoneEffect::none();
    let mut zone_forces = ZoneForces::NONE;
    for zone in model.zones.iter().filter(|zone| zone.contains(pose.point.location.s_on_lap)) {
        let effect: ZoneEffect<T> =
            zone.effect_on_car(&car_in_zone, zone.available_accel(model, &car_in_zone));
        zone_forces = zone_forces.plus_zone(zone.kind, effect.push.abs().into());
        total_effect = total_effect.combine(effect);
    }
    let push = total_effect.push - friction - drag;
    let heart_accel = if total_effect.holds_speed {
        -balance.translational / energy_terms.path_ratio_squared
    } else if let Some(train) = train {
        let force = (train.gravity_accel + train.speed_squared_coefficient * motion.speed.powi(2))
            * heading;
        ((force + push) / train.mass_ratio * balance.path_ratio - balance.translational)
            / energy_terms.path_ratio_squared
    } else {
        (balance.gravity + push * balance.path_ratio - balance.translational - balance.rotational)
            / energy_terms.effective_mass
    };

    let accel = (energy_terms.path_ratio_squared * heart_accel + balance.translational)
        / balance.path_ratio;

    let [g_vert, g_lat, g_long] = felt_g_forces(model, pose, motion.heart_speed, heart_accel);
    CarForces {
        g_vert,
        g_lat,
        g_long,
        friction,
        drag,
        push: push + coupling,
        accel,
        gravity_accel,
        accel_without_zones,
        zone_forces,
        damping,
        heart_accel,
        lift_catch_speed: total_effect.lift_catch_speed,
    }
}

/// The seat's push on a heart with this speed and acceleration: up, left and forward, in g.
pub fn felt_g_forces<T: Float>(model: &CarModel<T>, pose: &Pose<T>, speed: T, accel: T) -> [T; 3] {
    let point = &pose.point;
    let felt =
        (point.curvature * speed.powi(2) + point.tangent * accel - model.gravity) / T::of(ONE_G);
    [felt.dot(&pose.up), felt.dot(&pose.left), felt.dot(&point.tangent)]
}

impl<T: Float> CarForces<T> {
    /// A copy with `heart_accel` and `g_long` set from a known acceleration of the heart.
    pub fn with_heart_accel(self, model: &CarModel<T>, pose: &Pose<T>, heart_accel: T) -> Self {
        let g_long = (heart_accel - model.gravity.dot(&pose.point.tangent)) / T::of(ONE_G);
        Self { heart_accel, g_long, ..self }
    }
}

pub fn friction_and_drag<T: Float>(
    model: &CarModel<T>,
    pose: &Pose<T>,
    motion: &CarMotion<T>,
) -> Resistance<T> {
    let coefficient =
        |profile: &DistanceProfile| T::of(profile.value(pose.point.location.s_on_lap).max(0.0));
    let mu = coefficient(&model.friction);
    let drag_coefficient = coefficient(&model.drag);
    let (load, cornering_curvature) = match model.friction_model {
        FrictionModel::Weight => (model.gravity.norm(), T::zero()),
        // The track bends the centre of mass's path, and swings it round the heartline.
        FrictionModel::Load => {
            let point = &pose.point;
            let [curvature_up, curvature_left] = pose.curvature_up_and_left();
            let effective_speed_squared =
                pose.stretch_factor(model.offset) * motion.heart_speed.powi(2);
            let roll_centripetal = pose.up * (model.offset * motion.roll_rate.powi(2));
            let load = felt_normal_force(
                &point.tangent,
                &point.curvature,
                effective_speed_squared,
                &model.gravity,
            ) + roll_centripetal;
            (load.norm(), curvature_up.abs() + curvature_left.abs())
        }
    };
    let speed = motion.speed;
    Resistance {
        friction: mu * load,
        drag: drag_coefficient * speed * speed,
        damping: (mu * cornering_curvature + drag_coefficient) * speed,
    }
}

/// The terms of the energy balance for each metre of heartline, from which `g_long` comes.
///
/// The energy of motion is `K = ½·(σ² + J·κ²)·ṡ² + ½·(o² + J)·ω²`, where `ω = τ·ṡ + ρ` is the whole
/// roll rate. It changes by the work of gravity and of the push. For each metre of heartline the
/// car rolls `w = ω/ṡ` and its centre of mass goes `|v|/ṡ`. With `α = τ'·ṡ² + dρ/dt`,
/// differentiating by `s` gives
///
/// ```text
/// M·s̈ + (σ·σ'·ṡ² + o²·w·α) + J·(κ·κ'·ṡ² + w·α) = g·dx/ds + push·|v|/ṡ
///        ╰─ translational ╯   ╰── rotational ─╯   gravity     path_ratio
/// ```
///
/// From `σ = 1 + o·κ·n`, and as rolling turns `n` away from the left, `σ' = o·(κ'·n − w·κ·left)`.
/// The centre of mass gains speed at `(P²·s̈ + translational)/path_ratio`. A zone that holds the
/// speed steady makes this 0, and that condition then gives `s̈`.
pub struct EnergyBalanceTerms<T> {
    /// `|v|/ṡ`, which is negative when rolling back.
    pub path_ratio: T,
    pub gravity: T,
    pub translational: T,
    pub rotational: T,
}

pub fn energy_balance_terms<T: Float>(
    model: &CarModel<T>,
    pose: &Pose<T>,
    energy_terms: &KineticEnergyTerms<T>,
    motion: &CarMotion<T>,
    roll_accel: T,
) -> EnergyBalanceTerms<T> {
    let point = &pose.point;
    let offset = model.offset;
    let heart_speed_squared = motion.heart_speed.powi(2);
    let (w, path_ratio) = if energy_terms.free_roll == T::zero() {
        (pose.twist, energy_terms.path_ratio_squared.sqrt() * motion.heading)
    } else {
        // A free roll can take all of the energy, and leave the heart at rest.
        let min_heart_speed = motion.speed * T::of(1e-3) + T::of(1e-12);
        let seconds_per_metre = motion.heading / motion.heart_speed.abs().max(min_heart_speed);
        (motion.roll_rate * seconds_per_metre, motion.speed * seconds_per_metre)
    };
    let alpha = pose.twist_rate * heart_speed_squared + roll_accel;
    let stretch_rate =
        offset * (point.curvature_rate.dot(&pose.up) - w * pose.curvature_up_and_left()[1]);
    let curvature_growth = point.curvature.dot(&point.curvature_rate);
    EnergyBalanceTerms {
        path_ratio,
        gravity: model.gravity.dot(&pose.com_velocity(offset, T::one(), w)),
        translational: pose.stretch_factor(offset) * stretch_rate * heart_speed_squared
            + offset * offset * w * alpha,
        rotational: model.inertia_per_kg() * (curvature_growth * heart_speed_squared + w * alpha),
    }
}

/// The direction (±1) in which a car at rest sets off, or `None` if friction and brakes hold it.
pub fn heading_from_rest<T: Float>(
    model: &CarModel<T>,
    pose: &Pose<T>,
    at_rest: &CarMotion<T>,
) -> Option<T> {
    let gravity_accel = model.gravity.dot(&pose.com_path_derivative(model.offset).normalize());
    let mut driving_accel = pose.train.map_or(gravity_accel, |train| train.gravity_accel).into();
    let resistance =
        pose.train.map_or(friction_and_drag(model, pose, at_rest), |train| train.resistance);
    let mut holding_accel = resistance.friction.into();
    for zone in model.zones.iter().filter(|zone| zone.contains(pose.point.location.s_on_lap)) {
        match zone.kind {
            ZoneKind::Brake if zone.speed == 0.0 => holding_accel += zone.accel,
            ZoneKind::Lift | ZoneKind::Launch if zone.speed > 0.0 => driving_accel += zone.accel,
            _ => {}
        }
    }
    // A level track is level only to round-off.
    let round_off = libm::pow(T::EPSILON, 0.75) * model.gravity.norm().into();
    (driving_accel.abs() > holding_accel + round_off).then(|| T::of(driving_accel.signum()))
}
