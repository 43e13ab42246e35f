//! Curves against the `splines` crate, closed forms and finite differences.

use std::f64::consts::{FRAC_PI_2, PI, TAU};

use proptest::prelude::*;
use splines::{Interpolation, Key, Spline};

use super::*;
use crate::testing::{assert_close, sample_shape, seeded};

fn any_point() -> impl Strategy<Value = Vec3> {
    prop::array::uniform3(-100.0..100.0).prop_map(Vec3::from)
}

fn any_spline() -> impl Strategy<Value = Spline<f64, Vec3>> {
    let mode = prop_oneof![
        Just(Interpolation::Linear),
        Just(Interpolation::Cosine),
        Just(Interpolation::CatmullRom),
        (-0.2..1.2).prop_map(Interpolation::Step),
        any_point().prop_map(Interpolation::Bezier),
        (any_point(), any_point()).prop_map(|(a, b)| Interpolation::StrokeBezier(a, b)),
    ];
    prop::collection::vec((0.1..3.0, any_point(), mode), 4..10).prop_map(|keys| {
        let mut t = -2.0;
        let key = |(gap, value, mode)| {
            t += gap;
            Key::new(t, value, mode)
        };
        Spline::from_vec(keys.into_iter().map(key).collect())
    })
}

proptest! {
    #![proptest_config(seeded(200))]

    #[test]
    fn positions_match_the_splines_crate(spline in any_spline()) {
        let curve = match Curve::from_spline(&spline, 0.0) {
            Err(CurveError::NoLength) => return Ok(()),
            other => other.unwrap(),
        };
        for u in (0..700).map(|i| -2.0 + 0.0437 * f64::from(i)) {
            let sampled = spline.sample(u);
            prop_assert_eq!(sampled.is_some(), curve.u_range().contains(&u));
            if let Some(expected) = sampled {
                prop_assert!((curve.position(u) - expected).norm() < 1e-9);
            }
        }
        // Evaluating by distance, as the solver does, gives the same curve.
        for point in (1..100).map(|i| curve.point_at_s(curve.length() * f64::from(i) / 100.01, 0)) {
            let expected = spline.sample(curve.u_at_location(&point.location)).unwrap();
            prop_assert!((point.position - expected).norm() < 1e-9);
        }
    }

    #[test]
    fn derivatives_match_finite_differences(
        points in prop::collection::vec(any_point(), 4..8),
        fraction in 0.05..0.95,
    ) {
        let curve = Curve::through_points(&points, false).unwrap();
        let point = curve.point_at_s(curve.length() * fraction, 0);
        let h = 1e-3;
        prop_assume!(point.curvature.norm() < 0.5);
        let back = curve.point_at_s(point.location.s - h, 0);
        let ahead = curve.point_at_s(point.location.s + h, 0);
        prop_assume!(back.location.cell == ahead.location.cell);
        let error = |ahead: Vec3, back: Vec3, exact: Vec3| ((ahead - back) / (2.0 * h) - exact).norm();
        prop_assert!(error(ahead.position, back.position, point.tangent) < 1e-5);
        prop_assert!(error(ahead.tangent, back.tangent, point.curvature) < 1e-5);
        let rate = point.curvature_rate - point.tangent * point.curvature.norm_squared();
        prop_assert!(error(ahead.curvature, back.curvature, rate) < 1e-5);
        prop_assert!((curve.s_at(curve.u_at(point.location.s)) - point.location.s).abs() < 1e-9);
    }
}

fn spline_from_keys(keys: &[([f64; 3], Interpolation<f64, Vec3>)]) -> Spline<f64, Vec3> {
    let key =
        |(t, (value, mode)): (usize, &([f64; 3], _))| Key::new(t as f64, Vec3::from(*value), *mode);
    Spline::from_vec(keys.iter().enumerate().map(key).collect())
}

#[test]
fn a_parabola_has_its_closed_form_length() {
    let handle = Interpolation::Bezier(Vec3::new(5.0, 0.0, 0.0));
    let spline =
        spline_from_keys(&[([0.0; 3], handle), ([10.0, 10.0, 0.0], Interpolation::Linear)]);
    let curve = Curve::from_spline(&spline, 0.0).unwrap();
    for u in [0.1, 0.37, 1.0_f64] {
        let expected = 2.5 * (2.0 * u * (1.0 + 4.0 * u * u).sqrt() + (2.0 * u).asinh());
        assert_close(curve.s_at(u), expected, 1e-7);
    }
}

#[test]
fn points_are_passed_through_with_continuous_curvature() {
    let points = [[0, 30, 0], [20, 28, 0], [50, 8, 0], [90, 20, 5], [130, 4, 60]]
        .map(|point| Vec3::from(point.map(f64::from)));
    for (count, closed) in [(2, false), (3, false), (3, true), (5, false), (5, true)] {
        let curve = Curve::through_points(&points[..count], closed).unwrap();
        for (u, point) in points[..count].iter().enumerate() {
            assert!((curve.position(u as f64) - point).norm() < 1e-12);
        }
        assert!(curve.first_barrier().is_none());
        assert!(
            curve.curvature_jumps_before(&curve.point_at_s(curve.length(), 0).location) < 1e-12
        );
    }
}

