//! Hidden lifts, which keep the search's rides from stalling.
//!
//! A stalled ride has no gradient. With a lift wherever the track has no zone, every ride
//! finishes, and the lifts' work is one more thing to lower. They also keep the search from
//! raising a hill until the car barely crawls over it, which `cost` alone would favour.

use std::ops::Range;

use super::bounds::gaps_between;
use super::scale::TrackScale;
use crate::ride::RunCursor;
use crate::solver::{Zone, ZoneKind};
use crate::track::Track;

/// The speed that a full-size ride should keep over every hill, m/s.
const MIN_CREST_SPEED: f64 = 3.0;
/// The slower lifts run at this fraction of the main lifts' speed, or of the slowest zone's if that
/// is lower, so that no brake works against them.
const SLOW_LIFT_FRACTION: f64 = 0.5;
/// A lift keeps this many metres from a zone, so that no tick has the work of both.
const ZONE_GAP: f64 = 1.0;

/// The distances and speeds of an unassisted ride, until it ends or turns back.
#[derive(Default)]
pub struct SpeedLog {
    samples: Vec<(f64, f64)>,
}

impl SpeedLog {
    pub fn record(&mut self, cursor: &RunCursor) {
        self.samples.push((cursor.now.location.s_on_lap, cursor.now.speed));
    }

    /// The speed that the hidden lifts should maintain. A ride that is slow throughout is assumed
    /// to be slow by design, and gets slower lifts.
    pub fn hidden_lift_speed(&self, scale: TrackScale) -> f64 {
        let top_speed = self.samples.iter().map(|(_, speed)| *speed).fold(0.0, f64::max);
        (0.5 * top_speed)
            .clamp(scale.scaled_speed(0.1 * MIN_CREST_SPEED), scale.scaled_speed(MIN_CREST_SPEED))
    }

    /// Lifts at `speed` between the zones of `track`. Slower ones fill what is left, including the
    /// brakes, since friction can stop a car that a brake has slowed.
    pub fn hidden_lift_zones(&self, track: &Track, speed: f64, scale: TrackScale) -> Vec<Zone> {
        // A zone acts on a train while any car is in it.
        let train_length = f64::from(track.settings.cars - 1) * track.settings.car_spacing;
        let gap = scale.scaled_length(ZONE_GAP) + train_length;
        let padded = |zone: &Zone| zone.from - gap..zone.to + gap;
        let zone_speeds = track.zones().iter().map(|zone| zone.speed).filter(|speed| *speed > 0.0);
        let slowest_zone_speed = zone_speeds.fold(f64::INFINITY, f64::min);
        let lifts_between = |occupied: &[Range<f64>], speed: f64| {
            let lift = |stretch: Range<f64>| {
                let fallback = (speed <= slowest_zone_speed).then_some(stretch.start);
                let from = self.lift_start(&stretch, speed, train_length, fallback)?;
                (from < stretch.end).then(|| Zone::lift(from..stretch.end, speed))
            };
            Vec::from_iter(gaps_between(occupied, track.length()).into_iter().filter_map(lift))
        };
        let mut lifts = lifts_between(&Vec::from_iter(track.zones().iter().map(padded)), speed);

        let is_trim_brake = |zone: &&Zone| zone.kind == ZoneKind::Brake && zone.speed > 0.0;
        let others = track.zones().iter().filter(|zone| !is_trim_brake(zone)).map(padded);
        let occupied = Vec::from_iter(others.chain(lifts.iter().map(|lift| lift.from..lift.to)));
        lifts.extend(lifts_between(&occupied, SLOW_LIFT_FRACTION * speed.min(slowest_zone_speed)));
        lifts
    }

    /// Where a lift starts in `stretch`: at the first point where the car is already fast enough,
    /// or it would add energy at every slow start. If the car crosses the stretch without reaching
    /// that speed, there is no lift. If the car does not cross it, the lift starts at `fallback`.
    fn lift_start(
        &self,
        stretch: &Range<f64>,
        speed: f64,
        train_length: f64,
        fallback: Option<f64>,
    ) -> Option<f64> {
        let mut samples = self.samples.iter().filter(|(s, _)| stretch.contains(s));
        match samples.find(|(_, car_speed)| *car_speed >= speed) {
            Some((s, _)) => Some(s + train_length),
            None if self.samples.iter().any(|(s, _)| *s >= stretch.end) => None,
            None => fallback,
        }
    }
}
