//! The car's state, and setting one up.

use std::sync::Arc;

use nalgebra::Vector3;

use super::aim::Aim;
use super::float::Float;
use super::forces::Forces;
use super::gait::{Gait, Motion};
use super::model::Model;
use super::pose::Pose;
use super::sphere::Sphere;
use super::steering::Steering;
use super::step::Clock;
use super::zone::Zoning;
use super::{Bank, FrictionModel, Halt, Ledger, Method, Zone, ZoneCache, ZoneKind};
use crate::curve::{Cursor, Curve, Place, Plain, Profile};

/// A car on a track, advanced one [`step`](Self::step) at a time. Units are SI.
///
/// A clone continues bit for bit like the original. The `with_` methods and
/// [`set_velocity`](Self::set_velocity) start the ledger afresh.
#[derive(Clone, Debug)]
pub struct PhysicsStateV3<T> {
    pub(super) model: Arc<Model<T>>,
    pub(super) tick: u64,
    pub(super) clock: Clock,
    pub(super) prev_u: f64,
    pub(super) u: f64,
    pub(super) travelled: f64,
    pub(super) pose: Pose<T>,
    pub(super) position: Vector3<T>,
    /// The way that the velocity points, at any length.
    pub(super) course: Vector3<T>,
    /// 1 going forward, −1 rolling back.
    pub(super) heading: T,
    pub(super) motion: Motion<T>,
    /// Roll, pitch and yaw, rad/s.
    pub(super) turn_rates: [T; 3],
    /// The sum of their squares.
    pub(super) spin: T,
    /// The coefficients of friction and drag where the car is.
    pub(super) resistance: [T; 2],
    pub(super) forces: Forces<T>,
    /// The running totals. Its energies are filled in when it is read.
    pub(super) work: Ledger,
    pub(super) cost: f64,
    pub(super) last: StepInfo<T>,
    /// Of the last sub-step.
    pub(super) sphere: Option<Sphere<T>>,
    /// The roll from the last sub-step's normal to its target, rad.
    pub(super) miss: T,
    /// Metres that it went to the rider's left of the candidates' middle.
    pub(super) sidestep: T,
    pub(super) steering: Steering<T>,
    pub(super) hints: Hints,
    pub(super) halt: Option<Halt>,
}

/// What the last step found. Before the first, the g-forces are those at the start.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct StepInfo<T> {
    /// Seconds taken: less than asked for if the ride ended within the step.
    pub dt: f64,
    /// How many parts the step was taken in.
    pub substeps: u32,
    /// Whether any part was too slow for the sphere to reach the tube.
    pub slow: bool,
    /// Radians between the normal taken and its target, in the worst part.
    pub normal_error: T,
    /// The seat's push at the heart along the rider's up, in g; 1 at rest on the level.
    pub g_vert: T,
    /// The same, toward the rider's left.
    pub g_lat: T,
    /// The same, forward.
    pub g_long: T,
}

/// Where the next step should start looking.
#[derive(Clone, Copy, Debug, Default)]
pub struct Hints {
    /// How much faster than its starting speed the last step went, over its `dt`, m/s².
    pub gain: f64,
    /// The stretch of the authored roll that the car is in.
    pub stretch: usize,
    pub zones: ZoneCache,
}

impl<T: Float> PhysicsStateV3<T> {
    /// A car at rest at the start of `curve`.
    ///
    /// `offset` is metres from the heartline down to the centre of mass, and `friction` is the
    /// coefficient. It uses [`Method::V3`], the curve's own bank if it has one and otherwise
    /// [`Bank::Auto`], and a moment of inertia of 0.1 m² times its mass.
    pub fn new(mass: T, gravity: Vector3<T>, curve: &Curve, offset: T, friction: T) -> Self {
        let model = Model {
            method: Method::default(),
            bank: if curve.has_roll() { Bank::Authored } else { Bank::Auto },
            mass,
            gravity,
            weight: gravity.norm(),
            offset,
            inertia: mass * T::of(0.1),
            gyration: T::of(0.1),
            friction: Profile::constant(friction.into()),
            friction_model: FrictionModel::default(),
            drag: Profile::constant(0.0),
            zones: Vec::new(),
            laps: 1,
        };
        let (mut cursor, zero) = (Cursor::new(curve, &Place::default(), 0), T::zero());
        cursor.go_to(Plain, 0.0, true);
        let up = cursor.point.carried(Plain, &cursor.frame);
        let pose = Pose::new(Plain, &cursor.point, &up, cursor.twist);
        let u = curve.u_of(&pose.place);
        let mut car = Self {
            model: Arc::new(model),
            tick: 0,
            clock: Clock::default(),
            prev_u: u,
            u,
            travelled: 0.0,
            pose,
            position: pose.centre_of_mass(offset),
            course: Vector3::zeros(),
            heading: T::one(),
            motion: Motion { heart_speed: zero, heart_squared: zero, roll_rate: zero, speed: zero },
            turn_rates: [zero; 3],
            spin: zero,
            resistance: [zero; 2],
            forces: Forces::none(),
            work: Ledger::default(),
            cost: 0.0,
            last: StepInfo {
                dt: 0.0,
                substeps: 0,
                slow: false,
                normal_error: zero,
                g_vert: zero,
                g_lat: zero,
                g_long: zero,
            },
            sphere: None,
            miss: zero,
            sidestep: zero,
            steering: Steering::idle(),
            hints: Hints::default(),
            halt: None,
        };
        car.set_speed(zero);
        car
    }

