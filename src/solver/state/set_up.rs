//! Setting a car up.

use std::sync::Arc;

use nalgebra::Vector3;

use super::{PhysicsStateV3, StepInfo, TickClock};
use crate::curve::{Curve, DistanceProfile, upright_normal};
use crate::solver::bank::{Bank, authored_pose};
use crate::solver::forces::{CarForces, PreviousSubStep};
use crate::solver::onset::ZoneForces;
use crate::solver::pose::{Pose, cast_curve_point};
use crate::solver::rotation::kinetic_energy_terms;
use crate::solver::zone_edge::sorted_zone_ends;
use crate::solver::{
    CarModel, CarState, Float, FrictionModel, Halt, Ledger, Method, Zone, ZoneKind,
};

/// A car whose centre of mass moves along its path at `speed`; negative is backward.
fn car_at_speed<T: Float>(model: &CarModel<T>, pose: &Pose<T>, speed: T) -> CarState<T> {
    let heading = if speed < T::zero() { -T::one() } else { T::one() };
    let pose = &pose.with_train_means(model, speed.abs());
    let energy_terms = kinetic_energy_terms(model, pose, T::zero());
    let mut motion = energy_terms.motion_from_energy(energy_terms.energy_at_speed(speed), heading);
    // Restore the exact speed, which the round trip through energy may have rounded.
    motion.speed = speed.abs();
    let previous =
        PreviousSubStep { roll_accel: T::zero(), zone_forces: ZoneForces::NONE, seconds: 0.0 };
    CarState::from_previous_step(model, pose, &energy_terms, motion, &previous)
}

impl<T: Float> PhysicsStateV3<T> {
    /// A car at rest at the start of `curve`.
    ///
    /// `offset` is metres from the heartline down to the centre of mass, and `friction` is the
    /// coefficient. The car uses [`Method::V3`], the curve's own bank if it has one and otherwise
    /// [`Bank::Auto`], and a moment of inertia of 0.1 m² times its mass.
    pub fn new(mass: T, gravity: Vector3<T>, curve: &Curve, offset: T, friction: T) -> Self {
        let model = CarModel {
            method: Method::default(),
            is_forced_first_order: false,
            mass,
            gravity,
            offset,
            inertia: mass * T::of(0.1),
            friction: DistanceProfile::constant(friction.into()),
            friction_model: FrictionModel::default(),
            drag: DistanceProfile::constant(0.0),
            track_zones: Vec::new(),
            zones: Vec::new(),
            zone_ends: Vec::new(),
            train: None,
            start: 0.0,
            laps: 1,
            lap_length: curve.is_closed().then(|| curve.length()),
            blend_weight: T::of(10.0),
        };
        let pose = authored_pose(curve, &cast_curve_point(&curve.point_at_s(0.0, 0)));
        let car = car_at_speed(&model, &pose, T::zero());
        let u = curve.u_at_location(&pose.point.location);
        let state = Self {
            model: Arc::new(model),
            bank: Bank::Authored,
            car,
            halt: None,
            tick: 0,
            clock: TickClock::default(),
            prev_u: u,
            u,
            travelled: 0.0,
            work: Ledger::default(),
            cost: 0.0,
            last: StepInfo::at_tick_start(&car),
            last_sphere: None,
            last_roll_error: T::zero(),
        };
        state.with_bank(if curve.has_roll() { Bank::Authored } else { Bank::Auto }, curve)
    }

    /// Sets the centre of mass's velocity. The track decides its direction from the next step on,
    /// so what counts is its length, and whether it points forward or back.
    #[doc(alias = "set_v")]
    pub fn set_velocity(&mut self, velocity: Vector3<T>) {
        let is_backward = velocity.dot(&self.car.pose.point.tangent) < T::zero();
        self.set_speed(if is_backward { -velocity.norm() } else { velocity.norm() });
        self.car.direction = velocity;
    }

    /// Sets the centre of mass's speed along its path, m/s; negative is backward.
    ///
    /// The ledger starts again from the new energy, and a car that had halted can move again.
    pub fn set_speed(&mut self, speed: T) {
        self.car =
            CarState { time: self.car.time, ..car_at_speed(&self.model, &self.car.pose, speed) };
        self.halt = self.car.pose.is_tube_folded(self.model.offset).then_some(Halt::TooTight);
        let CarForces { g_vert, g_lat, g_long, .. } = self.car.forces;
        self.last = StepInfo { g_vert, g_lat, g_long, ..self.last };
        self.work = Ledger { initial: self.ledger().total_energy(), ..Ledger::default() };
    }

