//! All that is learnt from a trace before it is followed: its path, its fit, and its findings.

use std::sync::Arc;

use super::axes::Axes;
use super::checks::{self, Checked};
use super::finding::{Fault, Finding, Stretch};
use super::fit::{self, Fit, Sample, SlopeLaw};
use super::fitted::Fitted;
use super::notice::AuditNotice;
use super::on_track::OnTrack;
use super::own_rules::TubeFollower;
use super::path::Path;
use super::rules::Integrator;
use crate::curve::Vec3;
use crate::files::FileError;
use crate::solver::Method;
use crate::tick::Column;
use crate::trace::Trace;
use crate::track::{Overrides, Track, UpAxis};

/// A trace that is not shown to follow the sphere may break our rules on this share of its rows,
/// and still be taken for one of ours.
const FEW_BROKEN: f64 = 0.05;

#[derive(Debug)]
pub struct Study {
    pub(super) path: Path,
    pub(super) fit: Fit,
    /// The track that the trace is drawn on. It is the trace's own path unless `has_track`.
    pub track: Arc<Track>,
    pub has_track: bool,
    /// The most metres from the given track's heartline, if the trace keeps near it.
    pub distance: Option<f64>,
    /// It is at the first row, if our own rules apply. They then take the place of the findings.
    pub by_own_rules: Option<TubeFollower>,
    /// These two are in order of row.
    pub findings: Vec<Finding>,
    pub stretches: Vec<Stretch>,
    pub notices: Vec<AuditNotice>,
}

impl Study {
    /// `claims` are the settings that the user gave. `progress` hears the share that is done.
    pub fn of(
        trace: Arc<Trace>,
        track: Option<Arc<Track>>,
        claims: &Overrides,
        progress: &mut dyn FnMut(f64),
    ) -> Result<Self, FileError> {
        let dt = track.as_ref().map_or(claims.or_defaults().dt, |track| track.settings.dt);
        let mut path = Path::of(trace, track.as_ref(), dt)?;
        // With a track, the flags for axes are the track's.
        let up = claims.up.filter(|_| track.is_none());
        path.axes = fit::find_axes(&path, up.map(|up| if up == UpAxis::Y { 1 } else { 2 }));
        if let Some(scale) = claims.scale.filter(|_| track.is_none()) {
            path.axes.scale = scale;
        }
        let sample = Sample::of(&path);
        let fit = Fit::of(&path, &sample);

        let mut notices = Vec::new();
        if !path.trace.gives(&[Column::Time]) {
            notices.push(AuditNotice::NoTime(dt));
        }
        let on_track = track.as_deref().map(|track| OnTrack::new(track, &sample));
        let distance = on_track.as_ref().and_then(|it| it.as_ref().ok()).map(|it| it.farthest);
        if let Some(track) = &track
            && let Some(follower) = own_rules(&path, &fit, track, claims)
        {
            notices.extend(follower.notices());
            return Ok(Self {
                path,
                fit,
                track: track.clone(),
                has_track: true,
                distance,
                by_own_rules: Some(follower),
                findings: Vec::new(),
                stretches: Vec::new(),
                notices,
            });
        }

        match on_track {
            Some(Err(metres)) => notices.push(AuditNotice::OtherTrack(metres)),
            Some(Ok(_)) if fit.sphere.is_some() => notices.push(AuditNotice::OtherSettings),
            _ => {}
        }
        let on_track = on_track.and_then(Result::ok);
        let checked = checks::check(&path, &fit, &sample, on_track.as_ref(), claims, progress);
        let Checked { findings, stretches, unlisted, outline } = checked;
        notices.extend(unsettled(&path, &fit, unlisted));
        let has_track = on_track.is_some();
        let track = match track.clone().filter(|_| has_track) {
            Some(track) => track,
            None => {
                let start = path.station(0).map_or(Vec3::zeros(), |first| first.position);
                Arc::new(own_track(&path, &fit, outline.into_points(start), claims)?)
            }
        };
        if Fitted::of(&path, &fit).gravity.is_none() {
            notices.push(AuditNotice::AssumedGravity(track.settings.gravity, path.axes));
        }
        Ok(Self {
            path,
            fit,
            track,
            has_track,
            distance,
            by_own_rules: None,
            findings,
            stretches,
            notices,
        })
    }

    pub fn trace(&self) -> &Arc<Trace> {
        &self.path.trace
    }

    /// The seconds from one row to the next, on average.
    pub fn mean_interval(&self) -> f64 {
        self.path.clock.mean_interval
    }

    /// The seconds in one of the solver's own ticks, if they are steady.
    pub fn steady_dt(&self) -> Option<f64> {
        self.path.clock.steady_dt
    }

    pub fn time_at(&self, index: u64) -> Option<f64> {
        self.path.clock.at(self.trace(), index).map(|(_, t)| t)
    }

    pub fn has_speed(&self) -> bool {
        self.path.has_speed
    }

    /// Whether its energy can be accounted for, which takes a speed of its own and its forces.
    pub fn tells_energy(&self) -> bool {
        self.path.has_speed && self.fit.tells_forces()
    }

    /// How far the drift that its method makes may be off, J/kg.
    pub fn drift_doubt(&self) -> f64 {
        self.fit.drift_doubt
    }

