//! One of the two runs of a diff: the numbers that it gives of its own, row by row.

use std::sync::Arc;

use crate::recording::Recording;
use crate::ride::Cursor;
use crate::tick::Column;
use crate::trace::Trace;

enum Rows {
    Solved(Box<Cursor>),
    /// Nothing that was derived for it is compared.
    Trace(Arc<Trace>),
    Recording(Arc<Recording>),
}

pub struct Side {
    rows: Rows,
    pub index: u64,
    pub row: Vec<f64>,
}

impl Side {
    /// `start` is at its first tick.
    pub fn of(start: &Cursor) -> Self {
        match start.trace() {
            Some(trace) => Self::of_trace(trace.clone()),
            None => Self {
                index: 0,
                row: start.row().0.into(),
                rows: Rows::Solved(Box::new(start.clone())),
            },
        }
    }

    pub fn of_trace(trace: Arc<Trace>) -> Self {
        Self { index: 0, row: trace.cells(0).unwrap_or_default(), rows: Rows::Trace(trace) }
    }

    pub fn of_recording(recording: Arc<Recording>) -> Self {
        let row = recording.cells(0).unwrap_or_default();
        Self { index: 0, row, rows: Rows::Recording(recording) }
    }

    /// Whether its columns are a file's, and not all that our solver has.
    pub fn is_file(&self) -> bool {
        !matches!(self.rows, Rows::Solved(_))
    }

    /// What each column is called: by our name for it, or else by its heading.
    pub fn labels(&self) -> Vec<&str> {
        match &self.rows {
            Rows::Solved(_) => Column::ALL.map(Column::name).into(),
            Rows::Trace(trace) => trace.fields.iter().map(|it| it.label.as_str()).collect(),
            Rows::Recording(log) => log.channels.iter().map(|it| it.label.as_str()).collect(),
        }
    }

    /// The same, as an expression spells them.
    pub fn names(&self) -> Vec<&str> {
        match &self.rows {
            Rows::Solved(_) => self.labels(),
            Rows::Trace(trace) => trace.fields.iter().map(|it| it.name.as_str()).collect(),
            Rows::Recording(log) => log.channels.iter().map(|it| it.name.as_str()).collect(),
        }
    }

    /// Moves to the next row, if there is one.
    pub fn advance(&mut self) -> bool {
        let next = match &mut self.rows {
            Rows::Solved(cursor) => cursor.advance().ok().map(|()| cursor.row().0.into()),
            Rows::Trace(trace) => trace.cells(self.index + 1),
            Rows::Recording(recording) => recording.cells(self.index + 1),
        };
        let Some(row) = next else { return false };
        self.row = row;
        self.index += 1;
        true
    }

    pub fn tick(&self) -> u64 {
        let Rows::Trace(trace) = &self.rows else { return self.index };
        trace.field_of(Column::Tick).map_or(self.index, |place| self.row[place] as u64)
    }

    /// The most that printing can have moved a value at that place in a row.
    pub fn rounding(&self, place: usize, value: f64) -> f64 {
        match &self.rows {
            Rows::Solved(_) => 0.0,
            Rows::Trace(trace) => trace.rounding_at(place, value),
            Rows::Recording(recording) => recording.channels[place].rounding(value),
        }
    }

    /// Whether it ends in a NaN or a line that is cut off.
    pub fn is_broken(&self) -> bool {
        matches!(&self.rows, Rows::Trace(trace) if trace.broken.is_some())
    }

    pub fn progress(&self) -> f64 {
        match &self.rows {
            Rows::Solved(cursor) => cursor.track.share_ridden(cursor.now.place.s),
            Rows::Trace(trace) => self.index as f64 / trace.rows() as f64,
            Rows::Recording(recording) => self.index as f64 / recording.samples() as f64,
        }
    }
}
