//! Anything about a track that can be varied: a setting, a zone's field, or a point's coordinate.

use std::str::FromStr;

use splines::Key;

use super::design::{TrackDesign, map_key};
use super::{Overrides, Setting, SettingError, SettingValue, Track, find_setting, try_new_zone};
use crate::curve::{CurveDefinition, Vec3};
use crate::files::FileProblem;
use crate::solver::Zone;
use crate::text::{Quantity, format_count};

#[cfg(feature = "cli")]
use super::{AllowedValues, ZoneEdit};

/// A zone's fields, each with its unit.
const ZONE_FIELDS: [(&str, &str); 4] =
    [("from", "m"), ("to", "m"), ("speed", "m/s"), ("accel", "m/s²")];
/// The index of `speed` in [`ZONE_FIELDS`].
const SPEED_FIELD: usize = 2;
const AXES: [&str; 3] = ["x", "y", "z"];

#[derive(Clone, Copy, Debug)]
pub enum TrackVariable {
    Setting(&'static Setting),
    Field(TrackField),
}

/// One field of a zone, or one coordinate of a point. Every index counts from 0, and `field`
/// indexes [`ZONE_FIELDS`].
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
        let field_index_in = |known: &[&'static str]| {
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
        let zone_index_from_number =
            || owner.strip_prefix("zone")?.parse::<usize>().ok()?.checked_sub(1);
        if let Some(index) = index_in("zones").or_else(zone_index_from_number) {
            Ok(Self::Field(TrackField::Zone {
                index,
                field: field_index_in(&ZONE_FIELDS.map(|(name, _)| name))?,
            }))
        } else if let Some(index) = index_in("points").or_else(|| index_in("keys")) {
            Ok(Self::Field(TrackField::Point { index, axis: field_index_in(&AXES)? }))
        } else {
            Err(SettingError::UnknownVariable(text.into()))
        }
    }
}

impl TrackVariable {
    /// The speed of the zone with this index.
    pub fn zone_speed(index: usize) -> Self {
        Self::Field(TrackField::Zone { index, field: SPEED_FIELD })
    }

    pub fn name(self) -> String {
        match self {
            Self::Setting(setting) => setting.name.into(),
            Self::Field(TrackField::Zone { index, field }) => {
                format!("zone{}.{}", index + 1, ZONE_FIELDS[field].0)
            }
            Self::Field(TrackField::Point { index, axis }) => {
                format!("points[{index}].{}", AXES[axis])
            }
        }
    }

    pub fn unit(self) -> &'static str {
        match self {
            Self::Setting(setting) => setting.unit(),
            Self::Field(TrackField::Zone { field, .. }) => ZONE_FIELDS[field].1,
            Self::Field(TrackField::Point { .. }) => "m",
        }
    }

    #[cfg(feature = "cli")]
    pub fn is_integer(self) -> bool {
        matches!(
            self,
            Self::Setting(Setting {
                allowed_values: AllowedValues::Integer(_) | AllowedValues::IntegerOrChoice(..),
                ..
            })
        )
    }

    pub fn describe_allowed_values(self) -> String {
        match self {
            Self::Setting(setting) => setting.describe_allowed_values(),
            Self::Field(_) => format!("a number in {}", self.unit()),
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

    /// Returns `overrides` with this variable set to `value`.
    pub fn add_to_overrides(self, mut overrides: Overrides, value: &SettingValue) -> Overrides {
        match (self, value) {
            (Self::Setting(setting), _) => overrides.put(setting, Some(value.clone())),
            (Self::Field(track_field), SettingValue::Number(number)) => {
                overrides.field_overrides.push((track_field, *number))
            }
            (Self::Field(_), _) => {}
        }
        overrides
    }
}

impl Overrides {
    /// Gives a value to a setting, a zone's field or a hand-typed point's coordinate.
    pub fn assign(&mut self, name: &str, text: &str) -> Result<(), SettingError> {
        match name.parse()? {
            TrackVariable::Setting(_) => self.set(name, text)?,
            variable => {
                *self = variable.add_to_overrides(self.clone(), &variable.parse_value(text)?)
            }
        }
        Ok(())
    }

    /// Removes any override of a variable, so that the file's value is used.
    #[cfg(feature = "cli")]
    pub fn unassign(&mut self, variable: TrackVariable) {
        match variable {
            TrackVariable::Setting(setting) => self.put(setting, None),
            TrackVariable::Field(track_field) => {
                self.field_overrides.retain(|(overridden, _)| *overridden != track_field)
            }
        }
    }

    /// Records an edit to a track's `zones`. Field overrides are dropped for the zones that it
    /// removes, and renumbered for those that remain.
    #[cfg(feature = "cli")]
    pub fn edit_zones(&mut self, edit: ZoneEdit, zones: &[Zone]) {
        self.field_overrides.retain_mut(|(track_field, _)| {
            let TrackField::Zone { index, .. } = track_field else { return true };
            let is_kept = zones.get(*index).is_some_and(|zone| !edit.displaces(zone));
            *index -= zones.iter().take(*index).filter(|zone| edit.displaces(zone)).count();
            is_kept
        });
        self.zones.push(edit);
    }
}

impl Track {
    /// The variable's current value, if the track has one. A point's coordinate includes any
    /// scaling.
    #[cfg(feature = "cli")]
    pub(crate) fn value_of(&self, variable: TrackVariable) -> Option<SettingValue> {
        let number = match variable {
            TrackVariable::Setting(setting) => return self.settings.get(setting),
            TrackVariable::Field(TrackField::Zone { index, field }) => {
                zone_field_values(self.zones().get(index)?)[field]
            }
            TrackVariable::Field(TrackField::Point { index, axis }) => {
                self.hand_typed_points().get(index)?[axis]
            }
        };
        number.is_finite().then_some(SettingValue::Number(number))
    }

    /// Returns an error if the variable refers to a zone or a point that this track lacks.
    pub(crate) fn check_variable_exists(&self, variable: TrackVariable) -> Result<(), FileProblem> {
        let (index, count, noun) = match variable {
            TrackVariable::Setting(_) => return Ok(()),
            TrackVariable::Field(TrackField::Zone { index, .. }) => {
                (index, self.zones().len(), "zone")
            }
            TrackVariable::Field(TrackField::Point { index, .. }) => {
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

/// Sets point coordinates in the file's own units, before any scaling. A key's handles move with
/// it.
pub fn apply_point_overrides(design: &mut TrackDesign, field_overrides: &[(TrackField, f64)]) {
    for &(track_field, value) in field_overrides {
        let TrackField::Point { index, axis } = track_field else { continue };
        let moved = |key: &Key<f64, Vec3>| {
            map_key(*key, |point| point + Vec3::ith(axis, value - key.value[axis]))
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
    field_overrides: &[(TrackField, f64)],
) -> Result<(), FileProblem> {
    for &(track_field, value) in field_overrides {
        let TrackField::Zone { index, field } = track_field else { continue };
        let Some(zone) = zones.get_mut(index) else { continue };
        let mut fields = zone_field_values(zone);
        fields[field] = value;
        let [from, to, speed, accel] = fields;
        let validated =
            try_new_zone(zone.kind, from..to, speed, accel.is_finite().then_some(accel));
        validated.map_err(|error| {
            FileProblem::at_location(TrackVariable::Field(track_field).name(), error)
        })?;
        *zone = Zone { from, to, speed, accel, ..*zone };
    }
    Ok(())
}
