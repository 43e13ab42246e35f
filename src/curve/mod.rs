//! Geometry: `splines` keys and fitted points to position, derivatives, arc length and frames.
//!
//! | Files | What they hold |
//! |---|---|
//! | `keys`, `points`, `segment`, `bspline` | What a curve can be made from |
//! | `interpolate`, `smooth`, `corners`, `spline_fit`, `normal_equations` | Making it smooth enough to ride |
//! | `piece`, `poly`, `roots`, `cells` | Its polynomials, and arc length along them |
//! | `evaluate`, `frame`, `roll` | Its shape and its bank at one place |
//! | `offset_path`, `profile` | The centre of mass's path, and numbers that vary along the track |
//! | `error` | Why a curve cannot be built |

mod bspline;
mod cells;
mod corners;
mod error;
mod evaluate;
mod frame;
mod interpolate;
mod keys;
mod normal_equations;
mod offset_path;
mod piece;
mod points;
mod poly;
mod profile;
mod roll;
mod roots;
mod segment;
mod smooth;
mod spline_fit;

#[cfg(test)]
mod tests;

use std::ops::RangeInclusive;

use splines::{Key, Spline};

use cells::ArcLengthCell;
use piece::CurvePiece;
use roots::invert_increasing;

pub(crate) use bspline::{BSpline, WeightedControlPoint};
pub(crate) use corners::{CornerReport, CornerStyle};
pub use error::CurveError;
pub(crate) use evaluate::{CurveLocation, CurvePoint};
pub(crate) use frame::{
    parallel_transport, roll_about_tangent, roll_between, unit_perpendicular, upright_normal,
};
pub(crate) use offset_path::OffsetPath;
pub(crate) use points::{distinct_point_indices, polyline_length};
pub(crate) use profile::DistanceProfile;
pub(crate) use roll::unwrap_angle;
pub(crate) use roots::{find_minimum, find_root};
pub(crate) use segment::BezierSegment;

pub(crate) type Vec3 = nalgebra::Vector3<f64>;

/// The largest coordinate, m. Map coordinates fit, and an `f64` still resolves nanometres.
pub(crate) const MAX_COORDINATE: f64 = 1e7;
/// Points closer than this (m) are one point.
pub(crate) const POSITION_TOLERANCE: f64 = 5e-7;
/// Tangents closer than this (rad) make no corner.
const TANGENT_TOLERANCE: f64 = 5e-7;

fn has_valid_coordinates(point: &Vec3) -> bool {
    point.iter().all(|coordinate| coordinate.abs() <= MAX_COORDINATE)
}

/// The input from which a curve is built.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum CurveDefinition {
    Points(Vec<Vec3>),
    Keys(Vec<Key<f64, Vec3>>),
    Segments(Vec<BezierSegment>),
}

impl CurveDefinition {
    /// Converts the segments to keys where possible, so that version 1 of the track file can hold
    /// them.
    pub fn from_segments(segments: Vec<BezierSegment>) -> Self {
        segment::segments_to_keys(&segments).map_or(Self::Segments(segments), Self::Keys)
    }
}

/// A place that no car can pass.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Barrier {
    pub s: f64,
    pub kind: BarrierKind,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum BarrierKind {
    Gap,
    Corner,
}

/// A heartline: the path of the rider's chest, in metres, with Y up.
///
/// `u` is the parameter it was defined with, and `s` is metres along it.
#[derive(Clone, Debug)]
pub struct Curve {
    pieces: Vec<CurvePiece>,
    /// There is always at least one cell.
    cells: Vec<ArcLengthCell>,
    length: f64,
    /// Radians that the tangent turns from start to end.
    turn_per_lap: f64,
    closed: bool,
    barrier: Option<Barrier>,
    corner_report: CornerReport,
    /// Authored banking, in radians from the twist-free frame.
    roll: Option<DistanceProfile>,
}

