//! The forces in a train's front and back cars, each against its own place on the track.
//!
//! Against time the back car would trail the front, and the two could not be compared.

use super::charts::{BinExtent, StripChart, min_max_polylines};
use super::drawing::SERIES_COLOURS;
use crate::ride::{AxisWindow, RunCursor};
use crate::tick::Column;
use crate::track::Track;
use crate::words::ChartKind;

const BINS: usize = 800;

/// The minimum and maximum of the vertical, lateral and longitudinal forces, g.
type ForceRanges = [[f64; 2]; 3];

pub struct EndCarForces {
    window: AxisWindow,
    /// The range of each force in each distance bin visited, for the front car and the back car.
    cars: [Vec<Option<ForceRanges>>; 2],
}

impl EndCarForces {
    /// Returns `None` for a single car, and for a trace that is audited on its own path.
    pub fn for_train(start: &RunCursor) -> Option<Self> {
        let back =
            start.car_count().checked_sub(1).filter(|back| *back > 0 && !start.is_on_own_path())?;
        let window = AxisWindow {
            axis: Column::S,
            from: start.seat_readout(back).s,
            to: start.track.finish_line(),
        };
        Some(Self { window, cars: [vec![None; BINS], vec![None; BINS]] })
    }

    pub fn record_tick(&mut self, cursor: &RunCursor) {
        for (bins, car) in self.cars.iter_mut().zip([0, cursor.car_count() - 1]) {
            let seat = cursor.seat_readout(car);
            let ranges =
                bins[self.window.bin_index(seat.s, BINS)].get_or_insert(seat.g.map(|g| [g; 2]));
            for ([min, max], g) in ranges.iter_mut().zip(seat.g) {
                *min = min.min(g);
                *max = max.max(g);
            }
        }
    }

    /// The chart of the force along one axis.
    pub fn force_chart(&self, run: &RunCursor, axis: usize) -> StripChart {
        let chart = ChartKind::FrontAndBack(axis).chart_for_run(run);
        let (unit, factor) = run.track.units().unit_and_factor_for("m");
        let AxisWindow { from, to, .. } = self.window;
        let bin_extent = |(bin, ranges): (usize, &Option<ForceRanges>)| {
            let bin_centre = from + (to - from) * (bin as f64 + 0.5) / BINS as f64;
            Some(BinExtent { x: [bin_centre * factor; 2], y: (*ranges)?[axis] })
        };
        let mut lines = Vec::new();
        for (bins, colour) in self.cars.iter().zip(SERIES_COLOURS).rev() {
            let extents = bins.iter().enumerate().filter_map(bin_extent);
            lines.extend(min_max_polylines(extents).into_iter().map(|line| (line, colour)));
        }
        let starts = section_starts(&run.track, self.window).into_iter();
        StripChart {
            caption: format!("{} against distance, {unit}", chart.shortest_name()),
            x: from * factor..to * factor,
            legend: chart
                .series
                .iter()
                .map(|series| series.label.clone())
                .zip(SERIES_COLOURS)
                .collect(),
            lines,
            section_labels: starts.map(|(metres, name)| (metres * factor, name)).collect(),
        }
    }
}

/// Where each named section begins on the first lap, or if none has a name, each zone.
fn section_starts(track: &Track, window: AxisWindow) -> Vec<(f64, String)> {
    // "Unnamed Section" is NoLimits 2's default name for a section.
    let named =
        track.sections().iter().filter(|section| !section.name.starts_with("Unnamed Section"));
    let sections = named.map(|section| (section.from, section.to, section.name.clone()));
    let mut stretches: Vec<_> = sections.collect();
    if stretches.is_empty() {
        stretches
            .extend(track.zones().iter().map(|zone| (zone.from, zone.to, zone.kind.name().into())));
    }
    // On a circuit, a section that ends before the ride's start is first reached a lap later.
    let lap_length = if track.curve.is_closed() { track.length() } else { 0.0 };
    let start = |(from, to, name): (f64, f64, String)| {
        (if to <= window.from { from + lap_length } else { from.max(window.from) }, name)
    };
    let mut starts: Vec<_> =
        stretches.into_iter().map(start).filter(|(s, _)| window.contains(*s)).collect();
    starts.sort_by(|a, b| a.0.total_cmp(&b.0));
    starts
}
