//! A ride's key figures, such as top speed and peak forces, gathered in constant memory.

use crate::ride::events::detect::is_airtime;
use crate::tick::{TickReadout, TickTimeAndPlace};

/// A force stands out if it is this far from that of sitting still, g.
const NOTABLE_G: f64 = 0.2;
/// A climb of less than this (m) does not end a drop.
const MAX_CLIMB_IN_DROP: f64 = 0.5;
/// The rider is inverted beyond 135° from upright, and stays so until back within 90°.
const INVERTED_UP_Y: f64 = -std::f64::consts::FRAC_1_SQRT_2;

#[derive(Clone, Copy, Debug)]
pub struct PeakValue {
    pub value: f64,
    pub at: TickTimeAndPlace,
}

impl PeakValue {
    /// Updates a maximum if `sign` is 1, or a minimum if it is -1. The location moves only for a
    /// gain larger than round-off, so that it does not wander along a plateau.
    fn update_if_exceeded(&mut self, value: f64, sign: f64, now: &TickReadout) {
        if sign * value > sign * self.value {
            if (value - self.value).abs() > 1e-13 * value.abs() + 1e-14 {
                self.at = now.into();
            }
            self.value = value;
        }
    }
}

#[derive(Clone, Debug)]
pub struct RideFigures {
    pub top_speed: PeakValue,
    /// The minimum and maximum of vertical, lateral and longitudinal g.
    pub g: [[PeakValue; 2]; 3],
    /// The largest absolute drift and unexplained drift, J.
    pub max_drift: f64,
    pub max_unexplained: f64,
    /// The largest drop: the value is its height in metres, and the place is its top.
    pub largest_drop: PeakValue,
    /// Seconds below 0 g.
    pub airtime: f64,
    pub inversions: u32,
    is_inverted: bool,
    /// The top of the drop that the car is in, and the lowest that it has been since, m.
    crest: PeakValue,
    trough: f64,
}

impl RideFigures {
    pub fn new(start: &TickReadout) -> Self {
        let peak = |value: f64| PeakValue { value, at: start.into() };
        Self {
            top_speed: peak(start.speed),
            g: start.g.map(|g| [peak(g); 2]),
            max_drift: 0.0,
            max_unexplained: 0.0,
            largest_drop: peak(0.0),
            airtime: 0.0,
            inversions: 0,
            is_inverted: false,
            crest: peak(start.heart.y),
            trough: start.heart.y,
        }
    }

    /// The minimum and maximum force along an axis, each only if it stands out from sitting still.
    pub fn notable_peaks(&self, axis: usize) -> [Option<PeakValue>; 2] {
        let [min, max] = self.g[axis];
        let resting_g = if axis == 0 { 1.0 } else { 0.0 };
        [
            (min.value < resting_g - NOTABLE_G).then_some(min),
            (max.value > resting_g + NOTABLE_G).then_some(max),
        ]
    }

    pub fn record(&mut self, now: &TickReadout) {
        self.top_speed.update_if_exceeded(now.speed, 1.0, now);
        for ([min, max], g) in self.g.iter_mut().zip(now.g) {
            min.update_if_exceeded(g, -1.0, now);
            max.update_if_exceeded(g, 1.0, now);
        }
        self.max_drift = self.max_drift.max(now.ledger.drift().abs());
        self.max_unexplained = self.max_unexplained.max(now.ledger.unexplained().abs());
        if is_airtime(now.g) {
            self.airtime += now.dt;
        }
        if self.is_inverted {
            self.is_inverted = now.up.y < 0.0;
        } else if now.up.y < INVERTED_UP_Y {
            self.is_inverted = true;
            self.inversions += 1;
        }
        let height = now.heart.y;
        if height > self.crest.value || height > self.trough + MAX_CLIMB_IN_DROP {
            self.crest = PeakValue { value: height, at: now.into() };
            self.trough = height;
        } else if height < self.trough {
            self.trough = height;
            if self.crest.value - height > self.largest_drop.value {
                self.largest_drop =
                    PeakValue { value: self.crest.value - height, at: self.crest.at };
            }
        }
    }
}
