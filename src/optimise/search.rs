//! The loop of Levenberg–Marquardt steps. A full ride evaluates each, and the best so far is kept.

use std::sync::Arc;

use nalgebra::DVector;

use super::diagnose::diagnose_obstacle;
use super::measure::RideMeasurement;
use super::model::SearchModel;
use super::objective::{Objective, SearchGoal, TARGET_LIMIT_FRACTION};
use super::ranking::EvaluatedRide;
use super::runner::{Cancelled, OptimiseUpdate, RideRunner};
use super::step::bounded_step;
use super::{HeartlineDisplacement, OptimiseObstacle};
use crate::solver::ONE_G;
use crate::tick::End;

/// The damping of the first step, in cost for each square metre of a variable.
const INITIAL_DAMPING: f64 = 0.1;
/// A failed step multiplies the damping by this factor, up to `MAX_STEP_ATTEMPTS` times. A
/// successful step divides it.
const DAMPING_FACTOR: f64 = 4.0;
const MAX_STEP_ATTEMPTS: usize = 8;
/// The search has converged once a step lowers the sum of squares by less than this fraction.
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
pub struct OptimiserSearchResult {
    pub best: Option<EvaluatedRide>,
    pub largest_move: Option<HeartlineDisplacement>,
    /// Why the best ride does not finish or pass, if that could be narrowed down.
    pub obstacle: Option<OptimiseObstacle>,
}

pub struct OptimiserSearch<'a, 'r> {
    model: SearchModel,
    original: &'a EvaluatedRide,
    runner: &'a mut RideRunner<'r>,
    /// The best ride that is better than the original.
    best: Option<EvaluatedRide>,
    /// The variables after the latest step.
    latest_x: DVector<f64>,
    /// The steps taken so far.
    steps: usize,
}

/// The current iterate, whose full ride may be worse than the best so far.
struct Iterate {
    x: DVector<f64>,
    ride: RideMeasurement,
    damping: f64,
}

impl<'a, 'r> OptimiserSearch<'a, 'r> {
    pub fn run(
        model: SearchModel,
        original: &'a EvaluatedRide,
        until_pass: bool,
        runner: &'a mut RideRunner<'r>,
    ) -> OptimiserSearchResult {
        let latest_x = model.initial_variables();
        let mut search = Self { model, original, runner, best: None, latest_x, steps: 0 };
        // Being cancelled loses nothing but the diagnosis, as the best so far is kept.
        let is_complete = search.try_goals(until_pass).is_ok();
        let OptimiserSearch { mut model, runner, best, latest_x, .. } = search;
        let largest_move = best.as_ref().and_then(|best| model.largest_move(&best.summary.track));
        let obstacle = match is_complete {
            true => diagnose_obstacle(&mut model, best.as_ref(), original, &latest_x, runner)
                .unwrap_or(None),
            false => None,
        };
        OptimiserSearchResult { best, largest_move, obstacle }
    }

    fn best_ride(&self) -> &EvaluatedRide {
        self.best.as_ref().unwrap_or(self.original)
    }

    /// Searches for a pass. If requiring a margin gives no better ride, searches for a lower cost
    /// alone.
    fn try_goals(&mut self, until_pass: bool) -> Result<(), Cancelled> {
        if self.latest_x.is_empty() || (until_pass && self.original.passes_limits()) {
            return Ok(());
        }
        self.descend(if until_pass { SearchGoal::JustPass } else { SearchGoal::PassWithMargin })?;
        let is_near_limits = self.original.peak_limit_fraction() > TARGET_LIMIT_FRACTION;
        if !until_pass && self.best.is_none() && self.original.finishes() && is_near_limits {
            self.descend(SearchGoal::KeepMargin)?;
        }
        Ok(())
    }

    /// Takes steps from the original track until they converge, or the step budget is used up.
    fn descend(&mut self, goal: SearchGoal) -> Result<(), Cancelled> {
        let x = self.model.initial_variables();
        let Some(ride) = self.model.measure_at(&x, self.runner)? else { return Ok(()) };
        let mut objective = Objective::new(goal, &ride, self.original, self.model.scale);
        let initial_damping = INITIAL_DAMPING / self.model.scale.scaled_length(1.0).powi(2);
        let mut iterate = Iterate { x, ride, damping: initial_damping };
        let mut last_improved = self.steps;

        while self.steps < self.model.max_steps {
            let gain = self.take_step(&mut iterate, &objective)?;
            let mut has_converged = gain < CONVERGENCE_TOLERANCE;
            if gain > 0.0
                && let Some(full_ride) = self.evaluate_full_ride(&iterate.x)?
            {
                has_converged &=
                    !objective.tighten_limits_from_ride(&full_ride.summary, &iterate.ride.edges);
                if full_ride.improves_on(self.best_ride(), self.original) {
                    if !self.best_ride().finishes() {
                        // The full ride finishes, so this much lift need not be penalised.
                        objective.set_allowed_lift_height(iterate.ride.lift_height);
                        has_converged = false;
                    }
                    last_improved = self.steps;
                    self.record_best(full_ride)?;
                }
            }

            if goal == SearchGoal::JustPass && self.best_ride().passes_limits() {
                return self.bisect_smallest_passing_move(&iterate.x);
            } else if goal == SearchGoal::KeepMargin || self.best_ride().passes_limits() {
                if has_converged || self.steps >= last_improved + MAX_STEPS_WITHOUT_GAIN {
                    break;
                }
            } else if has_converged {
                iterate.damping = initial_damping;
                if !self.increase_penalties(&mut iterate, &mut objective)? {
                    break;
                }
            }
        }
        Ok(())
    }

