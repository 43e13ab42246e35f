//! The help: what this view's panes and words mean, then its keys, and then each task's.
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

/// The columns of one key with its help, and of the key alone.
const ENTRY_WIDTH: usize = 39;
const KEY_WIDTH: usize = 13;
/// The columns of a command with its example.
const USAGE_WIDTH: usize = 25;
/// The columns of one page, of which a wide screen has two side by side.
const PAGE_WIDTH: usize = 2 * ENTRY_WIDTH;

pub fn render(scene: &FrameContext, buffer: &mut Buffer, area: Rect) {
    let slot = PaneSlot::standalone(area);
    let inner = slot.draw_frame(buffer, slot.name_line("Help"));
    let width = usize::from(inner.width);
    let sections = help_sections(scene, width.min(PAGE_WIDTH));

    // The second page begins with the first section that starts past the middle.
    let mut pages = [Vec::new(), Vec::new()];
    let half = sections.iter().map(Vec::len).sum::<usize>() / 2;
    for section in sections {
        let is_second = width >= 2 * PAGE_WIDTH && pages[0].len() >= half;
        pages[usize::from(is_second)].extend(section);
    }

    let hidden = (pages[0].len().max(pages[1].len()) - 1).saturating_sub(inner.height.into());
    let scroll = scene.app.look.help_scroll.get().min(hidden);
    scene.app.look.help_scroll.set(scroll);
    for (column, page) in [0, PAGE_WIDTH].into_iter().zip(pages) {
        for (row, line) in page.into_iter().skip(scroll).enumerate() {
            draw_text(buffer, inner, column, row, line);
        }
    }
    if scroll < hidden {
        slot.draw_footer(buffer, 2, Line::styled(" j for more ", FAINT));
    }
}

/// The help's sections. Each has a heading, its lines for a page of this `width`, and a blank line.
fn help_sections(scene: &FrameContext, width: usize) -> Vec<Vec<Line<'static>>> {
    let columns = (width / ENTRY_WIDTH).max(1);
    let section = |heading: &str, lines: Vec<Line<'static>>| {
        [vec![Line::styled(format!(" {heading}"), HEADING)], lines, vec![Line::default()]].concat()
    };
    let keys = |is_wanted: &dyn Fn(&KeyBinding) -> bool| -> Vec<Line<'static>> {
        let wanted: Vec<&KeyBinding> =
            BINDINGS.iter().filter(|binding| is_wanted(binding)).collect();
        let row = |row: &[&KeyBinding]| {
            row.iter().flat_map(|binding| key_binding_spans(scene, binding)).collect()
        };
        wanted.chunks(columns).map(row).collect()
    };
    let view = scene.app.look.view;
    let own = keys(&|binding| binding.views.contains(&view));
    let panes = scene.app.visible_panes();
    let mut shown: Vec<_> =
        panes.iter().flat_map(|pane| glossary::entries_for_pane(*pane)).copied().collect();
    shown.dedup();
    let mut sections = vec![
        section(&format!("What the {} view shows", view.name()), definition_lines(&shown, width)),
        section("Its words", definition_lines(&glossary::entries_for_view(view, &panes), width)),
        section("Its keys", own),
    ];
    for (task, heading) in HelpCategory::ALL {
        let lines = [keys(&|binding| binding.task == task), command_lines(task)].concat();
        sections.push(section(heading, lines));
    }
    sections.push(section("Read the marks", symbol_legend_lines(scene)));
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

fn key_binding_spans(scene: &FrameContext, binding: &KeyBinding) -> [Span<'static>; 2] {
    let label = binding.label();
    // In ASCII an arrow would be drawn as another key.
    let label = match scene.theme.ascii {
        true => label.trim_start_matches(['←', '→', '↑', '↓', ' ']),
        false => &label,
    };
    let help = format!("{:<1$}", binding.help, ENTRY_WIDTH - KEY_WIDTH - 1);
    [Span::styled(format!(" {label:<KEY_WIDTH$}"), BOLD), help.into()]
}

fn command_lines(task: HelpCategory) -> Vec<Line<'static>> {
    let listed =
        COMMANDS.iter().filter(|command| command.task == task && !command.example.is_empty());
    let lines = listed.map(|command| {
        let usage = format!(" :{} {}", command.name, command.example);
        Line::from(vec![Span::styled(format!("{usage:<USAGE_WIDTH$}"), BOLD), command.help.into()])
    });
    lines.collect()
}

fn symbol_legend_lines(scene: &FrameContext) -> Vec<Line<'static>> {
    let mut colours = track::colour_legend(scene);
    colours.spans.insert(0, format!(" Its {}:", scene.app.look.camera.colouring.name()).into());
    vec![
        " On the track: ● seat, ■ other car, L lift, A launch, B brake, ! alarm, and".into(),
        " 3 for points[3] of the file, which counts from 0.".into(),
        colours,
        " On the timeline: ● cursor, m mark, ▲ event, ▼ airtime, ! alarm, ═ its length.".into(),
    ]
}
