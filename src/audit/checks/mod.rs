//! The checks, each small and separate, on the residuals that the fit leaves.
//!
//! | Files | What they look for |
//! |---|---|
//! | `window` | No check: supplies each step's residuals, and the method's own error |
//! | `spikes`, `force_intervals` | Single steps, and lasting forces, that no sound method makes |
//! | `reproduction` | Steps that the fitted method would not make |
//! | `whole_trace`, `gravity_change` | Faults that show only over much of the ride |
//! | `claims`, `ledger` | Given settings, and printed energies, that the motion contradicts |

mod claims;
mod force_intervals;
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
    pub doubts: Vec<UnexplainedReason>,
    pub sensitivity: AuditSensitivity,
}

/// Runs every check. `visit` is called with each step, so that the trace is read only once.
pub fn run_checks(
    path: &TracePath,
    fit: &SolverFit,
    sample: &StepSample,
    track: Option<&MatchedTrack>,
    claims: &Overrides,
    visit: &mut dyn FnMut(&TraceStep),
) -> CheckResults {
    let mut spikes = SpikeDetector::new(path, fit, sample);
    let mut stretches = ForceIntervalDetector::new(path, fit);
    let mut reproduction = ReproductionCheck::new(path, fit);
    window::for_each_step_window(path, fit, |window| {
        spikes.check_step(window, track);
        stretches.check_step(window);
        reproduction.check_step(window);
        visit(&window.current().step);
    });
    let (mut findings, unlisted_spikes) = spikes.finish();
    let (lasting, mut stretches, unlisted_stretches) = stretches.finish();
    drop_spikes_at_drive_edges(&mut findings, &stretches, &lasting, path);

    let of_whole = whole_trace::check_whole_trace(path, fit, sample);
    if of_whole.iter().any(|finding| matches!(finding.fault, SolverFault::OffPace { .. })) {
        // A wrong pace jumps at every joint between segments, which is the same fault again.
        findings.retain(|spike| {
            !matches!(spike.fault, SolverFault::StepJump { .. } | SolverFault::OffSphere(_))
        });
    }
    stretches.retain(|stretch| is_genuine_force(stretch, path, fit));
    // With no track, a force may be any drive, and one that is not steady is merely unexplained.
    let is_off_zones = |stretch: &mut ForceInterval| {
        fit.has_reliable_forces() && track.is_some_and(|track| !track.has_zone_at_interval(stretch))
    };
    let stray: Vec<ForceInterval> = stretches.extract_if(.., is_off_zones).collect();
    findings.extend(lasting.into_iter().chain(of_whole));

    let (mismatch, sensitivity) = reproduction.finish(stretches.iter().chain(&stray));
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
    findings.extend(stray.into_iter().map(
        |ForceInterval { rows, mean, most, seconds, .. }| {
            Finding::on_rows(rows, SolverFault::Force { mean, most, seconds })
        },
    ));
    findings.extend(claims::check_given_settings(path, fit, claims));
    findings.extend(ledger::check_printed_energies(path, fit, sample));
    findings.sort_by_key(|finding| *finding.rows.start());
    let doubts = whole_trace::collect_doubts(path, fit, sample, mismatch);
    let unlisted = unlisted_spikes + unlisted_stretches;
    CheckResults { findings, force_intervals: stretches, unlisted, doubts, sensitivity }
}

/// How many rows a sudden change disturbs: those that share a parabola with it, and two more.
pub fn rows_disturbed_by_jolt(path: &TracePath) -> u64 {
    2 + path.stencil_radius
}

/// Removes spikes at the ends of a lift, a brake or a clamp, where a jolt is expected.
fn drop_spikes_at_drive_edges(
    spikes: &mut Vec<Finding>,
    stretches: &[ForceInterval],
    lasting: &[Finding],
    path: &TracePath,
) {
    let clamps =
        lasting.iter().filter(|finding| matches!(finding.fault, SolverFault::Clamp { .. }));
    let held = stretches.iter().map(|stretch| &stretch.rows).chain(clamps.map(|clamp| &clamp.rows));
    let edges: Vec<u64> = held.flat_map(|rows| [*rows.start(), *rows.end()]).collect();
    let reach = rows_disturbed_by_jolt(path);
    spikes.retain(|spike| {
        let near = spike.rows.start().saturating_sub(reach)..=spike.rows.end() + reach;
        matches!(spike.fault, SolverFault::BadTime(_))
            || !edges.iter().any(|edge| near.contains(edge))
    });
}

/// Whether an interval's force is really in the solver, and not an error of the fit.
fn is_genuine_force(stretch: &ForceInterval, path: &TracePath, fit: &SolverFit) -> bool {
    // If the fitted forces are unreliable, only a constant speed is sure to be driven.
    let is_sure = fit.has_reliable_forces() || stretch.speeds[0] == stretch.speeds[1];
    // Friction that was fitted as gravity leaves a residual when rolling back, as its sign flips.
    path.has_speed && is_sure && (fit.separates_forces() || !stretch.is_backward)
}
