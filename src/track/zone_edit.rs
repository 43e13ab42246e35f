//! Changes to a track's zones that the user tries out, on top of those in its file.

use std::ops::Range;

use crate::solver::Zone;

/// A launch or a brake that is given no acceleration gets this one, m/s².
pub(super) const DEFAULT_ACCEL: f64 = 5.0;

#[derive(Clone, Debug, PartialEq)]
#[cfg_attr(not(feature = "cli"), expect(dead_code))]
pub enum ZoneEdit {
    /// Adds a zone, replacing any zones of the same kind that it overlaps.
    AddOrReplace(Zone),
    /// Removes every zone that overlaps this range along the heartline, m.
    Remove(Range<f64>),
}

impl ZoneEdit {
    pub fn apply(&self, zones: &mut Vec<Zone>) {
        zones.retain(|zone| !self.displaces(zone));
        if let Self::AddOrReplace(new) = self {
            zones.push(*new);
        }
    }

    /// Whether applying this edit removes or replaces `zone`.
    pub fn displaces(&self, zone: &Zone) -> bool {
        match self {
            Self::AddOrReplace(new) => zone.kind == new.kind && zone.overlaps(&(new.from..new.to)),
            Self::Remove(metres) => zone.overlaps(metres),
        }
    }
}
