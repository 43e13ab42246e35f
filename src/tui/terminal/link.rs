//! How much of what has been written is still on its way to the screen.
//!
//! A successful write does not mean that the bytes have arrived, as SSH buffers many seconds' worth
//! on a slow link. But a terminal answers a query only once it has drawn all that came before it.
//! So a query follows each frame, and its reply shows that the frame has arrived.
//!
//! If `b` bytes were in flight when a frame was sent, and its reply took a time `t`, the link
//! carries at least `b/t`. The window is what that rate carries in the shortest round trip plus
//! [`MAX_QUEUE_DELAY`]. On a fast link `t` is the round trip, so the window grows. On a slow one
//! `t` grows with `b`, so the window settles where frames queue for only that delay.

use std::collections::VecDeque;
use std::time::{Duration, Instant};

/// The Device Attributes query, which every terminal since the VT100 answers.
pub const QUERY: &[u8] = b"\x1b[c";

/// How long a frame may queue on its way.
const MAX_QUEUE_DELAY: Duration = Duration::from_millis(150);
/// The window is at most this many times the bytes in flight when the last answered query was sent.
const MAX_WINDOW_GROWTH: f64 = 2.0;
/// A reply times out after this long, plus a second for each kilobyte ahead of it.
const REPLY_TIMEOUT: Duration = Duration::from_secs(2);
/// A frame of fewer bytes than this passes too quickly for its rate to be measured.
const MIN_MEASURABLE_BYTES: usize = 500;
/// The rate is the best of this many frames, so that one hiccup does not count.
const RATES_KEPT: usize = 8;

/// A query that has not been answered yet.
struct PendingQuery {
    sent_at: Instant,
    /// The size of the frame that the query follows.
    frame_bytes: usize,
    /// The bytes of all the frames in flight when the query was sent, including its own.
    in_flight: usize,
}

#[derive(Default)]
pub struct LinkEstimator {
    pending_queries: VecDeque<PendingQuery>,
    /// The shortest round-trip time so far, or `None` until the terminal has answered.
    min_round_trip: Option<Duration>,
    /// The bytes that may be in flight at once.
    window: f64,
    /// The transfer rates of the latest frames, in bytes a second.
    rates: VecDeque<f64>,
}

impl LinkEstimator {
    /// Records a query that follows a frame of this many bytes.
    pub fn record_query(&mut self, now: Instant, frame_bytes: usize) {
        let in_flight = self.bytes_in_flight() + frame_bytes;
        self.pending_queries.push_back(PendingQuery { sent_at: now, frame_bytes, in_flight });
    }

    pub fn record_reply(&mut self, now: Instant) {
        let Some(query) = self.pending_queries.pop_front() else { return };
        let elapsed = now - query.sent_at;
        let min_round_trip = self.min_round_trip.map_or(elapsed, |shortest| shortest.min(elapsed));
        self.min_round_trip = Some(min_round_trip);

        let growth = (min_round_trip + MAX_QUEUE_DELAY).div_duration_f64(elapsed);
        self.window = query.in_flight as f64 * growth.min(MAX_WINDOW_GROWTH);
        if query.frame_bytes >= MIN_MEASURABLE_BYTES {
            self.rates
                .push_front(query.frame_bytes as f64 / (elapsed - min_round_trip).as_secs_f64());
            self.rates.truncate(RATES_KEPT);
        }
    }

    pub fn has_answered(&self) -> bool {
        self.min_round_trip.is_some()
    }

    /// Whether the terminal is answering queries, so that the estimates are valid.
    pub fn is_measured(&self, now: Instant) -> bool {
        let is_overdue = |query: &PendingQuery| {
            now - query.sent_at > REPLY_TIMEOUT + Duration::from_millis(query.in_flight as u64)
        };
        self.has_answered() && !self.pending_queries.front().is_some_and(is_overdue)
    }

    /// Whether another frame may be sent. An urgent one, which answers a key, may queue behind one
    /// more frame.
    pub fn has_room_for_frame(&self, is_urgent: bool) -> bool {
        let exempt_bytes =
            self.pending_queries.back().filter(|_| is_urgent).map_or(0, |query| query.frame_bytes);
        (self.bytes_in_flight() - exempt_bytes) as f64 <= self.window
    }

    /// The bytes a second that the link is known to carry, once a frame has shown that.
    pub fn measured_byte_rate(&self) -> Option<f64> {
        self.rates.iter().copied().reduce(f64::max)
    }

    /// When the oldest query that has no answer was sent.
    pub fn oldest_pending_query_time(&self) -> Option<Instant> {
        self.pending_queries.front().map(|query| query.sent_at)
    }

    fn bytes_in_flight(&self) -> usize {
        self.pending_queries.iter().map(|query| query.frame_bytes).sum()
    }
}
