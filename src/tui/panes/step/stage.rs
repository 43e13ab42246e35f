//! One stage of the step, in words and numbers.

use ratatui::buffer::Buffer;
use ratatui::layout::Rect;
use ratatui::text::{Line, Span};

use crate::curve::Vec3;
use crate::ride::{Outcome, STAGES, StepDetail};
use crate::solver::{Bank, Method, Search, Section};
use crate::text::{brief, interval, length};
use crate::track::Named;
use crate::tui::draw::{ALARM, BOLD, FAINT, PLAIN, SELECTED, put, put_paragraphs, put_right};
use crate::tui::panes::Scene;

/// Two errors that are within this many radians of each other are as good as the same.
const TIE: f64 = 1e-7;

pub fn render(scene: &Scene, buffer: &mut Buffer, area: Rect) {
    let app = scene.app;
    let parting = scene.second_step.as_ref().and_then(|(_, parting)| *parting);
    let tab = |(index, name): (usize, &&'static str)| {
        [
            (if index == 0 { " " } else { "  " }).into(),
            Span::styled(
                *name,
                match (index == app.look.step.stage, parting == Some(index)) {
                    (true, true) => SELECTED.patch(ratatui::style::Color::Red),
                    (true, false) => SELECTED,
                    (false, true) => ALARM,
                    (false, false) => FAINT,
                },
            ),
        ]
    };
    put(buffer, area, 0, 0, Line::from_iter(STAGES.iter().enumerate().flat_map(tab)));
    let parts = app.step_parts();
    if scene.step_detail.as_ref().is_some_and(|step| step.outcome.is_none()) {
        put_right(buffer, area, 0, Span::styled(" failed step", ALARM));
    } else if let Some(stage) = parting {
        put_right(buffer, area, 0, Span::styled(format!(" part: {}", STAGES[stage]), ALARM));
    } else if app.index() == 0 {
        put_right(buffer, area, 0, Span::styled(" next step", BOLD));
    } else if parts > 1 {
        put_right(
            buffer,
            area,
            0,
            Span::styled(
                format!(
                    " sub-step {}/{}",
                    parts.saturating_sub(app.look.step.parts_back),
                    app.cursor().now.substeps
                ),
                BOLD,
            ),
        );
    }
    let (text, style) = match &scene.step_detail {
        None => ("There is no step here.".into(), PLAIN),
        Some(StepDetail { probe: Some(probe), .. }) => (probed(probe), PLAIN),
        Some(step) => match (&step.outcome, app.look.step.stage) {
            (_, stage @ (0 | 1)) if !step.slow => (reach(scene, step, stage), PLAIN),
            (Some(outcome), stage) => (taken(scene, step, outcome, stage), PLAIN),
            (None, _) => (failed(scene, step), ALARM),
        },
    };
    let below = Rect {
        x: area.x + 1,
        y: area.y + 1,
        width: area.width.saturating_sub(2),
        height: area.height.saturating_sub(1),
    };
    let beside = side_by_side(scene);
    let words = Rect { height: below.height.saturating_sub(beside.is_some().into()), ..below };
    put_paragraphs(buffer, words, &[text], style);
    put(buffer, below, 0, words.height.into(), Line::styled(beside.unwrap_or_default(), BOLD));
}

/// What the stage comes to in both steps.
fn side_by_side(scene: &Scene) -> Option<String> {
    let (own, (second, _)) = scene.step_detail.as_ref().zip(scene.second_step.as_ref())?;
    let [(name, own, unit), (_, other, _)] =
        [own, second].map(|step| step.stage_results()[scene.app.look.step.stage]);
    let shown =
        |value: f64, digits| if value.is_nan() { "none".into() } else { brief(value, digits) };
    Some(format!(
        "{name} {} {unit}, {} {}, Δ {}",
        shown(own, 10),
        scene.second_name(),
        shown(other, 10),
        shown(own - other, 3)
    ))
}

fn point(at: &Vec3) -> String {
    format!("({:.6}, {:.6}, {:.6})", at.x, at.y, at.z)
}

fn degrees(radians: f64) -> String {
    format!("{}°", brief(radians.to_degrees(), 3))
}

fn probed(section: &Section) -> String {
    let place = format!(
        "Probe at u = {:.9}, {} ahead (Esc removes it): possible_positions gives",
        section.u,
        length(section.ahead)
    );
    match section.candidates.zip(section.errors()) {
        Some(([first, second], errors)) => {
            format!(
                "{place} 1 {}, {} from the target, and 2 {}, {}.",
                point(&first.0),
                degrees(errors[0]),
                point(&second.0),
                degrees(errors[1])
            )
        }
        None => format!("{place} nothing, as the sphere does not cut the tube there."),
    }
}

