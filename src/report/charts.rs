//! The charts. Each pixel spans the minimum and maximum of its ticks, so that no spike is lost.

use std::ops::Range;

use plotters::prelude::*;

use super::drawing::{
    self, COMPARISON_COLOUR, ChartAxes, DrawResult, FOREGROUND, MARGINS, PX, PlotArea,
    ReportBackend, SERIES_COLOURS,
};
use super::markup::sanitise_for_xml;
use super::{CompletedRun, Report};
use crate::ride::{AxisWindow, ChartBins};
use crate::text::truncate_with_ellipsis;
use crate::tick::Column;
use crate::words::{ChartKind, ChartSeries, ChartSpec};

const STRIP_HEIGHT: u32 = 150 * PX;
/// The number of rows over which section labels are staggered, so that few are crowded out.
const SECTION_LABEL_ROWS: usize = 2;

type Polyline = Vec<(f64, f64)>;

/// One chart, ready to draw.
pub struct StripChart {
    pub caption: String,
    pub x: Range<f64>,
    pub legend: Vec<(String, RGBColor)>,
    /// The lines in drawing order, so the last is on top.
    pub lines: Vec<(Polyline, RGBColor)>,
    /// The x position and name of each section's start, in order.
    pub section_labels: Vec<(f64, String)>,
}

/// The minimum and maximum of one bin, along each axis.
pub struct BinExtent {
    pub x: [f64; 2],
    pub y: [f64; 2],
}

impl Report {
    /// All the charts, for a picture this wide.
    pub(super) fn all_strip_charts(&self, width: u32) -> Vec<StripChart> {
        use ChartKind::*;
        let cursor = self.first.history.latest_cursor();
        let mut kinds = vec![self.force_chart_kind(), Forces, Speed, Height, Rotation, Drift];
        kinds.dedup();
        if cursor.is_on_own_path() {
            kinds.splice(..0, [StepError, ForceError]);
        }
        if cursor.analysis.is_some() {
            kinds.insert(0, MeasuredEnergy);
        }
        let end_cars = self
            .first
            .end_cars
            .iter()
            .flat_map(|end_cars| (0..3).map(|axis| end_cars.force_chart(cursor, axis)));
        self.time_charts(&kinds, width).into_iter().chain(end_cars).collect()
    }

    /// The kind of force chart on which a recording can be compared.
    pub(super) fn force_chart_kind(&self) -> ChartKind {
        let is_unoriented =
            self.overlay.as_ref().is_some_and(|(_, overlay)| overlay.has_unknown_axes());
        if is_unoriented { ChartKind::ForceSize } else { ChartKind::Forces }
    }

    /// Charts of these kinds against time.
    pub(super) fn time_charts(&self, kinds: &[ChartKind], width: u32) -> Vec<StripChart> {
        let cursor = self.first.history.latest_cursor();
        let from = self.first.history.cursor_at(0).now.t;
        let other_end = self.second.as_ref().map_or(from, |(_, run)| run.summary.last.t);
        let window = AxisWindow {
            axis: Column::Time,
            from,
            to: cursor.now.t.max(other_end).max(from + 1e-6),
        };
        let bin_count = ((width - MARGINS[0]) / PX) as usize;
        let bins = |run: &CompletedRun| {
            let mut bins = ChartBins::new(&run.history, window, bin_count);
            while bins.replay_next_tick() {}
            bins
        };
        let first = bins(&self.first);
        let second = self.second.as_ref().map(|(name, run)| (name, bins(run)));
        let recorded = self
            .overlay
            .as_ref()
            .map(|(name, overlay)| (name, ChartBins::from_overlay(overlay, window, bin_count)));
        let other = second.or(recorded);
        kinds
            .iter()
            .map(|kind| build_time_chart(&kind.chart_for_run(cursor), &first, other.as_ref()))
            .collect()
    }
}

/// Builds one chart against time. `other` is a second run or a recording, with its name.
fn build_time_chart(
    chart: &ChartSpec,
    first: &ChartBins,
    other: Option<&(&String, ChartBins)>,
) -> StripChart {
    let coloured = chart.series.iter().zip(SERIES_COLOURS);
    // A single line is identified by the chart's caption. One of several needs its own label.
    let label = |series: &ChartSeries| match series.label.as_str() {
        "" if chart.series.len() > 1 => series.column.name().to_owned(),
        text => text.to_owned(),
    };
    let labelled = coloured.clone().map(|(series, colour)| (label(series), colour));
    let mut legend: Vec<_> = labelled.filter(|(label, _)| !label.is_empty()).collect();
    let mut lines = Vec::new();
    if let Some((name, bins)) = other {
        let other_lines = chart.series.iter().flat_map(|series| series_polylines(bins, series));
        lines.extend(other_lines.map(|line| (line, COMPARISON_COLOUR)));
        let name = if legend.is_empty() {
            truncate_with_ellipsis(name, 18).into_owned()
        } else {
            "other".into()
        };
        legend.extend((!lines.is_empty()).then_some((name, COMPARISON_COLOUR)));
    }
    for (series, colour) in coloured.rev() {
        lines.extend(series_polylines(first, series).into_iter().map(|line| (line, colour)));
    }
    let caption = format!("{} against time, s", chart.names[0]);
    StripChart {
        caption,
        x: first.window.from..first.window.to,
        legend,
        lines,
        section_labels: Vec::new(),
    }
}