impl Curve {
    /// The curve that `spline` samples, wherever it can be sampled, with `u` equal to its `t`.
    ///
    /// Corners between keys are rounded to `corner_radius` metres, or less between short segments.
    /// With 0 they stay, and stop a car. A spline that ends where it begins is closed.
    pub fn from_spline(spline: &Spline<f64, Vec3>, corner_radius: f64) -> Result<Self, CurveError> {
        Self::build(
            &CurveDefinition::Keys(spline.keys().to_vec()),
            None,
            CornerStyle::Radius(corner_radius),
            0.0,
        )
    }

    /// A curve with continuous curvature through every point. `u` counts the points from 0, and
    /// a point that repeats the one before is skipped.
    pub fn through_points(points: &[Vec3], closed: bool) -> Result<Self, CurveError> {
        Self::build(
            &CurveDefinition::Points(points.to_vec()),
            Some(closed),
            CornerStyle::Radius(0.0),
            0.0,
        )
    }

    /// If `closed` is not given, the curve is closed when its ends meet. Wiggles shorter than
    /// `smoothing_length` metres are removed.
    pub(crate) fn build(
        definition: &CurveDefinition,
        closed: Option<bool>,
        corners: CornerStyle,
        smoothing_length: f64,
    ) -> Result<Self, CurveError> {
        let (pieces, closed, corner_report) = match definition {
            CurveDefinition::Points(points) => {
                let repeats_first = || {
                    distinct_point_indices(points, true).len()
                        < distinct_point_indices(points, false).len()
                };
                let closed = closed.unwrap_or_else(repeats_first);
                (
                    points::pieces_from_points(points, closed, smoothing_length)?,
                    closed,
                    CornerReport::default(),
                )
            }
            CurveDefinition::Keys(keys) => round_and_smooth(
                keys::pieces_from_keys(keys, closed == Some(true))?,
                closed,
                corners,
                smoothing_length,
            )?,
            CurveDefinition::Segments(segments) => round_and_smooth(
                segment::pieces_from_segments(segments)?,
                closed,
                corners,
                smoothing_length,
            )?,
        };
        let (cells, barrier) = cells::build_arc_length_cells(&pieces, closed)?;
        let last = cells.last().ok_or(CurveError::NoLength)?;
        let length = last.end;
        let turn_per_lap = last.turn_before + last.turn;
        Ok(Self { pieces, cells, length, turn_per_lap, closed, barrier, corner_report, roll: None })
    }

    /// Metres from start to end, or round one lap.
    pub fn length(&self) -> f64 {
        self.length
    }

    /// Where a ride from `start` ends: after `laps` laps of a closed curve, or at the end of an
    /// open one.
    pub(crate) fn finish_distance(&self, start: f64, laps: u32) -> f64 {
        if self.closed { start + self.length * f64::from(laps) } else { self.length }
    }

    /// The `s` of the highest point, if that is at least half a metre above the start.
    pub(crate) fn distance_to_summit(&self) -> Option<f64> {
        let summit = self
            .sample_points()
            .reduce(|best, next| if next.position.y > best.position.y { next } else { best })?;
        (summit.position.y >= self.point_at_s(0.0, 0).position.y + 0.5).then_some(summit.location.s)
    }

    /// Whether the end joins the start.
    pub fn is_closed(&self) -> bool {
        self.closed
    }

    /// The values of `u` on the curve. The other methods take any other `u` as the nearer end.
    pub fn u_range(&self) -> RangeInclusive<f64> {
        let first = &self.pieces[0];
        let last = &self.pieces[self.pieces.len() - 1];
        first.u_at(first.tau_start)..=last.u_at(last.tau_end)
    }

    /// The point of the heartline at `u`.
    pub fn position(&self, u: f64) -> Vec3 {
        let piece = &self.pieces[self.piece_index_at(u, 0)];
        piece.poly.value(piece.tau_at(u).clamp(piece.tau_start, piece.tau_end))
    }

    /// The unit tangent at `u`.
    pub fn tangent(&self, u: f64) -> Vec3 {
        self.point_at_u(u, 0.0).tangent
    }

