//! Opening, changing and reloading the runs, off the main thread. Only the newest job counts.

use std::path::PathBuf;
use std::sync::Arc;
use std::sync::atomic::{AtomicU8, Ordering};
use std::sync::mpsc::{Receiver, RecvTimeoutError, channel};
use std::time::Duration;

use super::work::PATIENCE;
use super::{App, Camera, Goal, Message, Run};
use crate::files::FileError;
use crate::ride::{BreakSearch, Cursor, RunSpec, Runs};
use crate::track::{Overrides, Stamp};

/// Why runs are being loaded.
#[derive(Clone, Copy, PartialEq)]
pub enum Reason {
    /// Another track, so the cursor starts over.
    Open,
    Change,
    /// A file has been written again.
    Reload,
}

struct Job {
    spec: RunSpec,
    reason: Reason,
    /// What to say when it is done.
    news: String,
    result: Receiver<Result<Runs, FileError>>,
    /// Of the trace that is being read.
    percent: Arc<AtomicU8>,
}

pub struct Loader {
    job: Option<Job>,
    /// Each file as it was when it was last read, well or badly.
    seen: Vec<(PathBuf, Option<Stamp>)>,
    /// What is wrong with a file on disk, while the ride is of its last good version.
    pub stale: Option<Message>,
    /// The time that the cursor had before a reload, in case that found a file half written.
    wanted_time: Option<f64>,
}

impl Loader {
    pub fn watching(runs: &Runs) -> Self {
        let files = runs.both().flat_map(|run| {
            let trace = run.trace().map(|trace| (trace.given.clone(), trace.stamp));
            trace.into_iter().chain([(run.track.source.given.clone(), run.track.source.stamp)])
        });
        Self {
            job: None,
            seen: files.filter(|(_, stamp)| stamp.is_some()).collect(),
            stale: None,
            wanted_time: None,
        }
    }

    pub fn is_loading(&self) -> bool {
        self.job.is_some()
    }

    pub fn percent(&self) -> Option<u8> {
        self.job
            .as_ref()
            .map(|job| job.percent.load(Ordering::Relaxed))
            .filter(|&percent| percent > 0)
    }
}

/// Whether two starts would give the same rows.
fn is_same_run(a: &Cursor, b: &Cursor) -> bool {
    let trace = |run: &Cursor| run.trace().map(Arc::as_ptr);
    Arc::ptr_eq(&a.track, &b.track) && trace(a) == trace(b) && Arc::ptr_eq(&a.plots, &b.plots)
}

impl App {
    /// What is showing, or what will be once the job in hand is done.
    pub fn spec(&self) -> RunSpec {
        self.loader.job.as_ref().map_or(&self.runs.spec, |job| &job.spec).clone()
    }

    /// Opens another track with its own settings.
    pub fn open(&mut self, path: PathBuf) {
        let RunSpec { flags, plots, .. } = self.spec();
        let kept = Overrides { units: flags.units, ..Overrides::default() };
        let zones: Vec<_> = flags.zones.iter().map(|edit| format!("`:zone {edit}`")).collect();
        let dropped =
            [Overrides { units: None, ..flags }.each_flag(false), zones].concat().join(" ");
        let news = if dropped.is_empty() {
            dropped
        } else {
            format!("opened with its own settings, without {dropped}")
        };
        self.load(RunSpec { plots, ..RunSpec::new(path, kept) }, Reason::Open, news);
    }

    /// Reloads if any file has changed, and says whether one had.
    pub fn watch_files(&mut self) -> bool {
        if self.loader.is_loading() {
            return false;
        }
        let mut changed = Vec::new();
        for (path, seen) in &mut self.loader.seen {
            let now = Stamp::of(path);
            if std::mem::replace(seen, now) != now {
                changed.push(path.display().to_string());
            }
        }
        let news = (!changed.is_empty()).then(|| format!("reloaded {}", changed.join(" and ")));
        news.map(|news| self.load(self.spec(), Reason::Reload, news)).is_some()
    }

