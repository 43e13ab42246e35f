//! The checks, each small and separate, on what is left once the fit is taken away.
//!
//! `spikes` and `stretches` see every step once, in constant memory. `whole` and `claims` need only
//! the sample and the fit.

mod claims;
mod spikes;
mod stretches;
mod whole;

use std::collections::VecDeque;

use super::finding::{Fault, Finding, Stretch, StretchKind};
use super::fit::{Fit, Sample};
use super::on_track::OnTrack;
use super::outline::Outline;
use super::path::Path;
use super::step::{Step, Walk};
use crate::track::Overrides;
use spikes::Spikes;
use stretches::Stretches;

/// No more findings or stretches are listed, which keeps memory bounded.
pub const MAX_LISTED: usize = 200;
/// A step is judged with this many on each side of it.
const REACH: usize = 20;
/// Progress is told once in this many rows.
const BATCH: u64 = 1 << 14;

/// A step with its errors.
#[derive(Clone, Copy)]
struct Judged {
    step: Step,
    /// `step_error` as a share of the step, and `force_error`. Both are 0 if it is too slow to judge.
    pace_error: f64,
    force_error: f64,
    /// How much the forces change within it, m/s². A method of first order may be off by that much.
    force_change: f64,
}

/// The steps around one that is being judged.
struct Neighbours<'a> {
    steps: &'a VecDeque<Judged>,
    middle: usize,
}

impl Neighbours<'_> {
    fn here(&self) -> &Judged {
        &self.steps[self.middle]
    }

    fn before(&self, count: usize) -> impl Iterator<Item = &Judged> + Clone {
        self.steps.range(self.middle.saturating_sub(count)..self.middle)
    }

    fn after(&self, count: usize) -> impl Iterator<Item = &Judged> + Clone {
        self.steps.range(self.middle + 1..self.steps.len().min(self.middle + 1 + count))
    }

    /// This one and `count` on each side.
    fn within(&self, count: usize) -> impl Iterator<Item = &Judged> + Clone {
        self.before(count).chain([self.here()]).chain(self.after(count))
    }

    /// The greatest of something within two steps.
    fn most(&self, of: impl Fn(&Judged) -> f64) -> f64 {
        self.within(2).map(of).fold(0.0, f64::max)
    }
}

impl Judged {
    fn new(step: Step, fit: &Fit) -> Self {
        if !step.is_under_way() {
            return Self { step, pace_error: 0.0, force_error: 0.0, force_change: 0.0 };
        }
        let forces = &fit.forces;
        let load = [step.from, step.to].map(|end| end.load(forces.g()).norm());
        let of_friction = forces.friction.value * (load[1] - load[0]);
        let is_known = step.has_shape() && forces.misfit.is_finite();
        Self {
            step,
            pace_error: fit.step_error(&step) / step.nominal(),
            force_error: if is_known { forces.error(&step) } else { 0.0 },
            force_change: (forces.g() * step.steepening()).abs() + 2.0 * of_friction.abs(),
        }
    }

    /// How much of its `force_error` rounding could make, m/s².
    fn force_noise(&self, path: &Path, fit: &Fit) -> f64 {
        let step = &self.step;
        let of_slope = fit.forces.g().abs() * path.position_noise() / step.nominal();
        let of_time = step.speed_change().abs() * step.dt_noise / step.dt;
        4.0 * (path.speed_noise() / step.dt + of_slope) + 2.0 * of_time / step.dt
    }
}

pub struct Checked {
    /// The findings are in order of row.
    pub findings: Vec<Finding>,
    pub stretches: Vec<Stretch>,
    /// How many of either there was no room for.
    pub unlisted: u64,
    pub outline: Outline,
}

