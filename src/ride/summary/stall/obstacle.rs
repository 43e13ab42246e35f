//! What a stopped car would need to get on, found by walking the track ahead of it.
//!
//! To crawl from the stop to a place takes the rise of the centre of mass, plus the work of
//! friction, less that of any launch. The obstacle is where that need is greatest, before it falls
//! below 0. A crawl has no drag and no load from bends, so a car that is given more speed needs a
//! little more.

use crate::curve::{CurvePoint, Vec3, parallel_transport, unit_perpendicular};
use crate::solver::{Bank, FrictionModel, Zone, ZoneKind};
use crate::tick::TickReadout;
use crate::track::{KeyLocation, Track};

/// The walk takes this many strides to a lap. On a ride of 2 km, they miss a crest of 10 m radius
/// by at most 3 mm of height.
const STRIDES: u32 = 4000;
/// Track that is steeper than 45° has no upright that a car would roll to.
const STEEP: f64 = std::f64::consts::FRAC_1_SQRT_2;

#[derive(Clone, Copy, Debug)]
pub struct StallObstacle {
    pub kind: ObstacleKind,
    /// Where the seat would be, in metres along the heartline, and the nearest point in the file.
    pub s: f64,
    pub near: KeyLocation,
    /// The energy that the car lacks to get there, as metres of height.
    pub shortfall: f64,
    /// The part of the shortfall that friction would take on the way, m.
    pub friction: f64,
    /// A car that gets this far along is clear of the obstacle, m. The distance is infinite if the
    /// car must finish.
    pub cleared_at: f64,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum ObstacleKind {
    Crest,
    /// The start of a lift or a launch, which would carry the car on.
    Zone(ZoneKind),
    Finish,
    /// A gap, a corner, or the same place a lap later. The walk goes no farther.
    Horizon,
}

/// One place on the walk. `need` and `friction` are totals from the stop, in metres of height.
#[derive(Clone, Copy)]
struct LookaheadPoint {
    s: f64,
    need: f64,
    friction: f64,
    /// A zone that drives the car over the next stride.
    next_drive: Option<ZoneKind>,
}

impl StallObstacle {
    /// The obstacle ahead of a car that stops at `now`, and that has this `weight` in newtons.
    pub fn find_ahead(track: &Track, now: &TickReadout, weight: f64) -> Self {
        let from = now.place.s;
        let barrier = track.curve.first_barrier().map_or(f64::INFINITY, |barrier| barrier.s);
        let to = track.seat_finish_distance().min(barrier).min(from + track.length());
        let strides = walk_track_ahead(track, now, to);

        let climb = strides.iter().take_while(|stride| stride.need >= 0.0);
        let top = climb.clone().max_by(|a, b| a.need.total_cmp(&b.need)).unwrap_or(&strides[0]);
        let kind = match top.next_drive {
            Some(kind) => ObstacleKind::Zone(kind),
            None if top.s < to => ObstacleKind::Crest,
            None if to == track.seat_finish_distance() => ObstacleKind::Finish,
            None => ObstacleKind::Horizon,
        };
        // The tick on which a car turns back ends a moment after it was at rest.
        let kinetic_height = now.ledger.kinetic / weight;
        let on_lap = track.curve.point_at_s(top.s, 0).place;
        Self {
            kind,
            s: top.s,
            near: track.nearest_key(track.curve.u_at_location(&on_lap)),
            shortfall: (top.need - kinetic_height).max(0.0),
            friction: top.friction,
            cleared_at: strides.get(climb.count()).map_or(f64::INFINITY, |stride| stride.s),
        }
    }
}

/// The strides from the stop up to `to`, or up to the first whose need is below 0.
fn walk_track_ahead(track: &Track, now: &TickReadout, to: f64) -> Vec<LookaheadPoint> {
    let model = track.initial_state::<f64>().model;
    let gravity = track.settings.gravity;
    let mut cars = CrawlingTrain::from_readout(track, now);
    let first_height = cars.centre_of_mass_height();
    let mut last = LookaheadPoint { s: now.place.s, need: 0.0, friction: 0.0, next_drive: None };
    let mut driven = 0.0;
    let mut strides = Vec::new();
    while last.s < to && last.need >= 0.0 {
        let s = to.min(last.s + track.length() / f64::from(STRIDES));
        let metres = s - last.s;
        cars.move_to(s);
        let resistance = cars.mean_over_cars(|car| {
            let load = match model.friction_model {
                FrictionModel::Load => car.at.tangent.xz().norm(),
                FrictionModel::Weight => 1.0,
            };
            load * model.friction.value(car.at.place.on_lap)
        });
        let friction = last.friction + resistance * metres;

        let on_lap = track.curve.point_at_s(s, 0).place.on_lap;
        let drives = |zone: &&Zone| zone.kind != ZoneKind::Brake && zone.contains(on_lap);
        let drive = model.zones.iter().filter(drives).max_by(|a, b| a.accel.total_cmp(&b.accel));
        driven += drive.map_or(0.0, |zone| zone.accel * metres / gravity);
        let is_entered = drive.is_some_and(|zone| zone.from >= on_lap - metres);
        let next_drive = drive.filter(|_| is_entered).map(|zone| zone.kind);
        strides.push(LookaheadPoint { next_drive, ..last });

        let need = cars.centre_of_mass_height() - first_height + friction - driven;
        last = LookaheadPoint { s, need, friction, next_drive: None };
    }
    strides.push(last);
    strides
}

/// Every car of the train, from the front.
struct CrawlingTrain<'a> {
    track: &'a Track,
    cars: Vec<CrawlingCar>,
}

#[derive(Clone, Copy)]
struct CrawlingCar {
    at: CurvePoint,
    up: Vec3,
}

impl<'a> CrawlingTrain<'a> {
    fn from_readout(track: &'a Track, now: &TickReadout) -> Self {
        let seat =
            CrawlingCar { at: track.curve.point_at_s(now.place.s, now.place.cell), up: now.up };
        let mut cars = Self { track, cars: vec![seat; track.settings.cars as usize] };
        cars.move_to(now.place.s);
        cars
    }

    /// Moves the train a short way, until its seat is `s` metres along.
    fn move_to(&mut self, s: f64) {
        let Track { curve, train, .. } = self.track;
        let has_fixed_bank = train.is_some() || self.track.bank_rule() == Bank::Authored;
        for (index, car) in self.cars.iter_mut().enumerate() {
            let s = train.as_ref().map_or(s, |train| train.s_of_other_car(train.seat, s, index));
            let at = curve.point_at_s(s, car.at.place.cell);
            car.up = match has_fixed_bank {
                true => curve.authored_bank(&at.place, &at.tangent).0,
                false => car.up_vector_at_crawl(&at.tangent),
            };
            car.at = at;
        }
    }

    fn mean_over_cars(&self, of: impl Fn(&CrawlingCar) -> f64) -> f64 {
        self.cars.iter().map(of).sum::<f64>() / self.cars.len() as f64
    }

    /// The height of the whole train's centre of mass, m.
    fn centre_of_mass_height(&self) -> f64 {
        self.mean_over_cars(|car| car.at.position.y - self.track.settings.offset * car.up.y)
    }
}

impl CrawlingCar {
    /// The up vector of a slow car that banks itself: level, and upside down if it was so before.
    fn up_vector_at_crawl(&self, tangent: &Vec3) -> Vec3 {
        let carried = parallel_transport(&self.up, &self.at.tangent, tangent);
        let level = unit_perpendicular(&Vec3::y(), tangent, STEEP);
        level.map_or(carried, |level| level * 1.0_f64.copysign(level.dot(&carried)))
    }
}
