//! The NoLimits 2 CSV: its layout, its frame, and riding it again.

use heartline::nalgebra::Vector3;

use crate::{Folder, number};

const HEADER: &str = "\"No.\"\t\"PosX\"\t\"PosY\"\t\"PosZ\"\t\"FrontX\"\t\"FrontY\"\t\"FrontZ\"\t\
    \"LeftX\"\t\"LeftY\"\t\"LeftZ\"\t\"UpX\"\t\"UpY\"\t\"UpZ\"";

#[test]
fn a_level_straight_is_written_as_its_rails() {
    let folder = Folder::with(r#"{"points": [[0, 5, 0], [0, 5, 100]]}"#);
    assert_eq!(folder.run("convert in.json -o out.csv").status, 0);
    let text = folder.text("out.csv").replace("-0.000000", "0.000000");
    let frame =
        "0.000000\t0.000000\t1.000000\t1.000000\t0.000000\t0.000000\t0.000000\t1.000000\t0.000000";
    assert!(text.starts_with(&format!("{HEADER}\n1\t0.000000\t3.900000\t0.000000\t{frame}\n2\t")));
    assert!(text.ends_with(&format!("\t0.000000\t3.900000\t100.000000\t{frame}")));
}

#[test]
fn the_front_follows_the_rails_as_they_wind_round_the_heartline() {
    let folder = Folder::new();
    folder.run("convert inline-roll -o out.csv");
    let row = |line: &str| {
        let numbers = Vec::from_iter(line.split('\t').map(|cell| cell.parse::<f64>().unwrap()));
        [1, 4, 7, 10].map(|first| Vector3::from_column_slice(&numbers[first..first + 3]))
    };
    let rows = Vec::from_iter(folder.text("out.csv").lines().skip(1).map(row));
    assert!(rows.iter().any(|[.., up]| up.y < -0.9));
    for three in rows.windows(3) {
        let [_, front, left, up] = three[1];
        assert!(((three[2][0] - three[0][0]).normalize() - front).norm() < 2e-3);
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
        let said = folder.run(&format!("{command} -o out.csv")).stderr;
        let (_, flags) = said.split_once("to ride it as here, give ").unwrap();
        let lines = [format!("run {track}"), format!("run out.csv {flags}")];

        let [own, read] = lines.each_ref().map(|line| folder.json(line));
        assert_eq!((&own["end"], &own["closed"]), (&read["end"], &read["closed"]));
        for axis in ["g_vert", "g_lat", "g_long"] {
            for end in ["min", "max"] {
                let error = number(&read[axis][end]) - number(&own[axis][end]);
                assert!(error.abs() < 0.05, "{track}: {axis} {end} is off by {error}");
            }
        }

        // The longitudinal force jumps at each knot and zone, so only the others are held throughout.
        let [own, read] = lines.map(|line| {
            let rows = folder.run(&format!("{line} --csv - --select s,g_vert,g_lat")).stdout;
            let row = |line: &str| {
                Vector3::from_iterator(line.split(',').map(|cell| cell.parse::<f64>().unwrap()))
            };
            Vec::from_iter(rows.lines().skip(1).map(row))
        });
        for row in own {
            let beside = read[read.partition_point(|other| other.x < row.x).min(read.len() - 1)];
            assert!((beside - row).yz().amax() < 0.05, "{track}: {row} against {beside}");
        }
    }
}
