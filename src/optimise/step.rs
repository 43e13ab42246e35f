//! One damped Gauss–Newton step that stays within the bounds.
//!
//! The step `d` minimises `½·dᵀ(JᵀJ + λ)d + (Jᵀr)ᵀd + ½·μ·Σ depth²`, where each depth is how far a
//! probe, taken as linear in `d`, lies beyond a bound. That is convex, so Newton's method with a
//! line search solves it, and `μ` is raised until no depth matters. The curve is not quite linear
//! in `d`, so it is then built, and the step is solved again about its actual probes.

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
    linearisation: &'a Linearisation,
    bounds: &'a ShapeConstraints,
    /// `JᵀJ + λ`.
    damped_hessian: DMatrix<f64>,
    /// The probes at `d` = 0, offset so that the linear model is exact at the last step tried.
    probes: Vec<Vec3>,
    /// The least height allowed for each sample, m.
    floors: Vec<f64>,
    separations: Vec<SeparatingPlane>,
}

/// The variables after a step from `x` with this `damping`, if one is found within the bounds.
pub fn bounded_step(
    model: &SearchModel,
    linearisation: &Linearisation,
    x: &DVector<f64>,
    damping: f64,
    runner: &mut RideRunner,
) -> Result<Option<DVector<f64>>, Cancelled> {
    let mut problem = StepSubproblem::new(linearisation, &model.bounds, damping);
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
        // The set of active bounds may change, which a softer penalty finds sooner.
        stiffness /= PENALTY_GROWTH.powi(2);
    }
    Ok(None)
}

impl<'a> StepSubproblem<'a> {
    fn new(linearisation: &'a Linearisation, bounds: &'a ShapeConstraints, damping: f64) -> Self {
        let probes = linearisation.probes.clone();
        let separations = bounds.nearby_clearance_pairs(&probes).into_iter().filter_map(|pair| {
            let direction =
                (probes[pair.samples[1]] - probes[pair.samples[0]]).try_normalize(0.0)?;
            Some(SeparatingPlane {
                samples: pair.samples,
                direction,
                min_distance: pair.min_distance,
            })
        });
        let separations = separations.collect();
        let size = linearisation.gradient.len();
        let damped_hessian =
            &linearisation.hessian + DMatrix::from_diagonal_element(size, size, damping);
        Self {
            linearisation,
            bounds,
            damped_hessian,
            floors: bounds.min_heights(&probes),
            probes,
            separations,
        }
    }

    /// Makes the linear probes agree with the `actual` ones after `step`.
    fn correct_linearisation(&mut self, step: &DVector<f64>, actual: &[Vec3]) {
        self.probes = actual
            .iter()
            .zip(self.probe_displacements(step))
            .map(|(probe, displacement)| probe - displacement)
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
        self.linearisation.sensitivities.iter().map(moved).collect()
    }

    fn probes_after(&self, step: &DVector<f64>) -> Vec<Vec3> {
        self.probes
            .iter()
            .zip(self.probe_displacements(step))
            .map(|(probe, displacement)| probe + displacement)
            .collect()
    }

    fn max_violation_depth(&self, step: &DVector<f64>) -> f64 {
        let violations = self.violations(&self.probes_after(step));
        violations.iter().map(|violation| violation.depth).fold(0.0, f64::max)
    }

