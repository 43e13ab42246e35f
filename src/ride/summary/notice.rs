//! What was assumed about a run, or left out of its summary. `words/summary.rs` formats each.

use crate::audit::AuditNotice;
use crate::ride::RunCursor;
use crate::tick::EventKind;
use crate::trace::TraceReadNotice;
use crate::track::TrackNotice;

#[derive(Clone, Debug, PartialEq)]
pub enum RunNotice {
    Track(TrackNotice),
    Trace(TraceReadNotice),
    Audit(AuditNotice),
    /// The list of one kind of event was full, and this many later ticks had that kind too.
    UnlistedEvents {
        kind: EventKind,
        listed: usize,
        ticks: u64,
    },
    /// The list of times that the limits were broken was full.
    UnlistedExcesses {
        listed: usize,
    },
}

impl RunCursor {
    /// The notices that are known before the first tick: the track's, and then a trace's.
    pub fn notices(&self) -> Vec<RunNotice> {
        let track_notices = self.track.notices.iter().cloned().map(RunNotice::Track);
        track_notices.chain(self.trace_notices()).collect()
    }

    /// The notices from reading a trace, and then those from analysing it.
    pub fn trace_notices(&self) -> Vec<RunNotice> {
        let Some(analysis) = &self.analysis else { return Vec::new() };
        let read_notices = analysis.trace().notices.iter().cloned().map(RunNotice::Trace);
        read_notices.chain(analysis.notices.iter().cloned().map(RunNotice::Audit)).collect()
    }
}
