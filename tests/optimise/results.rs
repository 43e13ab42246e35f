//! What the search finds: known answers, and the bounds that every result keeps to.

use heartline::nalgebra::Vector3;
use heartline::{Curve, End, Track};
use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};
use serde_json::{Value, json};

use crate::{Folder, number, vector};

type Vec3 = Vector3<f64>;

fn points(file: &Value) -> Vec<Vec3> {
    file["points"].as_array().unwrap().iter().map(vector).collect()
}

fn curve(file: &Value) -> Curve {
    Curve::through_points(&points(file), file["closed"] == true).unwrap()
}

/// Values of `u` about 0.1 m apart, so that they fall between the optimiser's own samples too.
fn parameters(curve: &Curve) -> Vec<f64> {
    let count = (10.0 * curve.length()).ceil();
    (0..=count as u32).map(|index| curve.u_at(curve.length() * f64::from(index) / count)).collect()
}

/// The least distance between two places that are over 15 m apart along the track, which is 150
/// points of `path`.
fn min_clearance(path: &[Vec3], is_closed: bool) -> f64 {
    let squared_distances_from = |first: usize| {
        let end = if is_closed { (path.len() + first - 150).min(path.len()) } else { path.len() };
        (first + 150..end).map(move |second| (path[second] - path[first]).norm_squared())
    };
    (0..path.len()).flat_map(squared_distances_from).fold(f64::INFINITY, f64::min).sqrt()
}

/// Asserts that the track file `after` keeps every bound that the manual gives, relative to
/// `before`. No point may move by more than `within` metres.
#[track_caller]
fn assert_within_bounds(before: &Value, after: &Value, within: f64) {
    let curves = [before, after].map(curve);
    let parameters = parameters(&curves[0]);
    let [old, new] = curves
        .each_ref()
        .map(|curve| Vec::from_iter(parameters.iter().map(|&u| curve.position(u))));
    let displacements = Vec::from_iter(old.iter().zip(&new).map(|(old, new)| (new - old).norm()));
    let moved = displacements.iter().copied().fold(0.0, f64::max);
    assert!(moved <= within, "it moved by {moved} m");

    let lowest = |path: &[Vec3]| path.iter().map(|point| point.y).fold(f64::INFINITY, f64::min);
    assert!(lowest(&new) > lowest(&old) - 1e-3, "it dug from {} to {}", lowest(&old), lowest(&new));
    let [old_clearance, new_clearance] =
        [&old, &new].map(|path| min_clearance(path, curves[0].is_closed()));
    assert!(
        new_clearance > old_clearance.min(3.0) - 5e-3,
        "a pass closed from {old_clearance} to {new_clearance} m"
    );
    for u in [*curves[0].u_range().start(), *curves[0].u_range().end()] {
        assert!((curves[1].position(u) - curves[0].position(u)).norm() < 1e-9);
        assert!((curves[1].tangent(u) - curves[0].tangent(u)).norm() <= 1e-3);
    }

    let zones = |file: &Value| file["zones"].as_array().cloned().unwrap_or_default();
    assert_eq!(zones(before).len(), zones(after).len());
    for (old_zone, new_zone) in zones(before).iter().zip(zones(after)) {
        let [from, to] = ["from", "to"].map(|edge| curves[0].u_at(number(&old_zone[edge])));
        for (edge, u) in [("from", from), ("to", to)] {
            assert!((curves[1].s_at(u) - number(&new_zone[edge])).abs() < 1e-3);
        }
        let mut in_zone =
            parameters.iter().zip(&displacements).filter(|(u, _)| (from..to).contains(u));
        assert!(in_zone.all(|(_, moved)| *moved < 6e-3));
    }
}

/// Optimises `in.json`, asserts that the result is within its bounds, and returns the JSON output.
#[track_caller]
fn optimise_and_check(folder: &Folder, within: f64, flags: &str) -> Value {
    let result =
        folder.run_json(&format!("optimise in.json --within {within} {flags} -o out.json"));
    assert_within_bounds(&folder.read_json("in.json"), &folder.read_json("out.json"), within);
    result
}

fn cost_ratio(result: &Value) -> f64 {
    number(&result["after"]["cost"]) / number(&result["before"]["cost"])
}

