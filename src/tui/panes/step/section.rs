//! The tube's cross-section from behind, with the candidates and the three normals.

use std::f64::consts::{PI, TAU};

use ratatui::buffer::Buffer;
use ratatui::layout::Rect;
use ratatui::style::Modifier;
use ratatui::text::{Line, Span};

use super::{BRANCHES, section_shown};
use crate::curve::nearest_turn;
use crate::solver::Section;
use crate::text::{brief, length, signed};
use crate::tui::draw::{
    BOLD, FAINT, PLAIN, Pen, Plot, Slot, TRACES, first_fitting, put, put_paragraphs, round_above,
};
use crate::tui::panes::Scene;

/// Columns of the list of angles beside the picture.
const LIST_WIDTH: u16 = 12;

/// Dots from one candidate to the other, at least.
const APART: f64 = 7.0;
/// Candidates nearer than this (rad) are parted only by round-off.
const MERGED: f64 = 1e-6;

/// Spreads the angles round the candidates' middle until the two are apart.
struct Magnifier {
    middle: f64,
    factor: f64,
    is_merged: bool,
}

impl Magnifier {
    /// The circle has a radius of this many dots.
    fn new(section: &Section, radius: f64) -> Self {
        let Some([(_, first), (_, second)]) = section.candidates else {
            return Self { middle: 0.0, factor: 1.0, is_merged: false };
        };
        let gap = nearest_turn(second, first) - first;
        let is_merged = gap.abs() < MERGED;
        let factor = if is_merged {
            1.0
        } else {
            round_above((APART / radius.max(APART / 2.0) / gap.abs()).max(1.0))
        };
        Self { middle: first + 0.5 * gap, factor, is_merged }
    }

    /// Where an angle is drawn, unless that would be so far round as to be mistaken for another.
    fn shown(&self, roll: f64) -> Option<f64> {
        let away = (nearest_turn(roll, self.middle) - self.middle) * self.factor;
        (away.abs() <= PI).then_some(self.middle + away)
    }
}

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
        return put_paragraphs(buffer, inner, &["There is no step here."], FAINT);
    };
    let picture = Rect { width: inner.width.saturating_sub(LIST_WIDTH), ..inner };
    let mut plot = Plot::new(picture, scene.theme);
    let [width, height] = plot.size();
    let radius = width.min(height) / 2.0 - 0.6;
    let magnifier = Magnifier::new(section, radius);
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
        if let Some(shown) = magnifier.shown(roll) {
            plot.line(dots(0.0, 0.0), dots(shown, length), pen);
        }
        list.push((
            format!("{}{name}", scene.theme.glyph(pen).map(String::from).unwrap_or_default()),
            roll,
            pen.style,
        ));
    }
    let taken =
        step.outcome.as_ref().filter(|_| step.probe.is_none()).and_then(|outcome| outcome.branch);
    let candidates: Vec<_> = section.candidates.into_iter().flatten().enumerate().collect();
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
    if magnifier.is_merged {
        let [x, y] = dots(magnifier.middle, -1.0);
        for (shift, glyph) in [(-2.0, '1'), (0.0, '='), (2.0, '2')] {
            plot.mark([x + shift, y], glyph, BOLD);
        }
    } else {
        for (index, (_, roll)) in candidates {
            let at = dots(magnifier.shown(roll).unwrap_or(roll), -1.0);
            plot.mark(at, ['1', '2'][index], BRANCHES[index].style.patch(Modifier::BOLD));
        }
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
    let times =
        (magnifier.factor > 1.0).then(|| format!("angles ×{} ", brief(magnifier.factor, 1)));
    let choices = [" radius", " r"].map(|name| {
        format!("{name} {} {}", length(step.offset), times.clone().unwrap_or_default()).into()
    });
    slot.footer(buffer, 1, first_fitting(slot.title_room(), choices));
}
