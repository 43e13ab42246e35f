//! The types that settings have, and how each is written as a [`SettingValue`].

use splines::Key;

use super::setting::SettingValue;
use crate::curve::Vec3;
use crate::solver::{Bank, FrictionModel, Method};
use crate::text::UnitSystem;

/// A type that converts to and from a [`SettingValue`].
pub trait SettingType: Sized {
    fn to_value(&self) -> SettingValue;
    /// Returns `None` for a value of another kind.
    fn from_value(value: SettingValue) -> Option<Self>;
}

/// A type with a few values, each of which has a name.
pub trait Named: Copy + PartialEq + 'static {
    const ALL: &[Self];
    /// The names are in the same order as the values.
    const NAMES: &[&str];

    fn name(self) -> &'static str {
        Self::ALL
            .iter()
            .zip(Self::NAMES)
            .find(|(candidate, _)| **candidate == self)
            .map_or("", |(_, name)| name)
    }
}

macro_rules! named {
    ($($type:ty { $($name:literal: $value:expr),* })*) => {$(
        impl Named for $type {
            const ALL: &[Self] = &[$($value),*];
            const NAMES: &[&str] = &[$($name),*];
        }
    )*};
}

impl Named for Bank {
    const ALL: &[Self] = Self::ALL;
    const NAMES: &[&str] = Self::NAMES;
}

named! {
    bool { "true": true, "false": false }

    Method { "v3": Self::V3, "verlet": Self::Verlet }
    Precision { "f64": Self::Double, "f32": Self::Single }
    FrictionModel { "load": Self::Load, "weight": Self::Weight }
    Restraint { "lap_bar": Self::LapBar, "over_shoulder": Self::OverShoulder }
    UnitSystem { "metric": Self::Metric, "imperial": Self::Imperial }
    UpAxis { "y": Self::Y, "z": Self::Z, "-y": Self::NegativeY }
    ReferenceLine { "rails": Self::Rails, "heart": Self::Heart }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Precision {
    Double,
    Single,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Restraint {
    LapBar,
    OverShoulder,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum UpAxis {
    Y,
    Z,
    /// The y axis points down, as on a canvas.
    NegativeY,
}

impl UpAxis {
    /// Rotates a vector so that this axis becomes y. A rotation keeps left turns as left turns.
    pub fn to_y_up(self, v: Vec3) -> Vec3 {
        match self {
            Self::Y => v,
            Self::Z => Vec3::new(v.x, v.z, -v.y),
            Self::NegativeY => Vec3::new(v.x, -v.y, -v.z),
        }
    }
}

/// The line that an import's positions describe.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum ReferenceLine {
    Rails,
    Heart,
}

/// The car of a train whose position and forces are reported.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Seat {
    Front,
    Middle,
    Back,
    /// The cars are numbered from 1 at the front.
    Number(u32),
}

impl Seat {
    pub const NAMED: [Self; 3] = [Self::Front, Self::Middle, Self::Back];
    pub const NAMES: &[&str] = &["front", "middle", "back"];

    /// The car's index, from 0 at the front. With an even number of cars, `Middle` is the
    /// front one of the middle pair.
    pub fn index(self, cars: u32) -> usize {
        (match self {
            Self::Front => 0,
            Self::Middle => (cars - 1) / 2,
            Self::Back => cars - 1,
            Self::Number(number) => number - 1,
        }) as usize
    }
}

/// A coefficient that may change along the track.
#[derive(Clone, Debug, PartialEq)]
pub enum VaryingCoefficient {
    Constant(f64),
    /// Each `t` is metres along the heartline.
    Keys(Vec<Key<f64, f64>>),
}

impl<N: Named> SettingType for N {
    fn to_value(&self) -> SettingValue {
        SettingValue::Choice(self.name())
    }

    fn from_value(value: SettingValue) -> Option<Self> {
        Self::ALL.iter().copied().find(|candidate| candidate.to_value() == value)
    }
}

impl SettingType for f64 {
    fn to_value(&self) -> SettingValue {
        SettingValue::Number(*self)
    }

    fn from_value(value: SettingValue) -> Option<Self> {
        if let SettingValue::Number(number) = value { Some(number) } else { None }
    }
}

impl SettingType for u32 {
    fn to_value(&self) -> SettingValue {
        SettingValue::Number(f64::from(*self))
    }

    fn from_value(value: SettingValue) -> Option<Self> {
        f64::from_value(value).map(|number| number as u32)
    }
}

impl SettingType for Seat {
    fn to_value(&self) -> SettingValue {
        match self {
            Self::Number(number) => number.to_value(),
            // In a train of three, a named seat's index is also its index in `NAMES`.
            named => SettingValue::Choice(Self::NAMES[named.index(3)]),
        }
    }

    fn from_value(value: SettingValue) -> Option<Self> {
        let named = Self::NAMED.into_iter().find(|seat| seat.to_value() == value);
        named.or_else(|| u32::from_value(value).map(Self::Number))
    }
}

impl SettingType for String {
    fn to_value(&self) -> SettingValue {
        SettingValue::Name(self.clone())
    }

    fn from_value(value: SettingValue) -> Option<Self> {
        if let SettingValue::Name(name) = value { Some(name) } else { None }
    }
}

impl SettingType for VaryingCoefficient {
    fn to_value(&self) -> SettingValue {
        match self {
            Self::Constant(number) => SettingValue::Number(*number),
            Self::Keys(keys) => SettingValue::Keys(keys.clone()),
        }
    }

    fn from_value(value: SettingValue) -> Option<Self> {
        match value {
            SettingValue::Keys(keys) => Some(Self::Keys(keys)),
            other => f64::from_value(other).map(Self::Constant),
        }
    }
}
