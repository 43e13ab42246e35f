//! Finding where an outcome changes as one number does, by bisection.

use super::{TrialOutcome, TrialPool};
use crate::ride::OutcomeSummary;
use crate::text::round_to_significant;
use crate::track::{Overrides, SettingValue, TrackVariable};

/// The most bisections. A threshold at 0 would otherwise never run out of significant digits.
const MAX_HALVINGS: u32 = 30;

/// Two values of a variable whose outcomes differ.
#[derive(Clone, Debug)]
pub struct BisectionBracket {
    pub variable: TrackVariable,
    /// The changes that every ride in the bracket has, besides that to `variable`.
    pub other_overrides: Overrides,
    /// Each end's value and its outcome, with the lower value first.
    pub ends: [(f64, OutcomeSummary); 2],
}

impl BisectionBracket {
    /// The midpoint rounded to `digits` significant digits, or down to a whole number for an
    /// integer variable. Returns `None` if that is not strictly between the ends.
    fn rounded_midpoint(&self, digits: usize) -> Option<f64> {
        let [(low, _), (high, _)] = self.ends;
        let middle = 0.5 * (low + high);
        let middle = if self.variable.is_integer() {
            middle.floor()
        } else {
            round_to_significant(middle, digits)
        };
        (low < middle && middle < high).then_some(middle)
    }
}

/// Narrows each bracket until its ends differ only in the last of their `digits`. The lower end
/// keeps its class under `classify`, so this finds the first change. The brackets are ridden in
/// parallel. Returns `None` if cancelled or out of ticks.
pub fn bisect_brackets<T: PartialEq>(
    trials: &mut TrialPool,
    brackets: &mut [BisectionBracket],
    digits: usize,
    classify: impl Fn(OutcomeSummary) -> T,
) -> Option<()> {
    for _ in 0..MAX_HALVINGS {
        let pending = brackets
            .iter_mut()
            .filter_map(|bracket| Some((bracket.rounded_midpoint(digits)?, bracket)));
        let pending: Vec<(f64, &mut BisectionBracket)> = pending.collect();
        if pending.is_empty() {
            break;
        }
        let midpoint_overrides = |(middle, bracket): &(f64, &mut BisectionBracket)| {
            bracket
                .variable
                .add_to_overrides(bracket.other_overrides.clone(), &SettingValue::Number(*middle))
        };
        let outcomes =
            trials.ride_all(&pending.iter().map(midpoint_overrides).collect::<Vec<_>>())?;
        for ((middle, bracket), outcome) in pending.into_iter().zip(outcomes) {
            // A track that cannot be built counts as having the upper end's outcome.
            let summary =
                outcome.map_or(bracket.ends[1].1, |outcome: TrialOutcome| outcome.summary);
            let has_changed = classify(summary) != classify(bracket.ends[0].1);
            bracket.ends[usize::from(has_changed)] = (middle, summary);
        }
    }
    Some(())
}
