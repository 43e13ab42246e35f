//! A stall is explained where the car first stops, and a gentle ride is said to be gentle.

use super::suggested_flags;
use crate::{assert_prints, case_path, heartline, number, summary, temp_folder_with};

fn message(track: &str, flags: &str) -> String {
    summary(track, flags)["message"].as_str().unwrap().to_owned()
}

#[test]
fn a_brake_that_leaves_too_little_speed_is_named_and_its_fix_keeps_the_limits() {
    let track = case_path("brake-stall.json");
    let message = message(&track, "");
    assert!(message.contains("leaves too little speed for the 36 m after it"), "{message}");
    assert!(!message.contains("--speed") && !message.contains("riction"), "{message}");
    let [advice] = &suggested_flags(&message)[..] else { panic!("{message}") };
    assert!(advice.starts_with("--set zone1.speed="));
    assert_eq!(summary(&track, advice)["limits"]["pass"], true);
}

#[test]
fn the_advice_on_a_loop_is_the_least_that_clears_the_loop() {
    let track = case_path("loop-stall.json");
    let first = message(&track, "");
    assert!(first.contains("to reach the hilltop at 114 m, near points[8]"), "{first}");
    assert!(first.contains("stalls farther on") && first.contains("heartline optimise"));
    let speed: f64 = suggested_flags(&first)[1].strip_prefix("--speed ").unwrap().parse().unwrap();
    assert!(message(&track, &format!("--speed {speed}")).contains("The brake from 230 m"));
    assert!(message(&track, &format!("--speed {}", speed - 0.02)).contains("near points[8]"));
}

#[test]
fn a_speed_that_would_finish_over_the_limits_is_not_offered() {
    // The valley is gentle at first, but the speed for the hill after it is far too much there.
    let track = r#"{"points": [[0,8,0],[10,6,0],[20,0,0],[30,6,0],[50,22,0],[70,38,0]]}"#;
    let folder = temp_folder_with(&[("steep.json", track)]);
    let path = folder.path().join("steep.json");
    let path = path.to_str().unwrap();
    let stalled = summary(path, "--speed 0.5");
    assert!(number(&stalled["limits"]["margin"]) > 0.0);
    assert!(!stalled["message"].as_str().unwrap().contains("--speed"), "{}", stalled["message"]);
    let faster = summary(path, "--speed 25");
    assert!(faster["end"] == "finished" && faster["limits"]["pass"] == false);
    assert!(heartline(&["run", path, "--speed", "25"]).stdout.contains("`heartline optimise"));
}

#[test]
fn a_launch_too_weak_for_its_hill_gets_the_least_speed_as_advice() {
    let message = message("launch", "--set zone1.speed=28");
    // A sweep of the launch finds 31.23 m/s.
    assert!(
        message.contains("The hill itself") && message.contains("zone1.speed=31.3"),
        "{message}"
    );
}

#[test]
fn a_page_explains_a_stall_and_names_no_command() {
    let folder = temp_folder_with(&[]);
    let page = folder.path().join("ride.html");
    heartline(&["report", &case_path("brake-stall.json"), "-o", page.to_str().unwrap()]);
    let page = std::fs::read_to_string(page).unwrap();
    assert!(page.contains("too little speed for the 36 m") && page.contains("lowest brake speed"));
    assert!(!page.contains("optimise") && !page.contains("zone1"));
}

#[test]
fn a_level_lift_is_not_reported_as_the_worst_place_of_a_gentle_ride() {
    let track = "0 5 0\n20 5 0\n40 5 0\n60 5 0\n80 5 0\n100 4 0\n120 0 0\n140 0 0\n160 0 0\n";
    let folder = temp_folder_with(&[("gentle.txt", track)]);
    let path = folder.path().join("gentle.txt");
    let ride = summary(path.to_str().unwrap(), "--zone 'lift 0 90 4'");
    let verdict = ride["limits"]["message"].as_str().unwrap();
    assert!(verdict.contains("nothing comes near") && !verdict.contains("% to +"), "{verdict}");
    assert!((number(&ride["limits"]["margin"]) - 0.5).abs() < 0.011);
    let mut events = ride["events"].as_array().unwrap().iter();
    let worst = events.find(|event| event["message"].to_string().contains("smallest margin"));
    assert!(number(&worst.unwrap()["s"]) > 90.0, "{verdict}");
}

#[test]
fn a_brake_without_an_accel_gets_the_default_and_is_written_with_it() {
    let track = r#"{"points": [[0,0,0],[100,0,0]], "settings": {"speed": 20, "solver": "verlet"},
        "zones": [{"kind": "brake", "from": 10, "to": 90, "speed": 0}]}"#;
    let folder = temp_folder_with(&[("brake.json", track)]);
    assert_prints(&folder, "run brake.json", 0, "assumed 5 m/s²");
    // It takes 20²/(2·5) = 40 m to stop.
    assert_prints(&folder, "run brake.json", 0, "50.0 m along");
    assert_prints(&folder, "convert brake.json -o -", 0, r#""accel":5.0"#);
    assert_prints(&folder, "convert brake.json -o -", 0, r#""version": 1"#);
}
