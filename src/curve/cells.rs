//! Arc length: pieces cut into cells, in each of which a quintic turns metres into the parameter.
//!
//! Positions and derivatives always come from the piece itself, so they are exact. Only the
//! distance attached to a place is fitted, to `DISTANCE_TOLERANCE`.

use super::frame::{
    TangentFrame, parallel_transport, roll_about_tangent, roll_between, unit_perpendicular,
    upright_normal,
};
use super::piece::{CurvePiece, angle_between};
use super::poly::Quintic;
use super::{Barrier, BarrierKind, CurveError, POSITION_TOLERANCE, TANGENT_TOLERANCE, Vec3};

/// A distance along the curve is right to within this many metres.
const DISTANCE_TOLERANCE: f64 = 2e-8;
/// A cell turns by at most this many radians, which keeps its frame close to that at its start.
const MAX_CELL_TURN: f64 = 0.2;
/// A cell this short (m) is not split again.
const MIN_CELL_LENGTH: f64 = 1e-7;
const MAX_CELLS: usize = 4_000_000;
/// Derivatives vanish at a stationary point of the parameter, so cells begin this far from one, in
/// `tau`.
const STATIONARY_MARGIN: f64 = 1e-5;

#[derive(Clone, Copy, Debug)]
pub struct ArcLengthCell {
    /// Metres along the curve.
    pub start: f64,
    pub end: f64,
    pub inverse_length: f64,
    /// The index of the piece that the cell is part of.
    pub piece: usize,
    /// The piece's parameter, as a function of the fraction of the cell's length.
    pub tau: Quintic<f64>,
    /// Radians the tangent has turned before the cell, and within it.
    pub turn_before: f64,
    pub turn: f64,
    /// The sizes of all curvature jumps up to the cell's start, added up, 1/m.
    pub curvature_jumps: f64,
    /// The twist-free frame at the start.
    pub frame: TangentFrame,
    /// The roll that undoes the twist of a single parallel transport to the cell's end, rad.
    pub twist_correction: f64,
    /// The interval of the authored roll's profile at which a search starts.
    pub roll_interval: usize,
}

impl ArcLengthCell {
    /// How far `on_lap` is through the cell, from 0 to 1.
    pub fn fraction_at(&self, on_lap: f64) -> f64 {
        (on_lap - self.start) * self.inverse_length
    }
}

/// The cells of a curve, and the first place that no car can pass.
pub fn build_arc_length_cells(
    pieces: &[CurvePiece],
    closed: bool,
) -> Result<(Vec<ArcLengthCell>, Option<Barrier>), CurveError> {
    let mut builder = CellBuilder::default();
    let mut previous_end = pieces.first().map(CurvePiece::start);
    let mut previous = None;
    for (index, piece) in pieces.iter().enumerate() {
        if previous_end.is_some_and(|end| (end - piece.start()).norm() > POSITION_TOLERANCE) {
            builder.record_barrier(builder.length, BarrierKind::Gap);
        }
        previous_end = Some(piece.end());
        if piece.has_length() {
            if let Some(previous) = previous {
                builder.record_joint(previous, piece);
            }
            let margin =
                |tau: f64| if piece.is_stationary_at(tau) { STATIONARY_MARGIN } else { 0.0 };
            let from = piece.tau_start + margin(piece.tau_start);
            let to = piece.tau_end - margin(piece.tau_end);
            builder.subdivide_into_cells(index, piece, from, to, piece.length_between(from, to))?;
            previous = Some(piece);
        }
    }
    let (Some(first), Some(last)) = (builder.cells.first().copied(), previous) else {
        return Err(CurveError::NoLength);
    };
    if closed {
        // The first cell carries the seam's curvature jump, so that it is counted once on every
        // lap.
        let jumps_before_seam = builder.curvature_jumps;
        builder.record_joint(last, &pieces[first.piece]);
        let seam_jump = builder.curvature_jumps - jumps_before_seam;
        builder.cells.iter_mut().for_each(|cell| cell.curvature_jumps += seam_jump);
    }
    Ok((builder.cells, builder.barrier))
}

#[derive(Default)]
struct CellBuilder {
    cells: Vec<ArcLengthCell>,
    barrier: Option<Barrier>,
    length: f64,
    turn_before: f64,
    curvature_jumps: f64,
    up: Option<Vec3>,
}

impl CellBuilder {
    fn record_barrier(&mut self, s: f64, kind: BarrierKind) {
        self.barrier.get_or_insert(Barrier { s, kind });
    }

