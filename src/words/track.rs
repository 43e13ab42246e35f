//! User-facing text for what was assumed about a track, and for the places in its file.

use std::fmt;

use super::Audience;
use super::files::format_list;
use crate::curve::{CornerReport, Vec3};
use crate::files::ListedChoice;
use crate::text::{self, format_compact, format_count, quote_for_message, truncate_with_ellipsis};
use crate::track::{
    FormatNotice, KeyLocation, LocationHint, ParkNotice, TrackNotice, UnmodelledFeature,
};

impl fmt::Display for TrackNotice {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(&self.describe(Audience::Terminal))
    }
}

impl TrackNotice {
    /// The notice's text. A notice that concerns only typed flags is empty on a page.
    pub fn describe(&self, audience: Audience) -> String {
        let with_hint = |fact: String, hint: &str| fact + audience.terminal_only_hint(hint);
        match self {
            Self::File(notice) => notice.to_string(),
            Self::Format(notice) => describe_format_notice(notice, audience),
            Self::Park(notice) => describe_park_notice(notice, audience),
            Self::Unmodelled(feature) => {
                let simplification = describe_simplification(*feature);
                format!("no verdict on the limits, as {feature}; {simplification}")
            }
            Self::AssumedSettings(settings) => {
                format!("assumed {}", audience.format_overrides(settings))
            }
            Self::AssumedLift { speed, summit, coasting_speed } => {
                let coasts = coasting_speed.map(|speed| format!("--speed {speed} coasts instead"));
                let instead = coasts.unwrap_or("drops it".into());
                with_hint(
                    format!("assumed a {speed} m/s lift up to the summit at {summit:.0} m"),
                    &format!(" (--no-lift {instead})"),
                )
            }
            Self::AssumedRails(offset) => with_hint(
                format!("assumed the points are rails, {offset} m below the heartline"),
                " (see --line)",
            ),
            Self::RailsWithoutUpVector => {
                "the file has no up vectors to offset the rails by, so its positions are used as \
                 the heartline"
                    .into()
            }
            Self::Smoothed(metres) => with_hint(
                format!("smoothed away wiggles shorter than {metres} m"),
                " (--smooth 0 keeps them)",
            ),
            Self::RepeatedPoints(count) => {
                format!("skipped {}", format_count(*count, "repeated point"))
            }
            Self::RoundedCorners { rounding, radius } => {
                with_hint(describe_corner_rounding(rounding, *radius), " (--corner-radius)")
            }
            Self::EasedKeys(keys) => {
                let keys = format_count(*keys, "key");
                with_hint(
                    format!(
                        "eased the curve beside {keys} with a slight kink or a zero-length handle"
                    ),
                    " (--corner-radius 0 leaves it)",
                )
            }
            Self::Closed => "the ends meet, so the track is ridden as a closed circuit".into(),
            Self::LapsIgnored => {
                "the track is not closed, so it is ridden once whatever `laps` says".into()
            }
            Self::SeamJump(radians) => format!(
                "the bank jumps at the seam; add {:.2}° to the last roll key to close it",
                radians.to_degrees()
            ),
            Self::SeemsZUp => with_hint(
                "the track is very steep with y up".into(),
                "; if the file has z up, give --up z",
            ),
            Self::SeemsMillimetres(length) => with_hint(
                format!("the track is {:.0} km long", length / 1000.0),
                "; if the file is in millimetres, give --scale 0.001",
            ),
            Self::LargeInertia { inertia, mass, radius } => {
                let diameter = text::format_length(2.0 * radius);
                let fact = format!(
                    "an inertia of {inertia} kg·m² with a mass of {mass} kg is that of a car \
                     {diameter} across, which is out of proportion"
                );
                with_hint(fact, "; give its own --inertia, or --inertia 0")
            }
            Self::LargeOffset { offset, length } => {
                let [offset, length] = [*offset, *length].map(text::format_length);
                let fact =
                    format!("an offset of {offset} is out of proportion to a track of {length}");
                with_hint(fact, "; give the car's own --offset, or --offset 0")
            }
            Self::InitialRise { rise, speed } => {
                let rise = text::format_length(text::round_to_significant(*rise, 2));
                let speed = format_compact(*speed, 3);
                let fact = format!(
                    "the curve rises {rise} after its first point before it falls, which may stop \
                     a car that starts at {speed} m/s"
                );
                with_hint(fact, "; lower the second point, or give more --speed")
            }
            Self::ZoneCutShort { zone, length } => format!(
                "the {} that runs to {} m ends with the track, at {length:.1} m",
                zone.kind.name(),
                zone.to
            ),
            Self::RecordedBank { stopped_at } => {
                let held_note = |s: f64| {
                    format!("; that car got only to {s:.0} m, and beyond that the bank is held")
                };
                let held_note = stopped_at.map(held_note).unwrap_or_default();
                format!(
                    "a train needs a fixed bank, so it uses the `auto` bank from a trial ride with \
                     one car{held_note}"
                )
            }
            Self::NotAPark => audience
                .terminal_only_hint("--coaster and --track are for parks; this file has one track")
                .into(),
            Self::WheelbaseIsForParks => audience
                .terminal_only_hint("--wheelbase is for parks; --smooth evens out any other track")
                .into(),
            Self::NotAnImport => audience
                .terminal_only_hint(
                    "--line and --no-lift are for imports; a track file gives its own heartline \
                     and zones",
                )
                .into(),
            Self::ParkHasItsLifts => audience
                .terminal_only_hint("--no-lift is for imports; a park gives its own lifts")
                .into(),
        }
    }
}

