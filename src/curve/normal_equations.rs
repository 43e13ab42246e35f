//! The least-squares equations for a quintic B-spline's controls, and their solution.

use super::poly::VectorSpace;

/// A symmetric band matrix, as each row's diagonal and the five entries to its right.
pub struct NormalEquations<V> {
    band: Vec<[f64; 6]>,
    right: Vec<V>,
}

impl<V: VectorSpace> NormalEquations<V> {
    pub fn new(size: usize, zero: V) -> Self {
        Self { band: vec![[0.0; 6]; size], right: vec![zero; size] }
    }

    /// Adds the observation that the controls from `span` on, weighted by `basis`, sum to `value`.
    pub fn add_observation<const N: usize>(
        &mut self,
        span: usize,
        basis: &[f64; N],
        value: V,
        weight: f64,
    ) {
        for row in 0..N {
            for column in row..N {
                self.band[span + row][column - row] += weight * basis[row] * basis[column];
            }
            self.right[span + row] = self.right[span + row] + value * (weight * basis[row]);
        }
    }

    /// Gaussian elimination, which needs no pivoting as the matrix is positive definite.
    pub fn solve(mut self) -> Vec<V> {
        let size = self.band.len();
        for row in 0..size {
            let pivot = self.band[row];
            let right = self.right[row];
            for below in 1..6.min(size - row) {
                let factor = pivot[below] / pivot[0];
                for (entry, above) in self.band[row + below].iter_mut().zip(&pivot[below..]) {
                    *entry -= factor * above;
                }
                self.right[row + below] = self.right[row + below] - right * factor;
            }
        }
        for row in (0..size).rev() {
            let known = |rest, k: usize| rest - self.right[row + k] * self.band[row][k];
            let rest = (1..6.min(size - row)).fold(self.right[row], known);
            self.right[row] = rest * (1.0 / self.band[row][0]);
        }
        self.right
    }
}
