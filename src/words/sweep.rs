//! User-facing text for what a sweep or a time-step study finds.

use crate::tick::End;
use crate::track::{SettingValue, TrackVariable};
use crate::trials::converge::ConvergenceNote;
use crate::trials::sweep::SweepThreshold;
use std::fmt;

impl TrackVariable {
    /// The variable's name, with one of its values and the unit.
    pub fn format_with_value(self, value: &SettingValue) -> String {
        format!("{} {value} {}", self.name(), self.unit()).trim_end().into()
    }
}

impl SweepThreshold {
    /// Whether the threshold is a change of verdict, in a ride that finishes on both sides.
    pub fn is_verdict_change(&self) -> bool {
        self.bracket.ends[0].1.end == self.bracket.ends[1].1.end
    }

    /// The ride's outcomes below and above the threshold, by their names in JSON.
    pub fn outcome_names(&self) -> [&'static str; 2] {
        self.bracket.ends.map(|(_, outcome)| {
            match outcome.passes.filter(|_| self.is_verdict_change()) {
                Some(true) => "pass",
                Some(false) => "fail",
                None => outcome.end.name(),
            }
        })
    }

    /// The index of the side that a designer wants, which is the side that is reported.
    fn good_side_index(&self) -> usize {
        let [(_, below), _] = self.bracket.ends;
        let is_good = if self.is_verdict_change() {
            below.passes == Some(true)
        } else {
            below.end == End::FINISHED
        };
        usize::from(!is_good)
    }

    /// The last value on the good side of the threshold.
    pub fn last_good_value(&self) -> f64 {
        self.bracket.ends[self.good_side_index()].0
    }
}

impl fmt::Display for SweepThreshold {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        if let Some((variable, value)) = &self.other_variable {
            write!(f, "with {}, ", variable.format_with_value(value))?;
        }
        let verb = |side: usize| {
            let (_, outcome) = self.bracket.ends[side];
            if self.is_verdict_change() { outcome.verdict_text() } else { outcome.ending_text() }
        };
        let good = self.good_side_index();
        let [direction, beyond] = [["up to", "above"], ["from", "below"]][good];
        let value =
            self.bracket.variable.format_with_value(&SettingValue::Number(self.last_good_value()));
        write!(f, "{} {direction} {value}, and {} {beyond} that", verb(good), verb(1 - good))
    }
}

impl fmt::Display for ConvergenceNote {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(match self {
            Self::FirstOrderBank => "this bank is first order with either solver",
            Self::MaskedByOtherErrors => {
                "errors of opposite sign, or at the start and the end, hide the method's own error"
            }
            Self::EndsDiffer => "the rides do not all end the same way",
            Self::Unsteady => {
                "the durations do not shrink steadily, because the timing of ticks at a zone's \
                 edge, a stop or a jump matters more than the method's error"
            }
        })
    }
}
