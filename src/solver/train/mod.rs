//! A train: equal cars, evenly spaced along the path of their centres of mass, with one speed.
//!
//! The seat's car takes the step as if it were alone, with the whole train's mass. This file says
//! where the other cars are, and `couplings` says what they do to the seat's car.

mod couplings;

use super::bank::authored_pose;
use super::pose::cast_curve_point;
use super::{Float, Halt, Pose, Zone, ZoneKind};
use crate::curve::{Curve, OffsetPath};

/// A zone ends this many metres before the next takes over across the seam. A ride starts and ends
/// exactly there, and would otherwise feel both.
const SEAM_GAP: f64 = 1e-9;

/// Why a train cannot be built.
#[derive(Clone, Copy, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum TrainError {
    /// The seat is not one of the cars, or the spacing is not a positive number.
    #[error("a train needs a spacing above 0, and a seat in one of its cars")]
    BadLayout,
    /// From the first car to the last, the train is at least as long as the track.
    #[error("the train is {train:.1} m long, and its track only {track:.1} m")]
    TooLong {
        /// The train's length, m.
        train: f64,
        /// The track's length, m.
        track: f64,
    },
    /// The car chooses its bank as it rides.
    #[error("a train needs a bank that is fixed to the track, as every car must take the same one")]
    LooseBank,
}

/// The layout of a train. Cars are counted from 0 at the front. Every `s` is that of the seat's
/// car, unless its comment says otherwise.
#[derive(Debug)]
pub struct Train {
    curve: Curve,
    path: OffsetPath,
    pub cars: usize,
    /// The distance from one car to the next, m.
    spacing: f64,
    pub seat: usize,
    /// The `s` at which the back car is at the start of an open track, or the front car at that of
    /// a closed one.
    pub start: f64,
    /// The `s` at which the train has rolled back as far as it can go.
    rollback_limit: f64,
    /// The `s` at which the front car is at the end of the first lap, and at the curve's barrier.
    finish: f64,
    barrier: f64,
    /// Where one car alone would end its first lap.
    single_car_finish: f64,
    /// The heartline's `s` where the tube first folds, and the seat's `s` when the front car is
    /// there.
    fold: Option<(f64, f64)>,
}

impl Train {
    pub fn new(
        curve: &Curve,
        offset: f64,
        cars: usize,
        spacing: f64,
        seat: usize,
        start: f64,
    ) -> Result<Self, TrainError> {
        let mut folds = Vec::new();
        let mut last_unfolded_s = 0.0;
        let path = OffsetPath::new(curve, |s, cell| {
            let pose = authored_pose(curve, &curve.point_at_s(s, cell));
            if pose.is_tube_folded(offset) {
                folds.push(last_unfolded_s);
            }
            last_unfolded_s = s;
            pose.com_path_derivative(offset).norm()
        });
        let fold_on_next_lap =
            folds.first().filter(|_| curve.is_closed()).map(|s| s + curve.length());
        let fold = folds.into_iter().find(|s| *s >= start).or(fold_on_next_lap);
        let available_length =
            path.length() - if curve.is_closed() { 0.0 } else { path.path_distance_at(start) };
        let length = spacing * cars.saturating_sub(1) as f64;
        if !(seat < cars && spacing > 0.0) {
            return Err(TrainError::BadLayout);
        } else if length >= available_length {
            return Err(TrainError::TooLong { train: length, track: available_length });
        }
        let mut train = Self {
            curve: curve.clone(),
            path,
            cars,
            spacing,
            seat,
            start: 0.0,
            rollback_limit: 0.0,
            finish: 0.0,
            barrier: 0.0,
            single_car_finish: curve.finish_distance(start, 1),
            fold: None,
        };
        let seat_s_with_front_at = |s: f64| train.s_of_other_car(0, s, seat);
        let finish = seat_s_with_front_at(train.single_car_finish);
        let barrier = curve.first_barrier().map_or(0.0, |barrier| seat_s_with_front_at(barrier.s));
        let fold = fold.map(|s| (s, seat_s_with_front_at(s)));
        train.start =
            train.s_of_other_car(if curve.is_closed() { 0 } else { cars - 1 }, start, seat);
        train.finish = finish;
        train.barrier = barrier;
        train.fold = fold;
        train.rollback_limit =
            if curve.is_closed() { train.start } else { train.s_of_other_car(cars - 1, 0.0, seat) };
        Ok(train)
    }

