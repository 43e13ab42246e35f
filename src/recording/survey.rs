//! Deciding from a table's first rows whether it is a recording, and which columns are the force.

use super::clock::{self, TimestampFormat};
use super::columns::{ForceAxes, RecordingColumns, has_position_columns};
use super::magnitudes::ForceMagnitudes;
use crate::curve::Vec3;
use crate::files::numbers::parse_number;
use crate::files::table::{ColumnHeading, TableHeader, TableReader, TextRow};
use crate::files::{FileProblem, FixHint};
use crate::text::Unit;

/// The most rows that a survey reads.
const MAX_SURVEY_ROWS: usize = 5000;

/// What shows a table to be a recording.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum RecordingEvidence {
    /// The header has the names or the unit of an acceleration, and no position.
    Header,
    /// The columns `x`, `y` and `z` stay at just 1 g for the first second.
    Rest,
    /// The columns `x`, `y` and `z` reverse direction often, as sensor noise does and no car can.
    Noise,
    /// The columns `x`, `y` and `z` only have the magnitude of a ride's forces, as do the positions
    /// on some small tracks.
    Magnitude,
}

/// What the header and the first rows of a recording show about it.
#[cfg_attr(not(feature = "cli"), expect(dead_code))]
pub struct RecordingSurvey {
    pub evidence: RecordingEvidence,
    /// The first force samples, in the file's unit.
    pub force_samples: Vec<Vec3>,
    /// The header after the user's renames.
    pub(super) header: TableHeader,
    pub(super) columns: RecordingColumns,
    pub(super) renames: Vec<(String, String)>,
}

impl RecordingSurvey {
    /// Returns `None` if the file is not a recording. `head` is the start of the file, in UTF-8.
    /// `renames` pairs standard names with the file's names.
    pub fn from_file_start(head: &[u8], renames: &[(&str, &str)]) -> Option<Self> {
        let renames: Vec<_> = renames
            .iter()
            .map(|&(standard_name, name_in_file)| (standard_name.into(), name_in_file.into()))
            .collect();
        let mut table =
            TableReader::open(head, &|header| could_be_recording_header(header, &renames)).ok()?;
        let original_header = table.header()?;
        let maps_column_to_x = |(standard_name, name_in_file): &(String, String)| {
            standard_name == "x" && find_column(original_header, name_in_file).is_some()
        };
        let header = apply_column_renames(original_header, &renames);
        let candidates = RecordingColumns::find_candidates(&header);
        if has_position_columns(&header) || renames.iter().any(maps_column_to_x) {
            return None;
        }
        let clock = candidates.first()?.time_column;
        let mut rows = Vec::new();
        while rows.len() < MAX_SURVEY_ROWS
            && let Ok(Some(row)) = table.next_row()
        {
            if !row.is_cut_off {
                rows.push(parse_row_numbers(&row, header.headings.len(), clock));
            }
        }

        let mut previews: Vec<ForceColumnPreview> = candidates
            .iter()
            .map(|columns| ForceColumnPreview::from_rows(*columns, &header, &rows))
            .collect();
        let evidence = match previews.iter().find(|preview| preview.columns.is_bare_xyz()) {
            Some(xyz) => xyz.detect_force_evidence(&header)?,
            None => RecordingEvidence::Header,
        };
        // Of several accelerations, the one that holds gravity is the force that is felt.
        let with_gravity =
            previews.iter().position(|preview| preview.magnitudes.unit_at_rest(0.05).is_some());
        let with_gravity = with_gravity.or_else(|| {
            previews.iter().position(|preview| preview.magnitudes.is_plausible_for_ride())
        });
        let ambiguous_xyz = previews.iter().position(|preview| {
            preview.columns.is_bare_xyz() && evidence == RecordingEvidence::Magnitude
        });
        let ForceColumnPreview { columns, vectors, .. } =
            previews.swap_remove(ambiguous_xyz.or(with_gravity).unwrap_or(0));
        Some(Self { evidence, force_samples: vectors, header, columns, renames })
    }

    /// Whether the table has plain `x`, `y` and `z`, which a track reader would take for points.
    pub fn has_bare_xyz(&self) -> bool {
        RecordingColumns::find_candidates(&self.header).iter().any(RecordingColumns::is_bare_xyz)
    }

    /// Whether the table has the rider's forces with a speed or a tick, as a solver's trace may.
    pub fn may_be_solver_trace(&self) -> bool {
        self.columns.axes == ForceAxes::Rider && self.has_speed_or_tick()
    }

    pub fn has_speed_or_tick(&self) -> bool {
        self.header.has_column("speed vx tick i step")
    }
}

