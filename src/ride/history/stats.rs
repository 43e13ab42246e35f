//! The minimum, maximum and mean of every column over a range of ticks.

use std::ops::Index;

use crate::tick::{Column, Row};

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct ColumnStats {
    pub min: f64,
    pub max: f64,
    sum: f64,
    /// How many cells were not empty.
    count: f64,
}

impl ColumnStats {
    pub const EMPTY: Self =
        Self { min: f64::INFINITY, max: f64::NEG_INFINITY, sum: 0.0, count: 0.0 };

    pub fn is_empty(&self) -> bool {
        self.count == 0.0
    }

    pub fn mean(&self) -> f64 {
        self.sum / self.count
    }

    pub fn merge(&mut self, other: &Self) {
        self.min = if other.min < self.min { other.min } else { self.min };
        self.max = if other.max > self.max { other.max } else { self.max };
        self.sum += other.sum;
        self.count += other.count;
    }
}

/// The statistics of each column of a row.
#[derive(Clone, Debug)]
pub struct RowStats([ColumnStats; Row::WIDTH]);

impl RowStats {
    pub const EMPTY: Self = Self([ColumnStats::EMPTY; Row::WIDTH]);

    pub fn add(&mut self, row: &Row) {
        for (stats, &value) in self.0.iter_mut().zip(&row.0).filter(|(_, value)| !value.is_nan()) {
            stats.merge(&ColumnStats { min: value, max: value, sum: value, count: 1.0 });
        }
    }

    pub fn merge(&mut self, other: &Self) {
        self.0.iter_mut().zip(&other.0).for_each(|(stats, other)| stats.merge(other));
    }
}

impl Index<Column> for RowStats {
    type Output = ColumnStats;

    fn index(&self, column: Column) -> &ColumnStats {
        &self.0[column as usize]
    }
}
