//! A bounded sample of a trace's steps, and regression on moving sums of them.
//!
//! A row's rounding enters two steps with opposite signs, and so cancels in their sum. So do the
//! errors of a lookup table.

use super::regression::{Equation, Solution, quantile, solve};
use crate::audit::path::Path;
use crate::audit::step::{Step, Walk};
use crate::audit::tolerance::LEAST_FORCE_ERROR;

/// A long trace is sampled in this many runs of consecutive steps.
const RUNS: u64 = 40;
const RUN_STEPS: u64 = 500;
/// A sum spans this many seconds, unless fewer than `FEWEST_SUMS` would fit without overlapping.
const SUM_SECONDS: f64 = 0.3;
const FEWEST_SUMS: usize = 25;
const MAX_EQUATIONS: usize = 500;
/// A speed that is held for this many seconds is held by a lift or a brake.
const HELD_SECONDS: f64 = 0.5;
/// The number of steps on each side of an outlier that are excluded with it.
const EXCLUDED_NEIGHBOURS: usize = 2;

#[derive(Clone)]
pub struct Sample {
    pub steps: Vec<Step>,
    /// About how strong the solver's gravity is, m/s².
    pub gravity: f64,
    /// Whether each step is included in fits.
    is_kept: Vec<bool>,
    /// The steps in one sum.
    sum_length: usize,
}

impl Sample {
    pub fn of(path: &Path) -> Self {
        let count = path.moving.end - path.moving.start - 1;
        let runs = if count <= RUNS * RUN_STEPS { 1 } else { RUNS };
        let mut steps = Vec::new();
        for run in 0..runs {
            let mut walk = Walk::from(path, path.moving.start + count * run / runs);
            let all = std::iter::from_fn(|| walk.next(path));
            // The first has no step before it, which some rules need.
            steps.extend(all.take((count.min(RUNS * RUN_STEPS) / runs) as usize).skip(1));
        }
        let wanted = (SUM_SECONDS / path.clock.mean_interval) as usize;
        Self {
            is_kept: steps.iter().map(|step| step.is_under_way && step.has_shape()).collect(),
            sum_length: wanted.min(steps.len() / FEWEST_SUMS).clamp(1, RUN_STEPS as usize / 2),
            steps,
            gravity: path.gravity,
        }
    }

    pub fn kept(&self) -> impl Iterator<Item = &Step> + Clone {
        self.steps.iter().zip(&self.is_kept).filter(|(_, is_kept)| **is_kept).map(|(step, _)| step)
    }

    /// The metres of the longest step that is kept.
    pub fn longest_step(&self) -> f64 {
        self.kept().map(|step| step.distance).fold(0.0, f64::max)
    }

    /// The smallest force error that is ever reported, m/s².
    pub fn least_force_error(&self) -> f64 {
        LEAST_FORCE_ERROR * self.gravity
    }

    /// The range of the slope, without the extremes: that of a slow step is mostly rounding.
    pub fn slope_range(&self) -> f64 {
        let sums = self.sums(|step| Equation::new(&[step.distance], step.rise()));
        let slopes = sums.iter().map(|(sum, _)| sum.value / sum.terms[0]);
        quantile(slopes.clone(), 0.95) - quantile(slopes, 0.05)
    }

    /// The steps in which the car coasts: with no speed held, and forward if it mostly goes so.
    pub fn coasting(&self) -> Self {
        let mut sample = self.clone();
        let mut start = 0;
        for run in self.steps.chunk_by(|a, b| a.holds_speed() && b.holds_speed()) {
            if run.len() > 2 && run.iter().map(|step| step.dt).sum::<f64>() > HELD_SECONDS {
                sample.is_kept[start..start + run.len()].fill(false);
            }
            start += run.len();
        }
        let backward = sample.kept().filter(|step| step.is_backward).count();
        let is_mostly_forward = 3 * backward < 2 * sample.kept().count();
        if is_mostly_forward { sample.without(|step| step.is_backward) } else { sample }
    }

    /// The sample without the steps for which `is_outlier` holds, and without their neighbours.
    pub fn without(mut self, is_outlier: impl Fn(&Step) -> bool) -> Self {
        let count = self.steps.len();
        for index in (0..count).filter(|index| is_outlier(&self.steps[*index])) {
            self.is_kept[index.saturating_sub(EXCLUDED_NEIGHBOURS)
                ..count.min(index + EXCLUDED_NEIGHBOURS + 1)]
                .fill(false);
        }
        self
    }

    /// The moving sums of `equation` over consecutive kept steps, each with its last step.
    pub fn sums(&self, equation: impl Fn(&Step) -> Equation) -> Vec<(Equation, &Step)> {
        let mut sums = Vec::new();
        let mut totals = vec![Equation::default()];
        let mut last = None;
        for step in self.kept() {
            if last.replace(step.to.index) != Some(step.from.index) {
                totals.truncate(1);
            }
            let next = equation(step);
            let total = totals[totals.len() - 1];
            let total =
                Equation { terms: total.terms + next.terms, value: total.value + next.value };
            totals.push(total);
            let start = totals.len().checked_sub(self.sum_length + 1);
            if let Some(start) = start.filter(|start| start % self.stride() == 0) {
                let start = totals[start];
                let sum =
                    Equation { terms: total.terms - start.terms, value: total.value - start.value };
                sums.push((sum, step));
            }
        }
        sums
    }

    /// The steps from the start of one sum to that of the next.
    fn stride(&self) -> usize {
        self.steps.len().div_ceil(MAX_EQUATIONS).min(self.sum_length.div_ceil(2))
    }

    pub fn fit(&self, equation: impl Fn(&Step) -> Equation) -> Option<Solution> {
        let sums: Vec<Equation> = self.sums(equation).into_iter().map(|(sum, _)| sum).collect();
        solve(&sums, self.sum_length as f64 / self.stride() as f64)
    }
}
