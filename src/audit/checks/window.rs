//! A step's residuals among its neighbours', and the model of an integrator's truncation error.
//!
//! A method of order `n` errs by the first term of the motion that it leaves out. For first order
//! that is the change of the forces within a step. The fitted model has that term in it, so what
//! is left of the fitted method's error is how much the term changes from step to step.

use std::collections::VecDeque;

use crate::audit::fit::SolverFit;
use crate::audit::path::TracePath;
use crate::audit::rules::{Integrator, SpeedRule};
use crate::audit::step::{StepWalker, TraceStep};
use crate::audit::tolerance::{
    ARC_TABLE_ERROR, FIT_ERROR, MIN_FORCE_ERROR, MIN_STEP_ERROR, StepTolerance,
};
use crate::stats::{median, quantile};

/// A step is judged with this many on each side of it, which is enough to measure their scatter.
pub const WINDOW_RADIUS: usize = 20;

/// A step with its residuals, which are 0 if the step is too slow to be checked.
#[derive(Clone, Copy)]
pub struct StepResiduals {
    pub step: TraceStep,
    /// `step_error`, as a fraction of the step.
    pub pace_error: f64,
    /// `force_error`, m/s².
    pub force_error: f64,
    /// How much gravity's pull changes within the step, m/s².
    gravity_change: f64,
    /// How much friction and drag change within the step, m/s².
    resistance_change: f64,
}

impl StepResiduals {
    pub fn new(step: TraceStep, fit: &SolverFit) -> Self {
        let mut residual = Self {
            step,
            pace_error: 0.0,
            force_error: 0.0,
            gravity_change: 0.0,
            resistance_change: 0.0,
        };
        if step.is_fast_enough {
            let forces = &fit.forces;
            let is_known = step.has_curvature() && forces.misfit.is_finite();
            residual.pace_error = fit.step_error(&step) / step.nominal_distance();
            residual.force_error = if is_known { forces.force_error(&step) } else { 0.0 };
            residual.gravity_change = -forces.gravity_or_earth() * step.slope_change();
            residual.resistance_change = forces.resistance_change(&step);
        }
        residual
    }

    /// How much all of the forces change within the step, m/s².
    pub fn force_change(&self) -> f64 {
        self.gravity_change.abs() + self.resistance_change
    }

    /// What a velocity loses by being projected from one end's tangent onto the other's, m/s².
    fn projection_loss(&self) -> f64 {
        if self.step.is_fast_enough {
            SpeedRule::Projected.numerical_deceleration(&self.step, 0.0)
        } else {
            0.0
        }
    }
}

/// The steps around one that is being judged.
pub struct StepWindow<'a> {
    steps: &'a VecDeque<StepResiduals>,
    middle: usize,
}

