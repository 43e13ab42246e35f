//! Evaluating a curve by distance: the solver's view of it.

use nalgebra::{RealField, Vector3};

use super::frame::transported;
use super::{Curve, Vec3};

/// Where on a curve something is.
#[derive(Clone, Copy, Debug, Default)]
pub struct Place {
    /// Metres from the start, counting earlier laps.
    pub s: f64,
    /// Metres from the start of this lap.
    pub on_lap: f64,
    /// Whole laps before this one.
    pub laps: f64,
    /// Radians the tangent has turned since the start.
    pub turned: f64,
    pub cell: usize,
    tau: f64,
    tau_per_metre: f64,
}

/// A curve's shape at one place. Derivatives are with respect to distance.
#[derive(Clone, Copy, Debug)]
pub struct CurvePoint<T = f64> {
    pub place: Place,
    pub position: Vector3<T>,
    pub tangent: Vector3<T>,
    pub curvature: Vector3<T>,
    pub curvature_rate: Vector3<T>,
}

impl<T: RealField + Copy> CurvePoint<T> {
    /// Moves on by a distance so small that its square is lost in round-off.
    #[inline(always)]
    pub fn nudge(&mut self, metres: f64) {
        let step: T = nalgebra::convert(metres);
        self.position += self.tangent * step;
        self.tangent += self.curvature * step;
        self.curvature += self.curvature_rate * step;
        self.place.s += metres;
        self.place.on_lap += metres;
        self.place.tau += metres * self.place.tau_per_metre;
    }
}

impl Curve {
    /// The curve `s` metres from its start. `hint` is a cell at or beside it, or any number.
    #[inline(always)]
    pub(crate) fn at(&self, s: f64, hint: usize) -> CurvePoint {
        let (laps, on_lap) = if s > 0.0 && s <= self.length { (0.0, s) } else { self.wrapped(s) };
        let index = self.cell_at(on_lap, hint);
        let cell = &self.cells[index];
        let x = (on_lap - cell.start) * cell.per_metre;
        let turned = laps * self.turn_per_lap + cell.turned + cell.turn * x;
        let tau = cell.tau.value(x);
        self.evaluated(Place { s, on_lap, laps, turned, cell: index, tau, tau_per_metre: 0.0 })
    }

    /// Whole laps and metres into the next, for a place that is not on the first. A lap owns its
    /// end.
    #[inline(always)]
    fn wrapped(&self, s: f64) -> (f64, f64) {
        if !self.closed || s <= 0.0 {
            return (0.0, s.max(0.0).min(self.length));
        }
        let laps = f64::from((s / self.length) as u32);
        let on_lap = s - laps * self.length;
        if on_lap > 0.0 { (laps, on_lap) } else { (laps - 1.0, self.length) }
    }

    /// The curve at `u`, on the lap that brings it closest to `near` metres.
    pub(crate) fn at_u(&self, u: f64, near: f64) -> CurvePoint {
        let (cell, tau, on_lap) = self.locate(u, 0);
        let laps = if self.closed { ((near - on_lap) / self.length).round().max(0.0) } else { 0.0 };
        let place = self.at(on_lap + laps * self.length, cell).place;
        self.evaluated(Place { cell, tau, on_lap, laps, ..place })
    }

    #[inline(always)]
    fn evaluated(&self, mut place: Place) -> CurvePoint {
        let poly = &self.pieces[self.cells[place.cell].piece].poly;
        let [position, slope, half_second, sixth_third] = poly.taylor(place.tau);
        let scale = 1.0 / (slope.norm_squared() + 1e-60).sqrt();
        place.tau_per_metre = scale;
        let tangent = slope * scale;
        let second = half_second * (2.0 * scale * scale);
        let third = sixth_third * (6.0 * scale * scale * scale);
        let speeding = second.dot(&tangent);
        let curvature = second - tangent * speeding;
        let along = third.dot(&tangent) + curvature.norm_squared();
        let curvature_rate = third - curvature * (3.0 * speeding) - tangent * along;
        CurvePoint { place, position, tangent, curvature, curvature_rate }
    }

    /// A cell owns its end, so that a car can stand at a corner on the near side of it.
    #[inline(always)]
    fn cell_at(&self, on_lap: f64, hint: usize) -> usize {
        let holds = |index: usize| {
            self.cells.get(index).is_some_and(|cell| cell.start < on_lap && on_lap <= cell.end)
        };
        if holds(hint) {
            hint
        } else if holds(hint + 1) {
            hint + 1
        } else {
            self.cells.partition_point(|cell| cell.end < on_lap).min(self.cells.len() - 1)
        }
    }

    /// Whether moving `metres` from `place` crosses no joint, where derivatives may jump.
    #[inline(always)]
    pub(crate) fn is_smooth_for(&self, place: &Place, metres: f64) -> bool {
        let (cell, reached) = (&self.cells[place.cell], place.on_lap + metres);
        cell.start < reached && reached < cell.end
    }

    #[inline(always)]
    pub(crate) fn u_of(&self, place: &Place) -> f64 {
        self.pieces[self.cells[place.cell].piece].u_at(place.tau)
    }

    /// The sizes of all curvature jumps before `place`, added up, 1/m.
    #[inline(always)]
    pub(crate) fn jumps_before(&self, place: &Place) -> f64 {
        self.cells[place.cell].jumped + place.laps * self.cells[self.cells.len() - 1].jumped
    }

    /// The up vector `roll` radians from the twist-free frame that starts upright.
    #[inline(always)]
    pub(crate) fn rolled_up(&self, at: &CurvePoint, roll: f64) -> Vec3 {
        let cell = &self.cells[at.place.cell];
        let x = (at.place.on_lap - cell.start) * cell.per_metre;
        let (sin, cos) = (roll + cell.untwist * x * x * x).sin_cos();
        let up = transported(&cell.up, &cell.tangent, &at.tangent);
        up * cos + at.tangent.cross(&up) * sin
    }

    /// The hint that makes [`Self::authored_up`] fastest near `place`.
    #[inline(always)]
    pub(crate) fn roll_hint(&self, place: &Place, hint: usize) -> usize {
        self.roll.as_ref().map_or(0, |roll| roll.stretch_at(place.on_lap, hint))
    }

    /// The authored up vector, with its roll per metre and that rate's own rate.
    /// Without authored banking it is the twist-free frame's.
    #[inline(always)]
    pub(crate) fn authored_up(&self, at: &CurvePoint, hint: usize) -> (Vec3, [f64; 2]) {
        let profile = self.roll.as_ref();
        let [roll, twist, twist_rate] =
            profile.map_or([0.0; 3], |roll| roll.derivatives(at.place.on_lap, hint));
        (self.rolled_up(at, roll), [twist, twist_rate])
    }
}
