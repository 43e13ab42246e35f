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
    Assumed(Box<Overrides>),
    /// A lift of this speed runs up to the summit. A car that starts at `coasting` needs none.
    AssumedLift {
        speed: f64,
        summit: f64,
        coasting: Option<f64>,
    },
    /// The points were taken for rails, this far below the heartline.
    AssumedRails(f64),
    /// Rails were asked for, but nothing says which way is up from them.
    RailsWithoutUpVector,
    /// Wiggles shorter than this were removed.
    Smoothed(f64),
    RepeatedPoints(usize),
    /// Corners were rounded, where this radius was asked for.
    Rounded {
        rounding: CornerReport,
        radius: f64,
    },
    /// The curve was eased beside this many keys.
    Eased(usize),
    Closed,
    /// An open track was asked for several laps.
    OneLap,
    /// The bank jumps by this many radians at the seam.
    SeamJump(f64),
    /// The track looks as if its z axis were up.
    SeemsZUp,
    /// The track is this long, which suggests millimetres.
    SeemsMillimetres(f64),
    /// The inertia (kg·m²) is that of the mass (kg) in a ring of this radius, too large for the track.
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
    /// The curve rises this far after its first point, though the second is no higher, and the car
    /// starts at this speed.
    RisesFirst {
        rise: f64,
        speed: f64,
    },
    /// A zone runs past the end of a track of this length.
    ZoneCutShort {
        zone: Zone,
        length: f64,
    },
    /// The train's bank was recorded by riding one car. `only_to` is how far it got, if it did not
    /// finish.
    LaidBank {
        only_to: Option<f64>,
    },
    /// Options that are meant for a park, or for an import, were given for another kind of file.
    NotAPark,
    WheelbaseIsForParks,
    NotAnImport,
    ParkHasItsLifts,
}

/// What a format's parser assumed about its file.
#[derive(Clone, Debug, PartialEq)]
pub enum FormatNotice {
    /// The points have two coordinates.
    UprightPlane,
    /// A launch or a brake has no `accel`, and was given this one, m/s².
    AssumedAccel(f64),
    /// The header, given here, names no axes, so its three columns were taken in order.
    UnnamedAxes(String),
    /// Six columns with no header were taken for a position and an up vector.
    SixColumns,
    DecimalCommas,
    /// The count on the first line is not the count of points.
    WrongCount {
        promised: usize,
        found: usize,
    },
    /// The named numeric columns were not used.
    UnusedColumns {
        names: Vec<String>,
        has_bank: bool,
    },
    /// The header's unit was not applied. `metres` is the unit's size, if it is known.
    UnappliedUnit {
        unit: String,
        metres: Option<f64>,
    },
    /// A roll column was read. `has_long_step` is set if it ever steps by over half a turn.
    RollFromLevel {
        has_long_step: bool,
    },
    /// An OBJ file has only vertices.
    JoinedVertices,
    /// An OBJ file has this many other lines and curves.
    TookLongest {
        others: usize,
    },
    /// The file is `num_opt`'s, and takes that program's settings.
    NumOpt(Box<Overrides>),
}

/// What was chosen from a NoLimits 2 park, assumed about it, or left out.
#[derive(Clone, Debug, PartialEq)]
pub enum ParkNotice {
    Selected {
        chosen: ListedChoice,
        others: Vec<ListedChoice>,
    },
    /// The style is not in the table, so the heartline was put at this height.
    UnknownStyle {
        style: usize,
        height: f64,
    },
    /// The riders hang this far below the rails.
    Hanging(f64),
    /// A car's two sets of wheels were taken to be this far apart.
    AssumedWheelbase(f64),
    /// The number of switches and transfer tracks that were left out.
    SpecialTracks(usize),
    /// The ride starts in its station at this place, and at this speed, where the user gave none.
    Start {
        station: Option<f64>,
        speed: Option<f64>,
    },
    ShortenedTrain {
        cars: usize,
        room: usize,
    },
    AssumedSpacing {
        cars: usize,
        spacing: f64,
    },
    /// Each drive and brake has a steady rate, which builds in this many seconds.
    SteadySections {
        onset: f64,
    },
    /// Some brakes and stations that would stop the train let it through at `speed` instead.
    Released {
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
