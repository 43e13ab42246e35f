//! Playing the ride in real time, or faster or slower.

use super::playhead::{MoveOutcome, Playhead};
use crate::ride::RideHistory;

/// Multiples of real time. Playback is never slower than one tick a second.
const SPEEDS: [f64; 16] =
    [1e-5, 1e-4, 1e-3, 0.003, 0.01, 0.03, 0.1, 0.25, 0.5, 1.0, 2.0, 4.0, 10.0, 25.0, 50.0, 100.0];

pub struct Playback {
    pub playing: bool,
    pub forward: bool,
    /// A multiple of real time.
    pub speed: f64,
    /// The first and last tick of a range that plays over and over.
    pub looping: Option<[u64; 2]>,
    /// The fraction of a tick that has elapsed but has not been played yet.
    tick_fraction: f64,
}

impl Default for Playback {
    fn default() -> Self {
        Self { playing: false, forward: true, speed: 1.0, looping: None, tick_fraction: 0.0 }
    }
}

impl Playback {
    /// Takes the next speed up or down, for a run whose ticks last `dt` seconds.
    pub fn change_speed(&mut self, faster: bool, dt: f64) {
        let slowest = dt.min(1.0);
        let faster_speeds = SPEEDS.into_iter().filter(|&speed| speed > slowest);
        let mut speeds = std::iter::once(slowest).chain(faster_speeds);
        let next = if faster {
            speeds.find(|&speed| speed > self.speed)
        } else {
            speeds.rfind(|&speed| speed < self.speed)
        };
        self.speed = next.unwrap_or(self.speed);
    }

    /// The whole ticks that are due after `seconds` more of real time.
    fn ticks_due(&mut self, seconds: f64, dt: f64) -> u64 {
        let due = self.tick_fraction + seconds * self.speed / dt;
        self.tick_fraction = due.fract();
        due as u64
    }
}

impl Playhead {
    /// Plays or pauses. Playing from the far end starts over.
    pub fn toggle_play(&mut self, history: &RideHistory) {
        self.playback.playing ^= true;
        if !self.playback.playing {
            return;
        }
        match self.playback.forward {
            true if self.end_at_cursor(history).is_some() => self.seek(history, 0),
            false if self.cursor_index() == 0 => self.seek(history, u64::MAX),
            _ => {}
        }
        self.goal = None;
        self.playback.tick_fraction = 0.0;
    }

    pub fn toggle_mark(&mut self) {
        self.playback.looping = None;
        self.mark = self.mark.is_none().then_some(self.cursor_index());
    }

    /// Loops the marked range, and returns whether there is one.
    pub fn start_loop(&mut self) -> bool {
        let Some(range) = self.marked_range().filter(|[first, last]| first < last) else {
            return false;
        };
        self.playback.looping = Some(range);
        self.playback.playing = true;
        self.goal = None;
        true
    }

    /// Moves the cursor on by `seconds` of real time, however long the last frame took.
    pub fn advance_playback(&mut self, history: &RideHistory, seconds: f64) -> Option<MoveOutcome> {
        if !self.playback.playing {
            return None;
        }
        let ticks = self.playback.ticks_due(seconds, self.cursor.dt);
        let here = self.cursor_index();
        let forward = self.playback.forward;
        let end = if history.is_complete() { history.last_index() } else { u64::MAX };
        let [first, last] = self.playback.looping.unwrap_or([0, end]);
        let ticks_left =
            if forward { last.saturating_sub(here) } else { here.saturating_sub(first) };
        let mut target =
            if forward { here + ticks.min(ticks_left) } else { here - ticks.min(ticks_left) };

        // Playback waits for the solver and the breakpoint search, so as never to skip a hit.
        let last_known = history
            .last_index()
            .min(self.breakpoint_search.next_untested_index().saturating_sub(1));
        if here.max(target) > last_known {
            self.seek(history, if forward { last_known.max(here) } else { here });
            return None;
        }
        let is_passed = |&(index, _): &(u64, usize)| index.abs_diff(here) <= target.abs_diff(here);
        if let Some((index, breakpoint_index)) =
            self.breakpoint_search.nearest_hit_from(here, forward).filter(is_passed)
        {
            self.playback.playing = false;
            return Some(self.seek_with_outcome(
                history,
                index,
                MoveOutcome::Breakpoint(breakpoint_index),
            ));
        }
        match self.playback.looping {
            Some(_) if ticks > ticks_left => {
                let overshoot = (ticks - ticks_left - 1) % (last - first + 1);
                target = if forward { first + overshoot } else { last - overshoot };
            }
            None if ticks >= ticks_left => self.playback.playing = false,
            _ => {}
        }
        Some(self.seek_with_outcome(history, target, MoveOutcome::Reached))
    }
}
