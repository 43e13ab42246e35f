//! One tick in `f64`, whatever number type the solver has.

use crate::curve::{CurveLocation, Vec3, roll_between, unit_perpendicular};
use crate::solver::{
    Float, Ledger, PhysicsStateV3, SeatState, intersect_sphere_and_circle, position_resolution,
    to_f64_vector,
};

/// How far the solver's search may leave the car from its target, m. Candidates that are no farther
/// than this from their midpoint cannot be told apart.
const SEARCH_TOLERANCE: f64 = 1e-6;

/// The values of the present tick that are cheap to read.
#[derive(Clone, Copy, Debug, Default)]
pub struct TickReadout {
    /// The position in the run, from 0. Equal to `tick`, unless a trace starts later or skips
    /// ticks.
    pub index: u64,
    pub tick: u64,
    pub t: f64,
    /// Seconds that this tick took.
    pub dt: f64,
    pub u: f64,
    pub location: CurveLocation,
    /// Metres of heartline covered, forward or back.
    pub travelled: f64,
    /// The position on the heartline, m.
    pub heart: Vec3,
    /// The position of the centre of mass, m.
    pub com: Vec3,
    pub up: Vec3,
    pub tangent: Vec3,
    pub curvature: Vec3,
    /// The direction of the velocity, not normalised.
    pub direction: Vec3,
    pub speed: f64,
    pub heart_speed: f64,
    /// The vertical, lateral and longitudinal forces, in g.
    pub g: [f64; 3],
    /// The rates of roll, pitch and yaw, rad/s.
    pub turn_rates: [f64; 3],
    pub ledger: Ledger,
    /// Radians between the normal taken and its target, in the worst sub-step.
    pub normal_error: f64,
    pub substeps: u32,
    /// How many sub-steps ended at a zone's edge.
    pub zone_edges: u32,
    /// Whether any sub-step was too slow for its sphere to reach the tube.
    pub slow: bool,
    /// The discomfort so far, from [`PhysicsStateV3::cost`].
    pub cost: f64,
    /// Metres that the centre of mass goes forward for each metre of heartline.
    pub stretch_factor: f64,
    /// Metres that the last sub-step went to the rider's left of the candidates' midpoint.
    pub lateral_step: f64,
    /// The radius of the last sub-step's sphere, m, or 0 if it had none.
    pub sphere_radius: f64,
    /// The machine epsilon of the solver's number type.
    pub epsilon: f64,
}

impl TickReadout {
    pub fn from_state<T: Float>(state: &PhysicsStateV3<T>) -> Self {
        let pose = &state.car.pose;
        let motion = &state.car.motion;
        let forces = &state.car.forces;
        let from_centre =
            state.last_sphere.map(|sphere| sphere.vector_from_centre(&state.car.position));
        Self {
            index: state.tick(),
            tick: state.tick(),
            t: state.time(),
            dt: state.last_step().dt,
            u: state.u(),
            location: pose.point.location,
            travelled: state.travelled,
            heart: to_f64_vector(&pose.point.position),
            com: to_f64_vector(&state.car.position),
            up: to_f64_vector(&pose.up),
            tangent: to_f64_vector(&pose.point.tangent),
            curvature: to_f64_vector(&pose.point.curvature),
            direction: to_f64_vector(&state.car.direction),
            speed: motion.speed.into(),
            heart_speed: motion.heart_speed.into(),
            g: [forces.g_vert, forces.g_lat, forces.g_long].map(Into::into),
            turn_rates: [motion.roll_rate, motion.pitch_rate, motion.yaw_rate].map(Into::into),
            ledger: state.ledger(),
            normal_error: state.last_step().normal_error.into(),
            substeps: state.last_step().substeps,
            zone_edges: state.last_step().zone_edges,
            slow: state.last_step().slow,
            cost: state.cost(),
            stretch_factor: pose.stretch_factor(state.offset()).into(),
            lateral_step: from_centre.map_or(0.0, |from_centre| from_centre.dot(&pose.left).into()),
            sphere_radius: state.last_sphere.map_or(0.0, |sphere| sphere.radius.into()),
            epsilon: T::EPSILON,
        }
    }

    pub fn velocity(&self) -> Vec3 {
        self.direction.try_normalize(0.0).unwrap_or_default() * self.speed
    }

    /// The angular velocity in world axes.
    pub fn angular_velocity(&self) -> Vec3 {
        self.tangent * self.turn_rates[0] - self.up.cross(&self.tangent) * self.turn_rates[1]
            + self.up * self.turn_rates[2]
    }

    /// Radians from level, right side down, or `None` on vertical track.
    pub fn bank_angle(&self) -> Option<f64> {
        Some(roll_between(
            &unit_perpendicular(&Vec3::y(), &self.tangent, 1e-9)?,
            &self.up,
            &self.tangent,
        ))
    }