#[test]
fn a_right_angle_becomes_a_quarter_circle() {
    let line = Interpolation::Linear;
    let spline =
        spline_from_keys(&[([0.0; 3], line), ([30.0, 0.0, 0.0], line), ([30.0, 0.0, 30.0], line)]);
    let curve = Curve::from_spline(&spline, 5.0).unwrap();
    assert_close(curve.length(), 50.0 + 5.0 * FRAC_PI_2, 2e-3);
    for s in [25.5, 27.0, 29.0, 32.0] {
        assert_close(curve.point_at_s(s, 0).curvature.norm(), 0.2, 2e-3);
    }
    assert_close(
        Curve::from_spline(&spline, 50.0).unwrap().corner_report().min_radius.unwrap(),
        14.7,
        1e-9,
    );
    let barrier = Curve::from_spline(&spline, 0.0).unwrap().first_barrier().unwrap();
    assert_eq!(barrier.kind, BarrierKind::Corner);
    assert_close(barrier.s, 30.0, 1e-12);
}

#[test]
fn a_closed_square_is_rounded_at_its_seam_too() {
    let corners = [[0.0, 0.0, 0.0], [30.0, 0.0, 0.0], [30.0, 0.0, 30.0], [0.0, 0.0, 30.0]];
    let spline = spline_from_keys(&corners.map(|corner| (corner, Interpolation::Linear)));
    let curve = Curve::build(
        &CurveDefinition::Keys(spline.keys().to_vec()),
        Some(true),
        CornerStyle::Radius(5.0),
        0.0,
    )
    .unwrap();
    assert!(curve.first_barrier().is_none());
    assert_close(curve.length(), 80.0 + 5.0 * TAU, 1e-2);
}

#[test]
fn a_sharp_corner_gets_its_radius_and_one_that_doubles_back_stays_a_corner() {
    let curve_with_corner = |degrees: f64| {
        let (sin, cos) = degrees.to_radians().sin_cos();
        let points = [[0.0; 3], [100.0, 0.0, 0.0], [100.0 + 100.0 * cos, 0.0, 100.0 * sin]];
        Curve::from_spline(
            &spline_from_keys(&points.map(|point| (point, Interpolation::Linear))),
            5.0,
        )
        .unwrap()
    };
    // An arc of radius r through an angle a takes the place of 2·r·tan(a/2) of straight.
    let angle = 150.0_f64.to_radians();
    let length = 200.0 - 10.0 * (0.5 * angle).tan() + 5.0 * angle;
    // The arc is one quintic, which at this angle is within 1% of a circle's length.
    assert_close(curve_with_corner(150.0).length(), length, 0.01 * 5.0 * angle);
    assert!(
        curve_with_corner(150.0).first_barrier().is_none()
            && curve_with_corner(175.0).first_barrier().is_some()
    );
}

#[test]
fn a_stationary_point_is_not_a_barrier_and_leaves_curvature_bounded() {
    let key_with_handle_on_it = |key: [f64; 3]| (key, Interpolation::Bezier(Vec3::from(key)));
    let straight = spline_from_keys(&[
        key_with_handle_on_it([0.0; 3]),
        key_with_handle_on_it([30.0, -5.0, 2.0]),
    ]);
    let far_handle = Interpolation::StrokeBezier(Vec3::new(20.0, 0.0, 0.0), Vec3::zeros());
    let bent =
        spline_from_keys(&[key_with_handle_on_it([0.0; 3]), ([40.0, -10.0, 0.0], far_handle)]);
    for (spline, radius, max_curvature) in [(&straight, 0.0, 1e-12), (&bent, 5.0, 0.2)] {
        let curve = Curve::from_spline(spline, radius).unwrap();
        assert!(curve.first_barrier().is_none());
        assert!(curve.sample_points().all(|point| point.curvature.norm() < max_curvature));
    }
}

#[test]
fn smoothing_removes_short_wiggles_and_keeps_long_ones() {
    let wavy =
        |x: f64| Vec3::new(x, 2.0 * (x * TAU / 50.0).sin() + 0.01 * (x * TAU / 1.3).sin(), 0.0);
    let shape = CurveDefinition::Points(sample_shape(1000, 0.0, 100.0, wavy));
    let curve = Curve::build(&shape, None, CornerStyle::Radius(0.0), 4.0).unwrap();
    for point in curve.sample_points().filter(|point| (8.0..92.0).contains(&point.position.x)) {
        assert_close(point.position.y, 2.0 * (point.position.x * TAU / 50.0).sin(), 1e-3);
    }
}

