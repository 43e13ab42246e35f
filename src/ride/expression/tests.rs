//! Conditions: their meaning, their errors and their bounds.

use proptest::prelude::*;

use super::{Breakpoint, ExpressionError};
use crate::testing::{cursor, mutated, seeded};

/// At tick 0 of the camelback the speed is 3 and there are no candidates.
fn holds_at_start(text: &str) -> Result<bool, ExpressionError> {
    let cursor = cursor("camelback", &[]);
    Ok(text.parse::<Breakpoint>()?.check_triggered(&cursor, &cursor.current_row()))
}

#[test]
fn operators_bind_as_in_arithmetic() {
    let cases = [
        ("speed == 3", true),
        ("1 + 2 * speed = 7", true),
        ("10 - 4 - speed == 3", true),
        ("12 / 2 / speed == 2", true),
        ("abs(-speed) * 2 >= 6e0", true),
        ("-speed < -25e-1", true),
        ("speed > 4 && tick == 0 || t < 1", true),
        ("speed > 4 and (tick == 0 or t < 1)", false),
        ("!jitter && not SPEED != 3", true),
        ("chosen != 1", false),
        ("speed > 10.7km/h && speed < 6.8 mph", true),
        ("e_kin == 4.5J/kg && e_kin == 2.25kJ", true),
        ("180deg/s - 3.1415 > 0 && 9.80665m/s2 == 1g && t + 9ms == 0.009", true),
        ("6m/speed == 2", true),
    ];
    for (text, expected) in cases {
        assert_eq!(holds_at_start(text), Ok(expected), "{text}");
    }
}

#[test]
fn a_breakpoint_fires_only_when_the_condition_becomes_true() {
    let mut breakpoint: Breakpoint = "tick >= 3 && tick < 6 || tick > 8".parse().unwrap();
    let mut cursor = cursor("camelback", &[]);
    let fired: Vec<u64> = (0..12)
        .filter(|&tick| {
            cursor.advance_to(tick);
            breakpoint.check_triggered(&cursor, &cursor.current_row())
        })
        .collect();
    assert_eq!(fired, [3, 9]);
}

#[test]
fn errors_say_what_to_do() {
    let deep = "(".repeat(40) + "jitter" + &")".repeat(40);
    let long = "1+".repeat(300) + "1 > 0";
    let cases = [
        ("g_vret > 4", "did you mean `g_vert`?"),
        ("speed", "compare it"),
        ("1 < speed < 2", "join conditions"),
        ("speed >", "not finished"),
        ("(speed > 1", "add `)`"),
        ("speed > 4g", "`g` is the wrong kind of unit; use m/s"),
        ("abs(tick) > 4s", "leave it out"),
        ("speed > 4furlongs", "write one like"),
        (&deep, "nested too deeply"),
        (&"-".repeat(100), "nested too deeply"),
        (&long, "too long"),
    ];
    for (text, hint) in cases {
        let error = holds_at_start(text).unwrap_err().to_string();
        assert!(error.contains(hint), "{text}: {error}");
    }
}

proptest! {
    #![proptest_config(seeded(1500))]

    #[test]
    fn a_mutated_condition_parses_or_gives_a_printable_error(bytes in mutated("!(abs(g_lat - 1.5e-1) * 2 >= 3 && speed < 10) || jitter")) {
        if let Err(error) = holds_at_start(&String::from_utf8_lossy(&bytes)) {
            let message = error.to_string();
            prop_assert!(message.contains("; ") && !message.contains(char::is_control), "{}", message);
        }
    }
}
