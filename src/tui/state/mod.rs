//! What the inspector knows and shows. Nothing here draws or reads keys.
//!
//! There is one [`App`]. Each file has the methods for one of its jobs.
//!
//! | Files | What they hold |
//! |---|---|
//! | `run`, `loader`, `work`, `export` | Solving, reloading and writing, in the background |
//! | `navigate`, `playback` | Moving the cursor |
//! | `view`, `viewport`, `charts`, `step` | What is shown, and at what scale |
//! | `prompt` | The command line's text and history |
//!
//! Only a frame knows how much fits, so drawing leaves scroll limits and hotspots in `Cell`s.

mod charts;
mod export;
mod loader;
mod navigate;
mod overlaid;
mod playback;
mod prompt;
mod run;
mod step;
mod view;
mod viewport;
mod work;

use std::cell::{Cell, RefCell};
use std::collections::VecDeque;
use std::sync::Arc;

use crate::ride::diff::{Diff, Tolerance};
use crate::ride::{Bands, BreakSearch, Cursor, Place, Runs};
use crate::text::harmless;
use crate::track::{Track, ZoneEdit};
use charts::Charts;
pub use charts::{STRIP_ROWS, YScale};
pub use export::{Contents, Export};
use loader::Loader;
pub use loader::Reason;
pub use navigate::Goal;
use playback::Playback;
pub use prompt::Prompt;
pub use run::Run;
pub use view::{Camera, Hotspot, Overlay, Pane, Projection, StepFocus, View};
use viewport::Viewport;

pub struct Message {
    /// Paragraphs, safe to print.
    pub text: Vec<String>,
    pub is_error: bool,
}

impl Message {
    pub fn new(text: impl IntoIterator<Item: AsRef<str>>, is_error: bool) -> Self {
        Self {
            text: text.into_iter().map(|text| harmless(text.as_ref()).into_owned()).collect(),
            is_error,
        }
    }
}

/// What only the terminal can do.
#[derive(Clone, Copy, PartialEq)]
pub enum Request {
    Quit,
    Suspend,
    Repaint,
}

pub struct App {
    /// What was asked for, and each run's start.
    pub runs: Runs,
    pub run: Run,
    /// A second run, laid over the first.
    pub other: Option<Run>,
    pub overlaid: Option<overlaid::Overlaid>,
    /// The search for where the two part, and how far apart they must be for that.
    parting: Option<Diff>,
    pub tolerance: Option<Tolerance>,
    /// Commands from the command line that have yet to be run.
    pub script: VecDeque<String>,
    /// The one tick that every pane shows.
    pub cursor: Cursor,
    /// Where the cursor is bound, once enough has been solved or searched.
    pub goal: Option<Goal>,
    pub mark: Option<u64>,
    pub breaks: BreakSearch,
    pub playback: Playback,
    pub viewport: Viewport,
    pub charts: Charts,
    pub view: View,
    pub focus: Pane,
    pub enlarged: bool,
    pub camera: Camera,
    pub step: StepFocus,
    pub selected_event: usize,
    /// Which pair of axes the g-g diagram shows.
    pub force_pair: usize,
    /// Whether the g chart sets the front car against the back.
    pub shows_ends: bool,
    pub overlay: Option<Overlay>,
    /// Lines scrolled past. Drawing keeps them within what there is.
    pub help_scroll: Cell<usize>,
    pub summary_scroll: Cell<usize>,
    pub prompt: Prompt,
    pub message: Option<Message>,
    pub loader: Loader,
    pub export: Option<Export>,
    /// One that waits for leave to replace a file.
    pub unconfirmed: Option<Export>,
    /// The changes to zones as they were last saved under another name.
    saved_zones: Vec<ZoneEdit>,
    pub mouse: bool,
    /// What playback may write.
    pub bytes_per_second: f64,
    /// What the last frame put where, for the mouse.
    pub hotspots: RefCell<Vec<(ratatui::layout::Rect, Hotspot)>>,
    pub request: Option<Request>,
}

