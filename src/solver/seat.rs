//! What one car's rider feels, as the library gives it.

use super::{Float, HeartPos, Pose};

/// One car of a train, and the seat's push on its rider.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct SeatState<T> {
    /// Metres along the heartline; negative behind the start of a closed curve.
    pub s: f64,
    /// Where the rider's heart is.
    pub heart: HeartPos<T>,
    /// The force along the rider's up, in g.
    pub g_vert: T,
    /// The force toward the rider's left, in g.
    pub g_lat: T,
    /// The force along the track, in g, positive forward.
    pub g_long: T,
}

impl<T: Float> SeatState<T> {
    pub(crate) fn new(pose: &Pose<T>, [g_vert, g_lat, g_long]: [T; 3]) -> Self {
        Self { s: pose.s(), heart: HeartPos(pose.point.position), g_vert, g_lat, g_long }
    }
}
