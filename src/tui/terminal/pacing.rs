//! When the next frame may be drawn.
//!
//! Frames are dropped to keep within the user's caps on frame and byte rates, and within the
//! bandwidth of the `link`. If the terminal does not answer queries, the link cannot be measured,
//! and is assumed to be slow.

use std::time::{Duration, Instant};

use super::link::{LinkEstimator, QUERY};

/// The bandwidth assumed for a link that cannot be measured, in bytes a second.
const ASSUMED_BYTE_RATE: f64 = 7e3;
/// Unspent budget is kept for this long, so that the odd large frame delays nothing.
const MAX_CREDIT: Duration = Duration::from_millis(300);
/// Overspending delays playback by at most this, or by one frame's own cost if that is more,
/// so that a burst of keys cannot freeze playback for long.
const MAX_DEBT: Duration = Duration::from_millis(1500);

pub struct FramePacer {
    pub link: LinkEstimator,
    frame_interval: Duration,
    /// The user's cap, in bytes a second.
    byte_rate_cap: Option<f64>,
    /// Whether the terminal is known to be local, although it does not answer queries.
    is_local: bool,
    /// When the last frame was due, or when it was drawn if it was early or a whole interval late.
    last_frame_at: Instant,
    /// When a link running at exactly the rate limit would finish carrying all that has been sent.
    drained_at: Instant,
}

impl FramePacer {
    pub fn new(now: Instant, fps: u32, byte_rate_cap: Option<f64>, is_local: bool) -> Self {
        let frame_interval = Duration::from_secs(1) / fps;
        Self {
            link: LinkEstimator::default(),
            frame_interval,
            byte_rate_cap,
            is_local,
            last_frame_at: now,
            drained_at: now,
        }
    }

    /// When the next frame may be drawn, or `None` if it must wait for an answer from the terminal.
    /// Only playback frames, which are not urgent, are subject to the caps.
    pub fn next_frame_time(&self, now: Instant, is_urgent: bool) -> Option<Instant> {
        if self.link.is_measured(now) && !self.link.has_room_for_frame(is_urgent) {
            None
        } else if is_urgent {
            Some(self.last_frame_at)
        } else {
            Some(self.drained_at.max(self.last_frame_at + self.frame_interval))
        }
    }

    /// Counts a frame as sent, and appends a query to it if the terminal answers queries.
    pub fn record_frame(&mut self, now: Instant, frame: &mut Vec<u8>) {
        if self.link.is_measured(now) && !frame.is_empty() {
            frame.extend(QUERY);
            self.link.record_query(now, frame.len());
        }
        let idle_since = now.checked_sub(MAX_CREDIT).unwrap_or(now);
        let cost = Duration::from_secs_f64(frame.len() as f64 / self.byte_rate_limit(now));
        self.drained_at = (self.drained_at.max(idle_since) + cost).min(now + MAX_DEBT.max(cost));

        // Counting from when the frame was due keeps a late wake-up from slowing the rate.
        let due = self.last_frame_at + self.frame_interval;
        let is_on_time = due <= now && now < due + self.frame_interval;
        self.last_frame_at = if is_on_time { due } else { now };
    }

    /// Resets the spent budget, as when the user has had time to see all earlier frames.
    pub fn reset_debt(&mut self, now: Instant) {
        self.drained_at = self.drained_at.min(now);
    }

    /// The bytes a second that playback can count on.
    pub fn playback_byte_rate(&self, now: Instant) -> f64 {
        let measured = self.link.measured_byte_rate().filter(|_| self.link.is_measured(now));
        self.byte_rate_limit(now).min(measured.unwrap_or(f64::INFINITY))
    }

    fn byte_rate_limit(&self, now: Instant) -> f64 {
        let is_known = self.is_local || self.link.is_measured(now);
        let uncapped = if is_known { f64::INFINITY } else { ASSUMED_BYTE_RATE };
        self.byte_rate_cap.unwrap_or(uncapped)
    }
}

