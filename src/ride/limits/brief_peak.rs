//! Peaks of the unfiltered forces that lie outside the limits, but are too brief to be judged.

use super::envelope::{AXIS_PAIRS, MIN_SIGNIFICANT_FRACTION};
use crate::curve::Vec3;
use crate::tick::TickTimeAndPlace;

/// Ticks outside the limits that are less than this far apart (s) belong to one peak.
const MAX_PEAK_GAP: f64 = 0.25;
/// The most peaks that are kept, so that memory is bounded on any ride.
const MAX_PEAKS: usize = 200;

#[derive(Clone, Copy, Debug)]
pub struct BriefPeak {
    /// The times at which the peak begins and ends, s.
    pub time_range: [f64; 2],
    /// Seconds outside the limits.
    pub seconds_outside: f64,
    /// The peak's worst tick, the forces there, and each force as a fraction of its own limit.
    pub at: TickTimeAndPlace,
    g: Vec3,
    limit_fractions: Vec3,
}

/// Adds a tick of `dt` seconds to the peaks, if it is outside the limits.
pub fn record_tick(
    peaks: &mut Vec<BriefPeak>,
    at: TickTimeAndPlace,
    dt: f64,
    g: Vec3,
    limit_fractions: Vec3,
) {
    if AXIS_PAIRS
        .iter()
        .all(|&[a, b]| limit_fractions[a].powi(2) + limit_fractions[b].powi(2) <= 1.0)
    {
        return;
    }
    let tick = BriefPeak { time_range: [at.t; 2], seconds_outside: dt, at, g, limit_fractions };
    let has_room = peaks.len() < MAX_PEAKS;
    match peaks.last_mut().filter(|last| at.t - last.time_range[1] <= MAX_PEAK_GAP) {
        Some(last) => {
            let worst =
                if limit_fractions.norm() > last.limit_fractions.norm() { tick } else { *last };
            *last = BriefPeak {
                time_range: [last.time_range[0], at.t],
                seconds_outside: last.seconds_outside + dt,
                ..worst
            };
        }
        None if has_room => peaks.push(tick),
        None => {}
    }
}

impl BriefPeak {
    /// The axes that contribute significantly to the peak, each with its force in g.
    pub fn significant_forces(&self) -> impl Iterator<Item = (usize, f64)> {
        let is_significant = |axis: &usize| {
            self.limit_fractions[*axis] > MIN_SIGNIFICANT_FRACTION * self.limit_fractions.max()
        };
        (0..3).filter(is_significant).map(|axis| (axis, self.g[axis]))
    }
}
