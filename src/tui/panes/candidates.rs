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

/// The least that the line across the track reaches to either side, m.
const MIN_REACH: f64 = 1e-5;
/// The columns at either end of that line, for its labels.
const END_LABEL_WIDTH: u16 = 12;

pub fn render(scene: &FrameContext, buffer: &mut Buffer, slot: PaneSlot) {
    // At the start, the step about to be taken is shown.
    let mut cursor = scene.app.cursor().clone();
    cursor.advance_to(1);
    let found = cursor.candidates();
    let inner = slot.draw_frame(buffer, title_line(scene, slot, found.as_ref()));

    // Among the charts, the pane is wide enough for the picture to fit in one row.
    let rows = if slot.joined_above { 1 } else { 3 };
    let picture = Rect { height: inner.height.min(rows), ..inner };
    match found {
        Some(found) if slot.joined_above => {
            draw_in_one_row(buffer, area_right_of_gutter(picture), &found)
        }
        Some(found) => draw_in_three_rows(buffer, picture, &found),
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
    ChartWidget::new(scene, ChartKind::Candidates).render_traces(scene, buffer, slot, below);
}

fn title_line(
    scene: &FrameContext,
    slot: PaneSlot,
    found: Option<&CandidatePair>,
) -> Line<'static> {
    let gap = match found {
        Some(found) if found.merged => "coincide ".into(),
        Some(found) => format!("{} apart ", format_length(found.separation())),
        None => "none ".into(),
    };
    let when = if scene.app.cursor_index() == 0 { "in the first step " } else { "" };
    let titled = |name: &str, rest: Vec<Span<'static>>| {
        let mut line = slot.name_line(name);
        line.extend(rest);
        line
    };
    let other = scene.theme.legend_prefix(super::chart::OTHER_CANDIDATE);
    let legend = [Span::styled(" chosen ", TRACES[0].style), Span::styled(other + "other ", PLAIN)];
    let with_legend = |text: String| [&legend[..], &[format!(" {text}").into()]].concat();
    let choices = [
        titled("Candidates mm to the left", with_legend(format!("{gap}{when}"))),
        titled("Candidates mm left", with_legend(gap.clone())),
        titled("Candidates", vec![gap.into()]),
    ];
    first_fitting_line(slot.max_title_width(), choices)
}

/// The line across the track as the rider sees it, scaled to hold both candidates.
struct LateralScale {
    middle: usize,
    /// The columns from the middle to either end, and the metres that they stand for.
    arm: usize,
    reach: f64,
}

impl LateralScale {
    fn new(width: u16, found: &CandidatePair) -> Self {
        let middle = usize::from(width.saturating_sub(1)) / 2;
        let half_gap = if found.merged { 0.0 } else { 0.5 * found.separation() };
        Self {
            middle,
            arm: middle.saturating_sub(2),
            reach: nice_number_above(half_gap.max(MIN_REACH)),
        }
    }

    /// The column of a place this many metres to the left.
    fn column_for_offset(&self, left: f64) -> usize {
        (self.middle as f64 - (left / self.reach * self.arm as f64).round()) as usize
    }

    fn draw_line(&self, buffer: &mut Buffer, area: Rect, row: usize) {
        let line = format!("├{0}┼{0}┤", "─".repeat(self.arm.saturating_sub(1)));
        draw_text(buffer, area, self.middle - self.arm, row, Line::styled(line, FAINT));
    }

    fn draw_candidates(&self, buffer: &mut Buffer, area: Rect, row: usize, found: &CandidatePair) {
        let style = TRACES[0].style.patch(Modifier::BOLD);
        if found.merged {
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
            self.column_for_offset(0.5 * found.separation()).min(self.middle.saturating_sub(1));
        let right = self.column_for_offset(-0.5 * found.separation()).max(self.middle + 1);
        for (index, column) in [left, right].into_iter().enumerate() {
            let number = index + 1;
            if index == found.chosen {
                let label = Span::styled(format!("[{number}]"), style);
                draw_text(buffer, area, column.saturating_sub(1), row, label);
            } else {
                draw_text(buffer, area, column, row, Span::styled(number.to_string(), BOLD));
            }
        }
    }

    /// Labels a target that is past either end of the line. Otherwise returns the target's column.
    fn place_target(
        &self,
        buffer: &mut Buffer,
        area: Rect,
        found: &CandidatePair,
    ) -> Option<usize> {
        let left =
            found.target_side - if found.merged { found.chosen_lateral_offset() } else { 0.0 };
        let away = format_length(found.target_side.abs());
        if left > 1.1 * self.reach {
            draw_text(buffer, area, 0, 0, Span::styled(format!("← target {away} "), ALARM));
        } else if left < -1.1 * self.reach {
            draw_text_right(buffer, area, 0, Span::styled(format!(" target {away} →"), ALARM));
        }
        (left.abs() <= 1.1 * self.reach).then(|| self.column_for_offset(left))
    }
}

fn draw_in_three_rows(buffer: &mut Buffer, area: Rect, found: &CandidatePair) {
    let across = LateralScale::new(area.width, found);
    match across.place_target(buffer, area, found) {
        Some(at) if at <= across.middle => {
            draw_text(buffer, area, at, 0, Span::styled("▼ target", PLAIN))
        }
        Some(at) => {
            draw_text(buffer, area, at.saturating_sub(7), 0, Span::styled("target ▼", PLAIN))
        }
        None => {}
    }
    across.draw_line(buffer, area, 1);
    across.draw_candidates(buffer, area, 1, found);
    draw_text(
        buffer,
        area,
        1,
        2,
        Line::styled(format!("{} left", format_length(across.reach)), FAINT),
    );
    draw_text_right(buffer, area, 2, Line::styled("right ", FAINT));
}

/// Draws the picture in one row. A target that is met lies under the chosen candidate, unmarked.
fn draw_in_one_row(buffer: &mut Buffer, area: Rect, found: &CandidatePair) {
    let line = area.inner(ratatui::layout::Margin::new(END_LABEL_WIDTH.min(area.width / 3), 0));
    let across = LateralScale::new(line.width, found);
    draw_text(
        buffer,
        area,
        0,
        0,
        Line::styled(format!("{} left", format_length(across.reach)), FAINT),
    );
    draw_text_right(buffer, area, 0, Line::styled("right ", FAINT));
    across.draw_line(buffer, line, 0);
    if let Some(at) = across.place_target(buffer, area, found) {
        draw_text(buffer, line, at, 0, Span::styled("▼", PLAIN));
    }
    across.draw_candidates(buffer, line, 0, found);
}