/// `progress` hears the share of the rows that have been seen.
pub fn check(
    path: &Path,
    fit: &Fit,
    sample: &Sample,
    track: Option<&OnTrack>,
    claims: &Overrides,
    progress: &mut dyn FnMut(f64),
) -> Checked {
    let mut spikes = Spikes::new(path, fit, sample);
    let mut stretches = Stretches::new(path, fit);
    let mut outline = Outline::new(path.position_noise());
    for_each_step(path, fit, |around| {
        spikes.see(around, track);
        stretches.see(around);
        let step = &around.here().step;
        outline.see(step);
        if step.to.index.is_multiple_of(BATCH) {
            progress(step.to.index as f64 / path.trace.rows() as f64);
        }
    });
    let (mut findings, unlisted_spikes) = spikes.finish();
    let (mut lasting, mut stretches, unlisted_stretches) = stretches.finish();

    drop_jolts(&mut findings, &stretches, &lasting, path);

    let of_whole = whole::findings(path, fit, sample);
    let is_off_pace = of_whole.iter().any(|it| matches!(it.fault, Fault::OffPace { .. }));
    if is_off_pace {
        // Such a pace leaps wherever one segment gives way to the next, which is the same fault.
        findings.retain(|it| !matches!(it.fault, Fault::StepJump { .. } | Fault::OffSphere(_)));
    }
    if !(fit.has_true_forces() && path.has_speed) {
        // With forces that cannot be judged, a held speed is all that is sure to be driven.
        stretches.retain(|stretch| stretch.speeds[0] == stretch.speeds[1] && path.has_speed);
    }
    if !fit.tells_forces() {
        // Friction that was taken for gravity is left over on the way back, where it has turned round.
        stretches.retain(|stretch| !stretch.is_backward);
    }
    let stray = stretches.extract_if(.., |stretch| is_stray(stretch, fit, track));
    lasting.extend(stray.map(|Stretch { rows, mean, most, seconds, .. }| Finding {
        rows,
        fault: Fault::Force { mean, most, seconds, is_off_zones: track.is_some() },
    }));
    findings.extend(lasting.into_iter().chain(of_whole).chain(claims::findings(path, fit, claims)));
    findings.sort_by_key(|finding| *finding.rows.start());
    Checked { findings, stretches, unlisted: unlisted_spikes + unlisted_stretches, outline }
}

/// A lift, a brake or a clamp takes hold, and lets go, with a jolt. That is no fault of its own.
fn drop_jolts(spikes: &mut Vec<Finding>, stretches: &[Stretch], lasting: &[Finding], path: &Path) {
    let clamps = lasting.iter().filter(|it| matches!(it.fault, Fault::Clamp { .. }));
    let held = stretches.iter().map(|it| &it.rows).chain(clamps.map(|it| &it.rows));
    let edges: Vec<u64> = held.flat_map(|rows| [*rows.start(), *rows.end()]).collect();
    let reach = 2 + path.spread;
    spikes.retain(|spike| {
        let near = spike.rows.start().saturating_sub(reach)..=spike.rows.end() + reach;
        matches!(spike.fault, Fault::BadTime(_)) || !edges.iter().any(|edge| near.contains(edge))
    });
}

/// With a track, a force belongs in a zone. With none, a steady one may be any lift, launch or brake.
fn is_stray(stretch: &Stretch, fit: &Fit, track: Option<&OnTrack>) -> bool {
    match track {
        _ if !fit.has_true_forces() => false,
        Some(track) => !track.has_zone_on(stretch),
        // A solver with a sphere has rotation and couplings too, which only its track would show.
        None => stretch.kind == StretchKind::Unsteady && !fit.is_ours(),
    }
}

fn for_each_step(path: &Path, fit: &Fit, mut see: impl FnMut(&Neighbours)) {
    let mut walk = Walk::from(path, 0);
    let mut steps = VecDeque::new();
    let mut middle = 0;
    loop {
        while steps.len() <= middle + REACH
            && let Some(step) = walk.next(path)
        {
            steps.push_back(Judged::new(step, fit));
        }
        if middle == steps.len() {
            return;
        }
        see(&Neighbours { steps: &steps, middle });
        if middle == REACH {
            steps.pop_front();
        } else {
            middle += 1;
        }
    }
}
