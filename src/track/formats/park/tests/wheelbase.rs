//! A car with a length, against closed forms.

use super::*;

const RADIUS: f64 = 20.0;
const HEIGHT: f64 = 1.1;
/// Half the default wheelbase, m.
const HALF_WHEELBASE: f64 = 0.9;

/// 30 m of level rails along x, which end at the origin in a quarter circle upward.
fn straight_into_circle() -> Vec<u8> {
    let vertices = [
        [-30.0, 0.0, 0.0, 1.0],
        [0.0, 0.0, 0.0, 1.0],
        [RADIUS, 0.0, 0.0, FRAC_1_SQRT_2],
        [RADIUS, RADIUS, 0.0, 1.0],
    ];
    let level_roll = chunk("ROLL", &[&fields(36, &[(0, 2.9)], &[])]);
    park(&[coaster_chunk("", 0, 1, &[track_chunk(false, &vertices, &[1], &[level_roll])])])
}

/// The heart of a car whose middle is `s` metres of rail past the origin.
fn exact_heart_position(s: f64) -> Vec3 {
    let rail = |s: f64| {
        let angle = s.max(0.0) / RADIUS;
        Vec3::new(s.min(0.0) + RADIUS * angle.sin(), RADIUS * (1.0 - angle.cos()), 0.0)
    };
    let chord = rail(s + HALF_WHEELBASE) - rail(s - HALF_WHEELBASE);
    rail(s - HALF_WHEELBASE) + 0.5 * chord + Vec3::z().cross(&chord).normalize() * HEIGHT
}

#[test]
fn the_heart_is_above_the_chord_where_a_straight_meets_a_circle() {
    let track = open(&straight_into_circle(), "").unwrap();
    for at in track.curve.sample_points().filter(|at| (-5.0..15.0).contains(&at.position.x)) {
        // The exact heart moves along the track at nearly one metre for each metre of rail.
        let mut s = at.position.x;
        for _ in 0..30 {
            s += (at.position - exact_heart_position(s)).dot(&at.tangent);
        }
        let tolerance = if s.abs() < 3.0 * HALF_WHEELBASE { 1e-3 } else { 1e-5 };
        assert_close((at.position - exact_heart_position(s)).norm(), 0.0, tolerance);
    }
}

#[test]
fn the_rider_is_pitched_into_a_circle_as_fast_as_the_chord_is() {
    let flags = "speed 20 gravity 0 friction 0 drag 0 inertia 0 solver verlet max_time 2";
    let track = open(&straight_into_circle(), flags).unwrap();
    let summary = Ride::new(ride::RunCursor::new(Arc::new(track))).finish();
    assert!(!summary.events.iter().any(|event| event.kind == EventKind::CurvatureJump));

    // The chord's middle and the heart go round the circle's centre together.
    let middle_radius = RADIUS * (HALF_WHEELBASE / RADIUS).cos();
    let steady_g = (20.0 / middle_radius).powi(2) * (middle_radius - HEIGHT) / ONE_G;
    assert_close(summary.most_forces().vertical, steady_g, 0.002);
    // The chord's rate of pitch grows from 0 to v/R in the time L/v.
    let jolt_g = HEIGHT * 20.0 * 20.0 / RADIUS / (2.0 * HALF_WHEELBASE) / ONE_G;
    assert_close(summary.least_forces().longitudinal / -jolt_g, 1.0, 0.15);
}

#[test]
fn a_car_cuts_a_level_circle_by_the_sag_of_its_chord() {
    for (flags, half_wheelbase) in
        [("", HALF_WHEELBASE), ("wheelbase 3", 1.5), ("wheelbase 1", 0.5)]
    {
        let track = open(&circle_park(&[]), flags).unwrap();
        let radius = 20.0 * (half_wheelbase / 20.0).cos();
        for at in track.curve.sample_points() {
            assert_close((at.position - Vec3::y() * 1.6).norm(), radius, 2e-5);
        }
    }
}
