//! Constraints on where the track may move.
//!
//! The bounds apply to a list of vectors called probes. First come the samples: the heartline's
//! positions at fixed values of `u`, which are evenly spaced along the original. The last two
//! probes are the tangents at the two ends. A step aims a little inside each bound, and is taken
//! only if the curve that is then built lies within all of them.

use std::ops::Range;

use super::scale::TrackScale;
use crate::curve::{Curve, Vec3};
use crate::track::Track;

/// The minimum distance (m) between two parts of the track, unless they were already closer.
const CLEARANCE: f64 = 3.0;
/// How far a fixed range may still move, m. Moving any point shifts all of a spline a little.
const FIXED_RANGE_TOLERANCE: f64 = 0.005;
/// The ends' directions stay within this many radians.
const DIRECTION_TOLERANCE: f64 = 1e-3;
/// The fraction of the maximum move that a sample may use, which leaves room for the curve between
/// samples.
const USABLE_MOVE_FRACTION: f64 = 0.995;
/// A step aims this fraction of the fixed ranges' tolerance inside each radius.
const TARGET_INSET: f64 = 0.4;
/// The floor and the clearances are met to within this fraction of the fixed ranges' tolerance.
const CONSTRAINT_SLACK: f64 = 0.1;

/// Two samples that are near in space and far apart along the track.
pub struct ClearancePair {
    pub samples: [usize; 2],
    /// The least distance allowed between them, m.
    pub min_distance: f64,
}

pub struct ShapeConstraints {
    /// The `u` of each sample.
    pub parameters: Vec<f64>,
    /// Metres between samples on the original.
    spacing: f64,
    /// The probes of the original track.
    pub origins: Vec<Vec3>,
    /// How far each probe may be from its origin, m.
    radii: Vec<f64>,
    /// The height of the original's lowest point, m.
    ground_height: f64,
    clearance: f64,
    fixed_tolerance: f64,
}

impl ShapeConstraints {
    pub fn new(curve: &Curve, fixed: &[Range<f64>], max_move: f64, scale: TrackScale) -> Self {
        let spans = (curve.length() / scale.sample_spacing()).ceil();
        let spacing = curve.length() / spans;
        let distances = (0..=spans as usize).map(|index| index as f64 * spacing);
        let fixed_tolerance = scale.scaled_length(FIXED_RANGE_TOLERANCE).min(0.01 * max_move);
        let radius = |s: f64| {
            let covers_sample = |range: &Range<f64>| {
                range.start - 0.5 * spacing <= s && s <= range.end + 0.5 * spacing
            };
            if fixed.iter().any(covers_sample) {
                fixed_tolerance
            } else {
                USABLE_MOVE_FRACTION * max_move
            }
        };
        let mut bounds = Self {
            parameters: distances.clone().map(|s| curve.u_at(s.min(curve.length()))).collect(),
            spacing,
            origins: Vec::new(),
            radii: distances.map(radius).chain([fixed_tolerance; 2]).collect(),
            ground_height: 0.0,
            clearance: scale.scaled_length(CLEARANCE),
            fixed_tolerance,
        };
        bounds.origins = bounds.probe_positions(curve);
        let lowest = |index: usize| {
            bounds.origins[index].y - bounds.valley_depth_below_sample(&bounds.origins, index)
        };
        bounds.ground_height = (0..bounds.sample_count()).map(lowest).fold(f64::INFINITY, f64::min);
        bounds
    }

    pub fn sample_count(&self) -> usize {
        self.parameters.len()
    }

    /// Metres by which a step may miss what it aims for, and still be allowed.
    pub fn constraint_tolerance(&self) -> f64 {
        CONSTRAINT_SLACK * self.fixed_tolerance
    }

    pub fn probe_positions(&self, curve: &Curve) -> Vec<Vec3> {
        // Scaling the tangents lets a bound in metres enforce `DIRECTION_TOLERANCE` on them.
        let tangent_scale = self.fixed_tolerance / DIRECTION_TOLERANCE;
        let ends = [0.0, curve.length()].map(|s| curve.point_at_s(s, 0).tangent * tangent_scale);
        self.parameters.iter().map(|&u| curve.position(u)).chain(ends).collect()
    }

    /// How far from its origin a step aims to keep a probe, m.
    pub fn target_radius(&self, probe: usize) -> f64 {
        self.radii[probe] - TARGET_INSET * self.fixed_tolerance
    }

    /// The least height of each sample at which the curve beside it stays above the ground.
    pub fn min_heights(&self, probes: &[Vec3]) -> Vec<f64> {
        (0..self.sample_count())
            .map(|index| self.ground_height + self.valley_depth_below_sample(probes, index))
            .collect()
    }

