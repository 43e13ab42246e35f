//! User-facing text for an audit's findings: the evidence in numbers, and then the usual cause.

use std::fmt;

use crate::audit::{
    ChangeThreshold, ForceInterval, ForceIntervalKind, SlopeMistake, SolverFault, SpeedJumpCause,
    StepJumpCause,
};
use crate::text::{format_compact, format_duration, format_length, round_to_significant};

/// Two numbers are described as equal if they differ by less than this fraction.
const RATIO_TOLERANCE: f64 = 0.05;

impl fmt::Display for SolverFault {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let text = match *self {
            Self::StepJump { moved, expected, joint, cause } => {
                describe_step_jump(moved, expected, joint, cause)
            }
            Self::SpeedJump { from, to, expected, joint, cause } => {
                describe_speed_jump([from, to, expected], joint, cause)
            }
            Self::OffSphere(miss) => {
                let comparison = if miss > 0.0 { "farther" } else { "less far" };
                let miss = format_length(miss.abs());
                format!(
                    "the car moves {miss} {comparison} than its sphere allows: does the search for \
                     its position stop early?"
                )
            }
            Self::EnergyJump(gain) => format!(
                "{} J/kg in one tick that no force or method explains: is the speed changed \
                 outside the step?",
                format_compact(gain, 3)
            ),
            Self::BadTime(seconds) => format!(
                "time changes by {} s: is a row printed twice, or the clock set back?",
                format_compact(seconds, 3)
            ),
            Self::Clamp { speed, seconds } => format!(
                "the speed stays at its top value, {} m/s, for {} s while gravity would raise it: \
                 is it clamped?",
                format_compact(speed, 4),
                format_compact(seconds, 3)
            ),
            Self::UnexplainedForce { mean, peak, seconds } => {
                let [mean, peak, seconds] =
                    [mean, peak, seconds].map(|value| format_compact(value, 3));
                format!(
                    "an unexplained {mean} m/s² (peak {peak}) acts for {seconds} s where the track \
                     has no zone: is a zone missing, or is a force wrong here?"
                )
            }
            Self::FrictionPushes { force, is_rolling_back } => {
                let (when, cause) = match is_rolling_back {
                    true => (" while it rolls back", "does it follow the sign of the velocity?"),
                    false => ("", "is it added instead of subtracted?"),
                };
                format!(
                    "friction or drag accelerates the car by {} m/s²{when}: {cause}",
                    format_compact(force, 3)
                )
            }
            Self::OffPace {
                min_ratio,
                median_ratio,
                max_ratio,
                fraction,
                is_on_lift,
                has_steady_clock,
            } => {
                let clock_question = if has_steady_clock {
                    ""
                } else {
                    " Or is the car moved with some other tick's dt?"
                };
                describe_pace_error([min_ratio, median_ratio, max_ratio], fraction, is_on_lift)
                    + clock_question
            }
            Self::WrongSlope { mistake, force } => {
                let cause = match mistake {
                    SlopeMistake::Tangent => {
                        "is the slope's tangent (rise over run) used instead of its sine?"
                    }
                    SlopeMistake::Angle => "is the slope's angle used instead of its sine?",
                    SlopeMistake::Unnormalised => "is the tangent normalised?",
                    SlopeMistake::FrictionBySlope => "does friction take its sign from the slope?",
                    SlopeMistake::TimesDistance => {
                        "is gravity multiplied by the step's distance, and not by dt?"
                    }
                    SlopeMistake::FixedStep => {
                        "is the speed stepped by a fixed dt, though the ticks vary?"
                    }
                };
                let force = format_compact(force, 2);
                format!(
                    "the force along the track is off by {force} m/s² or more on a quarter of the \
                     ride: {cause}"
                )
            }
            Self::GravityChanges { fraction, beyond } => {
                let comparison = if fraction > 0.0 { "stronger" } else { "weaker" };
                let (place, cause) = match beyond {
                    ChangeThreshold::Speed(speed) => {
                        (format!("above {} m/s", format_compact(speed, 3)), "speed")
                    }
                    ChangeThreshold::Time(t) => {
                        (format!("after {} s", format_compact(t, 3)), "time or the place")
                    }
                };
                let percent = format_compact(100.0 * fraction.abs(), 2);
                format!(
                    "gravity is {percent}% {comparison} {place}: does a branch depend on the \
                     {cause}?"
                )
            }
            Self::GravityReversed(gravity) => format!(
                "gravity pulls the car up, by {} m/s²: is its sign reversed, or is another axis \
                 up?",
                format_compact(gravity, 4)
            ),
            Self::WrongLedger { column, gap } => format!(
                "the printed {} differs by {} J from what the motion and the other columns give: \
                 is it worked out from the same state?",
                column.name(),
                format_compact(gap, 3)
            ),
            Self::SpeedBias(bias) => format!(
                "the speed is √(2·g·Δh) {} {} m/s: a minimum speed belongs inside the square root, \
                 as v₀² + 2·g·Δh",
                if bias > 0.0 { "plus" } else { "minus" },
                format_compact(bias.abs(), 2)
            ),
            Self::WrongGForce { column, gap } => format!(
                "{} differs by {} g or more from what the path implies, on a quarter of the rows: \
                 are v²/r and gravity added as vectors?",
                column.name(),
                format_compact(gap, 2)
            ),
            Self::WrongSetting { name, given, fitted, dt } => {
                describe_wrong_setting(name, given, fitted, dt)
            }
            Self::WrongFrictionModel(model) => {
                format!(
                    "its friction multiplies {}, which is not the friction model that was given",
                    model.description()
                )
            }
        };
        f.write_str(&text)
    }
}

