//! Rounding the corners between pieces.

use super::piece::{CurvePiece, angle_between};
use super::poly::Quintic;
use super::roots::invert_increasing;
use super::{POSITION_TOLERANCE, TANGENT_TOLERANCE, Vec3};

/// A turn sharper than this (rad) is a reversal, which no arc can round.
const REVERSAL_ANGLE: f64 = 170.0_f64.to_radians();
/// A kink shallower than this (rad) is eased: blended over a longer stretch, with continuous
/// curvature. An arc there would last less than a tick.
const SHALLOW_ANGLE: f64 = 1.0_f64.to_radians();
/// A kink under this angle (rad) is rounded more widely by `CornerStyle::Gentle`.
const SLIGHT_ANGLE: f64 = 30.0_f64.to_radians();
/// How far an easing reaches on each side of its key, m.
const EASING_LENGTH: f64 = 1.0;
/// The largest fraction of a piece that one corner may trim off, so that the next corner has room.
const MAX_TRIM_FRACTION: f64 = 0.49;

/// How corners are rounded.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum CornerStyle {
    /// Corners are rounded to this radius, m. With 0 they stay sharp.
    Radius(f64),
    /// Like `Radius`, but a slight kink is rounded over as much as this many metres on each side. A
    /// very short arc would be felt as a jolt that the track's author never drew.
    Gentle(f64),
}

impl CornerStyle {
    fn radius(self) -> f64 {
        let (Self::Radius(radius) | Self::Gentle(radius)) = self;
        radius
    }

    /// Metres that a corner of this `angle` takes from each of its pieces, if there is room.
    fn trim_length(self, angle: f64) -> f64 {
        let radius = self.radius();
        let arc_trim = radius * libm::tan(0.5 * angle);
        match self {
            Self::Radius(_) if angle < SHALLOW_ANGLE => EASING_LENGTH,
            Self::Gentle(_) if angle < SHALLOW_ANGLE => {
                (radius * angle / SHALLOW_ANGLE).max(EASING_LENGTH)
            }
            Self::Gentle(_) if angle < SLIGHT_ANGLE => {
                (arc_trim * (SLIGHT_ANGLE / angle).powi(2)).min(radius)
            }
            _ => arc_trim,
        }
    }
}

/// What the rounding of corners changed, for reporting to the user.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct CornerReport {
    /// Corners replaced by arcs.
    pub arc_count: usize,
    /// The smallest radius among the arcs, and the largest, m.
    pub min_radius: Option<f64>,
    pub max_radius: f64,
    /// Places blended without an arc: shallow kinks, and keys with a handle on them, where
    /// curvature would be unbounded.
    pub eased_count: usize,
}

/// Replaces each corner by an arc, which is smaller between short pieces.
pub fn round_corners(
    pieces: Vec<CurvePiece>,
    corners: CornerStyle,
    closed: bool,
) -> (Vec<CurvePiece>, CornerReport) {
    let with_length: Vec<usize> =
        (0..pieces.len()).filter(|&index| pieces[index].has_length()).collect();
    let mut report = CornerReport::default();
    let ends = with_length.first().zip(with_length.last());
    let Some((&first, &last)) = ends.filter(|_| corners.radius() > 0.0) else {
        return (pieces, report);
    };
    let mut trimmed = pieces.to_vec();
    let mut blends = Vec::new();
    let joints = with_length.windows(2).map(|pair| (pair[0], pair[1]));
    for (a, b) in joints.chain(closed.then_some((last, first))) {
        let Some((leave_tau, join_tau, poly)) =
            blend_corner(&pieces[a], &pieces[b], corners, &mut report)
        else {
            continue;
        };
        trimmed[a].tau_end = leave_tau;
        trimmed[b].tau_start = join_tau;
        let leave_u = pieces[a].u_at(leave_tau);
        let join_u = pieces[b].u_at(join_tau);
        if a < b {
            blends.push(CurvePiece::new(poly, [leave_u, join_u]));
        } else {
            // The seam cuts this arc in two: half of it ends the lap, and half begins it.
            let end_u = pieces[a].u_span[1];
            let start_u = pieces[b].u_span[0];
            blends.push(CurvePiece {
                tau_end: 0.5,
                ..CurvePiece::new(poly, [leave_u, 2.0 * end_u - leave_u])
            });
            blends.push(CurvePiece {
                tau_start: 0.5,
                ..CurvePiece::new(poly, [2.0 * start_u - join_u, join_u])
            });
        }
        // Any pieces with no length at the corner would lie off the new path, so they are emptied.
        let skipped = if a < b { a + 1..b } else { 0..0 };
        trimmed[skipped].iter_mut().for_each(|piece| piece.tau_end = piece.tau_start);
    }
    if !closed {
        for (index, tau) in [(first, 0.0), (last, 1.0)] {
            if pieces[index].is_stationary_at(tau) {
                blends.push(ease_open_end(&pieces[index], tau, &mut trimmed[index]));
                report.eased_count += 1;
            }
        }
    }
    trimmed.retain(|piece| piece.tau_end > piece.tau_start);
    trimmed.append(&mut blends);
    trimmed.sort_by(|a, b| a.u_at(a.tau_start).total_cmp(&b.u_at(b.tau_start)));
    (trimmed, report)
}

