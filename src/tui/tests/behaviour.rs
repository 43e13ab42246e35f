//! What keys, commands and the mouse do.

use crossterm::event::{Event, KeyModifiers, MouseButton, MouseEvent, MouseEventKind};

use super::{
    App, COLOUR, finish_background_work, message_text, open_and_type, screen_text,
    small_screen_text, type_keys,
};
use crate::testing::{assert_close, cursor};
use crate::track::Overrides;

#[test]
fn goto_takes_a_tick_a_time_or_a_distance() {
    let mut app = open_and_type("camelback", ":goto 1234\n");
    assert_eq!(app.cursor_index(), 1234);
    type_keys(&mut app, ":g 6.4s\nLLh");
    assert_eq!(app.cursor_index(), 6419);
    type_keys(&mut app, ":118m\n");
    assert_close(app.cursor().now.location.s, 118.01, 0.01);
    type_keys(&mut app, ":goto 500\n:goto +100\n:goto -20 ms\n:+1s\n");
    assert_eq!(app.cursor_index(), 1580);
    type_keys(&mut app, ":goto 100ft\n:goto -48cm\n");
    assert_close(app.cursor().now.location.s, 30.015, 0.015);
    type_keys(&mut app, ":goto 999999\n");
    assert!(app.end_at_cursor().is_some() && message_text(&app).contains("ends before that"));
}

#[test]
fn playback_keeps_time_both_ways_and_stops_at_the_ends() {
    let mut app = open_and_type("camelback", " ");
    (0..7).for_each(|_| app.advance_playback(1.0 / 7.0 + 1e-9));
    assert_eq!(app.cursor_index(), 1000);
    type_keys(&mut app, "+r");
    app.advance_playback(0.25);
    assert_eq!(app.cursor_index(), 500);
    app.advance_playback(60.0);
    assert!(app.cursor_index() == 0 && !app.playhead.playback.playing);
    type_keys(&mut app, &format!("r{} ", "-".repeat(20)));
    app.advance_playback(3.5);
    assert_eq!(app.cursor_index(), 3);
}

#[test]
fn a_marked_range_loops() {
    let mut app = open_and_type("camelback", ":goto 100\nm:goto 199\np");
    app.advance_playback(0.0305);
    assert!(app.cursor_index() == 129 && app.playhead.playback.playing);
    assert!(small_screen_text(&mut app).contains("vert min"));
}

#[test]
fn breakpoints_fire_in_both_directions_and_stop_playback() {
    let mut app = open_and_type("camelback", ":break tick == 300 || tick >= 900\n:break zone\nc");
    assert_eq!(
        (app.cursor_index(), message_text(&app).as_str()),
        (300, "breakpoint 1 at tick 300: tick == 300 || tick >= 900")
    );
    type_keys(&mut app, "cc");
    assert_close(app.cursor().now.location.s, 140.01, 0.01);
    type_keys(&mut app, "C");
    assert_eq!(app.cursor_index(), 900);
    type_keys(&mut app, "r ");
    app.advance_playback(5.0);
    assert!(
        app.cursor_index() == 300
            && !app.playhead.playback.playing
            && message_text(&app).starts_with("breakpoint 1")
    );
    type_keys(&mut app, ":delete 1\nc");
    assert!(message_text(&app).ends_with("zone"));
}

#[test]
fn set_solves_again_and_keeps_the_time() {
    let mut app = open_and_type("camelback", ":goto 4s\n:set dt 10 ms solver=verlet\n");
    let mut expected = cursor("camelback", &[("dt", "0.01"), ("solver", "verlet")]);
    expected.advance_to(400);
    assert_eq!(app.cursor().state_variables(), expected.state_variables());
    type_keys(&mut app, ":set dt default\n");
    assert_eq!(app.cursor_index(), 4000);
}

#[test]
fn a_bad_command_says_what_to_do_and_leaves_the_ride() {
    let mut app = open_and_type("camelback", ":goto 50\n");
    let cases = [
        (":gotto 5", "did you mean `goto`?"),
        (":set dt 5m", "`m` is the wrong kind of unit; use s, ms"),
        (":set mass -1", "mass cannot be -1"),
        (":set solvr verlet", "did you mean `solver`?"),
        (":set scale 0.5 corner_radius", "needs a value"),
        (":plot sped", "did you mean `speed`?"),
        (":break g_vert >", "not finished"),
        (":open circus", "circus: no such file or sample; did you mean the sample `circuit`?"),
        (":export /no/such/folder/a.csv", "make its folder first"),
    ];
    for (command, hint) in cases {
        type_keys(&mut app, &format!("{command}\n"));
        assert!(message_text(&app).contains(hint), "{command}: {}", message_text(&app));
        assert!(
            app.cursor_index() == 50
                && app.track().name == "Camelback"
                && app.track().flags == Overrides::default()
        );
    }
}

