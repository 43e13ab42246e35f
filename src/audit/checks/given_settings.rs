//! A setting that the user gives is a claim about the solver, which the fit may contradict.

use crate::audit::finding::{Finding, SolverFault};
use crate::audit::fit::{Estimate, SolverFit};
use crate::audit::path::TracePath;
use crate::track::{Overrides, VaryingCoefficient};

/// How far a fitted value may be from the truth, beyond its standard error, when the method is
/// unknown: a fraction of the value, and the smallest amount that matters to a ride.
const GRAVITY_TOLERANCE: [f64; 2] = [0.005, 0.0];
const FRICTION_TOLERANCE: [f64; 2] = [0.1, 0.002];
const DRAG_TOLERANCE: [f64; 2] = [0.15, 3e-5];

pub fn check_given_settings(
    path: &TracePath,
    fit: &SolverFit,
    given_settings: &Overrides,
) -> Vec<Finding> {
    let constant = |varying: &Option<VaryingCoefficient>| match varying {
        Some(VaryingCoefficient::Constant(value)) => Some(*value),
        _ => None,
    };
    let check = |name, given: Option<f64>, fitted: Estimate, [relative, absolute]: [f64; 2]| {
        let given =
            given.filter(|given| fitted.is_surely_beyond(*given, relative * given + absolute))?;
        Some(SolverFault::WrongSetting {
            name,
            given,
            fitted: fitted.value,
            dt: path.clock.mean_interval,
        })
    };
    let forces = &fit.forces;
    let has_friction = forces.friction.is_surely_beyond(0.0, FRICTION_TOLERANCE[1]);
    let is_other_model = given_settings
        .friction_model
        .is_some_and(|model| Some(model) != forces.law.to_friction_model());
    let faults = [
        check("gravity", given_settings.gravity, forces.gravity, GRAVITY_TOLERANCE),
        check("friction", constant(&given_settings.friction), forces.friction, FRICTION_TOLERANCE),
        check("drag", constant(&given_settings.drag), forces.drag, DRAG_TOLERANCE),
        (is_other_model && has_friction && fit.is_friction_law_known)
            .then_some(SolverFault::WrongFrictionModel(forces.law)),
    ];
    faults
        .into_iter()
        .flatten()
        .filter(|_| fit.has_reliable_forces())
        .map(Finding::for_whole_trace)
        .collect()
}
