//! The derivatives of the residuals and the probes, by finite differences.

use nalgebra::{DMatrix, DVector};

use super::model::SearchModel;
use super::objective::Objective;
use super::runner::{Cancelled, RideRunner};
use crate::curve::Vec3;
use crate::tick::End;

/// The finite-difference step, as a fraction of the knot spacing.
const DIFFERENCE_STEP: f64 = 2e-4;
/// A probe whose derivative by a variable is smaller than this is treated as independent of it.
const MIN_SENSITIVITY: f64 = 1e-5;

/// The least-squares problem near one value of the variables.
pub struct Linearisation {
    /// `JᵀJ` and `Jᵀr`, where `r` is the residuals and `J` their Jacobian.
    pub hessian: DMatrix<f64>,
    pub gradient: DVector<f64>,
    /// Each probe's position. The `bounds` module describes the probes.
    pub probes: Vec<Vec3>,
    /// For each probe, the index of each variable that moves it, with the derivative.
    pub sensitivities: Vec<Vec<(usize, Vec3)>>,
}

/// The derivatives by one variable.
struct JacobianColumn {
    residuals: DVector<f64>,
    probes: Vec<(usize, Vec3)>,
}

impl SearchModel {
    /// The derivatives at `x`, from one ride for each variable. `residuals` are the objective's at
    /// `x`. Returns `None` if the track at `x` cannot be built.
    pub fn linearise(
        &self,
        x: &DVector<f64>,
        objective: &Objective,
        residuals: &DVector<f64>,
        runner: &mut RideRunner,
    ) -> Result<Option<Linearisation>, Cancelled> {
        let Some(track) = self.assisted_track(x) else { return Ok(None) };
        let probes = self.bounds.probe_positions(&track.curve);
        let perturbation = DIFFERENCE_STEP * self.scale.knot_spacing;
        let variables: Vec<usize> = (0..x.len()).collect();
        let columns = runner.run_all(&variables, |&variable, trial| {
            let mut perturbed = x.clone();
            perturbed[variable] += perturbation;
            // A perturbation that stops the car gives no information, so its derivatives stay zero.
            let mut column =
                JacobianColumn { residuals: DVector::zeros(residuals.len()), probes: Vec::new() };
            let Some(track) = self.assisted_track(&perturbed) else { return Some(column) };
            let moved = self.bounds.probe_positions(&track.curve);
            let slopes = moved.iter().zip(&probes).map(|(new, old)| (new - old) / perturbation);
            column.probes =
                slopes.enumerate().filter(|(_, slope)| slope.norm() > MIN_SENSITIVITY).collect();
            let ride = self.measure_track(track, trial)?;
            if ride.end == End::FINISHED {
                column.residuals = (objective.residuals(&ride) - residuals) / perturbation;
            }
            Some(column)
        })?;

        let mut hessian = DMatrix::zeros(x.len(), x.len());
        let mut sensitivities = vec![Vec::new(); probes.len()];
        for (variable, column) in columns.iter().enumerate() {
            runner.check_cancelled()?;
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
        Ok(Some(Linearisation { hessian, gradient, probes, sensitivities }))
    }
}
