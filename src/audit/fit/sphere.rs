//! Whether a trace moves on the sphere of our own solvers: `|Δx + f·dt²·ŷ| = v₀·dt`.
//!
//! `v3` has `f = g`, and `verlet` has `f = g/2`. The test needs no track, and no force but gravity.

use super::regression::RegressionEquation;
use super::regression::is_clearly_better;
use super::sample::StepSample;
use crate::audit::path::TracePath;
use crate::audit::rules::Integrator;
use crate::audit::step::TraceStep;
use crate::audit::tolerance::{SEARCH_ERROR, StepTolerance};
use crate::curve::Vec3;
use crate::solver::MAX_TURN_PER_SUB_STEP;
use crate::stats::quantile;

/// Under this speed, m/s, our solvers slide along the track and use no sphere.
const CRAWL_SPEED: f64 = 0.11;
/// Our solvers also slide under this many times the speed that one step can gain or lose.
const SLIDE_MARGIN: f64 = 2.5;

#[derive(Clone, Copy, Debug)]
pub struct SphereFit {
    /// The `f` of the sphere's equation, m/s².
    pub fall_acceleration: f64,
    /// The median error over one of the sample's sums, m.
    pub misfit: f64,
}

impl SphereFit {
    /// Fits the sphere by Newton's method, starting from `gravity`.
    pub fn fit(sample: &StepSample, gravity: f64) -> Option<Self> {
        let sample = sample.clone().excluding_steps(|step| !Self::applies_to_step(step, gravity));
        let mut sphere = Self { fall_acceleration: gravity, misfit: f64::INFINITY };
        for _ in 0..3 {
            let solution = sample.fit_regression(|step| {
                let upward = sphere.centre_to_step_end(step).normalize().y;
                RegressionEquation::new(&[-upward * step.dt.powi(2)], sphere.radial_error(step))
            })?;
            let [change, ..] = solution.coefficients;
            sphere = Self {
                fall_acceleration: sphere.fall_acceleration + change.value,
                misfit: solution.misfit,
            };
        }
        Some(sphere)
    }

    /// Whether our solvers would take this step whole, and on a sphere.
    pub fn applies_to_step(step: &TraceStep, gravity: f64) -> bool {
        !Self::is_slow_enough_to_slide(step, gravity)
            && step.tick_count() <= 1.0
            && step.bend < 0.5 * MAX_TURN_PER_SUB_STEP
    }

    /// Whether a step is so slow that our solvers may slide instead, by other rules.
    pub fn is_slow_enough_to_slide(step: &TraceStep, gravity: f64) -> bool {
        let gain = gravity.abs() * step.dt + step.speed_change().abs();
        step.from.speed <= CRAWL_SPEED.max(SLIDE_MARGIN * gain)
    }

    fn centre_to_step_end(&self, step: &TraceStep) -> Vec3 {
        step.chord() + Vec3::y() * (self.fall_acceleration * step.dt.powi(2))
    }

    /// How far outside the sphere a step ends, m.
    pub fn radial_error(&self, step: &TraceStep) -> f64 {
        self.centre_to_step_end(step).norm() - step.from.speed * step.dt
    }

    /// The solver whose sphere the rows follow, if they fit it far better than any other rule.
    /// `rival_misfit` is the smallest misfit of the other rules.
    pub fn identify_integrator(
        &self,
        sample: &StepSample,
        path: &TracePath,
        rival_misfit: f64,
        gravity: f64,
    ) -> Option<Integrator> {
        let sphere_steps = sample.kept_steps().filter(|step| Self::applies_to_step(step, gravity));
        let relative_errors = sphere_steps.map(|step| {
            self.radial_error(step).abs() / StepTolerance::from_rounding(step, path).distance
        });
        let is_on_sphere = quantile(relative_errors, 0.9) < 1.0;
        // Allow for rounding, so that the sphere cannot win by chance over a rival that also fits
        // to within rounding, as on a straight.
        let misfit = self.misfit + 0.1 * path.position_noise() + 1e-3 * SEARCH_ERROR;
        let beats_rival = is_clearly_better(misfit, rival_misfit);
        match self.fall_acceleration / gravity {
            _ if !(is_on_sphere && beats_rival) => None,
            0.75..1.5 => Some(Integrator::V3),
            0.35..0.75 => Some(Integrator::Verlet),
            _ => None,
        }
    }
}
