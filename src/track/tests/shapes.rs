//! The curve that each format gives, the assumptions made for imports, and writing tracks back.

use super::*;

#[test]
fn a_serialised_spline_is_read_as_a_track() {
    let at = |x: f64, y: f64| Vec3::new(x, y, 0.0);
    let spline = Spline::from_vec(vec![
        Key::new(0.0, at(0.0, 20.0), Interpolation::Bezier(at(8.0, 19.0))),
        Key::new(1.5, at(20.0, 12.0), Interpolation::StrokeBezier(at(12.0, 14.0), at(28.0, 10.0))),
        Key::new(2.0, at(40.0, 9.0), Interpolation::CatmullRom),
        Key::new(4.0, at(60.0, 5.0), Interpolation::Cosine),
        Key::new(5.0, at(80.0, 4.0), Interpolation::Step(0.5)),
    ]);
    let loaded =
        track(&serde_json::to_string(&spline).unwrap(), &[("corner_radius", "0")]).unwrap();
    for u in [0.0, 0.7, 1.7, 3.1, 4.4] {
        assert!((loaded.curve.position(u) - spline.sample(u).unwrap()).norm() < 1e-9);
    }
}

#[test]
fn an_element_is_a_clamped_b_spline_split_at_strict_vertices() {
    let controls = [
        [0.0, 0.0, 0.0],
        [10.0, 2.0, 0.0],
        [20.0, 9.0, 3.0],
        [30.0, 1.0, 6.0],
        [40.0, 4.0, 2.0],
        [50.0, 0.0, 0.0],
        [60.0, 3.0, 1.0],
        [70.0, 0.0, 0.0],
    ];
    let mut vertices = controls.map(|vertex| (vertex, false)).to_vec();
    vertices[7].1 = true;
    vertices.extend([
        ([80.0, 0.0, 0.0], true),
        ([90.0, 0.0, 0.0], false),
        ([100.0, 8.0, 0.0], true),
    ]);
    let curve = track(&nl2elem_xml(&vertices, &[]), &[("corner_radius", "0")]).unwrap().curve;
    let p = controls.map(Vec3::from);
    let expected = [
        (0.0, p[0]),
        (1.0, p[1] / 4.0 + p[2] * 7.0 / 12.0 + p[3] / 6.0),
        (2.0, (p[2] + p[3] * 4.0 + p[4]) / 6.0),
        (2.5, (p[2] + p[3] * 23.0 + p[4] * 23.0 + p[5]) / 48.0),
        (5.5, Vec3::new(75.0, 0.0, 0.0)),
        (6.5, Vec3::new(90.0, 2.0, 0.0)),
    ];
    for (u, point) in expected {
        assert!((curve.position(u) - point).norm() < 1e-9, "at {u}");
    }
}

#[test]
fn an_elements_up_vectors_apply_at_their_fractions_of_its_length() {
    let curve = track(&rolling_element(), &[]).unwrap().curve;
    let up = |fraction: f64| curve.authored_up(&curve.point_at_s(fraction * curve.length(), 0));
    assert_close(up(0.0).z, 0.0, 1e-9);
    assert_close(up(1.0).z, 1.0, 1e-9);
    let tangent = curve.point_at_s(0.4 * curve.length(), 0).tangent;
    assert_close(up(0.4).cross(&tangent).dot(&Vec3::new(0.0, 1.0, 0.5)), 0.0, 1e-9);
}

#[test]
fn import_options_rotate_scale_and_offset_the_track() {
    let start =
        |text: &str, flags: &[(&str, &str)]| track(text, flags).unwrap().curve.position(0.0);
    assert!(
        (start("1 2 3\n9 9 9\n", &[("up", "z"), ("scale", "2")]) - Vec3::new(2.0, 6.0, -4.0))
            .norm()
            < 1e-12
    );
    assert_close(start(&nl2_csv(80), &[]).y, 11.1, 1e-3);
    assert_close(start(&nl2_csv(80), &[("offset", "0.5")]).y, 10.5, 1e-3);
    assert_close(start(&nl2_csv(80), &[("line", "heart")]).y, 10.0, 1e-3);
    assert_close(start(&rolling_element(), &[("line", "rails")]).y, 21.1, 1e-2);
}

#[test]
fn an_import_reports_its_assumptions_and_flags_override_them() {
    let hill = "0 0 0\n20 10 0\n40 0 0\n";
    let assumed = track(hill, &[]).unwrap();
    assert_close(assumed.zones()[0].to, assumed.curve.length() / 2.0, 0.3);
    assert_eq!(assumed.settings.friction, VaryingCoefficient::Constant(0.025));
    assert!(
        ["lift", "--friction 0.025", "--drag 2e-5"]
            .iter()
            .all(|word| assumed.notices_text().contains(word))
    );
    let overridden = track(hill, &[("no_lift", "true"), ("friction", "0")]).unwrap();
    assert!(
        overridden.zones().is_empty()
            && overridden.settings.friction == VaryingCoefficient::Constant(0.0)
    );
    assert!(!overridden.notices_text().contains("0.025"));
}

