//! Rounding the corners between pieces.

use super::piece::{CurvePiece, angle_between};
use super::poly::Quintic;
use super::roots::invert_increasing;
use super::{POSITION_TOLERANCE, TANGENT_TOLERANCE, Vec3};

/// A turn sharper than this (rad) is a reversal, which no arc can round.
const REVERSAL_ANGLE: f64 = 170.0_f64.to_radians();
/// A kink shallower than this (rad) is eased. An arc there would last less than a tick.
const SHALLOW_ANGLE: f64 = 1.0_f64.to_radians();
/// A kink under this angle (rad) is rounded more widely by `CornerStyle::Gentle`.
const SLIGHT_ANGLE: f64 = 30.0_f64.to_radians();
/// How far an easing reaches on each side of its key, m.
const EASING_LENGTH: f64 = 1.0;
/// The most that one corner may take from a piece, so that the next corner has room.
const MAX_SHARE: f64 = 0.49;

/// How corners are rounded.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum CornerStyle {
    /// Corners are rounded to this many metres, and 0 leaves them.
    Radius(f64),
    /// Like `Radius`, but a slight kink is rounded over up to this far each way. A very short arc
    /// would be felt as a jolt that the track's author never drew.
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
        let arc = radius * libm::tan(0.5 * angle);
        match self {
            Self::Radius(_) if angle < SHALLOW_ANGLE => EASING_LENGTH,
            Self::Gentle(_) if angle < SHALLOW_ANGLE => {
                (radius * angle / SHALLOW_ANGLE).max(EASING_LENGTH)
            }
            Self::Gentle(_) if angle < SLIGHT_ANGLE => {
                (arc * (SLIGHT_ANGLE / angle).powi(2)).min(radius)
            }
            _ => arc,
        }
    }
}

/// What the rounding of corners changed, for reporting to the user.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct CornerReport {
    /// Corners replaced by arcs.
    pub arcs: usize,
    /// The smallest radius among the arcs, and the largest, m.
    pub tightest: Option<f64>,
    pub widest: f64,
    /// Shallow kinks, and keys with a handle on them, where curvature would be unbounded.
    pub eased: usize,
}

/// Replaces each corner by an arc, which is smaller between short pieces.
pub fn round_corners(
    pieces: Vec<CurvePiece>,
    corners: CornerStyle,
    closed: bool,
) -> (Vec<CurvePiece>, CornerReport) {
    let moving: Vec<usize> =
        (0..pieces.len()).filter(|&index| pieces[index].has_length()).collect();
    let mut report = CornerReport::default();
    let ends = moving.first().zip(moving.last());
    let Some((&first, &last)) = ends.filter(|_| corners.radius() > 0.0) else {
        return (pieces, report);
    };
    let mut trimmed = pieces.to_vec();
    let mut blends = Vec::new();
    let joints = moving.windows(2).map(|pair| (pair[0], pair[1]));
    for (a, b) in joints.chain(closed.then_some((last, first))) {
        let Some((to, from, poly)) = blend_corner(&pieces[a], &pieces[b], corners, &mut report)
        else {
            continue;
        };
        trimmed[a].to = to;
        trimmed[b].from = from;
        let leave = pieces[a].u_at(to);
        let join = pieces[b].u_at(from);
        if a < b {
            blends.push(CurvePiece::new(poly, [leave, join]));
        } else {
            // The seam cuts this arc in two: half of it ends the lap, and half begins it.
            let end = pieces[a].span[1];
            let start = pieces[b].span[0];
            blends
                .push(CurvePiece { to: 0.5, ..CurvePiece::new(poly, [leave, 2.0 * end - leave]) });
            blends.push(CurvePiece {
                from: 0.5,
                ..CurvePiece::new(poly, [2.0 * start - join, join])
            });
        }
        // A pause at the corner would be left off the new path.
        let paused = if a < b { a + 1..b } else { 0..0 };
        trimmed[paused].iter_mut().for_each(|piece| piece.to = piece.from);
    }
    if !closed {
        for (index, tau) in [(first, 0.0), (last, 1.0)] {
            if pieces[index].is_stationary_at(tau) {
                blends.push(ease_open_end(&pieces[index], tau, &mut trimmed[index]));
                report.eased += 1;
            }
        }
    }
    trimmed.retain(|piece| piece.to > piece.from);
    trimmed.append(&mut blends);
    trimmed.sort_by(|a, b| a.u_at(a.from).total_cmp(&b.u_at(b.from)));
    (trimmed, report)
}

/// Where to leave `before` and join `after`, and the curve between, if their joint needs one.
fn blend_corner(
    before: &CurvePiece,
    after: &CurvePiece,
    corners: CornerStyle,
    report: &mut CornerReport,
) -> Option<(f64, f64, Quintic<Vec3>)> {
    let angle = angle_between(&before.unit_tangent(1.0), &after.unit_tangent(0.0));
    let smooth =
        angle < TANGENT_TOLERANCE && !before.is_stationary_at(1.0) && !after.is_stationary_at(0.0);
    if smooth
        || angle > REVERSAL_ANGLE
        || (before.end() - after.start()).norm() > POSITION_TOLERANCE
    {
        return None;
    }

    let cut = corners
        .trim_length(angle)
        .min(MAX_SHARE * before.approximate_length().min(after.approximate_length()));
    let to = tau_at_distance_from_end(before, 1.0, cut);
    let from = tau_at_distance_from_end(after, 0.0, cut);
    let mut leave = BlendEndpoint::on_piece(before, to);
    let mut join = BlendEndpoint::on_piece(after, from);
    if angle < SHALLOW_ANGLE {
        report.eased += 1;
    } else {
        let across = |own: Vec3, other: Vec3| {
            (other - own * own.dot(&other)).try_normalize(1e-12).unwrap_or_default()
        };
        let bend = angle_between(&leave.tangent, &join.tangent) / leave.arc_length_to(&join);
        leave.curvature = across(leave.tangent, join.tangent) * bend;
        join.curvature = across(join.tangent, leave.tangent) * -bend;
        let achieved = cut / libm::tan(0.5 * angle);
        report.arcs += 1;
        report.widest = report.widest.max(achieved);
        report.tightest = Some(report.tightest.map_or(achieved, |least| least.min(achieved)));
    }
    Some((to, from, leave.quintic_to(&join)))
}

/// Replaces the end at `tau` of an open curve, where curvature grows without bound.
fn ease_open_end(piece: &CurvePiece, tau: f64, trimmed: &mut CurvePiece) -> CurvePiece {
    let inner_tau = tau_at_distance_from_end(
        piece,
        tau,
        EASING_LENGTH.min(MAX_SHARE * piece.approximate_length()),
    );
    let inner = BlendEndpoint::on_piece(piece, inner_tau);
    // The end keeps its place, and takes the tangent of the arc that joins it to the rest.
    let position = piece.poly.value(tau);
    let chord = (position - inner.position).try_normalize(0.0).unwrap_or(inner.tangent);
    let tangent = chord * (2.0 * chord.dot(&inner.tangent)) - inner.tangent;
    let outer = BlendEndpoint { position, tangent, ..inner };
    if tau == 0.0 {
        trimmed.from = inner_tau;
        CurvePiece::new(outer.quintic_to(&inner), [piece.span[0], piece.u_at(inner_tau)])
    } else {
        trimmed.to = inner_tau;
        CurvePiece::new(inner.quintic_to(&outer), [piece.u_at(inner_tau), piece.span[1]])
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
        let end = |at: &Self| [at.position, at.tangent * length, at.curvature * length.powi(2)];
        Quintic::hermite(end(self), end(other))
    }
}
