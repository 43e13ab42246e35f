//! The track as a function of the variables: building it, and riding it quickly.
//!
//! A quick ride has a coarse time step and hidden lifts. A full ride has the track's own settings.

use std::ops::Range;
use std::sync::Arc;

use nalgebra::DVector;

use super::bounds::{ShapeConstraints, fixed_ranges, gaps_between};
use super::displacement::DisplacementField;
use super::hidden_lifts::SpeedLog;
use super::measure::{RideMeasurement, laps_touched};
use super::runner::{Cancelled, RideRunner};
use super::scale::TrackScale;
use super::{HeartlineDisplacement, OptimiseError, Workload};
use crate::curve::Vec3;
use crate::files::FileError;
use crate::solver::{Bank, Halt};
use crate::tick::End;
use crate::track::{Overrides, Precision, Track, ZoneEdit};
use crate::trials::{TrialRunner, coarse_step_overrides};

/// A cell spans this many of the bounds' samples.
const SAMPLES_PER_CELL: usize = 3;
/// Every lap after the first is much like the second, so a quick ride takes no more.
const MAX_QUICK_LAPS: u32 = 2;
/// A quick ride may take this many ticks. One that needs more is too slow to search with.
const MAX_QUICK_TICKS: f64 = 1e6;
/// Building a train with the `auto` bank rides one car first, at this step, s.
const AUTO_BANK_TIME_STEP: f64 = 0.002;

pub struct SearchModel {
    pub scale: TrackScale,
    pub field: DisplacementField,
    pub bounds: ShapeConstraints,
    /// The ranges of the original that may move, m.
    pub movable_ranges: Vec<Range<f64>>,
    /// The most steps that there is time for.
    pub max_steps: usize,
    /// The speed of the hidden lifts, m/s.
    pub lift_speed: f64,
    /// The original as points, with its own settings.
    base: Track,
    /// `base` with the settings of a quick ride.
    quick: Track,
    /// `quick` with the hidden lifts.
    assisted: Track,
    speeds: SpeedLog,
    /// The `u` of the cells' edges.
    edge_parameters: Vec<f64>,
}

impl SearchModel {
    pub fn new(
        track: &Track,
        scale: TrackScale,
        max_move: f64,
        keep: &[Range<f64>],
        runner: &mut RideRunner,
    ) -> Result<Self, OptimiseError> {
        // The work is checked as each part of it becomes known, so that a refusal is quick.
        let check_size = |workload: Workload| match workload.is_too_large() {
            true => Err(OptimiseError::TooLarge(workload)),
            false => Ok(workload),
        };
        let samples = track.length() / scale.sample_spacing();
        let workload = check_size(Workload { samples, ..Workload::default() })?;

        let base = track.resample_as_points(scale.sample_spacing())?;
        let fixed = fixed_ranges(&base, keep);
        let movable_ranges = gaps_between(&fixed, base.length());
        let field = DisplacementField::new(&base, &movable_ranges, scale);
        let quick = base.with_overrides(&quick_settings(&base, scale))?;
        let variables = field.variable_count() as f64;
        let cells = f64::from(laps_touched(&quick)) * samples / SAMPLES_PER_CELL as f64;
        let points = base.points().len() as f64;
        let workload = check_size(Workload { variables, cells, points, ..workload })?;

        let bounds = ShapeConstraints::new(&base.curve, &fixed, max_move, scale);
        let inner = &bounds.parameters[..bounds.sample_count() - SAMPLES_PER_CELL + 1];
        let edge_parameters =
            inner.iter().step_by(SAMPLES_PER_CELL).chain(bounds.parameters.last());
        let edge_parameters = edge_parameters.copied().collect();
        let (quick, speeds) = record_unassisted_speeds(quick, runner)?;
        let assisted = quick.clone();
        let mut model = Self {
            scale,
            field,
            bounds,
            movable_ranges,
            max_steps: 0,
            lift_speed: 0.0,
            base,
            quick,
            assisted,
            speeds,
            edge_parameters,
        };
        model.set_lift_speed(model.speeds.hidden_lift_speed(scale))?;

        let start = runner.run(|trial| model.measure_track(model.assisted.clone(), trial))?;
        let seconds = start.seats[start.shown_seat].iter().map(|cell| cell.seconds).sum();
        model.max_steps = check_size(model.workload_with_ticks(workload, seconds))?.max_steps();
        Ok(model)
    }

    /// Adds the rides' tick counts to `workload`, given the duration of a quick ride in `seconds`.
    fn workload_with_ticks(&self, workload: Workload, seconds: f64) -> Workload {
        let settings = &self.base.settings;
        let cars = f64::from(settings.cars);
        let computes_auto_bank = settings.cars > 1 && self.base.bank_rule() == Bank::Auto;
        let auto_bank_ticks = if computes_auto_bank { seconds / AUTO_BANK_TIME_STEP } else { 0.0 };
        let laps = if self.base.curve.is_closed() { settings.laps } else { 1 };
        let full_seconds = seconds * f64::from(laps) / f64::from(laps.min(MAX_QUICK_LAPS));
        Workload {
            quick_ticks: cars * seconds / self.quick.settings.dt + auto_bank_ticks,
            full_ticks: cars * full_seconds.min(settings.max_time) / settings.dt,
            ..workload
        }
    }

