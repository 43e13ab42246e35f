//! The charts against time. Each pixel spans the least and the most of its ticks, so no spike is lost.

use plotters::prelude::*;

use super::svg::{self, Area, BANDS, Drawn, MARGINS, ORANGE, PX};
use super::{Report, WholeRun};
use crate::ride::{Bins, Window};
use crate::text::shortened;
use crate::tick::Column;
use crate::words::{Chart, ChartKind};

/// Of one chart, and of the caption under the last.
const HEIGHT: u32 = 150 * PX;
const FOOT: u32 = 20 * PX;

pub struct Charts {
    strips: Vec<Chart>,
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
        let mut kinds = vec![ChartKind::Forces];
        if self.overlay.as_ref().is_some_and(|(_, overlay)| overlay.is_unoriented()) {
            kinds.insert(0, ChartKind::ForceSize);
        }
        if cursor.track.train.is_some() {
            kinds.extend((0..3).map(ChartKind::Ends));
        }
        kinds.extend([ChartKind::Speed, ChartKind::Height, ChartKind::Rotation, ChartKind::Drift]);
        let strips = kinds.into_iter().map(|kind| kind.of(cursor)).collect();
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

    fn draw_strip(&self, strip: &Chart, area: &Area) -> Drawn {
        let colours = strip.series.iter().zip([BANDS[2], BANDS[3], BANDS[1]]);
        let mut key: Vec<_> = colours
            .clone()
            .filter(|(series, _)| !series.label.is_empty())
            .map(|(series, colour)| (series.label.clone(), colour))
            .collect();
        let mut lines = Vec::new();
        if let Some((name, bins)) = &self.other {
            lines.extend(
                strip
                    .series
                    .iter()
                    .flat_map(|series| outlines(bins, series.column, series.factor))
                    .map(|line| (line, ORANGE)),
            );
            key.extend((!lines.is_empty()).then(|| {
                (
                    if key.is_empty() { shortened(name, 18).into_owned() } else { "other".into() },
                    ORANGE,
                )
            }));
        }
        for (series, colour) in colours.rev() {
            lines.extend(
                outlines(&self.own, series.column, series.factor)
                    .into_iter()
                    .map(|line| (line, colour)),
            );
        }
        let values = lines.iter().flat_map(|(line, _)| line).map(|point| point.1);
        let [least, most] =
            values.fold([0.0_f64; 2], |[least, most], it| [least.min(it), most.max(it)]);
        let margin = if most - least > 1e-30 { 0.06 * (most - least) } else { 1.0 };

        svg::legend(area, &key)?;
        let Window { from, to, .. } = self.own.window;
        let mut chart = svg::axes(area, &strip.names[0], from..to, least - margin..most + margin)?;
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
