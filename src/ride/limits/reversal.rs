//! The rule that halves the limits of two sustained forces, if one turns quickly into the other.

use super::check::{LimitCheck, LimitRule};

/// A reversal is quick if it takes less than this from peak to peak, s.
const QUICK_REVERSAL_SECONDS: f64 = 0.2;
/// A peak lasts while the force is above this fraction of its maximum, which allows for the
/// filter's ringing.
const NEAR_PEAK_FRACTION: f64 = 0.85;
/// A smaller force (g), such as friction's, does not count as one side of a reversal.
const MIN_PEAK_G: f64 = 0.25;

/// Watches one axis. A peak is a level that is held for long enough to be judged.
#[derive(Clone, Debug, Default)]
pub struct ReversalDetector {
    /// The check at the top of a peak whose edges are not yet known.
    pending_peak: Option<LimitCheck>,
    /// The latest peak whose edges are known.
    last: Option<SustainedPeak>,
}

#[derive(Clone, Copy, Debug)]
struct SustainedPeak {
    top: LimitCheck,
    /// When the force came near the peak, and when it left it, s.
    edges: [f64; 2],
}

impl ReversalDetector {
    /// Takes the check of each interval as it ends, so highest level first. Returns the worse side
    /// of a quick reversal, checked against half its limit.
    pub fn check_for_reversal(&mut self, check: LimitCheck) -> Option<LimitCheck> {
        let interval = check.interval;
        let overlaps_last_peak = self.last.is_some_and(|last| interval.from.t < last.edges[1]);
        if self.pending_peak.is_none() && (overlaps_last_peak || interval.level < MIN_PEAK_G) {
            return None;
        }
        let top = *self.pending_peak.get_or_insert(check);
        if interval.level > NEAR_PEAK_FRACTION * top.interval.level {
            return None;
        }
        self.pending_peak = None;
        let previous_peak =
            self.last.replace(SustainedPeak { top, edges: [interval.from.t, interval.until.t] })?;
        let is_quick = previous_peak.top.rule != top.rule
            && interval.from.t - previous_peak.edges[1] < QUICK_REVERSAL_SECONDS;
        let worse = if previous_peak.top.limit_fraction > top.limit_fraction {
            previous_peak.top
        } else {
            top
        };
        let direction = match worse.rule {
            LimitRule::Axis(direction) if is_quick => direction,
            _ => return None,
        };
        Some(LimitCheck {
            rule: LimitRule::Reversal(direction),
            limit_fraction: 2.0 * worse.limit_fraction,
            ..worse
        })
    }
}
