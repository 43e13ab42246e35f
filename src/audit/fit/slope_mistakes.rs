//! Whether gravity acts as `g·sin θ`, and if not, which common mistake explains the speeds.
//!
//! Each mistake adds one term to the forces. It is named only if that term leaves a small part of
//! the misfit, which no term does by luck.

use super::forces::ForceFit;
use super::friction::FrictionLaw;
use super::sample::StepSample;
use crate::audit::rules::SpeedRule;
use crate::audit::step::TraceStep;
use crate::audit::tolerance::MAX_MISFIT_LEFT;
use crate::stats::{median, quantile};

/// A factor that should be gravity may be off by this fraction of it.
const FACTOR_TOLERANCE: f64 = 0.2;
/// Past this sine of the slope, the size of `tan θ` says more about the rounding than about the
/// solver.
const MAX_SINE: f64 = 0.99;

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct SlopeError {
    pub mistake: SlopeMistake,
    /// The mistake makes at least this many m/s² on a quarter of the ride.
    pub force: f64,
    /// Whether the mistake explains nearly all of the misfit, which an offset or a train cannot.
    pub is_exact: bool,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum SlopeMistake {
    /// The rise over the run, `tan θ`, is used for `sin θ`.
    Tangent,
    /// The angle `θ` is used for `sin θ`.
    Angle,
    /// The curve's derivative is used as the tangent without being normalised.
    Unnormalised,
    /// Friction takes its sign from the slope, and not from the velocity.
    FrictionBySlope,
    /// The speed is stepped by a fixed time, though the ticks vary.
    FixedStep,
    /// Gravity's pull is multiplied by the distance of the step, and not by its time.
    TimesDistance,
}

impl SlopeMistake {
    const ALL: [Self; 6] = [
        Self::Tangent,
        Self::Angle,
        Self::Unnormalised,
        Self::FrictionBySlope,
        Self::FixedStep,
        Self::TimesDistance,
    ];

    /// What the mistake adds to a step's acceleration, up to a constant factor.
    fn regression_term(self, step: &TraceStep, rule: SpeedRule) -> f64 {
        let sine = rule.effective_slope(step).clamp(-MAX_SINE, MAX_SINE);
        let term = match self {
            Self::Tangent => sine / (1.0 - sine * sine).sqrt() - sine,
            Self::Angle => libm::asin(sine) - sine,
            Self::Unnormalised => sine * step.distance / (step.to.u - step.from.u),
            Self::FrictionBySlope => sine.signum(),
            Self::FixedStep => sine / step.dt,
            Self::TimesDistance => sine * step.from.speed,
        };
        if term.is_finite() { term } else { 0.0 }
    }

    /// The misfit left with this mistake under the best speed rule and friction law, and the
    /// mistake's size in m/s².
    fn fit_misfit_and_size(self, forces: &ForceFit, sample: &StepSample) -> Option<(f64, f64)> {
        let fit_with = |rule: SpeedRule, law: FrictionLaw| {
            let terms = |step: &TraceStep| [self.regression_term(step, rule), 0.0];
            let (fitted, [factor, _]) =
                ForceFit { rule, law, ..*forces }.refit_with_extra_terms(sample, terms)?;
            let added_acceleration =
                |step: &TraceStep| factor.value * self.regression_term(step, rule);
            // `tan θ` and `θ` replace the sine, so their factor must be gravity itself.
            let replaces_sine = matches!(self, Self::Tangent | Self::Angle);
            let is_plausible = match self {
                _ if replaces_sine => factor.is_surely_within(
                    -fitted.gravity_or_earth(),
                    FACTOR_TOLERANCE * fitted.gravity_or_earth(),
                ),
                // Both mistakes replace the whole gravity term, so none of it may be left over.
                Self::FixedStep | Self::TimesDistance => {
                    let tolerance = FACTOR_TOLERANCE * forces.gravity.value.abs();
                    fitted.gravity.error.is_finite() && fitted.gravity.value.abs() < tolerance
                }
                _ => true,
            };
            let size = |step: &TraceStep| match replaces_sine {
                true => added_acceleration(step).abs(),
                false => (fitted.accelerations(step).total() + added_acceleration(step)
                    - forces.accelerations(step).total())
                .abs(),
            };
            let is_significant = is_plausible && factor.is_surely_beyond(0.0, 0.0);
            is_significant.then(|| (fitted.misfit, quantile(sample.kept_steps().map(size), 0.75)))
        };
        let rules = [SpeedRule::Start, SpeedRule::Mean, SpeedRule::End].into_iter();
        let laws = [FrictionLaw::Weight, FrictionLaw::Load, FrictionLaw::Incline];
        let fits = rules.flat_map(|rule| laws.map(|law| fit_with(rule, law)));
        fits.flatten().min_by(|a, b| a.0.total_cmp(&b.0))
    }
}

impl SlopeError {
    /// Looks for a mistake that explains `sample` far better than `forces`, the best ordinary fit.
    pub fn detect(forces: &ForceFit, sample: &StepSample) -> Option<Self> {
        let min_force = sample.min_force_error();
        let residual = median(sample.kept_steps().map(|step| forces.force_error(step).abs()));
        if forces.misfit.is_infinite() || residual < 0.1 * min_force {
            return None;
        }
        // Where `u` is `x`, an unnormalised tangent is `tan θ`, so the plainer cause comes first.
        SlopeMistake::ALL.into_iter().find_map(|mistake| {
            let (misfit, force) = mistake.fit_misfit_and_size(forces, sample)?;
            let misfit_ratio = misfit / forces.misfit;
            let is_exact = misfit_ratio < MAX_MISFIT_LEFT.powi(3);
            (misfit_ratio < MAX_MISFIT_LEFT && force > min_force).then_some(Self {
                mistake,
                force,
                is_exact,
            })
        })
    }
}
