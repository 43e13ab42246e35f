//! One ride of `circuit`, as different phones log it, from 3 s before it starts.

mod comparisons;

use crate::{assert_says, case, folder_of, heartline};

const WITH_GRAVITY: [&str; 7] =
    ["control", "with-gyro", "sensor-logger", "gaps", "epoch", "clock", "with-speed"];
const WITHOUT: [&str; 2] = ["no-gravity", "phyphox-linear"];

#[test]
fn each_is_laid_over_the_ride_at_one_shift_or_says_why_not() {
    let folder = case("recordings");
    let compare = |track, name| format!("report {track} --compare {name}.csv -o -");
    for name in WITH_GRAVITY {
        let fits = "shifted by -3.05 s, which fits best, and is close";
        assert_says(&folder, &compare("circuit", name), 0, fits);
    }
    for name in WITHOUT {
        assert_says(&folder, &compare("circuit", name), 2, "gravity was taken out");
    }
    assert_says(&folder, &compare("inline-roll", "control"), 0, "does not fit this ride");
}

#[test]
fn none_is_a_track_or_a_trace_but_any_two_may_be_compared() {
    let folder = case("recordings");
    for name in WITH_GRAVITY.into_iter().chain(WITHOUT) {
        for command in ["run", "audit circuit", "report circuit -o - --trace"] {
            assert_says(&folder, &format!("{command} {name}.csv"), 2, "--compare");
        }
        assert_says(&folder, &format!("diff {name}.csv {name}.csv"), 0, "534 rows");
    }
    assert_says(&folder, "diff control.csv clock.csv", 0, "of 4 columns");
    assert_says(&folder, "diff control.csv no-gravity.csv", 1, "tick 0: az");
}

#[test]
fn positions_of_the_size_of_a_force_are_still_a_trace() {
    let folder = folder_of(&[("slope.json", r#"{"points": [[0, 10, 0], [12, 1, 0]]}"#)]);
    let track = folder.path().join("slope.json");
    let rows = heartline(&["run", track.to_str().unwrap(), "--dt", "0.01", "--csv", "-"]).stdout;
    let cut = |line: &str| {
        let cells: Vec<&str> = line.split(',').collect();
        [cells[1], cells[4], cells[5], cells[6]].join(",") + "\n"
    };
    std::fs::write(folder.path().join("path.csv"), rows.lines().map(cut).collect::<String>())
        .unwrap();
    assert_says(
        &folder,
        "audit slope.json path.csv",
        0,
        "unexplained: no single step is clearly wrong, but it prints no speed",
    );
    let path = folder.path().join("path.csv");
    let [track, path] = [&track, &path].map(|path| path.to_str().unwrap());
    let report = heartline(&["report", track, "--compare", path, "-o", "-"]);
    assert!(report.status == 0 && !report.stdout.contains("recording"));
}
