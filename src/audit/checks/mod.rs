//! The checks, each small and separate, on the residuals that the fit leaves.
//!
//! | Files | What they look for |
//! |---|---|
//! | `window` | No check: supplies each step's residuals, and the method's own error |
//! | `spikes`, `force_intervals` | Single steps, and sustained forces, that no sound method makes |
//! | `reproduction` | Steps that the fitted method would not make |
//! | `whole_trace`, `gravity_change` | Faults that show only over much of the ride |
//! | `given_settings`, `ledger` | Given settings, and printed energies, that the motion contradicts |

mod force_intervals;
mod given_settings;
mod gravity_change;
mod ledger;
mod reproduction;
mod spikes;
mod whole_trace;
mod window;

use super::finding::{Finding, ForceInterval, SolverFault};
use super::fit::{SolverFit, StepSample};
use super::on_track::MatchedTrack;
use super::path::TracePath;
use super::step::TraceStep;
use super::verdict::{AuditSensitivity, UnexplainedReason};
use crate::track::Overrides;
use force_intervals::ForceIntervalDetector;
use reproduction::ReproductionCheck;
use spikes::SpikeDetector;

/// The most findings or force intervals that are listed, which keeps memory bounded.
pub const MAX_LISTED: usize = 200;

pub struct CheckResults {
    /// The findings, in order of row.
    pub findings: Vec<Finding>,
    pub force_intervals: Vec<ForceInterval>,
    /// The number of findings and force intervals beyond `MAX_LISTED`.
    pub unlisted: u64,
    /// What stops the trace from being clean, even if there are no findings.
    pub unexplained_reasons: Vec<UnexplainedReason>,
    pub sensitivity: AuditSensitivity,
}

/// Runs every check. `visit` is called with each step, so that the trace is read only once.
pub fn run_checks(
    path: &TracePath,
    fit: &SolverFit,
    sample: &StepSample,
    track: Option<&MatchedTrack>,
    given_settings: &Overrides,
    visit: &mut dyn FnMut(&TraceStep),
) -> CheckResults {
    let mut spikes = SpikeDetector::new(path, fit, sample);
    let mut interval_detector = ForceIntervalDetector::new(path, fit);
    let mut reproduction = ReproductionCheck::new(path, fit);
    window::for_each_step_window(path, fit, |window| {
        spikes.check_step(window, track);
        interval_detector.check_step(window);
        reproduction.check_step(window);
        visit(&window.current().step);
    });
    let (mut findings, unlisted_spikes) = spikes.finish();
    let (sustained_faults, mut intervals, unlisted_intervals) = interval_detector.finish();
    drop_spikes_at_drive_edges(&mut findings, &intervals, &sustained_faults, path);

    let whole_trace_findings = whole_trace::check_whole_trace(path, fit, sample);
    if whole_trace_findings
        .iter()
        .any(|finding| matches!(finding.fault, SolverFault::OffPace { .. }))
    {
        // A wrong pace jumps at every joint between segments, which is the same fault again.
        findings.retain(|spike| {
            !matches!(spike.fault, SolverFault::StepJump { .. } | SolverFault::OffSphere(_))
        });
    }
    intervals.retain(|interval| is_genuine_force(interval, path, fit));
    // With no track, a force may be any drive, and one that is not steady is merely unexplained.
    let is_outside_zones = |interval: &mut ForceInterval| {
        fit.has_reliable_forces()
            && track.is_some_and(|track| !track.has_zone_at_interval(interval))
    };
    let stray_forces: Vec<ForceInterval> = intervals.extract_if(.., is_outside_zones).collect();
    findings.extend(sustained_faults.into_iter().chain(whole_trace_findings));

    let (mismatch, sensitivity) = reproduction.finish(intervals.iter().chain(&stray_forces));
    if mismatch.is_some() {
        // A formula for the speed that misses steps is not the solver's formula.
        findings.retain(|finding| !matches!(finding.fault, SolverFault::SpeedBias(_)));
    }
    if findings.is_empty() && path.has_speed && fit.is_point_mass {
        findings.extend(match mismatch {
            Some(_) => gravity_change::find_gravity_change(fit, sample),
            None => whole_trace::check_resistance_sign(path, fit, sample),
        });
    }
    findings.extend(stray_forces.into_iter().map(
        |ForceInterval { rows, mean_force: mean, peak_force: peak, seconds, .. }| {
            Finding::on_rows(rows, SolverFault::UnexplainedForce { mean, peak, seconds })
        },
    ));
    findings.extend(given_settings::check_given_settings(path, fit, given_settings));
    findings.extend(ledger::check_printed_energies(path, fit, sample));
    findings.sort_by_key(|finding| *finding.rows.start());
    let unexplained_reasons = whole_trace::collect_unexplained_reasons(path, fit, sample, mismatch);
    let unlisted = unlisted_spikes + unlisted_intervals;
    CheckResults {
        findings,
        force_intervals: intervals,
        unlisted,
        unexplained_reasons,
        sensitivity,
    }
}

/// How many rows a sudden change disturbs: those that share a parabola with it, and two more.
pub fn rows_disturbed_by_jolt(path: &TracePath) -> u64 {
    2 + path.stencil_radius
}

/// Removes spikes at the ends of a lift, a brake or a clamp, where a jolt is expected.
fn drop_spikes_at_drive_edges(
    spikes: &mut Vec<Finding>,
    intervals: &[ForceInterval],
    sustained_faults: &[Finding],
    path: &TracePath,
) {
    let clamps = sustained_faults
        .iter()
        .filter(|finding| matches!(finding.fault, SolverFault::Clamp { .. }));
    let driven_rows =
        intervals.iter().map(|interval| &interval.rows).chain(clamps.map(|clamp| &clamp.rows));
    let edges: Vec<u64> = driven_rows.flat_map(|rows| [*rows.start(), *rows.end()]).collect();
    let reach = rows_disturbed_by_jolt(path);
    spikes.retain(|spike| {
        let near = spike.rows.start().saturating_sub(reach)..=spike.rows.end() + reach;
        matches!(spike.fault, SolverFault::BadTime(_))
            || !edges.iter().any(|edge| near.contains(edge))
    });
}

/// Whether an interval's force is really in the solver, and not an error of the fit.
fn is_genuine_force(interval: &ForceInterval, path: &TracePath, fit: &SolverFit) -> bool {
    // If the fitted forces are unreliable, only a constant speed is sure to be driven.
    let is_reliable = fit.has_reliable_forces() || interval.speeds[0] == interval.speeds[1];
    // Friction that was fitted as gravity leaves a residual when rolling back, as its sign flips.
    path.has_speed && is_reliable && (fit.separates_forces() || !interval.is_backward)
}
