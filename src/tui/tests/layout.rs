//! Layout properties at every screen size: what comes first, and what never moves.

use ratatui::layout::Rect;

use super::{COLOUR, message_text, open_and_type, screen_text, small_screen_text, type_keys};
use crate::tui::state::{App, Hotspot, Pane};
use crate::words::ChartKind;

/// Where each pane is on a screen of this size.
fn pane_areas(app: &App, columns: u16, rows: u16) -> Vec<(Pane, Rect)> {
    crate::tui::panes::render_screen(app, COLOUR, Rect::new(0, 0, columns, rows));
    let pane = |&(area, hotspot): &(Rect, Hotspot)| match hotspot {
        Hotspot::Pane(pane) => Some((pane, area)),
        _ => None,
    };
    app.view_state.hotspots.borrow().iter().filter_map(pane).collect()
}

#[test]
fn no_chart_or_candidates_pane_shrinks_as_the_terminal_grows() {
    let app = open_and_type("gap", "");
    let inner_cell_counts = |columns: u16, rows: u16| -> Vec<u32> {
        let non_track_panes =
            pane_areas(&app, columns, rows).into_iter().filter(|(pane, _)| *pane != Pane::Track);
        // The last pane of a stack includes the bottom border, which is not room to draw in.
        let inside = |(pane, area): (Pane, Rect)| {
            let is_joined = pane.chart_kind().is_some_and(|kind| kind != ChartKind::Drift)
                || pane == Pane::Chart(ChartKind::Drift) && rows >= 30;
            u32::from(area.width - 2) * u32::from(area.height - 2 + u16::from(is_joined))
        };
        non_track_panes.map(inside).collect()
    };
    for columns in [60, 80, 120, 160] {
        for rows in 16..60 {
            let [current, taller, wider] =
                [(columns, rows), (columns, rows + 1), (columns + 1, rows)]
                    .map(|(x, y)| inner_cell_counts(x, y));
            let grows = |larger: &[u32]| {
                current.iter().zip(larger).all(|(current, larger)| larger >= current)
            };
            assert!(
                grows(&taller) && grows(&wider),
                "{columns}×{rows}: {current:?} {taller:?} {wider:?}"
            );
        }
    }
}

#[test]
fn with_room_the_candidates_share_the_time_axis_and_the_track_has_most_of_the_left_side() {
    let panes = pane_areas(&open_and_type("gap", ""), 160, 48);
    assert_eq!(panes[0].1.height, 36);
    assert!(
        panes[1..].iter().all(|(_, area)| (area.x, area.width) == (panes[1].1.x, panes[1].1.width))
    );
}

#[test]
fn a_message_never_moves_the_layout_and_can_be_read_whole() {
    let mut app = open_and_type("key-modes", "");
    let initial_areas = pane_areas(&app, 80, 24);
    assert!(small_screen_text(&mut app).contains("1 assumption: press e"));
    type_keys(&mut app, "e");
    assert!(small_screen_text(&mut app).contains("rounded 3 corners to a radius of 30 m"));
    for keys in ["", ":set\n", ":set bank sideways\n", "]]]]", "e"] {
        type_keys(&mut app, keys);
        assert_eq!(pane_areas(&app, 80, 24), initial_areas, "{keys}");
    }
}

#[test]
fn the_header_shows_the_verdict_and_a_change_reports_its_effect_on_it() {
    let header = |app: &mut App| small_screen_text(app).lines().next().unwrap().to_owned();
    let mut app = open_and_type("circuit", "");
    assert!(header(&mut app).contains("finishes, margin +36%"));
    type_keys(&mut app, ":set mass 600\n");
    assert!(
        message_text(&app).starts_with("still finished, margin +36%"),
        "{}",
        message_text(&app)
    );
    type_keys(&mut app, ":set friction 0.2\n");
    assert!(message_text(&app).contains("; was finished, margin +36%"), "{}", message_text(&app));
    assert!(!header(&mut app).contains("finishes"));
    assert!(header(&mut open_and_type("leak", "")).contains("1 finding"));
}

#[test]
fn a_stall_from_drift_and_a_missing_verdict_are_explained() {
    assert!(
        open_and_type("drift-stall", "").summary().describe_energy().contains("stops this car")
    );
    let park = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/cases/valley-4d.nl2park");
    assert!(small_screen_text(&mut open_and_type(park, "")).contains("as the seats turn"));
}

#[test]
fn at_the_start_the_step_about_to_be_taken_is_shown() {
    let mut app = open_and_type("camelback", "");
    assert!(
        small_screen_text(&mut app).contains("=2]")
            || small_screen_text(&mut app).contains("apart")
    );
    type_keys(&mut app, "2");
    let at_start = small_screen_text(&mut app);
    type_keys(&mut app, "l");
    let after = small_screen_text(&mut app);
    let differing = at_start.lines().zip(after.lines()).filter(|(a, b)| a != b).count();
    assert!(at_start.contains("next step") && differing <= 3, "{at_start}\n{after}");
}

#[test]
fn the_ledger_adds_up_at_every_height() {
    let mut app = open_and_type("circuit", ":goto 48s\n3");
    for rows in 16..32 {
        let text = screen_text(&mut app, COLOUR, (80, rows));
        let lines = text.lines().skip_while(|line| !line.contains("Ledger")).skip(1);
        let mut sum = 0.0;
        for line in lines {
            let term = line.split('│').nth(1).unwrap().trim();
            let value: f64 = term.rsplit(' ').next().unwrap().parse().unwrap();
            if term.starts_with('=') {
                assert!((sum - value).abs() < 5e-5, "{text}");
                break;
            }
            sum += if term.starts_with('-') { -value } else { value };
        }
    }
}

#[test]
fn events_are_narrowed_to_alarms_or_a_kind_and_a_small_jump_is_no_alarm() {
    let mut app = open_and_type("key-modes", "4");
    assert!(small_screen_text(&mut app).contains("jumps by 0.17 g"));
    type_keys(&mut app, "a");
    let alarms = small_screen_text(&mut app);
    assert!(alarms.contains("jumps by 0.81 g") && !alarms.contains("0.17 g"), "{alarms}");
    type_keys(&mut app, ":events peak\n");
    assert!(!small_screen_text(&mut app).contains("curvature_jump"));
    type_keys(&mut app, ":events peek\n");
    assert!(message_text(&app).contains("did you mean `peak`"));
}

#[test]
fn no_label_covers_the_track_and_a_low_track_states_its_height_exaggeration() {
    let mut app = open_and_type("drift-stall", "");
    let text = small_screen_text(&mut app);
    let is_track = |glyph: char| ('\u{2801}'..='\u{28ff}').contains(&glyph) || glyph == '●';
    let rows: Vec<Vec<char>> =
        text.lines().skip(2).take(10).map(|line| line.chars().collect()).collect();
    assert!((7..27).all(|column| rows.iter().any(|row| is_track(row[column]))), "{text}");
    assert!(text.contains("height ×"), "{text}");
}
