//! The track as a function of the variables: building it, riding it quickly, and linearising that.

use std::ops::Range;
use std::sync::Arc;

use nalgebra::{DMatrix, DVector};

use super::assist::SpeedLog;
use super::bounds::{Bounds, gaps_between, kept_stretches};
use super::field::Field;
use super::measure::{Measurement, laps_touched};
use super::objective::Objective;
use super::runner::{Cancelled, Runner};
use super::scale::Scale;
use super::{Move, OptimiseError, Workload};
use crate::curve::Vec3;
use crate::files::FileError;
use crate::solver::{Bank, Halt};
use crate::tick::End;
use crate::track::{Overrides, Precision, Track, ZoneEdit};
use crate::trials::{Rider, quicker};

/// A cell spans this many of the bounds' samples.
const SAMPLES_PER_CELL: usize = 3;
/// A variable is nudged by this share of the knots' spacing to find its derivatives.
const NUDGE: f64 = 2e-4;
/// A probe that moves by less than this share of a variable is taken not to depend on it.
const NEGLIGIBLE: f64 = 1e-5;
/// Every lap after the first is much like the second, so a quick ride takes no more.
const MOST_LAPS: u32 = 2;
/// A quick ride may take this many ticks. One that needs more is too slow to search with.
const MOST_TICKS: f64 = 1e6;
/// Building a train with the `auto` bank rides one car first, at this step, s.
const LAYING_STEP: f64 = 0.002;

/// The least-squares problem near one value of the variables.
pub struct Linearised {
    /// `JᵀJ` and `Jᵀr`, where `r` is the residuals and `J` their Jacobian.
    pub hessian: DMatrix<f64>,
    pub gradient: DVector<f64>,
    /// Each probe's position, and its derivative by each variable that moves it.
    pub probes: Vec<Vec3>,
    pub sensitivities: Vec<Vec<(usize, Vec3)>>,
}

/// The derivatives by one variable.
struct Column {
    residuals: DVector<f64>,
    probes: Vec<(usize, Vec3)>,
}

pub struct Model {
    pub scale: Scale,
    pub field: Field,
    pub bounds: Bounds,
    /// The metres of the original that may move.
    pub free: Vec<Range<f64>>,
    /// The most steps that there is time for.
    pub steps: usize,
    /// The speed of the hidden lifts, m/s.
    pub crawl: f64,
    /// The original as points: with its own settings, with quick ones, and with hidden lifts too.
    base: Track,
    quick: Track,
    assisted: Track,
    speeds: SpeedLog,
    /// The `u` of the cells' edges.
    edges: Vec<f64>,
}

impl Model {
    pub fn new(
        track: &Track,
        scale: Scale,
        within: f64,
        keep: &[Range<f64>],
        runner: &mut Runner,
    ) -> Result<Self, OptimiseError> {
        // The work is checked as each part of it becomes known, so that a refusal is quick.
        let check = |workload: Workload| match workload.is_too_large() {
            true => Err(OptimiseError::TooLarge(workload)),
            false => Ok(workload),
        };
        let samples = track.length() / scale.sample_spacing();
        let points = samples.max(track.points().len() as f64);
        let workload = check(Workload { points, ..Workload::default() })?;

        let base = track.as_points(scale.sample_spacing())?;
        let kept = kept_stretches(&base, keep);
        let free = gaps_between(&kept, base.length());
        let field = Field::new(&base, &free, scale);
        let quick = base.with(&quick_settings(&base, scale))?;
        let variables = field.variables() as f64;
        let cells = f64::from(laps_touched(&quick)) * samples / SAMPLES_PER_CELL as f64;
        let workload = check(Workload { variables, cells, ..workload })?;

        let bounds = Bounds::new(&base.curve, &kept, within, scale);
        let inner = &bounds.parameters[..bounds.samples() - SAMPLES_PER_CELL + 1];
        let edges = inner.iter().step_by(SAMPLES_PER_CELL).chain(bounds.parameters.last());
        let edges = edges.copied().collect();
        let (quick, speeds) = unassisted(quick, runner)?;
        let assisted = quick.clone();
        let mut model = Self {
            scale,
            field,
            bounds,
            free,
            steps: 0,
            crawl: 0.0,
            base,
            quick,
            assisted,
            speeds,
            edges,
        };
        model.set_crawl(model.speeds.crawl(scale))?;

        let start = runner.run(|rider| model.ride(model.assisted.clone(), rider))?;
        let seconds = start.seats[start.shown].iter().map(|cell| cell.seconds).sum();
        model.steps = check(model.with_ticks(workload, seconds))?.steps();
        Ok(model)
    }

