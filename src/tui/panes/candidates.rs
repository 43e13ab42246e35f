//! The two candidates side by side, and their sideways offsets over time.

use ratatui::buffer::Buffer;
use ratatui::layout::Rect;
use ratatui::style::Modifier;
use ratatui::text::{Line, Span};

use super::FrameContext;
use super::chart::ChartWidget;
use crate::text::format_length;
use crate::tick::CandidatePair;
use crate::tui::draw::{
    ALARM, BOLD, FAINT, PLAIN, PaneSlot, TRACES, area_right_of_gutter, draw_paragraphs, draw_text,
    draw_text_right, first_fitting_line, nice_number_above,
};
use crate::words::ChartKind;

/// The smallest distance that the lateral scale covers to either side, m.
const MIN_HALF_RANGE: f64 = 1e-5;
/// The width of the label at either end of the lateral scale, in columns.
const END_LABEL_WIDTH: u16 = 12;

pub fn render(context: &FrameContext, buffer: &mut Buffer, slot: PaneSlot) {
    // At the start, the step about to be taken is shown.
    let mut cursor = context.app.cursor().clone();
    cursor.advance_to(1);
    let pair = cursor.candidates();
    let inner = slot.draw_frame(buffer, title_line(context, slot, pair.as_ref()));

    // Among the charts, the pane is wide enough for the picture to fit in one row.
    let rows = if slot.joined_above { 1 } else { 3 };
    let picture = Rect { height: inner.height.min(rows), ..inner };
    match pair {
        Some(pair) if slot.joined_above => {
            draw_in_one_row(buffer, area_right_of_gutter(picture), &pair)
        }
        Some(pair) => draw_in_three_rows(buffer, picture, &pair),
        None if cursor.now.slow => {
            draw_paragraphs(buffer, picture, &["Too slow for the sphere to reach the tube."], FAINT)
        }
        None => {
            draw_paragraphs(buffer, picture, &["The sphere does not cut the tube here."], FAINT)
        }
    }

    if !slot.joined_above {
        slot.draw_footer(buffer, 1, Line::styled("mm to left ", FAINT));
    }
    let below = Rect { y: picture.bottom(), height: inner.height - picture.height, ..inner };
    ChartWidget::new(context, ChartKind::Candidates).render_traces(context, buffer, slot, below);
}

fn title_line(
    context: &FrameContext,
    slot: PaneSlot,
    pair: Option<&CandidatePair>,
) -> Line<'static> {
    let gap = match pair {
        Some(pair) if pair.are_indistinguishable => "coincide ".into(),
        Some(pair) => format!("{} apart ", format_length(pair.separation())),
        None => "none ".into(),
    };
    let when = if context.app.cursor_index() == 0 { "in the first step " } else { "" };
    let titled = |name: &str, rest: Vec<Span<'static>>| {
        let mut line = slot.name_line(name);
        line.extend(rest);
        line
    };
    let other_prefix = context.theme.legend_prefix(super::chart::OTHER_CANDIDATE);
    let legend =
        [Span::styled(" chosen ", TRACES[0].style), Span::styled(other_prefix + "other ", PLAIN)];
    let with_legend = |text: String| [&legend[..], &[format!(" {text}").into()]].concat();
    let choices = [
        titled("Candidates mm to the left", with_legend(format!("{gap}{when}"))),
        titled("Candidates mm left", with_legend(gap.clone())),
        titled("Candidates", vec![gap.into()]),
    ];
    first_fitting_line(slot.max_title_width(), choices)
}

/// A scale across the track, as the rider sees it, that is wide enough to hold both candidates.
struct LateralScale {
    /// The column of the scale's zero.
    middle: usize,
    /// The columns from the middle to either end.
    half_width: usize,
    /// The distance from the middle to either end, m.
    half_range: f64,
}

impl LateralScale {
    fn new(width: u16, pair: &CandidatePair) -> Self {
        let middle = usize::from(width.saturating_sub(1)) / 2;
        let half_gap = if pair.are_indistinguishable { 0.0 } else { 0.5 * pair.separation() };
        Self {
            middle,
            half_width: middle.saturating_sub(2),
            half_range: nice_number_above(half_gap.max(MIN_HALF_RANGE)),
        }
    }

