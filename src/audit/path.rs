//! The car's own path: its tangent and its curvature at each row, from the rows' positions alone.

use std::ops::Range;
use std::sync::Arc;

use super::axes::TraceAxes;
use super::clock::TraceClock;
use super::rounding::{self, RoundingError};
use super::rows::{PROBE_COUNT, cell_value, cell_values_or, probe_row_indices, row_at};
use crate::curve::{Curve, Vec3};
use crate::files::{FileError, FileProblem, FixHint};
use crate::solver::ONE_G;
use crate::stats::quantile;
use crate::tick::{Column, Row};
use crate::trace::Trace;
use crate::track::Track;

/// The most rows on each side of a row that its finite-difference stencil may reach.
const MAX_STENCIL_RADIUS: f64 = 500.0;

/// A trace, read as a path in metres with y up.
#[derive(Clone, Debug)]
pub struct TracePath {
    pub trace: Arc<Trace>,
    pub clock: TraceClock,
    pub axes: TraceAxes,
    /// About how strong the solver's gravity is, m/s². Every limit on a force is a fraction of it,
    /// so that no check depends on the trace's units.
    pub gravity: f64,
    pub positions: PositionSource,
    pub has_speed: bool,
    /// The tangent and curvature at a row come from the parabola through it and the rows this many
    /// before and after it.
    pub stencil_radius: u64,
    /// The rows outside of these show only a car at rest.
    pub moving_rows: Range<u64>,
    /// The machine epsilon of the solver's number type.
    pub epsilon: f64,
    /// The largest rounding of the probed rows.
    rounding: RoundingError,
}

/// Where the positions come from.
#[derive(Clone, Debug)]
pub enum PositionSource {
    /// The positions are in these columns. A path in one plane may lack one of them.
    Printed([Column; 3]),
    /// The rows give only `u` or `s`, which is looked up on this track.
    OnTrack(Arc<Track>),
}

/// One row, with the shape of the path there.
#[derive(Clone, Copy, Debug, Default)]
pub struct PathPoint {
    pub index: u64,
    pub tick: u64,
    pub t: f64,
    pub position: Vec3,
    /// The speed, m/s, which is never negative.
    pub speed: f64,
    /// The unit vector in the direction of travel.
    pub tangent: Vec3,
    pub curvature: Vec3,
    /// Whether the path runs on through this row, so that the tangent and the curvature are valid.
    pub has_curvature: bool,
    /// The remaining fields are as printed. One that was not printed is zero, except `u`, which is
    /// NaN.
    pub up: Vec3,
    pub u: f64,
    /// The squared angular velocity, rad²/s².
    pub angular_speed_squared: f64,
    pub substeps: f64,
}

impl TracePath {
    pub fn from_trace(
        trace: Arc<Trace>,
        track: Option<&Arc<Track>>,
        dt: f64,
    ) -> Result<Self, FileError> {
        let is_printed = |columns: &[Column; 3]| {
            columns.iter().filter(|column| trace.has_columns(&[**column])).count() >= 2
        };
        let printed = [Column::COM, Column::HEART].into_iter().find(is_printed);
        let has_track_coordinate =
            trace.has_columns(&[Column::U]) || trace.has_columns(&[Column::S]);
        let on_track = track.filter(|_| has_track_coordinate).cloned().map(PositionSource::OnTrack);
        let Some(positions) = printed.map(PositionSource::Printed).or(on_track) else {
            let problem = FileProblem::new("it has no position columns");
            return Err(problem.with_fix_hint(FixHint::NameColumns).in_file(&trace.path));
        };
        let (columns, curve) = match &positions {
            PositionSource::Printed(columns) => (&columns[..], None),
            PositionSource::OnTrack(track) => (&[][..], Some::<&Curve>(&track.curve)),
        };
        let epsilon = rounding::detect_machine_epsilon(&trace, columns);
        let rows = probe_row_indices(trace.row_count()).filter_map(|index| row_at(&trace, index));
        let roundings = rows.map(|row| RoundingError::from_row(&trace, &row, 2.0 * epsilon, curve));
        let path = Self {
            clock: TraceClock::from_trace(&trace, dt),
            axes: TraceAxes::Y_UP_METRES,
            gravity: ONE_G,
            has_speed: trace.has_columns(&[Column::Speed]) || trace.has_columns(&Column::VELOCITY),
            stencil_radius: 1,
            moving_rows: 0..trace.row_count(),
            epsilon,
            rounding: roundings.fold(RoundingError::default(), RoundingError::max),
            positions,
            trace,
        };
        Ok(path.with_axes(TraceAxes::Y_UP_METRES, ONE_G))
    }

