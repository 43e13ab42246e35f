//! User-facing text for why a trace is clean, or why it cannot be called so.

use std::fmt;

use crate::audit::{
    AuditVerdict, MismatchQuantity, ModelMismatch, TraceAnalysis, UnexplainedReason,
};
use crate::library::Audit;
use crate::ride::Summary;
use crate::text::{format_compact, format_length, quote_for_message};
use crate::words::Audience;

impl fmt::Display for Audit {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let reasons = self.summary.describe_verdict_reasons(&self.analysis, Audience::Page);
        write!(f, "{}{reasons}", self.summary.describe_findings())?;
        self.findings().try_for_each(|finding| write!(f, "\ntick {}: {finding}", finding.tick()))
    }
}

impl Summary {
    /// The text after the verdict's name: the errors that are ruled out, or why the trace is not
    /// clean.
    pub(super) fn describe_verdict_reasons(
        &self,
        analysis: &TraceAnalysis,
        audience: Audience,
    ) -> String {
        match self.audit_verdict() {
            Some(AuditVerdict::Clean) => format!(": {}", describe_errors_ruled_out(analysis)),
            Some(AuditVerdict::Unexplained) => {
                let reasons: Vec<String> = analysis
                    .unexplained_reasons
                    .iter()
                    .map(|reason| reason.describe(audience))
                    .collect();
                format!(": no single step is clearly wrong, but {}", reasons.join(". Also, "))
            }
            _ => String::new(),
        }
    }
}

fn describe_errors_ruled_out(analysis: &TraceAnalysis) -> String {
    let percent = format_compact(100.0 * analysis.sensitivity.distance, 2);
    let force = format_compact(analysis.sensitivity.force, 2);
    let has_unconfirmed_drives = !analysis.force_intervals.is_empty() && !analysis.has_track;
    let drives =
        if has_unconfirmed_drives { ". Its drives are assumed to be intentional" } else { "" };
    format!(
        "one model reproduces every step. On nine steps in ten, that rules out an error over \
         {percent}% of the step or {force} m/s²{drives}"
    )
}

impl UnexplainedReason {
    /// What could not be checked and why, and then what would settle it.
    pub fn describe(&self, audience: Audience) -> String {
        let (fact, hint) = match self {
            Self::SeveralCars(column) => (
                format!(
                    "the column {} identifies {} cars, and only the car where it is {} was audited",
                    quote_for_message(&column.name),
                    column.cars,
                    format_compact(column.first_car_value, 9)
                ),
                "print one car at a time to audit the others".into(),
            ),
            Self::NoSpeed { candidate } => (
                "it prints no speed, so its method and forces could not be checked".into(),
                candidate.as_ref().map_or("print a speed column".into(), |name| {
                    format!(
                        "if {} is its speed, give --columns speed={name}",
                        quote_for_message(name)
                    )
                }),
            ),
            Self::TooFewRows => (
                "the car coasts on too few rows for its forces to be fitted".into(),
                "print every step of a ride that coasts over a hill".into(),
            ),
            Self::NotAPointMass => (
                "its forces do not act at the position that it prints, so they could not be \
                 checked. That happens in a train, with an offset, or if the slope is read at the \
                 wrong place"
                    .into(),
                "for an offset, print com_x to com_z, or up_x to up_z".into(),
            ),
            Self::GravityAlongAxis(axes) => {
                let axis = axes.up_axis_name().replace('-', "");
                let fact =
                    format!("gravity pulls toward +{axis}: if {axis} is up, its sign is reversed");
                let hint = match axis.as_str() {
                    "y" => "give --up y, or --up -y for a canvas",
                    _ => "give the axis that is up with --up",
                };
                (fact, hint.into())
            }
            Self::ConstantSlope => (
                "its slope changes too little to tell gravity from friction or a drive".into(),
                "ride a track with a hill".into(),
            ),
            Self::UncertainGravity => (
                "no single set of gravity, friction and drag values fits its speeds closely".into(),
                "print more rows or more digits, or ride it with any motor off".into(),
            ),
            Self::NegativeResistance(force) => (
                format!(
                    "its fitted friction or drag accelerates the car, by {} m/s²",
                    format_compact(*force, 2)
                ),
                "ride it with no friction and drag, and see whether it gains energy".into(),
            ),
            Self::PaceBias(excess) => (
                format!(
                    "it covers {} times the distance that its speed implies",
                    format_compact(1.0 + excess, 4)
                ),
                "check the track's length, and the dt that moves the car".into(),
            ),
            Self::Mismatch { first, count } => (
                describe_mismatch(first, *count),
                "in the inspector, w goes there and `:plot force_error` shows it. If a smaller dt \
                 shrinks it, it is the method's truncation error; if not, look for a force that \
                 varies"
                    .into(),
            ),
            Self::NoDriftLaw => (
                "its energy follows neither v3's drift law nor verlet's".into(),
                "print more digits, so that single ticks can be checked".into(),
            ),
        };
        fact + audience.terminal_only_hint(&format!("; {hint}"))
    }
}

fn describe_mismatch(first: &ModelMismatch, count: u64) -> String {
    let (from, to) = (first.ticks.start(), first.ticks.end());
    let ticks = if from == to { format!("tick {from}") } else { format!("ticks {from} to {to}") };
    let error = match first.quantity {
        MismatchQuantity::Speed => {
            format!("the acceleration is off by up to {} m/s²", format_compact(first.size.abs(), 2))
        }
        MismatchQuantity::Distance => {
            format!("the step is off by up to {}", format_length(first.size.abs()))
        }
    };
    let others = match count {
        1 => String::new(),
        _ => format!(", the first of {count} such places"),
    };
    format!("the fitted model does not reproduce {ticks}, where {error}{others}")
}
