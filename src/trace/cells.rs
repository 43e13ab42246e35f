//! The cells of a trace's rows, as numbers.

use super::fallback;
use super::layout::{self, ColumnMap};
use super::notice::{Breakage, ReadNotice};
use super::table::Field;
use crate::files::FileProblem;
use crate::files::cell::{NumberParser, is_not_finite, parse_number};
use crate::files::table::{PrintedPrecision, TableHeader, UniqueColumnNames, TextRow};
use crate::text::quote_for_message;
use crate::tick::Column;

/// A value of larger magnitude than this means that the solver has diverged.
pub const LARGEST: f64 = 1e100;

/// Why a row cannot be parsed.
pub enum Fault {
    Broken(Breakage),
    Unreadable(FileProblem),
}

/// What is known of one column while it is being read.
struct Tally {
    heading: String,
    /// The standard column that the heading names.
    named: Option<Column>,
    factor: Option<f64>,
    /// Whether the column had no number in the first row.
    is_late: bool,
    has_text: bool,
    digits: PrintedPrecision,
}

impl Tally {
    /// The standard column that this one supplies, provided that it has done so since the first
    /// row.
    fn column(&self) -> Option<Column> {
        self.named.filter(|_| !self.is_late)
    }
}

/// Reads the cells of each row into `values`.
pub struct CellReader {
    map: ColumnMap,
    tallies: Vec<Tally>,
    numbers: NumberParser,
    notices: Vec<ReadNotice>,
    is_first_row: bool,
    pub values: Vec<f64>,
}

impl CellReader {
    pub fn new(map: &ColumnMap, header: &TableHeader) -> Result<Self, FileProblem> {
        let mut reader = Self {
            map: map.clone(),
            tallies: Vec::new(),
            numbers: NumberParser::default(),
            notices: Vec::new(),
            is_first_row: true,
            values: Vec::new(),
        };
        reader.widen(header).map_err(|why| FileProblem::on_line(header.line, why))?;
        Ok(reader)
    }

    /// Adds the columns that the header has gained.
    fn widen(&mut self, header: &TableHeader) -> Result<(), String> {
        let headings = header.headings[self.tallies.len()..].to_vec();
        let gained = TableHeader { headings, line: header.line };
        let mut columns = self.map.columns(&gained)?;
        if self.tallies.is_empty() {
            self.notices.extend(fallback::name_columns(&gained, &mut columns));
        }
        for (heading, named) in gained.headings.iter().zip(columns) {
            let named = named.filter(|_| self.tallies.iter().all(|state| state.named != named));
            self.notices.extend(named.and_then(|column| layout::unit_notice(heading, column)));
            self.tallies.push(Tally {
                heading: heading.text.clone(),
                named,
                factor: named.and_then(|column| layout::factor(heading, column)),
                is_late: !self.is_first_row && named.is_some_and(|column| !may_be_empty(column)),
                has_text: false,
                digits: PrintedPrecision::NONE,
            });
        }
        self.values.resize(self.tallies.len(), f64::NAN);
        Ok(())
    }

    /// The indices of the columns that must have a number in every row.
    pub fn required(&self) -> Vec<usize> {
        let is_required =
            |place: &usize| self.tallies[*place].column().is_some_and(says_when_or_where);
        (0..self.tallies.len()).filter(is_required).collect()
    }

    /// The latest row's value in one of our columns, or NaN.
    pub fn value(&self, column: Column) -> f64 {
        let place = self.tallies.iter().position(|state| state.column() == Some(column));
        place.map_or(f64::NAN, |place| self.values[place])
    }

    pub fn read(&mut self, row: &TextRow) -> Result<(), Fault> {
        if let Some(header) = row.header.filter(|header| header.headings.len() > self.tallies.len())
        {
            self.widen(header).map_err(|why| Fault::Unreadable(FileProblem::on_line(row.line, why)))?;
        }
        self.values.fill(f64::NAN);
        for index in 0..self.tallies.len() {
            self.values[index] = self.read_cell(row, index)?;
        }
        self.is_first_row = false;
        Ok(())
    }

    fn read_cell(&mut self, row: &TextRow, index: usize) -> Result<f64, Fault> {
        let text = row.cell(index);
        let state = &mut self.tallies[index];
        let bad =
            |message: String| Fault::Unreadable(FileProblem::at_line_and_column(row.line, index + 1, message));
        let number = if text.is_empty() { None } else { parse_number(text) };
        if let Some((value, mark)) = number.filter(|(value, _)| value.abs() <= LARGEST) {
            if state.named.is_some() {
                self.numbers.check_decimal_mark(mark, text, &state.heading, row.line).map_err(bad)?;
            }
            state.digits.record_cell(text, value);
            return Ok(value);
        }

        let has_no_value = text.is_empty() || number.is_some() || is_not_finite(text);
        let Some(column) = state.column() else {
            if let Some(is_true) = truth(text) {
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
        } else if self.is_first_row && !says_when_or_where(column) {
            state.is_late = true;
            Ok(f64::NAN)
        } else if text.is_empty() {
            Err(bad(format!("{} is missing; print it in every row", heading())))
        } else {
            Err(Fault::Broken(Breakage::NotFinite { column, text: text.into() }))
        }
    }

    /// The columns as read so far, and the notices about them.
    pub fn describe(&self) -> (Vec<Field>, Vec<ReadNotice>) {
        let digits: Vec<PrintedPrecision> = self.tallies.iter().map(|state| state.digits).collect();
        let clock = self.tallies.iter().position(|state| state.named == Some(Column::Time));
        let mut names = UniqueColumnNames::new(Column::all_named().map(Column::name));
        let mut fields = Vec::new();
        let mut with_text = Vec::new();
        for (state, digits) in self.tallies.iter().zip(PrintedPrecision::resolve_columns(&digits, clock)) {
            let ours = state.named.map(|column| column.name().to_owned());
            let label = ours.clone().unwrap_or_else(|| names.unique_label(&state.heading, fields.len()));
            let name = ours.unwrap_or_else(|| names.unique_identifier(&label));
            with_text.extend(state.has_text.then(|| label.clone()));
            let column = state.column();
            fields.push(Field { label, name, column, factor: state.factor, origin: 0.0, digits });
        }

        let late = self.tallies.iter().filter(|state| state.is_late);
        let late: Vec<Column> = late.filter_map(|state| state.named).collect();
        let mut notices = self.notices.clone();
        notices.extend((!late.is_empty()).then_some(ReadNotice::Late(late)));
        notices.extend((!with_text.is_empty()).then_some(ReadNotice::Text(with_text)));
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
fn says_when_or_where(column: Column) -> bool {
    matches!(column, Column::Tick | Column::Time | Column::U | Column::S)
        || Column::COM.contains(&column)
        || Column::HEART.contains(&column)
}

fn truth(text: &str) -> Option<bool> {
    text.to_lowercase().parse().ok()
}