impl App {
    pub fn new(runs: Runs, at: Place) -> Self {
        let run = Run::new(runs.first.clone());
        let mut app = Self {
            cursor: run.history.at(0),
            camera: Camera::for_outline(&run.outline),
            run,
            other: runs.second.clone().map(Run::new),
            overlaid: runs.overlay.clone().map(overlaid::Overlaid::new),
            parting: None,
            tolerance: None,
            script: VecDeque::new(),
            goal: None,
            mark: None,
            breaks: BreakSearch::new(runs.first.clone(), Vec::new()),
            playback: Playback::default(),
            viewport: Viewport::default(),
            charts: Charts::default(),
            view: View::Ride,
            focus: Pane::Track,
            enlarged: false,
            step: StepFocus::default(),
            selected_event: 0,
            force_pair: 0,
            shows_ends: false,
            overlay: None,
            help_scroll: Cell::new(0),
            summary_scroll: Cell::new(0),
            prompt: Prompt::default(),
            message: None,
            loader: Loader::watching(&runs),
            export: None,
            unconfirmed: None,
            saved_zones: Vec::new(),
            mouse: true,
            bytes_per_second: f64::INFINITY,
            hotspots: RefCell::default(),
            request: None,
            runs,
        };
        app.goal = Some(app.goal_for(at, false));
        app.tell_notices(&[]);
        app
    }

    pub fn track(&self) -> &Arc<Track> {
        self.run.history.track()
    }

    /// The cursor's place in the run, which for a solved ride is its tick.
    pub fn index(&self) -> u64 {
        self.cursor.now.index
    }

    /// The other run at the cursor's time, or at its own end.
    pub fn other_cursor(&self) -> Option<Cursor> {
        let history = &self.other.as_ref()?.history;
        Some(history.at(history.index_at_time(self.cursor.now.t)))
    }

    /// The other run's row, or else the recording's, if that covers the cursor's time.
    pub fn other_row(&self) -> Option<crate::tick::Row> {
        match &self.runs.overlay {
            Some(overlay) => overlay.at(self.cursor.now.t).map(|sample| sample.row),
            None => self.other_cursor().map(|cursor| cursor.row()),
        }
    }

    /// The first and last tick from the mark to the cursor, or of the loop that is playing.
    pub fn marked_range(&self) -> Option<[u64; 2]> {
        self.playback
            .looping
            .or(self.mark.map(|mark| [mark.min(self.index()), mark.max(self.index())]))
    }

    /// The bands by which the track is coloured.
    pub fn bands(&self) -> Bands {
        self.camera.colouring.bands(self.run.summary.figures.top_speed.value, self.track().units())
    }

    /// The panes of the present view, in the order that Tab visits them.
    pub fn panes(&self) -> Vec<Pane> {
        let listed = self.view.panes().iter().copied();
        match self.view {
            View::Ride => listed
                .filter(|pane| !self.is_chart(*pane))
                .chain(self.ride_charts().into_iter().map(|(pane, _)| pane))
                .collect(),
            _ => listed.collect(),
        }
    }

    pub fn show(&mut self, view: View) {
        (self.view, self.focus, self.enlarged) = (view, view.panes()[0], false);
        let events = &self.run.summary.events;
        self.selected_event = events
            .partition_point(|event| event.at.index < self.index())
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
        self.message = Some(Message::new([text], false));
    }

    pub fn complain(&mut self, text: impl ToString) {
        self.message = Some(Message::new([text.to_string()], true));
    }

    /// What was assumed about the track and any trace.
    pub fn notices(&self) -> Vec<String> {
        let of_trace =
            self.runs.first.follower().into_iter().flat_map(|follower| follower.notices());
        let all = self
            .track()
            .notices
            .iter()
            .map(ToString::to_string)
            .chain(of_trace)
            .chain(self.runs.second_notices());
        all.map(|it| harmless(&it).into_owned()).collect()
    }

    /// Adds those that are not among the `old` to the message.
    fn tell_notices(&mut self, old: &[String]) {
        let notices: Vec<String> =
            self.notices().into_iter().filter(|notice| !old.contains(notice)).collect();
        if !notices.is_empty() {
            self.message
                .get_or_insert(Message { text: Vec::new(), is_error: false })
                .text
                .extend(notices);
        }
    }
}
