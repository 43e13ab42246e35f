//! The real terminal: the main loop, and every way out of it.
//!
//! | Files | What they hold |
//! |---|---|
//! | `modes`, `job_control`, `environment` | Entering and leaving the terminal, and what it can show |
//! | `threads`, `keyboard`, `decoder/` | Reading keys and writing frames without blocking |
//! | `painter`, `pacing`, `link` | Encoding frames compactly, and dropping frames on a slow link |
//! | `shutdown`, `reopen` | Awaiting the terminal's last answers, and the command that is then printed |

#[cfg(unix)]
mod decoder;
mod environment;
mod job_control;
mod keyboard;
mod leaving;
mod link;
mod modes;
mod pacing;
mod painter;
mod reopen;
mod threads;

use std::io;
use std::sync::mpsc::{Receiver, Sender};
use std::time::{Duration, Instant};

use crossterm::event::Event;

use super::draw::Theme;
use super::state::{App, LiveOptions, Request};
use super::{input, panes};
use crate::ride::{RidePosition, OpenRuns};
pub use environment::colour_refused;
use leaving::{HASTY_LEAVE, PATIENT_LEAVE, has_hung_up};
use pacing::Pacing;
use painter::Painter;
use threads::{Job, TerminalEvent};

/// How often to check that the terminal is still there, and whether the track file has changed.
const HEARTBEAT: Duration = Duration::from_millis(250);
/// How often the screen is redrawn during background work.
const PROGRESS_INTERVAL: Duration = Duration::from_millis(400);
/// The longest that a key press blocks on its work, which then continues in the background.
const MAX_KEY_WAIT: Duration = Duration::from_millis(250);
/// The exit status of a process killed by SIGHUP.
const SIGHUP_STATUS: u8 = 129;

pub struct Options {
    pub at: RidePosition,
    /// Commands to run at the start. Each entry may hold several, separated by `;`.
    pub commands: Vec<String>,
    pub fps: u32,
    /// A cap on what playback writes, in bytes a second.
    pub bytes_per_second: Option<f64>,
    pub ascii: bool,
    pub mouse: bool,
    /// The live solver to follow, if the runs are only placeholders for its rows.
    pub live: Option<LiveOptions>,
}

/// Runs the inspector until it quits, and returns the exit status.
pub fn inspect(runs: OpenRuns, options: Options) -> io::Result<u8> {
    let theme = environment::theme(options.ascii);
    let mut app = App::new(runs, options.at, MAX_KEY_WAIT);
    app.script =
        options.commands.iter().flat_map(|line| crate::text::shell::split_commands(line)).collect();
    app.mouse = options.mouse;
    let (events, jobs, waker) = threads::start()?;
    app.go_live(options.live, waker)?;
    modes::restore_on_panic();
    let now = Instant::now();
    let mut session = Session {
        app,
        theme,
        events,
        jobs,
        painter: Painter::default(),
        pacing: Pacing::new(
            now,
            options.fps,
            options.bytes_per_second,
            environment::is_local_console(),
        ),
        writing: false,
        mouse_is_on: false,
        answer_owed: true,
        changed: false,
        played_to: now,
        drawn_at: now,
        heartbeat: now + HEARTBEAT,
    };
    let outcome = session.begin().and_then(|()| session.run());
    // A hang-up also sends SIGCONT. Setting the modes again then fails, and may do so first.
    let outcome =
        outcome.or_else(|error| if has_hung_up() { Ok(SIGHUP_STATUS) } else { Err(error) });
    let unsaved = if session.app.has_unsaved_zones() {
        "# The zones are not saved. This brings them back:\n"
    } else {
        ""
    };
    let exit_text = format!("{unsaved}{}\n", reopen::command(&session.app, theme.ascii));
    session.leave(exit_text, if matches!(outcome, Ok(0)) { PATIENT_LEAVE } else { HASTY_LEAVE });
    outcome
}

struct Session {
    app: App,
    theme: Theme,
    events: Receiver<TerminalEvent>,
    jobs: Sender<Job>,
    painter: Painter,
    pacing: Pacing,
    /// Whether a frame is being written. No other is drawn meanwhile, so none can queue up.
    writing: bool,
    mouse_is_on: bool,
    /// Whether the user has done something that the screen does not show yet.
    answer_owed: bool,
    /// Whether anything else has happened that the screen does not show yet.
    changed: bool,
    played_to: Instant,
    drawn_at: Instant,
    heartbeat: Instant,
}

impl Session {
    /// Sets the terminal's modes, and sends a query with no frame to measure the bare round trip.
    fn begin(&mut self) -> io::Result<()> {
        modes::enter()?;
        if cfg!(unix) {
            self.pacing.link.asked(Instant::now(), 0);
            modes::write_frame(link::QUERY)?;
        }
        Ok(())
    }

