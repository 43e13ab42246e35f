//! Running trial rides in parallel, with the same results on any number of cores.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicU64, AtomicUsize, Ordering::Relaxed};
use std::sync::mpsc::{RecvTimeoutError, Sender, channel};
use std::time::Duration;

use crate::files::FileError;
use crate::ride::{OutcomeSummary, Ride, RunCursor};
use crate::solver::Halt;
use crate::tick::End;
use crate::track::{Overrides, Track};

/// Progress callback: takes the fraction done, and returns false to cancel.
pub type ProgressCallback<'a> = &'a mut dyn FnMut(f64) -> bool;

/// Progress is reported at least this often.
const PROGRESS_INTERVAL: Duration = Duration::from_millis(50);
/// A ride charges its ticks to the budget, and checks for cancellation, once in this many ticks.
const TICKS_PER_CHECK: u64 = 1 << 10;
/// Building a track takes about as long as this many ticks for each metre. The budget is charged
/// for that, up to a maximum.
const BUILDING_TICKS_PER_METRE: f64 = 20.0;
const MAX_BUILDING_TICKS: f64 = 1e5;

/// How one ride came out.
#[derive(Clone, Copy, Debug)]
#[cfg_attr(not(feature = "cli"), expect(dead_code))]
pub struct TrialOutcome {
    pub summary: OutcomeSummary,
    /// The ride's duration, s.
    pub duration: f64,
    /// The top speed, m/s.
    pub top_speed: f64,
    /// The minimum and maximum of vertical, lateral and longitudinal g, in any seat.
    pub g: [[f64; 2]; 3],
    /// The margin to the acceleration limits, which is negative if the ride exceeds them.
    pub margin: f64,
    /// The drift at the end, J/kg.
    pub drift: f64,
    pub cost: f64,
}

/// Runs trial rides of one track in parallel, within a budget of ticks.
pub struct TrialPool<'a> {
    pub track: &'a Track,
    progress: ProgressCallback<'a>,
    /// Whether a ride ends as a rollback as soon as the car moves backward.
    stops_on_rollback: bool,
    /// A ride ends, and counts as finished, once the car is beyond this many metres along the
    /// track.
    pub finish_line: f64,
    /// Once the rides have taken this many ticks in all, no more are begun.
    tick_budget: u64,
    ticks_used: AtomicU64,
    is_stopped: AtomicBool,
}

impl<'a> TrialPool<'a> {
    pub fn new<'p: 'a>(track: &'a Track, progress: ProgressCallback<'p>) -> Self {
        let ticks_used = AtomicU64::new(0);
        let is_stopped = AtomicBool::new(false);
        Self {
            track,
            progress,
            stops_on_rollback: false,
            finish_line: f64::INFINITY,
            tick_budget: u64::MAX,
            ticks_used,
            is_stopped,
        }
    }

    /// Limits all rides together to `tick_budget` ticks, and ends each as soon as the car turns
    /// back.
    #[cfg(feature = "cli")]
    pub fn with_tick_budget(self, tick_budget: u64) -> Self {
        Self { stops_on_rollback: true, tick_budget, ticks_used: AtomicU64::new(0), ..self }
    }

    /// The outcome of one ride, if it can be ridden.
    #[cfg(feature = "cli")]
    pub fn ride_with_changes(&mut self, changes: &Overrides) -> Option<TrialOutcome> {
        self.ride_all(std::slice::from_ref(changes))?.pop()?.ok()
    }

    /// The outcomes in the order of the `changes`, or `None` if cancelled or out of ticks.
    pub fn ride_all(
        &mut self,
        changes: &[Overrides],
    ) -> Option<Vec<Result<TrialOutcome, FileError>>> {
        self.run_jobs_in_parallel(changes, |changes, runner| {
            runner.ride_with_changes(changes).transpose()
        })
    }

