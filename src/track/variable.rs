//! Anything about a track that can be varied: a setting, a zone's field, or a point's coordinate.

use std::str::FromStr;

use splines::Key;

use super::design::{TrackDesign, map_key};
use super::{
    AllowedValues, Overrides, Setting, SettingError, SettingValue, Track, ZoneEdit, find_setting,
    try_new_zone,
};
use crate::curve::{CurveDefinition, Vec3};
use crate::files::FileProblem;
use crate::solver::Zone;
use crate::text::{Quantity, format_count};

/// A zone's fields, each with its unit.
const ZONE_FIELDS: [(&str, &str); 4] =
    [("from", "m"), ("to", "m"), ("speed", "m/s"), ("accel", "m/s²")];
const SPEED_FIELD: usize = 2;
const AXES: [&str; 3] = ["x", "y", "z"];

#[derive(Clone, Copy, Debug)]
pub enum TrackVariable {
    Setting(&'static Setting),
    Part(TrackField),
}

/// One field of a zone, or one coordinate of a point. Every index counts from 0.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum TrackField {
    Zone { index: usize, field: usize },
    Point { index: usize, axis: usize },
}

impl FromStr for TrackVariable {
    type Err = SettingError;

    /// Zones are counted from 1, as in `zone2.speed`, and points from 0, as in `points[4].y`.
    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let Some((owner, field)) = text.split_once('.') else {
            return find_setting(text).map(Self::Setting);
        };
        let among = |known: &[&'static str]| {
            let found = known.iter().position(|name| name.eq_ignore_ascii_case(field));
            found.ok_or_else(|| SettingError::UnknownField {
                owner: owner.into(),
                field: field.into(),
                known: known.to_vec(),
            })
        };
        let index_in = |list: &str| {
            owner.strip_prefix(list)?.strip_prefix('[')?.strip_suffix(']')?.parse().ok()
        };
        let numbered = || owner.strip_prefix("zone")?.parse::<usize>().ok()?.checked_sub(1);
        if let Some(index) = index_in("zones").or_else(numbered) {
            Ok(Self::Part(TrackField::Zone {
                index,
                field: among(&ZONE_FIELDS.map(|(name, _)| name))?,
            }))
        } else if let Some(index) = index_in("points").or_else(|| index_in("keys")) {
            Ok(Self::Part(TrackField::Point { index, axis: among(&AXES)? }))
        } else {
            Err(SettingError::UnknownVariable(text.into()))
        }
    }
}

impl TrackVariable {
    /// The speed of the zone with this index.
    pub fn zone_speed(index: usize) -> Self {
        Self::Part(TrackField::Zone { index, field: SPEED_FIELD })
    }

    pub fn name(self) -> String {
        match self {
            Self::Setting(setting) => setting.name.into(),
            Self::Part(TrackField::Zone { index, field }) => {
                format!("zone{}.{}", index + 1, ZONE_FIELDS[field].0)
            }
            Self::Part(TrackField::Point { index, axis }) => {
                format!("points[{index}].{}", AXES[axis])
            }
        }
    }

    pub fn unit(self) -> &'static str {
        match self {
            Self::Setting(setting) => setting.unit(),
            Self::Part(TrackField::Zone { field, .. }) => ZONE_FIELDS[field].1,
            Self::Part(TrackField::Point { .. }) => "m",
        }
    }

    pub fn is_integer(self) -> bool {
        matches!(
            self,
            Self::Setting(Setting {
                accepts: AllowedValues::Whole(_) | AllowedValues::WholeOr(..),
                ..
            })
        )
    }

    pub fn describe_allowed_values(self) -> String {
        match self {
            Self::Setting(setting) => setting.describe_allowed_values(),
            Self::Part(_) => format!("a number in {}", self.unit()),
        }
    }

    /// Parses a value for this variable from the user's text.
    pub fn parse_value(self, text: &str) -> Result<SettingValue, SettingError> {
        if let Self::Setting(setting) = self {
            return setting.parse(text);
        }
        let quantity =
            Quantity::parse(text).ok_or_else(|| SettingError::FieldNotANumber(text.into()))?;
        let number = quantity.in_unit(self.unit()).map_err(SettingError::FieldWrongUnit)?;
        Ok(SettingValue::Number(number))
    }

    /// Returns `changes` with this variable set to `value`.
    pub fn add_to_overrides(self, mut changes: Overrides, value: &SettingValue) -> Overrides {
        match (self, value) {
            (Self::Setting(setting), _) => changes.put(setting, Some(value.clone())),
            (Self::Part(part), SettingValue::Number(number)) => changes.parts.push((part, *number)),
            (Self::Part(_), _) => {}
        }
        changes
    }
}

