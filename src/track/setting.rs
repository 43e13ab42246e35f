//! One setting: what it may be, and reading it from a user's words.

use std::fmt;

use splines::Key;

use crate::text::{Quantity, quoted, suggestion};

/// What a setting may be.
#[derive(Clone, Copy, Debug)]
pub enum Accepts {
    /// It takes a number from the first to the second, in this unit.
    Number(f64, f64, &'static str),
    /// It takes a whole number from 1 to this.
    Whole(f64),
    /// It takes a whole number from 1 to this, or one of these names.
    WholeOr(f64, &'static [&'static str]),
    /// It takes a number from 0 to this, or in a track file, keys along the track.
    Varying(f64, &'static str),
    Choice(&'static [&'static str]),
    Switch,
    /// It takes a name, or a number that stands for one.
    Name,
}

#[derive(Debug)]
pub struct Setting {
    pub name: &'static str,
    /// Options on how to read a track have no default, and do not belong in a track file.
    pub is_option: bool,
    pub accepts: Accepts,
    pub about: &'static str,
}

/// Any setting's value, as a file, a flag or `:set` gives it.
#[derive(Clone, Debug, PartialEq)]
pub enum Value {
    Number(f64),
    Choice(&'static str),
    Keys(Vec<Key<f64, f64>>),
    Name(String),
}

impl Setting {
    pub fn choices(&self) -> &'static [&'static str] {
        match self.accepts {
            Accepts::Choice(choices) | Accepts::WholeOr(_, choices) => choices,
            Accepts::Switch => &["true", "false"],
            _ => &[],
        }
    }

    pub fn unit(&self) -> &'static str {
        match self.accepts {
            Accepts::Number(.., unit) | Accepts::Varying(_, unit) => unit,
            _ => "",
        }
    }

    pub fn parse(&self, text: &str) -> Result<Value, String> {
        let name = self.name;
        let text = text.trim();
        if matches!(self.accepts, Accepts::Name) {
            return Ok(Value::Name(text.into()));
        }
        let is_number =
            matches!(self.accepts, Accepts::WholeOr(..)) && !text.starts_with(char::is_alphabetic);
        if is_number || self.choices().is_empty() {
            let quantity = Quantity::parse(text).ok_or_else(|| self.refusal(&quoted(text)))?;
            let number = quantity.in_unit(self.unit()).map_err(|why| format!("{name}: {why}"))?;
            return self.check(number);
        }
        let mut choices = self.choices().iter().copied();
        let mend = suggestion(text, choices.clone());
        let spellings = [text.into(), text.replace('-', "_")];
        let found =
            choices.find(|choice| spellings.iter().any(|text| choice.eq_ignore_ascii_case(text)));
        found.map(Value::Choice).ok_or_else(|| format!("{name} cannot be {}; {mend}", quoted(text)))
    }

    pub fn check(&self, number: f64) -> Result<Value, String> {
        let fits = match self.accepts {
            Accepts::Number(least, most, _) => (least..=most).contains(&number),
            Accepts::Varying(most, _) => (0.0..=most).contains(&number),
            Accepts::Whole(most) | Accepts::WholeOr(most, _) => {
                (1.0..=most).contains(&number) && number.fract() == 0.0
            }
            Accepts::Choice(_) | Accepts::Switch | Accepts::Name => false,
        };
        // Adding zero turns −0 into 0.
        let value = Value::Number(number + 0.0);
        if fits { Ok(value) } else { Err(self.refusal(&value.to_string())) }
    }

    fn refusal(&self, given: &str) -> String {
        format!("{} cannot be {given}; give {}", self.name, self.range())
    }

    pub fn range(&self) -> String {
        let span =
            |least, most| format!("from {} to {}", Value::Number(least), Value::Number(most));
        match self.accepts {
            Accepts::Number(least, most, _) => format!("a number {}", span(least, most)),
            Accepts::Varying(most, _) => format!("a number {}", span(0.0, most)),
            Accepts::Whole(most) => format!("a whole number {}", span(1.0, most)),
            Accepts::WholeOr(most, choices) => {
                format!("{}, or a whole number {}", choices.join(", "), span(1.0, most))
            }
            Accepts::Name => "a name or a number".into(),
            Accepts::Choice(_) | Accepts::Switch => self.choices().join(" or "),
        }
    }
}

impl fmt::Display for Value {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::Number(n) if *n != 0.0 && !(1e-4..1e7).contains(&n.abs()) => write!(f, "{n:e}"),
            Self::Number(n) => write!(f, "{n}"),
            Self::Choice(choice) => f.write_str(choice),
            Self::Name(name) => f.write_str(name),
            Self::Keys(keys) => write!(f, "{} keys", keys.len()),
        }
    }
}
