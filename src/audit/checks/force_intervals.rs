//! Sustained forces: a speed that is held, a push or a pull, and friction that has the wrong sign.

use super::MAX_LISTED;
use super::window::{StepResiduals, StepWindow};
use crate::audit::finding::{Finding, ForceInterval, ForceIntervalKind, SolverFault};
use crate::audit::fit::SolverFit;
use crate::audit::path::{PathPoint, TracePath};
use crate::audit::tolerance::{ARC_TABLE_ERROR, MIN_FORCE_ERROR, StepTolerance, UNMODELLED_FORCES};
use crate::stats::median;

/// The fewest steps that make a sustained force, and the fewest that make a held speed.
const MIN_FORCE_STEPS: u64 = 5;
const MIN_HELD_STEPS: u64 = 3;
/// A force may be a drive if its standard deviation is under this fraction of its mean, which
/// leaves a launch a fifth of its time to build up and die away.
const DRIVE_VARIATION: f64 = 0.35;
/// A drive is steady, and so part of the model, if it varies by less than this fraction between its
/// ends. Friction under a changing load is fitted to about that.
const STEADY_VARIATION: f64 = 0.05;

/// Consecutive steps that all hold their speed, or are all pushed the same way.
struct OpenForceInterval {
    is_held: bool,
    first: PathPoint,
    last: PathPoint,
    is_backward: bool,
    seconds: f64,
    /// The minimum of the unexplained force, and its value of greatest magnitude, m/s².
    least: f64,
    most: f64,
    /// The most that the unexplained force had added to the speed or taken from it, at any time,
    /// m/s.
    impulse: f64,
    force: RunningMoments,
    /// The quantities of which a drive keeps one constant: the force; the force for each m/s, as
    /// of a magnetic brake; and the whole acceleration and that for each m/s, as of a brake that
    /// dictates the speed.
    invariants: [RunningMoments; 4],
    /// Like `invariants`, but without the steps in which the drive engages and releases.
    inner_invariants: [RunningMoments; 4],
    /// The largest fraction of the force that rounding could make.
    rounding: f64,
    /// The largest `pace_error`, and the sum of that error times the speed, m/s.
    max_pace_error: f64,
    pace_error_sum: f64,
}

/// The sums from which a mean and a variance come.
#[derive(Clone, Copy, Default)]
struct RunningMoments {
    weight: f64,
    sum: f64,
    squares: f64,
}

impl RunningMoments {
    fn add(&mut self, value: f64, weight: f64) {
        self.weight += weight;
        self.sum += weight * value;
        self.squares += weight * value * value;
    }

    fn mean(&self) -> f64 {
        self.sum / self.weight
    }

    /// Whether the standard deviation is under this `share` of the mean.
    fn is_relative_deviation_below(&self, share: f64) -> bool {
        self.squares / self.weight - self.mean().powi(2) < (share * self.mean()).powi(2)
    }
}

pub struct ForceIntervalDetector<'a> {
    path: &'a TracePath,
    fit: &'a SolverFit,
    open: Option<OpenForceInterval>,
    intervals: Vec<ForceInterval>,
    unlisted: u64,
    top_speed: f64,
    /// While the car rolls back: the unexplained force, the friction, and its first and last row.
    rollback_error: RunningMoments,
    rollback_friction: RunningMoments,
    rollback_rows: Option<[u64; 2]>,
}

impl<'a> ForceIntervalDetector<'a> {
    pub fn new(path: &'a TracePath, fit: &'a SolverFit) -> Self {
        Self {
            path,
            fit,
            open: None,
            intervals: Vec::new(),
            unlisted: 0,
            top_speed: 0.0,
            rollback_error: RunningMoments::default(),
            rollback_friction: RunningMoments::default(),
            rollback_rows: None,
        }
    }

    pub fn check_step(&mut self, window: &StepWindow) {
        let StepResiduals { step, force_error, pace_error, .. } = *window.current();
        self.top_speed = self.top_speed.max(step.from.speed).max(step.to.speed);
        if step.is_backward {
            self.record_rollback_step(window.current());
        }
        let is_held = step.holds_speed() && step.to.speed > 0.0 && step.dt > 0.0;
        let push = if is_held { 0.0 } else { self.sustained_force(window) };
        let continues = |open: &OpenForceInterval| {
            if open.is_held { is_held } else { push * open.force.sum > 0.0 }
        };
        if let Some(open) = self.open.take_if(|open| !continues(open)) {
            self.close_interval(open);
        }
        if !is_held && push == 0.0 {
            return;
        }
        let open = self.open.get_or_insert(OpenForceInterval {
            is_held,
            first: step.from,
            last: step.to,
            is_backward: step.is_backward,
            seconds: 0.0,
            least: f64::INFINITY,
            most: 0.0,
            impulse: 0.0,
            force: RunningMoments::default(),
            invariants: Default::default(),
            inner_invariants: Default::default(),
            rounding: 0.0,
            max_pace_error: 0.0,
            pace_error_sum: 0.0,
        });
        let force = if is_held { force_error } else { push };
        let total_acceleration = force - force_error + step.speed_change() / step.dt;
        open.force.add(force, step.dt);
        let invariants = [
            force,
            force / step.mean_speed(),
            total_acceleration,
            total_acceleration / step.mean_speed(),
        ];
        let is_inner = window.steps_within(2).all(|near| near.force_error / force > 0.5);
        for (index, value) in invariants.into_iter().enumerate() {
            open.invariants[index].add(value, step.dt);
            open.inner_invariants[index].add(value, if is_inner { step.dt } else { 0.0 });
        }
        open.rounding =
            open.rounding.max(StepTolerance::from_rounding(&step, self.path).force / force.abs());
        open.max_pace_error = open.max_pace_error.max(pace_error.abs());
        open.pace_error_sum += pace_error * step.mean_speed();
        open.impulse = open.impulse.max(open.force.sum.abs());
        open.last = step.to;
        open.seconds += step.dt;
        open.least = open.least.min(force);
        if force.abs() > open.most.abs() {
            open.most = force;
        }
    }

