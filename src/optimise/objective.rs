//! The residuals whose sum of squares the search minimises.
//!
//! Some sum to the ride's `cost`: `(g_vert − 1)·√dt`, and each rate of turn times `√dt`. The others
//! penalise ripples in the force, forces near their limits, and the hidden lifts' work.

use nalgebra::DVector;

use super::measure::{ForceCell, RideMeasurement};
use super::ranking::EvaluatedRide;
use super::scale::TrackScale;
use crate::ride::Summary;
use crate::ride::limits::{AXIS_PAIRS, ForceDirection, LimitCheck, LimitRule, MIN_JUDGED_SECONDS};

/// Each cell has four residuals for `cost`, one for ripple, and one for limits and tight crests.
pub const RESIDUALS_PER_CELL: usize = 6;
/// A force is penalised beyond this fraction of its limit, so that the result has a margin.
pub const TARGET_LIMIT_FRACTION: f64 = 0.9;
/// A crest is penalised once the offset is this fraction of its radius.
const MAX_OFFSET_TO_RADIUS: f64 = 0.5;
/// Reaching a limit weighs as much as a steady force of three g more than sitting still.
const LIMIT_WEIGHT: f64 = 3.0 / (1.0 - TARGET_LIMIT_FRACTION);
/// A metre of the hidden lifts' height weighs about as much as ten rides' whole `cost`.
const LIFT_WEIGHT: f64 = 30.0;
/// A ripple of angular frequency `1 / RIPPLE_TIME` (s) is penalised as much as the force itself.
/// `cost` alone ignores ripples, so the search would otherwise leave one at the knots' spacing.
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
    short_duration_limits: [f64; 6],
    /// Each cell's limit in each direction, g. Each starts at the short-duration limit, and is
    /// lowered wherever a full ride meets a stricter rule, such as that for a sustained force.
    limits: Vec<[f64; 6]>,
    /// The fraction of a limit beyond which a force is penalised.
    tolerated_fraction: f64,
    /// The ride to stay close to, if that is the goal instead of a lower `cost`.
    reference: Option<Vec<ForceCell>>,
    /// The hidden lifts' height (m) that is not penalised, since a full ride finishes with that
    /// much.
    allowed_lift_height: f64,
    /// The factor on the weights of the limits and the lifts.
    pub penalty_weight: f64,
}

impl Objective {
    /// `start` is the quick ride on the original track, and `original` is the full ride on it.
    pub fn new(
        goal: SearchGoal,
        start: &RideMeasurement,
        original: &EvaluatedRide,
        scale: TrackScale,
    ) -> Self {
        let settings = &original.summary.track.settings;
        let short_duration_limits = ForceDirection::all()
            .map(|direction| direction.limit_for_duration(settings.restraint, MIN_JUDGED_SECONDS));
        let mut objective = Self {
            scale,
            offset: settings.offset,
            short_duration_limits,
            limits: vec![short_duration_limits; start.edges.len() - 1],
            tolerated_fraction: if goal == SearchGoal::KeepMargin {
                original.peak_limit_fraction()
            } else {
                TARGET_LIMIT_FRACTION
            },
            reference: (goal == SearchGoal::JustPass)
                .then(|| start.seats[start.shown_seat].clone()),
            allowed_lift_height: if original.finishes() { start.lift_height } else { 0.0 },
            penalty_weight: 1.0,
        };
        objective.tighten_limits_from_ride(&original.summary, &start.edges);
        objective
    }

    pub fn set_allowed_lift_height(&mut self, metres: f64) {
        self.allowed_lift_height = metres;
    }

