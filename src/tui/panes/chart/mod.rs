//! A chart of columns against time or distance. The title is the legend and the read-out.

mod scale;
mod traces;

use ratatui::buffer::Buffer;
use ratatui::layout::Rect;
use ratatui::text::{Line, Span};

use super::FrameContext;
use crate::solver::ONE_G;
use crate::text::format_compact;
use crate::tick::{Column, Row};
use crate::tui::draw::{BOLD, FAINT, PLAIN, PaneSlot, Pen, TRACES, draw_text, first_fitting_line};
use crate::tui::state::YScale;
use crate::words::{ChartKind, ChartSeries, ChartSpec};

/// An enlarged chart is split into strips if each can have this many rows, with its title.
const MIN_STRIP_ROWS: u16 = 5;

/// The pen for the candidate that was not chosen.
pub const OTHER_CANDIDATE: Pen = Pen { glyph: Some('·'), ..Pen::solid(PLAIN) };

#[derive(Clone)]
struct ChartTrace {
    series: ChartSeries,
    pen: Pen,
}

/// A chart as the user has set it up, ready to draw.
#[derive(Clone)]
pub struct ChartWidget {
    spec: ChartSpec,
    /// Where traces coincide, a dashed one is on top, and otherwise the earlier one.
    traces: Vec<ChartTrace>,
    /// Text that is added to the title if there is room.
    remark: String,
    scale: Option<YScale>,
}

pub fn render(context: &FrameContext, buffer: &mut Buffer, slot: PaneSlot, kind: ChartKind) {
    let combined = ChartWidget::new(context, kind);
    let strip_count = combined.traces.len() as u16;
    let is_roomy =
        context.app.view_state.enlarged && slot.area.height >= strip_count * MIN_STRIP_ROWS;
    if !(combined.spec.may_split && is_roomy && strip_count > 1) {
        return combined.render(context, buffer, slot);
    }
    for (trace, slot) in
        combined.traces.iter().zip(slot.split_vertically(&vec![1; strip_count.into()]))
    {
        let pen = Pen { glyph: None, ..trace.pen };
        let mut strip =
            ChartWidget { traces: vec![ChartTrace { pen, ..trace.clone() }], ..combined.clone() };
        strip.spec.series = vec![trace.series.clone()];
        // A force that stays small would be lost on a scale that reaches 1 g.
        if kind == ChartKind::Forces {
            strip.spec.anchor = Some([0.0, 0.1]);
        }
        strip.render(context, buffer, slot);
    }
}

impl ChartWidget {
    pub fn new(context: &FrameContext, kind: ChartKind) -> Self {
        let app = context.app;
        let spec = app.view_state.displayed_chart_kind(kind, &app.runs).chart_for_run(app.cursor());
        let mut pens = TRACES;
        let mut remark = String::new();
        match kind {
            ChartKind::Drift => {
                pens[1] = pens[1].dashed();
                let height = (context.row[Column::Drift] / app.cursor().mass / ONE_G).abs();
                if height >= 1e-6 {
                    remark = format!("({} of height) ", app.track().units().format_length(height));
                }
            }
            ChartKind::Candidates => pens[1] = OTHER_CANDIDATE,
            _ => {}
        }
        let all_traces =
            spec.series.iter().cloned().zip(pens).map(|(series, pen)| ChartTrace { series, pen });
        let traces = all_traces
            .filter(|trace| !app.view_state.charts.hidden.contains(&trace.series.column))
            .collect();
        Self { spec, traces, remark, scale: app.view_state.charts.y_scale(kind).copied() }
    }

    /// Lists the user's adjustments that could hide data: outliers left out, zoom, and hidden
    /// traces.
    fn format_adjustments(&self) -> String {
        let outliers =
            self.scale.is_some_and(|scale| scale.excludes_outliers).then(|| "y 90% ".into());
        let zoom = self
            .scale
            .filter(|scale| scale.zoom != 0)
            .map(|scale| format!("y×{} ", format_compact(2.0_f64.powi(scale.zoom), 3)));
        let hidden = self.spec.series.len() - self.traces.len();
        let hidden = (hidden > 0).then(|| format!("{hidden} hidden "));
        [outliers, zoom, hidden].into_iter().flatten().collect()
    }

