//! A layer of values for the settings: a file's, the user's flags, or both together.

use std::collections::BTreeMap;

use super::setting::{Accepts, Fixed, SETTINGS, Setting, Value};

/// Checked values for some of the settings. The rest read as their defaults.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Settings(BTreeMap<&'static str, Value>);

impl Settings {
    /// Just a solver and a time step.
    pub fn for_ride(solver: &'static str, dt: f64) -> Self {
        Self(
            [
                ("solver", Value::Fixed(Fixed::Choice(solver))),
                ("dt", Value::Fixed(Fixed::Number(dt))),
            ]
            .into(),
        )
    }

    pub fn insert(&mut self, name: &'static str, value: Value) {
        self.0.insert(name, value);
    }

    /// Sets one from a user's words.
    pub fn set(&mut self, name: &str, text: &str) -> Result<(), String> {
        let setting = Setting::named(name)?;
        self.insert(setting.name, setting.parse(text)?);
        Ok(())
    }

    pub fn remove(&mut self, name: &str) {
        self.0.remove(name);
    }

    /// These settings, beaten by those in `over`.
    pub fn beaten_by(&self, over: &Self) -> Self {
        Self(self.0.clone().into_iter().chain(over.0.clone()).collect())
    }

    pub fn is_given(&self, name: &str) -> bool {
        self.0.contains_key(name)
    }

    /// Those that were given, in the table's order.
    pub fn given(&self) -> impl Iterator<Item = (&'static Setting, &Value)> {
        SETTINGS.iter().filter_map(|setting| Some((setting, self.0.get(setting.name)?)))
    }

    pub fn get(&self, name: &str) -> Option<Value> {
        let setting = Setting::named(name);
        debug_assert!(setting.is_ok(), "{name} is not in the table");
        self.0.get(name).cloned().or_else(|| Some(Value::Fixed(setting.ok()?.default?)))
    }

    /// 0 if it is not a number.
    pub fn number(&self, name: &str) -> f64 {
        match self.get(name) {
            Some(Value::Fixed(Fixed::Number(number))) => number,
            _ => 0.0,
        }
    }

    /// Empty if it has no value.
    pub fn choice(&self, name: &str) -> &'static str {
        match self.get(name) {
            Some(Value::Fixed(Fixed::Choice(choice))) => choice,
            _ => "",
        }
    }

    /// The command-line words that give these settings.
    pub fn flags(&self) -> Vec<String> {
        let words = |(setting, value): (&Setting, &Value)| match setting.accepts {
            Accepts::Switch if self.choice(setting.name) == "false" => vec![],
            Accepts::Switch => vec![format!("--{}", setting.flag())],
            _ => vec![format!("--{}", setting.flag()), value.to_string()],
        };
        self.given().flat_map(words).collect()
    }
}
