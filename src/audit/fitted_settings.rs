//! The settings that a trace's solver really applies, as far as the fit determines them.

use super::axes::TraceAxes;
use super::fit::{Estimate, FrictionLaw, MIN_FRICTION, SolverFit};
use super::path::TracePath;
use super::rules::Integrator;
use crate::track::{Overrides, VaryingCoefficient};

/// A weight that acts nearer than this to the printed position (m) is taken to act at it.
const MIN_OFFSET: f64 = 0.02;

/// The settings that a solver really applies. Each is `None` if the rows do not determine it.
#[derive(Clone, Copy, Debug)]
#[cfg_attr(not(feature = "cli"), expect(dead_code))]
pub struct FittedSettings {
    /// The acceleration of gravity, m/s².
    pub gravity: Option<f64>,
    /// The uncertainty of `gravity`, if that is more than a thousandth of it.
    pub gravity_uncertainty: Option<f64>,
    pub friction: Option<f64>,
    pub friction_law: Option<FrictionLaw>,
    /// The fraction of its speed that the car loses each second, if its friction has that form.
    pub damping: Option<f64>,
    /// The drag coefficient, 1/m.
    pub drag: Option<f64>,
    /// The metres from the printed position down to where the weight acts, if that is elsewhere.
    pub offset: Option<f64>,
    pub axes: TraceAxes,
}

impl FittedSettings {
    pub(in crate::audit) fn from_fit(path: &TracePath, fit: &SolverFit) -> Self {
        let forces = &fit.forces;
        // A value is given if it is known to within 10%, or is known to be negligible.
        let if_known = |estimate: Estimate, negligible: f64| match estimate {
            _ if !fit.has_reliable_forces() => None,
            _ if estimate.is_surely_beyond(0.0, negligible)
                && estimate.error < 0.1 * estimate.value.abs() =>
            {
                Some(estimate.value)
            }
            _ => (estimate.value.abs() + 2.0 * estimate.error < 4.0 * negligible).then_some(0.0),
        };
        let gravity_from_sphere = fit.sphere.map(|sphere| match fit.integrator {
            Some(Integrator::Verlet) => 2.0 * sphere.fall_acceleration,
            _ => sphere.fall_acceleration,
        });
        let gravity_from_speeds = Some(forces.gravity).filter(|_| fit.separates_forces());
        let uncertainty = gravity_from_speeds.map(|gravity| 2.0 * gravity.error);
        let friction = if_known(forces.friction, MIN_FRICTION);
        let nonzero_friction = friction.filter(|friction| *friction != 0.0);
        let is_damped = forces.law == FrictionLaw::Speed;
        let offset = forces.gravity_times_offset / forces.gravity_or_earth();
        Self {
            gravity: gravity_from_speeds.map(|gravity| gravity.value).or(gravity_from_sphere),
            gravity_uncertainty: uncertainty
                .filter(|uncertainty| *uncertainty > 1e-3 * forces.gravity_or_earth().abs()),
            friction: if is_damped { friction.map(|_| 0.0) } else { friction },
            friction_law: nonzero_friction
                .filter(|_| fit.is_friction_law_known && !is_damped)
                .map(|_| forces.law),
            damping: nonzero_friction.filter(|_| is_damped),
            drag: if_known(forces.drag, MIN_FRICTION * path.gravity / fit.top_speed.powi(2)),
            offset: (offset.abs() > MIN_OFFSET && fit.is_point_mass).then_some(offset),
            axes: path.axes,
        }
    }

    /// The forces as a track's settings, each kept within what its setting accepts.
    pub(super) fn to_overrides(self) -> Overrides {
        let coefficient = |value: f64| VaryingCoefficient::Constant(value.clamp(0.0, 10.0));
        Overrides {
            gravity: self.gravity.map(|gravity| gravity.abs().min(1000.0)),
            friction: self.friction.map(coefficient),
            friction_model: self.friction_law.and_then(FrictionLaw::to_friction_model),
            drag: self.drag.map(coefficient),
            ..Overrides::default()
        }
    }
}
