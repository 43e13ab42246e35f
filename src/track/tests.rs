//! Reading tracks: every format, as people save it, and what is said about bad ones.

use std::path::Path;
use std::sync::Arc;

use proptest::prelude::*;
use splines::{Interpolation, Key, Spline};

use super::setting_types::Varying;
use super::*;
use crate::testing::{assert_close, mutated, outcome, seeded, sets_off_soundly, track};

macro_rules! case {
    ($name:literal) => {
        include_str!(concat!("../../tests/cases/", $name))
    };
}

/// A quarter circle of radius 20 m.
const RATIONAL_OBJ: &str = "v 20 0 0 1\nv 20 0 20 0.7071067811865476\nv 0 0 20 1\ncstype rat bspline\ndeg 2\ncurv 0 1 1 2 3\nparm u 0 0 0 1 1 1\nend\n";
/// `(10·u, 20 − u⁷, 0)`, as the original solver writes a track.
const ORIGINAL: &str = r#"{"points": [
    {"pos": [0, 20, 0], "deriv": [[10, 0, 0], [0, 0, 0], [0, 0, 0]], "optimizer_can_adjust_pos": false},
    {"pos": [10, 19, 0], "deriv": [[10, -7, 0], [0, -42, 0], [0, -210, 0]], "optimizer_can_adjust_pos": true}]}"#;
const POINTS: &str = "x,y,z\n0,30.5,0\n20.25,28,0\n50,8,-1.5\n90,20,5\n130,4,20\n";
const EVERY_FIELD: &str = include_str!("../../tests/fixtures/version-1-keys.json");
const TRACK_FILE: &str = r#"{"name": "Café", "points": [[0, 30, 0], [20, 28, 0], [50, 8, 0]], "settings": {"solver": "verlet"}}"#;

/// A quarter turn to the left of radius 20 m, falling, with the rider upright.
fn nl2_csv(rows: u32) -> String {
    let names = "No. PosX PosY PosZ FrontX FrontY FrontZ LeftX LeftY LeftZ UpX UpY UpZ";
    let header = names.split(' ').map(|name| format!("\"{name}\"")).collect::<Vec<_>>().join("\t");
    let row = |index: u32| {
        let angle = 1.5 * f64::from(index) / f64::from(rows);
        let cells = [
            20.0 * angle.sin(),
            10.0 - 2.0 * angle,
            20.0 * angle.cos(),
            0.0,
            0.0,
            0.0,
            0.0,
            0.0,
            0.0,
            0.0,
            1.0,
            -0.0,
        ];
        format!("\n{}\t{}", index + 1, cells.map(|cell| format!("{cell:.6}")).join("\t"))
    };
    header + &(0..rows).map(row).collect::<String>()
}

fn element(vertices: &[([f64; 3], bool)], rolls: &[([f64; 3], f64)]) -> String {
    let vertex = |([x, y, z], strict): &([f64; 3], bool)| {
        format!("<vertex><x>{x}</x><y>{y}</y><z>{z}</z><strict>{strict}</strict></vertex>\n")
    };
    let roll = |([x, y, z], coord): &([f64; 3], f64)| {
        format!("<roll><ux>{x}</ux><uy>{y}</uy><uz>{z}</uz><coord>{coord}</coord></roll>\n")
    };
    let nodes: String = vertices.iter().map(vertex).chain(rolls.iter().map(roll)).collect();
    format!("<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<root><element>\n{nodes}</element></root>")
}

fn rolling_element() -> String {
    let vertices = [0.0, 10.0, 20.0, 30.0, 40.0].map(|x| ([x, 20.0 - x * x / 200.0, 0.0], false));
    element(&vertices, &[([0.0, 1.0, 0.0], 0.0), ([0.0, 1.0, 0.5], 0.4), ([0.0, 0.0, 1.0], 1.0)])
}

fn from_bytes(bytes: &[u8]) -> Result<Track, FileError> {
    Track::build(Arc::new(Source::from_bytes(Path::new("test"), bytes)?), Overrides::default())
}

