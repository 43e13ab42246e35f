//! Audits of our own rides, whole, cut down, rounded and tampered with.

use std::sync::{Arc, LazyLock};

use proptest::prelude::*;

use crate::audit::{AuditVerdict, TraceAnalysis};
use crate::ride::expression::EvalContext;
use crate::ride::{Ride, RunCursor, Summary};
use crate::solver::Method;
use crate::testing::{assert_close, cursor, mutated, seeded, track};
use crate::tick::{Column, End, Row};
use crate::trace::Trace;

type SettingPairs<'a> = &'a [(&'a str, &'a str)];

const FEW_COLUMNS: [Column; 5] =
    [Column::Time, Column::ComX, Column::ComY, Column::ComZ, Column::Speed];
const NO_INERTIA: SettingPairs = &[("inertia", "0"), ("dt", "0.002")];

fn simulate_rows(sample: &str, flags: SettingPairs) -> Vec<Row> {
    let mut cursor = cursor(sample, flags);
    let first = cursor.current_row();
    [first]
        .into_iter()
        .chain(std::iter::from_fn(|| cursor.advance().ok().map(|()| cursor.current_row())))
        .collect()
}

fn format_csv(rows: &[Row], columns: &[Column], format: fn(f64) -> String) -> String {
    let cell = |value: f64| if value.is_nan() { String::new() } else { format(value) };
    let line = |row: &Row| {
        columns.iter().map(|column| cell(row[*column])).collect::<Vec<_>>().join(",") + "\n"
    };
    columns.iter().map(|column| column.name()).collect::<Vec<_>>().join(",")
        + "\n"
        + &rows.iter().map(line).collect::<String>()
}

fn format_exact(value: f64) -> String {
    ryu::Buffer::new().format(value).into()
}

fn cursor_on_trace(sample: &str, flags: SettingPairs, text: &str) -> RunCursor {
    let trace = Arc::new(Trace::from_bytes(text.as_bytes()).unwrap());
    let track = Arc::new(track(sample, flags).unwrap());
    let analysis =
        TraceAnalysis::from_trace(trace, Some(track.clone()), &track.flags, &mut |_| {}).unwrap();
    RunCursor::from_trace(Arc::new(analysis))
}

fn audit_on_track(sample: &str, flags: SettingPairs, text: &str) -> (Option<Method>, Summary) {
    let ride = Ride::new(cursor_on_trace(sample, flags, text));
    (ride.cursor.analysis.as_ref().unwrap().drift_law(), ride.finish())
}

fn finding_kinds_and_ticks(summary: &Summary) -> Vec<(&'static str, u64)> {
    summary.findings().map(|event| (event.kind.name(), event.at.tick)).collect()
}

#[test]
fn every_healthy_sample_audits_clean_and_shows_its_law() {
    for sample in ["circuit", "camelback", "launch", "inline-roll", "key-modes", "back-seat"] {
        for (solver, method) in [("v3", Method::V3), ("verlet", Method::Verlet)] {
            let rows = simulate_rows(sample, &[("solver", solver)]);
            // The audit is not told the solver.
            let (law, summary) =
                audit_on_track(sample, &[], &format_csv(&rows, &Column::CSV, format_exact));
            assert_eq!(
                (law, finding_kinds_and_ticks(&summary), summary.end),
                (Some(method), vec![], Some(End::FINISHED)),
                "{sample} {solver}"
            );
            assert_close(summary.last.ledger.drift(), rows.last().unwrap()[Column::Drift], 0.05);
        }
    }
}

#[test]
fn a_healthy_trace_is_clean_however_few_its_columns_or_digits() {
    let formats: [fn(f64) -> String; 4] = [
        format_exact,
        |value| format!("{value:.6}"),
        |value| format!("{value:.5e}"),
        |value| format!("{value:.3}"),
    ];
    let state_columns: Vec<Column> = [
        &[Column::Tick, Column::Time, Column::U][..],
        &Column::COM,
        &Column::VELOCITY,
        &Column::UP,
        &Column::ANGULAR_VELOCITY,
    ]
    .concat();
    for (solver, method) in [("v3", Method::V3), ("verlet", Method::Verlet)] {
        for (sample, flags, columns) in [
            ("inline-roll", NO_INERTIA, &FEW_COLUMNS[..]),
            ("shake", &[("bank", "auto"), ("inertia", "0")], &FEW_COLUMNS),
            ("inline-roll", &[], &FEW_COLUMNS),
            ("launch", &[("dt", "0.004")], &state_columns),
            ("circuit", &[("dt", "0.004")], &state_columns),
            ("camelback", &[("dt", "0.004"), ("precision", "f32")], &state_columns),
        ] {
            let rows = simulate_rows(sample, &[flags, &[("solver", solver)]].concat());
            for (index, format) in formats.into_iter().enumerate() {
                let (law, summary) =
                    audit_on_track(sample, flags, &format_csv(&rows, columns, format));
                assert_eq!(
                    finding_kinds_and_ticks(&summary),
                    [],
                    "{sample} {solver} {flags:?}, format {index}"
                );
                assert!(
                    index > 1 || flags.len() > 1 && sample == "camelback" || law == Some(method),
                    "{sample} {solver} {flags:?}, format {index}: {law:?}"
                );
            }
        }
    }
    let thinned: Vec<Row> =
        simulate_rows("camelback", &[]).into_iter().skip(1000).step_by(25).collect();
    let text = format_csv(&thinned, &Column::CSV, format_exact);
    let (_, summary) = audit_on_track("camelback", &[], &text);
    assert_eq!(finding_kinds_and_ticks(&summary), []);
}

