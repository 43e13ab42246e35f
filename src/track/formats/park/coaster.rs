//! The contents of a park file, in the file's own terms.

use crate::curve::{Vec3, WeightedControlPoint};

#[derive(Debug)]
pub struct Coaster {
    pub name: String,
    /// NoLimits 2's number for the type of coaster.
    pub style: usize,
    pub spline: SplineReference,
    pub is_shuttle: bool,
    pub cars: usize,
    pub runs_backward: bool,
    /// The coefficient of friction and the drag in 1/m, if the park gives them.
    pub friction: Option<f64>,
    pub drag: Option<f64>,
    pub tracks: Vec<ParkTrack>,
    /// For each switch and transfer table, the index of the track at each end that has one.
    pub special_tracks: Vec<Vec<usize>>,
}

/// What the vertices describe.
#[derive(Clone, Copy, Debug)]
pub enum SplineReference {
    Rails,
    Heartline,
    /// Metres to the right of the rails, and above them.
    Offset {
        right: f64,
        up: f64,
    },
}

/// One track. A position on it is a fractional number of vertices.
#[derive(Debug)]
pub struct ParkTrack {
    pub is_closed: bool,
    pub vertices: Vec<ParkVertex>,
    /// The rolls at the start and the end. `rolls` has those between, in order of position.
    pub end_rolls: [RollPoint; 2],
    pub rolls: Vec<RollPoint>,
    /// The sections are in order of position, and each lasts until the next.
    pub sections: Vec<ParkSection>,
    pub turns_seats: bool,
}

#[derive(Clone, Copy, Debug)]
pub struct ParkVertex {
    pub control: WeightedControlPoint,
    /// Whether the spline is split here, and so passes through the vertex.
    pub is_strict: bool,
}

#[derive(Clone, Copy, Debug)]
pub struct RollPoint {
    pub position: f64,
    /// The roll, positive with the left side down. It is measured from level, or from the z axis if
    /// `is_vertical` is set.
    pub degrees: f64,
    pub is_vertical: bool,
    /// Whether the rate of roll is zero here.
    pub is_strict: bool,
}

#[derive(Debug)]
pub struct ParkSection {
    pub position: f64,
    pub name: String,
    pub device: SectionDevice,
}

/// What a section does to a train.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum SectionDevice {
    Plain,
    Storage,
    /// A lift with this speed, m/s.
    Lift(f64),
    /// A transport or a brake section. Either kind may both launch and brake.
    Drives {
        launch: Option<DriveSetting>,
        brake: Option<DriveSetting>,
    },
    Station(Station),
}

/// A speed, m/s, and the rate at which it is approached, m/s².
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct DriveSetting {
    pub speed: f64,
    pub rate: f64,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Station {
    pub transport: Option<DriveSetting>,
    pub launch: Option<DriveSetting>,
    /// The deceleration of an arriving train, m/s².
    pub deceleration: f64,
    pub only_unloads: bool,
}

impl ParkTrack {
    pub fn points(&self) -> impl DoubleEndedIterator<Item = Vec3> + Clone {
        self.vertices.iter().map(|vertex| vertex.control.0)
    }

    /// The metres from vertex to vertex, which the curve's own length cannot exceed.
    pub fn polygon_length(&self) -> f64 {
        let closing = self.points().next().filter(|_| self.is_closed);
        let next = self.points().skip(1).chain(closing);
        self.points().zip(next).map(|(from, to)| (to - from).norm()).sum()
    }

    /// Whether the track has any length. An abandoned track may be a single vertex.
    pub fn has_length(&self) -> bool {
        self.polygon_length() > 0.0
    }
}
