//! One damped Gauss–Newton step that stays within the bounds.
//!
//! The step `d` minimises `½·dᵀ(JᵀJ + λ)d + (Jᵀr)ᵀd + ½·μ·Σ depth²`, where each depth is how far a
//! probe, taken as linear in `d`, lies beyond a bound. That is convex, so Newton's method with a
//! line search solves it, and `μ` is raised until no depth matters. The curve is not quite linear
//! in `d`, so it is then built, and the step is solved again about the probes that it really has.

use nalgebra::{DMatrix, DVector, Matrix3};

use super::bounds::ShapeConstraints;
use super::linearise::Linearisation;
use super::model::SearchModel;
use super::runner::{Cancelled, RideRunner};
use crate::curve::{Vec3, find_root};

/// The step is solved again at most this many times about the probes of the curve that it gives.
const MAX_CORRECTIONS: usize = 8;
/// `μ` grows by this factor, at most `MAX_PENALTY_ROUNDS` times.
const PENALTY_GROWTH: f64 = 30.0;
const MAX_PENALTY_ROUNDS: usize = 10;
const NEWTON_STEPS: usize = 12;

/// A probe that is beyond a bound, or two that are too close.
struct ConstraintViolation {
    probe: usize,
    /// The other sample of a clearance pair, which deepens the violation by moving against
    /// `normal`.
    other: Option<usize>,
    /// The unit vector along which moving the probe deepens the violation.
    normal: Vec3,
    depth: f64,
    /// The curvature of the bound, 1/m.
    curvature: f64,
}

/// A clearance constraint, linearised as a plane that must stay between its two samples.
struct SeparatingPlane {
    samples: [usize; 2],
    /// The unit vector from the first sample to the second, before the step.
    direction: Vec3,
    min_distance: f64,
}

struct StepSubproblem<'a> {
    linear: &'a Linearisation,
    bounds: &'a ShapeConstraints,
    /// `JᵀJ + λ`.
    damped: DMatrix<f64>,
    /// The probes at `d` = 0, on the line that is exact at the last step tried.
    probes: Vec<Vec3>,
    floors: Vec<f64>,
    separations: Vec<SeparatingPlane>,
}

/// The variables after a step from `x` with this `damping`, if one is found within the bounds.
pub fn bounded_step(
    model: &SearchModel,
    linear: &Linearisation,
    x: &DVector<f64>,
    damping: f64,
    runner: &mut RideRunner,
) -> Result<Option<DVector<f64>>, Cancelled> {
    let mut problem = StepSubproblem::new(linear, &model.bounds, damping);
    let mut step = DVector::zeros(x.len());
    let mut stiffness = damping;
    for _ in 0..MAX_CORRECTIONS {
        let is_feasible = problem.solve(&mut step, &mut stiffness, runner)?;
        let next = x + &step;
        let Some(probes) = model.probe_positions(&next) else { break };
        if model.bounds.are_satisfied_by(&probes) {
            return Ok(Some(next));
        } else if !is_feasible {
            break;
        }
        problem.correct_linearisation(&step, &probes);
        // The bounds that hold the step may change, which a softer penalty finds sooner.
        stiffness /= PENALTY_GROWTH.powi(2);
    }
    Ok(None)
}

impl<'a> StepSubproblem<'a> {
    fn new(linear: &'a Linearisation, bounds: &'a ShapeConstraints, damping: f64) -> Self {
        let probes = linear.probes.clone();
        let separations = bounds.nearby_clearance_pairs(&probes).into_iter().filter_map(|pass| {
            let direction =
                (probes[pass.samples[1]] - probes[pass.samples[0]]).try_normalize(0.0)?;
            Some(SeparatingPlane {
                samples: pass.samples,
                direction,
                min_distance: pass.min_distance,
            })
        });
        let separations = separations.collect();
        let size = linear.gradient.len();
        let damped = &linear.hessian + DMatrix::from_diagonal_element(size, size, damping);
        Self { linear, bounds, damped, floors: bounds.min_heights(&probes), probes, separations }
    }

    /// Makes the linear probes agree with the `actual` ones after `step`.
    fn correct_linearisation(&mut self, step: &DVector<f64>, actual: &[Vec3]) {
        self.probes = actual
            .iter()
            .zip(self.probe_displacements(step))
            .map(|(probe, by)| probe - by)
            .collect();
        for (floor, needed) in self.floors.iter_mut().zip(self.bounds.min_heights(actual)) {
            *floor = floor.max(needed);
        }
    }

    fn probe_displacements(&self, step: &DVector<f64>) -> Vec<Vec3> {
        let step = step.as_slice();
        let moved = |slopes: &Vec<(usize, Vec3)>| {
            slopes.iter().map(|(variable, slope)| slope * step[*variable]).sum()
        };
        self.linear.sensitivities.iter().map(moved).collect()
    }

    fn probes_after(&self, step: &DVector<f64>) -> Vec<Vec3> {
        self.probes
            .iter()
            .zip(self.probe_displacements(step))
            .map(|(probe, by)| probe + by)
            .collect()
    }

    fn max_violation_depth(&self, step: &DVector<f64>) -> f64 {
        let violations = self.violations(&self.probes_after(step));
        violations.iter().map(|violation| violation.depth).fold(0.0, f64::max)
    }

