//! Optimising the open track in the background, and showing each better one over the original.

use std::sync::Arc;
use std::sync::mpsc::{Receiver, channel};

use super::loader::Load;
use super::work::SLICE;
use super::{App, Job, Reason};
use crate::optimise::{OptimiseError, OptimiseResult, OptimiseOptions, OptimiseUpdate, optimise};
use crate::ride::{OptimisedTrack, RunSpec};
use crate::track::Track;

/// A search that is under way.
pub struct Optimiser {
    job: Job<Result<OptimiseResult, OptimiseError>>,
    improvements: Receiver<Track>,
    /// How far the track may move, m, if the user said.
    within: Option<f64>,
}

impl Optimiser {
    pub fn percent(&self) -> u8 {
        self.job.percent()
    }

    /// Ends the search early, with the best track so far as its result.
    pub fn stop(&self) {
        self.job.cancel();
    }
}

impl App {
    /// Starts a search from the original track, in place of any that is under way.
    pub fn start_optimising(&mut self, within: Option<f64>) -> Result<(), String> {
        let runs = &self.rides.runs;
        let original =
            runs.spec.optimised.as_ref().map_or(self.track(), |shown| &shown.original).clone();
        let (sender, improvements) = channel();
        let job = Job::start(move |progress| {
            let mut done = 0.0;
            optimise(&original, &OptimiseOptions { within, ..OptimiseOptions::default() }, &mut |update| {
                match update {
                    OptimiseUpdate::Progress(share) => done = share,
                    OptimiseUpdate::Improved(track) => drop(sender.send(track.clone())),
                }
                progress.report(done)
            })
        });
        let job = job.map_err(|error| format!("cannot start optimising ({error}); try again"))?;
        self.optimiser = Some(Optimiser { job, improvements, within });
        self.messages.tell("optimising; Esc stops, and keeps the best so far");
        Ok(())
    }

    /// Shows the newest better track, or the result once there is one.
    pub(super) fn work_on_optimiser(&mut self) {
        let Some(optimiser) = self.optimiser.as_ref().filter(|_| !self.loader.is_loading()) else {
            return;
        };
        let within = optimiser.within;
        let Some(outcome) = optimiser.job.collect(SLICE) else {
            if let Some(track) = optimiser.improvements.try_iter().last() {
                self.show_optimised(track, within, "optimising; Esc stops, and keeps this".into());
            }
            return;
        };
        self.optimiser = None;
        match outcome {
            Ok(result) if result.is_changed() => {
                let news = format!("{}; `:save better.json` keeps it", describe_result(&result));
                self.show_optimised(result.track().clone(), within, news);
            }
            Ok(result) => self.messages.tell(describe_result(&result)),
            Err(error) => self.messages.complain(error),
        }
    }

    fn show_optimised(&mut self, track: Track, within: Option<f64>, news: String) {
        let spec = self.spec();
        let original =
            spec.optimised.as_ref().map_or(self.track(), |shown| &shown.original).clone();
        let optimised = Some(OptimisedTrack { track: Arc::new(track), original, within });
        let load = Load { spec: RunSpec { optimised, ..spec }, reason: Reason::Optimise, news };
        if let Err(why) = self.loader.start(load, self.rides.runs.clone()) {
            self.messages.complain(why);
        }
    }
}

/// The result in a line, and what still holds the ride back, if anything does.
fn describe_result(result: &OptimiseResult) -> String {
    let obstacle = result.describe_obstacle().map(|obstacle| format!("; {obstacle}"));
    result.describe_in_one_line() + &obstacle.unwrap_or_default()
}
