//! Regression tests of importing: small track files that are easy to misread or wrongly refuse.

use crate::verdicts::suggested_flags;
use crate::{Table, assert_prints, case_path, heartline, number, summary, temp_folder_with};

fn notices(name: &str, flags: &str) -> String {
    summary(&case_path(name), flags)["notices"].to_string()
}

#[test]
fn a_header_gives_the_position_and_the_bank() {
    let level = Table::from_ride(&case_path("unknown-header.csv"), "--every 500");
    assert!(level.column("up_y").iter().all(|up| (up - 1.0).abs() < 1e-9));
    assert!(notices("unknown-header.csv", "").contains("left out `dist`, `fwdX`"));

    // Going along +x, a roll to the right turns up toward +z.
    let rolled = Table::from_ride(&case_path("roll-column.csv"), "");
    let middle = rolled.column("u").iter().position(|&u| u >= 1.0).unwrap();
    assert!((rolled.column("up_z")[middle] - 0.5_f64.sqrt()).abs() < 1e-3);
    assert!((rolled.column("up_z").last().unwrap() - 1.0).abs() < 1e-9);
}

#[test]
fn a_recording_is_refused_as_a_track() {
    for name in ["phone-log.csv", "force-log.csv"] {
        let output = heartline(&["run", &case_path(name)]);
        assert!(
            output.status == 2 && output.stderr.contains("looks like a recording"),
            "{}",
            output.stderr
        );
    }
}

#[test]
fn each_format_ends_at_the_last_point_in_its_file() {
    let ends = [
        ("polyline.obj", [70.0, 9.0, 6.0]),
        ("bspline.obj", [70.0, 9.0, 6.0]),
        ("six-columns.txt", [55.0, 3.0, 20.0]),
        ("two-columns.csv", [90.0, 20.0, 0.0]),
        ("xyz-objects.json", [40.0, 8.0, 0.0]),
        ("quoted-newline.csv", [40.0, 0.0, 0.0]),
    ];
    for (name, end) in ends {
        let rows = Table::from_ride(&case_path(name), "--every 100000");
        for (axis, expected) in ["x", "y", "z"].into_iter().zip(end) {
            assert!((rows.column(axis)[1] - expected).abs() < 1e-6, "{name}");
        }
    }
    assert!(notices("two-columns.csv", "").contains("vertical plane"));
    assert!(
        Table::from_ride(&case_path("six-columns.txt"), "")
            .column("up_z")
            .iter()
            .any(|&up| up > 0.5)
    );
}

#[test]
fn smoothing_does_not_bend_an_end() {
    let rows = Table::from_ride(&case_path("quick-roll.csv"), "--inertia 0 --max-time 0.01");
    assert!((rows.column("g_vert")[0] - 1.0).abs() < 0.05);
    assert!((rows.column("heart_speed")[0] - 5.0).abs() < 0.15);
}

#[test]
fn a_slight_kink_is_gentle_unless_a_radius_is_given() {
    let min_g_vert =
        |flags| number(&summary(&case_path("linear-ends.json"), flags)["g_vert"]["min"]);
    assert!(min_g_vert("") > 0.5 && min_g_vert("--corner-radius 5") < -5.0);
}

#[test]
fn a_peak_force_at_a_clamped_end_is_explained() {
    let text = heartline(&["run", &case_path("ends-in-a-bend.nl2elem"), "--speed", "25"]).stdout;
    let (_, after_label) = text.split_once("longitudinal").unwrap();
    let next_line = after_label.lines().nth(1).unwrap();
    assert!(next_line.contains("is clamped to an end"), "{text}");
}

#[test]
fn two_scalar_keys_at_one_place_are_a_step() {
    let expected = (15.0_f64.powi(2) - 2.0 * 0.1 * 9.80665 * 30.0).sqrt();
    let speeds = Table::from_ride(&case_path("friction-step.json"), "--solver verlet")
        .at_distances("speed", &[29.9, 60.0]);
    assert!((speeds[0] - 15.0).abs() < 1e-9 && (speeds[1] - expected).abs() < 0.005, "{speeds:?}");
}

#[test]
fn the_flags_that_a_notice_suggests_finish_the_ride_and_clear_the_notice() {
    for (name, flag) in [
        ("z-up.sp", "--up z"),
        ("millimetres.csv", "--scale 0.001"),
        ("hill.nl2elem", "--no-lift --speed"),
    ] {
        let original = summary(&case_path(name), "--max-time 1");
        let notices =
            original["notices"].as_array().unwrap().iter().filter_map(|notice| notice.as_str());
        let advice =
            notices.flat_map(suggested_flags).find(|advice| advice.starts_with(flag)).unwrap();
        let with_advice = summary(&case_path(name), &advice);
        assert!(
            with_advice["end"] == "finished" && !with_advice["notices"].to_string().contains(flag),
            "{name}"
        );
    }
    for sample in ["planar-loop.json", "polyline.obj", "hill.nl2elem", "dive.txt"] {
        assert!(!notices(sample, "--max-time 1").contains("--up z"));
    }
}

#[test]
fn column_names_may_contain_spaces_and_units_may_have_their_own_row() {
    assert_eq!(summary(&case_path("spaced-header.csv"), "")["end"], "finished");
    assert_prints(case_path(""), "run units-row.csv", 0, "unit is `ft`; --scale 0.3048");
    for header in ["X;Y;Z\n[ft];[ft];[ft]", "a;b;c\nft;ft;ft", "x y z\n(ft) (ft) (ft)"] {
        let folder =
            temp_folder_with(&[("file", &format!("{header}\n0;82;0\n66;75;0\n180;20;0\n"))]);
        assert_prints(folder, "run file", 0, "--scale 0.3048");
    }
}

#[test]
fn a_curve_rides_whatever_else_its_obj_file_holds() {
    let text = std::fs::read_to_string(case_path("trimmed-surface.obj")).unwrap()
        + "stech cparma 1 1\nusemap off\nmaplib a.map\nbevel on\ndeg 20 20\nsurf 0 1 0 1 1 2\n\
           parm u 0 1e9\ntrim 0 1 1\nend\n";
    assert_prints(temp_folder_with(&[("file", &text)]), "run file", 0, "finished");
}

#[test]
fn a_park_rides_from_any_archive() {
    let names = ["zipped-folder.zip", "backslash.nl2pkg", "deflate64.nl2pkg", "zipped-package.zip"];
    let lengths = names.map(|name| number(&summary(&case_path(name), "--max-time 0.1")["length"]));
    assert_eq!(lengths, [lengths[0]; 4]);
}

#[test]
fn an_unsupported_format_is_identified_by_its_content() {
    assert_prints(case_path(""), "run path.gpx", 2, "this is a GPX file");
    for (text, format_name) in [
        ("<?xml version=\"1.0\"?><kml><Document/></kml>", "KML"),
        ("<!DOCTYPE svg PUBLIC \"\" \"\">\n<svg/>", "SVG"),
        ("  0\r\nSECTION\r\n  2\r\nENTITIES\r\n  0\r\nEOF\r\n", "DXF"),
        ("PK\x03\x04\0\0", "ZIP"),
    ] {
        assert_prints(temp_folder_with(&[("file", text)]), "run file", 2, format_name);
    }
}
