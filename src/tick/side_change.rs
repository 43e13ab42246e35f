//! Noticing when the car goes from one candidate to the other, and why.
//!
//! The candidates are the two positions, left and right, that a step can end on. While they cannot
//! be told apart, round-off decides which is called the chosen one. So a change is counted only
//! between ticks on which they can.

use super::TickReadout;

/// Why the car took one candidate, having last taken the other.
///
/// Roll rates are in rad/s, right side down.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum SideChange {
    /// `from` is the fastest roll on the earlier side.
    RollReversed { from: f64, to: f64 },
    /// The car had been on the earlier side without rolling that way.
    RollBegan { to: f64 },
    /// Gravity and the bend move the car sideways by more than its roll does.
    SidewaysForce,
}

/// The state needed to detect a change of candidate from tick to tick.
#[derive(Clone, Copy, Debug, Default)]
pub struct SideTracker {
    /// The index of the chosen candidate when the two could last be distinguished.
    last_side: Option<usize>,
    /// The fastest roll that has put the car on that side, rad/s.
    fastest_roll: Option<f64>,
}

impl SideTracker {
    /// Records a tick, and returns the change of side on it, if any. `roll_noise` is how far a
    /// trace's rounding could move its roll rate, rad/s.
    pub fn update(
        &mut self,
        now: &TickReadout,
        offset: f64,
        roll_noise: f64,
    ) -> Option<SideChange> {
        let side = now.chosen_candidate(offset)?;
        let roll_rate = now.turn_rates[0];
        // A trace's sideways step may be only the rounding of its positions, so it counts only if
        // the car also rolls that way.
        if roll_noise > 0.0 && roll_rate * now.lateral_step.signum() <= roll_noise {
            return None;
        }
        // Rolling swings the centre of mass sideways by `offset·rate·dt`.
        let share_from_roll =
            offset * roll_rate * now.dt / f64::from(now.substeps.max(1)) / now.lateral_step;
        let causing_roll = (share_from_roll >= 0.5).then_some(roll_rate);

        if self.last_side.replace(side).is_none_or(|earlier| earlier == side) {
            if causing_roll.map(f64::abs) > self.fastest_roll.map(f64::abs) {
                self.fastest_roll = causing_roll;
            }
            return None;
        }
        Some(match (std::mem::replace(&mut self.fastest_roll, causing_roll), causing_roll) {
            (Some(from), Some(to)) => SideChange::RollReversed { from, to },
            (None, Some(to)) => SideChange::RollBegan { to },
            (_, None) => SideChange::SidewaysForce,
        })
    }
}

impl SideChange {
    /// The size of the change's event: the fastest rate of the roll that reversed, rad/s, or else
    /// 0.
    pub fn reversed_roll_rate(self) -> f64 {
        if let Self::RollReversed { from, .. } = self { from } else { 0.0 }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::cursor;

    /// Each change on a ride, with its tick.
    fn changes(sample: &str, flags: &[(&str, &str)]) -> Vec<(u64, SideChange)> {
        let mut cursor = cursor(sample, flags);
        let mut changes = Vec::new();
        while cursor.advance().is_ok() {
            changes.extend(cursor.events.side_change.map(|change| (cursor.now.tick, change)));
        }
        changes
    }

    #[test]
    fn a_change_is_where_the_chosen_column_changes_between_distinct_candidates() {
        let mut cursor = cursor("circuit", &[]);
        let mut expected = Vec::new();
        let mut last = None;
        while cursor.advance().is_ok() {
            let Some(pair) = cursor.candidates().filter(|pair| pair.separation() > 2e-6) else {
                continue;
            };
            if last.replace(pair.chosen).is_some_and(|last| last != pair.chosen) {
                expected.push(cursor.now.tick);
            }
        }
        let changes = changes("circuit", &[]);
        assert_eq!(changes.iter().map(|(tick, _)| *tick).collect::<Vec<_>>(), expected);
        assert_eq!(changes.len(), 7);
        for (tick, change) in changes {
            let is_reversal =
                matches!(change, SideChange::RollReversed { from, to } if from * to < 0.0);
            assert!(is_reversal, "{tick}: {change:?}");
        }
    }

    #[test]
    fn a_car_with_no_sides_to_choose_from_never_changes() {
        assert_eq!(changes("shake", &[("bank", "auto")]), []);
        assert_eq!(changes("shake", &[("bank", "auto"), ("precision", "f32")]), []);
        assert_eq!(changes("circuit", &[("offset", "0")]), []);
    }

    #[test]
    fn a_change_without_a_roll_is_not_called_a_reversal() {
        let mut tracker = SideTracker::default();
        let mut update = |lateral_step: f64, rate: f64| {
            let turn_rates = [rate, 0.0, 0.0];
            let now = TickReadout {
                lateral_step,
                turn_rates,
                dt: 0.01,
                sphere_radius: 0.1,
                ..TickReadout::default()
            };
            tracker.update(&now, 1.0, 0.0)
        };
        assert_eq!(update(1e-4, 0.0), None);
        assert_eq!(update(-1e-4, 0.0), Some(SideChange::SidewaysForce));
        assert_eq!(update(1e-2, 1.0), Some(SideChange::RollBegan { to: 1.0 }));
        assert_eq!(update(-1e-7, 0.0), None);
        assert_eq!(update(-5e-3, -0.5), Some(SideChange::RollReversed { from: 1.0, to: -0.5 }));
    }
}
