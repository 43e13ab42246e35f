//! No verdict misleads, and every piece of advice works when it is followed.

mod stalls;

use serde_json::Value;

use crate::{case, heartline, number, summary, words};

fn kinds(summary: &Value, kind: &str) -> usize {
    summary["events"].as_array().unwrap().iter().filter(|event| event["kind"] == kind).count()
}

/// Each run of flags and their values in a message.
pub fn advised(message: &str) -> Vec<String> {
    let message = message.replace(". ", ";");
    let runs = message
        .split([';', ',', '(', ')'])
        .filter_map(|clause| Some(&clause[clause.find("--")?..]));
    let flags = |run: &str| {
        if run.starts_with("--zone '") {
            return run.to_owned();
        }
        let words = words(run);
        let mut kept = Vec::new();
        for (index, word) in words.iter().enumerate() {
            if !word.starts_with("--")
                && (!words[index - 1].starts_with("--") || words[index - 1] == "--no-lift")
            {
                break;
            }
            kept.push(*word);
        }
        kept.join(" ")
    };
    runs.map(flags).collect()
}

#[test]
fn a_ride_that_does_not_finish_has_no_pass_unless_the_user_cut_it() {
    let cases = [
        (case("flat-then-hairpin.txt"), "", false, " of 134 m judged"),
        (case("millimetres.csv"), "", false, "does not finish"),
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
        let ran = heartline(&["run", &case(name), "--check-limits"]);
        assert!(ran.status == 1 && ran.stderr.contains(rule), "{}", ran.stderr);
    }
}

#[test]
fn a_plane_loop_is_never_blamed_for_a_lateral_force() {
    for speed in ["21", "23", "25"] {
        let summary = summary(&case("planar-loop.json"), &format!("--speed {speed}"));
        let text = summary["events"].to_string() + &summary["limits"].to_string();
        assert!(!text.contains("and lateral") && kinds(&summary, "limit") <= 4, "{text}");
    }
}

#[test]
fn the_run_up_to_a_fold_is_marked_and_is_no_peak() {
    let summary = summary(&case("crest.txt"), "");
    assert!(summary["end"] == "too_tight" && kinds(&summary, "run_up") == 1);
    assert!(number(&summary["g_vert"]["min"]) > -1.0);
}

#[test]
fn converge_gives_a_reason_wherever_it_has_not_the_methods_order() {
    for flags in ["drift-stall", "camelback --dt 0.004", "inline-roll --dt 0.004"] {
        let ran = heartline(&words(&format!("converge --json {flags}")));
        let verlet = &serde_json::from_str::<Value>(&ran.stdout).unwrap()["solvers"][1];
        let is_second = verlet["order"].as_f64().is_some_and(|order| (order - 2.0).abs() <= 0.25);
        assert_eq!(verlet["note"].is_null(), is_second, "{verlet}");
    }
}

#[test]
fn all_advice_on_how_a_ride_ended_gets_it_to_its_end() {
    let cases = [
        (case("flat-then-hairpin.txt"), "", "Friction takes the difference", 2),
        (case("millimetres.csv"), "", "--scale 0.001", 1),
        (case("crest.txt"), "", "move the point on line 3", 1),
        (case("crest-mm.txt"), "--scale 0.001", "--scale 0.0", 1),
        ("circuit".into(), "--bank instant --dt 0.004", "The bank", 1),
        ("drift-stall".into(), "", "v3's drift", 2),
        ("valley".into(), "--friction 0 --dt 0.01", "least speed", 1),
        ("too-tight".into(), "", "keys[1]", 2),
        ("key-modes".into(), "--corner-radius 0", "--corner-radius 5", 1),
    ];
    for (track, flags, cause, count) in cases {
        let message = summary(&track, flags)["message"].as_str().unwrap().to_owned();
        let advice = advised(&message);
        assert!(message.contains(cause) && advice.len() >= count, "{track} {flags}: {message}");
        for advice in advice.iter() {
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
fn the_least_speed_is_the_least() {
    let track = case("flat-then-hairpin.txt");
    let advice = advised(summary(&track, "")["message"].as_str().unwrap());
    let speed: f64 = advice.last().unwrap().strip_prefix("--speed ").unwrap().parse().unwrap();
    assert_eq!(summary(&track, &format!("--speed {}", speed - 0.1))["end"], "stalled");
}
