//! The geometry of one step, and the stages of it that the library exposes.

use heartline::{Bank, Method, PhysicsStateV3};

use crate::{DT, G, MASS, MaxError, Vec3, car, ride_for, ride_to_finish, tracks};

#[test]
fn both_candidates_lie_on_the_sphere_and_the_tube_and_one_is_taken() {
    let mut max_error = MaxError::default();
    let rides = [
        (tracks::hilly(), Bank::Auto, 1.1),
        (tracks::hilly(), Bank::Auto, 0.0),
        (tracks::hilly(), Bank::Instant, 1.1),
        (tracks::hilly_banked(), Bank::Authored, 1.1),
        (tracks::hilly_catmull_rom(), Bank::Auto, 1.1),
        (tracks::slope(20.0, 100.0), Bank::Auto, 1.1),
        (tracks::valley(), Bank::Auto, 1.1),
    ];
    for (curve, bank, offset) in rides {
        for (method, fall_coefficient, dt) in
            [(Method::V3, 1.0, DT), (Method::Verlet, 0.5, DT), (Method::V3, 1.0, 0.01)]
        {
            let mut before =
                car(&curve, offset, 0.01, 5.0).with_method(method).with_bank(bank, &curve);
            ride_for(25.0, &mut before.clone(), &curve, dt, |after| {
                let step = after.last_step();
                let u = after.u();
                if step.substeps == 1 && !step.slow {
                    let centre = before.position().0
                        - Vec3::y() * (fall_coefficient * G * step.dt * step.dt);
                    let candidates =
                        before.possible_positions(&curve, step.dt, u).unwrap().map(|c| c.0);
                    for candidate in candidates {
                        let arm = candidate - curve.position(u);
                        max_error.record(
                            (candidate - centre).norm() - before.velocity().norm() * step.dt,
                        );
                        max_error.record(arm.norm() - offset);
                        max_error.record(arm.dot(&curve.tangent(u)));
                    }
                    let distances =
                        candidates.map(|candidate| (candidate - after.position().0).norm());
                    max_error.record(distances[0].min(distances[1]));
                }
                before = after.clone();
            });
        }
    }
    max_error.assert_within(1e-6, "candidates off the sphere, the tube or the car, m");
}

#[test]
fn the_stage_methods_predict_the_step() {
    let curve = tracks::hilly();
    let mut car = car(&curve, 1.1, 0.0, 5.0).with_inertia(0.0);
    ride_for(4.0, &mut car, &curve, DT, |_| {});
    let plan = car.plan_step(DT, &curve).unwrap();
    let velocity = car.velocity_after(&plan, &curve);
    let angular_velocity = car.angular_velocity_after(&plan, &curve);
    assert!(car.u() < plan.u && plan.u <= plan.max_u);
    assert!(car.possible_positions(&curve, DT, plan.max_u + 1e-6).is_none());
    let fall = car.sphere_centre(DT, car.position()).0 - car.position().0;
    assert!((fall + Vec3::y() * 0.5 * G * DT * DT).norm() < 1e-12);

    let ideal = car.ideal_normal(plan.u, &curve, Vec3::x() * car.heart_speed());
    let error = car.normal_error_at(&curve, plan.u, plan.position);
    assert!((error - ideal.angle(&plan.normal)).abs() < 1e-6);
    assert!(
        car.candidate_errors(&curve, DT, plan.u).unwrap().iter().any(|e| (e - error).abs() < 1e-6)
    );

    let u = car.u();
    car.step(DT, &curve).unwrap();
    assert_eq!((car.prev_u(), car.u(), car.heartline_normal()), (u, plan.u, plan.normal));
    assert!(
        (car.velocity() - velocity).norm() < 1e-12 && car.angular_velocity() == angular_velocity
    );
    assert!(car.description().contains(&format!("{:?}", plan.u)));

    let energy = car.energy();
    car.reduce_energy_by(100.0);
    assert!((energy - car.energy() - 100.0).abs() < 1e-8);
}

#[test]
fn a_clone_continues_bit_for_bit() {
    let curve = tracks::hilly_catmull_rom();
    for bank in [Bank::Auto, Bank::Instant, Bank::Authored] {
        let mut original = car(&curve, 1.1, 0.02, 5.0).with_bank(bank, &curve);
        ride_for(3.0, &mut original, &curve, DT, |_| {});
        let mut clone = original.clone();
        for car in [&mut original, &mut clone] {
            ride_for(9.0, car, &curve, DT, |_| {});
        }
        assert_eq!(format!("{original:?}"), format!("{clone:?}"));
    }
}

#[test]
fn f32_rides_the_same_ride_with_more_round_off() {
    let curve = tracks::hilly();
    for speed in [0.0, 5.0] {
        let gravity = (-Vec3::y() * G).cast();
        let mut single = PhysicsStateV3::<f32>::new(500.0, gravity, &curve, 1.1, 0.0)
            .with_method(Method::Verlet);
        single.set_speed(speed);
        let single = ride_to_finish(single, &curve, DT, |_| {});
        let double = ride_to_finish(car(&curve, 1.1, 0.0, speed.into()), &curve, DT, |_| {});
        assert!(
            (single.time() - double.time()).abs() < 0.05,
            "{} {}",
            single.time(),
            double.time()
        );
        let drift = single.ledger().drift().abs() / MASS;
        assert!(drift > 1e-6 && drift < 0.1, "{drift}");
    }
}
