//! Files that other people made, which cannot be shipped. `HEARTLINE_REAL_TRACKS` names their
//! folder.

use crate::{Table, heartline, number, summary};

const TRACK_FILES: [&str; 11] = [
    "nl2-csv/two-arrows-0.1m.csv",
    "nl2-csv/two-arrows-0.5m.csv",
    "nl2-csv/two-arrows-2m.csv",
    "nl2-csv/flat-circuit-0.05m.csv",
    "nl2-csv/flat-with-roll-0.05m.csv",
    "nl2elem/drop.nl2elem",
    "points/custom.sp",
    "points/good-ride.sp",
    "points/star.sp",
    "kexedit/shuttle-track.csv",
    "obj/blender-curve.obj",
];

fn real_path(name: &str) -> String {
    let path = format!("{}/{name}", std::env::var("HEARTLINE_REAL_TRACKS").unwrap());
    assert!(std::path::Path::new(&path).is_file(), "{path} is missing");
    path
}

fn rms(values: impl ExactSizeIterator<Item = f64>) -> f64 {
    let count = values.len() as f64;
    (values.map(|value| value * value).sum::<f64>() / count).sqrt()
}

#[test]
#[ignore = "needs HEARTLINE_REAL_TRACKS"]
fn two_arrows_rides_alike_at_three_spacings() {
    let distances: Vec<f64> = (0..4360).map(|index| 0.25 * f64::from(index)).collect();
    let rides = [0, 1, 2].map(|index| {
        let summary = summary(&real_path(TRACK_FILES[index]), "");
        assert_eq!(summary["end"], "finished");
        (
            number(&summary["duration"]),
            Table::from_ride(&real_path(TRACK_FILES[index]), "--every 3")
                .at_distances("g_vert", &distances),
        )
    });
    let pairs = [[0, 1], [0, 2], [1, 2]].map(|pair| pair.map(|index| &rides[index]));
    for [(duration_a, forces_a), (duration_b, forces_b)] in pairs {
        let duration_error = (duration_a / duration_b - 1.0).abs();
        let force_error = rms(forces_a.iter().zip(forces_b).map(|(a, b)| a - b));
        println!(
            "two spacings differ by {:.3}% in duration and {force_error:.3} g RMS",
            100.0 * duration_error
        );
        assert!(duration_error < 0.01 && force_error < 0.15);
    }
}

#[test]
#[ignore = "needs HEARTLINE_REAL_TRACKS"]
fn the_auto_bank_leaves_less_lateral_force_than_two_arrows_designed_bank() {
    let [designed, auto] = ["", "--bank auto"].map(|flags| {
        let lateral = Table::from_ride(
            &real_path(TRACK_FILES[1]),
            &format!("--solver verlet --every 3 {flags}"),
        )
        .column("g_lat");
        assert!(lateral.len() > 25_000);
        (rms(lateral.iter().copied()), lateral.iter().fold(0.0, |most, g| g.abs().max(most)))
    });
    println!("lateral g, RMS and peak: designed {designed:.3?}, auto {auto:.3?}");
    assert!(auto.0 < designed.0);
}

#[test]
#[ignore = "needs HEARTLINE_REAL_TRACKS"]
fn a_ride_matches_kexedits_speed_and_vertical_force() {
    let flags = "--solver verlet --line heart --no-lift --speed 30 --offset 0.99 --inertia 0 --friction 0.021 --friction-model weight --drag 2e-5";
    let ours = Table::from_ride(&real_path("kexedit/shuttle-track.csv"), flags);
    let theirs =
        Table::parse(&std::fs::read_to_string(real_path("kexedit/shuttle-expected.csv")).unwrap());
    let mut distances = theirs.column("s");
    let end = *distances.last().unwrap();
    distances.retain(|s| (5.0..end - 5.0).contains(s));
    let errors = |name: &str| {
        ours.at_distances(name, &distances)
            .into_iter()
            .zip(theirs.at_distances(name, &distances))
            .map(|(a, b)| a - b)
    };
    let speed_error = errors("speed").fold(0.0, |most, error| error.abs().max(most));
    let force_error = rms(errors("g_vert"));
    println!(
        "against KexEdit: speed within {speed_error:.3} m/s, vertical force {force_error:.3} g RMS"
    );
    assert!(speed_error < 0.05 && force_error < 0.05);
}

#[test]
#[ignore = "needs HEARTLINE_REAL_TRACKS"]
fn every_file_rides_or_gets_working_advice_and_converts_to_the_same_ride() {
    let folder = tempfile::tempdir().unwrap();
    let converted = folder.path().join("converted.json").to_str().unwrap().to_owned();
    for path in TRACK_FILES.map(real_path) {
        let original = summary(&path, "");
        if original["end"] == "too_tight" {
            let advice = crate::verdicts::suggested_flags(original["message"].as_str().unwrap());
            let names_the_place = original["message"].as_str().unwrap().contains("ease that bend");
            assert!(!advice.is_empty() || names_the_place, "{path}");
            for flags in advice {
                assert_eq!(summary(&path, &flags)["end"], "finished", "{path} {flags}");
            }
        } else {
            assert!(["finished", "stalled"].contains(&original["end"].as_str().unwrap()), "{path}");
        }
        assert_eq!(
            original["closed"],
            ["circuit", "star", "blender"].iter().any(|name| path.contains(name)),
            "{path}"
        );
        assert_eq!(heartline(&["convert", &path, "-o", &converted]).status, 0);
        let after_conversion = summary(&converted, "");
        assert!(
            ["end", "duration", "cost", "drift", "g_lat"]
                .iter()
                .all(|field| original[field] == after_conversion[field]),
            "{path}"
        );
    }
}

