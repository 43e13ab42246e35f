//! Anything about a track that can be varied: a setting, a zone's field, or a point's coordinate.

use std::str::FromStr;

use splines::Key;

use super::design::{Design, map_key};
use super::{Accepts, Overrides, Setting, Track, Value, ZoneEdit, checked_zone, setting_named};
use crate::curve::{CurveDefinition, Vec3};
use crate::files::FileProblem;
use crate::solver::Zone;
use crate::text::{Quantity, format_count, quote_for_message, did_you_mean};

/// A zone's fields, each with its unit.
const ZONE_FIELDS: [(&str, &str); 4] =
    [("from", "m"), ("to", "m"), ("speed", "m/s"), ("accel", "m/s²")];
const SPEED_FIELD: usize = 2;
const AXES: [&str; 3] = ["x", "y", "z"];

#[derive(Clone, Copy, Debug)]
pub enum Variable {
    Setting(&'static Setting),
    Part(Part),
}

/// One field of a zone, or one coordinate of a point. Every index counts from 0.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Part {
    Zone { index: usize, field: usize },
    Point { index: usize, axis: usize },
}

impl FromStr for Variable {
    type Err = String;

    /// Zones are counted from 1, as in `zone2.speed`, and points from 0, as in `points[4].y`.
    fn from_str(text: &str) -> Result<Self, String> {
        let Some((owner, field)) = text.split_once('.') else {
            return setting_named(text).map(Self::Setting);
        };
        let among = |known: &[&str]| {
            let found = known.iter().position(|name| name.eq_ignore_ascii_case(field));
            found.ok_or_else(|| {
                format!(
                    "{} has no {}; {}",
                    quote_for_message(owner),
                    quote_for_message(field),
                    did_you_mean(field, known.iter().copied())
                )
            })
        };
        let index_in = |list: &str| {
            owner.strip_prefix(list)?.strip_prefix('[')?.strip_suffix(']')?.parse().ok()
        };
        let numbered = || owner.strip_prefix("zone")?.parse::<usize>().ok()?.checked_sub(1);
        if let Some(index) = index_in("zones").or_else(numbered) {
            Ok(Self::Part(Part::Zone { index, field: among(&ZONE_FIELDS.map(|(name, _)| name))? }))
        } else if let Some(index) = index_in("points").or_else(|| index_in("keys")) {
            Ok(Self::Part(Part::Point { index, axis: among(&AXES)? }))
        } else {
            Err(format!(
                "cannot vary {}; name a setting, or one such as zone1.speed or points[4].y",
                quote_for_message(text)
            ))
        }
    }
}

impl Variable {
    /// The speed of the zone with this index.
    pub fn zone_speed(index: usize) -> Self {
        Self::Part(Part::Zone { index, field: SPEED_FIELD })
    }

    pub fn name(self) -> String {
        match self {
            Self::Setting(setting) => setting.name.into(),
            Self::Part(Part::Zone { index, field }) => {
                format!("zone{}.{}", index + 1, ZONE_FIELDS[field].0)
            }
            Self::Part(Part::Point { index, axis }) => format!("points[{index}].{}", AXES[axis]),
        }
    }

    pub fn unit(self) -> &'static str {
        match self {
            Self::Setting(setting) => setting.unit(),
            Self::Part(Part::Zone { field, .. }) => ZONE_FIELDS[field].1,
            Self::Part(Part::Point { .. }) => "m",
        }
    }

    pub fn is_whole(self) -> bool {
        matches!(
            self,
            Self::Setting(Setting { accepts: Accepts::Whole(_) | Accepts::WholeOr(..), .. })
        )
    }

    /// Parses a value for this variable from the user's text.
    pub fn parse(self, text: &str) -> Result<Value, String> {
        if let Self::Setting(setting) = self {
            return setting.parse(text);
        }
        let quantity =
            Quantity::parse(text).ok_or_else(|| format!("{} is not a number", quote_for_message(text)))?;
        quantity.in_unit(self.unit()).map(Value::Number)
    }

    /// Returns `changes` with this variable set to `value`.
    pub fn set(self, mut changes: Overrides, value: &Value) -> Overrides {
        match (self, value) {
            (Self::Setting(setting), _) => changes.put(setting, Some(value.clone())),
            (Self::Part(part), Value::Number(number)) => changes.parts.push((part, *number)),
            (Self::Part(_), _) => {}
        }
        changes
    }
}

