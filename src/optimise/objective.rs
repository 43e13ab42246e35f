//! The residuals whose sum of squares the search minimises.
//!
//! The first are those of `cost`: `(g_vert − 1)·√dt`, and each rate of turn times `√dt`. The others
//! grow with a ripple in the force, where a force nears its limit, and with the hidden lifts' work.

use nalgebra::DVector;

use super::judged::EvaluatedRide;
use super::measure::{ForceCell, RideMeasurement};
use super::scale::TrackScale;
use crate::ride::Summary;
use crate::ride::limits::{AXIS_PAIRS, ForceDirection, LimitCheck, LimitRule, MIN_JUDGED_SECONDS};

/// Each cell has this many residuals: four of `cost`, one of ripple, and one of the limits and the fold.
pub const RESIDUALS_PER_CELL: usize = 6;
/// A force is penalised beyond this share of its limit, so that the result has a margin.
pub const TARGET_LIMIT_FRACTION: f64 = 0.9;
/// A crest is penalised once the offset is this share of its radius.
const MAX_OFFSET_TO_RADIUS: f64 = 0.5;
/// Reaching a limit weighs as much as a steady force of three g more than sitting still.
const LIMIT_WEIGHT: f64 = 3.0 / (1.0 - TARGET_LIMIT_FRACTION);
/// A metre of the hidden lifts' height weighs about as much as ten rides' whole `cost`.
const LIFT_WEIGHT: f64 = 30.0;
/// A ripple in the force counts as much as the force itself if a radian of it takes this long, s.
/// `cost` alone does not mind a ripple, and the search would leave one at the knots' spacing.
const RIPPLE_TIME: f64 = 0.15;
/// A limit that falls by less than this fraction does not justify another step.
const LIMIT_TOLERANCE: f64 = 0.02;

/// The goal of one descent.
#[derive(Clone, Copy, PartialEq)]
pub enum SearchGoal {
    /// A comfortable margin, and a lower cost.
    PassWithMargin,
    /// A lower cost, with the forces no nearer their limits than the original's.
    KeepMargin,
    /// A pass, with forces as close to the original's as possible.
    JustPass,
}

pub struct Objective {
    scale: TrackScale,
    /// From the heartline down to the centre of mass, m.
    offset: f64,
    /// The limit in each direction for the shortest duration that is checked, g.
    brief_limits: [f64; 6],
    /// Each cell's limit in each direction, g. Each starts at the short-duration limit, and is
    /// lowered wherever a full ride meets a stricter rule, such as that for a sustained force.
    limits: Vec<[f64; 6]>,
    /// The share of a limit beyond which a force is penalised.
    tolerated: f64,
    /// The ride to stay close to, if that is the goal instead of a lower `cost`.
    reference: Option<Vec<ForceCell>>,
    /// The hidden lifts' height (m) that is not penalised, since a full ride finishes with that
    /// much.
    allowed_lift: f64,
    /// The factor on the weights of the limits and the lifts.
    pub penalty_weight: f64,
}

impl Objective {
    /// `start` is the quick ride on the `original`.
    pub fn new(
        aim: SearchGoal,
        start: &RideMeasurement,
        original: &EvaluatedRide,
        scale: TrackScale,
    ) -> Self {
        let settings = &original.summary.track.settings;
        let brief_limits = ForceDirection::all()
            .map(|direction| direction.limit_for_duration(settings.restraint, MIN_JUDGED_SECONDS));
        let mut objective = Self {
            scale,
            offset: settings.offset,
            brief_limits,
            limits: vec![brief_limits; start.edges.len() - 1],
            tolerated: if aim == SearchGoal::KeepMargin {
                original.peak_limit_fraction()
            } else {
                TARGET_LIMIT_FRACTION
            },
            reference: (aim == SearchGoal::JustPass).then(|| start.seats[start.shown].clone()),
            allowed_lift: if original.finishes() { start.lift_height } else { 0.0 },
            penalty_weight: 1.0,
        };
        objective.tighten_limits_from_ride(&original.summary, &start.edges);
        objective
    }

    pub fn set_allowed_lift_height(&mut self, metres: f64) {
        self.allowed_lift = metres;
    }

    pub fn residuals(&self, ride: &RideMeasurement) -> DVector<f64> {
        let shown = &ride.seats[ride.shown];
        let mut residuals = Vec::with_capacity(RESIDUALS_PER_CELL * shown.len() + 1);
        for (index, cell) in shown.iter().enumerate() {
            residuals.extend(
                self.comfort_residuals(shown, index).map(|value| value * cell.seconds.sqrt()),
            );
            residuals.push(self.ripple_residual(shown, index));
            let excesses =
                ride.seats.iter().map(|cells| self.limit_excess_residual(&cells[index], index));
            let tightness =
                self.crest_tightness_residual(cell, ride.edges[index + 1] - ride.edges[index]);
            residuals.push(self.penalty_weight * LIMIT_WEIGHT * excesses.fold(tightness, f64::max));
        }
        let lifted =
            (ride.lift_height - self.allowed_lift).max(0.0) / self.scale.scaled_length(1.0);
        residuals.push(self.penalty_weight * LIFT_WEIGHT * lifted);
        DVector::from_vec(residuals)
    }

