//! What a trace's solver does on an ordinary tick, fitted to a `sample` of its steps.
//!
//! The `forces` are fitted to the speeds and the `distance` to the positions, each by a robust
//! `regression`. `identify` names the method from those two fits, unless the `sphere` fit does. The
//! forces have a law of `friction`, and may show one of the `slope_mistakes`. Before any of that,
//! `detect_axes` finds the trace's axes and units.

mod detect_axes;
mod distance;
mod forces;
mod friction;
mod identify;
mod regression;
mod sample;
mod slope_mistakes;
mod sphere;

use super::path::TracePath;
use super::rules::{Integrator, SpeedRule};
use super::step::TraceStep;
use super::tolerance::{MIN_STEP_ERROR, OUTLIER_FACTOR};
use crate::stats::{median, quantile};
use crate::tick::Column;
pub use detect_axes::detect_axes_and_units;
use distance::DistanceFit;
use forces::best_force_fit;
pub use forces::{ForceFit, MIN_FRICTION, StepAccelerations};
pub use friction::FrictionLaw;
use regression::is_clearly_better;
pub use regression::{Estimate, RegressionEquation, robust_regression};
pub use sample::StepSample;
pub use slope_mistakes::{SlopeError, SlopeMistake};
pub use sphere::SphereFit;

#[derive(Clone, Debug)]
pub struct SolverFit {
    pub integrator: Option<Integrator>,
    pub forces: ForceFit,
    pub distance: DistanceFit,
    /// The sphere of our own solvers, present only if the rows are shown to follow it.
    pub sphere: Option<SphereFit>,
    /// Whether the forces act at the printed position. In a train they do not.
    pub is_point_mass: bool,
    /// Whether the fit with any other of our friction laws is far worse.
    pub is_friction_law_known: bool,
    /// The common mistake in the slope that explains the speeds, if one does.
    pub slope_error: Option<SlopeError>,
    /// Whether no values of gravity, friction and drag come near to fitting the speeds.
    pub is_poor: bool,
    /// The highest speed among the steps that were fitted, m/s.
    pub top_speed: f64,
    /// The fraction of a step by which stepping in the curve's parameter may put its length off.
    ///
    /// That is the change of `ds/du` within the step. On an ordinary curve it changes no faster
    /// than the direction does, so a typical step's bend is used in its place. A method of second
    /// order is allowed a quarter of this, in case its `θ` (see `audit/rules.rs`) is fitted badly.
    pub parameter_error: f64,
    /// Whether the rows are several of the solver's ticks apart.
    pub is_thinned: bool,
    /// The uncertainty in the method's total energy drift, J/kg.
    pub drift_uncertainty: f64,
}

