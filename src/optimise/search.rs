//! The loop of Levenberg–Marquardt steps. A real ride judges each, and the best so far is kept.

use std::sync::Arc;

use nalgebra::DVector;

use super::diagnose::diagnose;
use super::judged::Judged;
use super::measure::Measurement;
use super::model::Model;
use super::objective::{Aim, COMFORTABLE, Objective};
use super::runner::{Cancelled, Runner, Update};
use super::step::bounded_step;
use super::{Move, Obstacle};
use crate::solver::ONE_G;
use crate::tick::End;

/// The damping of the first step, in cost for each square metre of a variable.
const FIRST_DAMPING: f64 = 0.1;
/// A failed step multiplies the damping by this factor, up to `MAX_STEP_ATTEMPTS` times. A
/// successful step divides it.
const DAMPING_FACTOR: f64 = 4.0;
const MAX_STEP_ATTEMPTS: usize = 8;
/// The search has converged once a step lowers the sum of squares by less than this share.
const CONVERGENCE_TOLERANCE: f64 = 0.003;
/// Once a ride passes, the search also ends after this many steps that find no better one.
const MAX_STEPS_WITHOUT_GAIN: usize = 3;
/// If the search converges on a ride that still fails, the penalties on the limits and the lifts
/// grow by this factor, up to `MAX_PENALTY_WEIGHT`. If the ride still stalls, the lifts also speed
/// up.
const PENALTY_GROWTH: f64 = 3.0;
const MAX_PENALTY_WEIGHT: f64 = 9.0;
const LIFT_SPEED_GROWTH: f64 = 1.3;
/// The number of steps is unknown, so each advances the progress by this fraction of what is left.
const PROGRESS_PER_STEP: f64 = 0.3;
/// The number of bisections used to find the smallest move that passes.
const BISECTIONS: usize = 6;

/// The result of a search. The default means that nothing was found.
#[derive(Default)]
pub struct Found {
    pub best: Option<Judged>,
    pub largest_move: Option<Move>,
    /// Why the best ride does not finish or pass, if that could be narrowed down.
    pub obstacle: Option<Obstacle>,
}

pub struct Search<'a, 'r> {
    model: Model,
    original: &'a Judged,
    runner: &'a mut Runner<'r>,
    /// The best ride that is better than the original.
    best: Option<Judged>,
    /// The variables after the latest step.
    latest: DVector<f64>,
    /// The steps taken so far.
    steps: usize,
}

/// The current iterate, whose full ride may be worse than the best so far.
struct Iterate {
    x: DVector<f64>,
    ride: Measurement,
    damping: f64,
}

impl<'a, 'r> Search<'a, 'r> {
    pub fn run(
        model: Model,
        original: &'a Judged,
        until_pass: bool,
        runner: &'a mut Runner<'r>,
    ) -> Found {
        let latest = model.origin();
        let mut search = Self { model, original, runner, best: None, latest, steps: 0 };
        // Being cancelled loses nothing but the diagnosis, as the best so far is kept.
        let is_complete = search.try_aims(until_pass).is_ok();
        let Search { mut model, runner, best, latest, .. } = search;
        let largest_move = best.as_ref().and_then(|best| model.largest_move(&best.summary.track));
        let obstacle = match is_complete {
            true => diagnose(&mut model, best.as_ref(), original, &latest, runner).unwrap_or(None),
            false => None,
        };
        Found { best, largest_move, obstacle }
    }

    fn best(&self) -> &Judged {
        self.best.as_ref().unwrap_or(self.original)
    }

    /// Searches for a pass. If requiring a margin gives no better ride, searches for a lower cost
    /// alone.
    fn try_aims(&mut self, until_pass: bool) -> Result<(), Cancelled> {
        if self.latest.is_empty() || (until_pass && self.original.passes()) {
            return Ok(());
        }
        self.descend(if until_pass { Aim::JustPass } else { Aim::PassWithMargin })?;
        let is_near_limits = self.original.limit_share() > COMFORTABLE;
        if !until_pass && self.best.is_none() && self.original.finishes() && is_near_limits {
            self.descend(Aim::KeepMargin)?;
        }
        Ok(())
    }

