//! One solver's rows, as people print them.

use serde_json::Value;

use crate::{assert_says, case, heartline, number};

#[test]
fn every_log_is_read_whole_and_audited() {
    for name in [
        "debug-between",
        "footer",
        "key-value",
        "nested-json",
        "no-header",
        "rust-struct",
        "rust-vector",
        "unity-vector",
    ] {
        let path = case(&format!("logs/{name}.log"));
        let text = std::fs::read_to_string(&path).unwrap();
        let rows = text.lines().filter(|line| line.matches('.').count() >= 3).count();
        let ran = heartline(&["audit", &path, "--json", "--columns", "t,x,y,z,speed"]);
        let audit: Value = serde_json::from_str(&ran.stdout).expect(&ran.stderr);
        assert_eq!(audit["rows"], rows, "{name}");
        assert_eq!(audit["findings"], serde_json::json!([]), "{name}");
        assert!((number(&audit["fitted"]["gravity"]) - 9.81).abs() < 0.05, "{name}: {audit}");
    }
}

#[test]
fn rows_with_no_header_are_told_how_to_get_one() {
    assert_says(case("logs"), "audit no-header.log", 2, "--columns t,x,y,z,speed");
}