impl StepWindow<'_> {
    pub fn current(&self) -> &StepResiduals {
        &self.steps[self.middle]
    }

    pub fn steps_before(&self, count: usize) -> impl Iterator<Item = &StepResiduals> + Clone {
        self.steps.range(self.middle.saturating_sub(count)..self.middle)
    }

    pub fn steps_after(&self, count: usize) -> impl Iterator<Item = &StepResiduals> + Clone {
        self.steps.range(self.middle + 1..self.steps.len().min(self.middle + 1 + count))
    }

    /// The middle step and `count` on each side.
    pub fn steps_within(&self, count: usize) -> impl Iterator<Item = &StepResiduals> + Clone {
        let end = self.steps.len().min(self.middle + 1 + count);
        self.steps.range(self.middle.saturating_sub(count)..end)
    }

    /// The maximum of a quantity within two steps, which is as far as a row's curvature reaches.
    pub fn max_nearby(&self, quantity: impl Fn(&StepResiduals) -> f64) -> f64 {
        self.steps_within(2).map(quantity).fold(0.0, f64::max)
    }

    /// The cosine of the angle between the chords before and after the middle step.
    fn turn_cosine(&self) -> f64 {
        let direction = |near: &StepResiduals| near.step.chord().try_normalize(0.0);
        let directions =
            self.steps_before(1).find_map(direction).zip(self.steps_after(1).find_map(direction));
        directions.map_or(1.0, |(before, after)| before.dot(&after))
    }

    /// How much shorter than the path a chord across a corner can be, m.
    ///
    /// Across a corner of angle `φ` it keeps at least `cos(φ/2)` of the path's length. Past a right
    /// angle it may point backward too, and so count as a negative distance.
    fn corner_chord_shortfall(&self) -> f64 {
        let step = &self.current().step;
        let cosine = self.turn_cosine();
        let chord_fraction = (0.5 * (1.0 + cosine)).max(0.0).sqrt();
        let backward = if cosine < 0.0 { -2.0 * step.distance.min(0.0) } else { 0.0 };
        (1.0 - chord_fraction) * step.nominal_distance() + backward
    }

    /// The error of any sound method, however crude, in the middle step.
    pub fn any_method_tolerance(&self, path: &TracePath) -> StepTolerance {
        let step = &self.current().step;
        // A solver may cut a bend, or move at the speed of either end of its step.
        let bend_allowance = self.max_nearby(|near| near.step.bend.powi(2));
        let speed_change = median(self.steps_within(5).map(|near| near.step.speed_change().abs()));
        let pace_tolerance = MIN_STEP_ERROR + bend_allowance + speed_change / step.mean_speed();
        // The solver and the model may take the forces at opposite ends, and either may project.
        let force_allowance =
            2.0 * self.max_nearby(|near| near.force_change() + near.projection_loss());
        let corner_allowance = (1.0 - self.turn_cosine()) * step.from.speed / step.dt;
        // A method that steps the speed in an uneven parameter errs up to twice as much in the
        // speed as in the distance. It does so on many steps together, where one bug disturbs one
        // or two.
        let nearby_pace_error =
            quantile(self.steps_within(5).map(|near| near.pace_error.abs()), 0.7);
        let parameter_allowance =
            2.0 * (nearby_pace_error - ARC_TABLE_ERROR).max(0.0) * step.mean_speed() / step.dt;
        StepTolerance {
            distance: pace_tolerance * step.nominal_distance() + self.corner_chord_shortfall(),
            force: MIN_FORCE_ERROR * path.gravity
                + force_allowance.max(corner_allowance)
                + parameter_allowance,
        }
    }

    /// The error of the fitted method in the middle step.
    pub fn fitted_method_tolerance(&self, path: &TracePath, fit: &SolverFit) -> StepTolerance {
        let here = self.current();
        let step = &here.step;
        // The terms are compared for each metre, as the steps may differ in length.
        let variation = |term: fn(&StepResiduals) -> f64| {
            let per_metre = |near: &StepResiduals| term(near) / near.step.nominal_distance();
            step.nominal_distance()
                * self.max_nearby(|near| (per_metre(near) - per_metre(here)).abs())
        };
        let second_order_allowance =
            here.force_change() * step.speed_change().abs() / step.mean_speed();
        // A speed that comes from the height has no error in gravity's part.
        let gravity_allowance = match fit.integrator {
            Some(Integrator::SpeedFromHeight | Integrator::V3 | Integrator::Verlet) => 0.0,
            _ => variation(|near| near.gravity_change) + path.gravity * step.bend.powi(2),
        };
        let projection_allowance = match fit.forces.rule {
            SpeedRule::Projected | SpeedRule::ProjectedAtEnd => {
                variation(StepResiduals::projection_loss)
            }
            _ => 0.0,
        };
        // The load comes from the rows' curvature, which spreads a jump over two steps.
        let resistance_allowance = 2.0 * self.max_nearby(|near| near.resistance_change);
        let force_allowance = second_order_allowance
            + gravity_allowance
            + projection_allowance
            + resistance_allowance;

        // A long frame steps farther in the parameter, and so errs by a larger fraction.
        let relative_duration = (step.dt / path.clock.mean_interval).max(1.0);
        let pace_tolerance =
            ARC_TABLE_ERROR + relative_duration * fit.parameter_error + step.bend.powi(2);
        StepTolerance {
            distance: pace_tolerance * step.nominal_distance() + self.corner_chord_shortfall(),
            force: FIT_ERROR * path.gravity + force_allowance,
        }
    }
}

/// Calls `visit` once for each of the trace's steps, in order and in constant memory.
pub fn for_each_step_window(path: &TracePath, fit: &SolverFit, mut visit: impl FnMut(&StepWindow)) {
    let mut walker = StepWalker::starting_at(path, 0);
    let mut steps = VecDeque::new();
    let mut middle = 0;
    loop {
        while steps.len() <= middle + WINDOW_RADIUS
            && let Some(step) = walker.next_step(path)
        {
            steps.push_back(StepResiduals::new(step, fit));
        }
        if middle == steps.len() {
            return;
        }
        visit(&StepWindow { steps: &steps, middle });
        if middle == WINDOW_RADIUS {
            steps.pop_front();
        } else {
            middle += 1;
        }
    }
}
