//! Gravity that changes above some speed, or after some time.
//!
//! Such a change is too small to be taken for a drive, and the fit averages the values on its two
//! sides. The change shows as a jump in the level of the residuals. So does a change in friction,
//! so a jump is reported only if a force proportional to the slope explains it, and a constant
//! force does not.

use crate::audit::finding::{ChangeThreshold, Finding, SolverFault};
use crate::audit::fit::{ForceFit, FrictionLaw, SolverFit, StepSample};
use crate::audit::step::TraceStep;
use crate::audit::tolerance::{FIT_ERROR, MAX_MISFIT_LEFT, UNMODELLED_FORCES};
use crate::stats::median;

/// The level of the residuals is the median of this many steps.
const STEPS_PER_SIDE: usize = 3;
/// How many of the largest jumps are tried, as the start of a bend or a brake may be larger.
const JUMPS_TRIED: usize = 4;

pub fn find_gravity_change(fit: &SolverFit, sample: &StepSample) -> Option<Finding> {
    let forces = &fit.forces;
    let is_driven =
        |step: &TraceStep| forces.force_error(step).abs() > UNMODELLED_FORCES * sample.gravity;
    let sample = sample.coasting_only().excluding_steps(is_driven);
    let thresholds =
        largest_residual_jumps(forces, &sample).into_iter().flat_map(|[before, after]| {
            let speed = 0.5 * (before.from.speed + after.from.speed);
            [ChangeThreshold::Speed(speed), ChangeThreshold::Time(before.from.t)]
        });
    let fitted =
        thresholds.filter_map(|threshold| refit_with_second_gravity(forces, &sample, threshold));
    let (_, fraction, beyond) = fitted.min_by(|a, b| a.0.total_cmp(&b.0))?;
    let first = sample.steps.iter().find(|step| is_beyond_threshold(step, beyond))?.to.index;
    Some(Finding::on_rows(first..=first, SolverFault::GravityChanges { fraction, beyond }))
}

fn is_beyond_threshold(step: &TraceStep, threshold: ChangeThreshold) -> bool {
    match threshold {
        ChangeThreshold::Speed(speed) => step.from.speed > speed,
        ChangeThreshold::Time(t) => step.from.t > t,
    }
}

/// The pairs of steps between which the residuals' level changes most.
fn largest_residual_jumps<'s>(
    forces: &ForceFit,
    sample: &'s StepSample,
) -> Vec<[&'s TraceStep; 2]> {
    let steps: Vec<(&TraceStep, f64)> =
        sample.kept_steps().map(|step| (step, forces.force_error(step))).collect();
    let mut jumps = Vec::new();
    for window in steps.windows(2 * STEPS_PER_SIDE) {
        let (before, after) = window.split_at(STEPS_PER_SIDE);
        let [(last, last_error), (next, next_error)] = [before[STEPS_PER_SIDE - 1], after[0]];
        let level = |side: &[(&TraceStep, f64)]| median(side.iter().map(|(_, error)| *error));
        // A jump shows between these two steps, and it lasts.
        let size = (level(after) - level(before)).abs().min((next_error - last_error).abs());
        if last.to.index == next.from.index {
            jumps.push((size, [last, next]));
        }
    }
    jumps.sort_by(|a, b| b.0.total_cmp(&a.0));
    jumps.into_iter().take(JUMPS_TRIED).map(|(_, steps)| steps).collect()
}

/// Refits with a second gravity beyond `threshold`. If that explains most of the residual, returns
/// the remaining residual, the fraction by which the second gravity is stronger, and `threshold`.
fn refit_with_second_gravity(
    forces: &ForceFit,
    sample: &StepSample,
    threshold: ChangeThreshold,
) -> Option<(f64, f64, ChangeThreshold)> {
    let terms = |step: &TraceStep| match is_beyond_threshold(step, threshold) {
        true => [-forces.rule.effective_slope(step), 1.0],
        false => [0.0; 2],
    };
    let fit_with_law =
        |law: FrictionLaw| ForceFit { law, ..*forces }.refit_with_extra_terms(sample, terms);
    let fits = FrictionLaw::ALL.into_iter().filter_map(fit_with_law);
    let (refitted, [gravity, constant]) = fits.min_by(|a, b| a.0.misfit.total_cmp(&b.0.misfit))?;

    let worse_side_median = |error: &dyn Fn(&TraceStep) -> f64| {
        let median_on_side = |side: bool| {
            let steps =
                sample.kept_steps().filter(|step| is_beyond_threshold(step, threshold) == side);
            median(steps.map(|step| error(step).abs()))
        };
        median_on_side(false).max(median_on_side(true))
    };
    let residual_before = worse_side_median(&|step| forces.force_error(step));
    let residual_after =
        worse_side_median(&|step| refitted.force_error(step) - gravity.value * terms(step)[0]);
    let fraction = gravity.value / refitted.gravity_or_earth();
    // A motor that holds the speed cancels gravity, which is not a change in gravity.
    let is_significant = gravity.is_surely_beyond(0.0, 2.0 * FIT_ERROR * sample.gravity)
        && fraction > -0.5
        && constant.value.abs() < MAX_MISFIT_LEFT * gravity.value.abs()
        && residual_after < MAX_MISFIT_LEFT * residual_before;
    is_significant.then_some((residual_after, fraction, threshold))
}