#[test]
fn the_twist_free_frame_lags_a_helix_by_its_torsion() {
    let radius = 10.0;
    let rise = 3.0;
    let helix = |a: f64| Vec3::new(radius * a.cos(), rise * a, -radius * a.sin());
    let curve = Curve::through_points(&sample_shape(400, 0.0, PI, helix), false).unwrap();
    let lag = |s: f64| {
        let point = curve.point_at_s(s, 0);
        roll_between(
            &curve.up_at_roll(&point.location, &point.tangent, 0.0),
            &point.curvature,
            &point.tangent,
        )
    };
    assert_close(lag(25.0) - lag(5.0), 20.0 * rise / (radius * radius + rise * rise), 1e-5);
}

#[test]
fn the_bank_matches_its_up_vectors_and_is_continuous_across_the_seam() {
    let circuit = |a: f64| {
        Vec3::new(30.0 * a.cos(), 6.0 * (2.0 * a).sin() + 4.0 * (3.0 * a).cos(), 20.0 * a.sin())
    };
    let ups: Vec<_> = (0..40).map(|u| (f64::from(u), Vec3::y())).collect();
    let curve = Curve::through_points(&sample_shape(40, 0.0, TAU, circuit), true).unwrap();
    let curve = curve.with_up_vectors(&ups).unwrap();
    assert!(curve.seam_roll_jump().unwrap().abs() < 1e-9);
    for (u, _) in ups {
        let point = curve.point_at_u(u, 0.0);
        assert!(curve.authored_up(&point).cross(&point.tangent).y.abs() < 1e-9);
    }
}

#[test]
fn an_authored_bank_is_exact_over_many_turns() {
    let keys =
        [(0.0, -900.0), (100.0, 900.0)].map(|(s, roll)| Key::new(s, roll, Interpolation::Linear));
    let straight = Curve::through_points(&[Vec3::zeros(), Vec3::x() * 100.0], false).unwrap();
    let curve = straight.with_roll_keys(&keys).unwrap();

    for s in (1..10_000).map(|i| f64::from(i) * 0.01) {
        let up = curve.authored_up(&curve.point_at_s(s, 0));
        let (sin, cos) = (18.0 * s - 900.0).to_radians().sin_cos();
        assert!((up - Vec3::new(0.0, cos, sin)).norm() < 1e-13);
    }
}

#[test]
fn profiles_match_the_splines_crate_and_are_constant_beyond_their_ends() {
    let modes = [
        Interpolation::Linear,
        Interpolation::CatmullRom,
        Interpolation::Cosine,
        Interpolation::Step(0.3),
        Interpolation::Bezier(9.0),
        Interpolation::Linear,
    ];
    let key = |(i, mode): (usize, _)| Key::new(10.0 * i as f64, (i * i % 5) as f64 + 1.0, mode);
    let spline = Spline::from_vec(modes.into_iter().enumerate().map(key).collect());
    let profile = DistanceProfile::from_keys(spline.keys()).unwrap();
    for s in (-20..200).map(|i| 0.31 * f64::from(i)) {
        assert_close(profile.value(s), spline.clamped_sample(s).unwrap(), 1e-12);
    }
}

#[test]
fn b_splines_reproduce_a_circle_and_a_parabola_exactly() {
    let corner = |x: f64, z: f64| {
        (Vec3::new(x, 0.0, z) * 10.0, if x * z == 0.0 { 1.0 } else { 0.5_f64.sqrt() })
    };
    let controls = vec![
        corner(1.0, 0.0),
        corner(1.0, 1.0),
        corner(0.0, 1.0),
        corner(-1.0, 1.0),
        corner(-1.0, 0.0),
    ];
    let semicircle =
        BSpline { degree: 2, controls, knots: vec![0.0, 0.0, 0.0, 1.0, 1.0, 3.0, 3.0, 3.0] };
    let curve = Curve::build(
        &CurveDefinition::from_segments(semicircle.to_segments()),
        None,
        CornerStyle::Radius(0.0),
        0.0,
    )
    .unwrap();
    assert_close(curve.length(), 10.0 * PI, 1e-7);
    for point in curve.sample_points() {
        assert_close(point.position.norm(), 10.0, 2e-9);
        assert_close(point.curvature.norm(), 0.1, 1e-7);
    }

    // A control of (t, t²) is the mean of its three knots, and of their three products.
    let knots = vec![-3.0, -1.0, 0.0, 0.5, 2.0, 2.2, 5.0, 6.0, 9.0, 9.5];
    let control = |k: &[f64]| {
        (Vec3::new(k[0] + k[1] + k[2], k[0] * k[1] + k[0] * k[2] + k[1] * k[2], 0.0) / 3.0, 2.0)
    };
    let parabola =
        BSpline { degree: 3, controls: knots[1..9].windows(3).map(control).collect(), knots };
    let segments = parabola.to_segments();
    assert!(
        segments.len() == 3
            && matches!(CurveDefinition::from_segments(segments.clone()), CurveDefinition::Keys(_))
    );
    for point in segments.iter().flat_map(|segment| [0.0, 0.3, 1.0].map(|t| segment.position(t))) {
        assert_close(point.y, point.x * point.x, 1e-12);
    }
}
