//! How far a trace's car moves for its speed, as the `θ` and `β` that `rules` defines.

use super::regression::is_clearly_better;
use super::regression::{Estimate, RegressionEquation};
use super::sample::StepSample;
use crate::audit::step::TraceStep;
use crate::audit::tolerance::{ARC_TABLE_ERROR, MAX_MISFIT_LEFT};
use crate::curve::{Vec3, unit_perpendicular};
use crate::stats::{median, quantile};

#[derive(Clone, Copy, Debug)]
pub struct DistanceFit {
    pub theta: Estimate,
    pub beta: Estimate,
    /// The fraction by which every step is too long.
    pub pace_bias: Estimate,
    /// The metres from the point whose speed is printed to the one whose position is, for each of
    /// [`offset_travel_terms`]. Both are 0 unless they make the fit far better.
    pub offsets: [f64; 2],
    /// The median error over one of the sample's sums, m.
    pub misfit: f64,
}

/// How much farther a point goes for each metre that it is above another.
///
/// With a printed up vector `n`, that is `Δn·T`. Without one, the bends up and the bends sideways
/// each get a term, as the bank is not known.
fn offset_travel_terms(step: &TraceStep) -> [f64; 2] {
    let tangent = step.chord().try_normalize(0.0).unwrap_or_default();
    if step.to.up != Vec3::zeros() {
        return [(step.to.up - step.from.up).dot(&tangent), 0.0];
    }
    let turn = (step.from.curvature + step.to.curvature) * (0.5 * step.distance);
    let up = unit_perpendicular(&Vec3::y(), &tangent, 1e-9).unwrap_or_default();
    [-turn.dot(&up), -turn.dot(&up.cross(&tangent)).abs()]
}

impl DistanceFit {
    /// The fallback when no rule can be fitted, which is the trapezoid rule.
    pub const UNKNOWN: Self = Self {
        theta: Estimate { value: 0.5, error: f64::INFINITY },
        beta: Estimate::UNKNOWN,
        pace_bias: Estimate::UNKNOWN,
        offsets: [0.0; 2],
        misfit: f64::INFINITY,
    };

    pub fn fit(sample: &StepSample, gravity: f64) -> Option<Self> {
        let plain = Self::fit_with_offset_terms(sample, gravity, |_| [0.0; 2])?;
        // An error of first order can pass for an offset of about one step.
        let max_step = sample.max_step_distance();
        // With no printed up vector, an offset's term is so like that of β that the two can cancel
        // at any size. A real offset shows in the plain fit too: as a β that no method has, or as a
        // wrong pace.
        let has_up = sample.kept_steps().any(|step| step.to.up != Vec3::zeros());
        let dt = median(sample.kept_steps().map(|step| step.dt));
        let pace_error = |step: &TraceStep| {
            (step.distance - plain.expected_distance(step)).abs() / step.nominal_distance()
        };
        let has_wrong_pace = quantile(sample.kept_steps().map(pace_error), 0.75) > ARC_TABLE_ERROR;
        let has_offset_evidence = has_up
            || (plain.beta.value * gravity * dt * dt).abs() > 0.5 * max_step
            || has_wrong_pace;
        let is_real = |with_offset: &Self| {
            // An offset that is shorter than a step must explain nearly all of a wrong pace.
            let is_exact = has_wrong_pace && with_offset.misfit < MAX_MISFIT_LEFT * plain.misfit;
            has_offset_evidence
                && is_clearly_better(with_offset.misfit, plain.misfit)
                && (with_offset.offsets[0].abs() > max_step || is_exact)
        };
        Some(
            Self::fit_with_offset_terms(sample, gravity, offset_travel_terms)
                .filter(is_real)
                .unwrap_or(plain),
        )
    }

    fn fit_with_offset_terms(
        sample: &StepSample,
        gravity: f64,
        offset_terms: fn(&TraceStep) -> [f64; 2],
    ) -> Option<Self> {
        let solution = sample.fit_regression(|step| {
            let [upward, sideways] = offset_terms(step);
            let terms = [
                step.speed_change() * step.dt,
                -gravity * step.slope_change() * step.dt.powi(2),
                step.nominal_distance(),
                upward,
                sideways,
                // A solver that goes straight on cuts each bend.
                step.bend.powi(2) * step.nominal_distance(),
                // One that steps in `u` is off where the metres to a unit of `u` change.
                step.log_parametric_speed_change * step.nominal_distance(),
            ];
            RegressionEquation::new(&terms, step.distance - step.nominal_distance())
        })?;
        let [lead, beta, pace_bias, upward, sideways, ..] = solution.coefficients;
        Some(Self {
            theta: Estimate { value: lead.value + 0.5, ..lead },
            beta,
            pace_bias,
            offsets: [upward.value, sideways.value],
            misfit: solution.misfit,
        })
    }

    /// Widens the error of `θ` to allow for positions that are each off by `noise` metres.
    ///
    /// An error across a chord of length `ds` only ever lengthens it, by about `noise²/ds`. That
    /// does not average out, and can pass for the `Δv·dt` by which methods differ.
    pub fn widen_error_for_noise(mut self, sample: &StepSample, noise: f64) -> Self {
        let lengthening: f64 =
            sample.kept_steps().map(|step| noise.powi(2) / step.nominal_distance()).sum();
        let theta_term_sum: f64 =
            sample.kept_steps().map(|step| step.speed_change().abs() * step.dt).sum();
        self.theta.error = self.theta.error.max(0.25 * lengthening / theta_term_sum);
        self
    }

    pub fn has_offset(&self) -> bool {
        self.offsets != [0.0; 2]
    }

    /// The metres that a step should cover. No method moves faster than the speed at either end.
    pub fn expected_distance(&self, step: &TraceStep) -> f64 {
        let lead = self.theta.value.clamp(0.0, 1.0) - 0.5;
        let [upward, sideways] =
            if self.has_offset() { offset_travel_terms(step) } else { [0.0; 2] };
        let offset_travel = self.offsets[0] * upward + self.offsets[1] * sideways;
        step.nominal_distance() + lead * step.speed_change() * step.dt + offset_travel
    }
}
