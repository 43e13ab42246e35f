//! The charts against time. Each pixel spans the least and the most of its ticks, so no spike is lost.

use plotters::prelude::*;

use super::svg::{self, Area, BANDS, Drawn, MARGINS, ORANGE, PX};
use super::{Report, WholeRun};
use crate::ride::{Bins, Window};
use crate::text::shortened;
use crate::tick::Column;

/// Of one chart, and of the caption under the last.
const HEIGHT: u32 = 150 * PX;
const FOOT: u32 = 20 * PX;

/// One chart: its caption, its traces, and how many of its unit make one of theirs.
struct Strip {
    caption: String,
    traces: Vec<(&'static str, Column)>,
    factor: f64,
}

pub struct Charts {
    strips: Vec<Strip>,
    own: Bins,
    /// With the run's name.
    other: Option<(String, Bins)>,
}

impl Report {
    /// For a picture this wide.
    pub(super) fn charts(&self, width: u32) -> Charts {
        let (cursor, second) = (self.first.history.latest(), self.second.as_ref());
        let ends = second.iter().map(|(_, run)| run.history.latest());
        let from = self.first.history.at(0).now.t;
        let window = Window {
            axis: Column::Time,
            from,
            to: ends.map(|run| run.now.t).fold(cursor.now.t, f64::max).max(from + 1e-6),
        };
        let count = ((width - MARGINS[0]) / PX) as usize;
        let bins = |run: &WholeRun| {
            let mut bins = Bins::new(&run.history, window, count);
            while bins.refine() {}
            bins
        };
        let strip = |name: &str, (unit, factor): (&str, f64), traces: &[_]| Strip {
            caption: format!("{name}, {unit}"),
            traces: traces.into(),
            factor,
        };
        // The seat in view comes first, and so is drawn on top.
        let train =
            cursor.track.train.as_ref().filter(|_| second.is_none() && self.overlay.is_none());
        let force = |name: &str, seat: Column, front: Column, back: Column| {
            let (front, back) = (("front", front), ("back", back));
            let traces = match train {
                None => vec![("", seat)],
                Some(train) if train.seat == 0 => vec![front, back],
                Some(train) if train.seat + 1 == train.cars => vec![back, front],
                Some(_) => vec![("seat", seat), front, back],
            };
            strip(name, ("g", 1.0), &traces)
        };
        let units = cursor.track.units();
        let mut strips = vec![
            force("Vertical force", Column::GVert, Column::GVertFront, Column::GVertBack),
            force("Lateral force", Column::GLat, Column::GLatFront, Column::GLatBack),
            force("Longitudinal force", Column::GLong, Column::GLongFront, Column::GLongBack),
            strip("Speed", units.of("m/s"), &[("", Column::Speed)]),
            strip("Height", units.of("m"), &[("", Column::Height)]),
            strip(
                "Rotation",
                ("°/s", 1.0_f64.to_degrees()),
                &[("roll", Column::WRoll), ("pitch", Column::WPitch), ("yaw", Column::WYaw)],
            ),
            strip("Energy drift", ("J/kg", 1.0 / cursor.mass), &[("", Column::Drift)]),
        ];
        if self.overlay.as_ref().is_some_and(|(_, overlay)| overlay.is_unoriented()) {
            strips.insert(0, strip("Size of the force", ("g", 1.0), &[("", Column::GTotal)]));
        }
        let recorded = self
            .overlay
            .as_ref()
            .map(|(name, overlay)| (name.clone(), Bins::of_overlay(overlay, window, count)));
        Charts {
            strips,
            own: bins(&self.first),
            other: second.map(|(name, run)| (name.clone(), bins(run))).or(recorded),
        }
    }
}

impl Charts {
    pub fn height(&self) -> u32 {
        HEIGHT * self.strips.len() as u32 + FOOT
    }

    pub fn draw(&self, area: &Area) -> Drawn {
        let (width, height) = area.dim_in_pixel();
        svg::text(area, "Time, s", (width as i32 / 2, (height - FOOT) as i32), 12)?;
        let areas = area.margin(0, FOOT, 0, 0).split_evenly((self.strips.len(), 1));
        self.strips.iter().zip(&areas).try_for_each(|(strip, area)| self.draw_strip(strip, area))
    }

    fn draw_strip(&self, strip: &Strip, area: &Area) -> Drawn {
        let colours = strip.traces.iter().zip([BANDS[2], BANDS[3], BANDS[1]]);
        let mut key: Vec<_> = colours
            .clone()
            .filter(|((label, _), _)| !label.is_empty())
            .map(|((label, _), colour)| (label.to_string(), colour))
            .collect();
        let mut lines = Vec::new();
        if let Some((name, bins)) = &self.other {
            lines.extend(
                strip
                    .traces
                    .iter()
                    .flat_map(|(_, column)| outlines(bins, *column, strip.factor))
                    .map(|line| (line, ORANGE)),
            );
            key.extend((!lines.is_empty()).then(|| {
                (
                    if key.is_empty() { shortened(name, 18).into_owned() } else { "other".into() },
                    ORANGE,
                )
            }));
        }
        for ((_, column), colour) in colours.rev() {
            lines.extend(
                outlines(&self.own, *column, strip.factor).into_iter().map(|line| (line, colour)),
            );
        }
        let values = lines.iter().flat_map(|(line, _)| line).map(|point| point.1);
        let [least, most] =
            values.fold([0.0_f64; 2], |[least, most], it| [least.min(it), most.max(it)]);
        let margin = if most - least > 1e-30 { 0.06 * (most - least) } else { 1.0 };

        svg::legend(area, &key)?;
        let Window { from, to, .. } = self.own.window;
        let mut chart = svg::axes(area, &strip.caption, from..to, least - margin..most + margin)?;
        chart.draw_series(
            lines
                .into_iter()
                .map(|(line, colour)| PathElement::new(line, colour.stroke_width(3 * PX / 2))),
        )?;
        Ok(())
    }
}

/// Lines through the least and the most of every bin. Empty cells break them.
fn outlines(bins: &Bins, column: Column, factor: f64) -> Vec<Vec<(f64, f64)>> {
    let mut lines = vec![Vec::<(f64, f64)>::new()];
    for bin in bins.bins.iter().filter(|bin| !bin[Column::Time].is_empty()) {
        let (t, ends) = (
            [bin[Column::Time].least, bin[Column::Time].most],
            [bin[column].least, bin[column].most].map(|it| it * factor),
        );
        match lines.last_mut() {
            Some(line) if ends.iter().all(|end| end.abs() < 1e150) => {
                // The nearer end first, so that a steady slope makes a plain line.
                let is_falling = line.last().is_some_and(|last| last.1 > 0.5 * (ends[0] + ends[1]));
                line.extend(t.into_iter().zip(if is_falling { [ends[1], ends[0]] } else { ends }));
            }
            _ => lines.push(Vec::new()),
        }
    }
    lines.retain(|line| !line.is_empty());
    lines
}
