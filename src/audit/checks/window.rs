//! A step's residuals among its neighbours', and the one model of a method's own error.
//!
//! A method of order `n` errs by the first term of the motion that it leaves out. For first order
//! that is the change of the forces within a step. The fitted model has that term in it, so what
//! is left of the fitted method's error is how much the term changes from step to step.

use std::collections::VecDeque;

use crate::audit::fit::{Fit, median, quantile};
use crate::audit::path::Path;
use crate::audit::rules::{Integrator, SpeedRule};
use crate::audit::step::{Step, Walk};
use crate::audit::tolerance::{
    FIT_ERROR, LEAST_FORCE_ERROR, LEAST_STEP_ERROR, TABLE_ERROR, Tolerance,
};

/// A step is judged with this many on each side of it, which is enough to measure their scatter.
pub const REACH: usize = 20;

/// A step with its residuals, which are 0 if the step is too slow to be checked.
#[derive(Clone, Copy)]
pub struct Residual {
    pub step: Step,
    /// `step_error`, as a share of the step.
    pub pace_error: f64,
    /// `force_error`, m/s².
    pub force_error: f64,
    /// How much gravity's pull changes within the step, m/s².
    gravity_change: f64,
    /// How much friction and drag change within the step, m/s².
    resistance_change: f64,
}

impl Residual {
    pub fn new(step: Step, fit: &Fit) -> Self {
        let mut residual = Self {
            step,
            pace_error: 0.0,
            force_error: 0.0,
            gravity_change: 0.0,
            resistance_change: 0.0,
        };
        if step.is_under_way {
            let forces = &fit.forces;
            let is_known = step.has_shape() && forces.misfit.is_finite();
            residual.pace_error = fit.step_error(&step) / step.nominal();
            residual.force_error = if is_known { forces.error(&step) } else { 0.0 };
            residual.gravity_change = -forces.g() * step.steepening();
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
        if self.step.is_under_way { SpeedRule::Projected.loss(&self.step, 0.0) } else { 0.0 }
    }
}

/// The steps around one that is being judged.
pub struct Window<'a> {
    steps: &'a VecDeque<Residual>,
    middle: usize,
}