impl Overrides {
    /// Gives a value to a setting, a zone's field or a typed point's coordinate.
    pub fn assign(&mut self, name: &str, text: &str) -> Result<(), SettingError> {
        match name.parse()? {
            TrackVariable::Setting(_) => self.set(name, text)?,
            part => *self = part.add_to_overrides(self.clone(), &part.parse_value(text)?),
        }
        Ok(())
    }

    /// Takes out any value that was given to a variable, so that the file's own is used.
    pub fn unassign(&mut self, variable: TrackVariable) {
        match variable {
            TrackVariable::Setting(setting) => self.put(setting, None),
            TrackVariable::Part(part) => self.parts.retain(|(given, _)| *given != part),
        }
    }

    /// Adds an edit to a track's `zones`. Values that were given to their fields stay with the zones
    /// that remain, whose numbers change as others go.
    pub fn edit_zones(&mut self, edit: ZoneEdit, zones: &[Zone]) {
        self.parts.retain_mut(|(part, _)| {
            let TrackField::Zone { index, .. } = part else { return true };
            let stays = zones.get(*index).is_some_and(|zone| !edit.displaces(zone));
            *index -= zones.iter().take(*index).filter(|zone| edit.displaces(zone)).count();
            stays
        });
        self.zones.push(edit);
    }
}

impl Track {
    /// The value in force, if the track has one. A point's is as it is ridden, after any scale.
    pub(crate) fn value_of(&self, variable: TrackVariable) -> Option<SettingValue> {
        let number = match variable {
            TrackVariable::Setting(setting) => return self.settings.get(setting),
            TrackVariable::Part(TrackField::Zone { index, field }) => {
                zone_field_values(self.zones().get(index)?)[field]
            }
            TrackVariable::Part(TrackField::Point { index, axis }) => {
                self.hand_typed_points().get(index)?[axis]
            }
        };
        number.is_finite().then_some(SettingValue::Number(number))
    }

    /// Returns an error if the variable refers to a zone or a point that this track lacks.
    pub(crate) fn check_variable_exists(&self, variable: TrackVariable) -> Result<(), FileProblem> {
        let (index, count, noun) = match variable {
            TrackVariable::Setting(_) => return Ok(()),
            TrackVariable::Part(TrackField::Zone { index, .. }) => {
                (index, self.zones().len(), "zone")
            }
            TrackVariable::Part(TrackField::Point { index, .. }) => {
                (index, self.hand_typed_points().len(), "typed point")
            }
        };
        let cause = || {
            format!(
                "there is no {}, as the track has {}",
                variable.name(),
                format_count(count, noun)
            )
        };
        if index < count {
            Ok(())
        } else {
            Err(FileProblem::new(cause() + "; name one that it has"))
        }
    }
}

/// Moves points as the file has them, so before any scale. A key's handles go with it.
pub fn apply_point_overrides(design: &mut TrackDesign, parts: &[(TrackField, f64)]) {
    for &(part, value) in parts {
        let TrackField::Point { index, axis } = part else { continue };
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
fn zone_field_values(zone: &Zone) -> [f64; 4] {
    [zone.from, zone.to, zone.speed, zone.accel]
}

pub fn apply_zone_overrides(
    zones: &mut [Zone],
    parts: &[(TrackField, f64)],
) -> Result<(), FileProblem> {
    for &(part, value) in parts {
        let TrackField::Zone { index, field } = part else { continue };
        let Some(zone) = zones.get_mut(index) else { continue };
        let mut fields = zone_field_values(zone);
        fields[field] = value;
        let [from, to, speed, accel] = fields;
        let checked = try_new_zone(zone.kind, from..to, speed, accel.is_finite().then_some(accel));
        checked
            .map_err(|error| FileProblem::at_location(TrackVariable::Part(part).name(), error))?;
        *zone = Zone { from, to, speed, accel, ..*zone };
    }
    Ok(())
}
