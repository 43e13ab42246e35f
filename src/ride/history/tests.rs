use std::path::Path;
use std::sync::Arc;

use super::History;
use crate::audit::TraceAnalysis;
use crate::ride::{BreakSearch, Cursor};
use crate::tick::Column;
use crate::trace::{ColumnMap, TraceFeed};
use crate::track::Overrides;

const ROWS: u64 = 1500;

/// Every tick at which the `search` fires, once it has been taken to the end.
fn hits(search: &mut BreakSearch) -> Vec<u64> {
    while search.extend() {}
    let next = |index: u64| search.next_from(index, true).map(|(index, _)| index);
    std::iter::successors(next(0), |index| next(*index)).collect()
}

#[test]
fn a_trace_that_grew_row_by_row_has_the_history_of_one_that_came_whole() {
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
    let study = TraceAnalysis::from_trace(trace.clone(), None, &Overrides::default(), &mut |_| {}).unwrap();
    let start = Cursor::on_trace(Arc::new(study));
    let new_search = || BreakSearch::new(start.clone(), vec!["g_vert < 0.5".parse().unwrap()]);

    read_to(ROWS);
    let mut grown = History::new(start.clone());
    let mut search = new_search();
    for rows in (100..=ROWS).step_by(35) {
        trace.grow_to(rows);
        grown.resume();
        search.resume();
        while grown.extend() {}
        hits(&mut search);
        assert_eq!(grown.last_index(), rows - 1);
    }

    let mut whole = History::new(start.clone());
    while whole.extend() {}
    let [grown, whole] = [grown, whole].map(|history| history.stats(0, ROWS)[Column::GVert]);
    assert_eq!(grown, whole);
    let expected = hits(&mut new_search());
    assert!(!expected.is_empty());
    assert_eq!(hits(&mut search), expected);
}