impl Overrides {
    /// Gives a value to a setting, a zone's field or a typed point's coordinate.
    pub fn assign(&mut self, name: &str, text: &str) -> Result<(), String> {
        match name.parse()? {
            Variable::Setting(_) => self.set(name, text)?,
            part => *self = part.set(self.clone(), &part.parse(text)?),
        }
        Ok(())
    }

    /// Takes out any value that was given to a variable, so that the file's own is used.
    pub fn unassign(&mut self, variable: Variable) {
        match variable {
            Variable::Setting(setting) => self.put(setting, None),
            Variable::Part(part) => self.parts.retain(|(given, _)| *given != part),
        }
    }

    /// Adds an edit to a track's `zones`. Values that were given to their fields stay with the zones
    /// that remain, whose numbers change as others go.
    pub fn edit_zones(&mut self, edit: ZoneEdit, zones: &[Zone]) {
        self.parts.retain_mut(|(part, _)| {
            let Part::Zone { index, .. } = part else { return true };
            let stays = zones.get(*index).is_some_and(|zone| !edit.displaces(zone));
            *index -= zones.iter().take(*index).filter(|zone| edit.displaces(zone)).count();
            stays
        });
        self.zones.push(edit);
    }
}

impl Track {
    /// The value in force, if the track has one. A point's is as it is ridden, after any scale.
    pub(crate) fn value_of(&self, variable: Variable) -> Option<Value> {
        let number = match variable {
            Variable::Setting(setting) => return self.settings.get(setting),
            Variable::Part(Part::Zone { index, field }) => fields(self.zones().get(index)?)[field],
            Variable::Part(Part::Point { index, axis }) => self.typed_points().get(index)?[axis],
        };
        number.is_finite().then_some(Value::Number(number))
    }

    /// Returns an error if the variable refers to a zone or a point that this track lacks.
    pub(crate) fn check_has(&self, variable: Variable) -> Result<(), FileProblem> {
        let (index, count, noun) = match variable {
            Variable::Setting(_) => return Ok(()),
            Variable::Part(Part::Zone { index, .. }) => (index, self.zones().len(), "zone"),
            Variable::Part(Part::Point { index, .. }) => {
                (index, self.typed_points().len(), "typed point")
            }
        };
        let cause = || {
            format!("there is no {}, as the track has {}", variable.name(), format_count(count, noun))
        };
        if index < count { Ok(()) } else { Err(FileProblem::new(cause() + "; name one that it has")) }
    }
}

/// Moves points as the file has them, so before any scale. A key's handles go with it.
pub fn move_points(design: &mut Design, parts: &[(Part, f64)]) {
    for &(part, value) in parts {
        let Part::Point { index, axis } = part else { continue };
        let moved = |key: &Key<f64, Vec3>| {
            map_key(*key, |at| at + Vec3::ith(axis, value - key.value[axis]))
        };
        match &mut design.shape {
            CurveDefinition::Points(points) if index < points.len() => points[index][axis] = value,
            CurveDefinition::Keys(keys) if index < keys.len() => keys[index] = moved(&keys[index]),
            _ => {}
        }
    }
}

/// A zone's numbers, in the order of [`ZONE_FIELDS`].
fn fields(zone: &Zone) -> [f64; 4] {
    [zone.from, zone.to, zone.speed, zone.accel]
}

pub fn change_zones(zones: &mut [Zone], parts: &[(Part, f64)]) -> Result<(), FileProblem> {
    for &(part, value) in parts {
        let Part::Zone { index, field } = part else { continue };
        let Some(zone) = zones.get_mut(index) else { continue };
        let mut fields = fields(zone);
        fields[field] = value;
        let [from, to, speed, accel] = fields;
        let checked = checked_zone(zone.kind, from..to, speed, accel.is_finite().then_some(accel));
        checked.map_err(|(_, why)| FileProblem::at_location(Variable::Part(part).name(), why))?;
        *zone = Zone { from, to, speed, accel, ..*zone };
    }
    Ok(())
}
