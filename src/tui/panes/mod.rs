//! Rendering the screen. Each pane has its own module, and this one puts them together.

mod candidates;
mod chart;
mod envelope;
mod events;
mod footer;
mod force_diagram;
mod header;
mod help;
mod layout;
mod ledger;
mod message;
mod picker;
mod rider;
mod status;
mod step;
mod summary;
mod timeline;
mod track;
mod waiting;

use ratatui::buffer::Buffer;
use ratatui::layout::{Constraint, Layout, Rect};

use super::draw::{PLAIN, PaneSlot, Theme, draw_paragraphs};
use super::state::{App, Hotspot, Modal, Pane, View};
use crate::ride::{AxisWindow, RowStats, StepDetail};
use crate::tick::Row;

/// Below this many columns and rows, only the tick and a request for more room are shown.
const MIN_SIZE: (u16, u16) = (60, 16);

/// The data that all panes of one frame share, computed once.
pub struct FrameContext<'a> {
    app: &'a App,
    theme: Theme,
    /// The range of time or distance that the charts show.
    window: AxisWindow,
    /// The row at the cursor.
    row: Row,
    /// The compared run's row at the cursor's time.
    other_row: Option<Row>,
    /// The mark's row, and the statistics of the marked range.
    marked: Option<(Row, RowStats)>,
    step_detail: Option<StepDetail>,
    /// The step that `step_detail` is compared with, and the first stage at which they differ.
    comparison_step: Option<(StepDetail, Option<usize>)>,
}

impl FrameContext<'_> {
    /// The Step view's label for the step that it compares with.
    fn comparison_step_label(&self) -> &'static str {
        if self.app.runs.opened.second.is_some() { "other" } else { "ours" }
    }

    /// The first stage whose result differs in the comparison step.
    fn differing_stage(&self) -> Option<usize> {
        self.comparison_step.as_ref().and_then(|(_, stage)| *stage)
    }

    /// The stage that is selected, if any is.
    fn selected_stage(&self) -> Option<usize> {
        self.app.view_state.step.stage.stage_index(self.differing_stage())
    }

    fn add_hotspot(&self, area: Rect, hotspot: Hotspot) {
        self.app.view_state.hotspots.borrow_mut().push((area, hotspot));
    }
}

pub fn render_screen(app: &App, theme: Theme, area: Rect) -> Buffer {
    let history = &app.runs.first.history;
    let marked = app.playhead.mark.zip(app.playhead.marked_range());
    let step_detail = (app.view_state.view == View::Step).then(|| app.step_detail()).flatten();
    let context = FrameContext {
        app,
        theme,
        window: app.view_state.viewport.window(&app.runs),
        row: app.cursor().current_row(),
        other_row: app.runs.comparison_row_at(app.cursor().now.t),
        marked: marked.map(|(mark, [first, last])| {
            (history.cursor_at(mark).current_row(), history.stats_between(first, last))
        }),
        comparison_step: step_detail.as_ref().and_then(|step| app.comparison_step(step)),
        step_detail,
    };
    app.view_state.hotspots.borrow_mut().clear();
    let mut buffer = Buffer::empty(area);
    if area.width < MIN_SIZE.0 || area.height < MIN_SIZE.1 {
        let advice =
            format!("Make the terminal at least {}×{}, or press q.", MIN_SIZE.0, MIN_SIZE.1);
        draw_paragraphs(
            &mut buffer,
            area,
            &[format!("tick {}", app.cursor().now.tick), advice],
            PLAIN,
        );
    } else {
        render_layout(&context, &mut buffer, area);
    }
    theme.restrict_to_terminal(&mut buffer);
    buffer
}

fn render_layout(context: &FrameContext, buffer: &mut Buffer, area: Rect) {
    let rows =
        [Constraint::Length(1), Constraint::Fill(1), Constraint::Length(1), Constraint::Length(1)];
    let [header_row, body, status_row, footer_row] = Layout::vertical(rows).areas(area);
    header::render(context, buffer, header_row);
    let mut has_timeline = false;
    match context.app.view_state.modal {
        Some(Modal::Help) => help::render(context, buffer, body),
        Some(Modal::Picker(selected)) => picker::render(buffer, body, selected),
        _ if context.app.live.is_waiting_for_first_row() => waiting::render(context, buffer, body),
        _ => has_timeline = render_view(context, buffer, body),
    }
    if let Some(current) = context.app.messages.current_message()
        && message::needs_box(current, area.width)
    {
        message::render_box(current, buffer, body);
    }
    let is_whole_ride_shown =
        has_timeline && context.app.view_state.viewport.shows_all(&context.app.runs);
    status::render(context, buffer, status_row, !is_whole_ride_shown);
    footer::render(context, buffer, footer_row);
}

/// Draws the view's panes, and returns whether a timeline runs under its charts.
fn render_view(context: &FrameContext, buffer: &mut Buffer, area: Rect) -> bool {
    let slots = layout::arrange_panes(context, buffer, area);
    let last_chart_area =
        slots.last().filter(|(pane, _)| pane.chart_kind().is_some()).map(|(_, slot)| slot.area);
    if let Some(last_chart_area) = last_chart_area {
        timeline::render_under_charts(
            context,
            buffer,
            Rect { y: area.bottom() - 1, height: 1, ..last_chart_area },
        );
    }
    for (pane, slot) in slots {
        context.add_hotspot(slot.area, Hotspot::Pane(pane));
        render_pane(
            context,
            buffer,
            pane,
            PaneSlot { focused: pane == context.app.view_state.focus, ..slot },
        );
    }
    last_chart_area.is_some()
}

fn render_pane(context: &FrameContext, buffer: &mut Buffer, pane: Pane, slot: PaneSlot) {
    let render = match pane {
        Pane::Track => track::render,
        Pane::Candidates => candidates::render,
        Pane::Questions => step::questions::render,
        Pane::Variables => step::variables::render,
        Pane::TraceComparison => step::trace_comparison::render,
        Pane::Ledger => ledger::render,
        Pane::Events => events::render,
        Pane::Summary => summary::render,
        Pane::Envelope(axis) => return envelope::render(context, buffer, slot, axis),
        Pane::ForceDiagram => force_diagram::render,
        Pane::Ahead => rider::ahead::render,
        Pane::Gauges => rider::gauges::render,
        Pane::Chart(kind) => return chart::render(context, buffer, slot, kind),
    };
    render(context, buffer, slot);
}