    fn violations(&self, probes: &[Vec3]) -> Vec<ConstraintViolation> {
        let mut violations = Vec::new();
        for (probe, (position, origin)) in probes.iter().zip(&self.bounds.origins).enumerate() {
            let displacement = position - origin;
            let distance = displacement.norm();
            let depth = distance - self.bounds.target_radius(probe);
            if depth > 0.0 {
                let normal = displacement / distance;
                violations.push(ConstraintViolation {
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
                violations.push(ConstraintViolation {
                    probe,
                    other: None,
                    normal: -Vec3::y(),
                    depth,
                    curvature: 0.0,
                });
            }
        }
        for &SeparatingPlane { samples: [probe, other], direction, min_distance } in
            &self.separations
        {
            let depth = min_distance - direction.dot(&(probes[other] - probes[probe]));
            if depth > 0.0 {
                violations.push(ConstraintViolation {
                    probe,
                    other: Some(other),
                    normal: direction,
                    depth,
                    curvature: 0.0,
                });
            }
        }
        violations
    }

    /// Raises the `stiffness` until `step` is within the linear bounds. Returns false if no step
    /// is, which shows as a depth that stops falling although the penalty far outweighs the rest.
    fn solve(
        &self,
        step: &mut DVector<f64>,
        stiffness: &mut f64,
        runner: &mut RideRunner,
    ) -> Result<bool, Cancelled> {
        let mut previous_depth = f64::INFINITY;
        for _ in 0..MAX_PENALTY_ROUNDS {
            *stiffness *= PENALTY_GROWTH;
            self.minimise(step, *stiffness, runner)?;
            let deepest = self.max_violation_depth(step);
            if deepest < 0.5 * self.bounds.constraint_tolerance() {
                return Ok(true);
            } else if deepest > 0.9 * previous_depth
                && *stiffness > PENALTY_GROWTH * self.damped_hessian.diagonal().max()
            {
                break;
            }
            previous_depth = deepest;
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
            let unpenalised_gradient = &self.damped_hessian * &*step + &self.linearisation.gradient;
            let mut gradient = unpenalised_gradient.clone();
            let mut hessian = self.damped_hessian.clone();
            for violation in self.violations(&probes) {
                self.add_penalty(&violation, stiffness, &mut gradient, &mut hessian);
            }
            let Some(factorisation) = hessian.cholesky() else { break };
            let direction = -factorisation.solve(&gradient);

            // The line search stops near the minimum along `direction`, if a full step passes it.
            let moves = self.probe_displacements(&direction);
            let unpenalised_slope = unpenalised_gradient.dot(&direction);
            let unpenalised_curvature = (&self.damped_hessian * &direction).dot(&direction);
            let slope = |step_length: f64| {
                unpenalised_slope
                    + step_length * unpenalised_curvature
                    + stiffness * self.penalty_slope(&probes, &moves, step_length)
            };
            let start_slope = gradient.dot(&direction);
            let end_slope = slope(1.0);
            let is_overshoot = start_slope < 0.0 && end_slope > 0.0;
            let step_length = if is_overshoot {
                find_root((0.0, start_slope), (1.0, end_slope), -0.1 * start_slope, slope)
            } else {
                1.0
            };
            step.axpy(step_length, &direction, 1.0);
            let gain = -start_slope;
            if gain <= 1e-4 * self.linearisation.gradient.dot(step).abs() {
                break;
            }
        }
        Ok(())
    }

    /// The derivative of `½·Σ depth²` by `step_length`, at `probes + step_length · moves`.
    fn penalty_slope(&self, probes: &[Vec3], moves: &[Vec3], step_length: f64) -> f64 {
        let moved: Vec<Vec3> = probes
            .iter()
            .zip(moves)
            .map(|(probe, displacement)| probe + displacement * step_length)
            .collect();
        let slope = |violation: &ConstraintViolation| {
            let other_move = violation.other.map_or(Vec3::zeros(), |other| moves[other]);
            violation.depth * violation.normal.dot(&(moves[violation.probe] - other_move))
        };
        self.violations(&moved).iter().map(slope).sum()
    }

    /// Adds the derivatives of `½·μ·depth²`. Cholesky reads only the lower triangle of `hessian`.
    fn add_penalty(
        &self,
        violation: &ConstraintViolation,
        stiffness: f64,
        gradient: &mut DVector<f64>,
        hessian: &mut DMatrix<f64>,
    ) {
        let ConstraintViolation { probe, other, normal, depth, curvature } = *violation;
        let sensitivities = &self.linearisation.sensitivities;
        let other_slopes = other.iter().flat_map(|&other| &sensitivities[other]);
        let negated = other_slopes.map(|(variable, slope)| (*variable, -slope));
        let slopes: Vec<(usize, Vec3)> =
            sensitivities[probe].iter().copied().chain(negated).collect();

        let normal_projection = normal * normal.transpose();
        let position_hessian = (normal_projection
            + (Matrix3::identity() - normal_projection) * (depth * curvature))
            * stiffness;
        for &(column, slope) in &slopes {
            gradient[column] += stiffness * depth * normal.dot(&slope);
            let weighted_slope = position_hessian * slope;
            for (row, other_slope) in slopes.iter().filter(|(row, _)| *row >= column) {
                hessian[(*row, column)] += weighted_slope.dot(other_slope);
            }
        }
    }
}
