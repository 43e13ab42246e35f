//! Reading a recording's rows, and inferring its units of time and force from them.

use std::io::Read;
use std::path::Path;

use super::clock::{SECONDS_PER_DAY, TimestampFormat};
use super::columns::{ForceAxes, RIDER_AXIS_NAMES, RecordingColumns};
use super::magnitudes::ForceMagnitudes;
use super::samples::RecordingChannel;
use super::scale::{ForceScale, missing_gravity_error};
use super::survey::{RecordingSurvey, could_be_recording_header, parse_row_numbers};
use super::{Recording, RecordingNotice};
use crate::curve::Vec3;
use crate::files::numbers::parse_number;
use crate::files::table::{
    PrintedPrecision, RowStore, RowStoreWriter, TableHeader, TableReader, TextRow,
    UniqueColumnNames,
};
use crate::files::{FileError, FileProblem, FileStamp, read_error, utf8_reader};
use crate::stats::median;
use crate::text::{Unit, quote_for_message};

/// The units of time and force are inferred from this many evenly spaced samples.
const INFERENCE_SAMPLES: u64 = 200;
/// The most samples from one second that are examined to detect rest.
const MAX_REST_SAMPLES: usize = 10_000;

impl Recording {
    /// Reads a recording from `bytes`, which are the whole file that `survey` was made from.
    pub fn read(
        path: &Path,
        stamp: Option<FileStamp>,
        bytes: impl Read,
        survey: RecordingSurvey,
    ) -> Result<Self, FileError> {
        let recording =
            Self::read_table(path, bytes, &survey).map_err(|problem| problem.in_file(path))?;
        Ok(Self { stamp, ..recording })
    }

    fn read_table(
        path: &Path,
        bytes: impl Read,
        survey: &RecordingSurvey,
    ) -> Result<Self, FileProblem> {
        let RecordingSurvey { header, columns, renames, .. } = survey;
        let mut file_notices = Vec::new();
        let text = utf8_reader(bytes, &mut file_notices).map_err(|error| read_error(&error))?;
        let mut table =
            TableReader::open(text, &|header| could_be_recording_header(header, renames))?;
        let mut samples = SampleCollector::new(*columns, header);
        while let Some(row) = table.next_row()? {
            samples.add_row(&row)?;
        }
        if samples.store.row_count() == 0 {
            return Err(FileProblem::new("no row has both a time and a force; export it again"));
        }
        file_notices.extend_from_slice(table.notices());
        let mut notices: Vec<_> = file_notices.into_iter().map(RecordingNotice::File).collect();
        notices.extend(samples.notices());

        let store = samples.store.finish(header.headings.len())?;
        let heading = &header.headings[columns.time_column];
        let first_time = store.row(0).map_or(0.0, |row| row[columns.time_column]);
        let step = median_time_step(&store, columns.time_column);
        let clock = match samples.is_time_of_day {
            true => TimestampFormat::TimeOfDay,
            false => TimestampFormat::infer_from_numbers(
                Unit::from_name(&heading.unit),
                first_time,
                step,
            ),
        };
        if !matches!(clock, TimestampFormat::Plain(_)) || clock.time_origin(first_time) != 0.0 {
            notices.push(RecordingNotice::Clock { heading: heading.text.clone(), clock });
        }
        let scale = infer_force_scale(&store, columns, header, clock);

        let mut channels = build_channels(columns, header, &samples.precisions, &scale);
        channels[columns.time_column].factor = clock.seconds_per_unit();
        channels[columns.time_column].origin = clock.time_origin(first_time);
        Ok(Self {
            path: path.into(),
            stamp: None,
            channels,
            columns: *columns,
            scale,
            notices,
            store,
        })
    }
}

/// Collects the rows that have a time and a force, and counts the others.
struct SampleCollector<'h> {
    columns: RecordingColumns,
    header: &'h TableHeader,
    store: RowStoreWriter,
    precisions: Vec<PrintedPrecision>,
    is_time_of_day: bool,
    /// The timestamp of the last row that was kept.
    latest_time: f64,
    /// The number of rows with no time or no force.
    incomplete_rows: u64,
    out_of_order_rows: u64,
    first_out_of_order_line: Option<usize>,
    cut_off_line: Option<usize>,
}

impl<'h> SampleCollector<'h> {
    fn new(columns: RecordingColumns, header: &'h TableHeader) -> Self {
        Self {
            columns,
            header,
            store: RowStoreWriter::new(),
            precisions: vec![PrintedPrecision::EMPTY; header.headings.len()],
            is_time_of_day: false,
            latest_time: f64::NEG_INFINITY,
            incomplete_rows: 0,
            out_of_order_rows: 0,
            first_out_of_order_line: None,
            cut_off_line: None,
        }
    }

    fn add_row(&mut self, row: &TextRow) -> Result<(), FileProblem> {
        let clock = self.columns.time_column;
        let mut values = parse_row_numbers(row, self.precisions.len(), clock);
        if values[clock].is_nan() || self.columns.finite_force_in_row(&values).is_none() {
            return self.skip_incomplete_row(row, &values);
        }
        if row.cell(clock).contains(':') {
            self.is_time_of_day = true;
            // Past midnight, the clock has gone back by nearly a day.
            values[clock] += SECONDS_PER_DAY
                * ((self.latest_time - values[clock]) / SECONDS_PER_DAY).round().max(0.0);
        }
        if values[clock] < self.latest_time {
            self.out_of_order_rows += 1;
            self.first_out_of_order_line.get_or_insert(row.line);
            return Ok(());
        }
        self.latest_time = values[clock];
        for (column, value) in values.iter().enumerate().filter(|(_, value)| !value.is_nan()) {
            match column == clock && self.is_time_of_day {
                true => self.precisions[column].record_cell(&format!("{value:.6}"), *value),
                false => self.precisions[column].record_cell(row.cell(column), *value),
            }
        }
        self.store.push(&values, row.line)
    }

