//! The two candidates side by side, and their sideways offsets over time.

use ratatui::buffer::Buffer;
use ratatui::layout::Rect;
use ratatui::text::{Line, Span};

use super::Scene;
use super::chart::Drawing;
use crate::text::length;
use crate::tick::Candidates;
use crate::tui::draw::{
    ALARM, BOLD, FAINT, PLAIN, Slot, TRACES, put, put_paragraphs, put_right, round_above,
};
use crate::words::ChartKind;

/// Rows above the chart.
const PICTURE: u16 = 3;

pub fn render(scene: &Scene, buffer: &mut Buffer, slot: Slot) {
    let found = scene.app.cursor().candidates();
    let mut title = slot.name("Candidates");
    title.push_span(match found {
        Some(found) if found.merged => "merged ".into(),
        Some(found) => format!("{} apart ", length(found.gap())),
        None => "none ".into(),
    });
    let inner = slot.frame(buffer, title);
    let picture = Rect { height: PICTURE.min(inner.height), ..inner };
    match found {
        Some(found) => draw_picture(buffer, picture, &found),
        None if scene.app.index() == 0 => {
            put_paragraphs(buffer, picture, &["No step taken yet: press l or space."], FAINT)
        }
        None if !scene.app.cursor().now.slow => {
            put_paragraphs(buffer, picture, &["The sphere does not cut the tube here."], FAINT)
        }
        None => {
            put_paragraphs(buffer, picture, &["Too slow for the sphere to reach the tube."], FAINT)
        }
    }

    let chart = Drawing::new(scene, ChartKind::Candidates);
    let below = Rect { y: picture.bottom(), height: inner.height - picture.height, ..inner };
    slot.footer(buffer, 1, Line::styled("mm to left ", FAINT));
    chart.render_traces(scene, buffer, slot, below);
}

/// The line across the track as the rider sees it, scaled to hold both candidates.
fn draw_picture(buffer: &mut Buffer, area: Rect, found: &Candidates) {
    let middle = usize::from(area.width.saturating_sub(1)) / 2;
    let arm = middle.saturating_sub(2);
    let reach = round_above(if found.merged { 1e-5 } else { (0.5 * found.gap()).max(1e-5) });
    let column = |left: f64| (middle as f64 - (left / reach * arm as f64).round()) as usize;
    put(
        buffer,
        area,
        middle - arm,
        1,
        Line::styled(format!("├{0}┼{0}┤", "─".repeat(arm.saturating_sub(1))), FAINT),
    );

    let style = TRACES[0].style.patch(ratatui::style::Modifier::BOLD);
    if found.merged {
        put(buffer, area, middle.saturating_sub(2), 1, Span::styled("[1=2]", style));
    } else {
        // Each label stays on its own side, however close the two are.
        let places = [
            column(0.5 * found.gap()).min(middle.saturating_sub(1)),
            column(-0.5 * found.gap()).max(middle + 1),
        ];
        put(
            buffer,
            area,
            places[1 - found.chosen],
            1,
            Span::styled((2 - found.chosen).to_string(), BOLD),
        );
        put(
            buffer,
            area,
            places[found.chosen].saturating_sub(1),
            1,
            Span::styled(format!("[{}]", found.chosen + 1), style),
        );
    }

    let (target, away) = (
        if found.merged { found.target_side - found.side() } else { found.target_side },
        length(found.target_side.abs()),
    );
    match column(target) {
        _ if target.is_nan() => {}
        _ if target > 1.1 * reach => {
            put(buffer, area, 0, 0, Span::styled(format!("← target {away}"), ALARM))
        }
        _ if target < -1.1 * reach => {
            put_right(buffer, area, 0, Span::styled(format!("target {away} →"), ALARM))
        }
        at if at <= middle => put(buffer, area, at, 0, Span::styled("▼ target", PLAIN)),
        at => put(buffer, area, at.saturating_sub(7), 0, Span::styled("target ▼", PLAIN)),
    }
    put(buffer, area, 1, 2, Line::styled(format!("{} left", length(reach)), FAINT));
    put_right(buffer, area, 2, Line::styled("right ", FAINT));
}
