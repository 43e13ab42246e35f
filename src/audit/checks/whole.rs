//! Faults that no one step has, and that show in the whole of a trace.

use crate::audit::finding::{Fault, Finding};
use crate::audit::fit::{Equation, Estimate, Fit, Sample, SlopeError, median, quantile};
use crate::audit::fitted::Fitted;
use crate::audit::path::{Path, Station};
use crate::audit::rows::row_at;
use crate::audit::step::Step;
use crate::audit::tolerance::{FIT_ERROR, LEAST_FORCE_ERROR, OTHER_FORCES, TABLE_ERROR, Tolerance};
use crate::audit::verdict::Doubt;
use crate::curve::Vec3;
use crate::solver::ONE_G;
use crate::tick::Column;

/// The pace is reported if it is wrong on this fraction of the ride. A curve's joints cover less.
const WRONG_PACE_FRACTION: f64 = 0.2;
/// A printed force may be this many g from the path's, and be felt this many metres from the path.
const FORCE_SLACK: f64 = 0.1;
const FELT_OFFSET: f64 = 1.5;
/// The number of rows whose printed forces are checked.
const FORCE_ROWS: usize = 500;

pub fn findings(path: &Path, fit: &Fit, sample: &Sample) -> Vec<Finding> {
    let pace = off_pace(path, fit, sample);
    let has_bias = fit.forces.bias != 0.0 && fit.tells_forces() && !fit.is_ours();
    let bias = has_bias.then_some(Fault::SpeedBias(fit.forces.bias));
    // With a wrong pace there is no telling which speed the printed forces should come from.
    let printed = wrong_force(path, fit, sample).filter(|_| pace.is_none());
    let slope = fit.slope_error.filter(|_| pace.is_none());
    let slope = slope.map(|SlopeError { mistake, force, .. }| Fault::WrongSlope { mistake, force });
    let is_reversed = fit.tells_forces() && path.has_speed && fit.forces.g() < 0.0;
    let reversed = is_reversed.then_some(Fault::GravityReversed(-fit.forces.g()));
    let faults = [reversed, pace, bias, printed, slope].into_iter().flatten();
    faults.map(|fault| with_worst_row(fault, path, fit, sample)).collect()
}

/// A finding about the whole ride, with the sampled row on which its fault is largest.
fn with_worst_row(fault: Fault, path: &Path, fit: &Fit, sample: &Sample) -> Finding {
    let size = |step: &Step| match fault {
        Fault::OffPace { .. } => (fit.step_error(step) / step.nominal()).abs(),
        Fault::WrongForce { column, .. } => force_gap(column, step, path, fit).unwrap_or(0.0),
        Fault::GravityReversed(_) => step.slope.abs(),
        Fault::FrictionPushes { .. } => {
            fit.forces.pulls(step).friction + fit.forces.pulls(step).drag
        }
        _ => fit.forces.error(step).abs(),
    };
    let coasting = sample.coasting();
    let sizes = coasting.kept().map(|step| (size(step), step.to.index));
    let worst_row = sizes.max_by(|a, b| a.0.total_cmp(&b.0)).map_or(0, |(_, row)| row);
    Finding { worst_row, ..Finding::of_the_whole(fault) }
}

/// The reasons why the model does not prove the trace clean. If there is no usable model, its
/// `mismatch` with the steps adds nothing, and is left out.
pub fn doubts(path: &Path, fit: &Fit, sample: &Sample, mismatch: Option<Doubt>) -> Vec<Doubt> {
    if !path.has_speed {
        let is_speed = |name: &&str| name.starts_with('v') || name.starts_with("sp");
        let candidate = path.trace.extra_column_names().find(is_speed).map(String::from);
        return vec![Doubt::NoSpeed { candidate }];
    } else if fit.forces.misfit.is_infinite() {
        return vec![Doubt::TooFewRows];
    } else if !fit.is_a_point {
        return vec![Doubt::NotAPointMass];
    }
    let mut doubts = Vec::from_iter(mismatch);
    if !fit.tells_forces() {
        let is_even = sample.coasting().slope_range() < OTHER_FORCES;
        doubts.push(if is_even { Doubt::EvenSlope } else { Doubt::UncertainGravity });
        return doubts;
    }
    doubts.extend(resistance_push(path, fit, sample).map(Doubt::NegativeResistance));
    let surplus = fit.distance.surplus;
    if fit.sphere.is_none() && surplus.is_far(0.0, 2.0 * FIT_ERROR + fit.parameter_error) {
        doubts.push(Doubt::PaceBias(surplus.value));
    }
    doubts
}

