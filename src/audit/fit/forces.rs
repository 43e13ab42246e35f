//! The forces that a trace really applies, fitted to how its speed changes under each rule.
//!
//! The rules' own error terms have fixed coefficients. If they were fitted, those that contain `Δv`
//! would explain `Δv` by themselves, as soon as a force was missing from the model.

use std::ops::Range;

use super::friction::FrictionLaw;
use super::regression::{Estimate, RegressionEquation, is_clearly_better};
use super::sample::StepSample;
use crate::audit::rules::SpeedRule;
use crate::audit::step::TraceStep;
use crate::audit::tolerance::UNMODELLED_FORCES;
use crate::solver::ONE_G;

/// A friction coefficient under this slows the car by less than a thousandth of a g.
pub const MIN_FRICTION: f64 = 5e-4;
/// A misfit is the median of as few as 25 sums, and so is itself known only to about a quarter.
const MISFIT_MARGIN: f64 = 1.25;
/// The range of `lead` for 100 down to 2 sub-steps a row. A long row alone leaves a smaller lead.
const SUBSTEP_LEADS: Range<f64> = 0.01..0.75;

#[derive(Clone, Copy, Debug)]
pub struct ForceFit {
    pub rule: SpeedRule,
    pub law: FrictionLaw,
    /// Gravity is in m/s², friction is a plain coefficient, and drag is in 1/m.
    pub gravity: Estimate,
    pub friction: Estimate,
    pub drag: Estimate,
    /// `g·o`, where the weight acts `o` metres below the printed position, along the printed up
    /// vector.
    pub gravity_times_offset: f64,
    /// The moment of inertia of each kilogram, m², where the rotation is printed.
    pub inertia: f64,
    /// The m/s that are added to the speed that the height gives.
    pub speed_bias: f64,
    /// The median error in the change of speed over one of the sample's sums, m/s.
    pub misfit: f64,
}

/// What changes the speed in one step, in m/s² in the direction of travel.
#[derive(Clone, Copy, Debug, Default)]
pub struct StepAccelerations {
    pub gravity: f64,
    pub friction: f64,
    pub drag: f64,
    /// The accelerations due to the change in rotational energy, and to the update rule itself.
    pub rotation: f64,
    pub numerical: f64,
}

impl StepAccelerations {
    pub fn total(&self) -> f64 {
        self.gravity + self.friction + self.drag + self.rotation + self.numerical
    }
}

impl ForceFit {
    /// The starting point for a fit, and the fallback if none can be made.
    pub const UNKNOWN: Self = Self {
        rule: SpeedRule::Mean,
        law: FrictionLaw::Weight,
        gravity: Estimate::UNKNOWN,
        friction: Estimate::UNKNOWN,
        drag: Estimate::UNKNOWN,
        gravity_times_offset: 0.0,
        inertia: 0.0,
        speed_bias: 0.0,
        misfit: f64::INFINITY,
    };

    /// The fitted gravity, or Earth's if the slope varies too little to show it.
    pub fn gravity_or_earth(&self) -> f64 {
        if self.gravity.is_surely_beyond(0.0, 0.0) { self.gravity.value } else { ONE_G }
    }

    /// Whether gravity is known to within 1%.
    pub fn is_gravity_known(&self) -> bool {
        self.gravity.error < 0.01 * self.gravity.value.abs()
    }

    /// The regressors: the acceleration, m/s², for one unit each of gravity, friction, drag,
    /// `gravity_times_offset` and inertia.
    fn regression_terms(&self, step: &TraceStep) -> [f64; 5] {
        let ends = [&step.from, &step.to];
        let unit_friction =
            ends.map(|end| self.law.deceleration_per_unit(end, self.gravity_or_earth()));
        let speed = step.mean_speed();
        [
            -self.rule.effective_slope(step) * speed / (speed - self.speed_bias).max(0.1 * speed),
            -self.rule.effective_resistance(step, unit_friction),
            -self.rule.effective_resistance(step, ends.map(|end| end.speed.powi(2))),
            (step.to.up.y - step.from.up.y) / step.nominal_distance(),
            -0.5 * (step.to.angular_speed_squared - step.from.angular_speed_squared)
                / step.nominal_distance(),
        ]
    }

