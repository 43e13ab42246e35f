//! User-facing text for what trial rides find: advice, and what a verdict depends on.

use super::Audience;
use crate::ride::{
    AlternativeOutcome, OutcomeSummary, RemedyKind, RideAdvice, StallRemedy, TestedChanges,
};
use crate::solver::{Bank, Halt, Method};
use crate::text::{DisplayUnits, format_compact, format_signed};
use crate::tick::End;
use crate::track::{Overrides, Setting, SettingValue, TrackVariable, find_setting};

impl RideAdvice {
    pub fn describe(&self, audience: Audience) -> String {
        match self {
            Self::RaiseTimeLimit => {
                format!("raise {} to ride farther", audience.format_setting_name("max_time"))
            }
            Self::CloseGap => {
                "a `step` key jumps to another place: give it another interpolation".into()
            }
            Self::MoveCorner => {
                "it doubles back too sharply to round: move or remove that point".into()
            }
            Self::Try(change) => change.describe(audience),
            Self::InMillimetres(change) => {
                format!("if it is in millimetres, {}", change.describe(audience))
            }
            Self::Remedies(remedies) => describe_remedies(remedies, audience),
            Self::TightBend { radius, nearest_key, changes } => {
                let change = |overrides: &Overrides| {
                    let condition =
                        if overrides.scale.is_some() { " if it is not in metres" } else { "" };
                    format!("try {}{condition}", audience.format_overrides(overrides))
                };
                let move_hint = nearest_key.map(|point| format!("move {point} to ease that bend"));
                let fixes: Vec<String> =
                    move_hint.into_iter().chain(changes.iter().map(change)).collect();
                let fixes =
                    if fixes.is_empty() { "ease that bend".into() } else { fixes.join(", or ") };
                format!("its tightest radius is {} m: {fixes}", format_compact(*radius, 2))
            }
        }
    }
}

fn describe_remedies(remedies: &[StallRemedy], audience: Audience) -> String {
    let descriptions: Vec<String> =
        remedies.iter().map(|remedy| remedy.describe(audience)).collect();
    let stall_later = remedies.iter().filter(|remedy| !remedy.finishes).count();
    let caveat = match (stall_later, remedies.len()) {
        (0, _) => "",
        (1, 1) => "; it then stalls farther on",
        (1, _) => "; with the change that only gets past that point, it stalls farther on",
        _ => "; either way, it stalls farther on",
    };
    descriptions.join("; ") + caveat
}

impl StallRemedy {
    fn describe(&self, audience: Audience) -> String {
        let verb = if self.finishes { "finishes" } else { "gets past there" };
        let describe_with =
            |changes: Overrides| format!("it {verb} with {}", audience.format_overrides(&changes));
        match &self.kind {
            RemedyKind::Verlet => {
                describe_with(Overrides { solver: Some(Method::Verlet), ..Overrides::default() })
            }
            RemedyKind::AutoBank => {
                let auto =
                    describe_with(Overrides { bank: Some(Bank::Auto), ..Overrides::default() });
                format!("the bank's rolling adds to the losses: {auto}")
            }
            RemedyKind::StartSpeed(speed) => {
                format!(
                    "the lowest speed that {verb} is {}",
                    audience.format_setting_value("speed", *speed)
                )
            }
            RemedyKind::ZoneSpeed { index, kind, speed } => {
                let name = TrackVariable::zone_speed(*index).name();
                let speed = SettingValue::Number(*speed);
                let value = match audience {
                    Audience::Terminal => format!("--set {name}={speed}, or `:set {name} {speed}`"),
                    Audience::Page => format!("{speed} m/s"),
                };
                format!("the lowest {} speed that {verb} is {value}", kind.name())
            }
            RemedyKind::Resistance(name, max_value) => {
                format!(
                    "the highest {name} that {verb} is {}",
                    audience.format_setting_value(name, *max_value)
                )
            }
            RemedyKind::Lift(edit) => {
                let command_hint = format!(": --zone '{edit}', or `:zone {edit}`");
                format!(
                    "it {verb} with a lift to the summit{}",
                    audience.terminal_only_hint(&command_hint)
                )
            }
        }
    }
}

impl TestedChanges {
    fn describe(&self, audience: Audience) -> String {
        let caveat = if self.breaks_limits { ", though it is then over the limits" } else { "" };
        format!("try {}{caveat}", audience.format_overrides(&self.changes))
    }
}

impl Audience {
    fn format_setting_name(self, name: &str) -> String {
        match self {
            Self::Terminal => format!("--{}", name.replace('_', "-")),
            Self::Page => name.replace('_', " "),
        }
    }

    pub(super) fn format_setting_value(self, name: &str, value: f64) -> String {
        let unit = find_setting(name).map_or("", |setting| setting.unit());
        match self {
            Self::Terminal => {
                format!("{} {}", self.format_setting_name(name), SettingValue::Number(value))
            }
            Self::Page => format!("{} {unit}", SettingValue::Number(value)).trim_end().into(),
        }
    }

    /// Settings, as flags or as a list.
    pub fn format_overrides(self, changes: &Overrides) -> String {
        let format_setting = |(setting, value): (&Setting, SettingValue)| {
            format!("{} {value}", self.format_setting_name(setting.name))
        };
        match self {
            Self::Terminal => changes.format_as_flags(),
            Self::Page => {
                changes.given_settings().map(format_setting).collect::<Vec<_>>().join(", ")
            }
        }
    }
}

impl OutcomeSummary {
    /// What such a ride does, as a verb.
    pub(super) fn ending_text(self) -> &'static str {
        match self.end {
            End::FINISHED => "finishes",
            End::Halt(Halt::Stalled) => "stalls",
            End::Halt(Halt::RolledBack) => "rolls back",
            End::Halt(Halt::TooTight) => "reaches a bend that is too tight",
            End::TimeLimit => "runs out of time",
            _ => "ends in a fault",
        }
    }

    pub(super) fn verdict_text(self) -> &'static str {
        if self.passes == Some(true) { "keeps within the limits" } else { "is over the limits" }
    }
}

impl AlternativeOutcome {
    pub(super) fn describe(&self, units: DisplayUnits) -> String {
        let name = self.setting_name.replace('_', " ");
        let [other, assumed] = [self.alternative_value, self.assumed_value]
            .map(|value| self.format_value(value, units));
        let outcome = match self.outcome.passes {
            Some(_) => format!(
                "{} ({}%)",
                self.outcome.verdict_text(),
                format_signed(100.0 * self.margin, 0)
            ),
            None => self.outcome.ending_text().into(),
        };
        format!("with {name} {other} in place of {assumed} it {outcome}")
    }

    /// A value of its setting, with the unit.
    pub(super) fn format_value(&self, value: f64, units: DisplayUnits) -> String {
        let (unit, factor) =
            units.unit_and_factor_for(find_setting(self.setting_name).map_or("", Setting::unit));
        format!("{} {unit}", format_compact(value * factor, 3)).trim_end().into()
    }
}
