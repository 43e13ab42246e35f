use std::path::Path;
use std::sync::Arc;

use super::RideHistory;
use crate::audit::TraceAnalysis;
use crate::ride::{BreakpointSearch, RunCursor};
use crate::tick::Column;
use crate::trace::{ColumnMap, TraceFeed};
use crate::track::Overrides;

const ROWS: u64 = 1500;

/// Every tick at which the `search` fires, after running it to the last tick.
fn hits(search: &mut BreakpointSearch) -> Vec<u64> {
    while search.test_next_tick() {}
    let next = |index: u64| search.nearest_hit_from(index, true).map(|(index, _)| index);
    std::iter::successors(next(0), |index| next(*index)).collect()
}

#[test]
fn a_trace_that_grew_row_by_row_has_the_same_history_as_one_read_at_once() {
    let row = |tick: u64| {
        let (sine, cosine) = (tick as f64 / 100.0).sin_cos();
        format!("{},{:.4},{:.4},0,10\n", tick as f64 / 100.0, 10.0 * sine, -10.0 * cosine)
    };
    let text = format!("t,x,y,z,speed\n{}", (0..ROWS).map(row).collect::<String>());
    let feed = Arc::new(TraceFeed::new(Path::new("rows"), &ColumnMap::default()));
    let read_to = |rows: u64| {
        feed.set_row_limit(rows);
        while feed.row_count() < rows {
            std::thread::yield_now();
        }
    };
    read_to(0);
    let reader = feed.clone();
    std::thread::spawn(move || reader.read_stream(std::io::Cursor::new(text)));
    read_to(100);
    let trace = Arc::new(feed.snapshot().unwrap());
    let analysis =
        TraceAnalysis::from_trace(trace.clone(), None, &Overrides::default(), &mut |_| {}).unwrap();
    let start = RunCursor::from_trace(Arc::new(analysis));
    let new_search = || BreakpointSearch::new(start.clone(), vec!["g_vert < 0.5".parse().unwrap()]);

    read_to(ROWS);
    let mut grown = RideHistory::new(start.clone());
    let mut search = new_search();
    for rows in (100..=ROWS).step_by(35) {
        trace.grow_to(rows);
        grown.resume_grown_trace();
        search.resume_grown_trace();
        while grown.solve_next_tick() {}
        hits(&mut search);
        assert_eq!(grown.last_index(), rows - 1);
    }

    let mut whole = RideHistory::new(start.clone());
    while whole.solve_next_tick() {}
    let [grown, whole] =
        [grown, whole].map(|history| history.stats_between(0, ROWS)[Column::GVert]);
    assert_eq!(grown, whole);
    let expected = hits(&mut new_search());
    assert!(!expected.is_empty());
    assert_eq!(hits(&mut search), expected);
}
