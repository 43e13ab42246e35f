//! Traces of every shape, mutated and compared with themselves.

use std::sync::Arc;

use proptest::prelude::*;

use super::*;
use crate::testing::{mutated, seeded};
use crate::trace::Trace;

const TABLE: &str = "i,t_ms,\"q[0]\",q[1],θ,θ,v_x,state\n0,1700000000000,1,2,3,4,,a\n\
    1,1700000000010,1.5,inf,3,4,2.50,\"b\nc\"\n2,1700000000020,1,2,,4,2.75,d\n";
const JSON_LINES: &str = r#"{"t": 0, "com": [1, 2, 3], "v": null, "e": {"k": NaN, "on": true}}
{"t": 0.1, "com": [1, 2, 4], "v": [0, 0, 1], "q": [1, 0, 0, 0], "note": "a \"nan\""}
{"t": 0.2, "com": [1, 2, 5], "v": null, "e": {"k": -Infinity}}
"#;

proptest! {
    #![proptest_config(seeded(2000))]

    #[test]
    fn a_mutated_trace_is_refused_or_is_the_same_as_itself(
        bytes in prop_oneof![mutated(TABLE), mutated(JSON_LINES)],
    ) {
        let trace = match Trace::from_bytes(&bytes) {
            Ok(trace) => Arc::new(trace),
            Err(error) => {
                prop_assert!(!error.to_string().contains(char::is_control));
                return Ok(());
            }
        };
        let notices = trace.notices.iter().map(ToString::to_string);
        let text: String = notices.chain(trace.fields.iter().map(|field| field.label.clone())).collect();
        prop_assert!(!text.contains(char::is_control));
        for pair_by in [PairBy::Tick, PairBy::Time] {
            let sides = [trace.clone(), trace.clone()].map(DiffSide::from_trace);
            let Ok(mut diff) = RunDiff::new(sides, Some(pair_by), None) else { continue };
            while diff.compare_next_row() {}
            prop_assert!(diff.unshared_columns.iter().all(Vec::is_empty));
            // If a mutation makes the tick column repeat a value, the pairing is ambiguous.
            let keys = (0..trace.row_count()).filter_map(|index| trace.row_values(index));
            let keys = keys.map(|cells| trace.to_standard_row(&cells)[Column::Tick]);
            if pair_by == PairBy::Tick && keys.is_sorted_by(|a, b| a < b || a.is_nan()) {
                prop_assert!(diff.first_difference.is_none(), "{:?}", diff.first_difference);
            }
        }
    }
}