impl Window<'_> {
    pub fn here(&self) -> &Residual {
        &self.steps[self.middle]
    }

    pub fn before(&self, count: usize) -> impl Iterator<Item = &Residual> + Clone {
        self.steps.range(self.middle.saturating_sub(count)..self.middle)
    }

    pub fn after(&self, count: usize) -> impl Iterator<Item = &Residual> + Clone {
        self.steps.range(self.middle + 1..self.steps.len().min(self.middle + 1 + count))
    }

    /// The middle step and `count` on each side.
    pub fn within(&self, count: usize) -> impl Iterator<Item = &Residual> + Clone {
        let end = self.steps.len().min(self.middle + 1 + count);
        self.steps.range(self.middle.saturating_sub(count)..end)
    }

    /// The maximum of a quantity within two steps, which is as far as a row's curvature reaches.
    pub fn max(&self, of: impl Fn(&Residual) -> f64) -> f64 {
        self.within(2).map(of).fold(0.0, f64::max)
    }

    /// The cosine of the angle between the chords before and after the middle step.
    fn turn_cosine(&self) -> f64 {
        let direction = |near: &Residual| near.step.chord().try_normalize(0.0);
        let directions = self.before(1).find_map(direction).zip(self.after(1).find_map(direction));
        directions.map_or(1.0, |(before, after)| before.dot(&after))
    }

    /// How much shorter than the path a chord across a corner can be, m.
    ///
    /// Across a corner of angle `φ` it keeps at least `cos(φ/2)` of the path's length. Past a right
    /// angle it may point backward too, and so count as a negative distance.
    fn corner_cut(&self) -> f64 {
        let step = &self.here().step;
        let cosine = self.turn_cosine();
        let kept = (0.5 * (1.0 + cosine)).max(0.0).sqrt();
        let backward = if cosine < 0.0 { -2.0 * step.distance.min(0.0) } else { 0.0 };
        (1.0 - kept) * step.nominal() + backward
    }

    /// The error of any sound method, however crude, in the middle step.
    pub fn any_method_error(&self, path: &Path) -> Tolerance {
        let step = &self.here().step;
        // A solver may cut a bend, or move at the speed of either end of its step.
        let of_bend = self.max(|near| near.step.bend.powi(2));
        let speed_change = median(self.within(5).map(|near| near.step.speed_change().abs()));
        let pace = LEAST_STEP_ERROR + of_bend + speed_change / step.mean_speed();
        // The solver and the model may take the forces at opposite ends, and either may project.
        let of_forces = 2.0 * self.max(|near| near.force_change() + near.projection_loss());
        let of_corner = (1.0 - self.turn_cosine()) * step.from.speed / step.dt;
        // A method that steps the speed in an uneven parameter errs up to twice as much in the
        // speed as in the distance. It does so on many steps together, where one bug disturbs one
        // or two.
        let nearby_pace = quantile(self.within(5).map(|near| near.pace_error.abs()), 0.7);
        let of_parameter = 2.0 * (nearby_pace - TABLE_ERROR).max(0.0) * step.mean_speed() / step.dt;
        Tolerance {
            distance: pace * step.nominal() + self.corner_cut(),
            force: LEAST_FORCE_ERROR * path.gravity + of_forces.max(of_corner) + of_parameter,
        }
    }

    /// The error of the fitted method in the middle step.
    pub fn fitted_method_error(&self, path: &Path, fit: &Fit) -> Tolerance {
        let here = self.here();
        let step = &here.step;
        // The terms are compared for each metre, as the steps may differ in length.
        let variation = |term: fn(&Residual) -> f64| {
            let per_metre = |near: &Residual| term(near) / near.step.nominal();
            step.nominal() * self.max(|near| (per_metre(near) - per_metre(here)).abs())
        };
        let of_second_order = here.force_change() * step.speed_change().abs() / step.mean_speed();
        // A speed that comes from the height has no error in gravity's part.
        let of_gravity = match fit.integrator {
            Some(Integrator::SpeedFromHeight | Integrator::V3 | Integrator::Verlet) => 0.0,
            _ => variation(|near| near.gravity_change) + path.gravity * step.bend.powi(2),
        };
        let of_projection = match fit.forces.rule {
            SpeedRule::Projected | SpeedRule::ProjectedAtEnd => {
                variation(Residual::projection_loss)
            }
            _ => 0.0,
        };
        // The load comes from the rows' curvature, which spreads a jump over two steps.
        let of_resistance = 2.0 * self.max(|near| near.resistance_change);
        let of_forces = of_second_order + of_gravity + of_projection + of_resistance;

        // A long frame steps farther in the parameter, and so errs by a larger share.
        let length = (step.dt / path.clock.mean_interval).max(1.0);
        let pace = TABLE_ERROR + length * fit.parameter_error + step.bend.powi(2);
        Tolerance {
            distance: pace * step.nominal() + self.corner_cut(),
            force: FIT_ERROR * path.gravity + of_forces,
        }
    }
}

/// Calls `visit` once for each of the trace's steps, in order and in constant memory.
pub fn for_each_step(path: &Path, fit: &Fit, mut visit: impl FnMut(&Window)) {
    let mut walk = Walk::from(path, 0);
    let mut steps = VecDeque::new();
    let mut middle = 0;
    loop {
        while steps.len() <= middle + REACH
            && let Some(step) = walk.next(path)
        {
            steps.push_back(Residual::new(step, fit));
        }
        if middle == steps.len() {
            return;
        }
        visit(&Window { steps: &steps, middle });
        if middle == REACH {
            steps.pop_front();
        } else {
            middle += 1;
        }
    }
}