fn utf16(text: &str, bytes: fn(u16) -> [u8; 2]) -> Vec<u8> {
    text.encode_utf16().flat_map(bytes).collect()
}

#[test]
fn every_format_rides_the_same_in_any_encoding_and_line_ending() {
    for clean in
        [POINTS.into(), TRACK_FILE.into(), nl2_csv(80), rolling_element(), RATIONAL_OBJ.into()]
    {
        let marked = format!("\u{feff}{clean}");
        let saved = [
            marked.clone().into_bytes(),
            utf16(&marked, u16::to_le_bytes),
            utf16(&marked, u16::to_be_bytes),
            utf16(&clean, u16::to_le_bytes),
            encoding_rs::WINDOWS_1252.encode(&clean).0.into_owned(),
            clean.replace('\n', "\r\n").into_bytes(),
            clean.replace('\n', "\r").into_bytes(),
            format!("```\n{clean}\n```\n").into_bytes(),
            format!("\n\n{}\n\n", clean.replace('\n', "  \n\n")).into_bytes(),
        ];
        let expected = outcome(track(&clean, &[]).unwrap());
        for (index, bytes) in saved.iter().enumerate() {
            assert!(outcome(from_bytes(bytes).unwrap()) == expected, "variant {index} of {clean}");
        }
    }
    assert_eq!(from_bytes(&encoding_rs::WINDOWS_1252.encode(TRACK_FILE).0).unwrap().name, "Café");
    let japanese = TRACK_FILE.replace("Café", "ソリ");
    assert_eq!(from_bytes(&encoding_rs::SHIFT_JIS.encode(&japanese).0).unwrap().name, "ソリ");
}

#[test]
fn a_table_rides_the_same_however_it_is_laid_out() {
    let rows = POINTS.split_once('\n').unwrap().1;
    let each_row = |change: &dyn Fn(&[&str]) -> String| {
        POINTS
            .lines()
            .map(|line| change(&line.split(',').collect::<Vec<_>>()) + "\n")
            .collect::<String>()
    };
    let saved = [
        rows.into(),
        rows.replace(',', "  "),
        rows.replace(',', "\t"),
        rows.replace(',', ", "),
        rows.replace(',', ";").replace('.', ","),
        rows.replace(',', " ").replace('.', ","),
        format!("5 0\n{}", rows.replace(',', " ")),
        format!("# x y z\n{}", rows.replace(',', " ")),
        format!("X (m),Y (m),Z (m)\n{rows}"),
        format!("My ride, 2nd try\n\nsep=,\n{POINTS},,\n"),
        format!("{POINTS}Total,90.5,23.5\n"),
        format!("[draft] my ride\n{POINTS}"),
        POINTS.to_uppercase().replace('-', "\u{2212}"),
        POINTS.replace("50,8,-1.5\n", "50,8,-1.5\n# the dip\n50,8,-1.5\n// twice\n"),
        each_row(&|f| format!("{},\"a note, quoted\",{},{}", f[2], f[0], f[1])),
        each_row(&|f| format!("\"{}\",\"{}\",\"{}\"", f[0], f[1], f[2]).replace('.', ",")),
    ];
    let expected = outcome(track(POINTS, &[]).unwrap());
    for text in saved {
        assert!(outcome(track(&text, &[]).unwrap()) == expected, "{text}");
    }
    let export = nl2_csv(80);
    let expected = outcome(track(&export, &[]).unwrap());
    let doubled: String = export
        .lines()
        .enumerate()
        .map(|(i, line)| format!("{line}\n").repeat(1 + usize::from(i % 7 == 3)))
        .collect();
    for text in [export.replace('"', ""), export.split_once('\n').unwrap().1.into(), doubled] {
        assert!(outcome(track(&text, &[]).unwrap()) == expected);
    }
}

