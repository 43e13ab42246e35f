//! What the limits make of a ride.

use super::envelope::{AXES, Direction};
use super::slicer::Stretch;
use crate::ride::{Event, Kind};
use crate::text::signed;
use crate::track::Restraint;

/// The least time in which the vertical force may go from 0 g to 2 g, s.
pub const LEAST_ONSET: f64 = 0.133;
/// Keeps memory bounded on any ride.
const MAX_EXCESSES: usize = 200;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Rule {
    Axis(Direction),
    /// The ellipse of two axes.
    Combined([usize; 2]),
    Onset,
}

/// One stretch of the ride, held against one rule.
#[derive(Clone, Copy, Debug)]
pub struct Finding {
    pub rule: Rule,
    pub stretch: Stretch,
    /// The share of the limit that it uses; over 1 is an excess.
    pub share: f64,
}

impl Finding {
    pub fn describe(&self) -> String {
        let (level, seconds) = (self.stretch.level, self.stretch.seconds());
        match self.rule {
            Rule::Axis(way) => format!(
                "{} {} g for {seconds:.2} s, where the limit is {} g",
                AXES[way.axis],
                signed(way.sign() * level, 2),
                signed(way.sign() * level / self.share, 2)
            ),
            Rule::Combined([a, b]) => {
                format!(
                    "{} and {} together at {:.0}% of their limit for {seconds:.2} s",
                    AXES[a],
                    AXES[b],
                    100.0 * level
                )
            }
            Rule::Onset => {
                format!("from 0 g to 2 g in {seconds:.3} s, where the least is {LEAST_ONSET} s")
            }
        }
    }

    pub fn event(&self) -> Event {
        Event {
            kind: Kind::Limit,
            at: self.stretch.from,
            last_tick: self.stretch.until.tick,
            message: self.describe(),
        }
    }
}

/// Indicative only: the limits come from public transcriptions of the standard.
#[derive(Clone, Debug)]
pub struct Verdict {
    pub restraint: Restraint,
    /// The finding with the smallest margin.
    pub closest: Option<Finding>,
    /// The worst finding of each separate time that a rule was broken.
    pub excesses: Vec<Finding>,
    unlisted: bool,
    /// For each of [`Direction::all`], the longest stretch at each level, as (g, seconds).
    pub sustained: [Vec<(f64, f64)>; 6],
}

impl Verdict {
    pub(super) fn new(restraint: Restraint) -> Self {
        Self {
            restraint,
            closest: None,
            excesses: Vec::new(),
            unlisted: false,
            sustained: Default::default(),
        }
    }

    pub fn passes(&self) -> bool {
        self.excesses.is_empty()
    }

    /// The share of the nearest limit that is left; negative if one is broken.
    pub fn margin(&self) -> f64 {
        1.0 - self.closest.map_or(0.0, |closest| closest.share)
    }

    pub fn summary(&self) -> String {
        let outcome = if self.passes() { "within the limits" } else { "over the limits" };
        let closest =
            self.closest.map(|c| format!(": {}, at {:.0} m", c.describe(), c.stretch.from.s));
        format!(
            "{outcome}, smallest margin {}%{}",
            signed(100.0 * self.margin(), 0),
            closest.unwrap_or_default()
        )
    }

    pub fn notice(&self) -> Option<String> {
        self.unlisted.then(|| format!("only the first {MAX_EXCESSES} limit events are listed"))
    }

    pub(super) fn weigh(&mut self, mut finding: Finding) {
        if self.closest.is_none_or(|closest| finding.share > closest.share) {
            self.closest = Some(finding);
        }
        if finding.share <= 1.0 + 1e-9 {
            return;
        }
        // Stretches nest, and end from the highest down, so this one holds any that it overlaps.
        let began = finding.stretch.from.t;
        let rule = finding.rule;
        self.excesses.retain(|earlier| {
            let same = earlier.rule == rule && earlier.stretch.until.t > began;
            if same && earlier.share > finding.share {
                finding = *earlier;
            }
            !same
        });
        if self.excesses.len() < MAX_EXCESSES {
            self.excesses.push(finding);
        } else {
            self.unlisted = true;
        }
    }
}
