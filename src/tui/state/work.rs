//! Background work, done in short slices between keys so that nothing ever waits on it.

use std::time::{Duration, Instant};

use super::{App, Goal};

/// The longest that one job runs before the keyboard is looked at again.
const SLICE: Duration = Duration::from_micros(700);
/// The longest that a key waits for its answer before the work goes on behind it.
pub(super) const PATIENCE: Duration = Duration::from_millis(250);

/// Calls `more` for one slice, or until it says that nothing is left.
fn for_a_slice(mut more: impl FnMut() -> bool) {
    let until = Instant::now() + SLICE;
    while (0..16).all(|_| more()) && Instant::now() < until {}
}

impl App {
    pub fn is_solving(&self) -> bool {
        !self.run.is_solved() || self.other.as_ref().is_some_and(|other| !other.is_solved())
    }

    pub fn is_busy(&self) -> bool {
        self.is_solving()
            || self.goal.is_some()
            || self.loader.is_loading()
            || self.export.is_some()
            || self.run.awaits_advice()
            || self.breaks.searched() < u64::MAX
            || self.run.has_rough_bins()
            || self.other.as_ref().is_some_and(|other| other.has_rough_bins())
    }

    /// Gives each job a slice.
    pub fn work(&mut self) {
        self.collect_load(SLICE);
        let was_solved = self.run.is_solved();
        let other = self.other.as_mut();
        for run in std::iter::once(&mut self.run).chain(other) {
            for_a_slice(|| run.history.extend());
            for_a_slice(|| run.refine());
        }
        for_a_slice(|| self.breaks.extend());
        if let (Some(diff), Some(Goal::Parting)) = (&mut self.parting, self.goal) {
            for_a_slice(|| diff.first.is_none() && diff.extend());
        }
        if let Some(export) = &mut self.export {
            for_a_slice(|| export.extend());
        }
        if let Some(export) = self.export.take_if(|export| export.is_over()) {
            self.finish_export(export);
        }
        self.pursue_goal();
        let plain = self.run.summary.ending();
        if self.run.collect_advice(SLICE) {
            let told = self.message.iter_mut().flat_map(|message| &mut message.text);
            told.for_each(|text| *text = text.replace(&plain, &self.run.summary.ending()));
        }
        if let Some(end) = self.run.history.end().filter(|_| !was_solved) {
            self.run.refresh();
            if end.is_fault() {
                let earlier = self.message.take().filter(|earlier| !earlier.is_error);
                self.tell_end(end);
                self.message
                    .iter_mut()
                    .zip(earlier)
                    .for_each(|(message, earlier)| message.text.extend(earlier.text));
            }
        }
    }

    pub(super) fn work_briefly_while(&mut self, unfinished: impl Fn(&Self) -> bool) {
        let until = Instant::now() + PATIENCE;
        // Under test the answer must not depend on how fast the machine is.
        while unfinished(self) && (cfg!(test) || Instant::now() < until) {
            self.work();
        }
    }

    /// Lets a ride that is nearly solved finish, before acting on the whole of it.
    pub fn catch_up(&mut self) {
        self.work_briefly_while(Self::is_solving);
        self.run.refresh();
    }
}
