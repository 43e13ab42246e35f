//! Riding a range of one variable, or a grid of two, and finding where the outcome changes.

use super::sweep_axis::{MAX_RIDES, SweepAxis};
use super::threshold::{BisectionBracket, bisect_brackets};
use super::{TrialOutcome, TrialPool};
use crate::files::{FileError, FileProblem};
use crate::track::{Overrides, SettingValue, TrackVariable};

/// A threshold is found to this many significant digits.
const THRESHOLD_DIGITS: usize = 4;
/// The most thresholds that are found between two neighbouring values.
const MAX_THRESHOLDS_PER_INTERVAL: usize = 3;

/// One ride of a sweep.
pub struct SweepPoint {
    /// One value for each variable.
    pub values: Vec<SettingValue>,
    pub outcome: Result<TrialOutcome, FileError>,
}

/// A value of one variable at which the ending or the verdict changes.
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
    let variables: Vec<TrackVariable> = axes.iter().map(|axis| axis.variable).collect();
    let grid = value_combinations(axes);
    let to_overrides = |values: &Vec<SettingValue>| {
        let settings = variables.iter().zip(values);
        settings.fold(Overrides::default(), |overrides, (variable, value)| {
            variable.add_to_overrides(overrides, value)
        })
    };
    let changes: Vec<Overrides> = grid.iter().map(to_overrides).collect();
    let Some(outcomes) = trials.ride_all(&changes) else { return Ok(None) };
    if let Some(Err(error)) = outcomes.first().filter(|_| outcomes.iter().all(Result::is_err)) {
        return Err(error.clone());
    }
    let points: Vec<SweepPoint> = grid
        .into_iter()
        .zip(outcomes)
        .map(|(values, outcome)| SweepPoint { values, outcome })
        .collect();
    let thresholds = refine_thresholds(trials, bracket_outcome_changes(axes, &points));
    Ok(thresholds.map(|thresholds| Sweep { variables, points, thresholds }))
}

/// Every combination of the variables' values, with the last variable changing fastest.
fn value_combinations(axes: &[SweepAxis]) -> Vec<Vec<SettingValue>> {
    let mut grid = vec![Vec::new()];
    for axis in axes {
        for row in std::mem::take(&mut grid) {
            let extended_row = |value| [&row[..], std::slice::from_ref(value)].concat();
            grid.extend(axis.values.iter().map(extended_row));
        }
    }
    grid
}

fn validate_sweep(trials: &TrialPool, axes: &[SweepAxis]) -> Result<(), FileProblem> {
    let rides: usize = axes.iter().map(|axis| axis.values.len()).fold(1, usize::saturating_mul);
    match axes {
        [_, _, _, ..] => Err(FileProblem::new("a grid has two variables at most; leave one out")),
        [a, b] if a.variable.name() == b.variable.name() => Err(FileProblem::new(format!(
            "{} is varied twice; give its values in one list",
            a.variable.name()
        ))),
        _ if rides > MAX_RIDES => Err(FileProblem::new(format!(
            "{rides} rides are over the limit of {MAX_RIDES}; use fewer values, as a threshold \
             between two of them is found by bisection"
        ))),
        _ => axes.iter().try_for_each(|axis| trials.track.check_variable_exists(axis.variable)),
    }
}

/// Each pair of neighbours, along each variable in turn, whose outcomes differ.
fn bracket_outcome_changes(axes: &[SweepAxis], points: &[SweepPoint]) -> Vec<SweepThreshold> {
    let mut found = Vec::new();
    for (axis_index, axis) in axes.iter().enumerate() {
        let stride: usize = axes[axis_index + 1..].iter().map(|later| later.values.len()).product();
        let bracket_end = |point: &SweepPoint| match (&point.values[axis_index], &point.outcome) {
            (SettingValue::Number(number), Ok(outcome)) => Some((*number, outcome.summary)),
            _ => None,
        };
        let has_next = |index: &usize| !(index / stride + 1).is_multiple_of(axis.values.len());
        for index in (0..points.len()).filter(has_next) {
            let Some((first, second)) =
                bracket_end(&points[index]).zip(bracket_end(&points[index + stride]))
            else {
                continue;
            };
            if first.1 == second.1 {
                continue;
            }
            let other = (0..axes.len()).find(|other| *other != axis_index);
            let other_variable =
                other.map(|other| (axes[other].variable, points[index].values[other].clone()));
            let other_overrides =
                other_variable.iter().fold(Overrides::default(), |overrides, (variable, value)| {
                    variable.add_to_overrides(overrides, value)
                });
            let ends = if first.0 < second.0 { [first, second] } else { [second, first] };
            found.push(SweepThreshold {
                bracket: BisectionBracket { variable: axis.variable, other_overrides, ends },
                other_variable,
            });
        }
    }
    found
}

/// Bisects each bracket to its first change of outcome, and then the remainder for further changes.
fn refine_thresholds(
    trials: &mut TrialPool,
    coarse: Vec<SweepThreshold>,
) -> Option<Vec<SweepThreshold>> {
    let mut pending: Vec<(usize, BisectionBracket)> =
        coarse.iter().map(|threshold| threshold.bracket.clone()).enumerate().collect();
    let mut found = Vec::new();
    for _ in 0..MAX_THRESHOLDS_PER_INTERVAL {
        let (coarse_indices, mut brackets): (Vec<usize>, Vec<BisectionBracket>) =
            std::mem::take(&mut pending).into_iter().unzip();
        bisect_brackets(trials, &mut brackets, THRESHOLD_DIGITS, |outcome| outcome)?;
        for (coarse_index, bracket) in coarse_indices.into_iter().zip(brackets) {
            let ends = [bracket.ends[1], coarse[coarse_index].bracket.ends[1]];
            if ends[0].1 != ends[1].1 {
                pending.push((coarse_index, BisectionBracket { ends, ..bracket.clone() }));
            }
            found.push((
                coarse_index,
                SweepThreshold {
                    bracket,
                    other_variable: coarse[coarse_index].other_variable.clone(),
                },
            ));
        }
    }
    found.sort_by_key(|(coarse_index, _)| *coarse_index);
    Some(found.into_iter().map(|(_, threshold)| threshold).collect())
}
