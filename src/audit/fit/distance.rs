//! How far a trace's car moves for its speed, in the terms of `rules`.

use super::is_clearly_better;
use super::regression::{Equation, Estimate, median, quantile};
use super::sample::Sample;
use crate::audit::step::Step;
use crate::audit::tolerance::{LEFT_OVER, TABLE_ERROR};
use crate::curve::{Vec3, unit_perpendicular};

#[derive(Clone, Copy, Debug)]
pub struct Distance {
    pub theta: Estimate,
    pub beta: Estimate,
    /// The share by which every step is too long.
    pub surplus: Estimate,
    /// The metres from the point whose speed is printed to the one whose position is, for each of
    /// [`offset_travel_terms`]. Both are 0 unless they make the fit far better.
    pub offsets: [f64; 2],
    /// The median error over one of the sample's sums, m.
    pub misfit: f64,
}

/// How much farther a point goes for each metre that it is above another.
///
/// With a printed up `n`, that is `Δn·T`. Without one, the bends up and the bends sideways each get
/// a term, as the bank is not known.
fn swings(step: &Step) -> [f64; 2] {
    let tangent = step.chord().try_normalize(0.0).unwrap_or_default();
    if step.to.up != Vec3::zeros() {
        return [(step.to.up - step.from.up).dot(&tangent), 0.0];
    }
    let turn = (step.from.curvature + step.to.curvature) * (0.5 * step.distance);
    let up = unit_perpendicular(&Vec3::y(), &tangent, 1e-9).unwrap_or_default();
    [-turn.dot(&up), -turn.dot(&up.cross(&tangent)).abs()]
}

impl Distance {
    /// The fallback when no rule can be fitted, which is the trapezoid rule.
    pub const UNKNOWN: Self = Self {
        theta: Estimate { value: 0.5, error: f64::INFINITY },
        beta: Estimate::UNKNOWN,
        surplus: Estimate::UNKNOWN,
        offsets: [0.0; 2],
        misfit: f64::INFINITY,
    };

    pub fn fit(sample: &Sample, gravity: f64) -> Option<Self> {
        let plain = Self::fit_with(sample, gravity, |_| [0.0; 2])?;
        // An error of first order can pass for an offset of about one step.
        let step = sample.longest_step();
        // With no printed up, an offset's term is so like that of β that the two can cancel at any
        // size. A real offset shows in the plain fit too: as a β that no method has, or as a wrong
        // pace.
        let has_up = sample.kept().any(|step| step.to.up != Vec3::zeros());
        let dt = median(sample.kept().map(|step| step.dt));
        let pace_error =
            |step: &Step| (step.distance - plain.expected(step)).abs() / step.nominal();
        let has_wrong_pace = quantile(sample.kept().map(pace_error), 0.75) > TABLE_ERROR;
        let shows =
            has_up || (plain.beta.value * gravity * dt * dt).abs() > 0.5 * step || has_wrong_pace;
        let is_real = |offset: &Self| {
            // An offset that is shorter than a step must explain nearly all of a wrong pace.
            let is_exact = has_wrong_pace && offset.misfit < LEFT_OVER * plain.misfit;
            shows
                && is_clearly_better(offset.misfit, plain.misfit)
                && (offset.offsets[0].abs() > step || is_exact)
        };
        Some(Self::fit_with(sample, gravity, swings).filter(is_real).unwrap_or(plain))
    }

    fn fit_with(sample: &Sample, gravity: f64, swings: fn(&Step) -> [f64; 2]) -> Option<Self> {
        let solution = sample.fit(|step| {
            let [upward, sideways] = swings(step);
            let terms = [
                step.speed_change() * step.dt,
                -gravity * step.steepening() * step.dt.powi(2),
                step.nominal(),
                upward,
                sideways,
                // A solver that goes straight on cuts each bend.
                step.bend.powi(2) * step.nominal(),
                // One that steps in `u` is off where the metres to a unit of `u` change.
                step.stretch_change * step.nominal(),
            ];
            Equation::new(&terms, step.distance - step.nominal())
        })?;
        let [lead, beta, surplus, upward, sideways, ..] = solution.coefficients;
        Some(Self {
            theta: Estimate { value: lead.value + 0.5, ..lead },
            beta,
            surplus,
            offsets: [upward.value, sideways.value],
            misfit: solution.misfit,
        })
    }

    /// Widens the error of `θ` to allow for positions that are each off by `noise` metres.
    ///
    /// An error across a chord of length `ds` only ever lengthens it, by about `noise²/ds`. That
    /// does not average out, and can pass for the `Δv·dt` by which methods differ.
    pub fn doubted(mut self, sample: &Sample, noise: f64) -> Self {
        let lengthening: f64 = sample.kept().map(|step| noise.powi(2) / step.nominal()).sum();
        let lead: f64 = sample.kept().map(|step| step.speed_change().abs() * step.dt).sum();
        self.theta.error = self.theta.error.max(0.25 * lengthening / lead);
        self
    }

    pub fn has_offset(&self) -> bool {
        self.offsets != [0.0; 2]
    }

    /// The metres that a step should cover. No method moves faster than the speed at either end.
    pub fn expected(&self, step: &Step) -> f64 {
        let lead = self.theta.value.clamp(0.0, 1.0) - 0.5;
        let [upward, sideways] = if self.has_offset() { swings(step) } else { [0.0; 2] };
        let swing = self.offsets[0] * upward + self.offsets[1] * sideways;
        step.nominal() + lead * step.speed_change() * step.dt + swing
    }
}