    /// The vertical force and the rates of turn in a cell, less those that are aimed for.
    fn comfort_residuals(&self, cells: &[ForceCell], index: usize) -> [f64; 4] {
        let terms = |cell: &ForceCell| {
            let [roll, pitch, yaw] = cell.mean_turn_rates();
            [cell.mean_forces()[0], roll, pitch, yaw]
        };
        let aim =
            self.reference.as_ref().map_or([1.0, 0.0, 0.0, 0.0], |cells| terms(&cells[index]));
        let own = terms(&cells[index]);
        std::array::from_fn(|term| own[term] - aim[term])
    }

    /// The rate of change of the vertical force from a cell to the next, times `√dt`.
    fn ripple_residual(&self, cells: &[ForceCell], index: usize) -> f64 {
        let Some(next) = cells.get(index + 1) else { return 0.0 };
        if cells[index].seconds == 0.0 || next.seconds == 0.0 {
            return 0.0;
        }
        let change =
            self.comfort_residuals(cells, index + 1)[0] - self.comfort_residuals(cells, index)[0];
        let seconds = 0.5 * (cells[index].seconds + next.seconds);
        self.scale.scaled_time(RIPPLE_TIME) * change / seconds.sqrt()
    }

    /// The share of its nearest limit that a cell takes beyond what is tolerated, times `√dt`.
    fn limit_excess_residual(&self, cell: &ForceCell, index: usize) -> f64 {
        let forces = cell.mean_forces();
        let share = |axis: usize, limits: &[f64; 6]| {
            forces[axis].abs() / limits[direction_index(axis, forces[axis] < 0.0)]
        };
        let alone = [0, 1, 2].map(|axis| share(axis, &self.limits[index]));
        let brief = [0, 1, 2].map(|axis| share(axis, &self.brief_limits));
        let paired = AXIS_PAIRS.map(|[a, b]| (brief[a].powi(2) + brief[b].powi(2)).sqrt());
        let worst = alone.into_iter().chain(paired).fold(self.tolerated, f64::max);
        (worst - self.tolerated) * cell.seconds.sqrt()
    }

    /// How far a crest in a cell of this `length` is toward folding the tube, beyond what is
    /// comfortable, times `√dt`. The tube folds where the radius is down to the offset.
    fn crest_tightness_residual(&self, cell: &ForceCell, length: f64) -> f64 {
        let [_, pitch, _] = cell.mean_turn_rates();
        let curvature = -pitch * cell.seconds / length;
        (curvature * self.offset - MAX_OFFSET_TO_RADIUS).max(0.0) * cell.seconds.sqrt()
    }

    /// Lowers the cells' limits to those that a real ride came near, in any seat. `edges` are the
    /// cells' on that ride's track. Returns whether any limit fell by enough to matter.
    pub fn tighten_limits_from_ride(&mut self, summary: &Summary, edges: &[f64]) -> bool {
        let closest = summary.seats.iter().filter_map(|seat| seat.closest.as_ref());
        let checks = summary.limits.excesses.iter().chain(closest);
        let mut has_fallen = false;
        for check in checks.filter(|check| check.share > TARGET_LIMIT_FRACTION) {
            has_fallen |= self.lower_limit(check, edges);
        }
        has_fallen
    }

    fn lower_limit(&mut self, check: &LimitCheck, edges: &[f64]) -> bool {
        let direction = match check.rule {
            LimitRule::Axis(direction) | LimitRule::Reversal(direction) => {
                direction_index(direction.axis, direction.negative)
            }
            LimitRule::AfterAirtime | LimitRule::Onset => direction_index(0, false),
            LimitRule::Combined(_) => return false,
        };
        let limit = check.stretch.level / check.share;
        // The verdict's filter delays a stretch, so it is taken to begin a cell earlier.
        let first = edges.partition_point(|&edge| edge < check.stretch.from.s).saturating_sub(2);
        let end = edges.partition_point(|&edge| edge < check.stretch.until.s);
        let mut has_fallen = false;
        for limits in self.limits.iter_mut().take(end).skip(first) {
            has_fallen |= limit < (1.0 - LIMIT_TOLERANCE) * limits[direction];
            limits[direction] = limits[direction].min(limit);
        }
        has_fallen
    }
}

/// An index into [`ForceDirection::all`].
fn direction_index(axis: usize, negative: bool) -> usize {
    2 * axis + usize::from(negative)
}
