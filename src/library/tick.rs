//! Reading the present tick of a ride.

use crate::curve::Vec3;
use crate::ride::Ride;
use crate::tick::{Column, Row};

/// The state of a ride after one tick. In a train, it describes the seat that the settings choose.
#[derive(Clone, Debug)]
pub struct Tick(Row);

/// The seat's push on the rider, in g. At rest on the level, `vertical` is 1 and the others are 0.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Forces {
    /// Toward the rider's head.
    pub vertical: f64,
    /// Toward the rider's left.
    pub lateral: f64,
    /// The force along the track, positive forward.
    pub longitudinal: f64,
}

impl Forces {
    pub(super) fn new([vertical, lateral, longitudinal]: [f64; 3]) -> Self {
        Self { vertical, lateral, longitudinal }
    }
}

impl Ride {
    /// The tick that was last taken, or tick 0.
    pub fn now(&self) -> Tick {
        Tick(self.cursor.current_row())
    }
}

impl Tick {
    /// How many ticks have been taken.
    pub fn number(&self) -> u64 {
        self.0[Column::Tick] as u64
    }

    /// Seconds since the start.
    pub fn time(&self) -> f64 {
        self.0[Column::Time]
    }

    /// Metres along the heartline, counting earlier laps.
    pub fn distance(&self) -> f64 {
        self.0[Column::S]
    }

    /// Where the rider's heart is, in metres with y up. The centre of mass is `offset` below it.
    pub fn position(&self) -> Vec3 {
        self.0.vector(Column::HEART)
    }

    /// The speed of the centre of mass, m/s.
    pub fn speed(&self) -> f64 {
        self.0[Column::Speed]
    }

    /// What the rider feels.
    pub fn forces(&self) -> Forces {
        Forces::new(Column::FORCES.map(|column| self.0[column]))
    }

    /// Any column of the CSV by its name, such as `drift` or `cand1_x`. Returns `None` if there is
    /// no such column, or this tick leaves it empty.
    pub fn column(&self, name: &str) -> Option<f64> {
        let value = self.0[Column::from_name(name).ok()?];
        (!value.is_nan()).then_some(value)
    }
}
