//! What a trace's solver does on an ordinary tick, fitted to a `sample` of its steps.
//!
//! The `forces` are fitted to the speeds and the `distance` to the positions, each by a robust
//! `regression`. `identify` names the method from those two fits, unless the `sphere` fit does. The
//! forces have a law of `friction`, and may show a wrong `slope_law`. Before any of that, `upright`
//! finds the trace's axes and units.

mod distance;
mod forces;
mod friction;
mod identify;
mod regression;
mod sample;
mod slope_law;
mod sphere;
mod upright;

use super::path::TracePath;
use super::rules::{Integrator, SpeedRule};
use super::step::TraceStep;
use super::tolerance::{MIN_STEP_ERROR, OUTLIER_FACTOR};
use crate::stats::{median, quantile};
use crate::tick::Column;
use distance::DistanceFit;
use forces::best_force_fit;
pub use forces::{ForceFit, MIN_FRICTION, StepAccelerations};
pub use friction::FrictionLaw;
use regression::is_clearly_better;
pub use regression::{Estimate, RegressionEquation, robust_regression};
pub use sample::StepSample;
pub use slope_law::{SlopeError, SlopeMistake};
pub use sphere::SphereFit;
pub use upright::detect_axes_and_units;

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
    /// The usual mistake in the slope that explains the speeds, if one does.
    pub slope_error: Option<SlopeError>,
    /// Whether no values of gravity, friction and drag come near to fitting the speeds.
    pub is_poor: bool,
    /// The highest speed among the steps that were fitted, m/s.
    pub top_speed: f64,
    /// The share of a step by which stepping in the curve's parameter may put its length off.
    ///
    /// That is the change of `ds/du` within the step. On an ordinary curve it changes no faster
    /// than the direction does, so the usual bend stands for it. A method of second order keeps a
    /// quarter, which leaves room for its `θ` to be fitted badly.
    pub parameter_error: f64,
    /// Whether the rows are several of the solver's ticks apart.
    pub is_thinned: bool,
    /// The uncertainty in the method's total energy drift, J/kg.
    pub drift_uncertainty: f64,
}

