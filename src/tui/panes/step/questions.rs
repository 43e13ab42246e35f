//! The three questions about a step, one above the other.
//!
//! Each has its stages as tabs in its title. A stage that is selected takes the place of the
//! answer, unless there is room for the answers and all the stages together.

use std::ops::Range;

use ratatui::buffer::Buffer;
use ratatui::layout::{Margin, Rect};
use ratatui::style::{Color, Style};
use ratatui::text::{Line, Span};

use super::{StyledParagraph, choice, energy, reach, ring, rolls, stage};
use crate::ride::{STAGES, StepDetail};
use crate::tui::draw::{
    ALARM, BOLD, FAINT, HEADING, PLAIN, PaneSlot, SELECTED, draw_text, wrap_paragraphs,
};
use crate::tui::panes::FrameContext;

/// The rows that the three questions need at 80 columns, with their frame.
pub const FULL_HEIGHT: u16 = 21;
/// The rows of the frame: three titles and a bottom line.
const FRAME_ROWS: u16 = 4;
/// The minimum width of a picture, and the gap after it, in columns.
const MIN_PICTURE_WIDTH: u16 = 33;
const PICTURE_GAP: u16 = 2;
/// With fewer columns than this for the text, or fewer rows than `FULL_HEIGHT`, the pictures are
/// left out.
const MIN_TEXT_WIDTH: u16 = 38;

#[derive(Clone, Copy, PartialEq)]
enum StepQuestion {
    Reach,
    Choice,
    Energy,
}

impl StepQuestion {
    const ALL: [Self; 3] = [Self::Reach, Self::Choice, Self::Energy];

    fn title(self) -> &'static str {
        match self {
            Self::Reach => "Where could the car go?",
            Self::Choice => "Which candidate did it take, and why?",
            Self::Energy => "Where did the energy go?",
        }
    }

    /// The indices in [`STAGES`] of the question's stages.
    fn stage_range(self) -> Range<usize> {
        [0..3, 3..4, 4..7][self as usize].clone()
    }

    /// The question's height whatever its answer, so that the titles stay put from tick to tick.
    fn usual_rows(self) -> usize {
        [5, 8, 4][self as usize]
    }

    fn picture_rows(self, context: &FrameContext, step: &StepDetail) -> usize {
        match self {
            Self::Reach if ring::can_be_drawn(step) => self.usual_rows(),
            Self::Choice => rolls::picture_height(context, step),
            _ => 0,
        }
    }

    /// The answer that goes beside the picture, and any remarks that go under both.
    fn answer_paragraphs(
        self,
        context: &FrameContext,
        step: &StepDetail,
    ) -> [Vec<StyledParagraph>; 2] {
        match self {
            Self::Reach => [vec![(reach::describe_reach(step), PLAIN)], Vec::new()],
            Self::Choice => {
                [choice::describe_choice(context, step), choice::remark_paragraphs(context, step)]
            }
            Self::Energy => [energy::describe_energy_flow(context, step), Vec::new()],
        }
    }
}

/// One question's text, wrapped. Each line has the column at which it starts.
struct QuestionSection {
    question: StepQuestion,
    has_selected_stage: bool,
    picture: Option<Rect>,
    lines: Vec<(u16, Line<'static>)>,
}

impl QuestionSection {
    fn new(
        context: &FrameContext,
        step: &StepDetail,
        question: StepQuestion,
        area: Rect,
        shows_all_stages: bool,
    ) -> Self {
        let [mut beside, mut below] = question.answer_paragraphs(context, step);
        let selected =
            context.selected_stage().filter(|stage| question.stage_range().contains(stage));
        if shows_all_stages {
            below.push((String::new(), PLAIN));
            for index in question.stage_range() {
                let style = if selected == Some(index) { PLAIN } else { FAINT };
                below.extend(stage::stage_paragraphs(context, step, index, style));
            }
        } else if let Some(index) = selected.filter(|_| step.probe.is_none()) {
            beside = stage::stage_paragraphs(context, step, index, PLAIN);
        }

        let width = MIN_PICTURE_WIDTH.max(area.width / 3);
        let has_room = area.width >= width + PICTURE_GAP + MIN_TEXT_WIDTH
            && area.height >= FULL_HEIGHT - FRAME_ROWS;
        let rows = if has_room { question.picture_rows(context, step) } else { 0 };
        let picture = (rows > 0).then(|| Rect::new(0, 0, width, rows as u16));
        if picture.is_none() && !shows_all_stages {
            // The end of the text may be cut, and the remarks matter more than the rest of the
            // answer.
            let after_first = beside.len().min(1);
            beside.splice(after_first..after_first, below.drain(..));
        }
        let mut lines =
            wrap_styled_paragraphs(&beside, picture.map_or(0, |_| width + PICTURE_GAP), area.width);
        lines.resize(lines.len().max(rows), Default::default());
        lines.extend(wrap_styled_paragraphs(&below, 0, area.width));
        Self { question, has_selected_stage: selected.is_some(), picture, lines }
    }

