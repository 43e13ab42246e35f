//! A park's sections as zones and names.

use super::chunks::Section;
use crate::files::Problem;
use crate::solver::Zone;
use crate::text::counted;
use crate::track::MAX_ZONES;
use crate::track::design::{Design, NamedSection};

/// The speeds (m/s) and the rates (m/s²) that a zone can have.
const POSSIBLE: std::ops::RangeInclusive<f64> = 0.001..=1000.0;
/// A brake that is set to stop the train lets it through at this speed, as no block is ever held.
const RELEASE_SPEED: f64 = 2.0;

/// `metres` turns a position into metres along the heartline.
pub fn add(
    design: &mut Design,
    sections: &[Section],
    metres: impl Fn(f64) -> f64,
    notices: &mut Vec<String>,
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
        let zones = [
            section.lift.map(|speed| Zone::lift(range.clone(), speed)),
            section.launch.map(|[speed, rate]| Zone::launch(range.clone(), speed, rate)),
            brake.map(|[speed, rate]| Zone::brake(range.clone(), speed, rate)),
        ];
        for zone in zones.into_iter().flatten() {
            match POSSIBLE.contains(&zone.speed)
                && (POSSIBLE.contains(&zone.accel) || zone.accel.is_infinite())
            {
                true => design.zones.push(zone),
                false => unusable += 1,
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
        (!design.zones.is_empty(), "each section drives or brakes at a steady rate toward its speed; waits, block stops and shuttle reversals are left out".into()),
        (released > 0, format!("{} that would stop the train let it through at {RELEASE_SPEED} m/s", counted(released, "brake"))),
        (unusable > 0, format!("left out {} with a backward speed, or no rate", counted(unusable, "drive or brake setting"))),
    ];
    notices.extend(remarks.into_iter().filter_map(|(applies, remark)| applies.then_some(remark)));
    Ok(())
}
