//! Where the energy goes, and how fast each method converges.

use heartline::{Bank, Curve, Method, Zone};

use crate::{DT, G, MASS, MaxError, car, ride_to_finish, tracks};

#[test]
fn v3_drifts_by_its_law_with_and_without_friction_and_zones() {
    let curve = tracks::hilly();
    let zones = [
        Zone::lift(0.0..20.0, 7.0),
        Zone::launch(100.0..130.0, 28.0, 8.0),
        Zone::brake(340.0..380.0, 8.0, 6.0),
    ];
    let mut max_error = MaxError::default();
    for (dt, mu, zones) in [
        (0.001, 0.0, &zones[..0]),
        (0.01, 0.0, &zones[..0]),
        (0.001, 0.02, &zones),
        (0.01, 0.02, &zones),
    ] {
        let start = car(&curve, 1.1, mu, 5.0)
            .with_method(Method::V3)
            .with_drag(mu / 100.0)
            .with_zones(zones);
        let end = ride_to_finish(start, &curve, dt, |_| {});
        max_error.record(end.ledger().drift() / (-0.5 * MASS * G * G * dt * end.time()) - 1.0);
    }
    max_error.assert_within(0.01, "v3's drift against its law, relative");
}

#[test]
fn nothing_is_unexplained_on_a_whole_frictionless_ride() {
    let mut verlet_drift = MaxError::default();
    let mut v3_unexplained = MaxError::default();
    for curve in [tracks::hilly(), tracks::hilly_banked(), tracks::hilly_catmull_rom()] {
        for speed in [0.0, 5.0] {
            let start = car(&curve, 1.1, 0.0, speed);
            ride_to_finish(start.clone(), &curve, DT, |car| {
                verlet_drift.record(car.ledger().drift() / MASS)
            });
            ride_to_finish(start.with_method(Method::V3), &curve, DT, |car| {
                v3_unexplained.record(car.ledger().unexplained() / MASS)
            });
        }
    }
    verlet_drift.assert_within(1e-6, "verlet's drift, J/kg");
    v3_unexplained.assert_within(1e-6, "v3's unexplained drift, J/kg");
}

fn duration(curve: &Curve, method: Method, inertia: f64, dt: f64) -> f64 {
    let start = car(curve, 1.1, 0.0, 5.0).with_method(method).with_inertia(inertia);
    ride_to_finish(start, curve, dt, |_| {}).time()
}

#[test]
fn v3_is_first_order_and_verlet_second() {
    let curve = tracks::hilly_banked();
    for (method, expected) in [(Method::V3, 1.0), (Method::Verlet, 2.0)] {
        let [coarse, middle, fine] =
            [0.004, 0.002, 0.001].map(|dt| duration(&curve, method, 0.0, dt));
        let order = ((coarse - middle) / (middle - fine)).log2();
        println!("order of {method:?}: {order:.2}");
        assert!((order - expected).abs() < 0.1, "{method:?} has order {order}");
    }
}

#[test]
fn auto_bank_converges() {
    let mut max_error = MaxError::default();
    for curve in [tracks::hilly(), tracks::hilly_catmull_rom()] {
        max_error.record(
            duration(&curve, Method::Verlet, 50.0, 0.001)
                - duration(&curve, Method::Verlet, 50.0, 0.0001),
        );
    }
    max_error.assert_within(0.005, "auto's duration from dt 0.001 to 0.0001, s");
}

#[test]
fn longitudinal_g_is_the_hearts_own_acceleration() {
    let curve = tracks::hilly_banked();
    let mut max_error = MaxError::default();
    for bank in [Bank::Authored, Bank::Auto] {
        let mut previous = None;
        ride_to_finish(car(&curve, 1.1, 0.02, 5.0).with_bank(bank, &curve), &curve, DT, |car| {
            if let Some(before) = previous.replace(car.heart_speed()) {
                let measured = (car.heart_speed() - before) / car.last_step().dt / G
                    + curve.tangent(car.u()).y;
                max_error.record(car.last_step().g_long - measured);
            }
        });
    }
    max_error.assert_within(0.02, "longitudinal force against differenced speed, g");
}

#[test]
fn a_curvature_jump_makes_no_spike_that_grows_as_dt_shrinks() {
    let curve = tracks::polyline(&[[0.0, 10.0, 0.0], [30.0, 0.0, 0.0], [60.0, 0.0, 0.0]], 20.0);
    for dt in [0.001, 0.0001] {
        ride_to_finish(car(&curve, 1.1, 0.0, 5.0), &curve, dt, |car| {
            assert!(car.last_step().g_long.abs() < 0.05 && car.last_step().g_vert < 2.2);
        });
    }
}
