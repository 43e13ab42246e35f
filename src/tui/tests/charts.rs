//! Strips, hidden traces, and the scale of the y axis.

use super::{COLOUR, message_text, open_and_type, screen_text, small_screen_text, type_keys};

#[test]
fn each_trace_gets_a_strip_only_in_an_enlarged_chart() {
    let mut app = open_and_type("circuit", "");
    assert_eq!(screen_text(&mut app, COLOUR, (160, 48)).matches("G-force").count(), 1);
    type_keys(&mut app, "\t\t\n");
    assert_eq!(screen_text(&mut app, COLOUR, (160, 48)).matches("G-force").count(), 3);
    type_keys(&mut app, ":hide lat\n");
    assert_eq!(screen_text(&mut app, COLOUR, (160, 48)).matches("G-force").count(), 2);
}

#[test]
fn hidden_traces_are_counted_in_the_title_and_can_be_shown_again() {
    let mut app = open_and_type("circuit", ":hide lat long\n");
    assert!(small_screen_text(&mut app).contains("vert +1.00  2 hidden"));
    type_keys(&mut app, ":hide lot\n");
    assert!(message_text(&app).contains("no chart has a trace `lot`"));
    type_keys(&mut app, ":hide vert\ny}:hide\n");
    assert!(small_screen_text(&mut app).contains("long +0.00"));
}

#[test]
fn what_is_off_the_scale_is_marked_with_its_true_value() {
    // A wave of size 1, with a spike to 500 on one tick.
    let mut app =
        open_and_type("camelback", ":plot g_vert / 2.2 + 500 / (1 + 1e12 * abs(tick - 4321))\n\n");
    let spike = app.runs.first.history.cursor_at(4321).now.g[0] / 2.2 + 500.0;
    let is_marked = |text: &str| text.contains('▲') && text.contains(&format!("{spike:.0}"));
    let chart = |text: String| text.lines().take(20).collect::<String>();
    assert!(!is_marked(&chart(small_screen_text(&mut app))));
    type_keys(&mut app, "y");
    let fitted = chart(small_screen_text(&mut app));
    assert!(is_marked(&fitted) && fitted.contains(" 0.6 ") && fitted.contains("y 90%"), "{fitted}");
    type_keys(&mut app, "y}}");
    assert!(is_marked(&chart(small_screen_text(&mut app))));
    type_keys(&mut app, "y");
    assert!(!is_marked(&chart(small_screen_text(&mut app))));
}

#[test]
fn the_timeline_lines_up_with_the_charts_and_shows_how_long_an_event_is() {
    let mut app = open_and_type("circuit", ":goto 30.4s\n:zoom 30s 34s\n");
    let text = small_screen_text(&mut app);
    let row = |needle: &str| {
        text.lines().find(|line| line.contains(needle)).unwrap().chars().collect::<Vec<_>>()
    };
    let timeline = row("events");
    let axis = row("┴32 s");
    let cursor = timeline.iter().position(|glyph| *glyph == '●').unwrap();
    assert!(text.lines().take(19).filter(|line| line.chars().nth(cursor) == Some('│')).count() > 5);
    // The airtime is from 31.83 to 32.88 s, and a second is 10.5 columns.
    let start = timeline.iter().position(|glyph| *glyph == '▼').unwrap();
    assert_eq!(axis[start + 2..start + 5], ['┴', '3', '2']);
    assert_eq!(timeline.iter().filter(|glyph| **glyph == '═').count(), 11);
}

#[test]
fn the_distance_axis_agrees_with_the_distances_that_goto_takes() {
    // The front car starts 17 m along.
    let mut app = open_and_type("back-seat", ":goto 100m\n:zoom 95m 105m\n");
    let text = small_screen_text(&mut app);
    let axis = text.lines().find(|line| line.contains("┴100 m")).unwrap();
    let mark = axis[..axis.rfind("┴100 m").unwrap()].chars().count();
    let timeline = text.lines().find(|line| line.contains("events")).unwrap();
    let cursor = timeline.chars().position(|glyph| glyph == '●').unwrap();
    assert!(cursor.abs_diff(mark) <= 1, "{text}");
}

#[test]
fn a_title_with_no_room_leaves_out_whole_traces() {
    let text = small_screen_text(&mut open_and_type(
        "drift-stall",
        ":compare solver=verlet\n:goto 180\n3",
    ));
    assert!(text.contains("kin 0.000626 pot 203 … "), "{text}");
}

#[test]
fn a_stalled_ride_is_charted_up_to_its_stall_until_more_is_asked_for() {
    let window_end = |app: &crate::tui::state::App| app.view_state.viewport.window(&app.runs).to;
    let mut app = open_and_type("drift-stall", "3");
    let text = small_screen_text(&mut app);
    assert!(text.contains("2.15 m to") && text.contains("verlet.") && !text.contains("13.1 m"));
    assert!((9.0..10.0).contains(&window_end(&app)));
    type_keys(&mut app, "G");
    assert!(window_end(&app) > 75.0);
    type_keys(&mut app, "w");
    assert!(app.cursor_index() == 180 && window_end(&app) < 10.0);
    assert!(small_screen_text(&mut app).contains("needs the energy of"));
    type_keys(&mut app, ":zoom\n");
    assert!(window_end(&app) > 75.0);
}
