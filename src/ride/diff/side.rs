//! One of the two runs of a diff: its own columns, row by row.

use std::sync::Arc;

use crate::recording::{Recording, RecordingChannel};
use crate::ride::RunCursor;
use crate::ride::overlay::LocatedTelemetry;
use crate::tick::Column;
use crate::trace::Trace;

/// A telemetry log's own four columns, and the distance that was worked out for it.
const TELEMETRY_COLUMNS: [Column; 5] = [Column::X, Column::Y, Column::Z, Column::Speed, Column::S];

enum DiffRowSource {
    Solved(Box<RunCursor>),
    /// Only the columns that the trace printed are compared, and no derived ones.
    Trace(Arc<Trace>),
    Recording(RecordingRows),
    Telemetry(Arc<LocatedTelemetry>),
}

pub struct DiffSide {
    rows: DiffRowSource,
    pub index: u64,
    pub row: Vec<f64>,
}

/// How a run's ticks, or else its rows, are laid out in time.
pub(super) struct RunTiming {
    /// The time of tick 0, s.
    pub start: f64,
    /// The mean seconds per tick, and per row.
    pub per_tick: f64,
    pub per_row: f64,
}

impl DiffSide {
    fn new(rows: DiffRowSource) -> Self {
        let mut side = Self { rows, index: 0, row: Vec::new() };
        side.row = match &side.rows {
            DiffRowSource::Solved(cursor) => cursor.current_row().0.into(),
            _ => side.stored_row(0).unwrap_or_default(),
        };
        side
    }

    /// Creates a side from a cursor at its first tick.
    pub fn from_cursor(start: &RunCursor) -> Self {
        match start.trace() {
            Some(trace) => Self::from_trace(trace.clone()),
            None => Self::new(DiffRowSource::Solved(Box::new(start.clone()))),
        }
    }

    pub fn from_trace(trace: Arc<Trace>) -> Self {
        Self::new(DiffRowSource::Trace(trace))
    }

    pub(super) fn from_recording(rows: RecordingRows) -> Self {
        Self::new(DiffRowSource::Recording(rows))
    }

    pub(super) fn from_telemetry(log: Arc<LocatedTelemetry>) -> Self {
        Self::new(DiffRowSource::Telemetry(log))
    }

    /// Whether the run's columns are a file's, and not all that our solver has.
    pub fn is_file(&self) -> bool {
        !matches!(self.rows, DiffRowSource::Solved(_))
    }

    pub(super) fn is_recording(&self) -> bool {
        matches!(self.rows, DiffRowSource::Recording(_))
    }

    pub(super) fn is_telemetry(&self) -> bool {
        matches!(self.rows, DiffRowSource::Telemetry(_))
    }

    /// What each column is called: by our name for it, or else by its heading.
    pub fn column_labels(&self) -> Vec<&str> {
        match &self.rows {
            DiffRowSource::Solved(_) => Column::CSV.map(Column::name).into(),
            DiffRowSource::Trace(trace) => {
                trace.fields.iter().map(|field| field.label.as_str()).collect()
            }
            DiffRowSource::Recording(rows) => rows.headings(|channel| &channel.label),
            DiffRowSource::Telemetry(_) => TELEMETRY_COLUMNS.map(Column::name).into(),
        }
    }

    /// The column names as an expression spells them.
    pub fn column_names(&self) -> Vec<&str> {
        match &self.rows {
            DiffRowSource::Solved(_) | DiffRowSource::Telemetry(_) => self.column_labels(),
            DiffRowSource::Trace(trace) => {
                trace.fields.iter().map(|field| field.name.as_str()).collect()
            }
            DiffRowSource::Recording(rows) => rows.headings(|channel| &channel.name),
        }
    }

    /// The index of one of our columns in this run's rows.
    pub(super) fn column_index(&self, column: Column) -> Option<usize> {
        self.column_labels().iter().position(|label| *label == column.name())
    }

    /// A file's row. A ride that is solved here stores none.
    fn stored_row(&self, index: u64) -> Option<Vec<f64>> {
        match &self.rows {
            DiffRowSource::Solved(_) => None,
            DiffRowSource::Trace(trace) => trace.row_values(index),
            DiffRowSource::Recording(rows) => rows.row_values(index),
            DiffRowSource::Telemetry(log) => {
                let &(log_row, s) = log.row_distances.get(index as usize)?;
                Some(log.telemetry.rows[log_row].into_iter().chain([s]).collect())
            }
        }
    }

    fn stored_row_count(&self) -> u64 {
        match &self.rows {
            DiffRowSource::Solved(_) => 0,
            DiffRowSource::Trace(trace) => trace.row_count(),
            DiffRowSource::Recording(rows) => rows.recording.sample_count(),
            DiffRowSource::Telemetry(log) => log.row_distances.len() as u64,
        }
    }

