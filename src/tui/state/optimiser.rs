//! Optimising the open track in the background, and showing each better one over the original.

use std::sync::Arc;
use std::sync::mpsc::{Receiver, channel};

use super::loader::LoadRequest;
use super::work::TIME_SLICE;
use super::{App, BackgroundJob, LoadReason, SpawnError};
use crate::optimise::{OptimiseError, OptimiseOptions, OptimiseResult, OptimiseUpdate, optimise};
use crate::ride::{OptimisedTrack, RunSpec};
use crate::track::Track;

/// A search that is under way.
pub struct Optimiser {
    job: BackgroundJob<Result<OptimiseResult, OptimiseError>>,
    improvements: Receiver<Track>,
    /// The user's limit on how far the track may move, m.
    max_move: Option<f64>,
}

impl Optimiser {
    pub fn percent_done(&self) -> u8 {
        self.job.percent_done()
    }

    /// Ends the search early, with the best track so far as its result.
    pub fn stop(&self) {
        self.job.cancel();
    }
}

impl App {
    /// Starts a search from the original track, in place of any that is under way.
    pub fn start_optimising(&mut self, max_move: Option<f64>) -> Result<(), SpawnError> {
        let original = self.original_track(&self.runs.opened.spec);
        let (sender, improvements) = channel();
        let job = BackgroundJob::spawn("optimising", move |progress| {
            let mut fraction_done = 0.0;
            optimise(
                &original,
                &OptimiseOptions { max_move, ..OptimiseOptions::default() },
                &mut |update| {
                    match update {
                        OptimiseUpdate::Progress(fraction) => fraction_done = fraction,
                        OptimiseUpdate::Improved(track) => drop(sender.send(track.clone())),
                    }
                    progress.report(fraction_done)
                },
            )
        })?;
        self.optimiser = Some(Optimiser { job, improvements, max_move });
        self.messages.show_info("optimising; Esc stops, and keeps the best so far");
        Ok(())
    }

    /// Shows the newest better track, or the result once there is one.
    pub(super) fn poll_optimiser(&mut self) {
        let Some(optimiser) = self.optimiser.as_ref().filter(|_| !self.loader.is_loading()) else {
            return;
        };
        let max_move = optimiser.max_move;
        let Some(outcome) = optimiser.job.poll_result(TIME_SLICE) else {
            if let Some(track) = optimiser.improvements.try_iter().last() {
                self.show_optimised(
                    track,
                    max_move,
                    "optimising; Esc stops, and keeps this".into(),
                );
            }
            return;
        };
        self.optimiser = None;
        match outcome {
            Ok(result) if result.is_changed() => {
                let success_message =
                    format!("{}; `:save better.json` keeps it", describe_result(&result));
                self.show_optimised(result.track().clone(), max_move, success_message);
            }
            Ok(result) => self.messages.show_info(describe_result(&result)),
            Err(error) => self.messages.show_error(error),
        }
    }

    /// The track as it was before any optimising.
    fn original_track(&self, spec: &RunSpec) -> Arc<Track> {
        spec.optimised.as_ref().map_or(self.track(), |optimised| &optimised.original).clone()
    }

    fn show_optimised(&mut self, track: Track, max_move: Option<f64>, success_message: String) {
        let spec = self.current_spec();
        let original = self.original_track(&spec);
        let optimised = Some(OptimisedTrack { track: Arc::new(track), original, max_move });
        let load = LoadRequest {
            spec: RunSpec { optimised, ..spec },
            reason: LoadReason::Optimise,
            success_message,
        };
        if let Err(error) = self.loader.start_load(load, self.runs.opened.clone()) {
            self.messages.show_error(error);
        }
    }
}

/// The result in a line, and what still holds the ride back, if anything does.
fn describe_result(result: &OptimiseResult) -> String {
    let obstacle = result.describe_obstacle().map(|obstacle| format!("; {obstacle}"));
    result.describe_in_one_line() + &obstacle.unwrap_or_default()
}
