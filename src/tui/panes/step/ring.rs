//! The front of the ring of reachable places, from above, with the car going to the right.
//!
//! The lateral scale is chosen to separate the candidates, so the picture states the distances.

use ratatui::buffer::Buffer;
use ratatui::layout::Rect;
use ratatui::text::{Line, Span};

use crate::ride::StepDetail;
use crate::solver::TubeCrossSection;
use crate::text::format_length;
use crate::tui::draw::{BOLD, FAINT, PLAIN, Pen, Plot, SELECTED, TRACES, draw_text};
use crate::tui::panes::FrameContext;

/// The width of the labels right of the ring, in columns.
const LABEL_WIDTH: u16 = 10;
/// The dots from the middle of one row to that of the next.
const DOTS_PER_ROW: f64 = 4.0;

pub fn can_be_drawn(step: &StepDetail) -> bool {
    !step.slow
        && step.offset > 0.0
        && step.ring.iter().any(|section| section.candidate_gap() > Some(0.0))
}

pub fn render(context: &FrameContext, step: &StepDetail, buffer: &mut Buffer, area: Rect) {
    let outcome = step.outcome.as_ref().filter(|_| step.probe.is_none());
    let displayed = step.displayed_section();
    let is_merged = outcome.is_some_and(|outcome| outcome.is_merged);
    let gap =
        displayed.and_then(TubeCrossSection::candidate_gap).filter(|gap| *gap > 0.0 && !is_merged);

    // The candidates are a row above and a row below the middle.
    let canvas = Rect { width: area.width.saturating_sub(LABEL_WIDTH), ..area };
    let mut plot = Plot::new(canvas, context.theme);
    let [width, height] = plot.size();
    let distances_ahead = step.ring.iter().chain(displayed).map(|section| section.metres_ahead);
    let farthest = distances_ahead.fold(f64::MIN_POSITIVE, f64::max);
    let nearest = displayed.map_or(0.0, |section| section.metres_ahead.min(0.0));
    let metres_per_row = 0.5 * gap.unwrap_or(0.6 * step.radius);
    let to_dots = |ahead: f64, left: f64| {
        let fraction = (ahead - nearest) / (farthest - nearest);
        [fraction * (width - 1.0), 0.5 * height - DOTS_PER_ROW * left / metres_per_row]
    };

    // A sphere that is wider than the tube cuts it in two loops, so the sides may have a break.
    let on_ring = |section: &TubeCrossSection, sign: f64| {
        Some(to_dots(section.metres_ahead, 0.5 * sign * section.candidate_gap()?))
    };
    for sign in [1.0, -1.0] {
        plot.draw_polyline(
            step.ring.iter().map(|section| on_ring(section, sign)),
            Pen::solid(PLAIN),
        );
    }
    if let Some(tip) = step.ring.iter().rfind(|section| section.candidates.is_some()) {
        plot.draw_polyline([on_ring(tip, 1.0), on_ring(tip, -1.0)], Pen::solid(PLAIN));
    }
    let car = to_dots(0.0, 0.0);
    let chosen_index = outcome.and_then(|outcome| outcome.branch);
    let candidate_position = |index: usize| {
        let left = gap.unwrap_or(0.0) * (0.5 - index as f64);
        displayed.map(|section| to_dots(section.metres_ahead, left))
    };
    if let Some(to) = chosen_index.and_then(candidate_position) {
        plot.draw_line(car, to, TRACES[0]);
    }
    plot.draw_glyph(car, '●', BOLD);
    plot.render(buffer);

    let middle_row = usize::from(area.height / 2);
    let mut write =
        |column: usize, row: usize, text: Span| draw_text(buffer, area, column, row, text);
    let label_column = usize::from(canvas.width) + 2;
    write(0, 0, Span::styled("● car, from above ", FAINT));
    write(label_column, 0, Span::styled("left", FAINT));
    write(label_column, 2 * middle_row, Span::styled("right", FAINT));
    let Some([x, _]) = candidate_position(0) else { return };
    let column = x as usize / 2;
    if let Some(gap) = gap {
        write(label_column, middle_row, format_length(gap).into());
        for (index, row) in [middle_row.saturating_sub(1), middle_row + 1].into_iter().enumerate() {
            let style = if chosen_index == Some(index) { SELECTED } else { BOLD };
            write(column, row, Span::styled((index + 1).to_string(), style));
        }
    } else if is_merged {
        draw_text(
            buffer,
            area,
            column.saturating_sub(1),
            middle_row,
            Line::styled("1=2", SELECTED),
        );
    }
}
