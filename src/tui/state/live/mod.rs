//! Showing a solver's rows as they arrive.
//!
//! | File | What it does |
//! |---|---|
//! | Here | Takes in new rows, and holds back a solver that runs too far ahead |
//! | `audit` | Audits the rows again in the background, at a cost linear in their count |
//! | `swap` | Puts each newly audited run in the place of the one on the screen |
//! | `follow` | Keeps the cursor on the newest row, up to a finding or a breakpoint |
//! | `solver` | Starts the user's command, and starts it again |
//! | `status` | Gives the solver's status for the header and the bottom line |
//!
//! Between audits, new rows are charted using the last audit's results, and have no findings yet.

mod audit;
mod follow;
mod solver;
mod status;
mod swap;

use std::ffi::OsString;
use std::io;
use std::path::{Path, PathBuf};
use std::sync::{Arc, OnceLock};
use std::time::{Duration, Instant};

use super::App;
use crate::files::FileError;
use crate::live::{TraceStream, Waker};
use crate::ride::{OpenRuns, RidePosition, RunSpec};
use crate::trace::Trace;
use audit::BackgroundAuditor;
use follow::FollowState;
use solver::SolverCommand;
pub use status::LiveStatus;

/// New rows are taken in at most this often, which bounds the frames that they cause.
const UPDATE_INTERVAL: Duration = Duration::from_millis(80);
/// The time that one update may spend on new rows. Any that remain are processed in later slices.
const UPDATE_BUDGET: Duration = Duration::from_millis(5);
/// The longest that a key press waits for background work, which may never finish while rows
/// arrive.
pub const MAX_LIVE_KEY_DELAY: Duration = Duration::from_millis(25);
/// The commands of `--do` wait this long for a solver to pause or end.
const SCRIPT_DELAY: Duration = Duration::from_secs(1);
/// Reading pauses this many rows past a stopped cursor.
const MAX_ROWS_PAST_CURSOR: u64 = 1_000_000;
/// Reading pauses this many rows past the last one that is charted.
const MAX_ROWS_PAST_CHARTS: u64 = 50_000;

/// The command-line options for following a live trace.
pub struct LiveOptions {
    /// The shell command that runs the solver. With none, the trace is a pipe or a growing file.
    pub command: Option<OsString>,
    pub watched_paths: Vec<PathBuf>,
    /// Where the cursor is to stop. With none, it follows the newest row.
    pub start_position: Option<RidePosition>,
    /// Set if the stream ends with nothing to show, on which the inspector quits.
    pub failure: Arc<OnceLock<FileError>>,
}

impl LiveOptions {
    /// Placeholder runs for use until the first row arrives. They are never drawn.
    pub fn placeholder_runs(&self, mut spec: RunSpec) -> Result<OpenRuns, FileError> {
        let path = spec.trace.get_or_insert_with(|| solver::run_name(1));
        let trace = Trace::from_rows(path, &["t", "x", "y", "z", "speed"], [[0.0; 5]])?;
        spec.streamed_traces = vec![Arc::new(trace)];
        let runs = RunSpec { compare: None, ..spec.clone() }.open(None, &mut |_| {})?;
        Ok(OpenRuns { spec, ..runs })
    }
}

pub struct LiveSession {
    waker: Waker,
    source: Option<LiveSource>,
    pub solver: Option<SolverCommand>,
    follow: Option<FollowState>,
    /// The command-line options, held until the first row is on the screen.
    pending_options: Option<LiveOptions>,
    /// When the first row was put on the screen.
    opened_at: Instant,
    /// Whether the run on the screen may have rows that no audit has seen.
    pub is_partly_audited: bool,
}

/// The stream that is being read, and how much of it has reached the screen.
struct LiveSource {
    stream: TraceStream,
    auditor: BackgroundAuditor,
    /// Whether the first run on the screen comes from this stream.
    is_shown: bool,
    /// Whether the stream has ended and all its rows have been processed.
    is_finished: bool,
    /// Whether reading is paused, waiting for the cursor to move on.
    is_held: bool,
    counts_at_last_update: ProgressCounts,
    /// When the next update may be made, unless the last one found nothing new.
    next_update: Option<Instant>,
}

