//! User-facing text for what trial rides find: advice, what a verdict depends on, thresholds and
//! orders.

use std::fmt;

use super::Reader;
use crate::ride::{RideAdvice, AlternativeOutcome, StallRemedy, RemedyKind, OutcomeSummary, TestedChanges};
use crate::solver::{Bank, Halt, Method};
use crate::text::{DisplayUnits, format_compact, format_signed};
use crate::tick::End;
use crate::track::{Overrides, Setting, SettingValue, TrackVariable, find_setting};
use crate::trials::converge::ConvergenceNote;
use crate::trials::sweep::SweepThreshold;

impl RideAdvice {
    pub fn in_words(&self, reader: Reader) -> String {
        match self {
            Self::RaiseTimeLimit => format!("raise {} to ride on", reader.setting("max_time")),
            Self::CloseGap => {
                "a `step` key jumps to another place: give it another interpolation".into()
            }
            Self::MoveCorner => {
                "it doubles back too sharply to round: move or remove that point".into()
            }
            Self::Try(tried) => tried.in_words(reader),
            Self::InMillimetres(tried) => {
                format!("if it is in millimetres, {}", tried.in_words(reader))
            }
            Self::Remedies(remedies) => remedies_in_words(remedies, reader),
            Self::TightBend { radius, near, changes } => {
                let tried = |overrides: &Overrides| {
                    let unless =
                        if overrides.scale.is_some() { " if it is not in metres" } else { "" };
                    format!("try {}{unless}", reader.changes(overrides))
                };
                let moved = near.map(|point| format!("move {point} to ease that bend"));
                let fixes: Vec<String> =
                    moved.into_iter().chain(changes.iter().map(tried)).collect();
                let fixes =
                    if fixes.is_empty() { "ease that bend".into() } else { fixes.join(", or ") };
                format!("its tightest radius is {} m: {fixes}", format_compact(*radius, 2))
            }
        }
    }
}

fn remedies_in_words(remedies: &[StallRemedy], reader: Reader) -> String {
    let each: Vec<String> = remedies.iter().map(|remedy| remedy.in_words(reader)).collect();
    let stall_later = remedies.iter().filter(|remedy| !remedy.finishes).count();
    let caveat = match (stall_later, remedies.len()) {
        (0, _) => "",
        (1, 1) => "; it then stalls farther on",
        (1, _) => "; with the change that only gets past that point, it stalls farther on",
        _ => "; either way, it stalls farther on",
    };
    each.join("; ") + caveat
}

impl StallRemedy {
    fn in_words(&self, reader: Reader) -> String {
        let does = if self.finishes { "finishes" } else { "gets past there" };
        let with = |changes: Overrides| format!("it {does} with {}", reader.changes(&changes));
        match &self.kind {
            RemedyKind::Verlet => {
                with(Overrides { solver: Some(Method::Verlet), ..Overrides::default() })
            }
            RemedyKind::AutoBank => {
                let auto = with(Overrides { bank: Some(Bank::Auto), ..Overrides::default() });
                format!("the bank's rolling adds to the losses: {auto}")
            }
            RemedyKind::StartSpeed(speed) => {
                format!("the least speed that {does} is {}", reader.number("speed", *speed))
            }
            RemedyKind::ZoneSpeed { index, kind, speed } => {
                let name = TrackVariable::zone_speed(*index).name();
                let speed = SettingValue::Number(*speed);
                let value = match reader {
                    Reader::AtTerminal => format!("--set {name}={speed}, or `:set {name} {speed}`"),
                    Reader::OfPage => format!("{speed} m/s"),
                };
                format!("the least {} speed that {does} is {value}", kind.name())
            }
            RemedyKind::Resistance(name, most) => {
                format!("the most {name} that {does} is {}", reader.number(name, *most))
            }
            RemedyKind::Lift(edit) => {
                let typed = format!(": --zone '{edit}', or `:zone {edit}`");
                format!("it {does} with a lift to the summit{}", reader.hint(&typed))
            }
        }
    }
}

impl TestedChanges {
    fn in_words(&self, reader: Reader) -> String {
        let caveat = if self.breaks_limits { ", though it is then over the limits" } else { "" };
        format!("try {}{caveat}", reader.changes(&self.changes))
    }
}

impl Reader {
    fn setting(self, name: &str) -> String {
        match self {
            Self::AtTerminal => format!("--{}", name.replace('_', "-")),
            Self::OfPage => name.replace('_', " "),
        }
    }

