//! A file gives the same track in any encoding or layout, and a clear error if it cannot be read.

use super::*;

#[test]
fn every_format_rides_the_same_in_any_encoding_and_line_ending() {
    for clean in
        [POINTS_CSV.into(), TRACK_FILE.into(), nl2_csv(80), rolling_element(), RATIONAL_OBJ.into()]
    {
        let with_bom = format!("\u{feff}{clean}");
        let variants = [
            with_bom.clone().into_bytes(),
            utf16(&with_bom, u16::to_le_bytes),
            utf16(&with_bom, u16::to_be_bytes),
            utf16(&clean, u16::to_le_bytes),
            encoding_rs::WINDOWS_1252.encode(&clean).0.into_owned(),
            clean.replace('\n', "\r\n").into_bytes(),
            clean.replace('\n', "\r").into_bytes(),
            format!("```\n{clean}\n```\n").into_bytes(),
            format!("\n\n{}\n\n", clean.replace('\n', "  \n\n")).into_bytes(),
        ];
        let expected = last_row_bits(track(&clean, &[]).unwrap());
        for (index, bytes) in variants.iter().enumerate() {
            assert!(
                last_row_bits(track_from_bytes(bytes).unwrap()) == expected,
                "variant {index} of {clean}"
            );
        }
    }
    assert_eq!(
        track_from_bytes(&encoding_rs::WINDOWS_1252.encode(TRACK_FILE).0).unwrap().name,
        "Café"
    );
    let japanese = TRACK_FILE.replace("Café", "ソリ");
    assert_eq!(track_from_bytes(&encoding_rs::SHIFT_JIS.encode(&japanese).0).unwrap().name, "ソリ");
}

#[test]
fn a_table_rides_the_same_however_it_is_laid_out() {
    let rows = POINTS_CSV.split_once('\n').unwrap().1;
    let map_rows = |change: &dyn Fn(&[&str]) -> String| {
        POINTS_CSV
            .lines()
            .map(|line| change(&line.split(',').collect::<Vec<_>>()) + "\n")
            .collect::<String>()
    };
    let variants = [
        rows.into(),
        rows.replace(',', "  "),
        rows.replace(',', "\t"),
        rows.replace(',', ", "),
        rows.replace(',', ";").replace('.', ","),
        rows.replace(',', " ").replace('.', ","),
        format!("5 0\n{}", rows.replace(',', " ")),
        format!("# x y z\n{}", rows.replace(',', " ")),
        format!("X (m),Y (m),Z (m)\n{rows}"),
        format!("My ride, 2nd try\n\nsep=,\n{POINTS_CSV},,\n"),
        format!("{POINTS_CSV}Total,90.5,23.5\n"),
        format!("[draft] my ride\n{POINTS_CSV}"),
        POINTS_CSV.to_uppercase().replace('-', "\u{2212}"),
        POINTS_CSV.replace("50,8,-1.5\n", "50,8,-1.5\n# the dip\n50,8,-1.5\n// twice\n"),
        map_rows(&|cells| format!("{},\"a note, quoted\",{},{}", cells[2], cells[0], cells[1])),
        map_rows(&|cells| {
            format!("\"{}\",\"{}\",\"{}\"", cells[0], cells[1], cells[2]).replace('.', ",")
        }),
    ];
    let expected = last_row_bits(track(POINTS_CSV, &[]).unwrap());
    for text in variants {
        assert!(last_row_bits(track(&text, &[]).unwrap()) == expected, "{text}");
    }
    let export = nl2_csv(80);
    let expected = last_row_bits(track(&export, &[]).unwrap());
    let doubled: String = export
        .lines()
        .enumerate()
        .map(|(i, line)| format!("{line}\n").repeat(1 + usize::from(i % 7 == 3)))
        .collect();
    for text in [export.replace('"', ""), export.split_once('\n').unwrap().1.into(), doubled] {
        assert!(last_row_bits(track(&text, &[]).unwrap()) == expected);
    }
}

