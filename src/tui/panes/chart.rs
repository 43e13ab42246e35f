//! A chart of columns against time or distance. Its title is its legend and its read-out.

use ratatui::buffer::Buffer;
use ratatui::layout::Rect;
use ratatui::text::{Line, Span};

use super::Scene;
use crate::ride::{self, Bins, Column, Row};
use crate::tui::draw::{
    ALARM, BOLD, FAINT, OTHER_RUN, PLAIN, Pen, Plot, Slot, YAxis, beside_gutter, first_fitting,
    put, x_ticks,
};
use crate::tui::state::Hotspot;

#[derive(Clone, Copy)]
pub struct Series<'a> {
    pub label: &'a str,
    pub column: Column,
    /// From the column's unit to the chart's.
    pub factor: f64,
    pub pen: Pen,
}

pub struct Chart<'a> {
    /// Longest first; the first that fits is used.
    pub names: &'a [&'a str],
    /// Where they coincide the earlier shows, or a dashed one.
    pub series: Vec<Series<'a>>,
    pub format: fn(f64) -> String,
    /// A range that is always in view.
    pub anchor: Option<[f64; 2]>,
    /// Added to the title if there is room.
    pub remark: String,
}

impl Chart<'_> {
    pub fn render(&self, scene: &Scene, buffer: &mut Buffer, slot: Slot) {
        let mut inner = slot.frame(buffer, self.title(scene, slot));
        for line in self.comparisons(scene, inner) {
            put(buffer, inner, 1, 0, line);
            inner = Rect { y: inner.y + 1, height: inner.height - 1, ..inner };
        }
        self.render_traces(scene, buffer, slot, inner);
    }

    /// Each series' label and what `text` says of it.
    fn legend(
        &self,
        scene: &Scene,
        gap: &str,
        text: impl Fn(&Series) -> String,
    ) -> Vec<Span<'static>> {
        let entry = |series: &Series| {
            let glyph = scene.theme.legend_prefix(series.pen);
            let label = format!("{glyph}{} ", series.label);
            [
                Span::styled(label.trim_start().to_owned(), series.pen.style),
                Span::styled(
                    format!("{}{gap}", text(series)),
                    if series.label.is_empty() { series.pen.style } else { PLAIN },
                ),
            ]
        };
        self.series.iter().flat_map(entry).collect()
    }

    fn value(&self, series: &Series, value: f64) -> String {
        if value.is_finite() { (self.format)(value * series.factor) } else { "none".into() }
    }

    fn title(&self, scene: &Scene, slot: Slot) -> Line<'static> {
        let title = |name: &str, gap: &str, remark: &str| {
            let mut line = slot.name(name);
            line.push_span(gap[1..].to_owned());
            line.extend(
                self.legend(scene, gap, |series| self.value(series, scene.row[series.column])),
            );
            line.push_span(Span::styled(remark.to_owned(), PLAIN));
            line
        };
        let roomy = self.names.first().map(|name| title(name, "  ", &self.remark));
        let tight = self
            .names
            .iter()
            .flat_map(|name| [title(name, " ", &self.remark), title(name, " ", "")]);
        first_fitting(slot.title_room(), roomy.into_iter().chain(tight))
    }

    /// Lines on the mark and the other run, as many as leave the chart most of its rows.
    fn comparisons(&self, scene: &Scene, inner: Rect) -> Vec<Line<'static>> {
        let difference = |label: &'static str, from: &Row, to: &Row| {
            let values = self.legend(scene, " ", |series| {
                self.value(series, to[series.column] - from[series.column])
            });
            Line::from([vec![Span::styled(label, FAINT)], values].concat())
        };
        let is_shared =
            |other: &&Row| self.series.iter().any(|series| !other[series.column].is_nan());
        let mut lines: Vec<_> = scene
            .other
            .iter()
            .filter(is_shared)
            .map(|other| difference("Δ vs other ", other, &scene.row))
            .collect();
        if let Some((mark, spans)) = &scene.marked {
            lines.push(difference("Δ vs mark ", mark, &scene.row));
            lines.extend(self.series.iter().map(|series| {
                let span = spans[series.column];
                let [least, most, mean] =
                    [span.least, span.most, span.mean()].map(|value| self.value(series, value));
                Line::from(vec![
                    Span::styled(series.label.to_owned(), series.pen.style),
                    format!(" min {least} max {most} mean {mean}").into(),
                ])
            }));
        }
        lines.truncate(usize::from(inner.height * 2 / 5));
        lines
    }

    /// Draws the traces in `area`, and the shared axis on the slot's bottom line.
    pub fn render_traces(&self, scene: &Scene, buffer: &mut Buffer, slot: Slot, area: Rect) {
        let area = beside_gutter(area);
        if area.is_empty() {
            return;
        }
        let (app, window) = (scene.app, scene.window);

        let bins = 2 * usize::from(area.width);
        let own = app.run.bins(window, bins);
        let other = app.other.as_ref().map(|other| other.bins(window, bins));
        let own_bins = own.bins.iter().filter(|bin| {
            app.run.summary.run_up.is_none_or(|from| bin[Column::Tick].most < from.tick as f64)
        });
        let axis =
            self.axis(own_bins.chain(other.iter().flat_map(|other| &other.bins)), area.height);

        let mut plot = Plot::new(area, scene.theme);
        let (dashed, solid): (Vec<&Series>, Vec<_>) =
            self.series.iter().partition(|series| series.pen.dashed);
        if let Some(other) = &other {
            for series in &solid {
                draw_trace(&mut plot, other, &axis, &Series { pen: OTHER_RUN, ..**series });
            }
        }
        plot.baseline = Some(axis.dot(0.0));
        solid.iter().rev().for_each(|series| draw_trace(&mut plot, &own, &axis, series));
        plot.baseline = None;
        dashed.iter().for_each(|series| draw_trace(&mut plot, &own, &axis, series));
        let x = |row: &Row| window.bin(row[window.axis], bins) as f64;
        plot.dim_after(x(&scene.row));
        plot.rule_column(x(&scene.row), '│', BOLD);
        if let Some((mark, _)) =
            scene.marked.as_ref().filter(|(mark, _)| window.contains(mark[window.axis]))
        {
            plot.rule_column(x(mark), '┊', PLAIN);
        }
        plot.rule_row(axis.dot(0.0), '┈', FAINT);
        plot.render(buffer);
        axis.render(buffer, area);

        scene.hotspot(area, Hotspot::Seek(window));
        for (value, label) in x_ticks(window.from, window.to, area.width, window.axis.unit()) {
            slot.tick(buffer, window.bin(value, bins) as f64, &label);
        }
    }

    fn axis<'t>(&self, bins: impl Iterator<Item = &'t ride::RowStats>, rows: u16) -> YAxis {
        let [mut least, mut most] = self.anchor.unwrap_or([f64::INFINITY, f64::NEG_INFINITY]);
        for bin in bins {
            for series in &self.series {
                let span = bin[series.column];
                for value in [span.least, span.most]
                    .map(|value| value * series.factor)
                    .into_iter()
                    .filter(|v| v.is_finite())
                {
                    (least, most) = (least.min(value), most.max(value));
                }
            }
        }
        YAxis::covering(least, most, rows)
    }
}

