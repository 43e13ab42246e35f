//! Forces that last: a speed that is held, a push or a pull, and friction that has the wrong sign.

use super::MAX_LISTED;
use super::window::{Residual, Window};
use crate::audit::finding::{Fault, Finding, Stretch, StretchKind};
use crate::audit::fit::{Fit, median};
use crate::audit::path::{Path, Station};
use crate::audit::tolerance::{LEAST_FORCE_ERROR, OTHER_FORCES, TABLE_ERROR, Tolerance};

/// The fewest steps that make a lasting force, and the fewest that make a held speed.
const MIN_FORCE_STEPS: u64 = 5;
const MIN_HELD_STEPS: u64 = 3;
/// A force may be a drive if its standard deviation is under this share of its mean, which leaves a
/// launch a fifth of its time to build up and die away.
const DRIVE_VARIATION: f64 = 0.35;
/// A drive is steady, and so part of the model, if it varies by less than this share between its
/// ends. Friction under a changing load is fitted to about that.
const STEADY_VARIATION: f64 = 0.05;

/// Consecutive steps that all hold their speed, or are all pushed the same way.
struct Run {
    is_held: bool,
    first: Station,
    last: Station,
    is_backward: bool,
    seconds: f64,
    /// The minimum of the unexplained force, and its value of greatest magnitude, m/s².
    least: f64,
    most: f64,
    /// The most that this force had added to the speed or taken from it, at any time, m/s.
    impulse: f64,
    force: Spread,
    /// The quantities of which a drive keeps one constant: the force; the force for each m/s, as
    /// of a magnetic brake; and the whole acceleration and that for each m/s, as of a brake that
    /// dictates the speed.
    laws: [Spread; 4],
    /// Like `laws`, but without the steps in which the drive engages and releases.
    inner_laws: [Spread; 4],
    /// The largest share of the force that rounding could make.
    rounding: f64,
    /// The largest `pace_error`, and the sum of that error times the speed, m/s.
    worst_pace: f64,
    pace_sum: f64,
}

/// The sums from which a mean and a variance come.
#[derive(Clone, Copy, Default)]
struct Spread {
    weight: f64,
    sum: f64,
    squares: f64,
}

impl Spread {
    fn add(&mut self, value: f64, weight: f64) {
        self.weight += weight;
        self.sum += weight * value;
        self.squares += weight * value * value;
    }

    fn mean(&self) -> f64 {
        self.sum / self.weight
    }

    /// Whether the standard deviation is under this `share` of the mean.
    fn varies_under(&self, share: f64) -> bool {
        self.squares / self.weight - self.mean().powi(2) < (share * self.mean()).powi(2)
    }
}

pub struct Stretches<'a> {
    path: &'a Path,
    fit: &'a Fit,
    open: Option<Run>,
    found: Vec<Stretch>,
    unlisted: u64,
    top_speed: f64,
    /// While the car rolls back: the unexplained force, the friction, and its first and last row.
    back_error: Spread,
    back_friction: Spread,
    back_rows: Option<[u64; 2]>,
}

impl<'a> Stretches<'a> {
    pub fn new(path: &'a Path, fit: &'a Fit) -> Self {
        Self {
            path,
            fit,
            open: None,
            found: Vec::new(),
            unlisted: 0,
            top_speed: 0.0,
            back_error: Spread::default(),
            back_friction: Spread::default(),
            back_rows: None,
        }
    }

    pub fn see(&mut self, window: &Window) {
        let Residual { step, force_error, pace_error, .. } = *window.here();
        self.top_speed = self.top_speed.max(step.from.speed).max(step.to.speed);
        if step.is_backward {
            self.see_rolling_back(window.here());
        }
        let is_held = step.holds_speed() && step.to.speed > 0.0 && step.dt > 0.0;
        let push = if is_held { 0.0 } else { self.push(window) };
        let goes_on = |run: &Run| if run.is_held { is_held } else { push * run.force.sum > 0.0 };
        if let Some(run) = self.open.take_if(|run| !goes_on(run)) {
            self.close(run);
        }
        if !is_held && push == 0.0 {
            return;
        }
        let run = self.open.get_or_insert(Run {
            is_held,
            first: step.from,
            last: step.to,
            is_backward: step.is_backward,
            seconds: 0.0,
            least: f64::INFINITY,
            most: 0.0,
            impulse: 0.0,
            force: Spread::default(),
            laws: Default::default(),
            inner_laws: Default::default(),
            rounding: 0.0,
            worst_pace: 0.0,
            pace_sum: 0.0,
        });
        let force = if is_held { force_error } else { push };
        let whole = force - force_error + step.speed_change() / step.dt;
        run.force.add(force, step.dt);
        let laws = [force, force / step.mean_speed(), whole, whole / step.mean_speed()];
        let is_inner = window.within(2).all(|near| near.force_error / force > 0.5);
        for (law, value) in laws.into_iter().enumerate() {
            run.laws[law].add(value, step.dt);
            run.inner_laws[law].add(value, if is_inner { step.dt } else { 0.0 });
        }
        run.rounding = run.rounding.max(Tolerance::rounding(&step, self.path).force / force.abs());
        run.worst_pace = run.worst_pace.max(pace_error.abs());
        run.pace_sum += pace_error * step.mean_speed();
        run.impulse = run.impulse.max(run.force.sum.abs());
        run.last = step.to;
        run.seconds += step.dt;
        run.least = run.least.min(force);
        if force.abs() > run.most.abs() {
            run.most = force;
        }
    }

