//! The one table of settings, which feeds the track file, the flags and `:set`.

use std::fmt;

use splines::Key;

use super::text::{quoted, suggestion};

/// What a setting may be.
#[derive(Clone, Copy, Debug)]
pub enum Accepts {
    Number {
        least: f64,
        most: f64,
    },
    Whole {
        most: f64,
    },
    /// A number from 0, or in a track file, keys along the track.
    Varying {
        most: f64,
    },
    Choice(&'static [&'static str]),
    Switch,
}

#[derive(Debug)]
pub struct Setting {
    pub name: &'static str,
    /// Options on how to read a track have none, and do not belong in a track file.
    pub default: Option<Fixed>,
    pub accepts: Accepts,
    pub about: &'static str,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Fixed {
    Number(f64),
    Choice(&'static str),
}

#[derive(Clone, Debug, PartialEq)]
pub enum Value {
    Fixed(Fixed),
    Keys(Vec<Key<f64, f64>>),
}

const fn number(
    name: &'static str,
    default: f64,
    [least, most]: [f64; 2],
    about: &'static str,
) -> Setting {
    Setting {
        name,
        default: Some(Fixed::Number(default)),
        accepts: Accepts::Number { least, most },
        about,
    }
}

/// The first choice is the default.
const fn choice(
    name: &'static str,
    choices: &'static [&'static str],
    about: &'static str,
) -> Setting {
    Setting {
        name,
        default: Some(Fixed::Choice(choices[0])),
        accepts: Accepts::Choice(choices),
        about,
    }
}

const fn option(name: &'static str, accepts: Accepts, about: &'static str) -> Setting {
    Setting { name, default: None, accepts, about }
}

const fn varying(name: &'static str, most: f64, about: &'static str) -> Setting {
    Setting { name, default: Some(Fixed::Number(0.0)), accepts: Accepts::Varying { most }, about }
}

pub static SETTINGS: [Setting; 21] = [
    choice("solver", &["v3", "verlet"], "The method; v3 drifts, and verlet conserves energy"),
    choice(
        "precision",
        &["f64", "f32"],
        "The solver's number type, to tell round-off from its own error",
    ),
    number("dt", 0.001, [1e-7, 10.0], "Seconds per tick"),
    number("speed", 5.0, [0.0, 1000.0], "Starting speed of the centre of mass, m/s"),
    number("gravity", 9.80665, [0.0, 1000.0], "Downward, m/s²; one g on a chart is always 9.80665"),
    number("mass", 500.0, [1e-6, 1e9], "Of the car, kg"),
    number("inertia", 50.0, [0.0, 1e12], "Moment of inertia about every axis, kg·m²"),
    number("offset", 1.1, [0.0, 100.0], "From the heartline down to the centre of mass, m"),
    varying("friction", 10.0, "Friction coefficient"),
    choice(
        "friction_model",
        &["load", "weight"],
        "What friction multiplies: the normal force or the weight",
    ),
    varying("drag", 10.0, "Air drag, 1/m; the car slows by drag·v²"),
    number(
        "corner_radius",
        5.0,
        [0.0, 1e4],
        "Round corners between keys to this radius, m; 0 leaves them",
    ),
    number(
        "smooth",
        0.0,
        [0.0, 1e4],
        "Remove wiggles shorter than this, m; imports choose their own",
    ),
    Setting {
        name: "laps",
        default: Some(Fixed::Number(1.0)),
        accepts: Accepts::Whole { most: 100_000.0 },
        about: "Times round a closed track",
    },
    number("max_time", 600.0, [1e-7, 1e7], "Seconds of ride time after which it is stopped"),
    choice(
        "restraint",
        &["lap_bar", "over_shoulder"],
        "Decides how hard the limits let the car brake",
    ),
    option("bank", Accepts::Choice(&["auto", "instant"]), "Override the track's own banking"),
    option("up", Accepts::Choice(&["y", "z"]), "Which of the file's axes points up"),
    option("scale", Accepts::Number { least: 1e-6, most: 1e6 }, "Metres to one unit of the file"),
    option(
        "line",
        Accepts::Choice(&["rails", "heart"]),
        "What an import's positions are; the heartline is offset above rails",
    ),
    option("no_lift", Accepts::Switch, "Do not assume a lift from an import's start to its summit"),
];

impl Setting {
    /// The setting of that name, however it is hyphenated or capitalised.
    pub fn named(name: &str) -> Result<&'static Self, String> {
        let wanted = name.trim_start_matches('-').replace('-', "_").to_lowercase();
        SETTINGS.iter().find(|setting| setting.name == wanted).ok_or_else(|| {
            let mend = suggestion(&wanted, SETTINGS.iter().map(|setting| setting.name));
            format!("there is no setting {}; {mend}", quoted(name))
        })
    }

    pub fn flag(&self) -> String {
        self.name.replace('_', "-")
    }

    pub fn choices(&self) -> &'static [&'static str] {
        match self.accepts {
            Accepts::Choice(choices) => choices,
            Accepts::Switch => &["true", "false"],
            _ => &[],
        }
    }

    pub fn parse(&self, text: &str) -> Result<Value, String> {
        let (name, text) = (self.name, text.trim());
        if self.choices().is_empty() {
            let number = text.parse().map_err(|_| self.refusal(&quoted(text)))?;
            return self.check(number);
        }
        match self
            .choices()
            .iter()
            .find(|choice| choice.eq_ignore_ascii_case(&text.replace('-', "_")))
        {
            Some(choice) => Ok(Value::Fixed(Fixed::Choice(choice))),
            None => Err(format!(
                "{name} cannot be {}; {}",
                quoted(text),
                suggestion(text, self.choices().iter().copied())
            )),
        }
    }

    pub fn check(&self, number: f64) -> Result<Value, String> {
        let fits = match self.accepts {
            Accepts::Number { least, most } => (least..=most).contains(&number),
            Accepts::Varying { most } => (0.0..=most).contains(&number),
            Accepts::Whole { most } => (1.0..=most).contains(&number) && number.fract() == 0.0,
            Accepts::Choice(_) | Accepts::Switch => false,
        };
        // Adding zero turns −0 into 0.
        let fixed = Fixed::Number(number + 0.0);
        if fits { Ok(Value::Fixed(fixed)) } else { Err(self.refusal(&fixed.to_string())) }
    }

    fn refusal(&self, given: &str) -> String {
        format!("{} cannot be {given}; give {}", self.name, self.range())
    }

    pub fn range(&self) -> String {
        let span =
            |least, most| format!("from {} to {}", Fixed::Number(least), Fixed::Number(most));
        match self.accepts {
            Accepts::Number { least, most } => format!("a number {}", span(least, most)),
            Accepts::Varying { most } => format!("a number {}", span(0.0, most)),
            Accepts::Whole { most } => format!("a whole number {}", span(1.0, most)),
            Accepts::Choice(_) | Accepts::Switch => self.choices().join(" or "),
        }
    }
}

impl fmt::Display for Fixed {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match *self {
            Self::Number(n) if n != 0.0 && !(1e-4..1e7).contains(&n.abs()) => write!(f, "{n:e}"),
            Self::Number(n) => write!(f, "{n}"),
            Self::Choice(choice) => f.write_str(choice),
        }
    }
}

impl fmt::Display for Value {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::Fixed(fixed) => fixed.fmt(f),
            Self::Keys(keys) => write!(f, "{} keys", keys.len()),
        }
    }
}
