//! When and where something happens.

use super::TickReadout;

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct TickTimeAndPlace {
    /// The position in the run, from 0. See [`TickReadout::index`].
    pub index: u64,
    pub tick: u64,
    pub t: f64,
    /// The arc length along the track, m.
    pub s: f64,
    /// Metres covered so far, forward or back.
    pub travelled: f64,
}

impl From<&TickReadout> for TickTimeAndPlace {
    fn from(now: &TickReadout) -> Self {
        Self {
            index: now.index,
            tick: now.tick,
            t: now.t,
            s: now.location.s,
            travelled: now.travelled,
        }
    }
}
