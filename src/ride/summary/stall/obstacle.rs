//! The energy that a stopped car would need to continue, found by walking the track ahead of it.
//!
//! The energy needed to crawl from the stop to a place is the rise of the centre of mass, plus the
//! work of friction, less that of any launch. The obstacle is where that energy is greatest, before
//! it falls below 0. A crawl has no drag and no load from bends, so a car that is given more speed
//! needs a little more.

use crate::curve::{CurvePoint, Vec3, parallel_transport, unit_perpendicular};
use crate::solver::{Bank, FrictionModel, Zone, ZoneKind};
use crate::tick::TickReadout;
use crate::track::{KeyLocation, Track};

/// The walk takes this many steps per lap. On a ride of 2 km, they miss a crest of 10 m radius
/// by at most 3 mm of height.
const STEPS_PER_LAP: u32 = 4000;
/// The cosine of the steepest slope, 45°, on which a slow car rolls to level.
const MAX_LEVEL_SLOPE_COSINE: f64 = std::f64::consts::FRAC_1_SQRT_2;

#[derive(Clone, Copy, Debug)]
#[cfg_attr(not(feature = "cli"), expect(dead_code))]
pub struct StallObstacle {
    pub kind: ObstacleKind,
    /// Where the seat would be, in metres along the heartline, and the nearest point in the file.
    pub s: f64,
    pub nearest_key: KeyLocation,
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
    LookaheadLimit,
}

/// One place on the walk. `energy_needed` and `friction` are totals from the stop, in metres of
/// height.
#[derive(Clone, Copy)]
struct LookaheadPoint {
    s: f64,
    energy_needed: f64,
    friction: f64,
    /// A zone that drives the car between this point and the next.
    next_drive: Option<ZoneKind>,
}

impl StallObstacle {
    /// The obstacle ahead of a car that stops at `now`, and that has this `weight` in newtons.
    pub fn find_ahead(track: &Track, now: &TickReadout, weight: f64) -> Self {
        let from = now.location.s;
        let barrier = track.curve.first_barrier().map_or(f64::INFINITY, |barrier| barrier.s);
        let to = track.seat_finish_distance().min(barrier).min(from + track.length());
        let points = walk_track_ahead(track, now, to);

        let climb = points.iter().take_while(|point| point.energy_needed >= 0.0);
        let top = climb
            .clone()
            .max_by(|a, b| a.energy_needed.total_cmp(&b.energy_needed))
            .unwrap_or(&points[0]);
        let kind = match top.next_drive {
            Some(kind) => ObstacleKind::Zone(kind),
            None if top.s < to => ObstacleKind::Crest,
            None if to == track.seat_finish_distance() => ObstacleKind::Finish,
            None => ObstacleKind::LookaheadLimit,
        };
        // The tick on which a car turns back ends a moment after it was at rest.
        let kinetic_height = now.ledger.kinetic / weight;
        let top_location = track.curve.point_at_s(top.s, 0).location;
        Self {
            kind,
            s: top.s,
            nearest_key: track.nearest_key(track.curve.u_at_location(&top_location)),
            shortfall: (top.energy_needed - kinetic_height).max(0.0),
            friction: top.friction,
            cleared_at: points.get(climb.count()).map_or(f64::INFINITY, |point| point.s),
        }
    }
}

/// The points from the stop up to `to`, or up to the first whose `energy_needed` is negative.
fn walk_track_ahead(track: &Track, now: &TickReadout, to: f64) -> Vec<LookaheadPoint> {
    let model = track.initial_state::<f64>().model;
    let gravity = track.settings.gravity;
    let mut cars = CrawlingTrain::from_readout(track, now);
    let start_height = cars.centre_of_mass_height();
    let mut last =
        LookaheadPoint { s: now.location.s, energy_needed: 0.0, friction: 0.0, next_drive: None };
    let mut drive_work = 0.0;
    let mut points = Vec::new();
    while last.s < to && last.energy_needed >= 0.0 {
        let s = to.min(last.s + track.length() / f64::from(STEPS_PER_LAP));
        let metres = s - last.s;
        cars.move_to(s);
        let resistance = cars.mean_over_cars(|car| {
            let load = match model.friction_model {
                FrictionModel::Load => car.at.tangent.xz().norm(),
                FrictionModel::Weight => 1.0,
            };
            load * model.friction.value(car.at.location.s_on_lap)
        });
        let friction = last.friction + resistance * metres;

        let on_lap = track.curve.point_at_s(s, 0).location.s_on_lap;
        let is_driving = |zone: &&Zone| zone.kind != ZoneKind::Brake && zone.contains(on_lap);
        let drive =
            model.zones.iter().filter(is_driving).max_by(|a, b| a.accel.total_cmp(&b.accel));
        drive_work += drive.map_or(0.0, |zone| zone.accel * metres / gravity);
        let is_entered = drive.is_some_and(|zone| zone.from >= on_lap - metres);
        let next_drive = drive.filter(|_| is_entered).map(|zone| zone.kind);
        points.push(LookaheadPoint { next_drive, ..last });

        let energy_needed = cars.centre_of_mass_height() - start_height + friction - drive_work;
        last = LookaheadPoint { s, energy_needed, friction, next_drive: None };
    }
    points.push(last);
    points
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
        let seat = CrawlingCar {
            at: track.curve.point_at_s(now.location.s, now.location.cell),
            up: now.up,
        };
        let mut cars = Self { track, cars: vec![seat; track.settings.cars as usize] };
        cars.move_to(now.location.s);
        cars
    }

    /// Moves the train a short way, until its seat is `s` metres along.
    fn move_to(&mut self, s: f64) {
        let Track { curve, train, .. } = self.track;
        let has_fixed_bank = train.is_some() || self.track.bank_rule() == Bank::Authored;
        for (index, car) in self.cars.iter_mut().enumerate() {
            let s = train.as_ref().map_or(s, |train| train.s_of_other_car(train.seat, s, index));
            let at = curve.point_at_s(s, car.at.location.cell);
            car.up = match has_fixed_bank {
                true => curve.authored_bank(&at.location, &at.tangent).0,
                false => car.up_vector_at_crawl(&at.tangent),
            };
            car.at = at;
        }
    }

    fn mean_over_cars(&self, quantity: impl Fn(&CrawlingCar) -> f64) -> f64 {
        self.cars.iter().map(quantity).sum::<f64>() / self.cars.len() as f64
    }

    /// The height of the whole train's centre of mass, m.
    fn centre_of_mass_height(&self) -> f64 {
        self.mean_over_cars(|car| car.at.position.y - self.track.settings.offset * car.up.y)
    }
}

impl CrawlingCar {
    /// The up vector of a slow car that banks itself: level, and upside down if it was so before.
    fn up_vector_at_crawl(&self, tangent: &Vec3) -> Vec3 {
        let transported = parallel_transport(&self.up, &self.at.tangent, tangent);
        let level = unit_perpendicular(&Vec3::y(), tangent, MAX_LEVEL_SLOPE_COSINE);
        level.map_or(transported, |level| level * 1.0_f64.copysign(level.dot(&transported)))
    }
}