    pub fn integrator(&self) -> Option<Integrator> {
        let is_assumed = self.by_own_rules.as_ref().is_some_and(|it| it.law_holds.is_none());
        match self.law().filter(|_| !is_assumed) {
            Some(Method::V3) => Some(Integrator::V3),
            Some(Method::Verlet) => Some(Integrator::Verlet),
            // An order alone comes from how far the car moves, which a wrong pace spoils.
            None if self.findings.iter().any(|it| matches!(it.fault, Fault::OffPace { .. })) => {
                self.fit
                    .integrator
                    .filter(|it| !matches!(it, Integrator::FirstOrder | Integrator::SecondOrder))
            }
            None => self.fit.integrator,
        }
    }

    /// The drift law of ours that the rows are shown to follow, if either.
    pub fn law(&self) -> Option<Method> {
        match self.fit.integrator {
            Some(Integrator::V3) => Some(Method::V3),
            Some(Integrator::Verlet) => Some(Method::Verlet),
            _ => self.by_own_rules.as_ref()?.law(),
        }
    }

    pub fn fitted(&self) -> Fitted {
        Fitted::of(&self.path, &self.fit)
    }

    /// The stretch that the step into the row at `index` belongs to.
    pub fn stretch_at(&self, index: u64) -> Option<&Stretch> {
        let next = self.stretches.partition_point(|stretch| stretch.rows.end() + 1 < index);
        self.stretches.get(next).filter(|stretch| *stretch.rows.start() <= index)
    }

    /// The stretch that begins at the row at `index`.
    pub fn stretch_from(&self, index: u64) -> Option<&Stretch> {
        let found = self.stretches.binary_search_by_key(&index, |stretch| *stretch.rows.start());
        found.ok().map(|found| &self.stretches[found])
    }

    /// The findings that begin at the row at `index`.
    pub fn findings_at(&self, index: u64) -> impl Iterator<Item = &Finding> {
        let first = self.findings.partition_point(|finding| *finding.rows.start() < index);
        self.findings[first..].iter().take_while(move |finding| *finding.rows.start() == index)
    }
}

/// A follower by our own rules, if the trace is one that they are fit to judge.
fn own_rules(path: &Path, fit: &Fit, track: &Track, claims: &Overrides) -> Option<TubeFollower> {
    let has_place = [Column::COM, Column::HEART].iter().any(|it| path.trace.gives(it));
    if !(path.has_speed && has_place && path.axes == Axes::USUAL) {
        return None;
    }
    let follower = TubeFollower::new(track, path.trace.clone(), path.clock);
    let broken = follower.broken_share(track);
    let applies = match (fit.integrator, follower.law()) {
        // Rules that fail throughout say only that the settings are wrong. That is a finding if the
        // user gave them, and otherwise no news about the solver.
        (Some(Integrator::V3 | Integrator::Verlet), _) => broken < 0.5 || describes_the_car(claims),
        // Few digits or thinned rows can hide the sphere. Only our kind of solver keeps to a tube.
        (None, _)
        | (Some(Integrator::FirstOrder), Some(Method::V3))
        | (
            Some(Integrator::SecondOrder | Integrator::VelocityVerlet | Integrator::RungeKutta),
            Some(Method::Verlet),
        ) => broken < FEW_BROKEN && (track.settings.offset > 0.0 || claims.solver.is_some()),
        _ => false,
    };
    applies.then_some(follower)
}

fn describes_the_car(claims: &Overrides) -> bool {
    let numbers = [claims.offset, claims.gravity, claims.mass, claims.inertia];
    numbers.iter().any(Option::is_some) || claims.friction.is_some() || claims.drag.is_some()
}

/// What the checks for any method could not tell, or had no room for.
fn unsettled(path: &Path, fit: &Fit, unlisted: u64) -> impl Iterator<Item = AuditNotice> {
    let is_speed = |name: &&str| name.starts_with('v') || name.starts_with("sp");
    let spare = path.trace.extras().find(is_speed).map(String::from);
    let notices = [
        (!path.has_speed).then_some(AuditNotice::NoSpeed { spare }),
        fit.forces.misfit.is_infinite().then_some(AuditNotice::NoFit),
        (!fit.is_a_point).then_some(AuditNotice::NotAPoint),
        match fit.slope_law {
            SlopeLaw::Unfitted(force) => Some(AuditNotice::Unfitted(force)),
            SlopeLaw::Sound | SlopeLaw::Wrong(..) => None,
        },
        (!path.trace.gives(&Column::UP)).then_some(AuditNotice::AssumedBank),
        (unlisted > 0).then_some(AuditNotice::Unlisted(unlisted)),
    ];
    notices.into_iter().flatten()
}

/// The trace's own path as a track, with the settings that were fitted.
fn own_track(
    path: &Path,
    fit: &Fit,
    points: Vec<Vec3>,
    claims: &Overrides,
) -> Result<Track, FileError> {
    let fitted = Fitted::of(path, fit).settings();
    let settings = Overrides {
        gravity: fitted.gravity.or(claims.gravity),
        offset: Some(0.0),
        inertia: Some(0.0),
        speed: path.station(0).map(|first| first.speed.min(1000.0)),
        ..fitted
    };
    let flags = Overrides {
        units: claims.units,
        mass: claims.mass,
        restraint: claims.restraint,
        ..Overrides::default()
    };
    Track::of_path(&path.trace.given, points, settings, flags)
}