#[test]
fn the_command_line_completes_and_remembers() {
    let mut app = open_and_type("camelback", ":se\tsol\tve\t\n:pl\tg_l\t\t\t\n");
    assert_eq!(
        (app.track().settings.solver, app.runs.opened.spec.plots[0].text.as_str()),
        (crate::Method::Verlet, "g_long")
    );
    type_keys(&mut app, ":↑↑←←X");
    assert_eq!(app.prompt.submit(), "set solver verlXet");
}

#[test]
fn the_picker_opens_another_sample_and_enter_goes_to_an_event() {
    let mut app = open_and_type("camelback", ":goto 50\nO↓↓\n");
    assert_eq!((app.track().name.as_str(), app.cursor_index()), ("Launch", 0));
    type_keys(&mut app, "4↓\n");
    assert_eq!(app.cursor_index(), app.summary().events[1].at.index);
}

#[test]
fn a_click_on_a_chart_seeks_there() {
    let mut app = open_and_type("camelback", "");
    let screen = small_screen_text(&mut app);
    let axis = screen.lines().nth(20).unwrap();
    let column = axis[..axis.rfind("┴10 s").unwrap()].chars().count() as u16;
    let kind = MouseEventKind::Down(MouseButton::Left);
    crate::tui::input::handle_event(
        &mut app,
        &Event::Mouse(MouseEvent { kind, column, row: 4, modifiers: KeyModifiers::NONE }),
    );
    assert_close(app.cursor().now.t, 10.0, 0.2);
}

#[test]
fn a_saved_file_reloads_and_a_broken_save_keeps_the_last_good_ride() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("ride.json");
    let level_track = |metres: u32| format!("{{\"points\": [[0, 0, 0], [{metres}, 0, 0]]}}");
    std::fs::write(&path, level_track(30)).unwrap();
    let mut app = open_and_type(path.to_str().unwrap(), ":goto 700\n");
    finish_background_work(&mut app);
    assert!(!app.reload_changed_files());
    for (text, length, is_stale) in [
        (level_track(100), 100.0, false),
        ("{\"points\": [".into(), 100.0, true),
        (level_track(1000), 1000.0, false),
    ] {
        std::fs::write(&path, text).unwrap();
        assert!(app.reload_changed_files());
        finish_background_work(&mut app);
        assert_close(app.track().curve.length(), length, 1e-9);
        assert_eq!(
            (
                app.cursor_index(),
                message_text(&app).contains("ends too soon"),
                small_screen_text(&mut app).contains(" stale ")
            ),
            (700, is_stale, is_stale)
        );
    }

    type_keys(&mut app, &format!(":export {}\n", path.display()));
    assert!(message_text(&app).contains("not in .json format"));
    let rows = folder.path().join("rows.csv");
    type_keys(&mut app, &format!("mL:export {}\n", rows.display()));
    let rows = std::fs::read_to_string(rows).unwrap();
    assert!(rows.lines().count() == 12 && rows.lines().last().unwrap().starts_with("710,"));
}

#[test]
fn an_export_asks_before_it_replaces_a_file_and_refuses_a_wrong_extension() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("victim.csv");
    std::fs::write(&path, "mine").unwrap();
    let export = format!(":export {}\n", path.display());
    let mut app = open_and_type("gap", &export);
    assert!(message_text(&app).contains("exists. Replace it?"));
    for answer in ["n", "\n", "⎋"] {
        type_keys(&mut app, answer);
        assert_eq!(std::fs::read_to_string(&path).unwrap(), "mine");
        assert_eq!(std::fs::read_dir(&folder).unwrap().count(), 1);
        type_keys(&mut app, &export);
    }
    type_keys(&mut app, "y");
    assert!(std::fs::read_to_string(&path).unwrap().starts_with("tick,"));
    type_keys(&mut app, &export.replace("victim.csv", "pic.JPG"));
    assert!(message_text(&app).contains("not in .jpg format"));
}

#[test]
fn a_breakpoint_echoes_its_units() {
    let app = open_and_type("gap", ":break w_roll > 100\n:break drift < -1\n");
    assert!(message_text(&app).contains("(w_roll in rad/s, unless you write deg/s)"));
    assert!(message_text(&app).contains("(drift in J, unless you write J/kg)"));
}

#[test]
fn a_number_is_shown_whole_or_not_at_all() {
    let mut app = open_and_type("circuit", &format!(":goto 23280\n{}", "i".repeat(16)));
    let screen = super::screen_text(&mut app, super::COLOUR, (120, 40));
    let axis = screen.lines().nth(36).unwrap().split(['─', '┴', '└', '┘']);
    let times: Vec<_> = axis.filter(|label| label.ends_with(" s")).collect();
    assert!(times.len() > 3 && times.iter().all(|label| label.starts_with("23.2")), "{times:?}");

    for (width, shown) in [(13, "drift -0.0481"), (12, "drift"), (10, "drift"), (3, "dri")] {
        let area = ratatui::layout::Rect::new(0, 0, width, 1);
        let mut buffer = ratatui::buffer::Buffer::empty(area);
        crate::tui::draw::draw_text(&mut buffer, area, 0, 0, "drift -0.0481");
        assert_eq!(
            buffer.content.iter().map(|cell| cell.symbol()).collect::<String>().trim(),
            shown
        );
    }
}

