//! What an audit assumed about a trace, or could not settle. The text of each notice is in
//! `words/audit.rs`.

use super::TraceAxes;
use crate::solver::Method;

#[derive(Clone, Debug, PartialEq)]
pub enum AuditNotice {
    /// The rows have no time, so each tick was taken to last this many seconds.
    NoTime(f64),
    /// The speed column was taken to be in this many of the trace's units of length a second.
    SpeedUnit(f64),
    /// The rows are several of the solver's ticks apart.
    Thinned,
    /// The rows are usually this many metres from the track, whose zones were therefore not used.
    NotOnGivenTrack(f64),
    /// The steps match our sphere method, but not with the track's settings.
    TrackSettingsMismatch,
    /// Gravity cannot be fitted to the rows, so they are shown with this many m/s², in these axes.
    AssumedGravity(f64, TraceAxes),
    /// The rows give no up vector, so the bank that is drawn is a guess.
    AssumedBank,
    /// The number of later findings or force intervals that are not listed.
    Unlisted(u64),
    /// Quantities that the exact check needs, and that were derived as the rows do not give them.
    Derived(Vec<DerivedQuantity>),
    /// With no rotation printed, a tick's energy may be off by the whole rotational energy.
    NoRotation,
    /// The rows do not show the drift law, so it was taken as this one.
    AssumedDriftLaw(Method),
    /// The solver's friction and drag are not the track's, and were fitted.
    FittedResistance,
}

/// Something that was worked out because a trace does not give it.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum DerivedQuantity {
    U,
    ComFromHeart,
    NormalFromPosition,
    NormalFromTrack,
    Direction,
    Rotation,
    Forces,
}
