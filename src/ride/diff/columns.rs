//! Which columns two runs have in common, and how far they differ in each.

use super::{DiffSide, DiffTolerance, PairBy, RowPosition};
use crate::files::table::ColumnHeading;
use crate::recording::is_time_heading;
use crate::tick::Column;

/// Names of columns that only count rows or time them, in lower case and without punctuation.
const COUNTER_NAMES: [&str; 9] =
    ["dt", "frame", "index", "iter", "iteration", "no", "recordnumber", "row", "sample"];

/// A column that both runs have.
#[derive(Clone, Debug)]
pub struct SharedColumn {
    pub name: String,
    pub unit: &'static str,
    /// The column's index in each run's rows.
    pub(super) indices: [usize; 2],
    /// The user's tolerance in the column's unit; infinite if the two units are incompatible.
    pub(super) tolerance: Option<f64>,
    /// Whether the column describes the car, unlike a clock or a counter.
    is_physical: bool,
    /// The difference of greatest magnitude, ignoring any that is not finite, and where it occurs.
    pub largest_difference: f64,
    pub largest_difference_at: RowPosition,
    sum_of_squares: f64,
    count: f64,
}

impl SharedColumn {
    /// `None` if the column pairs the rows, or means nothing once they are paired in that way.
    pub(super) fn new(
        label: &str,
        indices: [usize; 2],
        pair_by: PairBy,
        tolerance: Option<DiffTolerance>,
    ) -> Option<Self> {
        let column = Column::CSV.into_iter().find(|column| column.name() == label);
        let is_meaningless =
            pair_by != PairBy::Tick && column.is_some_and(Column::is_single_step_value);
        if column == Some(pair_by.key_column()) || is_meaningless {
            return None;
        }
        let unit = column.map_or("", Column::unit);
        // On a near straight, the smallest move changes the radius without bound.
        let is_applicable = |allowed: &f64| column != Some(Column::Radius) || *allowed == 0.0;
        let allowed = tolerance.map(|tolerance| {
            tolerance.0.in_unit(unit).ok().filter(is_applicable).unwrap_or(f64::INFINITY)
        });
        let is_physical = match column {
            Some(column) => column != Column::Time && !column.is_integer(),
            None => !is_clock_or_counter(label),
        };
        Some(Self {
            name: label.into(),
            unit,
            indices,
            tolerance: allowed,
            is_physical,
            largest_difference: 0.0,
            largest_difference_at: RowPosition::default(),
            sum_of_squares: 0.0,
            count: 0.0,
        })
    }

    pub(super) fn is_physical(&self) -> bool {
        self.is_physical
    }

    /// Whether agreement in this column would be evidence that two runs are the same.
    pub(super) fn is_evidence(&self) -> bool {
        self.is_physical && self.tolerance != Some(f64::INFINITY)
    }

    /// Whether both runs have had a number in this column on some pair of rows.
    pub(super) fn was_compared(&self) -> bool {
        self.count > 0.0
    }

    pub(super) fn record_difference(&mut self, difference: f64, at: RowPosition) {
        if !difference.is_finite() {
            return;
        }
        self.sum_of_squares += difference * difference;
        self.count += 1.0;
        if difference.abs() > self.largest_difference.abs() {
            self.largest_difference = difference;
            self.largest_difference_at = at;
        }
    }

    pub fn rms(&self) -> f64 {
        (self.sum_of_squares / self.count.max(1.0)).sqrt()
    }
}

fn is_clock_or_counter(label: &str) -> bool {
    let heading = ColumnHeading::new(label);
    is_time_heading(&heading) || COUNTER_NAMES.iter().any(|name| heading.has_normalised_name(name))
}

/// The indices of each column that both runs have, in the first run's order.
///
/// Columns pair by their labels. Of those that are left, `Rail force` pairs with `rail_force`.
pub fn match_columns(sides: &[DiffSide; 2]) -> Vec<[usize; 2]> {
    let mut pairs: Vec<[usize; 2]> = Vec::new();
    let labels = sides.each_ref().map(DiffSide::column_labels);
    for [first, second] in [labels.clone(), sides.each_ref().map(DiffSide::column_names)] {
        for (first_index, name) in first.iter().enumerate() {
            let Some(second_index) = second.iter().position(|other| other == name) else {
                continue;
            };
            // A column with a standard name is in the standard unit, so it must not pair with one
            // such as `Speed (mph)`.
            let may_differ_in_unit = Column::from_name(name).is_ok()
                && labels[0][first_index] != labels[1][second_index];
            if !may_differ_in_unit
                && pairs.iter().all(|pair| pair[0] != first_index && pair[1] != second_index)
            {
                pairs.push([first_index, second_index]);
            }
        }
    }
    pairs.sort_unstable();
    pairs
}