    /// Metres of path by which car `other` is ahead of car `one`.
    fn distance_between_cars(&self, one: usize, other: usize) -> f64 {
        (one as f64 - other as f64) * self.spacing
    }

    /// Where car `other` is, when car `one` is `s` metres along the heartline.
    pub fn s_of_other_car(&self, one: usize, s: f64, other: usize) -> f64 {
        if one == other {
            return s;
        }
        let path_distance = self.path.path_distance_at(s) + self.distance_between_cars(one, other);
        let (other_s, _) = self.path.heartline_distance_at(path_distance);
        other_s
    }

    /// The pose of a `car` other than the seat's, when the seat's car is `path_distance` metres
    /// along the path.
    fn pose_of_car<T: Float>(&self, path_distance: f64, car: usize) -> Pose<T> {
        let (s, cell) = self
            .path
            .heartline_distance_at(path_distance + self.distance_between_cars(self.seat, car));
        authored_pose(&self.curve, &cast_curve_point(&self.curve.point_at_s(s, cell)))
    }

    /// Where the seat is when the train meets what would stop one car at `s`.
    pub fn end_of_travel(&self, (s, halt): (f64, Halt)) -> (f64, Halt) {
        match (halt, self.fold) {
            (Halt::RolledBack, _) => (self.rollback_limit, halt),
            (_, Some((fold, seat))) if fold < s => (seat, Halt::TooTight),
            (Halt::Finished, _) => (self.finish + (s - self.single_car_finish), halt),
            _ => (self.barrier, halt),
        }
    }

    /// The zones that the seat's car is in while any car is in `zone`, which is one of `all_zones`.
    ///
    /// A zone stops acting when the front car enters the next zone of its kind. Two launches in a
    /// row would otherwise push a train that spans them twice as hard as either was designed to.
    pub fn effective_zones(&self, zone: &Zone, all_zones: &[Zone]) -> Vec<Zone> {
        let lap = self.curve.length();
        let can_take_over = |next: &&Zone| next.kind == zone.kind && next.kind != ZoneKind::Lift;
        let handover_s = |next: &Zone| {
            let seat = self.s_of_other_car(0, next.from, self.seat);
            match next.from >= zone.to {
                true => seat,
                // On a circuit, a zone that lies behind this one follows it on the next lap.
                false if self.curve.is_closed() && next != zone => seat + lap - SEAM_GAP,
                false => f64::INFINITY,
            }
        };
        let handover =
            all_zones.iter().filter(can_take_over).map(handover_s).fold(f64::INFINITY, f64::min);
        let mut ranges: Vec<[f64; 2]> = Vec::new();
        for car in 0..self.cars {
            let [from, to] =
                [zone.from, zone.to.min(lap)].map(|s| self.s_of_other_car(car, s, self.seat));
            match ranges.last_mut() {
                Some([start, end]) if from <= *end => *end = to.min(*start + lap),
                _ => ranges.push([from, to]),
            }
        }
        // The part of a zone beyond the seam of a closed track wraps round to the other end.
        let wrap_to_lap = |&[from, to]: &[f64; 2]| {
            [-lap, 0.0, lap].map(|shift| Zone {
                from: (from + shift).max(0.0),
                to: (to.min(handover) + shift).min(lap),
                ..*zone
            })
        };
        ranges.iter().flat_map(wrap_to_lap).filter(|zone| zone.from < zone.to).collect()
    }
}
