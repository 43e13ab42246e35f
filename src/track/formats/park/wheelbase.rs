//! The path of a car that stands on two sets of wheels.
//!
//! With `r(s)` the rails and `L` the wheelbase, the car lies along the chord from `r(s − L/2)` to
//! `r(s + L/2)`, and its up is the mean of the two ups there. Past an open end the rails go
//! straight on.
//!
//! The chord's middle still has half of every jump in curvature, and of every bend of a few
//! centimetres. The solver turns a car with its path and not with its chord, so it would pitch the
//! rider through those at once, where the chord takes a whole wheelbase. The middles are therefore
//! the controls of a quintic B-spline, at strides `d = L/4`. That spreads each half over about
//! `L/2`, without overshoot, so that curvature changes at the chord's own rate.
//!
//! In a bend of curvature `κ`, a chord of half-length `h` has its middle `κ·h²/2` inside the rails,
//! and the B-spline lies `κ·d²/4` inside its controls. With `h² = L²/4 − d²/2` the two add up to
//! the true `κ·L²/8`.

use super::heartline::{FrameOffset, frame_rotation_per_metre};
use crate::curve::{BSpline, CornerStyle, Curve, CurveDefinition, CurveError, OffsetPath, Vec3};
use crate::files::FileProblem;

const DEGREE: usize = 5;
const STRIDES_PER_WHEELBASE: f64 = 4.0;
/// The minimum stride, m, and the maximum number of strides, however short the car.
const MIN_STRIDE: f64 = 0.05;
const MAX_STRIDES: f64 = 200_000.0;

pub struct CarPath {
    /// The middle of the chord, banked as the car is. The curve's `u` counts strides.
    pub curve: Curve,
    /// Maps metres along the design curve to metres along the rails.
    rails: OffsetPath,
    stride: f64,
}

impl CarPath {
    /// The rails are at `rail_offset` from the banked `design_curve`.
    pub fn new(
        design_curve: &Curve,
        rail_offset: FrameOffset,
        wheelbase: f64,
        is_closed: bool,
    ) -> Result<Self, FileProblem> {
        let rails = RailPath::new(design_curve, rail_offset, is_closed);
        let length = rails.path.length();
        let target_stride = (wheelbase / STRIDES_PER_WHEELBASE).max(MIN_STRIDE);
        let strides = (length / target_stride).ceil().clamp(1.0, MAX_STRIDES);
        let stride = length / strides;
        let half_chord = (wheelbase * wheelbase / 4.0 - stride * stride / 2.0).max(0.0).sqrt();
        let car = |u: f64| {
            let back = rails.pose_at(u * stride - half_chord);
            let front = rails.pose_at(u * stride + half_chord);
            CarPose {
                position: back.position.lerp(&front.position, 0.5),
                up: back.up.lerp(&front.up, 0.5),
            }
        };

        // A quintic needs two controls beyond each end.
        let cars: Vec<CarPose> = (-2..=strides as i32 + 2).map(|u| car(u.into())).collect();
        let spline = BSpline {
            degree: DEGREE,
            controls: cars.iter().map(|car| (car.position, 1.0)).collect(),
            knots: (0..=cars.len() + DEGREE).map(|knot| knot as f64).collect(),
        };
        let ups: Vec<(f64, Vec3)> =
            (-2..).zip(&cars).map(|(u, car)| (f64::from(u), car.up)).collect();
        let shape = CurveDefinition::Segments(spline.to_segments());
        let curve = Curve::build(&shape, Some(is_closed), CornerStyle::Radius(0.0), 0.0);
        let curve =
            curve.and_then(|curve| curve.with_up_vectors(&ups)).map_err(explain_curve_error)?;
        Ok(Self { curve, rails: rails.path, stride })
    }

    /// The metres along this path when the car is beside the place `s` of the design curve.
    pub fn distance_along_path(&self, s: f64) -> f64 {
        self.curve.s_at(self.rails.path_distance_at(s) / self.stride)
    }
}

fn explain_curve_error(error: CurveError) -> FileProblem {
    match error {
        CurveError::UpAlongTangent { .. } => FileProblem::new(
            "the track turns over within the length of one car; ease it in NoLimits 2, or give a \
             wheelbase of 0",
        ),
        other => FileProblem::new(other),
    }
}

/// The position and up vector of a car or of a set of wheels.
struct CarPose {
    position: Vec3,
    up: Vec3,
}

struct RailPath<'c> {
    design_curve: &'c Curve,
    rail_offset: FrameOffset,
    path: OffsetPath,
    is_closed: bool,
}

impl<'c> RailPath<'c> {
    fn new(design_curve: &'c Curve, rail_offset: FrameOffset, is_closed: bool) -> Self {
        let path = OffsetPath::new(design_curve, |s, cell| {
            let at = design_curve.point_at_s(s, cell);
            let (up, [twist, _]) = design_curve.authored_bank(&at.location, &at.tangent);
            let to_rails = rail_offset.to_world_vector(&at.tangent, &up);
            let rail_derivative =
                at.tangent + frame_rotation_per_metre(&at, twist).cross(&to_rails);
            rail_derivative.norm()
        });
        Self { design_curve, rail_offset, path, is_closed }
    }

    /// The pose of a set of wheels that is `metres` along the rails.
    fn pose_at(&self, metres: f64) -> CarPose {
        let length = self.path.length();
        let metres = if self.is_closed { metres.rem_euclid(length) } else { metres };
        let on_track = metres.max(0.0).min(length);
        let (s, cell) = self.path.heartline_distance_at(on_track);
        let at = self.design_curve.point_at_s(s, cell);
        let up = self.design_curve.authored_up(&at);
        let rail = at.position + self.rail_offset.to_world_vector(&at.tangent, &up);
        CarPose { position: rail + at.tangent * (metres - on_track), up }
    }
}
