//! Evaluating a curve by distance: the solver's view of it.

use nalgebra::Vector3;

use super::frame::{parallel_transport, roll_about_tangent};
use super::{Curve, Vec3};

/// A location on a curve, with the cell and parameter needed to evaluate it.
#[derive(Clone, Copy, Debug, Default)]
pub struct CurveLocation {
    /// Metres from the start, counting earlier laps.
    pub s: f64,
    /// Metres from the start of this lap.
    pub s_on_lap: f64,
    /// Whole laps before this one.
    pub laps: f64,
    pub cell: usize,
    /// The piece's own parameter, and its derivative by arc length.
    tau: f64,
    tau_per_metre: f64,
}

/// A curve's shape at one place.
#[derive(Clone, Copy, Debug)]
pub struct CurvePoint<T = f64> {
    pub location: CurveLocation,
    pub position: Vector3<T>,
    pub tangent: Vector3<T>,
    /// Toward the centre of the bend, of length 1/radius.
    pub curvature: Vector3<T>,
    /// The part of `dκ/ds` that is perpendicular to the tangent, 1/m².
    pub curvature_rate: Vector3<T>,
}

impl Curve {
    /// The curve `s` metres from its start. The search starts at the cell `hint`, which need not be
    /// valid.
    pub(crate) fn point_at_s(&self, s: f64, hint: usize) -> CurvePoint {
        let (laps, s_on_lap, cell) = self.find_lap_and_cell(s, hint);
        let tau = self.cells[cell].tau.value(self.cells[cell].fraction_at(s_on_lap));
        self.evaluate(CurveLocation { s, s_on_lap, laps, cell, tau, tau_per_metre: 0.0 })
    }

    /// With `c₁`, `c₂` and `c₃` the piece's derivatives, `r = |c₁|` and `⊥` the part across `c₁`:
    ///
    /// ```text
    /// t = c₁/r        κ = c₂⊥/r²        κ'⊥ = c₃⊥/r³ − 3·κ·(c₂·t)/r²
    /// ```
    fn evaluate(&self, location: CurveLocation) -> CurvePoint {
        let poly = &self.pieces[self.cells[location.cell].piece].poly;
        let [position, first, second, third] = poly.derivatives(location.tau);
        let inverse_r = 1.0 / (first.norm() + 1e-30);
        let tangent = first * inverse_r;
        let perpendicular_part = |vector: Vec3| vector - tangent * vector.dot(&tangent);
        let curvature = perpendicular_part(second) * inverse_r.powi(2);
        CurvePoint {
            location: CurveLocation { tau_per_metre: inverse_r, ..location },
            position,
            tangent,
            curvature,
            curvature_rate: (perpendicular_part(third) * inverse_r
                - curvature * (3.0 * second.dot(&tangent)))
                * inverse_r.powi(2),
        }
    }

    /// Moves `location` by `metres`, which must be so small that its square is lost in round-off.
    /// `None` if that crosses into another cell, where derivatives may jump.
    pub(crate) fn nudge_location(
        &self,
        location: &CurveLocation,
        metres: f64,
    ) -> Option<CurveLocation> {
        let s = location.s + metres;
        let s_on_lap = location.s_on_lap + metres;
        let tau = location.tau + metres * location.tau_per_metre;
        self.cell_contains(location.cell, s_on_lap).then_some(CurveLocation {
            s,
            s_on_lap,
            tau,
            ..*location
        })
    }

    /// The whole laps in `s`, the metres into the next lap, and the cell. A lap includes its end.
    fn find_lap_and_cell(&self, s: f64, hint: usize) -> (f64, f64, usize) {
        let (laps, on_lap) = if self.closed && s < 0.0 {
            // A train's later cars start behind the start line.
            (-1.0, (s + self.length).max(0.0))
        } else if !self.closed || s <= self.length {
            (0.0, s.max(0.0).min(self.length))
        } else {
            let laps = f64::from((s / self.length) as u32);
            let on_lap = s - laps * self.length;
            if on_lap > 0.0 { (laps, on_lap) } else { (laps - 1.0, self.length) }
        };
        let hinted = [hint, hint + 1].into_iter().find(|&index| self.cell_contains(index, on_lap));
        let search =
            || self.cells.partition_point(|cell| cell.end < on_lap).min(self.cells.len() - 1);
        (laps, on_lap, hinted.unwrap_or_else(search))
    }

