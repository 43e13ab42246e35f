//! Checks the energy and work columns of a trace against each other and against its motion.

use crate::audit::finding::{Fault, Finding};
use crate::audit::fit::{Fit, Sample, median};
use crate::audit::path::Path;
use crate::audit::rows::{printed, row_at};
use crate::audit::step::Step;
use crate::audit::tolerance::{FIT_ERROR, LEAST_FORCE_ERROR};
use crate::tick::Column::{self, Brake, Drag, Drift, Drive, Energy, Friction, Kinetic};
use crate::tick::Column::{Potential, Rotational};
use crate::tick::Row;

/// Friction and drag are each fitted to 5%, so their printed work may be off by twice that.
const WORK_ERROR: f64 = 0.1;

/// A sampled step, with the row that it ends on.
type Entry<'s> = (&'s Step, Row);

pub fn findings(path: &Path, fit: &Fit, sample: &Sample) -> Vec<Finding> {
    let trace = &path.trace;
    let has_ledger = [Kinetic, Potential, Energy].iter().any(|column| trace.has_columns(&[*column]));
    let Some(first) = row_at(trace, 0).filter(|_| has_ledger) else { return Vec::new() };
    let steps = sample.steps.iter();
    let entries: Vec<Entry> =
        steps.filter_map(|step| Some((step, row_at(trace, step.to.index)?))).collect();

    // Sums of the printed numbers must agree to their digits.
    let sum_check = |column: Column, parts: &[Column], expected: &dyn Fn(&Row) -> f64| {
        first_gap(&entries, column, |(_, row)| {
            let columns = || parts.iter().chain([&column]);
            let of_part = |part: &Column| {
                let of_row = |row: &Row| {
                    trace.rounding_error_norm(&[*part], row) + 8.0 * path.epsilon * or_zero(row, *part).abs()
                };
                of_row(row) + of_row(&first)
            };
            (expected(row), columns().map(of_part).sum())
        })
    };
    let total = |row: &Row| row[Kinetic] + row[Potential] + or_zero(row, Rotational);
    let works = |row: &Row| {
        or_zero(row, Friction) + or_zero(row, Drag) + or_zero(row, Brake) - or_zero(row, Drive)
    };
    let mut found = Vec::new();
    // A total may count rotation, and a drift may count works, that are not printed.
    let has_parts = trace.has_columns(&[Rotational]) || !fit.is_ours();
    if has_parts {
        found.extend(sum_check(Energy, &[Kinetic, Potential, Rotational], &total));
    }
    if has_parts && trace.has_columns(&[Friction, Drag, Brake, Drive]) {
        let parts = [Kinetic, Potential, Rotational, Friction, Drag, Brake, Drive];
        let drift = |row: &Row| total(row) - total(&first) + works(row) - works(&first);
        found.extend(sum_check(Drift, &parts, &|row| first[Drift] + drift(row)));
    }
    if path.has_speed && fit.tells_forces() {
        found.extend(against_motion(path, fit, &entries));
    }
    found
}

/// Checks the printed energies against the motion. The mass is inferred from the kinetic energy.
fn against_motion(path: &Path, fit: &Fit, entries: &[Entry]) -> Vec<Finding> {
    let Some((start, start_row)) = entries.first() else { return Vec::new() };
    let kinetic = |step: &Step| 0.5 * step.to.speed.powi(2);
    let moving = entries.iter().filter(|(step, _)| step.is_under_way);
    let mass = median(moving.map(|(step, row)| row[Kinetic] / kinetic(step)));
    if !mass.is_normal() {
        return Vec::new();
    }
    let gravity = fit.forces.g();
    let top = entries.iter().map(|(step, _)| kinetic(step)).fold(0.0, f64::max);
    let rounding = 4.0 * (fit.top_speed * path.speed_noise() + gravity * path.position_noise());
    let tolerance = |column: Column, row: &Row, share: f64| {
        mass * (share * top + rounding) + 4.0 * path.trace.rounding_error_norm(&[column], row)
    };

    let of_speed = first_gap(entries, Kinetic, |(step, row)| {
        (mass * kinetic(step), tolerance(Kinetic, row, FIT_ERROR))
    });
    let of_height = first_gap(entries, Potential, |(step, row)| {
        let lowered = fit.forces.lever * (step.to.up.y - start.to.up.y);
        let gained = gravity * (step.to.position.y - start.to.position.y) - lowered;
        let share = LEAST_FORCE_ERROR + 4.0 * fit.forces.gravity.error / gravity.abs();
        let of_height = mass * share * gained.abs();
        (start_row[Potential] + mass * gained, tolerance(Potential, row, share) + of_height)
    });
    [of_speed, of_height, wrong_work(path, fit, entries, mass)].into_iter().flatten().collect()
}

/// Compares the printed work of friction and drag with that of the fitted forces, while coasting.
fn wrong_work(path: &Path, fit: &Fit, entries: &[Entry], mass: f64) -> Option<Finding> {
    let has_drag = path.trace.has_columns(&[Drag]);
    let work = |row: &Row| row[Friction] + or_zero(row, Drag);
    // Sums over the same steps: the printed work, the fitted work, drag's part, and the distance.
    let [mut printed, mut fitted, mut of_drag, mut metres] = [0.0; 4];
    for pair in entries.windows(2) {
        let [(before, from), (step, to)] = pair else { continue };
        if before.to.index == step.from.index && step.is_under_way && step.has_shape() {
            let pulls = fit.forces.pulls(step);
            printed += (work(to) - work(from)).abs();
            fitted -= mass * (pulls.friction + pulls.drag) * step.nominal();
            of_drag -= mass * pulls.drag * step.nominal();
            metres += step.nominal();
        }
    }
    // With no column for drag, the one for friction may or may not count it.
    let least = if has_drag { fitted } else { fitted - of_drag.abs() };
    let gap = printed - printed.max(least).min(fitted);
    let tolerance = WORK_ERROR * fitted.abs() + mass * FIT_ERROR * path.gravity * metres;
    let fault = Fault::WrongLedger { column: Friction, gap };
    (gap.abs() > tolerance).then(|| Finding::of_the_whole(fault))
}

/// The first row on which a `column` is farther than its tolerance from the expected value.
fn first_gap(
    entries: &[Entry],
    column: Column,
    expected_and_tolerance: impl Fn(&Entry) -> (f64, f64),
) -> Option<Finding> {
    entries.iter().find_map(|entry| {
        let (step, row) = entry;
        let (expected, tolerance) = expected_and_tolerance(entry);
        let gap = printed(row, column)? - expected;
        let rows = step.to.index..=step.to.index;
        (gap.abs() > tolerance).then_some(Finding::on(rows, Fault::WrongLedger { column, gap }))
    })
}

fn or_zero(row: &Row, column: Column) -> f64 {
    printed(row, column).unwrap_or(0.0)
}
