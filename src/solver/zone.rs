//! Lifts, launches and brakes.

use std::ops::Range;

use super::Float;
use crate::curve::Place;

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
    /// Keeps the car going forward at `speed` or above. It catches a slower car at once.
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
        Self { kind, from: metres.start, to: metres.end, speed, accel }
    }

    #[inline(always)]
    pub(crate) fn contains(&self, on_lap: f64) -> bool {
        self.from <= on_lap && on_lap <= self.to
    }

    /// Adds what it does to a car in it. `free` is how the speed would change without zones, m/s².
    #[inline(always)]
    pub(super) fn act<T: Float>(
        &self,
        action: &mut ZoneAction<T>,
        speed: T,
        heading: T,
        free: impl Fn() -> T,
    ) {
        let (speed, heading): (f64, f64) = (speed.into(), heading.into());
        // How far the zone has still to take the speed, and the way it pushes the car.
        let (lacking, way) = match self.kind {
            ZoneKind::Brake => (speed - self.speed, -1.0),
            ZoneKind::Lift | ZoneKind::Launch => (self.speed - speed * heading, heading),
        };
        let slack = self.speed * 64.0 * T::EPSILON;
        if lacking < -slack {
            return;
        }
        let needed = -way * free().into();
        if self.kind == ZoneKind::Lift && lacking > slack {
            action.catch = Some(T::of(self.speed));
            action.holds = true;
        } else if lacking > slack || needed > self.accel || self.speed == 0.0 {
            action.push += T::of(way * self.accel);
        } else if needed > 0.0 {
            action.push += T::of(way * needed);
            action.holds = true;
        }
    }

    /// How much of a move of `metres` that ends at `on_lap` lies in the zone, from 0 to 1.
    /// `lap` is the length of a closed track, whose seam the move may cross.
    pub(crate) fn share(&self, on_lap: f64, metres: f64, lap: Option<f64>) -> f64 {
        let start = on_lap - metres;
        let (low, high) = if metres < 0.0 { (on_lap, start) } else { (start, on_lap) };
        if self.from <= low && high <= self.to {
            return 1.0;
        }
        let overlap =
            |shift: f64| ((high + shift).min(self.to) - (low + shift).max(self.from)).max(0.0);
        let inside = match lap {
            Some(lap) if low < 0.0 => overlap(0.0) + overlap(lap),
            Some(lap) if high > lap => overlap(0.0) + overlap(-lap),
            _ if high < self.from || low > self.to => return 0.0,
            _ => overlap(0.0),
        };
        if inside > 0.0 { inside / (high - low) } else { 0.0 }
    }
}

/// What the zones under a car do to it.
pub struct ZoneAction<T> {
    /// m/s², in the way that the car is going.
    pub push: T,
    /// A zone keeps the speed steady.
    pub holds: bool,
    /// The speed of a lift that is about to catch the car.
    pub catch: Option<T>,
}

/// What is known of the zones that a step meets.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Zoning {
    /// All of the step lies in one zone, or in none.
    Simple,
    Any,
}

/// A stretch of one lap with no zone's edge in it, so that zones need not be searched every tick.
#[derive(Clone, Copy, Debug, Default)]
pub struct ZoneCache {
    /// Metres from the start, counting earlier laps.
    from: f64,
    to: f64,
    /// Every zone that covers it is among these.
    first: usize,
    end: usize,
}

impl ZoneCache {
    #[cold]
    pub fn around(zones: &[Zone], place: &Place, lap: f64) -> Self {
        let edges = zones.iter().flat_map(|zone| [zone.from, zone.to]);
        let before = edges.clone().filter(|&edge| edge <= place.on_lap).fold(0.0, f64::max);
        let after = edges.filter(|&edge| edge >= place.on_lap).fold(lap, f64::min);
        let covers = |zone: &Zone| zone.contains(place.on_lap);
        let first = zones.iter().position(covers).unwrap_or(0);
        let end = zones.iter().rposition(covers).map_or(0, |last| last + 1);
        // The margin keeps round-off in counting laps from carrying it past an edge.
        let start = place.laps * lap;
        Self { from: start + before + 1e-6, to: start + after - 1e-6, first, end }
    }

    #[inline(always)]
    pub fn holds(&self, place: &Place) -> bool {
        self.from < place.s && place.s < self.to
    }

    /// Whether `place` is in this stretch, and at most one zone covers it.
    #[inline(always)]
    pub fn is_simple_at(&self, place: &Place) -> bool {
        self.end <= self.first + 1 && self.holds(place)
    }

    /// The zone that covers a simple stretch.
    #[inline(always)]
    pub fn sole<'z>(&self, zones: &'z [Zone]) -> Option<&'z Zone> {
        zones.get(self.end.wrapping_sub(1))
    }

    /// The zones that may matter at `place`: few if it is in this stretch, and otherwise all.
    #[inline(always)]
    pub fn zones_near<'z>(&self, zones: &'z [Zone], place: &Place) -> &'z [Zone] {
        zones.get(self.first..self.end).filter(|_| self.holds(place)).unwrap_or(zones)
    }
}