/// The settings with which the original solver made the traces in `num-opt/`.
const ORIGINAL_SOLVER_FLAGS: &str = "--mass 1 --inertia 0.1 --offset 0.5 --speed 4 --dt 0.004";

fn audit(track: &str, trace: &str, flags: &str) -> serde_json::Value {
    let paths = [track, trace].map(|name| real_path(&format!("num-opt/{name}")));
    let flags = format!("--json {ORIGINAL_SOLVER_FLAGS} {flags}");
    serde_json::from_str(
        &heartline(&[&["audit", &paths[0], &paths[1]], &crate::words(&flags)[..]].concat()).stdout,
    )
    .unwrap()
}

/// The ticks of an audit's findings whose kind is in the space-separated list `kinds`.
fn finding_ticks(audit: &serde_json::Value, kinds: &str) -> Vec<u64> {
    let findings = audit["findings"].as_array().unwrap().iter();
    findings
        .filter(|finding| kinds.contains(finding["kind"].as_str().unwrap()))
        .map(|finding| finding["tick"].as_u64().unwrap())
        .collect()
}

#[test]
#[ignore = "needs HEARTLINE_REAL_TRACKS"]
fn audits_of_the_original_solvers_traces_agree_with_an_independent_check() {
    let rule_violations = "off_tube off_sphere energy_jump not_finite bad_time";
    let base = audit("base.json", "base-trace.csv", "");
    assert!(base["law"] == "v3" && finding_ticks(&base, "swerve") == [2923], "{base}");
    assert!(finding_ticks(&base, rule_violations).iter().all(|&tick| tick == 2923), "{base}");

    let with_friction = audit("base.json", "base-friction-trace.csv", "--friction 0.01");
    let predicted_drift = -0.5 * 9.80665_f64.powi(2) * 0.004 * 12.652;
    assert!(
        with_friction["law"] == "v3" && (number(&with_friction["duration"]) - 12.652).abs() < 1e-6,
        "{with_friction}"
    );
    assert!(
        (number(&with_friction["drift"]) / predicted_drift - 1.0).abs() < 0.01
            && finding_ticks(&with_friction, rule_violations).is_empty(),
        "{with_friction}"
    );

    let rough = audit("rough.json", "rough-trace.csv", "");
    assert!(rough["law"] == "v3" && finding_ticks(&rough, "swerve")[0] == 848, "{rough}");
}

#[test]
#[ignore = "needs HEARTLINE_REAL_TRACKS"]
fn the_original_solvers_track_lengths_and_run_are_matched_with_the_blend_bank() {
    for (name, length) in [("base", 181.0105), ("rough", 187.1021), ("positions-only", 224.8594)] {
        let ride = summary(&real_path(&format!("num-opt/{name}.json")), "");
        assert!((number(&ride["length"]) - length).abs() < 1e-4);
    }
    let ours = Table::from_ride(
        &real_path("num-opt/base.json"),
        &format!("{ORIGINAL_SOLVER_FLAGS} --bank blend"),
    );
    let theirs =
        Table::parse(&std::fs::read_to_string(real_path("num-opt/base-trace.csv")).unwrap());
    let vectors = |table: &Table, prefix: &str| {
        let [x, y, z] = ["x", "y", "z"].map(|axis| table.column(&format!("{prefix}_{axis}")));
        (0..theirs.rows.len() - 3)
            .map(move |row| heartline::nalgebra::Vector3::new(x[row], y[row], z[row]))
    };
    let speed_error =
        rms(vectors(&ours, "v").zip(vectors(&theirs, "v")).map(|(a, b)| a.norm() - b.norm()));
    let bank_error = rms(vectors(&ours, "up")
        .zip(vectors(&theirs, "up"))
        .map(|(a, b)| a.angle(&b).to_degrees()));
    println!("blend against the original: {speed_error:.4} m/s and {bank_error:.3}° RMS");
    assert!(speed_error < 0.05 && bank_error < 1.0);
}

#[test]
#[ignore = "needs HEARTLINE_REAL_TRACKS"]
fn a_train_has_the_speed_that_nolimits_logged() {
    let flags = "--line heart --offset 0 --inertia 0 --no-lift --speed 6.2074 --friction 0.025 --friction-model weight --drag 0 --cars 8 --car-spacing 1.643 --solver verlet";
    let ours = Table::from_ride(&real_path("nl2-telemetry/track.csv"), flags);
    let logged =
        Table::parse(&std::fs::read_to_string(real_path("nl2-telemetry/expected.csv")).unwrap());
    let errors =
        ours.at_distances("speed", &logged.column("s")).into_iter().zip(logged.column("speed"));
    let error = rms(errors.map(|(ours, theirs)| ours - theirs));
    println!("a train against NoLimits 2: {error:.3} m/s RMS");
    assert!(error < 0.1);
}