#[test]
fn a_hand_written_track_file_may_have_comments_commas_and_capitals() {
    let typed = "// mine\n{\"Name\": \"A // B, ]\", /* the\nshape */ \"POINTS\": [[0, 30, 0,], [20, 28, 0], [50, 8, 0],],\n\"settings\": {\"Solver\": \"Verlet\",},}";
    let read = track(typed, &[]).unwrap();
    assert_eq!(read.name, "A // B, ]");
    assert!(outcome(read) == outcome(track(TRACK_FILE, &[]).unwrap()));
}

#[test]
fn what_the_splines_crate_writes_is_a_track() {
    let at = |x: f64, y: f64| Vec3::new(x, y, 0.0);
    let spline = Spline::from_vec(vec![
        Key::new(0.0, at(0.0, 20.0), Interpolation::Bezier(at(8.0, 19.0))),
        Key::new(1.5, at(20.0, 12.0), Interpolation::StrokeBezier(at(12.0, 14.0), at(28.0, 10.0))),
        Key::new(2.0, at(40.0, 9.0), Interpolation::CatmullRom),
        Key::new(4.0, at(60.0, 5.0), Interpolation::Cosine),
        Key::new(5.0, at(80.0, 4.0), Interpolation::Step(0.5)),
    ]);
    let read = track(&serde_json::to_string(&spline).unwrap(), &[("corner_radius", "0")]).unwrap();
    for u in [0.0, 0.7, 1.7, 3.1, 4.4] {
        assert!((read.curve.position(u) - spline.sample(u).unwrap()).norm() < 1e-9);
    }
}

