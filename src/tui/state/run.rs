//! One ride being solved and shown, with what has been worked out for drawing it.

use std::cell::{Ref, RefCell};
use std::sync::mpsc::{Receiver, RecvTimeoutError, channel};
use std::thread::Builder;
use std::time::Duration;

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
    /// Where the advice on a bad ending will come from, while it is being tried out.
    advice: Option<Receiver<Option<String>>>,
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

    pub fn refresh(&mut self) {
        if (self.summary.last.index, self.summary.end)
            != (self.history.last_index(), self.history.end())
        {
            self.summary = self.history.summary();
            if let Some(end) = self
                .summary
                .end
                .filter(|&end| end != End::FINISHED && self.history.latest().trace().is_none())
            {
                let ((sender, receiver), track, last) =
                    (channel(), self.history.track().clone(), self.summary.last);
                let job =
                    Builder::new().spawn(move || sender.send(advice(&track, end, &last)).ok());
                self.advice = job.ok().map(|_| receiver);
            }
        }
    }

    pub fn awaits_advice(&self) -> bool {
        self.advice.is_some()
    }

    /// Waits a moment for the advice, and says whether it has now been added to the summary.
    pub fn collect_advice(&mut self, wait: Duration) -> bool {
        match self.advice.as_ref().map(|receiver| receiver.recv_timeout(wait)) {
            None | Some(Err(RecvTimeoutError::Timeout)) => false,
            Some(outcome) => {
                self.advice = None;
                self.summary.advise(outcome.ok().flatten());
                true
            }
        }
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
