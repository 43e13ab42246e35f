//! Polynomials over numbers or vectors.

use std::ops::{Add, Mul, Sub};

use super::Vec3;

/// A value that can be blended: a number or a vector.
pub trait VectorSpace:
    Copy + Add<Output = Self> + Sub<Output = Self> + Mul<f64, Output = Self>
{
    fn magnitude(self) -> f64;
}

impl VectorSpace for f64 {
    fn magnitude(self) -> f64 {
        self.abs()
    }
}

impl VectorSpace for Vec3 {
    fn magnitude(self) -> f64 {
        self.norm()
    }
}

/// Coefficients, constant term first. The interval of interest is 0 to 1.
#[derive(Clone, Copy, Debug)]
pub struct Polynomial<V, const N: usize>(pub [V; N]);

pub type Quintic<V> = Polynomial<V, 6>;

impl<V: VectorSpace> Quintic<V> {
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
    pub fn hermite([a, da, dda]: [V; 3], [b, db, ddb]: [V; 3]) -> Self {
        // The differences at 1 between the end's values and those of the start's Taylor parabola.
        // The top three terms must make them up.
        let value_gap = b - a - da - dda * 0.5;
        let slope_gap = db - da - dda;
        let second_gap = ddb - dda;
        Self([
            a,
            da,
            dda * 0.5,
            value_gap * 10.0 - slope_gap * 4.0 + second_gap * 0.5,
            slope_gap * 7.0 - value_gap * 15.0 - second_gap,
            value_gap * 6.0 - slope_gap * 3.0 + second_gap * 0.5,
        ])
    }
}

impl<V: VectorSpace, const N: usize> Polynomial<V, N> {
    /// The same polynomial, with room for more terms.
    pub fn pad_with_zeros<const M: usize>(&self) -> Polynomial<V, M> {
        Polynomial(std::array::from_fn(|power| {
            self.0.get(power).copied().unwrap_or(self.0[0] * 0.0)
        }))
    }

    /// The value and its first `K − 1` derivatives, by Horner's rule applied over and over.
    pub fn derivatives<const K: usize>(&self, t: f64) -> [V; K] {
        let mut terms = self.0;
        let mut derivatives = [self.0[0]; K];
        let mut factorial = 1.0;
        for order in 0..K {
            for power in (order..N - 1).rev() {
                terms[power] = terms[power] + terms[power + 1] * t;
            }
            derivatives[order] = terms[order] * factorial;
            factorial *= (order + 1) as f64;
        }
        derivatives
    }

    pub fn value(&self, t: f64) -> V {
        self.derivatives::<1>(t)[0]
    }

    pub fn slope(&self, t: f64) -> V {
        let term = |power: usize| self.0[power] * power as f64;
        (1..N - 1).rev().fold(term(N - 1), |sum, power| sum * t + term(power))
    }

    pub fn second_derivative(&self, t: f64) -> V {
        self.derivatives::<3>(t)[2]
    }
}