    fn violations(&self, probes: &[Vec3]) -> Vec<ConstraintViolation> {
        let mut found = Vec::new();
        for (probe, (position, origin)) in probes.iter().zip(&self.bounds.origins).enumerate() {
            let moved = position - origin;
            let distance = moved.norm();
            let depth = distance - self.bounds.target_radius(probe);
            if depth > 0.0 {
                let normal = moved / distance;
                found.push(ConstraintViolation {
                    probe,
                    other: None,
                    normal,
                    depth,
                    curvature: 1.0 / distance,
                });
            }
        }
        for (probe, (position, floor)) in probes.iter().zip(&self.floors).enumerate() {
            let depth = floor - position.y;
            if depth > 0.0 {
                found.push(ConstraintViolation {
                    probe,
                    other: None,
                    normal: -Vec3::y(),
                    depth,
                    curvature: 0.0,
                });
            }
        }
        for &SeparatingPlane { samples: [probe, other], direction, min_distance: least } in
            &self.separations
        {
            let depth = least - direction.dot(&(probes[other] - probes[probe]));
            if depth > 0.0 {
                found.push(ConstraintViolation {
                    probe,
                    other: Some(other),
                    normal: direction,
                    depth,
                    curvature: 0.0,
                });
            }
        }
        found
    }

    /// Raises the `stiffness` until `step` is within the linear bounds. Returns false if no step is,
    /// which shows as a depth that stops falling although the penalty far outweighs the rest.
    fn solve(
        &self,
        step: &mut DVector<f64>,
        stiffness: &mut f64,
        runner: &mut RideRunner,
    ) -> Result<bool, Cancelled> {
        let mut previous = f64::INFINITY;
        for _ in 0..MAX_PENALTY_ROUNDS {
            *stiffness *= PENALTY_GROWTH;
            self.minimise(step, *stiffness, runner)?;
            let deepest = self.max_violation_depth(step);
            if deepest < 0.5 * self.bounds.constraint_tolerance() {
                return Ok(true);
            } else if deepest > 0.9 * previous
                && *stiffness > PENALTY_GROWTH * self.damped.diagonal().max()
            {
                break;
            }
            previous = deepest;
        }
        Ok(false)
    }

    /// Newton's method from `step`, with `stiffness` as `μ`.
    fn minimise(
        &self,
        step: &mut DVector<f64>,
        stiffness: f64,
        runner: &mut RideRunner,
    ) -> Result<(), Cancelled> {
        for _ in 0..NEWTON_STEPS {
            runner.check_cancelled()?;
            let probes = self.probes_after(step);
            let free_gradient = &self.damped * &*step + &self.linear.gradient;
            let mut gradient = free_gradient.clone();
            let mut hessian = self.damped.clone();
            for violation in self.violations(&probes) {
                self.add_penalty(&violation, stiffness, &mut gradient, &mut hessian);
            }
            let Some(factors) = hessian.cholesky() else { break };
            let direction = -factors.solve(&gradient);

            let moves = self.probe_displacements(&direction);
            let free_slope = free_gradient.dot(&direction);
            let free_curvature = (&self.damped * &direction).dot(&direction);
            let slope = |part: f64| {
                free_slope
                    + part * free_curvature
                    + stiffness * self.penalty_slope(&probes, &moves, part)
            };
            let at_start = gradient.dot(&direction);
            let at_end = slope(1.0);
            let is_overshoot = at_start < 0.0 && at_end > 0.0;
            let part = if is_overshoot {
                find_root((0.0, at_start), (1.0, at_end), -0.1 * at_start, slope)
            } else {
                1.0
            };
            step.axpy(part, &direction, 1.0);
            let gain = -at_start;
            if gain <= 1e-4 * self.linear.gradient.dot(step).abs() {
                break;
            }
        }
        Ok(())
    }

    /// The derivative of `½·Σ depth²` as the `probes` go on past `part` of their `moves`.
    fn penalty_slope(&self, probes: &[Vec3], moves: &[Vec3], part: f64) -> f64 {
        let moved: Vec<Vec3> =
            probes.iter().zip(moves).map(|(probe, by)| probe + by * part).collect();
        let slope = |violation: &ConstraintViolation| {
            let others = violation.other.map_or(Vec3::zeros(), |other| moves[other]);
            violation.depth * violation.normal.dot(&(moves[violation.probe] - others))
        };
        self.violations(&moved).iter().map(slope).sum()
    }

    /// Adds the derivatives of `½·μ·depth²`. Cholesky reads only the lower triangle of the `hessian`.
    fn add_penalty(
        &self,
        violation: &ConstraintViolation,
        stiffness: f64,
        gradient: &mut DVector<f64>,
        hessian: &mut DMatrix<f64>,
    ) {
        let ConstraintViolation { probe, other, normal, depth, curvature } = *violation;
        let sensitivities = &self.linear.sensitivities;
        let others = other.iter().flat_map(|&other| &sensitivities[other]);
        let opposed = others.map(|(variable, slope)| (*variable, -slope));
        let slopes: Vec<(usize, Vec3)> =
            sensitivities[probe].iter().copied().chain(opposed).collect();

        let along = normal * normal.transpose();
        let by_position = (along + (Matrix3::identity() - along) * (depth * curvature)) * stiffness;
        for &(column, slope) in &slopes {
            gradient[column] += stiffness * depth * normal.dot(&slope);
            let pull = by_position * slope;
            for (row, other_slope) in slopes.iter().filter(|(row, _)| *row >= column) {
                hessian[(*row, column)] += pull.dot(other_slope);
            }
        }
    }
}