    /// `news` is told when it is done.
    pub fn load(&mut self, spec: RunSpec, reason: Reason, news: String) {
        let ((sender, result), percent) = (channel(), Arc::<AtomicU8>::default());
        let (wanted, open, done) = (spec.clone(), self.runs.clone(), percent.clone());
        let mut progress = move |share: f64| done.store((100.0 * share) as u8, Ordering::Relaxed);
        // If a newer job has taken this one's place, nobody is listening, and that is as it should
        // be.
        match std::thread::Builder::new()
            .spawn(move || sender.send(wanted.open(Some(&open), &mut progress)).ok())
        {
            Ok(_) => self.loader.job = Some(Job { spec, reason, news, result, percent }),
            Err(error) => self.complain(format!("cannot start loading ({error}); try again")),
        }
        self.collect_load(if cfg!(test) { Duration::MAX } else { PATIENCE });
        self.work_briefly_while(|app| app.goal.is_some() && !app.loader.is_loading());
    }

    pub(super) fn collect_load(&mut self, wait: Duration) {
        let Some(job) = self.loader.job.take() else { return };
        match job.result.recv_timeout(wait) {
            Ok(Ok(runs)) => self.adopt(runs, job.reason, job.news),
            Ok(Err(error)) => {
                self.complain(error);
                if job.reason == Reason::Reload {
                    self.loader.stale = self.message.take();
                }
            }
            Err(RecvTimeoutError::Timeout) => self.loader.job = Some(job),
            Err(RecvTimeoutError::Disconnected) => {}
        }
    }

    fn adopt(&mut self, runs: Runs, reason: Reason, news: String) {
        let told = if reason == Reason::Open { Vec::new() } else { self.notices() };
        let wanted_time =
            self.loader.wanted_time.filter(|&t| t > self.cursor.now.t && self.end_here().is_some());
        let old = std::mem::replace(&mut self.runs, runs);
        (self.other, self.parting) = (self.runs.second.clone().map(Run::new), None);
        self.overlaid = self.runs.overlay.clone().map(super::overlaid::Overlaid::new);
        self.loader = Loader::watching(&self.runs);

        let overridden =
            self.runs.first.track.overridden().filter(|_| reason == Reason::Reload).map(
                |(name, own, given)| {
                    format!(
                        "{name} {given} overrides the file's {own}; `:set {name} default` uses that"
                    )
                },
            );
        let (track, was) = (&self.runs.first.track, old.first.track.curve.length());
        let is_shifted = reason == Reason::Reload
            && !track.zones().is_empty()
            && (track.curve.length() - was).abs() > 1.0;
        let shifted = is_shifted.then(|| format!("the track is {:.0} m long, and was {was:.0}; its zones keep their metres, so check them with `:zone`", track.curve.length()));
        let text: Vec<String> = [news]
            .into_iter()
            .filter(|news| !news.is_empty())
            .chain(overridden)
            .chain(shifted)
            .collect();
        self.message = (!text.is_empty()).then(|| Message::new(text, false));
        self.tell_notices(&told);
        if !self.panes().contains(&self.focus) {
            self.show(self.view);
        }
        if is_same_run(&old.first, &self.runs.first) {
            return;
        }

        let time = wanted_time.unwrap_or(match self.goal {
            Some(Goal::Index(index)) => old.first.now.t + index as f64 * old.first.dt,
            _ => self.cursor.now.t,
        });
        let mark_time = self.mark.map(|mark| self.run.history.at(mark).now.t);
        let start = self.runs.first.clone();
        self.breaks = BreakSearch::new(start.clone(), std::mem::take(&mut self.breaks.breakpoints));
        (self.run, self.cursor) = (Run::new(start.clone()), start);
        (self.playback.playing, self.playback.looping, self.selected_event) = (false, None, 0);
        if reason == Reason::Open {
            (self.goal, self.mark, self.camera) =
                (None, None, Camera::for_outline(&self.run.outline));
            self.viewport.show_all();
        } else {
            self.mark = mark_time.map(|t| self.cursor.index_at_time(t));
            self.goal = Some(Goal::Index(self.cursor.index_at_time(time)));
            self.loader.wanted_time = (reason == Reason::Reload).then_some(time);
        }
    }
}