#[test]
fn the_rough_loop_passes_and_costs_less() {
    let folder = Folder::with_track(include_str!("../../samples/rough.json"));
    let result = optimise_and_check(&folder, 2.0, "");
    assert_eq!(result["before"]["limits"]["pass"], false);
    assert_eq!(result["after"]["limits"]["pass"], true);
    assert!(cost_ratio(&result) < 0.85);
    assert_eq!(result["before"], folder.run_json("run in.json"));
    assert_eq!(result["after"], folder.run_json("run out.json"));
}

#[test]
fn a_hill_that_is_too_high_is_lowered_or_the_shortfall_is_reported() {
    let folder = Folder::with_track(include_str!("../cases/short-hill.json"));
    let result = optimise_and_check(&folder, 3.0, "");
    assert_eq!(result["before"]["end"], "stalled");
    assert_eq!(result["after"]["limits"]["pass"], true);

    // The crest is 3 m above the start, and may fall by 1 m. Friction takes 0.7 m in the 140 m to
    // it, and 4 m/s climbs 0.8 m, which leaves the car 1.9 m short.
    let heights = [10, 10, 10, 8, 6, 8, 11, 13, 11, 8, 6, 6, 6];
    let points = Vec::from_iter((0..).zip(heights).map(|(index, y)| [20 * index, y, 0]));
    let settings =
        json!({ "speed": 4, "friction": 0.005, "dt": 0.02, "solver": "verlet", "max_time": 1e4 });
    let folder = Folder::with_track(json!({ "points": points, "settings": settings }));
    let output = folder.run("optimise in.json --within 1m -o out.json");
    assert_eq!(output.status, 1);
    assert!(
        output.stderr.contains("lacks the energy for about 1.9 m of height"),
        "{}",
        output.stderr
    );
    assert!(folder.read_json("out.json")["points"].is_array());
}

#[test]
fn the_circuit_costs_less_and_its_helix_stays_steady() {
    let folder = Folder::with_track(include_str!("../../samples/circuit.json"));
    let result = optimise_and_check(&folder, 1.0, "");
    assert!(cost_ratio(&result) < 0.85);

    let mut ride = folder.open_track("out.json").ride();
    let mut forces = Vec::new();
    while ride.step().is_ok() {
        if (470.0..560.0).contains(&ride.now().distance()) {
            forces.push(ride.now().column("g_vert").unwrap());
        }
    }
    // A ripple of 0.1 g at the knots' spacing would rise and fall by about 1 g in all.
    let variation: f64 = forces.windows(2).map(|pair| (pair[1] - pair[0]).abs()).sum();
    assert!(variation < 0.3, "{variation}");
}

/// A level straight is the only track between two level ends that has no cost.
#[test]
fn a_bumpy_straight_comes_out_straight() {
    // The bumps fade out toward the ends, which are then level, and hold their direction.
    let bumpy = |x: f64| {
        let fade = (std::f64::consts::PI * ((x - 30.0) / 140.0).clamp(0.0, 1.0)).sin().powi(4);
        [x, 10.0 + 0.4 * fade * (x / 7.0).sin(), 0.3 * fade * (x / 9.0).cos()]
    };
    for spacing in [10, 1] {
        let bumps = Vec::from_iter((0..=200).step_by(spacing).map(f64::from).map(bumpy));
        let folder = Folder::with_track(json!({ "points": bumps, "settings": { "speed": 15 } }));
        let result = optimise_and_check(&folder, 1.0, "");
        assert!(cost_ratio(&result) < 1e-3, "{spacing}: {}", cost_ratio(&result));
        let off_line = |point: &Vec3| (point.y - 10.0).hypot(point.z);
        let worst = points(&folder.read_json("out.json")).iter().map(off_line).fold(0.0, f64::max);
        assert!(worst < 0.02, "{spacing}: {worst} m");
    }
}

#[test]
fn keep_holds_its_ranges_still_and_until_pass_moves_the_track_little() {
    let folder = Folder::with_track(include_str!("../../samples/rough.json"));
    let result = optimise_and_check(&folder, 2.0, "--keep 20..70m --keep 250..280");
    assert!(cost_ratio(&result) < 1.0);
    let [old, new] = ["in.json", "out.json"].map(|name| curve(&folder.read_json(name)));
    for u in (20..=70).chain(250..=280).map(|s| old.u_at(f64::from(s))) {
        assert!((new.position(u) - old.position(u)).norm() < 6e-3);
    }

    let result = optimise_and_check(&folder, 2.0, "--until-pass");
    assert!((0.0..0.02).contains(&number(&result["after"]["limits"]["margin"])));
    assert!(number(&result["moved"]) < 0.5);
    assert_eq!(folder.run_json("optimise out.json --until-pass")["moved"], 0.0);
}

