//! Hidden lifts, which keep the search's rides from stalling.
//!
//! A stalled ride has no gradient. With a lift wherever the track has no zone, every ride
//! finishes, and the lifts' work is one more thing to lower. They also keep the search from
//! raising a hill until the car barely crawls over it, which `cost` alone would favour.

use std::ops::Range;

use super::bounds::gaps_between;
use super::scale::Scale;
use crate::ride::Cursor;
use crate::solver::Zone;
use crate::track::Track;

/// The speed that a real ride should keep over every hill, m/s.
const CRAWL: f64 = 3.0;
/// A lift keeps this many metres from a zone, so that no tick has the work of both.
const ZONE_GAP: f64 = 1.0;

/// The places and speeds of an unassisted ride, until it ends or turns back.
#[derive(Default)]
pub struct SpeedLog {
    ticks: Vec<(f64, f64)>,
}

impl SpeedLog {
    pub fn record(&mut self, cursor: &Cursor) {
        self.ticks.push((cursor.now.place.on_lap, cursor.now.speed));
    }

    /// The speed that hidden lifts should keep. A ride that is slow throughout is meant to be.
    pub fn crawl(&self, scale: Scale) -> f64 {
        let top_speed = self.ticks.iter().map(|(_, speed)| *speed).fold(0.0, f64::max);
        (0.5 * top_speed).clamp(scale.speed(0.1 * CRAWL), scale.speed(CRAWL))
    }

    /// Lifts at `speed` between the zones of `track`.
    pub fn lifts(&self, track: &Track, speed: f64, scale: Scale) -> Vec<Zone> {
        // A zone acts on a train while any car is in it.
        let train = f64::from(track.settings.cars - 1) * track.settings.car_spacing;
        let gap = scale.length(ZONE_GAP) + train;
        let padded = |zone: &Zone| zone.from - gap..zone.to + gap;
        let zones: Vec<_> = track.zones().iter().map(padded).collect();
        let stretches = gaps_between(&zones, track.length()).into_iter();
        let lifts = stretches.filter_map(|stretch| {
            let from = self.lift_start(&stretch, speed, train)?;
            (from < stretch.end).then(|| Zone::lift(from..stretch.end, speed))
        });
        lifts.collect()
    }

    /// A lift begins where the car is fast enough already, or it would add energy at every slow
    /// start. A stretch that the car crosses without ever being so fast gets none.
    fn lift_start(&self, stretch: &Range<f64>, speed: f64, train: f64) -> Option<f64> {
        let mut ticks = self.ticks.iter().filter(|(s, _)| stretch.contains(s));
        match ticks.find(|(_, own)| *own >= speed) {
            Some((s, _)) => Some(s + train),
            None if self.ticks.iter().any(|(s, _)| *s >= stretch.end) => None,
            None => Some(stretch.start),
        }
    }
}
