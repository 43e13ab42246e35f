//! Following a trace along its own path, row by row, as if it were being solved.

use std::sync::Arc;

use super::Study;
use super::axes::Axes;
use super::finding::StretchKind;
use super::fit::Pulls;
use super::on_track::{first_place, foot};
use super::path::Station;
use super::rows::{printed_or, row_at};
use super::step::{Step, Walk};
use crate::curve::{CurvePoint, Vec3, across, transported};
use crate::solver::{Ledger, ONE_G};
use crate::tick::{Column, End, Readout, Row};
use crate::track::Track;

/// A car with no up of its own banks toward its load while that is over this many g, and
/// otherwise holds its bank.
const BANKING_LOAD: f64 = 0.5;

#[derive(Clone, Debug)]
pub struct PathFollower {
    study: Arc<Study>,
    /// It is the fitted one, or else the track's, m/s².
    gravity: f64,
    walk: Walk,
    /// The step that led to the present row.
    pub step: Option<Step>,
    /// The nearest place on the track that it is drawn on.
    at: CurvePoint,
    pub now: Readout,
}

/// What a step did, beside what the trace's own method should have done. Each pair is in that order.
#[derive(Clone, Copy, Debug)]
pub struct StepAccount {
    pub dt: f64,
    /// These are in metres and in m/s.
    pub distance: [f64; 2],
    pub speed_before: f64,
    pub speed_after: [f64; 2],
    /// It is there only if the rows tell the forces apart.
    pub pulls: Option<Pulls>,
    /// The energy that the method itself makes in it, J/kg.
    pub drift: f64,
}

impl PathFollower {
    pub fn new(study: Arc<Study>) -> Self {
        let track = study.track.clone();
        let walk = Walk::from(&study.path, 0);
        let first = walk.here;
        let at = first_place(&track.curve, &first.position, 0.0);
        let up = across(&Vec3::y(), &first.tangent, 1e-6).unwrap_or_else(Vec3::x);
        let now = Readout { up, tangent: first.tangent, ..Readout::default() };
        let gravity = study.fitted().gravity.unwrap_or(track.settings.gravity);
        let mut follower = Self { study, gravity, walk, step: None, at, now };
        follower.read_out(&track);
        let ledger = &mut follower.now.ledger;
        ledger.initial = ledger.energy();
        follower
    }

    pub fn advance(&mut self, track: &Track) -> Result<(), End> {
        let Some(step) = self.walk.next(&self.study.path) else { return Err(self.end(track)) };
        self.step = Some(step);
        self.at = foot(&track.curve, &step.to.position, self.at);
        self.now.dt = step.dt;
        self.now.travelled += step.distance.abs();
        self.add_work(&step, track.settings.mass);
        self.read_out(track);
        let discomfort = (self.now.g[0] - 1.0).powi(2) + Vec3::from(self.now.w).norm_squared();
        self.now.cost += step.dt.max(0.0) * discomfort;
        Ok(())
    }

    /// A path of its own has no end to reach, so only a given track can be finished.
    fn end(&self, track: &Track) -> End {
        let left = track.distance() - self.now.place.s;
        let is_there =
            left <= 2.0 * self.now.speed * self.now.dt.max(self.study.path.clock.mean_interval);
        let is_whole = self.study.has_track && self.study.path.trace.broken.is_none();
        if is_whole && is_there { End::FINISHED } else { End::LastRow }
    }

    /// The account of the step that led here, if it is fast enough to be judged.
    pub fn account(&self) -> Option<StepAccount> {
        let fit = &self.study.fit;
        let step =
            self.step.as_ref().filter(|it| it.is_under_way() && fit.forces.misfit.is_finite())?;
        let pulls = fit.forces.pulls(step);
        Some(StepAccount {
            dt: step.dt,
            distance: [step.distance, step.distance - fit.step_error(step)],
            speed_before: step.from.speed,
            speed_after: [step.to.speed, step.from.speed + pulls.total() * step.dt],
            pulls: fit.tells_forces().then_some(pulls),
            drift: fit.drift(step),
        })
    }

