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
    /// What else is changed in these rides.
    pub others: Overrides,
    /// The lower value is first.
    pub ends: [(f64, OutcomeSummary); 2],
}

impl BisectionBracket {
    /// The value to try next, which has no more than `digits` digits, while there is one between.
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
/// keeps its class under `classify`, so this finds the first change. The brackets are ridden side
/// by side.
pub fn bisect_brackets<T: PartialEq>(
    trials: &mut TrialPool,
    brackets: &mut [BisectionBracket],
    digits: usize,
    classify: impl Fn(OutcomeSummary) -> T,
) -> Option<()> {
    for _ in 0..MAX_HALVINGS {
        let open = brackets
            .iter_mut()
            .filter_map(|bracket| Some((bracket.rounded_midpoint(digits)?, bracket)));
        let open: Vec<(f64, &mut BisectionBracket)> = open.collect();
        if open.is_empty() {
            break;
        }
        let changed = |(middle, bracket): &(f64, &mut BisectionBracket)| {
            bracket
                .variable
                .add_to_overrides(bracket.others.clone(), &SettingValue::Number(*middle))
        };
        let outcomes = trials.ride_all(&open.iter().map(changed).collect::<Vec<_>>())?;
        for ((middle, bracket), outcome) in open.into_iter().zip(outcomes) {
            // A track that cannot be built counts as having the upper end's outcome.
            let standing =
                outcome.map_or(bracket.ends[1].1, |outcome: TrialOutcome| outcome.standing);
            let has_changed = classify(standing) != classify(bracket.ends[0].1);
            bracket.ends[usize::from(has_changed)] = (middle, standing);
        }
    }
    Some(())
}
