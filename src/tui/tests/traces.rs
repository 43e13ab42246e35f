//! Traces and comparisons in the inspector.

use std::fs;

use super::{finish_background_work, message_text, open_and_type, small_screen_text, type_keys};
use crate::ride::csv;
use crate::testing::{assert_close, cursor};
use crate::tick::Column;

/// `run --csv` of the camelback, with a column of its own, from one tick to another.
fn camelback_trace_csv(flags: &[(&str, &str)], ticks: std::ops::Range<u64>) -> String {
    let mut cursor = cursor("camelback", flags);
    let mut text = b"Tries,".to_vec();
    csv::write_header(&mut text, &crate::tick::Column::CSV).unwrap();
    for tick in ticks {
        cursor.advance_to(tick);
        text.extend(format!("{},", tick % 100).bytes());
        csv::write_row(&mut text, &cursor.current_row(), &crate::tick::Column::CSV).unwrap();
    }
    String::from_utf8(text).unwrap()
}

#[test]
fn a_trace_has_its_own_ticks_columns_and_breakpoints_and_reloads_in_place() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("mine.csv");
    fs::write(&path, camelback_trace_csv(&[], 1000..3000)).unwrap();
    let mut app = open_and_type(
        "camelback",
        &format!(":trace {}\n:goto 1500\n:break tries == 7\nc", path.display()),
    );
    assert!(
        small_screen_text(&mut app).contains("tick 1507/2999")
            && message_text(&app).contains("at tick 1507")
    );
    type_keys(&mut app, ":plot tries, 2*speed\n:print tries + 1, t\n");
    assert_eq!(message_text(&app), "tries + 1 = 8.0 t = 1.5070000000000001 s");
    assert!(small_screen_text(&mut app).contains("tries 7"));

    // The solver is run again, and caught with half of its rows written.
    for ticks in [0..200, 0..3000] {
        fs::write(&path, camelback_trace_csv(&[("speed", "9")], ticks)).unwrap();
        assert!(app.reload_changed_files());
        finish_background_work(&mut app);
    }
    // A file that has grown is read on another thread.
    while app.cursor().trace().unwrap().row_count() < 3000 {
        app.poll_live();
        finish_background_work(&mut app);
        std::thread::yield_now();
    }
    assert_eq!(app.cursor().now.tick, 1507);
    assert!(app.cursor().now.speed > 9.0);
    type_keys(&mut app, &format!(":export {}\n", path.display()));
    assert!(message_text(&app).contains("one of the input files"));
}

#[test]
fn the_divergence_key_finds_any_difference_or_only_one_over_the_tolerance() {
    let mut app = open_and_type("camelback", ":goto 9\n:compare precision=f32\nd");
    assert!(app.cursor_index() == 0 && message_text(&app).contains("first differ here"));
    type_keys(&mut app, ":compare camelback\nd");
    assert_eq!(message_text(&app), "the runs never differ");

    // On the level, v3 falls behind by g²·dt·t²/(4v).
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("level.json");
    fs::write(&path, r#"{"points": [[0, 0, 0], [100, 0, 0]]}"#).unwrap();
    for other in ["solver=verlet", "solver=verlet dt=0.0007"] {
        let app =
            open_and_type(path.to_str().unwrap(), &format!(":compare {other}\n:tolerance 1cm\nd"));
        assert_close(
            app.cursor().now.t,
            (0.01 * 4.0 * 5.0 / (9.80665_f64.powi(2) * 0.001)).sqrt(),
            0.02,
        );
    }
}

#[test]
fn the_step_view_names_the_first_stage_at_which_two_steps_differ() {
    assert!(
        small_screen_text(&mut open_and_type("camelback", ":compare solver=verlet\nl2"))
            .contains("to differ: free fall")
    );
    assert!(
        small_screen_text(&mut open_and_type("camelback", ":compare friction=0.1\nl2"))
            .contains("to differ: rotation")
    );
    assert!(
        small_screen_text(&mut open_and_type("leak", ":goto 568\n2")).contains("to differ: energy")
    );
}

#[test]
fn every_difference_is_the_first_run_minus_the_second() {
    let mut app = open_and_type("camelback", ":compare speed=1\n:print speed\n");
    assert!(message_text(&app).ends_with("other 1.0, Δ 2"));
    type_keys(&mut app, ":plot speed\n\n");
    assert!(small_screen_text(&mut app).contains("Δ vs other 2"));
}

#[test]
fn a_recording_is_laid_over_the_ride_and_can_be_shifted() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("phone.csv");
    let mut ride = cursor("camelback", &[]);
    let rows = std::iter::from_fn(|| {
        ride.advance().ok().map(|()| format!("{},{}\n", ride.now.t + 30.0, ride.now.g[0]))
    });
    fs::write(&path, format!("Time,Vertical\n{}", rows.skip(19).step_by(20).collect::<String>()))
        .unwrap();
    let mut app = open_and_type("camelback", &format!(":goto 5s\n:compare {}\n", path.display()));
    assert!(message_text(&app).contains("which fits best"), "{}", message_text(&app));
    assert_close(app.runs.opened.overlay.as_ref().unwrap().shift, -30.0, 0.03);
    type_keys(&mut app, ":shift -28s\n");
    let mut earlier = cursor("camelback", &[]);
    earlier.advance_to(3000);
    assert_eq!(
        app.runs.comparison_row_at(app.cursor().now.t).unwrap()[Column::GVert],
        earlier.now.g[0]
    );
    ["2", "3", "4", "5", "1d"].into_iter().for_each(|keys| {
        type_keys(&mut app, keys);
        assert!(!small_screen_text(&mut app).contains("NaN"));
    });
}

#[test]
fn the_worst_key_goes_to_the_largest_finding_or_the_smallest_margin() {
    assert_eq!(open_and_type("leak", "w").cursor_index(), 568);
    assert!(message_text(&open_and_type("circuit", "w")).contains("smallest margin"));
}

#[test]
fn the_worst_place_of_an_unexplained_trace_is_its_first_unexplained_step() {
    let path = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/cases/audit/euler-in-parameter.csv");
    let spec = crate::ride::RunSpec::for_trace(path.into(), None, Default::default());
    let start = crate::ride::RidePosition::Tick(0.0);
    let runs = spec.open(None, &mut |_| {}).unwrap();
    let mut app = crate::tui::state::App::new(runs, start, std::time::Duration::MAX);
    type_keys(&mut app, "w");
    let tick = app.cursor().now.tick;
    assert!(
        tick > 0 && message_text(&app).contains(&format!("does not reproduce ticks {tick} to"))
    );
}

#[test]
fn a_thinned_baseline_of_the_same_ride_shows_no_difference_in_a_step_or_the_ledger() {
    let whole = camelback_trace_csv(&[], 0..3000);
    let (header, rows) = whole.split_once('\n').unwrap();
    let thinned: Vec<&str> = [header].into_iter().chain(rows.lines().step_by(100)).collect();
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("baseline.csv");
    fs::write(&path, thinned.join("\n") + "\n").unwrap();

    let mut app =
        open_and_type("camelback", &format!(":compare {}\n:goto 2000\n2", path.display()));
    assert!(!small_screen_text(&mut app).contains("first stage to differ"));
    type_keys(&mut app, "3");
    assert!(!super::screen_text(&mut app, super::COLOUR, (160, 48)).contains("─ other ─"));
}