/// How far a stream has been read and processed. The screen changes when any of these does.
#[derive(Clone, Copy, Default, PartialEq)]
struct ProgressCounts {
    rows: u64,
    messages: u64,
    last_charted_index: u64,
    /// The first row that has yet to be tested for breakpoints.
    next_untested_index: u64,
}

impl LiveSource {
    /// Whether the stream's rows are being added to the run on the screen.
    fn is_feeding_shown_run(&self) -> bool {
        self.is_shown && !self.is_finished
    }

    fn new(stream: TraceStream) -> Self {
        if !stream.is_file() {
            stream.feed.set_row_limit(MAX_ROWS_PAST_CHARTS);
        }
        Self {
            stream,
            auditor: BackgroundAuditor::default(),
            is_shown: false,
            is_finished: false,
            is_held: false,
            counts_at_last_update: ProgressCounts::default(),
            next_update: None,
        }
    }
}

impl Default for LiveSession {
    fn default() -> Self {
        Self {
            waker: Arc::new(|| {}),
            source: None,
            solver: None,
            follow: None,
            pending_options: None,
            opened_at: Instant::now(),
            is_partly_audited: false,
        }
    }
}

impl LiveSession {
    /// Whether there is no run to draw yet.
    pub fn is_waiting_for_first_row(&self) -> bool {
        self.pending_options.is_some()
    }

    pub fn is_active(&self) -> bool {
        self.source.as_ref().is_some_and(|source| !source.is_finished)
    }

    /// Whether there is work to do that needs no more rows.
    pub fn is_busy(&self) -> bool {
        self.source.as_ref().filter(|source| !source.is_finished).is_some_and(|source| {
            let stream = &source.stream;
            source.auditor.is_busy()
                || stream.is_catching_up()
                || stream.outcome().is_some()
                || (!source.is_shown
                    && source.auditor.is_due(stream.feed.row_count(), Instant::now()))
        })
    }

    pub fn is_following(&self) -> bool {
        self.source.as_ref().is_some_and(LiveSource::is_feeding_shown_run)
            && self.follow.as_ref().is_some_and(FollowState::is_on_newest)
    }

    /// The stream that is being read, or was last.
    pub fn stream(&self) -> Option<&TraceStream> {
        self.source.as_ref().map(|source| &source.stream)
    }

    /// When [`App::poll_live`] next has something to do, if no row comes to wake the main loop.
    pub fn next_poll_time(&self) -> Option<Instant> {
        let source = self.source.as_ref().filter(|source| !source.is_finished)?;
        let audit = source
            .auditor
            .due_at(source.counts_at_last_update.rows)
            .filter(|due| *due > Instant::now());
        source.next_update.into_iter().chain(audit).min()
    }

    /// Leaves the cursor to the user.
    pub fn stop_following(&mut self) {
        self.follow = None;
    }

    /// Ends the session, as another track or trace has been opened.
    pub fn stop(&mut self) {
        *self = Self { waker: self.waker.clone(), ..Self::default() };
    }
}

impl App {
    /// `waker` wakes the main loop when a row arrives. With `options`, following starts at once.
    pub fn start_live_session(
        &mut self,
        options: Option<LiveOptions>,
        waker: Waker,
    ) -> io::Result<()> {
        self.live.waker = waker.clone();
        let Some(options) = options else { return Ok(()) };
        self.playhead.goal = None;
        self.messages.latest = None;
        let spec = &self.runs.opened.spec;
        let stream = match &options.command {
            Some(command) => {
                let solver = SolverCommand::new(command.clone(), &options.watched_paths, &waker)?;
                self.live.solver.insert(solver).start(&spec.columns, waker)?
            }
            None => {
                let path = spec.trace.as_deref().unwrap_or(Path::new("-"));
                TraceStream::from_path(path, &spec.columns, waker)?
            }
        };
        self.live.source = Some(LiveSource::new(stream));
        self.live.pending_options = Some(options);
        Ok(())
    }

