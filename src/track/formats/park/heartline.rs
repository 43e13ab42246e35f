//! The heartline that runs at a fixed place in a banked curve's frame.
//!
//! The frame turns by `Ω = τ·t + t×κ` for each metre, so a point at the offset `r` from the curve
//! has
//!
//! ```text
//! H' = t + Ω×r        H'' = κ + Ω'×r + Ω×(Ω×r)        Ω' = τ'·t + τ·κ + t×κ'
//! ```
//!
//! Quintics that match those follow it to a micrometre, and keep each true jump in curvature.

use splines::Key;

use crate::curve::{BezierSegment, Curve, CurvePoint, Vec3, roll_between, unwrap_angle};
use crate::track::design::roll_key_from_slopes;

/// The maximum and minimum length of curve that one quintic covers, m.
const MAX_PIECE_LENGTH: f64 = 0.5;
const MIN_PIECE_LENGTH: f64 = 0.02;
/// The distance from a joint at which each of its sides is sampled, m.
const JOINT_SAMPLE_DISTANCE: f64 = 1e-7;
/// A kink smaller than this (rad) is an alignment error at a joint, and is removed.
const MAX_MISALIGNMENT: f64 = 0.002;

/// An offset from a curve in the curve's banked frame, m.
#[derive(Clone, Copy, Default)]
pub struct FrameOffset {
    pub left: f64,
    pub up: f64,
}

impl FrameOffset {
    pub fn upward(up: f64) -> Self {
        Self { left: 0.0, up }
    }

    pub fn to_world_vector(self, tangent: &Vec3, up: &Vec3) -> Vec3 {
        up * self.up + up.cross(tangent) * self.left
    }
}

/// The frame's rotation per metre, `Ω`, where the curve rolls by `twist` radians for each metre.
pub fn frame_rotation_per_metre(at: &CurvePoint, twist: f64) -> Vec3 {
    at.tangent * twist + at.tangent.cross(&at.curvature)
}

pub struct Heartline {
    pub segments: Vec<BezierSegment>,
    /// The rider's up vector at each end of a segment.
    ups: Vec<Vec3>,
    /// The roll per metre of heartline just before and just after each end, rad/m.
    twists: Vec<[f64; 2]>,
    /// The distance of each end along the original curve, m.
    end_distances: Vec<f64>,
}

impl Heartline {
    /// Builds the heartline at `offset` from the curve, whose derivatives jump only between
    /// its polynomials and at the `roll_keys`.
    pub fn offset_from_curve(
        curve: &Curve,
        offset: FrameOffset,
        roll_keys: &[Key<f64, f64>],
        is_closed: bool,
    ) -> Self {
        let sample = |s: f64| {
            let at = curve.point_at_s(s, 0);
            let (normal, [twist, twist_rate]) = curve.authored_bank(&at.location, &at.tangent);
            let offset = offset.to_world_vector(&at.tangent, &normal);
            let rotation = frame_rotation_per_metre(&at, twist);
            let rotation_rate = at.tangent * twist_rate
                + at.curvature * twist
                + at.tangent.cross(&at.curvature_rate);
            let second_derivative = at.curvature
                + rotation_rate.cross(&offset)
                + rotation.cross(&rotation.cross(&offset));
            let first_derivative = at.tangent + rotation.cross(&offset);
            let heartline_twist = rotation.dot(&first_derivative) / first_derivative.norm_squared();
            ([at.position + offset, first_derivative, second_derivative], heartline_twist)
        };
        let heart_derivatives = |s: f64| sample(s).0;
        let joints = (0..=*curve.u_range().end() as u32).map(|u| curve.s_at(u.into()));
        let joints = [0.0, curve.length()].into_iter().chain(joints);
        let end_distances =
            subdivide_joints(joints.chain(roll_keys.iter().map(|key| key.t)).collect());

        let mut ends: Vec<[[Vec3; 3]; 2]> = end_distances
            .windows(2)
            .map(|pair| {
                [
                    heart_derivatives(pair[0] + JOINT_SAMPLE_DISTANCE),
                    heart_derivatives(pair[1] - JOINT_SAMPLE_DISTANCE),
                ]
            })
            .collect();
        let count = ends.len();
        for next in (1..count).chain((is_closed && count > 0).then_some(0)) {
            let before = (next + count - 1) % count;
            [ends[before][1], ends[next][0]] = align_joint_sides([ends[before][1], ends[next][0]]);
        }
        let segment = |(ends, pair): (&[[Vec3; 3]; 2], &[f64])| {
            quintic_hermite_segment(*ends, pair[1] - pair[0])
        };
        let segments = ends.iter().zip(end_distances.windows(2)).map(segment).collect();
        Self {
            segments,
            twists: end_distances
                .iter()
                .map(|s| {
                    [s - JOINT_SAMPLE_DISTANCE, s + JOINT_SAMPLE_DISTANCE].map(|s| sample(s).1)
                })
                .collect(),
            ups: end_distances
                .iter()
                .map(|&s| curve.authored_up(&curve.point_at_s(s, 0)))
                .collect(),
            end_distances,
        }
    }

