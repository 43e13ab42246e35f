//! Polynomials of degree five or less over numbers or vectors.

use std::ops::{Add, Mul, Sub};

use super::Vec3;

/// A value that can be blended: a number or a vector.
pub trait Linear: Copy + Add<Output = Self> + Sub<Output = Self> + Mul<f64, Output = Self> {
    fn size(self) -> f64;
}

impl Linear for f64 {
    fn size(self) -> f64 {
        self.abs()
    }
}

impl Linear for Vec3 {
    fn size(self) -> f64 {
        self.norm()
    }
}

/// Coefficients, constant term first. The interval of interest is 0 to 1.
#[derive(Clone, Copy, Debug)]
pub struct Quintic<V>(pub [V; 6]);

impl<V: Linear> Quintic<V> {
    pub fn line(from: V, to: V) -> Self {
        let zero = from * 0.0;
        Self([from, to - from, zero, zero, zero, zero])
    }

    /// The cubic through values at 0, ⅓, ⅔ and 1, by forward differences.
    pub fn cubic_through([a, b, c, d]: [V; 4]) -> Self {
        let first = b - a;
        let second = (c - b) - first;
        let third = (d - c) - (c - b) - second;
        let zero = a * 0.0;
        let slope = first * 3.0 - second * 1.5 + third;
        Self([a, slope, (second - third) * 4.5, third * 4.5, zero, zero])
    }

    /// The quintic with a given value, slope and second derivative at each end.
    pub fn between([a, da, dda]: [V; 3], [b, db, ddb]: [V; 3]) -> Self {
        // What the start's Taylor parabola leaves for the top three terms to make up at 1.
        let value = b - a - da - dda * 0.5;
        let slope = db - da - dda;
        let bend = ddb - dda;
        Self([
            a,
            da,
            dda * 0.5,
            value * 10.0 - slope * 4.0 + bend * 0.5,
            slope * 7.0 - value * 15.0 - bend,
            value * 6.0 - slope * 3.0 + bend * 0.5,
        ])
    }

    pub fn value(&self, t: f64) -> V {
        let [a, b, c, d, e, f] = self.0;
        let t2 = t * t;
        (a + b * t) + (c + d * t) * t2 + (e + f * t) * (t2 * t2)
    }

    pub fn slope(&self, t: f64) -> V {
        let [_, b, c, d, e, f] = self.0;
        let t2 = t * t;
        (b + c * (2.0 * t)) + (d * (3.0 * t2) + e * (4.0 * t2 * t)) + f * (5.0 * t2 * t2)
    }

    pub fn second(&self, t: f64) -> V {
        let [_, _, c, d, e, f] = self.0;
        let t2 = t * t;
        (c * 2.0 + d * (6.0 * t)) + (e * (12.0 * t2) + f * (20.0 * t2 * t))
    }

    pub fn third(&self, t: f64) -> V {
        let [_, _, _, d, e, f] = self.0;
        d * 6.0 + e * (24.0 * t) + f * (60.0 * t * t)
    }
}