    /// About the smallest move that the centre of mass can register, m.
    pub fn position_resolution(&self) -> f64 {
        position_resolution(&self.com) * (self.epsilon / f64::EPSILON)
    }

    /// The index of the candidate that the last sub-step took, if the two can be distinguished.
    pub fn chosen_candidate(&self, offset: f64) -> Option<usize> {
        let gap = gap_from_sidestep(self.lateral_step, offset);
        are_candidates_distinct(gap, self.sphere_radius, self.position_resolution())
            .then_some(usize::from(self.lateral_step < 0.0))
    }
}

/// Metres between the candidates, which mirror each other and are both on the tube. Unlike the
/// distance between the computed intersections, this needs no square root, which would magnify
/// round-off.
fn gap_from_sidestep(sidestep: f64, offset: f64) -> f64 {
    2.0 * sidestep.abs().min(offset)
}

/// Whether candidates `gap` metres apart, on a sphere of this `radius`, differ by more than error.
fn are_candidates_distinct(gap: f64, radius: f64, resolution: f64) -> bool {
    // Where the two nearly coincide, an error e in the sphere's radius r separates them by
    // √(8·r·e).
    gap > 2.0 * SEARCH_TOLERANCE && gap * gap > 32.0 * radius * resolution
}

/// One car of the train.
#[derive(Clone, Copy, Debug)]
#[cfg_attr(not(feature = "cli"), expect(dead_code))]
pub struct SeatReadout {
    pub s: f64,
    pub heart: Vec3,
    pub g: [f64; 3],
}

impl<T: Float> From<SeatState<T>> for SeatReadout {
    fn from(seat: SeatState<T>) -> Self {
        Self {
            s: seat.s,
            heart: to_f64_vector(&seat.heart.0),
            g: [seat.g_vert, seat.g_lat, seat.g_long].map(Into::into),
        }
    }
}

/// The candidates of the last sub-step.
#[derive(Clone, Copy, Debug)]
#[cfg_attr(not(feature = "cli"), expect(dead_code))]
pub struct CandidatePair {
    pub positions: [Vec3; 2],
    /// The index of the candidate that was taken, 0 or 1.
    pub chosen: usize,
    /// Metres to the rider's left of the candidates' midpoint at which the target normal would put
    /// the car.
    pub target_lateral_offset: f64,
    /// Whether the candidates are too close to distinguish, so that `chosen` means nothing.
    pub are_indistinguishable: bool,
}

impl CandidatePair {
    /// What `possible_positions` gave at this tick's `u`. Returns `None` if the car was too slow to
    /// have candidates.
    pub fn from_state<T: Float>(state: &PhysicsStateV3<T>) -> Option<Self> {
        let sphere = state.last_sphere?;
        let positions =
            intersect_sphere_and_circle(&sphere, &state.car.pose.point, state.offset())?
                .map(|intersection| to_f64_vector(&intersection));
        Some(Self::from_positions(positions, state, sphere.radius.into()))
    }

    /// The candidates of a car that has gone to one of two `positions`, on a sphere of this
    /// `radius`.
    pub fn from_positions<T: Float>(
        positions: [Vec3; 2],
        state: &PhysicsStateV3<T>,
        radius: f64,
    ) -> Self {
        let squared_distances = positions
            .map(|candidate| (candidate - to_f64_vector(&state.car.position)).norm_squared());
        let chosen = usize::from(squared_distances[1] < squared_distances[0]);
        let car = &state.car;
        let gap = state.last_sphere.map_or((positions[0] - positions[1]).norm(), |sphere| {
            let sidestep = sphere.vector_from_centre(&car.position).dot(&car.pose.left);
            gap_from_sidestep(sidestep.into(), state.offset().into())
        });
        let are_indistinguishable =
            !are_candidates_distinct(gap, radius, position_resolution(&car.position));
        let mut pair =
            Self { positions, chosen, target_lateral_offset: 0.0, are_indistinguishable };
        pair.target_lateral_offset =
            pair.chosen_lateral_offset() + (state.offset() * state.last_roll_error).into();
        pair
    }

    /// The candidates that a trace prints, for a car that is now at `com`. A trace gives no target.
    pub fn from_trace_row(positions: [Vec3; 2], com: &Vec3) -> Option<Self> {
        let [first, second] = positions.map(|candidate| (candidate - com).norm());
        let are_indistinguishable = positions[0] == positions[1];
        let pair = Self {
            positions,
            chosen: usize::from(second < first),
            target_lateral_offset: f64::NAN,
            are_indistinguishable,
        };
        (first + second).is_finite().then_some(pair)
    }

    /// Metres between the two candidates.
    pub fn separation(&self) -> f64 {
        (self.positions[0] - self.positions[1]).norm()
    }

    /// Metres to the rider's left of the candidates' midpoint at which the chosen one lies.
    pub fn chosen_lateral_offset(&self) -> f64 {
        self.separation() * (0.5 - self.chosen as f64) + 0.0
    }
}