    /// The column of a point this many metres to the left.
    fn column_for_offset(&self, left: f64) -> usize {
        (self.middle as f64 - (left / self.half_range * self.half_width as f64).round()) as usize
    }

    fn draw_line(&self, buffer: &mut Buffer, area: Rect, row: usize) {
        let line = format!("├{0}┼{0}┤", "─".repeat(self.half_width.saturating_sub(1)));
        draw_text(buffer, area, self.middle - self.half_width, row, Line::styled(line, FAINT));
    }

    fn draw_candidates(&self, buffer: &mut Buffer, area: Rect, row: usize, pair: &CandidatePair) {
        let style = TRACES[0].style.patch(Modifier::BOLD);
        if pair.are_indistinguishable {
            return draw_text(
                buffer,
                area,
                self.middle.saturating_sub(2),
                row,
                Span::styled("[1=2]", style),
            );
        }
        // Each label stays on its own side, however close the two are.
        let left =
            self.column_for_offset(0.5 * pair.separation()).min(self.middle.saturating_sub(1));
        let right = self.column_for_offset(-0.5 * pair.separation()).max(self.middle + 1);
        for (index, column) in [left, right].into_iter().enumerate() {
            let number = index + 1;
            if index == pair.chosen {
                let label = Span::styled(format!("[{number}]"), style);
                draw_text(buffer, area, column.saturating_sub(1), row, label);
            } else {
                draw_text(buffer, area, column, row, Span::styled(number.to_string(), BOLD));
            }
        }
    }

    /// Labels a target that is past either end of the line. Otherwise returns the target's column.
    fn place_target(&self, buffer: &mut Buffer, area: Rect, pair: &CandidatePair) -> Option<usize> {
        let offset_to_left = pair.target_lateral_offset
            - if pair.are_indistinguishable { pair.chosen_lateral_offset() } else { 0.0 };
        let distance = format_length(pair.target_lateral_offset.abs());
        if offset_to_left > 1.1 * self.half_range {
            draw_text(buffer, area, 0, 0, Span::styled(format!("← target {distance} "), ALARM));
        } else if offset_to_left < -1.1 * self.half_range {
            draw_text_right(buffer, area, 0, Span::styled(format!(" target {distance} →"), ALARM));
        }
        (offset_to_left.abs() <= 1.1 * self.half_range)
            .then(|| self.column_for_offset(offset_to_left))
    }
}

fn draw_in_three_rows(buffer: &mut Buffer, area: Rect, pair: &CandidatePair) {
    let scale = LateralScale::new(area.width, pair);
    match scale.place_target(buffer, area, pair) {
        Some(column) if column <= scale.middle => {
            draw_text(buffer, area, column, 0, Span::styled("▼ target", PLAIN))
        }
        Some(column) => {
            draw_text(buffer, area, column.saturating_sub(7), 0, Span::styled("target ▼", PLAIN))
        }
        None => {}
    }
    scale.draw_line(buffer, area, 1);
    scale.draw_candidates(buffer, area, 1, pair);
    draw_text(
        buffer,
        area,
        1,
        2,
        Line::styled(format!("{} left", format_length(scale.half_range)), FAINT),
    );
    draw_text_right(buffer, area, 2, Line::styled("right ", FAINT));
}

/// Draws the picture in one row. If the target is met, the chosen candidate hides its marker.
fn draw_in_one_row(buffer: &mut Buffer, area: Rect, pair: &CandidatePair) {
    let scale_area =
        area.inner(ratatui::layout::Margin::new(END_LABEL_WIDTH.min(area.width / 3), 0));
    let scale = LateralScale::new(scale_area.width, pair);
    draw_text(
        buffer,
        area,
        0,
        0,
        Line::styled(format!("{} left", format_length(scale.half_range)), FAINT),
    );
    draw_text_right(buffer, area, 0, Line::styled("right ", FAINT));
    scale.draw_line(buffer, scale_area, 0);
    if let Some(column) = scale.place_target(buffer, area, pair) {
        draw_text(buffer, scale_area, column, 0, Span::styled("▼", PLAIN));
    }
    scale.draw_candidates(buffer, scale_area, 0, pair);
}
