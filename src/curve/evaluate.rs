//! Evaluating a curve by distance: the solver's view of it.

use super::arithmetic::Plain;
use super::cursor::{Cursor, Span};
use super::{Curve, Sample, Vec3, transported};

/// Where on a curve something is.
#[derive(Clone, Copy, Debug, Default)]
pub struct Place {
    /// Metres from the start, counting earlier laps.
    pub s: f64,
    /// Metres from the start of this lap.
    pub on_lap: f64,
    /// Whole laps before this one.
    pub laps: f64,
    pub cell: usize,
    pub(super) tau: f64,
}

/// A curve's shape at one place.
#[derive(Clone, Copy, Debug)]
pub struct CurvePoint {
    pub place: Place,
    pub position: Vec3,
    pub tangent: Vec3,
    /// Toward the centre of the bend, of length 1/radius.
    pub curvature: Vec3,
}

impl From<&Sample> for CurvePoint {
    #[inline(always)]
    fn from(at: &Sample) -> Self {
        Self {
            place: at.place,
            position: at.position(),
            tangent: at.tangent(),
            curvature: at.curvature(),
        }
    }
}

impl Curve {
    /// The curve `s` metres from its start. `hint` is a cell at or beside it, or any number.
    pub(crate) fn at(&self, s: f64, hint: usize) -> CurvePoint {
        let (laps, on_lap, cell) = self.find(s, hint);
        let span = Span::new(self, cell, laps);
        CurvePoint::from(&span.point(Plain, span.place(Plain, s, on_lap)))
    }

    /// Whole laps, metres into the next, and the cell. A lap owns its end.
    #[inline(always)]
    pub(super) fn find(&self, s: f64, hint: usize) -> (f64, f64, usize) {
        let (laps, on_lap) = if !self.closed || s <= self.length {
            (0.0, s.max(0.0).min(self.length))
        } else {
            let laps = f64::from((s / self.length) as u32);
            let on_lap = s - laps * self.length;
            if on_lap > 0.0 { (laps, on_lap) } else { (laps - 1.0, self.length) }
        };
        let near = [hint, hint + 1].into_iter().find(|&index| self.cell_holds(index, on_lap));
        let search =
            || self.cells.partition_point(|cell| cell.end < on_lap).min(self.cells.len() - 1);
        (laps, on_lap, near.unwrap_or_else(search))
    }

    /// A cell owns its end, so that a car can stand at a corner on the near side of it.
    #[inline(always)]
    fn cell_holds(&self, index: usize, on_lap: f64) -> bool {
        self.cells.get(index).is_some_and(|cell| cell.start < on_lap && on_lap <= cell.end)
    }

    /// The curve at `u`, on the lap that brings it closest to `near` metres.
    pub(crate) fn at_u(&self, u: f64, near: f64) -> CurvePoint {
        let (cell, tau, on_lap) = self.locate(u, 0);
        let laps = if self.closed { ((near - on_lap) / self.length).round().max(0.0) } else { 0.0 };
        let place = Place { s: on_lap + laps * self.length, on_lap, laps, cell, tau };
        CurvePoint::from(&Span::new(self, cell, laps).point(Plain, place))
    }

    pub(crate) fn u_of(&self, place: &Place) -> f64 {
        self.pieces[self.cells[place.cell].piece].u_at(place.tau)
    }

    /// Radians that the tangent turns between two places.
    #[inline(always)]
    pub(crate) fn turn_between(&self, from: &Place, to: &Place) -> f64 {
        let turned = |place: &Place| {
            let cell = &self.cells[place.cell];
            let x = (place.on_lap - cell.start) * cell.per_metre;
            place.laps * self.turn_per_lap + cell.turned + cell.turn * x
        };
        (turned(to) - turned(from)).abs()
    }

    /// The sizes of all curvature jumps before `place`, added up, 1/m.
    pub(crate) fn jumps_before(&self, place: &Place) -> f64 {
        self.cells[place.cell].jumped + place.laps * self.cells[self.cells.len() - 1].jumped
    }

    /// The up vector `roll` radians from the twist-free frame that starts upright.
    pub(super) fn rolled_up(&self, at: &CurvePoint, roll: f64) -> Vec3 {
        let mut cursor = Cursor::new(self, &at.place, 0);
        cursor.roll_frame(Plain, at.place.on_lap, roll);
        transported(&cursor.frame.up, &cursor.frame.tangent, &at.tangent)
    }

    pub(crate) fn authored_up(&self, at: &CurvePoint) -> Vec3 {
        self.rolled_up(at, self.roll.as_ref().map_or(0.0, |roll| roll.value(at.place.on_lap)))
    }
}