static INLINE_ROLL: LazyLock<Vec<Row>> = LazyLock::new(|| simulate_rows("inline-roll", NO_INERTIA));
static CAMELBACK: LazyLock<Vec<Row>> =
    LazyLock::new(|| simulate_rows("camelback", &[("dt", "0.002")]));

#[test]
fn with_no_track_our_own_rides_are_clean_where_they_are_slow_bend_at_once_or_print_the_heart() {
    let heart = [Column::Time, Column::X, Column::Y, Column::Z, Column::Speed];
    let cases: [(&str, SettingPairs, &[Column]); 3] = [
        ("drift-stall", &[], &FEW_COLUMNS),
        ("key-modes", &[], &FEW_COLUMNS),
        ("circuit", &[("dt", "0.01")], &heart),
    ];
    for (sample, flags, columns) in cases {
        let text = format_csv(&simulate_rows(sample, flags), columns, format_exact);
        let trace = Arc::new(Trace::from_bytes(text.as_bytes()).unwrap());
        let analysis =
            TraceAnalysis::from_trace(trace, None, &Default::default(), &mut |_| {}).unwrap();
        assert!(analysis.findings.is_empty(), "{sample}: {:?}", analysis.findings);
    }
}

#[test]
fn a_trace_without_speeds_has_no_findings_and_two_rows_name_no_method() {
    let positions = format_csv(&CAMELBACK[..1000], &FEW_COLUMNS[..4], format_exact);
    assert_eq!(finding_kinds_and_ticks(&audit_on_track("camelback", &[], &positions).1), []);
    let two_rows = cursor_on_trace(
        "camelback",
        &[],
        &format_csv(&CAMELBACK[..2], &FEW_COLUMNS, |value| format!("{value:.2}")),
    );
    assert_eq!(two_rows.analysis.unwrap().integrator(), None);
}

#[test]
fn a_solver_that_gains_energy_follows_neither_law() {
    let mut rows = INLINE_ROLL.clone();
    for row in &mut rows {
        row[Column::Speed] = (row[Column::Speed].powi(2) + 0.5 * row[Column::Time]).sqrt();
    }
    let (law, summary) =
        audit_on_track("inline-roll", NO_INERTIA, &format_csv(&rows, &FEW_COLUMNS, format_exact));
    assert!(law.is_none() && summary.audit_verdict() != Some(AuditVerdict::Clean));
    let gained = 0.25 * rows.last().unwrap()[Column::Time]
        + INLINE_ROLL.last().unwrap()[Column::Drift] / 500.0;
    assert_close(
        summary.last.ledger.total_energy() - summary.last.ledger.initial,
        500.0 * gained,
        0.1 * 500.0,
    );
}

#[test]
fn a_trace_that_ends_in_a_crash_keeps_its_earlier_rows() {
    let whole = format_csv(&INLINE_ROLL[..100], &FEW_COLUMNS, format_exact);
    for ending in [
        "0.2,nan,1,2,3\n0.3,1,1,1,1\n",
        "0.2,1,-nan(ind),2,3\n",
        "0.2,1.5,2",
        "0.2,1.5,2\n",
        "0.2,1,2,3,-",
    ] {
        let (_, summary) = audit_on_track("inline-roll", NO_INERTIA, &(whole.clone() + ending));
        assert_eq!(
            (finding_kinds_and_ticks(&summary), summary.last.tick),
            (vec![("not_finite", 100)], 99),
            "{ending}"
        );
    }
    let mut rows = INLINE_ROLL[..100].to_vec();
    rows[50][Column::Time] = rows[49][Column::Time];
    let text = format_csv(&rows, &FEW_COLUMNS, format_exact);
    let (_, summary) = audit_on_track("inline-roll", NO_INERTIA, &text);
    assert_eq!(finding_kinds_and_ticks(&summary)[0], ("bad_time", 50));
}

#[test]
fn a_malformed_trace_is_reported_with_its_line_and_column() {
    for (text, expected_text) in [
        (
            "t,com_x,com_y,com_z\n0,1,2,3\n1,1,oops,3\n2,1,2,3\n",
            "line 3, column 3: `com_y` is `oops`",
        ),
        ("t,com_x,com_y,com_z\n0,1,2\n1,1,2,3\n", "line 2, column 4: `com_z` is missing"),
        ("a,b,c\n0,1,2\n", "--columns"),
        ("0,1,2\n", "needs a header"),
        ("t,com_x\n", "no rows"),
        ("{\"t\": 0}\n{\"t\": 0, \"u\": 1}\n", "names no column"),
        ("{\"t\": 0, \"u\": 0}\n{\"t\" 1}\n", "line 2, column 6"),
    ] {
        let error = Trace::from_bytes(text.as_bytes()).unwrap_err().to_string();
        assert!(error.contains(expected_text), "{error}");
    }
}

