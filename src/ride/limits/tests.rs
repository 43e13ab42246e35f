//! The limits against the filter's formula and the published table.

use std::f64::consts::TAU;

use super::check::LimitRule;
use super::filter::{ButterworthFilter, SAMPLE_RATE};
use super::*;
use crate::curve::Vec3;
use crate::ride::summary::events::limit_events;
use crate::testing::assert_close;
use crate::tick::TickTimeAndPlace;
use crate::track::Restraint;

fn verdict_for_forces(
    restraint: Restraint,
    dt: f64,
    seconds: f64,
    g: impl Fn(f64) -> [f64; 3],
) -> Verdict {
    let mut checker = LimitChecker::new(restraint, TickTimeAndPlace::default(), g(0.0));
    for tick in 1..=(seconds / dt) as u64 {
        let t = tick as f64 * dt;
        checker.record(
            TickTimeAndPlace { index: tick, tick, t, s: 10.0 * t, ..TickTimeAndPlace::default() },
            g(t),
        );
    }
    checker.verdict()
}

/// 1 for `held` seconds from t = 2, with half-second ramps to 0 on each side.
fn plateau(t: f64, held: f64) -> f64 {
    (2.0 * (t - 1.5)).min(2.0 * (2.5 + held - t)).clamp(0.0, 1.0)
}

#[test]
fn the_filter_has_a_butterworth_gain() {
    for hertz in [0.5, 2.0, 4.0, 5.0, 6.0, 10.0, 20.0_f64] {
        let mut filter = ButterworthFilter::new(Vec3::zeros());
        let sine = |index: i32| (TAU * hertz * f64::from(index) / SAMPLE_RATE).sin();
        let outputs: Vec<f64> =
            (0..2500).map(|index| filter.filter_sample(Vec3::repeat(sine(index)))[0]).collect();
        let amplitude = (2.0 * outputs[1000..].iter().map(|y| y * y).sum::<f64>() / 1500.0).sqrt();
        assert_close(amplitude, (1.0 + (hertz / 5.0).powi(8)).powf(-0.5), 0.002);
    }
}

#[test]
fn the_filter_starts_settled() {
    let first = Vec3::new(3.0, -1.0, 0.5);
    let mut filter = ButterworthFilter::new(first);
    assert!((0..100).all(|_| {
        (filter.filter_sample(first) - first).iter().all(|error| error.abs() < 5e-13)
    }));
}

#[test]
fn three_and_a_half_g_passes_for_three_seconds_and_fails_for_ten_at_any_dt() {
    for dt in [0.0001, 0.001, 0.0137, 0.05] {
        let held = |seconds: f64| {
            verdict_for_forces(Restraint::LapBar, dt, 15.0, |t| {
                [1.0 + 2.5 * plateau(t, seconds), 0.0, 0.0]
            })
        };
        assert!(held(3.0).passes());
        assert_close(held(3.0).margin(), 1.0 - 3.5 / 4.0, 0.02);
        let long = held(10.0);
        assert_close(long.margin(), 1.0 - 3.5 / 3.0, 0.02);
        let [excess] = long.excesses[..] else { panic!("{:?}", long.excesses) };
        assert_close(excess.interval.seconds(), 10.0, 0.6);
        assert_close(excess.interval.from.s, 20.0, 6.0);
    }
}

#[test]
fn each_direction_fails_just_past_its_own_limit() {
    let limits_for_three_seconds = [4.0, -1.5, 2.0, -2.0, 4.0, -1.5];
    for (direction, limit) in ForceDirection::all().into_iter().zip(limits_for_three_seconds) {
        for (factor, passes) in [(0.95, true), (1.08, false)] {
            let g = |t: f64| {
                std::array::from_fn(|axis| {
                    f64::from(axis == direction.axis) * factor * limit * plateau(t, 3.0)
                })
            };
            assert_eq!(
                verdict_for_forces(Restraint::LapBar, 0.001, 8.0, g).passes(),
                passes,
                "{direction:?} at {factor}"
            );
        }
    }
}

#[test]
fn over_shoulder_restraints_allow_harder_braking() {
    let braking = |t: f64| [1.0, 0.0, -1.8 * plateau(t, 2.0)];
    assert!(!verdict_for_forces(Restraint::LapBar, 0.001, 6.0, braking).passes());
    assert!(verdict_for_forces(Restraint::OverShoulder, 0.001, 6.0, braking).passes());
}

#[test]
fn two_forces_that_pass_alone_fail_together() {
    let verdict = verdict_for_forces(Restraint::LapBar, 0.001, 5.0, |t| {
        [1.0 + 3.8 * plateau(t, 0.5), 2.4 * plateau(t, 0.5), 0.0]
    });
    let [excess] = verdict.excesses[..] else { panic!("{:?}", verdict.excesses) };
    assert_eq!(excess.rule, LimitRule::Combined([0, 1]));
    assert_close(excess.limit_fraction, 0.8_f64.hypot(0.8), 0.015);
}

#[test]
fn a_sudden_onset_fails_and_a_short_spike_is_not_judged() {
    let onset = |seconds: f64| {
        verdict_for_forces(Restraint::LapBar, 0.001, 3.0, |t| {
            [(2.0 * (t - 1.0) / seconds - 0.5).clamp(-0.5, 3.0), 0.0, 0.0]
        })
    };
    assert_eq!(onset(0.1).excesses[0].rule, LimitRule::Onset);
    assert!(onset(0.16).passes());
    let lateral_spike = |t: f64| [1.0, 5.0 * f64::from((1.0..1.1).contains(&t)), 0.0];
    assert!(verdict_for_forces(Restraint::LapBar, 0.001, 3.0, lateral_spike).passes());
}

