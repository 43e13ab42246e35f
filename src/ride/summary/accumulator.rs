//! The accumulators that must see every tick of a ride.

use super::figures::RideFigures;
use super::seats::SeatTrackers;
use super::stall::StopTracker;
use crate::ride::RunCursor;

#[derive(Clone, Debug)]
pub struct SummaryAccumulator {
    pub(super) figures: RideFigures,
    pub(super) seats: SeatTrackers,
    pub(super) stops: StopTracker,
}

impl SummaryAccumulator {
    pub fn new(start: &RunCursor) -> Self {
        Self {
            figures: RideFigures::new(&start.now),
            seats: SeatTrackers::new(start),
            stops: StopTracker::default(),
        }
    }

    pub fn record(&mut self, cursor: &RunCursor) {
        self.figures.record(&cursor.now);
        self.seats.record(cursor);
        self.stops.record(cursor);
    }
}
