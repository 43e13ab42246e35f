//! A park's sections as zones and names.

use std::ops::Range;

use super::coaster::{DriveSetting, ParkSection, SectionDevice};
use super::stations::{RideOperation, StationPlatform, tyre_drive};
use crate::files::FileProblem;
use crate::solver::ZoneKind;
use crate::track::design::{NamedSection, TrackDesign};
use crate::track::{MAX_ZONES, ParkNotice, TrackNotice, try_new_zone};

/// A brake that is set to stop the train lets it through at this speed (m/s), because no other
/// train ever occupies the block ahead.
pub const RELEASE_SPEED: f64 = 2.0;
/// A brake that is set to less than this (m/s) is set to stop the train.
const STOP_SPEED: f64 = 0.1;
/// The seconds in which a drive's or a brake's force builds. A park does not say, and no real one
/// comes on at once.
const ONSET_SECONDS: f64 = 0.3;

/// A zone as the park specifies it, before its values are validated.
pub struct UncheckedZone {
    kind: ZoneKind,
    pub metres: Range<f64>,
    speed: f64,
    rate: Option<f64>,
}

impl UncheckedZone {
    pub fn from_drive(kind: ZoneKind, metres: Range<f64>, drive: DriveSetting) -> Self {
        Self { kind, metres, speed: drive.speed, rate: Some(drive.rate) }
    }
}

/// A section, and the metres of heartline that it covers.
pub struct LocatedSection<'s> {
    section: &'s ParkSection,
    metres: Range<f64>,
}

/// Locates the sections that have any length. `distance_at` maps a position to metres along the
/// heartline.
pub fn locate_sections<'s>(
    sections: &'s [ParkSection],
    distance_at: impl Fn(f64) -> f64,
) -> Vec<LocatedSection<'s>> {
    let ends = sections.iter().skip(1).map(|next| next.position).chain([f64::MAX]);
    let locate = |(section, end): (&'s ParkSection, f64)| LocatedSection {
        section,
        metres: distance_at(section.position)..distance_at(end),
    };
    sections.iter().zip(ends).map(locate).filter(|located| !located.metres.is_empty()).collect()
}

pub fn find_platforms(sections: &[LocatedSection]) -> Vec<StationPlatform> {
    let platform = |located: &LocatedSection| match located.section.device {
        SectionDevice::Station(station) => {
            Some(StationPlatform { station, metres: located.metres.clone() })
        }
        _ => None,
    };
    sections.iter().filter_map(platform).collect()
}

/// Adds the zones and named sections to the design. The ride begins at `start_platform`.
pub fn add_zones_and_names(
    design: &mut TrackDesign,
    sections: &[LocatedSection],
    operation: &RideOperation,
    start_platform: Option<&StationPlatform>,
    notices: &mut Vec<TrackNotice>,
) -> Result<(), FileProblem> {
    let mut unusable = 0;
    for unchecked in
        sections.iter().flat_map(|located| section_zones(located, operation, start_platform))
    {
        match try_new_zone(unchecked.kind, unchecked.metres, unchecked.speed, unchecked.rate) {
            Ok(zone) => design.zones.push(zone.with_onset(ONSET_SECONDS)),
            Err(_) => unusable += 1,
        }
    }
    if design.zones.len() > MAX_ZONES {
        return Err(too_many_sections_error());
    }
    for LocatedSection { section, metres } in
        sections.iter().filter(|located| !located.section.name.is_empty())
    {
        let name = section.name.clone();
        design.sections.push(NamedSection { name, from: metres.start, to: metres.end });
    }

    let released =
        sections.iter().filter(|located| would_stop_train(&located.section.device)).count();
    let park_notices = [
        (!design.zones.is_empty())
            .then_some(ParkNotice::ConstantRateSections { onset: ONSET_SECONDS }),
        (released > 0)
            .then_some(ParkNotice::StopsPassedThrough { sections: released, speed: RELEASE_SPEED }),
        (unusable > 0).then_some(ParkNotice::UnusableDrives(unusable)),
    ];
    notices.extend(park_notices.into_iter().flatten().map(TrackNotice::Park));
    Ok(())
}

pub fn too_many_sections_error() -> FileProblem {
    FileProblem::new(format!(
        "the track has more than the limit of {MAX_ZONES} sections, or drives and brakes; join some"
    ))
}

fn section_zones(
    located: &LocatedSection,
    operation: &RideOperation,
    start_platform: Option<&StationPlatform>,
) -> Vec<UncheckedZone> {
    let metres = located.metres.clone();
    match located.section.device {
        SectionDevice::Plain | SectionDevice::Storage => Vec::new(),
        SectionDevice::Lift(speed) => {
            vec![UncheckedZone { kind: ZoneKind::Lift, metres, speed, rate: None }]
        }
        SectionDevice::Drives { launch, brake } => {
            let drives =
                [(ZoneKind::Launch, launch), (ZoneKind::Brake, brake.map(with_release_speed))];
            let to_zone = |(kind, drive): (ZoneKind, Option<DriveSetting>)| {
                Some(UncheckedZone::from_drive(kind, metres.clone(), drive?))
            };
            drives.into_iter().filter_map(to_zone).collect()
        }
        SectionDevice::Station(station) => {
            let platform = StationPlatform { station, metres };
            operation.station_zones(&platform, start_platform == Some(&platform))
        }
    }
}

fn with_release_speed(brake: DriveSetting) -> DriveSetting {
    if brake.speed.abs() < STOP_SPEED {
        DriveSetting { speed: RELEASE_SPEED, ..brake }
    } else {
        brake
    }
}

/// Whether the section would stop the train if the park's values were used unchanged.
fn would_stop_train(device: &SectionDevice) -> bool {
    match device {
        SectionDevice::Drives { brake: Some(brake), .. } => with_release_speed(*brake) != *brake,
        SectionDevice::Station(station) => {
            station.launch.is_none() && station.transport != Some(tyre_drive(station))
        }
        _ => false,
    }
}
