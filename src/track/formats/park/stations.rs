//! How a train leaves a station and arrives in one. Trains never wait in a station.

use std::ops::Range;

use super::coaster::{DriveSetting, Station};
use super::sections::{RELEASE_SPEED, UncheckedZone};
use crate::solver::ZoneKind;
use crate::track::try_new_zone;

/// A station without tyres of its own is given these, or a train would come to rest in it.
const ASSUMED_TYRES: DriveSetting = DriveSetting { speed: RELEASE_SPEED, rate: 1.0 };
/// An open track starts in its station if that is within both this many metres and this fraction of
/// the track's length from the start.
const MAX_START_DISTANCE: f64 = 50.0;
const MAX_START_FRACTION: f64 = 0.25;
/// A waiting train's last car is this far clear of the station's brake, m.
const CLEARANCE: f64 = 0.1;

/// The properties of a ride that determine how its stations work. Lengths are in metres.
#[derive(Clone, Copy)]
pub struct RideOperation {
    pub is_closed: bool,
    pub is_shuttle: bool,
    pub track_length: f64,
    /// The distance from the first car to the last, which is 0 for one car.
    pub train_length: f64,
    pub car_spacing: f64,
}

/// A station, and the metres of heartline that it covers.
#[derive(Clone, PartialEq)]
pub struct StationPlatform {
    pub station: Station,
    pub metres: Range<f64>,
}

impl RideOperation {
    /// The station in which the ride begins. `platforms` must be in track order.
    pub fn starting_platform(&self, platforms: &[StationPlatform]) -> Option<StationPlatform> {
        let loading = platforms
            .iter()
            .find(|platform| !platform.station.only_unloads)
            .or(platforms.first())?;
        let from = loading.metres.start;
        let is_near_start = from <= MAX_START_DISTANCE.min(MAX_START_FRACTION * self.track_length)
            && from + self.train_length < self.track_length;
        (self.is_closed || is_near_start).then(|| loading.clone())
    }

    /// The `start` setting for a ride from `start_platform`, which places the front car on a closed
    /// track, and the back car on an open one.
    pub fn start_distance(&self, start_platform: &StationPlatform) -> f64 {
        if self.is_closed {
            self.parked_front_distance(&start_platform.metres)
        } else {
            start_platform.metres.start
        }
    }

    /// The zones that model a station. A station that the train only leaves needs no brake, and a
    /// shuttle runs through its station at speed.
    pub fn station_zones(
        &self,
        platform: &StationPlatform,
        is_start_platform: bool,
    ) -> Vec<UncheckedZone> {
        let StationPlatform { station, metres } = platform.clone();
        let tyres = tyre_drive(&station);
        let slowing = DriveSetting { speed: tyres.speed, rate: station.deceleration };
        let launch_zone =
            |metres, drive| UncheckedZone::from_drive(ZoneKind::Launch, metres, drive);
        let brake_zone = |metres| UncheckedZone::from_drive(ZoneKind::Brake, metres, slowing);
        if self.is_shuttle || (is_start_platform && !self.is_closed) {
            return vec![launch_zone(metres, station.launch.unwrap_or(tyres))];
        }
        let Some(launch) = station.launch else {
            return vec![launch_zone(metres.clone(), tyres), brake_zone(metres)];
        };
        // A zone acts while any car is in it, so the brake must end behind the waiting train.
        let front = self.parked_front_distance(&metres);
        let brake_end = front - self.train_length - CLEARANCE;
        let brake_metres = metres.start.min(brake_end - self.min_zone_length()).max(0.0)..brake_end;
        let zones = [
            brake_zone(brake_metres),
            launch_zone(metres.start..front, tyres),
            launch_zone(front..metres.end, launch),
        ];
        zones.into_iter().filter(|zone| !zone.metres.is_empty()).collect()
    }

    /// Where the front car is when the train stands in the middle of these metres.
    fn parked_front_distance(&self, metres: &Range<f64>) -> f64 {
        let centred = 0.5 * (metres.start + metres.end + self.train_length);
        centred.min(metres.end - self.min_zone_length()).max(metres.start)
    }

    /// A zone that is shorter than this could lie between two cars, and let go of the train.
    fn min_zone_length(&self) -> f64 {
        self.car_spacing.min(self.train_length) + CLEARANCE
    }
}

/// The speed and rate of the tyres that move a train along a station.
pub fn tyre_drive(station: &Station) -> DriveSetting {
    let is_usable = |tyres: &DriveSetting| {
        try_new_zone(ZoneKind::Launch, 0.0..1.0, tyres.speed, Some(tyres.rate)).is_ok()
    };
    station.transport.filter(is_usable).unwrap_or(ASSUMED_TYRES)
}
