//! Ranking full rides: first by finishing, then by passing the limits, then by lower cost.

use super::OptimiseObstacle;
use crate::ride::limits::VerdictCoverage;
use crate::ride::{Ride, Summary};
use crate::tick::End;

/// Margins nearer than this are the same, since the limits are judged in steps of 0.01 g.
const MARGIN_TOLERANCE: f64 = 0.01;
/// A change of less than this fraction of the cost is no improvement.
const MIN_RELATIVE_SAVING: f64 = 1e-3;
/// The smallest absolute fall in cost that counts. A ride that is already level offers less.
const MIN_ABSOLUTE_SAVING: f64 = 1e-9;

/// A completed ride with the track's own settings, and its summary.
#[derive(Clone)]
pub struct EvaluatedRide {
    pub ride: Ride,
    pub summary: Summary,
}

impl EvaluatedRide {
    pub fn from_ride(ride: Ride) -> Self {
        Self { summary: ride.summary(), ride }
    }

    pub fn finishes(&self) -> bool {
        self.summary.end == Some(End::FINISHED)
    }

    /// Whether the ride finishes with no force over its limit, whether or not it gets a verdict.
    pub fn passes_limits(&self) -> bool {
        self.finishes() && self.summary.limits.excesses.is_empty()
    }

    /// What keeps the ride from a pass, as far as this one ride shows.
    pub fn obstacle(&self) -> Option<OptimiseObstacle> {
        if !self.finishes() {
            Some(OptimiseObstacle::EndsEarly)
        } else if !self.summary.limits.unmodelled.is_empty() {
            Some(OptimiseObstacle::NoVerdict)
        } else {
            (!self.passes_limits()).then_some(OptimiseObstacle::OverLimits)
        }
    }

    /// The ride's largest ratio of a force to its limit.
    pub fn peak_limit_fraction(&self) -> f64 {
        1.0 - self.summary.limits.margin()
    }

    /// Whether the ride finishes, and whether it passes.
    fn rank(&self) -> (bool, bool) {
        (self.finishes(), self.passes_limits())
    }

    /// The fraction of the ride that the car covers.
    fn fraction_covered(&self) -> f64 {
        match self.summary.limits.coverage {
            VerdictCoverage::Whole => 1.0,
            VerdictCoverage::Partial { judged, whole }
            | VerdictCoverage::Unfinished { judged, whole } => judged / whole,
        }
    }

    /// Whether this ride may replace `best`, which is the `original` or better.
    pub fn improves_on(&self, best: &Self, original: &Self) -> bool {
        // Getting nearer to a pass counts only if the cost does not rise.
        let costs_more =
            self.rank() == original.rank() && self.summary.last.cost > original.summary.last.cost;
        self.is_better_than(best)
            && self.is_better_than(original)
            && !costs_more
            && !self.has_new_alarm(original)
    }

    fn is_better_than(&self, other: &Self) -> bool {
        let saving = other.summary.last.cost - self.summary.last.cost;
        let is_cheaper =
            saving > MIN_RELATIVE_SAVING * other.summary.last.cost + MIN_ABSOLUTE_SAVING;
        let gained_margin = self.summary.limits.margin() - other.summary.limits.margin();
        match [self.rank(), other.rank()] {
            [self_rank, other_rank] if self_rank != other_rank => self_rank > other_rank,
            // The costs of rides that stop at different places cannot be compared.
            [(false, _), _] => false,
            [(true, true), _] => is_cheaper,
            [(true, false), _] => {
                gained_margin > MARGIN_TOLERANCE
                    || (is_cheaper && gained_margin > -MARGIN_TOLERANCE)
            }
        }
    }

    /// Whether the ride has a kind of alarm that the `original` lacks, at a place that the original
    /// reached too.
    fn has_new_alarm(&self, original: &Self) -> bool {
        let original_has_alarm = |kind| {
            original.summary.events.iter().any(|event| event.is_alarm() && event.kind == kind)
        };
        let was_reached = |s: f64| {
            original.finishes()
                || self.summary.track.fraction_ridden(s) <= original.fraction_covered()
        };
        let mut alarms = self.summary.events.iter().filter(|event| event.is_alarm());
        alarms.any(|alarm| !original_has_alarm(alarm.kind) && was_reached(alarm.at.s))
    }
}
