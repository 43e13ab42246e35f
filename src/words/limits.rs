//! User-facing text for the verdict on acceleration limits, and for the checks that it rests on.

use std::fmt;

use crate::ride::AlternativeOutcome;
use crate::ride::limits::{
    AXES, BriefPeak, CarInTrain, ForceDirection, LimitCheck, LimitRule, MIN_JUDGED_SECONDS,
    MIN_ONSET_SECONDS, Verdict, VerdictCoverage,
};
use crate::text::{DisplayUnits, format_compact, format_count, format_signed};
use crate::track::UnmodelledFeature;

impl Verdict {
    /// The outcome, the smallest margin and its place, and what was not judged.
    pub(crate) fn describe(&self, units: DisplayUnits) -> String {
        if !self.unmodelled.is_empty() {
            return self.describe_why_withheld();
        }
        let mut text = self.describe_outcome(units);
        if self.is_far_from_limits() {
            text += ", and nothing comes near one";
        }
        if self.has_resting_margin() {
            text +=
                &format!("; the {} comes from sitting still at 1 g", format_margin(self.margin()));
        }
        if let Some(closest) = &self.closest_check {
            let conjunction = if self.has_resting_margin() { ". Apart from that, " } else { ", " };
            let place = units.format_distance(closest.interval.from.s, 0);
            text += &format!(
                "{conjunction}{}{}, at {place}",
                describe_smallest_margin(closest),
                car_suffix_text(self.car)
            );
        }
        if !self.differing_alternatives.is_empty() {
            let outcomes: Vec<String> =
                self.differing_alternatives.iter().map(|trial| trial.describe(units)).collect();
            text += &format!(". That depends on what was assumed: {}", outcomes.join("; "));
        } else if let Some(range) = self.describe_margin_range(units) {
            text += &range;
        }
        if !self.brief_peaks.is_empty() {
            let peaks = format_count(self.brief_peaks.len(), "such peak");
            text += &format!(
                ". Peaks under {MIN_JUDGED_SECONDS} s are not judged: the events list {peaks} \
                 outside the limits"
            );
        }
        text
    }

    /// The verdict's description, followed by the disclaimer that it is no certification.
    pub(crate) fn describe_with_disclaimer(&self, units: DisplayUnits) -> String {
        let disclaimer =
            if self.unmodelled.is_empty() { " Indicative, not a certification." } else { "" };
        format!("{}.{disclaimer}", self.describe(units))
    }

    /// How far the margin moves over the plausible values of what was assumed, as a sentence to
    /// follow.
    fn describe_margin_range(&self, units: DisplayUnits) -> Option<String> {
        let judged = self.alternatives.iter().filter(|trial| trial.outcome.passes.is_some());
        let margins = judged.map(|trial| trial.margin);
        let min = margins.clone().reduce(f64::min)?.min(self.margin());
        let max = margins.fold(self.margin(), f64::max);
        let [min, max] = [min, max].map(|margin| format_signed(100.0 * margin, 0));
        let range = |trials: &[AlternativeOutcome]| {
            let values: Vec<String> = trials
                .iter()
                .map(|trial| trial.format_value(trial.alternative_value, units))
                .collect();
            format!("{} {}", trials[0].setting_name.replace('_', " "), values.join(" or "))
        };
        let ranges: Vec<String> = self
            .alternatives
            .chunk_by(|a, b| a.setting_name == b.setting_name)
            .map(range)
            .collect();
        let spread = if min == max { "the same".into() } else { format!("{min}% to {max}%") };
        let subject = if self.has_resting_margin() { "the margin" } else { "it" };
        Some(format!(". With {}, {subject} is about {spread}", ranges.join(", or else ")))
    }

    /// Why there is no verdict. An excess on the modelled part is still reported.
    fn describe_why_withheld(&self) -> String {
        let reasons: Vec<String> = self.unmodelled.iter().map(ToString::to_string).collect();
        let is_over = self.has_modelled_forces() && !self.excesses.is_empty();
        let excess_note = if is_over { "; this track alone is over the limits" } else { "" };
        format!("no verdict, as {}, which is not modelled{excess_note}", reasons.join(" and "))
    }

