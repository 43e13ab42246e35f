//! Frozen: the public items that release 0.2.0 added, used as a program would use them.

use std::error::Error;
use std::fmt::Debug;
use std::panic::{RefUnwindSafe, UnwindSafe};

use heartline::nalgebra::Vector3;
use heartline::{Bank, Curve, CurveError, HeartPos, ONE_G, PhysicsStateV3, SeatState, TrainError};

type Vec3 = Vector3<f64>;

/// 50 m long, falling 3 in 5.
fn slope() -> Curve {
    Curve::through_points(&[Vec3::new(0.0, 30.0, 0.0), Vec3::new(40.0, 0.0, 0.0)], false).unwrap()
}

fn car(curve: &Curve) -> PhysicsStateV3<f64> {
    PhysicsStateV3::new(500.0, Vec3::new(0.0, -ONE_G, 0.0), curve, 1.1, 0.0)
}

#[test]
fn a_train_is_coupled_and_its_seats_are_read() {
    let laid: Result<(Curve, f64), CurveError> = car(&slope()).lay_bank(&slope());
    let (curve, reached) = laid.unwrap();
    assert!((reached - 50.0).abs() < 1e-6);

    let coupled: Result<PhysicsStateV3<f64>, TrainError> =
        car(&curve).with_bank(Bank::Authored, &curve).with_train(3, 2.0, 1, &curve);
    let mut train = coupled.unwrap();
    train.set_speed(5.0);
    train.step(0.001, &curve).unwrap();

    let seats: Vec<SeatState<f64>> = train.seats().collect();
    assert_eq!(seats.len(), 3);
    assert!((seats[0].s - seats[2].s - 4.0).abs() < 1e-6);
    let SeatState { s, heart: HeartPos(heart), g_vert, g_lat, g_long, .. } = seats[1];
    assert!((s - train.s()).abs() < 1e-9);
    assert!((heart - train.heart().0).norm() < 1e-9);
    // Coasting down a straight slope, the seat pushes only square to it, by the cosine.
    assert!((g_vert - 0.8).abs() < 1e-6 && g_lat.abs() < 1e-6 && g_long.abs() < 1e-6);
}

#[test]
fn a_train_that_cannot_be_says_why() {
    let curve = slope();
    let fixed = || car(&curve).with_bank(Bank::Authored, &curve);
    let loose = car(&curve).with_bank(Bank::Auto, &curve);
    assert_eq!(loose.with_train(2, 2.0, 0, &curve).err(), Some(TrainError::LooseBank));
    assert_eq!(fixed().with_train(2, 2.0, 2, &curve).err(), Some(TrainError::BadLayout));

    let error = fixed().with_train(3, 30.0, 0, &curve).unwrap_err();
    let TrainError::TooLong { train, track } = error else { panic!("{error}") };
    assert!((train - 60.0).abs() < 1e-6 && (track - 50.0).abs() < 1e-6);
}

#[test]
fn the_blend_bank_takes_a_weight() {
    let curve = slope();
    let mut car = car(&curve).with_bank(Bank::Blend, &curve).with_blend(25.0);
    car.set_speed(5.0);
    car.step(0.001, &curve).unwrap();
    assert!((car.heartline_normal() - Vec3::new(0.6, 0.8, 0.0)).norm() < 1e-3);
}

#[test]
fn the_types_keep_their_traits() {
    fn plain<T: Clone + Debug + Send + Sync + Unpin + UnwindSafe + RefUnwindSafe>() {}
    fn copied<T: Copy>() {}
    fn error<T: Error + PartialEq + 'static>() {}
    plain::<SeatState<f32>>();
    copied::<SeatState<f64>>();
    plain::<TrainError>();
    error::<TrainError>();
}
