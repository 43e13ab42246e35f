//! When the next frame may be drawn.
//!
//! The buffers between here and a remote screen hold many seconds of a thin link, and fill without
//! a word. So the frames of playback keep to a budget of bytes, and are dropped to meet it.

use std::time::{Duration, Instant};

/// Unspent budget is kept for this long, so that the odd large frame delays nothing.
const SAVINGS: Duration = Duration::from_millis(300);

/// Debt beyond this is forgiven, so that a burst of keys cannot freeze playback for long.
const MAX_DEBT: Duration = Duration::from_millis(1500);

pub struct Pacing {
    interval: Duration,
    bytes_per_second: f64,
    /// When the last frame was due.
    last_frame: Instant,
    /// When a link that just meets the budget would have carried all that has been sent.
    drained: Instant,
}

impl Pacing {
    pub fn new(fps: u32, bytes_per_second: f64) -> Self {
        let now = Instant::now();
        Self {
            interval: Duration::from_secs(1) / fps,
            bytes_per_second,
            last_frame: now,
            drained: now,
        }
    }

    /// When a frame may be drawn. Only those that playback alone asks for have to wait.
    pub fn due(&self, is_urgent: bool) -> Instant {
        if is_urgent { self.last_frame } else { self.drained.max(self.last_frame + self.interval) }
    }

    pub fn sent(&mut self, now: Instant, bytes: usize) {
        let idle_since = now.checked_sub(SAVINGS).unwrap_or(now);
        let cost = Duration::from_secs_f64(bytes as f64 / self.bytes_per_second);
        self.drained = (self.drained.max(idle_since) + cost).min(now + MAX_DEBT.max(cost));
        // Counting from when it was due keeps a late wake-up from slowing the rate.
        let due = self.last_frame + self.interval;
        self.last_frame = if due <= now && now < due + self.interval / 2 { due } else { now };
    }

    /// Forgets what has been sent, as when the user has had time to see it all.
    pub fn settle(&mut self, now: Instant) {
        self.drained = self.drained.min(now);
    }
}
