//! The car's own path: its tangent and its curvature at each row, from the rows' positions alone.

use std::ops::Range;
use std::sync::Arc;

use super::axes::Axes;
use super::clock::Clock;
use super::fit::quantile;
use super::rows::{PROBES, printed, printed_or, probes, row_at};
use crate::curve::Vec3;
use crate::files::{FileError, Mend, Problem};
use crate::solver::ONE_G;
use crate::tick::{Column, Row};
use crate::trace::Trace;
use crate::track::Track;

/// A parabola reaches no more than this many rows to each side.
const MAX_SPREAD: f64 = 500.0;

/// A trace, read as a path in metres with y up.
#[derive(Clone, Debug)]
pub struct Path {
    pub trace: Arc<Trace>,
    pub clock: Clock,
    pub axes: Axes,
    pub positions: Positions,
    pub has_speed: bool,
    /// A parabola is laid through each row, and the rows this many before and after it.
    pub spread: u64,
    /// The rows outside of these show only a car at rest.
    pub moving: Range<u64>,
    /// How far rounding may have moved a position and a speed, in the trace's own units.
    rounding: [f64; 2],
}

/// Where the positions come from.
#[derive(Clone, Debug)]
pub enum Positions {
    /// They are in these columns. A path in one plane may lack one of them.
    Printed([Column; 3]),
    /// The rows give only `u` or `s`, which is looked up on this track.
    OnTrack(Arc<Track>),
}

/// One row, with the shape of the path there.
#[derive(Clone, Copy, Debug, Default)]
pub struct Station {
    pub index: u64,
    pub tick: u64,
    pub t: f64,
    pub position: Vec3,
    /// It is never negative.
    pub speed: f64,
    /// It points the way that the car is going.
    pub tangent: Vec3,
    pub curvature: Vec3,
    /// The rows on both sides lead through this one, so that the tangent and the curvature hold.
    pub has_shape: bool,
    /// The rest are as they were printed. Each is zero if it was not, and `u` is NaN.
    pub up: Vec3,
    pub u: f64,
    /// The squared angular velocity, rad²/s².
    pub spin: f64,
    pub substeps: f64,
}

impl Path {
    pub fn of(trace: Arc<Trace>, track: Option<&Arc<Track>>, dt: f64) -> Result<Self, FileError> {
        let is_printed = |columns: &[Column; 3]| {
            columns.iter().filter(|column| trace.gives(&[**column])).count() >= 2
        };
        let printed = [Column::COM, Column::HEART].into_iter().find(is_printed);
        let is_along = trace.gives(&[Column::U]) || trace.gives(&[Column::S]);
        let on_track = track.filter(|_| is_along).cloned().map(Positions::OnTrack);
        let Some(positions) = printed.map(Positions::Printed).or(on_track) else {
            let problem = Problem::new("nothing in it says where the car is");
            return Err(problem.mended_by(Mend::NameColumns).in_file(&trace.given));
        };
        let mut path = Self {
            clock: Clock::of(&trace, dt),
            axes: Axes::USUAL,
            positions,
            has_speed: trace.gives(&[Column::Speed]) || trace.gives(&Column::VELOCITY),
            spread: 1,
            moving: 0..trace.rows(),
            rounding: [0.0; 2],
            trace,
        };
        path.measure();
        Ok(path)
    }

    pub fn in_axes(self, axes: Axes) -> Self {
        Self { axes, ..self }
    }

    /// Finds the rows that move, the rounding, and from that how far apart a parabola's rows must be.
    ///
    /// Rows `h` apart that are each off by `q` put the curvature off by `4·q/h²`. At `h² = 8·q·L`,
    /// with `L` the size of the whole path, that is far less than any bend that matters.
    fn measure(&mut self) {
        let epsilon = if self.is_single() { f32::EPSILON.into() } else { f64::EPSILON };
        let mut steps = Vec::new();
        let mut size: f64 = 0.0;
        let first = row_at(&self.trace, 0).map_or(Vec3::zeros(), |row| self.position(&row));
        for index in probes(self.trace.rows()) {
            let Some(row) = row_at(&self.trace, index) else { continue };
            let position = self.position(&row);
            size = size.max((position - first).norm());
            let next = row_at(&self.trace, index + 1);
            steps.extend(next.map(|next| (index, (self.position(&next) - position).norm())));
            let [of_position, of_speed] = self.rounding_of(&row, epsilon);
            self.rounding = [self.rounding[0].max(of_position), self.rounding[1].max(of_speed)];
        }
        // A car at rest may shiver for ever, as its friction changes sign, but no faster than a
        // step of gravity would move it.
        let shiver = ONE_G * self.clock.mean_interval.powi(2);
        steps.retain(|(_, length)| *length > shiver);
        if let (Some((first, _)), Some((last, _))) = (steps.first(), steps.last()) {
            let between = self.trace.rows().div_ceil(PROBES);
            self.moving = first.saturating_sub(between)..self.trace.rows().min(last + between + 1);
            // The upper quartile is taken, as the car may spend half of its time at a crawl.
            let step = quantile(steps.iter().map(|(_, length)| *length), 0.75);
            let rows = (8.0 * self.rounding[0] * size).sqrt() / step;
            self.spread = rows.ceil().clamp(1.0, MAX_SPREAD) as u64;
        }
    }

    /// Whether the positions are all `f32`s, to digits that are enough to show it.
    fn is_single(&self) -> bool {
        let Positions::Printed(columns) = self.positions else { return false };
        let mut telling = 0;
        for row in probes(self.trace.rows()).filter_map(|index| row_at(&self.trace, index)) {
            for column in columns.into_iter().filter(|column| !row[*column].is_nan()) {
                let value = row[column];
                let rounding = self.trace.rounding(&[column], &row);
                if (value - f64::from(value as f32)).abs() > 1.01 * rounding {
                    return false;
                }
                let has_digits_to_spare = f64::from(f32::EPSILON) * value.abs() > 8.0 * rounding;
                telling += u64::from(value.fract() != 0.0 && has_digits_to_spare);
            }
        }
        telling >= PROBES / 10
    }

