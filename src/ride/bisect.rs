//! Binary search among rows that are read one at a time, and so are in no slice.

/// Returns the first index below `count` for which `is_early` is false, or else `count`. All
/// indices for which it is true must come first.
pub fn partition_point(count: u64, is_early: impl Fn(u64) -> bool) -> u64 {
    let mut early = 0;
    let mut late = count;
    while early < late {
        let middle = early + (late - early) / 2;
        if is_early(middle) {
            early = middle + 1;
        } else {
            late = middle;
        }
    }
    early
}