#[test]
#[ignore = "needs HEARTLINE_REAL_TRACKS"]
fn each_park_lies_on_the_rails_that_nolimits_exported_from_it() {
    use heartline::nalgebra::Vector3;
    for (park, export) in [
        ("rolls", "nl2park/rolls.csv"),
        ("strict", "nl2park/strict.csv"),
        ("periodic", "nl2-csv/flat-circuit-0.05m.csv"),
    ] {
        let ours = Table::from_ride(
            &real_path(&format!("nl2park/{park}.nl2park")),
            "--cars 1 --gravity 0 --friction 0 --drag 0 --speed 2 --wheelbase 0",
        );
        let [com, up] = ["com", "up"].map(|prefix| {
            let [x, y, z] = ["x", "y", "z"].map(|axis| ours.column(&format!("{prefix}_{axis}")));
            (0..x.len()).map(|row| Vector3::new(x[row], y[row], z[row])).collect::<Vec<_>>()
        });
        let mut row = 0;
        let mut max_miss = 0.0_f64;
        let mut max_roll_degrees = 0.0_f64;
        for line in std::fs::read_to_string(real_path(export)).unwrap().lines().skip(1) {
            let cells: Vec<f64> =
                line.split('\t').map(|cell| cell.trim().parse().unwrap()).collect();
            let [position, front, normal] =
                [1, 4, 10].map(|first| Vector3::from_column_slice(&cells[first..first + 3]));
            while row + 1 < com.len()
                && (com[row + 1] - position).norm() < (com[row] - position).norm()
            {
                row += 1;
            }
            // Ticks are 2 mm apart, so only a miss across the track or beyond that counts.
            let miss = com[row] - position;
            max_miss = max_miss.max(miss.cross(&front).norm()).max(miss.norm() - 0.001);
            // The export smooths its tangent where curvature jumps, so only the roll is compared.
            max_roll_degrees =
                max_roll_degrees.max(up[row].cross(&normal).dot(&front).abs().asin().to_degrees());
            assert!(up[row].dot(&normal) > 0.999);
        }
        println!("{park} against its export: {:.2} mm and {max_roll_degrees:.3}°", 1e3 * max_miss);
        assert!(max_miss < 0.002 && max_roll_degrees < 0.2);
    }
}

#[test]
#[ignore = "needs HEARTLINE_REAL_TRACKS"]
fn whole_parks_finish_with_the_figures_of_an_independent_reader() {
    let rides = [
        ("sitdown", [723.0, 23.7, -0.7, 3.8, 4.0]),
        ("rock-it-man", [653.0, 26.7, -0.9, 5.6, 2.0]),
        ("hydra", [905.0, 25.0, -1.0, 3.4, 7.0]),
    ];
    for (name, expected) in rides {
        let path = real_path(&format!("nl2park/{name}.nl2park"));
        let train = summary(&path, "");
        // The independent reader rode the rails with no wheelbase, and an imported track's drag.
        let one_car = summary(&path, "--cars 1 --wheelbase 0 --drag 2e-5");
        assert!(
            train["end"] == "finished" && train["seats"].as_array().unwrap().len() > 1,
            "{name}"
        );
        let found = [
            &one_car["length"],
            &one_car["max_speed"],
            &one_car["g_vert"]["min"],
            &one_car["g_vert"]["max"],
            &one_car["inversions"],
        ];
        for ((found, expected), tolerance) in
            found.into_iter().zip(expected).zip([0.5, 0.1, 0.1, 0.1, 0.0])
        {
            assert!(
                (number(found) - expected).abs() <= tolerance,
                "{name}: {found}, not {expected}"
            );
        }
    }
    let package = summary(&real_path("nl2park/package.nl2pkg"), "--line heart --wheelbase 0");
    assert!((number(&package["length"]) - 87.8184).abs() < 1e-3);
}

#[test]
#[ignore = "needs HEARTLINE_REAL_TRACKS"]
fn whole_parks_pass_without_a_jolt_or_an_alarm() {
    for name in ["sitdown", "rock-it-man", "hydra"] {
        let path = real_path(&format!("nl2park/{name}.nl2park"));
        for settings in [&[][..], &[("cars", "1")], &[("seat", "back")], &[("solver", "verlet")]] {
            let ride = heartline::Track::open_with(&path, settings).unwrap().ride().finish();
            let alarm = ride.events().iter().find(|event| event.is_alarm());
            assert!(alarm.is_none(), "{name} {settings:?}: {alarm:?}");
            assert!(ride.verdict().passes() && ride.verdict().is_of_whole_ride(), "{name}");
        }
        let forward = crate::parks::peak_force(&summary(&path, ""), "g_long");
        println!("{name}: {forward:.2} g forward or backward");
        assert!(forward < 3.0);
    }
}
