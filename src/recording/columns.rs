//! Which columns of a table could be a recording's clock and force, or a telemetry log's position
//! and speed, by their names alone.

use crate::curve::Vec3;
use crate::files::table::{ColumnHeading, TableHeader, TableReader};
use crate::text::{Dimension, Unit};

/// The names of a time column, most reliable first.
const TIME_NAMES: &str = "t secondselapsed elapsed elapsedtime timeelapsed time seconds timestamp \
    relativetime timesincestart loggingtime datetime epoch unixtime millis micros";
/// The standard names for the rider's axes, each with the names that a file may give it.
pub const RIDER_AXIS_NAMES: [(&str, &str); 3] = [
    ("g_vert", "gvert vertical vert"),
    ("g_lat", "glat lateral"),
    ("g_long", "glong longitudinal"),
];
/// The stems (names without the axis letter) of a logger's three force columns, most reliable
/// first. The empty stem matches plain `x`, `y` and `z`.
const FORCE_STEMS: [&str; 11] = [
    "gforce",
    "gf",
    "totalacceleration",
    "accelerometeracceleration",
    "accelerometer",
    "acceleration",
    "accel",
    "acc",
    "a",
    "",
    // If another stem matches too, `gx` is a gyroscope's, unless it has a unit of acceleration.
    "g",
];
/// The stems of an acceleration from which the phone has removed gravity.
const GRAVITY_FREE_STEMS: [&str; 5] =
    ["linearacceleration", "linearaccel", "linacc", "useracceleration", "motionuseracceleration"];
const GRAVITY_STEMS: [&str; 3] = ["gravity", "grav", "motiongravity"];

/// What a recording's three axes are fixed to.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum ForceAxes {
    /// The axes are the rider's: vertical, lateral and longitudinal.
    Rider,
    /// The axes have an unknown orientation, so only the force's magnitude can be compared.
    Logger,
}

#[derive(Clone, Copy, Debug)]
pub struct RecordingColumns {
    /// The index of the time column.
    pub time_column: usize,
    pub axes: ForceAxes,
    /// The column of each axis. Some may be missing, but only with the rider's axes.
    pub force: [Option<usize>; 3],
    /// The columns of gravity, if the force's names say that gravity was removed from it.
    pub gravity: Option<[usize; 3]>,
    /// The prefix of the force columns' names.
    stem: &'static str,
}

impl RecordingColumns {
    /// Each set of columns that could be the force, most reliable first.
    pub fn find_candidates(header: &TableHeader) -> Vec<Self> {
        let Some(time_column) = find_column_by_names(header, TIME_NAMES) else { return Vec::new() };
        let force = RIDER_AXIS_NAMES.map(|(_, names)| find_column_by_names(header, names));
        let rider_columns =
            Self { time_column, axes: ForceAxes::Rider, force, gravity: None, stem: "rider" };
        if force.iter().any(Option::is_some) {
            // Alongside the rider's axes, `x`, `y` and `z` can only be a position.
            return if find_vector_columns(header, "").is_some() {
                Vec::new()
            } else {
                vec![rider_columns]
            };
        }

        let gravity = GRAVITY_STEMS.into_iter().find_map(|stem| find_vector_columns(header, stem));
        let logger_columns = |stem: &'static str| {
            let force = find_vector_columns(header, stem)?.map(Some);
            let gravity = gravity.filter(|_| GRAVITY_FREE_STEMS.contains(&stem));
            Some(Self { time_column, axes: ForceAxes::Logger, force, gravity, stem })
        };
        let mut candidates: Vec<Self> =
            FORCE_STEMS.into_iter().chain(GRAVITY_FREE_STEMS).filter_map(logger_columns).collect();
        if candidates.len() > 1 {
            candidates
                .retain(|columns| columns.stem != "g" || columns.stated_unit(header).is_some());
        }
        candidates
    }

    /// Whether the columns are plain `x`, `y` and `z`, which could as well be a position.
    pub fn is_bare_xyz(&self) -> bool {
        self.stem.is_empty()
    }

    /// Whether the columns' names say that gravity was removed, and no other column supplies it.
    #[cfg(feature = "cli")]
    pub fn lacks_gravity(&self) -> bool {
        GRAVITY_FREE_STEMS.contains(&self.stem) && self.gravity.is_none()
    }

    /// Whether a column is an axis of the force, or of the gravity that is added to it.
    #[cfg(feature = "cli")]
    pub fn is_force_column(&self, column: usize) -> bool {
        self.force.contains(&Some(column))
            || self.gravity.is_some_and(|axes| axes.contains(&column))
    }

    /// The unit of acceleration that a heading gives.
    pub fn stated_unit(&self, header: &TableHeader) -> Option<Unit> {
        self.force
            .into_iter()
            .flatten()
            .find_map(|column| acceleration_unit_of(&header.headings[column]))
    }

    /// The force in a row, in the file's unit. An axis that the file lacks is NaN.
    pub fn force_in_row(&self, row: &[f64]) -> Vec3 {
        let force =
            Vec3::from(self.force.map(|column| column.map_or(f64::NAN, |index| row[index])));
        force + Vec3::from(self.gravity.map_or([0.0; 3], |gravity| gravity.map(|index| row[index])))
    }

    /// The force with 0 for an axis that the file lacks, if the row has a number for all the
    /// others.
    pub fn finite_force_in_row(&self, row: &[f64]) -> Option<Vec3> {
        let force = self.force_in_row(row);
        let force = Vec3::from_fn(|axis, _| self.force[axis].map_or(0.0, |_| force[axis]));
        force.iter().all(|component| component.is_finite()).then_some(force)
    }
}

