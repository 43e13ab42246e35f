//! Checks the values of a zone from a file or from the user.

use std::ops::Range;

use crate::solver::{Zone, ZoneKind};

/// The greatest speed of a zone, m/s.
const MAX_SPEED: f64 = 1000.0;
/// The greatest acceleration of a launch or a brake, m/s².
const MAX_ACCEL: f64 = 1000.0;

/// A zone's value that is missing, out of range or meaningless for its kind.
#[derive(Debug, thiserror::Error)]
pub enum ZoneError {
    #[error(
        "the {} ends at {to} m and begins at {from} m; make `to` the greater, and split a zone \
         that crosses the seam in two",
        kind.name()
    )]
    EmptyRange { kind: ZoneKind, from: f64, to: f64 },
    #[error(
        "a {}'s speed cannot be {speed}; give {} to {MAX_SPEED} m/s",
        kind.name(),
        min_speed(*kind)
    )]
    SpeedOutOfRange { kind: ZoneKind, speed: f64 },
    #[error("a {} needs an acceleration; add `accel`, in m/s²", .0.name())]
    MissingAccel(ZoneKind),
    #[error(
        "a {}'s accel cannot be {accel}; give more than 0 and up to {MAX_ACCEL} m/s²",
        kind.name()
    )]
    AccelOutOfRange { kind: ZoneKind, accel: f64 },
    #[error("an onset cannot be {0}; give 0, or 0.001 to 10 s")]
    OnsetOutOfRange(f64),
    #[error("a lift sets the car's speed instantly; remove `{field}`, or make it a launch")]
    NotForLifts { field: &'static str },
}

impl ZoneError {
    /// The invalid field, as a track file names it.
    pub fn field(&self) -> &'static str {
        match self {
            Self::EmptyRange { .. } => "to",
            Self::SpeedOutOfRange { .. } => "speed",
            Self::MissingAccel(_) | Self::AccelOutOfRange { .. } => "accel",
            Self::OnsetOutOfRange(_) => "onset",
            Self::NotForLifts { field } => field,
        }
    }
}

/// The least speed of a zone, m/s. Only a brake may stop the car.
fn min_speed(kind: ZoneKind) -> f64 {
    if kind == ZoneKind::Brake { 0.0 } else { 0.001 }
}

/// Validates and builds a zone.
pub fn try_new_zone(
    kind: ZoneKind,
    Range { start: from, end: to }: Range<f64>,
    speed: f64,
    accel: Option<f64>,
) -> Result<Zone, ZoneError> {
    if to <= from {
        return Err(ZoneError::EmptyRange { kind, from, to });
    } else if !(min_speed(kind)..=MAX_SPEED).contains(&speed) {
        return Err(ZoneError::SpeedOutOfRange { kind, speed });
    }
    match (kind, accel) {
        (ZoneKind::Lift, None) => Ok(Zone::lift(from..to, speed)),
        (ZoneKind::Lift, Some(_)) => Err(ZoneError::NotForLifts { field: "accel" }),
        (_, None) => Err(ZoneError::MissingAccel(kind)),
        (_, Some(accel)) if accel > 0.0 && accel <= MAX_ACCEL => {
            Ok(Zone::new(kind, from..to, speed, accel))
        }
        (_, Some(accel)) => Err(ZoneError::AccelOutOfRange { kind, accel }),
    }
}

/// Validates and sets a zone's onset, the time over which its acceleration ramps up.
pub fn try_with_onset(zone: Zone, seconds: f64) -> Result<Zone, ZoneError> {
    if zone.kind == ZoneKind::Lift {
        Err(ZoneError::NotForLifts { field: "onset" })
    } else if seconds != 0.0 && !(0.001..=10.0).contains(&seconds) {
        Err(ZoneError::OnsetOutOfRange(seconds))
    } else {
        Ok(zone.with_onset(seconds))
    }
}
