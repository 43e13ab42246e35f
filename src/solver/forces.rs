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
    /// How fast the centre of mass gains speed, and gravity's own part of that, m/s².
    pub accel: T,
    pub slope: T,
    /// How fast the centre of mass would gain speed without zones, m/s².
    pub accel_without_zones: T,
    pub zone_forces: ZoneForces,
    /// The part of the resistance that grows with speed, over the speed, 1/s.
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
    /// The change of a free roll rate, rad/s².
    pub roll_accel: T,
    /// The zones' forces at the start of that sub-step, and the seconds since.
    pub zone_forces: ZoneForces,
    pub seconds: f64,
}

pub fn compute_forces<T: Float>(
    model: &CarModel<T>,
    pose: &Pose<T>,
    rotation: &KineticEnergyTerms<T>,
    motion: &CarMotion<T>,
    previous: &PreviousSubStep<T>,
) -> CarForces<T> {
    let balance = energy_balance_terms(model, pose, rotation, motion, previous.roll_accel);
    let slope = balance.gravity / balance.path;
    let train = &pose.train;
    let heading = motion.heading;
    let Resistance { friction, drag, damping } =
        train.map_or_else(|| friction_and_drag(model, pose, motion), |train| train.resistance);
    let coupling = train.map_or(T::zero(), |train| train.slope * heading - slope);

    let unaided = slope + coupling - friction - drag;
    let car_in_zone = CarInZone {
        on_lap: pose.at.place.on_lap,
        speed: motion.speed.into(),
        heading: heading.into(),
        accel_without_zones: unaided.into(),
        last_forces: previous.zone_forces,
        since_last_forces: previous.seconds,
        span: 0.0,
    };
    let mut action = ZoneEffect::none();
    let mut grip = ZoneForces::NONE;
    for zone in model.zones.iter().filter(|zone| zone.contains(pose.at.place.on_lap)) {
        let own: ZoneEffect<T> =
            zone.effect_on_car(&car_in_zone, zone.available_accel(model, &car_in_zone));
        grip = grip.plus_zone(zone.kind, own.push.abs().into());
        action = action.combine(own);
    }
    let push = action.push - friction - drag;
    let heart_accel = if action.holds_speed {
        -balance.swinging / rotation.path_squared
    } else if let Some(train) = train {
        let force = (train.slope + train.bending * motion.speed.powi(2)) * heading;
        ((force + push) / train.mass * balance.path - balance.swinging) / rotation.path_squared
    } else {
        (balance.gravity + push * balance.path - balance.swinging - balance.spinning)
            / rotation.effective_mass
    };

    let accel = (rotation.path_squared * heart_accel + balance.swinging) / balance.path;

    let [g_vert, g_lat, g_long] = felt_g_forces(model, pose, motion.heart_speed, heart_accel);
    CarForces {
        g_vert,
        g_lat,
        g_long,
        friction,
        drag,
        push: push + coupling,
        accel,
        slope,
        accel_without_zones: unaided,
        zone_forces: grip,
        damping,
        heart_accel,
        lift_catch_speed: action.lift_catch_speed,
    }
}

/// The seat's push on a heart with this speed and acceleration: up, left and forward, in g.
pub fn felt_g_forces<T: Float>(model: &CarModel<T>, pose: &Pose<T>, speed: T, accel: T) -> [T; 3] {
    let at = &pose.at;
    let felt = (at.curvature * speed.powi(2) + at.tangent * accel - model.gravity) / T::of(ONE_G);
    [felt.dot(&pose.up), felt.dot(&pose.left), felt.dot(&at.tangent)]
}

impl<T: Float> CarForces<T> {
    /// A copy with `heart_accel` and `g_long` set from a known acceleration of the heart.
    pub fn with_heart_accel(self, model: &CarModel<T>, pose: &Pose<T>, heart_accel: T) -> Self {
        let g_long = (heart_accel - model.gravity.dot(&pose.at.tangent)) / T::of(ONE_G);
        Self { heart_accel, g_long, ..self }
    }
}