    fn record_joint(&mut self, before: &CurvePiece, after: &CurvePiece) {
        if angle_between(&before.unit_tangent(before.tau_end), &after.unit_tangent(after.tau_start))
            > TANGENT_TOLERANCE
        {
            self.record_barrier(self.length, BarrierKind::Corner);
        } else if !before.is_stationary_at(before.tau_end)
            && !after.is_stationary_at(after.tau_start)
        {
            self.curvature_jumps +=
                (before.curvature(before.tau_end) - after.curvature(after.tau_start)).norm();
        }
    }

    /// Covers `from..to` of a piece with cells, halving until each meets the tolerances.
    fn subdivide_into_cells(
        &mut self,
        piece_index: usize,
        piece: &CurvePiece,
        from: f64,
        to: f64,
        length_estimate: f64,
    ) -> Result<(), CurveError> {
        let middle = 0.5 * (from + to);
        let first_half = piece.length_between(from, middle);
        let second_half = piece.length_between(middle, to);
        let length = first_half + second_half;
        let tau_derivatives = |tau: f64| {
            let slope = piece.poly.slope(tau);
            let rate = length / slope.norm();
            let relative_rate_change =
                -slope.dot(&piece.poly.second_derivative(tau)) / slope.norm_squared();
            [tau, rate, relative_rate_change * rate * rate]
        };
        let tau = Quintic::hermite(tau_derivatives(from), tau_derivatives(to));
        let tangents = [from, middle, to].map(|tau| piece.unit_tangent(tau));
        let turn: f64 = tangents.windows(2).map(|pair| angle_between(&pair[0], &pair[1])).sum();

        // The slope is checked too, as an error that is odd about the middle vanishes there.
        let middle_fraction = first_half / length;
        let metres_per_tau = piece.poly.slope(middle).norm();
        let tolerance = DISTANCE_TOLERANCE + 1e-14 * piece.length_bound();
        let is_accurate = (tau.value(middle_fraction) - middle).abs() * metres_per_tau < tolerance
            && (tau.slope(middle_fraction) * metres_per_tau - length).abs() < 10.0 * tolerance
            && (length - length_estimate).abs() < 0.01 * tolerance;
        if is_accurate && turn <= MAX_CELL_TURN {
            self.push_cell(piece_index, tau, length, turn, tangents, piece);
        } else if length > MIN_CELL_LENGTH && to - from > 1e-12 {
            self.subdivide_into_cells(piece_index, piece, from, middle, first_half)?;
            self.subdivide_into_cells(piece_index, piece, middle, to, second_half)?;
        } else if turn > MAX_CELL_TURN {
            // A cusp. The car stops a millimetre short, where derivatives still mean something.
            self.record_barrier((self.length - 1e-3).max(0.0), BarrierKind::Corner);
        } else {
            self.push_cell(piece_index, Quintic::line(from, to), length, turn, tangents, piece);
        }
        if self.cells.len() > MAX_CELLS { Err(CurveError::TooDetailed) } else { Ok(()) }
    }

    fn push_cell(
        &mut self,
        piece_index: usize,
        tau: Quintic<f64>,
        length: f64,
        turn: f64,
        [first, middle, last]: [Vec3; 3],
        piece: &CurvePiece,
    ) {
        if self.length + length <= self.length {
            return;
        }
        let previous_up = self.up.and_then(|up| unit_perpendicular(&up, &first, 1e-3));
        let up =
            previous_up.unwrap_or_else(|| upright_normal(&first, &piece.curvature(tau.value(0.0))));
        // Richardson extrapolation: two half transports leave a quarter of the twist that one whole
        // transport does.
        let in_one_step = parallel_transport(&up, &first, &last);
        let in_two_steps =
            parallel_transport(&parallel_transport(&up, &first, &middle), &middle, &last);
        let twist_correction = roll_between(&in_one_step, &in_two_steps, &last) * 4.0 / 3.0;
        self.up = Some(roll_about_tangent(&in_one_step, &last, twist_correction));
        self.cells.push(ArcLengthCell {
            start: self.length,
            end: self.length + length,
            inverse_length: 1.0 / length,
            piece: piece_index,
            tau,
            turn_before: self.turn_before,
            turn,
            curvature_jumps: self.curvature_jumps,
            frame: TangentFrame { tangent: first, up },
            twist_correction,
            roll_interval: 0,
        });
        self.length += length;
        self.turn_before += turn;
    }
}
