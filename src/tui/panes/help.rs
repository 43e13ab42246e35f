//! The help, made from the tables of keys and commands.

use ratatui::buffer::Buffer;
use ratatui::layout::Rect;
use ratatui::text::{Line, Span};

use super::{Scene, track};
use crate::tui::draw::{BOLD, FAINT, Slot, put};
use crate::tui::input::{BINDINGS, Binding, COMMANDS};

/// Columns of one key and its help.
const ENTRY: usize = 39;

pub fn render(scene: &Scene, buffer: &mut Buffer, area: Rect) {
    let slot = Slot::alone(area);
    let inner = slot.frame(buffer, slot.name("Help"));
    let columns = (usize::from(inner.width) / ENTRY).clamp(1, 2);
    // In ASCII an arrow would be drawn as another key.
    let label = |binding: &Binding| match scene.theme.ascii {
        true => binding.label().trim_start_matches(['←', '→', '↑', '↓', ' ']).to_owned(),
        false => binding.label(),
    };
    let mut lines = vec![Line::default(); BINDINGS.len().div_ceil(columns)];
    for (binding, row) in BINDINGS.iter().zip((0..lines.len()).cycle()) {
        lines[row].extend([
            Span::styled(format!(" {:<13}", label(binding)), BOLD),
            format!("{:<1$}", binding.help, ENTRY - 14).into(),
        ]);
    }
    lines.push(Line::default());
    for command in COMMANDS.iter().filter(|command| !command.example.is_empty()) {
        let usage = format!(" :{} {}", command.name, command.example);
        lines.push(Line::from(vec![
            Span::styled(format!("{usage:<25}"), BOLD),
            command.help.into(),
        ]));
    }
    lines.extend([
        Line::default(),
        " On the track: ● seat, ■ other car, L lift, A launch, B brake, ! alarm,".into(),
        " ▲▼ peak, •3 points[3] of the file, which counts from 0.".into(),
        Line::from_iter(
            [format!(" Its colour is {}: ", scene.app.look.camera.colouring.name()).into()]
                .into_iter()
                .chain(track::colour_key(scene, true)),
        ),
        " On the timeline: ● cursor, m mark, ▲ event, ▼ airtime, ! alarm, ═ its length.".into(),
    ]);
    let hidden = lines.len().saturating_sub(inner.height.into());
    let scroll = scene.app.look.help_scroll.get().min(hidden);
    scene.app.look.help_scroll.set(scroll);
    for (row, line) in lines.into_iter().skip(scroll).enumerate() {
        put(buffer, inner, 0, row, line);
    }
    if scroll < hidden {
        slot.footer(buffer, 2, Line::styled(" j for more ", FAINT));
    }
}
