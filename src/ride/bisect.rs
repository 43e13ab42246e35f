//! Binary search by index, for rows that are read one at a time and so are not in a slice.

/// Returns the first index below `count` for which `predicate` is false, or else `count`. All
/// indices for which it is true must come first.
pub fn partition_point(count: u64, predicate: impl Fn(u64) -> bool) -> u64 {
    let mut low = 0;
    let mut high = count;
    while low < high {
        let middle = low + (high - low) / 2;
        if predicate(middle) {
            low = middle + 1;
        } else {
            high = middle;
        }
    }
    low
}