/// The `tau` at which to leave `before`, the `tau` at which to join `after`, and the curve between
/// them. `None` if the joint is smooth already, or is a reversal or a gap.
fn blend_corner(
    before: &CurvePiece,
    after: &CurvePiece,
    corners: CornerStyle,
    report: &mut CornerReport,
) -> Option<(f64, f64, Quintic<Vec3>)> {
    let angle = angle_between(&before.unit_tangent(1.0), &after.unit_tangent(0.0));
    let is_smooth =
        angle < TANGENT_TOLERANCE && !before.is_stationary_at(1.0) && !after.is_stationary_at(0.0);
    if is_smooth
        || angle > REVERSAL_ANGLE
        || (before.end() - after.start()).norm() > POSITION_TOLERANCE
    {
        return None;
    }

    let trim_length = corners
        .trim_length(angle)
        .min(MAX_TRIM_FRACTION * before.approximate_length().min(after.approximate_length()));
    let leave_tau = tau_at_distance_from_end(before, 1.0, trim_length);
    let join_tau = tau_at_distance_from_end(after, 0.0, trim_length);
    let mut leave = BlendEndpoint::on_piece(before, leave_tau);
    let mut join = BlendEndpoint::on_piece(after, join_tau);
    if angle < SHALLOW_ANGLE {
        report.eased_count += 1;
    } else {
        let normal_toward = |tangent: Vec3, other: Vec3| {
            (other - tangent * tangent.dot(&other)).try_normalize(1e-12).unwrap_or_default()
        };
        let arc_curvature =
            angle_between(&leave.tangent, &join.tangent) / leave.arc_length_to(&join);
        leave.curvature = normal_toward(leave.tangent, join.tangent) * arc_curvature;
        join.curvature = normal_toward(join.tangent, leave.tangent) * -arc_curvature;
        let arc_radius = trim_length / libm::tan(0.5 * angle);
        report.arc_count += 1;
        report.max_radius = report.max_radius.max(arc_radius);
        report.min_radius =
            Some(report.min_radius.map_or(arc_radius, |smallest| smallest.min(arc_radius)));
    }
    Some((leave_tau, join_tau, leave.quintic_to(&join)))
}

/// Replaces the end at `tau` of an open curve, where curvature grows without bound.
fn ease_open_end(piece: &CurvePiece, tau: f64, trimmed: &mut CurvePiece) -> CurvePiece {
    let inner_tau = tau_at_distance_from_end(
        piece,
        tau,
        EASING_LENGTH.min(MAX_TRIM_FRACTION * piece.approximate_length()),
    );
    let inner = BlendEndpoint::on_piece(piece, inner_tau);
    // The end keeps its place, and takes the tangent of the arc that joins it to the rest.
    let position = piece.poly.value(tau);
    let chord = (position - inner.position).try_normalize(0.0).unwrap_or(inner.tangent);
    let tangent = chord * (2.0 * chord.dot(&inner.tangent)) - inner.tangent;
    let outer = BlendEndpoint { position, tangent, ..inner };
    if tau == 0.0 {
        trimmed.tau_start = inner_tau;
        CurvePiece::new(outer.quintic_to(&inner), [piece.u_span[0], piece.u_at(inner_tau)])
    } else {
        trimmed.tau_end = inner_tau;
        CurvePiece::new(inner.quintic_to(&outer), [piece.u_at(inner_tau), piece.u_span[1]])
    }
}

/// The parameter `metres` in from the end of the piece at `end`, which is 0 or 1.
fn tau_at_distance_from_end(piece: &CurvePiece, end: f64, metres: f64) -> f64 {
    let tau = |depth: f64| (end - depth).abs();
    tau(invert_increasing(0.0, 1.0, metres, |depth| piece.length_between(end, tau(depth)).abs()))
}

#[derive(Clone, Copy)]
struct BlendEndpoint {
    position: Vec3,
    tangent: Vec3,
    curvature: Vec3,
}

impl BlendEndpoint {
    fn on_piece(piece: &CurvePiece, tau: f64) -> Self {
        Self {
            position: piece.poly.value(tau),
            tangent: piece.unit_tangent(tau),
            curvature: piece.curvature(tau),
        }
    }

    /// The length of the circular arc with this chord and this much turn.
    fn arc_length_to(&self, other: &Self) -> f64 {
        let half_turn = (0.5 * angle_between(&self.tangent, &other.tangent)).max(1e-9);
        (other.position - self.position).norm().max(1e-12) * half_turn / libm::sin(half_turn)
    }

    fn quintic_to(&self, other: &Self) -> Quintic<Vec3> {
        let length = self.arc_length_to(other);
        let derivatives = |endpoint: &Self| {
            [endpoint.position, endpoint.tangent * length, endpoint.curvature * length.powi(2)]
        };
        Quintic::hermite(derivatives(self), derivatives(other))
    }
}