    /// The curvature vector at `u`: toward the centre of the bend, of length 1/radius.
    pub fn curvature(&self, u: f64) -> Vec3 {
        self.point_at_u(u, 0.0).curvature
    }

    /// Metres along the curve at `u`.
    pub fn s_at(&self, u: f64) -> f64 {
        let (_, _, s) = self.locate_u(u, 0);
        s
    }

    /// The parameter `s` metres along the curve.
    pub fn u_at(&self, s: f64) -> f64 {
        self.u_at_location(&self.point_at_s(s.max(0.0), 0).location)
    }

    fn piece_index_at(&self, u: f64, hint: usize) -> usize {
        last_index_where(&self.pieces, hint, |piece| piece.u_at(piece.tau_start) <= u)
    }

    /// The cell's index, the piece's parameter `tau` and the distance `s` at `u`. The cell `hint`
    /// is tried first.
    fn locate_u(&self, u: f64, hint: usize) -> (usize, f64, f64) {
        let piece = self.piece_index_at(u, self.cells[hint].piece);
        let tau = self.pieces[piece].tau_at(u);
        let has_begun = |cell: &ArcLengthCell| (cell.piece, cell.tau.0[0]) <= (piece, tau);
        let index = last_index_where(&self.cells, hint, has_begun);
        let cell = &self.cells[index];
        // A piece with no length has no cells, so it is located at the end of the piece before.
        let tau = match cell.piece.cmp(&piece) {
            std::cmp::Ordering::Less => 1.0,
            std::cmp::Ordering::Equal => tau,
            std::cmp::Ordering::Greater => 0.0,
        };
        let fraction = invert_increasing(0.0, 1.0, tau, |fraction| cell.tau.value(fraction));
        let s = cell.start * (1.0 - fraction) + cell.end * fraction;
        (index, tau.max(cell.tau.0[0]).min(cell.tau.value(1.0)), s)
    }

    fn with_roll(mut self, radians: DistanceProfile) -> Self {
        for cell in &mut self.cells {
            cell.roll_interval = radians.interval_index_at(cell.start, 0);
        }
        Self { roll: Some(radians), ..self }
    }

    pub(crate) fn has_roll(&self) -> bool {
        self.roll.is_some()
    }

    pub(crate) fn first_barrier(&self) -> Option<Barrier> {
        self.barrier
    }

    pub(crate) fn corner_report(&self) -> CornerReport {
        self.corner_report
    }

    /// Both ends and the middle of every cell: enough to find the extremes of height or curvature.
    pub(crate) fn sample_points(&self) -> impl Iterator<Item = CurvePoint> {
        self.cells.iter().enumerate().flat_map(move |(index, cell)| {
            [1e-6, 0.5, 1.0]
                .map(|x| self.point_at_s(cell.start + x * (cell.end - cell.start), index))
        })
    }
}

/// Returns the rounded and smoothed pieces, whether they form a closed curve, and what the rounding
/// changed.
fn round_and_smooth(
    pieces: Vec<CurvePiece>,
    closed: Option<bool>,
    corners: CornerStyle,
    smoothing_length: f64,
) -> Result<(Vec<CurvePiece>, bool, CornerReport), CurveError> {
    let closed = closed.unwrap_or_else(|| keys::ends_meet(&pieces));
    let (pieces, corner_report) = corners::round_corners(pieces, corners, closed);
    let pieces = if smoothing_length > 0.0 {
        spline_fit::smooth_pieces(&pieces, smoothing_length, closed)?
    } else {
        pieces
    };
    Ok((pieces, closed, corner_report))
}

/// The index of the last leading item for which `predicate` is true, or else 0. `hint` is tried
/// first.
fn last_index_where<T>(items: &[T], hint: usize, predicate: impl Fn(&T) -> bool) -> usize {
    if predicate(&items[hint]) && !items.get(hint + 1).is_some_and(&predicate) {
        hint
    } else {
        items.partition_point(predicate).saturating_sub(1)
    }
}
