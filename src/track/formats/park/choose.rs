//! Choosing one track of one coaster, and naming the others.

use super::chunks::{Coaster, Spline};
use super::spans::Drawn;
use crate::files::Problem;
use crate::text::quoted;
use crate::track::Overrides;

/// So many of the others are named.
const LISTED: usize = 12;

/// The one that `--coaster` gives by name or number, or else the first that has a track.
pub fn coaster<'p>(
    coasters: &'p [Coaster],
    flags: &Overrides,
    notices: &mut Vec<String>,
) -> Result<&'p Coaster, Problem> {
    let list = |except: Option<usize>| {
        listed(
            coasters
                .iter()
                .enumerate()
                .filter(|(index, _)| Some(*index) != except)
                .map(|(index, it)| format!("{} {}", index + 1, quoted(&it.name))),
        )
    };
    let index = match &flags.coaster {
        _ if coasters.is_empty() => {
            return Err(Problem::new(
                "the park has no coaster; build one in NoLimits 2, or open another park",
            ));
        }
        Some(wanted) => {
            let numbered =
                wanted.parse::<usize>().ok().filter(|number| (1..=coasters.len()).contains(number));
            let named =
                || coasters.iter().position(|it| it.name.to_lowercase() == wanted.to_lowercase());
            numbered.map(|number| number - 1).or_else(named).ok_or_else(|| {
                Problem::new(format!(
                    "there is no coaster {}; give --coaster one of {}",
                    quoted(wanted),
                    list(None)
                ))
            })?
        }
        None => coasters
            .iter()
            .position(|it| it.tracks.iter().any(|track| track.vertices.len() > 1))
            .unwrap_or(0),
    };
    if coasters.len() > 1 {
        notices.push(format!(
            "took coaster {} {}; --coaster chooses {}",
            index + 1,
            quoted(&coasters[index].name),
            list(Some(index))
        ));
    }
    Ok(&coasters[index])
}

/// The one that `--track` gives by number, or else the longest.
pub fn track<'c>(
    coaster: &'c Coaster,
    flags: &Overrides,
    notices: &mut Vec<String>,
) -> Result<(&'c Spline, Drawn), Problem> {
    let mut tracks = Vec::new();
    for (number, track) in (1..).zip(&coaster.tracks) {
        match Drawn::new(track) {
            Ok(drawn) => tracks.push((number, track, drawn)),
            // A lone vertex is what is left of a track that was begun.
            Err(_)
                if track.vertices.windows(2).all(|pair| pair[0].control.0 == pair[1].control.0) => {
            }
            Err(error) => return Err(Problem::at(format!("track {number}"), error)),
        }
    }
    let list = |tracks: &[(u32, &Spline, Drawn)]| {
        listed(
            tracks
                .iter()
                .map(|(number, _, drawn)| format!("{number} ({:.0} m)", drawn.curve.length())),
        )
    };
    let length = |index: &usize| tracks[*index].2.curve.length();
    let longest = (0..tracks.len()).rev().max_by(|a, b| length(a).total_cmp(&length(b)));
    let longest = longest.ok_or_else(|| {
        Problem::new(format!(
            "the coaster {} has no track; build one in NoLimits 2",
            quoted(&coaster.name)
        ))
    })?;
    let index = match flags.track {
        Some(wanted) => {
            tracks.iter().position(|(number, ..)| *number == wanted).ok_or_else(|| {
                Problem::new(format!(
                    "there is no track {wanted}; give --track one of {}",
                    list(&tracks)
                ))
            })?
        }
        None => longest,
    };
    let (number, track, drawn) = tracks.remove(index);
    if !tracks.is_empty() {
        notices.push(format!(
            "took track {number} ({:.0} m of rail); --track chooses {}",
            drawn.curve.length(),
            list(&tracks)
        ));
    }
    Ok((track, drawn))
}

fn listed(items: impl Iterator<Item = String>) -> String {
    let items: Vec<String> = items.collect();
    let more = if items.len() > LISTED {
        format!(" and {} more", items.len() - LISTED)
    } else {
        String::new()
    };
    items[..items.len().min(LISTED)].join(", ") + &more
}
