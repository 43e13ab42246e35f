//! NoLimits 2 parks, and the packages that hold them.
//!
//! | Files | What they hold |
//! |---|---|
//! | `package`, `bytes`, `layout`, `chunks`, `count_limits` | Reading the file |
//! | `coaster`, `style`, `choose` | The park's contents, and which track is ridden |
//! | `spans`, `roll`, `wheelbase`, `heartline` | From that track's vertices to the rider's path |
//! | `sections`, `stations`, `route` | How the ride operates |

mod allowance;
mod bytes;
mod choose;
mod chunks;
mod coaster;
mod heartline;
mod layout;
mod package;
mod roll;
mod route;
mod sections;
mod spans;
mod stations;
mod style;
#[cfg(test)]
mod tests;
mod wheelbase;

use crate::curve::{Curve, CurveDefinition};
use crate::files::FileProblem;
use crate::track::design::{Banking, Design, corners};
use crate::track::setting_types::{Line, Varying};
use crate::track::settings::MAX_CARS;
use crate::track::{Overrides, ParkNotice, TrackNotice, Unmodelled};
use coaster::{Coaster, Spline, SplineLine};
use heartline::{Arm, Heartline};
use spans::Drawn;
use stations::{Operation, Platform};
use wheelbase::CarPath;

/// The metres between a car's two sets of wheels, which a park does not store.
const USUAL_WHEELBASE: f64 = 1.8;

#[derive(Debug)]
pub struct Park(Vec<Coaster>);

/// Reads a park or a package, or returns `None` if the bytes are neither.
pub fn read(bytes: &[u8]) -> Option<Result<Park, FileProblem>> {
    if is_park(bytes) {
        return Some(chunks::coasters(bytes).map(Park));
    }
    let is_package = package::is_archive(bytes) && package::may_hold_a_park(bytes);
    is_package.then(|| read_package(bytes))
}

fn is_park(bytes: &[u8]) -> bool {
    bytes.starts_with(b"NL2P")
}

fn read_package(bytes: &[u8]) -> Result<Park, FileProblem> {
    let park = package::unpack(bytes)?;
    if !is_park(&park) {
        return Err(FileProblem::new(
            "the park in the package is encrypted or corrupt; ask its author for the .nl2park",
        ));
    }
    chunks::coasters(&park).map(Park)
}

impl Park {
    /// Builds the design of the track that the flags select.
    pub fn design(
        &self,
        flags: &Overrides,
        notices: &mut Vec<TrackNotice>,
    ) -> Result<Design, FileProblem> {
        let coaster = choose::coaster(&self.0, flags, notices)?;
        let (index, drawn) = choose::track(coaster, flags, notices)?;
        let track = &coaster.tracks[index];
        let height = style::heartline_height(coaster, notices);
        let arm = match (flags.line, coaster.spline) {
            (Some(Line::Heart), _) | (None, SplineLine::Heartline) => Arm::default(),
            (Some(Line::Rails), _) | (None, SplineLine::Rails) => Arm::upward(height),
            (None, SplineLine::Offset { right, up }) => Arm { left: right, up: height - up },
        };
        let wheelbase = flags.wheelbase.unwrap_or(USUAL_WHEELBASE);
        if flags.wheelbase.is_none() {
            notices.push(ParkNotice::AssumedWheelbase(wheelbase).into());
        }
        let path = RidersPath::new(track, drawn, arm, height, wheelbase)?;

        let mut design = Design::new(CurveDefinition::Segments(path.heartline.segments.clone()));
        let curve = Curve::build(&design.shape, Some(track.is_closed), corners(flags), 0.0)
            .map_err(FileProblem::new)?;
        let cars = cars(coaster, curve.length(), flags, notices);
        design.name = Some(coaster.name.clone()).filter(|name| !name.is_empty());
        design.closed = Some(track.is_closed);
        design.bank = Banking::Roll(path.heartline.roll_keys(&curve));
        design.unmodelled = unmodelled(coaster, index);
        design.settings = Overrides {
            offset: Some(height.max(0.0)),
            cars: Some(cars),
            friction: coaster.friction.map(Varying::Constant),
            drag: coaster.drag.map(Varying::Constant),
            ..Overrides::default()
        };

        let car_spacing = flags.or_defaults().car_spacing;
        let operation = Operation {
            is_closed: track.is_closed,
            is_shuttle: coaster.is_shuttle,
            track_length: curve.length(),
            train_length: car_spacing * f64::from(cars - 1),
            car_spacing,
        };
        let placed = sections::placed(&track.sections, |position| curve.s_at(path.u_at(position)));
        let home = operation.home(&sections::platforms(&placed));
        sections::add(&mut design, &placed, &operation, home.as_ref(), notices)?;
        if !coaster.special_tracks.is_empty() {
            notices.push(ParkNotice::SpecialTracks(coaster.special_tracks.len()).into());
        }
        set_off(&mut design, &operation, home.filter(|_| flags.start.is_none()), flags, notices);
        Ok(design)
    }
}

