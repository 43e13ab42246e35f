//! Trains on the command line.

use crate::{Table, heartline, number, summary, words};

#[test]
fn the_summary_and_the_columns_agree_on_every_seat() {
    let ride = summary("back-seat", "--dt 0.005");
    let rows = Table::from_ride("back-seat", "--dt 0.005");
    let seats = ride["seats"].as_array().unwrap();
    let least = |column: &str| rows.column(column).into_iter().fold(f64::INFINITY, f64::min);
    assert_eq!(seats.len(), 8);
    for axis in ["g_vert", "g_lat", "g_long"] {
        assert_eq!(rows.column(axis), rows.column(&format!("{axis}_front")));
        assert_eq!(number(&seats[7][axis]["min"]), least(&format!("{axis}_back")));
    }
    assert!(least("g_vert_back") < least("g_vert_front") - 0.5);
    assert!(number(&seats[7]["airtime"]) > 0.5 && seats[0]["airtime"] == 0.0);
    assert!(ride["limits"]["message"].as_str().unwrap().contains("in the back car"));

    let back = summary("back-seat", "--dt 0.005 --seat 8");
    assert!((number(&back["g_vert"]["min"]) - least("g_vert_back")).abs() < 0.01);
}

#[test]
fn a_train_that_cannot_be_ridden_is_given_the_reason() {
    for (flags, status, text) in [
        ("shake --cars 3", 2, "fixed to the track"),
        ("camelback --cars 3 --bank blend", 2, "--bank auto"),
        ("camelback --cars 50 --car-spacing 4", 2, "196.0 m long"),
        ("camelback --cars 3 --seat 4", 2, "no seat 4"),
        ("camelback --cars 51", 2, "from 1 to 50"),
        ("camelback --cars 3 --seat rear", 2, "back"),
        ("camelback --cars 3 --dt 0.01", 0, "a trial ride with one car"),
        ("too-tight --cars 3 --seat back", 1, "too_tight"),
        ("gap --cars 3 --seat back", 1, "has a gap"),
    ] {
        let output = heartline(&words(&format!("run {flags}")));
        let printed = output.stderr + &output.stdout;
        assert!(output.status == status && printed.contains(text), "{flags}: {printed}");
    }
}
