//! Limits on a park's contents, checked during reading so that nothing oversized is built.

use crate::files::FileProblem;

/// The running count and limit of each kind of item. The largest real ride at hand has 1,401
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
        let limit_of = |limit, things| CountLimit { limit, used: 0, item_name: things };
        Self {
            coasters: limit_of(1000, "coasters"),
            tracks: limit_of(10_000, "tracks"),
            links: limit_of(100_000, "ends of switches"),
            vertices: limit_of(200_000, "vertices"),
            rolls: limit_of(200_000, "roll points"),
            sections: limit_of(100_000, "sections"),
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
