//! How the rows of two runs are paired. `diff`, the inspector and the report all choose that here.

use super::DiffSide;
use crate::tick::Column;

/// Two runs have the same tick length if the lengths differ by less than this fraction, which
/// allows for the rounding of a printed clock.
const TICK_LENGTH_TOLERANCE: f64 = 0.01;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum PairBy {
    Tick,
    /// The second run is interpolated at the first's time, or distance along the track.
    Time,
    Distance,
}

impl PairBy {
    pub const ALL: [Self; 3] = [Self::Tick, Self::Time, Self::Distance];

    pub fn key_column(self) -> Column {
        [Column::Tick, Column::Time, Column::S][self as usize]
    }

    /// Ticks are paired unless the clocks show that the same tick is not the same time. A file
    /// with no column of ticks has one tick per row.
    pub(super) fn choose_for(sides: &[DiffSide; 2]) -> Self {
        if sides.iter().any(DiffSide::is_telemetry) {
            return Self::Distance;
        } else if sides[0].is_recording() != sides[1].is_recording() {
            return Self::Time;
        }
        let [Some(first), Some(second)] = sides.each_ref().map(DiffSide::timing) else {
            return Self::Tick;
        };
        let have_same_tick_length =
            (first.per_tick / second.per_tick - 1.0).abs() < TICK_LENGTH_TOLERANCE;
        let have_tick_columns = sides.iter().all(|side| side.column_index(Column::Tick).is_some());
        let start_together = (first.start - second.start).abs() < 0.5 * first.per_tick;
        if have_same_tick_length && (have_tick_columns || start_together) {
            Self::Tick
        } else {
            Self::Time
        }
    }

    /// The cap on the tolerance between keys, s. A coarsely printed clock may be off by several of
    /// the other run's rows, so a cap of half a row of the denser run pairs only the nearest.
    pub(super) fn max_key_tolerance(self, sides: &[DiffSide; 2]) -> f64 {
        let timings = sides.iter().filter_map(DiffSide::timing).filter(|_| self == Self::Time);
        timings.map(|timing| 0.5 * timing.per_row).fold(f64::INFINITY, f64::min)
    }

    /// Whether the second run is interpolated between rows that are farther apart than the first's.
    pub(super) fn interpolates_sparser_run(self, sides: &[DiffSide; 2]) -> bool {
        match (self, sides.each_ref().map(DiffSide::timing)) {
            (Self::Tick, _) => false,
            (_, [Some(first), Some(second)]) => {
                second.per_row > first.per_row * (1.0 + TICK_LENGTH_TOLERANCE)
            }
            _ => sides[1].is_telemetry() && !sides[0].is_file(),
        }
    }
}
