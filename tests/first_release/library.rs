//! Frozen: every public item of the library, used as a program would use it.

use std::error::Error;
use std::fmt::Debug;
use std::ops::RangeInclusive;
use std::panic::{RefUnwindSafe, UnwindSafe};

use heartline::nalgebra::{RealField, Vector3};
use heartline::splines::{Interpolation, Key, Spline};
use heartline::{
    Bank, ComPos, Curve, CurveError, Float, FrictionModel, Halt, HeartPos, Ledger, Method, ONE_G,
    PhysicsStateV3, StepInfo, StepPlan, Zone,
};

type Vec3 = Vector3<f64>;

const DT: f64 = 0.001;

#[track_caller]
fn assert_close(actual: f64, expected: f64, tolerance: f64) {
    assert!((actual - expected).abs() <= tolerance, "{actual} is not {expected}");
}

/// 50 m long, falling 3 in 5.
fn slope() -> Curve {
    Curve::through_points(&[Vec3::new(0.0, 30.0, 0.0), Vec3::new(40.0, 0.0, 0.0)], false).unwrap()
}

/// Level, of radius 20 m.
fn circle() -> Curve {
    let point = |degrees: u32| {
        let (sin, cos) = f64::from(degrees).to_radians().sin_cos();
        Vec3::new(sin, 0.0, cos) * 20.0
    };
    Curve::through_points(&(0..360).map(point).collect::<Vec<_>>(), true).unwrap()
}

fn car(curve: &Curve) -> PhysicsStateV3<f64> {
    PhysicsStateV3::new(500.0, Vec3::new(0.0, -ONE_G, 0.0), curve, 1.1, 0.0)
}

#[test]
fn the_types_keep_their_traits() {
    fn shared<T: Clone + Debug + Send + Sync + Unpin + UnwindSafe + RefUnwindSafe + 'static>() {}
    fn value<T: Copy + PartialEq + Debug + Send + Sync>() {}
    fn choice<T: Copy + Eq + Debug + Send + Sync>() {}
    fn copied<T: Copy + Debug + Send + Sync>() {}
    fn error<T: Error + Clone + PartialEq + Send + Sync + 'static>() {}
    fn real<T: RealField + Copy + Into<f64>>() {}
    fn float<T: Float>() -> (f64, f64) {
        real::<T>();
        (T::EPSILON, T::of(0.1).into())
    }
    shared::<Curve>();
    shared::<PhysicsStateV3<f64>>();
    shared::<PhysicsStateV3<f32>>();
    value::<ComPos<f64>>();
    value::<HeartPos<f32>>();
    value::<Ledger>();
    value::<Zone>();
    choice::<Bank>();
    choice::<Method>();
    choice::<FrictionModel>();
    choice::<Halt>();
    copied::<StepInfo<f64>>();
    copied::<StepPlan<f64>>();
    error::<Halt>();
    error::<CurveError>();
    assert_eq!(float::<f64>(), (f64::EPSILON, 0.1));
    assert_eq!(float::<f32>(), (f32::EPSILON.into(), 0.1_f32.into()));
    assert_eq!((Method::default(), FrictionModel::default()), (Method::V3, FrictionModel::Load));
    assert_eq!((Ledger::default().drift(), ONE_G), (0.0, 9.80665));
}

#[test]
fn a_curve_is_built_and_measured() {
    let keys = [(2.0, 0.0), (4.0, 10.0)]
        .map(|(t, x)| Key::new(t, Vec3::new(x, 0.0, 0.0), Interpolation::Linear));
    let line: Curve = Curve::from_spline(&Spline::from_vec(keys.to_vec()), 5.0).unwrap();
    let range: RangeInclusive<f64> = line.u_range();
    assert!(range == (2.0..=4.0) && !line.is_closed());
    assert_close(line.length(), 10.0, 1e-9);
    assert_close(line.s_at(3.0), 5.0, 1e-9);
    assert_close(line.u_at(2.5), 2.5, 1e-9);
    assert!((line.position(3.0) - Vec3::new(5.0, 0.0, 0.0)).norm() < 1e-9);
    assert!((line.tangent(3.0) - Vec3::x()).norm() < 1e-9);

    assert!(circle().is_closed());
    assert!((circle().curvature(0.0) + Vec3::z() / 20.0).norm() < 1e-6);
    let on_its_side = line.with_up_vectors(&[(2.0, Vec3::z())]).unwrap();
    assert!((car(&on_its_side).heartline_normal() - Vec3::z()).norm() < 1e-9);
}

