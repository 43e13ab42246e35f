//! Identifies a trace's integrator, but only if its signature fits and no other method's does.

use super::distance::Distance;
use super::forces::Forces;
use super::regression::Estimate;
use super::sample::Sample;
use super::{is_clearly_better, least_misfit};
use crate::audit::rules::{EXACT_BETA, Integrator, SIGNATURES, Signature, SpeedRule};
use crate::audit::step::Step;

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
pub fn name(sample: &Sample, fits: &[Forces], distance: &Distance) -> Option<Integrator> {
    let best = least_misfit(fits.iter().copied())?;
    let fits_as_well = |fit: &&Forces| !is_clearly_better(best.misfit, fit.misfit);
    let rules: Vec<SpeedRule> = fits.iter().filter(fits_as_well).map(|fit| fit.rule).collect();
    // Speeds that match the heights, though the car moves at some other pace, must be computed from
    // the heights.
    if distance.surplus.value.abs() > 2.0 * THETA_TOLERANCE
        && fits.iter().filter(fits_as_well).all(Forces::follow_height)
    {
        return Some(Integrator::SpeedFromHeight);
    }
    if matches!(best.rule, SpeedRule::Substeps { .. }) {
        return Some(Integrator::FirstOrder);
    }
    let gamma = gamma(sample, &best);

    let could_be = |signature: &&Signature| {
        let tolerance = if signature.beta.is_some() { CENTRED_TOLERANCE } else { THETA_TOLERANCE };
        signature.speed_rules.iter().any(|rule| rules.contains(rule))
            && distance.theta.is_near(signature.theta, tolerance)
            && signature.beta.is_none_or(|beta| distance.beta.is_near(beta, BETA_TOLERANCE))
            && signature.gamma.is_none_or(|wanted| !gamma.is_far(wanted, BETA_TOLERANCE))
            && !(signature.integrator == Integrator::RungeKutta && shows_substeps(distance))
    };
    let mut named = SIGNATURES.iter().filter(could_be).map(|signature| signature.integrator);
    let first = named.next();
    first
        .filter(|first| named.all(|other| other == *first))
        .or_else(|| order(&rules, distance.theta))
}

/// Whether a step goes as far as the mean of its two speeds would take it.
pub fn is_centred(theta: Estimate) -> bool {
    theta.is_near(0.5, CENTRED_TOLERANCE)
}

fn shows_substeps(distance: &Distance) -> bool {
    distance.theta.is_far(0.5, SUBSTEP_THETA) || distance.beta.is_far(EXACT_BETA, SUBSTEP_BETA)
}

/// The method's order alone, which is the lower of its speed rule's and its distance rule's.
fn order(rules: &[SpeedRule], theta: Estimate) -> Option<Integrator> {
    let is_lopsided = [0.0, 1.0].into_iter().any(|end| theta.is_near(end, 2.0 * THETA_TOLERANCE));
    let is_centred = is_centred(theta);
    if is_lopsided || (is_centred && !rules.iter().any(|rule| rule.is_centred())) {
        Some(Integrator::FirstOrder)
    } else {
        let all_centred = rules.iter().all(|rule| rule.is_centred());
        let is_second = is_centred && all_centred && !theta.is_far(0.5, SUBSTEP_THETA);
        is_second.then_some(Integrator::SecondOrder)
    }
}

/// `γ`, as `rules` defines it. The second term is the difference that it makes whether the slope
/// is taken at the two ends or in the middle, which is of the same order.
fn gamma(sample: &Sample, best: &Forces) -> Estimate {
    let g = best.g();
    let terms = |step: &Step| {
        let at_the_ends = 0.5 * (step.from.tangent.y + step.to.tangent.y);
        let a = best.pulls(step).total();
        [a * -g * step.steepening() * step.dt / step.mean_speed(), -g * (at_the_ends - step.slope)]
    };
    let centred = Forces { rule: SpeedRule::Mean, ..*best };
    centred.fit_with(sample, terms).map_or(Estimate::UNKNOWN, |(_, [gamma, _])| gamma)
}
