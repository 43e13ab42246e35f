//! The cells of a trace's rows, as numbers.

use super::fallback;
use super::layout::{self, ColumnMap};
use super::notice::{CrashCause, TraceReadNotice};
use super::table::TraceColumn;
use crate::files::FileProblem;
use crate::files::cell::{NumberParser, is_not_finite, parse_number};
use crate::files::table::{PrintedPrecision, TableHeader, TextRow, UniqueColumnNames};
use crate::text::quote_for_message;
use crate::tick::Column;

/// A value of larger magnitude than this means that the solver has diverged.
pub const MAX_MAGNITUDE: f64 = 1e100;

/// Why a row cannot be parsed.
pub enum RowError {
    Crash(CrashCause),
    Unreadable(FileProblem),
}

/// What is known of one column while it is being read.
struct ColumnReadState {
    heading: String,
    /// The standard column that the heading names.
    named: Option<Column>,
    factor: Option<f64>,
    /// Whether the column had no number in the first row.
    is_late: bool,
    has_text: bool,
    digits: PrintedPrecision,
}

impl ColumnReadState {
    /// The standard column that this one supplies, provided that it has done so since the first
    /// row.
    fn standard_column(&self) -> Option<Column> {
        self.named.filter(|_| !self.is_late)
    }
}

/// Reads the cells of each row into `values`.
pub struct TraceRowParser {
    map: ColumnMap,
    column_states: Vec<ColumnReadState>,
    numbers: NumberParser,
    notices: Vec<TraceReadNotice>,
    is_first_row: bool,
    pub values: Vec<f64>,
}

impl TraceRowParser {
    pub fn new(map: &ColumnMap, header: &TableHeader) -> Result<Self, FileProblem> {
        let mut reader = Self {
            map: map.clone(),
            column_states: Vec::new(),
            numbers: NumberParser::default(),
            notices: Vec::new(),
            is_first_row: true,
            values: Vec::new(),
        };
        reader.add_new_columns(header, header.line)?;
        Ok(reader)
    }

    /// Adds the columns that the header has gained, which first appear on `line`.
    fn add_new_columns(&mut self, header: &TableHeader, line: usize) -> Result<(), FileProblem> {
        let headings = header.headings[self.column_states.len()..].to_vec();
        let gained = TableHeader { headings, line };
        let mut columns = self.map.match_headings(&gained)?;
        if self.column_states.is_empty() {
            self.notices.extend(fallback::assign_fallback_columns(&gained, &mut columns));
        }
        for (heading, named) in gained.headings.iter().zip(columns) {
            let named =
                named.filter(|_| self.column_states.iter().all(|state| state.named != named));
            self.notices.extend(named.and_then(|column| layout::unit_notice(heading, column)));
            self.column_states.push(ColumnReadState {
                heading: heading.text.clone(),
                named,
                factor: named.and_then(|column| layout::unit_conversion_factor(heading, column)),
                is_late: !self.is_first_row && named.is_some_and(|column| !may_be_empty(column)),
                has_text: false,
                digits: PrintedPrecision::NONE,
            });
        }
        self.values.resize(self.column_states.len(), f64::NAN);
        Ok(())
    }

    /// The indices of the columns that must have a number in every row.
    pub fn required_column_indices(&self) -> Vec<usize> {
        let is_required = |place: &usize| {
            self.column_states[*place].standard_column().is_some_and(is_time_or_position)
        };
        (0..self.column_states.len()).filter(is_required).collect()
    }

    /// The latest row's value in one of our columns, or NaN.
    pub fn latest_value(&self, column: Column) -> f64 {
        let place =
            self.column_states.iter().position(|state| state.standard_column() == Some(column));
        place.map_or(f64::NAN, |place| self.values[place])
    }

    pub fn parse_row(&mut self, row: &TextRow) -> Result<(), RowError> {
        if let Some(header) =
            row.header.filter(|header| header.headings.len() > self.column_states.len())
        {
            self.add_new_columns(header, row.line).map_err(RowError::Unreadable)?;
        }
        self.values.fill(f64::NAN);
        for index in 0..self.column_states.len() {
            self.values[index] = self.parse_cell(row, index)?;
        }
        self.is_first_row = false;
        Ok(())
    }

