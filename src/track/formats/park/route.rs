//! Whether a ride goes on along another of its coaster's tracks.

use super::coaster::{Coaster, ParkTrack, SectionDevice};
use crate::curve::Vec3;

/// A switch or a transfer table fills a gap of up to 25 m in real parks. Ends that are further
/// apart than this (m) are not joined by one.
const MAX_GAP: f64 = 30.0;
/// The maximum length and height range of an unmarked siding, m.
const MAX_SIDING_LENGTH: f64 = 60.0;
const MAX_SIDING_RISE: f64 = 1.0;

/// Whether the ride continues on another track. `ridden_index` is the index of the selected track.
pub fn continues_on_other_track(coaster: &Coaster, ridden_index: usize) -> bool {
    let ridden = &coaster.tracks[ridden_index];
    let ridden_end_count =
        |links: &[usize]| links.iter().filter(|index| **index == ridden_index).count();
    if ridden.is_closed || coaster.special_tracks.iter().any(|links| ridden_end_count(links) > 1) {
        return false;
    }
    let mut is_linked = vec![false; coaster.tracks.len()];
    let joined_switches =
        coaster.special_tracks.iter().filter(|links| ridden_end_count(links) == 1);
    for &index in joined_switches.flatten().filter(|index| **index < coaster.tracks.len()) {
        is_linked[index] = true;
    }
    let is_circuit = end_to_start_distance(ridden) <= MAX_GAP;
    coaster.tracks.iter().enumerate().any(|(index, other)| {
        let is_reached =
            index != ridden_index && (is_linked[index] || has_adjacent_ends(ridden, other));
        is_reached && other.has_length() && !is_siding(other, is_circuit)
    })
}

/// Whether a track only stores or transfers trains. Beside a circuit, it need not be marked as
/// storage.
fn is_siding(track: &ParkTrack, is_beside_circuit: bool) -> bool {
    let has_device = |predicate: fn(&SectionDevice) -> bool| {
        track.sections.iter().any(|section| predicate(&section.device))
    };
    let heights = track.points().map(|point| point.y);
    let rise = heights.clone().fold(f64::MIN, f64::max) - heights.fold(f64::MAX, f64::min);
    let is_small = track.polygon_length() <= MAX_SIDING_LENGTH && rise <= MAX_SIDING_RISE;
    let has_storage = has_device(|device| *device == SectionDevice::Storage);
    (has_storage || (is_small && is_beside_circuit))
        && !has_device(|device| matches!(device, SectionDevice::Station(_)))
}

fn end_points(track: &ParkTrack) -> [Vec3; 2] {
    [track.points().next(), track.points().next_back()].map(Option::unwrap_or_default)
}

/// The metres from a track's end to its start.
fn end_to_start_distance(track: &ParkTrack) -> f64 {
    let [start, end] = end_points(track);
    (end - start).norm()
}

/// Whether the end of one track is nearer the start of the other than `ridden`'s end is to its own
/// start. A park may lack the special track that joins them.
fn has_adjacent_ends(ridden: &ParkTrack, other: &ParkTrack) -> bool {
    let [start, end] = end_points(ridden);
    let [other_start, other_end] = end_points(other);
    let max_distance = end_to_start_distance(ridden).min(MAX_GAP);
    let is_near = |from: Vec3, to: Vec3| (to - from).norm() < max_distance;
    !other.is_closed && (is_near(end, other_start) || is_near(other_end, start))
}
