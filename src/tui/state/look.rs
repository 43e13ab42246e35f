//! How the runs are displayed: the view, the pane in focus, and each pane's own settings.
//!
//! Only a frame knows how much fits, so drawing leaves scroll limits and hotspots in `Cell`s.

use std::cell::{Cell, RefCell};

use ratatui::layout::Rect;

use super::charts::Charts;
use super::event_list::EventList;
use super::step::{StageChoice, StepFocus};
use super::viewport::Viewport;
use super::{Camera, Hotspot, Overlay, Pane, Rides, View};
use crate::words::ChartKind;

pub struct Look {
    pub view: View,
    pub focus: Pane,
    pub enlarged: bool,
    pub overlay: Option<Overlay>,
    pub viewport: Viewport,
    pub charts: Charts,
    pub camera: Camera,
    pub step: StepFocus,
    pub events: EventList,
    /// Which pair of axes the g-g diagram shows.
    pub force_pair: usize,
    /// The lines scrolled past in the help and the summary. Drawing clamps both to the content.
    pub help_scroll: Cell<usize>,
    pub summary_scroll: Cell<usize>,
    /// What the last frame put where, for the mouse.
    pub hotspots: RefCell<Vec<(Rect, Hotspot)>>,
}

impl Look {
    pub fn new(rides: &Rides) -> Self {
        Self {
            view: View::Ride,
            focus: Pane::Track,
            enlarged: false,
            overlay: None,
            viewport: Viewport::default(),
            charts: Charts::default(),
            camera: Camera::for_outline(&rides.first.outline),
            step: StepFocus::default(),
            events: EventList::default(),
            force_pair: 0,
            help_scroll: Cell::new(0),
            summary_scroll: Cell::new(0),
            hotspots: RefCell::default(),
        }
    }

    /// Shows a view, with the first event at or after the tick at `index` selected.
    pub fn show(&mut self, view: View, rides: &Rides, index: u64) {
        self.view = view;
        self.focus = self.panes(rides)[0];
        self.enlarged = false;
        self.step.stage = StageChoice::FirstToDiffer;
        self.events.choose_from(&rides.first.summary, index);
    }

    /// The panes of the present view, in the order in which Tab visits them.
    pub fn panes(&self, rides: &Rides) -> Vec<Pane> {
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
    pub fn chart_for(&self, kind: ChartKind, rides: &Rides) -> ChartKind {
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
    pub fn charts_in_hand(&self, rides: &Rides) -> Vec<ChartKind> {
        match self.focus.chart() {
            Some(chart) => vec![chart],
            None => self.panes(rides).into_iter().filter_map(Pane::chart).collect(),
        }
    }
}