#[test]
fn a_track_of_keys_or_points_is_optimised_and_keeps_its_authored_bank() {
    let key =
        |t: u32, value: [f64; 3]| json!({ "t": t, "value": value, "interpolation": "linear" });
    let roll = |t: u32, value: u32| json!({ "t": t, "value": value, "interpolation": "cosine" });
    let corners = [
        [0.0, 12.0, 0.0],
        [30.0, 6.0, 0.0],
        [60.0, 6.0, 10.0],
        [90.0, 4.0, 10.0],
        [120.0, 4.0, 10.0],
    ];
    let bank = json!({ "roll": [roll(10, 0), roll(40, 20), roll(100, 10)] });
    let keys = Vec::from_iter((0..).zip(corners).map(|(t, corner)| key(t, corner)));
    for (field, shape) in [("keys", json!(keys)), ("points", json!(corners))] {
        let settings = json!({ "corner_radius": 40 });
        let folder =
            Folder::with_track(json!({ field: shape, "bank": bank, "settings": settings }));
        let result = folder.run_json("optimise in.json --within 1m -o out.json");
        assert!(cost_ratio(&result) < 1.0, "{field}");
        let [old, new] = ["in.json", "out.json"].map(|name| {
            let mut ride = folder.open_track(name).ride();
            while ride.step().is_ok() {}
            ride.now().column("g_lat").unwrap()
        });
        assert!(old.abs() > 0.1 && (new - old).abs() < 0.02, "{field}: {old} and {new}");
    }
}

#[test]
fn a_ride_that_cannot_pass_still_gets_a_lower_cost() {
    // At a hundredth of its size, the circuit's forces change ten times too quickly for any shape.
    let flags = "--scale 0.01 --offset 0.011 --inertia 0 --speed 0.5";
    let result = Folder::new().run_json(&format!("optimise circuit {flags}"));
    assert_eq!(result["after"]["limits"]["pass"], false);
    assert!(cost_ratio(&result) < 0.99);
}

/// A falling track of five to eight points, with or without a lift.
fn random_tracks() -> impl Strategy<Value = Value> {
    let legs = prop::collection::vec((12.0..30.0, -9.0..5.0, -0.9..0.9), 4..8);
    (legs, 3.0..14.0, 0.01..0.04, any::<bool>()).prop_map(|(legs, speed, friction, has_lift)| {
        let mut point = Vec3::new(0.0, 30.0, 0.0);
        let mut heading = 0.0_f64;
        let mut points = vec![<[f64; 3]>::from(point)];
        for (length, rise, turn) in legs {
            point += Vec3::new(length * heading.cos(), rise, length * heading.sin());
            heading += turn;
            points.push(point.into());
        }
        let lift = json!({ "kind": "lift", "from": 0, "to": 10, "speed": 5 });
        let settings = json!({ "speed": speed, "friction": friction, "dt": 0.002, "max_time": 120 });
        json!({ "points": points, "settings": settings, "zones": Vec::from_iter(has_lift.then_some(lift)) })
    })
}

/// Whether a track finishes, whether it passes, and its cost negated, so that more is better.
fn rank(track: &Track) -> (bool, bool, f64) {
    let mut ride = track.ride();
    while ride.step().is_ok() {}
    let summary = ride.summary();
    let finishes = summary.end() == Some(End::FINISHED);
    (finishes, finishes && summary.verdict().passes(), -ride.now().column("cost").unwrap())
}

proptest! {
    #![proptest_config(Config {
        cases: 16,
        rng_seed: RngSeed::Fixed(1884),
        failure_persistence: None,
        max_shrink_iters: 0,
        ..Config::default()
    })]

    #[test]
    fn a_result_is_never_worse_and_stays_within_its_bounds(track in random_tracks(), within in 0.2..3.0) {
        let folder = Folder::with_track(track);
        optimise_and_check(&folder, within, "");
        prop_assert!(rank(&folder.open_track("out.json")) >= rank(&folder.open_track("in.json")));
    }
}