    /// The same rows in other axes, for a solver whose gravity is about this strong in them.
    pub fn with_axes(self, axes: TraceAxes, gravity: f64) -> Self {
        let mut path = Self { axes, gravity, ..self };
        path.find_moving_rows_and_stencil();
        path
    }

    /// Finds the rows that move, and how far apart a parabola's rows must be.
    ///
    /// Rows `h` apart that are each off by `q` put the curvature off by `4·q/h²`. At `h² = 8·q·L`,
    /// with `L` the size of the whole path, that is far less than any bend that matters.
    fn find_moving_rows_and_stencil(&mut self) {
        let position = |index: u64| Some(self.row_position(&row_at(&self.trace, index)?));
        let first = position(0).unwrap_or_default();
        let mut steps = Vec::new();
        let mut path_size: f64 = 0.0;
        for index in probe_row_indices(self.trace.row_count()) {
            let Some(here) = position(index) else { continue };
            path_size = path_size.max((here - first).norm());
            steps.extend(position(index + 1).map(|next| (index, (next - here).norm())));
        }
        // A car at rest may vibrate for ever, as its friction changes sign, but no faster than a
        // step of gravity would move it.
        let vibration = self.gravity * self.clock.mean_interval.powi(2);
        steps.retain(|(_, length)| *length > vibration);
        if let (Some((first, _)), Some((last, _))) = (steps.first(), steps.last()) {
            let probe_spacing = self.trace.row_count().div_ceil(PROBE_COUNT);
            self.moving_rows = first.saturating_sub(probe_spacing)
                ..self.trace.row_count().min(last + probe_spacing + 1);
            // The upper quartile is taken, as the car may spend half of its time at a crawl.
            let step = quantile(steps.iter().map(|(_, length)| *length), 0.75);
            let rows = (8.0 * self.position_noise() * path_size).sqrt() / step;
            self.stencil_radius = rows.ceil().clamp(1.0, MAX_STENCIL_RADIUS) as u64;
        }
    }

    /// The 90th percentile of the size of the car's acceleration along its path, m/s². On a hilly
    /// track this is most of gravity, so it gives the trace's scale before anything has been
    /// fitted.
    pub fn typical_acceleration(&self) -> f64 {
        let rows = self.moving_rows.end - self.moving_rows.start;
        // Over several rows, the speed's rounding does not pass for an acceleration.
        let span = (rows / PROBE_COUNT).clamp(1, 20);
        let acceleration_at = |offset: u64| {
            let from = self.point_at(self.moving_rows.start + offset)?;
            let to = self.point_at(from.index + span)?;
            Some((to.speed - from.speed).abs() / (to.t - from.t)).filter(|rate| rate.is_finite())
        };
        quantile(probe_row_indices(rows).filter_map(acceleration_at), 0.9)
    }

    /// How far rounding may have moved a position, m.
    pub fn position_noise(&self) -> f64 {
        match self.positions {
            PositionSource::Printed(_) => self.rounding.position * self.axes.scale,
            PositionSource::OnTrack(_) => self.rounding.along_track,
        }
    }

    /// How far rounding may have moved a speed, m/s, whether printed or derived from the positions.
    pub fn speed_noise(&self) -> f64 {
        let seconds = self.stencil_radius as f64 * self.clock.mean_interval;
        if self.has_speed {
            self.rounding.speed * self.axes.speed_unit * self.axes.scale
        } else {
            self.position_noise() / seconds
        }
    }

    /// Whether two speeds may be equal. A constant speed prints the same each time, but one that
    /// comes from a velocity varies with the rounding of its three components.
    pub fn is_same_speed(&self, one: f64, other: f64) -> bool {
        let is_from_velocity = self.has_speed && !self.trace.has_columns(&[Column::Speed]);
        one == other || (is_from_velocity && (one - other).abs() <= 2.0 * self.speed_noise())
    }

    pub fn row_position(&self, row: &Row) -> Vec3 {
        match &self.positions {
            PositionSource::Printed(columns) => {
                self.axes.rotate_to_y_up(vector_or_zero(row, *columns)) * self.axes.scale
            }
            PositionSource::OnTrack(track) if row[Column::S].is_nan() => {
                track.curve.position(row[Column::U])
            }
            PositionSource::OnTrack(track) => {
                track.curve.point_at_s(row[Column::S].clamp(0.0, 1e6 * track.length()), 0).position
            }
        }
    }

