//! The same track through moved points, with everything that is placed along it moved too.

use std::sync::Arc;

use splines::Key;

use super::design::{Banking, Design, corners, map_key};
use super::{Overrides, Source, Track, Varying};
use crate::curve::{Curve, CurveDefinition, Vec3, unit_perpendicular, distinct_point_indices, roll_between, parallel_transport};
use crate::files::{FileError, FileProblem};

impl Track {
    /// The points that the heartline goes through. Keys and segments have none.
    pub(crate) fn points(&self) -> &[Vec3] {
        match &self.design.shape {
            CurveDefinition::Points(points) => points,
            CurveDefinition::Keys(_) | CurveDefinition::Segments(_) => &[],
        }
    }

    /// The `u` of each of [`Self::points`]. A repeated point has that of the one before.
    pub(crate) fn point_parameters(&self) -> Vec<f64> {
        let kept = distinct_point_indices(self.points(), false);
        let parameter = |index| (kept.partition_point(|&first| first <= index) - 1) as f64;
        (0..self.points().len()).map(parameter).collect()
    }

    /// Returns the same ride defined by points. Keys and segments are sampled about `spacing`
    /// metres apart. So is a smoothed export, as moving any point would shift all the knots of its
    /// fit.
    pub(crate) fn as_points(&self, spacing: f64) -> Result<Self, FileError> {
        let is_smoothed_export = self.settings.smooth > 0.0 && self.typed_points().is_empty();
        if !self.points().is_empty() && !is_smoothed_export {
            return self.of_design(self.design.clone());
        }
        let spans = (self.length() / spacing).ceil();
        let count = spans as usize + usize::from(!self.curve.is_closed());
        let sample = |index: usize| self.curve.point_at_s(self.length() * index as f64 / spans, 0);
        let samples = (0..count).map(sample);

        let mut design = self.design.clone();
        design.shape = CurveDefinition::Points(samples.clone().map(|at| at.position).collect());
        // The samples are of the smoothed curve, which must not be smoothed twice.
        design.settings.smooth = None;
        if !matches!(design.bank, Banking::Rule(_)) {
            design.bank = Banking::Up(samples.map(|at| self.curve.authored_up(&at)).collect());
        }
        self.of_design(design)
    }

    /// The unbanked curve that this track would have through other `points`.
    pub(crate) fn curve_through(&self, points: &[Vec3]) -> Result<Curve, FileError> {
        let shape = CurveDefinition::Points(points.to_vec());
        let closed = Some(self.curve.is_closed());
        Curve::build(&shape, closed, corners(&self.design.settings), self.settings.smooth)
            .map_err(|error| FileProblem::new(error).in_file(&self.source.given))
    }

    /// The track with one of `points` in place of each of its own. Zones, sections, scalar keys
    /// and the start stay at their `u`, and an authored bank turns with the track.
    pub(crate) fn with_points(&self, points: Vec<Vec3>) -> Result<Self, FileError> {
        let reshaping = Reshaping { from: &self.curve, to: &self.curve_through(&points)? };
        let mut design = Design { shape: CurveDefinition::Points(points), ..self.design.clone() };
        for zone in &mut design.zones {
            zone.from = reshaping.place(zone.from);
            zone.to = reshaping.place(zone.to);
        }
        for section in &mut design.sections {
            section.from = reshaping.place(section.from);
            section.to = reshaping.place(section.to);
        }
        for varying in [&mut design.settings.friction, &mut design.settings.drag] {
            if let Some(Varying::Keys(keys)) = varying {
                keys.iter_mut().for_each(|key| key.t = reshaping.place(key.t));
            }
        }
        design.settings.start = design.settings.start.map(|start| reshaping.place(start));
        match &mut design.bank {
            Banking::Rule(_) => {}
            Banking::Roll(keys) => keys.iter_mut().for_each(|key| *key = reshaping.roll_key(*key)),
            Banking::Up(ups) => {
                for (up, u) in ups.iter_mut().zip(self.point_parameters()) {
                    *up = reshaping.up(up, u);
                }
            }
        }
        self.of_design(design)
    }

    fn of_design(&self, design: Design) -> Result<Self, FileError> {
        let design = Design { closed: Some(self.curve.is_closed()), ..design };
        let flags = Overrides { units: self.flags.units, ..Overrides::default() };
        Self::build(Arc::new(Source::of_design(&self.source.given, design)), flags)
    }
}

/// Two curves on which the same `u` is the same part of the track.
struct Reshaping<'a> {
    from: &'a Curve,
    to: &'a Curve,
}

impl Reshaping<'_> {
    /// Maps a distance on the old curve to the new one. A distance beyond an end stays as far
    /// beyond it.
    fn place(&self, s: f64) -> f64 {
        if s <= 0.0 {
            s
        } else if s >= self.from.length() {
            self.to.length() + (s - self.from.length())
        } else {
            // Rounding to micrometres leaves a place as it was typed if nothing before it moved.
            (self.to.s_at(self.from.u_at(s)) * 1e6).round() / 1e6
        }
    }

    /// An up vector at `u`, turned by the least rotation from the old tangent to the new.
    fn up(&self, up: &Vec3, u: f64) -> Vec3 {
        let old = self.from.tangent(u);
        let new = self.to.tangent(u);
        let has_turned = (new - old).norm() > 1e-9;
        let square = unit_perpendicular(up, &old, 0.0).filter(|_| has_turned);
        square.map_or(*up, |square| parallel_transport(&square, &old, &new))
    }

    /// Moves a roll key to the new curve. Roll is measured from the twist-free frame, which any
    /// earlier change of shape rotates, so the key's angle compensates.
    fn roll_key(&self, key: Key<f64, f64>) -> Key<f64, f64> {
        let s = self.place(key.t);
        let old = self.from.point_at_s(key.t.clamp(0.0, self.from.length()), 0);
        let new = self.to.point_at_s(s.clamp(0.0, self.to.length()), 0);
        let carried = parallel_transport(&self.from.twist_free_up(&old), &old.tangent, &new.tangent);
        let twist = roll_between(&self.to.twist_free_up(&new), &carried, &new.tangent);
        Key { t: s, ..map_key(key, |degrees| degrees + twist.to_degrees()) }
    }
}