/// Whether a heading is one of the names that loggers give a time column. A lone `T` does not
/// count, as it may be a kinetic energy.
#[cfg(feature = "cli")]
pub fn is_time_heading(heading: &ColumnHeading) -> bool {
    TIME_NAMES.split_whitespace().any(|name| name.len() > 1 && heading.has_normalised_name(name))
}

/// Whether a header has the names of an acceleration, with or without a clock.
pub fn has_force_columns(header: &TableHeader) -> bool {
    let mut stems =
        FORCE_STEMS.into_iter().chain(GRAVITY_FREE_STEMS).filter(|stem| !stem.is_empty());
    let has_rider_axes = |columns: &RecordingColumns| columns.axes == ForceAxes::Rider;
    stems.any(|stem| find_vector_columns(header, stem).is_some())
        || RecordingColumns::find_candidates(header).iter().any(has_rider_axes)
}

/// Whether the header says where the car is, by any name but bare `x`, `y` and `z`.
pub fn has_position_columns(header: &TableHeader) -> bool {
    let is_standard_name = |heading: &ColumnHeading| {
        ["u", "s"].contains(&heading.text.as_str())
            || heading.has_normalised_name("comx")
            || heading.has_normalised_name("upx")
    };
    header.headings.iter().any(is_standard_name)
        || ["pos", "position", "p"]
            .into_iter()
            .any(|stem| find_vector_columns(header, stem).is_some())
}

fn find_column_by_names(header: &TableHeader, names: &str) -> Option<usize> {
    let mut names = names.split_whitespace();
    names.find_map(|name| {
        header.headings.iter().position(|heading| heading.has_normalised_name(name))
    })
}

/// The columns of a vector, unless its heading gives a unit that is not an acceleration.
fn find_vector_columns(header: &TableHeader, stem: &str) -> Option<[usize; 3]> {
    let [x, y, z] = ["x", "y", "z"]
        .map(|axis| find_column_by_names(header, &format!("{stem}{axis} {axis}{stem}")));
    let columns = [x?, y?, z?];
    let stated_unit = Unit::from_name(&header.headings[columns[0]].unit);
    stated_unit.is_none_or(|unit| unit.dimension == Dimension::Acceleration).then_some(columns)
}

fn acceleration_unit_of(heading: &ColumnHeading) -> Option<Unit> {
    Unit::from_name(&heading.unit).filter(|unit| unit.dimension == Dimension::Acceleration)
}

/// Whether the file that begins with `head` names a position and a speed.
pub fn is_telemetry_log(head: &[u8]) -> bool {
    let table = TableReader::open(head, &|header| find_telemetry_columns(header).is_some());
    table.is_ok_and(|table| table.header().and_then(find_telemetry_columns).is_some())
}

/// The columns of x, y, z and the speed.
pub fn find_telemetry_columns(header: &TableHeader) -> Option<[usize; 4]> {
    let (_, [x, y, z]) = header.find_vector_columns(&["position", "pos", ""]).ok()??;
    Some([x, y, z, header.find_column("speed").ok()??])
}