impl RecordingEvidence {
    /// The error for a recording that was opened as something else. `wanted` names that, such as
    /// "a track".
    pub fn wrong_file_kind_error(self, wanted: &str) -> FileProblem {
        let reason = match self {
            Self::Header => "its header names forces and no position",
            Self::Rest => "its x, y and z hold steady at 1 g for the first second",
            Self::Noise => "its x, y and z reverse direction as often as sensor noise",
            Self::Magnitude => "the magnitude of its x, y and z stays near 1 g",
        };
        FileProblem::new(format!(
            "it looks like a recording of accelerations, and not {wanted}: {reason}"
        ))
        .with_fix_hint(FixHint::UseAsOverlay)
    }
}

/// The first rows of one set of columns that could be the force.
struct ForceColumnPreview {
    columns: RecordingColumns,
    vectors: Vec<Vec3>,
    magnitudes: ForceMagnitudes,
}

impl ForceColumnPreview {
    fn from_rows(columns: RecordingColumns, header: &TableHeader, rows: &[Vec<f64>]) -> Self {
        let sample =
            |row: &Vec<f64>| Some((row[columns.time_column], columns.finite_force_in_row(row)?));
        let (times, vectors): (Vec<f64>, Vec<Vec3>) = rows.iter().filter_map(sample).unzip();
        let first = times.first().copied().unwrap_or(0.0);
        let step = (times.last().unwrap_or(&0.0) - first) / (times.len().max(2) - 1) as f64;
        let stated = Unit::from_name(&header.headings[columns.time_column].unit);
        let units_per_second =
            1.0 / TimestampFormat::infer_from_numbers(stated, first, step).seconds_per_unit();
        let first_second_len =
            times.iter().position(|time| time - first > units_per_second).unwrap_or(0);
        let magnitudes = ForceMagnitudes::from_forces(&vectors, &[&vectors[..first_second_len]]);
        Self { columns, vectors, magnitudes }
    }

    /// The evidence, if any, that plain `x`, `y` and `z` columns are a force and not a position.
    fn detect_force_evidence(&self, header: &TableHeader) -> Option<RecordingEvidence> {
        // One app writes its clock twice, under these names.
        let is_phone_app_export = header.has_column("time") && header.has_column("secondselapsed");
        if self.columns.stated_unit(header).is_some() || is_phone_app_export {
            return Some(RecordingEvidence::Header);
        }
        let changes: Vec<Vec3> = self.vectors.windows(2).map(|pair| pair[1] - pair[0]).collect();
        let reversals = changes.windows(2).filter(|pair| pair[0].dot(&pair[1]) < 0.0).count();
        let has_ride_magnitude = self.magnitudes.is_plausible_for_ride();
        let is_small = self.vectors.iter().all(|vector| vector.norm() < 100.0);
        // Values of a ride's magnitude need fewer reversals to count as noise.
        let changes_per_reversal = if has_ride_magnitude { 10 } else { 4 };
        let is_noisy = reversals > 2 && reversals * changes_per_reversal > changes.len();
        let is_constant = self
            .vectors
            .first()
            .is_some_and(|first| self.vectors.iter().all(|vector| vector == first));
        let rests_at_one_g = self.magnitudes.unit_at_rest(0.015).is_some();

        if header.has_column("speed vx") {
            // A solver prints its speed, and may be faulty enough to jitter or to stand still.
            has_ride_magnitude.then_some(RecordingEvidence::Magnitude)
        } else if is_noisy && is_small {
            Some(RecordingEvidence::Noise)
        } else if rests_at_one_g && has_ride_magnitude && !is_constant {
            Some(RecordingEvidence::Rest)
        } else {
            has_ride_magnitude.then_some(RecordingEvidence::Magnitude)
        }
    }
}

/// Whether a line names a clock and a force, which tells a recording's header from a title.
pub fn could_be_recording_header(header: &TableHeader, renames: &[(String, String)]) -> bool {
    !RecordingColumns::find_candidates(&apply_column_renames(header, renames)).is_empty()
}

/// Parses the first `width` cells of a row, with NaN for a cell that has no number. `clock` is the
/// index of the time column.
pub fn parse_row_numbers(row: &TextRow, width: usize, clock: usize) -> Vec<f64> {
    let number = |column: usize| match row.cell(column) {
        "" => None,
        text if column == clock => clock::parse_timestamp(text),
        text => parse_number(text).map(|(number, _)| number).filter(|number| number.abs() < 1e100),
    };
    (0..width).map(|column| number(column).unwrap_or(f64::NAN)).collect()
}

fn find_column(header: &TableHeader, name: &str) -> Option<usize> {
    let exact = header.headings.iter().position(|heading| heading.text == name);
    exact.or_else(|| header.headings.iter().position(|heading| heading.matches_loosely(name)))
}

fn apply_column_renames(header: &TableHeader, renames: &[(String, String)]) -> TableHeader {
    let mut renamed = header.clone();
    for (standard_name, name_in_file) in renames {
        if let Some(column) = find_column(header, name_in_file) {
            renamed.headings[column] =
                ColumnHeading::new(standard_name).with_unit(&header.headings[column].unit);
        }
    }
    renamed
}
