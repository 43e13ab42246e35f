//! Parsing the cells of a trace's rows into numbers.

use super::column_map::{self, ColumnMap};
use super::fallback;
use super::notice::{CrashCause, TraceReadNotice};
use super::table::TraceColumn;
use crate::files::FileProblem;
use crate::files::numbers::{NumberParser, is_not_finite, parse_number};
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
    matched_column: Option<Column>,
    /// The factor from the heading's unit to the standard one, if the heading gives a unit.
    factor: Option<f64>,
    is_missing_in_first_row: bool,
    has_text: bool,
    precision: PrintedPrecision,
}

impl ColumnReadState {
    /// The standard column that this one supplies, provided that it has done so since the first
    /// row.
    fn standard_column(&self) -> Option<Column> {
        self.matched_column.filter(|_| !self.is_missing_in_first_row)
    }
}

/// Reads the cells of each row into `values`.
pub struct TraceRowParser {
    map: ColumnMap,
    column_states: Vec<ColumnReadState>,
    number_parser: NumberParser,
    notices: Vec<TraceReadNotice>,
    is_first_row: bool,
    pub values: Vec<f64>,
}

impl TraceRowParser {
    pub fn new(map: &ColumnMap, header: &TableHeader) -> Result<Self, FileProblem> {
        let mut parser = Self {
            map: map.clone(),
            column_states: Vec::new(),
            number_parser: NumberParser::default(),
            notices: Vec::new(),
            is_first_row: true,
            values: Vec::new(),
        };
        parser.add_new_columns(header, header.line)?;
        Ok(parser)
    }

    /// Adds the columns that the header has gained, which first appear on `line`.
    fn add_new_columns(&mut self, header: &TableHeader, line: usize) -> Result<(), FileProblem> {
        let headings = header.headings[self.column_states.len()..].to_vec();
        let new_header = TableHeader { headings, line };
        let mut columns = self.map.match_headings(&new_header)?;
        if self.column_states.is_empty() {
            self.notices.extend(fallback::assign_fallback_columns(&new_header, &mut columns));
        }
        for (heading, matched_column) in new_header.headings.iter().zip(columns) {
            let matched_column = matched_column.filter(|_| {
                self.column_states.iter().all(|state| state.matched_column != matched_column)
            });
            self.notices
                .extend(matched_column.and_then(|column| column_map::unit_notice(heading, column)));
            self.column_states.push(ColumnReadState {
                heading: heading.text.clone(),
                matched_column,
                factor: matched_column
                    .and_then(|column| column_map::unit_conversion_factor(heading, column)),
                is_missing_in_first_row: !self.is_first_row
                    && matched_column.is_some_and(|column| !may_be_empty(column)),
                has_text: false,
                precision: PrintedPrecision::EMPTY,
            });
        }
        self.values.resize(self.column_states.len(), f64::NAN);
        Ok(())
    }

    /// The indices of the columns that must have a number in every row.
    pub fn required_column_indices(&self) -> Vec<usize> {
        let is_required = |index: &usize| {
            self.column_states[*index].standard_column().is_some_and(is_time_or_position)
        };
        (0..self.column_states.len()).filter(is_required).collect()
    }

    /// The latest row's value in a standard column, or NaN.
    pub fn latest_value(&self, column: Column) -> f64 {
        let index =
            self.column_states.iter().position(|state| state.standard_column() == Some(column));
        index.map_or(f64::NAN, |index| self.values[index])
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
        let cell_error = |message: String| {
            RowError::Unreadable(FileProblem::at_line_and_column(row.line, index + 1, message))
        };
        let number = if text.is_empty() { None } else { parse_number(text) };
        if let Some((value, mark)) = number.filter(|(value, _)| value.abs() <= MAX_MAGNITUDE) {
            if state.matched_column.is_some() {
                self.number_parser
                    .check_decimal_mark(mark, text, &state.heading, row.line)
                    .map_err(|problem| cell_error(problem.message))?;
            }
            state.precision.record_cell(text, value);
            return Ok(value);
        }

        let has_no_value = text.is_empty() || number.is_some() || is_not_finite(text);
        let Some(column) = state.standard_column() else {
            if let Some(is_true) = parse_bool(text) {
                let value = f64::from(is_true);
                state.precision.record_cell(if is_true { "1" } else { "0" }, value);
                return Ok(value);
            }
            let value = number.map(|(value, _)| value);
            state.has_text |= !has_no_value;
            return Ok(value.unwrap_or(f64::NAN));
        };
        let heading = || quote_for_message(&state.heading);
        if !has_no_value {
            let text = quote_for_message(text);
            Err(cell_error(format!("{} is {text}, which is not a number; correct it", heading())))
        } else if may_be_empty(column) {
            Ok(f64::NAN)
        } else if self.is_first_row && !is_time_or_position(column) {
            state.is_missing_in_first_row = true;
            Ok(f64::NAN)
        } else if text.is_empty() {
            Err(cell_error(format!("{} is missing; print it in every row", heading())))
        } else {
            Err(RowError::Crash(CrashCause::NotFinite { column, text: text.into() }))
        }
    }

    /// The columns as read so far, and the notices about them.
    pub fn fields_and_notices(&self) -> (Vec<TraceColumn>, Vec<TraceReadNotice>) {
        let precisions: Vec<PrintedPrecision> =
            self.column_states.iter().map(|state| state.precision).collect();
        let clock =
            self.column_states.iter().position(|state| state.matched_column == Some(Column::Time));
        let mut names = UniqueColumnNames::new(Column::all_named().map(Column::name));
        let mut fields = Vec::new();
        let mut non_numeric_labels = Vec::new();
        for (state, precision) in
            self.column_states.iter().zip(PrintedPrecision::resolve_columns(&precisions, clock))
        {
            let standard_name = state.matched_column.map(|column| column.name().to_owned());
            let label = standard_name
                .clone()
                .unwrap_or_else(|| names.unique_label(&state.heading, fields.len()));
            let name = standard_name.unwrap_or_else(|| names.unique_identifier(&label));
            non_numeric_labels.extend(state.has_text.then(|| label.clone()));
            let column = state.standard_column();
            fields.push(TraceColumn {
                label,
                name,
                column,
                factor: state.factor,
                origin: 0.0,
                precision,
            });
        }

        let late_states = self.column_states.iter().filter(|state| state.is_missing_in_first_row);
        let late_columns: Vec<Column> =
            late_states.filter_map(|state| state.matched_column).collect();
        let mut notices = self.notices.clone();
        notices.extend(
            (!late_columns.is_empty()).then_some(TraceReadNotice::MissingInFirstRow(late_columns)),
        );
        notices.extend(
            (!non_numeric_labels.is_empty())
                .then_some(TraceReadNotice::NonNumericColumns(non_numeric_labels)),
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