    pub(super) fn number(self, name: &str, value: f64) -> String {
        let unit = find_setting(name).map_or("", |setting| setting.unit());
        match self {
            Self::AtTerminal => format!("{} {}", self.setting(name), SettingValue::Number(value)),
            Self::OfPage => format!("{} {unit}", SettingValue::Number(value)).trim_end().into(),
        }
    }

    /// Settings, as flags or as a list.
    pub fn changes(self, changes: &Overrides) -> String {
        let one =
            |(setting, value): (&Setting, SettingValue)| format!("{} {value}", self.setting(setting.name));
        match self {
            Self::AtTerminal => changes.flags(),
            Self::OfPage => changes.given_settings().map(one).collect::<Vec<_>>().join(", "),
        }
    }
}

impl OutcomeSummary {
    /// What such a ride does, as a verb.
    fn ending(self) -> &'static str {
        match self.end {
            End::FINISHED => "finishes",
            End::Halt(Halt::Stalled) => "stalls",
            End::Halt(Halt::RolledBack) => "rolls back",
            End::Halt(Halt::TooTight) => "meets too tight a bend",
            End::TimeLimit => "runs out of time",
            _ => "meets a fault",
        }
    }

    fn verdict(self) -> &'static str {
        if self.passes == Some(true) { "keeps within the limits" } else { "is over the limits" }
    }
}

impl AlternativeOutcome {
    pub(super) fn in_words(&self, units: DisplayUnits) -> String {
        let name = self.name.replace('_', " ");
        let [other, assumed] =
            [self.other, self.assumed].map(|value| self.value_in_words(value, units));
        let outcome = match self.outcome.passes {
            Some(_) => format!("{} ({}%)", self.outcome.verdict(), format_signed(100.0 * self.margin, 0)),
            None => self.outcome.ending().into(),
        };
        format!("with {name} {other} in place of {assumed} it {outcome}")
    }

    /// A value of its setting, with the unit.
    pub(super) fn value_in_words(&self, value: f64, units: DisplayUnits) -> String {
        let (unit, factor) = units.unit_and_factor_for(find_setting(self.name).map_or("", Setting::unit));
        format!("{} {unit}", format_compact(value * factor, 3)).trim_end().into()
    }
}

impl TrackVariable {
    /// The variable's name, with one of its values and the unit.
    pub fn with_value(self, value: &SettingValue) -> String {
        format!("{} {value} {}", self.name(), self.unit()).trim_end().into()
    }
}

impl SweepThreshold {
    /// Whether the threshold is a change of verdict, in a ride that finishes on both sides.
    pub fn is_of_verdict(&self) -> bool {
        self.bracket.ends[0].1.end == self.bracket.ends[1].1.end
    }

    /// The ride's outcomes below and above the threshold, by their names in JSON.
    pub fn sides(&self) -> [&'static str; 2] {
        self.bracket.ends.map(|(_, standing)| {
            match standing.passes.filter(|_| self.is_of_verdict()) {
                Some(true) => "pass",
                Some(false) => "fail",
                None => standing.end.name(),
            }
        })
    }

    /// The index of the side that a designer wants, which is the side that is reported.
    fn good_side(&self) -> usize {
        let [(_, below), _] = self.bracket.ends;
        let is_good = if self.is_of_verdict() {
            below.passes == Some(true)
        } else {
            below.end == End::FINISHED
        };
        usize::from(!is_good)
    }

    /// The last value on the good side of the threshold.
    pub fn value(&self) -> f64 {
        self.bracket.ends[self.good_side()].0
    }
}

impl fmt::Display for SweepThreshold {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        if let Some((variable, value)) = &self.other_variable {
            write!(f, "with {}, ", variable.with_value(value))?;
        }
        let does = |side: usize| {
            let (_, standing) = self.bracket.ends[side];
            if self.is_of_verdict() { standing.verdict() } else { standing.ending() }
        };
        let good = self.good_side();
        let [way, beyond] = [["up to", "above"], ["from", "below"]][good];
        let value = self.bracket.variable.with_value(&SettingValue::Number(self.value()));
        write!(f, "{} {way} {value}, and {} {beyond} that", does(good), does(1 - good))
    }
}

impl fmt::Display for ConvergenceNote {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(match self {
            Self::FirstOrderBank => "this bank is first order with either solver",
            Self::Masked => "errors of opposite sign, or at the start and the end, hide the method's own error",
            Self::EndsDiffer => "the rides do not all end the same way",
            Self::Unsteady => {
                "the durations do not shrink steadily, as where a tick falls at a zone's edge, a stop \
                 or a jump matters more than the method's error"
            }
        })
    }
}
