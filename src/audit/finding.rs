//! What an audit finds, as data. `words/findings.rs` gives each its evidence and its usual cause.
//!
//! Lengths are in metres, speeds in m/s, and forces in m/s² in the direction of travel.

use std::ops::RangeInclusive;

use super::fit::{FrictionLaw, SlopeMistake};
use crate::curve::Vec3;
use crate::tick::{Column, EventKind};

/// Something that a sound solver would not do.
#[derive(Clone, Debug)]
#[cfg_attr(not(feature = "cli"), expect(dead_code))]
pub struct Finding {
    /// The indices of the rows that show the fault. A finding about the whole trace has only row 0.
    pub rows: RangeInclusive<u64>,
    /// The row to look at first. For a whole-trace finding, this is where the fault is largest.
    pub worst_row: u64,
    pub fault: SolverFault,
}

#[derive(Clone, Copy, Debug)]
pub enum SolverFault {
    /// One step has the wrong length. `joint` is the whole number that `u` passes in it, if any.
    StepJump { moved: f64, expected: f64, joint: Option<f64>, cause: StepJumpCause },
    /// One step ends with the wrong speed.
    SpeedJump { from: f64, to: f64, expected: f64, joint: Option<f64>, cause: SpeedJumpCause },
    /// A solver that follows our sphere method misses the sphere by this many metres.
    OffSphere(f64),
    /// A solver that follows our sphere method gains this many J/kg in one step.
    EnergyJump(f64),
    /// The time changes by this many seconds, which is not forward.
    BadTime(f64),
    /// The speed is held at its top value, where the forces would raise it.
    Clamp { speed: f64, seconds: f64 },
    /// A sustained force acts where the track has no lift, launch or brake.
    UnexplainedForce { mean: f64, peak: f64, seconds: f64 },
    /// Friction and drag add this force to a car that they should slow.
    FrictionPushes { force: f64, is_rolling_back: bool },
    /// On this `fraction` of the ride, the distance is `min_ratio` to `max_ratio` times what the
    /// speed implies.
    OffPace {
        min_ratio: f64,
        median_ratio: f64,
        max_ratio: f64,
        fraction: f64,
        is_on_lift: bool,
        has_steady_clock: bool,
    },
    /// The pull along the track is off by this force or more, on a quarter of the ride.
    WrongSlope { mistake: SlopeMistake, force: f64 },
    /// Beyond a threshold, gravity is stronger by this fraction.
    GravityChanges { fraction: f64, beyond: ChangeThreshold },
    /// Gravity pulls the car toward the axis that was given as up, by this much.
    GravityReversed(f64),
    /// A printed energy or work is this many joules from what the other columns or the motion give.
    WrongLedger { column: Column, gap: f64 },
    /// A constant of this many m/s is added to the speed computed from the height.
    SpeedBias(f64),
    /// On a quarter of the rows, a printed force is at least this many g from the path's.
    WrongGForce { column: Column, gap: f64 },
    /// The user gave a setting that the solver does not apply. Its ticks last `dt` seconds.
    WrongSetting { name: &'static str, given: f64, fitted: f64, dt: f64 },
    /// The user gave a friction model that the solver does not apply. The solver applies this one.
    WrongFrictionModel(FrictionLaw),
}

/// The speed or time beyond which a solver behaves differently.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum ChangeThreshold {
    /// Above this speed, m/s.
    Speed(f64),
    /// After this time, s.
    Time(f64),
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum StepJumpCause {
    Dropped,
    Doubled,
    Lost,
    Gained,
    /// The car jumps backward, or several steps ahead.
    Leap,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum SpeedJumpCause {
    /// The speed returns to that of the first row.
    Reset,
    /// The speed is not updated.
    Stale,
    Other,
}

impl SolverFault {
    /// Whether the fault says that the motion is wrong on much of the ride.
    pub fn affects_whole_ride(&self) -> bool {
        matches!(
            self,
            Self::OffPace { .. }
                | Self::WrongSlope { .. }
                | Self::SpeedBias(_)
                | Self::FrictionPushes { .. }
        )
    }

    /// Whether the fault says only that certain steps are wrong, which the exact check can refine.
    pub fn is_step_level(&self) -> bool {
        matches!(
            self,
            Self::StepJump { .. }
                | Self::SpeedJump { .. }
                | Self::OffSphere(_)
                | Self::EnergyJump(_)
                | Self::UnexplainedForce { .. }
        )
    }

    pub fn event_kind(&self) -> EventKind {
        match self {
            Self::StepJump { .. } => EventKind::StepJump,
            Self::SpeedJump { .. } => EventKind::SpeedJump,
            Self::OffSphere(_) => EventKind::OffSphere,
            Self::EnergyJump(_) | Self::WrongLedger { .. } => EventKind::EnergyJump,
            Self::BadTime(_) => EventKind::BadTime,
            Self::Clamp { .. } => EventKind::SpeedClamp,
            Self::UnexplainedForce { .. }
            | Self::WrongSlope { .. }
            | Self::GravityChanges { .. }
            | Self::GravityReversed(_)
            | Self::FrictionPushes { .. }
            | Self::SpeedBias(_) => EventKind::StrayForce,
            Self::OffPace { .. } => EventKind::OffPace,
            Self::WrongGForce { .. } => EventKind::WrongG,
            Self::WrongSetting { .. } | Self::WrongFrictionModel(_) => EventKind::WrongSetting,
        }
    }
}

impl Finding {
    pub fn on_rows(rows: RangeInclusive<u64>, fault: SolverFault) -> Self {
        Self { worst_row: *rows.start(), rows, fault }
    }

    pub fn for_whole_trace(fault: SolverFault) -> Self {
        Self::on_rows(0..=0, fault)
    }
}

/// An interval in which something drives or slows the car: a fact about the ride, not a fault.
#[derive(Clone, Debug)]
#[cfg_attr(not(feature = "cli"), expect(dead_code))]
pub struct ForceInterval {
    pub rows: RangeInclusive<u64>,
    pub kind: ForceIntervalKind,
    pub seconds: f64,
    /// The ticks, speeds and positions are those of the interval's first and last rows.
    pub ticks: [u64; 2],
    pub speeds: [f64; 2],
    pub positions: [Vec3; 2],
    /// The force that gravity, friction and drag do not explain: its mean, its minimum, and its
    /// value of greatest magnitude.
    pub mean_force: f64,
    pub min_force: f64,
    pub peak_force: f64,
    pub is_backward: bool,
    /// The drive holds the speed, or keeps so closely to one law that it can be part of the model.
    pub is_steady: bool,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum ForceIntervalKind {
    /// A drive that pulls the car to hold its speed constant.
    Lift,
    Launch,
    Brake,
    /// A force too irregular to be a lift, a launch or a brake.
    Unsteady,
}

impl ForceIntervalKind {
    /// The kind's name in JSON.
    #[cfg(feature = "cli")]
    pub fn name(self) -> &'static str {
        ["lift", "launch", "brake", "other"][self as usize]
    }
}
