//! Trains, against the closed forms for point masses in a circle and on a straight.

use heartline::{Bank, Curve, Halt, Method, TrainError, Zone};

use crate::{Car, DT, G, MASS, Vec3, Worst, car, finish, ride_for, tracks};

fn train(alone: Car, curve: &Curve, cars: usize, spacing: f64, seat: usize) -> Car {
    alone.with_bank(Bank::Authored, curve).with_train(cars, spacing, seat, curve).unwrap()
}

/// The hearts are on a circle of `radius`, and the centres of mass `offset` outside it.
#[test]
fn every_seat_in_a_loop_feels_the_closed_form() {
    let mut worst = Worst::default();
    for (radius, offset, cars, spacing, seat) in [
        (10.0, 0.0, 9, 2.0, 0),
        (10.0, 0.0, 9, 2.0, 8),
        (6.0, 1.1, 2, 3.0, 1),
        (25.0, 0.5, 30, 2.5, 11),
        (4.0, 0.0, 12, 1.5, 5),
    ] {
        let curve = tracks::vertical_circle(radius);
        let outer = radius + offset;
        let count = cars as f64;
        let apart = spacing / outer;
        let speed = (5.5 * G * outer).sqrt();
        let k = (0.5 * count * apart).sin() / (count * (0.5 * apart).sin());
        let first = -0.5 * (count - 1.0) * apart;
        let start =
            train(car(&curve, offset, 0.0, speed).with_inertia(0.0), &curve, cars, spacing, seat);
        let end = finish(start, &curve, DT, |train| {
            let front = train.s() / radius + seat as f64 * apart;
            let middle = front + first;
            let squared = speed * speed + 2.0 * G * outer * k * (middle.cos() - first.cos());
            assert_eq!(train.seats().count(), cars);
            for (behind, seat) in (0..).zip(train.seats()) {
                let angle = front - f64::from(behind) * apart;
                worst.see(seat.g_vert - (squared * radius / (G * outer * outer) + angle.cos()));
                worst.see(seat.g_long - (angle.sin() - k * middle.sin() * radius / outer));
                worst.see(seat.g_lat);
            }
        });
        assert!((end.seats().next().unwrap().s - curve.length()).abs() < 1e-6);
    }
    worst.within(1e-4, "a train's forces in a loop, g");
}

#[test]
fn the_ledger_closes_and_the_seat_changes_nothing() {
    let mut worst = Worst::default();
    let curve = tracks::hilly_banked();
    let zones = [Zone::lift(0.0..30.0, 6.0), Zone::brake(200.0..220.0, 12.0, 1.0)];
    for method in [Method::V3, Method::Verlet] {
        let [front, back] = [0, 6].map(|seat| {
            let alone = car(&curve, 1.1, 0.02, 0.0)
                .with_method(method)
                .with_inertia(5000.0)
                .with_drag(1e-4)
                .with_zones(&zones);
            let mut most = f64::NEG_INFINITY;
            let end = finish(train(alone, &curve, 7, 2.5, seat), &curve, DT, |train| {
                worst.see(train.ledger().unexplained() / MASS);
                most = most.max(train.seats().nth(3).unwrap().g_long);
            });
            let law = if method == Method::V3 { -0.5 * G * G * DT * end.time() } else { 0.0 };
            assert!((end.ledger().drift() / MASS - law).abs() <= -0.01 * law + 1e-6);
            [end.time(), end.velocity().norm(), most]
        });
        assert!(
            (0..3).all(|index| (front[index] - back[index]).abs() < 0.01),
            "{front:?} {back:?}"
        );
    }
    worst.within(1e-6, "a train's unexplained drift, J/kg");
}

