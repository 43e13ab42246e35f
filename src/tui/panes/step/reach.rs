//! The text that answers the Step view's first question: where could the car go?

use super::format_degrees;
use crate::curve::Vec3;
use crate::ride::StepDetail;
use crate::solver::TubeCrossSection;
use crate::text::{format_duration, format_length};

pub fn describe_reach(step: &StepDetail) -> String {
    if let Some(probe) = &step.probe {
        return describe_probe(probe);
    } else if step.slow {
        return describe_slide(step);
    }
    let radius = format_length(step.radius);
    if step.offset == 0.0 {
        return format!(
            "Its speed carries it {radius}. With no offset it rides on the heartline itself, so \
             there is only one such place ahead."
        );
    }
    let offset = format_length(step.offset);
    let reach = format!("Its speed carries it {radius}, and it hangs {offset} from the heartline.");
    let Some(outcome) = &step.outcome else {
        return match step.farthest {
            Some(farthest) => format!(
                "{reach} That leaves a ring of places, up to {} along the track.",
                format_length(farthest.metres_ahead)
            ),
            None => format!("{reach} No place ahead is at both distances."),
        };
    };
    match outcome.chosen.candidate_gap() {
        Some(_) if outcome.is_merged => format!(
            "{reach} That leaves a ring of places. The step ends at its tip, where the two \
             candidates coincide."
        ),
        Some(gap) => format!(
            "{reach} Where the step ends, that leaves two candidates, {} apart. The left one, 1, \
             rolls the rider more to the right.",
            format_length(gap)
        ),
        None => format!("{reach} Where the step ends, no place is at both distances."),
    }
}

/// Describes a step in the slow regime, where a slide along the track replaces the first five
/// stages.
pub fn describe_slide(step: &StepDetail) -> String {
    let metres = step.outcome.as_ref().map_or(0.0, |outcome| outcome.chosen.metres_ahead);
    format!(
        "Only along the track: the car is too slow to have candidates. In {} it slides {}, and its \
         speed comes from its height.",
        format_duration(step.dt),
        format_length(metres)
    )
}

pub fn format_point(point: &Vec3) -> String {
    format!("({:.6}, {:.6}, {:.6})", point.x, point.y, point.z)
}

fn describe_probe(section: &TubeCrossSection) -> String {
    let heading = format!(
        "Probe at u = {:.9}, {} ahead (Esc removes it):",
        section.u,
        format_length(section.metres_ahead)
    );
    match section.candidates.zip(section.normal_errors()) {
        Some(([(first, _), (second, _)], errors)) => format!(
            "{heading} 1 is at {}, {} from the target; 2 is at {}, {} from it.",
            format_point(&first),
            format_degrees(errors[0]),
            format_point(&second),
            format_degrees(errors[1])
        ),
        None => format!("{heading} no candidate is here, as the sphere does not cut the tube."),
    }
}
