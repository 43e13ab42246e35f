//! Any keys at any size: no panic, and always the very tick that `run --csv` prints.

use std::sync::LazyLock;

use proptest::prelude::*;
use proptest::sample::select;

use super::{COLOUR, Theme, open_and_type, screen_text, type_keys};
use crate::ride::{RunCursor, csv};
use crate::testing::{cursor, seeded};
use crate::track::SAMPLES;
use crate::tui::input::{BINDINGS, Key, press_key};

fn csv_row(cursor: &RunCursor) -> Vec<u8> {
    let mut row = Vec::new();
    csv::write_row(&mut row, &cursor.current_row(), &crate::tick::Column::CSV).unwrap();
    row
}

#[test]
fn no_size_panics_and_every_one_with_room_shows_the_tick() {
    let sizes = [0, 1, 2, 9, 15, 16, 17, 24, 59, 60, 61, 80, 250];
    for keys in
        ["1", "1m:compare dt=0.01\n:plot x\n", "2", "2\n", "3", "4", "5", "?", "O", ":break \t"]
    {
        let mut app = open_and_type("key-modes", &format!(":goto 5000\n{keys}"));
        for size in sizes
            .into_iter()
            .flat_map(|columns| sizes.map(|rows| (columns, rows)))
            .filter(|&(_, rows)| rows < 100)
        {
            let screen = screen_text(&mut app, COLOUR, size);
            assert!(size.0 < 9 || size.1 < 2 || screen.contains("tick 5000"), "{keys} at {size:?}");
        }
    }
}

#[derive(Clone, Debug)]
enum UserInput {
    Key(Key),
    Command(&'static str),
    Wait(f64),
}

fn any_input() -> impl Strategy<Value = UserInput> {
    let keys: Vec<Key> =
        BINDINGS.iter().flat_map(|binding| binding.keys).map(|(key, _)| *key).collect();
    let commands = [
        "set dt 0.5",
        "set offset 0",
        "set gravity 0",
        "set speed 0",
        "set speed 1000",
        "set bank instant max_time 3",
        "set precision f32",
        "set max_time 0.001",
        "set inertia 1e12",
        "compare dt=0.02",
        "compare",
        "plot chosen",
        "plot drift_step",
        "plot lap",
        "break jitter || g_vert < 0.9",
        "delete",
        "goto 1e300s",
        "goto 50m",
        "open valley",
        "open leak",
        "compare leak",
        "trace leak",
        "compare gap",
        "plot speed, 1/g_lat, jitter, t",
        "zoom 1m 2m",
        "mark 9",
        "print radius",
    ];
    prop_oneof![12 => select(keys).prop_map(UserInput::Key), 2 => select(commands.to_vec()).prop_map(UserInput::Command), 1 => (0.0..3.0).prop_map(UserInput::Wait)]
}

/// Every row of one ride, in a single pass as `run` makes them.
static ROWS: LazyLock<Vec<Vec<u8>>> = LazyLock::new(|| {
    let mut cursor = cursor("shake", &[]);
    let first = csv_row(&cursor);
    std::iter::once(first)
        .chain(std::iter::from_fn(|| cursor.advance().ok().map(|()| csv_row(&cursor))))
        .collect()
});

proptest! {
    #![proptest_config(seeded(40))]

    #[test]
    fn random_keys_never_panic(
        sample in 1..SAMPLES.len(),
        inputs in prop::collection::vec(any_input(), 60),
        size in (55..130_u16, 14..45_u16),
        (colour, ascii) in any::<(bool, bool)>(),
    ) {
        let mut app = open_and_type(SAMPLES[sample].name, ":set max_time 20\n");
        for input in inputs {
            match input {
                // A half-typed line could be any command, an export among them.
                UserInput::Key(key) if app.view_state.modal == Some(crate::tui::state::Modal::Prompt) => {
                    press_key(&mut app, key);
                    type_keys(&mut app, "⎋");
                }
                UserInput::Key(key) => press_key(&mut app, key),
                UserInput::Command(command) => type_keys(&mut app, &format!("⎋:{command}\n")),
                UserInput::Wait(seconds) => app.advance_playback(seconds),
            }
            let screen = screen_text(&mut app, Theme { colour, ascii }, size);
            prop_assert!(!screen.contains("NaN") && (screen.is_ascii() || !ascii), "{}", screen);
        }
    }

    #[test]
    fn every_tick_matches_its_csv_row_however_it_is_reached(
        moves in prop::collection::vec((select(vec!["h", "l", "H", "L", "g", "G", "[", "]", "r ", ""]), 0..10_000_u32), 30),
    ) {
        let mut app = open_and_type("shake", "");
        for (keys, tick) in moves {
            type_keys(&mut app, &if keys.is_empty() { format!(":goto {tick}\n") } else { keys.into() });
            app.advance_playback(0.37);
            prop_assert_eq!(&csv_row(app.cursor()), &ROWS[app.cursor_index() as usize]);
        }
    }
}
