//! How the runs are displayed: the view, the pane in focus, and each pane's own settings.
//!
//! Only a frame knows how much fits, so drawing leaves scroll limits and hotspots in `Cell`s.

use std::cell::{Cell, RefCell};

use ratatui::layout::Rect;

use super::charts::ChartSettings;
use super::event_list::EventList;
use super::step::{StageSelection, StepSelection};
use super::viewport::ChartViewport;
use super::{Camera, Hotspot, Modal, Pane, ShownRuns, View};
use crate::words::ChartKind;

pub struct ViewState {
    pub view: View,
    pub focus: Pane,
    /// Whether the pane in focus fills the view.
    pub enlarged: bool,
    pub modal: Option<Modal>,
    pub viewport: ChartViewport,
    pub charts: ChartSettings,
    pub camera: Camera,
    pub step: StepSelection,
    pub events: EventList,
    /// The pair of axes that the g-g diagram shows, as an index into `AXIS_PAIRS`.
    pub axis_pair_index: usize,
    /// The lines scrolled past in the help and the summary. Drawing clamps both to the content.
    pub help_scroll: Cell<usize>,
    pub summary_scroll: Cell<usize>,
    /// The clickable areas of the last frame.
    pub hotspots: RefCell<Vec<(Rect, Hotspot)>>,
}

impl ViewState {
    pub fn new(runs: &ShownRuns) -> Self {
        Self {
            view: View::Ride,
            focus: Pane::Track,
            enlarged: false,
            modal: None,
            viewport: ChartViewport::default(),
            charts: ChartSettings::default(),
            camera: Camera::for_outline(&runs.first.outline),
            step: StepSelection::default(),
            events: EventList::default(),
            axis_pair_index: 0,
            help_scroll: Cell::new(0),
            summary_scroll: Cell::new(0),
            hotspots: RefCell::default(),
        }
    }

    /// Shows a view, with the first event at or after the tick at `index` selected.
    pub fn show_view(&mut self, view: View, runs: &ShownRuns, index: u64) {
        self.view = view;
        self.focus = self.visible_panes(runs)[0];
        self.enlarged = false;
        self.step.stage = StageSelection::FirstToDiffer;
        self.events.select_from_tick(&runs.first.summary, index);
    }

    /// The panes of the present view, in the order in which Tab visits them.
    pub fn visible_panes(&self, runs: &ShownRuns) -> Vec<Pane> {
        if self.view == View::Step && runs.opened.first.is_on_own_path() {
            return vec![
                Pane::TraceComparison,
                Pane::Chart(ChartKind::StepError),
                Pane::Chart(ChartKind::ForceError),
            ];
        }
        let mut panes = self.view.panes().to_vec();
        if self.view == View::Ride {
            if !runs.opened.first.has_candidates() {
                panes[1] = Pane::Chart(ChartKind::StepError);
            }
            panes.extend(ChartKind::for_plotted_expressions(&runs.opened.first).map(Pane::Chart));
        }
        panes
    }

    /// The chart that is drawn in the place of one of this kind.
    pub fn displayed_chart_kind(&self, kind: ChartKind, runs: &ShownRuns) -> ChartKind {
        let has_unknown_axes =
            runs.opened.overlay.as_ref().is_some_and(|overlay| overlay.has_unknown_axes());
        match kind {
            ChartKind::Forces
                if self.charts.compares_end_cars && runs.opened.first.car_count() > 1 =>
            {
                ChartKind::FrontAndBack(0)
            }
            ChartKind::Energies if runs.opened.first.analysis.is_some() => {
                ChartKind::MeasuredEnergy
            }
            ChartKind::Forces if has_unknown_axes => ChartKind::ForceSize,
            other => other,
        }
    }

    /// The chart that has the focus, or if none has, all those in view.
    pub fn focused_charts(&self, runs: &ShownRuns) -> Vec<ChartKind> {
        match self.focus.chart_kind() {
            Some(chart) => vec![chart],
            None => self.visible_panes(runs).into_iter().filter_map(Pane::chart_kind).collect(),
        }
    }
}
