//! NoLimits 2 parks, and the packages that hold them.
//!
//! | Files | What they hold |
//! |---|---|
//! | `package`, `bytes`, `layout`, `chunks`, `count_limits` | Reading the file |
//! | `coaster`, `style`, `choose` | The park's contents, and which track is ridden |
//! | `design_curve`, `roll`, `wheelbase`, `heartline` | From its vertices to the rider's path |
//! | `sections`, `stations`, `route` | How the ride operates |

mod bytes;
mod choose;
mod chunks;
mod coaster;
mod count_limits;
mod design_curve;
mod heartline;
mod layout;
mod package;
mod roll;
mod route;
mod sections;
mod stations;
mod style;
#[cfg(test)]
#[cfg(feature = "cli")]
mod tests;
mod wheelbase;

use crate::curve::{Curve, CurveDefinition};
use crate::files::FileProblem;
use crate::track::design::{Banking, TrackDesign, corner_rounding};
use crate::track::setting_types::{ReferenceLine, VaryingCoefficient};
use crate::track::settings::MAX_CARS;
use crate::track::{Overrides, ParkNotice, TrackNotice, UnmodelledFeature};
use coaster::{Coaster, ParkTrack, SplineReference};
use design_curve::DesignCurve;
use heartline::{FrameOffset, Heartline};
use stations::{RideOperation, StationPlatform};
use wheelbase::CarPath;

/// The metres between a car's two sets of wheels, which a park does not store.
const DEFAULT_WHEELBASE: f64 = 1.8;

#[derive(Debug)]
pub struct Park(Vec<Coaster>);

