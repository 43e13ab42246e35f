//! How a train leaves a station and arrives in one. Trains never wait in a station.

use std::ops::Range;

use super::coaster::{Drive, Station};
use super::sections::{RELEASE_SPEED, Stretch};
use crate::solver::ZoneKind;
use crate::track::checked_zone;

/// A station without tyres of its own is given these, or a train would come to rest in it.
const ASSUMED_TYRES: Drive = Drive { speed: RELEASE_SPEED, rate: 1.0 };
/// An open track starts in its station if that is within both this many metres and this fraction of
/// the track's length from the start.
const MAX_HOME_DISTANCE: f64 = 50.0;
const MAX_HOME_FRACTION: f64 = 0.25;
/// A waiting train's last car is this far clear of the station's brake, m.
const CLEARANCE: f64 = 0.1;

/// The properties of a ride that determine how its stations work. Lengths are in metres.
#[derive(Clone, Copy)]
pub struct Operation {
    pub is_closed: bool,
    pub is_shuttle: bool,
    pub track_length: f64,
    /// The distance from the first car to the last, which is 0 for one car.
    pub train_length: f64,
    pub car_spacing: f64,
}

/// A station, and the metres of heartline that it covers.
#[derive(Clone, PartialEq)]
pub struct Platform {
    pub station: Station,
    pub metres: Range<f64>,
}

impl Operation {
    /// The station in which the ride begins. `all` lists the stations in track order.
    pub fn home(&self, all: &[Platform]) -> Option<Platform> {
        let loading = all.iter().find(|platform| !platform.station.only_unloads).or(all.first())?;
        let from = loading.metres.start;
        let is_early = from <= MAX_HOME_DISTANCE.min(MAX_HOME_FRACTION * self.track_length)
            && from + self.train_length < self.track_length;
        (self.is_closed || is_early).then(|| loading.clone())
    }

    /// The `start` setting for a ride from `home`, which places the front car on a closed track,
    /// and the back car on an open one.
    pub fn start(&self, home: &Platform) -> f64 {
        if self.is_closed { self.waiting_place(&home.metres) } else { home.metres.start }
    }

    /// The zones that model a station. A station that the train only leaves needs no brake, and a
    /// shuttle runs through its station at speed.
    pub fn stretches(&self, platform: &Platform, is_home: bool) -> Vec<Stretch> {
        let Platform { station, metres } = platform.clone();
        let tyres = tyres(&station);
        let slowing = Drive { speed: tyres.speed, rate: station.deceleration };
        let push = |metres, drive| Stretch::driven(ZoneKind::Launch, metres, drive);
        let brake = |metres| Stretch::driven(ZoneKind::Brake, metres, slowing);
        if self.is_shuttle || (is_home && !self.is_closed) {
            return vec![push(metres, station.launch.unwrap_or(tyres))];
        }
        let Some(launch) = station.launch else {
            return vec![push(metres.clone(), tyres), brake(metres)];
        };
        // A zone acts while any car is in it, so the brake must end behind the waiting train.
        let front = self.waiting_place(&metres);
        let behind = front - self.train_length - CLEARANCE;
        let braked = metres.start.min(behind - self.gap()).max(0.0)..behind;
        let all =
            [brake(braked), push(metres.start..front, tyres), push(front..metres.end, launch)];
        all.into_iter().filter(|stretch| !stretch.metres.is_empty()).collect()
    }

    /// Where the front car is when the train stands in the middle of these metres.
    fn waiting_place(&self, metres: &Range<f64>) -> f64 {
        let centred = 0.5 * (metres.start + metres.end + self.train_length);
        centred.min(metres.end - self.gap()).max(metres.start)
    }

    /// A zone that is shorter than this could lie between two cars, and let go of the train.
    fn gap(&self) -> f64 {
        self.car_spacing.min(self.train_length) + CLEARANCE
    }
}

/// The speed and rate of the tyres that move a train along a station.
pub fn tyres(station: &Station) -> Drive {
    let is_usable = |tyres: &Drive| {
        checked_zone(ZoneKind::Launch, 0.0..1.0, tyres.speed, Some(tyres.rate)).is_ok()
    };
    station.transport.filter(is_usable).unwrap_or(ASSUMED_TYRES)
}
