//! Random tracks and settings: the car stays on the tube, its forces are finite, its ledger
//! balances, and the solver always finds a next position.

use heartline::splines::{Interpolation, Key, Spline};
use heartline::{Bank, Curve, FrictionModel, Halt, Method, Zone};
use proptest::prelude::*;
use proptest::sample::select;
use proptest::test_runner::{Config, RngSeed};

use crate::{Car, MASS, Vec3, ride_for};

/// A random walk, as smooth points or as keys of mixed modes.
fn any_curve() -> impl Strategy<Value = Curve> {
    let stride = (2.0..30.0, -12.0..8.0, -15.0..15.0, 0..4_usize);
    (prop::collection::vec(stride, 4..9), any::<bool>(), any::<bool>()).prop_map(
        |(strides, use_keys, closed)| {
            let mut position = Vec3::zeros();
            let key = |(t, (x, y, z, mode)): (usize, (f64, f64, f64, usize))| {
                position += Vec3::new(x, y, z);
                let handle = Interpolation::Bezier(position + Vec3::x() * 3.0);
                let modes = [
                    Interpolation::Linear,
                    Interpolation::Cosine,
                    Interpolation::CatmullRom,
                    handle,
                ];
                Key::new(t as f64, position, modes[mode])
            };
            let keys: Vec<_> = strides.into_iter().enumerate().map(key).collect();
            if use_keys {
                Curve::from_spline(&Spline::from_vec(keys), 5.0).unwrap()
            } else {
                Curve::through_points(&keys.iter().map(|key| key.value).collect::<Vec<_>>(), closed)
                    .unwrap()
            }
        },
    )
}

fn any_zone() -> impl Strategy<Value = Zone> {
    (0..3_u8, 0.0..60.0, 1.0..40.0, 0.5..25.0, 0.5..15.0).prop_map(
        |(kind, from, length, speed, accel): (u8, f64, f64, f64, f64)| match kind {
            0 => Zone::lift(from..from + length, speed),
            1 => Zone::launch(from..from + length, speed, accel),
            _ => Zone::brake(from..from + length, (speed - 10.0).max(0.0), accel),
        },
    )
}

proptest! {
    #![proptest_config(Config { cases: 400, rng_seed: RngSeed::Fixed(1884), failure_persistence: None, max_shrink_iters: 0, ..Config::default() })]

    #[test]
    fn any_ride_stays_on_the_tube_with_a_balanced_ledger(
        curve in any_curve(),
        zones in prop::collection::vec(any_zone(), 0..3),
        method in select(vec![Method::V3, Method::Verlet]),
        bank in select(vec![Bank::Auto, Bank::Instant, Bank::Authored, Bank::Blend]),
        model in select(vec![FrictionModel::Load, FrictionModel::Weight]),
        dt in select(vec![0.002, 0.01, 0.1, 2.0]),
        gravity in select(vec![0.0, 1.6, 9.80665, 9.80665]),
        offset in select(vec![0.0, 0.01, 1.1, 1.1, 3.0]),
        inertia in select(vec![0.0, 50.0, 5000.0]),
        (friction, drag) in select(vec![(0.0, 0.0), (0.03, 1e-4), (0.5, 0.05)]),
        speed in select(vec![0.0, 0.05, 5.0, 40.0]),
        (cars, seat) in select(vec![(1, 0), (2, 0), (4, 3), (5, 2)]),
    ) {
        let mut car = Car::new(MASS, -Vec3::y() * gravity, &curve, offset, friction)
            .with_method(method).with_bank(bank, &curve).with_inertia(inertia)
            .with_friction_model(model).with_drag(drag).with_zones(&zones).with_laps(2);
        if bank == Bank::Authored {
            car = car.with_train(cars, 1.0, seat, &curve).unwrap();
        }
        car.set_speed(speed);
        let halt = ride_for(20.0, &mut car, &curve, dt, |car| {
            let arm = curve.position(car.u()) - car.position().0;
            let step = car.last_step();
            assert!((arm - car.heartline_normal() * offset).norm() < 1e-6, "off the tube");
            assert!(arm.dot(&curve.tangent(car.u())).abs() < 1e-6, "off the tube's circle");
            assert!((step.g_vert + step.g_lat + step.g_long + car.cost()).is_finite());
            let unexplained = car.ledger().unexplained() / MASS;
            assert!(unexplained.abs() < 1e-6, "{unexplained} J/kg unexplained:\n{}{step:?}", car.description());
        });
        prop_assert_ne!(halt, Some(Halt::NoSolution), "{}{:?}", car.description(), car.last_step());
    }
}
