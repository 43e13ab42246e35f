//! Logs as people print them, and traces that are still being read.

use std::io::Write;
use std::path::Path;

use super::{ColumnMap, CrashCause, Trace};
use crate::tick::Column::{Speed, Time, X, Y, Z};

/// The time, position and speed in each row.
fn states(trace: &Trace) -> Vec<[f64; 5]> {
    let row = |index| trace.to_standard_row(&trace.row_values(index).unwrap());
    (0..trace.row_count())
        .map(|index| [Time, X, Y, Z, Speed].map(|column| row(index)[column]))
        .collect()
}

fn read(text: &str) -> Trace {
    Trace::from_bytes(text.as_bytes()).unwrap_or_else(|error| panic!("{text}: {error}"))
}

const TWO_STATES: [[f64; 5]; 2] = [[0.0, 1.0, 2.0, 3.0, 4.0], [0.5, 5.0, 6.0, 7.0, 8.0]];

#[test]
fn every_format_gives_the_same_rows_whatever_is_printed_between_them() {
    let formats = [
        ["t,x,y,z,speed\n", "0,1,2,3,4\n", "0.5,5,6,7,8\n"],
        ["t x y z speed\r\n", "0 1 2 3 4\r\n", "0.5 5 6 7 8\r\n"],
        ["t,x,y,z,v\n", "0,Vec3(1, 2, 3),4\n", "0.5,Vec3(5, 6, 7),8\n"],
        ["t,pos,velocity\n", "0,\"(1, 2, 3)\",4\n", "0.5,\"(5, 6, 7)\",8\n"],
        ["", "t=0 x=1 y=2 z=3 speed=4\n", "t=0.5 x=5 y=6 z=7 speed=8\n"],
        ["", "S { t: 0, pos: V(1, 2, 3), v: 4 }\n", "S { t: 0.5, pos: V(5, 6, 7), v: 8 }\n"],
        [
            "",
            "{\"t\":0,\"position\":[1,2,3],\"v\":4}\n",
            "{\"t\":0.5,\"position\":[5,6,7],\"v\":8}\n",
        ],
    ];
    let messages = [
        "entering segment 2",
        "loaded a track with 12",
        "hit the wall at 1.0, 2.0, 3.0",
        "time=10 dt=0.01",
        "a collision at t=1 x=2",
        "3 cars are loaded",
        "the 5\" wheel slips",
        "Done.",
    ];
    for [header, first, second] in formats {
        for message in messages {
            let text = format!("{message}\n{header}{first}{message}\n{second}{message}");
            let trace = read(&text);
            assert_eq!(states(&trace), TWO_STATES, "{text}");
            assert_eq!(trace.messages.messages_at_row(0), [message; 2], "{text}");
            assert_eq!(trace.messages.messages_at_row(1), [message], "{text}");
            assert!(trace.crash.is_none(), "{text}");
        }
    }
}

#[test]
fn a_message_may_stand_between_the_header_and_the_first_row() {
    for message in ["loaded a track with 12", "the start time is 0", "from t=0 x=1 y=2", "42"] {
        let trace = read(&format!("t,x,y,z,speed\n{message}\n0,1,2,3,4\n0.5,5,6,7,8\n"));
        assert_eq!(states(&trace), TWO_STATES, "{message}");
        assert_eq!(trace.messages.messages_at_row(0), [message]);
    }
}

#[test]
fn a_title_that_looks_like_a_row_is_still_a_title() {
    for title in ["t=0 x=1 y=2", "gravity 0 -9.8 0", "1 2 3"] {
        let trace = read(&format!("{title}\nt,x,y,z,speed\n0,1,2,3,4\n0.5,5,6,7,8\n"));
        assert_eq!(states(&trace), TWO_STATES, "{title}");
    }
}

