//! Stalls on straight track, where the shortfall and each loss have closed forms.

use super::*;
use crate::solver::ONE_G;
use crate::testing::{assert_close, cursor};

/// A 3-4-5 ramp, 50 m long.
const RAMP: &str = r#""points": [[0, 0, 0], [40, 30, 0]]"#;
const FLAT: &str = r#""points": [[0, 0, 0], [100, 0, 0]]"#;

fn diagnose_stall(fields: &str, flags: &[(&str, &str)]) -> StallDiagnosis {
    let flags = [&[("solver", "verlet")], flags].concat();
    Ride::new(cursor(&format!("{{{fields}}}"), &flags)).finish().stall.unwrap()
}

/// The height that a speed is worth, m.
fn speed_as_height(speed: f64) -> f64 {
    speed * speed / (2.0 * ONE_G)
}

#[test]
fn the_hill_is_the_cause_where_it_is_too_high_even_without_losses() {
    let stall = diagnose_stall(RAMP, &[("speed", "20"), ("friction", "0.05")]);
    assert_eq!(stall.obstacle.kind, ObstacleKind::Finish);
    assert_close(stall.obstacle.shortfall, 30.0 + 0.05 * 40.0 - speed_as_height(20.0), 1e-3);
    let StallCause::Hill(excess) = stall.cause else { panic!("{stall:?}") };
    assert_close(excess, 30.0 - speed_as_height(20.0), 1e-3);
}

#[test]
fn friction_is_the_cause_where_the_car_would_finish_without_it() {
    for (model, loaded_metres) in [("load", 40.0), ("weight", 50.0)] {
        let stall = diagnose_stall(
            RAMP,
            &[("speed", "25"), ("friction", "0.1"), ("friction_model", model)],
        );
        assert_eq!(stall.cause, StallCause::Friction);
        assert_close(
            stall.obstacle.shortfall,
            30.0 + 0.1 * loaded_metres - speed_as_height(25.0),
            1e-3,
        );
        assert_close(
            stall.height_lost_to(EnergyLossKind::Friction),
            speed_as_height(25.0) - 0.6 * stall.at.s,
            1e-3,
        );
    }
}

#[test]
fn drag_is_the_cause_where_it_takes_the_most() {
    let stall = diagnose_stall(RAMP, &[("speed", "25"), ("drag", "0.005")]);
    let reached = libm::log(1.0 + 0.005 * 625.0 / (0.6 * ONE_G)) / (2.0 * 0.005);
    assert_eq!(stall.cause, StallCause::Drag);
    assert_close(stall.obstacle.shortfall, 0.6 * (50.0 - reached), 1e-3);
}

#[test]
fn a_train_needs_only_its_front_car_to_reach_the_end() {
    let stall = diagnose_stall(RAMP, &[("speed", "15"), ("cars", "5"), ("seat", "middle")]);
    assert_close(stall.obstacle.shortfall, 0.6 * (50.0 - 4.0 * 2.5) - speed_as_height(15.0), 1e-3);
}

#[test]
fn a_brake_is_the_cause_and_the_next_lift_is_all_that_the_car_must_reach() {
    let zones = r#""zones": [{"kind": "lift", "from": 80, "to": 100, "speed": 3},
        {"kind": "brake", "from": 0, "to": 30, "speed": 2, "accel": 8}]"#;
    let stall =
        diagnose_stall(&format!("{FLAT}, {zones}"), &[("speed", "20"), ("friction", "0.02")]);
    assert_eq!(stall.cause, StallCause::Brake(1));
    assert_eq!(stall.obstacle.kind, ObstacleKind::Zone(ZoneKind::Lift));
    let slowed_at = (400.0 - 4.0) / (2.0 * (8.0 + 0.02 * ONE_G));
    assert_close(stall.obstacle.shortfall, 0.02 * (80.0 - slowed_at) - speed_as_height(2.0), 2e-3);
}

#[test]
fn losses_are_counted_from_the_last_drive() {
    let zones = r#""zones": [{"kind": "lift", "from": 0, "to": 40, "speed": 5}]"#;
    let stall = diagnose_stall(&format!("{FLAT}, {zones}"), &[("friction", "0.05")]);
    assert_eq!(stall.last_drive, Some(0));
    assert_close(stall.height_lost_to(EnergyLossKind::Friction), speed_as_height(5.0), 1e-3);
}

#[test]
fn a_brake_with_no_speed_holds_the_car_and_one_at_rest_never_sets_off() {
    let zones = r#""zones": [{"kind": "brake", "from": 10, "to": 90, "speed": 0, "accel": 8}]"#;
    assert_eq!(diagnose_stall(&format!("{FLAT}, {zones}"), &[]).cause, StallCause::HeldByBrake(0));
    assert_eq!(diagnose_stall(FLAT, &[("speed", "0")]).cause, StallCause::NoSpeed);
}

#[test]
fn drift_is_counted_only_up_to_the_first_stop() {
    let stall = Ride::new(cursor("drift-stall", &[])).finish().stall.unwrap();
    assert_eq!((stall.at.tick, stall.cause), (180, StallCause::Drift));
    // The law takes ½·g·dt² of height on every tick but the last few, which are in the slow regime.
    let per_tick = 0.5 * ONE_G * 0.05 * 0.05;
    assert_close(stall.height_lost_to(EnergyLossKind::Drift), 177.0 * per_tick, 3.0 * per_tick);
}
