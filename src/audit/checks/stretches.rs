//! Forces that last: a speed that is held, a push or a pull, and friction that has the wrong sign.

use super::{Judged, MAX_LISTED, Neighbours};
use crate::audit::finding::{Fault, Finding, Stretch, StretchKind};
use crate::audit::fit::{Fit, LEAST_FORCE_ERROR, median};
use crate::audit::path::{Path, Station};

/// A force lasts if it acts for this many steps, and a speed if it is held for this many.
const LASTING: u64 = 5;
const HELD: u64 = 3;
/// A smaller force (m/s²) could be another model of friction, or the car's rotation.
const LEAST_FORCE: f64 = 0.5;
/// A force is steady if its standard deviation is under this share of its mean, which leaves a
/// launch a fifth of its time to build up and die away.
const STEADY: f64 = 0.35;

/// Consecutive steps that all hold their speed, or are all pushed the same way.
struct Run {
    is_held: bool,
    first: Station,
    last: Station,
    is_backward: bool,
    seconds: f64,
    /// These are the least of the unexplained force, and its value of greatest size, m/s².
    least: f64,
    most: f64,
    /// The most that this force had added to the speed or taken from it, at any time, m/s.
    impulse: f64,
    force: Spread,
    /// What else may be steady: the force for each m/s, as of a magnetic brake; and the whole
    /// acceleration and that for each m/s, as of a brake that dictates the speed.
    others: [Spread; 3],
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

    fn is_steady(&self) -> bool {
        self.squares / self.weight - self.mean().powi(2) < (STEADY * self.mean()).powi(2)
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

    pub fn see(&mut self, around: &Neighbours) {
        let Judged { step, force_error, .. } = *around.here();
        self.top_speed = self.top_speed.max(step.from.speed).max(step.to.speed);
        if step.is_backward {
            self.see_rolling_back(around.here());
        }
        let is_held = step.holds_speed() && step.to.speed > 0.0 && step.dt > 0.0;
        let push = if is_held { 0.0 } else { self.push(around) };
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
            others: Default::default(),
        });
        let force = if is_held { force_error } else { push };
        let whole = force - force_error + step.speed_change() / step.dt;
        run.force.add(force, step.dt);
        let others = [force / step.mean_speed(), whole, whole / step.mean_speed()];
        for (spread, value) in run.others.iter_mut().zip(others) {
            spread.add(value, step.dt);
        }
        run.impulse = run.impulse.max(run.force.sum.abs());
        run.last = step.to;
        run.seconds += step.dt;
        run.least = run.least.min(force);
        if force.abs() > run.most.abs() {
            run.most = force;
        }
    }

    /// The force that this step and its neighbours agree on, or 0 if there is none to speak of.
    fn push(&self, around: &Neighbours) -> f64 {
        if around.most(|it| it.force_error.abs()) < LEAST_FORCE
            || !around.here().step.is_under_way()
        {
            return 0.0;
        }
        let force = median(around.within(2).map(|it| it.force_error));
        let of_method = 2.0 * around.most(|it| it.force_change);
        let rounding = 0.5 * around.here().force_noise(self.path, self.fit);
        if force.abs() > LEAST_FORCE + of_method + rounding { force } else { 0.0 }
    }

    fn see_rolling_back(&mut self, judged: &Judged) {
        let step = &judged.step;
        self.back_rows.get_or_insert([step.to.index; 2])[1] = step.to.index;
        if step.is_under_way() && step.has_shape() && !step.holds_speed() {
            let pulls = self.fit.forces.pulls(step);
            self.back_error.add(judged.force_error, step.dt);
            self.back_friction.add(-pulls.friction - pulls.drag, step.dt);
        }
    }

    fn close(&mut self, run: Run) {
        let steps = run.last.index - run.first.index;
        let force = run.force;
        let is_steady = force.is_steady() || run.others.iter().any(Spread::is_steady);
        // A speed with few digits repeats itself without being held. Rounding cancels in the impulse,
        // but for that of the speed and of the height at its two ends.
        let of_height = self.fit.forces.g().abs() * self.path.position_noise() / run.last.speed;
        let is_forced = (force.squares / force.weight).sqrt() > LEAST_FORCE_ERROR
            && run.impulse > 8.0 * (self.path.speed_noise() + of_height);
        let kind = match run.is_held {
            true if steps < HELD || !is_forced => return,
            false if steps < LASTING => return,
            true if force.mean() > 0.0 => StretchKind::Lift,
            true => StretchKind::Brake,
            false if !is_steady => StretchKind::Unsteady,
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
        });
    }

    /// The faults, the stretches that may be no fault, and how many more of those there were.
    pub fn finish(mut self) -> (Vec<Finding>, Vec<Stretch>, u64) {
        if let Some(run) = self.open.take() {
            self.close(run);
        }
        let mut findings = Vec::new();
        let top = self.top_speed;
        let is_clamp = |it: &mut Stretch| {
            it.speeds == [top; 2] && *it.rows.start() > 0 && it.least < -LEAST_FORCE
        };
        for Stretch { rows, seconds, .. } in self.found.extract_if(.., is_clamp) {
            findings.push(Finding { rows, fault: Fault::Clamp { speed: top, seconds } });
        }

        // Friction with the wrong sign leaves an error of twice its own size. Drag may be right.
        let friction = self.back_friction.mean();
        let force = self.back_error.mean() - friction;
        let sure = LEAST_FORCE_ERROR + 4.0 * self.path.speed_noise() / self.back_error.weight;
        let pushes =
            friction > sure && (0.0..1.5 * friction).contains(&force) && self.fit.tells_forces();
        if let Some([first, last]) = self.back_rows.filter(|_| pushes) {
            let fault = Fault::FrictionPushes { force, is_rolling_back: true };
            findings.push(Finding { rows: first..=last, fault });
            self.found.retain(|stretch| !stretch.is_backward);
        }
        (findings, self.found, self.unlisted)
    }
}