    fn printed_speed(&self, row: &Row) -> Option<f64> {
        let speed = cell_value(row, Column::Speed)
            .map_or_else(|| row.vector(Column::VELOCITY).norm(), f64::abs);
        self.has_speed.then_some(speed * self.axes.speed_unit * self.axes.scale)
    }

    /// The displacement from the row at `index` to the one at `other`, and the seconds between
    /// them.
    fn displacement_and_duration(
        &self,
        index: u64,
        (tick, t): (u64, f64),
        from: Vec3,
        other: u64,
    ) -> (Vec3, f64) {
        let row = row_at(&self.trace, other).filter(|_| other != index);
        let Some(row) = row else { return (Vec3::zeros(), 0.0) };
        let (other_tick, other_t) = self.clock.tick_and_time_of_row(other, &row);
        let seconds = (other_t - t).abs();
        let exact = self.clock.snap_to_steady_duration(seconds, other_tick.abs_diff(tick) as f64);
        (self.row_position(&row) - from, exact.unwrap_or(seconds))
    }

    /// The row at `index`, with the path's tangent and curvature there. With `A` and `B` the unit
    /// chords before and after a row, of lengths `a` and `b`, the parabola through the three rows
    /// has
    ///
    /// ```text
    /// T ∝ A·b + B·a        κ = 2·(B − A)/(a + b)
    /// ```
    pub fn point_at(&self, index: u64) -> Option<PathPoint> {
        let row = row_at(&self.trace, index)?;
        let (tick, t) = self.clock.tick_and_time_of_row(index, &row);
        let position = self.row_position(&row);
        let radius = self.stencil_radius.min(index).min(self.trace.row_count() - 1 - index).max(1);
        let (to_previous, seconds_before) = self.displacement_and_duration(
            index,
            (tick, t),
            position,
            index.saturating_sub(radius),
        );
        let (to_next, seconds_after) =
            self.displacement_and_duration(index, (tick, t), position, index + radius);

        let [a, b] = [to_previous.norm(), to_next.norm()];
        let has_curvature =
            a.min(b) > 4.0 * self.position_noise() && to_previous.dot(&to_next) < 0.0;
        let tangent = if has_curvature {
            to_next * (a / b) - to_previous * (b / a)
        } else {
            to_next - to_previous
        };
        let curvature = if has_curvature {
            (to_next / b + to_previous / a) * (2.0 / (a + b))
        } else {
            Vec3::zeros()
        };
        let derived_speed = match seconds_before.min(seconds_after) > 0.0 {
            true => {
                (a / seconds_before * seconds_after + b / seconds_after * seconds_before)
                    / (seconds_before + seconds_after)
            }
            false => (a + b) / (seconds_before + seconds_after).max(1e-12),
        };
        let rotation_columns = [Column::TURN_RATES, Column::ANGULAR_VELOCITY];
        let squared_rates =
            rotation_columns.map(|columns| vector_or_zero(&row, columns).norm_squared());
        Some(PathPoint {
            index,
            tick,
            t,
            position,
            speed: self.printed_speed(&row).unwrap_or(derived_speed),
            tangent: tangent.try_normalize(0.0).unwrap_or_default(),
            curvature,
            has_curvature,
            up: self.axes.rotate_to_y_up(vector_or_zero(&row, Column::UP)),
            u: row[Column::U],
            angular_speed_squared: squared_rates[0].max(squared_rates[1]),
            substeps: row[Column::Substeps].max(1.0),
        })
    }
}

fn vector_or_zero(row: &Row, columns: [Column; 3]) -> Vec3 {
    cell_values_or(row, columns, [0.0; 3]).into()
}

impl PathPoint {
    /// The kinetic plus potential energy, J/kg.
    pub fn specific_energy(&self, gravity: f64) -> f64 {
        0.5 * self.speed.powi(2) + gravity * self.position.y
    }

    /// The track's normal force for each kilogram, `v²·κ − g⊥`, m/s².
    pub fn normal_load(&self, gravity: f64) -> Vec3 {
        self.curvature * self.speed.powi(2) + (Vec3::y() - self.tangent * self.tangent.y) * gravity
    }
}
