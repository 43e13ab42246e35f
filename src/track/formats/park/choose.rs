//! Choosing one track of one coaster, and naming the others.

use super::coaster::{Coaster, ParkTrack};
use super::design_curve::DesignCurve;
use super::sections;
use crate::files::{FileProblem, FixHint, ListedChoice};
use crate::text::quote_for_message;
use crate::track::{MAX_ZONES, Overrides, ParkNotice, TrackNotice};

/// The minimum and maximum track length, m. The longest ride built is about 4 km.
const MIN_TRACK_LENGTH: f64 = 0.1;
const MAX_TRACK_LENGTH: f64 = 50_000.0;
/// The maximum number of weight changes between a coaster's consecutive vertices. Each change makes
/// up to three spans rational, and approximating each of those takes up to 64 polynomial segments.
const MAX_WEIGHT_CHANGES: usize = 2000;

/// Selects the coaster that the user gave by name or number, or else the first that has a track.
pub fn select_coaster<'p>(
    coasters: &'p [Coaster],
    flags: &Overrides,
    notices: &mut Vec<TrackNotice>,
) -> Result<&'p Coaster, FileProblem> {
    if coasters.is_empty() {
        let message = "the park has no coaster; build one in NoLimits 2, or open another park";
        return Err(FileProblem::new(message));
    }
    let to_choice = |(number, coaster): (usize, &Coaster)| ListedChoice::Coaster {
        number,
        name: coaster.name.clone(),
    };
    let choices: Vec<ListedChoice> = (1..).zip(coasters).map(to_choice).collect();
    let index = match &flags.coaster {
        Some(wanted) => find_coaster_index(coasters, wanted).ok_or_else(|| {
            let cause = format!("there is no coaster {}", quote_for_message(wanted));
            FileProblem::new(cause).with_fix_hint(FixHint::ChooseCoaster(choices.clone()))
        })?,
        None => coasters
            .iter()
            .position(|coaster| coaster.tracks.iter().any(ParkTrack::has_length))
            .unwrap_or(0),
    };
    notices.extend(selection_notice(choices, index));
    Ok(&coasters[index])
}

/// The index of the coaster that has this number, or else this name.
fn find_coaster_index(coasters: &[Coaster], wanted: &str) -> Option<usize> {
    match wanted.parse::<usize>() {
        Ok(number) if (1..=coasters.len()).contains(&number) => Some(number - 1),
        _ => {
            coasters.iter().position(|coaster| coaster.name.to_lowercase() == wanted.to_lowercase())
        }
    }
}

/// Selects the track that the user gave by number, or else the longest. Returns its index and
/// curve.
pub fn select_track(
    coaster: &Coaster,
    flags: &Overrides,
    notices: &mut Vec<TrackNotice>,
) -> Result<(usize, DesignCurve), FileProblem> {
    check_weights(coaster)?;
    let with_length = (0..coaster.tracks.len()).filter(|index| coaster.tracks[*index].has_length());
    let indices: Vec<usize> = with_length.collect();
    let wanted = flags.track.map(|number| number as usize - 1);
    for &index in indices.iter().filter(|index| wanted.is_none_or(|wanted| wanted == **index)) {
        check_size(&coaster.tracks[index])?;
    }

    let lengths = indices.iter().map(|&index| track_length(coaster, index));
    let lengths = lengths.collect::<Result<Vec<f64>, _>>()?;
    let to_choice =
        |(index, &metres): (&usize, &f64)| ListedChoice::Track { number: index + 1, metres };
    let choices: Vec<ListedChoice> = indices.iter().zip(&lengths).map(to_choice).collect();
    let longest = (0..lengths.len()).rev().max_by(|a, b| lengths[*a].total_cmp(&lengths[*b]));
    let longest = longest.ok_or_else(|| {
        let name = quote_for_message(&coaster.name);
        FileProblem::new(format!("the coaster {name} has no track; build one in NoLimits 2"))
    })?;
    let chosen = match wanted {
        Some(wanted) => indices.iter().position(|index| *index == wanted).ok_or_else(|| {
            let problem = FileProblem::new(format!("there is no track {}", wanted + 1));
            problem.with_fix_hint(FixHint::ChooseTrack(choices.clone()))
        })?,
        None => longest,
    };
    if lengths[chosen] < MIN_TRACK_LENGTH {
        let cause =
            format!("the track is only {:.2} m long, which is too short to ride", lengths[chosen]);
        return Err(FileProblem::new(cause).with_fix_hint(FixHint::ChooseOtherTrack));
    }
    notices.extend(selection_notice(choices, chosen));
    Ok((indices[chosen], build_track_curve(coaster, indices[chosen])?))
}

fn build_track_curve(coaster: &Coaster, index: usize) -> Result<DesignCurve, FileProblem> {
    let location = format!("track {}", index + 1);
    DesignCurve::new(&coaster.tracks[index])
        .map_err(|error| FileProblem::at_location(location, error))
}

/// Measures a track without keeping its curve, as a coaster may have many. A track that is far too
/// long is measured by its control polygon.
fn track_length(coaster: &Coaster, index: usize) -> Result<f64, FileProblem> {
    match coaster.tracks[index].polygon_length() {
        polygon_length if polygon_length > MAX_TRACK_LENGTH => Ok(polygon_length),
        _ => Ok(build_track_curve(coaster, index)?.curve.length()),
    }
}

fn check_size(track: &ParkTrack) -> Result<(), FileProblem> {
    if track.polygon_length() > MAX_TRACK_LENGTH {
        let cause = format!(
            "a track's vertices run for {:.1} km, which is over the limit of {} km",
            track.polygon_length() / 1000.0,
            MAX_TRACK_LENGTH / 1000.0
        );
        return Err(FileProblem::new(cause).with_fix_hint(FixHint::ChooseOtherTrack));
    }
    if track.sections.len() > MAX_ZONES { Err(sections::too_many_sections_error()) } else { Ok(()) }
}

fn check_weights(coaster: &Coaster) -> Result<(), FileProblem> {
    let pairs = coaster.tracks.iter().flat_map(|track| track.vertices.windows(2));
    if pairs.filter(|pair| pair[0].control.1 != pair[1].control.1).count() <= MAX_WEIGHT_CHANGES {
        return Ok(());
    }
    Err(FileProblem::new(format!(
        "the weight changes from vertex to vertex more than the limit of {MAX_WEIGHT_CHANGES} \
         times; export the track spline from NoLimits 2 as CSV, and open that"
    )))
}

/// The notice of which item was selected, if there was more than one.
fn selection_notice(mut others: Vec<ListedChoice>, index: usize) -> Option<TrackNotice> {
    let chosen = others.remove(index);
    (!others.is_empty()).then(|| ParkNotice::Selected { chosen, others }.into())
}
