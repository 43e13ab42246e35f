//! The loop of Levenberg–Marquardt steps. A real ride judges each, and the best so far is kept.

use nalgebra::DVector;

use super::diagnose::diagnose;
use super::judged::Judged;
use super::measure::Measurement;
use super::model::Model;
use super::objective::Objective;
use super::runner::{Cancelled, Runner, Update};
use super::step::bounded_step;
use super::{Move, Obstacle};

/// The damping of the first step, in cost for each square metre of a variable.
const FIRST_DAMPING: f64 = 0.1;
/// A step that fails multiplies the damping by this, at most so many times. One that works divides it.
const DAMPING_FACTOR: f64 = 4.0;
const TRIES: usize = 8;
/// The search has converged once a step lowers the sum of squares by less than this share.
const CONVERGED: f64 = 0.003;
/// Once a ride passes, the search also ends after this many steps that find no better one.
const PATIENCE: usize = 3;
/// If it converges on a ride that still fails, the limits and the lifts weigh this many times more,
/// up to so many times more in all. If the ride still stalls, the lifts also run faster.
const STRICTER: f64 = 3.0;
const STRICTEST: f64 = 9.0;
const FASTER: f64 = 1.3;
/// The least move that passes is found by halving this many times.
const HALVINGS: usize = 6;

/// What a search comes to. The default is that of one that found nothing.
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
}

/// Where the steps have got to, which may be worse by a real ride than the best so far.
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
        let mut search = Self { model, original, runner, best: None, latest };
        // Being cancelled loses nothing but the diagnosis, as the best so far is kept.
        let is_complete = search.descend(until_pass).is_ok();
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

    fn descend(&mut self, until_pass: bool) -> Result<(), Cancelled> {
        let x = self.model.origin();
        if x.is_empty() || (until_pass && self.original.passes()) {
            return Ok(());
        }
        let Some(ride) = self.model.measure(&x, self.runner)? else { return Ok(()) };
        let mut objective = self.objective(&ride, until_pass);
        let damping = FIRST_DAMPING / self.model.scale.length(1.0).powi(2);
        let mut now = Iterate { x, ride, damping };
        let mut last_improved = 0;

        let steps = self.model.steps as f64;
        for index in 0..self.model.steps {
            self.runner.span = index as f64 / steps..(index + 1) as f64 / steps;
            let gain = self.step(&mut now, &objective)?;
            let mut has_converged = gain < CONVERGED;
            if gain > 0.0
                && let Some(judged) = self.ride(&now.x)?
            {
                has_converged &= !objective.learn_limits(&judged.summary, &now.ride.edges);
                if judged.improves_on(self.best(), self.original) {
                    if judged.finishes() && !self.best().finishes() {
                        // The car gets through, so the rest of the room goes to lowering the cost.
                        objective.allow_lift(now.ride.lifted);
                        has_converged = false;
                    }
                    last_improved = index;
                    self.keep(judged)?;
                }
            }

            if self.best().passes() {
                if until_pass {
                    return self.pull_back(&now.x);
                } else if has_converged || index >= last_improved + PATIENCE {
                    break;
                }
            } else if has_converged {
                now.damping = damping;
                if !self.make_stricter(&mut now, &mut objective)? {
                    break;
                }
            }
        }
        Ok(())
    }

    /// Weighs the limits and the lifts more. Returns false if they can weigh no more.
    fn make_stricter(
        &mut self,
        now: &mut Iterate,
        objective: &mut Objective,
    ) -> Result<bool, Cancelled> {
        if objective.strictness >= STRICTEST {
            return Ok(false);
        }
        objective.strictness *= STRICTER;
        if !self.best().finishes() {
            let crawl = FASTER * self.model.crawl;
            let Some(ride) = self.model.measure_with_crawl(&now.x, crawl, self.runner)? else {
                return Ok(false);
            };
            now.ride = ride;
        }
        Ok(true)
    }

    fn objective(&self, start: &Measurement, until_pass: bool) -> Objective {
        let summary = &self.original.summary;
        let mut objective = Objective::new(start, &summary.track.settings, self.model.scale);
        objective.learn_limits(summary, &start.edges);
        if self.original.finishes() {
            objective.allow_lift(start.lifted);
        }
        if until_pass {
            objective.stay_like(start);
        }
        objective
    }

    /// Takes one step if any lowers the sum of squares, and returns the share by which it does.
    fn step(&mut self, now: &mut Iterate, objective: &Objective) -> Result<f64, Cancelled> {
        let residuals = objective.residuals(&now.ride);
        let Some(linear) = self.model.linearise(&now.x, objective, &residuals, self.runner)? else {
            return Ok(0.0);
        };
        for _ in 0..TRIES {
            let found = bounded_step(&self.model, &linear, &now.x, now.damping, self.runner)?;
            if let Some(x) = found
                && let Some(ride) = self.model.measure(&x, self.runner)?
            {
                let gain =
                    1.0 - objective.residuals(&ride).norm_squared() / residuals.norm_squared();
                if gain > 0.0 {
                    self.latest.clone_from(&x);
                    *now = Iterate { x, ride, damping: now.damping / DAMPING_FACTOR };
                    return Ok(gain);
                }
            }
            now.damping *= DAMPING_FACTOR;
        }
        Ok(0.0)
    }

    /// A real ride at `x`, if the track there is within the bounds.
    fn ride(&mut self, x: &DVector<f64>) -> Result<Option<Judged>, Cancelled> {
        let Some(track) = self.model.track(x) else { return Ok(None) };
        Ok(Some(Judged::of(self.runner.finish(track)?)))
    }

    fn keep(&mut self, judged: Judged) -> Result<(), Cancelled> {
        let best = self.best.insert(judged);
        self.runner.tell(Update::Improved(&best.summary.track))
    }

    /// Keeps the least share of the move `x` that still passes, by bisection.
    fn pull_back(&mut self, x: &DVector<f64>) -> Result<(), Cancelled> {
        let mut fails = 0.0;
        let mut passes = 1.0;
        for _ in 0..HALVINGS {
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
