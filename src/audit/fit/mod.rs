//! What a trace's solver does on an ordinary tick, fitted to a `sample` of its steps.
//!
//! The `forces` are fitted to the speeds and the `distance` to the positions, each by a robust
//! `regression`. `identify` names the method from those two fits, unless the `sphere` fit does. The
//! forces have a law of `friction`, and may show a wrong `slope_law`. Before any of that, `upright`
//! finds the trace's axes and units.

mod distance;
mod forces;
mod friction;
mod naming;
mod regression;
mod sample;
mod slope_law;
mod sphere;
mod upright;

use super::path::Path;
use super::rules::{Integrator, SpeedRule};
use super::step::Step;
use super::tolerance::{LEAST_STEP_ERROR, STANDS_OUT};
use crate::tick::Column;
use distance::Distance;
pub use forces::{Forces, LEAST_FRICTION, Pulls};
pub use friction::FrictionLaw;
pub use regression::{Equation, Estimate, median, quantile, solve};
pub use sample::Sample;
pub use slope_law::{Mistake, SlopeError};
pub use sphere::Sphere;
pub use upright::set_upright;

#[derive(Clone, Debug)]
pub struct Fit {
    pub integrator: Option<Integrator>,
    pub forces: Forces,
    pub distance: Distance,
    /// The sphere of our own solvers, present only if the rows are shown to follow it.
    pub sphere: Option<Sphere>,
    /// Whether the forces act at the printed position. In a train they do not.
    pub is_a_point: bool,
    /// Whether the fit with any other of our friction laws is far worse.
    pub tells_friction_law: bool,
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
    pub drift_doubt: f64,
}

/// One model is preferred to another only if it halves the misfit.
fn is_clearly_better(misfit: f64, rival: f64) -> bool {
    2.0 * misfit < rival
}

fn least_misfit(fits: impl Iterator<Item = Forces>) -> Option<Forces> {
    fits.min_by(|a, b| a.misfit.total_cmp(&b.misfit))
}

impl Fit {
    pub fn of(path: &Path, whole: &Sample) -> Self {
        let coasting = whole.coasting();
        let start = Forces::UNKNOWN.fit(&coasting).unwrap_or(Forces::UNKNOWN);
        let rough = least_misfit(start.under_each_rule(&coasting).into_iter()).unwrap_or(start);
        let rough = rough.with_bias(&coasting).filter(|_| path.has_speed).unwrap_or(rough);
        let slope_error = SlopeError::find(&rough, &coasting).filter(|_| path.has_speed);
        let is_poor = is_poor(path, &rough, &coasting);
        let calm = without_odd_steps(coasting, &rough);

        let mut fits = rough.under_each_rule(&calm);
        fits.extend(least_misfit(fits.iter().copied()).and_then(|best| best.in_substeps(&calm)));
        let mut forces = least_misfit(fits.iter().copied()).unwrap_or(rough);
        let distance = Distance::fit(&calm, forces.g()).filter(|_| path.has_speed);
        let distance = distance.unwrap_or(Distance::UNKNOWN).doubted(&calm, path.position_noise());
        let sphere = Sphere::fit(whole, forces.g()).filter(|_| path.has_speed);
        let of_whole = Distance::fit(whole, forces.g()).map_or(f64::INFINITY, |fit| fit.misfit);
        let rival = distance.misfit.min(of_whole);
        let ours = sphere.and_then(|sphere| sphere.shown(whole, path, rival, forces.g()));
        // Accept the sphere method only if its speed rule fits about as well as the best rule, or
        // if even the best rule fits badly.
        let rule = if ours == Some(Integrator::V3) { SpeedRule::V3 } else { SpeedRule::Energy };
        let own = fits
            .iter()
            .find(|fit| fit.rule == rule && !is_clearly_better(forces.misfit, fit.misfit));
        let ours = ours.filter(|_| {
            own.is_some() || forces.misfit > calm.least_force_error() * path.clock.mean_interval
        });
        forces = ours.and(own).copied().unwrap_or(forces);

        // Rows that are several ticks apart show the ride, but not the method.
        let is_thinned = median(calm.kept().map(Step::ticks)) > 1.0;
        let is_offset_unknown = distance.has_offset() && !path.trace.has_columns(&Column::UP);
        let is_a_point = slope_error.is_some_and(|error| error.is_exact)
            || !(is_offset_unknown || forces.act_elsewhere(&calm));

        let by_law = forces.under_each_law(&calm);
        let named = || naming::name(&calm, &fits, &distance).filter(|_| !is_thinned && is_a_point);
        Self {
            integrator: ours.or_else(|| verlet_by_its_candidates(path, &distance)).or_else(named),
            sphere: ours.and(sphere),
            tells_friction_law: tells_friction_law(&forces, &by_law),
            // A train's couplings, or an offset, could pass for any mistake.
            slope_error: slope_error.filter(|_| is_a_point && ours.is_none()),
            is_poor: is_poor && ours.is_none(),
            top_speed: calm.kept().map(Step::mean_speed).fold(0.0, f64::max),
            parameter_error: quantile(whole.kept().map(|step| step.bend), 0.75)
                * forces.rule.first_order_share(),
            is_thinned,
            drift_doubt: if ours.is_some() {
                0.0
            } else {
                drift_doubt(path, whole, &forces, &fits, &distance)
            },
            forces: forces.doubted(by_law.iter().chain(&fits)).unless_even(&calm),
            distance,
            is_a_point,
        }
    }