/// Reports a fault if the distance covered disagrees with the speed over much of the ride.
fn off_pace(path: &Path, fit: &Fit, sample: &Sample) -> Option<Fault> {
    // Until θ is known, as on a trace's first few rows, the method may be of first order.
    let is_known = fit.distance.theta.error.is_finite();
    let share_of_first_order = if is_known { fit.forces.rule.first_order_share() } else { 1.0 };
    let sums = sample.sums(|step| {
        let error = fit.step_error(step);
        let of_speed = share_of_first_order * step.speed_change().abs() * step.dt;
        let allowed = (TABLE_ERROR + fit.parameter_error) * step.nominal() + of_speed;
        Equation::new(&[step.distance - error, allowed], error)
    });
    let is_off = |(sum, last): &&(Equation, &Step)| {
        sum.value.abs() > sum.terms[1] + Tolerance::rounding(last, path).distance
    };
    let off: Vec<_> = sums.iter().filter(is_off).collect();
    let share = off.len() as f64 / sums.len() as f64;
    let paces = off.iter().map(|(sum, _)| 1.0 + sum.value / sum.terms[0]);
    let [least, usual, most] = [0.05, 0.5, 0.95].map(|rank| quantile(paces.clone(), rank));
    let held = off.iter().filter(|(_, last)| last.holds_speed()).count();
    let is_on_lift = 3 * held > 2 * off.len();
    let is_judged = path.has_speed && (fit.is_a_point || (usual - 1.0).abs() > 0.25);
    (is_judged && share > WRONG_PACE_FRACTION).then_some(Fault::OffPace {
        least,
        usual,
        most,
        share,
        is_on_lift,
        has_steady_clock: path.clock.steady_dt.is_some(),
    })
}

/// The m/s² by which friction and drag speed the car up, if either is known to be negative.
fn resistance_push(path: &Path, fit: &Fit, sample: &Sample) -> Option<f64> {
    let fitted = Fitted::of(path, fit);
    let is_negative = |coefficient: Option<f64>| coefficient.is_some_and(|value| value < 0.0);
    let friction_pushes = is_negative(fitted.friction) || is_negative(fitted.damping);
    let drag_pushes = is_negative(fitted.drag);
    let push = |step: &Step| {
        let pulls = fit.forces.pulls(step);
        f64::from(friction_pushes) * pulls.friction + f64::from(drag_pushes) * pulls.drag
    };
    let pushes = fit.tells_forces() && (friction_pushes || drag_pushes);
    pushes.then(|| median(sample.coasting().kept().map(push)))
}

/// Reports friction or drag with the wrong sign. The model must reproduce every step, as otherwise
/// it may have fitted a motor's force as friction. A push far beyond friction's is also a motor's.
pub fn wrong_resistance(path: &Path, fit: &Fit, sample: &Sample) -> Option<Finding> {
    let sizes = LEAST_FORCE_ERROR * path.gravity..OTHER_FORCES * path.gravity;
    let force = resistance_push(path, fit, sample).filter(|force| sizes.contains(force))?;
    // Friction and drag can make up for each other, but not to within a hundredth of themselves.
    let is_exact = |coefficient: Estimate| coefficient.value < -100.0 * coefficient.error;
    let fault = Fault::FrictionPushes { force, is_rolling_back: false };
    let is_sure = is_exact(fit.forces.friction) || is_exact(fit.forces.drag);
    is_sure.then(|| with_worst_row(fault, path, fit, sample))
}

/// Reports a printed g-force that a rider on this path could not feel.
fn wrong_force(path: &Path, fit: &Fit, sample: &Sample) -> Option<Fault> {
    let stride = sample.steps.len().div_ceil(FORCE_ROWS).max(1);
    let gap = |column: Column| {
        let gaps =
            sample.kept().step_by(stride).filter_map(|step| force_gap(column, step, path, fit));
        Some((column, quantile(gaps, 0.75))).filter(|(_, gap)| *gap > FORCE_SLACK)
    };
    let mut printed =
        [Column::GTotal, Column::GVert].into_iter().filter(|column| path.trace.has_columns(&[*column]));
    printed.find_map(gap).map(|(column, gap)| Fault::WrongForce { column, gap })
}

/// The fitted gravity if it is sure, and otherwise the one that the path assumes, m/s².
fn known_gravity(path: &Path, fit: &Fit) -> f64 {
    if fit.forces.tells_gravity() { fit.forces.g() } else { path.gravity }
}

/// The g by which a printed force is outside what the path allows at the end of a step.
fn force_gap(column: Column, step: &Step, path: &Path, fit: &Fit) -> Option<f64> {
    let printed = row_at(&path.trace, step.to.index)?[column];
    // A solver may count a g as its own gravity, or as Earth's.
    let gaps = [known_gravity(path, fit), ONE_G]
        .map(|one_g| outside(printed * one_g, column, step, path, fit));
    Some(gaps[0].min(gaps[1]) / path.gravity)
}

/// How far a printed force lies outside what the path allows at the end of a step, m/s².
fn outside(printed: f64, column: Column, step: &Step, path: &Path, fit: &Fit) -> f64 {
    let Station { curvature, speed, up, tangent, .. } = step.to;
    let gravity = known_gravity(path, fit);
    let load = step.to.load(gravity);
    let forward = step.speed_change() / step.dt + gravity * tangent.y;
    let [least, most] = match column {
        // The total may or may not include the force along the track.
        Column::GTotal => [load.norm(), (load + tangent * forward).norm()],
        _ if up == Vec3::zeros() => [-load.norm(), load.norm()],
        _ => [load.dot(&up); 2],
    };
    let seconds = path.spread as f64 * step.dt;
    let rounding = 4.0 * path.position_noise() / seconds.powi(2);
    let of_offset = FELT_OFFSET * ((curvature * speed).norm_squared() + step.to.spin);
    let of_step = (load - step.from.load(gravity)).norm();
    (least - printed).max(printed - most) - rounding - of_offset - of_step
}
