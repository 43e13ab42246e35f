//! No verdict misleads, and every piece of advice works when it is followed.

mod stalls;

use serde_json::Value;

use crate::{case_path, heartline, number, summary, words};

fn count_events(summary: &Value, kind: &str) -> usize {
    summary["events"].as_array().unwrap().iter().filter(|event| event["kind"] == kind).count()
}

/// The suggestions in a message. Each is one or more consecutive flags with their values.
pub fn suggested_flags(message: &str) -> Vec<String> {
    let message = message.replace(". ", ";");
    let from_first_flag = message
        .split([';', ',', '(', ')'])
        .filter_map(|clause| Some(&clause[clause.find("--")?..]));
    let takes_value = |word: &str| word.starts_with("--") && word != "--no-lift";
    let leading_flags = |clause: &str| {
        if clause.starts_with("--zone '") {
            return clause.to_owned();
        }
        let words = words(clause);
        let mut kept = Vec::new();
        for (index, word) in words.iter().enumerate() {
            // The first word is always a flag, so any other word has one before it.
            if !word.starts_with("--") && !takes_value(words[index - 1]) {
                break;
            }
            kept.push(*word);
        }
        kept.join(" ")
    };
    from_first_flag.map(leading_flags).collect()
}

#[test]
fn an_unfinished_ride_fails_the_limits_unless_the_user_cut_it_short() {
    let cases = [
        (case_path("flat-then-hairpin.txt"), "", false, " of 134 m judged"),
        (case_path("millimetres.csv"), "", false, "does not finish"),
        ("gap".into(), "", false, "does not finish"),
        ("valley".into(), "--speed 0 --up z", false, "does not finish"),
        ("circuit".into(), "--max-time 5", true, "as far as it went (only 2"),
        ("circuit".into(), "--break s>25", true, "as far as it went (only 2"),
    ];
    for (track, flags, passes, text) in cases {
        let limits = &summary(&track, flags)["limits"];
        assert!(
            limits["pass"] == passes && limits["message"].as_str().unwrap().contains(text),
            "{limits}"
        );
        let gated = heartline(&[&["run", &track, "--check-limits"], &words(flags)[..]].concat());
        assert_eq!(gated.status, i32::from(!passes));
    }
}

#[test]
fn load_after_airtime_and_a_quick_reversal_fail() {
    for (name, rule) in
        [("airtime-then-load.json", "after long airtime"), ("reversal.json", "quick reversal")]
    {
        let output = heartline(&["run", &case_path(name), "--check-limits"]);
        assert!(output.status == 1 && output.stderr.contains(rule), "{}", output.stderr);
    }
}

#[test]
fn a_planar_loop_is_never_blamed_for_a_lateral_force() {
    for speed in ["21", "23", "25"] {
        let summary = summary(&case_path("planar-loop.json"), &format!("--speed {speed}"));
        let text = summary["events"].to_string() + &summary["limits"].to_string();
        assert!(!text.contains("and lateral") && count_events(&summary, "limit") <= 4, "{text}");
    }
}

#[test]
fn the_run_up_to_a_too_tight_bend_is_marked_and_left_out_of_the_peak_forces() {
    let summary = summary(&case_path("crest.txt"), "");
    assert!(summary["end"] == "too_tight" && count_events(&summary, "run_up") == 1);
    assert!(number(&summary["g_vert"]["min"]) > -1.0);
}

#[test]
fn converge_adds_a_note_exactly_when_verlet_is_not_second_order() {
    for flags in ["drift-stall", "camelback --dt 0.004", "inline-roll --dt 0.004"] {
        let output = heartline(&words(&format!("converge --json {flags}")));
        let verlet = &serde_json::from_str::<Value>(&output.stdout).unwrap()["solvers"][1];
        let is_second_order =
            verlet["order"].as_f64().is_some_and(|order| (order - 2.0).abs() <= 0.25);
        assert_eq!(verlet["note"].is_null(), is_second_order, "{verlet}");
    }
}

#[test]
fn every_suggestion_for_an_unfinished_ride_makes_it_finish() {
    let cases = [
        (case_path("flat-then-hairpin.txt"), "", "Friction is the cause", 2),
        (case_path("millimetres.csv"), "", "--scale 0.001", 1),
        (case_path("crest.txt"), "", "move the point on line 3", 1),
        (case_path("crest-mm.txt"), "--scale 0.001", "--scale 0.0", 1),
        ("circuit".into(), "--bank instant --dt 0.004", "The bank", 1),
        ("drift-stall".into(), "", "v3's drift", 2),
        ("valley".into(), "--friction 0 --dt 0.01", "lowest speed", 1),
        ("too-tight".into(), "", "keys[1]", 2),
        ("key-modes".into(), "--corner-radius 0", "--corner-radius 5", 1),
    ];
    for (track, flags, cause, min_suggestions) in cases {
        let message = summary(&track, flags)["message"].as_str().unwrap().to_owned();
        let suggestions = suggested_flags(&message);
        assert!(
            message.contains(cause) && suggestions.len() >= min_suggestions,
            "{track} {flags}: {message}"
        );
        for advice in &suggestions {
            assert_eq!(
                summary(&track, &format!("{flags} {advice}"))["end"],
                "finished",
                "{message}"
            );
        }
    }
    let [cut, raised] = ["--max-time 5", "--max-time 50"].map(|flags| summary("camelback", flags));
    assert!(
        cut["message"].as_str().unwrap().contains("raise --max-time")
            && raised["end"] == "finished"
    );
}

#[test]
fn a_ride_just_below_the_suggested_speed_stalls() {
    let track = case_path("flat-then-hairpin.txt");
    let advice = suggested_flags(summary(&track, "")["message"].as_str().unwrap());
    let speed: f64 = advice.last().unwrap().strip_prefix("--speed ").unwrap().parse().unwrap();
    assert_eq!(summary(&track, &format!("--speed {}", speed - 0.1))["end"], "stalled");
}
