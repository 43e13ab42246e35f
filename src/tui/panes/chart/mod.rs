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
const STRIP_ROWS: u16 = 5;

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
    chart: ChartSpec,
    /// Where traces coincide, the earlier one shows, or else a dashed one.
    traces: Vec<ChartTrace>,
    /// Text that is added to the title if there is room.
    remark: String,
    scale: Option<YScale>,
}

pub fn render(scene: &FrameContext, buffer: &mut Buffer, slot: PaneSlot, kind: ChartKind) {
    let whole = ChartWidget::new(scene, kind);
    let strips = whole.traces.len() as u16;
    let is_roomy = scene.app.look.enlarged && slot.area.height >= strips * STRIP_ROWS;
    if !(whole.chart.may_split && is_roomy && strips > 1) {
        return whole.render(scene, buffer, slot);
    }
    for (trace, slot) in whole.traces.iter().zip(slot.split_vertically(&vec![1; strips.into()])) {
        let pen = Pen { glyph: None, ..trace.pen };
        let mut strip =
            ChartWidget { traces: vec![ChartTrace { pen, ..trace.clone() }], ..whole.clone() };
        strip.chart.series = vec![trace.series.clone()];
        // A force that stays small would be lost on a scale that reaches 1 g.
        if kind == ChartKind::Forces {
            strip.chart.anchor = Some([0.0, 0.1]);
        }
        strip.render(scene, buffer, slot);
    }
}

impl ChartWidget {
    pub fn new(scene: &FrameContext, kind: ChartKind) -> Self {
        let app = scene.app;
        let chart = app.look.displayed_chart_kind(kind, &app.rides).chart_for_run(app.cursor());
        let mut pens = TRACES;
        let mut remark = String::new();
        match kind {
            ChartKind::Drift => {
                pens[1] = pens[1].dashed();
                let height = (scene.row[Column::Drift] / app.cursor().mass / ONE_G).abs();
                if height >= 1e-6 {
                    remark = format!("({} of height) ", app.track().units().format_length(height));
                }
            }
            ChartKind::Candidates => pens[1] = OTHER_CANDIDATE,
            _ => {}
        }
        let all =
            chart.series.iter().cloned().zip(pens).map(|(series, pen)| ChartTrace { series, pen });
        let traces =
            all.filter(|trace| !app.look.charts.hidden.contains(&trace.series.column)).collect();
        Self { chart, traces, remark, scale: app.look.charts.y_scale(kind).copied() }
    }

    /// Lists the user's adjustments that could hide data: outliers left out, zoom, and hidden
    /// traces.
    fn format_adjustments(&self) -> String {
        let bulk =
            self.scale.is_some_and(|scale| scale.excludes_outliers).then(|| "y bulk ".into());
        let zoom = self
            .scale
            .filter(|scale| scale.zoom != 0)
            .map(|scale| format!("y×{} ", format_compact(2.0_f64.powi(scale.zoom), 3)));
        let hidden = self.chart.series.len() - self.traces.len();
        let hidden = (hidden > 0).then(|| format!("{hidden} hidden "));
        [bulk, zoom, hidden].into_iter().flatten().collect()
    }

    pub fn render(&self, scene: &FrameContext, buffer: &mut Buffer, slot: PaneSlot) {
        let mut inner = slot.draw_frame(buffer, self.title_line(scene, slot));
        for line in self.comparison_lines(scene, inner) {
            draw_text(buffer, inner, 1, 0, line);
            inner = Rect { y: inner.y + 1, height: inner.height - 1, ..inner };
        }
        self.render_traces(scene, buffer, slot, inner);
    }

    /// The labels of the first `count` series, and what `text` says of each.
    fn legend_spans(
        &self,
        scene: &FrameContext,
        gap: &str,
        count: usize,
        text: impl Fn(&ChartSeries) -> String,
    ) -> Vec<Span<'static>> {
        let entry = |ChartTrace { series, pen }: &ChartTrace| {
            let glyph = scene.theme.legend_prefix(*pen);
            let label = format!("{glyph}{} ", series.label);
            [
                Span::styled(label.trim_start().to_owned(), pen.style),
                Span::styled(
                    format!("{}{gap}", text(series)),
                    if series.label.is_empty() { pen.style } else { PLAIN },
                ),
            ]
        };
        let more = (count < self.traces.len()).then(|| Span::styled("… ", FAINT));
        self.traces.iter().take(count).flat_map(entry).chain(more).collect()
    }

    /// The numbers of series to try in a legend, from all down to one. A series that does not fit
    /// is left out whole, so no number is cut.
    fn legend_lengths(&self) -> impl Iterator<Item = usize> {
        (1..=self.traces.len().max(1)).rev()
    }

    fn format_value(&self, series: &ChartSeries, value: f64) -> String {
        if value.is_finite() { (self.chart.format)(value * series.factor) } else { "none".into() }
    }

    fn title_line(&self, scene: &FrameContext, slot: PaneSlot) -> Line<'static> {
        let title = |name: &str, gap: &str, count: usize, remark: &str| {
            let mut line = slot.name_line(name);
            line.push_span(gap[1..].to_owned());
            line.extend(self.legend_spans(scene, gap, count, |series| {
                self.format_value(series, scene.row[series.column])
            }));
            line.extend([
                Span::styled(remark.to_owned(), PLAIN),
                Span::styled(self.format_adjustments(), BOLD),
            ]);
            line
        };
        let all = self.traces.len();
        let names = &self.chart.names;
        let roomy = names.first().map(|name| title(name, "  ", all, &self.remark));
        let tight = names
            .iter()
            .flat_map(|name| [title(name, " ", all, &self.remark), title(name, " ", all, "")]);
        let shortest = self.chart.shortest_name();
        let fewer = self.legend_lengths().map(|count| title(shortest, " ", count, ""));
        // The blank that ends a title is given up before a number is.
        let last_resort = first_fitting_line(slot.area.width.saturating_sub(1), fewer);
        first_fitting_line(
            slot.max_title_width(),
            roomy.into_iter().chain(tight).chain([last_resort]),
        )
    }

    /// Lines that compare with the mark and the other run, as many as leave the chart most of its
    /// rows.
    fn comparison_lines(&self, scene: &FrameContext, inner: Rect) -> Vec<Line<'static>> {
        let difference = |label: &'static str, from: &Row, to: &Row| {
            let change = |series: &ChartSeries| {
                self.format_value(series, to[series.column] - from[series.column])
            };
            let line = |count: usize| {
                let values = self.legend_spans(scene, " ", count, change);
                Line::from([vec![Span::styled(label, FAINT)], values].concat())
            };
            first_fitting_line(inner.width, self.legend_lengths().map(line))
        };
        let is_shared =
            |other: &&Row| self.traces.iter().any(|trace| !other[trace.series.column].is_nan());
        let mut lines: Vec<_> = scene
            .other
            .iter()
            .filter(is_shared)
            .map(|other| difference("Δ vs other ", other, &scene.row))
            .collect();
        if let Some((mark, range_stats)) = &scene.marked {
            lines.push(difference("Δ vs mark ", mark, &scene.row));
            lines.extend(self.traces.iter().map(|ChartTrace { series, pen }| {
                let stats = range_stats[series.column];
                let [least, most, mean] = [stats.least, stats.most, stats.mean()]
                    .map(|value| self.format_value(series, value));
                Line::from(vec![
                    Span::styled(series.label.to_owned(), pen.style),
                    format!(" min {least} max {most} mean {mean}").into(),
                ])
            }));
        }
        lines.truncate(usize::from(inner.height * 2 / 5));
        lines
    }
}
