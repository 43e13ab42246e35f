//! Figures and notices that must be right on a marble run, and on a track that is typed by hand.

use crate::{Table, assert_prints, case_path, heartline, number, summary};

const MARBLE_FLAGS: &str = "--speed 0 --offset 0 --mass 5g --inertia 0";

#[test]
fn a_car_too_large_for_its_track_gets_a_notice_with_the_flags_to_fix_it() {
    let notices = |flags| summary(&case_path("marble.json"), flags)["notices"].to_string();
    assert!(notices("--offset 0 --mass 5g --max-time 1").contains("200 m across"));
    assert!(notices("").contains("--inertia 0") && notices("").contains("--offset 0"));
    assert!(!notices(MARBLE_FLAGS).contains("proportion"));
    assert!(!summary("camelback", "--mass 80")["notices"].to_string().contains("proportion"));
    assert!(
        (number(&summary(&case_path("marble.json"), MARBLE_FLAGS)["duration"]) - 0.77).abs()
            < 0.005
    );
}

#[test]
fn a_marble_runs_figures_have_enough_digits_and_agree_on_the_airtime() {
    let rows = Table::from_ride(&case_path("marble.json"), MARBLE_FLAGS);
    let airtime_ticks = rows.column("g_vert")[1..].iter().filter(|g| **g < 0.0).count();
    let airtime = format!("{:.2} s", 0.001 * airtime_ticks as f64);
    let highlights = summary(&case_path("marble.json"), MARBLE_FLAGS)["highlights"].to_string();
    assert!(highlights.contains(&format!("for {airtime}")), "{highlights}");
    let line = format!("run marble.json {MARBLE_FLAGS}");
    assert_prints(case_path(""), &line, 0, &format!("airtime {airtime}"));
    assert_prints(case_path(""), &line, 0, "km/h) at 1.5");
}

#[test]
fn a_curve_that_rises_after_its_first_point_gets_a_notice() {
    let notices = |flags| summary(&case_path("hump.json"), flags)["notices"].to_string();
    assert!(notices("").contains("rises 9.7 cm after its first point"), "{}", notices(""));
    assert!(!notices("--speed 5").contains("rises"));
}

#[test]
fn a_train_finishes_the_whole_length() {
    let length = number(&summary("back-seat", "--dt 0.01")["length"]);
    let page = heartline(&["report", "back-seat", "--dt", "0.01", "-o", "-"]).stdout;
    assert!(page.contains(&format!("with the front car at {length:.1} m")));
}