#[test]
fn long_airtime_lowers_the_upward_limit_for_six_seconds() {
    // 3.5 g for 3 s is within the usual limits.
    for (airtime, wait, passes) in
        [(2.5, 0.0, true), (3.5, 0.0, false), (3.5, 2.5, false), (3.5, 5.5, true)]
    {
        let g = |t: f64| {
            let load = 2.5 * plateau(t - airtime - wait - 1.5, 3.0);
            [1.0 - 1.5 * plateau(t, airtime - 0.3) + load, 0.0, 0.0]
        };
        let verdict = verdict_for_forces(Restraint::LapBar, 0.002, 20.0, g);
        assert_eq!(verdict.passes(), passes, "{airtime} s, then {wait} s");
        assert!(verdict.excesses.iter().all(|excess| excess.rule == LimitRule::AfterAirtime));
    }
}

#[test]
fn a_quick_reversal_halves_the_sideways_and_forward_limits() {
    let cases = [
        (1, 1.8, 0.05, false),
        (1, 1.8, 0.4, true),
        (1, 1.3, 0.05, true),
        (2, 1.2, 0.05, false),
        (0, 1.2, 0.15, true),
    ];
    for (axis, size, seconds, passes) in cases {
        let swing = |t: f64| {
            size * plateau(t, 1.0 + seconds) * ((2.5 - t) * 2.0 / seconds + 1.0).clamp(-1.0, 1.0)
        };
        let verdict = verdict_for_forces(Restraint::LapBar, 0.002, 5.0, |t| {
            std::array::from_fn(|index| f64::from(index == axis) * swing(t))
        });
        assert_eq!(verdict.passes(), passes, "{size} g on axis {axis} in {seconds} s");
    }
}

#[test]
fn one_axis_is_named_alone_and_one_excess_is_one_event() {
    for braking_g in [0.0, 0.2] {
        let verdict = verdict_for_forces(Restraint::LapBar, 0.001, 5.0, |t| {
            [1.0 + 5.6 * plateau(t, 0.3), 0.0, -braking_g]
        });
        let [excess] = verdict.excesses[..] else { panic!("{:?}", verdict.excesses) };
        assert_eq!(excess.rule, LimitRule::Axis(ForceDirection::all()[0]));
        assert!(!verdict.to_string().contains("together") && verdict.brief_peaks.is_empty());
    }
}

#[test]
fn a_brief_peak_is_listed_and_a_small_margin_is_not_rounded_to_zero() {
    let spike = |t: f64| 1.0 - 3.7 * f64::from((8.0..8.05).contains(&t));
    let verdict = verdict_for_forces(Restraint::LapBar, 0.001, 9.0, |t| {
        [spike(t), 1.99 * plateau(t, 3.0), 0.0]
    });
    let summary = verdict.to_string();
    let events = limit_events(&verdict);
    let message = |index: usize| events[index].message(Default::default());
    assert!(
        summary.contains("margin +0.5%") && summary.contains("under 0.2 s are not judged"),
        "{summary}"
    );
    assert!(message(0).starts_with("smallest margin") && (2.0..3.0).contains(&events[0].at.t));
    assert!(message(1).contains("vertical -2.70 g") && events[1].at.tick == 8000);
}

#[test]
fn a_brake_that_ramps_up_causes_no_quick_reversal() {
    let text = r#"{
        "points": [[0,0,0],[15,2,0],[28,7,0],[38,10,0],[46,10,0],[56,7,0],[70,2,0],[90,0,0]],
        "settings": {"speed": 18, "cars": 6},
        "zones": [{"kind": "brake", "from": 52, "to": 90, "speed": 3, "accel": 11}]
    }"#;
    let track = crate::testing::track(text, &[]).unwrap();
    let reverses = |onset: f64, car: usize| {
        let mut train =
            track.initial_state::<f64>().with_zones(&[track.zones()[0].with_onset(onset)]);
        let seat_forces = |seat: crate::SeatState<f64>| [seat.g_vert, seat.g_lat, seat.g_long];
        let mut checker = LimitChecker::new(
            track.settings.restraint,
            TickTimeAndPlace::default(),
            seat_forces(train.seat_state(car)),
        );
        while train.step(0.001, &track.curve).is_ok() {
            checker.record(
                TickTimeAndPlace { t: train.time(), ..TickTimeAndPlace::default() },
                seat_forces(train.seat_state(car)),
            );
        }
        checker
            .verdict()
            .excesses
            .iter()
            .any(|excess| matches!(excess.rule, LimitRule::Reversal(_)))
    };
    assert!((0..6).any(|car| reverses(0.0, car)));
    assert!((0..6).all(|car| !reverses(0.3, car)));
}

#[test]
fn a_second_peak_within_an_excess_is_not_listed_as_unjudged() {
    let humps = |t: f64| plateau(t, 0.1) + 0.8 * plateau(t - 1.2, 0.1);
    let verdict = verdict_for_forces(Restraint::LapBar, 0.001, 7.0, |t| {
        [1.0 - 2.7 * plateau(t, 1.3) - 1.5 * humps(t), 0.0, 0.0]
    });
    assert_eq!((verdict.excesses.len(), verdict.brief_peaks.len()), (1, 0));
}

#[test]
fn a_force_past_the_top_level_is_reported_as_beyond_it() {
    let message = |g: f64| {
        let verdict =
            verdict_for_forces(Restraint::LapBar, 0.001, 5.0, |t| [1.0, 0.0, -g * plateau(t, 1.0)]);
        verdict.closest_check.unwrap().to_string()
    };
    assert!(message(900.0).contains("-50.00 g or beyond") && !message(40.0).contains("beyond"));
}