#[test]
fn a_hand_written_track_file_may_have_comments_commas_and_capitals() {
    let typed = "// mine\n{\"Name\": \"A // B, ]\", /* the\nshape */ \"POINTS\": [[0, 30, 0,], [20, 28, 0], [50, 8, 0],],\n\"settings\": {\"Solver\": \"Verlet\",},}";
    let loaded = track(typed, &[]).unwrap();
    assert_eq!(loaded.name, "A // B, ]");
    assert!(last_row_bits(loaded) == last_row_bits(track(TRACK_FILE, &[]).unwrap()));
}

#[test]
fn an_error_gives_its_location_cause_and_fix() {
    let track_with_fields =
        |rest: &str| format!("{{\"points\": [[0, 9, 0], [20, 0, 0]],\n{rest}}}");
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
        (track_with_fields("\"clsoed\": true"), &["line 2", "did you mean `closed`?"]),
        (track_with_fields("\"speed\": 3"), &["move it into `settings`"]),
        (track_with_fields("\"settings\": {\"fricton\": 0.1}"), &["did you mean `friction`?"]),
        (track_with_fields("\"settings\": {\"mass\": -5}"), &["settings.mass", "cannot be -5"]),
        (
            track_with_fields("\"settings\": {\"dt\": 1e-7}"),
            &["100 million ticks", "lower max_time"],
        ),
        (track_with_fields("\"novelty\": 1, \"version\": 4"), &["version 4", "upgrade"]),
        (
            track_with_fields("\"bank\": {\"up\": [[0, 1, 0]]}"),
            &["bank.up", "1 up vectors for 2 points"],
        ),
        (
            track_with_fields(r#""zones": [{"kind": "lift", "from": 5, "to": 90, "speed": 3}]"#),
            &["zones[0]", "off the track", "21.9 m"],
        ),
    ];
    for (text, expected_text) in cases {
        let message = track(&text, &[]).unwrap_err().to_string();
        assert!(
            message.starts_with("test: ")
                && expected_text.iter().all(|word| message.contains(word)),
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
fn control_characters_in_a_name_are_escaped() {
    let loaded = track(&TRACK_FILE.replace("Café", r"a\u001b[2J\u009b\n\u202eb"), &[]).unwrap();
    assert_eq!(loaded.name, r"a\u{1b}[2J\u{9b}\n\u{202e}b");
}

#[test]
fn a_header_is_recognised_however_it_is_spelt() {
    let rows = "0,2,0,0,1,1\n9,2,0,0,1,1\n";
    for header in [
        "xMeters,yMeters,zMeters,normalX,normalY,normalZ",
        "POS_X,POS_Y,POS_Z,NX,NY,NZ",
        "position.x [m],position.y [m],position.z [m],top x,top y,top z",
        "x_pos,y_pos,z_pos,x_up,y_up,z_up",
        "pos[x],pos[y],pos[z],normal[x],normal[y],normal[z]",
    ] {
        let curve = track(&format!("{header}\n{rows}"), &[]).unwrap().curve;
        let start = curve.point_at_s(0.0, 0);
        assert!((start.position - Vec3::y() * 2.0).norm() < 1e-9, "{header}");
        assert_close(curve.authored_up(&start).z, 0.5_f64.sqrt(), 1e-9);
    }
    let surveyed = track("north,east,elevation\n1,2,3\n9,9,3\n", &[]).unwrap();
    assert_eq!(surveyed.curve.position(0.0), Vec3::new(2.0, 3.0, -1.0));
    for (text, expected_text) in [
        ("a,b,c\n0,2,0\n9,2,0\n", "the header `a,b,c` names no x, y and z"),
        ("a,b,c,d,e,f\n0,2,0,0,1,0\n9,2,0,0,1,0\n", "the header `a,b,c,d,e,f` does not say"),
        (
            "x,y,z,qa,note,qb\n0,2,0,1,a,\n9,2,0,1,b,3\n",
            "left out `qa`, `qb`; no column says which way is up",
        ),
        ("x (ft),y (ft),z (ft)\n0,2,0\n9,2,0\n", "--scale 0.3048 applies it"),
        ("lat,lon,alt\n51,2,0\n52,2,0\n", "project them"),
        ("t,ax,ay,az\n0,2,0,1\n1,2,0,1\n", "looks like a recording"),
        ("x,y,z,note\n0,2,0,\"open\n9,2,0,b\n20,2,0,c\n", "line 2: a quote opened here"),
        ("x,y,z,note\n0,2,0,\"two\nlines\"\n\n# c\n9,,0,b\n", "line 6: y is missing"),
        ("0 0 0 5 5 5\n9 0 0 5 5 5\n", "add a header"),
    ] {
        let message =
            track(text, &[]).map_or_else(|error| error.to_string(), |track| track.notices_text());
        assert!(message.contains(expected_text), "{message}");
    }
}

#[test]
fn points_that_nearly_repeat_are_one_point_in_every_format() {
    let key = |t: usize, x: &str| {
        format!(r#"{{"t": {t}, "value": [{x}, 0, 0], "interpolation": "linear"}}"#)
    };
    let xs = ["0", "9", "8.9999", "20", "30"];
    let joined = |item: &dyn Fn(usize, &str) -> String, separator: &str| {
        xs.iter().enumerate().map(|(index, x)| item(index, x)).collect::<Vec<_>>().join(separator)
    };
    for text in [
        joined(&|_, x| format!("{x} 0 0"), "\n"),
        joined(&|_, x| format!("v {x} 0 0"), "\n"),
        format!("[{}]", joined(&|_, x| format!("[{x}, 0, 0]"), ",")),
        format!("[{}]", joined(&key, ",")),
    ] {
        let loaded = track(&text, &[]).unwrap();
        assert!(
            loaded.curve.first_barrier().is_none() && loaded.notices_text().contains("1 repeated"),
            "{text}"
        );
        assert_close(loaded.curve.length(), 30.0, 1e-9);
    }
    let control = last_row_bits(track(case!("twin-end-control.nl2elem"), &[]).unwrap());
    for with_duplicate_vertex in [case!("twin-end-corner.nl2elem"), case!("twin-end-spike.nl2elem")]
    {
        assert!(last_row_bits(track(with_duplicate_vertex, &[]).unwrap()) == control);
    }
}

#[test]
fn an_unsupported_format_is_named_with_a_hint_on_what_to_export() {
    for (name, bytes, program) in [
        ("a.fvd", &b"\0\x01"[..], "FVD++"),
        ("a.KEX", b"\0\x01", "KexEdit"),
        ("a.nltrack", b"\0\x01", "NoLimits 1"),
        ("a", b"ELEM\0\0\0\x09", "NoLimits 1"),
    ] {
        let error = TrackSource::from_bytes(Path::new(name), bytes).unwrap_err().to_string();
        assert!(error.contains(program) && error.contains("export it"), "{error}");
    }
}

proptest! {
    #![proptest_config(seeded(5000))]

    #[test]
    fn a_corrupted_file_is_ridden_or_gives_a_printable_error(
        bytes in prop_oneof![mutated(POINTS_CSV), mutated(&nl2_csv(6)), mutated(&rolling_element()), mutated(EVERY_FIELD), mutated(SAMPLES[1].text), mutated(RATIONAL_OBJ), mutated(NUM_OPT_TRACK), mutated(case!("polyline.obj")), mutated(case!("roll-column.csv")), mutated(case!("six-columns.txt")), mutated(case!("quoted-newline.csv")), mutated(case!("xyz-objects.json")), mutated(case!("friction-step.json"))],
    ) {
        match track_from_bytes(&bytes) {
            Ok(track) => prop_assert!(first_ticks_are_finite(track)),
            Err(error) => prop_assert!(!error.to_string().contains(char::is_control)),
        }
    }
}
