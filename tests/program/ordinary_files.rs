//! Small files that were once misread or refused, each with its right answer.

use crate::verdicts::advised;
use crate::{Table, case, heartline, number, summary};

fn notices(name: &str, flags: &str) -> String {
    summary(&case(name), flags)["notices"].to_string()
}

#[test]
fn a_header_gives_the_position_and_the_bank() {
    let level = Table::of_ride(&case("unknown-header.csv"), "--every 500");
    assert!(level.column("up_y").iter().all(|up| (up - 1.0).abs() < 1e-9));
    assert!(notices("unknown-header.csv", "").contains("left out `dist`, `fwdX`"));

    // Going along +x, a roll to the right turns up toward +z.
    let rolled = Table::of_ride(&case("roll-column.csv"), "");
    let middle = rolled.column("u").iter().position(|&u| u >= 1.0).unwrap();
    assert!((rolled.column("up_z")[middle] - 0.5_f64.sqrt()).abs() < 1e-3);
    assert!((rolled.column("up_z").last().unwrap() - 1.0).abs() < 1e-9);
}

#[test]
fn a_recording_is_no_track() {
    for name in ["phone-log.csv", "force-log.csv"] {
        let ran = heartline(&["run", &case(name)]);
        assert!(ran.status == 2 && ran.stderr.contains("looks like a recording"), "{}", ran.stderr);
    }
}

#[test]
fn each_ends_where_its_file_says() {
    let ends = [
        ("polyline.obj", [70.0, 9.0, 6.0]),
        ("bspline.obj", [70.0, 9.0, 6.0]),
        ("six-columns.txt", [55.0, 3.0, 20.0]),
        ("two-columns.csv", [90.0, 20.0, 0.0]),
        ("xyz-objects.json", [40.0, 8.0, 0.0]),
        ("quoted-newline.csv", [40.0, 0.0, 0.0]),
    ];
    for (name, end) in ends {
        let rows = Table::of_ride(&case(name), "--every 100000");
        for (axis, expected) in ["x", "y", "z"].into_iter().zip(end) {
            assert!((rows.column(axis)[1] - expected).abs() < 1e-6, "{name}");
        }
    }
    assert!(notices("two-columns.csv", "").contains("upright plane"));
    assert!(Table::of_ride(&case("six-columns.txt"), "").column("up_z").iter().any(|&up| up > 0.5));
}

#[test]
fn smoothing_does_not_bend_an_end() {
    let rows = Table::of_ride(&case("quick-roll.csv"), "--inertia 0 --max-time 0.01");
    assert!((rows.column("g_vert")[0] - 1.0).abs() < 0.05);
    assert!((rows.column("heart_speed")[0] - 5.0).abs() < 0.15);
}

#[test]
fn a_slight_kink_is_gentle_unless_a_radius_is_given() {
    let least = |flags| number(&summary(&case("linear-ends.json"), flags)["g_vert"]["min"]);
    assert!(least("") > 0.5 && least("--corner-radius 5") < -5.0);
}

#[test]
fn a_peak_at_a_clamped_end_says_so() {
    let text = heartline(&["run", &case("ends-in-a-bend.nl2elem"), "--speed", "25"]).stdout;
    assert!(
        text.split_once("longitudinal")
            .unwrap()
            .1
            .lines()
            .nth(1)
            .unwrap()
            .contains("is clamped to an end"),
        "{text}"
    );
}

#[test]
fn two_scalar_keys_at_one_place_are_a_step() {
    let expected = (15.0_f64.powi(2) - 2.0 * 0.1 * 9.80665 * 30.0).sqrt();
    let speeds = Table::of_ride(&case("friction-step.json"), "--solver verlet")
        .along("speed", &[29.9, 60.0]);
    assert!((speeds[0] - 15.0).abs() < 1e-9 && (speeds[1] - expected).abs() < 0.005, "{speeds:?}");
}

#[test]
fn the_advice_in_a_notice_works() {
    for (name, sign) in [
        ("z-up.sp", "--up z"),
        ("millimetres.csv", "--scale 0.001"),
        ("hill.nl2elem", "--no-lift --speed"),
    ] {
        let first = summary(&case(name), "--max-time 1");
        let notices =
            first["notices"].as_array().unwrap().iter().filter_map(|notice| notice.as_str());
        let advice = notices.flat_map(advised).find(|advice| advice.starts_with(sign)).unwrap();
        let followed = summary(&case(name), &advice);
        assert!(
            followed["end"] == "finished" && !followed["notices"].to_string().contains(sign),
            "{name}"
        );
    }
    for sample in ["planar-loop.json", "polyline.obj", "hill.nl2elem"] {
        assert!(!notices(sample, "--max-time 1").contains("--up z"));
    }
}
