//! A simulator's telemetry log: where the car was and how fast it went, with no clock.

use std::io::Read;
use std::path::{Path, PathBuf};

use super::columns::find_telemetry_columns;
use crate::curve::{MAX_COORDINATE, Vec3};
use crate::files::numbers::parse_number;
use crate::files::table::{PrintedPrecision, TableHeader, TableReader, TextRow};
use crate::files::{FileError, FileProblem, FileStamp, read_error, utf8_reader};
use crate::text::{Unit, file_label, quote_for_message};

/// Rows are kept in memory, so their number is bounded.
const MAX_ROWS: usize = 5_000_000;
/// The units of x, y, z and the speed.
const UNITS: [&str; 4] = ["m", "m", "m", "m/s"];

#[derive(Debug)]
pub struct Telemetry {
    /// The path as the user gave it.
    pub path: PathBuf,
    pub stamp: Option<FileStamp>,
    /// Each row's x, y, z (m) and speed (m/s). There is at least one.
    pub rows: Vec<[f64; 4]>,
    /// The headings of the other columns.
    pub unused_headings: Vec<String>,
    precisions: Vec<PrintedPrecision>,
    /// The factors that convert the file's units to SI.
    factors: [f64; 4],
}

impl Telemetry {
    pub fn read(
        path: &Path,
        stamp: Option<FileStamp>,
        bytes: impl Read,
    ) -> Result<Self, FileError> {
        Self::read_table(path, stamp, bytes).map_err(|problem| problem.in_file(path))
    }

    fn read_table(
        path: &Path,
        stamp: Option<FileStamp>,
        bytes: impl Read,
    ) -> Result<Self, FileProblem> {
        let no_rows_error =
            || FileProblem::new("no row has a position and a speed; export it again");
        let text = utf8_reader(bytes, &mut Vec::new()).map_err(|error| read_error(&error))?;
        let mut table =
            TableReader::open(text, &|header| find_telemetry_columns(header).is_some())?;
        let header = table.header().ok_or_else(no_rows_error)?.clone();
        let columns = find_telemetry_columns(&header).ok_or_else(no_rows_error)?;
        let factors: [f64; 4] = std::array::from_fn(|component| {
            let stated = Unit::from_name(&header.headings[columns[component]].unit);
            stated.and_then(|unit| unit.conversion_factor_to(UNITS[component]).ok()).unwrap_or(1.0)
        });

        let mut rows = Vec::new();
        let mut precisions = [PrintedPrecision::EMPTY; 4];
        while let Some(row) = table.next_row()? {
            if row.is_cut_off && row.cells.len() < header.headings.len() {
                break;
            } else if rows.len() == MAX_ROWS {
                let message = format!("there are over {MAX_ROWS} rows; log fewer");
                return Err(FileProblem::on_line(row.line, message));
            }
            let mut values = [0.0; 4];
            for (component, column) in columns.into_iter().enumerate() {
                let raw = parse_number_cell(&row, column, &header)?;
                precisions[component].record_cell(row.cell(column), raw);
                values[component] = raw * factors[component];
            }
            rows.push(values);
        }
        if rows.is_empty() {
            return Err(no_rows_error());
        }
        let unused = (0..header.headings.len()).filter(|column| !columns.contains(column));
        let unused_headings = unused.map(|column| header.headings[column].text.clone()).collect();
        let precisions = PrintedPrecision::resolve_columns(&precisions, None);
        Ok(Self { path: path.into(), stamp, rows, unused_headings, precisions, factors })
    }

    /// The log's name on the screen, safe to print.
    pub fn display_name(&self) -> String {
        file_label(&self.path)
    }

    pub fn position(&self, index: usize) -> Vec3 {
        let [x, y, z, _] = self.rows[index];
        Vec3::new(x, y, z)
    }

    pub fn speed(&self, index: usize) -> f64 {
        self.rows[index][3]
    }

    /// The largest error that rounding in the file can have caused in `value`. `component` is
    /// its index in a row: x, y, z or the speed.
    pub fn max_rounding_error(&self, component: usize, value: f64) -> f64 {
        self.precisions[component].max_converted_rounding_error(value, 0.0, self.factors[component])
    }
}

fn parse_number_cell(
    row: &TextRow,
    column: usize,
    header: &TableHeader,
) -> Result<f64, FileProblem> {
    let text = row.cell(column);
    let number = parse_number(text).map(|(number, _)| number);
    number.filter(|number| number.abs() <= MAX_COORDINATE).ok_or_else(|| {
        let heading = quote_for_message(&header.headings[column].text);
        let message = format!(
            "{heading} is {}; give a finite number within ±{MAX_COORDINATE}",
            quote_for_message(text)
        );
        FileProblem::at_line_and_column(row.line, column + 1, message)
    })
}
