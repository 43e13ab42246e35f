//! What the inspector knows and shows. Nothing here draws or reads keys.

mod export;
mod loader;
mod navigate;
mod playback;
mod prompt;
mod run;
mod view;
mod viewport;
mod work;

use std::cell::{Cell, RefCell};
use std::sync::Arc;

use crate::ride::{BreakSearch, Column, Cursor, PartingSearch, Place};
use crate::text::harmless;
use crate::track::{Overrides, Track};
pub use export::Export;
use loader::Loader;
pub use navigate::Goal;
use playback::Playback;
pub use prompt::Prompt;
pub use run::Run;
pub use view::{Camera, Hotspot, Overlay, Pane, Projection, STAGES, StepFocus, View};
use viewport::Viewport;

/// A second run, with other settings, laid over the first.
pub struct Comparison {
    pub run: Run,
    pub changes: Overrides,
    parting: PartingSearch,
}

pub struct Message {
    /// Paragraphs, safe to print.
    pub text: Vec<String>,
    pub is_error: bool,
}

/// What only the terminal can do.
#[derive(Clone, Copy, PartialEq)]
pub enum Request {
    Quit,
    Suspend,
    Repaint,
}

pub struct App {
    pub run: Run,
    pub other: Option<Comparison>,
    /// The one tick that every pane shows.
    pub cursor: Cursor,
    /// Where the cursor is bound, once enough has been solved or searched.
    pub goal: Option<Goal>,
    pub mark: Option<u64>,
    pub breaks: BreakSearch,
    pub playback: Playback,
    pub viewport: Viewport,
    pub view: View,
    pub focus: Pane,
    pub enlarged: bool,
    pub camera: Camera,
    pub step: StepFocus,
    pub selected_event: usize,
    /// Which pair of axes the g-g diagram shows.
    pub force_pair: usize,
    pub plot: Option<Column>,
    pub overlay: Option<Overlay>,
    /// Lines scrolled past. Drawing keeps it within what there is.
    pub help_scroll: Cell<usize>,
    pub prompt: Prompt,
    pub message: Option<Message>,
    pub loader: Loader,
    pub export: Option<Export>,
    /// One that waits for leave to replace a file.
    pub unconfirmed: Option<Export>,
    pub mouse: bool,
    /// What the last frame put where, for the mouse.
    pub hotspots: RefCell<Vec<(ratatui::layout::Rect, Hotspot)>>,
    pub request: Option<Request>,
}

impl App {
    pub fn new(track: Track, at: Place) -> Self {
        let track = Arc::new(track);
        let run = Run::new(track.clone());
        let mut app = Self {
            cursor: run.history.at(0),
            camera: Camera::for_outline(&run.outline),
            run,
            other: None,
            goal: None,
            mark: None,
            breaks: BreakSearch::new(&track, Vec::new()),
            playback: Playback::default(),
            viewport: Viewport::default(),
            view: View::Ride,
            focus: Pane::Track,
            enlarged: false,
            step: StepFocus::default(),
            selected_event: 0,
            force_pair: 0,
            plot: None,
            overlay: None,
            help_scroll: Cell::new(0),
            prompt: Prompt::default(),
            message: None,
            loader: Loader::watching(&track),
            export: None,
            unconfirmed: None,
            mouse: true,
            hotspots: RefCell::default(),
            request: None,
        };
        app.goal = Some(app.goal_for(at, false));
        app.tell_notices();
        app
    }

    pub fn track(&self) -> &Arc<Track> {
        self.run.history.track()
    }

    pub fn tick(&self) -> u64 {
        self.cursor.now.tick
    }

    /// The other run at the cursor's time, or at its own end.
    pub fn other_cursor(&self) -> Option<Cursor> {
        let history = &self.other.as_ref()?.run.history;
        Some(history.at(history.tick_at_time(self.cursor.now.t)))
    }

    /// The first and last tick from the mark to the cursor, or of the loop that is playing.
    pub fn marked_range(&self) -> Option<[u64; 2]> {
        self.playback
            .looping
            .or(self.mark.map(|mark| [mark.min(self.tick()), mark.max(self.tick())]))
    }

    /// The panes of the present view, in the order that Tab visits them.
    pub fn panes(&self) -> Vec<Pane> {
        let plotted = self.plot.is_some() && self.view == View::Ride;
        self.view.panes().iter().copied().chain(plotted.then_some(Pane::Plot)).collect()
    }

    pub fn show(&mut self, view: View) {
        (self.view, self.focus, self.enlarged) = (view, view.panes()[0], false);
        let events = &self.run.summary.events;
        self.selected_event = events
            .partition_point(|event| event.at.tick < self.tick())
            .min(events.len().saturating_sub(1));
    }

    /// Begins an export, or first asks whether it may replace a file.
    pub fn start_export(&mut self, export: Export) {
        match export.question() {
            Some(question) => {
                self.complain(format!("{question} y replaces it, and any other key keeps it"));
                self.unconfirmed = Some(export);
            }
            None => self.export = Some(export),
        }
    }

    /// Leaves once any export is written, or at once if asked twice.
    pub fn quit(&mut self) {
        match &mut self.export {
            Some(export) if !export.then_quit => {
                export.then_quit = true;
                self.tell("leaving once the export is written; q again abandons it");
            }
            _ => self.request = Some(Request::Quit),
        }
    }

    /// The message, or else what is wrong with the file.
    pub fn shown_message(&self) -> Option<&Message> {
        self.message.as_ref().or(self.loader.stale.as_ref())
    }

    pub fn tell(&mut self, text: impl AsRef<str>) {
        self.message =
            Some(Message { text: vec![harmless(text.as_ref()).into_owned()], is_error: false });
    }

    pub fn complain(&mut self, text: impl ToString) {
        self.message =
            Some(Message { text: vec![harmless(&text.to_string()).into_owned()], is_error: true });
    }

    /// Adds what was assumed about the track to the message.
    fn tell_notices(&mut self) {
        let notices: Vec<String> =
            self.track().notices.iter().map(|notice| harmless(notice).into_owned()).collect();
        if !notices.is_empty() {
            self.message
                .get_or_insert(Message { text: Vec::new(), is_error: false })
                .text
                .extend(notices);
        }
    }
}
