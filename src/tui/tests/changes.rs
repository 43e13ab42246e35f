//! Trying a change without leaving, and writing it out.

use std::fs;

use super::{App, message_text, open_and_type, small_screen_text, type_keys};
use crate::solver::ZoneKind;
use crate::testing::assert_close;
use crate::tick::End;

fn zone_values(app: &App) -> Vec<(ZoneKind, [f64; 3])> {
    app.track().zones().iter().map(|zone| (zone.kind, [zone.from, zone.to, zone.speed])).collect()
}

#[test]
fn a_zone_is_added_changed_and_removed() {
    let mut app = open_and_type(
        "camelback",
        ":zone remove 0 1000\n:zone brake 100m 160m 18km/h 9\n:goto 155m\n",
    );
    assert_eq!(zone_values(&app), [(ZoneKind::Brake, [100.0, 160.0, 5.0])]);
    assert_close(app.cursor().now.speed, 5.0, 0.1);
    // Over the zone that the cursor is in, and then over the marked range.
    type_keys(&mut app, ":goto 150m\n:zone brake 7\n:goto 10m\nm:goto 20m\n:zone launch 30 4\nm");
    assert!(zone_values(&app).contains(&(ZoneKind::Brake, [100.0, 160.0, 7.0])));
    assert!(zone_values(&app).contains(&(ZoneKind::Launch, [10.0, 20.0, 30.0])));
    type_keys(&mut app, ":goto 15m\n:zone remove\n");
    assert_eq!(zone_values(&app).len(), 1);
    for (line, hint) in [
        ("break 1 2 3", "brake"),
        ("lift 5", "give a start, an end and a speed"),
        ("lift 30 20 5", "greater"),
        ("lift 9000 9100 5", "off the track"),
    ] {
        type_keys(&mut app, &format!(":zone {line}\n"));
        assert!(
            message_text(&app).contains(hint) && zone_values(&app).len() == 1,
            "{line}: {}",
            message_text(&app)
        );
    }
}

#[test]
fn a_saved_track_rides_the_same_and_saving_asks_before_it_replaces() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("ride.json");
    let name = path.to_str().unwrap();
    let edited = open_and_type(
        "camelback",
        &format!(":set friction 0.01\n:zone launch 5 15 20 3\n:save {name}\nG"),
    );
    let mut app = open_and_type(name, "G");
    let saved = fs::read(&path).unwrap();
    assert_eq!(app.cursor().now.com, edited.cursor().now.com);

    type_keys(&mut app, ":set scale 2\n:save\n");
    assert!(message_text(&app).contains("exists. Replace it"));
    type_keys(&mut app, "n");
    assert_eq!(fs::read(&path).unwrap(), saved);
    type_keys(&mut app, ":save\ny");
    for track in [app.track(), open_and_type(name, "").track()] {
        assert_close(track.curve.length(), 2.0 * edited.track().curve.length(), 1e-6);
    }
}

#[test]
fn saving_writes_only_the_settings_that_were_given_or_changed() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("ride.json");
    let typed = r#"{"points": [[0,9,0],[20,5,0],[40,0,0]], "settings": {"speed": 5, "mass": 80}}"#;
    fs::write(&path, typed).unwrap();
    open_and_type(path.to_str().unwrap(), ":set friction 0.01\n:save\ny");
    let saved: serde_json::Value = serde_json::from_slice(&fs::read(&path).unwrap()).unwrap();
    assert_eq!(saved["settings"], serde_json::json!({"speed": 5, "mass": 80, "friction": 0.01}));
}

#[test]
fn an_import_is_never_written_over() {
    let folder = tempfile::tempdir().unwrap();
    for (name, points, command) in [
        ("a.json", "[[0,9,0],[20,5,0],[40,0,0]]", "save"),
        ("a.csv", "0,9,0\n20,5,0\n40,0,0", "export"),
    ] {
        let path = folder.path().join(name);
        fs::write(&path, points).unwrap();
        let app = open_and_type(
            path.to_str().unwrap(),
            &format!(":save\n:{command} {}\n", path.display()),
        );
        assert!(message_text(&app).contains("one of the input files"));
        assert_eq!(fs::read_to_string(&path).unwrap(), points);
    }
}

