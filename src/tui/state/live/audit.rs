//! Auditing a growing trace again and again, at a total cost that is linear in its length.
//!
//! An audit is due when the rows have grown by half. The lengths of such audits are a geometric
//! series, whose sum is at most three times the last. So that a slow solver's findings are prompt,
//! an audit is also due after a cooldown of ten times the last one's duration. Those take at most a
//! tenth of the time during which rows arrive, and none while the solver is silent.

use std::sync::Arc;
use std::time::{Duration, Instant};

use crate::files::FileError;
use crate::ride::{OpenRuns, RowComparison, RunCursor, RunSpec};
use crate::tui::state::work::{TIME_SLICE, run_for_time_slice};
use crate::tui::state::{App, BackgroundJob, ShownRun};

/// The cooldown after an audit, as a multiple of the time that it took.
const COOLDOWN_FACTOR: u32 = 10;
/// The minimum cooldown between audits.
const MIN_COOLDOWN: Duration = Duration::from_millis(100);

#[derive(Default)]
pub struct BackgroundAuditor {
    job: Option<(Instant, BackgroundJob<Result<AuditedRun, FileError>>)>,
    /// An audited run that has yet to reach the rows that came during its audit.
    catching_up: Option<AuditedRun>,
    /// The number of rows in the latest audit.
    audited_rows: u64,
    cooldown_until: Option<Instant>,
    /// Whether the latest audit is of a stream that had ended.
    is_final: bool,
}

pub struct AuditedRun {
    pub opened: OpenRuns,
    /// The first of the `opened` runs, processed up to its last row.
    pub run: ShownRun,
    /// Whether the `opened` runs have the user's comparison, read anew, or why that failed.
    pub is_compared: Result<bool, FileError>,
    /// How the rows differ from those of the solver's previous run.
    pub change: Option<RowComparison>,
}

impl BackgroundAuditor {
    pub fn is_busy(&self) -> bool {
        self.job.is_some() || self.catching_up.is_some()
    }

    /// When an audit of this many `rows` is due, unless more come first.
    pub fn due_at(&self, rows: u64) -> Option<Instant> {
        self.cooldown_until.filter(|_| rows > self.audited_rows && !self.is_busy())
    }

    pub fn is_due(&self, rows: u64, now: Instant) -> bool {
        rows > self.audited_rows
            && (2 * rows >= 3 * self.audited_rows
                || self.due_at(rows).is_some_and(|due| due <= now))
    }

    /// Drops the current audit, whose settings are out of date.
    pub fn cancel(&mut self) {
        *self = Self::default();
    }
}

impl AuditedRun {
    fn compute(
        spec: RunSpec,
        current: &OpenRuns,
        wants_comparison: bool,
        baseline: Option<RunCursor>,
        should_continue: &dyn Fn() -> bool,
    ) -> Result<Self, FileError> {
        let open_without_comparison =
            || RunSpec { compare: None, ..spec.clone() }.open(Some(current), &mut |_| {});
        let (opened, is_compared) =
            match wants_comparison.then(|| spec.open(Some(current), &mut |_| {})) {
                Some(Ok(opened)) => (opened, Ok(true)),
                Some(Err(error)) => (open_without_comparison()?, Err(error)),
                None => (open_without_comparison()?, Ok(false)),
            };
        let change = baseline.map(|baseline| RowComparison::compare_runs(&opened.first, &baseline));
        let mut run = ShownRun::new(opened.first.clone());
        while should_continue() && run.history.solve_next_tick() {}
        Ok(Self { opened: OpenRuns { spec, ..opened }, run, is_compared, change })
    }
}

