//! Whether a ride goes on along another of its coaster's tracks.

use super::coaster::{Coaster, ParkTrack, SectionDevice};
use crate::curve::Vec3;

/// A switch or a transfer table fills a gap of up to 25 m in real parks. Ends that are further
/// apart than this (m) are not joined by one.
const WIDEST_GAP: f64 = 30.0;
/// The maximum length and height range of an unmarked siding, m.
const LONGEST_SIDING: f64 = 60.0;
const SIDING_RISE: f64 = 1.0;

/// Whether the ride continues on another track. `ridden` is the index of the selected track.
pub fn continues_on_other_track(coaster: &Coaster, ridden: usize) -> bool {
    let own = &coaster.tracks[ridden];
    let own_ends_at = |links: &[usize]| links.iter().filter(|index| **index == ridden).count();
    if own.is_closed || coaster.special_tracks.iter().any(|links| own_ends_at(links) > 1) {
        return false;
    }
    let mut is_linked = vec![false; coaster.tracks.len()];
    let reached = coaster.special_tracks.iter().filter(|links| own_ends_at(links) == 1);
    for &index in reached.flatten().filter(|index| **index < coaster.tracks.len()) {
        is_linked[index] = true;
    }
    let is_circuit = end_to_start_distance(own) <= WIDEST_GAP;
    coaster.tracks.iter().enumerate().any(|(index, other)| {
        let is_reached = index != ridden && (is_linked[index] || has_adjacent_ends(own, other));
        is_reached && other.has_length() && !is_siding(other, is_circuit)
    })
}

/// Whether a track only stores or transfers trains. Beside a circuit, it need not be marked as
/// storage.
fn is_siding(track: &ParkTrack, is_beside_circuit: bool) -> bool {
    let has = |predicate: fn(&SectionDevice) -> bool| {
        track.sections.iter().any(|section| predicate(&section.device))
    };
    let heights = track.points().map(|point| point.y);
    let rise = heights.clone().fold(f64::MIN, f64::max) - heights.fold(f64::MAX, f64::min);
    let is_small = track.polygon_length() <= LONGEST_SIDING && rise <= SIDING_RISE;
    let stores = has(|device| *device == SectionDevice::Storage);
    (stores || (is_small && is_beside_circuit))
        && !has(|device| matches!(device, SectionDevice::Station(_)))
}

fn end_points(track: &ParkTrack) -> [Vec3; 2] {
    [track.points().next(), track.points().next_back()].map(Option::unwrap_or_default)
}

/// The metres from a track's end to its start.
fn end_to_start_distance(track: &ParkTrack) -> f64 {
    let [start, end] = end_points(track);
    (end - start).norm()
}

/// Whether the end of one track is nearer the start of the other than `own`'s end is to its own
/// start. A park may lack the special track that joins them.
fn has_adjacent_ends(own: &ParkTrack, other: &ParkTrack) -> bool {
    let [start, end] = end_points(own);
    let [other_start, other_end] = end_points(other);
    let reach = end_to_start_distance(own).min(WIDEST_GAP);
    let is_near = |from: Vec3, to: Vec3| (to - from).norm() < reach;
    !other.is_closed && (is_near(end, other_start) || is_near(other_end, start))
}
