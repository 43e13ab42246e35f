//! Tracks with known shapes.

use std::f64::consts::TAU;

use heartline::Curve;
use heartline::splines::{Interpolation, Key, Spline};

use crate::Vec3;

/// `spans + 1` points of `shape`, at evenly spaced values of its parameter.
pub fn sample_points(spans: u32, from: f64, to: f64, shape: impl Fn(f64) -> Vec3) -> Vec<Vec3> {
    (0..=spans).map(|i| shape(from + (to - from) * f64::from(i) / f64::from(spans))).collect()
}

pub fn open_curve(spans: u32, from: f64, to: f64, shape: impl Fn(f64) -> Vec3) -> Curve {
    Curve::through_points(&sample_points(spans, from, to, shape), false).unwrap()
}

/// A straight track that falls at `degrees`.
pub fn slope(degrees: f64, length: f64) -> Curve {
    let (sin, cos) = degrees.to_radians().sin_cos();
    open_curve(1, 0.0, length, |s| Vec3::new(s * cos, -s * sin, 0.0))
}

/// A closed vertical circle that starts at the bottom, in a plane that no axis lies in.
pub fn vertical_circle(radius: f64) -> Curve {
    let shape = |a: f64| Vec3::new(0.6 * a.sin(), -a.cos(), 0.8 * a.sin()) * radius;
    Curve::through_points(&sample_points(720, 0.0, TAU, shape), true).unwrap()
}

/// A closed level circle that turns left.
pub fn level_circle(radius: f64) -> Curve {
    let shape = |a: f64| Vec3::new(a.sin(), 0.0, a.cos()) * radius;
    Curve::through_points(&sample_points(360, 0.0, TAU, shape), true).unwrap()
}

fn hilly_shape(x: f64) -> Vec3 {
    Vec3::new(x, 40.0 - 0.06 * x + 7.0 * (x / 20.0).cos(), 14.0 * (x / 45.0).sin())
}

/// About 400 m of falling hills and bends.
pub fn hilly() -> Curve {
    open_curve(400, 0.0, 380.0, hilly_shape)
}

/// [`hilly`] with a bank that sways from side to side.
pub fn hilly_banked() -> Curve {
    let up = |u: f64| (u, Vec3::new(0.0, 1.0, -0.6 * (u / 47.0).sin()));
    hilly().with_up_vectors(&(0..=400).map(f64::from).map(up).collect::<Vec<_>>()).unwrap()
}

/// The shape of [`hilly`] through sparse Catmull-Rom keys, so that curvature jumps at each.
pub fn hilly_catmull_rom() -> Curve {
    let key = |i: i32| {
        Key::new(f64::from(i), hilly_shape(20.0 * f64::from(i)), Interpolation::CatmullRom)
    };
    Curve::from_spline(&Spline::from_vec((-1..=20).map(key).collect()), 5.0).unwrap()
}

/// A parabolic valley whose far side is the higher.
pub fn valley() -> Curve {
    open_curve(200, -20.0, 30.0, |x| Vec3::new(x, x * x / 60.0, 0.0))
}

pub fn polyline(points: &[[f64; 3]], corner_radius: f64) -> Curve {
    let key = |(t, point): (usize, &[f64; 3])| {
        Key::new(t as f64, Vec3::from(*point), Interpolation::Linear)
    };
    Curve::from_spline(
        &Spline::from_vec(points.iter().enumerate().map(key).collect()),
        corner_radius,
    )
    .unwrap()
}