/// The two stages that come before any search, and so cannot fail.
fn reach(scene: &Scene, step: &StepDetail, stage: usize) -> String {
    let term = if scene.app.cursor().method() == Method::V3 { "g·dt²" } else { "g·dt²/2" };
    let rule =
        if scene.app.cursor().method() == Method::V3 { "|v|·dt" } else { "|v + a·dt/2|·dt" };
    let farthest = step.farthest.map_or("It does not reach the tube".into(), |far| {
        format!(
            "It cuts the tube in a ring, whose farthest point is {} ahead, at u = {:.9}",
            length(far.ahead),
            far.u
        )
    });
    match stage {
        0 => format!(
            "With no velocity, in {} the car would fall {term} = {}, to p = {}.",
            interval(step.dt),
            length(step.fall),
            point(&step.centre)
        ),
        _ => format!(
            "The track can only turn the velocity, so the car can reach the sphere of radius {rule} = {} around p. {farthest}.",
            length(step.radius)
        ),
    }
}

fn taken(scene: &Scene, step: &StepDetail, outcome: &Outcome, stage: usize) -> String {
    let before = &step.ledger;
    let after = &outcome.ledger;
    let chosen = &outcome.chosen;
    let joules = |change: f64| format!("{} J", brief(change, 4));
    if outcome.search.is_none()
        && !step.slow
        && (stage == 3 || chosen.candidates.is_none() && stage == 2)
    {
        return format!(
            "The trace went {} ahead, to u = {:.9}, and rolled {}. That is {} from the sphere, and {} from the tube.",
            length(chosen.ahead),
            chosen.u,
            degrees(outcome.roll),
            length(outcome.residual.abs()),
            length((outcome.arm - step.offset).abs())
        );
    }
    match (stage, chosen.candidates.zip(chosen.errors()).zip(outcome.branch), outcome.unpaid_speed)
    {
        (2, Some((([first, second], _), _)), _) => format!(
            "At u = {:.9} the sphere cuts the tube's circle at 1 {} and 2 {}, which are {} apart.",
            chosen.u,
            point(&first.0),
            point(&second.0),
            length((first.0 - second.0).norm())
        ),
        (3, Some(((_, errors), branch)), _) => choice(scene, step, outcome, errors, branch),
        (4, _, Some(speed)) => format!(
            "The velocity is turned toward the chosen point and gravity is added: v' = R·v + g·dt takes the speed from {:.9} to {speed:.9} m/s.",
            step.speed
        ),
        (5, ..) => format!(
            "The car rolls {} and follows the track's bend. Its rotational energy goes from {} to {}, and the change is paid out of its speed.",
            degrees(outcome.roll),
            joules(before.rotational),
            joules(after.rotational)
        ),
        (6, ..) => format!(
            "Friction takes {}, drag {} and brakes {}; drives give {}. The drift changes by {}: the gravity term explains {}, which leaves {}.",
            joules(after.friction - before.friction),
            joules(after.drag - before.drag),
            joules(after.brake - before.brake),
            joules(after.drive - before.drive),
            joules(after.drift() - before.drift()),
            joules(after.explained - before.explained),
            joules(after.unexplained() - before.unexplained())
        ),
        _ => format!(
            "The car is too slow for the sphere to reach the tube. In {} it slides {} under the forces along the track, and its speed comes from its height.",
            interval(step.dt),
            length(chosen.ahead)
        ),
    }
}

fn choice(
    scene: &Scene,
    step: &StepDetail,
    outcome: &Outcome,
    errors: [f64; 2],
    branch: usize,
) -> String {
    let aim = format!("{}'s target", scene.app.track().bank().name());
    let away = degrees(outcome.chosen.target.abs());
    let number = branch + 1;
    let why = if scene.app.track().bank() == Bank::Auto {
        ", on the way to the ideal one ahead"
    } else {
        ""
    };
    let is_tie = (errors[0] - errors[1]).abs() < TIE;
    if errors[branch] < 1e-3 {
        let other = match is_tie {
            true => "the other is all but the same point, so the choice does not matter".into(),
            false => format!("the other is {} off", degrees(errors[1 - branch])),
        };
        return format!(
            "{aim} is {away} from the present normal{why}. Candidate {number} meets it, at u = {:.9}; {other}. {}",
            outcome.chosen.u,
            search(outcome)
        );
    }
    let flips =
        step.farthest.is_some_and(|far| libm::cos(far.target - outcome.chosen.target) < 0.0);
    let trouble = if flips {
        "flips over partway through the step".into()
    } else {
        format!("is {away} away and out of reach")
    };
    let nearest = if is_tie { "as near as the other" } else { "nearest" };
    format!(
        "{aim} {trouble}. Candidate {number} is {nearest}, still {} off: the car goes {} round the tube and only {} ahead.",
        degrees(errors[branch]),
        length((step.offset * outcome.roll).abs()),
        length(outcome.chosen.ahead)
    )
}

fn search(outcome: &Outcome) -> String {
    let method = match outcome.search {
        Some(Search::Newton(1)) => "Newton's method took 1 iteration".into(),
        Some(Search::Newton(iterations)) => format!("Newton's method took {iterations} iterations"),
        _ => "It was found by bracketing".into(),
    };
    format!("{method}, with a residual of {} m.", brief(outcome.residual, 3))
}

fn failed(scene: &Scene, step: &StepDetail) -> String {
    let radius = length(step.radius);
    let why = scene.app.summary().ending();
    format!("The next step, which would reach {radius}, fails: {why}.")
}
