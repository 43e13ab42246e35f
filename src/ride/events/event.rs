//! One event of a ride: its kind, its place, and the numbers that describe it.

use super::largest::LargestFinding;
use crate::audit::{ForceInterval, SolverFault};
use crate::ride::RideAdvice;
use crate::ride::limits::{BriefPeak, CarInTrain, LimitCheck};
use crate::solver::Zone;
use crate::tick::{End, EventKind, TickTimeAndPlace};
use crate::trace::TraceCrash;
use crate::track::{KeyLocation, LocationHint};

/// A jump in curvature is small if the g-force jumps by less than this, g. Through the 5 Hz
/// filter of the limits, such a step builds at under 6 g/s, and they allow 15 g/s (2 g in 0.133 s).
const SMALL_JUMP_G: f64 = 0.5;

/// A notable occurrence in a ride. `Display` formats it as one line of text.
#[derive(Clone, Debug)]
pub struct Event {
    pub(crate) kind: EventKind,
    /// The event's first tick and its last.
    pub(crate) at: TickTimeAndPlace,
    pub(crate) last: TickTimeAndPlace,
    pub(crate) detail: EventDetail,
}

/// The data of an event, which depends on its kind.
#[derive(Clone, Debug)]
pub enum EventDetail {
    /// The ticks on which the event occurs, and its largest magnitude among them, in that kind's
    /// own unit.
    Ticks {
        count: u64,
        worst: f64,
        worst_tick: u64,
    },
    /// Airtime or an intense stretch, with its most extreme force. Its seconds and metres leave
    /// out any gaps in it.
    Highlight {
        g: f64,
        seconds: f64,
        metres: f64,
        is_inverted: bool,
    },
    /// The car enters a section of this name.
    Section(String),
    /// The car enters a zone at this speed, m/s. An idle zone neither drove nor slowed it.
    Zone {
        zone: Zone,
        speed: f64,
        is_idle: bool,
    },
    /// The maximum or minimum of a quantity, in SI or in g, with any remark about its location.
    Extreme {
        kind: ExtremeKind,
        value: f64,
        remark: Option<LocationHint>,
    },
    /// The limits are broken.
    Excess(LimitCheck, Option<CarInTrain>),
    /// The forces come nearest their limits, in a ride that keeps within them.
    SmallestMargin(LimitCheck, Option<CarInTrain>),
    /// A force is outside the limits, but too briefly to be judged.
    BriefPeak(BriefPeak, Option<CarInTrain>),
    /// A fault that the audit's general checks found in a trace.
    Fault(SolverFault),
    /// Something drives or slows a trace's car.
    ForceInterval(Box<ForceInterval>),
    /// The largest of a trace's many findings of one kind.
    LargestFinding(LargestFinding),
    /// A trace stops at a row that is cut off or not finite.
    TraceCrash(TraceCrash),
    /// What a trace's solver printed after this row, safe to show.
    Print(String),
    /// The heart moves faster than the centre of mass, because the bend is about to become too
    /// tight for the offset between them.
    RunUpToFold,
    End(Box<RideEnding>),
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum ExtremeKind {
    TopSpeed,
    MaxVertical,
    MinVertical,
    MaxLateral,
}

/// How a ride ended.
#[derive(Clone, Debug)]
pub struct RideEnding {
    pub end: End,
    /// The length of a complete ride, m.
    pub full_distance: f64,
    /// Where a train's front car ends on an open track, m. A train does not cover the full length.
    pub finish_line: Option<f64>,
    /// The farthest distance that the car reached, m, if it has rolled back.
    pub turned_at: Option<f64>,
    /// For a fault, the key or point of the track's file that is nearest to it.
    pub nearest_key: Option<KeyLocation>,
    /// Advice for getting past this ending, once trial rides have tested it.
    pub advice: Option<RideAdvice>,
}

impl Event {
    pub(crate) fn at_moment(kind: EventKind, at: TickTimeAndPlace, detail: EventDetail) -> Self {
        Self { kind, at, last: at, detail }
    }

    /// Whether the event covers the tick with this index in the run.
    #[cfg(feature = "cli")]
    pub(crate) fn covers_tick(&self, index: u64) -> bool {
        (self.at.index..=self.last.index).contains(&index)
    }

    /// Whether the event is a change of side, a small jump in curvature, or the entry to an idle
    /// zone.
    pub(crate) fn is_minor(&self) -> bool {
        match self.detail {
            _ if self.kind == EventKind::SideChange => true,
            EventDetail::Ticks { worst, .. } => {
                self.kind == EventKind::CurvatureJump && worst < SMALL_JUMP_G
            }
            EventDetail::Zone { is_idle, .. } => is_idle,
            _ => false,
        }
    }

    /// Whether the event reports something that the figures of a summary do not.
    #[cfg(feature = "cli")]
    pub(crate) fn adds_to_summary(&self) -> bool {
        !self.is_minor()
            && !matches!(
                self.detail,
                EventDetail::Highlight { .. }
                    | EventDetail::Extreme { .. }
                    | EventDetail::SmallestMargin(..)
                    | EventDetail::LargestFinding(_)
                    | EventDetail::End(_)
            )
    }
}
