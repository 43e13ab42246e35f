//! Robust linear regression, which a minority of outliers cannot move.

use nalgebra::{SMatrix, SVector};

use crate::stats::median;

/// The most terms in any model here. A model with fewer leaves the rest 0.
const TERMS: usize = 7;
pub type RegressionTerms = SVector<f64, TERMS>;

/// Of all the rounds of reweighting, the first few go toward the least absolute residuals, and the
/// rest take Cauchy's weights.
const ROUNDS: usize = 16;
const ABSOLUTE_ROUNDS: usize = 10;
/// At this many deviations, Cauchy's weights lose only 5% against least squares on normal errors.
const CAUCHY_WIDTH: f64 = 2.4;
/// A term that the others can mimic to within 1% has its variance inflated by this, and is unknown.
const MAX_INFLATION: f64 = 1e4;
const FEWEST_EQUATIONS: usize = 20;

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

    /// Whether the value is surely within `tolerance` of `wanted`.
    pub fn is_surely_within(self, wanted: f64, tolerance: f64) -> bool {
        (self.value - wanted).abs() < tolerance && self.error < 0.5 * tolerance
    }

    /// Widens the error so that `other` is within two standard errors.
    pub fn widen_error_to_cover(self, other: f64) -> Self {
        Self { error: self.error.max(0.5 * (other - self.value).abs()), ..self }
    }

    /// Whether the value is surely farther than `tolerance` from `wanted`.
    pub fn is_surely_beyond(self, wanted: f64, tolerance: f64) -> bool {
        (self.value - wanted).abs() > tolerance + 4.0 * self.error
    }
}

#[derive(Clone, Copy, Debug)]
pub struct RegressionSolution {
    pub coefficients: [Estimate; TERMS],
    /// The median size of a residual.
    pub misfit: f64,
}

/// Solves by iteratively reweighted least squares. Each datum enters `overlap` of the equations,
/// which multiplies the variances by that factor.
pub fn robust_regression(
    equations: &[RegressionEquation],
    overlap: f64,
) -> Option<RegressionSolution> {
    if equations.len() < FEWEST_EQUATIONS {
        return None;
    }
    let sizes = RegressionTerms::from_fn(|term, _| {
        let sizes = equations.iter().map(|equation| equation.terms[term].abs());
        (sizes.sum::<f64>() / equations.len() as f64).max(1e-200)
    });
    let scaled = |equation: &RegressionEquation| RegressionEquation {
        terms: equation.terms.component_div(&sizes),
        ..*equation
    };
    let equations: Vec<RegressionEquation> = equations.iter().map(scaled).collect();
    // An equation with a huge term could otherwise pull the fit through itself.
    let restraint = |equation: &RegressionEquation| (20.0 / equation.terms.amax()).min(1.0).powi(2);

    let mut weights: Vec<f64> = equations.iter().map(restraint).collect();
    let mut found = RegressionTerms::zeros();
    let mut misfit = 0.0;
    for round in 0..ROUNDS {
        found = least_squares(&equations, &weights)?.0;
        let residual =
            |equation: &RegressionEquation| (equation.value - equation.terms.dot(&found)).abs();
        misfit = median(equations.iter().map(residual));
        let deviation = std_dev_from_misfit(misfit);
        for (weight, equation) in weights.iter_mut().zip(&equations) {
            let off = residual(equation) / deviation;
            let trust = if round < ABSOLUTE_ROUNDS {
                off.max(0.1)
            } else {
                1.0 + (off / CAUCHY_WIDTH).powi(2)
            };
            *weight = restraint(equation) / trust;
        }
    }

    let (_, variances) = least_squares(&equations, &weights)?;
    let coefficients = std::array::from_fn(|term| Estimate {
        value: found[term] / sizes[term],
        error: std_dev_from_misfit(misfit) * (variances[term] * overlap).sqrt() / sizes[term],
    });
    (misfit.is_finite() && found.sum().is_finite())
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
    let mut normal = SMatrix::<f64, TERMS, TERMS>::zeros();
    let mut right = RegressionTerms::zeros();
    for (RegressionEquation { terms, value }, weight) in equations.iter().zip(weights) {
        normal += terms * (terms.transpose() * *weight);
        right += terms * (weight * value);
    }
    let squares = normal.diagonal();
    // A tiny ridge term lets a term be unused, or be the same as another.
    normal.set_diagonal(&squares.map(|square| square * (1.0 + 1e-13) + 1e-100));
    let inverse = normal.try_inverse()?;
    let variance = |inverse: f64, square: f64| {
        let is_known = (0.5..MAX_INFLATION).contains(&(inverse * square));
        if is_known { inverse } else { f64::INFINITY }
    };
    Some((inverse * right, inverse.diagonal().zip_map(&squares, variance)))
}

/// One model is preferred to another only if it halves the misfit.
pub fn is_clearly_better(misfit: f64, rival: f64) -> bool {
    2.0 * misfit < rival
}
