//! The audit's pipeline: all that is learnt from a trace before it is replayed.

use std::sync::Arc;

use super::cars::CarColumn;
use super::checks;
use super::energy::{EnergyMeter, GravitySource, MeasuredEnergy};
use super::exact_check::ExactChecker;
use super::finding::{Finding, ForceInterval, SolverFault};
use super::fit::{self, SolverFit, StepSample};
use super::fitted_settings::FittedSettings;
use super::notice::AuditNotice;
use super::on_track::MatchedTrack;
use super::outline::PathOutlineBuilder;
use super::path::TracePath;
use super::rules::Integrator;
use super::verdict::{AuditSensitivity, UnexplainedReason};
use crate::curve::Vec3;
use crate::files::FileError;
use crate::solver::{Method, ONE_G};
use crate::tick::Column;
use crate::trace::Trace;
use crate::track::{Overrides, Track, UpAxis};

/// Progress is reported once in this many rows.
const PROGRESS_ROWS: u64 = 1 << 14;

#[derive(Debug)]
#[cfg_attr(not(feature = "cli"), expect(dead_code))]
pub struct TraceAnalysis {
    pub(super) path: TracePath,
    pub(super) fit: SolverFit,
    /// The track that the trace is drawn on, which is the trace's own path unless `has_track`.
    pub track: Arc<Track>,
    pub has_track: bool,
    /// The trace's greatest distance from the given track's heartline, m, if it keeps near that
    /// track.
    pub max_track_distance: Option<f64>,
    /// The exact checker at the first row, if the exact check applies. That check runs as the trace
    /// is replayed.
    pub exact_checker: Option<ExactChecker>,
    pub energy: MeasuredEnergy,
    /// Whether friction and drag are each known, and not only their sum.
    pub separates_resistance: bool,
    /// The findings and the force intervals are each in order of row.
    pub findings: Vec<Finding>,
    pub force_intervals: Vec<ForceInterval>,
    /// What stops the trace from being clean, even if there are no findings.
    pub unexplained_reasons: Vec<UnexplainedReason>,
    pub sensitivity: AuditSensitivity,
    pub notices: Vec<AuditNotice>,
}

impl TraceAnalysis {
    /// `given_settings` are the settings that the user gave. `progress` is called with the fraction
    /// done.
    pub fn from_trace(
        trace: Arc<Trace>,
        track: Option<Arc<Track>>,
        given_settings: &Overrides,
        progress: &mut dyn FnMut(f64),
    ) -> Result<Self, FileError> {
        let cars = CarColumn::detect(&trace);
        let trace = match &cars {
            Some(cars) => {
                Arc::new(trace.filtered(|cells| cells[cars.field] == cars.first_car_value)?)
            }
            None => trace,
        };
        let (path, up) = build_y_up_path(trace, track.as_ref(), given_settings)?;
        let track_match = track.as_deref().map(|track| MatchedTrack::new(track, &path));
        let matched_track = track_match.as_ref().and_then(|track_match| track_match.as_ref().ok());
        let given_track = track.clone().filter(|_| matched_track.is_some());

        let sample = StepSample::from_path(&path);
        let fit = SolverFit::from_sample(&path, &sample);
        let checker = track.as_ref().and_then(|track| {
            ExactChecker::calibrate_for_trace(&path, &fit, track, given_settings)
        });

        let first = path.point_at(0).unwrap_or_default();
        let track_gravity = track.as_ref().map(|track| track.settings.gravity);
        let given_gravity = given_settings.gravity.or(track_gravity.filter(|_| checker.is_some()));
        let fitted = FittedSettings::from_fit(&path, &fit);
        let (gravity, source) = gravity_for_energy(given_gravity, &fitted, track_gravity);
        let mut meter = EnergyMeter::new(gravity, source, &first);
        let mut outline = PathOutlineBuilder::new(path.position_noise());
        let mut results =
            checks::run_checks(&path, &fit, &sample, matched_track, given_settings, &mut |step| {
                meter.record_row(&step.to);
                outline.record_step(step);
                if step.to.index.is_multiple_of(PROGRESS_ROWS) {
                    progress(step.to.index as f64 / path.trace.row_count() as f64);
                }
            });
        if let Some((checker, track)) = checker.as_ref().zip(track.as_ref()) {
            checker.refine_results(&mut results, &path, &fit, track);
        }
        results.unexplained_reasons.extend(cars.map(UnexplainedReason::SeveralCars));
        if path.axes.points_down && up.is_none() {
            results.unexplained_reasons.push(UnexplainedReason::GravityAlongAxis(path.axes));
        }

        let given_track = given_track.or(track.clone().filter(|_| checker.is_some()));
        let has_track = given_track.is_some();
        let display_track = match given_track {
            Some(track) => track,
            None => Arc::new(track_from_path(
                &path,
                &fit,
                outline.into_points(first.position),
                given_settings,
            )?),
        };
        let mut analysis = Self {
            max_track_distance: matched_track.map(|matched_track| matched_track.max_distance),
            track: display_track,
            has_track,
            energy: meter.finish(),
            separates_resistance: checker.is_some() || fitted.friction.and(fitted.drag).is_some(),
            findings: results.findings,
            force_intervals: results.force_intervals,
            unexplained_reasons: results.unexplained_reasons,
            sensitivity: results.sensitivity,
            notices: Vec::new(),
            path,
            fit,
            exact_checker: checker,
        };
        analysis.notices =
            analysis.collect_notices(track_match.and_then(Result::err), results.unlisted);
        Ok(analysis)
    }