pub fn friction_and_drag<T: Float>(
    model: &CarModel<T>,
    pose: &Pose<T>,
    motion: &CarMotion<T>,
) -> Resistance<T> {
    let coefficient =
        |profile: &DistanceProfile| T::of(profile.value(pose.at.place.on_lap).max(0.0));
    let mu = coefficient(&model.friction);
    let air = coefficient(&model.drag);
    let (load, cornering) = match model.friction_model {
        FrictionModel::Weight => (model.gravity.norm(), T::zero()),
        // The track bends the centre of mass's path, and swings it round the heartline.
        FrictionModel::Load => {
            let at = &pose.at;
            let [bend_up, bend_left] = pose.curvature_up_and_left();
            let squared = pose.stretch_factor(model.offset) * motion.heart_speed.powi(2);
            let swing = pose.up * (model.offset * motion.roll_rate.powi(2));
            let load =
                felt_normal_force(&at.tangent, &at.curvature, squared, &model.gravity) + swing;
            (load.norm(), bend_up.abs() + bend_left.abs())
        }
    };
    let speed = motion.speed;
    Resistance {
        friction: mu * load,
        drag: air * speed * speed,
        damping: (mu * cornering + air) * speed,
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
///        ╰─── swinging ───╯   ╰─── spinning ──╯   gravity        path
/// ```
///
/// From `σ = 1 + o·κ·n`, and as rolling turns `n` away from the left, `σ' = o·(κ'·n − w·κ·left)`.
/// The centre of mass gains speed at `(P²·s̈ + swinging)/path`, and a zone that holds its speed
/// steady asks instead that this is 0.
pub struct EnergyBalanceTerms<T> {
    /// `|v|/ṡ`, which is negative when rolling back.
    pub path: T,
    pub gravity: T,
    pub swinging: T,
    pub spinning: T,
}

pub fn energy_balance_terms<T: Float>(
    model: &CarModel<T>,
    pose: &Pose<T>,
    rotation: &KineticEnergyTerms<T>,
    motion: &CarMotion<T>,
    roll_accel: T,
) -> EnergyBalanceTerms<T> {
    let at = &pose.at;
    let offset = model.offset;
    let heart_squared = motion.heart_speed.powi(2);
    let (w, path) = if rotation.free_roll == T::zero() {
        (pose.twist, rotation.path_squared.sqrt() * motion.heading)
    } else {
        // A free roll can take all of the energy, and leave the heart at rest.
        let least = motion.speed * T::of(1e-3) + T::of(1e-12);
        let seconds_per_metre = motion.heading / motion.heart_speed.abs().max(least);
        (motion.roll_rate * seconds_per_metre, motion.speed * seconds_per_metre)
    };
    let alpha = pose.twist_rate * heart_squared + roll_accel;
    let stretch_rate =
        offset * (at.curvature_rate.dot(&pose.up) - w * pose.curvature_up_and_left()[1]);
    let tightening = at.curvature.dot(&at.curvature_rate);
    EnergyBalanceTerms {
        path,
        gravity: model.gravity.dot(&pose.com_velocity(offset, T::one(), w)),
        swinging: pose.stretch_factor(offset) * stretch_rate * heart_squared
            + offset * offset * w * alpha,
        spinning: model.inertia_per_kg() * (tightening * heart_squared + w * alpha),
    }
}

/// The direction (±1) in which a car at rest sets off, or `None` if friction and brakes hold it.
pub fn heading_from_rest<T: Float>(
    model: &CarModel<T>,
    pose: &Pose<T>,
    rest: &CarMotion<T>,
) -> Option<T> {
    let slope = model.gravity.dot(&pose.com_path_derivative(model.offset).normalize());
    let mut drive = pose.train.map_or(slope, |train| train.slope).into();
    let mut hold = pose
        .train
        .map_or(friction_and_drag(model, pose, rest), |train| train.resistance)
        .friction
        .into();
    for zone in model.zones.iter().filter(|zone| zone.contains(pose.at.place.on_lap)) {
        match zone.kind {
            ZoneKind::Brake if zone.speed == 0.0 => hold += zone.accel,
            ZoneKind::Lift | ZoneKind::Launch if zone.speed > 0.0 => drive += zone.accel,
            _ => {}
        }
    }
    // A level track is level only to round-off.
    let noise = libm::pow(T::EPSILON, 0.75) * model.gravity.norm().into();
    (drive.abs() > hold + noise).then(|| T::of(drive.signum()))
}