/// Reads a park or a package, or returns `None` if the bytes are neither.
pub fn read(bytes: &[u8]) -> Option<Result<Park, FileProblem>> {
    if is_park(bytes) {
        return Some(chunks::read_coasters(bytes).map(Park));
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
    chunks::read_coasters(&park).map(Park)
}

impl Park {
    /// Builds the design of the track that the flags select.
    pub fn build_design(
        &self,
        flags: &Overrides,
        notices: &mut Vec<TrackNotice>,
    ) -> Result<TrackDesign, FileProblem> {
        let coaster = choose::select_coaster(&self.0, flags, notices)?;
        let (index, design_curve) = choose::select_track(coaster, flags, notices)?;
        let track = &coaster.tracks[index];
        let height = style::heartline_height(coaster, notices);
        let heart_offset = match (flags.line, coaster.spline) {
            (Some(ReferenceLine::Heart), _) | (None, SplineReference::Heartline) => {
                FrameOffset::default()
            }
            (Some(ReferenceLine::Rails), _) | (None, SplineReference::Rails) => {
                FrameOffset::upward(height)
            }
            (None, SplineReference::Offset { right, up }) => {
                FrameOffset { left: right, up: height - up }
            }
        };
        let wheelbase = flags.wheelbase.unwrap_or(DEFAULT_WHEELBASE);
        if flags.wheelbase.is_none() {
            notices.push(ParkNotice::AssumedWheelbase(wheelbase).into());
        }
        let path = RidersPath::new(track, design_curve, heart_offset, height, wheelbase)?;

        let mut design =
            TrackDesign::new(CurveDefinition::Segments(path.heartline.segments.clone()));
        let curve = Curve::build(&design.shape, Some(track.is_closed), corner_rounding(flags), 0.0)
            .map_err(FileProblem::new)?;
        let cars = choose_car_count(coaster, curve.length(), flags, notices);
        design.name = Some(coaster.name.clone()).filter(|name| !name.is_empty());
        design.closed = Some(track.is_closed);
        design.bank = Banking::Roll(path.heartline.roll_keys(&curve));
        design.unmodelled = unmodelled_features(coaster, index);
        design.settings = Overrides {
            offset: Some(height.max(0.0)),
            cars: Some(cars),
            friction: coaster.friction.map(VaryingCoefficient::Constant),
            drag: coaster.drag.map(VaryingCoefficient::Constant),
            ..Overrides::default()
        };

        let car_spacing = flags.or_defaults().car_spacing;
        let operation = RideOperation {
            is_closed: track.is_closed,
            is_shuttle: coaster.is_shuttle,
            track_length: curve.length(),
            train_length: car_spacing * f64::from(cars - 1),
            car_spacing,
        };
        let located_sections =
            sections::locate_sections(&track.sections, |position| curve.s_at(path.u_at(position)));
        let start_platform =
            operation.starting_platform(&sections::find_platforms(&located_sections));
        sections::add_zones_and_names(
            &mut design,
            &located_sections,
            &operation,
            start_platform.as_ref(),
            notices,
        )?;
        if !coaster.special_tracks.is_empty() {
            notices.push(ParkNotice::SpecialTracks(coaster.special_tracks.len()).into());
        }
        let start_platform = start_platform.filter(|_| flags.start.is_none());
        set_start_conditions(&mut design, &operation, start_platform, flags, notices);
        Ok(design)
    }
}

/// A track's heartline, with the curves that map a vertex position to a place on it.
struct RidersPath {
    design_curve: DesignCurve,
    /// The car's path, or `None` if the wheelbase is 0.
    car: Option<CarPath>,
    heartline: Heartline,
}

impl RidersPath {
    /// The heart is at `heart_offset` from the design curve, and `height` metres above the rails.
    fn new(
        track: &ParkTrack,
        design_curve: DesignCurve,
        heart_offset: FrameOffset,
        height: f64,
        wheelbase: f64,
    ) -> Result<Self, FileProblem> {
        let roll_keys = roll::build_roll_keys(track, &design_curve);
        let design_curve = design_curve.with_roll_keys(&roll_keys).map_err(FileProblem::new)?;
        let rail_offset = FrameOffset { up: heart_offset.up - height, ..heart_offset };
        let car = (wheelbase > 0.0)
            .then(|| CarPath::new(&design_curve.curve, rail_offset, wheelbase, track.is_closed))
            .transpose()?;
        let heartline = match &car {
            Some(car) => Heartline::offset_from_curve(
                &car.curve,
                FrameOffset::upward(height),
                &[],
                track.is_closed,
            ),
            None => Heartline::offset_from_curve(
                &design_curve.curve,
                heart_offset,
                &roll_keys,
                track.is_closed,
            ),
        };
        Ok(Self { design_curve, car, heartline })
    }

    fn u_at(&self, position: f64) -> f64 {
        let s = self.design_curve.distance_at_position(position);
        self.heartline.u_at(self.car.as_ref().map_or(s, |car| car.distance_along_path(s)))
    }
}

/// The number of cars: the user's, or else the park's, limited to what fits on the track.
fn choose_car_count(
    coaster: &Coaster,
    length: f64,
    flags: &Overrides,
    notices: &mut Vec<TrackNotice>,
) -> u32 {
    let spacing = flags.or_defaults().car_spacing;
    let max_cars = (MAX_CARS as usize).min((length / spacing) as usize).max(1);
    let cars = flags.cars.map_or(coaster.cars.clamp(1, max_cars), |cars| cars as usize);
    if flags.cars.is_none() && max_cars < coaster.cars {
        notices.push(ParkNotice::ShortenedTrain { cars: coaster.cars, max_cars }.into());
    }
    if cars > 1 && flags.car_spacing.is_none() {
        notices.push(ParkNotice::AssumedSpacing { cars, spacing }.into());
    }
    cars as u32
}

/// Starts the ride at `start_platform`, if there is one, at the speed of its tyres.
fn set_start_conditions(
    design: &mut TrackDesign,
    operation: &RideOperation,
    start_platform: Option<StationPlatform>,
    flags: &Overrides,
    notices: &mut Vec<TrackNotice>,
) {
    let station = start_platform.as_ref().map(|platform| operation.start_distance(platform));
    design.settings.start = station;
    design.settings.speed =
        start_platform.map(|platform| stations::tyre_drive(&platform.station).speed);
    let speed = flags.speed.is_none().then(|| design.settings.or_defaults().speed);
    if station.is_some() || speed.is_some() {
        notices.push(ParkNotice::Start { station, speed }.into());
    }
}

/// The features of the ride on the track at `index` that are not modelled.
fn unmodelled_features(coaster: &Coaster, index: usize) -> Vec<UnmodelledFeature> {
    let found = [
        style::unmodelled_seating(coaster.style),
        coaster.tracks[index].turns_seats.then_some(UnmodelledFeature::TurningSeats),
        coaster.runs_backward.then_some(UnmodelledFeature::BackwardRiders),
        coaster.is_shuttle.then_some(UnmodelledFeature::Shuttle),
        route::continues_on_other_track(coaster, index).then_some(UnmodelledFeature::OtherTrack),
    ];
    found.into_iter().flatten().collect()
}