    /// Whether the fitted forces are the solver's own, so that steps can be checked against them.
    pub fn has_true_forces(&self) -> bool {
        self.is_a_point && self.slope_error.is_none() && !self.is_poor
    }

    /// Whether the forces are reliable and also told apart, which gravity and friction are not on a
    /// constant slope.
    pub fn tells_forces(&self) -> bool {
        self.has_true_forces() && self.forces.tells_gravity()
    }

    /// Whether the method is one of the two that move on a sphere.
    pub fn is_ours(&self) -> bool {
        matches!(self.integrator, Some(Integrator::V3 | Integrator::Verlet))
    }

    /// `step_error`: how much farther a step goes than its own method should take it, m.
    pub fn step_error(&self, step: &Step) -> f64 {
        match self.sphere.filter(|_| Sphere::applies(step, self.forces.g())) {
            Some(sphere) => sphere.miss(step),
            None => step.distance - self.distance.expected(step),
        }
    }

    /// The energy that the method itself makes in a step, J/kg: what gravity gives the speed, less
    /// what the height pays for it over the distance that the method should go.
    pub fn drift(&self, step: &Step) -> f64 {
        let pulls = self.forces.pulls(step);
        let should_go = step.distance - self.step_error(step);
        let rise = if self.forces.follow_height() { step.rise() } else { step.slope * should_go };
        // The speed that a bias adds is not due to the method.
        let metres = step.nominal() - self.forces.bias * step.dt;
        let lowered = self.forces.lever * (step.to.up.y - step.from.up.y);
        (pulls.gravity + pulls.rule) * metres + self.forces.gravity.value * rise - lowered
    }
}

/// The uncertainty in the method's total drift, J/kg. A step that goes `(θ − ½)·Δv·dt` too far
/// makes `(θ − ½)·Δv²` of energy, so an error in `θ` adds up, unless the speed then comes from the
/// height. A rule's own loss is uncertain if another of the `fits` does as well without it.
fn drift_doubt(
    path: &Path,
    sample: &Sample,
    forces: &Forces,
    fits: &[Forces],
    distance: &Distance,
) -> f64 {
    let of_theta = if forces.follow_height() { 0.0 } else { distance.theta.error };
    let mut others = fits.iter().filter(|fit| fit.rule != forces.rule);
    let has_rival = others.any(|other| !is_clearly_better(forces.misfit, other.misfit));
    let of_step = |step: &Step| {
        let loss = if has_rival { forces.pulls(step).rule.abs() * step.nominal() } else { 0.0 };
        of_theta * step.speed_change().powi(2) + loss
    };
    let times = (path.moving.end - path.moving.start) as f64 / sample.steps.len() as f64;
    2.0 * times * sample.kept().map(of_step).sum::<f64>()
}

/// Whether gravity is uncertain because of the residuals, and not merely because of rounding.
fn is_poor(path: &Path, forces: &Forces, sample: &Sample) -> bool {
    let residual = median(sample.kept().map(|step| forces.error(step).abs()));
    let rounding = 4.0 * path.speed_noise() / path.clock.mean_interval;
    let is_uncertain = forces.gravity.is_far(0.0, 0.0) && !forces.tells_gravity();
    let is_beyond_rounding = is_clearly_better(sample.least_force_error() + rounding, residual);
    path.has_speed && is_uncertain && is_beyond_rounding
}

fn tells_friction_law(forces: &Forces, by_law: &[Forces]) -> bool {
    let is_rival = |fit: &Forces| fit.law != forces.law && FrictionLaw::OURS.contains(&fit.law);
    let rival = least_misfit(by_law.iter().copied().filter(is_rival));
    rival.is_some_and(|rival| is_clearly_better(forces.misfit, rival.misfit))
}

/// Friction and drag change the radius of `verlet`'s sphere, which then shows in no fit. But only a
/// solver with a sphere has two candidates to print, and only `verlet` among those is centred.
fn verlet_by_its_candidates(path: &Path, distance: &Distance) -> Option<Integrator> {
    let has_candidates = path.trace.has_columns(&Column::CANDIDATES[0]);
    (has_candidates && naming::is_centred(distance.theta)).then_some(Integrator::Verlet)
}

/// The sample without the steps in which a bug, a brake or a launch seems to be at work.
fn without_odd_steps(sample: Sample, forces: &Forces) -> Sample {
    let distance = Distance::fit(&sample, forces.g()).unwrap_or(Distance::UNKNOWN);
    let force_error = |step: &Step| forces.error(step).abs();
    let step_error = |step: &Step| {
        ((step.distance - distance.expected(step)) / step.nominal() - distance.surplus.value).abs()
    };
    let most_force =
        sample.least_force_error() + STANDS_OUT * median(sample.kept().map(force_error));
    let most_step = LEAST_STEP_ERROR + STANDS_OUT * median(sample.kept().map(step_error));
    let calm = sample
        .clone()
        .without(|step| force_error(step) > most_force || step_error(step) > most_step);
    if forces.fit(&calm).is_some() { calm } else { sample }
}
