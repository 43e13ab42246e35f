//! Whole screens. They pin the layout; the physics is tested elsewhere.
//!
//! After a deliberate change, run the tests with `INSTA_UPDATE=always` and read the difference.

use super::{COLOUR, Theme, opened, screen};

#[test]
fn every_view_and_overlay() {
    let screens = [
        ("ride", "circuit", ":goto 22400\n"),
        ("ride_marked", "circuit", ":goto 18s\nm:goto 24s\niixv"),
        ("ride_compared", "drift-stall", ":compare solver=verlet\n:plot speed\n:goto 8s\n"),
        ("step", "circuit", ":goto 19200\n2"),
        ("step_probed", "circuit", ":goto 19200\n2,,,,,,↓↓"),
        ("step_failed", "too-tight", "G2"),
        ("step_trace", "leak", "]2"),
        ("energy_compared", "camelback", ":compare leak\n:goto 9s\n3"),
        ("energy", "circuit", ":goto 30s\n3"),
        ("events", "key-modes", "4↓"),
        ("limits", "circuit", ":goto 24s\n5"),
        ("help", "gap", "?"),
        ("picker", "gap", "O↓"),
    ];
    for (name, track, keys) in screens {
        insta::assert_snapshot!(name, screen(&mut opened(track, keys), COLOUR, (80, 24)));
    }
}

#[test]
fn large_and_plain() {
    let mut app = opened("circuit", ":goto 22400\n");
    insta::assert_snapshot!("ride_large", screen(&mut app, COLOUR, (120, 40)));
    insta::assert_snapshot!(
        "ride_ascii",
        screen(&mut app, Theme { colour: false, ascii: true }, (80, 24))
    );
}
