//! Whole rides: their ends, events, figures and history.

use std::sync::{Arc, LazyLock};

use proptest::prelude::*;

use super::*;

use crate::solver::{Halt, Zone};
use crate::testing::{assert_close, rider, seeded, track};

fn finish(mut analysis: Analysis) -> Report {
    let end = std::iter::repeat_with(|| analysis.advance().err()).flatten().next();
    analysis.report(end)
}

fn report(given: &str, flags: &[(&str, &str)]) -> Report {
    finish(Analysis::new(rider(given, flags)))
}

fn alarms(report: &Report) -> Vec<&'static str> {
    let mut kinds: Vec<_> = report
        .events
        .iter()
        .filter(|event| event.kind.is_alarm())
        .map(|event| event.kind.name())
        .collect();
    kinds.sort_unstable();
    kinds.dedup();
    kinds
}

fn solved(given: &str, flags: &[(&str, &str)]) -> History {
    let mut history = History::new(Arc::new(track(given, flags).unwrap()));
    while history.extend() {}
    history
}

#[test]
fn each_sample_shows_what_it_says() {
    let expected: [(&str, &str, &[&str]); 10] = [
        ("circuit", "finished", &[]),
        ("camelback", "finished", &[]),
        ("launch", "finished", &[]),
        ("inline-roll", "finished", &[]),
        ("key-modes", "finished", &["curvature_jump"]),
        ("valley", "stalled", &["rollback", "stall"]),
        ("drift-stall", "stalled", &["rollback", "stall"]),
        ("shake", "finished", &["branch_flip", "jitter", "unreachable_normal"]),
        ("too-tight", "too_tight", &[]),
        ("gap", "gap", &[]),
    ];
    for (sample, (name, end, kinds)) in crate::track::SAMPLES.iter().zip(expected) {
        let report = report(sample.name, &[]);
        assert_eq!(
            (sample.name, report.end.unwrap().name(), &alarms(&report)[..]),
            (name, end, kinds)
        );
        assert!(!sample.description().is_empty());
    }
    for cure in [("solver", "verlet"), ("dt", "0.001")] {
        assert_eq!(report("drift-stall", &[cure]).end, Some(End::FINISHED));
    }
    assert!(alarms(&report("shake", &[("bank", "auto")])).is_empty());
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
        let report = report("circuit", flags);
        let [vertical, lateral, _] = report.figures.g.map(|peaks| peaks.map(|peak| peak.value));
        assert!(-1.0 < vertical[0] && vertical[0] < 0.0 && 3.0 < vertical[1] && vertical[1] < 4.5);
        assert!(lateral[0] > -1.5 && lateral[1] < 1.5);
        assert!(
            report.limits.passes() && alarms(&report).is_empty() && report.events.len() < 10,
            "{flags:?}: {:?}",
            report.events
        );
    }
}

#[test]
fn the_ledger_catches_a_small_leak_at_its_tick() {
    for solver in ["v3", "verlet"] {
        let mut analysis = Analysis::new(rider("circuit", &[("solver", solver)]));
        (0..20_000).for_each(|_| analysis.advance().unwrap());
        // A fiftieth of what v3 loses in any tick, and a billionth of the car's energy.
        analysis.rider.leak(5e-4);
        let report = finish(analysis);
        let jumps: Vec<_> =
            report.events.iter().filter(|event| event.kind == Kind::EnergyJump).collect();
        assert_eq!(
            jumps.iter().map(|jump| (jump.at.tick, jump.last_tick)).collect::<Vec<_>>(),
            [(20_001, 20_001)]
        );
        assert_close(report.last.ledger.unexplained(), -5e-4, 1e-6);
        assert!(report.energy_verdict.contains("suspect a bug"));
    }
}

#[test]
fn a_ride_that_never_ends_is_stopped_on_time() {
    let report = report("valley", &[("friction", "0"), ("max_time", "7")]);
    assert_eq!((report.end, report.last.tick, report.last.t), (Some(End::TimeLimit), 7000, 7.0));
}

#[test]
fn a_bank_that_jumps_is_reported_and_caught_up_with() {
    let jump = r#"{"points": [[0, 0, 0], [30, 0, 0]], "bank": {"roll": [
        {"t": 0, "value": 0, "interpolation": {"step": 1}}, {"t": 10, "value": 60, "interpolation": "linear"}]}}"#;
    let report = report(jump, &[]);
    let missed = report.events.iter().find(|event| event.kind == Kind::UnreachableNormal).unwrap();
    assert_close(missed.at.s, 10.0, 0.01);
    assert_eq!(report.end, Some(End::FINISHED));
    assert_close(report.last.up.y, 0.5, 1e-9);
}

