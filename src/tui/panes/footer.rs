//! The bottom line: the command line, a message, or else the keys that matter most here.

use ratatui::buffer::Buffer;
use ratatui::layout::Rect;
use ratatui::text::{Line, Span};
use unicode_width::UnicodeWidthStr;

use super::{FrameContext, message};
use crate::tui::draw::{BOLD, FAINT, SELECTED, draw_text};
use crate::tui::input::{COMMANDS, find_command};
use crate::tui::state::{Modal, Pane, Prompt, View};

pub fn render(context: &FrameContext, buffer: &mut Buffer, area: Rect) {
    let one_line_message = context
        .app
        .messages
        .current_message()
        .filter(|current| !message::needs_box(current, area.width));
    match (context.app.view_state.modal, one_line_message) {
        (Some(Modal::Prompt), _) => draw_prompt(&context.app.prompt, buffer, area),
        (_, Some(current)) => message::render_line(current, buffer, area),
        (_, None) => draw_key_hints(context, buffer, area),
    }
}

fn draw_key_hints(context: &FrameContext, buffer: &mut Buffer, area: Rect) {
    let app = context.app;
    let play = if app.playhead.playback.playing { "space pause" } else { "space play" };
    let enter = if app.view_state.enlarged { "Enter restore" } else { "Enter enlarge" };
    let smallest_margin_index =
        app.summary().limits.closest_check.map(|check| check.interval.from.index);
    let enter_toggles_size = app.view_state.enlarged
        || smallest_margin_index.is_none_or(|index| index == app.cursor_index());
    let enter_in_limits = if enter_toggles_size { enter } else { "Enter smallest margin" };
    // An arrow's ASCII fallback, such as `<`, would read as a different key.
    let [step, scroll, choose] = match context.theme.ascii {
        true => ["h/l step", "k/j scroll", "k/j choose"],
        false => ["←→ step", "↑↓ scroll", "↑↓ choose"],
    };
    // The optional hints are dropped from the end until the line fits.
    let (optional_hints, fixed_hints): (&[&str], &[&str]) =
        match (app.view_state.modal, app.view_state.view) {
            (Some(Modal::Help), _) => (&[scroll], &["Esc close"]),
            (Some(_), _) => (&[choose, "Enter open"], &["Esc close"]),
            (None, view) => (
                match view {
                    View::Ride => &[
                        play,
                        step,
                        "[/] event",
                        "i/o zoom",
                        "O open",
                        "Tab pane",
                        enter,
                        "v projection",
                        "f follow",
                        "b colour",
                        "y fit",
                        "+/- speed",
                        "m mark",
                    ],
                    View::Step if app.cursor().is_on_own_path() => {
                        &[step, "w finding", "i/o zoom", "Tab pane", enter]
                    }
                    View::Step => {
                        &[step, "s stage", "Tab state", ",. probe", "u sub-step", enter, scroll]
                    }
                    View::Energy => &[play, step, "i/o zoom", "m mark", "Tab pane", enter],
                    View::Events if app.view_state.focus == Pane::Summary => {
                        &[scroll, "Tab events", enter]
                    }
                    View::Events => {
                        &[choose, "Enter go there", "a alarms", "Tab summary", "[/] event"]
                    }
                    View::Rider => {
                        &[play, "+/- speed", "t seat", "b colour", step, "[/] event", enter]
                    }
                    View::Limits => {
                        &[play, enter_in_limits, "v other axes", "[/] event", "Tab pane"]
                    }
                },
                &[": command", "? help", "q quit"],
            ),
        };
    let mut room = usize::from(area.width)
        .saturating_sub(fixed_hints.iter().map(|hint| hint.width() + 2).sum::<usize>() - 2);
    let live_hints = app.live.key_hints().filter(|_| app.view_state.modal.is_none());
    let optional_hints = optional_hints
        .iter()
        .copied()
        .filter(|_| !app.live.is_waiting_for_first_row() || app.view_state.modal.is_some());
    let optional_hints: Vec<&str> = live_hints.chain(optional_hints).collect();
    let fitting = optional_hints.iter().map_while(|hint| {
        room = room.checked_sub(hint.width() + 2)?;
        Some(hint)
    });
    let spans = fitting.chain(fixed_hints).filter_map(|hint| hint.split_once(' '));
    let spans = spans.flat_map(|(keys, action)| {
        [Span::styled(keys, BOLD), Span::styled(format!(" {action}  "), FAINT)]
    });
    draw_text(buffer, area, 0, 0, Line::from_iter(spans));
}

fn draw_prompt(prompt: &Prompt, buffer: &mut Buffer, area: Rect) {
    let (before_caret, after_caret) = prompt.split_at_caret();
    // A long line slides left to keep the caret in view.
    let mut before = format!(":{before_caret}");
    while before.width() + 2 > area.width.into() && !before.is_empty() {
        before.remove(0);
    }
    let mut after = after_caret.chars();
    let caret = Span::styled(after.next().unwrap_or(' ').to_string(), SELECTED);
    let mut line = Line::from(vec![before.into(), caret, after.as_str().into(), "  ".into()]);
    let typed = before_caret.trim();
    if !prompt.completions.is_empty() {
        let first = prompt.selected_completion.unwrap_or(0).saturating_sub(1);
        for (index, completion) in prompt.completions.iter().enumerate().skip(first) {
            let name = completion.trim_end_matches('/').rsplit('/').next().unwrap_or(completion);
            line.extend([
                Span::styled(
                    name,
                    if prompt.selected_completion == Some(index) { SELECTED } else { FAINT },
                ),
                "  ".into(),
            ]);
        }
    } else if typed.is_empty() {
        let names: Vec<&str> = COMMANDS.iter().map(|command| command.name).collect();
        line.push_span(Span::styled(format!("Tab completes: {}", names.join(" ")), FAINT));
    } else if let Some(command) = find_command(typed).filter(|_| after_caret.is_empty()) {
        line.push_span(Span::styled(
            format!("{} {}: {}", command.name, command.example, command.help),
            FAINT,
        ));
    }
    draw_text(buffer, area, 0, 0, line);
}
