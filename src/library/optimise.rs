//! Optimising a track.

use crate::files::{FileError, FileProblem};
use crate::optimise::{OptimiseError, OptimiseOptions, optimise};
use crate::track::Track;

impl Track {
    /// A track nearby that finishes, keeps within the limits and has a lower cost, in that order of
    /// preference. No part of its heartline is more than `within` metres from where it was.
    ///
    /// The result is never worse than this track, and is a copy of it if nothing better is found.
    /// Ride it to see how much it improved. The search takes seconds, on every core. A track that
    /// would take over ten minutes or a gigabyte is refused.
    ///
    /// ```
    /// let rough = heartline::Track::open("rough")?;
    /// assert!(!rough.ride().finish().verdict().passes());
    /// assert!(rough.optimise(2.0)?.ride().finish().verdict().passes());
    /// # Ok::<(), heartline::Error>(())
    /// ```
    pub fn optimise(&self, within: f64) -> Result<Self, FileError> {
        let options = OptimiseOptions { max_move: Some(within), ..OptimiseOptions::default() };
        match optimise(self, &options, &mut |_| true) {
            Ok(result) => Ok(result.track().clone()),
            Err(OptimiseError::Track(error)) => Err(error),
            Err(error) => Err(FileProblem::new(error).in_file(&self.source.given_name)),
        }
    }
}
