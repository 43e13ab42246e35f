//! The `optimise` command: what it prints, what it refuses, and how it stops.

use serde_json::json;

use crate::{Folder, number};

#[test]
fn bad_input_is_refused_and_the_track_is_never_overwritten() {
    let track = include_str!("../../samples/camelback.json");
    let folder = Folder::with_track(track);
    for (flags, message) in [
        ("-o ./in.json", "this is one of the input files"),
        ("-o out.png", "end its name in .json or .csv"),
        ("-o - --json", "give -o a file"),
        ("--within -1m", "is not a distance above 0"),
        ("--within 2s", "wrong kind of unit"),
        ("--within 1e9", "give a distance from"),
        ("--keep 50", "is not a stretch of track"),
        ("--keep 50..20", "less than TO"),
        ("--keep 900..950", "is off the track"),
        ("--scale 1000 -o out.json", "would take at least"),
        ("--cars 50 --dt 1e-6 --max-time 100 -o out.json", "with --keep FROM..TO for the rest"),
    ] {
        let output = folder.run(&format!("optimise in.json {flags}"));
        assert!(
            output.status == 2 && output.stderr.contains(message),
            "{flags}: {}",
            output.stderr
        );
    }
    assert_eq!(folder.read_text("in.json"), track);
    assert_eq!(std::fs::read_dir(&folder.0).unwrap().count(), 1);
}

#[test]
fn a_result_that_does_not_pass_names_the_obstacle() {
    // A flat turn of 20 m radius at 25 m/s pulls 3.2 g: sideways if level, and upward if banked.
    let turn = |step: u32| {
        let angle = 0.25 * f64::from(step);
        [20.0 * angle.sin(), 5.0, 20.0 * angle.cos()]
    };
    let points = Vec::from_iter((0..14).map(turn));
    let folder = Folder::with_track(
        json!({ "points": points, "bank": "authored", "settings": { "speed": 25 } }),
    );
    for (line, message) in [
        ("in.json --within 10cm", "with --bank auto it passes"),
        ("rough --within 1cm", "give a larger --within"),
        ("rough --keep 40..280", "so it cannot move"),
        ("gap", "the track has a gap"),
    ] {
        let output = folder.run(&format!("optimize {line} -o out.json"));
        assert!(output.status == 1 && output.stderr.contains(message), "{line}: {}", output.stderr);
        assert!(output.stdout.contains("before") && output.stdout.contains("moved most"));
        std::fs::remove_file(folder.0.path().join("out.json")).unwrap();
    }
}

#[cfg(target_os = "linux")]
#[test]
fn one_core_writes_the_same_file_as_all_cores() {
    let folder = Folder::new();
    let status = std::fs::read_to_string("/proc/self/status").unwrap();
    let allowed = status.lines().find_map(|line| line.strip_prefix("Cpus_allowed_list:")).unwrap();
    let core = allowed.trim().split([',', '-']).next().unwrap();
    let mut pinned = std::process::Command::new("taskset");
    pinned.args(["-c", core, crate::HEARTLINE, "optimise", "camelback", "-o", "-"]);
    let on_one_core = String::from_utf8(pinned.output().unwrap().stdout).unwrap();
    assert!(on_one_core.contains("points"));
    assert_eq!(on_one_core, folder.run("optimise camelback -o -").stdout);
}

#[cfg(target_os = "linux")]
#[test]
fn ctrl_c_writes_the_best_track_so_far() {
    use rustix::process::{Pid, Signal, kill_process};
    use std::process::Stdio;

    // A train on the auto bank makes a search that is many times longer than this test waits.
    let folder = Folder::new();
    let mut command = folder.command("optimise circuit --cars 4 --dt 0.002 --json -o out.json");
    let child = command.stdout(Stdio::piped()).spawn().unwrap();
    // The wait is in the child's own CPU time, which a busy machine does not change.
    let cpu_centiseconds = || {
        let stat = std::fs::read_to_string(format!("/proc/{}/stat", child.id())).unwrap();
        assert!(!stat.contains(") Z "), "the search ended by itself");
        stat.split(' ').nth(13).unwrap().parse::<u32>().unwrap()
    };
    while cpu_centiseconds() < 150 {
        std::thread::sleep(std::time::Duration::from_millis(20));
    }
    kill_process(Pid::from_child(&child), Signal::INT).unwrap();
    let output = child.wait_with_output().unwrap();
    assert_eq!(output.status.code(), Some(0));
    let result: serde_json::Value = serde_json::from_slice(&output.stdout).unwrap();
    assert_eq!(result["interrupted"], true);
    assert!(number(&result["after"]["cost"]) <= number(&result["before"]["cost"]));
    assert_eq!(result["after"]["cost"], folder.run_json("run out.json")["cost"]);
}
