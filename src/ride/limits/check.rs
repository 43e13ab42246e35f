//! One interval of a ride, checked against one rule.

use super::envelope::ForceDirection;
use super::level_crossings::LevelInterval;

/// The least time in which the vertical force may go from 0 g to 2 g, s.
pub const MIN_ONSET_SECONDS: f64 = 0.133;
/// A vertical force this near 1 g cannot be told from that of sitting still, g.
const REST_TOLERANCE: f64 = 0.05;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum LimitRule {
    Axis(ForceDirection),
    /// The combined limit on two axes, which is an ellipse.
    Combined([usize; 2]),
    /// The limit on how fast the vertical force may rise from 0 g to 2 g.
    Onset,
    /// The lowered upward limit that applies soon after long airtime.
    AfterAirtime,
    /// The halved limit that applies just before or after a force in the opposite direction.
    Reversal(ForceDirection),
}

impl LimitRule {
    /// The axes that the rule applies to; the same axis twice for a single-axis rule.
    pub fn axes(self) -> [usize; 2] {
        match self {
            Self::Axis(direction) | Self::Reversal(direction) => [direction.axis; 2],
            Self::Combined(pair) => pair,
            Self::Onset | Self::AfterAirtime => [0; 2],
        }
    }
}

#[derive(Clone, Copy, Debug)]
pub struct LimitCheck {
    pub rule: LimitRule,
    pub interval: LevelInterval,
    /// The fraction of the limit that the interval uses; over 1 is an excess.
    pub limit_fraction: f64,
}

impl LimitCheck {
    /// Whether a rider who sat still for as long would use as much of the limit.
    pub fn is_resting_force(&self) -> bool {
        let is_upward = matches!(
            self.rule,
            LimitRule::Axis(ForceDirection { axis: 0, negative: false }) | LimitRule::AfterAirtime
        );
        is_upward && self.interval.level <= 1.0 + REST_TOLERANCE
    }
}
