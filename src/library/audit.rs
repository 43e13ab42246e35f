//! Auditing the trace of another solver.

use std::path::Path;
use std::sync::Arc;

use crate::files::FileError;
use crate::ride::{Cursor, Event, Ride, Summary};
use crate::trace::{ColumnMap, Trace};
use crate::track::Track;

/// What a trace does that a sound solver would not.
#[derive(Clone, Debug)]
pub struct Audit {
    pub(crate) summary: Summary,
}

impl Track {
    /// Audits a trace that some solver printed while it rode this track, with these settings.
    pub fn audit(&self, trace: impl AsRef<Path>) -> Result<Audit, FileError> {
        let trace = Trace::open(trace.as_ref(), &ColumnMap::default(), &mut |_| {})?;
        let start = Cursor::on_trace(Arc::new(self.clone()), Arc::new(trace))?;
        Ok(Audit { summary: Ride::new(start).finish() })
    }
}

impl Audit {
    /// Whether there are no findings. The summary's notices say what could not be judged.
    pub fn is_clean(&self) -> bool {
        self.findings().next().is_none()
    }

    /// Each thing that is wrong, in order of tick.
    pub fn findings(&self) -> impl Iterator<Item = &Event> {
        self.summary.findings()
    }

    /// The ride that the trace shows.
    pub fn summary(&self) -> &Summary {
        &self.summary
    }
}
