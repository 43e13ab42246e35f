//! Peaks of the unfiltered forces that lie outside the limits, but are too brief to be judged.

use super::envelope::{AXIS_PAIRS, MINOR_SHARE};
use crate::curve::Vec3;
use crate::tick::TickTimeAndPlace;

/// Ticks outside that are less than this far apart (s) are one peak.
const MAX_PEAK_GAP: f64 = 0.25;
/// The most peaks that are kept, so that memory is bounded on any ride.
const MAX_PEAKS: usize = 200;

#[derive(Clone, Copy, Debug)]
pub struct BriefPeak {
    /// The times at which the peak begins and ends, s.
    pub span: [f64; 2],
    /// Seconds outside the limits.
    pub outside: f64,
    /// The peak's worst tick, the forces there, and each force's share of its own limit.
    pub at: TickTimeAndPlace,
    g: Vec3,
    shares: Vec3,
}

/// Adds a tick of `dt` seconds to the peaks, if it is outside the limits.
pub fn record_tick(
    peaks: &mut Vec<BriefPeak>,
    at: TickTimeAndPlace,
    dt: f64,
    g: Vec3,
    shares: Vec3,
) {
    if AXIS_PAIRS.iter().all(|&[a, b]| shares[a].powi(2) + shares[b].powi(2) <= 1.0) {
        return;
    }
    let tick = BriefPeak { span: [at.t; 2], outside: dt, at, g, shares };
    let has_room = peaks.len() < MAX_PEAKS;
    match peaks.last_mut().filter(|last| at.t - last.span[1] <= MAX_PEAK_GAP) {
        Some(last) => {
            let worst = if shares.norm() > last.shares.norm() { tick } else { *last };
            *last = BriefPeak { span: [last.span[0], at.t], outside: last.outside + dt, ..worst };
        }
        None if has_room => peaks.push(tick),
        None => {}
    }
}

impl BriefPeak {
    /// The axes that contribute significantly to the peak, each with its force in g.
    pub fn significant_forces(&self) -> impl Iterator<Item = (usize, f64)> {
        let matters = |axis: &usize| self.shares[*axis] > MINOR_SHARE * self.shares.max();
        (0..3).filter(matters).map(|axis| (axis, self.g[axis]))
    }
}