#[test]
fn a_bad_curve_says_what_is_wrong() {
    let key = |t: f64, x: f64| Key::new(t, Vec3::new(x, 0.0, 0.0), Interpolation::Linear);
    let keyed = |keys| Curve::from_spline(&Spline::from_vec(keys), 0.0).unwrap_err();
    let errors = [
        Curve::through_points(&[Vec3::zeros()], false).unwrap_err(),
        Curve::through_points(&[Vec3::zeros(), Vec3::x() * f64::NAN], false).unwrap_err(),
        keyed(vec![key(1.0, 0.0), key(1.0, 5.0)]),
        keyed(vec![key(0.0, 5.0), key(1.0, 5.0)]),
        slope().with_up_vectors(&[(0.0, Vec3::zeros())]).unwrap_err(),
    ];
    let expected = [
        CurveError::TooFewPoints { found: 1, needed: 2 },
        CurveError::BadNumber { index: 1 },
        CurveError::EqualTimes { index: 1, t: 1.0 },
        CurveError::NoLength,
        CurveError::UpAlongTangent { index: 0 },
    ];
    assert_eq!(errors, expected);
    assert_eq!(errors.map(|error| error.index()), [None, Some(1), Some(1), None, Some(0)]);
    assert!(!CurveError::TooDetailed.to_string().is_empty());
}

#[test]
fn a_car_is_set_up_stepped_and_read() {
    let curve = slope();
    let mut car = PhysicsStateV3::<f64>::new(500.0, Vec3::new(0.0, -ONE_G, 0.0), &curve, 1.1, 0.1)
        .with_method(Method::Verlet)
        .with_bank(Bank::Authored, &curve)
        .with_inertia(80.0)
        .with_friction_model(FrictionModel::Weight)
        .with_drag(0.0)
        .with_zones(&[])
        .with_laps(1);
    car.set_velocity(Vec3::new(4.0, -3.0, 0.0));
    assert_eq!((car.mass(), car.offset(), car.rot_inertia()), (500.0, 1.1, 80.0));
    assert_eq!((car.gravity().y, car.friction(), car.tick(), car.time()), (-ONE_G, 0.1, 0, 0.0));
    (0..1000).for_each(|_| car.step(DT, &curve).unwrap());

    let (accel, up) = (0.5 * ONE_G, Vec3::new(0.6, 0.8, 0.0));
    assert_eq!((car.tick(), car.time()), (1000, 1.0));
    assert_close(car.s(), 5.0 + 0.5 * accel, 2e-3);
    assert_close(car.u(), car.s() / 50.0, 1e-9);
    assert_close((car.u() - car.prev_u()) * 50.0 / DT, 5.0 + accel, 1e-2);
    assert_close(car.heart_speed(), 5.0 + accel, 2e-3);
    assert_close(car.velocity().norm(), 5.0 + accel, 2e-3);
    let (ComPos(position), HeartPos(heart)) = (car.position(), car.heart());
    assert!((heart - position - up * 1.1).norm() < 1e-6);
    assert!((car.heartline_normal() - up).norm() < 1e-9 && car.angular_velocity().norm() < 1e-9);
    assert_close(car.cost(), 0.04, 1e-6);
    assert!(car.description().lines().any(|line| line.starts_with("speed ")));

    let &StepInfo { dt, substeps, slow, normal_error, g_vert, g_lat, g_long, .. } = car.last_step();
    assert_eq!((dt, substeps, slow, normal_error), (DT, 1_u32, false, 0.0));
    assert!((Vec3::new(g_vert, g_lat, g_long) - Vec3::new(0.8, 0.0, -0.1)).norm() < 1e-9);

    let ledger: Ledger = car.ledger();
    assert_close(ledger.kinetic, 250.0 * car.velocity().norm_squared(), 1e-6);
    assert_close(ledger.potential, 500.0 * ONE_G * position.y, 1e-6);
    assert_close(ledger.friction, 50.0 * ONE_G * car.s(), 5.0);
    assert_close(ledger.initial, car.energy() + ledger.friction, 1e-6);
    assert_eq!([ledger.drag, ledger.brake, ledger.drive, ledger.explained], [0.0; 4]);
    assert_eq!(
        [car.kinetic_energy(), car.potential_energy(), car.rot_energy()],
        [ledger.kinetic, ledger.potential, ledger.rotational]
    );
    car.reduce_energy_by(100.0);
    assert_close(car.ledger().drift(), -100.0, 1e-6);
    assert_close(car.ledger().unexplained(), -100.0, 1e-6);
}

