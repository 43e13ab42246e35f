//! When the next frame may be drawn.
//!
//! The buffers between here and a remote screen hold many seconds of a thin link, and fill without
//! a word. So frames that nobody asked for keep to a budget of bytes, and are dropped to meet it.

use std::time::{Duration, Instant};

/// Unspent budget is kept for this long, so that the odd large frame delays nothing.
const SAVINGS: Duration = Duration::from_millis(300);
/// A key that repeats sooner than this is being held down.
const HELD: Duration = Duration::from_millis(60);
/// A held key's frames are dropped too, once they are this far over the budget.
const HELD_OVERDRAFT: Duration = Duration::from_secs(1);
/// A frame this small (bytes) costs too little to drop, even for a held key.
const SMALL_FRAME: usize = 400;
/// Debt beyond this is forgiven, so that a burst of keys cannot freeze playback for long.
const MAX_DEBT: Duration = Duration::from_millis(1500);

pub struct Pacing {
    interval: Duration,
    bytes_per_second: f64,
    /// When the last frame was due, and its size.
    last_frame: (Instant, usize),
    /// When a link that just meets the budget would have carried all that has been sent.
    drained: Instant,
    last_key: Option<(Instant, crossterm::event::Event)>,
    held: bool,
}

impl Pacing {
    pub fn new(fps: u32, bytes_per_second: f64) -> Self {
        let now = Instant::now();
        Self {
            interval: Duration::from_secs(1) / fps,
            bytes_per_second,
            last_frame: (now, 0),
            drained: now,
            last_key: None,
            held: false,
        }
    }

    pub fn saw_input(&mut self, now: Instant, event: crossterm::event::Event) {
        self.held =
            self.last_key.as_ref().is_some_and(|(when, last)| *last == event && now - *when < HELD);
        self.last_key = Some((now, event));
    }

    /// When a frame may be drawn, that answers a key or that does not.
    pub fn due(&self, answers_key: bool) -> Instant {
        let (last, size) = self.last_frame;
        match (answers_key, self.held && size > SMALL_FRAME) {
            (true, false) => last,
            (true, true) => self.drained.checked_sub(HELD_OVERDRAFT).unwrap_or(last),
            (false, _) => self.drained.max(last + self.interval),
        }
    }

    pub fn sent(&mut self, now: Instant, bytes: usize) {
        let idle_since = now.checked_sub(SAVINGS).unwrap_or(now);
        let cost = Duration::from_secs_f64(bytes as f64 / self.bytes_per_second);
        self.drained = (self.drained.max(idle_since) + cost).min(now + MAX_DEBT.max(cost));
        // Counting from when it was due keeps a late wake-up from slowing the rate.
        let due = self.last_frame.0 + self.interval;
        self.last_frame =
            (if due <= now && now < due + self.interval / 2 { due } else { now }, bytes);
    }

    /// Forgets what has been sent, as when the user has had time to see it all.
    pub fn settle(&mut self, now: Instant) {
        self.drained = self.drained.min(now);
    }
}
