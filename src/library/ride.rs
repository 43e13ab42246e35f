//! Riding to the end.

use crate::ride::{Ride, Summary, TrialResults};
use crate::trials::{TrialPool, ride_alternative_settings};

impl Ride {
    /// Takes every tick that is left, and returns the ride's summary.
    ///
    /// If a setting had to be assumed, the track is also ridden with other values of it, to work
    /// out [`Verdict::depends_on`](crate::Verdict::depends_on).
    pub fn finish(mut self) -> Summary {
        while self.step().is_ok() {}
        let mut summary = self.summary();
        let alternatives =
            ride_alternative_settings(&mut TrialPool::new(&summary.track, &mut |_| true), &summary);
        summary.add_trial_results(TrialResults { alternatives, advice: None });
        summary
    }
}
