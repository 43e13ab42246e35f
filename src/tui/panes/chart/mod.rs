//! A chart of columns against time or distance. Its title is its legend and its read-out.

pub mod contents;
mod scale;
mod traces;

use ratatui::buffer::Buffer;
use ratatui::layout::Rect;
use ratatui::text::{Line, Span};

use super::Scene;
use crate::text::{brief, significant};
use crate::tick::{Column, Row};
use crate::tui::draw::{BOLD, FAINT, PLAIN, Pen, Slot, first_fitting, put};
use crate::tui::state::YScale;

#[derive(Clone, Copy)]
pub struct Series<'a> {
    pub label: &'a str,
    pub column: Column,
    /// From the column's unit to the chart's.
    pub factor: f64,
    pub pen: Pen,
}

#[derive(Clone)]
pub struct Chart<'a> {
    /// Longest first; the first that fits is used.
    pub names: Vec<String>,
    /// Where they coincide the earlier shows, or a dashed one.
    pub series: Vec<Series<'a>>,
    pub format: fn(f64) -> String,
    /// A range that is always in view.
    pub anchor: Option<[f64; 2]>,
    /// Added to the title if there is room.
    pub remark: String,
    pub scale: Option<YScale>,
    /// How many series have been taken out.
    pub hidden: usize,
}

impl<'a> Chart<'a> {
    pub fn new(names: &[&str], series: Vec<Series<'a>>) -> Self {
        Self {
            names: names.iter().copied().map(String::from).collect(),
            series,
            format: |value| significant(value, 3),
            anchor: Some([0.0; 2]),
            remark: String::new(),
            scale: None,
            hidden: 0,
        }
    }

    pub fn hide(&mut self, columns: &[Column]) {
        self.hidden +=
            self.series.extract_if(.., |series| columns.contains(&series.column)).count();
    }

    /// What the user has done to it that could keep something out of sight.
    fn changes(&self) -> String {
        let bulk = self.scale.is_some_and(|scale| scale.fits_bulk).then(|| "y bulk ".into());
        let zoom = self
            .scale
            .filter(|scale| scale.zoom != 0)
            .map(|scale| format!("y×{} ", brief(2.0_f64.powi(scale.zoom), 3)));
        let hidden = (self.hidden > 0).then(|| format!("{} hidden ", self.hidden));
        [bulk, zoom, hidden].into_iter().flatten().collect()
    }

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
            line.extend([
                Span::styled(remark.to_owned(), PLAIN),
                Span::styled(self.changes(), BOLD),
            ]);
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
        if let Some((mark, range_stats)) = &scene.marked {
            lines.push(difference("Δ vs mark ", mark, &scene.row));
            lines.extend(self.series.iter().map(|series| {
                let stats = range_stats[series.column];
                let [least, most, mean] =
                    [stats.least, stats.most, stats.mean()].map(|value| self.value(series, value));
                Line::from(vec![
                    Span::styled(series.label.to_owned(), series.pen.style),
                    format!(" min {least} max {most} mean {mean}").into(),
                ])
            }));
        }
        lines.truncate(usize::from(inner.height * 2 / 5));
        lines
    }
}
