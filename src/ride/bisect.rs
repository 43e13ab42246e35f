//! Binary search among rows that are read one at a time, and so are in no slice.

/// The first index below `count` that is not `is_early`, or else `count`. The early ones come first.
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
