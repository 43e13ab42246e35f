//! A trace while it is being read. One thread adds rows, and others take snapshots of them.

use std::path::{Path, PathBuf};
use std::sync::{Arc, Condvar, Mutex, MutexGuard, PoisonError};
use std::time::SystemTime;

use super::column_map::ColumnMap;
use super::messages::MessageLog;
use super::notice::{CrashCause, TraceCrash, TraceReadNotice};
use super::row_parser::{RowError, TraceRowParser};
use super::table::{Trace, TraceColumn};
use crate::files::table::{RowStoreWriter, TableHeader, TextRow, epoch};
use crate::files::{FileError, FileProblem};
use crate::text::quote_for_message;
use crate::tick::Column;

pub struct TraceFeed {
    /// The path as the user gave it.
    pub path: PathBuf,
    pub(super) map: ColumnMap,
    pub messages: Arc<MessageLog>,
    state: Mutex<FeedState>,
    /// Signalled when the row limit is raised, or the feed is closed.
    resume_signal: Condvar,
}

struct FeedState {
    /// `None` until the header has been read.
    parser: Option<TraceRowParser>,
    store: RowStoreWriter,
    notices: Vec<TraceReadNotice>,
    crash: Option<TraceCrash>,
    /// The last row had no line ending, so its last number may lack digits.
    is_last_row_unterminated: bool,
    first_row_time: Option<SystemTime>,
    /// Reading waits at this many rows.
    row_limit: u64,
    /// No more rows will be added.
    is_closed: bool,
    /// Called once, on the next row or message.
    on_change: Option<Box<dyn FnOnce() + Send>>,
}

/// Why a row was not added.
pub(super) enum RowRejection {
    /// The feed is closed, or the row shows a crash.
    End,
    /// The row is bad, which is a crash only if the row is short and the last.
    BadRow { problem: FileProblem, is_short: bool },
}

impl TraceFeed {
    pub fn new(path: &Path, map: &ColumnMap) -> Self {
        let state = FeedState {
            parser: None,
            store: RowStoreWriter::new(),
            notices: Vec::new(),
            crash: None,
            is_last_row_unterminated: false,
            first_row_time: None,
            row_limit: u64::MAX,
            is_closed: false,
            on_change: None,
        };
        Self {
            path: path.into(),
            map: map.clone(),
            messages: Arc::default(),
            state: Mutex::new(state),
            resume_signal: Condvar::new(),
        }
    }

    fn lock_state(&self) -> MutexGuard<'_, FeedState> {
        self.state.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Starts the table, and returns the indices of the columns that every row must have.
    pub(super) fn set_header(&self, header: &TableHeader) -> Result<Vec<usize>, FileProblem> {
        let parser = TraceRowParser::new(&self.map, header)?;
        let required = parser.required_column_indices();
        self.lock_state().parser = Some(parser);
        Ok(required)
    }

    pub(super) fn set_notices(&self, notices: Vec<TraceReadNotice>) {
        self.lock_state().notices = notices;
    }

    /// Adds a row, once the row limit allows.
    pub(super) fn add_row(&self, row: &TextRow) -> Result<(), RowRejection> {
        let is_at_row_limit =
            |state: &mut FeedState| !state.is_closed && state.store.row_count() >= state.row_limit;
        let waited = self.resume_signal.wait_while(self.lock_state(), is_at_row_limit);
        let state = &mut *waited.unwrap_or_else(PoisonError::into_inner);
        let parser = state.parser.as_mut().filter(|_| !state.is_closed).ok_or(RowRejection::End)?;
        let is_short = row.cells.len() < parser.values.len();
        let cause = match parser.parse_row(row) {
            Ok(()) if is_short && row.is_cut_off => CrashCause::CutOff,
            Ok(()) => {
                let stored = state.store.push(&parser.values, row.line);
                stored.map_err(|problem| RowRejection::BadRow { problem, is_short: false })?;
                state.is_last_row_unterminated = row.is_cut_off;
                state.first_row_time.get_or_insert_with(SystemTime::now);
                state.notify_change();
                return Ok(());
            }
            Err(RowError::Crash(cause)) => cause,
            Err(RowError::Unreadable(_)) if row.is_cut_off => CrashCause::CutOff,
            Err(RowError::Unreadable(problem)) => {
                return Err(RowRejection::BadRow { problem, is_short });
            }
        };
        let tick = Some(parser.latest_value(Column::Tick)).filter(|tick| *tick >= 0.0 && !is_short);
        state.crash =
            Some(TraceCrash { tick: tick.map(|tick| tick as u64), line: row.line, cause });
        Err(RowRejection::End)
    }

    pub(super) fn mark_truncated_at(&self, line: usize) {
        self.lock_state().crash = Some(TraceCrash { tick: None, line, cause: CrashCause::CutOff });
    }

