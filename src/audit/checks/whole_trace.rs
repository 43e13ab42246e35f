//! Faults that show only over a whole trace, and not in any single step.

use crate::audit::finding::{Finding, SolverFault};
use crate::audit::fit::{Estimate, RegressionEquation, SlopeError, SolverFit, StepSample};
use crate::audit::fitted_settings::FittedSettings;
use crate::audit::path::{PathPoint, TracePath};
use crate::audit::rows::row_at;
use crate::audit::step::TraceStep;
use crate::audit::tolerance::{
    ARC_TABLE_ERROR, FIT_ERROR, MIN_FORCE_ERROR, StepTolerance, UNMODELLED_FORCES,
};
use crate::audit::verdict::UnexplainedReason;
use crate::curve::Vec3;
use crate::solver::ONE_G;
use crate::stats::{median, quantile};
use crate::tick::Column;

/// The pace (the distance moved, over the distance that the speed implies) is reported if it is
/// wrong on this fraction of the ride. A curve's joints cover less.
const WRONG_PACE_FRACTION: f64 = 0.2;
/// A printed force may differ from the path's by this many g.
const G_FORCE_TOLERANCE: f64 = 0.1;
/// A printed force may be the one that is felt up to this many metres from the path.
const MAX_RIDER_OFFSET: f64 = 1.5;
/// The number of rows whose printed forces are checked.
const G_FORCE_ROWS: usize = 500;

pub fn check_whole_trace(path: &TracePath, fit: &SolverFit, sample: &StepSample) -> Vec<Finding> {
    let pace = check_distance_against_speed(path, fit, sample);
    let has_bias =
        fit.forces.speed_bias != 0.0 && fit.separates_forces() && !fit.is_sphere_method();
    let speed_bias = has_bias.then_some(SolverFault::SpeedBias(fit.forces.speed_bias));
    // With a wrong pace there is no telling which speed the printed forces should come from.
    let printed = check_printed_g_forces(path, fit, sample).filter(|_| pace.is_none());
    let slope = fit.slope_error.filter(|_| pace.is_none());
    let slope =
        slope.map(|SlopeError { mistake, force, .. }| SolverFault::WrongSlope { mistake, force });
    let is_reversed =
        fit.separates_forces() && path.has_speed && fit.forces.gravity_or_earth() < 0.0;
    let reversed =
        is_reversed.then_some(SolverFault::GravityReversed(-fit.forces.gravity_or_earth()));
    let faults = [reversed, pace, speed_bias, printed, slope].into_iter().flatten();
    faults.map(|fault| finding_at_worst_row(fault, path, fit, sample)).collect()
}

/// A finding about the whole ride, with the sampled row on which its fault is largest.
fn finding_at_worst_row(
    fault: SolverFault,
    path: &TracePath,
    fit: &SolverFit,
    sample: &StepSample,
) -> Finding {
    let size = |step: &TraceStep| match fault {
        SolverFault::OffPace { .. } => (fit.step_error(step) / step.nominal_distance()).abs(),
        SolverFault::WrongGForce { column, .. } => {
            printed_g_error(column, step, path, fit).unwrap_or(0.0)
        }
        SolverFault::GravityReversed(_) => step.slope.abs(),
        SolverFault::FrictionPushes { .. } => {
            fit.forces.accelerations(step).friction + fit.forces.accelerations(step).drag
        }
        _ => fit.forces.force_error(step).abs(),
    };
    let coasting = sample.coasting_only();
    let sizes = coasting.kept_steps().map(|step| (size(step), step.to.index));
    let worst_row = sizes.max_by(|a, b| a.0.total_cmp(&b.0)).map_or(0, |(_, row)| row);
    Finding { worst_row, ..Finding::for_whole_trace(fault) }
}