    /// How far the bottom of a valley lies below its nearest sample, by the parabola through three.
    fn valley_depth_below_sample(&self, probes: &[Vec3], index: usize) -> f64 {
        if index == 0 || index + 1 == self.sample_count() {
            return 0.0;
        }
        let before = probes[index - 1].y - probes[index].y;
        let after = probes[index + 1].y - probes[index].y;
        let is_valley = before >= 0.0 && after > 0.0;
        if is_valley { (after - before).powi(2) / (8.0 * (after + before)) } else { 0.0 }
    }

    /// The pairs of samples that a step from `probes` could bring too close.
    pub fn nearby_clearance_pairs(&self, probes: &[Vec3]) -> Vec<ClearancePair> {
        self.clearance_pairs_within(probes, 2.0 * self.clearance)
    }

    /// The clearance pairs whose samples are less than `reach` metres apart.
    fn clearance_pairs_within(&self, probes: &[Vec3], reach: f64) -> Vec<ClearancePair> {
        let samples = &probes[..self.sample_count()];
        let chords = samples.windows(2).map(|pair| (pair[1] - pair[0]).norm());
        let longest_chord = chords.fold(self.spacing, f64::max);
        let end_gap = (self.origins[0] - self.origins[samples.len() - 1]).norm();
        let is_closed = end_gap < self.spacing;
        let mut pairs = Vec::new();
        for first in 0..samples.len() {
            let mut second = first + 1;
            while let Some(other) = samples.get(second) {
                let distance = (other - samples[first]).norm();
                if distance < reach {
                    pairs.extend(self.clearance_pair([first, second], is_closed));
                }
                // Each sample is at most one chord nearer, so those out of reach are skipped.
                second += 1 + ((distance - reach) / longest_chord) as usize;
            }
        }
        pairs
    }

    /// Two samples need clearance if the distance along the track is over twice the straight line.
    fn clearance_pair(&self, samples: [usize; 2], is_closed: bool) -> Option<ClearancePair> {
        let forward = samples[1] - samples[0];
        let spans =
            if is_closed { forward.min(self.sample_count() - 1 - forward) } else { forward };
        let original_distance = (self.origins[samples[1]] - self.origins[samples[0]]).norm();
        // The closest approach can lie half a spacing from a sample, on each of the two stretches.
        let padded = libm::hypot(self.clearance, self.spacing);
        let needs_clearance =
            spans as f64 * self.spacing > 2.0 * original_distance.max(self.clearance);
        needs_clearance
            .then_some(ClearancePair { samples, min_distance: original_distance.min(padded) })
    }

    pub fn are_satisfied_by(&self, probes: &[Vec3]) -> bool {
        let is_within_radius =
            |index: usize| (probes[index] - self.origins[index]).norm() <= self.radii[index];
        let is_above_floor =
            |(probe, floor): (&Vec3, f64)| probe.y >= floor - self.constraint_tolerance();
        let is_clear = |pair: &ClearancePair| {
            let [first, second] = pair.samples;
            (probes[second] - probes[first]).norm()
                >= pair.min_distance - self.constraint_tolerance()
        };
        (0..probes.len()).all(is_within_radius)
            && probes.iter().zip(self.min_heights(probes)).all(is_above_floor)
            && self
                .clearance_pairs_within(probes, self.clearance + self.spacing)
                .iter()
                .all(is_clear)
    }
}

/// The ranges (m) that keep their shape: those the user asked for, the zones, any section named as
/// a station, the two ends, and the start of the ride.
pub fn fixed_ranges(track: &Track, requested: &[Range<f64>]) -> Vec<Range<f64>> {
    let zones = track.zones().iter().map(|zone| zone.from..zone.to);
    let sections = track.sections().iter();
    let stations = sections.filter(|section| section.name.to_lowercase().contains("station"));
    let ends_and_start = [0.0, track.settings.start, track.length()].map(|s| s..s);
    let stations = stations.map(|section| section.from..section.to);
    requested.iter().cloned().chain(zones).chain(stations).chain(ends_and_start).collect()
}

/// The stretches from 0 to `length` that none of `occupied` overlaps, in order.
pub fn gaps_between(occupied: &[Range<f64>], length: f64) -> Vec<Range<f64>> {
    let mut occupied = occupied.to_vec();
    occupied.sort_by(|a, b| a.start.total_cmp(&b.start));
    let mut gaps = Vec::new();
    let mut reached = 0.0_f64;
    for stretch in occupied.into_iter().chain(std::iter::once(length..length)) {
        gaps.push(reached..stretch.start.min(length));
        reached = reached.max(stretch.end);
    }
    gaps.retain(|gap| !gap.is_empty());
    gaps
}
