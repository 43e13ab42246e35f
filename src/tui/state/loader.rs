//! Opening, changing and reloading the track, off the main thread. Only the newest job counts.

use std::path::PathBuf;
use std::sync::Arc;
use std::sync::mpsc::{Receiver, RecvTimeoutError, channel};
use std::time::Duration;

use super::work::PATIENCE;
use super::{App, Camera, Comparison, Goal, Message, Run};
use crate::files::FileError;
use crate::ride::{BreakSearch, PartingSearch};
use crate::track::{Overrides, Stamp, Track};

/// What the user wants to be looking at.
#[derive(Clone)]
pub struct Order {
    /// A track to read afresh. Without it, the one that is open is used again.
    read: Option<PathBuf>,
    /// It is another track, so the cursor starts over.
    is_new: bool,
    pub flags: Overrides,
    /// How the second run differs, if there is one.
    pub compare: Option<Overrides>,
}

type Loaded = Result<(Arc<Track>, Option<Arc<Track>>), FileError>;

pub struct Loader {
    /// The job in hand, what to say when it is done, and where its result will come.
    job: Option<(Order, String, Receiver<Loaded>)>,
    /// The file as it was when it was last read, well or badly.
    seen: Option<Stamp>,
    /// What is wrong with the file on disk, while the ride is of its last good version.
    pub stale: Option<Message>,
}

impl Loader {
    pub fn watching(track: &Track) -> Self {
        Self { job: None, seen: track.source.stamp, stale: None }
    }

    pub fn is_loading(&self) -> bool {
        self.job.is_some()
    }
}

impl Order {
    fn fill(&self, open: Arc<Track>) -> Loaded {
        let track = match &self.read {
            Some(path) => Arc::new(Track::open(path, self.flags.clone())?),
            None if self.flags == open.flags => open,
            None => Arc::new(Track::build(open.source.clone(), self.flags.clone())?),
        };
        let other = self.compare.as_ref().map(|changes| track.with(changes)).transpose()?;
        Ok((track, other.map(Arc::new)))
    }
}

impl App {
    /// What is showing, or what will be once the job in hand is done.
    pub fn order(&self) -> Order {
        let compare = self.other.as_ref().map(|other| other.changes.clone());
        let showing =
            Order { read: None, is_new: false, flags: self.track().flags.clone(), compare };
        self.loader.job.as_ref().map_or(showing, |(order, ..)| order.clone())
    }

    /// Opens another track with its own settings.
    pub fn open(&mut self, path: PathBuf) {
        let dropped = self.order().flags.flags().join(" ");
        let news = if dropped.is_empty() {
            String::new()
        } else {
            format!("opened with its own settings, without {dropped}")
        };
        self.load(
            Order { read: Some(path), is_new: true, flags: Overrides::default(), compare: None },
            news,
        );
    }

    /// Reloads the track if its file has changed, and says whether it had.
    pub fn watch_file(&mut self) -> bool {
        let source = self.track().source.clone();
        let Some(path) =
            source.path.as_ref().filter(|_| source.stamp.is_some() && !self.loader.is_loading())
        else {
            return false;
        };
        let now = Stamp::of(path);
        let changed = std::mem::replace(&mut self.loader.seen, now) != now;
        if changed {
            self.load(
                Order { read: Some(path.clone()), ..self.order() },
                format!("reloaded {}", source.label()),
            );
        }
        changed
    }

    /// `news` is told when it is done.
    pub fn load(&mut self, order: Order, news: String) {
        let ((sender, receiver), job, open) = (channel(), order.clone(), self.track().clone());
        // If a newer job has taken this one's place, nobody is listening, and that is as it should
        // be.
        match std::thread::Builder::new().spawn(move || sender.send(job.fill(open)).ok()) {
            Ok(_) => self.loader.job = Some((order, news, receiver)),
            Err(error) => self.complain(format!("cannot start loading ({error}); try again")),
        }
        self.collect_load(if cfg!(test) { Duration::MAX } else { PATIENCE });
        self.work_briefly_while(|app| app.goal.is_some() && !app.loader.is_loading());
    }

    pub(super) fn collect_load(&mut self, wait: Duration) {
        let Some((order, news, receiver)) = self.loader.job.take() else { return };
        match receiver.recv_timeout(wait) {
            Ok(Ok((track, other))) => self.adopt(order, news, track, other),
            Ok(Err(error)) => {
                self.complain(error);
                if order.read.is_some() && !order.is_new {
                    self.loader.stale = self.message.take();
                }
            }
            Err(RecvTimeoutError::Timeout) => self.loader.job = Some((order, news, receiver)),
            Err(RecvTimeoutError::Disconnected) => {}
        }
    }

    fn adopt(&mut self, order: Order, news: String, track: Arc<Track>, other: Option<Arc<Track>>) {
        self.other = other.zip(order.compare).map(|(other, changes)| Comparison {
            parting: PartingSearch::new([&track, &other]),
            run: Run::new(other),
            changes,
        });
        self.message = None;
        if !news.is_empty() {
            self.tell(news);
        }
        if Arc::ptr_eq(&track, self.track()) {
            return;
        }
        let (old, old_dt) = (self.track().clone(), self.cursor.dt);
        let time = match self.goal {
            Some(Goal::Tick(tick)) => tick as f64 * old_dt,
            _ => self.cursor.now.t,
        };
        if order.read.is_some() {
            self.loader = Loader::watching(&track);
            if let Some(message) = &mut self.message {
                message.text.extend(track.overridden().map(|(name, own, given)| {
                    format!(
                        "{name} {given} overrides the file's {own}; `:set {name} default` uses that"
                    )
                }));
            }
        }
        self.breaks = BreakSearch::new(&track, std::mem::take(&mut self.breaks.breakpoints));
        self.run = Run::new(track);
        self.cursor = self.run.history.at(0);
        (self.playback.playing, self.playback.looping, self.selected_event) = (false, None, 0);
        if order.is_new {
            (self.goal, self.mark, self.camera) =
                (None, None, Camera::for_outline(&self.run.outline));
            self.viewport.show_all();
        } else {
            self.mark = self.mark.map(|mark| self.run.history.tick_at_time(mark as f64 * old_dt));
            self.goal = Some(Goal::Tick(self.run.history.tick_at_time(time)));
        }
        if order.is_new || old.notices != self.track().notices {
            self.tell_notices();
        }
    }
}