fn describe_simplification(unmodelled: UnmodelledFeature) -> &'static str {
    match unmodelled {
        UnmodelledFeature::Shuttle => {
            "it is ridden here from the track's start, at speeds it may never have"
        }
        UnmodelledFeature::OtherTrack => "only this track is ridden",
        _ => "the forces here are those of a fixed seat that faces forward",
    }
}

fn describe_corner_rounding(rounding: &CornerReport, radius: f64) -> String {
    let mut text =
        format!("rounded {} to a radius of {radius} m", format_count(rounding.arc_count, "corner"));
    if let Some(min_radius) = rounding.min_radius.filter(|min_radius| *min_radius < 0.99 * radius) {
        text += &format!(", or as little as {min_radius:.2} m between short segments");
    }
    if rounding.max_radius > 1.01 * radius {
        text += &format!(", or up to {:.0} m at a slight kink", rounding.max_radius);
    }
    text
}

fn describe_format_notice(notice: &FormatNotice, audience: Audience) -> String {
    match notice {
        FormatNotice::AssumedAccel(accel) => {
            format!("assumed {accel} m/s² for each launch or brake that has no `accel`")
        }
        FormatNotice::VerticalPlane => {
            "with two coordinates, the track lies in a vertical plane: horizontal distance, \
                 then height"
                .into()
        }
        FormatNotice::UnnamedAxes(header) => format!(
            "the header `{}` names no x, y and z, so its columns are taken in that order, with y \
             up",
            crate::text::escape_control_chars(&truncate_with_ellipsis(header, 160))
        ),
        FormatNotice::SixColumns => "six columns are read as a position and an up vector".into(),
        FormatNotice::DecimalCommas => "read commas in numbers as decimal marks".into(),
        FormatNotice::PointCountMismatch { declared, found } => {
            let declared = format_count(*declared, "point");
            format!("the first line declares {declared} and the file has {found}")
        }
        FormatNotice::UnusedColumns { names, has_bank } => {
            let names: Vec<String> = names.iter().map(|name| quote_for_message(name)).collect();
            let auto_bank_note = "; no column says which way is up, so the bank is auto";
            format!(
                "left out {}{}",
                format_list(&names),
                if *has_bank { "" } else { auto_bank_note }
            )
        }
        FormatNotice::UnappliedUnit { unit, metres: Some(metres) } => match audience {
            Audience::Terminal => {
                format!(
                    "the header's unit is {}; --scale {metres} applies it",
                    quote_for_message(unit)
                )
            }
            Audience::Page => {
                format!("the header's unit is {}, which is not applied", quote_for_message(unit))
            }
        },
        FormatNotice::UnappliedUnit { unit, metres: None } => {
            format!(
                "the header's unit {} is not known, and is taken as metres",
                quote_for_message(unit)
            )
        }
        FormatNotice::RollFromLevel { has_long_step } => {
            let direction_note = ", and between two points the car rolls the shorter way";
            let direction_note = if *has_long_step { direction_note } else { "" };
            format!(
                "the roll column is read as the bank angle from level, positive with the right \
                 side down{direction_note}"
            )
        }
        FormatNotice::JoinedVertices => {
            "the file has no lines, so its vertices are joined in order".into()
        }
        FormatNotice::UsedLongestPath { others } => {
            format!(
                "took the longest line or curve, and left out {}",
                format_count(*others, "other")
            )
        }
        FormatNotice::NumOpt(settings) => format!(
            "a num_opt track is ridden with that program's {}{}",
            audience.format_overrides(settings),
            audience.terminal_only_hint(", unless a flag says otherwise")
        ),
    }
}