    /// The median unexplained force around the current step, m/s², or 0 if it is negligible.
    fn push(&self, window: &Window) -> f64 {
        let least = OTHER_FORCES * self.path.gravity;
        let step = &window.here().step;
        if !step.is_under_way || window.max(|near| near.force_error.abs()) < least {
            return 0.0;
        }
        let force = median(window.within(2).map(|near| near.force_error));
        let of_method = 2.0 * window.max(Residual::force_change);
        // The median of five steps has at most half of one step's rounding.
        let rounding = 0.5 * Tolerance::rounding(step, self.path).force;
        if force.abs() > least + of_method + rounding { force } else { 0.0 }
    }

    fn see_rolling_back(&mut self, residual: &Residual) {
        let step = &residual.step;
        self.back_rows.get_or_insert([step.to.index; 2])[1] = step.to.index;
        if step.is_under_way && step.has_shape() && !step.holds_speed() {
            let pulls = self.fit.forces.pulls(step);
            self.back_error.add(residual.force_error, step.dt);
            self.back_friction.add(-pulls.friction - pulls.drag, step.dt);
        }
    }

    fn close(&mut self, run: Run) {
        let steps = run.last.index - run.first.index;
        let force = run.force;
        let is_drive_like = run.laws.iter().any(|law| law.varies_under(DRIVE_VARIATION));
        let is_steady = run
            .inner_laws
            .iter()
            .any(|law| law.varies_under(STEADY_VARIATION + 0.5 * run.rounding));
        // A force changes the speed, and the distance follows. A method that steps the speed in an
        // uneven parameter errs in both at once, and that error is its own.
        let is_method_error =
            run.worst_pace > TABLE_ERROR && run.pace_sum.abs() > 0.5 * run.impulse;
        // A speed with few digits repeats itself without being held. Rounding cancels in the
        // impulse, but for that of the speed and of the height at its two ends.
        let of_height = self.fit.forces.g().abs() * self.path.position_noise() / run.last.speed;
        let is_forced = (force.squares / force.weight).sqrt()
            > LEAST_FORCE_ERROR * self.path.gravity
            && run.impulse > 8.0 * (self.path.speed_noise() + of_height);
        let kind = match run.is_held {
            true if steps < MIN_HELD_STEPS || !is_forced => return,
            false if steps < MIN_FORCE_STEPS || (is_method_error && !is_steady) => return,
            true if force.mean() > 0.0 => StretchKind::Lift,
            true => StretchKind::Brake,
            false if !is_drive_like => StretchKind::Unsteady,
            false if force.mean() > 0.0 => StretchKind::Launch,
            false => StretchKind::Brake,
        };
        if self.found.len() == MAX_LISTED {
            self.unlisted += 1;
            return;
        }
        let ends = [run.first, run.last];
        self.found.push(Stretch {
            rows: run.first.index..=run.last.index,
            kind,
            seconds: run.seconds,
            ticks: ends.map(|end| end.tick),
            speeds: ends.map(|end| end.speed),
            places: ends.map(|end| end.position),
            mean: force.mean(),
            least: run.least,
            most: run.most,
            is_backward: run.is_backward,
            is_steady: run.is_held || is_steady,
        });
    }

    /// Returns the faults, the intervals that may be intentional, and the number of unlisted ones.
    pub fn finish(mut self) -> (Vec<Finding>, Vec<Stretch>, u64) {
        if let Some(run) = self.open.take() {
            self.close(run);
        }
        let mut findings = Vec::new();
        let top = self.top_speed;
        let least = OTHER_FORCES * self.path.gravity;
        let is_clamp = |held: &mut Stretch| {
            held.speeds == [top; 2] && *held.rows.start() > 0 && held.least < -least
        };
        for Stretch { rows, seconds, .. } in self.found.extract_if(.., is_clamp) {
            findings.push(Finding::on(rows, Fault::Clamp { speed: top, seconds }));
        }

        // Friction with the wrong sign leaves an error of twice its own size. Drag may be right.
        let friction = self.back_friction.mean();
        let force = self.back_error.mean() - friction;
        let sure = LEAST_FORCE_ERROR * self.path.gravity
            + 4.0 * self.path.speed_noise() / self.back_error.weight;
        let pushes =
            friction > sure && (0.0..1.5 * friction).contains(&force) && self.fit.tells_forces();
        if let Some([first, last]) = self.back_rows.filter(|_| pushes) {
            let fault = Fault::FrictionPushes { force, is_rolling_back: true };
            findings.push(Finding::on(first..=last, fault));
            self.found.retain(|stretch| !stretch.is_backward);
        }
        (findings, self.found, self.unlisted)
    }
}
