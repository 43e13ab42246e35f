//! Snapshots of whole screens, which pin the layout. The physics is tested elsewhere.
//!
//! After a deliberate change, run the tests with `INSTA_UPDATE=always` and read the difference.

use super::{COLOUR, Theme, open_and_type, screen_text, type_keys};
use crate::tui::draw::BANDS;

#[test]
fn every_view_and_overlay() {
    let screens = [
        ("ride", "circuit", ":goto 22400\n"),
        ("ride_marked", "circuit", ":goto 18s\nm:goto 24s\niixv"),
        ("ride_compared", "drift-stall", ":compare solver=verlet\n:plot speed\n:goto 8s\n"),
        ("ride_followed", "circuit", ":goto 19200\nf\n"),
        ("step", "circuit", ":goto 19200\n2"),
        ("step_probed", "circuit", ":goto 19200\n2,,,,,,"),
        ("step_side_change", "circuit", ":goto 21499\n2"),
        ("step_shaking", "shake", ":goto 5062\n2"),
        ("step_state", "circuit", ":goto 19200\n2\t"),
        ("step_failed", "too-tight", "G2"),
        ("step_trace", "leak", ":goto 552\n2"),
        ("energy_compared", "camelback", ":compare leak\n:goto 9s\n3"),
        ("energy", "circuit", ":goto 30s\n3"),
        ("events", "key-modes", "4↓"),
        ("limits", "circuit", ":goto 24s\n5"),
        ("rider", "circuit", ":goto 22300\n6"),
        ("help", "gap", "?"),
        ("audit", "lost-step", "4"),
        ("audit_step", "lost-step", "w⎋2"),
        ("picker", "gap", "O↓"),
    ];
    for (name, track, keys) in screens {
        insta::assert_snapshot!(
            name,
            screen_text(&mut open_and_type(track, keys), COLOUR, (80, 24))
        );
    }
}

#[test]
fn large_and_plain() {
    let mut app = open_and_type("circuit", ":goto 22400\n");
    insta::assert_snapshot!("ride_large", screen_text(&mut app, COLOUR, (120, 40)));
    insta::assert_snapshot!(
        "ride_ascii",
        screen_text(&mut app, Theme { colour: false, ascii: true }, (80, 24))
    );
}

#[test]
fn the_track_is_labelled_and_coloured_by_what_is_chosen() {
    let mut app = open_and_type("circuit", "v\n");
    let side = screen_text(&mut app, COLOUR, (120, 40));
    for text in
        ["+3.7 g", "-0.5 g", "24.3 m/s", "■under -0.3 ■to 0.3 ■to 2 ■to 3.5 ■over 3.5 g", "  20"]
    {
        assert!(side.contains(text), "{text}\n{side}");
    }
    type_keys(&mut app, "bb:set units imperial\n");
    assert!(
        screen_text(&mut app, COLOUR, (120, 40))
            .contains("■under 11 ■to 22 ■to 33 ■to 44 ■over 44 mph")
    );
}

#[test]
fn the_horizon_rolls_against_the_bank() {
    // Cells are twice as tall as they are wide, and rows count downward.
    let slope_and_bank = |position: &str| {
        let mut app = open_and_type("circuit", &format!(":goto {position}\n6\n"));
        let screen = screen_text(&mut app, Theme { colour: true, ascii: true }, (120, 60));
        let rows = (0..).zip(screen.lines().take(57));
        let cells: Vec<(i32, usize)> =
            rows.flat_map(|(y, line)| line.match_indices('=').map(move |(x, _)| (y, x))).collect();
        let [left, right] =
            [cells.iter().min_by_key(|cell| cell.1), cells.iter().max_by_key(|cell| cell.1)]
                .map(Option::unwrap);
        (
            libm::atan(2.0 * f64::from(left.0 - right.0) / (right.1 - left.1) as f64),
            app.cursor().now.bank_angle().unwrap(),
        )
    };
    let slopes_and_banks = ["0", "19.1s", "22.4s", "38s"].map(slope_and_bank);
    for (slope, bank) in slopes_and_banks {
        assert!(libm::sin(slope - bank).abs() < 0.08, "{slopes_and_banks:?}");
    }
    assert!(
        slopes_and_banks.iter().any(|(_, bank)| libm::sin(2.0 * bank).abs() > 0.4),
        "{slopes_and_banks:?}"
    );
}

#[test]
fn the_track_is_turned_to_fill_a_tall_pane() {
    let mut app = open_and_type("circuit", "");
    let area = ratatui::layout::Rect::new(0, 0, 160, 48);
    let buffer = crate::tui::panes::render_screen(&app, COLOUR, area);
    // The pane is 58 by 34 cells inside, and only the track in it has a band's colour.
    let is_track = |x: u16, y: u16| BANDS.iter().any(|pen| pen.style.fg == Some(buffer[(x, y)].fg));
    let rows = (2..36).filter(|y| (1..59).any(|x| is_track(x, *y))).count();
    let columns = (1..59).filter(|x| (2..36).any(|y| is_track(*x, y))).count();
    assert!(3 * rows * columns > 2 * 58 * 34, "{}", screen_text(&mut app, COLOUR, (160, 48)));
}

#[test]
fn the_speed_chart_stays_once_it_has_appeared() {
    let mut app = open_and_type("gap", "");
    for rows in 27..70 {
        assert!(screen_text(&mut app, COLOUR, (80, rows)).contains("Speed m/s"), "{rows}");
    }
}

#[test]
fn tracks_of_odd_shapes_and_sizes_are_drawn_in_every_way() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("odd.json");
    let report = folder.path().join("odd.html");
    let tracks = [
        ("[[0,50,0],[0,0,0]]", ""),
        ("[[0,0,0],[0.01,0,0]]", r#""offset": 0"#),
        ("[[0,0,0],[9,0,0]]", r#""offset": 100, "speed": 0"#),
        ("[[0,9e6,0],[4e6,0,9e6],[9e6,0,0]]", r#""max_time": 1"#),
        ("[[0,0,0],[9,1,0],[9,0,9],[0,1,9],[0,0,0]]", r#""cars": 3, "speed": 900"#),
    ];
    for (points, settings) in tracks {
        std::fs::write(
            &path,
            format!(r#"{{"version": 2, "points": {points}, "settings": {{{settings}}}}}"#),
        )
        .unwrap();
        let mut app =
            open_and_type(path.to_str().unwrap(), &format!(":export {}\ny⎋", report.display()));
        assert!(std::fs::read_to_string(&report).unwrap().contains("<svg"), "{points}");
        for keys in ["v", "v", "v", "fG", "v", "v", "bby}}", "\n", "6", "w", "2", "4", "\t", "5"] {
            type_keys(&mut app, keys);
            for size in [(60, 16), (200, 60)] {
                assert!(
                    screen_text(&mut app, COLOUR, size).contains("tick"),
                    "{points} after {keys}"
                );
            }
        }
        std::fs::remove_file(&report).unwrap();
    }
}
