//! Where two runs first differ, and by how much. Each difference is the first run minus the second.
//!
//! Each run is a `side` that gives rows, and the `columns` that both have are compared. `pairing`
//! says which rows go together. A `run_pair` is two files, whose difference `explain` sums up.

mod columns;
mod explain;
mod pairing;
mod run_pair;
mod side;
#[cfg(test)]
mod tests;

use std::str::FromStr;

use super::RunCursor;
use crate::text::{Quantity, Unit, format_compact};
use crate::tick::Column;
pub use columns::SharedColumn;
pub use explain::{ComparedTotal, DiffExplanation, RunEnd, StageDifference, UnknownStageReason};
pub use pairing::PairBy;
pub use run_pair::{DiffOperand, RunPair};
pub use side::DiffSide;

/// Why two runs cannot be compared.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum DiffError {
    /// One run lacks the column that was to pair their rows.
    MissingKeyColumn(Column),
    /// The runs share no column but clocks and counters.
    NoSharedColumns,
    /// The tolerance has a unit that none of the shared physical columns is in.
    NoColumnInToleranceUnit,
    /// On no pair of rows do both have a number in a physical column.
    NoNumbers,
}

/// How far two numbers may differ and be the same. With a unit, only columns of that kind count.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct DiffTolerance(pub Quantity);

/// A text that is not a [`DiffTolerance`].
#[derive(Debug, thiserror::Error)]
#[error(
    "give a number, 0 or more, such as 1e-9; with a unit, as in 1cm, only columns of that kind \
     count"
)]
pub struct ParseToleranceError;

impl FromStr for DiffTolerance {
    type Err = ParseToleranceError;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let quantity = Quantity::parse(text).filter(|quantity| quantity.number >= 0.0);
        quantity.map(Self).ok_or(ParseToleranceError)
    }
}

impl std::fmt::Display for DiffTolerance {
    fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        write!(
            f,
            "{}{}",
            format_compact(self.0.number, 15),
            self.0.unit.as_ref().map_or("", Unit::name)
        )
    }
}

/// The position of a row in the first run.
#[derive(Clone, Copy, Debug, Default)]
pub struct RowPosition {
    pub index: u64,
    pub tick: u64,
    /// The value of the column that pairs the rows.
    pub key: f64,
}

#[derive(Clone, Debug)]
pub struct RowDifference {
    pub at: RowPosition,
    pub column: String,
    /// NaN for an empty cell, or a run that has ended.
    pub values: [f64; 2],
    /// Which run has ended, if that is the difference.
    pub ended_side: Option<usize>,
}

/// Compares a row at a time, in constant memory.
pub struct RunDiff {
    sides: [DiffSide; 2],
    pub pair_by: PairBy,
    /// Whether the second run is interpolated, and has fewer rows.
    pub interpolates_sparser_run: bool,
    /// The index of the pairing column in each run's rows.
    key_columns: [Option<usize>; 2],
    /// Keys that are farther apart than this are interpolated, however coarsely they were printed.
    max_key_tolerance: f64,
    /// The second run's row before its present one.
    previous_row: Option<Vec<f64>>,
    /// The greatest key so far. A row with a smaller key is not paired.
    max_key: f64,
    pub columns: Vec<SharedColumn>,
    /// The labels of the columns in each file that the other run lacks.
    pub unshared_columns: [Vec<String>; 2],
    pub pair_count: u64,
    pub first_difference: Option<RowDifference>,
    pub is_finished: bool,
}

impl RunDiff {
    /// Creates a diff of two runs. Both cursors must be at the start of their runs.
    pub fn from_cursors(
        first: &RunCursor,
        second: &RunCursor,
        tolerance: Option<DiffTolerance>,
    ) -> Result<Self, DiffError> {
        Self::new([first, second].map(DiffSide::from_cursor), None, tolerance)
    }

    /// Creates a diff. With no `pair_by`, the pairing is chosen to suit the two runs.
    pub fn new(
        sides: [DiffSide; 2],
        pair_by: Option<PairBy>,
        tolerance: Option<DiffTolerance>,
    ) -> Result<Self, DiffError> {
        let pair_by = pair_by.unwrap_or_else(|| PairBy::choose_for(&sides));
        let labels = sides.each_ref().map(DiffSide::column_labels);
        let keys = sides.each_ref().map(|side| side.column_index(pair_by.key_column()));
        if pair_by != PairBy::Tick && keys.contains(&None) {
            return Err(DiffError::MissingKeyColumn(pair_by.key_column()));
        }
        let pairs = columns::match_columns(&sides);
        let shared_column = |indices: &[usize; 2]| {
            SharedColumn::new(labels[0][indices[0]], *indices, pair_by, tolerance)
        };
        let columns: Vec<SharedColumn> = pairs.iter().filter_map(shared_column).collect();
        if !columns.iter().any(SharedColumn::is_physical) {
            return Err(DiffError::NoSharedColumns);
        } else if !columns.iter().any(SharedColumn::is_evidence) {
            return Err(DiffError::NoColumnInToleranceUnit);
        }
        let unshared_columns = [0, 1].map(|side| {
            let is_used =
                |index| keys[side] == Some(index) || pairs.iter().any(|pair| pair[side] == index);
            let indices =
                (0..labels[side].len()).filter(|&index| sides[side].is_file() && !is_used(index));
            indices.map(|index| labels[side][index].to_owned()).collect()
        });
        Ok(Self {
            interpolates_sparser_run: pair_by.interpolates_sparser_run(&sides),
            max_key_tolerance: pair_by.max_key_tolerance(&sides),
            sides,
            pair_by,
            key_columns: keys,
            previous_row: None,
            max_key: f64::NEG_INFINITY,
            columns,
            unshared_columns,
            pair_count: 0,
            first_difference: None,
            is_finished: false,
        })
    }

