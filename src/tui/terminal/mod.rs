//! The real terminal: the main loop, and every way out of it.
//!
//! | Files | What they hold |
//! |---|---|
//! | `modes`, `job_control`, `environment` | Entering and leaving the terminal, and what it can show |
//! | `threads`, `keyboard`, `decoder/` | Reading keys and writing frames without blocking |
//! | `frame_encoder`, `pacing`, `link` | Encoding frames compactly, and dropping frames on a slow link |
//! | `shutdown`, `reopen` | Awaiting the terminal's last replies, and the command that reopens the session |

#[cfg(unix)]
mod decoder;
mod environment;
mod frame_encoder;
mod job_control;
mod keyboard;
mod link;
mod modes;
mod pacing;
mod reopen;
mod shutdown;
mod threads;

use std::io;
use std::sync::mpsc::{Receiver, Sender};
use std::time::{Duration, Instant};

use crossterm::event::Event;

use super::draw::Theme;
use super::state::{App, LiveOptions, TerminalRequest};
use super::{input, panes};
use crate::ride::{OpenRuns, RidePosition};
pub use environment::is_colour_disabled;
use frame_encoder::FrameEncoder;
use pacing::FramePacer;
use shutdown::{NORMAL_EXIT_TIMEOUT, SIGNAL_EXIT_TIMEOUT, has_hung_up};
use threads::{TerminalEvent, WriterCommand};

/// How often to check that the terminal is still there, and whether the track file has changed.
const HEARTBEAT_INTERVAL: Duration = Duration::from_millis(250);
/// How often the screen is redrawn during background work.
const PROGRESS_INTERVAL: Duration = Duration::from_millis(400);
/// The longest that a key press blocks on its work, which then continues in the background.
const MAX_KEY_WAIT: Duration = Duration::from_millis(250);
/// The exit status of a process killed by SIGHUP.
const SIGHUP_STATUS: u8 = 129;

pub struct InspectorOptions {
    /// Where the cursor starts.
    pub start_position: RidePosition,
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
pub fn run_inspector(runs: OpenRuns, options: InspectorOptions) -> io::Result<u8> {
    let theme = environment::detect_theme(options.ascii);
    let mut app = App::new(runs, options.start_position, MAX_KEY_WAIT);
    app.script =
        options.commands.iter().flat_map(|line| crate::text::shell::split_commands(line)).collect();
    app.is_mouse_enabled = options.mouse;
    let (events, writer, waker) = threads::spawn_io_threads()?;
    app.start_live_session(options.live, waker)?;
    modes::restore_on_panic();
    let now = Instant::now();
    let mut session = TerminalSession {
        app,
        theme,
        events,
        writer,
        encoder: FrameEncoder::default(),
        pacer: FramePacer::new(
            now,
            options.fps,
            options.bytes_per_second,
            environment::is_local_console(),
        ),
        is_writing: false,
        mouse_is_on: false,
        has_undrawn_input: true,
        has_undrawn_change: false,
        playback_advanced_at: now,
        drawn_at: now,
        next_heartbeat: now + HEARTBEAT_INTERVAL,
    };
    let outcome = session.enter_terminal().and_then(|()| session.run_event_loop());
    // A hang-up also sends SIGCONT. Setting the modes again then fails, and that error may arrive
    // before the hang-up is noticed.
    let outcome =
        outcome.or_else(|error| if has_hung_up() { Ok(SIGHUP_STATUS) } else { Err(error) });
    let unsaved_note = if session.app.has_unsaved_zones() {
        "# The zones are not saved. This brings them back:\n"
    } else {
        ""
    };
    let exit_text =
        format!("{unsaved_note}{}\n", reopen::format_reopen_command(&session.app, theme.ascii));
    let timeout = if matches!(outcome, Ok(0)) { NORMAL_EXIT_TIMEOUT } else { SIGNAL_EXIT_TIMEOUT };
    session.restore_terminal(exit_text, timeout);
    outcome
}

struct TerminalSession {
    app: App,
    theme: Theme,
    events: Receiver<TerminalEvent>,
    writer: Sender<WriterCommand>,
    encoder: FrameEncoder,
    pacer: FramePacer,
    /// Whether a frame is being written. No other frame is drawn meanwhile, so none can queue up.
    is_writing: bool,
    mouse_is_on: bool,
    /// Whether the user has done something that the screen does not show yet.
    has_undrawn_input: bool,
    /// Whether anything else has happened that the screen does not show yet.
    has_undrawn_change: bool,
    /// When playback was last advanced.
    playback_advanced_at: Instant,
    drawn_at: Instant,
    next_heartbeat: Instant,
}

impl TerminalSession {
    /// Sets the terminal's modes, and sends a query with no frame to measure the round-trip time
    /// of an idle link.
    fn enter_terminal(&mut self) -> io::Result<()> {
        modes::enter_raw_screen()?;
        if cfg!(unix) {
            self.pacer.link.record_query(Instant::now(), 0);
            modes::write_frame(link::QUERY)?;
        }
        Ok(())
    }

