//! One ride being solved and shown, with what has been worked out for drawing it.

use std::cell::{Ref, RefCell};
use std::time::Duration;

use super::Job;
use crate::ride::{Bins, Cursor, History, Outline, Summary, Window};
use crate::tick::End;
use crate::trials::advice;

/// A view has charts of at most this many different widths.
const KEPT: usize = 3;

pub struct Run {
    pub history: History,
    /// As of the last [`Self::refresh`].
    pub summary: Summary,
    pub outline: Outline,
    kept: RefCell<Vec<Bins>>,
    /// The advice on a bad ending, while it is being tried out.
    advice: Option<Job<Option<String>>>,
}

impl Run {
    pub fn new(start: Cursor) -> Self {
        let (outline, history) = (Outline::of(&start.track.curve), History::new(start));
        Self {
            summary: history.summary(),
            history,
            outline,
            kept: RefCell::default(),
            advice: None,
        }
    }

    pub fn is_solved(&self) -> bool {
        self.history.end().is_some()
    }

    /// Brings the summary up to date, and once the ride has ended, sets about its advice.
    pub fn refresh(&mut self) {
        let is_current = self.summary.last.index == self.history.last_index();
        if is_current && self.summary.end == self.history.end() {
            return;
        }
        self.summary = self.history.summary();
        let is_ours = self.history.latest().trace().is_none();
        if let Some(end) = self.summary.end.filter(|&end| end != End::FINISHED && is_ours) {
            let track = self.history.track().clone();
            let last = self.summary.last;
            self.advice = Job::start(move |_| advice(&track, end, &last)).ok();
        }
    }

    pub fn awaits_advice(&self) -> bool {
        self.advice.is_some()
    }

    /// Waits a moment for the advice, and says whether it has now been added to the summary.
    pub fn collect_advice(&mut self, wait: Duration) -> bool {
        let Some(advice) = self.advice.as_ref().and_then(|job| job.collect(wait)) else {
            return false;
        };
        self.advice = None;
        self.summary.advise(advice);
        true
    }

    /// The ride within `window`, in `bins` columns.
    pub fn bins(&self, window: Window, bins: usize) -> Ref<'_, Bins> {
        let mut kept = self.kept.borrow_mut();
        kept.retain(|binned| binned.window == window && binned.is_current(&self.history));
        let index = kept.iter().position(|binned| binned.bins.len() == bins).unwrap_or_else(|| {
            if kept.len() == KEPT {
                kept.remove(0);
            }
            kept.push(Bins::new(&self.history, window, bins));
            kept.len() - 1
        });
        drop(kept);
        Ref::map(self.kept.borrow(), |kept| &kept[index])
    }

    pub fn has_rough_bins(&self) -> bool {
        self.kept.borrow().iter().any(|binned| !binned.is_exact())
    }

    /// Replays one more tick of rough bins, and says whether any are left.
    pub fn refine(&mut self) -> bool {
        self.kept.get_mut().iter_mut().any(Bins::refine)
    }
}
