//! The schema of a track file, as serde reads it. Unknown fields are errors.

use std::fmt;
use std::marker::PhantomData;

use serde::Deserialize;
use serde::de::value::MapAccessDeserializer;
use serde::de::{Deserializer, Error, IgnoredAny, MapAccess, SeqAccess, Visitor};
use splines::{Interpolation, Key};

use super::file_settings::FileSettings;
use crate::curve::{BezierSegment, Vec3};
use crate::solver::{self, ZoneKind};
use crate::track::design::NamedSection;
use crate::track::formats::too_many_points_message;
use crate::track::{MAX_POINTS, Named, UnmodelledFeature};

#[derive(Default, Deserialize)]
#[serde(deny_unknown_fields, expecting = "a track such as {\"points\": [[0, 9, 0], [20, 0, 0]]}")]
pub struct TrackFileSchema {
    pub version: Option<f64>,
    pub name: Option<String>,
    pub description: Option<String>,
    pub points: Option<BoundedList<PointEntry>>,
    pub keys: Option<BoundedList<KeyEntry<PointEntry>>>,
    pub segments: Option<BoundedList<ControlPointList>>,
    pub closed: Option<bool>,
    pub bank: Option<BankEntry>,
    pub settings: Option<FileSettings>,
    pub zones: Option<BoundedList<ZoneEntry>>,
    pub sections: Option<BoundedList<NamedSection>>,
    pub unmodelled: Option<BoundedList<UnmodelledFeature>>,
}

#[derive(Deserialize)]
#[serde(
    deny_unknown_fields,
    expecting = "a key such as {\"t\": 0, \"value\": …, \"interpolation\": \"linear\"}"
)]
pub struct KeyEntry<V> {
    t: f64,
    value: V,
    interpolation: Interpolation<f64, V>,
}

impl<V> BoundedList<KeyEntry<V>> {
    pub fn into_keys(self) -> impl Iterator<Item = Key<f64, V>> {
        self.0.into_iter().map(|entry| Key::new(entry.t, entry.value, entry.interpolation))
    }
}

/// A segment's control points. Only one past the limit is kept, which is enough to reject it.
pub type ControlPointList = BoundedList<PointEntry, { BezierSegment::MAX_CONTROLS + 1 }>;

pub enum BankEntry {
    Rule(solver::Bank),
    Up(BoundedList<PointEntry>),
    Roll(BoundedList<KeyEntry<f64>>),
}

impl<'de> Deserialize<'de> for BankEntry {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        struct BankVisitor;
        impl<'de> Visitor<'de> for BankVisitor {
            type Value = BankEntry;

            fn expecting(&self, f: &mut fmt::Formatter) -> fmt::Result {
                f.write_str(r#"a bank such as "auto", {"up": […]} or {"roll": […]}"#)
            }

            fn visit_str<E: Error>(self, name: &str) -> Result<BankEntry, E> {
                let bank = solver::Bank::ALL.iter().find(|bank| bank.name() == name);
                bank.map(|bank| BankEntry::Rule(*bank))
                    .ok_or(E::unknown_variant(name, solver::Bank::NAMES))
            }

            fn visit_map<A: MapAccess<'de>>(self, mut map: A) -> Result<BankEntry, A::Error> {
                let bank = match map.next_key::<String>()?.unwrap_or_default().as_str() {
                    "up" => BankEntry::Up(map.next_value()?),
                    "roll" => BankEntry::Roll(map.next_value()?),
                    // Serde also accepts a unit variant as a map, such as `{"auto": null}`.
                    name if solver::Bank::NAMES.contains(&name) => {
                        map.next_value().and_then(|()| self.visit_str(name))?
                    }
                    other => return Err(Error::unknown_variant(other, &["up", "roll"])),
                };
                match map.next_key::<IgnoredAny>()? {
                    Some(_) => Err(Error::custom("there is more than one bank; keep one")),
                    None => Ok(bank),
                }
            }
        }
        deserializer.deserialize_any(BankVisitor)
    }
}

#[derive(Deserialize)]
#[serde(
    deny_unknown_fields,
    expecting = "a zone such as {\"kind\": \"lift\", \"from\": 0, \"to\": 50, \"speed\": 5}"
)]
pub struct ZoneEntry {
    pub kind: ZoneKind,
    pub from: f64,
    pub to: f64,
    pub speed: f64,
    pub accel: Option<f64>,
    pub onset: Option<f64>,
}

#[derive(Clone, Copy)]
pub struct PointEntry {
    pub position: Vec3,
    /// Whether the point was given without a z.
    pub lacks_z: bool,
}

impl PointEntry {
    fn new(x: f64, y: f64, z: Option<f64>) -> Self {
        Self { position: Vec3::new(x, y, z.unwrap_or(0.0)), lacks_z: z.is_none() }
    }
}

impl<'de> Deserialize<'de> for PointEntry {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        struct PointVisitor;
        impl<'de> Visitor<'de> for PointVisitor {
            type Value = PointEntry;

            fn expecting(&self, f: &mut fmt::Formatter) -> fmt::Result {
                f.write_str("three numbers, [x, y, z]")
            }

            fn visit_seq<A: SeqAccess<'de>>(self, mut list: A) -> Result<PointEntry, A::Error> {
                let mut next =
                    |axis| list.next_element()?.ok_or_else(|| Error::invalid_length(axis, &self));
                let point = PointEntry::new(next(0)?, next(1)?, list.next_element()?);
                if point.lacks_z {
                    return Ok(point);
                }
                match list.next_element::<IgnoredAny>()? {
                    Some(_) => Err(Error::custom(
                        "there are more than three numbers; give [x, y, z], with a point as the \
                         decimal mark",
                    )),
                    None => Ok(point),
                }
            }

            fn visit_map<A: MapAccess<'de>>(self, map: A) -> Result<PointEntry, A::Error> {
                #[derive(Deserialize)]
                #[serde(deny_unknown_fields)]
                struct NamedCoordinates {
                    x: f64,
                    y: f64,
                    z: Option<f64>,
                }
                NamedCoordinates::deserialize(MapAccessDeserializer::new(map))
                    .map(|point| PointEntry::new(point.x, point.y, point.z))
            }
        }
        deserializer.deserialize_any(PointVisitor)
    }
}

/// A list that keeps at most `MAX_KEPT` items, and is an error beyond `MAX_POINTS` items.
pub struct BoundedList<T, const MAX_KEPT: usize = MAX_POINTS>(pub Vec<T>);

impl<'de, T: Deserialize<'de>, const MAX_KEPT: usize> Deserialize<'de>
    for BoundedList<T, MAX_KEPT>
{
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        struct BoundedListVisitor<T, const MAX_KEPT: usize>(PhantomData<T>);
        impl<'de, T: Deserialize<'de>, const MAX_KEPT: usize> Visitor<'de>
            for BoundedListVisitor<T, MAX_KEPT>
        {
            type Value = BoundedList<T, MAX_KEPT>;

            fn expecting(&self, f: &mut fmt::Formatter) -> fmt::Result {
                f.write_str("a list in square brackets")
            }

            fn visit_seq<A: SeqAccess<'de>>(self, mut list: A) -> Result<Self::Value, A::Error> {
                let mut items = Vec::new();
                while let Some(item) = list.next_element()? {
                    if items.len() == MAX_POINTS {
                        return Err(Error::custom(too_many_points_message()));
                    } else if items.len() < MAX_KEPT {
                        items.push(item);
                    }
                }
                Ok(BoundedList(items))
            }
        }
        deserializer.deserialize_seq(BoundedListVisitor(PhantomData))
    }
}