    fn describe_outcome(&self, units: DisplayUnits) -> String {
        let is_within = self.excesses.is_empty();
        let within = if is_within { "within the limits" } else { "over the limits" };
        let describe_coverage = |judged: f64, whole: f64| {
            let (_, factor) = units.unit_and_factor_for("m");
            format!("only {:.0} of {} judged", judged * factor, units.format_distance(whole, 0))
        };
        match self.coverage {
            VerdictCoverage::Whole => within.into(),
            VerdictCoverage::Partial { judged, whole } => {
                format!("{within} as far as it went ({})", describe_coverage(judged, whole))
            }
            VerdictCoverage::Unfinished { judged, whole } => {
                let start = if is_within { "no pass, as" } else { "over the limits, and" };
                format!("{start} the ride does not finish ({})", describe_coverage(judged, whole))
            }
        }
    }
}

impl fmt::Display for Verdict {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(&self.describe_with_disclaimer(DisplayUnits::default()))
    }
}

impl fmt::Display for UnmodelledFeature {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(match self {
            Self::TurningSeats => "the seats turn",
            Self::SpinningCars => "the cars spin",
            Self::SwingingCars => "the cars swing",
            Self::LyingRiders => "the riders lie in a flying position",
            Self::BackwardRiders => "riders face backward",
            Self::Shuttle => "the train runs as a shuttle",
            Self::OtherTrack => "the ride goes on along another track",
        })
    }
}

/// The margin that the closest check leaves, and the check.
pub fn describe_smallest_margin(closest: &LimitCheck) -> String {
    format!("smallest {}: {closest}", format_margin(1.0 - closest.limit_fraction))
}

/// A remark that names the car, if it is one of a train.
pub fn car_suffix_text(car: Option<CarInTrain>) -> String {
    car.map(|car| format!(", in {car}")).unwrap_or_default()
}

impl CarInTrain {
    /// The car's name in a table.
    pub fn label(self) -> String {
        match self.index + 1 {
            1 => "front car".into(),
            number if number == self.count => "back car".into(),
            number => format!("car {number} of {}", self.count),
        }
    }
}

impl fmt::Display for CarInTrain {
    /// Formats the car's name for use in a sentence.
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let is_at_an_end = self.index == 0 || self.index + 1 == self.count;
        write!(f, "{}{}", if is_at_an_end { "the " } else { "" }, self.label())
    }
}

impl LimitCheck {
    /// A sentence to follow a verdict that is about another car.
    #[cfg(feature = "cli")]
    pub fn describe_for_shown_seat(&self, units: DisplayUnits) -> String {
        let place = units.format_distance(self.interval.from.s, 0);
        let percent = format_signed(100.0 * (1.0 - self.limit_fraction), 0);
        format!("This seat's margin is {percent}% at {place}: {self}.")
    }
}

impl fmt::Display for LimitCheck {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let level = self.interval.level;
        let seconds = self.interval.seconds();
        let beyond = if self.interval.is_highest_level { " or beyond" } else { "" };
        let describe_force = |direction: ForceDirection, when: &str| {
            let axis = AXES[direction.axis];
            let force = format_signed(direction.sign() * level, 2);
            let limit = format_signed(direction.sign() * level / self.limit_fraction, 2);
            format!(
                "{axis} {force} g{beyond} for {seconds:.2} s{when}, where the limit is {limit} g"
            )
        };
        match self.rule {
            LimitRule::Axis(direction) => f.write_str(&describe_force(direction, "")),
            LimitRule::AfterAirtime => {
                f.write_str(&describe_force(ForceDirection::all()[0], " after long airtime"))
            }
            LimitRule::Reversal(direction) => {
                let force = describe_force(direction, " beside a quick reversal");
                write!(f, "{force} (halved by reversing within 0.2 s)")
            }
            LimitRule::Combined(pair) => {
                let [a, b] = pair.map(|axis| AXES[axis]);
                let percent = 100.0 * level;
                write!(
                    f,
                    "{a} and {b} together at {percent:.1}% of their limit{beyond} for {seconds:.2} \
                     s"
                )
            }
            LimitRule::Onset => {
                write!(
                    f,
                    "from 0 g to 2 g in {seconds:.3} s, where the minimum is {MIN_ONSET_SECONDS} s"
                )
            }
        }
    }
}

impl fmt::Display for BriefPeak {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let force = |(axis, g): (usize, f64)| format!("{} {} g", AXES[axis], format_signed(g, 2));
        let forces = self.significant_forces().map(force).collect::<Vec<_>>().join(" with ");
        let seconds = format_compact(self.seconds_outside, 2);
        write!(f, "not judged: {forces} is outside the limits, for {seconds} s in total")
    }
}

/// Formats a margin, given as a fraction of the limit. Under 10% it has one decimal.
pub fn format_margin(fraction: f64) -> String {
    let percent = 100.0 * fraction;
    format!("margin {}%", format_signed(percent, usize::from(percent.abs() < 10.0)))
}
