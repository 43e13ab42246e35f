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
/// A `dt` is adequate if its ride is within these tolerances: of the reference ride's duration, as
/// a fraction; of its peak force, in g; and of zero drift, in J/kg.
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

/// Why no order of convergence was observed, or why it is not the method's theoretical order.
#[derive(Clone, Copy)]
pub enum ConvergenceNote {
    /// The bank rule is first order with either solver.
    FirstOrderBank,
    /// Other errors hide the method's own.
    MaskedByOtherErrors,
    /// The rides do not all end the same way.
    EndsDiffer,
    /// The differences in duration do not shrink steadily.
    Unsteady,
}

/// Measures the convergence of both solvers. Returns `None` if cancelled.
pub fn measure_convergence(trials: &mut TrialPool) -> Result<Option<[Convergence; 2]>, FileError> {
    let track = trials.track;
    let track_dt = track.settings.dt;
    let coarser = [16.0, 8.0, 4.0, 2.0].map(|factor| factor * track_dt);
    let coarsest_dt = coarser.into_iter().find(|&dt| dt <= MAX_TIME_STEP).unwrap_or(track_dt);
    // The finest go first, so that no core is left with a long ride at the end.
    let steps: Vec<f64> =
        (0..TIME_STEP_COUNT).rev().map(|halvings| coarsest_dt / 2.0_f64.powi(halvings)).collect();
    let solvers = [Method::V3, Method::Verlet];
    let for_both_solvers = |&dt: &f64| {
        solvers.map(|solver| Overrides {
            solver: Some(solver),
            dt: Some(dt),
            ..Overrides::default()
        })
    };
    let changes: Vec<Overrides> = steps.iter().flat_map(for_both_solvers).collect();
    // Refuse a time step that is out of range before doing any work.
    track.with_overrides(&changes[0])?;

    let Some(outcomes) = trials.ride_all(&changes) else { return Ok(None) };
    let outcomes: Vec<TrialOutcome> = outcomes.into_iter().collect::<Result<_, _>>()?;
    let verlet_at = |trial: usize| outcomes[2 * trial + 1];
    let reference = Some(verlet_at(0)).filter(|finest| is_within_tolerance(&verlet_at(1), finest));
    let has_first_order_bank = matches!(track.bank_rule(), Bank::Instant | Bank::Blend);
    Ok(Some([0, 1].map(|solver_index| {
        let trial = |(&dt, by_solver): (&f64, &[TrialOutcome])| TimeStepTrial {
            dt,
            outcome: by_solver[solver_index],
            order: None,
        };
        let series = steps.iter().zip(outcomes.chunks(2)).rev().map(trial).collect();
        Convergence::from_trials(solvers[solver_index], series, reference, has_first_order_bank)
    })))
}

impl Convergence {
    /// `reference` is the finest `verlet` ride, if the next coarser one agrees with it.
    fn from_trials(
        solver: Method,
        mut trials: Vec<TimeStepTrial>,
        reference: Option<TrialOutcome>,
        has_first_order_bank: bool,
    ) -> Self {
        let orders: Vec<Option<f64>> = trials.windows(3).map(observed_order).collect();
        let order = consensus_order(orders.iter().flatten().copied().collect());
        for (trial, trial_order) in trials.iter_mut().skip(2).zip(orders) {
            trial.order = order.and(trial_order);
        }
        let is_adequate = |trial: &&TimeStepTrial| {
            reference.is_some_and(|reference| is_within_tolerance(&trial.outcome, &reference))
        };
        let adequate_dt = trials.iter().rev().take_while(is_adequate).last().map(|trial| trial.dt);

        let theoretical_order = if solver == Method::Verlet { 2.0 } else { 1.0 };
        let note = match order {
            Some(order) if (order - theoretical_order).abs() <= ORDER_TOLERANCE => None,
            Some(order)
                if order < theoretical_order
                    && solver == Method::Verlet
                    && has_first_order_bank =>
            {
                Some(ConvergenceNote::FirstOrderBank)
            }
            Some(_) => Some(ConvergenceNote::MaskedByOtherErrors),
            None if trials.iter().any(|trial| trial.end() != trials[0].end()) => {
                Some(ConvergenceNote::EndsDiffer)
            }
            None => Some(ConvergenceNote::Unsteady),
        };
        Self { solver, trials, order, adequate_dt, note }
    }
}

impl TimeStepTrial {
    pub fn end(&self) -> End {
        self.outcome.summary.end
    }
}

/// The order of convergence that three consecutive trials show, if they all end alike.
fn observed_order(trials: &[TimeStepTrial]) -> Option<f64> {
    let [coarse_change, fine_change] = [0, 1]
        .map(|index| (trials[index].outcome.duration - trials[index + 1].outcome.duration).abs());
    let end_alike =
        trials.iter().all(|trial| trial.end() == trials[0].end() && trial.end() != End::TimeLimit);
    (end_alike && coarse_change.min(fine_change) > DURATION_NOISE)
        .then(|| libm::log2(coarse_change / fine_change))
}

/// The median of the orders, if there are at least three and most are near it.
fn consensus_order(orders: Vec<f64>) -> Option<f64> {
    let median = median(orders.iter().copied());
    let outliers = orders.iter().filter(|order| (*order - median).abs() > ORDER_TOLERANCE).count();
    (orders.len() >= 3 && outliers <= orders.len() / 4).then_some(median)
}

fn is_within_tolerance(ride: &TrialOutcome, reference: &TrialOutcome) -> bool {
    ride.summary.end == reference.summary.end
        && (ride.duration - reference.duration).abs() <= DURATION_TOLERANCE * reference.duration
        && (ride.peak_g() - reference.peak_g()).abs() <= FORCE_TOLERANCE
        && ride.drift.abs() <= DRIFT_TOLERANCE
}
