//! The least-squares equations for a quintic B-spline's controls, and their solution.

use super::poly::VectorSpace;

/// A symmetric band matrix, as each row's diagonal and the five entries to its right.
pub struct NormalEquations<V> {
    band: Vec<[f64; 6]>,
    right_side: Vec<V>,
}

impl<V: VectorSpace> NormalEquations<V> {
    pub fn new(size: usize, zero: V) -> Self {
        Self { band: vec![[0.0; 6]; size], right_side: vec![zero; size] }
    }

    /// Adds the observation that the controls from `first_control` on, weighted by `basis`, sum to
    /// `value`.
    pub fn add_observation<const N: usize>(
        &mut self,
        first_control: usize,
        basis: &[f64; N],
        value: V,
        weight: f64,
    ) {
        for row in 0..N {
            for column in row..N {
                self.band[first_control + row][column - row] += weight * basis[row] * basis[column];
            }
            self.right_side[first_control + row] =
                self.right_side[first_control + row] + value * (weight * basis[row]);
        }
    }

    /// Gaussian elimination, which needs no pivoting as the matrix is positive definite.
    pub fn solve(mut self) -> Vec<V> {
        let size = self.band.len();
        for row in 0..size {
            let pivot_row = self.band[row];
            let right_side = self.right_side[row];
            for below in 1..6.min(size - row) {
                let factor = pivot_row[below] / pivot_row[0];
                for (entry, above) in self.band[row + below].iter_mut().zip(&pivot_row[below..]) {
                    *entry -= factor * above;
                }
                self.right_side[row + below] = self.right_side[row + below] - right_side * factor;
            }
        }
        for row in (0..size).rev() {
            let subtract_known =
                |remainder, k: usize| remainder - self.right_side[row + k] * self.band[row][k];
            let remainder = (1..6.min(size - row)).fold(self.right_side[row], subtract_known);
            self.right_side[row] = remainder * (1.0 / self.band[row][0]);
        }
        self.right_side
    }
}