    /// What had to be assumed or left out. `off_track_distance` is the median distance (m) from a
    /// given track that the trace is not on.
    fn collect_notices(
        &self,
        off_track_distance: Option<f64>,
        unlisted_count: u64,
    ) -> Vec<AuditNotice> {
        let Self { path, fit, .. } = self;
        let has_no_exact_check = self.exact_checker.is_none();
        let speed_unit = path.axes.speed_unit;
        let assumed_gravity = AuditNotice::AssumedGravity(self.energy.gravity, path.axes);
        let notices = [
            (!path.trace.has_columns(&[Column::Time]))
                .then_some(AuditNotice::NoTime(self.mean_interval())),
            fit.is_thinned.then_some(AuditNotice::Thinned),
            (speed_unit != 1.0).then_some(AuditNotice::SpeedUnit(speed_unit)),
            off_track_distance.filter(|_| has_no_exact_check).map(AuditNotice::NotOnGivenTrack),
            (has_no_exact_check && self.has_track && fit.sphere.is_some())
                .then_some(AuditNotice::TrackSettingsMismatch),
            (has_no_exact_check && !path.trace.has_columns(&Column::UP))
                .then_some(AuditNotice::AssumedBank),
            (unlisted_count > 0).then_some(AuditNotice::Unlisted(unlisted_count)),
            (has_no_exact_check && self.fitted_settings().gravity.is_none())
                .then_some(assumed_gravity),
        ];
        notices
            .into_iter()
            .flatten()
            .chain(self.exact_checker.iter().flat_map(ExactChecker::notices))
            .collect()
    }

    pub fn trace(&self) -> &Arc<Trace> {
        &self.path.trace
    }

    /// The seconds from one row to the next, on average.
    pub fn mean_interval(&self) -> f64 {
        self.path.clock.mean_interval
    }

    /// The seconds in one of the solver's own ticks, if they are steady.
    #[cfg(feature = "cli")]
    pub fn steady_dt(&self) -> Option<f64> {
        self.path.clock.steady_dt
    }

    #[cfg(feature = "cli")]
    pub fn time_at(&self, index: u64) -> Option<f64> {
        self.path.clock.tick_and_time_at(self.trace(), index).map(|(_, t)| t)
    }

    /// Whether the rows are several of the solver's ticks apart.
    #[cfg(feature = "cli")]
    pub fn is_thinned(&self) -> bool {
        self.fit.is_thinned
    }

    #[cfg(feature = "cli")]
    pub fn has_speed(&self) -> bool {
        self.path.has_speed
    }

    /// Whether the model can divide the change of energy among the forces.
    ///
    /// A model that misses steps may still be right about the forces, but only if each is well
    /// known. Otherwise they may be making up for each other.
    pub fn can_attribute_energy(&self) -> bool {
        let has_mismatch = self
            .unexplained_reasons
            .iter()
            .any(|reason| matches!(reason, UnexplainedReason::Mismatch { .. }));
        self.path.has_speed
            && self.fit.separates_forces()
            && (self.separates_resistance || !has_mismatch)
    }

    /// The uncertainty in the energy drift that the trace's method makes, J/kg.
    pub fn drift_uncertainty(&self) -> f64 {
        // The first and the last step count as the method's, with the rounding of their speeds.
        self.fit.drift_uncertainty + 4.0 * self.fit.top_speed * self.path.speed_noise()
    }

