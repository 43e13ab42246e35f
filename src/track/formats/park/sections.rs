//! A park's sections as zones and names.

use super::chunks::Section;
use crate::files::Problem;
use crate::solver::ZoneKind;
use crate::track::design::{Design, NamedSection};
use crate::track::{MAX_ZONES, ParkNotice, TrackNotice, checked_zone};

/// A brake that is set to stop the train lets it through at this speed, as no block is ever held.
const RELEASE_SPEED: f64 = 2.0;

/// `metres` turns a position into metres along the heartline.
pub fn add(
    design: &mut Design,
    sections: &[Section],
    metres: impl Fn(f64) -> f64,
    notices: &mut Vec<TrackNotice>,
) -> Result<(), Problem> {
    let (mut unusable, mut released) = (0, 0);
    for (index, section) in sections.iter().enumerate() {
        let range = metres(section.position)
            ..metres(sections.get(index + 1).map_or(f64::MAX, |next| next.position));
        if range.is_empty() {
            continue;
        }
        let stops = section.brake.is_some_and(|[speed, _]| speed.abs() < 0.1);
        let brake =
            section.brake.map(|[speed, rate]| [if stops { RELEASE_SPEED } else { speed }, rate]);
        released += usize::from(stops);
        let drives = [
            section.lift.map(|speed| (ZoneKind::Lift, speed, None)),
            section.launch.map(|[speed, rate]| (ZoneKind::Launch, speed, Some(rate))),
            brake.map(|[speed, rate]| (ZoneKind::Brake, speed, Some(rate))),
        ];
        for (kind, speed, rate) in drives.into_iter().flatten() {
            match checked_zone(kind, range.clone(), speed, rate) {
                Ok(zone) => design.zones.push(zone),
                Err(_) => unusable += 1,
            }
        }
        if !section.name.is_empty() {
            design.sections.push(NamedSection {
                name: section.name.clone(),
                from: range.start,
                to: range.end,
            });
        }
    }
    if design.zones.len().max(design.sections.len()) > MAX_ZONES {
        return Err(Problem::new(format!(
            "the track has more than the limit of {MAX_ZONES} sections; join some"
        )));
    }
    let remarks = [
        (!design.zones.is_empty()).then_some(ParkNotice::SteadySections),
        (released > 0).then_some(ParkNotice::Released { brakes: released, speed: RELEASE_SPEED }),
        (unusable > 0).then_some(ParkNotice::UnusableDrives(unusable)),
    ];
    notices.extend(remarks.into_iter().flatten().map(TrackNotice::Park));
    Ok(())
}
