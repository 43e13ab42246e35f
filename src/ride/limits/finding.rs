//! One stretch of a ride, held against one rule.

use super::envelope::{AXES, Direction};
use super::slicer::Stretch;
use crate::ride::Event;
use crate::text::signed;
use crate::tick::EventKind;

/// The least time in which the vertical force may go from 0 g to 2 g, s.
pub const LEAST_ONSET: f64 = 0.133;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Rule {
    Axis(Direction),
    /// The ellipse of two axes.
    Combined([usize; 2]),
    Onset,
    /// Upward, soon after long airtime.
    AfterAirtime,
    /// Just before or after the force was the other way.
    Reversal(Direction),
}

impl Rule {
    /// The axes that it is about; the same one twice if it is about one.
    pub fn axes(self) -> [usize; 2] {
        match self {
            Self::Axis(way) | Self::Reversal(way) => [way.axis; 2],
            Self::Combined(pair) => pair,
            Self::Onset | Self::AfterAirtime => [0; 2],
        }
    }
}

#[derive(Clone, Copy, Debug)]
pub struct LimitCheck {
    pub rule: Rule,
    pub stretch: Stretch,
    /// The share of the limit that it uses; over 1 is an excess.
    pub share: f64,
}

impl LimitCheck {
    pub fn describe(&self) -> String {
        let (level, seconds) = (self.stretch.level, self.stretch.seconds());
        let held = |way: Direction, when: &str| {
            let [held, limit] = [level, level / self.share].map(|g| signed(way.sign() * g, 2));
            format!(
                "{} {held} g for {seconds:.2} s{when}, where the limit is {limit} g",
                AXES[way.axis]
            )
        };
        match self.rule {
            Rule::Axis(way) => held(way, ""),
            Rule::AfterAirtime => held(Direction::all()[0], " after long airtime"),
            Rule::Reversal(way) => {
                held(way, " beside a quick reversal") + " (halved by reversing within 0.2 s)"
            }
            Rule::Combined([a, b]) => format!(
                "{} and {} together at {:.1}% of their limit for {seconds:.2} s",
                AXES[a],
                AXES[b],
                100.0 * level
            ),
            Rule::Onset => {
                format!("from 0 g to 2 g in {seconds:.3} s, where the least is {LEAST_ONSET} s")
            }
        }
    }

    pub fn event(&self) -> Event {
        let Stretch { from, until, .. } = self.stretch;
        Event { kind: EventKind::Limit, at: from, last: until, message: self.describe() }
    }
}
