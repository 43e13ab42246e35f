//! Auditing one solver's rows in the many formats in which people print logs.

use serde_json::Value;

use crate::{assert_prints, case_path, heartline, number};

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
        let path = case_path(&format!("logs/{name}.log"));
        let text = std::fs::read_to_string(&path).unwrap();
        let rows = text.lines().filter(|line| line.matches('.').count() >= 3).count();
        let output = heartline(&["audit", &path, "--json", "--columns", "t,x,y,z,speed"]);
        let audit: Value = serde_json::from_str(&output.stdout).expect(&output.stderr);
        assert_eq!(audit["rows"], rows, "{name}");
        assert_eq!(audit["findings"], serde_json::json!([]), "{name}");
        assert!((number(&audit["fitted"]["gravity"]) - 9.81).abs() < 0.05, "{name}: {audit}");
    }
}

#[test]
fn a_log_with_no_header_is_refused_with_a_hint_to_give_columns() {
    assert_prints(case_path("logs"), "audit no-header.log", 2, "--columns t,x,y,z,speed");
}
