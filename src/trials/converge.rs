//! Riding one track at a series of halving time steps, to see which are fine enough.

use super::{TrialOutcome, TrialPool};
use crate::files::FileError;
use crate::solver::{Bank, Method};
use crate::stats::median;
use crate::tick::End;
use crate::track::Overrides;

const TIME_STEP_COUNT: i32 = 7;
/// The series starts at up to 16 times the track's own `dt`, but no coarser than this, s.
const MAX_TIME_STEP: f64 = 0.07;
/// A `dt` is adequate within these of the best ride: relative duration, g, and J/kg of drift.
pub const DURATION_TOLERANCE: f64 = 0.001;
pub const FORCE_TOLERANCE: f64 = 0.05;
pub const DRIFT_TOLERANCE: f64 = 1.0;
/// Durations closer than this (s) differ by round-off, and show no order.
const DURATION_NOISE: f64 = 1e-9;
/// Orders of convergence that differ by no more than this count as equal.
const ORDER_TOLERANCE: f64 = 0.25;

pub struct TimeStepTrial {
    pub dt: f64,
    pub outcome: TrialOutcome,
    /// The order of convergence, from the durations of this trial and the two coarser ones.
    pub order: Option<f64>,
}

pub struct Convergence {
    pub solver: Method,
    /// The trials, from the coarsest time step to the finest.
    pub trials: Vec<TimeStepTrial>,
    /// The order that the trials agree on, if they do. A single trial's order can be a fluke.
    pub order: Option<f64>,
    /// The largest `dt` that is adequate, as is every finer one.
    pub adequate_dt: Option<f64>,
    pub note: Option<ConvergenceNote>,
}

/// Why there is no order, or not the method's own.
#[derive(Clone, Copy)]
pub enum ConvergenceNote {
    FirstOrderBank,
    Masked,
    EndsDiffer,
    Unsteady,
}

/// Measures the convergence of both solvers. Returns `None` if cancelled.
pub fn measure_convergence(trials: &mut TrialPool) -> Result<Option<[Convergence; 2]>, FileError> {
    let track = trials.track;
    let own = track.settings.dt;
    let coarser = [16.0, 8.0, 4.0, 2.0].map(|factor| factor * own);
    let top = coarser.into_iter().find(|&dt| dt <= MAX_TIME_STEP).unwrap_or(own);
    // The finest go first, so that no core is left with a long ride at the end.
    let steps: Vec<f64> =
        (0..TIME_STEP_COUNT).rev().map(|trial| top / 2.0_f64.powi(trial)).collect();
    let solvers = [Method::V3, Method::Verlet];
    let both = |&dt: &f64| {
        solvers.map(|solver| Overrides {
            solver: Some(solver),
            dt: Some(dt),
            ..Overrides::default()
        })
    };
    let changes: Vec<Overrides> = steps.iter().flat_map(both).collect();
    // Refuse a time step that is out of range before doing any work.
    track.with_overrides(&changes[0])?;

    let Some(outcomes) = trials.ride_all(&changes) else { return Ok(None) };
    let outcomes: Vec<TrialOutcome> = outcomes.into_iter().collect::<Result<_, _>>()?;
    let verlet_at = |trial: usize| outcomes[2 * trial + 1];
    let reference = Some(verlet_at(0)).filter(|finest| is_within_tolerance(&verlet_at(1), finest));
    let is_measured = matches!(track.bank_rule(), Bank::Instant | Bank::Blend);
    Ok(Some([0, 1].map(|which| {
        let trial = |(&dt, both): (&f64, &[TrialOutcome])| TimeStepTrial {
            dt,
            outcome: both[which],
            order: None,
        };
        let rungs = steps.iter().zip(outcomes.chunks(2)).rev().map(trial).collect();
        Convergence::from_trials(solvers[which], rungs, reference, is_measured)
    })))
}

impl Convergence {
    /// `reference` is the finest `verlet` ride, if the next coarser one agrees with it.
    fn from_trials(
        solver: Method,
        mut rungs: Vec<TimeStepTrial>,
        reference: Option<TrialOutcome>,
        has_measured_bank: bool,
    ) -> Self {
        let orders: Vec<Option<f64>> = rungs.windows(3).map(observed_order).collect();
        let order = consensus_order(orders.iter().flatten().copied().collect());
        for (trial, own) in rungs.iter_mut().skip(2).zip(orders) {
            trial.order = order.and(own);
        }
        let is_adequate = |trial: &&TimeStepTrial| {
            reference.is_some_and(|best| is_within_tolerance(&trial.outcome, &best))
        };
        let adequate_dt = rungs.iter().rev().take_while(is_adequate).last().map(|trial| trial.dt);

        let own = if solver == Method::Verlet { 2.0 } else { 1.0 };
        let note = match order {
            Some(order) if (order - own).abs() <= ORDER_TOLERANCE => None,
            Some(order) if order < own && solver == Method::Verlet && has_measured_bank => {
                Some(ConvergenceNote::FirstOrderBank)
            }
            Some(_) => Some(ConvergenceNote::Masked),
            None if rungs.iter().any(|trial| trial.end() != rungs[0].end()) => {
                Some(ConvergenceNote::EndsDiffer)
            }
            None => Some(ConvergenceNote::Unsteady),
        };
        Self { solver, trials: rungs, order, adequate_dt, note }
    }
}

impl TimeStepTrial {
    pub fn end(&self) -> End {
        self.outcome.standing.end
    }
}

/// The order of convergence that three consecutive trials show, if they all end alike.
fn observed_order(three: &[TimeStepTrial]) -> Option<f64> {
    let [coarse, fine] =
        [0, 1].map(|at| (three[at].outcome.duration - three[at + 1].outcome.duration).abs());
    let are_alike =
        three.iter().all(|trial| trial.end() == three[0].end() && trial.end() != End::TimeLimit);
    (are_alike && coarse.min(fine) > DURATION_NOISE).then(|| libm::log2(coarse / fine))
}

/// The median of the orders, if there are at least three and most are near it.
fn consensus_order(orders: Vec<f64>) -> Option<f64> {
    let median = median(orders.iter().copied());
    let strays = orders.iter().filter(|order| (*order - median).abs() > ORDER_TOLERANCE).count();
    (orders.len() >= 3 && strays <= orders.len() / 4).then_some(median)
}

fn is_within_tolerance(ride: &TrialOutcome, best: &TrialOutcome) -> bool {
    ride.standing.end == best.standing.end
        && (ride.duration - best.duration).abs() <= DURATION_TOLERANCE * best.duration
        && (ride.peak_g() - best.peak_g()).abs() <= FORCE_TOLERANCE
        && ride.drift.abs() <= DRIFT_TOLERANCE
}
