//! What the Step view and the help say, at 80×24 unless a test names another size.

use super::{App, COLOUR, open_and_type, screen_text, small_screen_text, type_keys};
use crate::curve::{Vec3, parallel_transport, roll_between};
use crate::solver::ONE_G;
use crate::testing::assert_close;
use crate::tui::state::View;

/// The screen's words in reading order, without the frames and the pictures at the left.
fn screen_prose(app: &mut App) -> String {
    let text = small_screen_text(app);
    let without_picture = |line: &str| {
        let labels = ["│ ● car", "│ roll ", "│ ideal ", "│ target ", "│ once ", "│ 1", "│ 2"];
        let is_dotted = line.contains(|glyph| ('\u{2801}'..='\u{28ff}').contains(&glyph));
        let has_picture = is_dotted
            || labels.iter().any(|label| line.starts_with(label))
            || line.chars().skip(1).take(20).all(|glyph| glyph == ' ');
        line.chars().skip(if has_picture { 36 } else { 0 }).collect::<String>().replace('│', " ")
    };
    let lines: Vec<String> = text.lines().map(without_picture).collect();
    lines.join(" ").split_whitespace().collect::<Vec<_>>().join(" ")
}

#[track_caller]
fn assert_screen_says(app: &mut App, phrases: &[&str]) {
    let prose = screen_prose(app);
    for phrase in phrases {
        assert!(prose.contains(phrase), "{phrase}\n{}", small_screen_text(app));
    }
}

/// The signed degrees of the bar with this label: negative if it is left of the axis.
fn read_bar_degrees(text: &str, label: &str) -> f64 {
    let line = text.lines().find(|line| line.starts_with(&format!("│ {label}"))).unwrap();
    let [_, left, right, ..] = line.split('│').collect::<Vec<_>>()[..] else { panic!("{line}") };
    let number = right.split('°').next().unwrap().rsplit(' ').next().unwrap();
    number.parse::<f64>().unwrap() * if left.contains('━') { -1.0 } else { 1.0 }
}

#[test]
fn the_three_questions_come_in_order_and_no_answer_is_cut() {
    for (sample, first, keys) in [("circuit", 0, "]"), ("shake", 5058, "l"), ("leak", 560, "l")] {
        let mut app = open_and_type(sample, &format!(":goto {first}\n2"));
        for _ in 0..20 {
            let text = small_screen_text(&mut app);
            let offsets =
                ["Where could the car go?", "Which candidate did", "Where did the energy"]
                    .map(|question| text.find(question).unwrap());
            let is_cut = text.lines().take(22).any(|line| line.contains('…'));
            assert!(offsets.is_sorted() && !is_cut, "{text}");
            type_keys(&mut app, keys);
        }
    }
}

#[test]
fn a_change_of_side_is_explained_by_the_roll_that_reversed() {
    let mut app = open_and_type("circuit", ":goto 19200\n:break side_change\nc2");
    let fastest =
        app.runs.first.history.stats_between(18_700, 21_000)[crate::tick::Column::WRoll].min;
    let change = format!("a roll of up to {:.0}°/s left has reversed", -fastest.to_degrees());
    assert_screen_says(&mut app, &["Candidate 1, as its roll meets the target", &change]);
    type_keys(&mut app, "h");
    assert_screen_says(&mut app, &["There is no choice"]);
    let text = small_screen_text(&mut app);
    assert!(text.contains("1=2 taken") && !text.contains("Candidate 1"), "{text}");
}

#[test]
fn the_auto_bank_shows_its_target_roll_and_the_ideal_roll_ahead() {
    let mut app = open_and_type("circuit", ":goto 19200\n2");
    let text = small_screen_text(&mut app);
    let now = app.cursor().now;
    assert_close(
        read_bar_degrees(&text, "target"),
        (now.turn_rates[0] * now.dt).to_degrees(),
        1e-3,
    );
    assert_eq!(read_bar_degrees(&text, "2 taken"), read_bar_degrees(&text, "target"));

    // The ideal normal is where the seat would push, at the place 0.17 s ahead at this speed.
    let from = app.runs.first.history.cursor_at(19_199).now;
    let ahead = app.track().curve.point_at_s(from.location.s + 0.17 * from.heart_speed, 0);
    let speed_squared = from.heart_speed.powi(2) + 2.0 * ONE_G * (from.heart.y - ahead.position.y);
    let push = ahead.curvature * speed_squared + Vec3::y() * ONE_G;
    let push = push - ahead.tangent * push.dot(&ahead.tangent);
    let push = parallel_transport(&push, &ahead.tangent, &from.tangent);
    let ideal = roll_between(&from.up, &push, &from.tangent).to_degrees();
    assert!(ideal < -10.0);
    assert_close(read_bar_degrees(&text, "ideal ahead"), ideal, 0.1);
}