fn describe_park_notice(notice: &ParkNotice, audience: Audience) -> String {
    let with_hint = |fact: String, hint: &str| fact + audience.terminal_only_hint(hint);
    match notice {
        ParkNotice::Selected { chosen: ListedChoice::Track { number, metres }, others } => {
            with_hint(
                format!("took track {number} ({metres:.0} m of rail)"),
                &format!("; --track chooses {}", format_list(others)),
            )
        }
        ParkNotice::Selected { chosen, others } => with_hint(
            format!("took coaster {chosen}"),
            &format!("; --coaster chooses {}", format_list(others)),
        ),
        ParkNotice::UnknownStyle { style, height } => format!(
            "style {style} is not known, so its heartline is assumed to be {height} m above the \
             rails"
        ),
        ParkNotice::RidersBelowRails(metres) => format!(
            "the riders hang {metres} m below the rails, so the centre of mass is put on the \
             heartline, with no offset"
        ),
        ParkNotice::AssumedWheelbase(metres) => with_hint(
            format!("assumed a wheelbase of {metres} m, as a park does not say"),
            " (--wheelbase)",
        ),
        ParkNotice::SpecialTracks(count) => {
            format!("left out {}", format_count(*count, "switch or transfer track"))
        }
        ParkNotice::Start { station, speed } => {
            let place =
                station.map(|s| with_hint(format!("in the station at {s:.0} m"), " (--start)"));
            let speed = speed.map(|speed| {
                with_hint(format!("at {} m/s", format_compact(speed, 3)), " (--speed)")
            });
            let parts: Vec<String> = place.into_iter().chain(speed).collect();
            format!("the ride begins {}", parts.join(", "))
        }
        ParkNotice::ShortenedTrain { cars, max_cars } => {
            format!("the train has {cars} cars, and there is room for only {max_cars}")
        }
        ParkNotice::AssumedSpacing { cars, spacing } => with_hint(
            format!("assumed the {cars} cars are {spacing} m apart, as a park does not say"),
            " (--car-spacing)",
        ),
        ParkNotice::ConstantRateSections { onset } => format!(
            "each section drives or brakes at a steady rate, which builds in {onset} s; waits and \
             block stops are left out"
        ),
        ParkNotice::StopsPassedThrough { sections, speed } => {
            let sections = format_count(*sections, "section");
            format!("the train goes on at {speed} m/s through {sections} that would stop it")
        }
        ParkNotice::UnusableDrives(count) => {
            let drives = format_count(*count, "drive or brake setting");
            format!("left out {drives} with a backward speed, or no rate")
        }
    }
}

impl fmt::Display for KeyLocation {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let format_point =
            |position: &Vec3| format!("({:.1}, {:.1}, {:.1})", position.x, position.y, position.z);
        match self {
            Self::Line(line) => write!(f, "the point on line {line}"),
            Self::Point { index, position } => {
                write!(f, "points[{index}] {}", format_point(position))
            }
            Self::Segment { index, start } => write!(f, "segment {index} {}", format_point(start)),
            Self::Key { index, t } => write!(f, "keys[{index}] (t = {t})"),
        }
    }
}

impl fmt::Display for LocationHint {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::Near(key) => write!(f, "near {key}"),
            Self::Clamped => f.write_str(
                "where the file's spline is clamped to an end, which bends it: the design may not \
                 have this force",
            ),
        }
    }
}