    /// Follows the trace's file from now on, as it has grown.
    pub(super) fn follow_file(&mut self, path: &Path) {
        match TraceStream::from_path(path, &self.runs.opened.spec.columns, self.live.waker.clone())
        {
            Ok(stream) => self.live.source = Some(LiveSource::new(stream)),
            Err(error) => self.messages.show_error(format!("cannot follow the file ({error})")),
        }
    }

    /// Whether the next command of `--do` may run. A solver that prints fast keeps the app busy.
    pub fn is_ready_for_script(&self) -> bool {
        if !self.live.is_active() {
            return !self.live.is_waiting_for_first_row() && !self.is_busy();
        }
        let is_idle = !self.is_busy() && self.live.next_poll_time().is_none();
        let is_overdue = self.live.opened_at.elapsed() > SCRIPT_DELAY;
        let has_pending_request =
            self.playhead.goal.is_some() || self.loader.is_loading() || self.exporter.is_writing();
        !self.live.is_waiting_for_first_row() && !has_pending_request && (is_idle || is_overdue)
    }

    /// Processes new output from the solver. Returns whether the screen has changed.
    pub fn poll_live(&mut self) -> bool {
        let has_restarted = self.rerun_on_save();
        let Some(source) = self.live.source.as_mut().filter(|source| !source.is_finished) else {
            return has_restarted;
        };
        let now = Instant::now();
        if source.next_update.is_some_and(|due| now < due) {
            return has_restarted;
        }
        // The callback is set before the rows are counted, so that no row arrives unnoticed.
        let waker = self.live.waker.clone();
        source.stream.feed.on_next_change(move || waker());
        let rows = source.stream.feed.row_count();
        let messages = source.stream.feed.messages.count();
        let has_new_output = self.runs.first.trace_row_count() < rows
            || source.counts_at_last_update.messages != messages;
        if has_new_output && source.is_shown && !self.loader.is_loading() {
            self.append_live_rows(rows);
        }
        self.start_audit_if_due(rows);

        let counts = ProgressCounts {
            rows,
            messages,
            last_charted_index: self.runs.first.history.last_index(),
            next_untested_index: self.playhead.breakpoint_search.next_untested_index(),
        };
        self.update_following();
        self.update_row_limit(rows);
        let Some(source) = &mut self.live.source else { return true };
        let has_changed = std::mem::replace(&mut source.counts_at_last_update, counts) != counts;
        source.next_update = has_changed.then_some(now + UPDATE_INTERVAL);
        has_changed || has_restarted
    }

    /// Extends the run on the screen to this many `rows`.
    fn append_live_rows(&mut self, rows: u64) {
        let run = &mut self.runs.first;
        run.grow_to(rows);
        let start = Instant::now();
        while start.elapsed() < UPDATE_BUDGET && run.history.solve_next_tick() {}
        self.playhead.breakpoint_search.resume_grown_trace();
        while start.elapsed() < 2 * UPDATE_BUDGET
            && self.playhead.breakpoint_search.test_next_tick()
        {}
        // The row after the cursor's may have arrived, which gives the path's curvature there.
        self.playhead.cursor = run.history.cursor_at(self.playhead.cursor_index());
        run.refresh_summary();
        self.move_cursor(|playhead, history| playhead.move_toward_goal(history));
        self.show_solver_output();
    }

    fn update_row_limit(&mut self, rows: u64) {
        let is_moving = self.playhead.goal.is_some() || self.live.is_following();
        let Some(source) = self.live.source.as_mut().filter(|source| source.is_shown) else {
            return;
        };
        let past_cursor = if is_moving {
            u64::MAX
        } else {
            self.playhead.cursor_index() + 1 + MAX_ROWS_PAST_CURSOR
        };
        let past_charts = self.runs.first.history.last_index() + MAX_ROWS_PAST_CHARTS;
        source.stream.feed.set_row_limit(past_cursor.min(past_charts));
        source.is_held = rows >= past_cursor;
    }
}
