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
    pub enlarged: bool,
    pub overlay: Option<Modal>,
    pub viewport: ChartViewport,
    pub charts: ChartSettings,
    pub camera: Camera,
    pub step: StepSelection,
    pub events: EventList,
    /// Which pair of axes the g-g diagram shows.
    pub force_pair: usize,
    /// The lines scrolled past in the help and the summary. Drawing clamps both to the content.
    pub help_scroll: Cell<usize>,
    pub summary_scroll: Cell<usize>,
    /// What the last frame put where, for the mouse.
    pub hotspots: RefCell<Vec<(Rect, Hotspot)>>,
}

impl ViewState {
    pub fn new(rides: &ShownRuns) -> Self {
        Self {
            view: View::Ride,
            focus: Pane::Track,
            enlarged: false,
            overlay: None,
            viewport: ChartViewport::default(),
            charts: ChartSettings::default(),
            camera: Camera::for_outline(&rides.first.outline),
            step: StepSelection::default(),
            events: EventList::default(),
            force_pair: 0,
            help_scroll: Cell::new(0),
            summary_scroll: Cell::new(0),
            hotspots: RefCell::default(),
        }
    }

    /// Shows a view, with the first event at or after the tick at `index` selected.
    pub fn show_view(&mut self, view: View, rides: &ShownRuns, index: u64) {
        self.view = view;
        self.focus = self.visible_panes(rides)[0];
        self.enlarged = false;
        self.step.stage = StageSelection::FirstToDiffer;
        self.events.select_from_tick(&rides.first.summary, index);
    }

    /// The panes of the present view, in the order in which Tab visits them.
    pub fn visible_panes(&self, rides: &ShownRuns) -> Vec<Pane> {
        if self.view == View::Step && rides.runs.first.is_on_own_path() {
            return vec![
                Pane::Account,
                Pane::Chart(ChartKind::StepError),
                Pane::Chart(ChartKind::ForceError),
            ];
        }
        let mut panes = self.view.panes().to_vec();
        if self.view == View::Ride {
            if !rides.runs.first.has_candidates() {
                panes[1] = Pane::Chart(ChartKind::StepError);
            }
            panes.extend(ChartKind::for_plotted_expressions(&rides.runs.first).map(Pane::Chart));
        }
        panes
    }

    /// The chart that is drawn in the place of one of this kind.
    pub fn displayed_chart_kind(&self, kind: ChartKind, rides: &ShownRuns) -> ChartKind {
        let is_unoriented =
            rides.runs.overlay.as_ref().is_some_and(|overlay| overlay.has_unknown_axes());
        match kind {
            ChartKind::Forces if self.charts.shows_ends && rides.runs.first.car_count() > 1 => {
                ChartKind::FrontAndBack(0)
            }
            ChartKind::Energies if rides.runs.first.study.is_some() => ChartKind::MeasuredEnergy,
            ChartKind::Forces if is_unoriented => ChartKind::ForceSize,
            other => other,
        }
    }

    /// The chart that has the focus, or if none has, all those in view.
    pub fn focused_charts(&self, rides: &ShownRuns) -> Vec<ChartKind> {
        match self.focus.chart_kind() {
            Some(chart) => vec![chart],
            None => self.visible_panes(rides).into_iter().filter_map(Pane::chart_kind).collect(),
        }
    }
}
