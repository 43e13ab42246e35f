//! Notices for a car or a start that is implausible for its track. For example, the default car is
//! far too large for a marble run.

use super::design::TrackDesign;
use super::{Settings, TrackNotice};
use crate::curve::{Curve, CurveDefinition};
use crate::solver::ZoneKind;

/// A car is out of proportion if its size exceeds this fraction of the track's length.
const MAX_LENGTH_FRACTION: f64 = 0.1;
/// An upper bound on a real car's radius of gyration, m.
const MAX_GYRATION_RADIUS: f64 = 5.0;

pub fn plausibility_notices(
    design: &TrackDesign,
    curve: &Curve,
    settings: &Settings,
) -> Vec<TrackNotice> {
    let Settings { inertia, mass, offset, .. } = *settings;
    let length = curve.length();
    // This is the radius of gyration: a ring of this radius has the car's mass and inertia.
    let radius = (inertia / mass).sqrt();
    let is_too_large = radius > MAX_GYRATION_RADIUS.min(MAX_LENGTH_FRACTION * length);
    let notices = [
        is_too_large.then_some(TrackNotice::LargeInertia { inertia, mass, radius }),
        (offset > MAX_LENGTH_FRACTION * length)
            .then_some(TrackNotice::LargeOffset { offset, length }),
        initial_rise_notice(design, curve, settings),
    ];
    notices.into_iter().flatten().collect()
}

/// A smooth curve through descending points may rise before it falls, which surprises the track's
/// author. The notice is given if that climb takes over half of the car's starting kinetic energy.
fn initial_rise_notice(
    design: &TrackDesign,
    curve: &Curve,
    settings: &Settings,
) -> Option<TrackNotice> {
    let CurveDefinition::Points(points) = &design.shape else { return None };
    let [first, second, ..] = points[..] else { return None };
    let is_driven =
        design.zones.iter().any(|zone| zone.kind != ZoneKind::Brake && zone.contains(0.0));
    if second.y > first.y || is_driven || settings.cars > 1 || settings.start > 0.0 {
        return None;
    }
    let heights = (0..=200).map(|step| curve.position(f64::from(step) / 200.0).y);
    let rise = heights.fold(f64::NEG_INFINITY, f64::max) - curve.position(0.0).y;
    let speed = settings.speed;
    let is_significant =
        rise > 1e-6 * curve.length() && 4.0 * settings.gravity * rise > speed * speed;
    is_significant.then_some(TrackNotice::InitialRise { rise, speed })
}