    fn set_lift_speed(&mut self, speed: f64) -> Result<(), FileError> {
        let lifts = self.speeds.hidden_lift_zones(&self.quick, speed, self.scale);
        let zones = lifts.into_iter().map(ZoneEdit::AddOrReplace).collect();
        self.assisted = self.quick.with_overrides(&Overrides { zones, ..Overrides::default() })?;
        self.lift_speed = speed;
        Ok(())
    }

    pub fn initial_variables(&self) -> DVector<f64> {
        DVector::zeros(self.field.variable_count())
    }

    /// The track at `x` as it would be written, if it can be built and lies within the bounds.
    pub fn track_within_bounds(&self, x: &DVector<f64>) -> Option<Track> {
        let track = self.base.with_points(self.field.rounded_points(x)).ok()?;
        self.bounds.are_satisfied_by(&self.bounds.probe_positions(&track.curve)).then_some(track)
    }

    /// The probes of the track at `x` as it would be written.
    pub fn probe_positions(&self, x: &DVector<f64>) -> Option<Vec<Vec3>> {
        Some(
            self.bounds
                .probe_positions(&self.base.curve_through(&self.field.rounded_points(x)).ok()?),
        )
    }

    pub fn measure_track(&self, track: Track, trial: &TrialRunner) -> Option<RideMeasurement> {
        RideMeasurement::from_ride(
            Arc::new(track),
            &self.edge_parameters,
            self.base.zones().len(),
            trial,
        )
    }

    /// The track at `x` with quick settings and hidden lifts, if it can be built.
    pub fn assisted_track(&self, x: &DVector<f64>) -> Option<Track> {
        self.assisted.with_points(self.field.displaced_points(x)).ok()
    }

    /// A quick ride at `x`, if the track can be built and the car finishes it.
    pub fn measure_at(
        &self,
        x: &DVector<f64>,
        runner: &mut RideRunner,
    ) -> Result<Option<RideMeasurement>, Cancelled> {
        let Some(track) = self.assisted_track(x) else { return Ok(None) };
        let ride = runner.run(|trial| self.measure_track(track.clone(), trial))?;
        Ok(Some(ride).filter(|ride| ride.end == End::FINISHED))
    }

    /// [`Self::measure_at`], with the hidden lifts at this `speed` from now on.
    pub fn measure_with_lift_speed(
        &mut self,
        x: &DVector<f64>,
        speed: f64,
        runner: &mut RideRunner,
    ) -> Result<Option<RideMeasurement>, Cancelled> {
        match self.set_lift_speed(speed) {
            Ok(()) => self.measure_at(x, runner),
            Err(_) => Ok(None),
        }
    }

    /// The distance along the original that corresponds to `s` metres along `track`.
    pub fn distance_on_original(&self, track: &Track, s: f64) -> f64 {
        self.base.curve.s_at(track.curve.u_at(s))
    }

    /// The place on the heartline that is farthest from the original on `track`.
    pub fn largest_move(&self, track: &Track) -> Option<HeartlineDisplacement> {
        let original = &self.base.curve;
        let parameters = self.base.point_parameters();
        let move_at = |u: &f64| (*u, track.curve.position(*u) - original.position(*u));
        let moves = self.bounds.parameters.iter().chain(&parameters).map(move_at);
        let (u, displacement) = moves.max_by(|a, b| a.1.norm().total_cmp(&b.1.norm()))?;
        let nearest = parameters.iter().position(|point_u| *point_u == u.round()).unwrap_or(0);
        Some(HeartlineDisplacement {
            s: original.s_at(u),
            vector: displacement,
            point: self.field.is_sparse.then_some(nearest),
        })
    }
}

/// Settings that give nearly the same ride in less time, without round-off noise in derivatives.
fn quick_settings(track: &Track, scale: TrackScale) -> Overrides {
    let settings = &track.settings;
    let coarse = coarse_step_overrides(track);
    let dt = coarse.dt.map_or(settings.dt, |dt| scale.scaled_time(dt));
    // A bank that is recomputed at every tick can flip, which makes the ride non-differentiable.
    let can_flip = !matches!(track.bank_rule(), Bank::Auto | Bank::Authored);
    Overrides {
        bank: can_flip.then_some(Bank::Auto),
        dt: Some(dt),
        precision: Some(Precision::Double),
        laps: Some(settings.laps.min(MAX_QUICK_LAPS)),
        max_time: Some(MAX_QUICK_TICKS * dt),
        ..coarse
    }
}

/// Records the `quick` track's speeds without hidden lifts. If a bend is too tight for the offset,
/// the search uses a zero offset, and the objective widens the bend.
fn record_unassisted_speeds(
    quick: Track,
    runner: &mut RideRunner,
) -> Result<(Track, SpeedLog), OptimiseError> {
    let (end, speeds) = runner.run(|trial| {
        let mut speeds = SpeedLog::default();
        let end =
            trial.ride_with_observer(Arc::new(quick.clone()), |cursor| speeds.record(cursor))?;
        Some((end, speeds))
    })?;
    if end == End::Halt(Halt::TooTight) && quick.settings.offset > 0.0 {
        let without_offset = Overrides { offset: Some(0.0), ..Overrides::default() };
        return record_unassisted_speeds(quick.with_overrides(&without_offset)?, runner);
    }
    Ok((quick, speeds))
}