    /// Skips a row that lacks its time or its force. Non-numeric text in their place is an error.
    fn skip_incomplete_row(&mut self, row: &TextRow, values: &[f64]) -> Result<(), FileProblem> {
        if row.is_cut_off {
            self.cut_off_line = Some(row.line);
            return Ok(());
        }
        let is_invalid_text = |column: &usize| {
            let text = row.cell(*column);
            let is_missing_marker = ["", "-", "null", "na", "n/a"]
                .iter()
                .any(|marker| marker.eq_ignore_ascii_case(text));
            values[*column].is_nan() && !is_missing_marker && parse_number(text).is_none()
        };
        let mut required_columns =
            self.columns.force.into_iter().flatten().chain([self.columns.time_column]);
        let Some(column) = required_columns.find(is_invalid_text) else {
            self.incomplete_rows += 1;
            return Ok(());
        };
        let heading = quote_for_message(&self.header.headings[column].text);
        let kind = if column == self.columns.time_column { "a time" } else { "a number" };
        let text = quote_for_message(row.cell(column));
        let message = format!("{heading} is {text}, which is not {kind}; correct it");
        Err(FileProblem::at_line_and_column(row.line, column + 1, message))
    }

    fn notices(&self) -> impl Iterator<Item = RecordingNotice> {
        let rows = self.out_of_order_rows;
        let notices = [
            (self.incomplete_rows > 0)
                .then_some(RecordingNotice::IncompleteRows(self.incomplete_rows)),
            self.first_out_of_order_line.map(|line| RecordingNotice::OutOfOrder { rows, line }),
            self.cut_off_line.map(RecordingNotice::CutOff),
            self.columns.gravity.map(|_| RecordingNotice::GravityAdded),
        ];
        notices.into_iter().flatten()
    }
}

fn evenly_spaced_rows(store: &RowStore) -> impl Iterator<Item = u64> {
    (0..INFERENCE_SAMPLES).map(|part| store.row_count * part / INFERENCE_SAMPLES)
}

/// The typical step of the clock. It is a median, so that a pause in the recording has no effect.
fn median_time_step(store: &RowStore, clock: usize) -> f64 {
    let step = |index: u64| Some(store.row(index + 1)?[clock] - store.row(index)?[clock]);
    median(evenly_spaced_rows(store).filter_map(step).filter(|step| *step > 0.0))
}

fn infer_force_scale(
    store: &RowStore,
    columns: &RecordingColumns,
    header: &TableHeader,
    clock: TimestampFormat,
) -> Result<ForceScale, FileProblem> {
    if columns.lacks_gravity() {
        return Err(missing_gravity_error("its header says so"));
    }
    let sample = |index: u64| {
        let row = store.row(index)?;
        Some((
            row[columns.time_column] * clock.seconds_per_unit(),
            columns.finite_force_in_row(&row)?,
        ))
    };
    let forces: Vec<Vec3> =
        evenly_spaced_rows(store).filter_map(sample).map(|(_, force)| force).collect();
    let first_second = forces_in_first_second((0..store.row_count).filter_map(sample));
    let last_second = forces_in_first_second((0..store.row_count).rev().filter_map(sample));
    ForceMagnitudes::from_forces(&forces, &[&first_second, &last_second])
        .infer_scale(columns.stated_unit(header), columns.force[0].is_some())
}

/// The forces of the samples that are within a second of the first.
fn forces_in_first_second(samples: impl Iterator<Item = (f64, Vec3)>) -> Vec<Vec3> {
    let mut start = None;
    let within = samples.take_while(|(time, _)| (time - *start.get_or_insert(*time)).abs() <= 1.0);
    within.take(MAX_REST_SAMPLES).map(|(_, force)| force).collect()
}

/// The time and the rider's axes get the standard names. Every other column keeps its heading.
fn build_channels(
    columns: &RecordingColumns,
    header: &TableHeader,
    precisions: &[PrintedPrecision],
    scale: &Result<ForceScale, FileProblem>,
) -> Vec<RecordingChannel> {
    let mut names =
        UniqueColumnNames::new(RIDER_AXIS_NAMES.map(|(name, _)| name).into_iter().chain(["t"]));
    let channel = |(column, precision): (usize, PrintedPrecision)| {
        let axis = columns.force.iter().position(|axis_column| *axis_column == Some(column));
        let axis = axis.filter(|_| columns.axes == ForceAxes::Rider);
        let standard_name = if column == columns.time_column {
            Some("t")
        } else {
            axis.map(|axis| RIDER_AXIS_NAMES[axis].0)
        };
        let label = standard_name
            .map_or_else(|| names.unique_label(&header.headings[column].text, column), Into::into);
        let name = standard_name.map_or_else(|| names.unique_identifier(&label), Into::into);
        let factor = axis.and(scale.as_ref().ok()).map_or(1.0, |scale| scale.to_g);
        RecordingChannel { label, name, factor, origin: 0.0, precision }
    };
    PrintedPrecision::resolve_columns(precisions, Some(columns.time_column))
        .into_iter()
        .enumerate()
        .map(channel)
        .collect()
}