/// A track's heartline, with the curves that map a vertex position to a place on it.
struct RidersPath {
    drawn: Drawn,
    /// The car's path, or `None` if the wheelbase is 0.
    car: Option<CarPath>,
    heartline: Heartline,
}

impl RidersPath {
    /// The heart is at `arm` from the drawn curve, and `height` metres above the rails.
    fn new(
        track: &Spline,
        drawn: Drawn,
        arm: Arm,
        height: f64,
        wheelbase: f64,
    ) -> Result<Self, FileProblem> {
        let keys = roll::keys(track, &drawn);
        let drawn = drawn.banked(&keys).map_err(FileProblem::new)?;
        let to_rails = Arm { up: arm.up - height, ..arm };
        let car = (wheelbase > 0.0)
            .then(|| CarPath::new(&drawn.curve, to_rails, wheelbase, track.is_closed))
            .transpose()?;
        let heartline = match &car {
            Some(car) => Heartline::beside(&car.curve, Arm::upward(height), &[], track.is_closed),
            None => Heartline::beside(&drawn.curve, arm, &keys, track.is_closed),
        };
        Ok(Self { drawn, car, heartline })
    }

    fn u_at(&self, position: f64) -> f64 {
        let s = self.drawn.metres(position);
        self.heartline.u_at(self.car.as_ref().map_or(s, |car| car.metres(s)))
    }
}

/// The number of cars: the user's, or else the park's, limited to what fits on the track.
fn cars(coaster: &Coaster, length: f64, flags: &Overrides, notices: &mut Vec<TrackNotice>) -> u32 {
    let spacing = flags.or_defaults().car_spacing;
    let room = (MAX_CARS as usize).min((length / spacing) as usize).max(1);
    let cars = flags.cars.map_or(coaster.cars.clamp(1, room), |cars| cars as usize);
    if flags.cars.is_none() && room < coaster.cars {
        notices.push(ParkNotice::ShortenedTrain { cars: coaster.cars, room }.into());
    }
    if cars > 1 && flags.car_spacing.is_none() {
        notices.push(ParkNotice::AssumedSpacing { cars, spacing }.into());
    }
    cars as u32
}

/// Starts the ride in the station `home`, if there is one, at the speed of its tyres.
fn set_off(
    design: &mut Design,
    operation: &Operation,
    home: Option<Platform>,
    flags: &Overrides,
    notices: &mut Vec<TrackNotice>,
) {
    let station = home.as_ref().map(|home| operation.start(home));
    design.settings.start = station;
    design.settings.speed = home.map(|home| stations::tyres(&home.station).speed);
    let speed = flags.speed.is_none().then(|| design.settings.or_defaults().speed);
    if station.is_some() || speed.is_some() {
        notices.push(ParkNotice::Start { station, speed }.into());
    }
}

/// The features of the ride on the track at `index` that are not modelled.
fn unmodelled(coaster: &Coaster, index: usize) -> Vec<Unmodelled> {
    let found = [
        style::other_seating(coaster.style),
        coaster.tracks[index].turns_seats.then_some(Unmodelled::TurningSeats),
        coaster.runs_backward.then_some(Unmodelled::BackwardRiders),
        coaster.is_shuttle.then_some(Unmodelled::Shuttle),
        route::goes_on_elsewhere(coaster, index).then_some(Unmodelled::OtherTrack),
    ];
    found.into_iter().flatten().collect()
}
