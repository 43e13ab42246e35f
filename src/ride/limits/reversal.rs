//! The rule that halves the limits of two sustained forces, if one turns quickly into the other.

use super::check::{LimitCheck, LimitRule};

/// A reversal is quick if it takes less than this from peak to peak, s.
const QUICK_REVERSAL_SECONDS: f64 = 0.2;
/// A peak lasts while the force is within this share of it, which allows for the filter's ringing.
const NEAR_PEAK: f64 = 0.85;
/// A smaller force (g), such as friction's, does not count as one side of a reversal.
const MIN_PEAK_G: f64 = 0.25;

/// Watches one axis. A peak is a level that is held for long enough to be judged.
#[derive(Clone, Debug, Default)]
pub struct ReversalDetector {
    /// The peak whose edges have yet to be seen, and the last one whose edges have.
    open: Option<LimitCheck>,
    last: Option<SustainedPeak>,
}

#[derive(Clone, Copy, Debug)]
struct SustainedPeak {
    top: LimitCheck,
    /// When the force came near the peak, and when it left it, s.
    edges: [f64; 2],
}

impl ReversalDetector {
    /// Takes each judged stretch as it ends, so highest first. Gives the worse side of a quick
    /// reversal, checked against half its limit.
    pub fn check_for_reversal(&mut self, finding: LimitCheck) -> Option<LimitCheck> {
        let stretch = finding.stretch;
        let holds_the_last = self.last.is_some_and(|last| stretch.from.t < last.edges[1]);
        if self.open.is_none() && (holds_the_last || stretch.level < MIN_PEAK_G) {
            return None;
        }
        let top = *self.open.get_or_insert(finding);
        if stretch.level > NEAR_PEAK * top.stretch.level {
            return None;
        }
        self.open = None;
        let before =
            self.last.replace(SustainedPeak { top, edges: [stretch.from.t, stretch.until.t] })?;
        let is_quick = before.top.rule != top.rule
            && stretch.from.t - before.edges[1] < QUICK_REVERSAL_SECONDS;
        let worse = if before.top.share > top.share { before.top } else { top };
        let way = match worse.rule {
            LimitRule::Axis(way) if is_quick => way,
            _ => return None,
        };
        Some(LimitCheck { rule: LimitRule::Reversal(way), share: 2.0 * worse.share, ..worse })
    }
}
