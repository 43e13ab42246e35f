//! The forces of one quick ride, averaged over cells that are fixed in `u`.
//!
//! A cell stays on its own piece of track as the shape and the timing change, so two rides can be
//! compared cell by cell. Forces are integrated exactly between ticks, as straight lines, so that
//! the averages do not jump when a tick crosses into the next cell.

use std::sync::Arc;

use nalgebra::Vector6;

use crate::ride::RunCursor;
use crate::solver::{ONE_G, Zone};
use crate::tick::End;
use crate::track::Track;
use crate::trials::TrialRunner;

/// What one seat feels in one cell.
#[derive(Clone, Copy, Default)]
pub struct ForceCell {
    pub seconds: f64,
    /// The integrals over time of the three forces (g) and the three rates of turn (rad/s).
    integrals: Vector6<f64>,
}

impl ForceCell {
    /// The mean vertical, lateral and longitudinal forces, g.
    pub fn mean_forces(&self) -> [f64; 3] {
        [0, 1, 2].map(|index| self.mean(index))
    }

    /// The mean rates of roll, pitch and yaw, rad/s. Only the seat that is shown has them.
    pub fn mean_turn_rates(&self) -> [f64; 3] {
        [3, 4, 5].map(|index| self.mean(index))
    }

    fn mean(&self, index: usize) -> f64 {
        if self.seconds > 0.0 { self.integrals[index] / self.seconds } else { 0.0 }
    }
}

#[derive(Clone)]
pub struct RideMeasurement {
    /// The cells' edges, in metres along this ride's own track, over every lap that is ridden.
    pub edges: Vec<f64>,
    /// Each seat's cells, from the front car to the back.
    pub seats: Vec<Vec<ForceCell>>,
    /// The index of the seat that is shown, whose `cost` counts.
    pub shown_seat: usize,
    /// The hidden lifts' work, as the metres of height that it would give under one g.
    pub lift_height: f64,
    pub end: End,
}

impl RideMeasurement {
    /// Rides `track`, whose zones from index `first_hidden_zone` on are the hidden lifts.
    /// `edge_parameters` has the `u` of each cell edge on one lap, with both ends. Returns `None`
    /// if the ride was cancelled.
    pub fn from_ride(
        track: Arc<Track>,
        edge_parameters: &[f64],
        first_hidden_zone: usize,
        trial: &TrialRunner,
    ) -> Option<Self> {
        let edges = cell_edge_distances(&track, edge_parameters);
        let lifts = &track.zones()[first_hidden_zone..];
        let shown_seat = track.train.as_ref().map_or(0, |train| train.seat);
        let mut seats =
            vec![ForceCellIntegrator::new(edges.len() - 1); track.settings.cars as usize];
        let mut work = HiddenLiftWork::default();
        let end = trial.ride_with_observer(track.clone(), |cursor| {
            for (car, (integrator, seat)) in
                seats.iter_mut().zip(cursor.seat_readouts()).enumerate()
            {
                let rates = if car == shown_seat { cursor.now.turn_rates } else { [0.0; 3] };
                let values = Vector6::from_iterator(seat.g.into_iter().chain(rates));
                integrator.record(SeatForceSample { s: seat.s, t: cursor.now.t, values }, &edges);
            }
            work.record(cursor, lifts);
        })?;
        let seats = seats.into_iter().map(|integrator| integrator.cells).collect();
        let lift_height = work.joules / (track.settings.mass * ONE_G);
        Some(Self { edges, seats, shown_seat, lift_height, end })
    }
}

/// The number of laps that a ride on `track` enters. A start part way round adds one.
pub fn laps_touched(track: &Track) -> u32 {
    let laps = track.settings.laps + u32::from(track.settings.start > 0.0);
    if track.curve.is_closed() { laps } else { 1 }
}

fn cell_edge_distances(track: &Track, edge_parameters: &[f64]) -> Vec<f64> {
    let on_lap: Vec<f64> = edge_parameters[1..].iter().map(|&u| track.curve.s_at(u)).collect();
    let edges_of_lap = |lap: u32| on_lap.iter().map(move |s| s + f64::from(lap) * track.length());
    std::iter::once(0.0).chain((0..laps_touched(track)).flat_map(edges_of_lap)).collect()
}

#[derive(Clone, Copy)]
struct SeatForceSample {
    s: f64,
    t: f64,
    values: Vector6<f64>,
}

impl SeatForceSample {
    /// The sample at `s` metres, on the line from this one to `next`.
    fn interpolate(&self, next: &Self, s: f64) -> Self {
        let fraction = (s - self.s) / (next.s - self.s);
        let t = self.t + fraction * (next.t - self.t);
        Self { s, t, values: self.values.lerp(&next.values, fraction) }
    }
}

/// Integrates one seat's forces over time, cell by cell.
#[derive(Clone)]
struct ForceCellIntegrator {
    cells: Vec<ForceCell>,
    /// The index of the first edge that the seat has not passed.
    next_edge: usize,
    previous: Option<SeatForceSample>,
}

impl ForceCellIntegrator {
    fn new(cells: usize) -> Self {
        Self { cells: vec![ForceCell::default(); cells], next_edge: 0, previous: None }
    }

    fn record(&mut self, now: SeatForceSample, edges: &[f64]) {
        let Some(mut from) = self.previous.replace(now) else {
            self.next_edge = edges.partition_point(|&edge| edge <= now.s);
            return;
        };
        while let Some(&edge) = edges.get(self.next_edge).filter(|&&edge| edge <= now.s) {
            let crossing = from.interpolate(&now, edge);
            self.add_trapezoid(&from, &crossing);
            from = crossing;
            self.next_edge += 1;
        }
        self.add_trapezoid(&from, &now);
    }

    fn add_trapezoid(&mut self, from: &SeatForceSample, to: &SeatForceSample) {
        let index = self.next_edge.checked_sub(1);
        if let Some(cell) = index.and_then(|index| self.cells.get_mut(index)) {
            cell.seconds += to.t - from.t;
            cell.integrals += (from.values + to.values) * (0.5 * (to.t - from.t));
        }
    }
}

/// The part of the ledger's drive that the hidden lifts supply.
#[derive(Default)]
struct HiddenLiftWork {
    joules: f64,
    previous_drive: f64,
}

impl HiddenLiftWork {
    fn record(&mut self, cursor: &RunCursor, lifts: &[Zone]) {
        let drive = cursor.now.ledger.drive;
        let gained = drive - std::mem::replace(&mut self.previous_drive, drive);
        let is_lifted = |s: f64| lifts.iter().any(|lift| lift.contains(s));
        let on_lap = |s: f64| s - cursor.now.location.laps * cursor.track.length();
        if gained != 0.0 && cursor.seat_readouts().any(|seat| is_lifted(on_lap(seat.s))) {
            self.joules += gained;
        }
    }
}
