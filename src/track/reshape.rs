//! Rebuilding a track after its points are moved. Zones, sections and keys move with the curve.

use std::sync::Arc;

use splines::Key;

use super::design::{Banking, TrackDesign, corner_rounding, map_key};
use super::{Overrides, Track, TrackSource, VaryingCoefficient};
use crate::curve::{
    Curve, CurveDefinition, Vec3, distinct_point_indices, parallel_transport, roll_between,
    unit_perpendicular,
};
use crate::files::{FileError, FileProblem};

impl Track {
    /// The points that the heartline goes through. A track of keys or segments has none.
    pub(crate) fn points(&self) -> &[Vec3] {
        match &self.design.shape {
            CurveDefinition::Points(points) => points,
            CurveDefinition::Keys(_) | CurveDefinition::Segments(_) => &[],
        }
    }

    /// The `u` of each of [`Self::points`]. A repeated point shares the `u` of the previous one.
    pub(crate) fn point_parameters(&self) -> Vec<f64> {
        let distinct_indices = distinct_point_indices(self.points(), false);
        let parameter =
            |index| (distinct_indices.partition_point(|&first| first <= index) - 1) as f64;
        (0..self.points().len()).map(parameter).collect()
    }

    /// Returns the same ride defined by points. Keys and segments are sampled about `spacing`
    /// metres apart. So is a smoothed export, as moving any point would shift all the knots of its
    /// fit.
    pub(crate) fn resample_as_points(&self, spacing: f64) -> Result<Self, FileError> {
        let is_smoothed_export = self.settings.smooth > 0.0 && self.hand_typed_points().is_empty();
        if !self.points().is_empty() && !is_smoothed_export {
            return self.rebuild_with_design(self.design.clone());
        }
        let interval_count = (self.length() / spacing).ceil();
        let count = interval_count as usize + usize::from(!self.curve.is_closed());
        let sample =
            |index: usize| self.curve.point_at_s(self.length() * index as f64 / interval_count, 0);
        let samples = (0..count).map(sample);

        let mut design = self.design.clone();
        design.shape =
            CurveDefinition::Points(samples.clone().map(|point| point.position).collect());
        // The samples are of the smoothed curve, which must not be smoothed twice.
        design.settings.smooth = None;
        if !matches!(design.bank, Banking::Rule(_)) {
            design.bank =
                Banking::Up(samples.map(|point| self.curve.authored_up(&point)).collect());
        }
        self.rebuild_with_design(design)
    }

    /// The unbanked curve that this track would have through other `points`.
    pub(crate) fn curve_through(&self, points: &[Vec3]) -> Result<Curve, FileError> {
        let shape = CurveDefinition::Points(points.to_vec());
        let closed = Some(self.curve.is_closed());
        Curve::build(&shape, closed, corner_rounding(&self.design.settings), self.settings.smooth)
            .map_err(|error| FileProblem::new(error).in_file(&self.source.given_name))
    }

    /// Rebuilds the track with its points replaced one for one by `points`. Zones, sections, scalar
    /// keys and the start stay at their `u`, and an authored bank rotates with the track.
    pub(crate) fn with_points(&self, points: Vec<Vec3>) -> Result<Self, FileError> {
        let mapping = CurveMapping { from: &self.curve, to: &self.curve_through(&points)? };
        let mut design =
            TrackDesign { shape: CurveDefinition::Points(points), ..self.design.clone() };
        for zone in &mut design.zones {
            zone.from = mapping.map_distance(zone.from);
            zone.to = mapping.map_distance(zone.to);
        }
        for section in &mut design.sections {
            section.from = mapping.map_distance(section.from);
            section.to = mapping.map_distance(section.to);
        }
        for coefficient in [&mut design.settings.friction, &mut design.settings.drag] {
            if let Some(VaryingCoefficient::Keys(keys)) = coefficient {
                keys.iter_mut().for_each(|key| key.t = mapping.map_distance(key.t));
            }
        }
        design.settings.start = design.settings.start.map(|start| mapping.map_distance(start));
        match &mut design.bank {
            Banking::Rule(_) => {}
            Banking::Roll(keys) => {
                keys.iter_mut().for_each(|key| *key = mapping.map_roll_key(*key))
            }
            Banking::Up(ups) => {
                for (up, u) in ups.iter_mut().zip(self.point_parameters()) {
                    *up = mapping.map_up_vector(up, u);
                }
            }
        }
        self.rebuild_with_design(design)
    }

    fn rebuild_with_design(&self, design: TrackDesign) -> Result<Self, FileError> {
        let design = TrackDesign { closed: Some(self.curve.is_closed()), ..design };
        let flags = Overrides { units: self.flags.units, ..Overrides::default() };
        Self::build(Arc::new(TrackSource::from_design(&self.source.given_name, design)), flags)
    }
}

/// Two curves on which the same `u` is the same part of the track.
struct CurveMapping<'a> {
    from: &'a Curve,
    to: &'a Curve,
}

impl CurveMapping<'_> {
    /// Maps a distance on the old curve to the new one. A distance beyond an end stays as far
    /// beyond it.
    fn map_distance(&self, s: f64) -> f64 {
        if s <= 0.0 {
            s
        } else if s >= self.from.length() {
            self.to.length() + (s - self.from.length())
        } else {
            // Rounding to micrometres keeps a typed distance exact if no earlier point moved.
            (self.to.s_at(self.from.u_at(s)) * 1e6).round() / 1e6
        }
    }

    /// An up vector at `u`, turned by the least rotation from the old tangent to the new.
    fn map_up_vector(&self, up: &Vec3, u: f64) -> Vec3 {
        let old = self.from.tangent(u);
        let new = self.to.tangent(u);
        let has_turned = (new - old).norm() > 1e-9;
        let perpendicular = unit_perpendicular(up, &old, 0.0).filter(|_| has_turned);
        perpendicular.map_or(*up, |perpendicular| parallel_transport(&perpendicular, &old, &new))
    }

    /// Moves a roll key to the new curve. Roll is measured from the twist-free frame, which any
    /// earlier change of shape rotates, so the key's angle compensates.
    fn map_roll_key(&self, key: Key<f64, f64>) -> Key<f64, f64> {
        let s = self.map_distance(key.t);
        let old = self.from.point_at_s(key.t.clamp(0.0, self.from.length()), 0);
        let new = self.to.point_at_s(s.clamp(0.0, self.to.length()), 0);
        let transported_up =
            parallel_transport(&self.from.twist_free_up(&old), &old.tangent, &new.tangent);
        let twist = roll_between(&self.to.twist_free_up(&new), &transported_up, &new.tangent);
        Key { t: s, ..map_key(key, |degrees| degrees + twist.to_degrees()) }
    }
}
