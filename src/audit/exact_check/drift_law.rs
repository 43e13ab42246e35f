//! Telling from the rows which drift law a trace follows.

use super::row_pair::CheckedTick;
use crate::solver::Method;
use crate::stats::median;

/// The number of drift samples that is enough to decide by. Ten times as many ticks also suffice.
const ENOUGH_SAMPLES: usize = 2000;
/// A law holds if the usual drift is within this share of `½·g²·dt²` of it.
const LAW_TOLERANCE: f64 = 0.25;

/// Evidence for each drift law, from ticks whose energy was accounted for as if they were `v3`'s.
#[derive(Default)]
pub struct DriftLawEvidence {
    /// The drift over each interval, as a fraction of `v3`'s.
    shares: Vec<f64>,
    /// The current interval's surplus, and `v3`'s loss over it, J/kg.
    stretch: [f64; 2],
    /// The number of ticks that are nearer `v3`'s sphere, and the number nearer `verlet`'s.
    votes: [usize; 2],
    /// The numbers of ticks that are on neither sphere, whose energy neither law explains, and that
    /// were seen in all.
    strays: usize,
    jumps: usize,
    ticks: usize,
}

impl DriftLawEvidence {
    pub fn record_tick(&mut self, tick: &CheckedTick) {
        let account = &tick.account;
        let Some(loss) = tick.law_loss.filter(|loss| *loss != 0.0) else {
            self.stretch = [0.0; 2];
            return;
        };
        // The friction has not been fitted yet, so it may be off by as much as the law may.
        let leeway = account.leeway + LAW_TOLERANCE * (account.friction + account.drag);
        self.ticks += 1;
        self.jumps += usize::from(account.surplus.abs() > account.noise + leeway + loss);
        if let Some(off_v3) = tick.sphere_miss.map(f64::abs) {
            let off_verlet = tick.half_fall_miss.abs();
            if (off_v3 - off_verlet).abs() > 1e-11 {
                self.votes[usize::from(off_verlet < off_v3)] += 1;
            }
            self.strays +=
                usize::from(off_v3.min(off_verlet - tick.head_start) > tick.sphere_tolerance);
        }
        if leeway > LAW_TOLERANCE * loss || !account.is_coasting() {
            self.stretch = [0.0; 2];
            return;
        }
        // Rounding cancels from one tick to the next, so a long enough stretch outweighs it.
        self.stretch = [self.stretch[0] + account.surplus, self.stretch[1] + loss];
        if account.noise < 0.5 * LAW_TOLERANCE * self.stretch[1] {
            let [surplus, loss] = std::mem::take(&mut self.stretch);
            self.shares.push(1.0 - surplus / loss);
        }
    }

    pub fn has_enough_samples(&self) -> bool {
        self.shares.len() >= ENOUGH_SAMPLES || self.ticks >= 10 * ENOUGH_SAMPLES
    }

    /// The nearer law, and whether it holds. `None` if the rows cannot tell.
    pub fn best_matching_law(self) -> Option<(Method, bool)> {
        let method = |is_v3: bool| if is_v3 { Method::V3 } else { Method::Verlet };
        let is_sound = 2 * self.jumps <= self.ticks;
        if self.shares.len() >= 3 {
            let share = median(self.shares.iter().copied());
            let is_v3 =
                (0.5..2.0).contains(&share) || (share >= 2.0 && self.votes[0] > self.votes[1]);
            return Some((method(is_v3), (share - f64::from(is_v3)).abs() <= LAW_TOLERANCE));
        }
        // Friction or coarse digits hide the drift, so the sphere must tell.
        let [v3, verlet] = self.votes.map(|votes| votes as f64);
        let is_clear = (v3 - verlet).abs() > 3.0 * (v3 + verlet).sqrt();
        (is_clear || !is_sound)
            .then(|| (method(v3 > verlet), is_sound && 2 * self.strays <= self.ticks))
    }
}