impl SolverFit {
    pub fn from_sample(path: &TracePath, whole: &StepSample) -> Self {
        let coasting = whole.coasting_only();
        let start = ForceFit::UNKNOWN.refit(&coasting).unwrap_or(ForceFit::UNKNOWN);
        let rough =
            best_force_fit(start.fit_each_speed_rule(&coasting).into_iter()).unwrap_or(start);
        let rough =
            rough.fit_with_speed_bias(&coasting).filter(|_| path.has_speed).unwrap_or(rough);
        let slope_error = SlopeError::detect(&rough, &coasting).filter(|_| path.has_speed);
        let is_poor = is_poor_fit(path, &rough, &coasting);
        let calm = without_outlier_steps(coasting, &rough);

        let mut fits = rough.fit_each_speed_rule(&calm);
        fits.extend(
            best_force_fit(fits.iter().copied()).and_then(|best| best.fit_as_substeps(&calm)),
        );
        let mut forces = best_force_fit(fits.iter().copied()).unwrap_or(rough);
        let distance =
            DistanceFit::fit(&calm, forces.gravity_or_earth()).filter(|_| path.has_speed);
        let distance = distance
            .unwrap_or(DistanceFit::UNKNOWN)
            .widen_error_for_noise(&calm, path.position_noise());
        let sphere = SphereFit::fit(whole, forces.gravity_or_earth()).filter(|_| path.has_speed);
        let of_whole = DistanceFit::fit(whole, forces.gravity_or_earth())
            .map_or(f64::INFINITY, |fit| fit.misfit);
        let rival = distance.misfit.min(of_whole);
        let ours = sphere.and_then(|sphere| {
            sphere.identify_integrator(whole, path, rival, forces.gravity_or_earth())
        });
        // Accept the sphere method only if its speed rule fits about as well as the best rule, or
        // if even the best rule fits badly.
        let rule = if ours == Some(Integrator::V3) { SpeedRule::V3 } else { SpeedRule::Energy };
        let own = fits
            .iter()
            .find(|fit| fit.rule == rule && !is_clearly_better(forces.misfit, fit.misfit));
        let ours = ours.filter(|_| {
            own.is_some() || forces.misfit > calm.min_force_error() * path.clock.mean_interval
        });
        forces = ours.and(own).copied().unwrap_or(forces);

        // Rows that are several ticks apart show the ride, but not the method.
        let is_thinned = median(calm.kept_steps().map(TraceStep::tick_count)) > 1.0;
        let is_offset_unknown = distance.has_offset() && !path.trace.has_columns(&Column::UP);
        let is_a_point = slope_error.is_some_and(|error| error.is_exact)
            || !(is_offset_unknown || forces.acts_away_from_position(&calm));

        let by_law = forces.fit_each_friction_law(&calm);
        let named = || {
            identify::identify_integrator(&calm, &fits, &distance)
                .filter(|_| !is_thinned && is_a_point)
        };
        Self {
            integrator: ours
                .or_else(|| detect_verlet_from_candidates(path, &distance))
                .or_else(named),
            sphere: ours.and(sphere),
            is_friction_law_known: is_friction_law_identified(&forces, &by_law),
            // A train's couplings, or an offset, could pass for any mistake.
            slope_error: slope_error.filter(|_| is_a_point && ours.is_none()),
            is_poor: is_poor && ours.is_none(),
            top_speed: calm.kept_steps().map(TraceStep::mean_speed).fold(0.0, f64::max),
            parameter_error: quantile(whole.kept_steps().map(|step| step.bend), 0.75)
                * forces.rule.first_order_error_share(),
            is_thinned,
            drift_uncertainty: if ours.is_some() {
                0.0
            } else {
                drift_uncertainty(path, whole, &forces, &fits, &distance)
            },
            forces: forces
                .widen_errors_to_cover(by_law.iter().chain(&fits))
                .mark_unknown_if_slope_constant(&calm),
            distance,
            is_point_mass: is_a_point,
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

    /// The energy that the method itself makes in a step, J/kg: what gravity gives the speed, less
    /// what the height pays for it over the distance that the method should go.
    pub fn method_energy_drift(&self, step: &TraceStep) -> f64 {
        let pulls = self.forces.accelerations(step);
        let should_go = step.distance - self.step_error(step);
        let rise = if self.forces.is_speed_from_height() {
            step.height_gain()
        } else {
            step.slope * should_go
        };
        // The speed that a bias adds is not due to the method.
        let metres = step.nominal_distance() - self.forces.bias * step.dt;
        let lowered = self.forces.lever * (step.to.up.y - step.from.up.y);
        (pulls.gravity + pulls.rule) * metres + self.forces.gravity.value * rise - lowered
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
    let of_theta = if forces.is_speed_from_height() { 0.0 } else { distance.theta.error };
    let mut others = fits.iter().filter(|fit| fit.rule != forces.rule);
    let has_rival = others.any(|other| !is_clearly_better(forces.misfit, other.misfit));
    let of_step = |step: &TraceStep| {
        let loss = if has_rival {
            forces.accelerations(step).rule.abs() * step.nominal_distance()
        } else {
            0.0
        };
        of_theta * step.speed_change().powi(2) + loss
    };
    let times = (path.moving_rows.end - path.moving_rows.start) as f64 / sample.steps.len() as f64;
    2.0 * times * sample.kept_steps().map(of_step).sum::<f64>()
}

/// Whether gravity is uncertain because of the residuals, and not merely because of rounding.
fn is_poor_fit(path: &TracePath, forces: &ForceFit, sample: &StepSample) -> bool {
    let residual = median(sample.kept_steps().map(|step| forces.force_error(step).abs()));
    let rounding = 4.0 * path.speed_noise() / path.clock.mean_interval;
    let is_uncertain = forces.gravity.is_surely_beyond(0.0, 0.0) && !forces.is_gravity_known();
    let is_beyond_rounding = is_clearly_better(sample.min_force_error() + rounding, residual);
    path.has_speed && is_uncertain && is_beyond_rounding
}

fn is_friction_law_identified(forces: &ForceFit, by_law: &[ForceFit]) -> bool {
    let is_rival =
        |fit: &ForceFit| fit.law != forces.law && FrictionLaw::BUILT_IN.contains(&fit.law);
    let rival = best_force_fit(by_law.iter().copied().filter(is_rival));
    rival.is_some_and(|rival| is_clearly_better(forces.misfit, rival.misfit))
}

/// Friction and drag change the radius of `verlet`'s sphere, which then shows in no fit. But only a
/// solver with a sphere has two candidates to print, and only `verlet` among those is centred.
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
            - distance.surplus.value)
            .abs()
    };
    let most_force =
        sample.min_force_error() + OUTLIER_FACTOR * median(sample.kept_steps().map(force_error));
    let most_step = MIN_STEP_ERROR + OUTLIER_FACTOR * median(sample.kept_steps().map(step_error));
    let calm = sample
        .clone()
        .excluding_steps(|step| force_error(step) > most_force || step_error(step) > most_step);
    if forces.refit(&calm).is_some() { calm } else { sample }
}