    /// Sets the centre of mass's velocity. The track decides its direction from the next step on,
    /// so what counts is its length, and whether it points forward or back.
    #[doc(alias = "set_v")]
    pub fn set_velocity(&mut self, velocity: Vector3<T>) {
        let backward = velocity.dot(&self.pose.at.tangent) < T::zero();
        self.set_speed(if backward { -velocity.norm() } else { velocity.norm() });
        self.course = velocity;
    }

    /// Sets the centre of mass's speed along its path, m/s; negative is backward.
    pub fn set_speed(&mut self, speed: T) {
        self.heading = if speed < T::zero() { -T::one() } else { T::one() };
        let gait = Gait::with_track(&self.model, &self.pose);
        self.motion = Motion {
            speed: speed.abs(),
            ..gait.motion(Plain, gait.energy_at(speed), self.heading)
        };
        self.point_course_along_track();
        self.steering = Steering::idle();
        self.halt = self.pose.is_folded(Plain, self.model.offset).then_some(Halt::TooTight);
        self.read_resistance();
        self.feel(Plain, Zoning::Any, &gait, T::zero());
        let now = self.ledger();
        self.work =
            Ledger { initial: now.kinetic + now.potential + now.rotational, ..Ledger::default() };
    }

    fn with(mut self, change: impl FnOnce(&mut Model<T>)) -> Self {
        change(Arc::make_mut(&mut self.model));
        self.hints = Hints::default();
        self.set_speed(self.motion.speed * self.heading);
        self
    }

    /// Chooses the solver.
    pub fn with_method(self, method: Method) -> Self {
        self.with(|model| model.method = method)
    }

    /// Chooses how the car banks. It starts with the curve's own bank whatever the choice.
    pub fn with_bank(mut self, bank: Bank, curve: &Curve) -> Self {
        let authored = self.pose_at(curve, &Aim::Authored, self.s());
        self.pose.twist = if bank == Bank::Authored { authored.twist } else { [T::zero(); 2] };
        self.with(|model| model.bank = bank)
    }

    /// Sets the moment of inertia, kg·m², which is the same about every axis.
    pub fn with_inertia(self, inertia: T) -> Self {
        self.with(|model| (model.inertia, model.gyration) = (inertia, inertia / model.mass))
    }

    /// Chooses what the friction coefficient multiplies.
    pub fn with_friction_model(self, friction_model: FrictionModel) -> Self {
        self.with(|model| model.friction_model = friction_model)
    }

    /// Sets air drag, 1/m: the car slows by `drag·v²`.
    pub fn with_drag(self, drag: T) -> Self {
        self.with(|model| model.drag = Profile::constant(drag.into()))
    }

    /// Sets the lifts, launches and brakes.
    pub fn with_zones(self, zones: &[Zone]) -> Self {
        // Where they overlap, a brake must be able to stop a launch, and a lift has the last word.
        let mut zones = zones.to_vec();
        zones.sort_by_key(|zone| match zone.kind {
            ZoneKind::Launch => 0,
            ZoneKind::Brake => 1,
            ZoneKind::Lift => 2,
        });
        self.with(|model| model.zones = zones)
    }

    /// Sets how many times the car goes round a closed curve.
    pub fn with_laps(self, laps: u32) -> Self {
        self.with(|model| model.laps = laps)
    }

    pub(crate) fn with_resistance(self, friction: Profile, drag: Profile) -> Self {
        self.with(|model| (model.friction, model.drag) = (friction, drag))
    }
}