    /// The workload with the ticks of rides, where a quick one lasts this many `seconds`.
    fn with_ticks(&self, workload: Workload, seconds: f64) -> Workload {
        let own = &self.base.settings;
        let cars = f64::from(own.cars);
        let lays_bank = own.cars > 1 && self.base.bank() == Bank::Auto;
        let laying = if lays_bank { seconds / LAYING_STEP } else { 0.0 };
        let laps = if self.base.curve.is_closed() { own.laps } else { 1 };
        let real_seconds = seconds * f64::from(laps) / f64::from(laps.min(MOST_LAPS));
        Workload {
            quick_ticks: cars * seconds / self.quick.settings.dt + laying,
            real_ticks: cars * real_seconds.min(own.max_time) / own.dt,
            ..workload
        }
    }

    pub fn set_crawl(&mut self, speed: f64) -> Result<(), FileError> {
        let lifts = self.speeds.lifts(&self.quick, speed, self.scale);
        let zones = lifts.into_iter().map(ZoneEdit::Put).collect();
        self.assisted = self.quick.with(&Overrides { zones, ..Overrides::default() })?;
        self.crawl = speed;
        Ok(())
    }

    pub fn origin(&self) -> DVector<f64> {
        DVector::zeros(self.field.variables())
    }

    /// The track at `x` as it would be written, if it can be built and lies within the bounds.
    pub fn track(&self, x: &DVector<f64>) -> Option<Track> {
        let track = self.base.with_points(self.field.rounded_points(x)).ok()?;
        self.bounds.allows(&self.bounds.probes(&track.curve)).then_some(track)
    }

    /// The probes of the track at `x` as it would be written.
    pub fn probes(&self, x: &DVector<f64>) -> Option<Vec<Vec3>> {
        Some(self.bounds.probes(&self.base.curve_through(&self.field.rounded_points(x)).ok()?))
    }

    fn ride(&self, track: Track, rider: &Rider) -> Option<Measurement> {
        Measurement::take(Arc::new(track), &self.edges, self.base.zones().len(), rider)
    }

    fn assisted_track(&self, x: &DVector<f64>) -> Option<Track> {
        self.assisted.with_points(self.field.points(x)).ok()
    }

    /// A quick ride at `x`, if the track can be built and the car finishes it.
    pub fn measure(
        &self,
        x: &DVector<f64>,
        runner: &mut Runner,
    ) -> Result<Option<Measurement>, Cancelled> {
        let Some(track) = self.assisted_track(x) else { return Ok(None) };
        let ride = runner.run(|rider| self.ride(track.clone(), rider))?;
        Ok(Some(ride).filter(|ride| ride.end == End::FINISHED))
    }