    /// The bank, in degrees against metres along `curve`, which must be built from `self.segments`.
    pub fn roll_keys(&self, curve: &Curve) -> Vec<Key<f64, f64>> {
        let points: Vec<_> = (0..self.ups.len())
            .map(|u| {
                curve.point_at_u(u as f64, curve.length() * u as f64 / self.segments.len() as f64)
            })
            .collect();
        let mut roll = 0.0;
        let key = |(index, at): (usize, &CurvePoint)| {
            let wrapped_roll = roll_between(&curve.authored_up(at), &self.ups[index], &at.tangent);
            roll = unwrap_angle(wrapped_roll, roll);
            let neighbours = [points[..index].last(), points.get(index + 1)]
                .map(|side| side.map(|point| point.location.s));
            roll_key_from_slopes(
                at.location.s,
                roll.to_degrees(),
                self.twists[index].map(f64::to_degrees),
                neighbours,
            )
        };
        points.iter().enumerate().map(key).collect()
    }

    /// The heartline's `u` beside the place `s` metres along the curve.
    pub fn u_at(&self, s: f64) -> f64 {
        let ends = &self.end_distances;
        let next = ends.partition_point(|&end| end < s).clamp(1, ends.len() - 1);
        next as f64 - (ends[next] - s) / (ends[next] - ends[next - 1])
    }
}

/// The segment with this position and two derivatives at each end, `width` metres of curve apart.
fn quintic_hermite_segment(ends: [[Vec3; 3]; 2], width: f64) -> BezierSegment {
    let [start, end] =
        ends.map(|[position, first, second]| [position, first * width, second * width * width]);
    BezierSegment::hermite(start, end)
}

/// Sorts the `joints`, and subdivides long intervals between them. Of joints that nearly coincide,
/// the earliest in the list is kept.
fn subdivide_joints(joints: Vec<f64>) -> Vec<f64> {
    let mut ranked: Vec<(usize, f64)> = joints.into_iter().enumerate().collect();
    ranked.sort_by(|a, b| a.1.total_cmp(&b.1));
    ranked.dedup_by(|next, kept| {
        let is_too_close = next.1 - kept.1 < MIN_PIECE_LENGTH;
        if is_too_close && next.0 < kept.0 {
            *kept = *next;
        }
        is_too_close
    });
    let between = ranked.windows(2).flat_map(|pair| {
        let from = pair[0].1;
        let width = pair[1].1 - pair[0].1;
        let parts = (width / MAX_PIECE_LENGTH).ceil();
        (0..parts as u32).map(move |part| from + width * f64::from(part) / parts)
    });
    between.chain(ranked.last().map(|last| last.1)).collect()
}

/// Moves a joint's two sides to one position, and aligns their directions unless it is a real kink.
fn align_joint_sides(sides: [[Vec3; 3]; 2]) -> [[Vec3; 3]; 2] {
    let [from, to] = sides.map(|[_, first, _]| first.normalize());
    let midpoint = sides[0][0].lerp(&sides[1][0], 0.5);
    let is_aligned = (to - from).norm() < MAX_MISALIGNMENT;
    sides.map(|[_, first, second]| {
        [midpoint, if is_aligned { (from + to).normalize() * first.norm() } else { first }, second]
    })
}
