//! The data that a track file can hold. Every import is first converted to a [`TrackDesign`].

use splines::{Interpolation, Key};

use super::setting_types::{UpAxis, VaryingCoefficient};
use super::{Overrides, UnmodelledFeature};
use crate::curve::{CornerStyle, CurveDefinition, Vec3};
use crate::solver::{Bank, Zone};

#[derive(Clone, Debug, PartialEq)]
pub struct TrackDesign {
    pub name: Option<String>,
    pub description: Option<String>,
    pub shape: CurveDefinition,
    /// Whether the track is a circuit. If `None`, it is closed when its ends meet.
    pub closed: Option<bool>,
    pub bank: Banking,
    pub settings: Overrides,
    pub zones: Vec<Zone>,
    pub sections: Vec<NamedSection>,
    pub unmodelled: Vec<UnmodelledFeature>,
    /// Whether the design came from our own track file, and not from JSON that another program may
    /// need unchanged.
    pub is_track_file: bool,
}

/// A named part of the track, which events refer to. `from` and `to` are metres along the
/// heartline.
#[derive(Clone, Debug, PartialEq, serde::Serialize, serde::Deserialize)]
#[serde(
    deny_unknown_fields,
    expecting = "a section such as {\"name\": \"Loop\", \"from\": 80, \"to\": 140}"
)]
pub struct NamedSection {
    pub name: String,
    pub from: f64,
    pub to: f64,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Banking {
    /// The solver chooses the bank during the ride, by this rule.
    Rule(Bank),
    /// One up vector for each point or key.
    Up(Vec<Vec3>),
    /// Roll keys: degrees from the twist-free frame, with `t` in metres along the heartline.
    Roll(Vec<Key<f64, f64>>),
}

impl Banking {
    pub fn rule(&self) -> Bank {
        match self {
            Self::Rule(bank) => *bank,
            Self::Up(_) | Self::Roll(_) => Bank::Authored,
        }
    }
}

/// How to round corners. An explicit radius applies to every corner, however slight.
pub fn corner_rounding(settings: &Overrides) -> CornerStyle {
    settings
        .corner_radius
        .map_or(CornerStyle::Gentle(settings.or_defaults().corner_radius), CornerStyle::Radius)
}

/// Applies `transform` to a key's value and its handles.
pub fn map_key<A, B>(key: Key<f64, A>, transform: impl Fn(A) -> B) -> Key<f64, B> {
    let interpolation = match key.interpolation {
        Interpolation::Step(threshold) => Interpolation::Step(threshold),
        Interpolation::Cosine => Interpolation::Cosine,
        Interpolation::CatmullRom => Interpolation::CatmullRom,
        Interpolation::Bezier(handle) => Interpolation::Bezier(transform(handle)),
        Interpolation::StrokeBezier(before, after) => {
            Interpolation::StrokeBezier(transform(before), transform(after))
        }
        _ => Interpolation::Linear,
    };
    Key::new(key.t, transform(key.value), interpolation)
}

impl TrackDesign {
    pub fn new(shape: CurveDefinition) -> Self {
        Self {
            name: None,
            description: None,
            shape,
            closed: None,
            bank: Banking::Rule(Bank::Auto),
            settings: Overrides::default(),
            zones: Vec::new(),
            sections: Vec::new(),
            unmodelled: Vec::new(),
            is_track_file: false,
        }
    }

    /// Rotates the track so that the file's `up` axis becomes y.
    pub fn rotate_to_y_up(&mut self, up: UpAxis) {
        let rotate = |v: Vec3| up.to_y_up(v);
        self.transform_points(rotate);
        if let Banking::Up(ups) = &mut self.bank {
            ups.iter_mut().for_each(|up| *up = rotate(*up));
        }
    }

    /// Scales the track, and everything placed along it.
    pub fn scale(&mut self, factor: f64) {
        self.transform_points(|point| point * factor);
        let scale_key_distances =
            |keys: &mut Vec<Key<f64, f64>>| keys.iter_mut().for_each(|key| key.t *= factor);
        if let Banking::Roll(keys) = &mut self.bank {
            scale_key_distances(keys);
        }
        for coefficient in [&mut self.settings.friction, &mut self.settings.drag] {
            if let Some(VaryingCoefficient::Keys(keys)) = coefficient {
                scale_key_distances(keys);
            }
        }
        self.settings.start = self.settings.start.map(|start| start * factor);
        for zone in &mut self.zones {
            zone.from *= factor;
            zone.to *= factor;
        }
        for section in &mut self.sections {
            section.from *= factor;
            section.to *= factor;
        }
    }

    fn transform_points(&mut self, transform: impl Fn(Vec3) -> Vec3) {
        match &mut self.shape {
            CurveDefinition::Points(points) => {
                points.iter_mut().for_each(|point| *point = transform(*point))
            }
            CurveDefinition::Keys(keys) => {
                keys.iter_mut().for_each(|key| *key = map_key(*key, &transform))
            }
            CurveDefinition::Segments(segments) => segments
                .iter_mut()
                .flat_map(|segment| &mut segment.0)
                .for_each(|point| *point = transform(*point)),
        }
    }
}

/// A Bézier roll key at `s` metres. `slopes` (degrees per metre) and `neighbour_distances` (metres
/// along the track) are for the previous key and the next.
pub fn roll_key_from_slopes(
    s: f64,
    degrees: f64,
    slopes: [f64; 2],
    neighbour_distances: [Option<f64>; 2],
) -> Key<f64, f64> {
    let [before, after] = [0, 1]
        .map(|side| degrees + slopes[side] * (neighbour_distances[side].unwrap_or(s) - s) / 3.0);
    Key::new(s, degrees, Interpolation::StrokeBezier(before, after))
}