    /// The derivatives at `x`, where the objective has these `residuals`, from a ride for each variable.
    pub fn linearise(
        &self,
        x: &DVector<f64>,
        objective: &Objective,
        residuals: &DVector<f64>,
        runner: &mut Runner,
    ) -> Result<Option<Linearised>, Cancelled> {
        let Ok(curve) = self.base.curve_through(&self.field.points(x)) else { return Ok(None) };
        let probes = self.bounds.probes(&curve);
        let nudge = NUDGE * self.scale.knot_spacing;
        let variables: Vec<usize> = (0..x.len()).collect();
        let columns = runner.run_all(&variables, |&variable, rider| {
            let mut nudged = x.clone();
            nudged[variable] += nudge;
            // A nudge that stops the car says nothing, and its variable gets no pull either way.
            let mut column =
                Column { residuals: DVector::zeros(residuals.len()), probes: Vec::new() };
            let Some(track) = self.assisted_track(&nudged) else { return Some(column) };
            let moved = self.bounds.probes(&track.curve);
            let slopes = moved.iter().zip(&probes).map(|(new, old)| (new - old) / nudge);
            column.probes =
                slopes.enumerate().filter(|(_, slope)| slope.norm() > NEGLIGIBLE).collect();
            let ride = self.ride(track, rider)?;
            if ride.end == End::FINISHED {
                column.residuals = (objective.residuals(&ride) - residuals) / nudge;
            }
            Some(column)
        })?;

        let mut hessian = DMatrix::zeros(x.len(), x.len());
        let mut sensitivities = vec![Vec::new(); probes.len()];
        for (variable, column) in columns.iter().enumerate() {
            runner.poll()?;
            for (other, earlier) in columns[..=variable].iter().enumerate() {
                hessian[(variable, other)] = column.residuals.dot(&earlier.residuals);
            }
            for &(probe, slope) in &column.probes {
                sensitivities[probe].push((variable, slope));
            }
        }
        hessian.fill_upper_triangle_with_lower_triangle();
        let gradient = DVector::from_iterator(
            x.len(),
            columns.iter().map(|column| column.residuals.dot(residuals)),
        );
        Ok(Some(Linearised { hessian, gradient, probes, sensitivities }))
    }

    /// The metres along the original of the place that is `s` metres into a ride on `track`.
    pub fn place_on_original(&self, track: &Track, s: f64) -> f64 {
        self.base.curve.s_at(track.curve.u_at(s.rem_euclid(track.length())))
    }

    /// The place on the heartline that is farthest from the original on `track`.
    pub fn largest_move(&self, track: &Track) -> Option<Move> {
        let original = &self.base.curve;
        let parameters = self.base.point_parameters();
        let move_at = |u: &f64| (*u, track.curve.position(*u) - original.position(*u));
        let moves = self.bounds.parameters.iter().chain(&parameters).map(move_at);
        let (u, by) = moves.max_by(|a, b| a.1.norm().total_cmp(&b.1.norm()))?;
        let nearest = parameters.iter().position(|own| *own == u.round()).unwrap_or(0);
        Some(Move { s: original.s_at(u), by, point: self.field.is_sparse.then_some(nearest) })
    }
}

/// The settings that ride much the same in less time, with no round-off to blur a derivative.
fn quick_settings(track: &Track, scale: Scale) -> Overrides {
    let own = &track.settings;
    let quicker = quicker(track);
    let dt = quicker.dt.map_or(own.dt, |dt| scale.time(dt));
    Overrides {
        dt: Some(dt),
        precision: Some(Precision::Double),
        laps: Some(own.laps.min(MOST_LAPS)),
        max_time: Some(MOST_TICKS * dt),
        ..quicker
    }
}

/// The `quick` track's speeds without help. If it has a bend too tight for its offset, the
/// search rides with none, and widens the bend as it lowers the forces there.
fn unassisted(quick: Track, runner: &mut Runner) -> Result<(Track, SpeedLog), OptimiseError> {
    let (end, speeds) = runner.run(|rider| {
        let mut speeds = SpeedLog::default();
        let end = rider.watch(Arc::new(quick.clone()), |cursor| speeds.record(cursor))?;
        Some((end, speeds))
    })?;
    if end == End::Halt(Halt::TooTight) && quick.settings.offset > 0.0 {
        let without_offset = Overrides { offset: Some(0.0), ..Overrides::default() };
        return unassisted(quick.with(&without_offset)?, runner);
    }
    Ok((quick, speeds))
}