    /// A cell includes its end, so that a car can stand at a corner on the near side of it.
    fn cell_contains(&self, index: usize, on_lap: f64) -> bool {
        self.cells.get(index).is_some_and(|cell| cell.start < on_lap && on_lap <= cell.end)
    }

    /// The curve at `u`, on the lap that brings it closest to `near_s` metres.
    pub(crate) fn point_at_u(&self, u: f64, near_s: f64) -> CurvePoint {
        let (cell, tau, s_on_lap) = self.locate_u(u, 0);
        let min_laps = if near_s < 0.0 { -1.0 } else { 0.0 };
        let laps = if self.closed {
            ((near_s - s_on_lap) / self.length).round().max(min_laps)
        } else {
            0.0
        };
        let s = s_on_lap + laps * self.length;
        self.evaluate(CurveLocation { s, s_on_lap, laps, cell, tau, tau_per_metre: 0.0 })
    }

    pub(crate) fn u_at_location(&self, location: &CurveLocation) -> f64 {
        self.pieces[self.cells[location.cell].piece].u_at(location.tau)
    }

    /// Radians that the tangent turns between two places.
    pub(crate) fn turn_angle_between(&self, from: &CurveLocation, to: &CurveLocation) -> f64 {
        let total_turn = |location: &CurveLocation| {
            let cell = &self.cells[location.cell];
            location.laps * self.turn_per_lap
                + cell.turn_before
                + cell.turn * cell.fraction_at(location.s_on_lap)
        };
        (total_turn(to) - total_turn(from)).abs()
    }

    /// The sizes of all curvature jumps before `location`, added up, 1/m.
    pub(crate) fn curvature_jumps_before(&self, location: &CurveLocation) -> f64 {
        self.cells[location.cell].curvature_jumps
            + location.laps * self.cells[self.cells.len() - 1].curvature_jumps
    }

    /// The up vector `roll` radians from the twist-free frame that starts upright.
    pub(super) fn up_at_roll(&self, location: &CurveLocation, tangent: &Vec3, roll: f64) -> Vec3 {
        let cell = &self.cells[location.cell];
        let twist_correction = cell.twist_correction * cell.fraction_at(location.s_on_lap).powi(3);
        let up = roll_about_tangent(&cell.frame.up, &cell.frame.tangent, roll + twist_correction);
        parallel_transport(&up, &cell.frame.tangent, tangent)
    }

    /// The authored up vector at `location`, and the roll's first two derivatives by distance, in
    /// rad/m and rad/m². Without an authored bank, the vector is that of the twist-free frame.
    pub(crate) fn authored_bank(
        &self,
        location: &CurveLocation,
        tangent: &Vec3,
    ) -> (Vec3, [f64; 2]) {
        let derivatives = |roll: &super::DistanceProfile| {
            roll.derivatives(location.s_on_lap, self.cells[location.cell].roll_interval)
        };
        let [roll, twist, twist_rate] = self.roll.as_ref().map_or([0.0; 3], derivatives);
        (self.up_at_roll(location, tangent, roll), [twist, twist_rate])
    }

    /// The up vector of the twist-free frame, from which an authored roll is measured.
    pub(crate) fn twist_free_up(&self, point: &CurvePoint) -> Vec3 {
        self.up_at_roll(&point.location, &point.tangent, 0.0)
    }

    pub(crate) fn authored_up(&self, point: &CurvePoint) -> Vec3 {
        self.authored_bank(&point.location, &point.tangent).0
    }
}
