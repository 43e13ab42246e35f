//! A trace is read exactly: column names are kept, and no column is dropped without a notice.

use crate::{assert_prints, case_path, heartline, temp_folder_with};

#[test]
fn traces_that_are_easy_to_misread_give_the_right_result() {
    for (line, status, text) in [
        ("diff indexed.csv indexed.csv", 0, "2 rows of 6 columns"),
        ("diff theta-a.csv theta-b.csv", 1, "tick 1: θ is 1.6 against 99.9"),
        ("diff late-a.jsonl late-b.jsonl", 1, "tick 1: v_x"),
        ("diff inf.jsonl inf-b.jsonl", 1, "tick 1: discriminant"),
        ("audit camelback u-min.csv --dt 0.01", 0, "clean"),
        ("diff speed-min.csv speed-min.csv", 0, "2 rows of 6 columns"),
        ("audit camelback speed-1dp.csv --dt 0.01", 0, "clean"),
        ("diff two-dp.csv camelback --dt 0.01 --max-time 1.99", 0, "the same"),
        ("diff epoch.csv u-min.csv --tolerance 1mm", 0, "from its first row"),
        ("diff epoch.csv u-min.csv --tolerance 1e-12s", 2, "no physical column"),
        ("diff late-a.jsonl late-a.jsonl", 0, "no number for v_x, v_y, v_z"),
    ] {
        assert_prints(case_path("traces"), line, status, text);
    }
    let page =
        heartline(&["report", "camelback", "--trace", &case_path("traces/epoch.csv"), "-o", "-"]);
    assert!(page.status == 0 && !page.stdout.contains("1.7e9"));
}

#[test]
fn any_two_columns_that_differ_are_told_apart() {
    for (a, b, status, text) in [
        ("t,T\n0,1\n", "t,T\n0,2\n", 1, "T is 1.0 against 2.0"),
        ("t,e,E\n0,1,2\n", "t,E,e\n0,2,1\n", 0, "3 columns"),
        ("t,q,q\n0,1,2\n", "t,q,q\n0,1,3\n", 1, "q (2) is"),
        ("t,x[0],x[1]\n0,1,2\n", "t,x[0],x[1]\n0,1,3\n", 1, "x[1] is"),
        ("t,Rail force\n0,1\n", "t,rail_force\n0,2\n", 1, "Rail force is"),
        ("t,k\n0,inf\n", "t,k\n0,-inf\n", 1, "k is inf against -inf"),
        ("t,k\n0,0.97\n", "t,k\n0,0.98\n", 1, "k is"),
        ("t,on\n0,true\n", "t,on\n0,false\n", 1, "on is 1.0 against 0.0"),
        ("t,state\n0,lift\n", "t,state\n0,brake\n", 2, "cells of `state` that are not numbers"),
        ("t,k\n0,1\n", "t,j\n0,1\n", 2, "no physical column"),
        ("t,e,k\n0,2,1\n", "t,e,j\n0,2,1\n", 0, "left out `k`, which only a has"),
        ("t_ms,speed_mph\n500,100\n", "Time (s),speed\n0.5,44.704\n", 0, "2 columns"),
        (
            "tick,t,speed,g_vert\n0,0,1,1\n2,2,3,1\n",
            "i,speed\n0,1\n1,2\n2,3\n",
            0,
            "2 rows of 1 column",
        ),
        ("t,t_min,s_in\n0,1,2\n", "t,t_min,s_in\n0,3,2\n", 1, "t_min is"),
        ("t,k\n1700000000000,1\n1700000000020,1\n", "t,k\n0,1\n0.02,1\n", 0, "ms from 1970"),
        (r#"{"t":0,"q":[1,0,0,0]}"#, r#"{"t":0,"q":[1,0,0,1]}"#, 1, "q[3] is"),
        (r#"{"t":0,"e":{"nan\"":NaN,"k":1}}"#, r#"{"t":0,"e":{"nan\"":NaN,"k":2}}"#, 1, "e_k is"),
        (
            "{\"t\":0,\"u\":0}\n{\"t\":1,\"u\":0,\"k\":1}\n",
            "{\"t\":0,\"u\":0}\n{\"t\":1,\"u\":0,\"k\":2}\n",
            1,
            "tick 1: k is",
        ),
    ] {
        assert_prints(temp_folder_with(&[("a", a), ("b", b)]), "diff a b", status, text);
    }
}

#[test]
fn a_finding_that_spans_many_ticks_names_the_worst_tick() {
    // With this offset the car is off its tube on every row, and most of all on a later one.
    let output = heartline(&["audit", "camelback", "leak", "--offset", "1", "--json"]);
    let audit: serde_json::Value = serde_json::from_str(&output.stdout).unwrap();
    let worst = format!("the worst at tick {})", audit["largest"][0]["tick"]);
    assert!(audit["findings"][0]["message"].as_str().unwrap().ends_with(&worst), "{audit}");
}
