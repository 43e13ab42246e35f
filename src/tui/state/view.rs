//! The views, their panes, and how each is being looked at.

use std::cell::Cell;

use crate::ride::{Colouring, Outline, Window};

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
    Forces,
    Rotation,
    Drift,
    Speed,
    Height,
    /// The plotted expressions that share a unit, counted from 0.
    Plot(usize),
    Ring,
    Section,
    Errors,
    Variables,
    Ledger,
    Energies,
    Work,
    DriftSplit,
    DriftPerTick,
    Events,
    Summary,
    /// Of one axis.
    Envelope(usize),
    ForceDiagram,
    Ahead,
    Gauges,
}

impl View {
    pub const ALL: [Self; 6] =
        [Self::Ride, Self::Step, Self::Energy, Self::Events, Self::Limits, Self::Rider];

    pub fn name(self) -> &'static str {
        ["Ride", "Step", "Energy", "Events", "Limits", "Rider"][self as usize]
    }

    pub fn panes(self) -> &'static [Pane] {
        use Pane::*;
        match self {
            Self::Ride => &[Track, Candidates, Forces, Speed, Height, Rotation, Drift],
            Self::Step => &[Ring, Section, Errors, Variables],
            Self::Energy => &[Ledger, Energies, Work, DriftSplit, DriftPerTick],
            Self::Events => &[Events, Summary],
            Self::Limits => &[Envelope(0), Envelope(1), Envelope(2), ForceDiagram],
            Self::Rider => &[Ahead, Gauges],
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Overlay {
    Help,
    /// With this entry selected.
    Picker(usize),
    Prompt,
}

/// What a click on part of the screen means.
#[derive(Clone, Copy, Debug)]
pub enum Hotspot {
    View(View),
    Pane(Pane),
    /// The area spans this window from left to right.
    Seek(Window),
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
    pub follow: bool,
    pub colouring: Colouring,
    /// Of the 3D projection, degrees.
    pub turn: f64,
    pub tilt: f64,
}

impl Camera {
    /// From the side where that will do, as in 3D a track that recedes can seem to climb.
    pub fn for_outline(outline: &Outline) -> Self {
        let projection = if outline.is_flat { Projection::Side } else { Projection::ThreeD };
        Self { projection, follow: false, colouring: Colouring::Vertical, turn: 45.0, tilt: 25.0 }
    }
}

/// Which part of the step the Step view explains.
pub struct StepFocus {
    /// Counted from 0.
    pub stage: usize,
    /// The sub-step, counted back from the last.
    pub parts_back: usize,
    /// A share of the way to the farthest reachable place.
    pub probe: Option<f64>,
    /// Rows of the table scrolled past. Drawing keeps it within what there is.
    pub scroll: Cell<usize>,
}

impl Default for StepFocus {
    fn default() -> Self {
        Self { stage: 3, parts_back: 0, probe: None, scroll: Cell::new(0) }
    }
}
