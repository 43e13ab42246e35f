//! Identifies a trace's integrator, but only if its signature fits and no other method's does.

use super::distance::DistanceFit;
use super::forces::{ForceFit, best_force_fit};
use super::regression::{Estimate, is_clearly_better};
use super::sample::StepSample;
use crate::audit::rules::{EXACT_BETA, Integrator, IntegratorSignature, SIGNATURES, SpeedRule};
use crate::audit::step::TraceStep;

/// The tolerances are each under half of the gap between two signatures' values.
const THETA_TOLERANCE: f64 = 0.15;
const BETA_TOLERANCE: f64 = 0.06;
/// A method of second order has no error in `θ` that depends on its step.
const CENTRED_TOLERANCE: f64 = 0.05;
/// Any method comes near to Runge-Kutta's signature when it takes `n` steps to a row: `θ` is then
/// `1/2n` away at first order, and `β` is `1/6n²` away at second. The limits below detect up to 50
/// steps and 2 steps respectively.
const SUBSTEP_THETA: f64 = 0.01;
const SUBSTEP_BETA: f64 = 0.03;

/// Identifies the integrator from `distance` and from `fits`, the force fits under each speed rule.
pub fn identify_integrator(
    sample: &StepSample,
    fits: &[ForceFit],
    distance: &DistanceFit,
) -> Option<Integrator> {
    let best = best_force_fit(fits.iter().copied())?;
    let fits_as_well = |fit: &&ForceFit| !is_clearly_better(best.misfit, fit.misfit);
    let rules: Vec<SpeedRule> = fits.iter().filter(fits_as_well).map(|fit| fit.rule).collect();
    // Speeds that match the heights, though the car moves at some other pace, must be computed from
    // the heights.
    if distance.pace_bias.value.abs() > 2.0 * THETA_TOLERANCE
        && fits.iter().filter(fits_as_well).all(ForceFit::is_speed_from_height)
    {
        return Some(Integrator::SpeedFromHeight);
    }
    if matches!(best.rule, SpeedRule::Substeps { .. }) {
        return Some(Integrator::FirstOrder);
    }
    let gamma = estimate_gamma(sample, &best);

    let matches_signature = |signature: &&IntegratorSignature| {
        let tolerance = if signature.beta.is_some() { CENTRED_TOLERANCE } else { THETA_TOLERANCE };
        signature.speed_rules.iter().any(|rule| rules.contains(rule))
            && distance.theta.is_surely_within(signature.theta, tolerance)
            && signature
                .beta
                .is_none_or(|beta| distance.beta.is_surely_within(beta, BETA_TOLERANCE))
            && signature
                .gamma
                .is_none_or(|expected| !gamma.is_surely_beyond(expected, BETA_TOLERANCE))
            && !(signature.integrator == Integrator::RungeKutta && shows_substeps(distance))
    };
    let mut candidates =
        SIGNATURES.iter().filter(matches_signature).map(|signature| signature.integrator);
    let first = candidates.next();
    first
        .filter(|first| candidates.all(|other| other == *first))
        .or_else(|| classify_by_order(&rules, distance.theta))
}

/// Whether a step goes as far as the mean of its two speeds would take it.
pub fn is_centred(theta: Estimate) -> bool {
    theta.is_surely_within(0.5, CENTRED_TOLERANCE)
}

fn shows_substeps(distance: &DistanceFit) -> bool {
    distance.theta.is_surely_beyond(0.5, SUBSTEP_THETA)
        || distance.beta.is_surely_beyond(EXACT_BETA, SUBSTEP_BETA)
}

/// The method's order alone, which is the lower of its speed rule's and its distance rule's.
fn classify_by_order(rules: &[SpeedRule], theta: Estimate) -> Option<Integrator> {
    let is_one_sided =
        [0.0, 1.0].into_iter().any(|end| theta.is_surely_within(end, 2.0 * THETA_TOLERANCE));
    let is_centred = is_centred(theta);
    if is_one_sided || (is_centred && !rules.iter().any(|rule| rule.is_centred())) {
        Some(Integrator::FirstOrder)
    } else {
        let all_centred = rules.iter().all(|rule| rule.is_centred());
        let is_second_order =
            is_centred && all_centred && !theta.is_surely_beyond(0.5, SUBSTEP_THETA);
        is_second_order.then_some(Integrator::SecondOrder)
    }
}

/// `γ`, as `rules` defines it. The regression's second term is the difference between taking the
/// slope at the two ends and in the middle, which is of the same order.
fn estimate_gamma(sample: &StepSample, best: &ForceFit) -> Estimate {
    let g = best.gravity_or_earth();
    let terms = |step: &TraceStep| {
        let mean_end_slope = 0.5 * (step.from.tangent.y + step.to.tangent.y);
        let a = best.accelerations(step).total();
        [
            a * -g * step.slope_change() * step.dt / step.mean_speed(),
            -g * (mean_end_slope - step.slope),
        ]
    };
    let centred = ForceFit { rule: SpeedRule::Mean, ..*best };
    centred.refit_with_extra_terms(sample, terms).map_or(Estimate::UNKNOWN, |(_, [gamma, _])| gamma)
}
