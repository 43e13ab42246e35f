//! Notices of what was assumed or changed in loading a track. `words/track.rs` has their text.
//!
//! Lengths are in metres, and speeds in m/s.

use super::{Overrides, UnmodelledFeature};
use crate::curve::CornerReport;
use crate::files::{FileNotice, ListedChoice};
use crate::solver::Zone;

#[derive(Clone, Debug, PartialEq)]
pub enum TrackNotice {
    File(FileNotice),
    Format(FormatNotice),
    Park(ParkNotice),
    /// The ride has an unmodelled feature, and so gets no verdict.
    Unmodelled(UnmodelledFeature),
    /// The settings that were assumed, as neither the file nor the user gave them.
    AssumedSettings(Box<Overrides>),
    /// A lift of `speed` was added from the start to the `summit`. `coasting_speed` is a starting
    /// speed at which the car would need no lift.
    AssumedLift {
        speed: f64,
        summit: f64,
        coasting_speed: Option<f64>,
    },
    /// The points were assumed to lie on the rails, this far below the heartline.
    AssumedRails(f64),
    /// The points were said to lie on the rails, but the file has no up vectors along which to
    /// raise them to the heartline.
    RailsWithoutUpVector,
    /// Wiggles shorter than this were removed.
    Smoothed(f64),
    /// The number of repeated points that were skipped.
    RepeatedPoints(usize),
    /// Corners were rounded. `radius` is the requested radius, which the arcs may differ from.
    RoundedCorners {
        rounding: CornerReport,
        radius: f64,
    },
    /// The curve was blended beside this many keys, each with a slight kink or a zero-length
    /// handle.
    EasedKeys(usize),
    /// The track's ends meet, so it was treated as a circuit.
    Closed,
    /// Several laps were requested on an open track, which is ridden only once.
    LapsIgnored,
    /// The bank jumps by this many radians at the seam, where a circuit's end meets its start.
    SeamJump(f64),
    /// The track looks as if its z axis were up.
    SeemsZUp,
    /// The track is this long, which suggests millimetres.
    SeemsMillimetres(f64),
    /// The inertia (kg·m²) and the mass (kg) imply a radius of gyration that is too large for a car
    /// on this track.
    LargeInertia {
        inertia: f64,
        mass: f64,
        radius: f64,
    },
    /// The offset is too large for a track of this length.
    LargeOffset {
        offset: f64,
        length: f64,
    },
    /// The curve overshoots upward by `rise` after its first point, though the second is no higher.
    /// That may stop a car that starts at `speed`.
    InitialRise {
        rise: f64,
        speed: f64,
    },
    /// A zone runs past the end of a track of this length.
    ZoneCutShort {
        zone: Zone,
        length: f64,
    },
    /// The train's bank was recorded by riding one car. `stopped_at` is how far it got, if it did
    /// not finish.
    RecordedBank {
        stopped_at: Option<f64>,
    },
    /// `--coaster` or `--track` was given for a file that is not a park.
    NotAPark,
    /// `--wheelbase` was given for a file that is not a park.
    WheelbaseIsForParks,
    /// `--line` or `--no-lift` was given for a track file, which is not an import.
    NotAnImport,
    /// `--no-lift` was given for a park, which defines its own lifts.
    ParkHasItsLifts,
}

/// What a format's parser assumed about its file.
#[derive(Clone, Debug, PartialEq)]
pub enum FormatNotice {
    /// The points have two coordinates, so the track lies in a vertical plane.
    VerticalPlane,
    /// A launch or a brake has no `accel`, and was given this one, m/s².
    AssumedAccel(f64),
    /// The header, given here, names no axes, so its three columns were taken in order.
    UnnamedAxes(String),
    /// Six columns with no header were read as a position and an up vector.
    SixColumns,
    /// Commas in numbers were read as decimal marks.
    DecimalCommas,
    /// The number of points declared on the first line differs from the number in the file.
    PointCountMismatch { declared: usize, found: usize },
    /// The named numeric columns were not used.
    UnusedColumns { names: Vec<String>, has_bank: bool },
    /// The header's unit was not applied. `metres` is the unit's size, if it is known.
    UnappliedUnit { unit: String, metres: Option<f64> },
    /// A roll column was read. `has_long_step` is set if it ever steps by over half a turn.
    RollFromLevel { has_long_step: bool },
    /// An OBJ file has only vertices, which were joined in order.
    JoinedVertices,
    /// The longest line or curve of an OBJ file was used, and this many others were ignored.
    UsedLongestPath { others: usize },
    /// The file is in `num_opt`'s format, so that program's settings were applied.
    NumOpt(Box<Overrides>),
}

/// What was chosen from a NoLimits 2 park, assumed about it, or left out.
#[derive(Clone, Debug, PartialEq)]
pub enum ParkNotice {
    /// One of several coasters or tracks was chosen.
    Selected {
        chosen: ListedChoice,
        others: Vec<ListedChoice>,
    },
    /// The coaster's style number is unknown, so the heartline was put at this height.
    UnknownStyle {
        style: usize,
        height: f64,
    },
    /// The riders hang this far below the rails.
    RidersBelowRails(f64),
    /// A car's two sets of wheels were taken to be this far apart.
    AssumedWheelbase(f64),
    /// The number of switches and transfer tracks that were left out.
    SpecialTracks(usize),
    /// The starting distance in the station, and the starting speed. Each is `None` unless it was
    /// assumed.
    Start {
        station: Option<f64>,
        speed: Option<f64>,
    },
    /// The park's train has `cars` cars, and only `max_cars` of them fit.
    ShortenedTrain {
        cars: usize,
        max_cars: usize,
    },
    AssumedSpacing {
        cars: usize,
        spacing: f64,
    },
    /// Each drive and brake was given a constant acceleration, which ramps up over `onset` seconds.
    ConstantRateSections {
        onset: f64,
    },
    /// Some brakes and stations that would stop the train let it through at `speed` instead.
    StopsPassedThrough {
        sections: usize,
        speed: f64,
    },
    /// The number of drives or brakes that have a backward speed, or no rate.
    UnusableDrives(usize),
}

impl From<FormatNotice> for TrackNotice {
    fn from(notice: FormatNotice) -> Self {
        Self::Format(notice)
    }
}

impl From<ParkNotice> for TrackNotice {
    fn from(notice: ParkNotice) -> Self {
        Self::Park(notice)
    }
}
