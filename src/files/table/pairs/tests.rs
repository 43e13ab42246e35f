use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};

use super::{KeyValuePairs, parse_vector_cell};

fn flattened(line: &str) -> String {
    let fields = KeyValuePairs::parse(line)
        .fields
        .into_iter()
        .map(|(name, value)| format!("{name}={value}"));
    fields.collect::<Vec<_>>().join(" ")
}

#[test]
fn common_ways_to_print_a_state_give_its_fields() {
    for (line, fields) in [
        ("t = 0.1, x = -2e-3;", "t=0.1 x=-2e-3"),
        ("[12:30:01 INFO] sim: t=1 q[0]=2", "t=1 q[0]=2"),
        ("Car { p: glam::Vec3 { x: 1, y: 2 }, v: Some(3) }", "p_x=1 p_y=2 v=3"),
        ("p: [[1, 2, 3]] q=(1 2)", "p_x=1 p_y=2 p_z=3 q[0]=1 q[1]=2"),
        ("x=-nan(ind) zone=\"lift, hill\"", "x=-nan zone=lift, hill"),
        ("State { t: 1, pos: Vec3(1, 2", "t=1 pos[0]=1 pos[1]=2"),
        ("entering segment 2", ""),
    ] {
        assert_eq!(flattened(line), fields, "{line}");
    }
    assert_eq!(parse_vector_cell("Vector3 { x: 1, y: 2, z: 3 }"), Some(["1", "2", "3"]));
    assert_eq!(parse_vector_cell("(1, 2)"), None);
}

#[derive(Debug)]
#[allow(dead_code, reason = "the fields are read by printing them")]
struct State {
    t: f64,
    pos: Vec3,
    car: Car,
}

#[derive(Debug)]
#[allow(dead_code, reason = "the fields are read by printing them")]
struct Vec3(f64, f64, f64);

#[derive(Debug)]
#[allow(dead_code, reason = "the fields are read by printing them")]
struct Car {
    speed: Option<f64>,
    up: [f64; 3],
}

proptest! {
    #![proptest_config(Config { rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() })]

    #[test]
    fn every_printed_number_comes_back_under_its_name(
        numbers in prop::array::uniform8(prop::num::f64::ANY),
        separator in prop::sample::select(vec![" ", ", ", "\t", " | ", ";"]),
        assignment in prop::sample::select(vec!["=", " = ", ": "]),
    ) {
        let [t, x, y, z, speed, up @ ..] = numbers;
        let names = ["t", "pos_x", "pos_y", "pos_z", "car_speed", "car_up_x", "car_up_y", "car_up_z"];
        let format_pairs = |assignment: &str, separator: &str| {
            let pairs = names.iter().zip(numbers);
            let pairs = pairs.map(|(name, number)| format!("{name}{assignment}{number:?}"));
            pairs.collect::<Vec<_>>().join(separator)
        };
        let state = State { t, pos: Vec3(x, y, z), car: Car { speed: Some(speed), up } };
        prop_assert_eq!(flattened(&format!("{state:?}")), format_pairs("=", " "));
        prop_assert_eq!(flattened(&format_pairs(assignment, separator)), format_pairs("=", " "));
    }

    #[test]
    fn any_text_parses_into_pieces_of_itself(line in r#"[a1é =:,"(){}\[\]]{0,60}"#) {
        for (name, value) in KeyValuePairs::parse(&line).fields {
            prop_assert!(!name.is_empty() && line.contains(&*value));
        }
        prop_assert!(parse_vector_cell(&line).into_iter().flatten().all(|part| line.contains(part)));
    }
}
