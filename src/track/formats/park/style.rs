//! What a coaster's style says of its riders. A park gives a style only by its number.

use super::coaster::{Coaster, SplineReference};
use crate::track::{ParkNotice, TrackNotice, UnmodelledFeature};

/// Metres from the rails up to the heartline, each with the coaster styles that have it.
const HEARTLINE_HEIGHTS: [(f64, &[usize]); 17] = [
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
/// The heartline's height for a style that is not listed, m.
const DEFAULT_HEIGHT: f64 = 1.1;

/// The styles whose riders do not sit facing along the car.
const UNMODELLED_SEATING: [(UnmodelledFeature, &[usize]); 5] = [
    (UnmodelledFeature::TurningSeats, &[22]),
    (UnmodelledFeature::SpinningCars, &[20, 41, 55]),
    (UnmodelledFeature::SwingingCars, &[16]),
    (UnmodelledFeature::LyingRiders, &[18, 23]),
    (UnmodelledFeature::BackwardRiders, &[14]),
];

pub fn unmodelled_seating(style: usize) -> Option<UnmodelledFeature> {
    UNMODELLED_SEATING
        .iter()
        .find(|(_, styles)| styles.contains(&style))
        .map(|(seating, _)| *seating)
}

pub fn heartline_height(coaster: &Coaster, notices: &mut Vec<TrackNotice>) -> f64 {
    let listed = HEARTLINE_HEIGHTS.iter().find(|(_, styles)| styles.contains(&coaster.style));
    let height = listed.map(|(height, _)| *height).unwrap_or_else(|| {
        let height = if let SplineReference::Offset { up, .. } = coaster.spline {
            up.clamp(-100.0, 100.0)
        } else {
            DEFAULT_HEIGHT
        };
        notices.push(ParkNotice::UnknownStyle { style: coaster.style, height }.into());
        height
    });
    if height < 0.0 {
        notices.push(ParkNotice::RidersBelowRails(-height).into());
    }
    height
}
