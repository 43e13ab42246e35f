//! Robust linear regression, which a minority of outliers cannot move.

use nalgebra::{SMatrix, SVector};

use crate::stats::median;

/// The most terms in any model here. A model with fewer leaves the rest 0.
const MAX_TERMS: usize = 7;
pub type RegressionTerms = SVector<f64, MAX_TERMS>;

/// The number of rounds of reweighting. The first `ABSOLUTE_ROUNDS` minimise the absolute
/// residuals, and the rest use Cauchy weights.
const ROUNDS: usize = 16;
const ABSOLUTE_ROUNDS: usize = 10;
/// At this many deviations, Cauchy's weights lose only 5% against least squares on normal errors.
const CAUCHY_WIDTH: f64 = 2.4;
/// A term that the others can mimic to within 1% has its variance inflated by this, and is unknown.
const MAX_VARIANCE_INFLATION: f64 = 1e4;
const MIN_EQUATIONS: usize = 20;

/// One observation for the regression: `terms · coefficients = value`.
#[derive(Clone, Copy, Default)]
pub struct RegressionEquation {
    pub terms: RegressionTerms,
    pub value: f64,
}

impl RegressionEquation {
    pub fn new(terms: &[f64], value: f64) -> Self {
        Self {
            terms: RegressionTerms::from_fn(|index, _| terms.get(index).copied().unwrap_or(0.0)),
            value,
        }
    }
}

/// A fitted number with its standard error, which is infinite if the data say nothing of it.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Estimate {
    pub value: f64,
    pub error: f64,
}

impl Estimate {
    pub const UNKNOWN: Self = Self { value: 0.0, error: f64::INFINITY };

    /// Whether the value is surely within `tolerance` of `target`.
    pub fn is_surely_within(self, target: f64, tolerance: f64) -> bool {
        (self.value - target).abs() < tolerance && self.error < 0.5 * tolerance
    }

    /// Widens the error so that `other` is within two standard errors.
    pub fn widen_error_to_cover(self, other: f64) -> Self {
        Self { error: self.error.max(0.5 * (other - self.value).abs()), ..self }
    }

    /// Whether the value is surely farther than `tolerance` from `target`.
    pub fn is_surely_beyond(self, target: f64, tolerance: f64) -> bool {
        (self.value - target).abs() > tolerance + 4.0 * self.error
    }
}

#[derive(Clone, Copy, Debug)]
pub struct RegressionSolution {
    pub coefficients: [Estimate; MAX_TERMS],
    /// The median size of a residual.
    pub misfit: f64,
}

/// Solves by iteratively reweighted least squares. Each datum enters `overlap` of the equations,
/// which multiplies the variances by that factor.
pub fn robust_regression(
    equations: &[RegressionEquation],
    overlap: f64,
) -> Option<RegressionSolution> {
    if equations.len() < MIN_EQUATIONS {
        return None;
    }
    let scales = RegressionTerms::from_fn(|term, _| {
        let magnitudes = equations.iter().map(|equation| equation.terms[term].abs());
        (magnitudes.sum::<f64>() / equations.len() as f64).max(1e-200)
    });
    let scaled = |equation: &RegressionEquation| RegressionEquation {
        terms: equation.terms.component_div(&scales),
        ..*equation
    };
    let equations: Vec<RegressionEquation> = equations.iter().map(scaled).collect();
    // An equation with a huge term could otherwise pull the fit through itself.
    let leverage_weight =
        |equation: &RegressionEquation| (20.0 / equation.terms.amax()).min(1.0).powi(2);

    let mut weights: Vec<f64> = equations.iter().map(leverage_weight).collect();
    let mut scaled_coefficients = RegressionTerms::zeros();
    let mut misfit = 0.0;
    for round in 0..ROUNDS {
        scaled_coefficients = least_squares(&equations, &weights)?.0;
        let residual = |equation: &RegressionEquation| {
            (equation.value - equation.terms.dot(&scaled_coefficients)).abs()
        };
        misfit = median(equations.iter().map(residual));
        let deviation = std_dev_from_misfit(misfit);
        for (weight, equation) in weights.iter_mut().zip(&equations) {
            let standardised_residual = residual(equation) / deviation;
            let downweighting = if round < ABSOLUTE_ROUNDS {
                standardised_residual.max(0.1)
            } else {
                1.0 + (standardised_residual / CAUCHY_WIDTH).powi(2)
            };
            *weight = leverage_weight(equation) / downweighting;
        }
    }

    let (_, variances) = least_squares(&equations, &weights)?;
    let coefficients = std::array::from_fn(|term| Estimate {
        value: scaled_coefficients[term] / scales[term],
        error: std_dev_from_misfit(misfit) * (variances[term] * overlap).sqrt() / scales[term],
    });
    (misfit.is_finite() && scaled_coefficients.sum().is_finite())
        .then_some(RegressionSolution { coefficients, misfit })
}

/// The standard deviation of normal errors whose median size is `misfit`.
fn std_dev_from_misfit(misfit: f64) -> f64 {
    1.48 * misfit + 1e-15
}

/// The coefficients, and the variance of each for residuals of variance 1.
fn least_squares(
    equations: &[RegressionEquation],
    weights: &[f64],
) -> Option<(RegressionTerms, RegressionTerms)> {
    let mut normal_matrix = SMatrix::<f64, MAX_TERMS, MAX_TERMS>::zeros();
    let mut right_side = RegressionTerms::zeros();
    for (RegressionEquation { terms, value }, weight) in equations.iter().zip(weights) {
        normal_matrix += terms * (terms.transpose() * *weight);
        right_side += terms * (weight * value);
    }
    let squares = normal_matrix.diagonal();
    // A tiny ridge term lets a term be unused, or be the same as another.
    normal_matrix.set_diagonal(&squares.map(|square| square * (1.0 + 1e-13) + 1e-100));
    let inverse = normal_matrix.try_inverse()?;
    let variance = |inverse: f64, square: f64| {
        let is_known = (0.5..MAX_VARIANCE_INFLATION).contains(&(inverse * square));
        if is_known { inverse } else { f64::INFINITY }
    };
    Some((inverse * right_side, inverse.diagonal().zip_map(&squares, variance)))
}

/// Whether `misfit` is under half of `rival`, which is what it takes to prefer one model to
/// another.
pub fn is_clearly_better(misfit: f64, rival: f64) -> bool {
    2.0 * misfit < rival
}