#[test]
fn a_step_is_taken_apart() {
    let curve = circle();
    let mut car = car(&curve).with_inertia(0.0);
    car.set_speed(12.0);
    (0..200).for_each(|_| car.step(DT, &curve).unwrap());

    let centre: ComPos<f64> = car.sphere_centre(DT, car.position());
    assert_close(car.position().0.y - centre.0.y, ONE_G * DT * DT, 1e-12);
    let plan: StepPlan<f64> = car.plan_step(DT, &curve).unwrap();
    let StepPlan { dt, u, position, normal, max_u, error, .. } = plan;
    assert!(dt == DT && car.u() < u && u <= max_u && error == 0.0);
    let candidates: [ComPos<f64>; 2] = car.possible_positions(&curve, DT, u).unwrap();
    assert!(candidates.iter().any(|candidate| (candidate.0 - position.0).norm() < 1e-6));

    let ideal: Vec3 = car.ideal_normal(u, &curve, Vec3::x() * car.heart_speed());
    assert_close(ideal.y.acos(), (car.heart_speed().powi(2) / (20.0 * ONE_G)).atan(), 1e-5);
    let off: f64 = car.normal_error_at(&curve, u, position);
    assert_close(off, ideal.angle(&normal), 1e-6);
    let errors: [f64; 2] = car.candidate_errors(&curve, DT, u).unwrap();
    assert!(errors.iter().any(|error| (error - off).abs() < 1e-6));

    let velocity: Vec3 = car.velocity_after(&plan, &curve);
    let spin: Vec3 = car.angular_velocity_after(&plan, &curve);
    car.step(DT, &curve).unwrap();
    assert!((car.velocity() - velocity).norm() < 1e-9 && car.angular_velocity() == spin);
}

#[test]
fn zones_banks_and_f32_all_ride() {
    let curve = circle();
    let zones = [
        Zone::lift(0.0..10.0, 3.0),
        Zone::launch(20.0..60.0, 15.0, 8.0),
        Zone::brake(70.0..120.0, 0.0, 6.0),
    ];
    for bank in [Bank::Auto, Bank::Instant, Bank::Authored] {
        let gravity = Vector3::new(0.0, -9.8_f32, 0.0);
        let mut car = PhysicsStateV3::<f32>::new(500.0, gravity, &curve, 0.0, 0.0)
            .with_inertia(0.0)
            .with_bank(bank, &curve)
            .with_zones(&zones);
        let halt = (0..100_000).find_map(|_| car.step(0.001, &curve).err());
        assert_eq!(halt, Some(Halt::Stalled));
        assert_close(car.s(), 70.0 + 15.0 * 15.0 / 12.0, 0.5);
    }
}

#[test]
fn every_halt_has_its_name_and_its_words() {
    let curve = slope();
    let mut car = car(&curve);
    assert_eq!(car.step(f64::NAN, &curve), Err(Halt::NoSolution));
    assert_eq!((0..100_000).find_map(|_| car.step(DT, &curve).err()), Some(Halt::Finished));
    for halt in [Halt::RolledBack, Halt::Gap, Halt::Corner, Halt::TooTight] {
        assert!(halt.to_string().starts_with("the "));
    }
}
