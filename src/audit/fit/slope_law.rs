//! Whether gravity acts as `g·sin θ`, and if not, which usual mistake explains the speeds.
//!
//! Each mistake adds one term to the forces. It is named only if that term leaves a small part of
//! the misfit, which no term does by luck.

use super::{Forces, FrictionLaw, LEAST_FORCE_ERROR, Sample, is_clearly_better, median, quantile};
use crate::audit::path::Path;
use crate::audit::rules::SpeedRule;
use crate::audit::step::Step;

/// A mistake must leave under this share of the misfit.
const LEFT_OVER: f64 = 0.25;
/// A factor that should be gravity may be off by this share of it.
const FACTOR_SLACK: f64 = 0.2;
/// Past this slope, a tangent's size says more about the rounding than about the solver.
const STEEPEST: f64 = 0.99;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum SlopeLaw {
    Sound,
    /// The mistake makes at least this many m/s² on a quarter of the ride.
    Wrong(Mistake, f64),
    /// No known forces fit, and they usually leave this many m/s².
    Unfitted(f64),
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Mistake {
    /// The rise over the run, `tan θ`, stands for `sin θ`.
    Tangent,
    /// The angle itself does.
    Angle,
    /// The curve's derivative does, without being made a unit vector.
    Unnormalised,
    /// Friction takes its sign from the slope, and not from the velocity.
    FrictionBySlope,
    /// The speed is stepped by a fixed time, though the ticks vary.
    FixedStep,
}

impl Mistake {
    const ALL: [Self; 5] =
        [Self::Tangent, Self::Angle, Self::Unnormalised, Self::FrictionBySlope, Self::FixedStep];

    /// What it adds to a step's acceleration, but for a constant factor.
    fn term(self, step: &Step, rule: SpeedRule) -> f64 {
        let sine = rule.slope(step).clamp(-STEEPEST, STEEPEST);
        let term = match self {
            Self::Tangent => sine / (1.0 - sine * sine).sqrt() - sine,
            Self::Angle => libm::asin(sine) - sine,
            Self::Unnormalised => sine * step.distance / (step.to.u - step.from.u),
            Self::FrictionBySlope => sine.signum(),
            Self::FixedStep => sine / step.dt,
        };
        if term.is_finite() { term } else { 0.0 }
    }

    /// The misfit that is left with it under the rule and the friction that suit best, and its size in m/s².
    fn fit(self, forces: &Forces, sample: &Sample) -> Option<(f64, f64)> {
        let under = |rule: SpeedRule, law: FrictionLaw| {
            let terms = |step: &Step| [self.term(step, rule), 0.0];
            let (fitted, [factor, _]) = Forces { rule, law, ..*forces }.fit_with(sample, terms)?;
            let added = |step: &Step| factor.value * self.term(step, rule);
            // These two stand in for the sine, so gravity itself must be their factor.
            let is_for_sine = matches!(self, Self::Tangent | Self::Angle);
            let is_plausible =
                !is_for_sine || factor.is_near(-fitted.g(), FACTOR_SLACK * fitted.g());
            let size = |step: &Step| match is_for_sine {
                true => added(step).abs(),
                false => {
                    (fitted.pulls(step).total() + added(step) - forces.pulls(step).total()).abs()
                }
            };
            let is_shown = is_plausible && factor.is_far(0.0, 0.0);
            is_shown.then(|| (fitted.misfit, quantile(sample.kept().map(size), 0.75)))
        };
        let rules = [SpeedRule::Start, SpeedRule::Mean, SpeedRule::End].into_iter();
        let laws = [FrictionLaw::Weight, FrictionLaw::Load, FrictionLaw::Incline];
        let fits = rules.flat_map(|rule| laws.map(|law| under(rule, law)));
        fits.flatten().min_by(|a, b| a.0.total_cmp(&b.0))
    }
}

impl SlopeLaw {
    /// `forces` are the best of the ordinary kind on this `sample`.
    pub fn of(path: &Path, forces: &Forces, sample: &Sample) -> Self {
        let usual = median(sample.kept().map(|step| forces.error(step).abs()));
        if !path.has_speed || forces.misfit.is_infinite() || usual < 0.1 * LEAST_FORCE_ERROR {
            return Self::Sound;
        }
        // Where `u` is `x`, an unnormalised tangent is `tan θ`, so the plainer cause comes first.
        for mistake in Mistake::ALL {
            if let Some((misfit, size)) = mistake.fit(forces, sample)
                && misfit < LEFT_OVER * forces.misfit
                && size > LEAST_FORCE_ERROR
            {
                return Self::Wrong(mistake, size);
            }
        }
        let rounding = 4.0 * path.speed_noise() / path.clock.mean_interval;
        let is_unsure = forces.gravity.is_far(0.0, 0.0) && !forces.tells_gravity();
        match is_unsure && is_clearly_better(LEAST_FORCE_ERROR + rounding, usual) {
            true => Self::Unfitted(usual),
            false => Self::Sound,
        }
    }
}