    /// The result of a finished diff: the first difference, or `None` if the runs were shown to be
    /// the same.
    pub fn outcome(&self) -> Result<Option<&RowDifference>, DiffError> {
        let has_evidence =
            self.columns.iter().any(|column| column.is_evidence() && column.was_compared());
        match &self.first_difference {
            None if !has_evidence => Err(DiffError::NoNumbers),
            first => Ok(first.as_ref()),
        }
    }

    /// How much of the first run has been compared, from 0 to 1.
    pub fn progress(&self) -> f64 {
        self.sides[0].progress()
    }

    fn current_key(&self, side: usize) -> f64 {
        self.key_columns[side]
            .map_or(self.sides[side].index as f64, |index| self.sides[side].row[index])
    }

    fn current_position(&self) -> RowPosition {
        RowPosition {
            index: self.sides[0].index,
            tick: self.sides[0].current_tick(),
            key: self.current_key(0),
        }
    }

    /// Advances either run by one row, and says whether any are left.
    pub fn compare_next_row(&mut self) -> bool {
        if self.is_finished {
            return false;
        }
        let first_key = self.current_key(0);
        let second_key = self.current_key(1);
        let tolerance = self.key_tolerance(first_key, second_key).min(self.max_key_tolerance);
        if second_key < first_key - tolerance {
            let row = self.sides[1].row.clone();
            if self.sides[1].advance() {
                self.previous_row = Some(row);
            } else {
                self.handle_run_end(1);
            }
            return !self.is_finished;
        }
        let fraction = match &self.previous_row {
            _ if second_key <= first_key + tolerance => Some(1.0),
            Some(earlier) if self.pair_by != PairBy::Tick => {
                self.key_columns[1].map(|key_column| {
                    (first_key - earlier[key_column]) / (second_key - earlier[key_column])
                })
            }
            _ => None,
        };
        let is_paired =
            |fraction: &f64| (0.0..=1.0).contains(fraction) && first_key >= self.max_key;
        if let Some(fraction) = fraction.filter(is_paired) {
            self.compare_current_rows(fraction);
        }
        self.max_key = self.max_key.max(first_key);
        if !self.sides[0].advance() {
            self.handle_run_end(0);
        }
        !self.is_finished
    }

    fn key_tolerance(&self, a: f64, b: f64) -> f64 {
        let rounding = |side: usize, value: f64| {
            self.key_columns[side].map_or(0.0, |key| self.sides[side].rounding_error(key, value))
        };
        if self.pair_by == PairBy::Tick {
            0.0
        } else {
            rounding(0, a) + rounding(1, b) + 1e-12 * a.abs()
        }
    }

    /// Compares the first run's row with the second run, interpolated `fraction` of the way from
    /// its previous row to its present one.
    fn compare_current_rows(&mut self, fraction: f64) {
        let at = self.current_position();
        let [first, second] = &self.sides;
        self.pair_count += 1;
        for column in &mut self.columns {
            let [first_index, second_index] = column.indices;
            let a = first.row[first_index];
            let mut b = second.row[second_index];
            if let Some(earlier) = self.previous_row.as_ref().filter(|_| fraction < 1.0) {
                b = earlier[second_index] + fraction * (b - earlier[second_index]);
            }
            let difference = a - b;
            column.record_difference(difference, at);
            if self.first_difference.is_none() && a != b && !(a.is_nan() && b.is_nan()) {
                // The same number printed twice at the same precision rounds the same way, so the
                // two rounding errors do not add up.
                let rounding_tolerance = || {
                    let error_a = first.rounding_error(first_index, a);
                    let error_b = second.rounding_error(second_index, b);
                    if error_a == error_b && fraction == 1.0 { error_a } else { error_a + error_b }
                };
                // An empty cell beside a number is a difference only if no tolerance is given.
                let differs = if difference.is_nan() {
                    column.tolerance.is_none_or(|allowed| allowed == 0.0)
                } else if difference.is_infinite() {
                    column.tolerance.is_none_or(f64::is_finite)
                } else {
                    difference.abs() > column.tolerance.unwrap_or_else(rounding_tolerance)
                };
                self.first_difference = differs.then(|| RowDifference {
                    at,
                    column: column.name.clone(),
                    values: [a, b],
                    ended_side: None,
                });
            }
        }
    }

    /// Handles the end of the run `ended`, which is a difference if the other run goes on.
    fn handle_run_end(&mut self, ended: usize) {
        self.is_finished = true;
        let last_key = self.current_key(ended);
        let other = 1 - ended;
        let mut at = self.current_position();
        // When rows are interpolated, the two runs need only end within one row of each other.
        let is_beyond = |diff: &Self| {
            diff.current_key(other) > last_key + diff.key_tolerance(last_key, last_key)
        };
        let mut spare_rows = usize::from(self.pair_by != PairBy::Tick);
        let other_continues = loop {
            if is_beyond(self) && std::mem::take(&mut spare_rows) == 0 {
                break true;
            } else if !self.sides[other].advance() {
                break false;
            }
        };
        let broken = [0, 1].map(|side| self.sides[side].is_broken());
        let ended = match broken {
            _ if other_continues => ended,
            [true, false] => 0,
            [false, true] => 1,
            _ if self.pair_count == 0 => ended,
            _ => return,
        };
        if other_continues && self.pair_by == PairBy::Tick {
            at.tick = self.sides[other].current_tick();
        }
        let mut values = [self.current_key(0), self.current_key(1)];
        values[ended] = f64::NAN;
        self.first_difference.get_or_insert(RowDifference {
            at,
            column: self.pair_by.key_column().name().into(),
            values,
            ended_side: Some(ended),
        });
    }
}
