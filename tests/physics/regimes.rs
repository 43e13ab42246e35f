//! Difficult cases: each ride must end with the right `Halt`, and with a ledger that balances.

use heartline::splines::{Interpolation, Key, Spline};
use heartline::{Bank, Curve, Halt, Method, Zone};

use crate::{Car, DT, G, MASS, Vec3, car, ride_for, ride_to_finish, tracks};

#[test]
fn a_car_that_cannot_climb_rolls_back_at_its_starting_speed() {
    let curve = tracks::slope(-20.0, 100.0);
    let mut car = car(&curve, 1.1, 0.0, 10.0);
    assert_eq!(ride_for(60.0, &mut car, &curve, DT, |_| {}), Some(Halt::RolledBack));
    assert!((car.heart_speed() + 10.0).abs() < 1e-6);
    assert!((car.time() - 20.0 / (G * 20.0_f64.to_radians().sin())).abs() < 0.002);
}

#[test]
fn a_car_swings_to_rest_in_a_valley() {
    let curve = tracks::valley();
    for (method, dt) in [(Method::Verlet, DT), (Method::V3, DT), (Method::V3, 0.05)] {
        let mut car = car(&curve, 1.1, 0.05, 0.0).with_method(method);
        let mut reversals = 0;
        let mut was_forward = true;
        let halt = ride_for(300.0, &mut car, &curve, dt, |car| {
            assert!(car.ledger().unexplained().abs() / MASS < 1e-6);
            let is_forward = car.heart_speed() >= 0.0;
            reversals += u32::from(std::mem::replace(&mut was_forward, is_forward) != is_forward);
        });
        assert_eq!(halt, Some(Halt::Stalled));
        assert!(reversals >= 1 && curve.tangent(car.u()).y.abs() <= 0.05);
    }
}

#[test]
fn without_gravity_speed_is_constant_and_a_car_at_rest_stalls() {
    let curve = tracks::hilly();
    let mut start = Car::new(MASS, Vec3::zeros(), &curve, 1.1, 0.0).with_inertia(0.0);
    assert_eq!(start.clone().step(DT, &curve), Err(Halt::Stalled));
    start.set_velocity(curve.tangent(0.0) * 20.0);
    ride_to_finish(start, &curve, DT, |car| assert!((car.velocity().norm() - 20.0).abs() < 1e-9));
}

#[test]
fn hanging_upside_down_feels_minus_one_g() {
    let curve = tracks::slope(0.0, 20.0).with_up_vectors(&[(0.0, -Vec3::y())]).unwrap();
    ride_to_finish(car(&curve, 1.1, 0.0, 5.0), &curve, DT, |car| {
        assert!((car.last_step().g_vert + 1.0).abs() < 1e-9)
    });
}

#[test]
fn every_lap_of_a_closed_track_takes_the_same_time() {
    let curve = tracks::vertical_circle(10.0);
    let time = |laps| {
        ride_to_finish(car(&curve, 1.1, 0.0, 26.0).with_laps(laps), &curve, DT, |_| {}).time()
    };
    assert!((time(5) - 5.0 * time(1)).abs() < 1e-5);
}

#[test]
fn a_dt_far_too_coarse_is_split_and_stays_on_the_tube() {
    let curve = tracks::hilly();
    for dt in [0.3, 1.0, 10.0] {
        let mut was_split = false;
        let end = ride_to_finish(car(&curve, 1.1, 0.0, 5.0), &curve, dt, |car| {
            was_split |= car.last_step().substeps > 1;
            assert!(((car.position().0 - curve.position(car.u())).norm() - 1.1).abs() < 1e-6);
        });
        assert!(was_split && end.ledger().drift().abs() / MASS < 1e-6);
    }
}

#[test]
fn a_lift_catches_a_car_that_rolls_back_into_it() {
    let curve = tracks::slope(-20.0, 100.0);
    let mut car = car(&curve, 1.1, 0.0, 5.0).with_zones(&[Zone::lift(0.0..10.0, 5.0)]);
    assert_eq!(ride_for(20.0, &mut car, &curve, DT, |_| {}), None);
    assert!(car.s() > 9.9 && car.ledger().drift().abs() / MASS < 1e-6);
}

#[test]
fn a_brake_stops_and_holds_a_car_against_a_weaker_launch() {
    let curve = tracks::slope(0.0, 50.0);
    let zones = [Zone::brake(0.0..50.0, 0.0, 7.0), Zone::launch(0.0..50.0, 20.0, 2.0)];
    let mut car = car(&curve, 1.1, 0.0, 10.0).with_zones(&zones);
    assert_eq!(ride_for(60.0, &mut car, &curve, DT, |_| {}), Some(Halt::Stalled));
    assert!((car.s() - 10.0).abs() < 0.01);
}

#[test]
fn faults_stop_the_car_where_they_are() {
    let crest = [[0.0, 0.0, 0.0], [10.0, 0.0, 0.0], [15.0, -8.0, 0.0]];
    let key = |t: f64, mode| Key::new(t, Vec3::x() * 10.0 * t, mode);
    let broken = vec![
        key(0.0, Interpolation::Linear),
        key(1.0, Interpolation::Step(0.5)),
        key(2.0, Interpolation::Linear),
        key(3.0, Interpolation::Linear),
    ];
    let faults = [
        (tracks::polyline(&crest, 0.0), Halt::Corner),
        (tracks::polyline(&crest, 0.5), Halt::TooTight),
        (Curve::from_spline(&Spline::from_vec(broken), 5.0).unwrap(), Halt::Gap),
    ];
    for (curve, fault) in faults {
        for dt in [DT, 0.05] {
            let mut car = car(&curve, 1.1, 0.0, 5.0).with_bank(Bank::Authored, &curve);
            assert_eq!(ride_for(60.0, &mut car, &curve, dt, |_| {}), Some(fault));
            assert!((car.s() - 10.0).abs() < 0.6);
            assert_eq!(car.step(dt, &curve), Err(fault));
        }
    }
}

#[test]
fn a_lift_does_bounded_work_on_a_car_that_inverts_in_one_tick() {
    // Over the crest `instant` turns over and back, and with no offset it does each in one tick.
    let curve = tracks::open_curve(120, -60.0, 60.0, |x| Vec3::new(x, 7.0 * (x / 20.0).cos(), 0.0));
    let lift_speed = 30.0;
    let inertia = 5000.0;
    let car = car(&curve, 0.0, 0.0, lift_speed)
        .with_bank(Bank::Instant, &curve)
        .with_inertia(inertia)
        .with_zones(&[Zone::lift(0.0..curve.length(), lift_speed)]);
    let mut inverted = false;
    let car = ride_to_finish(car, &curve, DT, |car| inverted |= car.heartline_normal().y < 0.0);
    // The lift does the work of the climb and, for each of the two turns, at most that of a roll at
    // half the lift's speed.
    let max_work = MASS * (G * 14.0 + 2.0 * 0.5 * (0.5 * lift_speed).powi(2));
    assert!(inverted && car.ledger().drive < max_work, "{}", car.description());
}

#[test]
fn an_invalid_dt_or_speed_has_no_solution() {
    let curve = tracks::hilly();
    for dt in [0.0, -1.0, f64::NAN, f64::INFINITY] {
        assert_eq!(car(&curve, 1.1, 0.0, 5.0).step(dt, &curve), Err(Halt::NoSolution));
    }
    assert_eq!(car(&curve, 1.1, 0.0, f64::NAN).step(DT, &curve), Err(Halt::NoSolution));
}