#[test]
fn shaking_is_explained_on_every_shaking_tick_and_not_on_a_steady_one() {
    let mut app = open_and_type("shake", ":goto 5061\n2");
    assert_screen_says(&mut app, &["flips over within this step", "17.778 → 9.026 m/s"]);
    for _ in 0..9 {
        assert_screen_says(
            &mut app,
            &["The car shakes: airtime flips the target", "in airtime again."],
        );
        type_keys(&mut app, "l");
    }
    type_keys(&mut app, ":goto 3000\n");
    assert!(!screen_prose(&mut app).contains("shakes"));
}

#[test]
fn the_energy_sources_and_sinks_of_a_step_balance() {
    let sum =
        |terms: &str| terms.split(' ').filter_map(|word| word.parse::<f64>().ok()).sum::<f64>();
    let steps = [("circuit", 6000), ("circuit", 19200), ("circuit", 47000), ("back-seat", 8000)];
    for (sample, tick) in steps {
        let prose = screen_prose(&mut open_and_type(sample, &format!(":goto {tick}\n2")));
        let (_, rest) = prose.split_once(" From ").unwrap();
        let (taken, rest) = rest.split_once(". To ").unwrap();
        let (given, _) = rest.split_once(" J. ").unwrap();
        assert!(sum(taken) > 0.0, "{prose}");
        assert_close(sum(given) / sum(taken), 1.0, 0.01);
    }
    // The expected loss is ½·m·g²·dt² for 500 kg.
    assert_screen_says(&mut open_and_type("circuit", ":goto 19200\n2"), &["drift 0.024 J"]);
    assert_screen_says(
        &mut open_and_type("circuit", ":set precision f32\n:goto 19200\n2"),
        &["J is round-off"],
    );
    assert_screen_says(
        &mut open_and_type("leak", ":goto 568\n2s"),
        &["1000 J of it is not v3's known loss"],
    );
}

#[test]
fn a_comparison_opens_on_the_stage_that_differs_and_hides_no_tab() {
    let mut app = open_and_type("camelback", ":compare friction=0.1\nl2");
    assert_screen_says(&mut app, &["Rotation: the car rolls", "first stage to differ: rotation"]);
    assert_screen_says(&mut app, &crate::ride::STAGES);
    type_keys(&mut app, "s");
    assert_screen_says(&mut app, &["Energy: friction takes"]);
    type_keys(&mut app, "s");
    assert_screen_says(&mut app, &["From height"]);
    type_keys(&mut app, "12");
    assert_screen_says(&mut app, &["Rotation: the car rolls"]);
}

#[test]
fn steps_without_a_choice_say_why() {
    assert_screen_says(
        &mut open_and_type("too-tight", "G2"),
        &["None. The step fails", "failed step"],
    );
    assert_screen_says(&mut open_and_type("valley", "G2"), &["too slow to have candidates"]);
    assert_screen_says(
        &mut open_and_type("camelback", ":set offset 0\nL2"),
        &["there is only one place"],
    );
}

#[test]
fn the_state_keeps_its_order_and_shows_every_variable() {
    let names = |text: String| -> Vec<String> {
        let rows = text.lines().skip_while(|line| !line.contains("State")).skip(1);
        let rows = rows.take_while(|line| line.starts_with('│')).collect::<String>();
        let words =
            rows.split([' ', '•', '│']).filter(|word| word.starts_with(char::is_alphabetic));
        words.map(String::from).collect()
    };
    for (keys, size) in [("\t", (80, 24)), ("", (160, 48))] {
        let mut app = open_and_type("circuit", &format!(":goto 19200\n2{keys}"));
        let listed = names(screen_text(&mut app, COLOUR, size));
        assert_eq!(listed.len(), app.cursor().state_variables().len());
        type_keys(&mut app, ":goto 6000\n");
        assert_eq!(names(screen_text(&mut app, COLOUR, size)), listed);
    }
}

#[test]
fn the_help_opens_with_the_panes_and_words_of_each_view() {
    let panes: [&[&str]; 6] = [
        &[
            "Track",
            "Candidates",
            "G-force",
            "Angular vel.",
            "Energy drift",
            "drift",
            "margin",
            "v3",
        ],
        &["Where to?", "Which, why?", "Energy", "State", "candidate", "target", "ideal", "drift"],
        &["Verdict", "Ledger", "Energy", "Work", "Drift", "per tick", "unexplained"],
        &["Events", "Summary", "alarm", "margin"],
        &["held, limit", "Verdict", "g-g", "margin"],
        &["Ahead", "Seat", "bank"],
    ];
    for ((number, view), names) in (1..).zip(View::ALL).zip(panes) {
        let text = small_screen_text(&mut open_and_type("gap", &format!("{number}?")));
        assert!(text.lines().nth(2).unwrap().contains(&format!("What the {} view", view.name())));
        assert!(names.iter().all(|name| text.contains(&format!("│ {name}"))), "{text}");
    }
    assert!(small_screen_text(&mut open_and_type("lost-step", "2?")).contains("│ step_error"));
}