    pub(super) fn with_model_change(mut self, change: impl FnOnce(&mut CarModel<T>)) -> Self {
        let model = Arc::make_mut(&mut self.model);
        change(model);
        let effective_zones = |zone: &Zone| match &model.train {
            Some(train) => train.effective_zones(zone, &model.track_zones),
            None => vec![*zone],
        };
        model.zones = model.track_zones.iter().flat_map(effective_zones).collect();
        model.zone_ends = sorted_zone_ends(&model.zones, model.lap_length);

        self.set_speed(self.car.motion.speed * self.car.motion.heading);
        self
    }

    /// Chooses the solver.
    pub fn with_method(self, method: Method) -> Self {
        self.with_model_change(|model| model.method = method)
    }

    /// Chooses how the car banks. The car starts with the curve's own bank whatever the choice.
    pub fn with_bank(mut self, bank: Bank, curve: &Curve) -> Self {
        let pose = Pose::new(&self.car.pose.point, self.car.pose.up);
        let twisted = if bank == Bank::Authored { authored_pose(curve, &pose.point) } else { pose };
        self.car.pose = Pose { twist: twisted.twist, twist_rate: twisted.twist_rate, ..pose };
        self.bank = bank;
        self.with_model_change(|_| {})
    }

    /// Sets the weight that [`Bank::Blend`] gives to the present normal, where the ideal one has 1.
    /// The default is 10. The bank lags by about one step more than the weight.
    pub fn with_blend(self, weight: T) -> Self {
        self.with_model_change(|model| model.blend_weight = weight)
    }

    /// Sets the moment of inertia, kg·m², which is the same about every axis.
    pub fn with_inertia(self, inertia: T) -> Self {
        self.with_model_change(|model| model.inertia = inertia)
    }

    /// Chooses what the friction coefficient multiplies.
    pub fn with_friction_model(self, friction_model: FrictionModel) -> Self {
        self.with_model_change(|model| model.friction_model = friction_model)
    }

    /// Sets air drag, 1/m: the car slows by `drag·v²`.
    pub fn with_drag(self, drag: T) -> Self {
        self.with_model_change(|model| model.drag = DistanceProfile::constant(drag.into()))
    }

    /// Sets the lifts, launches and brakes.
    pub fn with_zones(self, zones: &[Zone]) -> Self {
        // Where zones overlap, a brake must be able to stop a launch, and a lift overrides both.
        let mut zones = zones.to_vec();
        zones.sort_by_key(|zone| match zone.kind {
            ZoneKind::Launch => 0,
            ZoneKind::Brake => 1,
            ZoneKind::Lift => 2,
        });
        self.with_model_change(|model| model.track_zones = zones)
    }

    /// Sets how many times the car goes round a closed curve.
    pub fn with_laps(self, laps: u32) -> Self {
        self.with_model_change(|model| model.laps = laps)
    }

    /// Moves a new car, whose bank has been chosen, on to `start` metres along the curve.
    pub(crate) fn starting_at(mut self, start: f64, curve: &Curve) -> Self {
        if start == 0.0 {
            return self;
        }
        let point = curve.point_at_s(start, 0);
        // The twist-free frame may lean any way by here, so a car that banks itself starts upright.
        self.car.pose = if self.bank == Bank::Authored {
            authored_pose(curve, &cast_curve_point(&point))
        } else if curve.has_roll() {
            Pose::new(&cast_curve_point(&point), curve.authored_up(&point).map(T::of))
        } else {
            Pose::new(
                &cast_curve_point(&point),
                upright_normal(&point.tangent, &point.curvature).map(T::of),
            )
        };
        self.u = curve.u_at_location(&point.location);
        self.prev_u = self.u;
        self.with_model_change(|model| model.start = start)
    }

    pub(crate) fn with_resistance(self, friction: DistanceProfile, drag: DistanceProfile) -> Self {
        self.with_model_change(|model| {
            model.friction = friction;
            model.drag = drag;
        })
    }
}