#[test]
fn unusual_tables_that_earlier_releases_read_are_read_the_same() {
    for text in [
        "t=0 x=9 y=9\n# t;x;y;z;speed\n0;1;2;3;4\n0.5;5;6;7;8\n",
        "t x y z speed a b c d e f\n0;1;2;3;4;a;b;c;d;e;f\n0,5;5;6;7;8;a;b;c;d;e;f\n",
        "t,x,y,z,speed,a,b,c,d,e,f\n0 1 2 3 4 a b c d e f\n0.5 5 6 7 8 a b c d e f\n",
        "t,x,y,z,speed\r0,1,2,3,4\r\r\n0.5,5,6,7,8",
    ] {
        assert_eq!(states(&read(text)), TWO_STATES, "{text}");
    }
}

#[test]
fn a_row_with_a_bad_cell_is_an_error_and_not_a_message() {
    for (text, expected) in [
        ("t,x,y\n0,1,2\n1,a,b\n2,1,2\n", "line 3, column 2: `x` is `a`"),
        ("t x y z\n0 1 2 3\nsoon 1 2 3\n2 1 2 3\n", "`t` is `soon`"),
        ("t,x,y,z\n0,1,2,3\n1,2\n2,1,2,3\n", "`y` is missing"),
        ("t=0 x=1 y=2\nt=1 x=oops y=2\nt=2 x=1 y=2\n", "`x` is `oops`"),
        ("t=0 x=1 y=2\nt=1 x=1\nt=2 x=1 y=2\n", "`y` is missing"),
        ("t,pos\n0,(1, 2, 3)\n1,(1, oops, 3)\n2,(1, 2, 3)\n", "`pos_y` is `oops`"),
        ("0,1,2,3,4\n", "--columns t,x,y,z,speed"),
    ] {
        let error = Trace::from_bytes(text.as_bytes()).unwrap_err().to_string();
        assert!(error.contains(expected), "{text}: {error}");
    }
}

#[test]
fn a_row_that_is_cut_off_is_still_a_crash() {
    for text in [
        "t,x,y\n0,1,2\n1,-",
        "t,x,y\n0,1,2\n1\n",
        "t=0 x=1 y=2\nt=1 x=",
        "t=0 x=1 y=2\nt=1 x",
        "S { t: 0, p: V(1, 2, 3) }\nS { t: 1, p: V(1,",
    ] {
        assert_eq!(read(text).crash.map(|crash| crash.cause), Some(CrashCause::CutOff), "{text}");
    }
}

#[test]
fn fallback_names_never_displace_standard_ones() {
    let trace = read("t,pos_x,pos_y,com_x,com_y,v,speed\n0,1,2,3,4,5,6\n");
    assert_eq!(trace.extra_column_names().collect::<Vec<_>>(), ["pos_x", "pos_y", "v"]);
}

#[test]
fn messages_are_escaped_and_limited_in_number() {
    let trace = read(&format!("t,x,y\n0,1,2\n{}", "\u{1b}[2Jhello\n".repeat(20_000)));
    let kept = trace.messages.messages_at_row(0);
    assert_eq!((trace.messages.count(), kept.len()), (20_000, 10_000));
    assert_eq!(kept[0], "\\u{1b}[2Jhello");
}

#[test]
fn rows_from_memory_keep_every_digit() {
    let rows = [[0.0, 0.1 + 0.2, 1e-300, 0.0, 4.0], [0.5, 1.0 / 3.0, 6.0, 0.0, 8.0]];
    let trace = Trace::from_rows(Path::new("rows"), &["t", "x", "y", "z", "speed"], rows).unwrap();
    assert_eq!(states(&trace), rows);
    assert_eq!(trace.rounding_error_norm(&[X, Y, Z, Speed], &trace.to_standard_row(&rows[1])), 0.0);
}

#[test]
fn a_stream_that_stays_open_gives_each_whole_row_at_once() {
    let (reader, mut writer) = std::io::pipe().unwrap();
    writer.write_all(b"0 1 2 3 4\r\n0.5 5 6 7 8\r\n1 9").unwrap();
    let map: ColumnMap = "t,x,y,z,speed".parse().unwrap();
    let trace = Trace::from_stream(Path::new("-"), reader, &map, &mut |rows| rows < 2).unwrap();
    assert_eq!(states(&trace), TWO_STATES);
    assert!(trace.crash.is_none());
}
