//! Whole rides: their ends, events, figures and history.

use std::sync::LazyLock;

use proptest::prelude::*;

use super::*;
use crate::solver::{Halt, Zone};
use crate::testing::{assert_close, cursor, seeded};
use crate::tick::{Column, End, EventKind};

fn ride_summary(sample_or_text: &str, flags: &[(&str, &str)]) -> Summary {
    Ride::new(cursor(sample_or_text, flags)).finish()
}

fn alarm_names(summary: &Summary) -> Vec<&'static str> {
    let mut kinds: Vec<_> = summary
        .events
        .iter()
        .filter(|event| event.is_alarm())
        .map(|event| event.kind.name())
        .collect();
    kinds.sort_unstable();
    kinds.dedup();
    kinds
}

fn solved_history(sample_or_text: &str, flags: &[(&str, &str)]) -> RideHistory {
    let mut history = RideHistory::new(cursor(sample_or_text, flags));
    while history.solve_next_tick() {}
    history
}

#[test]
fn each_sample_has_its_expected_ending_and_alarms() {
    let expected: [(&str, &str, &[&str]); 11] = [
        ("circuit", "finished", &[]),
        ("camelback", "finished", &[]),
        ("launch", "finished", &[]),
        ("inline-roll", "finished", &[]),
        ("key-modes", "finished", &["curvature_jump"]),
        ("back-seat", "finished", &[]),
        ("valley", "stalled", &["rollback", "stall"]),
        ("drift-stall", "stalled", &["rollback", "stall"]),
        ("shake", "finished", &["branch_flip", "jitter", "unreachable_normal"]),
        ("too-tight", "too_tight", &[]),
        ("gap", "gap", &[]),
    ];
    for (sample, (name, end, kinds)) in crate::track::SAMPLES.iter().zip(expected) {
        let summary = ride_summary(sample.name, &[]);
        assert_eq!(
            (sample.name, summary.end.unwrap().name(), &alarm_names(&summary)[..]),
            (name, end, kinds)
        );
        assert!(!sample.description().is_empty());
    }
    for fix in [("solver", "verlet"), ("dt", "0.001")] {
        assert_eq!(ride_summary("drift-stall", &[fix]).end, Some(End::FINISHED));
    }
    assert!(alarm_names(&ride_summary("shake", &[("bank", "auto")])).is_empty());
}

#[test]
fn the_default_sample_is_enjoyable_and_raises_no_false_alarm() {
    let variants: [&[(&str, &str)]; 5] = [
        &[],
        &[("solver", "verlet")],
        &[("precision", "f32")],
        &[("dt", "0.005")],
        &[("laps", "2")],
    ];
    for flags in variants {
        let summary = ride_summary("circuit", flags);
        let kinds = summary.events.iter().map(|event| event.kind);
        let listed = kinds.filter(|kind| !kind.is_highlight() && kind.name() != "side_change");
        let [vertical, lateral, _] = summary.figures.g.map(|peaks| peaks.map(|peak| peak.value));
        assert!(-1.0 < vertical[0] && vertical[0] < 0.0 && 3.0 < vertical[1] && vertical[1] < 4.5);
        assert!(lateral[0] > -1.5 && lateral[1] < 1.5);
        assert!(
            summary.limits.passes() && alarm_names(&summary).is_empty() && listed.count() < 10,
            "{flags:?}: {:?}",
            summary.events
        );
    }
}

#[test]
fn the_ledger_catches_a_small_leak_at_its_tick() {
    for solver in ["v3", "verlet"] {
        let mut ride = Ride::new(cursor("circuit", &[("solver", solver)]));
        (0..20_000).for_each(|_| ride.step().unwrap());
        // A fiftieth of what v3 loses in any tick, and a billionth of the car's energy.
        ride.cursor.inject_energy_leak(5e-4);
        let summary = ride.finish();
        let jumps: Vec<_> =
            summary.events.iter().filter(|event| event.kind == EventKind::EnergyJump).collect();
        assert_eq!(
            jumps.iter().map(|jump| (jump.at.tick, jump.last.tick)).collect::<Vec<_>>(),
            [(20_001, 20_001)]
        );
        assert_close(summary.last.ledger.unexplained(), -5e-4, 1e-6);
        assert!(summary.describe_energy().contains("suspect a bug"));
        let headline = summary.headline();
        assert!(headline.is_alarm && headline.text == "unexplained drift at tick 20001");
    }
}

#[test]
fn a_ride_that_never_ends_is_stopped_on_time() {
    let summary = ride_summary("valley", &[("friction", "0"), ("max_time", "7")]);
    assert_eq!((summary.end, summary.last.tick, summary.last.t), (Some(End::TimeLimit), 7000, 7.0));
}

#[test]
fn a_jump_in_the_bank_is_reported_and_the_car_reaches_the_new_roll() {
    let jump = r#"{"points": [[0, 0, 0], [30, 0, 0]], "bank": {"roll": [
        {"t": 0, "value": 0, "interpolation": {"step": 1}}, {"t": 10, "value": 60, "interpolation": "linear"}]}}"#;
    let summary = ride_summary(jump, &[]);
    let unreachable =
        summary.events.iter().find(|event| event.kind == EventKind::UnreachableNormal).unwrap();
    assert_close(unreachable.at.s, 10.0, 0.01);
    assert_eq!(summary.end, Some(End::FINISHED));
    assert_close(summary.last.up.y, 0.5, 1e-9);
}