    pub fn residuals(&self, ride: &RideMeasurement) -> DVector<f64> {
        let shown_cells = &ride.seats[ride.shown_seat];
        let mut residuals = Vec::with_capacity(RESIDUALS_PER_CELL * shown_cells.len() + 1);
        for (index, cell) in shown_cells.iter().enumerate() {
            residuals.extend(
                self.comfort_residuals(shown_cells, index).map(|value| value * cell.seconds.sqrt()),
            );
            residuals.push(self.ripple_residual(shown_cells, index));
            let excesses =
                ride.seats.iter().map(|cells| self.limit_excess_residual(&cells[index], index));
            let tightness =
                self.crest_tightness_residual(cell, ride.edges[index + 1] - ride.edges[index]);
            residuals.push(self.penalty_weight * LIMIT_WEIGHT * excesses.fold(tightness, f64::max));
        }
        let excess_lift =
            (ride.lift_height - self.allowed_lift_height).max(0.0) / self.scale.scaled_length(1.0);
        residuals.push(self.penalty_weight * LIFT_WEIGHT * excess_lift);
        DVector::from_vec(residuals)
    }

    /// The vertical force and the rates of turn in a cell, minus their targets.
    fn comfort_residuals(&self, cells: &[ForceCell], index: usize) -> [f64; 4] {
        let terms = |cell: &ForceCell| {
            let [roll, pitch, yaw] = cell.mean_turn_rates();
            [cell.mean_forces()[0], roll, pitch, yaw]
        };
        let target =
            self.reference.as_ref().map_or([1.0, 0.0, 0.0, 0.0], |cells| terms(&cells[index]));
        let actual = terms(&cells[index]);
        std::array::from_fn(|term| actual[term] - target[term])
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

    /// How far a cell's largest force-to-limit ratio exceeds the tolerated fraction, times `√dt`.
    fn limit_excess_residual(&self, cell: &ForceCell, index: usize) -> f64 {
        let forces = cell.mean_forces();
        let limit_fraction = |axis: usize, limits: &[f64; 6]| {
            forces[axis].abs() / limits[direction_index(axis, forces[axis] < 0.0)]
        };
        let single_axis = [0, 1, 2].map(|axis| limit_fraction(axis, &self.limits[index]));
        let short_duration =
            [0, 1, 2].map(|axis| limit_fraction(axis, &self.short_duration_limits));
        let combined =
            AXIS_PAIRS.map(|[a, b]| (short_duration[a].powi(2) + short_duration[b].powi(2)).sqrt());
        let worst = single_axis.into_iter().chain(combined).fold(self.tolerated_fraction, f64::max);
        (worst - self.tolerated_fraction) * cell.seconds.sqrt()
    }

    /// How far the ratio of the offset to a crest's radius exceeds [`MAX_OFFSET_TO_RADIUS`], times
    /// `√dt`, in a cell of this `length` (m). At a ratio of 1, the tube on which the centre of mass
    /// moves folds over itself.
    fn crest_tightness_residual(&self, cell: &ForceCell, length: f64) -> f64 {
        let [_, pitch, _] = cell.mean_turn_rates();
        let curvature = -pitch * cell.seconds / length;
        (curvature * self.offset - MAX_OFFSET_TO_RADIUS).max(0.0) * cell.seconds.sqrt()
    }

    /// Lowers the cells' limits to those that a full ride came near, in any seat. `edges` are the
    /// cell edges on that ride's track, m. Returns whether any limit fell by enough to matter.
    pub fn tighten_limits_from_ride(&mut self, summary: &Summary, edges: &[f64]) -> bool {
        let closest = summary.seats.iter().filter_map(|seat| seat.closest_check.as_ref());
        let checks = summary.limits.excesses.iter().chain(closest);
        let mut has_fallen = false;
        for check in checks.filter(|check| check.limit_fraction > TARGET_LIMIT_FRACTION) {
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
        let limit = check.interval.level / check.limit_fraction;
        // The verdict's filter delays a stretch, so it is taken to begin a cell earlier.
        let first = edges.partition_point(|&edge| edge < check.interval.from.s).saturating_sub(2);
        let end = edges.partition_point(|&edge| edge < check.interval.until.s);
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
