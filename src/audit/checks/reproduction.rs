//! Whether the fitted model reproduces every step, which is what a clean verdict claims.
//!
//! A row's rounding enters two steps with opposite signs, so over any run of steps it adds up to no
//! more than in one. A real error keeps adding up. A cumulative sum (CUSUM) of the residuals, less
//! the method's own error, therefore finds one large error and a long run of small ones alike.

use super::MAX_LISTED;
use super::window::StepWindow;
use crate::audit::finding::ForceInterval;
use crate::audit::fit::SolverFit;
use crate::audit::path::TracePath;
use crate::audit::step::{REVERSAL_MARGIN, TraceStep};
use crate::audit::tolerance::{MIN_STEP_ERROR, StepTolerance};
use crate::audit::verdict::{AuditSensitivity, MismatchQuantity, ModelMismatch, UnexplainedReason};

/// The tolerances of about this many steps are kept, to report the check's sensitivity.
const SENSITIVITY_SAMPLES: u64 = 2000;

/// A two-sided cumulative sum.
#[derive(Default)]
struct Cusum {
    above: f64,
    below: f64,
}

impl Cusum {
    /// Adds a residual, less what is `allowed` in each step. If the sum then exceeds `limit`,
    /// resets the sum and returns true.
    fn add_and_test_limit(&mut self, residual: f64, allowed: f64, limit: f64) -> bool {
        self.above = (self.above + residual - allowed).max(0.0);
        self.below = (self.below - residual - allowed).max(0.0);
        let exceeds = self.above.max(self.below) > limit;
        if exceeds {
            *self = Self::default();
        }
        exceeds
    }
}

pub struct ReproductionCheck<'a> {
    path: &'a TracePath,
    fit: &'a SolverFit,
    /// The sum for the speed is in m/s, and that for the distance in metres.
    speed: Cusum,
    distance: Cusum,
    mismatches: Vec<ModelMismatch>,
    /// The first mismatch that there was no room for, and the number of such steps.
    unlisted: Option<(ModelMismatch, u64)>,
    tolerances: Vec<AuditSensitivity>,
}

impl<'a> ReproductionCheck<'a> {
    pub fn new(path: &'a TracePath, fit: &'a SolverFit) -> Self {
        Self {
            path,
            fit,
            speed: Cusum::default(),
            distance: Cusum::default(),
            mismatches: Vec::new(),
            unlisted: None,
            tolerances: Vec::new(),
        }
    }

    pub fn check_step(&mut self, window: &StepWindow) {
        let here = window.current();
        let step = &here.step;
        if step.dt <= 0.0 {
            return;
        }
        let mut rounding = StepTolerance::from_rounding(step, self.path);
        let (force_error, step_error, allowed) = if step.is_fast_enough && step.has_curvature() {
            let allowed = window.fitted_method_tolerance(self.path, self.fit);
            // An arc-length table's error in the position cancels from step to step, as rounding
            // does.
            rounding.distance += MIN_STEP_ERROR * step.nominal_distance();
            self.record_sensitivity(step, allowed + rounding);
            (here.force_error, here.pace_error * step.nominal_distance(), allowed)
        } else {
            // No slope enters the coarse check, so only the speed's own rounding counts.
            rounding.force = 4.0 * self.path.speed_noise() / step.dt;
            self.coarse_residuals(window)
        };

        let is_held =
            step.is_fast_enough && window.steps_within(1).all(|near| near.step.holds_speed());
        let [error, allowed_error, limit] =
            [force_error, allowed.force, rounding.force].map(|force| force * step.dt);
        if is_held {
            // A constant speed is a drive or a clamp, which `force_intervals` tells apart.
            self.speed = Cusum::default();
        } else if self.speed.add_and_test_limit(error, allowed_error, limit) {
            self.record_mismatch(step, MismatchQuantity::Speed, force_error);
        }

        // The last step may be cut short by the end of the track.
        let is_cut_short = step.to.index + 1 == self.path.trace.row_count() && step_error < 0.0;
        // The speed's rounding does not cancel from step to step, as the positions' does.
        let allowed_error = allowed.distance + self.path.speed_noise() * step.dt;
        if !is_cut_short
            && self.distance.add_and_test_limit(step_error, allowed_error, rounding.distance)
        {
            self.record_mismatch(step, MismatchQuantity::Distance, step_error);
        }
    }

