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
            let column_rounding = |part: &Column| {
                let row_rounding = |row: &Row| {
                    trace.rounding_error_norm(&[*part], row)
                        + 8.0 * path.epsilon * cell_or_zero(row, *part).abs()
                };
                row_rounding(row) + row_rounding(&first)
            };
            (expected(row), columns().map(column_rounding).sum())
        })
    };
    let total = |row: &Row| row[Kinetic] + row[Potential] + cell_or_zero(row, Rotational);
    let net_work_lost = |row: &Row| {
        cell_or_zero(row, Friction) + cell_or_zero(row, Drag) + cell_or_zero(row, Brake)
            - cell_or_zero(row, Drive)
    };
    let mut findings = Vec::new();
    // A printed total may include a rotational energy that is not printed, and a printed drift may
    // include work that is not.
    let has_all_energies = trace.has_columns(&[Rotational]) || !fit.is_sphere_method();
    if has_all_energies {
        findings.extend(sum_check(Energy, &[Kinetic, Potential, Rotational], &total));
    }
    if has_all_energies && trace.has_columns(&[Friction, Drag, Brake, Drive]) {
        let parts = [Kinetic, Potential, Rotational, Friction, Drag, Brake, Drive];
        let drift =
            |row: &Row| total(row) - total(&first) + net_work_lost(row) - net_work_lost(&first);
        findings.extend(sum_check(Drift, &parts, &|row| first[Drift] + drift(row)));
    }
    if path.has_speed && fit.separates_forces() {
        findings.extend(check_energies_against_motion(path, fit, &entries));
    }
    findings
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
    let max_kinetic = entries.iter().map(|(step, _)| kinetic(step)).fold(0.0, f64::max);
    let rounding = 4.0 * (fit.top_speed * path.speed_noise() + gravity * path.position_noise());
    let tolerance = |column: Column, row: &Row, fraction: f64| {
        mass * (fraction * max_kinetic + rounding)
            + 4.0 * path.trace.rounding_error_norm(&[column], row)
    };

    let kinetic_finding = first_column_mismatch(entries, Kinetic, |(step, row)| {
        (mass * kinetic(step), tolerance(Kinetic, row, FIT_ERROR))
    });
    let potential_finding = first_column_mismatch(entries, Potential, |(step, row)| {
        let offset_energy = fit.forces.gravity_times_offset * (step.to.up.y - start.to.up.y);
        let gained = gravity * (step.to.position.y - start.to.position.y) - offset_energy;
        let fraction = MIN_FORCE_ERROR + 4.0 * fit.forces.gravity.error / gravity.abs();
        let height_tolerance = mass * fraction * gained.abs();
        (
            start_row[Potential] + mass * gained,
            tolerance(Potential, row, fraction) + height_tolerance,
        )
    });
    [kinetic_finding, potential_finding, check_resistance_work(path, fit, entries, mass)]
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
    let [mut printed, mut fitted, mut drag_work, mut distance] = [0.0; 4];
    for pair in entries.windows(2) {
        let [(before, from), (step, to)] = pair else { continue };
        if before.to.index == step.from.index && step.is_fast_enough && step.has_curvature() {
            let accelerations = fit.forces.accelerations(step);
            printed += (work(to) - work(from)).abs();
            fitted -=
                mass * (accelerations.friction + accelerations.drag) * step.nominal_distance();
            drag_work -= mass * accelerations.drag * step.nominal_distance();
            distance += step.nominal_distance();
        }
    }
    // With no column for drag, the one for friction may or may not count it.
    let min_fitted = if has_drag { fitted } else { fitted - drag_work.abs() };
    let gap = printed - printed.max(min_fitted).min(fitted);
    let tolerance = WORK_ERROR * fitted.abs() + mass * FIT_ERROR * path.gravity * distance;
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
