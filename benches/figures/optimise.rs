//! What a search costs in `heartline optimise`, as seconds and as plain rides of the same track.

use std::path::Path;
use std::process::Command;
use std::time::Instant;

use serde_json::{Value, json};

use crate::headless::HEARTLINE;
use crate::median;

/// Seconds taken by a command, and what it prints as JSON.
fn time_command(args: &[&str]) -> (f64, Value) {
    let start = Instant::now();
    let output = Command::new(HEARTLINE).args(args).arg("--json").output().unwrap();
    let printed = serde_json::from_slice(&output.stdout);
    let printed = printed.unwrap_or_else(|_| String::from_utf8_lossy(&output.stderr).trim().into());
    (start.elapsed().as_secs_f64(), printed)
}

/// Writes `circuit` ten times over as one open track, with each lap 50 m to the side of the last.
fn write_ten_circuits(folder: &Path) -> String {
    let circuit: Value = serde_json::from_str(include_str!("../../samples/circuit.json")).unwrap();
    let lap = circuit["points"].as_array().unwrap();
    let point = |index: usize| {
        let [x, y, z] = [0, 1, 2].map(|axis| lap[index % lap.len()][axis].as_f64().unwrap());
        [x, y, z + 50.0 * index as f64 / lap.len() as f64]
    };
    let points: Vec<[f64; 3]> = (0..=10 * lap.len()).map(point).collect();
    let path = folder.join("ten-circuits.json").to_str().unwrap().to_owned();
    let mut track = json!({ "points": points, "settings": circuit["settings"] });
    std::fs::write(&path, track.to_string()).unwrap();

    let lap_length = heartline::Track::open(&path).unwrap().length() / 10.0;
    let zones = (0..10).map(f64::from).flat_map(|lap| {
        let [start, end] = [lap, lap + 1.0].map(|laps| laps * lap_length);
        [
            json!({ "kind": "lift", "from": start, "to": start + 69.0, "speed": 5 }),
            json!({ "kind": "brake", "from": end - 29.0, "to": end - 1.0, "speed": 5, "accel": 7 }),
        ]
    });
    track["zones"] = zones.collect();
    std::fs::write(&path, track.to_string()).unwrap();
    path
}

/// Times the searches. The longest takes minutes, so it needs `HEARTLINE_LONG_SEARCH` to be set.
pub fn search_cost(folder: &Path) {
    let long_track = std::env::var_os("HEARTLINE_LONG_SEARCH").map(|_| write_ten_circuits(folder));
    let mut searches = vec![("rough", "rough", "2m", 5), ("circuit", "circuit", "1m", 3)];
    searches.extend(long_track.as_deref().map(|path| ("ten circuits", path, "1m", 1)));
    for (name, track, within, rounds) in searches {
        let round = |_| {
            (
                time_command(&["optimise", track, "--within", within]),
                time_command(&["run", track]).0,
            )
        };
        let rounds: Vec<_> = (0..rounds).map(round).collect();
        let ((_, result), _) = &rounds[0];
        let cost = |ride: &str| result[ride]["cost"].as_f64().unwrap_or_else(|| panic!("{result}"));
        println!(
            "  {name} within {within}: {:.2} s, {:.0} × `run`, {} rides, cost {:.1} to {:.1}",
            median(rounds.iter().map(|((seconds, _), _)| *seconds)),
            median(rounds.iter().map(|((seconds, _), run_seconds)| seconds / run_seconds)),
            result["rides"],
            cost("before"),
            cost("after")
        );
    }
}