/// Every bin's whole range, joined to the next. Empty cells break the line.
fn draw_trace(plot: &mut Plot, trace: &Bins, axis: &YAxis, series: &Series) {
    let mut last: Option<(f64, ride::Stats)> = None;
    let y = |value: f64| axis.dot(value * series.factor);
    for (x, bin) in
        (0..).map(f64::from).zip(&trace.bins).filter(|(_, bin)| !bin[Column::Tick].is_empty())
    {
        let (x, span) = (x + 0.5, bin[series.column]);
        let previous = last.take();
        if span.is_empty() {
            continue;
        } else if !(span.most - span.least).is_finite() {
            plot.mark([x, 0.0], '!', ALARM);
            continue;
        }
        if let Some((from, before)) = previous {
            let leave = span.mean().max(before.least).min(before.most);
            plot.line([from, y(leave)], [x, y(leave.max(span.least).min(span.most))], series.pen);
        }
        plot.line([x, y(span.least)], [x, y(span.most)], series.pen);
        let height = plot.size()[1];
        if y(span.most).min(y(span.least)) < 0.0 {
            plot.mark([x, 0.0], '▲', ALARM);
        }
        if y(span.most).max(y(span.least)) >= height {
            plot.mark([x, height - 1.0], '▼', ALARM);
        }
        last = Some((x, span));
    }
}