    /// Increases the penalties on the limits and the lifts. Returns false if that cannot help.
    fn increase_penalties(
        &mut self,
        iterate: &mut Iterate,
        objective: &mut Objective,
    ) -> Result<bool, Cancelled> {
        // A hill is out of reach if the lifts' work is over twice the kinetic energy at lift speed.
        let is_out_of_reach = iterate.ride.lift_height > self.model.lift_speed.powi(2) / ONE_G;
        let stalls = !self.best_ride().finishes();
        if objective.penalty_weight >= MAX_PENALTY_WEIGHT || (stalls && is_out_of_reach) {
            return Ok(false);
        }
        objective.penalty_weight *= PENALTY_GROWTH;
        if stalls {
            let lift_speed = LIFT_SPEED_GROWTH * self.model.lift_speed;
            let Some(ride) =
                self.model.measure_with_lift_speed(&iterate.x, lift_speed, self.runner)?
            else {
                return Ok(false);
            };
            iterate.ride = ride;
        }
        Ok(true)
    }

    /// Takes one step if any lowers the sum of squares, and returns the relative reduction.
    fn take_step(
        &mut self,
        iterate: &mut Iterate,
        objective: &Objective,
    ) -> Result<f64, Cancelled> {
        self.steps += 1;
        self.runner.progress_range.end +=
            PROGRESS_PER_STEP * (1.0 - self.runner.progress_range.end);
        let residuals = objective.residuals(&iterate.ride);
        let Some(linearisation) =
            self.model.linearise(&iterate.x, objective, &residuals, self.runner)?
        else {
            return Ok(0.0);
        };
        for _ in 0..MAX_STEP_ATTEMPTS {
            let found = bounded_step(
                &self.model,
                &linearisation,
                &iterate.x,
                iterate.damping,
                self.runner,
            )?;
            if let Some(x) = found
                && let Some(ride) = self.model.measure_at(&x, self.runner)?
            {
                let gain =
                    1.0 - objective.residuals(&ride).norm_squared() / residuals.norm_squared();
                if gain > 0.0 {
                    self.latest_x.clone_from(&x);
                    *iterate = Iterate { x, ride, damping: iterate.damping / DAMPING_FACTOR };
                    return Ok(gain);
                }
            }
            iterate.damping *= DAMPING_FACTOR;
        }
        Ok(0.0)
    }

    /// A full ride at `x`, unless the track there is out of bounds or is seen not to finish.
    fn evaluate_full_ride(&mut self, x: &DVector<f64>) -> Result<Option<EvaluatedRide>, Cancelled> {
        let Some(track) = self.model.track_within_bounds(x) else { return Ok(None) };
        if !self.best_ride().finishes() {
            // This car may stall too, and simulating it rolling to and fro can take many times
            // longer.
            let end = self
                .runner
                .run(|trial| trial.ride_with_observer(Arc::new(track.clone()), |_| {}))?;
            if end != End::FINISHED {
                return Ok(None);
            }
        }
        Ok(Some(EvaluatedRide::from_ride(self.runner.ride_to_end(track)?)))
    }

    fn record_best(&mut self, ride: EvaluatedRide) -> Result<(), Cancelled> {
        let best = self.best.insert(ride);
        self.runner.notify_observer(OptimiseUpdate::Improved(&best.summary.track))
    }

    /// Keeps the smallest fraction of the move `x` that still passes, found by bisection.
    fn bisect_smallest_passing_move(&mut self, x: &DVector<f64>) -> Result<(), Cancelled> {
        let mut failing_fraction = 0.0;
        let mut passing_fraction = 1.0;
        for _ in 0..BISECTIONS {
            let fraction = 0.5 * (failing_fraction + passing_fraction);
            match self.evaluate_full_ride(&(x * fraction))? {
                Some(ride)
                    if ride.passes_limits() && ride.improves_on(self.original, self.original) =>
                {
                    passing_fraction = fraction;
                    self.record_best(ride)?;
                }
                _ => failing_fraction = fraction,
            }
        }
        Ok(())
    }
}
