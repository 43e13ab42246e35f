//! Playing the ride in real time, or faster or slower.

use super::App;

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
    /// The part of a tick that has been waited for and not yet taken.
    owed: f64,
}

impl Default for Playback {
    fn default() -> Self {
        Self { playing: false, forward: true, speed: 1.0, looping: None, owed: 0.0 }
    }
}

impl App {
    /// Playing from the far end starts over.
    pub fn toggle_play(&mut self) {
        if self.playback.playing {
            self.playback.playing = false;
            return;
        }
        let last = self.run.history.last_index();
        match self.playback.forward {
            true if self.run.is_solved() && self.index() == last => self.seek(0),
            false if self.index() == 0 => self.seek(last),
            _ => {}
        }
        self.goal = None;
        (self.playback.playing, self.playback.owed) = (true, 0.0);
    }

    pub fn change_speed(&mut self, faster: bool) {
        let (slowest, now) = (self.cursor.dt.min(1.0), self.playback.speed);
        let mut ladder =
            std::iter::once(slowest).chain(SPEEDS.into_iter().filter(|&speed| speed > slowest));
        let next = if faster {
            ladder.find(|&speed| speed > now)
        } else {
            ladder.rfind(|&speed| speed < now)
        };
        self.playback.speed = next.unwrap_or(now);
    }

    pub fn toggle_mark(&mut self) {
        self.playback.looping = None;
        self.mark = self.mark.is_none().then_some(self.index());
        self.tell(if self.mark.is_some() {
            "mark dropped: move on to measure from it; p loops the range, m clears it"
        } else {
            "mark cleared"
        });
    }

    pub fn toggle_loop(&mut self) {
        if self.playback.looping.take().is_some() {
            return self.tell("no longer looping");
        }
        match self.marked_range().filter(|[first, last]| first < last) {
            Some(range) => {
                (self.playback.looping, self.playback.playing, self.goal) =
                    (Some(range), true, None)
            }
            None => self.complain(
                "there is no range to loop; drop a mark with m, then move to the other end",
            ),
        }
    }

    /// Moves the cursor on by `seconds` of real time, however long the last frame took.
    pub fn play(&mut self, seconds: f64) {
        if !self.playback.playing {
            return;
        }
        let due = self.playback.owed + seconds * self.playback.speed / self.cursor.dt;
        self.playback.owed = due.fract();
        let (ticks, here, forward) = (due as u64, self.index(), self.playback.forward);
        let end = if self.run.is_solved() { self.run.history.last_index() } else { u64::MAX };
        let [first, last] = self.playback.looping.unwrap_or([0, end]);
        let room = if forward { last.saturating_sub(here) } else { here.saturating_sub(first) };
        let target = if forward { here + ticks.min(room) } else { here - ticks.min(room) };

        // It waits for the solver and the breakpoint search, so as never to pass a hit unseen.
        let known = self.run.history.last_index().min(self.breaks.searched().saturating_sub(1));
        if here.max(target) > known {
            return self.seek(if forward { known.max(here) } else { here });
        }
        let passed = |&(index, _): &(u64, usize)| index.abs_diff(here) <= target.abs_diff(here);
        if let Some(hit) = self.breaks.next_from(here, forward).filter(passed) {
            self.playback.playing = false;
            return self.stop_at(hit);
        }
        match self.playback.looping {
            Some(_) if ticks > room => {
                let over = (ticks - room - 1) % (last - first + 1);
                self.seek(if forward { first + over } else { last - over });
            }
            None if ticks >= room => {
                self.playback.playing = false;
                self.seek(target);
            }
            _ => self.seek(target),
        }
    }
}
