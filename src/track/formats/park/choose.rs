//! Choosing one track of one coaster, and naming the others.

use super::chunks::{Coaster, Spline};
use super::spans::Drawn;
use crate::files::{Listed, Mend, Problem};
use crate::text::quoted;
use crate::track::{Overrides, ParkNotice, TrackNotice};

/// The one that the user gives by name or number, or else the first that has a track.
pub fn coaster<'p>(
    coasters: &'p [Coaster],
    flags: &Overrides,
    notices: &mut Vec<TrackNotice>,
) -> Result<&'p Coaster, Problem> {
    if coasters.is_empty() {
        let message = "the park has no coaster; build one in NoLimits 2, or open another park";
        return Err(Problem::new(message));
    }
    let listed =
        |(number, it): (usize, &Coaster)| Listed::Coaster { number, name: it.name.clone() };
    let all: Vec<Listed> = (1..).zip(coasters).map(listed).collect();
    let index = match &flags.coaster {
        Some(wanted) => find(coasters, wanted).ok_or_else(|| {
            let cause = format!("there is no coaster {}", quoted(wanted));
            Problem::new(cause).mended_by(Mend::ChooseCoaster(all.clone()))
        })?,
        None => coasters.iter().position(|it| it.tracks.iter().any(is_drawn)).unwrap_or(0),
    };
    notices.extend(took(all, index));
    Ok(&coasters[index])
}

/// The index of the coaster that has this number, or else this name.
fn find(coasters: &[Coaster], wanted: &str) -> Option<usize> {
    match wanted.parse::<usize>() {
        Ok(number) if (1..=coasters.len()).contains(&number) => Some(number - 1),
        _ => coasters.iter().position(|it| it.name.to_lowercase() == wanted.to_lowercase()),
    }
}

/// A lone vertex is what is left of a track that was begun.
fn is_drawn(track: &Spline) -> bool {
    track.vertices.windows(2).any(|pair| pair[0].control.0 != pair[1].control.0)
}

/// The one that the user gives by number, or else the longest.
pub fn track<'c>(
    coaster: &'c Coaster,
    flags: &Overrides,
    notices: &mut Vec<TrackNotice>,
) -> Result<(&'c Spline, Drawn), Problem> {
    let mut tracks = Vec::new();
    let mut all = Vec::new();
    for (number, track) in (1..).zip(&coaster.tracks).filter(|(_, track)| is_drawn(track)) {
        let drawn = Drawn::new(track).map_err(|why| Problem::at(format!("track {number}"), why))?;
        all.push(Listed::Track { number, metres: drawn.curve.length() });
        tracks.push((number, track, drawn));
    }
    let length = |index: &usize| tracks[*index].2.curve.length();
    let longest = (0..tracks.len()).rev().max_by(|a, b| length(a).total_cmp(&length(b)));
    let longest = longest.ok_or_else(|| {
        let name = quoted(&coaster.name);
        Problem::new(format!("the coaster {name} has no track; build one in NoLimits 2"))
    })?;
    let index = match flags.track {
        Some(wanted) => {
            let found = tracks.iter().position(|(number, ..)| *number == wanted as usize);
            let problem = Problem::new(format!("there is no track {wanted}"));
            found.ok_or_else(|| problem.mended_by(Mend::ChooseTrack(all.clone())))?
        }
        None => longest,
    };
    notices.extend(took(all, index));
    let (_, track, drawn) = tracks.swap_remove(index);
    Ok((track, drawn))
}

/// The notice of a choice, if there was any to make.
fn took(mut others: Vec<Listed>, index: usize) -> Option<TrackNotice> {
    let chosen = others.remove(index);
    (!others.is_empty()).then(|| ParkNotice::Took { chosen, others }.into())
}