    /// The median unexplained force around the current step, m/s², or 0 if it is negligible.
    fn sustained_force(&self, window: &StepWindow) -> f64 {
        let min_force = UNMODELLED_FORCES * self.path.gravity;
        let step = &window.current().step;
        if !step.is_fast_enough || window.max_nearby(|near| near.force_error.abs()) < min_force {
            return 0.0;
        }
        let force = median(window.steps_within(2).map(|near| near.force_error));
        let method_allowance = 2.0 * window.max_nearby(StepResiduals::force_change);
        // The median of five steps has at most half of one step's rounding.
        let rounding = 0.5 * StepTolerance::from_rounding(step, self.path).force;
        if force.abs() > min_force + method_allowance + rounding { force } else { 0.0 }
    }

    fn record_rollback_step(&mut self, residual: &StepResiduals) {
        let step = &residual.step;
        self.rollback_rows.get_or_insert([step.to.index; 2])[1] = step.to.index;
        if step.is_fast_enough && step.has_curvature() && !step.holds_speed() {
            let accelerations = self.fit.forces.accelerations(step);
            self.rollback_error.add(residual.force_error, step.dt);
            self.rollback_friction.add(-accelerations.friction - accelerations.drag, step.dt);
        }
    }

    fn close_interval(&mut self, open: OpenForceInterval) {
        let steps = open.last.index - open.first.index;
        let force = open.force;
        let is_drive_like = open
            .invariants
            .iter()
            .any(|invariant| invariant.is_relative_deviation_below(DRIVE_VARIATION));
        let is_steady = open.inner_invariants.iter().any(|invariant| {
            invariant.is_relative_deviation_below(STEADY_VARIATION + 0.5 * open.rounding)
        });
        // A force changes the speed, and the distance follows. A method that steps the speed in an
        // uneven parameter errs in both at once, and that error is its own.
        let is_method_error =
            open.max_pace_error > ARC_TABLE_ERROR && open.pace_error_sum.abs() > 0.5 * open.impulse;
        // A speed with few digits repeats itself without being held. Rounding cancels in the
        // impulse, but for that of the speed and of the height at its two ends.
        let height_noise =
            self.fit.forces.gravity_or_earth().abs() * self.path.position_noise() / open.last.speed;
        let is_forced = (force.squares / force.weight).sqrt() > MIN_FORCE_ERROR * self.path.gravity
            && open.impulse > 8.0 * (self.path.speed_noise() + height_noise);
        let kind = match open.is_held {
            true if steps < MIN_HELD_STEPS || !is_forced => return,
            false if steps < MIN_FORCE_STEPS || (is_method_error && !is_steady) => return,
            true if force.mean() > 0.0 => ForceIntervalKind::Lift,
            true => ForceIntervalKind::Brake,
            false if !is_drive_like => ForceIntervalKind::Unsteady,
            false if force.mean() > 0.0 => ForceIntervalKind::Launch,
            false => ForceIntervalKind::Brake,
        };
        if self.intervals.len() == MAX_LISTED {
            self.unlisted += 1;
            return;
        }
        let ends = [open.first, open.last];
        self.intervals.push(ForceInterval {
            rows: open.first.index..=open.last.index,
            kind,
            seconds: open.seconds,
            ticks: ends.map(|end| end.tick),
            speeds: ends.map(|end| end.speed),
            positions: ends.map(|end| end.position),
            mean_force: force.mean(),
            min_force: open.least,
            peak_force: open.most,
            is_backward: open.is_backward,
            is_steady: open.is_held || is_steady,
        });
    }

    /// Returns the faults, the intervals that may be intentional, and the number of unlisted ones.
    pub fn finish(mut self) -> (Vec<Finding>, Vec<ForceInterval>, u64) {
        if let Some(open) = self.open.take() {
            self.close_interval(open);
        }
        let mut findings = Vec::new();
        let top_speed = self.top_speed;
        let min_force = UNMODELLED_FORCES * self.path.gravity;
        let is_clamp = |held: &mut ForceInterval| {
            held.speeds == [top_speed; 2] && *held.rows.start() > 0 && held.min_force < -min_force
        };
        for ForceInterval { rows, seconds, .. } in self.intervals.extract_if(.., is_clamp) {
            findings.push(Finding::on_rows(rows, SolverFault::Clamp { speed: top_speed, seconds }));
        }

        // Friction with the wrong sign leaves an error of twice its own size. Drag may be right.
        let friction = self.rollback_friction.mean();
        let force = self.rollback_error.mean() - friction;
        let min_friction = MIN_FORCE_ERROR * self.path.gravity
            + 4.0 * self.path.speed_noise() / self.rollback_error.weight;
        let pushes = friction > min_friction
            && (0.0..1.5 * friction).contains(&force)
            && self.fit.separates_forces();
        if let Some([first, last]) = self.rollback_rows.filter(|_| pushes) {
            let fault = SolverFault::FrictionPushes { force, is_rolling_back: true };
            findings.push(Finding::on_rows(first..=last, fault));
            self.intervals.retain(|interval| !interval.is_backward);
        }
        (findings, self.intervals, self.unlisted)
    }
}
