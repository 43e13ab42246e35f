//! Small files that were once misread or refused, each with its right answer.

use crate::verdicts::advised;
use crate::{Table, assert_says, case, folder_of, heartline, number, summary};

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
    for sample in ["planar-loop.json", "polyline.obj", "hill.nl2elem", "dive.txt"] {
        assert!(!notices(sample, "--max-time 1").contains("--up z"));
    }
}

#[test]
fn names_may_have_blanks_and_units_a_row_of_their_own() {
    assert_eq!(summary(&case("spaced-header.csv"), "")["end"], "finished");
    assert_says(case(""), "run units-row.csv", 0, "unit is `ft`; --scale 0.3048");
    for header in ["X;Y;Z\n[ft];[ft];[ft]", "a;b;c\nft;ft;ft", "x y z\n(ft) (ft) (ft)"] {
        let folder = folder_of(&[("file", &format!("{header}\n0;82;0\n66;75;0\n180;20;0\n"))]);
        assert_says(folder, "run file", 0, "--scale 0.3048");
    }
}

#[test]
fn a_curve_rides_whatever_else_its_obj_file_holds() {
    let text = std::fs::read_to_string(case("trimmed-surface.obj")).unwrap()
        + "stech cparma 1 1\nusemap off\nmaplib a.map\nbevel on\ndeg 20 20\nsurf 0 1 0 1 1 2\n\
           parm u 0 1e9\ntrim 0 1 1\nend\n";
    assert_says(folder_of(&[("file", &text)]), "run file", 0, "finished");
}

#[test]
fn a_park_rides_from_any_archive() {
    let names = ["zipped-folder.zip", "backslash.nl2pkg", "deflate64.nl2pkg", "zipped-package.zip"];
    let lengths = names.map(|name| number(&summary(&case(name), "--max-time 0.1")["length"]));
    assert_eq!(lengths, [lengths[0]; 4]);
}

#[test]
fn another_format_is_named_by_its_content() {
    assert_says(case(""), "run path.gpx", 2, "this is a GPX file");
    for (text, words) in [
        ("<?xml version=\"1.0\"?><kml><Document/></kml>", "KML"),
        ("<!DOCTYPE svg PUBLIC \"\" \"\">\n<svg/>", "SVG"),
        ("  0\r\nSECTION\r\n  2\r\nENTITIES\r\n  0\r\nEOF\r\n", "DXF"),
        ("PK\x03\x04\0\0", "ZIP"),
    ] {
        assert_says(folder_of(&[("file", text)]), "run file", 2, words);
    }
}