    fn rounding_of(&self, row: &Row, epsilon: f64) -> [f64; 2] {
        let trace = &self.trace;
        let position = self.position(row);
        let printed = match &self.positions {
            Positions::Printed(columns) => trace.rounding(columns, row),
            Positions::OnTrack(_) => {
                let mut beside = *row;
                beside[Column::U] += trace.rounding(&[Column::U], row);
                beside[Column::S] += trace.rounding(&[Column::S], row);
                (self.position(&beside) - position).norm()
            }
        };
        let speed =
            if trace.gives(&[Column::Speed]) { &[Column::Speed][..] } else { &Column::VELOCITY };
        [
            printed + 2.0 * epsilon * position.norm(),
            trace.rounding(speed, row) + 2.0 * epsilon * self.speed(row).unwrap_or(0.0),
        ]
    }

    /// How far rounding may have moved a position, m.
    pub fn position_noise(&self) -> f64 {
        self.rounding[0] * self.axes.scale
    }

    /// The same for a speed, m/s, whether it was printed or comes from the positions.
    pub fn speed_noise(&self) -> f64 {
        let seconds = self.spread as f64 * self.clock.mean_interval;
        if self.has_speed {
            self.rounding[1] * self.axes.scale
        } else {
            self.position_noise() / seconds
        }
    }

    /// Whether two speeds may be one. A speed that is held prints the same each time, but one that
    /// comes from a velocity wavers with the rounding of its three parts.
    pub fn is_same_speed(&self, one: f64, other: f64) -> bool {
        let wavers = self.has_speed && !self.trace.gives(&[Column::Speed]);
        one == other || (wavers && (one - other).abs() <= 2.0 * self.speed_noise())
    }

    fn position(&self, row: &Row) -> Vec3 {
        match &self.positions {
            Positions::Printed(columns) => {
                self.axes.turned(or_zero(row, *columns)) * self.axes.scale
            }
            Positions::OnTrack(track) if row[Column::S].is_nan() => {
                track.curve.position(row[Column::U])
            }
            Positions::OnTrack(track) => {
                track.curve.at(row[Column::S].clamp(0.0, 1e6 * track.length()), 0).position
            }
        }
    }

    fn speed(&self, row: &Row) -> Option<f64> {
        let speed = printed(row, Column::Speed)
            .map_or_else(|| row.vector(Column::VELOCITY).norm(), f64::abs);
        self.has_speed.then_some(speed * self.axes.scale)
    }

    /// The way from the row at `index` to the one at `other`, and the seconds between them.
    fn leg(&self, index: u64, (tick, t): (u64, f64), from: Vec3, other: u64) -> (Vec3, f64) {
        let row = row_at(&self.trace, other).filter(|_| other != index);
        let Some(row) = row else { return (Vec3::zeros(), 0.0) };
        let (other_tick, other_t) = self.clock.of_row(other, &row);
        let seconds = (other_t - t).abs();
        let exact = self.clock.exactly(seconds, other_tick.abs_diff(tick) as f64);
        (self.position(&row) - from, exact.unwrap_or(seconds))
    }

    /// With `A` and `B` the unit chords before and after a row, of lengths `a` and `b`, the parabola
    /// through the three rows has
    ///
    /// ```text
    /// T ∝ A·b + B·a        κ = 2·(B − A)/(a + b)
    /// ```
    pub fn station(&self, index: u64) -> Option<Station> {
        let row = row_at(&self.trace, index)?;
        let (tick, t) = self.clock.of_row(index, &row);
        let position = self.position(&row);
        let spread = self.spread.min(index).min(self.trace.rows() - 1 - index).max(1);
        let (back, before) = self.leg(index, (tick, t), position, index.saturating_sub(spread));
        let (on, after) = self.leg(index, (tick, t), position, index + spread);

        let [a, b] = [back.norm(), on.norm()];
        let has_shape = a.min(b) > 4.0 * self.position_noise() && back.dot(&on) < 0.0;
        let tangent = if has_shape { on * (a / b) - back * (b / a) } else { on - back };
        let curvature =
            if has_shape { (on / b + back / a) * (2.0 / (a + b)) } else { Vec3::zeros() };
        let derived_speed = match before.min(after) > 0.0 {
            true => (a / before * after + b / after * before) / (before + after),
            false => (a + b) / (before + after).max(1e-12),
        };
        let turning = [Column::TURN_RATES, Column::ANGULAR_VELOCITY];
        let spins = turning.map(|columns| or_zero(&row, columns).norm_squared());
        Some(Station {
            index,
            tick,
            t,
            position,
            speed: self.speed(&row).unwrap_or(derived_speed),
            tangent: tangent.try_normalize(0.0).unwrap_or_default(),
            curvature,
            has_shape,
            up: self.axes.turned(or_zero(&row, Column::UP)),
            u: row[Column::U],
            spin: spins[0].max(spins[1]),
            substeps: row[Column::Substeps].max(1.0),
        })
    }
}

fn or_zero(row: &Row, columns: [Column; 3]) -> Vec3 {
    printed_or(row, columns, [0.0; 3]).into()
}

impl Station {
    /// The track's push across the path, `v²·κ − g⊥`, m/s².
    pub fn load(&self, gravity: f64) -> Vec3 {
        self.curvature * self.speed.powi(2) + (Vec3::y() - self.tangent * self.tangent.y) * gravity
    }
}
