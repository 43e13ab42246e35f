//! The tube's cross-section from behind, with the candidates and the three normals.

use std::f64::consts::TAU;

use ratatui::buffer::Buffer;
use ratatui::layout::Rect;
use ratatui::text::{Line, Span};

use super::{BRANCHES, section_shown};
use crate::text::{length, signed};
use crate::tui::draw::{BOLD, FAINT, PLAIN, Pen, Plot, Slot, TRACES, put, put_paragraphs};
use crate::tui::panes::Scene;

/// Columns of the list of angles beside the picture.
const LIST_WIDTH: u16 = 12;

pub fn render(scene: &Scene, buffer: &mut Buffer, slot: Slot) {
    let step = scene.step_detail.as_ref();
    let mut title = slot.name("Section");
    title.push_span(if step.is_some_and(|step| step.probe.is_some()) {
        "at the probe "
    } else {
        "roll, ° "
    });
    let inner = slot.frame(buffer, title);
    let Some((step, section)) = step.and_then(|step| Some((step, section_shown(step)?))) else {
        return put_paragraphs(buffer, inner, &["No step yet."], FAINT);
    };
    let picture = Rect { width: inner.width.saturating_sub(LIST_WIDTH), ..inner };
    let mut plot = Plot::new(picture, scene.theme);
    let [width, height] = plot.size();
    let radius = width.min(height) / 2.0 - 0.6;
    // The present normal is up the screen. A negative length is the centre of mass's side.
    let dots = |roll: f64, length: f64| {
        [
            width / 2.0 + length * radius * libm::sin(roll),
            height / 2.0 - length * radius * libm::cos(roll),
        ]
    };
    plot.path((0..=60).map(|step| dots(TAU * f64::from(step) / 60.0, 1.0)), Pen::solid(FAINT));

    let normals = [
        ("now", 0.0, Pen::solid(PLAIN), 1.0),
        ("ideal", section.ideal, TRACES[2], 0.85),
        ("target", section.target, TRACES[3], 0.55),
    ];
    let mut list = Vec::new();
    for (name, roll, pen, length) in normals {
        plot.line(dots(0.0, 0.0), dots(roll, length), pen);
        list.push((
            format!("{}{name}", scene.theme.glyph(pen).map(String::from).unwrap_or_default()),
            roll,
            pen.style,
        ));
    }
    let taken =
        step.outcome.as_ref().filter(|_| step.probe.is_none()).and_then(|outcome| outcome.branch);
    let mut candidates: Vec<_> = section.candidates.into_iter().flatten().enumerate().collect();
    for &(index, (_, roll)) in &candidates {
        list.push((
            if taken == Some(index) {
                format!("[{}]", index + 1)
            } else {
                format!(" {}", index + 1)
            },
            roll,
            BRANCHES[index].style,
        ));
    }
    // They usually share a cell, where the one that was taken should show.
    candidates.sort_by_key(|(index, _)| taken == Some(*index));
    for (index, (_, roll)) in candidates {
        plot.mark(dots(roll, -1.0), ['1', '2'][index], BOLD);
    }
    plot.render(buffer);

    for (row, (name, roll, style)) in (usize::from(inner.height.saturating_sub(5) / 2)..).zip(list)
    {
        let degrees = roll.to_degrees();
        let number = signed(
            degrees,
            [9.995, 99.95].into_iter().filter(|limit| degrees.abs() < *limit).count(),
        );
        put(
            buffer,
            inner,
            picture.width.into(),
            row,
            Line::from(vec![Span::styled(format!("{name:<7}"), style), number.into()]),
        );
    }
    slot.footer(buffer, 1, format!(" radius {} ", length(step.offset)));
}
