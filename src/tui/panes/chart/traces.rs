//! Drawing a chart's traces, and marking whatever is off its scale.

use ratatui::buffer::Buffer;
use ratatui::layout::Rect;

use super::{ChartTrace, ChartWidget};
use crate::ride::{ChartBins, ColumnStats};
use crate::text::format_compact;
use crate::tick::{Column, Row};
use crate::tui::draw::{
    ALARM, BOLD, FAINT, OTHER_RUN, PLAIN, PaneSlot, Pen, Plot, YAxis, area_right_of_gutter, x_ticks,
};
use crate::tui::panes::FrameContext;
use crate::tui::state::Hotspot;
use crate::words::ChartSeries;

/// A value beyond the scale, and the position on the plot's edge where it is marked.
type OffScalePoint = (f64, [f64; 2]);

impl ChartWidget {
    /// Draws the traces in `area`, and the shared axis on the slot's bottom line.
    pub fn render_traces(
        &self,
        context: &FrameContext,
        buffer: &mut Buffer,
        slot: PaneSlot,
        area: Rect,
    ) {
        let area = area_right_of_gutter(area);
        if area.is_empty() {
            return;
        }
        let app = context.app;
        let window = context.window;
        let bin_count = 2 * usize::from(area.width);
        let this_run = app.runs.first.bins(window, bin_count);
        let other_run = app.runs.second.as_ref().map(|run| run.bins(window, bin_count));
        let other_run = other_run.or_else(|| {
            app.runs.binned_overlay.as_ref().map(|recording| recording.bins(window, bin_count))
        });
        // The run-up to a fold is left out of the scale, as it is left out of the ride's figures.
        let bins_to_fit = this_run.bins.iter().filter(|bin| {
            app.summary().run_up_start.is_none_or(|from| bin[Column::Tick].max < from.tick as f64)
        });
        let y_axis = self
            .fit_y_axis(bins_to_fit.chain(other_run.iter().flat_map(|run| &run.bins)), area.height);

        let mut plot = Plot::new(area, context.theme);
        let off_scale = self.draw_runs(&mut plot, &this_run, other_run.as_deref(), &y_axis);
        let x_for_row = |row: &Row| window.bin_index(row[window.axis], bin_count) as f64;
        plot.dim_after(x_for_row(&context.row));
        mark_off_scale(&mut plot, off_scale);
        plot.draw_vertical_rule(x_for_row(&context.row), '│', BOLD);
        if let Some((mark, _)) =
            context.marked.as_ref().filter(|(mark, _)| window.contains(mark[window.axis]))
        {
            plot.draw_vertical_rule(x_for_row(mark), '┊', PLAIN);
        }
        plot.draw_horizontal_rule(y_axis.dot_row(0.0), '┈', FAINT);
        plot.render(buffer);
        y_axis.render(buffer, area);

        context.add_hotspot(area, Hotspot::Seek(window));
        let (unit, factor) = app.track().units().unit_and_factor_for(window.axis.unit());
        for (value, label) in x_ticks(window.from * factor, window.to * factor, area.width, unit) {
            slot.draw_x_tick(buffer, window.bin_index(value / factor, bin_count) as f64, &label);
        }
    }

    /// Draws both runs. Where they share cells they alternate, so that neither hides the other.
    fn draw_runs(
        &self,
        plot: &mut Plot,
        this_run: &ChartBins,
        other_run: Option<&ChartBins>,
        axis: &YAxis,
    ) -> Vec<OffScalePoint> {
        let (dashed, solid): (Vec<&ChartTrace>, Vec<_>) =
            self.traces.iter().partition(|trace| trace.pen.dashed);
        let mut off_scale = Vec::new();
        let mut draw =
            |plot: &mut Plot, run: Option<&ChartBins>, traces: &[&ChartTrace], pen: Option<Pen>| {
                let Some(run) = run else { return };
                for trace in traces.iter().rev() {
                    off_scale.extend(draw_trace(
                        plot,
                        run,
                        axis,
                        &trace.series,
                        pen.unwrap_or(trace.pen),
                    ));
                }
            };
        draw(plot, other_run, &solid, Some(OTHER_RUN));
        plot.baseline = Some(axis.dot_row(0.0));
        draw(plot, Some(this_run), &solid, None);
        plot.baseline = None;
        draw(plot, Some(this_run), &dashed, None);
        // The other run is dashed on top for the first trace only, as the rest need their colours
        // to be told apart.
        draw(plot, other_run, &solid[..solid.len().min(1)], Some(OTHER_RUN.dashed()));
        off_scale
    }
}

/// Draws each bin as a vertical line from its minimum to its maximum, joined to the next bin. A bin
/// that has ticks but no values breaks the line. Returns the points that are off the scale.
fn draw_trace(
    plot: &mut Plot,
    run: &ChartBins,
    axis: &YAxis,
    series: &ChartSeries,
    pen: Pen,
) -> Vec<OffScalePoint> {
    let mut last: Option<(f64, ColumnStats)> = None;
    let mut off_scale = Vec::new();
    let y = |value: f64| axis.dot_row(value * series.factor);
    let height = plot.size()[1];
    for (x, bin) in
        (0..).map(f64::from).zip(&run.bins).filter(|(_, bin)| !bin[Column::Tick].is_empty())
    {
        let x = x + 0.5;
        let stats = bin[series.column];
        let previous = last.take();
        if stats.is_empty() {
            continue;
        } else if !(stats.max - stats.min).is_finite() {
            plot.draw_glyph([x, 0.0], '!', ALARM);
            continue;
        }
        if let Some((previous_x, previous_stats)) = previous {
            let join_start = stats.mean().max(previous_stats.min).min(previous_stats.max);
            let join_end = join_start.max(stats.min).min(stats.max);
            plot.draw_line([previous_x, y(join_start)], [x, y(join_end)], pen);
        }
        plot.draw_line([x, y(stats.min)], [x, y(stats.max)], pen);
        let off_scale_ends =
            [stats.min, stats.max].into_iter().filter(|end| !(0.0..height).contains(&y(*end)));
        off_scale.extend(
            off_scale_ends.map(|end| (end * series.factor, [x, y(end).clamp(0.0, height - 1.0)])),
        );
        last = Some((x, stats));
    }
    off_scale
}

/// Draws an arrow for each off-scale point, and the true value of the farthest in each unbroken row
/// of arrows.
fn mark_off_scale(plot: &mut Plot, mut off_scale: Vec<OffScalePoint>) {
    off_scale.sort_by(|(_, a), (_, b)| a[1].total_cmp(&b[1]).then(a[0].total_cmp(&b[0])));
    let sign = |[_, y]: [f64; 2]| if y == 0.0 { 1.0 } else { -1.0 };
    off_scale.iter().for_each(|&(_, position)| {
        plot.draw_glyph(position, if sign(position) > 0.0 { '▲' } else { '▼' }, ALARM)
    });
    let excess = |(value, position): &OffScalePoint| value * sign(*position);
    let rows = off_scale.chunk_by(|(_, a), (_, b)| a[1] == b[1] && b[0] - a[0] <= 3.0);
    let mut farthest: Vec<_> =
        rows.filter_map(|row| row.iter().max_by(|a, b| excess(a).total_cmp(&excess(b)))).collect();
    farthest.sort_by(|a, b| b.0.abs().total_cmp(&a.0.abs()));
    for &(value, position) in farthest {
        plot.place_label(position, &format_compact(value, 3), ALARM, usize::MAX);
    }
}