/// The reasons why the model does not prove the trace clean. If there is no usable model, its
/// `mismatch` with the steps adds nothing, and is left out.
pub fn collect_unexplained_reasons(
    path: &TracePath,
    fit: &SolverFit,
    sample: &StepSample,
    mismatch: Option<UnexplainedReason>,
) -> Vec<UnexplainedReason> {
    if !path.has_speed {
        let is_speed = |name: &&str| name.starts_with('v') || name.starts_with("sp");
        let candidate = path.trace.extra_column_names().find(is_speed).map(String::from);
        return vec![UnexplainedReason::NoSpeed { candidate }];
    } else if fit.forces.misfit.is_infinite() {
        return vec![UnexplainedReason::TooFewRows];
    } else if !fit.is_point_mass {
        return vec![UnexplainedReason::NotAPointMass];
    }
    let mut reasons = Vec::from_iter(mismatch);
    if !fit.separates_forces() {
        let is_slope_constant = sample.coasting_only().slope_range() < UNMODELLED_FORCES;
        reasons.push(if is_slope_constant {
            UnexplainedReason::ConstantSlope
        } else {
            UnexplainedReason::UncertainGravity
        });
        return reasons;
    }
    reasons.extend(
        negative_resistance_accel(path, fit, sample).map(UnexplainedReason::NegativeResistance),
    );
    let pace_bias = fit.distance.pace_bias;
    if fit.sphere.is_none()
        && pace_bias.is_surely_beyond(0.0, 2.0 * FIT_ERROR + fit.parameter_error)
    {
        reasons.push(UnexplainedReason::PaceBias(pace_bias.value));
    }
    reasons
}

/// Reports a fault if the distance covered disagrees with the speed over much of the ride.
fn check_distance_against_speed(
    path: &TracePath,
    fit: &SolverFit,
    sample: &StepSample,
) -> Option<SolverFault> {
    // Until θ is known, as on a trace's first few rows, the method may be of first order.
    let is_known = fit.distance.theta.error.is_finite();
    let first_order_fraction =
        if is_known { fit.forces.rule.first_order_error_share() } else { 1.0 };
    let sums = sample.moving_sums(|step| {
        let error = fit.step_error(step);
        let speed_allowance = first_order_fraction * step.speed_change().abs() * step.dt;
        let allowed =
            (ARC_TABLE_ERROR + fit.parameter_error) * step.nominal_distance() + speed_allowance;
        RegressionEquation::new(&[step.distance - error, allowed], error)
    });
    let exceeds_tolerance = |(sum, last): &&(RegressionEquation, &TraceStep)| {
        sum.value.abs() > sum.terms[1] + StepTolerance::from_rounding(last, path).distance
    };
    let wrong_sums: Vec<_> = sums.iter().filter(exceeds_tolerance).collect();
    let fraction = wrong_sums.len() as f64 / sums.len() as f64;
    let paces = wrong_sums.iter().map(|(sum, _)| 1.0 + sum.value / sum.terms[0]);
    let [min_ratio, median_ratio, max_ratio] =
        [0.05, 0.5, 0.95].map(|rank| quantile(paces.clone(), rank));
    let held_count = wrong_sums.iter().filter(|(_, last)| last.holds_speed()).count();
    let is_on_lift = 3 * held_count > 2 * wrong_sums.len();
    let can_check = path.has_speed && (fit.is_point_mass || (median_ratio - 1.0).abs() > 0.25);
    (can_check && fraction > WRONG_PACE_FRACTION).then_some(SolverFault::OffPace {
        min_ratio,
        median_ratio,
        max_ratio,
        fraction,
        is_on_lift,
        has_steady_clock: path.clock.steady_dt.is_some(),
    })
}

/// The m/s² by which friction and drag speed the car up, if either is known to be negative.
fn negative_resistance_accel(
    path: &TracePath,
    fit: &SolverFit,
    sample: &StepSample,
) -> Option<f64> {
    let fitted = FittedSettings::from_fit(path, fit);
    let is_negative = |coefficient: Option<f64>| coefficient.is_some_and(|value| value < 0.0);
    let friction_pushes = is_negative(fitted.friction) || is_negative(fitted.damping);
    let drag_pushes = is_negative(fitted.drag);
    let push = |step: &TraceStep| {
        let accelerations = fit.forces.accelerations(step);
        f64::from(friction_pushes) * accelerations.friction
            + f64::from(drag_pushes) * accelerations.drag
    };
    let pushes = fit.separates_forces() && (friction_pushes || drag_pushes);
    pushes.then(|| median(sample.coasting_only().kept_steps().map(push)))
}

