//! A bounded sample of a trace's steps, and regression on moving sums of them.
//!
//! A row's rounding enters two steps with opposite signs, and so cancels in their sum. So do the
//! errors of a lookup table.

use super::regression::{RegressionEquation, RegressionSolution, robust_regression};
use crate::audit::path::TracePath;
use crate::audit::step::{StepWalker, TraceStep};
use crate::audit::tolerance::MIN_FORCE_ERROR;
use crate::stats::quantile;

/// A long trace is sampled in this many runs of consecutive steps.
const RUNS: u64 = 40;
const RUN_STEPS: u64 = 500;
/// A sum spans this many seconds, unless fewer than `MIN_SUMS` would fit without overlapping.
const SUM_SECONDS: f64 = 0.3;
const MIN_SUMS: usize = 25;
const MAX_EQUATIONS: usize = 500;
/// A speed that is held for this many seconds is held by a lift or a brake.
const HELD_SECONDS: f64 = 0.5;
/// The number of steps on each side of an outlier that are excluded with it.
const EXCLUDED_NEIGHBOURS: usize = 2;

#[derive(Clone)]
pub struct StepSample {
    pub steps: Vec<TraceStep>,
    /// About how strong the solver's gravity is, m/s².
    pub gravity: f64,
    /// Whether each step is included in fits.
    is_kept: Vec<bool>,
    /// The steps in one sum.
    sum_length: usize,
}

impl StepSample {
    pub fn from_path(path: &TracePath) -> Self {
        let count = path.moving_rows.end - path.moving_rows.start - 1;
        let runs = if count <= RUNS * RUN_STEPS { 1 } else { RUNS };
        let mut steps = Vec::new();
        for run in 0..runs {
            let mut walker =
                StepWalker::starting_at(path, path.moving_rows.start + count * run / runs);
            let run_steps = std::iter::from_fn(|| walker.next_step(path));
            // A run's first step has no step before it, which some rules need.
            steps.extend(run_steps.take((count.min(RUNS * RUN_STEPS) / runs) as usize).skip(1));
        }
        let steps_per_sum = (SUM_SECONDS / path.clock.mean_interval) as usize;
        Self {
            is_kept: steps.iter().map(|step| step.is_fast_enough && step.has_curvature()).collect(),
            sum_length: steps_per_sum.min(steps.len() / MIN_SUMS).clamp(1, RUN_STEPS as usize / 2),
            steps,
            gravity: path.gravity,
        }
    }

    pub fn kept_steps(&self) -> impl Iterator<Item = &TraceStep> + Clone {
        self.steps.iter().zip(&self.is_kept).filter(|(_, is_kept)| **is_kept).map(|(step, _)| step)
    }

    /// The metres of the longest step that is kept.
    pub fn max_step_distance(&self) -> f64 {
        self.kept_steps().map(|step| step.distance).fold(0.0, f64::max)
    }

    /// The smallest force error that is ever reported, m/s².
    pub fn min_force_error(&self) -> f64 {
        MIN_FORCE_ERROR * self.gravity
    }

    /// The range of the slope, without the extremes: that of a slow step is mostly rounding.
    pub fn slope_range(&self) -> f64 {
        let sums =
            self.moving_sums(|step| RegressionEquation::new(&[step.distance], step.height_gain()));
        let slopes = sums.iter().map(|(sum, _)| sum.value / sum.terms[0]);
        quantile(slopes.clone(), 0.95) - quantile(slopes, 0.05)
    }

    /// The steps in which the car coasts: those with no speed held. Backward steps are left out
    /// too, unless they are at least two thirds of the rest.
    pub fn coasting_only(&self) -> Self {
        let mut sample = self.clone();
        let mut start = 0;
        for run in self.steps.chunk_by(|a, b| a.holds_speed() && b.holds_speed()) {
            if run.len() > 2 && run.iter().map(|step| step.dt).sum::<f64>() > HELD_SECONDS {
                sample.is_kept[start..start + run.len()].fill(false);
            }
            start += run.len();
        }
        let backward_count = sample.kept_steps().filter(|step| step.is_backward).count();
        let is_mostly_forward = 3 * backward_count < 2 * sample.kept_steps().count();
        if is_mostly_forward { sample.excluding_steps(|step| step.is_backward) } else { sample }
    }

    /// The sample without the steps for which `is_outlier` holds, and without their neighbours.
    pub fn excluding_steps(mut self, is_outlier: impl Fn(&TraceStep) -> bool) -> Self {
        let count = self.steps.len();
        for index in (0..count).filter(|index| is_outlier(&self.steps[*index])) {
            let start = index.saturating_sub(EXCLUDED_NEIGHBOURS);
            let end = count.min(index + EXCLUDED_NEIGHBOURS + 1);
            self.is_kept[start..end].fill(false);
        }
        self
    }

    /// The moving sums of `equation` over consecutive kept steps, each with its last step.
    pub fn moving_sums(
        &self,
        equation: impl Fn(&TraceStep) -> RegressionEquation,
    ) -> Vec<(RegressionEquation, &TraceStep)> {
        let mut sums = Vec::new();
        let mut totals = vec![RegressionEquation::default()];
        let mut last = None;
        for step in self.kept_steps() {
            if last.replace(step.to.index) != Some(step.from.index) {
                totals.truncate(1);
            }
            let next = equation(step);
            let total = totals[totals.len() - 1];
            let total = RegressionEquation {
                terms: total.terms + next.terms,
                value: total.value + next.value,
            };
            totals.push(total);
            let start = totals.len().checked_sub(self.sum_length + 1);
            if let Some(start) = start.filter(|start| start % self.sum_stride() == 0) {
                let start = totals[start];
                let sum = RegressionEquation {
                    terms: total.terms - start.terms,
                    value: total.value - start.value,
                };
                sums.push((sum, step));
            }
        }
        sums
    }

    /// The steps from the start of one sum to that of the next.
    fn sum_stride(&self) -> usize {
        self.steps.len().div_ceil(MAX_EQUATIONS).min(self.sum_length.div_ceil(2))
    }

    pub fn fit_regression(
        &self,
        equation: impl Fn(&TraceStep) -> RegressionEquation,
    ) -> Option<RegressionSolution> {
        let sums: Vec<RegressionEquation> =
            self.moving_sums(equation).into_iter().map(|(sum, _)| sum).collect();
        robust_regression(&sums, self.sum_length as f64 / self.sum_stride() as f64)
    }
}
