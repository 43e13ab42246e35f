//! The rails and the ground as they are drawn. The solver knows only the heartline and the bank.

use crate::curve::{Curve, Vec3};
use crate::ride::{ColourBands, has_no_gap};
use crate::track::Track;
use crate::tui::draw::{BANDS, FAINT, Pen};
use crate::tui::state::ShownRun;

/// Metres between the rails, from one tie to the next, and from the lowest rail to the ground.
const GAUGE: f64 = 1.3;
pub const TIE_SPACING: f64 = 1.5;
const CLEARANCE: f64 = 1.0;

/// The `y` of the ground, which no file gives.
pub fn ground_level(track: &Track) -> f64 {
    track.ground - track.settings.offset - CLEARANCE.min(0.01 * track.curve.length())
}

/// The left and the right rail `s` metres along the track, `depth` metres under the heartline.
pub fn rail_positions(run: &ShownRun, s: f64, depth: f64) -> [Vec3; 2] {
    let curve = &run.history.track().curve;
    let point = curve.point_at_s(s, 0);
    let up = run.history.profile.up_vector_at(curve, &point);
    [0.5, -0.5].map(|side| point.position - up * depth + up.cross(&point.tangent) * (side * GAUGE))
}

/// The pen for the track between two distances along the lap. It is faint where the seat has not
/// been.
pub fn pen_for_segment(run: &ShownRun, bands: &ColourBands, s_range: [f64; 2]) -> Pen {
    let band = run.history.profile.colour_band(&run.history.track().curve, bands, s_range);
    band.map_or(Pen::solid(FAINT), |band| BANDS[band])
}

/// Whether the track has no gap between two distances.
pub fn is_unbroken(curve: &Curve, s_range: [f64; 2]) -> bool {
    has_no_gap(s_range.map(|s| curve.point_at_s(s, 0).position), s_range[1] - s_range[0])
}