    pub fn render(&self, context: &FrameContext, buffer: &mut Buffer, slot: PaneSlot) {
        let mut inner = slot.draw_frame(buffer, self.title_line(context, slot));
        for line in self.comparison_lines(context, inner) {
            draw_text(buffer, inner, 1, 0, line);
            inner = Rect { y: inner.y + 1, height: inner.height - 1, ..inner };
        }
        self.render_traces(context, buffer, slot, inner);
    }

    /// The legend for the first `count` series: each one's label, followed by its `text`.
    fn legend_spans(
        &self,
        context: &FrameContext,
        gap: &str,
        count: usize,
        text: impl Fn(&ChartSeries) -> String,
    ) -> Vec<Span<'static>> {
        let entry = |ChartTrace { series, pen }: &ChartTrace| {
            let glyph = context.theme.legend_prefix(*pen);
            let label = format!("{glyph}{} ", series.label);
            [
                Span::styled(label.trim_start().to_owned(), pen.style),
                Span::styled(
                    format!("{}{gap}", text(series)),
                    if series.label.is_empty() { pen.style } else { PLAIN },
                ),
            ]
        };
        let ellipsis = (count < self.traces.len()).then(|| Span::styled("… ", FAINT));
        self.traces.iter().take(count).flat_map(entry).chain(ellipsis).collect()
    }

    /// The numbers of series to try in a legend, from all down to one. A series that does not fit
    /// is left out whole, so no number is cut.
    fn legend_lengths(&self) -> impl Iterator<Item = usize> {
        (1..=self.traces.len().max(1)).rev()
    }

    fn format_value(&self, series: &ChartSeries, value: f64) -> String {
        if value.is_finite() { (self.spec.format)(value * series.factor) } else { "none".into() }
    }

    fn title_line(&self, context: &FrameContext, slot: PaneSlot) -> Line<'static> {
        let title = |name: &str, gap: &str, count: usize, remark: &str| {
            let mut line = slot.name_line(name);
            line.push_span(gap[1..].to_owned());
            line.extend(self.legend_spans(context, gap, count, |series| {
                self.format_value(series, context.row[series.column])
            }));
            line.extend([
                Span::styled(remark.to_owned(), PLAIN),
                Span::styled(self.format_adjustments(), BOLD),
            ]);
            line
        };
        let trace_count = self.traces.len();
        let names = &self.spec.names;
        let roomy = names.first().map(|name| title(name, "  ", trace_count, &self.remark));
        let tight = names.iter().flat_map(|name| {
            [title(name, " ", trace_count, &self.remark), title(name, " ", trace_count, "")]
        });
        let shortest = self.spec.shortest_name();
        let fewer = self.legend_lengths().map(|count| title(shortest, " ", count, ""));
        // The title may lose its trailing space rather than drop a series.
        let last_resort = first_fitting_line(slot.area.width.saturating_sub(1), fewer);
        first_fitting_line(
            slot.max_title_width(),
            roomy.into_iter().chain(tight).chain([last_resort]),
        )
    }

    /// Lines that compare with the mark and the other run, as many as leave the chart most of its
    /// rows.
    fn comparison_lines(&self, context: &FrameContext, inner: Rect) -> Vec<Line<'static>> {
        let difference = |label: &'static str, from: &Row, to: &Row| {
            let change = |series: &ChartSeries| {
                self.format_value(series, to[series.column] - from[series.column])
            };
            let line = |count: usize| {
                let values = self.legend_spans(context, " ", count, change);
                Line::from([vec![Span::styled(label, FAINT)], values].concat())
            };
            first_fitting_line(inner.width, self.legend_lengths().map(line))
        };
        let has_any_series =
            |other: &&Row| self.traces.iter().any(|trace| !other[trace.series.column].is_nan());
        let mut lines: Vec<_> = context
            .other_row
            .iter()
            .filter(has_any_series)
            .map(|other| difference("Δ vs other ", other, &context.row))
            .collect();
        if let Some((mark, range_stats)) = &context.marked {
            lines.push(difference("Δ vs mark ", mark, &context.row));
            lines.extend(self.traces.iter().map(|ChartTrace { series, pen }| {
                let stats = range_stats[series.column];
                let [min, max, mean] = [stats.min, stats.max, stats.mean()]
                    .map(|value| self.format_value(series, value));
                Line::from(vec![
                    Span::styled(series.label.to_owned(), pen.style),
                    format!(" min {min} max {max} mean {mean}").into(),
                ])
            }));
        }
        lines.truncate(usize::from(inner.height * 2 / 5));
        lines
    }
}
