//! Ride features that Heartline does not model. A ride with any of them gets no verdict.

#[derive(
    Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, serde::Serialize, serde::Deserialize,
)]
#[serde(rename_all = "snake_case")]
pub enum UnmodelledFeature {
    /// The seats turn head over heels, as on a 4D coaster.
    TurningSeats,
    SpinningCars,
    SwingingCars,
    /// The riders lie along the track, as on a flying coaster.
    LyingRiders,
    /// Some or all of the riders face backward.
    BackwardRiders,
    /// The train goes back and forth.
    Shuttle,
    /// The ride goes on along another track.
    OtherTrack,
}

impl UnmodelledFeature {
    /// Whether the forces that are worked out here may not be those that the riders feel.
    pub fn changes_forces(self) -> bool {
        self != Self::OtherTrack
    }
}
