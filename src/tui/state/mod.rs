//! What the inspector knows and shows. Nothing here draws or reads keys.
//!
//! The [`App`] is made of parts, each of which has its own methods.
//!
//! | Part | Its files | What it holds |
//! |---|---|---|
//! | [`ShownRuns`] | `rides`, `run`, `binned_overlay` | The runs, as far as they are solved |
//! | [`Playhead`] | `playhead`, `playback` | The cursor, and where it is heading |
//! | [`ViewState`] | `view_state`, `view`, `viewport`, `charts`, `step`, `event_list` | What is shown, and at what scale |
//! | [`Messages`], [`Prompt`] | `messages`, `prompt` | The bottom line |
//! | [`RunLoader`], [`Exporter`] | `loader`, `export`, `job` | Reading and writing in the background |
//! | [`LiveSession`] | `live/` | A solver that is running, and its rows as they arrive |
//! | [`Optimiser`] | `optimiser` | A search for a better track, in the background |
//!
//! Only `work`, `reload`, `optimiser` and `live/` reach across the parts: the first drives them, and
//! the others swap the runs.

mod binned_overlay;
mod charts;
mod event_list;
mod export;
mod job;
mod live;
mod loader;
mod messages;
mod optimiser;
mod playback;
mod playhead;
mod prompt;
mod reload;
mod rides;
mod run;
mod step;
mod view;
mod view_state;
mod viewport;
mod work;

use std::collections::VecDeque;
use std::sync::Arc;
use std::time::Duration;

use crate::ride::{ColourBands, OpenRuns, RidePosition, RunCursor, Summary};
use crate::tick::End;
use crate::track::Track;
pub use charts::{UnknownSeries, YScale};
pub use event_list::EventFilter;
use export::Exporter;
pub use export::{ExportContents, PendingExport};
use job::BackgroundJob;
pub use job::SpawnError;
use live::LiveSession;
pub use live::{LiveOptions, LiveStatus};
pub use loader::LoadReason;
use loader::RunLoader;
use messages::Messages;
pub use messages::StatusMessage;
use optimiser::Optimiser;
pub use playhead::CursorGoal;
use playhead::Playhead;
pub use prompt::Prompt;
use rides::ShownRuns;
pub use run::ShownRun;
pub use step::StepSelection;
pub use view::{Camera, Hotspot, Modal, Pane, Projection, View};
use view_state::ViewState;

/// An action that only the terminal layer can carry out.
#[derive(Clone, Copy, PartialEq)]
pub enum TerminalRequest {
    Quit,
    Suspend,
    Repaint,
}

pub struct App {
    pub rides: ShownRuns,
    pub playhead: Playhead,
    pub look: ViewState,
    pub messages: Messages,
    pub prompt: Prompt,
    pub loader: RunLoader,
    pub exporter: Exporter,
    pub live: LiveSession,
    pub optimiser: Option<Optimiser>,
    /// Commands from the command line that have yet to be run.
    pub script: VecDeque<String>,
    pub request: Option<TerminalRequest>,
    pub mouse: bool,
    /// The bytes a second that playback can count on.
    pub bytes_per_second: f64,
    /// The longest that a key press blocks on its work, which then continues in the background.
    max_key_wait: Duration,
}

impl App {
    pub fn new(runs: OpenRuns, at: RidePosition, patience: Duration) -> Self {
        let loader = RunLoader::watching_files_of(&runs);
        let mut playhead = Playhead::new(runs.first.clone());
        playhead.goal = Some(playhead.goal_for_place(at, false));
        let rides = ShownRuns::new(runs);
        let mut messages = Messages::default();
        messages.show_with_assumptions(rides.urgent_notices(), rides.assumptions());
        let mut app = Self {
            look: ViewState::new(&rides),
            rides,
            playhead,
            messages,
            prompt: Prompt::default(),
            loader,
            exporter: Exporter::default(),
            live: LiveSession::default(),
            optimiser: None,
            script: VecDeque::new(),
            request: None,
            mouse: true,
            bytes_per_second: f64::INFINITY,
            max_key_wait: patience,
        };
        app.show_solver_output();
        app
    }

    pub fn track(&self) -> &Arc<Track> {
        self.rides.track()
    }

    /// The first run's summary, as far as that has been solved.
    pub fn summary(&self) -> &Summary {
        &self.rides.first.summary
    }

    pub fn cursor(&self) -> &RunCursor {
        &self.playhead.cursor
    }

    pub fn cursor_index(&self) -> u64 {
        self.playhead.cursor_index()
    }

    /// How the ride ends, if the cursor is on its last tick.
    pub fn end_at_cursor(&self) -> Option<End> {
        self.playhead.end_at_cursor(&self.rides.first.history)
    }

    /// The second run at the cursor's time, or at its own end.
    pub fn other_cursor(&self) -> Option<RunCursor> {
        self.rides.second_cursor_at(self.cursor().now.t)
    }

    /// How many sub-steps the Step view has to show.
    pub fn sub_step_count(&self) -> usize {
        StepSelection::sub_step_count(&self.rides.first.history, self.cursor())
    }

    /// The bands by which the track is coloured.
    pub fn colour_bands(&self) -> ColourBands {
        self.look.camera.colouring.bands(self.summary().top_speed(), self.track().units())
    }

    pub fn has_unsaved_zones(&self) -> bool {
        self.exporter.has_unsaved_zones(self.track())
    }

    pub fn visible_panes(&self) -> Vec<Pane> {
        self.look.visible_panes(&self.rides)
    }

    pub fn show_view(&mut self, view: View) {
        self.look.show_view(view, &self.rides, self.playhead.cursor_index());
    }

    /// Quits once any export is written, or at once if asked twice.
    pub fn quit(&mut self) {
        if self.exporter.is_writing() && !std::mem::replace(&mut self.exporter.then_quit, true) {
            self.messages.show_info("leaving once the export is written; q again abandons it");
        } else {
            self.request = Some(TerminalRequest::Quit);
        }
    }
}