    fn run_event_loop(&mut self) -> io::Result<u8> {
        loop {
            let queued_commands = self.app.script.len();
            input::run_script(&mut self.app);
            self.has_undrawn_input |= self.app.script.len() != queued_commands;
            self.has_undrawn_change |= self.app.poll_live();
            if self.app.terminal_request == Some(TerminalRequest::Quit) {
                return Ok(0);
            }
            if self.next_frame_time().is_some_and(|due| due <= Instant::now()) {
                self.draw_frame();
            }
            let wake_at = self
                .next_frame_time()
                .map_or(self.next_heartbeat, |due| due.min(self.next_heartbeat));
            let wake_at = self.app.live.next_poll_time().map_or(wake_at, |due| due.min(wake_at));
            let wait = if self.app.is_busy() {
                Duration::ZERO
            } else {
                wake_at.saturating_duration_since(Instant::now())
            };
            // Every key that has arrived is acted on before anything is drawn.
            let mut next = self.events.recv_timeout(wait).ok();
            while let Some(event) = next {
                if let Some(status) = self.handle_event(event)? {
                    return Ok(status);
                }
                next = self.events.try_recv().ok();
            }
            if self.app.is_busy() && self.next_frame_time().is_none_or(|due| due > Instant::now()) {
                self.app.do_background_work();
                self.has_undrawn_input |=
                    !self.app.is_busy() && !self.app.playhead.playback.playing;
                self.has_undrawn_change |=
                    !self.app.is_busy() || self.drawn_at.elapsed() > PROGRESS_INTERVAL;
            }
            if Instant::now() >= self.next_heartbeat {
                // A hang-up sends no signal unless this is the process's controlling terminal.
                if has_hung_up() {
                    return Ok(SIGHUP_STATUS);
                }
                self.has_undrawn_change |= self.app.reload_changed_files();
                self.next_heartbeat = Instant::now() + HEARTBEAT_INTERVAL;
            }
        }
    }

    fn next_frame_time(&self) -> Option<Instant> {
        let is_frame_needed =
            self.has_undrawn_input || self.has_undrawn_change || self.app.playhead.playback.playing;
        let is_urgent = self.has_undrawn_input || !self.app.playhead.playback.playing;
        self.pacer
            .next_frame_time(Instant::now(), is_urgent)
            .filter(|_| is_frame_needed && !self.is_writing)
    }

    /// Handles one event. Returns the exit status if it is time to quit.
    fn handle_event(&mut self, event: TerminalEvent) -> io::Result<Option<u8>> {
        match event {
            TerminalEvent::Input(event) => self.handle_input(event),
            TerminalEvent::QueryAnswered => self.pacer.link.record_reply(Instant::now()),
            TerminalEvent::Written => self.is_writing = false,
            TerminalEvent::HungUp => return Ok(Some(SIGHUP_STATUS)),
            TerminalEvent::Terminate(signal) => return Ok(Some(128 + signal as u8)),
            TerminalEvent::Suspend => self.app.terminal_request = Some(TerminalRequest::Suspend),
            TerminalEvent::Resumed => {
                modes::enter_raw_screen()?;
                self.mouse_is_on = false;
                self.request_repaint();
            }
            TerminalEvent::Resized => self.request_repaint(),
            TerminalEvent::Woken => {}
        }
        match self.app.terminal_request.take() {
            Some(TerminalRequest::Quit) => return Ok(Some(0)),
            Some(TerminalRequest::Suspend) if !job_control::can_suspend() => {
                self.app.messages.show_error("there is no shell here to return to; q quits")
            }
            Some(TerminalRequest::Suspend) => {
                self.restore_terminal(String::new(), NORMAL_EXIT_TIMEOUT);
                job_control::suspend();
                modes::enter_raw_screen()?;
                self.mouse_is_on = false;
                self.playback_advanced_at = Instant::now();
                self.request_repaint();
            }
            Some(TerminalRequest::Repaint) => self.request_repaint(),
            None => {}
        }
        Ok(None)
    }

    fn handle_input(&mut self, event: Event) {
        // The tests of the real binary need a way to see a panic restore the terminal.
        assert!(
            !cfg!(debug_assertions)
                || environment::lowercase_env_var("HEARTLINE_PANIC_ON_INPUT").is_none(),
            "panicking as asked"
        );
        self.advance_playback();
        if let Event::Resize(..) = event {
            self.encoder.invalidate();
        }
        let was_playing = self.app.playhead.playback.playing;
        input::handle_event(&mut self.app, &event);
        let now = Instant::now();
        if self.app.playhead.playback.playing && !was_playing {
            self.pacer.reset_debt(now);
            self.playback_advanced_at = now;
        }

        self.has_undrawn_input = true;
    }

    fn request_repaint(&mut self) {
        self.encoder.invalidate();
        self.has_undrawn_input = true;
    }

    fn advance_playback(&mut self) {
        let now = Instant::now();
        let elapsed = now - std::mem::replace(&mut self.playback_advanced_at, now);
        self.app.advance_playback(elapsed.as_secs_f64());
    }

    fn draw_frame(&mut self) {
        self.advance_playback();
        self.app.runs.first.refresh_summary();
        self.app.bytes_per_second = self.pacer.playback_byte_rate(Instant::now());
        let area = environment::screen_area();
        let mut bytes =
            self.encoder.encode_frame(panes::render_screen(&self.app, self.theme, area));
        if self.mouse_is_on != self.app.is_mouse_enabled {
            self.mouse_is_on = self.app.is_mouse_enabled;
            bytes.extend(if self.app.is_mouse_enabled {
                modes::MOUSE_ON
            } else {
                modes::MOUSE_OFF
            });
        }
        self.drawn_at = Instant::now();
        self.pacer.record_frame(self.drawn_at, &mut bytes);
        self.has_undrawn_input = false;
        self.has_undrawn_change = false;
        self.is_writing =
            !bytes.is_empty() && self.writer.send(WriterCommand::Frame(bytes)).is_ok();
    }
}