    /// Steps from the original until they converge, or there is no time for more.
    fn descend(&mut self, aim: Aim) -> Result<(), Cancelled> {
        let x = self.model.origin();
        let Some(ride) = self.model.measure(&x, self.runner)? else { return Ok(()) };
        let mut objective = Objective::new(aim, &ride, self.original, self.model.scale);
        let damping = FIRST_DAMPING / self.model.scale.length(1.0).powi(2);
        let mut iterate = Iterate { x, ride, damping };
        let mut last_improved = self.steps;

        while self.steps < self.model.steps {
            let gain = self.step(&mut iterate, &objective)?;
            let mut has_converged = gain < CONVERGENCE_TOLERANCE;
            if gain > 0.0
                && let Some(judged) = self.ride(&iterate.x)?
            {
                has_converged &= !objective.learn_limits(&judged.summary, &iterate.ride.edges);
                if judged.improves_on(self.best(), self.original) {
                    if !self.best().finishes() {
                        // The car gets through, so the rest of the room goes to lowering the cost.
                        objective.allow_lift(iterate.ride.lifted);
                        has_converged = false;
                    }
                    last_improved = self.steps;
                    self.keep(judged)?;
                }
            }

            if aim == Aim::JustPass && self.best().passes() {
                return self.pull_back(&iterate.x);
            } else if aim == Aim::KeepMargin || self.best().passes() {
                if has_converged || self.steps >= last_improved + MAX_STEPS_WITHOUT_GAIN {
                    break;
                }
            } else if has_converged {
                iterate.damping = damping;
                if !self.make_stricter(&mut iterate, &mut objective)? {
                    break;
                }
            }
        }
        Ok(())
    }

    /// Increases the penalties on the limits and the lifts. Returns false if that cannot help.
    fn make_stricter(
        &mut self,
        iterate: &mut Iterate,
        objective: &mut Objective,
    ) -> Result<bool, Cancelled> {
        // Work beyond the lifts' own reserve of speed means that the hill is out of reach.
        let is_out_of_reach = iterate.ride.lifted > self.model.crawl.powi(2) / ONE_G;
        let stalls = !self.best().finishes();
        if objective.strictness >= MAX_PENALTY_WEIGHT || (stalls && is_out_of_reach) {
            return Ok(false);
        }
        objective.strictness *= PENALTY_GROWTH;
        if stalls {
            let crawl = LIFT_SPEED_GROWTH * self.model.crawl;
            let Some(ride) = self.model.measure_with_crawl(&iterate.x, crawl, self.runner)? else {
                return Ok(false);
            };
            iterate.ride = ride;
        }
        Ok(true)
    }

    /// Takes one step if any lowers the sum of squares, and returns the share by which it does.
    fn step(&mut self, iterate: &mut Iterate, objective: &Objective) -> Result<f64, Cancelled> {
        self.steps += 1;
        self.runner.span.end += PROGRESS_PER_STEP * (1.0 - self.runner.span.end);
        let residuals = objective.residuals(&iterate.ride);
        let Some(linear) = self.model.linearise(&iterate.x, objective, &residuals, self.runner)?
        else {
            return Ok(0.0);
        };
        for _ in 0..MAX_STEP_ATTEMPTS {
            let found =
                bounded_step(&self.model, &linear, &iterate.x, iterate.damping, self.runner)?;
            if let Some(x) = found
                && let Some(ride) = self.model.measure(&x, self.runner)?
            {
                let gain =
                    1.0 - objective.residuals(&ride).norm_squared() / residuals.norm_squared();
                if gain > 0.0 {
                    self.latest.clone_from(&x);
                    *iterate = Iterate { x, ride, damping: iterate.damping / DAMPING_FACTOR };
                    return Ok(gain);
                }
            }
            iterate.damping *= DAMPING_FACTOR;
        }
        Ok(0.0)
    }

    /// A real ride at `x`, unless the track there is out of bounds or is seen not to finish.
    fn ride(&mut self, x: &DVector<f64>) -> Result<Option<Judged>, Cancelled> {
        let Some(track) = self.model.track(x) else { return Ok(None) };
        if !self.best().finishes() {
            // This car may stall too, and simulating it rolling to and fro can take many times
            // longer.
            let end = self.runner.run(|rider| rider.ride_with_observer(Arc::new(track.clone()), |_| {}))?;
            if end != End::FINISHED {
                return Ok(None);
            }
        }
        Ok(Some(Judged::of(self.runner.finish(track)?)))
    }

    fn keep(&mut self, judged: Judged) -> Result<(), Cancelled> {
        let best = self.best.insert(judged);
        self.runner.tell(Update::Improved(&best.summary.track))
    }

    /// Keeps the smallest fraction of the move `x` that still passes, found by bisection.
    fn pull_back(&mut self, x: &DVector<f64>) -> Result<(), Cancelled> {
        let mut fails = 0.0;
        let mut passes = 1.0;
        for _ in 0..BISECTIONS {
            let share = 0.5 * (fails + passes);
            match self.ride(&(x * share))? {
                Some(ride) if ride.passes() && ride.improves_on(self.original, self.original) => {
                    passes = share;
                    self.keep(ride)?;
                }
                _ => fails = share,
            }
        }
        Ok(())
    }
}