#[test]
fn an_element_is_a_clamped_b_spline_split_at_strict_vertices() {
    let loose = [
        [0.0, 0.0, 0.0],
        [10.0, 2.0, 0.0],
        [20.0, 9.0, 3.0],
        [30.0, 1.0, 6.0],
        [40.0, 4.0, 2.0],
        [50.0, 0.0, 0.0],
        [60.0, 3.0, 1.0],
        [70.0, 0.0, 0.0],
    ];
    let mut vertices = loose.map(|vertex| (vertex, false)).to_vec();
    vertices[7].1 = true;
    vertices.extend([
        ([80.0, 0.0, 0.0], true),
        ([90.0, 0.0, 0.0], false),
        ([100.0, 8.0, 0.0], true),
    ]);
    let curve = track(&element(&vertices, &[]), &[("corner_radius", "0")]).unwrap().curve;
    let p = loose.map(Vec3::from);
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
fn an_elements_rolls_are_met_at_their_share_of_its_length() {
    let curve = track(&rolling_element(), &[]).unwrap().curve;
    let up = |share: f64| curve.authored_up(&curve.at(share * curve.length(), 0));
    assert_close(up(0.0).z, 0.0, 1e-9);
    assert_close(up(1.0).z, 1.0, 1e-9);
    let tangent = curve.at(0.4 * curve.length(), 0).tangent;
    assert_close(up(0.4).cross(&tangent).dot(&Vec3::new(0.0, 1.0, 0.5)), 0.0, 1e-9);
}

#[test]
fn import_options_place_the_track() {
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
fn an_import_says_what_it_assumes_and_a_flag_overrules_it() {
    let hill = "0 0 0\n20 10 0\n40 0 0\n";
    let assumed = track(hill, &[]).unwrap();
    assert_close(assumed.zones()[0].to, assumed.curve.length() / 2.0, 0.3);
    assert_eq!(assumed.settings.friction, Varying::Constant(0.025));
    assert!(
        ["lift", "--friction 0.025", "--drag 2e-5"]
            .iter()
            .all(|word| assumed.notices.concat().contains(word))
    );
    let told = track(hill, &[("no_lift", "true"), ("friction", "0")]).unwrap();
    assert!(told.zones().is_empty() && told.settings.friction == Varying::Constant(0.0));
    assert!(!told.notices.concat().contains("0.025"));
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
    let (export, element) = (nl2_csv(80), rolling_element());
    for source in [
        POINTS,
        EVERY_FIELD,
        &export,
        &element,
        RATIONAL_OBJ,
        ORIGINAL,
        case!("linear-ends.json"),
        "circuit",
        "key-modes",
        "inline-roll",
    ] {
        let (original, mut written) = (track(source, &flags).unwrap(), Vec::new());
        original.write(&mut written).unwrap();
        assert!(outcome(from_bytes(&written).unwrap()) == outcome(original), "{source}");
    }
}

#[test]
fn bad_input_is_told_with_its_place_cause_and_mend() {
    let with = |rest: &str| format!("{{\"points\": [[0, 9, 0], [20, 0, 0]],\n{rest}}}");
    let key =
        |t: u8| format!("{{\"t\": {t}, \"value\": [{t}, 0, 0], \"interpolation\": \"linear\"}}");
    let cases: [(String, &[&str]); 24] = [
        (String::new(), &["empty"]),
        ("PK\0\0\x03".into(), &["not a text file"]),
        ("hello\n".into(), &["line 1", "is not a point"]),
        ("1 2 3\n1 2 3\n".into(), &["at least 2 different points and has 1"]),
        ("1 2 3\n4 nan 6\n".into(), &["line 2", "y is `nan`", "finite"]),
        ("1 oops 3\n4 5 6\n7 8 9\n".into(), &["line 1", "y is `oops`"]),
        ("x,y,z\n1,2,3\n4,5\n".into(), &["line 3", "z is missing"]),
        ("x,y,z\n1,5,2,5,3,5\n".into(), &["line 2", "semicolons"]),
        ("1.5;2;3\n1,234;5;6\n".into(), &["line 2", "ambiguous"]),
        ("1 2 3 4\n2 5 6 7\n".into(), &["line 1", "add a header"]),
        (
            "x,y,z,upx,upy,upz\n0,0,0,0,1,0\n9,0,0,1,0,0\n".into(),
            &["line 3", "lies along the track"],
        ),
        (
            "<root>\n<element>\n<vertex><x>1</x></vertex></element></root>".into(),
            &["line 3", "y is missing"],
        ),
        ("<a>".repeat(5000), &["nested too deeply"]),
        (r#"{"points": [[0, 0, 0], [1e9, 0, 0]]}"#.into(), &["points[1]", "absurdly large"]),
        (r#"{"points": [[0, 0, 0], [1, 2]]}"#.into(), &["points[1]", "three numbers"]),
        (format!("[{}, {}, {}]", key(0), key(1), key(1)), &["keys[2]", "two keys have t = 1"]),
        (with("\"clsoed\": true"), &["line 2", "did you mean `closed`?"]),
        (with("\"speed\": 3"), &["move it into `settings`"]),
        (with("\"settings\": {\"fricton\": 0.1}"), &["did you mean `friction`?"]),
        (with("\"settings\": {\"mass\": -5}"), &["settings.mass", "cannot be -5"]),
        (with("\"settings\": {\"dt\": 1e-7}"), &["100 million ticks", "lower max_time"]),
        (with("\"novelty\": 1, \"version\": 3"), &["version 3", "upgrade"]),
        (with("\"bank\": {\"up\": [[0, 1, 0]]}"), &["bank.up", "1 up vectors for 2 points"]),
        (
            with(r#""zones": [{"kind": "lift", "from": 5, "to": 90, "speed": 3}]"#),
            &["zones[0]", "off the track", "21.9 m"],
        ),
    ];
    for (text, words) in cases {
        let message = track(&text, &[]).unwrap_err().to_string();
        assert!(
            message.starts_with("test: ") && words.iter().all(|word| message.contains(word)),
            "{message}"
        );
    }
}

#[test]
fn more_than_a_million_points_are_refused() {
    for text in [
        "1 2 3\n".repeat(MAX_POINTS + 1),
        format!("[{}[0,0,0]]", "[1,2,3],".repeat(MAX_POINTS)),
        "<vertex/>".repeat(MAX_POINTS + 1),
    ] {
        assert!(track(&text, &[]).unwrap_err().to_string().contains("limit of 1000000 points"));
    }
}

#[test]
fn control_characters_in_a_name_are_spelt_out() {
    let read = track(&TRACK_FILE.replace("Café", r"a\u001b[2J\u009b\n\u202eb"), &[]).unwrap();
    assert_eq!(read.name, r"a\u{1b}[2J\u{9b}\n\u{202e}b");
}

#[test]
fn a_header_is_known_however_it_is_spelt() {
    let rows = "0,2,0,0,1,1\n9,2,0,0,1,1\n";
    for header in [
        "xMeters,yMeters,zMeters,normalX,normalY,normalZ",
        "POS_X,POS_Y,POS_Z,NX,NY,NZ",
        "position.x [m],position.y [m],position.z [m],top x,top y,top z",
        "x_pos,y_pos,z_pos,x_up,y_up,z_up",
        "pos[x],pos[y],pos[z],normal[x],normal[y],normal[z]",
    ] {
        let curve = track(&format!("{header}\n{rows}"), &[]).unwrap().curve;
        let start = curve.at(0.0, 0);
        assert!((start.position - Vec3::y() * 2.0).norm() < 1e-9, "{header}");
        assert_close(curve.authored_up(&start).z, 0.5_f64.sqrt(), 1e-9);
    }
    let surveyed = track("north,east,elevation\n1,2,3\n9,9,3\n", &[]).unwrap();
    assert_eq!(surveyed.curve.position(0.0), Vec3::new(2.0, 3.0, -1.0));
    for (text, words) in [
        ("a,b,c\n0,2,0\n9,2,0\n", "the header `a,b,c` names no x, y and z"),
        ("a,b,c,d,e,f\n0,2,0,0,1,0\n9,2,0,0,1,0\n", "the header `a,b,c,d,e,f` does not say"),
        (
            "x,y,z,qa,note,qb\n0,2,0,1,a,\n9,2,0,1,b,3\n",
            "left out `qa`, `qb`; no column says which way is up",
        ),
        ("x (ft),y (ft),z (ft)\n0,2,0\n9,2,0\n", "--scale 0.3048 applies it"),
        ("lat,lon,alt\n51,2,0\n52,2,0\n", "project them"),
        ("t,ax,ay,az\n0,2,0,1\n1,2,0,1\n", "looks like a recording"),
        ("x,y,z,note\n0,2,0,\"open\n9,2,0,b\n20,2,0,c\n", "line 2: a quote is opened"),
        ("x,y,z,note\n0,2,0,\"two\nlines\"\n\n# c\n9,,0,b\n", "line 6: y is missing"),
        ("0 0 0 5 5 5\n9 0 0 5 5 5\n", "add a header"),
    ] {
        let said =
            track(text, &[]).map_or_else(|error| error.to_string(), |track| track.notices.concat());
        assert!(said.contains(words), "{said}");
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
    let ridden = |rest: &str| outcome(track(&format!("{vertices}{rest}"), &[]).unwrap());
    let line = outcome(track(&vertices.replace("v ", ""), &[]).unwrap());
    for rest in [
        "l 2 3\nl 4 3\nl 1 2\n",
        "L -4/1 -3/2 \\\n -2 -1",
        "",
        "l 1 2 3 4\nv 0 0 0\nv 1 0 0\nl 5 6",
    ] {
        assert!(ridden(rest) == line, "{rest}");
    }
    let bezier = ridden("cstype bezier\ndeg 3\ncurv 0 1 1 2 3 4\nparm u 0 1\nend");
    let saved = case!("bspline.obj");
    for text in [
        saved.into(),
        saved.to_uppercase(),
        saved.replace(' ', ","),
        format!("My curve\n{}", saved.replace(' ', "\t")),
    ] {
        assert!(outcome(track(&text, &[]).unwrap()) == bezier, "{text}");
    }
    for (rest, words) in [
        ("f 1 2 3", "it is a mesh"),
        ("l 1 2 3\nl 2 4", "line 2: the lines branch"),
        ("l 1 9", "no vertex `9`"),
    ] {
        assert!(track(&format!("{vertices}{rest}"), &[]).unwrap_err().to_string().contains(words));
    }
}

#[test]
fn points_that_nearly_repeat_are_one_point_in_every_format() {
    let key = |t: usize, x: &str| {
        format!(r#"{{"t": {t}, "value": [{x}, 0, 0], "interpolation": "linear"}}"#)
    };
    let xs = ["0", "9", "8.9999", "20", "30"];
    let joined = |item: &dyn Fn(usize, &str) -> String, between: &str| {
        xs.iter().enumerate().map(|(index, x)| item(index, x)).collect::<Vec<_>>().join(between)
    };
    for text in [
        joined(&|_, x| format!("{x} 0 0"), "\n"),
        joined(&|_, x| format!("v {x} 0 0"), "\n"),
        format!("[{}]", joined(&|_, x| format!("[{x}, 0, 0]"), ",")),
        format!("[{}]", joined(&key, ",")),
    ] {
        let read = track(&text, &[]).unwrap();
        assert!(
            read.curve.barrier().is_none() && read.notices.concat().contains("1 repeated"),
            "{text}"
        );
        assert_close(read.curve.length(), 30.0, 1e-9);
    }
    let control = outcome(track(case!("twin-end-control.nl2elem"), &[]).unwrap());
    for twin in [case!("twin-end-corner.nl2elem"), case!("twin-end-spike.nl2elem")] {
        assert!(outcome(track(twin, &[]).unwrap()) == control);
    }
}

#[test]
fn another_programs_own_file_is_named_with_the_export_to_make() {
    for (name, bytes, program) in [
        ("a.fvd", &b"\0\x01"[..], "FVD++"),
        ("a.KEX", b"\0\x01", "KexEdit"),
        ("a.nltrack", b"\0\x01", "NoLimits 1"),
        ("a", b"ELEM\0\0\0\x09", "NoLimits 1"),
    ] {
        let error = Source::from_bytes(Path::new(name), bytes).unwrap_err().to_string();
        assert!(error.contains(program) && error.contains("export it"), "{error}");
    }
}

#[test]
fn the_originals_pieces_are_its_polynomials() {
    let read = track(ORIGINAL, &[]).unwrap();
    for u in [0.0, 0.3, 0.77, 1.0_f64] {
        assert!(
            (read.curve.position(u) - Vec3::new(10.0 * u, 20.0 - u.powi(7), 0.0)).norm() < 1e-12
        );
    }
    assert!(read.zones().is_empty() && read.settings.friction == Varying::Constant(0.0));
    // The slopes are 2, 4 and 2, then 1, 0 and −1, then −½, −1 and −½; the middle follows from those.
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
        (ORIGINAL, &[], 2),
    ];
    for (source, flags, version) in cases {
        let mut written = Vec::new();
        track(source, flags).unwrap().write(&mut written).unwrap();
        let written: serde_json::Value = serde_json::from_slice(&written).unwrap();
        assert!(
            written["version"] == version
                && written["settings"]["blend"].is_null() == (version == 1)
        );
    }
}

proptest! {
    #![proptest_config(seeded(5000))]

    #[test]
    fn a_mangled_file_is_ridden_or_refused(
        bytes in prop_oneof![mutated(POINTS), mutated(&nl2_csv(6)), mutated(&rolling_element()), mutated(EVERY_FIELD), mutated(SAMPLES[1].text), mutated(RATIONAL_OBJ), mutated(ORIGINAL), mutated(case!("polyline.obj")), mutated(case!("roll-column.csv")), mutated(case!("six-columns.txt")), mutated(case!("quoted-newline.csv")), mutated(case!("xyz-objects.json")), mutated(case!("friction-step.json"))],
    ) {
        match from_bytes(&bytes) {
            Ok(track) => prop_assert!(sets_off_soundly(track)),
            Err(error) => prop_assert!(!error.to_string().contains(char::is_control)),
        }
    }
}
