//! Faults that no one step has, and that show in the whole of a trace.

use crate::audit::finding::{Fault, Finding};
use crate::audit::fit::{
    Equation, Estimate, Fit, LEAST_FORCE_ERROR, Pulls, Sample, SlopeLaw, Sphere, median, quantile,
};
use crate::audit::path::{Path, Station};
use crate::audit::rows::row_at;
use crate::audit::rules::SpeedRule;
use crate::audit::step::Step;
use crate::curve::Vec3;
use crate::solver::ONE_G;
use crate::tick::Column;

/// The pace is off if it is wrong by more than this share, on this share of the ride.
const PACE_SLACK: f64 = 0.01;
const OFF_SHARE: f64 = 0.2;
/// A printed force may be this many g from the path's, and be felt this many metres from the path.
const FORCE_SLACK: f64 = 0.1;
const FELT_OFFSET: f64 = 1.5;
/// The printed forces of this many rows are looked at.
const FORCE_ROWS: usize = 500;

pub fn findings(path: &Path, fit: &Fit, sample: &Sample) -> Vec<Finding> {
    let pace = off_pace(path, fit, sample);
    let bias = (fit.forces.bias != 0.0).then_some(Fault::SpeedBias(fit.forces.bias));
    // With a wrong pace there is no telling which speed the printed forces should come from.
    let printed = wrong_force(path, fit, sample).filter(|_| pace.is_none());
    let pushing = friction_pushes(fit, sample).filter(|_| pace.is_none() && path.has_speed);
    let slope = match fit.slope_law {
        SlopeLaw::Wrong(mistake, force) => Some(Fault::WrongSlope { mistake, force }),
        SlopeLaw::Sound | SlopeLaw::Unfitted(_) => None,
    };
    [pace, bias, printed, pushing, slope.filter(|_| pace.is_none())]
        .into_iter()
        .flatten()
        .map(Finding::of_the_whole)
        .collect()
}

/// The distance does not agree with the speed.
///
/// A method of first order that steps in `u` is off by the change of `ds/du` within a step. On an
/// ordinary curve that changes no faster than the direction does, so the bend is allowed for. A
/// quarter of that leaves room for the `θ` of a better method to be fitted badly.
fn off_pace(path: &Path, fit: &Fit, sample: &Sample) -> Option<Fault> {
    let typical_bend = quantile(sample.kept().map(|step| step.bend), 0.75);
    let is_first_order = !matches!(fit.forces.rule, SpeedRule::Mean | SpeedRule::Work);
    let sums = sample.sums(|step| {
        let error = fit.step_error(step);
        let of_method = typical_bend * step.nominal() + step.speed_change().abs() * step.dt;
        let allowed =
            PACE_SLACK * step.nominal() + if is_first_order { of_method } else { 0.25 * of_method };
        Equation::new(&[step.distance - error, allowed], error)
    });
    let is_off = |(sum, last): &&(Equation, &Step)| {
        sum.value.abs() > sum.terms[1] + Sphere::slack(last, path)
    };
    let off: Vec<_> = sums.iter().filter(is_off).collect();
    let share = off.len() as f64 / sums.len() as f64;
    let paces = off.iter().map(|(sum, _)| 1.0 + sum.value / sum.terms[0]);
    let [least, usual, most] = [0.05, 0.5, 0.95].map(|rank| quantile(paces.clone(), rank));
    let held = off.iter().filter(|(_, last)| last.holds_speed()).count();
    let is_on_lift = 3 * held > 2 * off.len();
    let is_judged = path.has_speed && (fit.is_a_point || (usual - 1.0).abs() > 0.25);
    (is_judged && share > OFF_SHARE).then_some(Fault::OffPace {
        least,
        usual,
        most,
        share,
        is_on_lift,
        has_steady_clock: path.clock.steady_dt.is_some(),
    })
}

/// Friction and drag together speed the car up, or one of them surely does.
fn friction_pushes(fit: &Fit, sample: &Sample) -> Option<Fault> {
    let forces = &fit.forces;
    let coasting = sample.coasting();
    let usual =
        |part: fn(Pulls) -> f64| median(coasting.kept().map(|step| part(forces.pulls(step))));
    let is_negative = |it: Estimate| it.value < 0.0 && it.is_far(0.0, 0.0);
    // Either can make up for a wrong law of the other, but not to within a hundredth of itself.
    let is_sure = |it: Estimate| it.value < -100.0 * it.error;
    let pushes = [
        (
            is_negative(forces.friction) || is_negative(forces.drag),
            usual(|it| it.friction + it.drag),
        ),
        (is_sure(forces.friction), usual(|it| it.friction)),
        (is_sure(forces.drag), usual(|it| it.drag)),
    ];
    let (_, force) =
        pushes.into_iter().find(|(holds, force)| *holds && *force > LEAST_FORCE_ERROR)?;
    let is_judged = fit.has_true_forces() && forces.gravity.is_far(0.0, 0.0);
    is_judged.then_some(Fault::FrictionPushes { force, is_rolling_back: false })
}

/// A printed force is not one that a rider on this path could feel.
fn wrong_force(path: &Path, fit: &Fit, sample: &Sample) -> Option<Fault> {
    let stride = sample.steps.len().div_ceil(FORCE_ROWS).max(1);
    let gap = |column: Column| {
        let gaps = sample.kept().step_by(stride).filter_map(|step| {
            let printed = row_at(&path.trace, step.to.index)?[column];
            // A solver may count a g as its own gravity, or as Earth's.
            let gaps = [fit.forces.g(), ONE_G]
                .map(|one_g| outside(printed * one_g, column, step, path, fit));
            Some(gaps[0].min(gaps[1]) / ONE_G)
        });
        Some((column, quantile(gaps, 0.75))).filter(|(_, gap)| *gap > FORCE_SLACK)
    };
    let mut printed =
        [Column::GTotal, Column::GVert].into_iter().filter(|it| path.trace.gives(&[*it]));
    printed.find_map(gap).map(|(column, gap)| Fault::WrongForce { column, gap })
}

/// How far a printed force lies outside what the path allows at the end of a step, m/s².
fn outside(printed: f64, column: Column, step: &Step, path: &Path, fit: &Fit) -> f64 {
    let Station { curvature, speed, up, tangent, .. } = step.to;
    let gravity = fit.forces.g();
    let load = step.to.load(gravity);
    let forward = step.speed_change() / step.dt + gravity * tangent.y;
    let [least, most] = match column {
        // It may or may not count the force along the track.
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
