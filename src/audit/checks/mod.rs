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
mod gravity_change;
mod ledger;
mod reproduction;
mod spikes;
mod stretches;
mod whole;
mod window;

use super::finding::{Fault, Finding, Stretch};
use super::fit::{Fit, Sample};
use super::on_track::OnTrack;
use super::path::Path;
use super::step::Step;
use super::verdict::{Doubt, Sensitivity};
use crate::track::Overrides;
use reproduction::Reproduction;
use spikes::Spikes;
use stretches::Stretches;

/// The most findings or force intervals that are listed, which keeps memory bounded.
pub const MAX_LISTED: usize = 200;

pub struct CheckResults {
    /// The findings, in order of row.
    pub findings: Vec<Finding>,
    pub stretches: Vec<Stretch>,
    /// The number of findings and force intervals beyond `MAX_LISTED`.
    pub unlisted: u64,
    /// What stops the trace from being clean, even if there are no findings.
    pub doubts: Vec<Doubt>,
    pub sensitivity: Sensitivity,
}

/// Runs every check. `visit` is called with each step, so that the trace is read only once.
pub fn check(
    path: &Path,
    fit: &Fit,
    sample: &Sample,
    track: Option<&OnTrack>,
    claims: &Overrides,
    visit: &mut dyn FnMut(&Step),
) -> CheckResults {
    let mut spikes = Spikes::new(path, fit, sample);
    let mut stretches = Stretches::new(path, fit);
    let mut reproduction = Reproduction::new(path, fit);
    window::for_each_step(path, fit, |window| {
        spikes.see(window, track);
        stretches.see(window);
        reproduction.see(window);
        visit(&window.here().step);
    });
    let (mut findings, unlisted_spikes) = spikes.finish();
    let (lasting, mut stretches, unlisted_stretches) = stretches.finish();
    drop_jolts(&mut findings, &stretches, &lasting, path);

    let of_whole = whole::findings(path, fit, sample);
    if of_whole.iter().any(|finding| matches!(finding.fault, Fault::OffPace { .. })) {
        // A wrong pace jumps at every joint between segments, which is the same fault again.
        findings
            .retain(|spike| !matches!(spike.fault, Fault::StepJump { .. } | Fault::OffSphere(_)));
    }
    stretches.retain(|stretch| is_real(stretch, path, fit));
    // With no track, a force may be any drive, and one that is not steady is merely unexplained.
    let is_off_zones = |stretch: &mut Stretch| {
        fit.has_true_forces() && track.is_some_and(|track| !track.has_zone_on(stretch))
    };
    let stray: Vec<Stretch> = stretches.extract_if(.., is_off_zones).collect();
    findings.extend(lasting.into_iter().chain(of_whole));

    let (mismatch, sensitivity) = reproduction.finish(stretches.iter().chain(&stray));
    if mismatch.is_some() {
        // A formula for the speed that misses steps is not the solver's formula.
        findings.retain(|finding| !matches!(finding.fault, Fault::SpeedBias(_)));
    }
    if findings.is_empty() && path.has_speed && fit.is_a_point {
        findings.extend(match mismatch {
            Some(_) => gravity_change::finding(fit, sample),
            None => whole::wrong_resistance(path, fit, sample),
        });
    }
    findings.extend(stray.into_iter().map(|Stretch { rows, mean, most, seconds, .. }| {
        Finding::on(rows, Fault::Force { mean, most, seconds })
    }));
    findings.extend(claims::findings(path, fit, claims));
    findings.extend(ledger::findings(path, fit, sample));
    findings.sort_by_key(|finding| *finding.rows.start());
    let doubts = whole::doubts(path, fit, sample, mismatch);
    let unlisted = unlisted_spikes + unlisted_stretches;
    CheckResults { findings, stretches, unlisted, doubts, sensitivity }
}

/// How many rows a sudden change disturbs: those that share a parabola with it, and two more.
pub fn jolt_reach(path: &Path) -> u64 {
    2 + path.spread
}

/// Removes spikes at the ends of a lift, a brake or a clamp, where a jolt is expected.
fn drop_jolts(spikes: &mut Vec<Finding>, stretches: &[Stretch], lasting: &[Finding], path: &Path) {
    let clamps = lasting.iter().filter(|finding| matches!(finding.fault, Fault::Clamp { .. }));
    let held = stretches.iter().map(|stretch| &stretch.rows).chain(clamps.map(|clamp| &clamp.rows));
    let edges: Vec<u64> = held.flat_map(|rows| [*rows.start(), *rows.end()]).collect();
    let reach = jolt_reach(path);
    spikes.retain(|spike| {
        let near = spike.rows.start().saturating_sub(reach)..=spike.rows.end() + reach;
        matches!(spike.fault, Fault::BadTime(_)) || !edges.iter().any(|edge| near.contains(edge))
    });
}

/// Whether an interval's force is really in the solver, and not an error of the fit.
fn is_real(stretch: &Stretch, path: &Path, fit: &Fit) -> bool {
    // If the fitted forces are unreliable, only a constant speed is sure to be driven.
    let is_sure = fit.has_true_forces() || stretch.speeds[0] == stretch.speeds[1];
    // Friction that was fitted as gravity leaves a residual when rolling back, as its sign flips.
    path.has_speed && is_sure && (fit.tells_forces() || !stretch.is_backward)
}