/// Each heart's acceleration is measured from how its place changes.
#[test]
fn every_seats_forward_force_is_what_its_motion_shows() {
    let curve = tracks::hilly_banked();
    let mut worst = Worst::default();
    let mut places = Vec::new();
    let gravity = -Vec3::y() * G;
    finish(
        train(car(&curve, 1.1, 0.03, 5.0).with_inertia(5000.0), &curve, 5, 4.0, 1),
        &curve,
        DT,
        |train| places.push(train.seats().collect::<Vec<_>>()),
    );
    for three in places.iter().step_by(20).collect::<Vec<_>>().windows(3).rev().skip(2) {
        for ((early, now), late) in three[0].iter().zip(three[1]).zip(three[2]) {
            let accel = (early.s - 2.0 * now.s + late.s) / (20.0 * DT).powi(2);
            worst.see(now.g_long - (accel - gravity.dot(&curve.tangent(curve.u_at(now.s)))) / G);
        }
    }
    worst.within(0.003, "a train's forward forces, g");
}

#[test]
fn a_zone_acts_while_any_car_is_in_it() {
    let curve = tracks::slope(0.0, 100.0);
    // Four cars 5 m apart: a long zone holds some car for 10 + 15 m, and a short one for 4 × 1 m.
    for (length, metres) in [(10.0, 25.0), (1.0, 4.0)] {
        for seat in [0, 3] {
            let alone = car(&curve, 1.1, 0.0, 5.0).with_zones(&[Zone::launch(
                30.0..30.0 + length,
                99.0,
                4.0,
            )]);
            let start = train(alone, &curve, 4, 5.0, seat);
            assert!(start.seats().last().unwrap().s.abs() < 1e-9);
            let end = finish(start, &curve, DT, |_| {});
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
    let alone = car(&curve, 0.0, 0.0, 14.0);
    assert_eq!(alone.clone().with_train(3, 2.0, 0, &curve).err(), Some(TrainError::LooseBank));
    let (laid, reached) = alone.lay_bank(&curve).unwrap();
    let alone = car(&laid, 0.0, 0.0, 14.0);
    assert!(
        reached == curve.length()
            && matches!(
                alone.clone().with_train(50, 3.0, 0, &laid),
                Err(TrainError::TooLong { .. })
            )
    );
    assert_eq!(alone.clone().with_train(3, 2.0, 3, &laid).err(), Some(TrainError::BadLayout));
    let mut train = alone.with_train(3, 2.0, 0, &laid).unwrap();
    ride_for(5.0, &mut train, &laid, DT, |_| {});
    assert!(train.seats().all(|seat| seat.g_lat.abs() < 1e-3));
}

#[test]
fn two_launches_in_a_row_are_as_one() {
    let curve = tracks::slope(0.0, 100.0);
    let halves = [30.0..35.0, 35.0..40.0].map(|metres| Zone::launch(metres, 99.0, 4.0));
    let start = train(car(&curve, 1.1, 0.0, 5.0).with_zones(&halves), &curve, 4, 5.0, 2);
    finish(start, &curve, DT, |train| assert!(train.last_step().g_long < 4.001 / G));
}

#[test]
fn launches_hand_over_across_the_seam() {
    let curve = tracks::level_circle(200.0);
    let lap = curve.length();
    let zones = [Zone::launch(lap - 20.0..lap, 100.0, 5.0), Zone::launch(0.0..20.0, 100.0, 5.0)];
    for seat in [0, 3, 7] {
        let alone = car(&curve, 0.0, 0.0, 20.0).with_inertia(0.0).with_laps(2).with_zones(&zones);
        let mut most: f64 = 0.0;
        let end = finish(train(alone, &curve, 8, 2.0, seat), &curve, 0.01, |train| {
            most = most.max(train.last_step().g_long);
        });
        assert!((most - 5.0 / G).abs() < 1e-6, "{most}");
        // On each lap it is pushed through both zones, and until its back car has left them.
        assert!((end.ledger().drive / MASS - 2.0 * 5.0 * (40.0 + 14.0)).abs() < 0.01);
    }
}
