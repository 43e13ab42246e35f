//! Tables of points: the NoLimits 2 CSV, plain point lists, and `.sp` files.

use super::point_columns::{PointColumns, ambiguous_columns_error};
use super::{ImportedRolls, ImportedShape, ReferenceLine, too_many_points_message};
use crate::curve::{CurveDefinition, Vec3, polyline_length};
use crate::files::FileProblem;
use crate::files::numbers::{NumberParser, parse_number};
use crate::files::table::{DelimitedTable, TableHeader, TextRow};
use crate::recording::{RecordingEvidence, RecordingSurvey};
use crate::text::{Quantity, Unit, quote_for_message};
use crate::track::design::{Banking, TrackDesign};
use crate::track::{FormatNotice, MAX_POINTS, TrackNotice};

/// The values collected from the rows read so far.
#[derive(Default)]
struct ParsedPoints {
    numbers: NumberParser,
    points: Vec<Vec3>,
    ups: Vec<Vec3>,
    rolls: Vec<f64>,
    lines: Vec<usize>,
    /// The columns that are left out, and whether each has had a number in it.
    ignored_columns: Vec<(usize, bool)>,
}

impl ParsedPoints {
    fn add_row(&mut self, row: &TextRow, columns: &PointColumns) -> Result<(), FileProblem> {
        if self.points.len() == MAX_POINTS {
            return Err(FileProblem::on_line(row.line, too_many_points_message()));
        }
        let mut read = |column: Option<usize>, name: &str| {
            column.map_or(Ok(0.0), |column| {
                self.numbers.parse_coordinate(row.cell(column), name, row.line)
            })
        };
        let [x, y, z] = columns.position;
        let x = read(x, "x")?;
        let y = read(y, "y")?;
        let z = read(z, "z")?;
        self.points.push(Vec3::new(x, y, if columns.flips_z { -z } else { z }));
        if let Some([x, y, z]) = columns.up.map(|up| up.map(Some)) {
            self.ups.push(Vec3::new(read(x, "UpX")?, read(y, "UpY")?, read(z, "UpZ")?));
        } else if columns.roll.is_some() {
            self.rolls.push(read(columns.roll, "roll")?);
        }
        self.lines.push(row.line);
        for (column, is_numeric) in &mut self.ignored_columns {
            *is_numeric = *is_numeric || parse_number(row.cell(*column)).is_some();
        }
        Ok(())
    }
}

pub fn read(text: &str, notices: &mut Vec<TrackNotice>) -> Result<ImportedShape, FileProblem> {
    if let Some(survey) =
        RecordingSurvey::from_file_start(text.as_bytes(), &[]).filter(is_recording)
    {
        return Err(survey.evidence.wrong_file_kind_error("a track"));
    }
    let mut table = DelimitedTable::open(text.as_bytes(), &PointColumns::is_known_header)?;
    let header = table.preamble.header.clone();
    let width = table.preamble.width;
    let mut rows = ParsedPoints::default();
    let empty_table_error = no_points_error(&table);
    let first_row = table.next_row()?.ok_or(empty_table_error)?;
    let mut columns = match &header {
        Some(header) => PointColumns::from_header(header)?,
        None => PointColumns::from_row(&first_row, width)?,
    };
    columns.roll = columns.roll.filter(|&column| parse_number(first_row.cell(column)).is_some());
    let ignored = header.iter().flat_map(|header| columns.ignored_columns(header));
    rows.ignored_columns = ignored.map(|column| (column, false)).collect();
    rows.add_row(&first_row, &columns)?;
    while let Some(row) = table.next_row()? {
        rows.add_row(&row, &columns)?;
    }

    let x_unit =
        |header: &TableHeader| Unit::from_name(&header.headings[columns.position[0]?].unit);
    let x_is_acceleration =
        header.as_ref().and_then(x_unit).is_some_and(|unit| unit.conversion_factor_to("g").is_ok());
    if x_is_acceleration {
        return Err(RecordingEvidence::Header.wrong_file_kind_error("a track"));
    } else if header.is_none()
        && width == 6
        && let Some(index) = rows.ups.iter().position(|up| !(0.9..=1.1).contains(&up.norm()))
    {
        return Err(ambiguous_columns_error(width, rows.lines[index]));
    }
    notices.extend(table.notices.into_iter().map(TrackNotice::File));
    let found = rows.points.len();
    let declared = table.preamble.declared_row_count.filter(|&count| count != found);
    let format_notices = [
        columns.notice.clone(),
        declared.map(|declared| FormatNotice::PointCountMismatch { declared, found }),
        rows.numbers.has_decimal_commas().then_some(FormatNotice::DecimalCommas),
        header.as_ref().and_then(|header| unused_columns_notice(header, &columns, &rows)),
        header.as_ref().and_then(|header| unapplied_unit_notice(header, &columns)),
    ];
    notices.extend(format_notices.into_iter().flatten().map(TrackNotice::Format));

    let mut import = ImportedShape {
        lines: rows.lines,
        ..ImportedShape::new(TrackDesign::new(CurveDefinition::Points(rows.points)))
    };
    if rows.ups.iter().any(|up| *up != Vec3::zeros()) {
        import.design.bank = Banking::Up(rows.ups);
        import.line = columns.line;
    } else if let Some((header, column)) = header.zip(columns.roll) {
        let unit = Unit::from_name(&header.headings[column].unit);
        let degrees = |number: f64| Quantity { number, unit }.in_unit("deg").unwrap_or(number);
        import.rolls = ImportedRolls::FromLevel(rows.rolls.into_iter().map(degrees).collect());
        import.line = ReferenceLine::Heart;
    }
    Ok(import)
}

/// The error for a table that has no rows.
fn no_points_error(table: &DelimitedTable<&[u8]>) -> FileProblem {
    let hint = "give rows of x y z, a NoLimits 2 CSV, an .nl2elem or a JSON track file";
    let Some((line, title)) = table.preamble.trimmed_titles().next() else {
        return FileProblem::new(format!("there are no points; {hint}"));
    };
    FileProblem::on_line(
        line,
        format!("{} is not a point, and none follows; {hint}", quote_for_message(title)),
    )
}

fn unused_columns_notice(
    header: &TableHeader,
    columns: &PointColumns,
    rows: &ParsedPoints,
) -> Option<FormatNotice> {
    let numeric = rows.ignored_columns.iter().filter(|(_, is_numeric)| *is_numeric);
    let names: Vec<_> = numeric.map(|(column, _)| header.headings[*column].text.clone()).collect();
    let has_bank = columns.up.is_some() || columns.roll.is_some();
    (!names.is_empty()).then_some(FormatNotice::UnusedColumns { names, has_bank })
}

fn unapplied_unit_notice(header: &TableHeader, columns: &PointColumns) -> Option<FormatNotice> {
    let unit = &header.headings[columns.position[0]?].unit;
    let metres = Unit::from_name(unit).and_then(|unit| unit.conversion_factor_to("m").ok());
    let is_metres = unit.is_empty() || metres == Some(1.0);
    (!is_metres).then(|| FormatNotice::UnappliedUnit { unit: unit.clone(), metres })
}

/// Whether the table is a force recording. If only the values' magnitude suggests so, the path
/// through x, y and z must also be far longer for its extent than a lap of a track.
fn is_recording(survey: &RecordingSurvey) -> bool {
    let points = &survey.force_samples;
    let length = polyline_length(points);
    let extent = points.iter().map(|point| (point - points[0]).norm()).fold(0.0, f64::max);
    survey.has_bare_xyz()
        && (survey.evidence != RecordingEvidence::Magnitude || length > 15.0 * extent)
}