    fn parse_cell(&mut self, row: &TextRow, index: usize) -> Result<f64, RowError> {
        let text = row.cell(index);
        let state = &mut self.column_states[index];
        let bad = |message: String| {
            RowError::Unreadable(FileProblem::at_line_and_column(row.line, index + 1, message))
        };
        let number = if text.is_empty() { None } else { parse_number(text) };
        if let Some((value, mark)) = number.filter(|(value, _)| value.abs() <= MAX_MAGNITUDE) {
            if state.named.is_some() {
                self.numbers
                    .check_decimal_mark(mark, text, &state.heading, row.line)
                    .map_err(|problem| bad(problem.message))?;
            }
            state.digits.record_cell(text, value);
            return Ok(value);
        }

        let has_no_value = text.is_empty() || number.is_some() || is_not_finite(text);
        let Some(column) = state.standard_column() else {
            if let Some(is_true) = parse_bool(text) {
                let value = f64::from(is_true);
                state.digits.record_cell(if is_true { "1" } else { "0" }, value);
                return Ok(value);
            }
            let value = number.map(|(value, _)| value);
            state.has_text |= !has_no_value;
            return Ok(value.unwrap_or(f64::NAN));
        };
        let heading = || quote_for_message(&state.heading);
        if !has_no_value {
            let text = quote_for_message(text);
            Err(bad(format!("{} is {text}, which is not a number; correct it", heading())))
        } else if may_be_empty(column) {
            Ok(f64::NAN)
        } else if self.is_first_row && !is_time_or_position(column) {
            state.is_late = true;
            Ok(f64::NAN)
        } else if text.is_empty() {
            Err(bad(format!("{} is missing; print it in every row", heading())))
        } else {
            Err(RowError::Crash(CrashCause::NotFinite { column, text: text.into() }))
        }
    }

    /// The columns as read so far, and the notices about them.
    pub fn fields_and_notices(&self) -> (Vec<TraceColumn>, Vec<TraceReadNotice>) {
        let digits: Vec<PrintedPrecision> =
            self.column_states.iter().map(|state| state.digits).collect();
        let clock = self.column_states.iter().position(|state| state.named == Some(Column::Time));
        let mut names = UniqueColumnNames::new(Column::all_named().map(Column::name));
        let mut fields = Vec::new();
        let mut with_text = Vec::new();
        for (state, digits) in
            self.column_states.iter().zip(PrintedPrecision::resolve_columns(&digits, clock))
        {
            let ours = state.named.map(|column| column.name().to_owned());
            let label =
                ours.clone().unwrap_or_else(|| names.unique_label(&state.heading, fields.len()));
            let name = ours.unwrap_or_else(|| names.unique_identifier(&label));
            with_text.extend(state.has_text.then(|| label.clone()));
            let column = state.standard_column();
            fields.push(TraceColumn {
                label,
                name,
                column,
                factor: state.factor,
                origin: 0.0,
                digits,
            });
        }

        let late = self.column_states.iter().filter(|state| state.is_late);
        let late: Vec<Column> = late.filter_map(|state| state.named).collect();
        let mut notices = self.notices.clone();
        notices.extend((!late.is_empty()).then_some(TraceReadNotice::LateColumns(late)));
        notices.extend(
            (!with_text.is_empty()).then_some(TraceReadNotice::NonNumericColumns(with_text)),
        );
        (fields, notices)
    }
}

/// Whether a column may have empty cells. A step's intermediate values are absent on some ticks,
/// and a straight has no radius.
fn may_be_empty(column: Column) -> bool {
    (column.is_single_step_value() && column != Column::Tick)
        || matches!(column, Column::Radius | Column::Bank)
}

/// Whether a column is a time or a position. A solver knows those before its first step, unlike a
/// velocity or a force.
fn is_time_or_position(column: Column) -> bool {
    matches!(column, Column::Tick | Column::Time | Column::U | Column::S)
        || Column::COM.contains(&column)
        || Column::HEART.contains(&column)
}

fn parse_bool(text: &str) -> Option<bool> {
    text.to_lowercase().parse().ok()
}
