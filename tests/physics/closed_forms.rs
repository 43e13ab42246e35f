//! Rides whose answers are known in closed form, each at several sizes.

use std::f64::consts::PI;

use heartline::{FrictionModel, Halt, Zone};

use crate::{DT, G, MASS, MaxError, Vec3, car, ride_for, ride_to_finish, tracks};

#[test]
fn a_slope_from_rest_takes_the_textbook_time() {
    let mut max_error = MaxError::default();
    let cases = [
        (2.0, 0.0, 10.0),
        (5.0, 0.02, 30.0),
        (10.0, 0.1, 50.0),
        (30.0, 0.2, 100.0),
        (75.0, 0.5, 60.0),
        (90.0, 0.1, 40.0),
    ];
    for (degrees, mu, length) in cases {
        let curve = tracks::slope(degrees, length);
        let (sin, cos) = f64::to_radians(degrees).sin_cos();
        let end = ride_to_finish(car(&curve, 1.1, mu, 0.0), &curve, DT, |car| {
            assert!((car.last_step().g_vert - cos).abs() < 1e-9);
            assert!((car.last_step().g_long + mu * cos).abs() < 1e-9);
        });
        max_error.record(end.time() - (2.0 * length / (G * (sin - mu * cos))).sqrt());
        let work = mu * MASS * G * cos * length;
        assert!((end.ledger().friction - work).abs() <= 1e-3 * work + 1e-9);
    }
    max_error.assert_within(0.002, "slope time, s");
}

#[test]
fn friction_holds_a_car_on_a_gentle_slope() {
    for (degrees, mu) in [(1.0, 0.02), (5.0, 0.09), (20.0, 0.37)] {
        let curve = tracks::slope(degrees, 20.0);
        assert_eq!(car(&curve, 1.1, mu, 0.0).step(DT, &curve), Err(Halt::Stalled));
        assert_eq!(car(&curve, 1.1, 0.8 * mu, 0.0).step(DT, &curve), Ok(()));
    }
}

#[test]
fn weight_friction_ignores_the_slope() {
    let curve = tracks::slope(60.0, 50.0);
    let start = car(&curve, 1.1, 0.2, 0.0).with_friction_model(FrictionModel::Weight);
    let expected = (100.0 / (G * (60.0_f64.to_radians().sin() - 0.2))).sqrt();
    assert!((ride_to_finish(start, &curve, DT, |_| {}).time() - expected).abs() < 0.002);
}

#[test]
fn drag_slows_exponentially_with_distance() {
    let mut max_error = MaxError::default();
    for (drag, speed) in [(1e-4, 40.0), (2e-3, 25.0), (1e-2, 10.0)] {
        let curve = tracks::slope(0.0, 200.0);
        ride_to_finish(car(&curve, 1.1, 0.0, speed).with_drag(drag), &curve, DT, |car| {
            max_error.record(car.velocity().norm() - speed * (-drag * car.s()).exp());
        });
    }
    max_error.assert_within(0.001, "speed under drag, m/s");
}

#[test]
fn a_loop_has_its_closed_form_forces_all_the_way_round() {
    let mut max_error = MaxError::default();
    let cases =
        [(4.0, 1.1, 50.0), (10.0, 1.1, 50.0), (10.0, 0.0, 0.0), (25.0, 2.0, 5e3), (6.0, 1.1, 1e5)];
    for (radius, offset, inertia) in cases {
        let curve = tracks::vertical_circle(radius);
        let com_radius = radius + offset;
        let speed = (6.0 * G * com_radius).sqrt();
        let moment = MASS * com_radius * com_radius + inertia;
        let energy = 0.5 * moment * (speed / com_radius).powi(2) - MASS * G * com_radius;
        let start = car(&curve, offset, 0.0, speed).with_inertia(inertia);
        assert!((start.angular_velocity().norm() - speed / com_radius).abs() < 1e-4);
        ride_to_finish(start, &curve, DT, |car| {
            let (sin, cos) = (car.s() / radius).sin_cos();
            let rate_squared = 2.0 * (energy + MASS * G * com_radius * cos) / moment;
            let step = car.last_step();
            max_error.record(step.g_vert - (radius * rate_squared / G + cos));
            max_error.record(step.g_lat);
            max_error.record(step.g_long - sin * (1.0 - radius * MASS * com_radius / moment));
        });
    }
    max_error.assert_within(0.003, "loop forces, g");
}

#[test]
fn auto_banks_a_level_circle_until_nothing_is_felt_sideways() {
    let mut max_error = MaxError::default();
    let mut max_lateral = MaxError::default();
    for (radius, speed) in [(8.0, 6.0), (20.0, 15.0), (30.0, 30.0), (100.0, 20.0)] {
        let curve = tracks::level_circle(radius);
        let end = ride_to_finish(car(&curve, 1.1, 0.0, speed).with_laps(2), &curve, DT, |_| {});
        let expected = (end.heart_speed().powi(2) / (G * radius)).atan();
        max_error.record((end.heartline_normal().y.acos() - expected).to_degrees());
        max_lateral.record(end.last_step().g_lat);
        assert!((end.angular_velocity() - Vec3::y() * end.heart_speed() / radius).norm() < 2e-3);
    }
    max_error.assert_within(0.1, "bank on a level circle, degrees");
    max_lateral.assert_within(0.005, "lateral force on a level circle, g");
}

