//! A trace's energy, `v²/2 + g·h`, read off its rows with no model. Every energy is in J/kg.

use super::path::PathPoint;

/// The number of rises that are reported.
const MAX_RISES: usize = 3;
/// The most rises tracked at once, which bounds the memory. Each is smaller than the last.
const MAX_OPEN_RISES: usize = 64;

/// Where the gravity that the energy is measured with comes from.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum GravitySource {
    Given,
    Fitted,
    Earth,
}

impl GravitySource {
    /// The source's name in JSON.
    #[cfg(feature = "cli")]
    pub fn name(self) -> &'static str {
        ["given", "fitted", "earth"][self as usize]
    }
}

#[derive(Clone, Debug)]
#[cfg_attr(not(feature = "cli"), expect(dead_code))]
pub struct MeasuredEnergy {
    /// The gravity that the energy is measured with, m/s².
    pub gravity: f64,
    pub source: GravitySource,
    /// The energy at the first row.
    pub initial: f64,
    /// The energy at the last row, less that at the first.
    pub change: f64,
    /// The largest rises from a low point to a later high point, largest first. None overlaps
    /// another.
    pub rises: Vec<EnergyRise>,
}

impl MeasuredEnergy {
    /// The most by which any row's energy exceeds an earlier row's.
    #[cfg(feature = "cli")]
    pub fn largest_rise(&self) -> f64 {
        self.rises.first().map_or(0.0, EnergyRise::size)
    }

    pub(super) fn change_since_start(&self, point: &PathPoint) -> f64 {
        point.specific_energy(self.gravity) - self.initial
    }
}

#[derive(Clone, Copy, Debug)]
pub struct EnergyRise {
    pub from: EnergySample,
    pub to: EnergySample,
}

#[derive(Clone, Copy, Debug)]
#[cfg_attr(not(feature = "cli"), expect(dead_code))]
pub struct EnergySample {
    pub index: u64,
    pub tick: u64,
    pub energy: f64,
}

impl EnergyRise {
    pub fn size(&self) -> f64 {
        self.to.energy - self.from.energy
    }
}

/// Finds the rises in one pass, by Ruzzo and Tompa's method for maximal-scoring subsequences.
pub struct EnergyMeter {
    gravity: f64,
    source: GravitySource,
    initial: f64,
    last: EnergySample,
    /// Rises that a later high could still extend. Each starts higher and ends lower than the last.
    open: Vec<EnergyRise>,
    /// The largest rises whose start the energy has since fallen below.
    closed: Vec<EnergyRise>,
}

impl EnergyMeter {
    pub fn new(gravity: f64, source: GravitySource, first: &PathPoint) -> Self {
        let last = Self::sample_energy(first, gravity);
        Self { gravity, source, initial: last.energy, last, open: Vec::new(), closed: Vec::new() }
    }

    fn sample_energy(point: &PathPoint, gravity: f64) -> EnergySample {
        EnergySample {
            index: point.index,
            tick: point.tick,
            energy: point.specific_energy(gravity),
        }
    }

    pub fn record_row(&mut self, point: &PathPoint) {
        let to = Self::sample_energy(point, self.gravity);
        let from = std::mem::replace(&mut self.last, to);
        if to.energy <= from.energy {
            return;
        }
        let mut rise = EnergyRise { from, to };
        while let Some(&earlier) = self.open.last() {
            if earlier.from.energy >= rise.from.energy {
                self.close_rise(earlier);
            } else if earlier.to.energy <= rise.to.energy {
                rise.from = earlier.from;
                self.closed.retain(|closed| closed.from.index < rise.from.index);
            } else {
                break;
            }
            self.open.pop();
        }
        self.open.truncate(MAX_OPEN_RISES - 1);
        self.open.push(rise);
    }

    fn close_rise(&mut self, rise: EnergyRise) {
        let rank = self.closed.partition_point(|larger| larger.size() >= rise.size());
        self.closed.insert(rank, rise);
        self.closed.truncate(MAX_RISES);
    }

    pub fn finish(mut self) -> MeasuredEnergy {
        std::mem::take(&mut self.open).into_iter().for_each(|rise| self.close_rise(rise));
        MeasuredEnergy {
            gravity: self.gravity,
            source: self.source,
            initial: self.initial,
            change: self.last.energy - self.initial,
            rises: self.closed,
        }
    }
}

#[cfg(test)]
#[cfg(feature = "cli")]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::curve::Vec3;
    use crate::testing::seeded;

    fn measure_heights(heights: &[f64]) -> MeasuredEnergy {
        let point = |(index, height): (u64, &f64)| PathPoint {
            index,
            tick: index,
            position: Vec3::y() * *height,
            ..PathPoint::default()
        };
        let points: Vec<PathPoint> = (0..).zip(heights).map(point).collect();
        let mut meter = EnergyMeter::new(1.0, GravitySource::Given, &points[0]);
        points[1..].iter().for_each(|point| meter.record_row(point));
        meter.finish()
    }

    #[test]
    fn a_boost_after_a_higher_lift_is_a_rise_of_its_own() {
        let energy = measure_heights(&[0.0, 5.0, 4.9, 10.0, 6.0, 8.0, -1.0, -0.5]);
        let rises: Vec<_> = energy.rises.iter().map(|rise| (rise.from.tick, rise.size())).collect();
        assert_eq!((energy.change, rises), (-0.5, vec![(0, 10.0), (4, 2.0), (6, 0.5)]));
    }

    proptest! {
        #![proptest_config(seeded(200))]

        #[test]
        fn the_largest_rise_is_the_largest_over_all_pairs_of_rows(
            heights in prop::collection::vec(-10.0..10.0_f64, 1..200),
        ) {
            let largest_rise_from = |row: usize| heights[row..].iter().map(|to| to - heights[row]).fold(0.0, f64::max);
            let largest = (0..heights.len()).map(largest_rise_from).fold(0.0, f64::max);
            prop_assert_eq!(measure_heights(&heights).largest_rise(), largest);
        }
    }
}