    /// Moves to the next row, if there is one.
    pub fn advance(&mut self) -> bool {
        let next = match &mut self.rows {
            DiffRowSource::Solved(cursor) => {
                cursor.advance().ok().map(|()| cursor.current_row().0.into())
            }
            _ => self.stored_row(self.index + 1),
        };
        let Some(row) = next else { return false };
        self.row = row;
        self.index += 1;
        true
    }

    pub fn current_tick(&self) -> u64 {
        let DiffRowSource::Trace(trace) = &self.rows else { return self.index };
        trace.field_index(Column::Tick).map_or(self.index, |field| self.row[field] as u64)
    }

    /// The run's timing, or `None` if it has no clock that advances.
    pub(super) fn timing(&self) -> Option<RunTiming> {
        if let DiffRowSource::Solved(cursor) = &self.rows {
            return Some(RunTiming { start: 0.0, per_tick: cursor.dt, per_row: cursor.dt });
        }
        let time_column = self.column_index(Column::Time)?;
        let tick_column = self.column_index(Column::Tick);
        let tick_and_time = |index: u64| {
            let row = self.stored_row(index)?;
            let tick = tick_column.map_or(index as f64, |column| row[column]);
            Some((tick, row[time_column]))
        };
        // The last tick may have been shortened to land on the track's end.
        let last = self.stored_row_count().saturating_sub(2).max(1);
        let (first_tick, first_time) = tick_and_time(0)?;
        let (last_tick, last_time) = tick_and_time(last)?;
        let per_tick = (last_time - first_time) / (last_tick - first_tick);
        let per_row = (last_time - first_time) / last as f64;
        let start = first_time - first_tick * per_tick;
        (per_tick > 0.0 && per_tick.is_finite()).then_some(RunTiming { start, per_tick, per_row })
    }

    /// The largest error that rounding for print can have put in a value of this column.
    pub fn rounding_error(&self, column_index: usize, value: f64) -> f64 {
        match &self.rows {
            DiffRowSource::Solved(_) => 0.0,
            DiffRowSource::Trace(trace) => trace.field_rounding_error(column_index, value),
            DiffRowSource::Recording(rows) => rows.rounding_error(column_index, self.index, value),
            DiffRowSource::Telemetry(_) if TELEMETRY_COLUMNS[column_index] == Column::S => 0.0,
            DiffRowSource::Telemetry(log) => log.telemetry.max_rounding_error(column_index, value),
        }
    }

    /// Whether the run ends in a NaN or a line that is cut off.
    pub fn is_broken(&self) -> bool {
        matches!(&self.rows, DiffRowSource::Trace(trace) if trace.crash.is_some())
    }

    pub fn progress(&self) -> f64 {
        match &self.rows {
            DiffRowSource::Solved(cursor) => cursor.track.fraction_ridden(cursor.now.location.s),
            _ => self.index as f64 / self.stored_row_count() as f64,
        }
    }
}

/// A recording's samples, on the other run's clock and in terms that the two share.
pub(super) struct RecordingRows {
    recording: Arc<Recording>,
    /// Seconds that are added to the recording's clock.
    shift: f64,
    /// The indices of the channels that are passed through unchanged.
    kept_channels: Vec<usize>,
    /// Whether the force's magnitude follows the kept channels, in place of its three axes.
    uses_force_magnitude: bool,
}

impl RecordingRows {
    pub fn new(recording: Arc<Recording>, shift: f64, uses_force_magnitude: bool) -> Self {
        let is_replaced = |channel: usize| {
            let is_magnitude = recording.channels[channel].label == Column::GTotal.name();
            uses_force_magnitude && (is_magnitude || recording.columns.is_force_column(channel))
        };
        let kept = (0..recording.channels.len()).filter(|channel| !is_replaced(*channel)).collect();
        Self { recording, shift, kept_channels: kept, uses_force_magnitude }
    }

    fn headings(&self, heading: fn(&RecordingChannel) -> &String) -> Vec<&str> {
        let kept =
            self.kept_channels.iter().map(|kept| heading(&self.recording.channels[*kept]).as_str());
        kept.chain(self.uses_force_magnitude.then_some(Column::GTotal.name())).collect()
    }

    fn row_values(&self, index: u64) -> Option<Vec<f64>> {
        let mut cells = self.recording.sample_values(index)?;
        cells[self.recording.columns.time_column] += self.shift;
        let magnitude = || self.recording.force_at(index).map_or(f64::NAN, |force| force.norm());
        let kept_cells = self.kept_channels.iter().map(|kept| cells[*kept]);
        Some(kept_cells.chain(self.uses_force_magnitude.then(magnitude)).collect())
    }

    fn rounding_error(&self, column_index: usize, index: u64, value: f64) -> f64 {
        match self.kept_channels.get(column_index) {
            Some(&channel) => self.recording.channels[channel].max_rounding_error(value),
            None => self.recording.force_rounding_error(index),
        }
    }
}
