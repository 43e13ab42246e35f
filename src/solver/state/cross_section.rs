//! What a step can choose from at one place ahead of the car, for the inspector to draw.

use nalgebra::Vector3;

use super::PhysicsStateV3;
use crate::curve::{Curve, Vec3};
use crate::solver::candidates::candidate_ring;
use crate::solver::{Float, to_f64_vector};

/// The tube's circle at one `u`. Angles are rolls from the present normal, right side down, rad.
#[derive(Clone, Copy, Debug)]
pub struct TubeCrossSection {
    /// Metres along the heartline from the car, in its direction of travel.
    pub metres_ahead: f64,
    pub u: f64,
    /// What `possible_positions` gives here, with the roll of each.
    pub candidates: Option<[(Vec3, f64); 2]>,
    /// The ideal normal that the bank works from. For `auto` it is that of a moment ahead.
    pub ideal_roll: f64,
    pub target_roll: f64,
}

impl<T: Float> PhysicsStateV3<T> {
    /// What a sub-step of `dt` has to choose from, `metres_ahead` metres from the car.
    pub(crate) fn cross_section_ahead(
        &self,
        curve: &Curve,
        dt: f64,
        metres_ahead: f64,
    ) -> TubeCrossSection {
        let start = self.sub_step_start(curve, dt);
        let pose = &self.car.pose;
        let point = start.curve_point_at(start.s_ahead_by(metres_ahead));
        let roll_to = |up: Vector3<T>| pose.roll_angle_to(&point.tangent, &up).into();
        let pair = candidate_ring(&start, self.reachable_sphere(start.dt())).candidates_at(&point);
        let target = self.bank.target_for_step(&start);
        TubeCrossSection {
            metres_ahead,
            u: curve.u_at_location(&point.location),
            candidates: pair
                .map(|pair| pair.map(|x| (to_f64_vector(&x), roll_to(point.position - x)))),
            ideal_roll: roll_to(target.rule.ideal_normal_at(&start, &point)),
            target_roll: roll_to(target.pose_at(&start, &point).up),
        }
    }
}
