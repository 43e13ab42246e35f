//! How much a park may hold. It is counted as it is read, so nothing is built from too much.

use crate::files::Problem;

/// What is left of each limit. The largest real ride at hand has 1,401 vertices.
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
        let of = |limit, things| Allowance { limit, used: 0, things };
        Self {
            coasters: of(1000, "coasters"),
            tracks: of(10_000, "tracks"),
            links: of(100_000, "ends of switches"),
            vertices: of(200_000, "vertices"),
            rolls: of(200_000, "roll points"),
            sections: of(100_000, "sections"),
        }
    }
}

pub struct Allowance {
    limit: usize,
    used: usize,
    things: &'static str,
}

impl Allowance {
    pub fn spend(&mut self, count: usize) -> Result<(), Problem> {
        self.used = self.used.saturating_add(count);
        if self.used <= self.limit {
            return Ok(());
        }
        Err(Problem::new(format!(
            "the park has more than the limit of {} {}; save the ride alone, with fewer",
            self.limit, self.things
        )))
    }
}
