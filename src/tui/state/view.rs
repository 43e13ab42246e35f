//! The views, their panes, and the camera of the track pane.

use crate::ride::{AxisWindow, TrackColouring, TrackOutline};
use crate::words::ChartKind;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum View {
    Ride,
    Step,
    Energy,
    Events,
    Limits,
    Rider,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Pane {
    Track,
    Candidates,
    Chart(ChartKind),
    /// The explanation of a step: where the car could go, which place it took, and its energy.
    Questions,
    /// The solver's state variables.
    Variables,
    /// A trace's step, set against the step that its method should have taken.
    TraceComparison,
    Ledger,
    Events,
    Summary,
    /// The limits of the axis with this index.
    Envelope(usize),
    ForceDiagram,
    /// The track ahead, as the rider sees it.
    Ahead,
    Gauges,
}

impl Pane {
    pub fn chart_kind(self) -> Option<ChartKind> {
        if let Self::Chart(kind) = self { Some(kind) } else { None }
    }
}

impl View {
    pub const ALL: [Self; 6] =
        [Self::Ride, Self::Step, Self::Energy, Self::Events, Self::Limits, Self::Rider];

    pub fn name(self) -> &'static str {
        ["Ride", "Step", "Energy", "Events", "Limits", "Rider"][self as usize]
    }

    pub fn panes(self) -> &'static [Pane] {
        use ChartKind::{Drift, DriftPerTick, DriftSplit, Energies, Forces, Rotation, Work};
        use Pane::*;
        match self {
            Self::Ride => &[Track, Candidates, Chart(Forces), Chart(Rotation), Chart(Drift)],
            Self::Step => &[Questions, Variables],
            Self::Energy => {
                &[Ledger, Chart(Energies), Chart(Work), Chart(DriftSplit), Chart(DriftPerTick)]
            }
            Self::Events => &[Events, Summary],
            Self::Limits => &[Envelope(0), Envelope(1), Envelope(2), ForceDiagram],
            Self::Rider => &[Ahead, Gauges],
        }
    }
}

/// A dialog that takes the keys while it is open.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Modal {
    Help,
    /// The track picker, with the index of the selected entry.
    Picker(usize),
    Prompt,
}

/// What a click on part of the screen means.
#[derive(Clone, Copy, Debug)]
pub enum Hotspot {
    View(View),
    Pane(Pane),
    /// Moves the cursor. The clickable area spans this window from left to right.
    Seek(AxisWindow),
    /// Goes to the event with this index in the summary.
    Event(usize),
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Projection {
    Side,
    Top,
    ThreeD,
}

pub struct Camera {
    pub projection: Projection,
    pub follows_car: bool,
    pub colouring: TrackColouring,
    /// The 3D projection's turn about the vertical, in degrees from the angle that fills its pane.
    pub turn: f64,
    /// The 3D projection's downward tilt, in degrees.
    pub tilt: f64,
}

impl Camera {
    /// The camera's initial downward tilt, in degrees.
    pub const INITIAL_TILT: f64 = 25.0;

    /// The initial camera. A flat track is seen from the side, as in 3D a track that recedes can
    /// seem to climb.
    pub fn for_outline(outline: &TrackOutline) -> Self {
        let projection =
            if outline.is_nearly_planar { Projection::Side } else { Projection::ThreeD };
        Self {
            projection,
            follows_car: false,
            colouring: TrackColouring::Vertical,
            turn: 0.0,
            tilt: Self::INITIAL_TILT,
        }
    }
}