    pub fn accelerations(&self, step: &TraceStep) -> StepAccelerations {
        let [gravity, friction, drag, gravity_times_offset, inertia] = self.regression_terms(step);
        StepAccelerations {
            gravity: gravity * self.gravity.value
                + gravity_times_offset * self.gravity_times_offset,
            friction: friction * self.friction.value,
            drag: drag * self.drag.value,
            rotation: inertia * self.inertia,
            numerical: -self.rule.numerical_deceleration(step, self.gravity_or_earth()),
        }
    }

    /// How much friction and drag change from the start of a step to its end, m/s².
    pub fn resistance_change(&self, step: &TraceStep) -> f64 {
        let [from, to] = [&step.from, &step.to]
            .map(|end| self.law.deceleration_per_unit(end, self.gravity_or_earth()));
        let drag_change = self.drag.value * (step.to.speed.powi(2) - step.from.speed.powi(2));
        (self.friction.value * (to - from)).abs() + drag_change.abs()
    }

    /// Whether the speed comes from the height, however far the car has moved.
    pub fn is_speed_from_height(&self) -> bool {
        matches!(
            self.rule,
            SpeedRule::Work | SpeedRule::Energy | SpeedRule::EarlierEnergy | SpeedRule::V3
        )
    }

    /// `force_error`: the part of a step's acceleration that these forces do not explain, m/s².
    pub fn force_error(&self, step: &TraceStep) -> f64 {
        step.speed_change() / step.dt - self.accelerations(step).total()
    }

    /// Fits the same rule and law of friction again, along with two `extra_terms`, in m/s².
    pub fn refit_with_extra_terms(
        &self,
        sample: &StepSample,
        extra_terms: impl Fn(&TraceStep) -> [f64; 2],
    ) -> Option<(Self, [Estimate; 2])> {
        let solution = sample.fit_regression(|step| {
            let terms = [&self.regression_terms(step)[..], &extra_terms(step)].concat();
            let numerical_loss =
                self.rule.numerical_deceleration(step, self.gravity_or_earth()) * step.dt;
            let equation = RegressionEquation::new(&terms, step.speed_change() + numerical_loss);
            RegressionEquation { terms: equation.terms * step.dt, ..equation }
        })?;
        let [gravity, friction, drag, gravity_times_offset, inertia, first, second] =
            solution.coefficients;
        let fitted = Self {
            gravity,
            friction,
            drag,
            gravity_times_offset: gravity_times_offset.value,
            inertia: inertia.value,
            misfit: solution.misfit,
            ..*self
        };
        Some((fitted, [first, second]))
    }

    pub fn refit(&self, sample: &StepSample) -> Option<Self> {
        Some(self.refit_with_extra_terms(sample, |_| [0.0; 2])?.0)
    }

    /// The fit under a rule, with the law of friction that suits that rule best.
    fn fit_for_rule(&self, rule: SpeedRule, sample: &StepSample) -> Option<Self> {
        let best_of = |laws: [FrictionLaw; 2]| {
            best_force_fit(
                laws.into_iter().filter_map(|law| Self { rule, law, ..*self }.refit(sample)),
            )
        };
        let built_in = best_of(FrictionLaw::BUILT_IN)?;
        let other = best_of(FrictionLaw::OTHERS);
        let is_significant = |fit: &Self| {
            fit.friction.is_surely_beyond(0.0, MIN_FRICTION)
                && is_clearly_better(fit.misfit, built_in.misfit)
        };
        Some(other.filter(is_significant).unwrap_or(built_in))
    }

    pub fn fit_each_speed_rule(&self, sample: &StepSample) -> Vec<Self> {
        SpeedRule::FIXED.into_iter().filter_map(|rule| self.fit_for_rule(rule, sample)).collect()
    }

    /// The fit under this rule with each law of friction.
    pub fn fit_each_friction_law(&self, sample: &StepSample) -> Vec<Self> {
        FrictionLaw::ALL.into_iter().filter_map(|law| Self { law, ..*self }.refit(sample)).collect()
    }

    /// A far better fit as a method of first order that takes several steps to a row, if any.
    pub fn fit_as_substeps(&self, sample: &StepSample) -> Option<Self> {
        let centred = Self { rule: SpeedRule::Mean, ..*self };
        let one_sided =
            |step: &TraceStep| [-0.5 * self.gravity_or_earth() * step.slope_change(), 0.0];
        let fit_with_law =
            |law: FrictionLaw| Self { law, ..centred }.refit_with_extra_terms(sample, one_sided);
        let fits = FrictionLaw::ALL.into_iter().filter_map(fit_with_law);
        let (rough, [lead, _]) = fits.min_by(|a, b| a.0.misfit.total_cmp(&b.0.misfit))?;
        let fitted = rough.fit_for_rule(SpeedRule::Substeps { lead: lead.value }, sample)?;
        let has_substeps =
            lead.is_surely_beyond(0.0, SUBSTEP_LEADS.start) && lead.value.abs() < SUBSTEP_LEADS.end;
        (has_substeps && is_clearly_better(fitted.misfit, self.misfit)).then_some(fitted)
    }