#[test]
fn a_circuit_is_recognised_by_its_ends() {
    let circle = |points: u32| {
        (0..points)
            .map(|i| f64::from(10 * i).to_radians())
            .map(|a| format!("{:.4} 0 {:.4}\n", 20.0 * a.cos(), 20.0 * a.sin()))
            .collect::<String>()
    };
    for (points, closed) in [(32, false), (36, true), (37, true), (39, true)] {
        let curve = track(&circle(points), &[]).unwrap().curve;
        assert_eq!(curve.is_closed(), closed, "{points} points");
        if closed {
            assert_close(curve.length(), 40.0 * std::f64::consts::PI, 1e-2);
        }
    }
}

#[test]
fn a_converted_track_rides_the_same_as_its_source() {
    let flags = [("dt", "0.004"), ("scale", "1.5")];
    let export = nl2_csv(80);
    let element = rolling_element();
    for source in [
        POINTS_CSV,
        EVERY_FIELD,
        &export,
        &element,
        RATIONAL_OBJ,
        NUM_OPT_TRACK,
        case!("linear-ends.json"),
        "circuit",
        "key-modes",
        "inline-roll",
    ] {
        let original = track(source, &flags).unwrap();
        let mut written = Vec::new();
        original.write_with_all_settings(&mut written).unwrap();
        assert!(
            last_row_bits(track_from_bytes(&written).unwrap()) == last_row_bits(original),
            "{source}"
        );
    }
}

#[test]
fn an_obj_gives_its_lines_in_any_order_and_its_curves_exactly() {
    assert_close(
        track(RATIONAL_OBJ, &[]).unwrap().curve.length(),
        10.0 * std::f64::consts::PI,
        1e-7,
    );
    let vertices = "v 0 20 0\nv 20 16 0\nv 45 6 0\nv 70 9 6\n";
    let outcome_with =
        |rest: &str| last_row_bits(track(&format!("{vertices}{rest}"), &[]).unwrap());
    let line = last_row_bits(track(&vertices.replace("v ", ""), &[]).unwrap());
    for rest in [
        "l 2 3\nl 4 3\nl 1 2\n",
        "L -4/1 -3/2 \\\n -2 -1",
        "",
        "l 1 2 3 4\nv 0 0 0\nv 1 0 0\nl 5 6",
    ] {
        assert!(outcome_with(rest) == line, "{rest}");
    }
    let bezier = outcome_with("cstype bezier\ndeg 3\ncurv 0 1 1 2 3 4\nparm u 0 1\nend");
    let saved = case!("bspline.obj");
    for text in [
        saved.into(),
        saved.to_uppercase(),
        saved.replace(' ', ","),
        format!("My curve\n{}", saved.replace(' ', "\t")),
    ] {
        assert!(last_row_bits(track(&text, &[]).unwrap()) == bezier, "{text}");
    }
    for (rest, expected_text) in [
        ("f 1 2 3", "it is a mesh"),
        ("l 1 2 3\nl 2 4", "line 2: the lines branch"),
        ("l 1 9", "no vertex `9`"),
    ] {
        assert!(
            track(&format!("{vertices}{rest}"), &[])
                .unwrap_err()
                .to_string()
                .contains(expected_text)
        );
    }
}

#[test]
fn num_opt_segments_are_hermite_polynomials() {
    let loaded = track(NUM_OPT_TRACK, &[]).unwrap();
    for u in [0.0, 0.3, 0.77, 1.0_f64] {
        assert!(
            (loaded.curve.position(u) - Vec3::new(10.0 * u, 20.0 - u.powi(7), 0.0)).norm() < 1e-12
        );
    }
    assert!(
        loaded.zones().is_empty() && loaded.settings.friction == VaryingCoefficient::Constant(0.0)
    );
    // The estimated first derivatives are 2, 4 and 2, the second 1, 0 and −1, and the third −½, −1
    // and −½. The first segment's midpoint follows from those.
    let estimated = track(r#"{"positions": [[0, 0, 0], [4, 0, 0], [8, 0, 0]]}"#, &[]).unwrap();
    let middle = 2.0 + 11.0 / 64.0 * (2.0 - 4.0) + 3.0 / 128.0 + (-0.5 + 1.0) / 768.0;
    assert_close(estimated.curve.position(0.5).x, middle, 1e-12);
}

#[test]
fn version_1_is_written_whenever_it_can_hold_the_track() {
    let cases: [(&str, &[_], _); 5] = [
        ("circuit", &[], 1),
        (case!("bspline.obj"), &[("blend", "10")], 1),
        ("circuit", &[("blend", "3")], 2),
        ("circuit", &[("bank", "blend")], 2),
        (NUM_OPT_TRACK, &[], 2),
    ];
    for (source, flags, version) in cases {
        let mut written = Vec::new();
        track(source, flags).unwrap().write_with_all_settings(&mut written).unwrap();
        let written: serde_json::Value = serde_json::from_slice(&written).unwrap();
        assert!(
            written["version"] == version
                && written["settings"]["blend"].is_null() == (version == 1)
        );
    }
}
