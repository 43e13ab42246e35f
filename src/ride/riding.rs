//! A ride under way, which accumulates its summary in bounded memory.

use super::RunCursor;
use super::events::log::EventLog;
use super::summary::{Summary, SummaryAccumulator};
use crate::solver::Halt;
use crate::tick::{End, TickTimeAndPlace};

/// Where the centre of mass moves less than this many metres for each metre of heartline, the
/// rider's heart moves much faster than the car. If that lasts until the tube folds in a bend that
/// is too tight, those ticks are the run-up to the fold.
const MAX_RUN_UP_STRETCH: f64 = 0.9;

/// A ride under way: take its ticks one by one, or all that are left.
///
/// A clone is a checkpoint, which goes on bit for bit as the original does.
#[derive(Clone, Debug)]
pub struct Ride {
    pub(crate) cursor: RunCursor,
    pub(super) accumulator: SummaryAccumulator,
    pub(super) log: EventLog,
    /// While the car is in what may be the run-up to a fold: where that began, and the summary as
    /// accumulated before it.
    before_run_up: Option<(TickTimeAndPlace, Box<SummaryAccumulator>)>,
    /// The greatest distance along the heartline that the car has reached, m.
    pub(super) farthest_s: f64,
    pub(crate) end: Option<End>,
}

impl Ride {
    pub(crate) fn new(cursor: RunCursor) -> Self {
        let mut log = EventLog::default();
        log.record(&cursor);
        Self {
            accumulator: SummaryAccumulator::new(&cursor),
            log,
            before_run_up: None,
            farthest_s: cursor.now.location.s,
            end: None,
            cursor,
        }
    }

    /// Takes one tick. If the ride has ended, it stays on its last tick and the error says how it
    /// ended.
    pub fn step(&mut self) -> Result<(), End> {
        if let Some(end) = self.end {
            return Err(end);
        }
        self.cursor.advance().inspect_err(|end| self.end = Some(*end))?;

        let now = &self.cursor.now;
        if now.stretch_factor >= MAX_RUN_UP_STRETCH {
            self.before_run_up = None;
        } else if self.before_run_up.is_none() {
            self.before_run_up = Some((now.into(), Box::new(self.accumulator.clone())));
        }
        self.farthest_s = self.farthest_s.max(now.location.s);
        self.accumulator.record(&self.cursor);
        self.log.record(&self.cursor);
        Ok(())
    }

    /// The summary of the ride so far.
    pub fn summary(&self) -> Summary {
        Summary::from_ride(self)
    }

    /// Goes on to the tick at `index`, or says how the ride ended before it.
    pub(crate) fn step_to(&mut self, index: u64) -> Result<(), End> {
        while self.cursor.now.index < index {
            self.step()?;
        }
        Ok(())
    }

    /// Ends the ride at its present tick, because a breakpoint has fired.
    #[cfg(feature = "cli")]
    pub(crate) fn stop_at_breakpoint(&mut self) {
        self.end = Some(End::Break);
    }

    /// If the ride has ended in a fold, where the run-up to it began, and the summary as
    /// accumulated before that.
    pub(super) fn run_up_to_fold(&self) -> Option<(TickTimeAndPlace, &SummaryAccumulator)> {
        let (start, accumulator) = self.before_run_up.as_ref()?;
        (self.end == Some(End::Halt(Halt::TooTight))).then_some((*start, accumulator))
    }
}
