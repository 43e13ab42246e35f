//! Inferring from the rows which drift law a trace follows.

use super::row_pair::CheckedTick;
use crate::solver::Method;
use crate::stats::median;

/// The number of drift samples that is enough to decide by. Ten times as many ticks also suffice.
const ENOUGH_SAMPLES: usize = 2000;
/// A law holds if the median drift is within this fraction of `½·g²·dt²` of it.
const LAW_TOLERANCE: f64 = 0.25;

/// Evidence for each drift law, from ticks whose energy was accounted for as if they were `v3`'s.
#[derive(Default)]
pub struct DriftLawEvidence {
    /// The drift over each interval, as a fraction of `v3`'s.
    drift_ratios: Vec<f64>,
    /// The current interval's surplus, and `v3`'s loss over it, J/kg.
    interval_sums: [f64; 2],
    /// The number of ticks that are nearer `v3`'s sphere, and the number nearer `verlet`'s.
    sphere_votes: [usize; 2],
    /// The numbers of ticks that are on neither sphere, whose energy neither law explains, and that
    /// were seen in all.
    off_sphere_ticks: usize,
    energy_jump_ticks: usize,
    ticks: usize,
}

impl DriftLawEvidence {
    pub fn record_tick(&mut self, tick: &CheckedTick) {
        let account = &tick.account;
        let Some(loss) = tick.predicted_loss.filter(|loss| *loss != 0.0) else {
            self.interval_sums = [0.0; 2];
            return;
        };
        // The friction has not been fitted yet, so it may be off by as much as the law may.
        let method_tolerance =
            account.method_tolerance + LAW_TOLERANCE * (account.friction + account.drag);
        self.ticks += 1;
        self.energy_jump_ticks +=
            usize::from(account.surplus.abs() > account.noise + method_tolerance + loss);
        if let Some(v3_miss) = tick.sphere_miss.map(f64::abs) {
            let verlet_miss = tick.verlet_sphere_miss.abs();
            if (v3_miss - verlet_miss).abs() > 1e-11 {
                self.sphere_votes[usize::from(verlet_miss < v3_miss)] += 1;
            }
            self.off_sphere_ticks += usize::from(
                v3_miss.min(verlet_miss - tick.max_radius_correction) > tick.sphere_tolerance,
            );
        }
        if method_tolerance > LAW_TOLERANCE * loss || !account.is_coasting() {
            self.interval_sums = [0.0; 2];
            return;
        }
        // Rounding cancels from one tick to the next, so a long enough interval outweighs it.
        self.interval_sums =
            [self.interval_sums[0] + account.surplus, self.interval_sums[1] + loss];
        if account.noise < 0.5 * LAW_TOLERANCE * self.interval_sums[1] {
            let [surplus, loss] = std::mem::take(&mut self.interval_sums);
            self.drift_ratios.push(1.0 - surplus / loss);
        }
    }

    pub fn has_enough_samples(&self) -> bool {
        self.drift_ratios.len() >= ENOUGH_SAMPLES || self.ticks >= 10 * ENOUGH_SAMPLES
    }

    /// The nearer law, and whether it holds. `None` if the rows do not show which.
    pub fn best_matching_law(self) -> Option<(Method, bool)> {
        let method = |is_v3: bool| if is_v3 { Method::V3 } else { Method::Verlet };
        let energy_mostly_explained = 2 * self.energy_jump_ticks <= self.ticks;
        if self.drift_ratios.len() >= 3 {
            let ratio = median(self.drift_ratios.iter().copied());
            let is_v3 = (0.5..2.0).contains(&ratio)
                || (ratio >= 2.0 && self.sphere_votes[0] > self.sphere_votes[1]);
            return Some((method(is_v3), (ratio - f64::from(is_v3)).abs() <= LAW_TOLERANCE));
        }
        // Friction or coarse digits hide the drift, so the choice is made by which sphere the ticks
        // are nearer.
        let [v3, verlet] = self.sphere_votes.map(|sphere_votes| sphere_votes as f64);
        let is_clear = (v3 - verlet).abs() > 3.0 * (v3 + verlet).sqrt();
        (is_clear || !energy_mostly_explained).then(|| {
            (
                method(v3 > verlet),
                energy_mostly_explained && 2 * self.off_sphere_ticks <= self.ticks,
            )
        })
    }
}