#[test]
fn export_chooses_html_or_svg_by_the_extension() {
    let folder = tempfile::tempdir().unwrap();
    for (name, start) in [("ride.html", "<!doctype html>"), ("ride.svg", "<svg")] {
        let path = folder.path().join(name);
        open_and_type("gap", &format!(":export {}\n", path.display()));
        assert!(fs::read_to_string(path).unwrap().starts_with(start));
    }
}

#[test]
fn a_hand_written_track_gets_lift_advice_located_peaks_and_an_unsaved_marker() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("mine.json");
    let track = |end: u32| {
        format!(r#"{{"points": [[0,2,0],[20,3,0],[55,25,0],[85,3,0],[120,12,0],[{end},2,0]]}}"#)
    };
    fs::write(&path, track(160)).unwrap();
    let mut app = open_and_type(path.to_str().unwrap(), "G");
    let advice = app.summary().describe_ending().split('`').nth(1).unwrap().to_owned();
    type_keys(&mut app, &format!("{advice}\nG"));
    assert!(advice.starts_with(":zone lift") && app.end_at_cursor() == Some(End::FINISHED));
    let mut peaks = app
        .summary()
        .events
        .iter()
        .map(ToString::to_string)
        .filter(|line| line.starts_with("peak: highest vertical"));
    assert!(peaks.next().unwrap().contains("near points[3] (85.0, 3.0, 0.0)"));
    assert!(small_screen_text(&mut app).contains("mine unsaved"));

    fs::write(&path, track(1900)).unwrap();
    assert!(
        app.reload_changed_files()
            && message_text(&app).contains("zones stay at the same distances")
    );
    type_keys(&mut app, ":save\ny");
    assert!(!small_screen_text(&mut app).contains("unsaved"));
    for (line, hint) in [
        ("units imperial", "`:set units imperial`"),
        ("lift", "`:zone lift"),
        ("zone launch 0m 50m", "give a speed"),
    ] {
        type_keys(&mut app, &format!(":{line}\n"));
        assert!(message_text(&app).contains(hint), "{}", message_text(&app));
    }
}

#[test]
fn a_zone_field_changed_with_set_stays_with_its_zone() {
    let mut app = open_and_type("circuit", ":set zone2.speed 6\n:set zone2.speed\n");
    assert_eq!(message_text(&app), "zone2.speed 6 m/s");
    type_keys(&mut app, ":zone remove 30m 31m\n");
    assert_eq!(app.track().zones()[0].speed, 6.0);
    type_keys(&mut app, ":set zone1.speed default\n");
    assert_eq!(app.track().zones()[0], open_and_type("circuit", "").track().zones()[1]);
    type_keys(&mut app, ":set zone9.speed 6\n");
    assert!(message_text(&app).contains("there is no zone9.speed"), "{}", message_text(&app));
}

#[test]
fn an_optimised_track_is_shown_over_the_original_and_can_be_saved() {
    let mut app = open_and_type("rough", ":optimise 2m\n");
    let cost = |run: &crate::tui::state::ShownRun| run.history.latest_cursor().now.cost;
    let [better, original] = [&app.runs.first, app.runs.second.as_ref().unwrap()].map(cost);
    assert!(
        better < 0.85 * original && message_text(&app).contains(":save"),
        "{}",
        message_text(&app)
    );

    type_keys(&mut app, ":set friction 0.1\n");
    assert!(message_text(&app).contains("keeps its settings"));

    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("better.json");
    type_keys(&mut app, &format!(":save {}\n", path.display()));
    assert_eq!(cost(&open_and_type(path.to_str().unwrap(), "").runs.first), better);

    type_keys(&mut app, ":optimise off\n");
    assert!(app.runs.second.is_none() && cost(&app.runs.first) == original);
}

#[test]
fn escape_stops_the_optimiser_with_nothing_worse_than_the_original() {
    let original = open_and_type("circuit", "").summary().last.cost;
    let app = open_and_type("circuit", ":optimise 1m\n⎋");
    assert!(app.optimiser.is_none() && app.summary().last.cost <= original);
}
