//! Limits on a park's contents, checked during reading so that nothing oversized is built.

use crate::files::FileProblem;

/// The running count and limit of each kind of item. The largest real ride at hand has 1,401
/// vertices.
pub struct Allowances {
    pub coasters: Allowance,
    /// Switches and transfer tables count as tracks.
    pub tracks: Allowance,
    pub links: Allowance,
    pub vertices: Allowance,
    pub rolls: Allowance,
    pub sections: Allowance,
}

impl Allowances {
    pub fn of_a_park() -> Self {
        let limit_of = |limit, things| Allowance { limit, used: 0, things };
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

pub struct Allowance {
    limit: usize,
    used: usize,
    things: &'static str,
}

impl Allowance {
    pub fn spend(&mut self, count: usize) -> Result<(), FileProblem> {
        self.used = self.used.saturating_add(count);
        if self.used <= self.limit {
            return Ok(());
        }
        Err(FileProblem::new(format!(
            "the park has more than the limit of {} {}; save the ride alone, with fewer",
            self.limit, self.things
        )))
    }
}