fn describe_joint(joint: Option<f64>) -> String {
    joint.map(|u| format!(" as u passes {u}")).unwrap_or_default()
}

fn describe_step_jump(
    moved: f64,
    expected: f64,
    joint: Option<f64>,
    cause: StepJumpCause,
) -> String {
    let step = format_length(expected);
    let error = format_length((moved - expected).abs());
    let place = describe_joint(joint);
    let if_joint = if joint.is_some() { "" } else { "if a segment ends here, " };
    match cause {
        StepJumpCause::Dropped => {
            format!(
                "time advances, and the car does not take its {step} step: is an update skipped?"
            )
        }
        StepJumpCause::Doubled => {
            format!("the car takes two {step} steps in one tick: is it updated twice?")
        }
        StepJumpCause::Lost => format!(
            "{error} of a {step} step is lost{place}: {if_joint}is the rest carried to the next \
             segment?"
        ),
        StepJumpCause::Gained => format!(
            "{error} is added to a {step} step{place}: {if_joint}is the distance past its end \
             counted twice?"
        ),
        StepJumpCause::Leap => format!(
            "the car goes {} in a {step} step{place}: is its position reset, or wrapped around?",
            format_length(moved)
        ),
    }
}

fn describe_speed_jump(speeds: [f64; 3], joint: Option<f64>, cause: SpeedJumpCause) -> String {
    let [from, to, expected] = speeds.map(|speed| format_compact(speed, 5));
    let place = describe_joint(joint);
    let expectation = format!("where its forces give {expected}");
    match cause {
        SpeedJumpCause::Reset => format!(
            "the speed goes from {from} back to its first value, {to} m/s{place}, {expectation}: \
             is it reinitialised?"
        ),
        SpeedJumpCause::Stale => {
            format!(
                "the speed stays {to} m/s{place}, {expectation}: is its update skipped or \
                 overwritten?"
            )
        }
        SpeedJumpCause::Other => format!(
            "the speed goes from {from} to {to} m/s{place}, {expectation}: is it changed outside \
             the step?"
        ),
    }
}

fn describe_pace_error(
    [min_ratio, median_ratio, max_ratio]: [f64; 3],
    fraction: f64,
    is_on_lift: bool,
) -> String {
    let percent = 100.0 * fraction;
    let has_one_sign = (min_ratio > 1.0) == (max_ratio > 1.0);
    let ratio = match max_ratio - min_ratio < RATIO_TOLERANCE * (median_ratio - 1.0).abs() + 0.01 {
        true => format_compact(median_ratio, 3),
        false => format!("{} to {}", format_compact(min_ratio, 3), format_compact(max_ratio, 3)),
    };
    let (place, cause) = match has_one_sign {
        _ if is_on_lift => (", where its speed is held", "is each step rounded to a whole index?"),
        true => {
            ("", "are the speed, dt and the track in the same units, and is a step taken once?")
        }
        false => ("", "is the curve's parameter used as its arc length?"),
    };
    format!(
        "the car mostly covers {ratio} times the distance that its speed implies, on {percent:.0}% \
         of the ride{place}: {cause}"
    )
}

fn describe_wrong_setting(name: &str, given: f64, fitted: f64, dt: f64) -> String {
    let is_multiple = |factor: f64| (fitted / given / factor - 1.0).abs() < RATIO_TOLERANCE;
    let cause = match name {
        _ if is_multiple(2.0) => "is it applied twice?",
        _ if is_multiple(0.5) => "is there an extra factor of 0.5?",
        _ if (fitted * dt / given - 1.0).abs() < 0.3 => "is it applied at every step without dt?",
        _ if fitted.abs() < RATIO_TOLERANCE * given => "is it applied at all?",
        _ => "is a different value hard-coded in the solver?",
    };
    format!("its {name} is {}, where {given} was given: {cause}", format_compact(fitted, 4))
}

impl fmt::Display for ForceInterval {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let [from, to] = self.speeds.map(|speed| format_compact(speed, 3));
        let speeds =
            if from == to { format!("at {to} m/s") } else { format!("from {from} to {to} m/s") };
        let kind = match self.kind {
            ForceIntervalKind::Lift => "a lift",
            ForceIntervalKind::Launch => "a launch",
            ForceIntervalKind::Brake => "a brake",
            ForceIntervalKind::Unsteady => "some other force",
        };
        write!(f, "{kind} {speeds}, for {}", format_duration(round_to_significant(self.seconds, 3)))
    }
}
