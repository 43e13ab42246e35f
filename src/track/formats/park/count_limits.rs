//! Limits on a park's contents, checked during reading so that nothing oversized is built.

use crate::files::FileProblem;

/// The running count and limit of each kind of item. The largest real ride tested has 1,401
/// vertices.
pub struct ParkCountLimits {
    pub coasters: CountLimit,
    /// Switches and transfer tables count as tracks.
    pub tracks: CountLimit,
    pub links: CountLimit,
    pub vertices: CountLimit,
    pub rolls: CountLimit,
    pub sections: CountLimit,
}

impl ParkCountLimits {
    pub fn new() -> Self {
        let new_limit = |limit, item_name| CountLimit { limit, used: 0, item_name };
        Self {
            coasters: new_limit(1000, "coasters"),
            tracks: new_limit(10_000, "tracks"),
            links: new_limit(100_000, "ends of switches"),
            vertices: new_limit(200_000, "vertices"),
            rolls: new_limit(200_000, "roll points"),
            sections: new_limit(100_000, "sections"),
        }
    }
}

pub struct CountLimit {
    limit: usize,
    used: usize,
    item_name: &'static str,
}

impl CountLimit {
    pub fn add_and_check(&mut self, count: usize) -> Result<(), FileProblem> {
        self.used = self.used.saturating_add(count);
        if self.used <= self.limit {
            return Ok(());
        }
        Err(FileProblem::new(format!(
            "the park has more than the limit of {} {}; save the ride alone, with fewer",
            self.limit, self.item_name
        )))
    }
}
