//! Trains, against the closed forms for point masses in a circle and on a straight.

use heartline::{Bank, Curve, Halt, Method, TrainError, Zone};

use crate::{Car, DT, G, MASS, MaxError, Vec3, car, ride_for, ride_to_finish, tracks};

/// Makes `single_car` the car `seat` of a train that follows the curve's own bank.
fn train(single_car: Car, curve: &Curve, cars: usize, spacing: f64, seat: usize) -> Car {
    single_car.with_bank(Bank::Authored, curve).with_train(cars, spacing, seat, curve).unwrap()
}

/// The hearts are on a circle of `radius`, and the centres of mass `offset` outside it.
#[test]
fn every_seat_in_a_loop_feels_the_closed_form() {
    let mut max_error = MaxError::default();
    for (radius, offset, cars, spacing, seat) in [
        (10.0, 0.0, 9, 2.0, 0),
        (10.0, 0.0, 9, 2.0, 8),
        (6.0, 1.1, 2, 3.0, 1),
        (25.0, 0.5, 30, 2.5, 11),
        (4.0, 0.0, 12, 1.5, 5),
    ] {
        let curve = tracks::vertical_circle(radius);
        let com_radius = radius + offset;
        let count = cars as f64;
        let angle_between_cars = spacing / com_radius;
        let speed = (5.5 * G * com_radius).sqrt();
        let centroid_ratio =
            (0.5 * count * angle_between_cars).sin() / (count * (0.5 * angle_between_cars).sin());
        let initial_middle = -0.5 * (count - 1.0) * angle_between_cars;
        let start =
            train(car(&curve, offset, 0.0, speed).with_inertia(0.0), &curve, cars, spacing, seat);
        let end = ride_to_finish(start, &curve, DT, |train| {
            let front = train.s() / radius + seat as f64 * angle_between_cars;
            let middle = front + initial_middle;
            let speed_squared = speed * speed
                + 2.0 * G * com_radius * centroid_ratio * (middle.cos() - initial_middle.cos());
            assert_eq!(train.seats().count(), cars);
            for (behind, seat) in (0..).zip(train.seats()) {
                let angle = front - f64::from(behind) * angle_between_cars;
                max_error.record(
                    seat.g_vert
                        - (speed_squared * radius / (G * com_radius * com_radius) + angle.cos()),
                );
                max_error.record(
                    seat.g_long
                        - (angle.sin() - centroid_ratio * middle.sin() * radius / com_radius),
                );
                max_error.record(seat.g_lat);
            }
        });
        assert!((end.seats().next().unwrap().s - curve.length()).abs() < 1e-6);
    }
    max_error.assert_within(1e-4, "a train's forces in a loop, g");
}

#[test]
fn the_ledger_closes_and_the_ride_is_the_same_from_any_seat() {
    let mut max_error = MaxError::default();
    let curve = tracks::hilly_banked();
    let zones = [Zone::lift(0.0..30.0, 6.0), Zone::brake(200.0..220.0, 12.0, 1.0)];
    for method in [Method::V3, Method::Verlet] {
        let [front, back] = [0, 6].map(|seat| {
            let single_car = car(&curve, 1.1, 0.02, 0.0)
                .with_method(method)
                .with_inertia(5000.0)
                .with_drag(1e-4)
                .with_zones(&zones);
            let mut max_g_long = f64::NEG_INFINITY;
            let end =
                ride_to_finish(train(single_car, &curve, 7, 2.5, seat), &curve, DT, |train| {
                    max_error.record(train.ledger().unexplained() / MASS);
                    max_g_long = max_g_long.max(train.seats().nth(3).unwrap().g_long);
                });
            let predicted_drift =
                if method == Method::V3 { -0.5 * G * G * DT * end.time() } else { 0.0 };
            assert!(
                (end.ledger().drift() / MASS - predicted_drift).abs()
                    <= -0.01 * predicted_drift + 1e-6
            );
            [end.time(), end.velocity().norm(), max_g_long]
        });
        assert!(
            (0..3).all(|index| (front[index] - back[index]).abs() < 0.01),
            "{front:?} {back:?}"
        );
    }
    max_error.assert_within(1e-6, "a train's unexplained drift, J/kg");
}

