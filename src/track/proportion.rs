//! Noticing a car or a start that does not suit its track, as the defaults do not suit a marble run.

use super::design::Design;
use super::{Settings, TrackNotice};
use crate::curve::{Curve, Shape};
use crate::solver::ZoneKind;

/// A car is out of proportion if it reaches over this share of its track's length.
const LARGEST_SHARE: f64 = 0.1;
/// No real car has its mass this many metres from its centre, on average.
const LARGEST_CAR: f64 = 5.0;

pub fn notices(design: &Design, curve: &Curve, settings: &Settings) -> Vec<TrackNotice> {
    let Settings { inertia, mass, offset, .. } = *settings;
    let length = curve.length();
    // A ring of this radius has the car's mass and inertia.
    let radius = (inertia / mass).sqrt();
    let is_unwieldy = radius > LARGEST_CAR.min(LARGEST_SHARE * length);
    let notices = [
        is_unwieldy.then_some(TrackNotice::LargeInertia { inertia, mass, radius }),
        (offset > LARGEST_SHARE * length).then_some(TrackNotice::LargeOffset { offset, length }),
        first_rise(design, curve, settings),
    ];
    notices.into_iter().flatten().collect()
}

/// A smooth curve through falling points may rise before it falls, which nobody who typed them
/// expects. It matters if the climb takes over half of the car's starting energy.
fn first_rise(design: &Design, curve: &Curve, settings: &Settings) -> Option<TrackNotice> {
    let Shape::Points(points) = &design.shape else { return None };
    let [first, second, ..] = points[..] else { return None };
    let is_driven =
        design.zones.iter().any(|zone| zone.kind != ZoneKind::Brake && zone.contains(0.0));
    if second.y > first.y || is_driven || settings.cars > 1 || settings.start > 0.0 {
        return None;
    }
    let heights = (0..=200).map(|step| curve.position(f64::from(step) / 200.0).y);
    let rise = heights.fold(f64::NEG_INFINITY, f64::max) - curve.position(0.0).y;
    let speed = settings.speed;
    let matters = rise > 1e-6 * curve.length() && 4.0 * settings.gravity * rise > speed * speed;
    matters.then_some(TrackNotice::RisesFirst { rise, speed })
}
