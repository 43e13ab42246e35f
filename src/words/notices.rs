//! User-facing text for the notices of a run, whichever layer they come from.

use super::Audience;
use crate::ride::RunNotice;
use std::fmt;

impl RunNotice {
    /// The notice's text, which is empty if the notice does not concern this audience.
    pub fn describe(&self, audience: Audience) -> String {
        match self {
            Self::Track(notice) => notice.describe(audience),
            Self::Trace(notice) => notice.to_string(),
            Self::Audit(notice) => notice.describe(audience),
            Self::UnlistedEvents { kind, listed, ticks } => {
                let kind = kind.name();
                format!(
                    "only the first {listed} {kind} events are listed; {ticks} later ticks show it \
                     too"
                )
            }
            Self::UnlistedExcesses { listed } => {
                format!("only the first {listed} limit events are listed")
            }
        }
    }
}

impl fmt::Display for RunNotice {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(&self.describe(Audience::Terminal))
    }
}
