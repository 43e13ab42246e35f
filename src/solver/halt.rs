//! Why a step cannot be taken.

/// Why the car goes no farther. Its state stays as it was, open to inspection.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Halt {
    /// The car is at the end of the track, or of the last lap.
    #[error("the car reached the end of the track")]
    Finished,
    /// The car is at rest, and nothing will move it again.
    #[error("the car came to rest")]
    Stalled,
    /// The car came back to the start, going backward.
    #[error("the car rolled back off the start")]
    RolledBack,
    /// The track jumps to another place.
    #[error("the track has a gap")]
    Gap,
    /// The track changes direction at a point.
    #[error("the track has a sharp corner")]
    Corner,
    /// The track bends toward the car more tightly than the offset, which folds the tube.
    #[error("the track bends more tightly than the offset allows")]
    TooTight,
    /// No next position was found, or a number stopped being finite.
    #[error("the solver found no next position")]
    NoSolution,
}

/// Why a sub-step cannot be taken as it was asked for.
#[derive(Clone, Copy, Debug)]
pub enum SubStepError {
    /// The time step is this many times too long for the track.
    TooLong(f64),
    /// The car reaches the end of its travel after only this many seconds.
    EndsAfter(f64),
    Halt(Halt),
}

impl From<Halt> for SubStepError {
    fn from(halt: Halt) -> Self {
        Self::Halt(halt)
    }
}