    /// The results of `run` in the order of the `jobs`, or `None` if cancelled or out of ticks. A
    /// job takes its rides through the [`TrialRunner`], and returns `None` if the runner stopped
    /// one of them.
    pub fn run_jobs_in_parallel<Job: Sync, Output: Send>(
        &mut self,
        jobs: &[Job],
        run: impl Fn(&Job, &TrialRunner) -> Option<Output> + Sync,
    ) -> Option<Vec<Output>> {
        let Self { track, stops_on_rollback, finish_line, tick_budget, .. } = *self;
        let runner = TrialRunner {
            track,
            stops_on_rollback,
            finish_line,
            tick_budget,
            ticks_used: &self.ticks_used,
            is_stopped: &self.is_stopped,
        };
        let next_job = AtomicUsize::new(0);
        let cores = std::thread::available_parallelism().map_or(1, usize::from);
        let mut outcomes = Vec::from_iter(jobs.iter().map(|_| None));
        std::thread::scope(|scope| {
            let (sender, receiver) = channel();
            let work = |sender: Sender<_>| loop {
                let index = next_job.fetch_add(1, Relaxed);
                let outcome = jobs.get(index).and_then(|job| run(job, &runner));
                if outcome.is_none_or(|outcome| sender.send((index, outcome)).is_err()) {
                    return;
                }
            };
            for sender in std::iter::repeat_n(sender, cores.min(jobs.len())) {
                scope.spawn(move || work(sender));
            }
            let mut done_count = 0.0;
            loop {
                match receiver.recv_timeout(PROGRESS_INTERVAL) {
                    Ok((index, outcome)) => {
                        outcomes[index] = Some(outcome);
                        done_count += 1.0;
                    }
                    Err(RecvTimeoutError::Timeout) => {}
                    Err(RecvTimeoutError::Disconnected) => return,
                }
                if !(self.progress)(done_count / jobs.len() as f64) {
                    runner.is_stopped.store(true, Relaxed);
                }
            }
        });
        outcomes.into_iter().collect()
    }
}

/// Runs the rides of a job, and counts their ticks. All worker threads share one runner.
pub struct TrialRunner<'a> {
    track: &'a Track,
    stops_on_rollback: bool,
    finish_line: f64,
    tick_budget: u64,
    ticks_used: &'a AtomicU64,
    is_stopped: &'a AtomicBool,
}

impl TrialRunner<'_> {
    /// Charges `ticks` to the budget, and returns whether to continue.
    fn charge_ticks(&self, ticks: u64) -> bool {
        self.ticks_used.fetch_add(ticks, Relaxed) < self.tick_budget
            && !self.is_stopped.load(Relaxed)
    }

    fn ride_with_changes(&self, changes: &Overrides) -> Result<Option<TrialOutcome>, FileError> {
        let building_ticks =
            (BUILDING_TICKS_PER_METRE * self.track.length()).min(MAX_BUILDING_TICKS);
        if !self.charge_ticks(building_ticks as u64) {
            return Ok(None);
        }
        let track = self.track.with_overrides(changes)?;
        Ok(self.ride_to_end(track).map(|ride| TrialOutcome::from_ride(&ride)))
    }

    /// Rides `track` to its end. Returns `None` if cancelled or out of ticks.
    pub fn ride_to_end(&self, track: Track) -> Option<Ride> {
        let mut ride = Ride::new(RunCursor::new(Arc::new(track)));
        while ride.step().is_ok() {
            let now = &ride.cursor.now;
            if now.tick.is_multiple_of(TICKS_PER_CHECK) && !self.charge_ticks(TICKS_PER_CHECK) {
                return None;
            } else if self.stops_on_rollback && now.heart_speed < 0.0 {
                ride.end = Some(End::Halt(Halt::RolledBack));
            } else if now.location.s > self.finish_line {
                ride.end = Some(End::FINISHED);
            }
        }
        Some(ride)
    }

    /// Calls `observer` on every tick until the ride ends or the car turns back, and returns the
    /// ending, or `None` if cancelled. No summary is kept, so this is quicker than
    /// [`Self::ride_to_end`].
    pub fn ride_with_observer(
        &self,
        track: Arc<Track>,
        mut observer: impl FnMut(&RunCursor),
    ) -> Option<End> {
        let mut cursor = RunCursor::new(track);
        loop {
            if cursor.now.tick.is_multiple_of(TICKS_PER_CHECK)
                && !self.charge_ticks(TICKS_PER_CHECK)
            {
                return None;
            } else if cursor.now.heart_speed < 0.0 {
                return Some(End::Halt(Halt::RolledBack));
            }
            observer(&cursor);
            if let Err(end) = cursor.advance() {
                return Some(end);
            }
        }
    }
}

impl TrialOutcome {
    fn from_ride(ride: &Ride) -> Self {
        let summary = ride.summary();
        let range = |axis: usize| {
            let seats = summary.seats.iter().map(|seat| seat.g[axis]);
            seats.fold([f64::INFINITY, f64::NEG_INFINITY], |[min, max], [seat_min, seat_max]| {
                [min.min(seat_min), max.max(seat_max)]
            })
        };
        Self {
            summary: summary.outcome_summary(),
            duration: summary.duration(),
            top_speed: summary.top_speed(),
            g: [0, 1, 2].map(range),
            margin: summary.limits.margin(),
            drift: summary.ledger().drift() / ride.cursor.mass,
            cost: summary.last.cost,
        }
    }

    #[cfg(feature = "cli")]
    pub fn finishes(&self) -> bool {
        self.summary.end == End::FINISHED
    }

    /// The vertical force that is farthest from 0, g.
    #[cfg(feature = "cli")]
    pub fn peak_g(&self) -> f64 {
        let [min, max] = self.g[0];
        if max >= -min { max } else { min }
    }
}