    /// Adds a line that is not a row. It belongs to the latest row.
    pub fn add_message(&self, line: &str) {
        let mut state = self.lock_state();
        self.messages.add(state.store.row_count(), line);
        state.notify_change();
    }

    /// Flushes the store and returns the row count, up to which earlier snapshots may now grow.
    #[cfg(feature = "cli")]
    pub fn row_count(&self) -> u64 {
        let store = &mut self.lock_state().store;
        // The reading thread meets the same failure, and reports it.
        let _ = store.flush();
        store.snapshot(0).row_count
    }

    #[cfg(feature = "cli")]
    pub fn first_row_time(&self) -> Option<SystemTime> {
        self.lock_state().first_row_time
    }

    /// Makes reading wait at this many rows. A solver then waits too, once its pipe is full.
    #[cfg(feature = "cli")]
    pub fn set_row_limit(&self, rows: u64) {
        if std::mem::replace(&mut self.lock_state().row_limit, rows) < rows {
            self.resume_signal.notify_all();
        }
    }

    /// Calls `callback` once, on the reading thread, at the next row or message.
    #[cfg(feature = "cli")]
    pub fn on_next_change(&self, callback: impl FnOnce() + Send + 'static) {
        self.lock_state().on_change = Some(Box::new(callback));
    }

    /// Accepts no more rows.
    pub fn close(&self) {
        self.lock_state().is_closed = true;
        self.resume_signal.notify_all();
    }

    pub fn is_closed(&self) -> bool {
        self.lock_state().is_closed
    }

    /// The rows so far, or why there are none.
    pub fn snapshot(&self) -> Result<Trace, FileError> {
        self.build_trace(&mut self.lock_state()).map_err(|problem| problem.in_file(&self.path))
    }

    /// Closes the feed, and gives its whole rows. A solver that was interrupted on purpose may
    /// leave half a line, which is not a crash.
    #[cfg(feature = "cli")]
    pub(super) fn interrupt(&self) -> Result<Trace, FileError> {
        self.close();
        let mut trace = self.snapshot()?;
        trace.crash.take_if(|crash| crash.cause == CrashCause::CutOff);
        if self.lock_state().is_last_row_unterminated && trace.row_count() > 1 {
            *trace.rows.get_mut() -= 1;
        }
        Ok(trace)
    }

    fn build_trace(&self, state: &mut FeedState) -> Result<Trace, FileProblem> {
        let parser = state.parser.as_ref().filter(|_| state.store.row_count() > 0);
        let parser = parser.ok_or_else(|| no_rows_error(state.crash.as_ref()))?;
        state.store.flush()?;
        let store = state.store.snapshot(parser.values.len());
        let (mut fields, column_notices) = parser.fields_and_notices();
        let index_of = |column| fields.iter().position(|field| field.column == Some(column));
        let field_indices = Column::CSV.map(index_of);
        let mut notices = [&state.notices[..], &column_notices].concat();
        if let Some((clock, first)) = field_indices[Column::Time as usize].zip(store.row(0)) {
            notices.extend(rebase_epoch_clock(&mut fields[clock], first[clock]));
        }
        Ok(Trace {
            path: self.path.clone(),
            stamp: None,
            fields,
            field_indices,
            rows: store.row_count.into(),
            store,
            is_growing: (!state.is_closed).into(),
            messages: self.messages.clone(),
            crash: state.crash.clone(),
            notices,
        })
    }
}

impl FeedState {
    fn notify_change(&mut self) {
        if let Some(callback) = self.on_change.take() {
            callback();
        }
    }
}

fn no_rows_error(crash: Option<&TraceCrash>) -> FileProblem {
    let requirement = "a trace needs at least one whole row of finite numbers";
    let Some(crash) = crash else {
        return FileProblem::new(format!("it has no rows; {requirement}"));
    };
    let fault = match &crash.cause {
        CrashCause::NotFinite { column, text } => {
            format!("{} is {}", column.name(), quote_for_message(text))
        }
        CrashCause::CutOff => "the row is cut off".into(),
    };
    FileProblem::on_line(crash.line, format!("{fault}; {requirement}"))
}

/// Makes a clock that counts from 1970 count from its `first` reading instead.
fn rebase_epoch_clock(clock: &mut TraceColumn, first: f64) -> Option<TraceReadNotice> {
    let (unit, seconds) = epoch::detect_timestamp_unit(first)?;
    // A different unit in the heading takes precedence, so the reading is then not a timestamp.
    if clock.factor.is_some_and(|stated| stated != seconds) {
        return None;
    }
    clock.origin = first;
    clock.factor = Some(seconds);
    Some(TraceReadNotice::UnixTimestamps(unit))
}