impl SolverFit {
    pub fn from_sample(path: &TracePath, sample: &StepSample) -> Self {
        let coasting = sample.coasting_only();
        let initial_fit = ForceFit::UNKNOWN.refit(&coasting).unwrap_or(ForceFit::UNKNOWN);
        let rough_fit = best_force_fit(initial_fit.fit_each_speed_rule(&coasting).into_iter())
            .unwrap_or(initial_fit);
        let rough_fit = rough_fit
            .fit_with_speed_bias(&coasting)
            .filter(|_| path.has_speed)
            .unwrap_or(rough_fit);
        let slope_error = SlopeError::detect(&rough_fit, &coasting).filter(|_| path.has_speed);
        let is_poor = is_poor_fit(path, &rough_fit, &coasting);
        let inliers = without_outlier_steps(coasting, &rough_fit);

        let mut fits = rough_fit.fit_each_speed_rule(&inliers);
        fits.extend(
            best_force_fit(fits.iter().copied()).and_then(|best| best.fit_as_substeps(&inliers)),
        );
        let mut forces = best_force_fit(fits.iter().copied()).unwrap_or(rough_fit);
        let distance =
            DistanceFit::fit(&inliers, forces.gravity_or_earth()).filter(|_| path.has_speed);
        let distance = distance
            .unwrap_or(DistanceFit::UNKNOWN)
            .widen_error_for_noise(&inliers, path.position_noise());
        let sphere = SphereFit::fit(sample, forces.gravity_or_earth()).filter(|_| path.has_speed);
        let whole_sample_misfit = DistanceFit::fit(sample, forces.gravity_or_earth())
            .map_or(f64::INFINITY, |fit| fit.misfit);
        let rival_misfit = distance.misfit.min(whole_sample_misfit);
        let sphere_method = sphere.and_then(|sphere| {
            sphere.identify_integrator(sample, path, rival_misfit, forces.gravity_or_earth())
        });
        // Accept the sphere method only if its speed rule fits about as well as the best rule, or
        // if even the best rule fits badly.
        let sphere_rule =
            if sphere_method == Some(Integrator::V3) { SpeedRule::V3 } else { SpeedRule::Energy };
        let sphere_rule_fit = fits
            .iter()
            .find(|fit| fit.rule == sphere_rule && !is_clearly_better(forces.misfit, fit.misfit));
        let sphere_method = sphere_method.filter(|_| {
            sphere_rule_fit.is_some()
                || forces.misfit > inliers.min_force_error() * path.clock.mean_interval
        });
        forces = sphere_method.and(sphere_rule_fit).copied().unwrap_or(forces);

        // Rows that are several ticks apart show the ride, but not the method.
        let is_thinned = median(inliers.kept_steps().map(TraceStep::tick_count)) > 1.0;
        let is_offset_unknown = distance.has_offset() && !path.trace.has_columns(&Column::UP);
        let is_point_mass = slope_error.is_some_and(|error| error.is_exact)
            || !(is_offset_unknown || forces.acts_away_from_position(&inliers));

        let friction_law_fits = forces.fit_each_friction_law(&inliers);
        let identify_by_signature = || {
            identify::identify_integrator(&inliers, &fits, &distance)
                .filter(|_| !is_thinned && is_point_mass)
        };
        Self {
            integrator: sphere_method
                .or_else(|| detect_verlet_from_candidates(path, &distance))
                .or_else(identify_by_signature),
            sphere: sphere_method.and(sphere),
            is_friction_law_known: is_friction_law_identified(&forces, &friction_law_fits),
            // A train's couplings, or an offset, could pass for any mistake.
            slope_error: slope_error.filter(|_| is_point_mass && sphere_method.is_none()),
            is_poor: is_poor && sphere_method.is_none(),
            top_speed: inliers.kept_steps().map(TraceStep::mean_speed).fold(0.0, f64::max),
            parameter_error: quantile(sample.kept_steps().map(|step| step.bend), 0.75)
                * forces.rule.first_order_error_share(),
            is_thinned,
            drift_uncertainty: if sphere_method.is_some() {
                0.0
            } else {
                drift_uncertainty(path, sample, &forces, &fits, &distance)
            },
            forces: forces
                .widen_errors_to_cover(friction_law_fits.iter().chain(&fits))
                .mark_unknown_if_slope_constant(&inliers),
            distance,
            is_point_mass,
        }
    }

    /// Whether the fitted forces are the solver's own, so that steps can be checked against them.
    pub fn has_reliable_forces(&self) -> bool {
        self.is_point_mass && self.slope_error.is_none() && !self.is_poor
    }

    /// Whether the forces are reliable and also told apart, which gravity and friction are not on a
    /// constant slope.
    pub fn separates_forces(&self) -> bool {
        self.has_reliable_forces() && self.forces.is_gravity_known()
    }

    /// Whether the method is one of the two that move on a sphere.
    pub fn is_sphere_method(&self) -> bool {
        matches!(self.integrator, Some(Integrator::V3 | Integrator::Verlet))
    }

    /// `step_error`: how much farther a step goes than its own method should take it, m.
    pub fn step_error(&self, step: &TraceStep) -> f64 {
        match self
            .sphere
            .filter(|_| SphereFit::applies_to_step(step, self.forces.gravity_or_earth()))
        {
            Some(sphere) => sphere.radial_error(step),
            None => step.distance - self.distance.expected_distance(step),
        }
    }

    /// The energy that the method itself makes in a step, J/kg: the kinetic energy that gravity
    /// adds, less the potential energy that is lost over the distance that the method should go.
    pub fn method_energy_drift(&self, step: &TraceStep) -> f64 {
        let accelerations = self.forces.accelerations(step);
        let expected_distance = step.distance - self.step_error(step);
        let rise = if self.forces.is_speed_from_height() {
            step.height_gain()
        } else {
            step.slope * expected_distance
        };
        // The speed that a bias adds is not due to the method.
        let unbiased_distance = step.nominal_distance() - self.forces.speed_bias * step.dt;
        let offset_energy = self.forces.gravity_times_offset * (step.to.up.y - step.from.up.y);
        (accelerations.gravity + accelerations.numerical) * unbiased_distance
            + self.forces.gravity.value * rise
            - offset_energy
    }
}

