//! The NoLimits 2 CSV: its layout, its frame, and riding it again.

use heartline::nalgebra::Vector3;

use crate::{Folder, number};

const HEADER: &str = "\"No.\"\t\"PosX\"\t\"PosY\"\t\"PosZ\"\t\"FrontX\"\t\"FrontY\"\t\"FrontZ\"\t\
    \"LeftX\"\t\"LeftY\"\t\"LeftZ\"\t\"UpX\"\t\"UpY\"\t\"UpZ\"";

#[test]
fn a_level_straight_is_written_as_its_rails() {
    let folder = Folder::with_track(r#"{"points": [[0, 5, 0], [0, 5, 100]]}"#);
    assert_eq!(folder.run("convert in.json -o out.csv").status, 0);
    let text = folder.read_text("out.csv").replace("-0.000000", "0.000000");
    let frame =
        "0.000000\t0.000000\t1.000000\t1.000000\t0.000000\t0.000000\t0.000000\t1.000000\t0.000000";
    assert!(text.starts_with(&format!("{HEADER}\n1\t0.000000\t3.900000\t0.000000\t{frame}\n2\t")));
    assert!(text.ends_with(&format!("\t0.000000\t3.900000\t100.000000\t{frame}")));
}

#[test]
fn the_front_vector_follows_the_rails_as_they_wind_round_the_heartline() {
    let folder = Folder::new();
    folder.run("convert inline-roll -o out.csv");
    let row = |line: &str| {
        let numbers = Vec::from_iter(line.split('\t').map(|cell| cell.parse::<f64>().unwrap()));
        [1, 4, 7, 10].map(|first| Vector3::from_column_slice(&numbers[first..first + 3]))
    };
    let rows = Vec::from_iter(folder.read_text("out.csv").lines().skip(1).map(row));
    assert!(rows.iter().any(|[.., up]| up.y < -0.9));
    for window in rows.windows(3) {
        let [_, front, left, up] = window[1];
        let chord = window[2][0] - window[0][0];
        assert!((chord.normalize() - front).norm() < 2e-3);
        assert!((up.cross(&front) - left).norm() < 1e-5);
    }
}

#[test]
fn an_export_rides_the_same_with_the_flags_that_it_names() {
    let folder = Folder::new();
    let converted = ["circuit", "rough", "launch", "inline-roll", "back-seat"];
    let mut exports = Vec::from(converted.map(|name| (format!("convert {name}"), name)));
    folder.run("optimise camelback -o better.json");
    exports.push(("optimise camelback".into(), "better.json"));
    for (command, track) in exports {
        let stderr = folder.run(&format!("{command} -o out.csv")).stderr;
        let (_, flags) = stderr.split_once("to ride it as here, give ").unwrap();
        let lines = [format!("run {track}"), format!("run out.csv {flags}")];

        let [original, reimported] = lines.each_ref().map(|line| folder.run_json(line));
        assert_eq!(
            (&original["end"], &original["closed"]),
            (&reimported["end"], &reimported["closed"])
        );
        for axis in ["g_vert", "g_lat", "g_long"] {
            for end in ["min", "max"] {
                let error = number(&reimported[axis][end]) - number(&original[axis][end]);
                assert!(error.abs() < 0.05, "{track}: {axis} {end} is off by {error}");
            }
        }

        // The longitudinal force jumps at each knot and zone, so only the other two are
        // compared along the whole ride.
        let [original, reimported] = lines.map(|line| {
            let rows = folder.run(&format!("{line} --csv - --select s,g_vert,g_lat")).stdout;
            let row = |line: &str| {
                Vector3::from_iterator(line.split(',').map(|cell| cell.parse::<f64>().unwrap()))
            };
            Vec::from_iter(rows.lines().skip(1).map(row))
        });
        for row in original {
            let index = reimported.partition_point(|other| other.x < row.x);
            let matching = reimported[index.min(reimported.len() - 1)];
            assert!((matching - row).yz().amax() < 0.05, "{track}: {row} against {matching}");
        }
    }
}