/// Each heart's acceleration is measured by second differences of its `s`.
#[test]
fn every_seats_forward_force_matches_its_measured_acceleration() {
    let curve = tracks::hilly_banked();
    let mut max_error = MaxError::default();
    let mut seats_by_tick = Vec::new();
    let gravity = -Vec3::y() * G;
    ride_to_finish(
        train(car(&curve, 1.1, 0.03, 5.0).with_inertia(5000.0), &curve, 5, 4.0, 1),
        &curve,
        DT,
        |train| seats_by_tick.push(train.seats().collect::<Vec<_>>()),
    );
    for samples in seats_by_tick.iter().step_by(20).collect::<Vec<_>>().windows(3).rev().skip(2) {
        for ((early, now), late) in samples[0].iter().zip(samples[1]).zip(samples[2]) {
            let accel = (early.s - 2.0 * now.s + late.s) / (20.0 * DT).powi(2);
            max_error
                .record(now.g_long - (accel - gravity.dot(&curve.tangent(curve.u_at(now.s)))) / G);
        }
    }
    max_error.assert_within(0.003, "a train's forward forces, g");
}

#[test]
fn a_zone_acts_while_any_car_is_in_it() {
    let curve = tracks::slope(0.0, 100.0);
    // Four cars 5 m apart: a long zone holds some car for 10 + 15 m, and a short one for 4 × 1 m.
    for (length, metres) in [(10.0, 25.0), (1.0, 4.0)] {
        for seat in [0, 3] {
            let single_car = car(&curve, 1.1, 0.0, 5.0).with_zones(&[Zone::launch(
                30.0..30.0 + length,
                99.0,
                4.0,
            )]);
            let start = train(single_car, &curve, 4, 5.0, seat);
            assert!(start.seats().last().unwrap().s.abs() < 1e-9);
            let end = ride_to_finish(start, &curve, DT, |_| {});
            assert!((end.velocity().norm_squared() / (25.0 + 8.0 * metres) - 1.0).abs() < 1e-3);
        }
    }
}

#[test]
fn a_train_that_cannot_climb_rolls_back_to_its_start() {
    let curve = tracks::vertical_circle(10.0);
    let mut slow = train(car(&curve, 0.0, 0.0, 8.0), &curve, 5, 2.0, 4);
    assert_eq!(ride_for(60.0, &mut slow, &curve, DT, |_| {}), Some(Halt::RolledBack));
    assert!((slow.s() + 8.0).abs() < 1e-6 && (slow.velocity().norm() - 8.0).abs() < 1e-6);
}

#[test]
fn a_train_needs_room_and_a_fixed_bank_which_one_car_can_lay() {
    let curve = tracks::level_circle(20.0);
    let single_car = car(&curve, 0.0, 0.0, 14.0);
    assert_eq!(single_car.clone().with_train(3, 2.0, 0, &curve).err(), Some(TrainError::LooseBank));
    let (banked, reached) = single_car.lay_bank(&curve).unwrap();
    let single_car = car(&banked, 0.0, 0.0, 14.0);
    assert!(
        reached == curve.length()
            && matches!(
                single_car.clone().with_train(50, 3.0, 0, &banked),
                Err(TrainError::TooLong { .. })
            )
    );
    assert_eq!(
        single_car.clone().with_train(3, 2.0, 3, &banked).err(),
        Some(TrainError::BadLayout)
    );
    let mut train = single_car.with_train(3, 2.0, 0, &banked).unwrap();
    ride_for(5.0, &mut train, &banked, DT, |_| {});
    assert!(train.seats().all(|seat| seat.g_lat.abs() < 1e-3));
}

#[test]
fn two_adjacent_launches_push_no_harder_than_one() {
    let curve = tracks::slope(0.0, 100.0);
    let halves = [30.0..35.0, 35.0..40.0].map(|metres| Zone::launch(metres, 99.0, 4.0));
    let start = train(car(&curve, 1.1, 0.0, 5.0).with_zones(&halves), &curve, 4, 5.0, 2);
    ride_to_finish(start, &curve, DT, |train| assert!(train.last_step().g_long < 4.001 / G));
}

#[test]
fn launches_hand_over_across_the_seam() {
    let curve = tracks::level_circle(200.0);
    let lap = curve.length();
    let zones = [Zone::launch(lap - 20.0..lap, 100.0, 5.0), Zone::launch(0.0..20.0, 100.0, 5.0)];
    for seat in [0, 3, 7] {
        let single_car =
            car(&curve, 0.0, 0.0, 20.0).with_inertia(0.0).with_laps(2).with_zones(&zones);
        let mut max_g_long: f64 = 0.0;
        let end = ride_to_finish(train(single_car, &curve, 8, 2.0, seat), &curve, 0.01, |train| {
            max_g_long = max_g_long.max(train.last_step().g_long);
        });
        assert!((max_g_long - 5.0 / G).abs() < 1e-6, "{max_g_long}");
        // On each lap the train is pushed through both zones, and until its back car has left them.
        assert!((end.ledger().drive / MASS - 2.0 * 5.0 * (40.0 + 14.0)).abs() < 0.01);
    }
}