#[test]
fn the_figures_match_the_shape() {
    // Two whole rolls on the level at 5 m/s: the rider is upside down for half of the 40 m.
    let rolls = r#"{"points": [[0, 0, 0], [40, 0, 0]], "bank": {"roll": [
        {"t": 0, "value": 0, "interpolation": "linear"}, {"t": 40, "value": 720, "interpolation": "linear"}]}}"#;
    let rolls = ride_summary(rolls, &[("solver", "verlet"), ("offset", "0")]).figures;
    assert_eq!(rolls.inversions, 2);
    assert_close(rolls.airtime, 4.0, 0.003);
    let valley = ride_summary(
        "valley",
        &[("friction", "0"), ("offset", "0"), ("inertia", "0"), ("max_time", "8")],
    )
    .figures;
    assert_close(valley.largest_drop.value, 9.6, 1e-6);
    assert_close(valley.top_speed.value, (2.0 * 9.80665 * 9.6_f64).sqrt(), 1e-5);
}

#[test]
fn a_spike_of_one_tick_shows_at_every_zoom() {
    let history = solved_history("key-modes", &[]);
    let summary = history.summary();
    let peak = summary.figures.g[0][1];
    for width in [0.01, 0.5, 3.0, summary.last.t] {
        let window = AxisWindow {
            axis: Column::Time,
            from: peak.at.t - 0.9 * width,
            to: peak.at.t + 0.1 * width,
        };
        let mut chart = ChartBins::new(&history, window, 80);
        for _ in 0..2 {
            assert_eq!(
                chart.bins.iter().map(|bin| bin[Column::GVert].max).fold(0.0, f64::max),
                peak.value
            );
            while chart.replay_next_tick() {}
        }
    }
}

#[test]
fn a_ride_that_overflows_ends_on_its_last_valid_tick() {
    let overflowing_ride = || {
        let mut cursor = cursor(r#"{"points": [[0, 0, 0], [100, 0, 0]]}"#, &[]);
        let cursor::TickSource::Double(car) = &mut cursor.source else {
            panic!("f64 is the default")
        };
        *car = car.clone().with_zones(&[Zone::lift(10.0..20.0, 1e200)]);
        Ride::new(cursor)
    };
    let mut ride = overflowing_ride();
    assert_eq!(ride.step_to(u64::MAX), Err(End::Halt(Halt::NoSolution)));
    let last = ride.cursor.now;
    assert!(last.location.s > 9.9 && last.location.s < 10.0 && last.speed < 10.0);
    assert_eq!(last.tick, overflowing_ride().finish().last.tick);
}

/// A history, and the vertical g at each of its ticks. The ride is long enough for the history's
/// blocks to have been merged.
static LONG_RIDE: LazyLock<(RideHistory, Vec<f64>)> = LazyLock::new(|| {
    let flags = [("laps", "3")];
    let mut cursor = cursor("circuit", &flags);
    let first = cursor.now.g[0];
    let rest = std::iter::from_fn(|| cursor.advance().ok().map(|()| cursor.now.g[0]));
    (solved_history("circuit", &flags), std::iter::once(first).chain(rest).collect())
});

proptest! {
    #![proptest_config(seeded(60))]

    #[test]
    fn any_range_has_the_statistics_of_its_ticks(first in 0..130_000_usize, length in prop_oneof![0..100_usize, 0..9000_usize]) {
        let (history, forces) = &*LONG_RIDE;
        let stats = history.stats_between(first as u64, (first + length) as u64)[Column::GVert];
        let ticks = &forces[first..=first + length];
        prop_assert_eq!(stats.min, ticks.iter().copied().fold(f64::INFINITY, f64::min));
        prop_assert_eq!(stats.max, ticks.iter().copied().fold(f64::NEG_INFINITY, f64::max));
        prop_assert!((stats.mean() - ticks.iter().sum::<f64>() / ticks.len() as f64).abs() < 1e-9);
    }

    #[test]
    fn the_step_detail_matches_the_step_that_the_ride_took(tick in 1..130_000_u64) {
        let history = &LONG_RIDE.0;
        let step = history.cursor_at(tick - 1).step_detail(0, None).unwrap();
        let after = history.cursor_at(tick);
        let outcome = step.outcome.unwrap();
        prop_assert_eq!(outcome.variables, after.state_variables());
        let chosen = outcome.chosen.candidates.unwrap()[outcome.branch.unwrap()].0;
        prop_assert!((chosen - after.now.com).norm() < 1e-6);
    }
}

#[test]
fn a_small_jump_in_curvature_is_an_event_but_no_alarm() {
    let events = ride_summary("key-modes", &[]).events;
    let jumps = events.iter().filter(|event| event.kind == EventKind::CurvatureJump);
    let alarm_and_listed: Vec<_> =
        jumps.take(4).map(|jump| [jump.is_alarm(), jump.adds_to_summary()]).collect();
    // The jumps are of 0.17, 0.22, 0.19 and 0.81 g.
    assert_eq!(alarm_and_listed, [[false; 2], [false; 2], [false; 2], [true; 2]]);
}

#[test]
fn a_zone_is_listed_in_the_summary_only_if_it_acts() {
    let track = r#"{"points": [[0, 60, 0], [80, 0, 0]], "zones": [
        {"kind": "brake", "from": 5, "to": 10, "speed": 30, "accel": 9},
        {"kind": "launch", "from": 15, "to": 20, "speed": 2, "accel": 9},
        {"kind": "brake", "from": 25, "to": 90, "speed": 25, "accel": 9}]}"#;
    let events = ride_summary(track, &[]).events;
    let zones = events.iter().filter(|event| event.kind == EventKind::Zone);
    assert_eq!(zones.map(|zone| zone.adds_to_summary()).collect::<Vec<_>>(), [false, false, true]);
}
