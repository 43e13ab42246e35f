//! The result of checking a ride against the acceleration limits.

use super::brief_peak::BriefPeak;
use super::check::{LimitCheck, LimitRule};
use super::envelope::MIN_JUDGED_SECONDS;
use crate::ride::AlternativeOutcome;
use crate::track::{Restraint, UnmodelledFeature};

/// The most excesses that are listed, which keeps memory bounded on any ride.
pub const MAX_EXCESSES: usize = 200;

/// How much of the ride has been judged. Distances are in metres.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum VerdictCoverage {
    Whole,
    /// The user stopped the ride, or it is still being solved.
    Partial {
        judged: f64,
        whole: f64,
    },
    /// The ride could not get to its end, and so cannot pass.
    Unfinished {
        judged: f64,
        whole: f64,
    },
}

/// One car of a train.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct CarInTrain {
    /// The front car is 0.
    pub index: usize,
    /// The number of cars in the train.
    pub count: usize,
}

/// The result of checking a ride against the acceleration limits. For a train, the result is that
/// of the car that fares worst.
///
/// The verdict is indicative, and never a certification: the limits come from public transcriptions
/// of ASTM F2291.
#[derive(Clone, Debug)]
pub struct Verdict {
    pub(crate) restraint: Restraint,
    pub(crate) coverage: VerdictCoverage,
    /// The ride's features that are not modelled. If there are any, the verdict is withheld.
    pub(crate) unmodelled: Vec<UnmodelledFeature>,
    /// In a train, the car that the verdict is about.
    pub(crate) car: Option<CarInTrain>,
    /// The check with the smallest margin, apart from checks of the 1 g felt at rest.
    pub(crate) closest_check: Option<LimitCheck>,
    /// The largest fraction of a limit that the 1 g felt at rest uses. After 12 s it is a half.
    resting_fraction: f64,
    /// The worst check of each separate time that the limits were broken.
    pub(crate) excesses: Vec<LimitCheck>,
    /// Whether there were more excesses than there is room for.
    pub(crate) has_unlisted_excesses: bool,
    pub(crate) brief_peaks: Vec<BriefPeak>,
    /// The outcomes at other values of the assumed settings, once they have been ridden.
    pub(crate) alternatives: Vec<AlternativeOutcome>,
    /// The alternatives whose ending or verdict differs from this ride's.
    pub(crate) differing_alternatives: Vec<AlternativeOutcome>,
    /// For each direction, the longest interval at each level, as (g, seconds).
    pub(crate) longest_durations: [Vec<(f64, f64)>; 6],
}

impl Verdict {
    pub(super) fn new(restraint: Restraint) -> Self {
        Self {
            restraint,
            coverage: VerdictCoverage::Whole,
            unmodelled: Vec::new(),
            car: None,
            closest_check: None,
            resting_fraction: 0.0,
            excesses: Vec::new(),
            brief_peaks: Vec::new(),
            has_unlisted_excesses: false,
            alternatives: Vec::new(),
            differing_alternatives: Vec::new(),
            longest_durations: Default::default(),
        }
    }

    /// Whether the forces keep within the limits. A ride that cannot finish does not pass, and nor
    /// does one with something that is not modelled, such as seats that turn. One that was stopped
    /// early is judged as far as it went: see [`Self::is_of_whole_ride`].
    pub fn passes(&self) -> bool {
        self.excesses.is_empty()
            && self.unmodelled.is_empty()
            && !matches!(self.coverage, VerdictCoverage::Unfinished { .. })
    }

    /// The fraction of the nearest limit that is left; negative if one is broken.
    pub fn margin(&self) -> f64 {
        let margin = 1.0 - self.closest_limit_fraction().max(self.resting_fraction);
        // A force that is at its limit, but for round-off, is within it.
        if self.excesses.is_empty() { margin.max(0.0) } else { margin }
    }

    pub(super) fn closest_limit_fraction(&self) -> f64 {
        self.closest_check.map_or(0.0, |closest| closest.limit_fraction)
    }

    /// Whether the margin is set by the 1 g felt at rest, as no other check comes as near its
    /// limit.
    pub(crate) fn has_resting_margin(&self) -> bool {
        self.resting_fraction > self.closest_limit_fraction()
    }

    /// Whether nothing in the whole ride comes near a limit, even too briefly to be judged.
    pub(crate) fn is_far_from_limits(&self) -> bool {
        self.has_resting_margin() && self.is_of_whole_ride() && self.brief_peaks.is_empty()
    }

    /// Whether all of the ride has been judged.
    pub fn is_of_whole_ride(&self) -> bool {
        self.coverage == VerdictCoverage::Whole && self.unmodelled.is_empty()
    }

    /// Whether the forces that were judged are the riders' own. If not, the margin means nothing.
    pub(crate) fn has_modelled_forces(&self) -> bool {
        !self.unmodelled.iter().any(|feature| feature.changes_forces())
    }

    /// The names of the assumed settings that would change the verdict, or the ending, at another
    /// plausible value.
    pub fn depends_on(&self) -> Vec<&'static str> {
        let mut names: Vec<_> = self
            .differing_alternatives
            .iter()
            .map(|alternative| alternative.setting_name)
            .collect();
        names.dedup();
        names
    }

    /// Completes the verdict after the last check has been recorded.
    pub(super) fn finalise(&mut self) {
        let worst =
            self.excesses.iter().max_by(|a, b| a.limit_fraction.total_cmp(&b.limit_fraction));
        self.closest_check =
            worst.copied().filter(|_| !self.has_unlisted_excesses).or(self.closest_check);
    }

    pub(super) fn record_check(&mut self, mut check: LimitCheck) {
        if check.is_resting_force() {
            self.resting_fraction = self.resting_fraction.max(check.limit_fraction);
        } else if self
            .closest_check
            .is_none_or(|closest| check.limit_fraction > closest.limit_fraction)
        {
            self.closest_check = Some(check);
        }
        if check.limit_fraction <= 1.0 + 1e-9 {
            return;
        }
        let interval = check.interval;
        let axes = check.rule.axes();
        // A peak within an excess has been judged. The filter delays the excess by a moment.
        self.brief_peaks.retain(|peak| {
            let is_within = interval.from.t - MIN_JUDGED_SECONDS < peak.time_range[1]
                && peak.time_range[0] < interval.until.t;
            !(is_within && peak.significant_forces().any(|(axis, _)| axes.contains(&axis)))
        });
        // One excess may break several rules, at many levels. Only the worst check is kept.
        self.excesses.retain(|earlier| {
            let is_same_excess = earlier.rule.axes().iter().any(|axis| axes.contains(axis))
                && earlier.interval.until.t > interval.from.t
                && earlier.interval.from.t < interval.until.t;
            if is_same_excess && check_severity(earlier) > check_severity(&check) {
                check = *earlier;
            }
            !is_same_excess
        });
        if self.excesses.len() < MAX_EXCESSES {
            self.excesses.push(check);
        } else {
            self.has_unlisted_excesses = true;
        }
    }
}

/// Ranks overlapping excesses. A combined excess is discounted by 2%, so that a single axis is
/// named if the second adds next to nothing.
fn check_severity(check: &LimitCheck) -> f64 {
    match check.rule {
        LimitRule::Combined(_) if check.limit_fraction > 1.0 => {
            (check.limit_fraction / 1.02).max(1.0 + 1e-3 * (check.limit_fraction - 1.0))
        }
        _ => check.limit_fraction,
    }
}