fn series_polylines(bins: &ChartBins, series: &ChartSeries) -> Vec<Polyline> {
    let filled = bins.bins.iter().filter(|bin| !bin[Column::Time].is_empty());
    min_max_polylines(filled.map(|bin| BinExtent {
        x: [bin[Column::Time].min, bin[Column::Time].max],
        y: [bin[series.column].min, bin[series.column].max].map(|value| value * series.factor),
    }))
}

/// Builds polylines through every bin's minimum and maximum. A non-finite bin starts a new line.
pub fn min_max_polylines(extents: impl Iterator<Item = BinExtent>) -> Vec<Polyline> {
    let mut lines = vec![Polyline::new()];
    for BinExtent { x, y: [min, max] } in extents {
        match lines.last_mut() {
            Some(line) if min.abs() < 1e150 && max.abs() < 1e150 => {
                // The nearer end comes first, so that a steady slope makes a plain line.
                let is_falling = line.last().is_some_and(|(_, last)| *last > 0.5 * (min + max));
                let y = if is_falling { [max, min] } else { [min, max] };
                line.extend(x.into_iter().zip(y));
            }
            _ => lines.push(Polyline::new()),
        }
    }
    lines.retain(|line| !line.is_empty());
    lines
}

/// The preferred height of the charts when they are stacked.
pub fn total_height(strips: &[StripChart]) -> u32 {
    STRIP_HEIGHT * strips.len() as u32
}

pub fn draw_charts(strips: &[StripChart], area: &PlotArea<impl ReportBackend>) -> DrawResult {
    let areas = area.split_evenly((strips.len(), 1));
    strips.iter().zip(&areas).try_for_each(|(strip, area)| strip.draw(area))
}

impl StripChart {
    fn draw(&self, area: &PlotArea<impl ReportBackend>) -> DrawResult {
        let values = self.lines.iter().flat_map(|(line, _)| line).map(|(_, y)| *y);
        let min = values.clone().fold(0.0, f64::min);
        let max = values.fold(0.0, f64::max);
        let margin = if max - min > 1e-30 { 0.06 * (max - min) } else { 1.0 };
        let label_headroom = if self.section_labels.is_empty() { 0.0 } else { 6.0 * margin };
        let y = min - margin..max + margin + label_headroom;

        drawing::draw_legend(area, &self.legend)?;
        let mut chart = drawing::draw_axes(area, &self.caption, self.x.clone(), y)?;
        self.draw_section_labels(&mut chart)?;
        let path = |(line, colour): &(Polyline, RGBColor)| {
            PathElement::new(line.clone(), colour.stroke_width(3 * PX / 2))
        };
        chart.draw_series(self.lines.iter().map(path))?;
        Ok(())
    }

    /// Draws a vertical line where each section begins, and its name if there is room.
    fn draw_section_labels(&self, chart: &mut ChartAxes<impl ReportBackend>) -> DrawResult {
        let Range { start: bottom, end: top } = chart.y_range();
        let (right, _) = chart.backend_coord(&(self.x.end, top));
        // The x coordinate at which each row's last label ends.
        let mut row_ends = [i32::MIN; SECTION_LABEL_ROWS];
        for (x, name) in &self.section_labels {
            let rule =
                PathElement::new([(*x, bottom), (*x, top)], FOREGROUND.mix(0.3).stroke_width(PX));
            chart.draw_series([rule])?;

            let name = sanitise_for_xml(&truncate_with_ellipsis(name, 20));
            let width = (6 * name.chars().count() as i32 + 6) * PX as i32;
            let (section_x, _) = chart.backend_coord(&(*x, top));
            let left = section_x.min(right - width);
            let Some(row) = row_ends.iter().position(|end| *end <= left) else { continue };
            row_ends[row] = left + width;
            let (dx, dy) = drawing::pixels_to_units(3, 1 + 12 * row as i32);
            let text = Text::new(name, (left - section_x + dx, dy), drawing::text_style(10));
            chart.draw_series([EmptyElement::at((*x, top)) + text])?;
        }
        Ok(())
    }
}