#[test]
fn the_figures_match_the_shape() {
    // Two whole rolls on the level at 5 m/s: the rider hangs for half of the 40 m.
    let rolls = r#"{"points": [[0, 0, 0], [40, 0, 0]], "bank": {"roll": [
        {"t": 0, "value": 0, "interpolation": "linear"}, {"t": 40, "value": 720, "interpolation": "linear"}]}}"#;
    let rolls = report(rolls, &[("solver", "verlet"), ("offset", "0")]).figures;
    assert_eq!(rolls.inversions, 2);
    assert_close(rolls.airtime, 4.0, 0.003);
    let valley = report(
        "valley",
        &[("friction", "0"), ("offset", "0"), ("inertia", "0"), ("max_time", "8")],
    )
    .figures;
    assert_close(valley.largest_drop.value, 9.6, 1e-6);
    assert_close(valley.top_speed.value, (2.0 * 9.80665 * 9.6_f64).sqrt(), 1e-5);
}

#[test]
fn a_spike_of_one_tick_shows_at_every_zoom() {
    let history = solved("key-modes", &[]);
    let report = history.report();
    let peak = report.figures.g[0][1];
    for width in [0.01, 0.5, 3.0, report.last.t] {
        let window = Window {
            axis: Column::Time,
            from: peak.at.t - 0.9 * width,
            to: peak.at.t + 0.1 * width,
        };
        let mut trace = Trace::new(&history, window, 80);
        for _ in 0..2 {
            assert_eq!(
                trace.bins.iter().map(|bin| bin[Column::GVert].most).fold(0.0, f64::max),
                peak.value
            );
            while trace.refine() {}
        }
    }
}

#[test]
fn two_runs_part_where_the_drift_law_says() {
    // On the level, v3 falls behind by g²·dt·t²/(4v).
    let level = |solver| {
        Arc::new(track(r#"{"points": [[0, 0, 0], [100, 0, 0]]}"#, &[("solver", solver)]).unwrap())
    };
    let parting = |solvers: [&'static str; 2]| {
        let mut search = PartingSearch::new(solvers.map(level).each_ref());
        while search.extend() {}
        search.found.unwrap()
    };
    let expected = (PARTED_DISTANCE * 4.0 * 5.0 / (9.80665_f64.powi(2) * 0.001)).sqrt();
    assert_close(parting(["v3", "verlet"]).unwrap() as f64 * 0.001, expected, 0.02);
    assert_eq!(parting(["v3", "v3"]), None);
}

#[test]
fn a_ride_that_overflows_ends_on_its_last_sound_tick() {
    let doomed = || {
        let mut rider = rider(r#"{"points": [[0, 0, 0], [100, 0, 0]]}"#, &[]);
        let rider::Car::Double(car) = &mut rider.car else { panic!("f64 is the default") };
        *car = car.clone().with_zones(&[Zone::lift(10.0..20.0, 1e200)]);
        Analysis::new(rider)
    };
    let mut together = doomed();
    assert_eq!(together.advance_to(u64::MAX), Err(End::Halt(Halt::NoSolution)));
    let last = together.rider.now;
    assert!(last.place.s > 9.9 && last.place.s < 10.0 && last.speed < 10.0);
    assert_eq!(last.tick, finish(doomed()).last.tick);
}

/// Long enough for its blocks to have been merged.
static LONG: LazyLock<(History, Vec<f64>)> = LazyLock::new(|| {
    let flags = [("laps", "3")];
    let mut rider = rider("circuit", &flags);
    let first = rider.now.g[0];
    let rest = std::iter::from_fn(|| rider.advance().ok().map(|()| rider.now.g[0]));
    (solved("circuit", &flags), std::iter::once(first).chain(rest).collect())
});

proptest! {
    #![proptest_config(seeded(60))]

    #[test]
    fn any_range_has_the_statistics_of_its_ticks(first in 0..130_000_usize, length in prop_oneof![0..100_usize, 0..9000_usize]) {
        let (history, forces) = &*LONG;
        let (span, ticks) = (history.spans(first as u64, (first + length) as u64)[Column::GVert], &forces[first..=first + length]);
        prop_assert_eq!(span.least, ticks.iter().copied().fold(f64::INFINITY, f64::min));
        prop_assert_eq!(span.most, ticks.iter().copied().fold(f64::NEG_INFINITY, f64::max));
        prop_assert!((span.mean() - ticks.iter().sum::<f64>() / ticks.len() as f64).abs() < 1e-9);
    }

    #[test]
    fn a_dissected_step_is_the_step_that_the_ride_took(tick in 1..130_000_u64) {
        let history = &LONG.0;
        let (step, after) = (history.at(tick - 1).dissect(0, None), history.at(tick));
        let outcome = step.outcome.unwrap();
        prop_assert_eq!(outcome.variables, after.variables());
        let chosen = outcome.chosen.candidates.unwrap()[outcome.branch.unwrap()].0;
        prop_assert!((chosen - after.now.com).norm() < 1e-6);
    }
}
