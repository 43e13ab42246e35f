//! The accumulators that must see every tick of a ride.

use super::figures::Figures;
use super::seats::Seats;
use super::stall::StopTracker;
use crate::ride::Cursor;

#[derive(Clone, Debug)]
pub struct Tally {
    pub(super) figures: Figures,
    pub(super) seats: Seats,
    pub(super) stops: StopTracker,
}

impl Tally {
    pub fn new(start: &Cursor) -> Self {
        Self {
            figures: Figures::new(&start.now),
            seats: Seats::new(start),
            stops: StopTracker::default(),
        }
    }

    pub fn record(&mut self, cursor: &Cursor) {
        self.figures.record(&cursor.now);
        self.seats.record(cursor);
        self.stops.record(cursor);
    }
}