fn format_json_lines(rows: &[Row]) -> String {
    let line = |row: &Row| {
        let com = row.vector(Column::COM);
        format!(
            "{{\"time\": {}, \"com\": [{}, {}, {}], \"speed\": {}, \"Newton steps\": 3}}\n",
            row[Column::Time],
            com.x,
            com.y,
            com.z,
            row[Column::Speed]
        )
    };
    rows.iter().map(line).collect()
}

#[test]
fn json_lines_and_a_spreadsheets_table_are_the_same_trace() {
    let plain = format_csv(&INLINE_ROLL[..200], &FEW_COLUMNS, format_exact);
    let json = format_json_lines(&INLINE_ROLL[..200]);
    let spreadsheet = format!(
        "\u{feff}My solver\r\n{}",
        plain.to_uppercase().replace(',', ";").replace('.', ",").replace('\n', "\r\n")
    );
    let last = |text: &str| {
        let mut cursor = cursor_on_trace("inline-roll", NO_INERTIA, text);
        cursor.advance_to(u64::MAX);
        cursor.current_row().0.map(f64::to_bits)
    };
    assert!(last(&json) == last(&plain) && last(&spreadsheet) == last(&plain));
    assert_eq!(cursor_on_trace("inline-roll", NO_INERTIA, &json).extra_column("newton_steps"), 3.0);
    for ending in ["{\"time\": 9, \"com\": [NaN, 1, 2], \"speed\": 1}\n", "{\"time\": 9, \"co"] {
        assert_eq!(
            finding_kinds_and_ticks(
                &audit_on_track("inline-roll", NO_INERTIA, &(json.clone() + ending)).1
            ),
            [("not_finite", 200)]
        );
    }
}

proptest! {
    #![proptest_config(seeded(60))]

    #[test]
    fn a_nudge_is_found_at_exactly_its_tick(tick in 1..4000_usize, column in 1..5_usize, is_positive in any::<bool>(), has_few_columns in any::<bool>()) {
        let (sample, flags, rows, columns): (_, SettingPairs, _, &[Column]) = match has_few_columns {
            true => ("inline-roll", NO_INERTIA, &INLINE_ROLL, &FEW_COLUMNS),
            false => ("camelback", &[], &CAMELBACK, &Column::CSV),
        };
        let mut rows = rows[..tick + 50].to_vec();
        let size = if column == 4 { 1e-3 } else { 1e-4 };
        let sign = if is_positive { 1.0 } else { -1.0 };
        rows[tick][FEW_COLUMNS[column]] += size * sign;
        let (_, summary) = audit_on_track(sample, flags, &format_csv(&rows, columns, format_exact));
        let found = finding_kinds_and_ticks(&summary);
        prop_assert_eq!(found.first().map(|first| first.1), Some(tick as u64), "{:?}", found);
        prop_assert!(found.iter().all(|(_, at)| *at <= tick as u64 + 2));
    }
}

proptest! {
    #![proptest_config(seeded(1500))]

    #[test]
    fn a_corrupted_trace_is_replayed_or_rejected(
        has_track in any::<bool>(),
        bytes in prop_oneof![mutated(&format_csv(&INLINE_ROLL[..5], &FEW_COLUMNS, format_exact)), mutated(&format_csv(&INLINE_ROLL[..4], &Column::CSV[..21], format_exact)), mutated(&format_json_lines(&INLINE_ROLL[..4])), mutated("time,x,y,z\n0,0,1,0\n1,0,1,1\n2,1,1,0\n")],
    ) {
        static TRACK: LazyLock<Arc<crate::track::Track>> = LazyLock::new(|| Arc::new(track("inline-roll", &[]).unwrap()));
        let analyse = |trace| {
            let track = has_track.then(|| TRACK.clone());
            TraceAnalysis::from_trace(Arc::new(trace), track, &Default::default(), &mut |_| {})
        };
        match Trace::from_bytes(&bytes).and_then(analyse) {
            Ok(analysis) => {
                let start = RunCursor::from_trace(Arc::new(analysis));
                prop_assert!(Ride::new(start).finish().events.iter().all(|event| !event.to_string().contains(char::is_control)));
            }
            Err(error) => prop_assert!(!error.to_string().contains(char::is_control)),
        }
    }
}

#[test]
fn a_train_that_rolls_audits_clean_from_its_back_seat() {
    let flags = [("cars", "4"), ("seat", "back"), ("dt", "0.004")];
    let text = format_csv(&simulate_rows("circuit", &flags), &Column::CSV, format_exact);
    let (law, summary) = audit_on_track("circuit", &flags, &text);
    assert_eq!(
        (law, finding_kinds_and_ticks(&summary), summary.end),
        (Some(Method::V3), vec![], Some(End::FINISHED))
    );
}
