//! The ride's extreme values at each place on the track, and the bands that colour them.

use crate::curve::{Curve, CurvePoint, Vec3, unit_perpendicular};
use crate::ride::RunCursor;
use crate::text::DisplayUnits;

/// A lap is cut into this many bins.
const BINS_PER_LAP: usize = 2048;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum TrackColouring {
    Vertical,
    Lateral,
    Speed,
}

/// Five bands of one quantity, from the lowest.
pub struct ColourBands {
    colouring: TrackColouring,
    /// The boundaries between the bands, in `unit`.
    pub edges: [f64; 4],
    pub unit: &'static str,
    /// The factor that converts a value in m/s or g to `unit`.
    factor: f64,
}

impl TrackColouring {
    pub const ALL: [Self; 3] = [Self::Vertical, Self::Lateral, Self::Speed];

    pub fn name(self) -> &'static str {
        ["vertical g", "lateral g", "speed"][self as usize]
    }

    /// The lowest band of vertical force is strong airtime, and the next is floating.
    pub fn bands(self, top_speed: f64, units: DisplayUnits) -> ColourBands {
        let (unit, factor) =
            units.unit_and_factor_for(if self == Self::Speed { "m/s" } else { "g" });
        let edges = match self {
            Self::Vertical => [-0.3, 0.3, 2.0, 3.5],
            Self::Lateral => [0.2, 0.5, 1.0, 1.5],
            Self::Speed => {
                [1.0, 2.0, 3.0, 4.0].map(|step| step * (top_speed * factor / 5.0).round().max(1.0))
            }
        };
        ColourBands { colouring: self, edges, unit, factor }
    }
}

impl ColourBands {
    pub fn band_index(&self, value: f64) -> usize {
        self.edges.partition_point(|edge| *edge <= value * self.factor)
    }
}

#[derive(Clone, Copy)]
struct TrackBin {
    /// Indexed by [`TrackColouring`]: the vertical force farthest from 1 g, the most lateral force,
    /// the top speed.
    extremes: [f64; 3],
    /// Where the car first entered the bin, m, and its up vector there.
    first_entry: (f64, Vec3),
}

#[derive(Clone)]
pub struct TrackProfile {
    bins: Vec<Option<TrackBin>>,
    /// The bin of the last tick.
    latest_bin: Option<usize>,
}

impl Default for TrackProfile {
    fn default() -> Self {
        Self { bins: vec![None; BINS_PER_LAP], latest_bin: None }
    }
}

fn bin_index_at(curve: &Curve, on_lap: f64) -> usize {
    ((on_lap / curve.length() * BINS_PER_LAP as f64) as usize).min(BINS_PER_LAP - 1)
}

impl TrackProfile {
    pub(in crate::ride) fn record(&mut self, cursor: &RunCursor) {
        let now = &cursor.now;
        let index = bin_index_at(&cursor.track.curve, cursor.now.location.s_on_lap);
        let tick_bin = TrackBin {
            extremes: [now.g[0], now.g[1].abs(), now.speed],
            first_entry: (now.location.s_on_lap, now.up),
        };
        // A long tick skips whole bins, so those are filled too. A jump of half a lap or more is
        // the car rolling back across the start of the lap, and fills none.
        let latest_bin = self.latest_bin.replace(index);
        let passed_bin = latest_bin.filter(|last| *last < index && index - last < BINS_PER_LAP / 2);
        let from = passed_bin.map_or(index, |last| last + 1);
        for bin in &mut self.bins[from..=index] {
            let [vertical, lateral, speed] = &mut bin.get_or_insert(tick_bin).extremes;
            if (now.g[0] - 1.0).abs() > (*vertical - 1.0).abs() {
                *vertical = now.g[0];
            }
            *lateral = lateral.max(tick_bin.extremes[1]);
            *speed = speed.max(now.speed);
        }
    }

    /// The band of the most extreme value between the two distances `metres` along the lap, if the
    /// car has been there.
    pub fn colour_band(
        &self,
        curve: &Curve,
        bands: &ColourBands,
        metres: [f64; 2],
    ) -> Option<usize> {
        let [from, to] = metres.map(|s| bin_index_at(curve, s));
        let resting_value = if bands.colouring == TrackColouring::Vertical { 1.0 } else { 0.0 };
        let visited = self.bins[from..=to.max(from)].iter().flatten();
        let values = visited.map(|bin| bin.extremes[bands.colouring as usize]);
        let extreme = values
            .max_by(|a, b| (a - resting_value).abs().total_cmp(&(b - resting_value).abs()))?;
        Some(bands.band_index(extreme))
    }

    /// The up vector from the track's own roll, if it has one. Otherwise, the car's up vector on
    /// its first pass, weighted by inverse distance over the nearest bins.
    pub fn up_vector_at(&self, curve: &Curve, at: &CurvePoint) -> Vec3 {
        let s = at.location.s_on_lap;
        let index = bin_index_at(curve, at.location.s_on_lap);
        let nearby_bins =
            self.bins[index.saturating_sub(1)..(index + 2).min(BINS_PER_LAP)].iter().flatten();
        let blended: Vec3 = nearby_bins
            .map(|TrackBin { first_entry: (entry_s, up), .. }| up / ((entry_s - s).abs() + 1e-3))
            .sum();
        unit_perpendicular(&blended, &at.tangent, 1e-9)
            .filter(|_| !curve.has_roll())
            .unwrap_or_else(|| curve.authored_up(at))
    }
}
