//! Recordings of one ride of `circuit`, in the formats of different phone apps. Each begins 3 s
//! before the ride starts.

mod comparisons;

use crate::{assert_prints, case_path, heartline, temp_folder_with};

const WITH_GRAVITY: [&str; 7] =
    ["control", "with-gyro", "sensor-logger", "gaps", "epoch", "clock", "with-speed"];
const WITHOUT_GRAVITY: [&str; 2] = ["no-gravity", "phyphox-linear"];

#[test]
fn every_recording_is_aligned_with_the_same_shift_or_the_reason_is_given() {
    let folder = case_path("recordings");
    let compare = |track, name| format!("report {track} --compare {name}.csv -o -");
    for name in WITH_GRAVITY {
        let fits = "shifted by -3.05 s, which fits best, and is close";
        assert_prints(&folder, &compare("circuit", name), 0, fits);
    }
    for name in WITHOUT_GRAVITY {
        assert_prints(&folder, &compare("circuit", name), 2, "gravity was subtracted");
    }
    assert_prints(&folder, &compare("inline-roll", "control"), 0, "does not fit this ride");
}

#[test]
fn a_recording_is_refused_as_a_track_or_a_trace_but_any_two_can_be_diffed() {
    let folder = case_path("recordings");
    for name in WITH_GRAVITY.into_iter().chain(WITHOUT_GRAVITY) {
        for command in ["run", "audit circuit", "report circuit -o - --trace"] {
            assert_prints(&folder, &format!("{command} {name}.csv"), 2, "--compare");
        }
        assert_prints(&folder, &format!("diff {name}.csv {name}.csv"), 0, "534 rows");
    }
    assert_prints(&folder, "diff control.csv clock.csv", 0, "of 4 columns");
    assert_prints(&folder, "diff control.csv no-gravity.csv", 1, "tick 0: az");
}

#[test]
fn a_trace_with_positions_near_one_g_in_size_is_not_taken_for_a_recording() {
    let folder = temp_folder_with(&[("slope.json", r#"{"points": [[0, 10, 0], [12, 1, 0]]}"#)]);
    let track = folder.path().join("slope.json");
    let rows = heartline(&["run", track.to_str().unwrap(), "--dt", "0.01", "--csv", "-"]).stdout;
    let time_and_position = |line: &str| {
        let cells: Vec<&str> = line.split(',').collect();
        [cells[1], cells[4], cells[5], cells[6]].join(",") + "\n"
    };
    std::fs::write(
        folder.path().join("path.csv"),
        rows.lines().map(time_and_position).collect::<String>(),
    )
    .unwrap();
    assert_prints(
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
