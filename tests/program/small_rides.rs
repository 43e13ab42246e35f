//! Figures and notices that must be right on a marble run, and on a track that is typed by hand.

use crate::{Table, assert_says, case, heartline, number, summary};

const MARBLE: &str = "--speed 0 --offset 0 --mass 5g --inertia 0";

#[test]
fn a_car_out_of_all_proportion_is_told_with_the_flags_that_mend_it() {
    let notices = |flags| summary(&case("marble.json"), flags)["notices"].to_string();
    assert!(notices("--offset 0 --mass 5g --max-time 1").contains("200 m across"));
    assert!(notices("").contains("--inertia 0") && notices("").contains("--offset 0"));
    assert!(!notices(MARBLE).contains("proportion"));
    assert!(!summary("camelback", "--mass 80")["notices"].to_string().contains("proportion"));
    assert!((number(&summary(&case("marble.json"), MARBLE)["duration"]) - 0.77).abs() < 0.005);
}

#[test]
fn a_marbles_figures_have_its_digits_and_one_airtime() {
    let rows = Table::of_ride(&case("marble.json"), MARBLE);
    let lifted = rows.column("g_vert")[1..].iter().filter(|g| **g < 0.0).count();
    let airtime = format!("{:.2} s", 0.001 * lifted as f64);
    let events = summary(&case("marble.json"), MARBLE)["highlights"].to_string();
    assert!(events.contains(&format!("for {airtime}")), "{events}");
    let line = format!("run marble.json {MARBLE}");
    assert_says(case(""), &line, 0, &format!("airtime {airtime}"));
    assert_says(case(""), &line, 0, "km/h) at 1.5");
}

#[test]
fn a_curve_that_rises_after_its_first_point_says_so() {
    let notices = |flags| summary(&case("hump.json"), flags)["notices"].to_string();
    assert!(notices("").contains("rises 9.7 cm after its first point"), "{}", notices(""));
    assert!(!notices("--speed 5").contains("rises"));
}

#[test]
fn a_train_finishes_the_whole_length() {
    let length = number(&summary("back-seat", "--dt 0.01")["length"]);
    let page = heartline(&["report", "back-seat", "--dt", "0.01", "-o", "-"]).stdout;
    assert!(page.contains(&format!("with the front car at {length:.1} m")));
}