/// The uncertainty in the method's total drift, J/kg. A step that goes `(θ − ½)·Δv·dt` too far
/// makes `(θ − ½)·Δv²` of energy, so an error in `θ` adds up, unless the speed then comes from the
/// height. A rule's own loss is uncertain if another of the `fits` does as well without it.
fn drift_uncertainty(
    path: &TracePath,
    sample: &StepSample,
    forces: &ForceFit,
    fits: &[ForceFit],
    distance: &DistanceFit,
) -> f64 {
    let theta_error = if forces.is_speed_from_height() { 0.0 } else { distance.theta.error };
    let mut others = fits.iter().filter(|fit| fit.rule != forces.rule);
    let has_rival = others.any(|other| !is_clearly_better(forces.misfit, other.misfit));
    let step_uncertainty = |step: &TraceStep| {
        let loss = if has_rival {
            forces.accelerations(step).numerical.abs() * step.nominal_distance()
        } else {
            0.0
        };
        theta_error * step.speed_change().powi(2) + loss
    };
    let rows_per_sampled_step =
        (path.moving_rows.end - path.moving_rows.start) as f64 / sample.steps.len() as f64;
    2.0 * rows_per_sampled_step * sample.kept_steps().map(step_uncertainty).sum::<f64>()
}

/// Whether gravity is uncertain because of the residuals, and not merely because of rounding.
fn is_poor_fit(path: &TracePath, forces: &ForceFit, sample: &StepSample) -> bool {
    let residual = median(sample.kept_steps().map(|step| forces.force_error(step).abs()));
    let rounding = 4.0 * path.speed_noise() / path.clock.mean_interval;
    let is_uncertain = forces.gravity.is_surely_beyond(0.0, 0.0) && !forces.is_gravity_known();
    let is_beyond_rounding = is_clearly_better(sample.min_force_error() + rounding, residual);
    path.has_speed && is_uncertain && is_beyond_rounding
}

fn is_friction_law_identified(forces: &ForceFit, friction_law_fits: &[ForceFit]) -> bool {
    let is_rival =
        |fit: &ForceFit| fit.law != forces.law && FrictionLaw::BUILT_IN.contains(&fit.law);
    let rival = best_force_fit(friction_law_fits.iter().copied().filter(is_rival));
    rival.is_some_and(|rival| is_clearly_better(forces.misfit, rival.misfit))
}

/// Friction and drag change the radius of `verlet`'s sphere, so that no fit detects the sphere. But
/// only a solver with a sphere has two candidates to print, and of those only `verlet` steps at the
/// mean of its two speeds.
fn detect_verlet_from_candidates(path: &TracePath, distance: &DistanceFit) -> Option<Integrator> {
    let has_candidates = path.trace.has_columns(&Column::CANDIDATES[0]);
    (has_candidates && identify::is_centred(distance.theta)).then_some(Integrator::Verlet)
}

/// The sample without the steps in which a bug, a brake or a launch seems to be at work.
fn without_outlier_steps(sample: StepSample, forces: &ForceFit) -> StepSample {
    let distance =
        DistanceFit::fit(&sample, forces.gravity_or_earth()).unwrap_or(DistanceFit::UNKNOWN);
    let force_error = |step: &TraceStep| forces.force_error(step).abs();
    let step_error = |step: &TraceStep| {
        ((step.distance - distance.expected_distance(step)) / step.nominal_distance()
            - distance.pace_bias.value)
            .abs()
    };
    let max_force_error =
        sample.min_force_error() + OUTLIER_FACTOR * median(sample.kept_steps().map(force_error));
    let max_step_error =
        MIN_STEP_ERROR + OUTLIER_FACTOR * median(sample.kept_steps().map(step_error));
    let inliers = sample.clone().excluding_steps(|step| {
        force_error(step) > max_force_error || step_error(step) > max_step_error
    });
    if forces.refit(&inliers).is_some() { inliers } else { sample }
}