impl App {
    pub(super) fn start_audit_if_due(&mut self, rows: u64) {
        let baseline = self.baseline_for_audit();
        let has_user_comparison = self.has_user_comparison();
        let Some(source) = &mut self.live.source else { return };
        let stream = &source.stream;
        let is_final = stream.outcome().is_some();
        let can_start = !source.auditor.is_busy() && !self.loader.is_loading();
        let is_due = is_final || source.auditor.is_due(rows, Instant::now());
        if !can_start || !is_due || stream.is_catching_up() {
            return;
        }
        // A file that was saved with a mistake in it does not displace its last good version.
        let file_error = stream.outcome().and_then(|outcome| outcome.error.clone());
        let file_error = file_error.filter(|_| stream.is_file() && !source.is_shown);
        let mut trace = match file_error.map_or_else(|| stream.feed.snapshot(), Err) {
            Ok(trace) => trace,
            Err(error) => return self.abandon_stream(error),
        };
        trace.stamp = stream.file_stamp().filter(|_| is_final);
        source.auditor.audited_rows = trace.row_count();
        source.auditor.is_final = is_final;

        let current = self.runs.opened.clone();
        let mut spec = RunSpec { trace: Some(trace.path.clone()), ..current.spec.clone() };
        spec.add_streamed_trace(Arc::new(trace));
        let wants_comparison = has_user_comparison && (is_final || !source.is_shown);
        let job = BackgroundJob::spawn("the audit", move |progress| {
            AuditedRun::compute(spec, &current, wants_comparison, baseline, &|| {
                progress.report(0.0)
            })
        });
        match job {
            Ok(job) => source.auditor.job = Some((Instant::now(), job)),
            Err(error) => self.messages.show_error(error),
        }
    }

    /// Advances the current audit by one time slice, and shows its run once that has caught up.
    pub(in crate::tui::state) fn advance_audit(&mut self) {
        let Some(source) = self.live.source.as_mut().filter(|source| !source.is_finished) else {
            return;
        };
        let auditor = &mut source.auditor;
        if !auditor.is_busy() {
            if source.stream.is_catching_up() {
                std::thread::sleep(TIME_SLICE);
            } else if source.stream.outcome().is_some() || !source.is_shown {
                let rows = source.stream.feed.row_count();
                self.start_audit_if_due(rows);
            }
            return;
        }
        let is_idle = self.runs.first.is_solved();
        if let Some((start, job)) = &auditor.job
            && let Some(outcome) =
                job.poll_result(if is_idle { TIME_SLICE } else { Duration::ZERO })
        {
            let cooldown = MIN_COOLDOWN.max(COOLDOWN_FACTOR * start.elapsed());
            auditor.cooldown_until = Some(Instant::now() + cooldown);
            auditor.job = None;
            match outcome {
                Ok(audited) => auditor.catching_up = Some(audited),
                Err(error) if auditor.is_final => return self.abandon_stream(error),
                Err(error) => return self.messages.show_error(error),
            }
        }
        let Some(AuditedRun { run, .. }) = &mut auditor.catching_up else { return };
        let shown = &self.runs.first.history;
        if source.is_shown && !auditor.is_final {
            if run.trace_row_count() < self.runs.first.trace_row_count() {
                run.grow_to(self.runs.first.trace_row_count());
            }
            // The audited run gets three time slices for each one of the shown run's, so that it
            // catches up however fast rows arrive.
            (0..3).for_each(|_| run_for_time_slice(|| run.history.solve_next_tick()));
            if run.history.last_index() < shown.last_index() && !run.is_solved() {
                return;
            }
        }
        let is_final = auditor.is_final;
        if let Some(audited) = auditor.catching_up.take() {
            self.show_audited_run(audited, is_final);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn total_audited_rows_are_at_most_three_times_the_trace_length() {
        let mut auditor = BackgroundAuditor::default();
        let mut audited = 0;
        let now = Instant::now();
        for rows in 1..=1_000_000 {
            if auditor.is_due(rows, now) {
                auditor.audited_rows = rows;
                audited += rows;
            }
        }
        assert!((1_000_000..=3_000_000).contains(&audited), "{audited}");
    }
}
