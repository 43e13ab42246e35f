//! What the inspector knows and shows. Nothing here draws or reads keys.
//!
//! The [`App`] is made of parts, each of which has its own methods.
//!
//! | Part | Its files | What it holds |
//! |---|---|---|
//! | [`ShownRuns`] | `shown_runs`, `shown_run`, `binned_overlay` | The runs, as far as they are solved |
//! | [`Playhead`] | `playhead`, `playback` | The cursor, and where it is heading |
//! | [`ViewState`] | `view_state`, `view`, `viewport`, `charts`, `step`, `event_list` | What is shown, and at what scale |
//! | [`Messages`], [`Prompt`] | `messages`, `prompt` | The bottom line |
//! | [`RunLoader`], [`Exporter`] | `loader`, `export`, `job` | Reading and writing in the background |
//! | [`LiveSession`] | `live/` | A solver that is running, and its rows as they arrive |
//! | [`Optimiser`] | `optimiser` | A search for a better track, in the background |
//!
//! Only `work`, `reload`, `optimiser` and `live/` reach across the parts: the first drives them,
//! and the others swap the runs.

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
mod shown_run;
mod shown_runs;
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
pub use shown_run::ShownRun;
use shown_runs::ShownRuns;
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
    pub runs: ShownRuns,
    pub playhead: Playhead,
    pub view_state: ViewState,
    pub messages: Messages,
    pub prompt: Prompt,
    pub loader: RunLoader,
    pub exporter: Exporter,
    pub live: LiveSession,
    pub optimiser: Option<Optimiser>,
    /// Commands from the command line that have yet to be run.
    pub script: VecDeque<String>,
    pub terminal_request: Option<TerminalRequest>,
    pub is_mouse_enabled: bool,
    /// The output rate that playback can rely on. Panes draw less detail on a slow link.
    pub bytes_per_second: f64,
    /// The longest that a key press blocks on its work, which then continues in the background.
    max_key_wait: Duration,
}

impl App {
    pub fn new(opened: OpenRuns, start_position: RidePosition, max_key_wait: Duration) -> Self {
        let loader = RunLoader::watching_files_of(&opened);
        let mut playhead = Playhead::new(opened.first.clone());
        playhead.goal = Some(playhead.goal_for_place(start_position, false));
        let runs = ShownRuns::new(opened);
        let mut messages = Messages::default();
        messages.show_with_assumptions(runs.urgent_notices(), runs.assumptions());
        let mut app = Self {
            view_state: ViewState::new(&runs),
            runs,
            playhead,
            messages,
            prompt: Prompt::default(),
            loader,
            exporter: Exporter::default(),
            live: LiveSession::default(),
            optimiser: None,
            script: VecDeque::new(),
            terminal_request: None,
            is_mouse_enabled: true,
            bytes_per_second: f64::INFINITY,
            max_key_wait,
        };
        app.show_solver_output();
        app
    }

    pub fn track(&self) -> &Arc<Track> {
        self.runs.track()
    }

    /// The first run's summary, as far as that has been solved.
    pub fn summary(&self) -> &Summary {
        &self.runs.first.summary
    }

    pub fn cursor(&self) -> &RunCursor {
        &self.playhead.cursor
    }

    pub fn cursor_index(&self) -> u64 {
        self.playhead.cursor_index()
    }

    /// How the ride ends, if the cursor is on its last tick.
    pub fn end_at_cursor(&self) -> Option<End> {
        self.playhead.end_at_cursor(&self.runs.first.history)
    }

    /// The second run at the cursor's time, or at its own end.
    pub fn second_cursor(&self) -> Option<RunCursor> {
        self.runs.second_cursor_at(self.cursor().now.t)
    }

    /// How many sub-steps the Step view has to show.
    pub fn sub_step_count(&self) -> usize {
        StepSelection::sub_step_count(&self.runs.first.history, self.cursor())
    }

    /// The bands by which the track is coloured.
    pub fn colour_bands(&self) -> ColourBands {
        self.view_state.camera.colouring.bands(self.summary().top_speed(), self.track().units())
    }

    pub fn has_unsaved_zones(&self) -> bool {
        self.exporter.has_unsaved_zones(self.track())
    }

    pub fn visible_panes(&self) -> Vec<Pane> {
        self.view_state.visible_panes(&self.runs)
    }

    pub fn show_view(&mut self, view: View) {
        self.view_state.show_view(view, &self.runs, self.playhead.cursor_index());
    }

    /// Quits once any export is written, or at once if asked twice.
    pub fn quit(&mut self) {
        if self.exporter.is_writing() && !std::mem::replace(&mut self.exporter.quit_when_done, true)
        {
            self.messages
                .show_info("quitting once the export is written; q again cancels the export");
        } else {
            self.terminal_request = Some(TerminalRequest::Quit);
        }
    }
}
