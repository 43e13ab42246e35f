//! Peaks of the unfiltered forces that lie outside the limits, but are too brief to be judged.

use super::envelope::{AXES, MINOR_SHARE, PAIRS};
use crate::curve::Vec3;
use crate::ride::Event;
use crate::text::{brief, signed};
use crate::tick::{EventKind, Moment};

/// Ticks outside that are less than this far apart (s) are one peak.
const SAME_PEAK: f64 = 0.25;
/// Keeps memory bounded on any ride.
const MAX_PEAKS: usize = 200;

#[derive(Clone, Copy, Debug)]
pub struct BriefPeak {
    /// Seconds at which it begins and ends.
    pub span: [f64; 2],
    /// Seconds outside the limits.
    outside: f64,
    /// Its worst tick: the forces, and each one's share of its own limit.
    at: Moment,
    g: Vec3,
    shares: Vec3,
}

/// Adds a tick of `dt` seconds to the peaks, if it is outside the limits.
pub fn record(peaks: &mut Vec<BriefPeak>, at: Moment, dt: f64, g: Vec3, shares: Vec3) {
    if PAIRS.iter().all(|&[a, b]| shares[a].powi(2) + shares[b].powi(2) <= 1.0) {
        return;
    }
    let (tick, count) = (BriefPeak { span: [at.t; 2], outside: dt, at, g, shares }, peaks.len());
    match peaks.last_mut().filter(|last| at.t - last.span[1] <= SAME_PEAK) {
        Some(last) => {
            let worst = if shares.norm() > last.shares.norm() { tick } else { *last };
            *last = BriefPeak { span: [last.span[0], at.t], outside: last.outside + dt, ..worst };
        }
        None if count < MAX_PEAKS => peaks.push(tick),
        None => {}
    }
}

impl BriefPeak {
    pub fn event(&self) -> Event {
        let named = (0..3).filter(|&axis| self.shares[axis] > MINOR_SHARE * self.shares.max());
        let forces: Vec<_> =
            named.map(|axis| format!("{} {} g", AXES[axis], signed(self.g[axis], 2))).collect();
        let message = format!(
            "{}: {} is outside the limits, for {} s in all",
            Event::NOT_JUDGED,
            forces.join(" with "),
            brief(self.outside, 2)
        );
        Event::instant(EventKind::Peak, self.at, message)
    }
}
