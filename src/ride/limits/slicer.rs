//! Slicing a trace at evenly spaced levels, and timing each unbroken stretch beyond one.

use std::ops::Range;

use super::envelope::SHORTEST;
use crate::tick::Moment;

/// Anything beyond the top level counts as at it.
const LEVELS: usize = 5000;
/// A trace that rests on a level, short of it only by the filter's ripple, is at it. In levels.
const SLACK: f64 = 0.1;

/// An unbroken stretch at or beyond a level.
#[derive(Clone, Copy, Debug)]
pub struct Stretch {
    pub level: f64,
    pub from: Moment,
    pub until: Moment,
}

impl Stretch {
    pub fn seconds(&self) -> f64 {
        self.until.t - self.from.t
    }
}

#[derive(Clone, Debug)]
pub struct Slicer {
    levels_per_unit: f64,
    /// When the trace rose through each level that it is now beyond, lowest first.
    open: Vec<Moment>,
    /// The values that would cross no level.
    calm: Range<f64>,
}

impl Slicer {
    pub fn new(levels_per_unit: f64) -> Self {
        Self { levels_per_unit, open: Vec::new(), calm: 0.0..0.0 }
    }

    /// Takes the next value, and hands over each stretch that it ends, highest first, if that is long
    /// enough to be judged.
    pub fn next(&mut self, value: f64, now: Moment, ended: impl FnMut(Stretch)) {
        if !self.calm.contains(&value) {
            self.cross(value, now, ended);
        }
    }

    fn cross(&mut self, value: f64, now: Moment, mut ended: impl FnMut(Stretch)) {
        let reached = ((value * self.levels_per_unit + SLACK) as usize).min(LEVELS);
        let edge = |level: usize| (level as f64 - SLACK) / self.levels_per_unit;
        self.calm = if reached == 0 { f64::NEG_INFINITY } else { edge(reached) }..edge(reached + 1);
        while self.open.len() > reached {
            let level = self.open.len() as f64 / self.levels_per_unit;
            if let Some(from) = self.open.pop().filter(|from| now.t - from.t >= SHORTEST) {
                ended(Stretch { level, from, until: now });
            }
        }
        if self.open.len() < reached {
            self.open.resize(reached, now);
        }
    }
}