#[cfg(test)]
mod tests {
    use std::collections::VecDeque;

    use super::*;

    /// Plays for ten simulated seconds over a link of `rate` bytes a second and the given round
    /// trip. Returns the frames a second, and the longest that a frame took to arrive, s.
    fn simulate_playback(
        byte_rate_cap: Option<f64>,
        rate: f64,
        round_trip: f64,
        frame_bytes: usize,
    ) -> (f64, f64) {
        let start = Instant::now();
        let at = |seconds: f64| start + Duration::from_secs_f64(seconds);
        let mut pacer = FramePacer::new(start, 30, byte_rate_cap, false);
        pacer.link.record_query(start, 0);
        pacer.link.record_reply(at(round_trip));

        let mut reply_times = VecDeque::new();
        let mut busy_until = 0.0_f64;
        let mut frames = 0.0;
        let mut max_latency = 0.0_f64;
        for now in (1000..11_000).map(|millis| f64::from(millis) / 1e3) {
            while reply_times.front().is_some_and(|arrival| *arrival <= now) {
                reply_times.pop_front();
                pacer.link.record_reply(at(now));
            }
            if pacer.next_frame_time(at(now), false).is_some_and(|due| due <= at(now)) {
                let mut frame = vec![0; frame_bytes];
                pacer.record_frame(at(now), &mut frame);
                busy_until = busy_until.max(now) + frame.len() as f64 / rate;
                reply_times.push_back(busy_until + round_trip);
                max_latency = max_latency.max(busy_until + 0.5 * round_trip - now);
                frames += 1.0;
            }
        }
        (frames / 10.0, max_latency)
    }

    #[test]
    fn a_fast_link_gets_every_frame_whatever_its_latency() {
        for round_trip in [0.0, 0.02, 0.15, 0.3] {
            let (fps, _) = simulate_playback(None, 1e6, round_trip, 6000);
            assert!((27.0..30.2).contains(&fps), "{fps} at {round_trip} s");
        }
    }

    #[test]
    fn a_slow_link_is_over_half_used_and_builds_no_backlog() {
        for bytes in [400, 1000, 2000, 3000] {
            let (fps, max_latency) = simulate_playback(None, 8e3, 0.15, bytes);
            assert!(
                fps * bytes as f64 > 4e3 && max_latency < 0.6,
                "{bytes}: {fps} fps, {max_latency} s"
            );
        }
    }

    #[test]
    fn a_cap_holds_on_a_fast_link() {
        let (fps, _) = simulate_playback(Some(10e3), 1e6, 0.0, 2000);
        assert!((4.8..5.3).contains(&fps), "{fps}");
    }

    #[test]
    fn a_local_console_is_not_held_to_the_assumed_rate() {
        let now = Instant::now();
        assert_eq!(FramePacer::new(now, 30, None, true).playback_byte_rate(now), f64::INFINITY);
        assert_eq!(FramePacer::new(now, 30, Some(5e3), true).playback_byte_rate(now), 5e3);
    }

    #[test]
    fn a_terminal_that_stops_answering_gets_the_assumed_rate() {
        let start = Instant::now();
        let mut pacer = FramePacer::new(start, 30, None, false);
        pacer.link.record_query(start, 0);
        assert_eq!(pacer.playback_byte_rate(start), ASSUMED_BYTE_RATE);
        pacer.link.record_reply(start + Duration::from_millis(1));
        pacer.record_frame(start + Duration::from_millis(2), &mut vec![0; 1000]);
        assert_eq!(pacer.next_frame_time(start + Duration::from_secs(1), false), None);
        let later = start + Duration::from_secs(4);
        assert!(
            pacer.next_frame_time(later, false).is_some()
                && pacer.playback_byte_rate(later) == ASSUMED_BYTE_RATE
        );
    }
}
