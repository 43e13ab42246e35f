//! The loop of Levenberg–Marquardt steps. A real ride judges each, and the best so far is kept.

use nalgebra::DVector;

use super::judged::Judged;
use super::measure::Measurement;
use super::model::Model;
use super::objective::Objective;
use super::runner::{Cancelled, Runner, Update};
use super::step::bounded_step;
use super::{Move, Obstacle};
use crate::solver::{Bank, Halt};
use crate::tick::End;
use crate::track::Overrides;

/// A step that fails multiplies the damping by this, at most so many times. One that works divides it.
const DAMPING_FACTOR: f64 = 4.0;
const TRIES: usize = 8;
/// The search has converged once a step lowers the sum of squares by less than this share.
const CONVERGED: f64 = 0.003;
/// If it converges on a ride that still fails, the limits and the lifts weigh this many times more,
/// up to so many times more in all. If the ride still stalls, the lifts also run faster.
const STRICTER: f64 = 3.0;
const STRICTEST: f64 = 9.0;
const FASTER: f64 = 1.3;
/// The least move that passes is found by halving this many times.
const HALVINGS: usize = 6;
/// The height that a car lacks is measured with lifts at this share of their usual speed.
const BARELY: f64 = 0.15;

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
    /// The best ride that is better than the original, and its variables.
    best: Option<(Judged, DVector<f64>)>,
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
        let mut search = Self { model, original, runner, best: None };
        // Being cancelled loses nothing but the diagnosis, as the best so far is kept.
        let obstacle = search.descend(until_pass).and_then(|()| search.diagnose()).unwrap_or(None);
        let best = search.best.map(|(best, _)| best);
        let largest_move =
            best.as_ref().and_then(|best| search.model.largest_move(&best.summary.track));
        Found { best, largest_move, obstacle }
    }

    fn best(&self) -> &Judged {
        self.best.as_ref().map_or(self.original, |(best, _)| best)
    }

    fn descend(&mut self, until_pass: bool) -> Result<(), Cancelled> {
        let x = self.model.origin();
        if x.is_empty() || (until_pass && self.original.passes()) {
            return Ok(());
        }
        let Some(ride) = self.model.measure(&x, self.runner)? else { return Ok(()) };
        let mut objective = self.objective(&ride, until_pass);
        let damping = self.model.scale.length(1.0).powi(-2);
        let mut now = Iterate { x, ride, damping };

        let steps = self.model.steps as f64;
        for index in 0..self.model.steps {
            self.runner.span = index as f64 / steps..(index + 1) as f64 / steps;
            let gain = self.step(&mut now, &objective)?;
            let judged = if gain > 0.0 { self.judge(&now.x)? } else { None };
            if until_pass && self.best().passes() {
                return self.pull_back(&now.x);
            }
            let has_new_limits = judged
                .is_some_and(|judged| objective.learn_limits(&judged.summary, &now.ride.edges));
            if gain >= CONVERGED || has_new_limits {
                continue;
            } else if self.best().passes() || objective.strictness >= STRICTEST {
                break;
            }
            objective.strictness *= STRICTER;
            now.damping = damping;
            if !self.best().finishes() {
                let Some(ride) = self.measure_with_crawl(&now.x, FASTER * self.model.crawl)? else {
                    break;
                };
                now.ride = ride;
            }
        }
        Ok(())
    }

    fn objective(&self, start: &Measurement, until_pass: bool) -> Objective {
        let summary = &self.original.summary;
        let mut objective =
            Objective::new(start, summary.track.settings.restraint, self.model.scale);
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

    /// A real ride at `x`, which is kept if it is the best so far.
    fn judge(&mut self, x: &DVector<f64>) -> Result<Option<Judged>, Cancelled> {
        let judged = self.ride(x)?;
        if let Some(better) =
            judged.as_ref().filter(|judged| judged.improves_on(self.best(), self.original))
        {
            self.keep(better.clone(), x.clone())?;
        }
        Ok(judged)
    }

    fn keep(&mut self, judged: Judged, x: DVector<f64>) -> Result<(), Cancelled> {
        let (best, _) = self.best.insert((judged, x));
        self.runner.tell(Update::Improved(&best.summary.track))
    }

    /// Keeps the least share of the move `x` that still passes, by bisection.
    fn pull_back(&mut self, x: &DVector<f64>) -> Result<(), Cancelled> {
        let mut fails = 0.0;
        let mut passes = 1.0;
        for _ in 0..HALVINGS {
            let share = 0.5 * (fails + passes);
            let nearer = x * share;
            match self.ride(&nearer)? {
                Some(ride) if ride.passes() && ride.improves_on(self.original, self.original) => {
                    passes = share;
                    self.keep(ride, nearer)?;
                }
                _ => fails = share,
            }
        }
        Ok(())
    }

    fn measure_with_crawl(
        &mut self,
        x: &DVector<f64>,
        speed: f64,
    ) -> Result<Option<Measurement>, Cancelled> {
        match self.model.set_crawl(speed) {
            Ok(()) => self.model.measure(x, self.runner),
            Err(_) => Ok(None),
        }
    }

    /// What keeps the best ride from finishing or passing, where more rides can tell.
    fn diagnose(&mut self) -> Result<Option<Obstacle>, Cancelled> {
        let x = self.best.as_ref().map_or(self.model.origin(), |(_, x)| x.clone());
        match self.best().summary.end {
            Some(End::FINISHED) if !self.best().passes() => self.diagnose_limits(),
            Some(End::Halt(Halt::Stalled | Halt::RolledBack)) => {
                let ride = self.measure_with_crawl(&x, BARELY * self.model.crawl)?;
                Ok(ride.filter(|ride| ride.lifted > 0.0).map(|ride| Obstacle::Height(ride.lifted)))
            }
            _ => Ok(None),
        }
    }

    fn diagnose_limits(&mut self) -> Result<Option<Obstacle>, Cancelled> {
        let track = self.best().summary.track.clone();
        let auto = Overrides { bank: Some(Bank::Auto), ..Overrides::default() };
        if track.bank() != Bank::Auto
            && let Ok(rebanked) = track.with(&auto)
            && Judged::of(self.runner.finish(rebanked)?).passes()
        {
            return Ok(Some(Obstacle::Bank));
        }
        let Some(worst) = self.best().summary.limits.closest else { return Ok(None) };
        let middle = 0.5 * (worst.stretch.from.s + worst.stretch.until.s);
        let s = match self.best {
            Some(_) => self.model.place_on_original(&track, middle),
            None => middle.rem_euclid(track.length()),
        };
        let is_kept = !self.model.free.iter().any(|free| free.contains(&s));
        Ok(is_kept.then_some(Obstacle::KeptTrack))
    }
}
