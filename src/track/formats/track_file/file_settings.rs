//! A track file's `settings`, as serde reads them.

use std::fmt;

use serde::Deserialize;
use serde::de::value::SeqAccessDeserializer;
use serde::de::{self, DeserializeSeed, Deserializer, Error, MapAccess, SeqAccess, Visitor};
use splines::Key;

use super::schema::BoundedList;
use crate::track::{AllowedValues, Overrides, Setting, SettingValue, find_setting};

/// The `settings` object, checked against the table of settings as it is read.
#[derive(Default)]
pub struct FileSettings(pub Overrides);

impl<'de> Deserialize<'de> for FileSettings {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_map(Self::default())
    }
}

impl<'de> Visitor<'de> for FileSettings {
    type Value = Self;

    fn expecting(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str("settings such as {\"speed\": 3}")
    }

    fn visit_map<A: MapAccess<'de>>(mut self, mut map: A) -> Result<Self, A::Error> {
        while let Some(name) = map.next_key::<String>()? {
            let setting = find_setting(&name).map_err(Error::custom)?;
            if setting.name == "bank" {
                return Err(Error::custom("`bank` is not a setting; move it up beside `settings`"));
            } else if self.0.get(setting).is_some() {
                return Err(Error::duplicate_field(setting.name));
            }
            self.0.put(setting, Some(map.next_value_seed(SettingValueVisitor(setting))?));
        }
        Ok(self)
    }
}

struct SettingValueVisitor(&'static Setting);

impl<'de> DeserializeSeed<'de> for SettingValueVisitor {
    type Value = SettingValue;

    fn deserialize<D: Deserializer<'de>>(self, deserializer: D) -> Result<SettingValue, D::Error> {
        deserializer.deserialize_any(self)
    }
}

impl<'de> Visitor<'de> for SettingValueVisitor {
    type Value = SettingValue;

    fn expecting(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(&self.0.describe_allowed_values())
    }

    fn visit_f64<E: Error>(self, number: f64) -> Result<SettingValue, E> {
        self.0.validate_number(number).map_err(E::custom)
    }

    fn visit_i64<E: Error>(self, number: i64) -> Result<SettingValue, E> {
        self.visit_f64(number as f64)
    }

    fn visit_u64<E: Error>(self, number: u64) -> Result<SettingValue, E> {
        self.visit_f64(number as f64)
    }

    fn visit_bool<E: Error>(self, switch: bool) -> Result<SettingValue, E> {
        self.visit_str(&switch.to_string())
    }

    fn visit_str<E: Error>(self, text: &str) -> Result<SettingValue, E> {
        self.0.parse(text).map_err(E::custom)
    }

    fn visit_seq<A: SeqAccess<'de>>(self, list: A) -> Result<SettingValue, A::Error> {
        if !matches!(self.0.allowed_values, AllowedValues::Varying(..)) {
            return Err(Error::invalid_type(de::Unexpected::Seq, &self));
        }
        let keys: Vec<Key<f64, f64>> =
            BoundedList::deserialize(SeqAccessDeserializer::new(list))?.into_keys().collect();
        for key in &keys {
            self.0.validate_number(key.value).map_err(Error::custom)?;
        }
        Ok(SettingValue::Keys(keys))
    }
}