    fn run(&mut self) -> io::Result<u8> {
        loop {
            let waiting = self.app.script.len();
            input::run_script(&mut self.app);
            self.answer_owed |= self.app.script.len() != waiting;
            self.changed |= self.app.poll_live();
            if self.app.request == Some(Request::Quit) {
                return Ok(0);
            }
            if self.frame_due().is_some_and(|due| due <= Instant::now()) {
                self.draw();
            }
            let wake = self.frame_due().map_or(self.heartbeat, |due| due.min(self.heartbeat));
            let wake = self.app.live.next_poll().map_or(wake, |due| due.min(wake));
            let wait = if self.app.is_busy() {
                Duration::ZERO
            } else {
                wake.saturating_duration_since(Instant::now())
            };
            // Every key that has arrived is acted on before anything is drawn.
            let mut next = self.events.recv_timeout(wait).ok();
            while let Some(event) = next {
                if let Some(status) = self.react(event)? {
                    return Ok(status);
                }
                next = self.events.try_recv().ok();
            }
            if self.app.is_busy() && self.frame_due().is_none_or(|due| due > Instant::now()) {
                self.app.work();
                self.answer_owed |= !self.app.is_busy() && !self.app.playhead.playback.playing;
                self.changed |= !self.app.is_busy() || self.drawn_at.elapsed() > PROGRESS_INTERVAL;
            }
            if Instant::now() >= self.heartbeat {
                // A hang-up sends no signal to a process that is not the terminal's own.
                if has_hung_up() {
                    return Ok(SIGHUP_STATUS);
                }
                self.changed |= self.app.watch_files();
                self.heartbeat = Instant::now() + HEARTBEAT;
            }
        }
    }

    fn frame_due(&self) -> Option<Instant> {
        let wanted = self.answer_owed || self.changed || self.app.playhead.playback.playing;
        let is_urgent = self.answer_owed || !self.app.playhead.playback.playing;
        self.pacing.due(Instant::now(), is_urgent).filter(|_| wanted && !self.writing)
    }

    /// Handles one event. Returns the exit status if it is time to quit.
    fn react(&mut self, event: TerminalEvent) -> io::Result<Option<u8>> {
        match event {
            TerminalEvent::Input(event) => self.take_input(event),
            TerminalEvent::Answered => self.pacing.link.answered(Instant::now()),
            TerminalEvent::Written => self.writing = false,
            TerminalEvent::HungUp => return Ok(Some(SIGHUP_STATUS)),
            TerminalEvent::Terminate(signal) => return Ok(Some(128 + signal as u8)),
            TerminalEvent::Suspend => self.app.request = Some(Request::Suspend),
            TerminalEvent::Resumed => {
                modes::enter()?;
                self.mouse_is_on = false;
                self.repaint();
            }
            TerminalEvent::Resized => self.repaint(),
            TerminalEvent::Woken => {}
        }
        match self.app.request.take() {
            Some(Request::Quit) => return Ok(Some(0)),
            Some(Request::Suspend) if !job_control::can_suspend() => {
                self.app.messages.complain("there is no shell here to return to; q quits")
            }
            Some(Request::Suspend) => {
                self.leave(String::new(), PATIENT_LEAVE);
                job_control::suspend();
                modes::enter()?;
                self.mouse_is_on = false;
                self.played_to = Instant::now();
                self.repaint();
            }
            Some(Request::Repaint) => self.repaint(),
            None => {}
        }
        Ok(None)
    }

    fn take_input(&mut self, event: Event) {
        // The tests of the real binary need a way to see a panic restore the terminal.
        assert!(
            !cfg!(debug_assertions) || environment::variable("HEARTLINE_PANIC_ON_INPUT").is_none(),
            "panicking as asked"
        );
        self.keep_time();
        if let Event::Resize(..) = event {
            self.painter.forget();
        }
        let was_playing = self.app.playhead.playback.playing;
        input::handle(&mut self.app, &event);
        let now = Instant::now();
        if self.app.playhead.playback.playing && !was_playing {
            self.pacing.settle(now);
            self.played_to = now;
        }

        self.answer_owed = true;
    }

    fn repaint(&mut self) {
        self.painter.forget();
        self.answer_owed = true;
    }

    fn keep_time(&mut self) {
        let now = Instant::now();
        self.app.play((now - std::mem::replace(&mut self.played_to, now)).as_secs_f64());
    }

    fn draw(&mut self) {
        self.keep_time();
        self.app.rides.first.refresh();
        self.app.bytes_per_second = self.pacing.rate(Instant::now());
        let area = environment::screen_area();
        let mut bytes = self.painter.paint(panes::screen(&self.app, self.theme, area));
        if std::mem::replace(&mut self.mouse_is_on, self.app.mouse) != self.app.mouse {
            bytes.extend(if self.app.mouse { modes::MOUSE_ON } else { modes::MOUSE_OFF });
        }
        self.drawn_at = Instant::now();
        self.pacing.send(self.drawn_at, &mut bytes);
        self.answer_owed = false;
        self.changed = false;
        self.writing = !bytes.is_empty() && self.jobs.send(Job::Frame(bytes)).is_ok();
    }
}
