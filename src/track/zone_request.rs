//! Reading a change to the zones as the user types it.

use super::zone_check::{ZoneError, try_new_zone};
use super::zone_edit::{DEFAULT_ACCEL, ZoneEdit};
use crate::solver::{Zone, ZoneKind};
use crate::text::{Quantity, UnitMismatch, did_you_mean, quote_for_message, shell};
use std::ops::Range;
use std::str::FromStr;

/// The keywords that can begin a zone request.
pub const ZONE_KEYWORDS: [&str; 4] = ["lift", "launch", "brake", "remove"];

/// A change to the zones as it is typed: `KIND [FROM TO] SPEED [ACCEL]`, or `remove [FROM TO]`.
#[derive(Clone, Debug)]
pub struct ZoneRequest {
    /// The kind, the speed and any acceleration of the zone to add, or `None` to remove zones.
    pub zone_to_add: Option<(ZoneKind, f64, Option<f64>)>,
    /// The range along the heartline, m, if one was typed.
    pub range: Option<Range<f64>>,
}

/// Why a [`ZoneRequest`] cannot be read or carried out.
#[derive(Debug, thiserror::Error)]
pub enum ZoneRequestError {
    #[error("there is no kind of zone {}; {}", quote_for_message(.0), did_you_mean(.0, ZONE_KEYWORDS))]
    UnknownKind(String),
    #[error("give a speed after the start and end distances, as in `launch 0m 50m 30m/s`")]
    MissingSpeed,
    #[error(
        "give the start and end distances and then a speed, as in `brake 120m 150m 5`; `remove` \
         takes only the distances"
    )]
    WrongArgumentCount,
    #[error("{} is not a number; give one in {unit}", quote_for_message(text))]
    NotANumber { text: String, unit: &'static str },
    #[error("there is no zone in that range; check the start and end distances")]
    NothingToRemove,
    #[error(transparent)]
    Unit(#[from] UnitMismatch),
    #[error(transparent)]
    Zone(#[from] ZoneError),
}

impl FromStr for ZoneRequest {
    type Err = ZoneRequestError;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let words =
            shell::split_words(&text.replace("..", " ").replace(" to ", " ").to_lowercase());
        let keyword = words.first().map_or("", String::as_str);
        let kinds = [ZoneKind::Lift, ZoneKind::Launch, ZoneKind::Brake];
        let kind = kinds.into_iter().find(|kind| kind.name() == keyword);
        if kind.is_none() && !["remove", "delete", "off"].contains(&keyword) {
            return Err(ZoneRequestError::UnknownKind(keyword.into()));
        }
        let (range, rest) = match &words[1..] {
            [from, to, rest @ ..] if kind.is_none() || !rest.is_empty() => {
                (Some(parse_quantity(from, "m")?..parse_quantity(to, "m")?), rest)
            }
            [from, _]
                if parse_quantity(from, "m/s").is_err() && parse_quantity(from, "m").is_ok() =>
            {
                return Err(ZoneRequestError::MissingSpeed);
            }
            rest => (None, rest),
        };
        let zone_to_add = match (kind, rest) {
            (None, []) => None,
            (Some(kind), [speed]) => Some((kind, parse_quantity(speed, "m/s")?, None)),
            (Some(kind), [speed, accel]) => {
                Some((kind, parse_quantity(speed, "m/s")?, Some(parse_quantity(accel, "m/s²")?)))
            }
            _ => return Err(ZoneRequestError::WrongArgumentCount),
        };
        Ok(Self { zone_to_add, range })
    }
}

fn parse_quantity(text: &str, unit: &'static str) -> Result<f64, ZoneRequestError> {
    match Quantity::parse(text) {
        Some(quantity) => Ok(quantity.in_unit(unit)?),
        None => Err(ZoneRequestError::NotANumber { text: text.into(), unit }),
    }
}

impl ZoneRequest {
    /// Builds the requested edit over `metres` of a track that has these `zones`.
    pub fn to_edit(
        &self,
        metres: Range<f64>,
        zones: &[Zone],
    ) -> Result<ZoneEdit, ZoneRequestError> {
        let Some((kind, speed, accel)) = self.zone_to_add else {
            let overlaps_a_zone = zones.iter().any(|zone| zone.overlaps(&metres));
            return overlaps_a_zone
                .then_some(ZoneEdit::Remove(metres))
                .ok_or(ZoneRequestError::NothingToRemove);
        };
        let replaced = zones.iter().find(|zone| zone.kind == kind && zone.overlaps(&metres));
        let fallback_accel = (kind != ZoneKind::Lift)
            .then(|| replaced.map_or(DEFAULT_ACCEL, |replaced| replaced.accel));
        let zone = try_new_zone(kind, metres, speed, accel.or(fallback_accel))?;
        Ok(ZoneEdit::AddOrReplace(zone))
    }
}
