//! `verlet` at long steps: second order with every force, and across the edges of zones.

use heartline::{Bank, Curve, Zone};

use crate::{Car, G, MASS, MaxError, car, ride_to_finish, tracks};

/// Steps that put each edge at a different place within its tick.
const LONG_TIME_STEPS: [f64; 4] = [0.017, 0.019, 0.02, 0.023];

fn assert_ride_time(expected_seconds: f64, start: &Car, curve: &Curve, label: &str) {
    let mut max_error = MaxError::default();
    for dt in LONG_TIME_STEPS {
        let end = ride_to_finish(start.clone(), curve, dt, |_| {});
        assert!(end.ledger().drift().abs() / MASS < 1e-6);
        max_error.record(end.time() - expected_seconds);
    }
    max_error.assert_within(2e-4, label);
}

#[test]
fn drag_takes_the_closed_form_time() {
    let curve = tracks::slope(0.0, 200.0);
    let drag = 0.005_f64;
    let seconds = (drag * 200.0).exp_m1() / (drag * 30.0);
    assert_ride_time(
        seconds,
        &car(&curve, 1.1, 0.0, 30.0).with_drag(drag),
        &curve,
        "long steps, drag, s",
    );
}

#[test]
fn a_launch_and_a_brake_take_the_closed_form_time() {
    // Gravity along the slope exactly cancels the friction.
    let curve = tracks::slope(2.0, 150.0);
    let mu = 2.0_f64.to_radians().tan();
    let zones = [Zone::launch(10.0..60.0, 25.0, 10.0), Zone::brake(80.0..140.0, 5.0, 8.0)];
    // The launch takes 2 s and 30 m, and the brake 2.5 s and 37.5 m.
    let seconds = 10.0 / 5.0 + 2.0 + 40.0 / 25.0 + 2.5 + 32.5 / 5.0;
    let start = car(&curve, 1.1, mu, 5.0).with_zones(&zones);
    assert_ride_time(seconds, &start, &curve, "long steps, launch and brake, s");
}

#[test]
fn a_lift_catches_and_lets_go_at_the_closed_form_times() {
    let curve = tracks::slope(-10.0, 32.0);
    let (sin, cos) = 10.0_f64.to_radians().sin_cos();
    let deceleration = G * (sin + 0.02 * cos);
    let climb_seconds = |speed: f64, metres: f64| {
        (speed - (speed * speed - 2.0 * deceleration * metres).sqrt()) / deceleration
    };
    let seconds = climb_seconds(7.0, 5.0) + 20.0 / 8.0 + climb_seconds(8.0, 7.0);
    let start = car(&curve, 1.1, 0.02, 7.0).with_zones(&[Zone::lift(5.0..25.0, 8.0)]);
    assert_ride_time(seconds, &start, &curve, "long steps, a lift's catch, s");
}

#[test]
fn a_slow_lift_takes_the_closed_form_time() {
    let curve = tracks::slope(-25.0, 30.0);
    let start = car(&curve, 1.1, 0.02, 1.0).with_zones(&[Zone::lift(0.0..30.0, 1.0)]);
    assert_ride_time(30.0, &start, &curve, "long steps, a slow lift, s");
}

#[test]
fn a_ride_with_friction_drag_and_zones_is_second_order() {
    let curve = tracks::hilly_banked();
    let zones = [
        Zone::lift(0.0..20.0, 7.0),
        Zone::launch(100.0..130.0, 28.0, 8.0),
        Zone::brake(340.0..380.0, 8.0, 6.0),
    ];
    let single_car = car(&curve, 1.1, 0.02, 5.0).with_drag(2e-4).with_zones(&zones);
    let starts = [
        ("authored", single_car.clone()),
        ("auto", single_car.clone().with_bank(Bank::Auto, &curve)),
        ("a train", single_car.with_train(6, 2.5, 2, &curve).unwrap()),
    ];
    for (name, start) in starts {
        let [coarse, middle, fine] = [0.016, 0.008, 0.004]
            .map(|dt| ride_to_finish(start.clone(), &curve, dt, |_| {}).time());
        let order = ((coarse - middle) / (middle - fine)).log2();
        println!("order with {name}: {order:.2}");
        assert!((order - 2.0).abs() < 0.25, "with {name} the order is {order}");
    }
}
