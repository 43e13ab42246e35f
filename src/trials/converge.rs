//! Riding one track at a ladder of time steps, to see which are fine enough.

use super::{Outcome, Trials};
use crate::files::FileError;
use crate::solver::{Bank, Method};
use crate::tick::End;
use crate::track::Overrides;

const RUNGS: i32 = 7;
/// The ladder starts at up to 16 times the track's own `dt`, but no coarser than this, s.
const COARSEST: f64 = 0.07;
/// A `dt` is adequate within these of the best ride: relative duration, g, and J/kg of drift.
pub const DURATION_TOLERANCE: f64 = 0.001;
pub const FORCE_TOLERANCE: f64 = 0.05;
pub const DRIFT_TOLERANCE: f64 = 1.0;
/// Durations closer than this (s) differ by round-off, and show no order.
const NOISE: f64 = 1e-9;
/// Orders this close are the same.
const AGREEMENT: f64 = 0.25;

pub struct Rung {
    pub dt: f64,
    pub outcome: Outcome,
    /// It comes from the durations of this rung and the two coarser ones.
    pub order: Option<f64>,
}

pub struct Convergence {
    pub solver: Method,
    /// The coarsest is first.
    pub rungs: Vec<Rung>,
    /// The order that the rungs agree on, if they do. Any one of them can be a fluke.
    pub order: Option<f64>,
    /// The largest `dt` that is adequate, as is every finer one.
    pub adequate_dt: Option<f64>,
    pub note: Option<Note>,
}

/// Why there is no order, or not the method's own.
#[derive(Clone, Copy)]
pub enum Note {
    FirstOrderBank,
    Masked,
    EndsDiffer,
    Unsteady,
}

/// Rides both solvers. It gives `None` if it is stopped.
pub fn converge(trials: &mut Trials) -> Result<Option<[Convergence; 2]>, FileError> {
    let track = trials.track;
    let own = track.settings.dt;
    let coarser = [16.0, 8.0, 4.0, 2.0].map(|factor| factor * own);
    let top = coarser.into_iter().find(|&dt| dt <= COARSEST).unwrap_or(own);
    // The finest go first, so that no core is left with a long ride at the end.
    let steps: Vec<f64> = (0..RUNGS).rev().map(|rung| top / 2.0_f64.powi(rung)).collect();
    let solvers = [Method::V3, Method::Verlet];
    let both = |&dt: &f64| {
        solvers.map(|it| Overrides { solver: Some(it), dt: Some(dt), ..Overrides::default() })
    };
    let changes: Vec<Overrides> = steps.iter().flat_map(both).collect();
    // One that is past the limits is refused before any work.
    track.with(&changes[0])?;

    let Some(outcomes) = trials.ride_all(&changes) else { return Ok(None) };
    let outcomes: Vec<Outcome> = outcomes.into_iter().collect::<Result<_, _>>()?;
    let verlet_at = |rung: usize| outcomes[2 * rung + 1];
    let yardstick = Some(verlet_at(0)).filter(|finest| agrees(&verlet_at(1), finest));
    let is_measured = matches!(track.bank(), Bank::Instant | Bank::Blend);
    Ok(Some([0, 1].map(|which| {
        let rung = |(&dt, both): (&f64, &[Outcome])| Rung { dt, outcome: both[which], order: None };
        let rungs = steps.iter().zip(outcomes.chunks(2)).rev().map(rung).collect();
        Convergence::of(solvers[which], rungs, yardstick, is_measured)
    })))
}

impl Convergence {
    /// The `yardstick` is the finest `verlet` ride, if the one before it agrees.
    fn of(
        solver: Method,
        mut rungs: Vec<Rung>,
        yardstick: Option<Outcome>,
        has_measured_bank: bool,
    ) -> Self {
        let orders: Vec<Option<f64>> = rungs.windows(3).map(order_of).collect();
        let order = agreed(orders.iter().flatten().copied().collect());
        for (rung, own) in rungs.iter_mut().skip(2).zip(orders) {
            rung.order = order.and(own);
        }
        let is_adequate = |rung: &&Rung| yardstick.is_some_and(|best| agrees(&rung.outcome, &best));
        let adequate_dt = rungs.iter().rev().take_while(is_adequate).last().map(|rung| rung.dt);

        let own = if solver == Method::Verlet { 2.0 } else { 1.0 };
        let note = match order {
            Some(order) if (order - own).abs() <= AGREEMENT => None,
            Some(order) if order < own && solver == Method::Verlet && has_measured_bank => {
                Some(Note::FirstOrderBank)
            }
            Some(_) => Some(Note::Masked),
            None if rungs.iter().any(|rung| rung.end() != rungs[0].end()) => Some(Note::EndsDiffer),
            None => Some(Note::Unsteady),
        };
        Self { solver, rungs, order, adequate_dt, note }
    }
}

impl Rung {
    pub fn end(&self) -> End {
        self.outcome.standing.end
    }
}

/// The order that three rungs show, if they all end alike.
fn order_of(three: &[Rung]) -> Option<f64> {
    let [coarse, fine] =
        [0, 1].map(|at| (three[at].outcome.duration - three[at + 1].outcome.duration).abs());
    let are_alike =
        three.iter().all(|rung| rung.end() == three[0].end() && rung.end() != End::TimeLimit);
    (are_alike && coarse.min(fine) > NOISE).then(|| libm::log2(coarse / fine))
}

/// The median of the orders, if there are at least three and most are near it.
fn agreed(mut orders: Vec<f64>) -> Option<f64> {
    orders.sort_by(f64::total_cmp);
    let median = *orders.get(orders.len() / 2)?;
    let strays = orders.iter().filter(|order| (*order - median).abs() > AGREEMENT).count();
    (orders.len() >= 3 && strays <= orders.len() / 4).then_some(median)
}

fn agrees(ride: &Outcome, best: &Outcome) -> bool {
    ride.standing.end == best.standing.end
        && (ride.duration - best.duration).abs() <= DURATION_TOLERANCE * best.duration
        && (ride.peak_g() - best.peak_g()).abs() <= FORCE_TOLERANCE
        && ride.drift.abs() <= DRIFT_TOLERANCE
}
