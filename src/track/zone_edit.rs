//! Changes to a track's zones that the user tries out, on top of those in its file.

use std::ops::Range;
use std::str::FromStr;

use crate::solver::{Zone, ZoneKind};
use crate::text::{Quantity, did_you_mean, quote_for_message, shell};

/// The keywords that can begin a zone request.
pub const ZONE_WORDS: [&str; 4] = ["lift", "launch", "brake", "remove"];
/// A launch or a brake that is given no acceleration gets this one, m/s².
pub(super) const USUAL_ACCEL: f64 = 5.0;

/// A change to the zones as it is typed: `KIND [FROM TO] SPEED [ACCEL]`, or `remove [FROM TO]`.
#[derive(Clone, Debug)]
pub struct ZoneRequest {
    /// The kind, the speed and any acceleration of the zone to put. With none, zones are removed.
    pub put: Option<(ZoneKind, f64, Option<f64>)>,
    pub metres: Option<Range<f64>>,
}

impl FromStr for ZoneRequest {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let words =
            shell::split_words(&text.replace("..", " ").replace(" to ", " ").to_lowercase());
        let word = words.first().map_or("", String::as_str);
        let kinds = [ZoneKind::Lift, ZoneKind::Launch, ZoneKind::Brake];
        let kind = kinds.into_iter().find(|kind| kind.name() == word);
        if kind.is_none() && !["remove", "delete", "off"].contains(&word) {
            return Err(format!(
                "there is no kind of zone {}; {}",
                quote_for_message(word),
                did_you_mean(word, ZONE_WORDS)
            ));
        }
        let (metres, rest) = match &words[1..] {
            [from, to, rest @ ..] if kind.is_none() || !rest.is_empty() => {
                (Some(parse_quantity(from, "m")?..parse_quantity(to, "m")?), rest)
            }
            [from, _]
                if parse_quantity(from, "m/s").is_err() && parse_quantity(from, "m").is_ok() =>
            {
                return Err("say how fast, after the metres, as in `launch 0m 50m 30m/s`".into());
            }
            rest => (None, rest),
        };
        let put = match (kind, rest) {
            (None, []) => None,
            (Some(kind), [speed]) => Some((kind, parse_quantity(speed, "m/s")?, None)),
            (Some(kind), [speed, accel]) => {
                Some((kind, parse_quantity(speed, "m/s")?, Some(parse_quantity(accel, "m/s²")?)))
            }
            _ => {
                let hint = "give the metres and then a speed, as in `brake 120m 150m 5`; or only the metres, for `remove`";
                return Err(hint.into());
            }
        };
        Ok(Self { put, metres })
    }
}

fn parse_quantity(text: &str, unit: &str) -> Result<f64, String> {
    let quantity = Quantity::parse(text);
    quantity
        .ok_or_else(|| format!("{} is not a number; give one in {unit}", quote_for_message(text)))?
        .in_unit(unit)
        .map_err(String::from)
}

impl ZoneRequest {
    /// Builds the requested edit over `metres` of a track that has these `zones`.
    pub fn to_edit(&self, metres: Range<f64>, zones: &[Zone]) -> Result<ZoneEdit, String> {
        let Some((kind, speed, accel)) = self.put else {
            let is_there = zones.iter().any(|zone| zone.overlaps(&metres));
            return is_there
                .then_some(ZoneEdit::Remove(metres))
                .ok_or("there is no zone there; check its metres".into());
        };
        let old = zones.iter().find(|zone| zone.kind == kind && zone.overlaps(&metres));
        let usual = (kind != ZoneKind::Lift).then(|| old.map_or(USUAL_ACCEL, |old| old.accel));
        try_new_zone(kind, metres, speed, accel.or(usual))
            .map(ZoneEdit::Put)
            .map_err(|(_, why)| why)
    }
}

#[derive(Clone, Debug, PartialEq)]
pub enum ZoneEdit {
    /// Adds a zone, replacing any zones of the same kind that it overlaps.
    Put(Zone),
    /// Takes out every zone that overlaps these metres.
    Remove(Range<f64>),
}

impl ZoneEdit {
    pub fn apply(&self, zones: &mut Vec<Zone>) {
        zones.retain(|zone| !self.displaces(zone));
        if let Self::Put(new) = self {
            zones.push(*new);
        }
    }

    pub fn displaces(&self, zone: &Zone) -> bool {
        match self {
            Self::Put(new) => zone.kind == new.kind && zone.overlaps(&(new.from..new.to)),
            Self::Remove(metres) => zone.overlaps(metres),
        }
    }
}

/// Validates and builds a zone. The error is the name of the invalid field, and the reason.
pub fn try_new_zone(
    kind: ZoneKind,
    Range { start: from, end: to }: Range<f64>,
    speed: f64,
    accel: Option<f64>,
) -> Result<Zone, (&'static str, String)> {
    let name = kind.name();
    let slowest = if kind == ZoneKind::Brake { 0.0 } else { 0.001 };
    if to <= from {
        let why = format!(
            "the {name} ends at {to} m and begins at {from} m; make `to` the greater, and split a zone that crosses the seam in two"
        );
        return Err(("to", why));
    } else if !(slowest..=1000.0).contains(&speed) {
        let why = format!("a {name}'s speed cannot be {speed}; give {slowest} to 1000 m/s");
        return Err(("speed", why));
    }
    let why = match (kind, accel) {
        (ZoneKind::Lift, None) => return Ok(Zone::lift(from..to, speed)),
        (ZoneKind::Lift, Some(_)) => {
            "a lift catches the car at once; remove `accel`, or make it a launch".into()
        }
        (_, None) => format!("a {name} needs an acceleration; add `accel`, in m/s²"),
        (_, Some(accel)) if accel > 0.0 && accel <= 1000.0 => {
            return Ok(Zone::new(kind, from..to, speed, accel));
        }
        (_, Some(accel)) => {
            format!("a {name}'s accel cannot be {accel}; give more than 0 and up to 1000 m/s²")
        }
    };
    Err(("accel", why))
}
