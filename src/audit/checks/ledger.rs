//! Checks the energy and work columns of a trace against each other and against its motion.

use crate::audit::finding::{Finding, SolverFault};
use crate::audit::fit::{SolverFit, StepSample};
use crate::audit::path::TracePath;
use crate::audit::rows::{cell_value, row_at};
use crate::audit::step::TraceStep;
use crate::audit::tolerance::{FIT_ERROR, MIN_FORCE_ERROR};
use crate::stats::median;
use crate::tick::Column::{self, Brake, Drag, Drift, Drive, Energy, Friction, Kinetic};
use crate::tick::Column::{Potential, Rotational};
use crate::tick::Row;

/// Friction and drag are each fitted to 5%, so their printed work may be off by twice that.
const WORK_ERROR: f64 = 0.1;

/// A sampled step, with the row that it ends on.
type StepAndRow<'s> = (&'s TraceStep, Row);

pub fn check_printed_energies(
    path: &TracePath,
    fit: &SolverFit,
    sample: &StepSample,
) -> Vec<Finding> {
    let trace = &path.trace;
    let has_ledger =
        [Kinetic, Potential, Energy].iter().any(|column| trace.has_columns(&[*column]));
    let Some(first) = row_at(trace, 0).filter(|_| has_ledger) else { return Vec::new() };
    let steps = sample.steps.iter();
    let entries: Vec<StepAndRow> =
        steps.filter_map(|step| Some((step, row_at(trace, step.to.index)?))).collect();

    // Sums of the printed numbers must agree to their digits.
    let sum_check = |column: Column, parts: &[Column], expected: &dyn Fn(&Row) -> f64| {
        first_column_mismatch(&entries, column, |(_, row)| {
            let columns = || parts.iter().chain([&column]);
            let of_part = |part: &Column| {
                let of_row = |row: &Row| {
                    trace.rounding_error_norm(&[*part], row)
                        + 8.0 * path.epsilon * cell_or_zero(row, *part).abs()
                };
                of_row(row) + of_row(&first)
            };
            (expected(row), columns().map(of_part).sum())
        })
    };
    let total = |row: &Row| row[Kinetic] + row[Potential] + cell_or_zero(row, Rotational);
    let works = |row: &Row| {
        cell_or_zero(row, Friction) + cell_or_zero(row, Drag) + cell_or_zero(row, Brake)
            - cell_or_zero(row, Drive)
    };
    let mut found = Vec::new();
    // A total may count rotation, and a drift may count works, that are not printed.
    let has_parts = trace.has_columns(&[Rotational]) || !fit.is_sphere_method();
    if has_parts {
        found.extend(sum_check(Energy, &[Kinetic, Potential, Rotational], &total));
    }
    if has_parts && trace.has_columns(&[Friction, Drag, Brake, Drive]) {
        let parts = [Kinetic, Potential, Rotational, Friction, Drag, Brake, Drive];
        let drift = |row: &Row| total(row) - total(&first) + works(row) - works(&first);
        found.extend(sum_check(Drift, &parts, &|row| first[Drift] + drift(row)));
    }
    if path.has_speed && fit.separates_forces() {
        found.extend(check_energies_against_motion(path, fit, &entries));
    }
    found
}

/// Checks the printed energies against the motion. The mass is inferred from the kinetic energy.
fn check_energies_against_motion(
    path: &TracePath,
    fit: &SolverFit,
    entries: &[StepAndRow],
) -> Vec<Finding> {
    let Some((start, start_row)) = entries.first() else { return Vec::new() };
    let kinetic = |step: &TraceStep| 0.5 * step.to.speed.powi(2);
    let moving = entries.iter().filter(|(step, _)| step.is_fast_enough);
    let mass = median(moving.map(|(step, row)| row[Kinetic] / kinetic(step)));
    if !mass.is_normal() {
        return Vec::new();
    }
    let gravity = fit.forces.gravity_or_earth();
    let top = entries.iter().map(|(step, _)| kinetic(step)).fold(0.0, f64::max);
    let rounding = 4.0 * (fit.top_speed * path.speed_noise() + gravity * path.position_noise());
    let tolerance = |column: Column, row: &Row, share: f64| {
        mass * (share * top + rounding) + 4.0 * path.trace.rounding_error_norm(&[column], row)
    };

    let of_speed = first_column_mismatch(entries, Kinetic, |(step, row)| {
        (mass * kinetic(step), tolerance(Kinetic, row, FIT_ERROR))
    });
    let of_height = first_column_mismatch(entries, Potential, |(step, row)| {
        let lowered = fit.forces.gravity_times_offset * (step.to.up.y - start.to.up.y);
        let gained = gravity * (step.to.position.y - start.to.position.y) - lowered;
        let share = MIN_FORCE_ERROR + 4.0 * fit.forces.gravity.error / gravity.abs();
        let of_height = mass * share * gained.abs();
        (start_row[Potential] + mass * gained, tolerance(Potential, row, share) + of_height)
    });
    [of_speed, of_height, check_resistance_work(path, fit, entries, mass)]
        .into_iter()
        .flatten()
        .collect()
}

/// Compares the printed work of friction and drag with that of the fitted forces, while coasting.
fn check_resistance_work(
    path: &TracePath,
    fit: &SolverFit,
    entries: &[StepAndRow],
    mass: f64,
) -> Option<Finding> {
    let has_drag = path.trace.has_columns(&[Drag]);
    let work = |row: &Row| row[Friction] + cell_or_zero(row, Drag);
    // Sums over the same steps: the printed work, the fitted work, drag's part, and the distance.
    let [mut printed, mut fitted, mut of_drag, mut metres] = [0.0; 4];
    for pair in entries.windows(2) {
        let [(before, from), (step, to)] = pair else { continue };
        if before.to.index == step.from.index && step.is_fast_enough && step.has_curvature() {
            let pulls = fit.forces.accelerations(step);
            printed += (work(to) - work(from)).abs();
            fitted -= mass * (pulls.friction + pulls.drag) * step.nominal_distance();
            of_drag -= mass * pulls.drag * step.nominal_distance();
            metres += step.nominal_distance();
        }
    }
    // With no column for drag, the one for friction may or may not count it.
    let least = if has_drag { fitted } else { fitted - of_drag.abs() };
    let gap = printed - printed.max(least).min(fitted);
    let tolerance = WORK_ERROR * fitted.abs() + mass * FIT_ERROR * path.gravity * metres;
    let fault = SolverFault::WrongLedger { column: Friction, gap };
    (gap.abs() > tolerance).then(|| Finding::for_whole_trace(fault))
}

/// The first row on which a `column` is farther than its tolerance from the expected value.
fn first_column_mismatch(
    entries: &[StepAndRow],
    column: Column,
    expected_and_tolerance: impl Fn(&StepAndRow) -> (f64, f64),
) -> Option<Finding> {
    entries.iter().find_map(|entry| {
        let (step, row) = entry;
        let (expected, tolerance) = expected_and_tolerance(entry);
        let gap = cell_value(row, column)? - expected;
        let rows = step.to.index..=step.to.index;
        (gap.abs() > tolerance)
            .then_some(Finding::on_rows(rows, SolverFault::WrongLedger { column, gap }))
    })
}

fn cell_or_zero(row: &Row, column: Column) -> f64 {
    cell_value(row, column).unwrap_or(0.0)
}
