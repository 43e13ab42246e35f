//! One polynomial piece of a curve, and how the curve parameter `u` runs along it.

use std::f64::consts::PI;

use super::poly::Polynomial;
use super::roots::invert_increasing;
use super::{POSITION_TOLERANCE, Vec3};

/// A derivative that is under this fraction of its piece's length bound counts as 0.
const NEGLIGIBLE_DERIVATIVE: f64 = 1e-7;

/// The map from the fraction of a piece's span of `u` to its own parameter `tau`.
#[derive(Clone, Copy, Debug)]
pub enum ParameterTiming {
    Uniform,
    /// The `cosine` mode, in which `tau` comes to rest at both ends.
    Cosine,
    /// A straight Bézier or Catmull-Rom segment: the coefficients of x, x² and x³.
    Cubic([f64; 3]),
}

impl ParameterTiming {
    fn tau_at_fraction(self, x: f64) -> f64 {
        match self {
            Self::Uniform => x,
            Self::Cosine => 0.5 * (1.0 - libm::cos(PI * x)),
            Self::Cubic([a, b, c]) => x * (a + x * (b + x * c)),
        }
    }

    fn fraction_at_tau(self, tau: f64) -> f64 {
        match self {
            Self::Uniform => tau,
            Self::Cosine => libm::acos((1.0 - 2.0 * tau).clamp(-1.0, 1.0)) / PI,
            Self::Cubic(_) => invert_increasing(0.0, 1.0, tau, |x| self.tau_at_fraction(x)),
        }
    }
}

/// A polynomial in its own parameter `tau`, of which `tau_start..=tau_end` is in use.
#[derive(Clone, Copy, Debug)]
pub struct CurvePiece {
    pub poly: Polynomial<Vec3, 8>,
    /// `u` at `tau` = 0 and at `tau` = 1.
    pub u_span: [f64; 2],
    pub timing: ParameterTiming,
    pub tau_start: f64,
    pub tau_end: f64,
}

impl CurvePiece {
    pub fn new<const N: usize>(poly: Polynomial<Vec3, N>, u_span: [f64; 2]) -> Self {
        Self {
            poly: poly.pad_with_zeros(),
            u_span,
            timing: ParameterTiming::Uniform,
            tau_start: 0.0,
            tau_end: 1.0,
        }
    }

    /// One piece for each polynomial, with `u` counting them from 0.
    pub fn from_polynomials<const N: usize>(
        polys: impl Iterator<Item = Polynomial<Vec3, N>>,
    ) -> Vec<Self> {
        let spans = (0..).map(|index| [f64::from(index), f64::from(index + 1)]);
        polys.zip(spans).map(|(poly, span)| Self::new(poly, span)).collect()
    }

    pub fn u_at(&self, tau: f64) -> f64 {
        self.u_span[0] + (self.u_span[1] - self.u_span[0]) * self.timing.fraction_at_tau(tau)
    }

    pub fn tau_at(&self, u: f64) -> f64 {
        let fraction = (u - self.u_span[0]) / (self.u_span[1] - self.u_span[0]);
        self.timing.tau_at_fraction(fraction.clamp(0.0, 1.0))
    }

    pub fn start(&self) -> Vec3 {
        self.poly.value(self.tau_start)
    }

    pub fn end(&self) -> Vec3 {
        self.poly.value(self.tau_end)
    }

    /// An upper bound on the piece's length, m.
    pub fn length_bound(&self) -> f64 {
        self.poly.0[1..].iter().map(Vec3::norm).sum()
    }

    /// False if the position is constant over the piece, as in a `step` segment.
    pub fn has_length(&self) -> bool {
        self.poly.0[1].norm_squared() > POSITION_TOLERANCE.powi(2)
            || self.length_bound() > POSITION_TOLERANCE
    }

    /// Whether the derivative vanishes at `tau`, as it does at a handle lying on its key.
    pub fn is_stationary_at(&self, tau: f64) -> bool {
        self.poly.slope(tau).norm() < NEGLIGIBLE_DERIVATIVE * self.length_bound()
    }

    /// The unit tangent. At a stationary point, the limit from inside the piece is taken.
    pub fn unit_tangent(&self, tau: f64) -> Vec3 {
        let slope = self.poly.slope(tau);
        let negligible = NEGLIGIBLE_DERIVATIVE * self.length_bound();
        let inward = if tau < self.tau_end { 1.0 } else { -1.0 };
        (slope.try_normalize(negligible))
            .or_else(|| (self.poly.second_derivative(tau) * inward).try_normalize(negligible))
            .or_else(|| self.poly.derivatives::<4>(tau)[3].try_normalize(0.0))
            .unwrap_or_else(Vec3::x)
    }

    /// The curvature vector, 1/m. The piece must not be stationary at `tau`.
    pub fn curvature(&self, tau: f64) -> Vec3 {
        let slope = self.poly.slope(tau);
        let second_derivative = self.poly.second_derivative(tau);
        let slope_squared = slope.norm_squared().max(f64::MIN_POSITIVE);
        (second_derivative - slope * (second_derivative.dot(&slope) / slope_squared))
            / slope_squared
    }

    /// Arc length by five-point Gauss–Legendre quadrature: exact to round-off on a short,
    /// gently turning stretch, and an estimate on a longer one.
    pub fn length_between(&self, a: f64, b: f64) -> f64 {
        const NODES_AND_WEIGHTS: [(f64, f64); 2] = [
            (0.538_469_310_105_683_1, 0.478_628_670_499_366_47),
            (0.906_179_845_938_664, 0.236_926_885_056_189_08),
        ];
        let middle = 0.5 * (a + b);
        let half_width = 0.5 * (b - a);
        let speed = |x: f64| self.poly.slope(middle + half_width * x).norm();
        let outer_terms: f64 =
            NODES_AND_WEIGHTS.iter().map(|&(x, weight)| weight * (speed(x) + speed(-x))).sum();
        half_width * (outer_terms + speed(0.0) * 128.0 / 225.0)
    }

    pub fn approximate_length(&self) -> f64 {
        self.length_between(self.tau_start, self.tau_end)
    }
}

/// The angle between two unit vectors, accurate when it is small too.
pub fn angle_between(a: &Vec3, b: &Vec3) -> f64 {
    2.0 * libm::asin((0.5 * (a - b).norm()).min(1.0))
}