#[test]
fn blend_settles_on_the_ideal_bank_for_the_centre_of_mass_and_lags_by_its_weight() {
    let radius = 20.0;
    let offset = 0.5;
    let curve = tracks::level_circle(20.0);
    let start = car(&curve, offset, 0.0, 12.0).with_bank(heartline::Bank::Blend, &curve);
    let end = ride_to_finish(start.clone(), &curve, DT, |_| {});
    let ideal = |speed: f64| (speed * speed / (G * (radius + offset))).atan();
    assert!((end.heartline_normal().y.acos() - ideal(end.velocity().norm())).abs() < 1e-5);
    let mut lagging = start.with_blend(999.0);
    lagging.step(DT, &curve).unwrap();
    let (sin, cos) = ideal(12.0).sin_cos();
    assert!((lagging.heartline_normal().y.acos() - (sin / (999.0 + cos)).atan()).abs() < 1e-6);
}

#[test]
fn the_period_on_a_cycloid_is_the_same_from_any_height() {
    let mut max_error = MaxError::default();
    for (a, release_angle) in [(1.0, 1.0), (5.0, 0.3), (5.0, 2.5), (20.0, 1.5)] {
        let cycloid = |angle: f64| Vec3::new(angle + angle.sin(), 1.0 - angle.cos(), 0.0) * a;
        let curve = tracks::open_curve(600, -release_angle, release_angle + 0.2, cycloid);
        let mut car = car(&curve, 0.0, 0.0, 0.0).with_inertia(0.0);
        let period = 4.0 * PI * (a / G).sqrt();
        // The car has completed a period when it leaves by the start, or sets off forward again.
        let mut return_time = None;
        let mut previous_speed = 0.0;
        ride_for(1.1 * period, &mut car, &curve, DT, |car| {
            if previous_speed < 0.0 && car.heart_speed() >= 0.0 {
                return_time.get_or_insert(car.time());
            }
            previous_speed = car.heart_speed();
        });
        max_error.record(return_time.unwrap_or(car.time()) - period);
    }
    max_error.assert_within(0.005, "cycloid period, s");
}

#[test]
fn a_ballistic_parabola_is_weightless_and_does_not_roll() {
    let mut max_error = MaxError::default();
    for (forward, upward) in [(10.0, 10.0), (25.0, 8.0), (8.0, 20.0)] {
        let flight =
            |t: f64| Vec3::new(0.8 * forward * t, (upward - 0.5 * G * t) * t, 0.6 * forward * t);
        let curve = tracks::open_curve(800, 0.0, 2.0 * upward / G, flight);
        let start = car(&curve, 0.0, 0.0, f64::hypot(forward, upward)).with_inertia(0.0);
        ride_to_finish(start, &curve, DT, |car| {
            let step = car.last_step();
            max_error.record(Vec3::new(step.g_vert, step.g_lat, step.g_long).norm());
            assert!(car.heartline_normal().dot(&Vec3::new(0.6, 0.0, -0.8)).abs() < 1e-9);
        });
    }
    max_error.assert_within(0.003, "force on a ballistic parabola, g");
}

#[test]
fn a_launch_and_a_brake_take_their_textbook_distances() {
    let curve = tracks::slope(0.0, 200.0);
    let zones = [Zone::launch(0.0..60.0, 30.0, 10.0), Zone::brake(100.0..200.0, 0.0, 6.0)];
    let mut car = car(&curve, 1.1, 0.0, 0.0).with_zones(&zones);
    let halt = ride_for(60.0, &mut car, &curve, DT, |car| {
        if car.s() < 99.0 {
            assert!((car.heart_speed() - (10.0 * car.time()).min(30.0)).abs() < 1e-6);
        }
        if car.s() < 44.0 {
            assert!((car.last_step().g_long - 10.0 / G).abs() < 1e-9);
        }
    });
    assert_eq!(halt, Some(Halt::Stalled));
    assert!((car.s() - 175.0).abs() < 0.03);
    for work in [car.ledger().drive, car.ledger().brake] {
        assert!((work - 0.5 * MASS * 900.0).abs() < 1e-3);
    }
}

#[test]
fn a_lift_holds_its_speed_and_does_the_work_of_the_climb() {
    let curve = tracks::slope(-30.0, 40.0);
    let start = car(&curve, 1.1, 0.0, 0.0).with_zones(&[Zone::lift(0.0..41.0, 4.0)]);
    let end = ride_to_finish(start, &curve, DT, |car| {
        assert!((car.velocity().norm() - 4.0).abs() < 1e-9);
        assert!((car.last_step().g_long - 0.5).abs() < 1e-9);
    });
    assert!((end.ledger().drive - MASS * (20.0 * G + 8.0)).abs() < 1e-3);
}
