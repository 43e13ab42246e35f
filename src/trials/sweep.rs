//! Riding a range of one variable, or a grid of two, and finding where the outcome changes.

use super::threshold::{BisectionBracket, bisect_brackets};
use super::vary::{MAX_RIDES, SweepAxis};
use super::{TrialOutcome, TrialPool};
use crate::files::{FileError, FileProblem};
use crate::track::{Overrides, SettingValue, TrackVariable};

/// A threshold is found to `DIGITS` digits, and at most `MAX_BETWEEN` are found between two
/// neighbours.
const DIGITS: usize = 4;
const MAX_BETWEEN: usize = 3;

/// One ride of a sweep.
pub struct SweepPoint {
    /// One value for each variable.
    pub values: Vec<SettingValue>,
    pub outcome: Result<TrialOutcome, FileError>,
}

pub struct SweepThreshold {
    /// The bracket's two ends differ only in their last digit.
    pub bracket: BisectionBracket,
    /// In a grid, the other variable and its value at this threshold.
    pub other_variable: Option<(TrackVariable, SettingValue)>,
}

pub struct Sweep {
    pub variables: Vec<TrackVariable>,
    /// The last variable changes fastest.
    pub points: Vec<SweepPoint>,
    pub thresholds: Vec<SweepThreshold>,
}

/// Rides every combination of values, and finds where the outcome changes. Returns `None` if
/// cancelled.
pub fn run_sweep(trials: &mut TrialPool, axes: &[SweepAxis]) -> Result<Option<Sweep>, FileError> {
    let track = trials.track;
    validate_sweep(trials, axes).map_err(|problem| problem.in_file(&track.source.given_name))?;
    let variables: Vec<TrackVariable> = axes.iter().map(|vary| vary.variable).collect();
    let grid = value_combinations(axes);
    let changes = |values: &Vec<SettingValue>| {
        let settings = variables.iter().zip(values);
        settings.fold(Overrides::default(), |all, (variable, value)| {
            variable.add_to_overrides(all, value)
        })
    };
    let changes: Vec<Overrides> = grid.iter().map(changes).collect();
    let Some(outcomes) = trials.ride_all(&changes) else { return Ok(None) };
    if let Some(Err(error)) = outcomes.first().filter(|_| outcomes.iter().all(Result::is_err)) {
        return Err(error.clone());
    }
    let cells: Vec<SweepPoint> = grid
        .into_iter()
        .zip(outcomes)
        .map(|(values, outcome)| SweepPoint { values, outcome })
        .collect();
    let thresholds = refine_thresholds(trials, bracket_outcome_changes(axes, &cells));
    Ok(thresholds.map(|thresholds| Sweep { variables, points: cells, thresholds }))
}

/// Every combination of the variables' values, with the last variable changing fastest.
fn value_combinations(axes: &[SweepAxis]) -> Vec<Vec<SettingValue>> {
    let mut grid = vec![Vec::new()];
    for vary in axes {
        for row in std::mem::take(&mut grid) {
            let longer = |value| [&row[..], std::slice::from_ref(value)].concat();
            grid.extend(vary.values.iter().map(longer));
        }
    }
    grid
}

fn validate_sweep(trials: &TrialPool, axes: &[SweepAxis]) -> Result<(), FileProblem> {
    let rides: usize = axes.iter().map(|vary| vary.values.len()).fold(1, usize::saturating_mul);
    match axes {
        [_, _, _, ..] => Err(FileProblem::new("a grid has two variables at most; leave one out")),
        [a, b] if a.variable.name() == b.variable.name() => Err(FileProblem::new(format!(
            "{} is varied twice; give its values in one list",
            a.variable.name()
        ))),
        _ if rides > MAX_RIDES => Err(FileProblem::new(format!(
            "{rides} rides are over the limit of {MAX_RIDES}; take fewer values, as every change \
             between neighbours is found anyway"
        ))),
        _ => axes.iter().try_for_each(|vary| trials.track.check_variable_exists(vary.variable)),
    }
}

/// Each pair of neighbours, along each variable in turn, whose outcomes differ.
fn bracket_outcome_changes(axes: &[SweepAxis], cells: &[SweepPoint]) -> Vec<SweepThreshold> {
    let mut found = Vec::new();
    for (axis, vary) in axes.iter().enumerate() {
        let stride: usize = axes[axis + 1..].iter().map(|later| later.values.len()).product();
        let end = |cell: &SweepPoint| match (&cell.values[axis], &cell.outcome) {
            (SettingValue::Number(number), Ok(outcome)) => Some((*number, outcome.standing)),
            _ => None,
        };
        let has_next = |index: &usize| !(index / stride + 1).is_multiple_of(vary.values.len());
        for index in (0..cells.len()).filter(has_next) {
            let Some((first, second)) = end(&cells[index]).zip(end(&cells[index + stride])) else {
                continue;
            };
            if first.1 == second.1 {
                continue;
            }
            let other = (0..axes.len()).find(|other| *other != axis);
            let beside =
                other.map(|other| (axes[other].variable, cells[index].values[other].clone()));
            let others = beside.iter().fold(Overrides::default(), |all, (variable, value)| {
                variable.add_to_overrides(all, value)
            });
            let ends = if first.0 < second.0 { [first, second] } else { [second, first] };
            found.push(SweepThreshold {
                bracket: BisectionBracket { variable: vary.variable, others, ends },
                other_variable: beside,
            });
        }
    }
    found
}

/// Bisects each bracket to its first change of outcome, and then the remainder for further changes.
fn refine_thresholds(
    trials: &mut TrialPool,
    wide: Vec<SweepThreshold>,
) -> Option<Vec<SweepThreshold>> {
    let mut open: Vec<(usize, BisectionBracket)> =
        wide.iter().map(|threshold| threshold.bracket.clone()).enumerate().collect();
    let mut found = Vec::new();
    for _ in 0..MAX_BETWEEN {
        let (origins, mut brackets): (Vec<usize>, Vec<BisectionBracket>) =
            std::mem::take(&mut open).into_iter().unzip();
        bisect_brackets(trials, &mut brackets, DIGITS, |standing| standing)?;
        for (origin, bracket) in origins.into_iter().zip(brackets) {
            let ends = [bracket.ends[1], wide[origin].bracket.ends[1]];
            if ends[0].1 != ends[1].1 {
                open.push((origin, BisectionBracket { ends, ..bracket.clone() }));
            }
            found.push((
                origin,
                SweepThreshold { bracket, other_variable: wide[origin].other_variable.clone() },
            ));
        }
    }
    found.sort_by_key(|(origin, _)| *origin);
    Some(found.into_iter().map(|(_, threshold)| threshold).collect())
}
