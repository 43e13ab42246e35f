//! A park's sections as zones and names.

use std::ops::Range;

use super::coaster::{Device, Drive, Section};
use super::stations::{Operation, Platform, tyres};
use crate::files::FileProblem;
use crate::solver::ZoneKind;
use crate::track::design::{Design, NamedSection};
use crate::track::{MAX_ZONES, ParkNotice, TrackNotice, checked_zone};

/// A brake that is set to stop the train lets it through at this speed, as no block is ever held.
pub const RELEASE_SPEED: f64 = 2.0;
/// A brake that is set to less than this (m/s) is set to stop the train.
const STOP_SPEED: f64 = 0.1;
/// The seconds in which a drive's or a brake's force builds. A park does not say, and no real one
/// comes on at once.
const ONSET: f64 = 0.3;

/// A zone as the park specifies it, before its values are validated.
pub struct Stretch {
    kind: ZoneKind,
    pub metres: Range<f64>,
    speed: f64,
    rate: Option<f64>,
}

impl Stretch {
    pub fn driven(kind: ZoneKind, metres: Range<f64>, drive: Drive) -> Self {
        Self { kind, metres, speed: drive.speed, rate: Some(drive.rate) }
    }
}

/// A section, and the metres of heartline that it covers.
pub struct Placed<'s> {
    section: &'s Section,
    metres: Range<f64>,
}

/// Locates the sections that have any length. `metres` maps a position to metres along the
/// heartline.
pub fn placed(sections: &[Section], metres: impl Fn(f64) -> f64) -> Vec<Placed<'_>> {
    let ends = sections.iter().skip(1).map(|next| next.position).chain([f64::MAX]);
    let all = sections.iter().zip(ends);
    all.map(|(section, end)| Placed { section, metres: metres(section.position)..metres(end) })
        .filter(|placed| !placed.metres.is_empty())
        .collect()
}

pub fn platforms(sections: &[Placed]) -> Vec<Platform> {
    let platform = |placed: &Placed| match placed.section.device {
        Device::Station(station) => Some(Platform { station, metres: placed.metres.clone() }),
        _ => None,
    };
    sections.iter().filter_map(platform).collect()
}

/// Adds the zones and named sections to the design. The ride begins in the station `home`.
pub fn add(
    design: &mut Design,
    sections: &[Placed],
    operation: &Operation,
    home: Option<&Platform>,
    notices: &mut Vec<TrackNotice>,
) -> Result<(), FileProblem> {
    let mut unusable = 0;
    for stretch in sections.iter().flat_map(|placed| stretches(placed, operation, home)) {
        match checked_zone(stretch.kind, stretch.metres, stretch.speed, stretch.rate) {
            Ok(zone) => design.zones.push(zone.with_onset(ONSET)),
            Err(_) => unusable += 1,
        }
    }
    if design.zones.len() > MAX_ZONES {
        return Err(too_many());
    }
    for Placed { section, metres } in
        sections.iter().filter(|placed| !placed.section.name.is_empty())
    {
        let name = section.name.clone();
        design.sections.push(NamedSection { name, from: metres.start, to: metres.end });
    }

    let released = sections.iter().filter(|placed| would_stop(&placed.section.device)).count();
    let park_notices = [
        (!design.zones.is_empty()).then_some(ParkNotice::SteadySections { onset: ONSET }),
        (released > 0).then_some(ParkNotice::Released { sections: released, speed: RELEASE_SPEED }),
        (unusable > 0).then_some(ParkNotice::UnusableDrives(unusable)),
    ];
    notices.extend(park_notices.into_iter().flatten().map(TrackNotice::Park));
    Ok(())
}

pub fn too_many() -> FileProblem {
    FileProblem::new(format!(
        "the track has more than the limit of {MAX_ZONES} sections, or drives and brakes; join some"
    ))
}

fn stretches(placed: &Placed, operation: &Operation, home: Option<&Platform>) -> Vec<Stretch> {
    let metres = placed.metres.clone();
    match placed.section.device {
        Device::Plain | Device::Storage => Vec::new(),
        Device::Lift(speed) => vec![Stretch { kind: ZoneKind::Lift, metres, speed, rate: None }],
        Device::Drives { launch, brake } => {
            let drives = [(ZoneKind::Launch, launch), (ZoneKind::Brake, brake.map(released))];
            let stretch = |(kind, drive): (ZoneKind, Option<Drive>)| {
                Some(Stretch::driven(kind, metres.clone(), drive?))
            };
            drives.into_iter().filter_map(stretch).collect()
        }
        Device::Station(station) => {
            let platform = Platform { station, metres };
            operation.stretches(&platform, home == Some(&platform))
        }
    }
}

fn released(brake: Drive) -> Drive {
    if brake.speed.abs() < STOP_SPEED { Drive { speed: RELEASE_SPEED, ..brake } } else { brake }
}

/// Whether the section would stop the train if the park's values were used unchanged.
fn would_stop(device: &Device) -> bool {
    match device {
        Device::Drives { brake: Some(brake), .. } => released(*brake) != *brake,
        Device::Station(station) => {
            station.launch.is_none() && station.transport != Some(tyres(station))
        }
        _ => false,
    }
}
