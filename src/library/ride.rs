//! Riding to the end.

use crate::ride::{Ride, Summary, TrialResults};
use crate::trials::{TrialPool, ride_alternative_settings};

impl Ride {
    /// Takes every tick that is left, and sums the ride up.
    ///
    /// If a setting had to be assumed, it also rides other values of it, to tell
    /// [`Verdict::depends_on`](crate::Verdict::depends_on).
    pub fn finish(mut self) -> Summary {
        while self.step().is_ok() {}
        let mut summary = self.summary();
        let alternatives =
            ride_alternative_settings(&mut TrialPool::new(&summary.track, &mut |_| true), &summary);
        summary.add_trial_results(TrialResults { alternatives, advice: None });
        summary
    }
}