#[test]
fn a_reload_says_what_overrides_the_file_and_a_broken_one_can_be_read_again() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("ride.json");
    let save = |app: Option<&mut App>, settings: &str| {
        std::fs::write(
            &path,
            format!(r#"{{"points": [[0, 0, 0], [9, 0, 0]], "settings": {settings}}}"#),
        )
        .unwrap();
        if let Some(app) = app {
            assert!(app.reload_changed_files());
            finish_background_work(app);
        }
    };
    save(None, "{}");
    let mut app = open_and_type("gap", &format!(":open {}\n:set friction 0.01\n", path.display()));
    save(Some(&mut app), r#"{"friction": 0.03}"#);
    assert!(
        message_text(&app)
            .contains("friction 0.01 overrides the file's 0.03; `:set friction default`")
    );
    type_keys(&mut app, ":set friction default\n");
    assert_eq!(app.track().settings.friction, crate::track::VaryingCoefficient::Constant(0.03));

    save(Some(&mut app), r#"{"fricton": 0}"#);
    type_keys(&mut app, "l2e");
    assert!(small_screen_text(&mut app).contains("`fricton`"));
}

#[test]
fn hints_in_ascii_name_keys_that_do_what_they_say() {
    let plain = super::Theme { colour: false, ascii: true };
    for keys in ["1", "2", "3", "4", "O"] {
        let screen = super::screen_text(&mut open_and_type("circuit", keys), plain, (80, 24));
        assert!(
            ["<>", "^v", "ress >"].iter().all(|misleading| !screen.contains(misleading)),
            "{screen}"
        );
    }
    assert!(
        super::screen_text(&mut open_and_type("circuit", "?"), plain, (80, 48))
            .contains(" h l          one tick")
    );
}

#[test]
fn a_paste_is_text_and_never_keys() {
    let mut app = open_and_type("circuit", "");
    crate::tui::input::handle_event(&mut app, &Event::Paste("/home/me/quarry.csv\nq".into()));
    assert!(app.prompt.submit() == "open /home/me/quarry.csv q" && app.terminal_request.is_none());
    type_keys(&mut app, "⎋:break ");
    crate::tui::input::handle_event(&mut app, &Event::Paste("speed > 9\n".into()));
    assert_eq!(app.prompt.submit(), "break speed > 9");
}

#[test]
fn keys_change_the_seat_and_compare_the_front_car_with_the_back() {
    let mut app = open_and_type("back-seat", ":goto 8s\nT");
    let front = app.cursor().now.location.s;
    let screen = small_screen_text(&mut app);
    assert!(
        screen.contains("same time front +") && screen.contains('■') && screen.contains("car 1/8"),
        "{screen}"
    );
    type_keys(&mut app, "tt");
    assert!(
        app.cursor_index() == 8000 && (16.0..20.0).contains(&(front - app.cursor().now.location.s))
    );
    assert!(message_text(&app).ends_with("the seat is in the back car"));
    assert!(message_text(&open_and_type("camelback", "t")).contains(":set cars"));
}

#[test]
fn the_events_view_has_the_summary_and_enter_finds_the_smallest_margin() {
    let mut app = open_and_type("circuit", "4");
    assert!(small_screen_text(&mut app).contains("top 24.3 m/s"));
    type_keys(&mut app, "\t");
    assert!(small_screen_text(&mut app).contains("24.3 m/s (88 km/h) at 131 m"));
    type_keys(&mut app, "5\n");
    assert_eq!(app.cursor_index(), app.summary().limits.closest_check.unwrap().interval.from.index);
    assert!(!app.view_state.enlarged && message_text(&app).contains("vertical +2.56 g"));
    type_keys(&mut app, "\n");
    assert!(app.view_state.enlarged);
}

#[test]
fn the_smallest_margin_of_this_seat_comes_after_that_of_the_train() {
    let mut app = open_and_type("back-seat", "w");
    let seats = app.summary().seats.clone();
    let begins = |car: usize| seats[car].closest_check.unwrap().interval.from.index;
    assert!(app.cursor_index() == begins(7) && message_text(&app).starts_with("in the back car"));
    type_keys(&mut app, "w");
    assert!(app.cursor_index() == begins(0) && message_text(&app).starts_with("in this seat"));
    type_keys(&mut app, "5");
    assert!(screen_text(&mut app, COLOUR, (160, 48)).contains("This seat's margin is +58% at "));
}