    fn render(self, context: &FrameContext, step: &StepDetail, buffer: &mut Buffer, area: Rect) {
        if let Some(picture) = self.picture {
            let picture = Rect { x: area.x, y: area.y, ..picture }.intersection(area);
            match self.question {
                StepQuestion::Reach => ring::render(context, step, buffer, picture),
                _ => rolls::render(context, step, buffer, picture),
            }
        }
        let is_truncated = self.lines.len() > area.height.into();
        for (row, (column, mut line)) in self.lines.into_iter().enumerate() {
            if is_truncated && row + 1 == usize::from(area.height) {
                line.push_span("…");
            }
            // The ellipsis may run into the margin.
            draw_text(buffer, Rect { width: area.width + 1, ..area }, column.into(), row, line);
        }
    }
}

fn wrap_styled_paragraphs(
    paragraphs: &[StyledParagraph],
    column: u16,
    width: u16,
) -> Vec<(u16, Line<'static>)> {
    let lines = paragraphs.iter().flat_map(|(text, style)| {
        let lines = wrap_paragraphs(&[text], width.saturating_sub(column));
        lines.into_iter().map(|line| (column, Line::styled(line, *style)))
    });
    lines.collect()
}

pub fn render(context: &FrameContext, buffer: &mut Buffer, slot: PaneSlot) {
    let Some(step) = &context.step_detail else {
        let inner = slot.draw_frame(buffer, slot.name_line("Step"));
        return draw_text(buffer, inner, 1, 0, Line::styled("There is no step here.", FAINT));
    };
    let content_area = Rect {
        width: slot.area.width.saturating_sub(4),
        height: slot.area.height.saturating_sub(FRAME_ROWS),
        ..slot.area
    };
    let build_sections = |shows_all_stages: bool| {
        StepQuestion::ALL.map(|question| {
            QuestionSection::new(context, step, question, content_area, shows_all_stages)
        })
    };
    let fits = |sections: &[QuestionSection; 3]| {
        sections.iter().map(|section| section.lines.len()).sum::<usize>()
            <= content_area.height.into()
    };
    let is_roomy = slot.area.height > FULL_HEIGHT;
    let sections = is_roomy
        .then(|| build_sections(true))
        .filter(fits)
        .unwrap_or_else(|| build_sections(false));

    let heights = allocate_heights(&sections, content_area.height.into());
    let mut y = slot.area.y;
    for (section, rows) in sections.into_iter().zip(heights) {
        let question = section.question;
        let is_last = question == StepQuestion::Energy;
        let height = rows as u16 + 1 + u16::from(is_last);
        let section_slot = PaneSlot {
            area: Rect { y, height, ..slot.area },
            joined_above: question != StepQuestion::Reach,
            joined_below: !is_last,
            ..slot
        };
        let inner = section_slot
            .draw_frame(buffer, title_line(context, question, section_slot.max_title_width()));
        section.render(context, step, buffer, inner.inner(Margin::new(1, 0)));
        y += height;
    }
    slot.draw_footer(buffer, 2, Line::from(footer_notes(context, step)));
}

/// Allocates the rows one at a time: first to a selected stage that is cut short, then to other
/// text that is cut short, and then in proportion to the usual heights.
fn allocate_heights(sections: &[QuestionSection; 3], rows: usize) -> [usize; 3] {
    let mut heights = [0; 3];
    for _ in 0..rows {
        let sort_key = |index: &usize| {
            let section = &sections[*index];
            let needs_more_rows = heights[*index] < section.lines.len();
            let percent_of_usual = 100 * heights[*index] / section.question.usual_rows();
            (!needs_more_rows, !(needs_more_rows && section.has_selected_stage), percent_of_usual)
        };
        let next = (0..3).min_by_key(sort_key).unwrap_or(0);
        heights[next] += 1;
    }
    heights
}

/// The question, with the tabs of its stages at the right.
fn title_line(context: &FrameContext, question: StepQuestion, width: u16) -> Line<'static> {
    let tab = |index: usize| [Span::styled(STAGES[index], tab_style(context, index)), " ".into()];
    let tabs =
        question.stage_range().flat_map(|index| [vec![" ".into()], tab(index).into()].concat());
    let tabs = Line::from_iter(tabs);
    let mut title = Line::from(Span::styled(format!(" {} ", question.title()), HEADING));
    let gap = usize::from(width).saturating_sub(title.width() + tabs.width());
    title.push_span(Span::styled("─".repeat(gap), FAINT));
    title.extend(tabs);
    title
}

fn tab_style(context: &FrameContext, stage: usize) -> Style {
    match (context.selected_stage() == Some(stage), context.differing_stage() == Some(stage)) {
        (true, true) => SELECTED.fg(Color::Red),
        (true, false) => SELECTED,
        (false, true) => ALARM,
        (false, false) => FAINT,
    }
}

/// Notes for the bottom border: which step is shown, if it is not simply the one that led to this
/// tick, and the first stage at which the comparison step differs.
fn footer_notes(context: &FrameContext, step: &StepDetail) -> Vec<Span<'static>> {
    let app = context.app;
    let sub_step_count = app.sub_step_count();
    let mut notes = Vec::new();
    if step.outcome.is_none() {
        notes.push(Span::styled(" failed step ", ALARM));
    } else if app.cursor_index() == 0 {
        notes.push(Span::styled(" next step ", BOLD));
    } else if sub_step_count > 1 {
        let sub_step = sub_step_count.saturating_sub(app.view_state.step.sub_steps_back);
        notes.push(Span::styled(
            format!(" sub-step {sub_step}/{} ", app.cursor().now.substeps),
            BOLD,
        ));
    }
    if let Some(stage) = context.differing_stage() {
        notes.push(Span::styled(format!(" first stage to differ: {} ", STAGES[stage]), ALARM));
    }
    notes
}
