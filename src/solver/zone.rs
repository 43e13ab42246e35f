//! Lifts, launches and brakes.

use std::ops::Range;

use super::Float;
use super::onset::CarInZone;

/// A stretch of track that drives or slows the car. Places are metres along the heartline, and
/// speeds are the centre of mass's, in m/s.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Zone {
    pub(crate) kind: ZoneKind,
    pub(crate) from: f64,
    pub(crate) to: f64,
    pub(crate) speed: f64,
    /// The most force per kilogram that the zone can apply, m/s². A lift's has no bound.
    pub(crate) accel: f64,
    /// Seconds that a launch's or a brake's force takes to build up fully, and to ease off. With 0
    /// the force jumps.
    pub(crate) onset: f64,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, serde::Serialize, serde::Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum ZoneKind {
    Lift,
    Launch,
    Brake,
}

impl ZoneKind {
    pub fn name(self) -> &'static str {
        match self {
            Self::Lift => "lift",
            Self::Launch => "launch",
            Self::Brake => "brake",
        }
    }
}

impl Zone {
    /// Keeps the car going forward at `speed` or above. A slower car is brought to `speed` at once.
    pub fn lift(metres: Range<f64>, speed: f64) -> Self {
        Self::new(ZoneKind::Lift, metres, speed, f64::INFINITY)
    }

    /// Pushes the car forward with `accel` m/s² until it reaches `speed`.
    pub fn launch(metres: Range<f64>, speed: f64, accel: f64) -> Self {
        Self::new(ZoneKind::Launch, metres, speed, accel)
    }

    /// Slows the car, whichever way it goes, with `accel` m/s² until it is down to `speed`.
    pub fn brake(metres: Range<f64>, speed: f64, accel: f64) -> Self {
        Self::new(ZoneKind::Brake, metres, speed, accel)
    }

    pub(crate) fn new(kind: ZoneKind, metres: Range<f64>, speed: f64, accel: f64) -> Self {
        Self { kind, from: metres.start, to: metres.end, speed, accel, onset: 0.0 }
    }

    /// A copy whose force takes `seconds` to build and to ease off. A lift has no onset.
    pub(crate) fn with_onset(self, seconds: f64) -> Self {
        let onset = if self.kind == ZoneKind::Lift { 0.0 } else { seconds.max(0.0) };
        Self { onset, ..self }
    }

    pub(crate) fn overlaps(&self, metres: &Range<f64>) -> bool {
        self.from < metres.end && metres.start < self.to
    }

    pub(crate) fn contains(&self, on_lap: f64) -> bool {
        self.from <= on_lap && on_lap <= self.to
    }

    /// The round-off tolerance within which a car is at the zone's speed, m/s.
    pub(super) fn speed_tolerance<T: Float>(&self) -> f64 {
        self.speed * 64.0 * T::EPSILON
    }

    /// How much the zone has still to change the car's speed, m/s.
    pub(super) fn speed_change_needed(&self, car: &CarInZone) -> f64 {
        match self.kind {
            ZoneKind::Brake => car.speed - self.speed,
            ZoneKind::Lift | ZoneKind::Launch => self.speed - car.speed * car.heading,
        }
    }

    /// 1 if the zone pushes in the car's direction of travel, and −1 if against it.
    pub(super) fn push_sign(&self, car: &CarInZone) -> f64 {
        if self.kind == ZoneKind::Brake { -1.0 } else { car.heading }
    }

    /// What the zone does to a car inside it, with at most `max_accel` m/s².
    pub(super) fn effect_on_car<T: Float>(&self, car: &CarInZone, max_accel: f64) -> ZoneEffect<T> {
        let speed_change = self.speed_change_needed(car);
        let sign = self.push_sign(car);
        let tolerance = self.speed_tolerance::<T>();
        let holding_accel = -sign * car.accel_without_zones;
        let none = ZoneEffect::none();
        if speed_change < -tolerance {
            none
        } else if self.kind == ZoneKind::Lift && speed_change > tolerance {
            ZoneEffect { lift_catch_speed: Some(T::of(self.speed)), holds_speed: true, ..none }
        } else if speed_change > tolerance || holding_accel > max_accel || self.speed == 0.0 {
            ZoneEffect { push: T::of(sign * max_accel), ..none }
        } else if holding_accel > 0.0 {
            ZoneEffect { push: T::of(sign * holding_accel), holds_speed: true, ..none }
        } else {
            none
        }
    }

    /// How much of a move of `metres` that ends at `on_lap` lies in the zone, from 0 to 1.
    /// `lap_length` is the length of a closed track, whose seam the move may cross.
    pub(crate) fn fraction_of_move_inside(
        &self,
        on_lap: f64,
        metres: f64,
        lap_length: Option<f64>,
    ) -> f64 {
        let start = on_lap - metres;
        let (low, high) = if metres < 0.0 { (on_lap, start) } else { (start, on_lap) };
        if self.from <= low && high <= self.to {
            return 1.0;
        }
        let overlap =
            |shift: f64| ((high + shift).min(self.to) - (low + shift).max(self.from)).max(0.0);
        let inside = match lap_length {
            Some(lap_length) if low < 0.0 => overlap(0.0) + overlap(lap_length),
            Some(lap_length) if high > lap_length => overlap(0.0) + overlap(-lap_length),
            _ if high < self.from || low > self.to => return 0.0,
            _ => overlap(0.0),
        };
        if inside > 0.0 { inside / (high - low) } else { 0.0 }
    }
}

/// What the zones under a car do to it.
pub struct ZoneEffect<T> {
    /// The zones' acceleration in the direction of travel, m/s².
    pub push: T,
    /// A zone keeps the speed steady.
    pub holds_speed: bool,
    /// The speed of a lift that is about to catch the car.
    pub lift_catch_speed: Option<T>,
}

impl<T: Float> ZoneEffect<T> {
    pub fn none() -> Self {
        Self { push: T::zero(), holds_speed: false, lift_catch_speed: None }
    }

    /// What two zones that overlap do together.
    pub fn combine(self, later: Self) -> Self {
        Self {
            push: self.push + later.push,
            holds_speed: self.holds_speed || later.holds_speed,
            lift_catch_speed: later.lift_catch_speed.or(self.lift_catch_speed),
        }
    }
}
