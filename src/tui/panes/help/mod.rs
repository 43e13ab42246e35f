//! The help screen: what the current view's panes and terms mean, the view's keys, and then the
//! keys and commands of each category.
//!
//! The keys and commands come from their tables, and the rest from the `glossary`.

mod glossary;

use ratatui::buffer::Buffer;
use ratatui::layout::Rect;
use ratatui::text::{Line, Span};

use super::{FrameContext, track};
use crate::text::wrap_lines;
use crate::tui::draw::{BOLD, FAINT, HEADING, PaneSlot, draw_text};
use crate::tui::input::{BINDINGS, COMMANDS, HelpCategory, KeyBinding};

/// The widths of one key with its description, and of the key alone, in columns.
const ENTRY_WIDTH: usize = 39;
const KEY_WIDTH: usize = 13;
/// The width of a command with its example.
const USAGE_WIDTH: usize = 25;
/// The width of one page. A wide screen shows two side by side.
const PAGE_WIDTH: usize = 2 * ENTRY_WIDTH;

pub fn render(context: &FrameContext, buffer: &mut Buffer, area: Rect) {
    let slot = PaneSlot::standalone(area);
    let inner = slot.draw_frame(buffer, slot.name_line("Help"));
    let width = usize::from(inner.width);
    let sections = help_sections(context, width.min(PAGE_WIDTH));

    // The second page begins with the first section that starts past the middle.
    let mut pages = [Vec::new(), Vec::new()];
    let half = sections.iter().map(Vec::len).sum::<usize>() / 2;
    for section in sections {
        let is_second = width >= 2 * PAGE_WIDTH && pages[0].len() >= half;
        pages[usize::from(is_second)].extend(section);
    }

    let max_scroll = (pages[0].len().max(pages[1].len()) - 1).saturating_sub(inner.height.into());
    let scroll = context.app.view_state.help_scroll.get().min(max_scroll);
    context.app.view_state.help_scroll.set(scroll);
    for (column, page) in [0, PAGE_WIDTH].into_iter().zip(pages) {
        for (row, line) in page.into_iter().skip(scroll).enumerate() {
            draw_text(buffer, inner, column, row, line);
        }
    }
    if scroll < max_scroll {
        slot.draw_footer(buffer, 2, Line::styled(" j for more ", FAINT));
    }
}

/// The help's sections. Each has a heading, its lines for a page of this `width`, and a blank line.
fn help_sections(context: &FrameContext, width: usize) -> Vec<Vec<Line<'static>>> {
    let columns = (width / ENTRY_WIDTH).max(1);
    let section = |heading: &str, lines: Vec<Line<'static>>| {
        [vec![Line::styled(format!(" {heading}"), HEADING)], lines, vec![Line::default()]].concat()
    };
    let key_lines = |is_wanted: &dyn Fn(&KeyBinding) -> bool| -> Vec<Line<'static>> {
        let wanted: Vec<&KeyBinding> =
            BINDINGS.iter().filter(|binding| is_wanted(binding)).collect();
        let line = |row: &[&KeyBinding]| {
            row.iter().flat_map(|binding| key_binding_spans(context, binding)).collect()
        };
        wanted.chunks(columns).map(line).collect()
    };
    let view = context.app.view_state.view;
    let view_keys = key_lines(&|binding| binding.views.contains(&view));
    let panes = context.app.visible_panes();
    let mut pane_entries: Vec<_> =
        panes.iter().flat_map(|pane| glossary::entries_for_pane(*pane)).copied().collect();
    pane_entries.dedup();
    let mut sections = vec![
        section(
            &format!("What the {} view shows", view.name()),
            definition_lines(&pane_entries, width),
        ),
        section(
            "Terms in this view",
            definition_lines(&glossary::entries_for_view(view, &panes), width),
        ),
        section("Keys in this view", view_keys),
    ];
    for (category, heading) in HelpCategory::ALL {
        let lines =
            [key_lines(&|binding| binding.category == category), command_lines(category)].concat();
        sections.push(section(heading, lines));
    }
    sections.push(section("Symbols", symbol_legend_lines(context)));
    sections
}

/// Each name, with its meaning wrapped beside it.
fn definition_lines(entries: &[glossary::GlossaryEntry], width: usize) -> Vec<Line<'static>> {
    let mut lines = Vec::new();
    for (name, meaning) in entries {
        let names = std::iter::once(*name).chain(std::iter::repeat(""));
        for (name, text) in names.zip(wrap_lines(meaning, width.saturating_sub(KEY_WIDTH + 2))) {
            lines.push(Line::from(vec![
                Span::styled(format!(" {name:<KEY_WIDTH$}"), BOLD),
                text.into(),
            ]));
        }
    }
    lines
}

fn key_binding_spans(context: &FrameContext, binding: &KeyBinding) -> [Span<'static>; 2] {
    let label = binding.label();
    // An arrow's ASCII fallback, such as `<`, would read as a different key.
    let label = match context.theme.ascii {
        true => label.trim_start_matches(['←', '→', '↑', '↓', ' ']),
        false => &label,
    };
    let help = format!("{:<1$}", binding.help, ENTRY_WIDTH - KEY_WIDTH - 1);
    [Span::styled(format!(" {label:<KEY_WIDTH$}"), BOLD), help.into()]
}

fn command_lines(category: HelpCategory) -> Vec<Line<'static>> {
    let listed = COMMANDS
        .iter()
        .filter(|command| command.category == category && !command.example.is_empty());
    let lines = listed.map(|command| {
        let usage = format!(" :{} {}", command.name, command.example);
        Line::from(vec![Span::styled(format!("{usage:<USAGE_WIDTH$}"), BOLD), command.help.into()])
    });
    lines.collect()
}

fn symbol_legend_lines(context: &FrameContext) -> Vec<Line<'static>> {
    let mut colours = track::colour_legend(context);
    colours
        .spans
        .insert(0, format!(" Track {}:", context.app.view_state.camera.colouring.name()).into());
    vec![
        " On the track: ● seat, ■ other car, L lift, A launch, B brake, ! alarm, and".into(),
        " 3 for points[3] of the file, which counts from 0.".into(),
        colours,
        " On the timeline: ● cursor, m mark, ▲ event, ▼ airtime, ! alarm, ═ its length.".into(),
    ]
}
