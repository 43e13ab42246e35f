//! The reference for a tick's cost: a plain RK4 step of a bead sliding on a cubic spline.

use std::hint::black_box;
use std::time::Instant;

use heartline::ONE_G;
use heartline::nalgebra::Vector3;

type Vec3 = Vector3<f64>;

const SEGMENTS: usize = 200;

/// A closed, hilly Catmull-Rom spline, as the coefficients of t, t² and t³ in each segment.
fn circuit() -> Vec<[Vec3; 3]> {
    let point = |index: usize| {
        let angle = std::f64::consts::TAU * index as f64 / SEGMENTS as f64;
        Vec3::new(100.0 * angle.cos(), 10.0 * (3.0 * angle).cos(), 80.0 * angle.sin())
    };
    let segment = |index: usize| {
        let [a, b, c, d] = [0, 1, 2, 3].map(|offset| point(index + offset));
        [(c - a) * 0.5, a - b * 2.5 + c * 2.0 - d * 0.5, (d - a) * 0.5 + (b - c) * 1.5]
    };
    // One more than a lap, for the stages that look past its end.
    (0..=SEGMENTS).map(segment).collect()
}

/// Nanoseconds for one step.
pub fn step_nanoseconds() -> f64 {
    const STEPS: u32 = 400_000;
    let (spline, gravity, dt) = black_box((circuit(), Vec3::y() * -ONE_G, 0.001));
    let acceleration = |u: f64, rate: f64| {
        let index = u as i32;
        let [b, c, d] = spline[index as usize];
        let t = u - f64::from(index);
        let slope = b + (c * 2.0 + d * (3.0 * t)) * t;
        let second_derivative = c * 2.0 + d * (6.0 * t);
        (gravity.dot(&slope) - slope.dot(&second_derivative) * rate * rate) / slope.norm_squared()
    };
    let mut u = 0.0;
    let mut rate = 3.0;
    let start = Instant::now();
    for _ in 0..STEPS {
        let k1 = (rate, acceleration(u, rate));
        let stage = |(du, drate): (f64, f64), h: f64| {
            (rate + drate * h, acceleration(u + du * h, rate + drate * h))
        };
        let k2 = stage(k1, 0.5 * dt);
        let k3 = stage(k2, 0.5 * dt);
        let k4 = stage(k3, dt);
        u += dt / 6.0 * (k1.0 + 2.0 * k2.0 + 2.0 * k3.0 + k4.0);
        rate += dt / 6.0 * (k1.1 + 2.0 * k2.1 + 2.0 * k3.1 + k4.1);
        if u >= SEGMENTS as f64 {
            u -= SEGMENTS as f64;
        }
    }
    black_box(u);
    start.elapsed().as_secs_f64() * 1e9 / f64::from(STEPS)
}
