//! NoLimits 2 parks, and the packages that hold them.
//!
//! The `bytes` give `chunks`, from which the user may `choose` a track. Its `spans` and its `roll`
//! give the `heartline`, and its `sections` the zones.

mod bytes;
mod choose;
mod chunks;
mod heartline;
mod package;
mod roll;
mod sections;
mod spans;
#[cfg(test)]
mod tests;

use crate::curve::{Curve, Shape};
use crate::files::{Mend, Problem};
use crate::track::design::{Banking, Design, corners};
use crate::track::setting_types::Line;
use crate::track::settings::MAX_CARS;
use crate::track::{Overrides, ParkNotice, TrackNotice};
use chunks::{Coaster, SplineLine};
use heartline::Heartline;

/// Metres. The longest ride built is about 4 km.
const LONGEST_TRACK: f64 = 50_000.0;
/// Metres from the rails up to the heartline, by coaster style; and for any other style.
const HEIGHTS: [(f64, &[usize]); 17] = [
    (-1.7, &[16]),
    (-1.16, &[15]),
    (-1.1, &[4, 23]),
    (-0.9, &[2, 14]),
    (0.5, &[76]),
    (0.65, &[1]),
    (0.8, &[18]),
    (0.9, &[5]),
    (0.95, &[22]),
    (1.0, &[9, 10, 11, 12, 13, 71]),
    (1.1, &[0, 8, 33, 36, 38, 39, 41, 42, 49, 55, 63, 64]),
    (1.15, &[20]),
    (1.2, &[3, 34, 35]),
    (1.3, &[6, 50, 74]),
    (1.5, &[62]),
    (1.6, &[7]),
    (1.8, &[21]),
];
const USUAL_HEIGHT: f64 = 1.1;

#[derive(Debug)]
pub struct Park(Vec<Coaster>);

/// `None` if it is neither a park nor a package.
pub fn read(bytes: &[u8]) -> Option<Result<Park, Problem>> {
    let is_park = |bytes: &[u8]| bytes.starts_with(b"NL2P");
    let holds = |name: &str| memchr::memmem::find(bytes, name.as_bytes()).is_some();
    if is_park(bytes) {
        return Some(chunks::coasters(bytes).map(Park));
    }
    (bytes.starts_with(b"PK") && (holds("index.xml") || holds(".nl2park"))).then(|| {
        match package::unpack(bytes)? {
            park if is_park(&park) => chunks::coasters(&park).map(Park),
            _ => Err(Problem::new(
                "the park in the package is encrypted or corrupt; ask its author for the .nl2park",
            )),
        }
    })
}

impl Park {
    /// One of its tracks, as it was designed.
    pub fn design(
        &self,
        flags: &Overrides,
        notices: &mut Vec<TrackNotice>,
    ) -> Result<Design, Problem> {
        let coaster = choose::coaster(&self.0, flags, notices)?;
        let (track, drawn) = choose::track(coaster, flags, notices)?;
        let length = drawn.curve.length();
        if !(0.1..=LONGEST_TRACK).contains(&length) {
            let cause = format!("the track is {length:.2} m long, which no ride is");
            return Err(Problem::new(cause).mended_by(Mend::OtherTrack));
        }
        let height = heartline_height(coaster, notices);
        let arm = match (flags.line, coaster.spline) {
            (Some(Line::Heart), _) | (None, SplineLine::Heartline) => [0.0; 2],
            (Some(Line::Rails), _) | (None, SplineLine::Rails) => [0.0, height],
            (None, SplineLine::Offset { right, up }) => [right, height - up],
        };
        let keys = roll::keys(track, &drawn);
        let joints = [0.0, length]
            .into_iter()
            .chain(drawn.joints())
            .chain(keys.iter().map(|key| key.t))
            .collect();
        let banked = drawn.curve.clone().with_roll_keys(&keys).map_err(Problem::new)?;
        let heartline = Heartline::beside(&banked, arm, joints, track.is_closed);

        if heartline.spread > 0 {
            notices.push(ParkNotice::Spread(heartline.spread).into());
        }

        let mut design = Design::new(Shape::Segments(heartline.segments.clone()));
        design.name = Some(coaster.name.clone()).filter(|name| !name.is_empty());
        design.closed = Some(track.is_closed);
        let curve = Curve::build(&design.shape, design.closed, corners(flags), 0.0)
            .map_err(Problem::new)?;
        design.bank = Banking::Roll(heartline.roll_keys(&curve));
        let metres = |position: f64| curve.s_at(heartline.u_at(drawn.metres(position)));
        sections::add(&mut design, &track.sections, metres, notices)?;
        design.settings.offset = Some(height.max(0.0));
        design.settings.cars = flags.cars.or_else(|| Some(cars(coaster, length, flags, notices)));
        if coaster.special_tracks > 0 {
            notices.push(ParkNotice::SpecialTracks(coaster.special_tracks).into());
        }
        if flags.speed.is_none() {
            notices.push(ParkNotice::Start(flags.or_defaults().speed).into());
        }
        Ok(design)
    }
}

fn heartline_height(coaster: &Coaster, notices: &mut Vec<TrackNotice>) -> f64 {
    let listed = HEIGHTS.iter().find(|(_, styles)| styles.contains(&coaster.style));
    let height = listed.map(|(height, _)| *height).unwrap_or_else(|| {
        let height = if let SplineLine::Offset { up, .. } = coaster.spline {
            up.clamp(-100.0, 100.0)
        } else {
            USUAL_HEIGHT
        };
        notices.push(ParkNotice::UnknownStyle { style: coaster.style, height }.into());
        height
    });
    if height < 0.0 {
        notices.push(ParkNotice::Hanging(-height).into());
    }
    height
}

/// The park's own number, as far as that can be ridden.
fn cars(coaster: &Coaster, length: f64, flags: &Overrides, notices: &mut Vec<TrackNotice>) -> u32 {
    let spacing = flags.or_defaults().car_spacing;
    let cars = coaster.cars.min(MAX_CARS as usize).min((length / spacing) as usize).max(1);
    if cars < coaster.cars {
        notices.push(ParkNotice::ShortenedTrain { cars: coaster.cars, room: cars }.into());
    }
    if cars > 1 && flags.car_spacing.is_none() {
        notices.push(ParkNotice::AssumedSpacing { cars, spacing }.into());
    }
    if coaster.runs_backward {
        notices.push(ParkNotice::RunsBackward.into());
    }
    cars as u32
}
