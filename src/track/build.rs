//! From a file and the user's flags to a track that is ready to ride.

use std::sync::Arc;

use super::design::{Banking, Design};
use super::formats::Content;
use super::setting::Value;
use super::text::{counted, harmless, shortened};
use super::{MAX_TICKS, Problem, Settings, Source, Track, TrackError, import};
use crate::curve::{Curve, CurveError, Profile, Shape, Vec3, distinct};

/// A zone may overshoot the end by this share of the length, which rounding and smoothing change.
const ZONE_SLACK: f64 = 0.05;

impl Track {
    /// A flag beats the file, which beats the default.
    pub fn build(source: Arc<Source>, flags: Settings) -> Result<Self, TrackError> {
        let label = source.label();
        Self::assemble(source, flags).map_err(|problem| problem.in_file(&label))
    }

    fn assemble(source: Arc<Source>, flags: Settings) -> Result<Self, Problem> {
        let mut notices = source.notices.clone();
        let mut design = design_in_force(&source.content, &flags, &mut notices)?;
        let settings = &design.settings;
        let (dt, max_time) = (settings.number("dt"), settings.number("max_time"));
        if max_time / dt > MAX_TICKS * (1.0 + 1e-9) {
            return Err(Problem::new(format!(
                "dt {dt} for up to {max_time} s is over the limit of 100 million ticks; raise dt, or lower max_time to {:.1}",
                dt * MAX_TICKS
            )));
        }
        let curve = banked_curve(&design, &source.content)?;
        let (friction, drag) = (profile(settings, "friction")?, profile(settings, "drag")?);
        if matches!(source.content, Content::Import(_)) && flags.choice("no_lift") != "true" {
            design.zones.extend(import::assumed_lift(&curve, &mut notices));
        }
        check_zones(&design, curve.length(), &mut notices)?;
        describe_curve(&design, &curve, &mut notices);

        let stem = source.given.file_stem().filter(|_| !source.is_stdin());
        let stem = stem.map_or_else(|| source.label(), |stem| stem.to_string_lossy().into_owned());
        let name = design.name.get_or_insert(stem);
        let name = harmless(&shortened(name.trim(), 80)).into_owned();
        Ok(Self { name, source, flags, design, curve, friction, drag, notices })
    }
}

fn design_in_force(
    content: &Content,
    flags: &Settings,
    notices: &mut Vec<String>,
) -> Result<Design, Problem> {
    let mut design = match content {
        Content::Design(design) => design.clone(),
        Content::Import(import) => import.design.clone(),
    };
    if flags.choice("up") == "z" {
        design.stand_on_z();
    }
    if flags.is_given("scale") {
        design.scale(flags.number("scale"));
    }
    if let Shape::Points(points) = &design.shape {
        notices.extend(import::repeats_notice(points));
    }
    match content {
        Content::Import(import) => import::complete(&mut design, import, flags, notices)?,
        Content::Design(_) if flags.is_given("line") || flags.choice("no_lift") == "true" => {
            notices.push("--line and --no-lift are for imports; a track file gives its own heartline and zones".into());
        }
        Content::Design(_) => {}
    }
    match flags.choice("bank") {
        "auto" => design.bank = Banking::Auto,
        "instant" => design.bank = Banking::Instant,
        _ => {}
    }
    design.settings = design.settings.beaten_by(flags);
    Ok(design)
}

fn banked_curve(design: &Design, content: &Content) -> Result<Curve, Problem> {
    let located = |field: &str, error: CurveError| match (content, error.index()) {
        (Content::Import(import), _) => import.problem(&error),
        (Content::Design(_), Some(index)) => Problem::at(format!("{field}[{index}]"), error),
        (Content::Design(_), None) => Problem::at(field, error),
    };
    let (radius, smooth) =
        (design.settings.number("corner_radius"), design.settings.number("smooth"));
    let field = if matches!(design.shape, Shape::Points(_)) { "points" } else { "keys" };
    let curve = Curve::build(&design.shape, design.closed, radius, smooth)
        .map_err(|error| located(field, error))?;
    match &design.bank {
        Banking::Auto | Banking::Instant => Ok(curve),
        Banking::Roll(keys) => {
            curve.with_roll_keys(keys).map_err(|error| located("bank.roll", error))
        }
        Banking::Up(ups) => {
            let places: Vec<(usize, f64)> = match &design.shape {
                Shape::Points(points) => distinct(points, curve.is_closed())
                    .into_iter()
                    .zip((0..).map(f64::from))
                    .collect(),
                Shape::Keys(keys) => keys.iter().map(|key| key.t).enumerate().collect(),
            };
            let placed: Vec<(f64, Vec3)> =
                places.iter().map(|&(index, u)| (u, ups[index])).collect();
            curve.with_smoothed_up_vectors(&placed, smooth).map_err(|error| match error {
                CurveError::UpAlongTangent { index } => {
                    located("bank.up", CurveError::UpAlongTangent { index: places[index].0 })
                }
                other => located("bank.up", other),
            })
        }
    }
}

fn profile(settings: &Settings, name: &str) -> Result<Profile, Problem> {
    match settings.get(name) {
        Some(Value::Keys(keys)) => Profile::from_keys(&keys)
            .map_err(|error| Problem::at(format!("settings.{name}"), error)),
        _ => Ok(Profile::constant(settings.number(name))),
    }
}

fn check_zones(design: &Design, length: f64, notices: &mut Vec<String>) -> Result<(), Problem> {
    for (index, zone) in design.zones.iter().enumerate() {
        let (kind, from, to) = (zone.kind.name(), zone.from, zone.to);
        if from < 0.0 || from >= length || to > length * (1.0 + ZONE_SLACK) {
            return Err(Problem::at(
                format!("zones[{index}]"),
                format!(
                    "the {kind} from {from} m to {to} m is off the track; keep it between 0 and {length:.1} m"
                ),
            ));
        } else if to > length + 0.5 {
            notices.push(format!(
                "the {kind} that runs to {to} m ends with the track, at {length:.1} m"
            ));
        }
    }
    Ok(())
}

fn describe_curve(design: &Design, curve: &Curve, notices: &mut Vec<String>) {
    let rounding = curve.rounding();
    if let Some(tightest) = rounding.tightest {
        let radius = design.settings.number("corner_radius");
        let least = if tightest < 0.99 * radius {
            format!(", or as little as {tightest:.2} m between short segments")
        } else {
            String::new()
        };
        notices.push(format!(
            "rounded {} to a radius of {radius} m{least} (--corner-radius)",
            counted(rounding.arcs, "corner")
        ));
    }
    if rounding.eased > 0 {
        let keys = counted(rounding.eased, "key");
        notices.push(format!("eased the curve within 1 m of {keys} with a slight kink or a handle on it (--corner-radius 0 leaves it)"));
    }
    let laps = design.settings.number("laps");
    if curve.is_closed() && design.closed.is_none() {
        notices.push(import::CLOSED_NOTICE.into());
    } else if !curve.is_closed() && laps > 1.0 {
        notices.push("the track is not closed, so it is ridden once whatever `laps` says".into());
    }
    if let Some(jump) = curve.seam_roll_jump().filter(|jump| laps > 1.0 && jump.abs() > 1e-3) {
        notices.push(format!(
            "the bank jumps at the seam; add {:.2}° to the last roll key to close it",
            jump.to_degrees()
        ));
    }
}