/// Reports friction or drag with the wrong sign. The model must reproduce every step, as otherwise
/// it may have fitted a motor's force as friction. A push far beyond friction's is also a motor's.
pub fn check_resistance_sign(
    path: &TracePath,
    fit: &SolverFit,
    sample: &StepSample,
) -> Option<Finding> {
    let sizes = MIN_FORCE_ERROR * path.gravity..UNMODELLED_FORCES * path.gravity;
    let force =
        negative_resistance_accel(path, fit, sample).filter(|force| sizes.contains(force))?;
    // Friction and drag can make up for each other, but not when one is known to within 1%.
    let is_exact = |coefficient: Estimate| coefficient.value < -100.0 * coefficient.error;
    let fault = SolverFault::FrictionPushes { force, is_rolling_back: false };
    let is_sure = is_exact(fit.forces.friction) || is_exact(fit.forces.drag);
    is_sure.then(|| finding_at_worst_row(fault, path, fit, sample))
}

/// Reports a printed g-force that a rider on this path could not feel.
fn check_printed_g_forces(
    path: &TracePath,
    fit: &SolverFit,
    sample: &StepSample,
) -> Option<SolverFault> {
    let stride = sample.steps.len().div_ceil(G_FORCE_ROWS).max(1);
    let gap = |column: Column| {
        let gaps = sample
            .kept_steps()
            .step_by(stride)
            .filter_map(|step| printed_g_error(column, step, path, fit));
        Some((column, quantile(gaps, 0.75))).filter(|(_, gap)| *gap > G_FORCE_TOLERANCE)
    };
    let mut printed = [Column::GTotal, Column::GVert]
        .into_iter()
        .filter(|column| path.trace.has_columns(&[*column]));
    printed.find_map(gap).map(|(column, gap)| SolverFault::WrongGForce { column, gap })
}

/// The fitted gravity if it is well determined, and otherwise the one that the path assumes, m/s².
fn known_gravity(path: &TracePath, fit: &SolverFit) -> f64 {
    if fit.forces.is_gravity_known() { fit.forces.gravity_or_earth() } else { path.gravity }
}

/// The g by which a printed force is outside what the path allows at the end of a step.
fn printed_g_error(
    column: Column,
    step: &TraceStep,
    path: &TracePath,
    fit: &SolverFit,
) -> Option<f64> {
    let printed = row_at(&path.trace, step.to.index)?[column];
    // A solver may count a g as its own gravity, or as Earth's.
    let gaps = [known_gravity(path, fit), ONE_G]
        .map(|one_g| excess_over_feasible_force(printed * one_g, column, step, path, fit));
    Some(gaps[0].min(gaps[1]) / path.gravity)
}

/// How far a printed force lies outside what the path allows at the end of a step, m/s².
fn excess_over_feasible_force(
    printed: f64,
    column: Column,
    step: &TraceStep,
    path: &TracePath,
    fit: &SolverFit,
) -> f64 {
    let PathPoint { curvature, speed, up, tangent, .. } = step.to;
    let gravity = known_gravity(path, fit);
    let load = step.to.normal_load(gravity);
    let forward = step.speed_change() / step.dt + gravity * tangent.y;
    let [min_force, max_force] = match column {
        // The total may or may not include the force along the track.
        Column::GTotal => [load.norm(), (load + tangent * forward).norm()],
        _ if up == Vec3::zeros() => [-load.norm(), load.norm()],
        _ => [load.dot(&up); 2],
    };
    let seconds = path.stencil_radius as f64 * step.dt;
    let rounding = 4.0 * path.position_noise() / seconds.powi(2);
    let offset_allowance =
        MAX_RIDER_OFFSET * ((curvature * speed).norm_squared() + step.to.angular_speed_squared);
    let step_allowance = (load - step.from.normal_load(gravity)).norm();
    (min_force - printed).max(printed - max_force) - rounding - offset_allowance - step_allowance
}