    pub fn integrator(&self) -> Option<Integrator> {
        let is_assumed =
            self.exact_checker.as_ref().is_some_and(|checker| checker.law_holds.is_none());
        match self.drift_law().filter(|_| !is_assumed) {
            Some(Method::V3) => Some(Integrator::V3),
            Some(Method::Verlet) => Some(Integrator::Verlet),
            // A bare order is inferred from how far the car moves, so it cannot be trusted if that
            // distance disagrees with the speed.
            None if self
                .findings
                .iter()
                .any(|finding| matches!(finding.fault, SolverFault::OffPace { .. })) =>
            {
                self.fit.integrator.filter(|method| {
                    !matches!(method, Integrator::FirstOrder | Integrator::SecondOrder)
                })
            }
            None => self.fit.integrator,
        }
    }

    /// The method, `v3` or `verlet`, whose energy drift the rows are shown to follow, if either.
    pub fn drift_law(&self) -> Option<Method> {
        match self.fit.integrator {
            Some(Integrator::V3) => Some(Method::V3),
            Some(Integrator::Verlet) => Some(Method::Verlet),
            _ => self.exact_checker.as_ref()?.drift_law(),
        }
    }

    pub fn fitted_settings(&self) -> FittedSettings {
        FittedSettings::from_fit(&self.path, &self.fit)
    }

    /// The force interval that the step into the row at `index` belongs to.
    pub fn force_interval_at(&self, index: u64) -> Option<&ForceInterval> {
        let next = self.force_intervals.partition_point(|interval| interval.rows.end() + 1 < index);
        self.force_intervals.get(next).filter(|interval| *interval.rows.start() <= index)
    }

    /// The force interval that begins at the row at `index`.
    pub fn force_interval_starting_at(&self, index: u64) -> Option<&ForceInterval> {
        let found =
            self.force_intervals.binary_search_by_key(&index, |interval| *interval.rows.start());
        found.ok().map(|found| &self.force_intervals[found])
    }

    /// The findings that begin at the row at `index`.
    pub fn findings_at(&self, index: u64) -> impl Iterator<Item = &Finding> {
        let first = self.findings.partition_point(|finding| *finding.rows.start() < index);
        self.findings[first..].iter().take_while(move |finding| *finding.rows.start() == index)
    }
}

/// A trace as a path with y up, and the up axis that the user or the track gave, if any.
fn build_y_up_path(
    trace: Arc<Trace>,
    track: Option<&Arc<Track>>,
    given_settings: &Overrides,
) -> Result<(TracePath, Option<UpAxis>), FileError> {
    let dt = track.map_or(given_settings.or_defaults().dt, |track| track.settings.dt);
    let path = TracePath::from_trace(trace, track, dt)?;
    let (up, scale) = match track {
        // With a track, the axis flags describe the track. Rows that lie on it without conversion
        // have its axes.
        Some(track) if MatchedTrack::new(track, &path).is_ok() => (Some(UpAxis::Y), Some(1.0)),
        Some(_) => (None, None),
        None => (given_settings.up, given_settings.scale),
    };
    Ok((fit::detect_axes_and_units(path, up, scale), up))
}

/// The gravity that energy is measured with: the given one, or else the fitted one, or else the
/// track's or Earth's. A fitted gravity that points up is a bug, which the energy should show.
fn gravity_for_energy(
    given_gravity: Option<f64>,
    fitted: &FittedSettings,
    track_gravity: Option<f64>,
) -> (f64, GravitySource) {
    match (given_gravity, fitted.gravity, track_gravity.filter(|gravity| *gravity != ONE_G)) {
        (Some(given_gravity), ..) | (None, None, Some(given_gravity)) => {
            (given_gravity, GravitySource::Given)
        }
        (None, Some(fitted), _) => (fitted.abs(), GravitySource::Fitted),
        (None, None, None) => (ONE_G, GravitySource::Earth),
    }
}

/// The trace's own path as a track, with the settings that were fitted.
fn track_from_path(
    path: &TracePath,
    fit: &SolverFit,
    points: Vec<Vec3>,
    given_settings: &Overrides,
) -> Result<Track, FileError> {
    let fitted = FittedSettings::from_fit(path, fit).to_overrides();
    let settings = Overrides {
        gravity: fitted.gravity.or(given_settings.gravity),
        offset: Some(0.0),
        inertia: Some(0.0),
        speed: path.point_at(0).map(|first| first.speed.min(1000.0)),
        ..fitted
    };
    let flags = Overrides {
        units: given_settings.units,
        mass: given_settings.mass,
        restraint: given_settings.restraint,
        ..Overrides::default()
    };
    Track::from_trace_path(&path.trace.path, points, settings, flags)
}