    fn add_work(&mut self, step: &Step, mass: f64) {
        let Some(StepAccount { pulls, drift, .. }) = self.account() else { return };
        let Some(pulls) = pulls else { return };
        let metres = step.nominal();
        let ledger = &mut self.now.ledger;
        ledger.friction -= mass * pulls.friction * metres;
        ledger.drag -= mass * pulls.drag * metres;
        let unexplained = mass * self.study.fit.forces.error(step) * metres;
        match self.study.stretch_at(step.to.index).map(|stretch| stretch.kind) {
            Some(StretchKind::Lift | StretchKind::Launch) => ledger.drive += unexplained,
            Some(StretchKind::Brake) => ledger.brake -= unexplained,
            Some(StretchKind::Unsteady) | None => {}
        }
        ledger.explained += mass * drift;
    }

    fn read_out(&mut self, track: &Track) {
        let here = self.walk.here;
        let forces = &self.study.fit.forces;
        let heading = if self.step.is_some_and(|step| step.is_backward) { -1.0 } else { 1.0 };
        // The rider faces along the track, also when rolling back.
        let is_sure = here.has_shape && (here.tangent * heading).dot(&self.now.tangent) > -0.5;
        let tangent = if is_sure || self.now.tangent == Vec3::zeros() {
            here.tangent * heading
        } else {
            self.now.tangent
        };
        let load = Station { tangent, ..here }.load(self.gravity) / ONE_G;
        let up = self.up(&tangent, &load);
        let left = up.cross(&tangent);
        let gain = self.step.filter(|it| it.dt > 0.0).map(|it| heading * it.speed_change() / it.dt);
        let forward = gain.map_or(0.0, |gain| (gain + self.gravity * tangent.y) / ONE_G);
        let heart_speed = heading * here.speed;

        let row = row_at(&self.study.path.trace, here.index).unwrap_or(Row::EMPTY);

        let has_bank = here.up != Vec3::zeros() && self.now.dt > 0.0;
        let roll = if has_bank { -(up - self.now.up).dot(&left) / self.now.dt } else { 0.0 };
        let turning =
            [roll, here.curvature.dot(&up) * heart_speed, here.curvature.dot(&left) * heart_speed];
        let mass = track.settings.mass;
        self.now = Readout {
            index: here.index,
            tick: here.tick,
            t: here.t,
            u: track.curve.u_of(&self.at.place),
            place: self.at.place,
            heart: here.position,
            com: here.position,
            up,
            tangent,
            curvature: here.curvature,
            direction: tangent * heading,
            speed: here.speed,
            heart_speed,
            g: printed_or(&row, Column::FORCES, [load.dot(&up), load.dot(&left), forward]),
            w: printed_or(&row, Column::TURN_RATES, turning),
            ledger: Ledger {
                kinetic: 0.5 * mass * here.speed.powi(2),
                potential: mass * (self.gravity * here.position.y - forces.lever * here.up.y),
                rotational: 0.5 * mass * forces.inertia * here.spin,
                ..self.now.ledger
            },
            substeps: here.substeps as u32,
            slow: heart_speed * self.now.heart_speed <= 0.0,
            stretch: 1.0,
            ..self.now
        };
    }

    /// The printed up, or else the one that leaves no force sideways.
    fn up(&self, tangent: &Vec3, load: &Vec3) -> Vec3 {
        let held = transported(&self.now.up, &self.now.tangent, tangent);
        let printed = self.walk.here.up;
        let wanted = match printed {
            _ if printed != Vec3::zeros() => printed,
            _ if load.dot(&held) > BANKING_LOAD => *load,
            _ => held,
        };
        across(&wanted, tangent, 1e-9).filter(|up| up.sum().is_finite()).unwrap_or(self.now.up)
    }

    /// Puts the residuals in a row, and the trace's own numbers, unless those are in other axes.
    pub fn complete(&self, row: &mut Row) {
        let path = &self.study.path;
        let printed = row_at(&path.trace, self.now.index).unwrap_or(Row::EMPTY);
        let is_usable = |column: &Column| {
            let is_spatial = column.unit().starts_with('m') || Column::UP.contains(column);
            path.trace.gives(&[*column]) && (path.axes == Axes::USUAL || !is_spatial)
        };
        for column in Column::ALL.into_iter().filter(is_usable) {
            row[column] = printed[column];
        }
        if let Some(StepAccount { distance, speed_after, dt, .. }) = self.account() {
            row[Column::StepError] = distance[0] - distance[1];
            row[Column::ForceError] = (speed_after[0] - speed_after[1]) / dt;
        }
    }
}