    /// The residuals and their limits where the car may turn round, or the path's shape is unknown.
    ///
    /// The direction of the forces is then unknown, but not their size. A car that keeps its speed
    /// must be on a slope that friction can hold it on.
    fn coarse_residuals(&self, window: &StepWindow) -> (f64, f64, StepTolerance) {
        let step = &window.current().step;
        let forces = &self.fit.forces;
        let accelerations = forces.accelerations(step);
        let resistance =
            (forces.friction.value * forces.gravity_or_earth()).abs() + accelerations.drag.abs();
        let max_acceleration = REVERSAL_MARGIN * self.path.gravity + resistance;
        let (force_error, force) = match step.speed_change() == 0.0 && !step.is_fast_enough {
            true => ((forces.gravity_or_earth() * step.slope).abs(), resistance),
            false => (step.speed_change() / step.dt, max_acceleration),
        };
        let distance =
            max_acceleration * step.dt.powi(2) + window.any_method_tolerance(self.path).distance;
        (force_error, step.distance - step.nominal_distance(), StepTolerance { distance, force })
    }

    fn record_sensitivity(&mut self, step: &TraceStep, tolerance: StepTolerance) {
        if step.to.index.is_multiple_of(self.path.trace.row_count().div_ceil(SENSITIVITY_SAMPLES)) {
            let distance = tolerance.distance / step.nominal_distance();
            self.tolerances.push(AuditSensitivity { distance, force: tolerance.force });
        }
    }

    fn record_mismatch(&mut self, step: &TraceStep, quantity: MismatchQuantity, size: f64) {
        let (row, tick) = (step.to.index, step.to.tick);
        let mismatch = ModelMismatch { rows: row..=row, ticks: tick..=tick, quantity, size };
        let has_room = self.mismatches.len() < 2 * MAX_LISTED;
        match self.mismatches.last_mut() {
            Some(last) if row <= last.rows.end() + 2 => {
                last.rows = *last.rows.start()..=row;
                last.ticks = *last.ticks.start()..=tick;
                if last.quantity == quantity && size.abs() > last.size.abs() {
                    last.size = size;
                }
            }
            _ if has_room => self.mismatches.push(mismatch),
            _ => self.unlisted.get_or_insert((mismatch, 0)).1 += 1,
        }
    }

    /// Returns the mismatches that no steady drive accounts for, if any, and the sensitivity.
    pub fn finish<'s>(
        self,
        intervals: impl Iterator<Item = &'s ForceInterval> + Clone,
    ) -> (Option<UnexplainedReason>, AuditSensitivity) {
        let reach = super::rows_disturbed_by_jolt(self.path);
        let is_driven = |mismatch: &ModelMismatch| {
            let mut first_undriven = *mismatch.rows.start();
            for drive in intervals.clone().filter(|interval| interval.is_steady) {
                if *drive.rows.start() <= first_undriven + reach {
                    first_undriven = first_undriven.max(drive.rows.end() + reach + 1);
                }
            }
            first_undriven > *mismatch.rows.end()
        };
        let mut undriven: Vec<ModelMismatch> = self.mismatches;
        undriven.retain(|mismatch| !is_driven(mismatch));
        let (first_unlisted, unlisted) = self.unlisted.unzip();
        let count = undriven.len() as u64 + unlisted.unwrap_or(0);
        let first = undriven.into_iter().next().or(first_unlisted);
        (
            first.map(|first| UnexplainedReason::Mismatch { first, count }),
            AuditSensitivity::from_step_tolerances(&self.tolerances),
        )
    }
}