    /// Marks the forces as unknown if gravity's pull hardly changes along the path. Any smooth
    /// force could then be fitted as some gravity, friction and drag.
    pub fn mark_unknown_if_slope_constant(mut self, sample: &StepSample) -> Self {
        if self.gravity_or_earth().abs() * sample.slope_range() < UNMODELLED_FORCES * sample.gravity
        {
            for estimate in [&mut self.gravity, &mut self.friction, &mut self.drag] {
                estimate.error = f64::INFINITY;
            }
        }
        self
    }

    /// Widens each error to cover the value in any of the `rivals` that fits as well.
    ///
    /// On a short or evenly sloped path, each model makes up for its own error with the other
    /// forces.
    pub fn widen_errors_to_cover<'a>(mut self, rivals: impl Iterator<Item = &'a Self>) -> Self {
        let fitted = self;
        for rival in rivals.filter(|rival| rival.misfit < MISFIT_MARGIN * fitted.misfit) {
            self.gravity = self.gravity.widen_error_to_cover(rival.gravity.value);
            self.drag = self.drag.widen_error_to_cover(rival.drag.value);
            // Damping is a coefficient of another unit.
            if (rival.law == FrictionLaw::Speed) == (fitted.law == FrictionLaw::Speed) {
                self.friction = self.friction.widen_error_to_cover(rival.friction.value);
            }
        }
        self
    }

    /// A far better fit in which a constant is added to the speed that the height gives, if any.
    ///
    /// With `v = √(2·g·h) + c`, gravity seems `v/(v − c)` times as strong. Each round moves `c` by
    /// the coefficient of that term's derivative.
    pub fn fit_with_speed_bias(&self, sample: &StepSample) -> Option<Self> {
        let fit_bias_for_rule = |rule: SpeedRule| {
            let mut forces = Self { rule, ..*self };
            for _ in 0..6 {
                let derivative = |step: &TraceStep| {
                    let speed = step.mean_speed();
                    [
                        forces.regression_terms(step)[0]
                            / (speed - forces.speed_bias).max(0.1 * speed),
                        0.0,
                    ]
                };
                let (fitted, [change, _]) = forces.refit_with_extra_terms(sample, derivative)?;
                forces = Self {
                    speed_bias: fitted.speed_bias + change.value / fitted.gravity_or_earth(),
                    ..fitted
                };
            }
            forces.refit(sample)
        };
        let biased = best_force_fit(
            [SpeedRule::Energy, SpeedRule::EarlierEnergy].into_iter().filter_map(fit_bias_for_rule),
        )?;
        // An error of first order can pass for a bias of about the speed that one step gains.
        let one_step_gain = self.gravity_or_earth() * sample.steps.first()?.dt;
        // A bias that is larger than the speed itself is only a way to mimic some other formula.
        let top_speed = sample.kept_steps().map(TraceStep::mean_speed).fold(0.0, f64::max);
        let is_real = (one_step_gain.abs()..top_speed).contains(&biased.speed_bias.abs())
            && is_clearly_better(2.0 * biased.misfit, self.misfit);
        is_real.then_some(biased)
    }

    /// Whether the slope that drives the car is that of some other place, as it is in a train.
    pub fn acts_away_from_position(&self, sample: &StepSample) -> bool {
        let shift = |step: &TraceStep| {
            [-step.slope_change() / step.nominal_distance() * self.gravity_or_earth(), 0.0]
        };
        let max_step = sample.max_step_distance();
        self.refit_with_extra_terms(sample, shift).is_some_and(|(shifted, [shift_distance, _])| {
            shift_distance.is_surely_beyond(0.0, 2.0 * max_step) && shifted.misfit < self.misfit
        })
    }
}

pub fn best_force_fit(fits: impl Iterator<Item = ForceFit>) -> Option<ForceFit> {
    fits.min_by(|a, b| a.misfit.total_cmp(&b.misfit))
}
