//! Changes to a track's zones that the user tries out, on top of those in its file.

use std::fmt;
use std::ops::Range;

use crate::solver::{Zone, ZoneKind};

#[derive(Clone, Debug, PartialEq)]
pub enum ZoneEdit {
    /// It takes the place of any of its kind that it overlaps.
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

impl fmt::Display for ZoneEdit {
    /// As `:zone` reads it.
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::Remove(metres) => write!(f, "remove {} {}", metres.start, metres.end),
            Self::Put(Zone { kind: ZoneKind::Lift, from, to, speed, .. }) => {
                write!(f, "lift {from} {to} {speed}")
            }
            Self::Put(Zone { kind, from, to, speed, accel, .. }) => {
                write!(f, "{} {from} {to} {speed} {accel}", kind.name())
            }
        }
    }
}

/// A zone, if there can be such a one. If not, the field that is wrong, and why.
pub fn checked_zone(
    kind: ZoneKind,
    Range { start: from, end: to }: Range<f64>,
    speed: f64,
    accel: Option<f64>,
) -> Result<Zone, (&'static str, String)> {
    let name = kind.name();
    let slowest = if kind == ZoneKind::Brake { 0.0 } else { 0.001 };
    Err(match (kind, accel) {
        _ if to <= from => (
            "to",
            format!(
                "the {name} ends at {to} m and begins at {from} m; make `to` the greater, and split a zone that crosses the seam in two"
            ),
        ),
        _ if !(slowest..=1000.0).contains(&speed) => {
            ("speed", format!("a {name}'s speed cannot be {speed}; give {slowest} to 1000 m/s"))
        }
        (ZoneKind::Lift, None) => return Ok(Zone::lift(from..to, speed)),
        (ZoneKind::Lift, Some(_)) => {
            ("accel", "a lift catches the car at once; remove `accel`, or make it a launch".into())
        }
        (_, None) => ("accel", format!("a {name} needs an acceleration; add `accel`, in m/s²")),
        (_, Some(accel)) if accel > 0.0 && accel <= 1000.0 => {
            return Ok(Zone::new(kind, from..to, speed, accel));
        }
        (_, Some(accel)) => (
            "accel",
            format!("a {name}'s accel cannot be {accel}; give more than 0 and up to 1000 m/s²"),
        ),
    })
}
