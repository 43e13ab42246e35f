//! Detecting files saved by the user, as distinct from files written by the solver's command.
//!
//! No portable call says who wrote a file, so that is judged by its name and by when it changed.

use std::collections::{HashMap, HashSet};
use std::io;
use std::path::{Path, PathBuf};
use std::sync::mpsc::{Receiver, channel};
use std::sync::{Arc, Weak};
use std::time::{Duration, Instant, SystemTime};

use super::Waker;
use crate::files::FileStamp;

const SCAN_INTERVAL: Duration = Duration::from_millis(200);
/// The pause after a scan is at least this many times the scan's duration, so that a large folder
/// is scanned less often.
const PAUSE_PER_SCAN_TIME: u32 = 50;
/// Folders that builds write to. Hidden ones are skipped too.
const BUILD_FOLDERS: [&str; 5] = ["target", "build", "obj", "node_modules", "__pycache__"];
/// The extensions of logs, and of editors' temporary files.
const IGNORED_EXTENSIONS: [&str; 4] = ["log", "swp", "tmp", "bak"];
/// The extensions of files that people edit.
const SOURCE_EXTENSIONS: &str = "rs c h cc cpp cxx hpp cs py js mjs ts go java kt swift jl lua rb m f f90 \
    zig nim gd hs ml r sh awk toml yaml yml ini cfg cmake";
/// A source file that changes during this many builds in a row is taken to be generated.
const GENERATED_AFTER_BUILDS: u32 = 3;

/// When the latest run reached each stage.
#[derive(Clone, Copy)]
pub struct SolverRunTimes {
    pub start: SystemTime,
    pub first_row: Option<SystemTime>,
    pub end: Option<SystemTime>,
}

/// The result of classifying a batch of file changes.
#[derive(Debug, PartialEq)]
pub enum WatchEvent {
    Saved(PathBuf),
    /// A source file changes on every run, and so no longer starts one during a build.
    Generated(PathBuf),
}

struct FileChange {
    path: PathBuf,
    time: SystemTime,
    is_new: bool,
}

pub struct FileWatcher {
    pub paths: Arc<[PathBuf]>,
    changes: Receiver<FileChange>,
    history: ChangeHistory,
}

#[derive(Default)]
struct ChangeHistory {
    /// The files that the command has been seen to write.
    outputs: HashSet<PathBuf>,
    /// For each file, the count of builds in a row during which it changed.
    build_streaks: HashMap<PathBuf, u32>,
}

impl FileWatcher {
    /// Scans the files at and under `paths` on a thread, which ends when the watcher is dropped.
    pub fn start(paths: &[PathBuf], waker: Waker) -> io::Result<Self> {
        let paths: Arc<[PathBuf]> = paths.into();
        let (sender, changes) = channel();
        let mut scanner = FileScanner::new(&paths);
        std::thread::Builder::new().spawn(move || {
            while let Some(changes) = scanner.next_changes() {
                changes.into_iter().for_each(|change| _ = sender.send(change));
                waker();
            }
        })?;
        Ok(Self { paths, changes, history: ChangeHistory::default() })
    }

    /// Classifies the changes since the last call. A save takes priority over other events.
    pub fn poll(&mut self, run: SolverRunTimes) -> Option<WatchEvent> {
        let mut event = None;
        for change in self.changes.try_iter() {
            let is_named = self.paths.contains(&change.path);
            let classified = self.history.classify_change(change, is_named, run);
            if !matches!(event, Some(WatchEvent::Saved(_))) {
                event = classified.or(event);
            }
        }
        event
    }
}

impl ChangeHistory {
    /// Classifies one change. `is_named` means that the user asked to watch this particular file.
    fn classify_change(
        &mut self,
        change: FileChange,
        is_named: bool,
        run: SolverRunTimes,
    ) -> Option<WatchEvent> {
        let FileChange { path, time, is_new } = change;
        if time < run.start {
            // The run has seen the change already.
            return None;
        }
        let is_after_run = run.end.is_some_and(|end| time > end);
        // A command writes its own files while it builds, or just before it exits.
        let is_during_build = run.first_row.is_none_or(|first_row| time <= first_row);
        let may_be_from_command = !is_after_run && (is_during_build || run.end.is_some());
        let is_source = is_named || has_extension(&path, SOURCE_EXTENSIONS.split(' '));
        if !is_source
            && !is_after_run
            && (may_be_from_command || is_new || self.outputs.contains(&path))
        {
            self.outputs.insert(path);
            return None;
        }
        self.outputs.remove(&path);
        let streak = self.build_streaks.entry(path.clone()).or_default();
        *streak = if may_be_from_command { *streak + 1 } else { 0 };
        Some(if *streak < GENERATED_AFTER_BUILDS {
            WatchEvent::Saved(path)
        } else {
            WatchEvent::Generated(path)
        })
    }
}

struct FileScanner {
    paths: Weak<[PathBuf]>,
    stamps: HashMap<PathBuf, FileStamp>,
    scanned_at: SystemTime,
    pause: Duration,
}

impl FileScanner {
    fn new(paths: &Arc<[PathBuf]>) -> Self {
        let scanned_at = SystemTime::now();
        Self {
            paths: Arc::downgrade(paths),
            stamps: collect_file_stamps(paths),
            scanned_at,
            pause: SCAN_INTERVAL,
        }
    }

    /// Waits for files to change. Returns `None` once the watcher has been dropped.
    fn next_changes(&mut self) -> Option<Vec<FileChange>> {
        loop {
            std::thread::sleep(self.pause);
            let start = Instant::now();
            let previous_scan = std::mem::replace(&mut self.scanned_at, SystemTime::now());
            let stamps = collect_file_stamps(&self.paths.upgrade()?);
            self.pause = SCAN_INTERVAL.max(PAUSE_PER_SCAN_TIME * start.elapsed());
            let changed =
                stamps.iter().filter(|(path, stamp)| self.stamps.get(*path) != Some(stamp));
            let change = |(path, stamp): (&PathBuf, &FileStamp)| {
                // A file that was moved into place keeps an older time.
                let plausible = previous_scan - SCAN_INTERVAL..SystemTime::now();
                let time = stamp.modified().filter(|time| plausible.contains(time));
                let is_new = !self.stamps.contains_key(path);
                FileChange { path: path.clone(), time: time.unwrap_or(self.scanned_at), is_new }
            };
            let changes: Vec<FileChange> = changed.map(change).collect();
            self.stamps = stamps;
            if !changes.is_empty() {
                return Some(changes);
            }
        }
    }
}

/// The stamp of each file at or under the `paths`. Links to folders are not followed.
fn collect_file_stamps(paths: &[PathBuf]) -> HashMap<PathBuf, FileStamp> {
    let mut stamps = HashMap::new();
    let mut unvisited = paths.to_vec();
    while let Some(path) = unvisited.pop() {
        if let Some(stamp) = FileStamp::from_path(&path) {
            stamps.insert(path, stamp);
            continue;
        }
        for entry in path.read_dir().into_iter().flatten().flatten() {
            let path = entry.path();
            let is_link = entry.file_type().is_ok_and(|kind| kind.is_symlink());
            let is_linked_folder = is_link && path.is_dir();
            if !is_linked_folder && !is_ignored_path(&path) {
                unvisited.push(path);
            }
        }
    }
    stamps
}

fn is_ignored_path(path: &Path) -> bool {
    let name = path.file_name().unwrap_or_default().to_string_lossy();
    name.starts_with(['.', '#'])
        || name.ends_with('~')
        || BUILD_FOLDERS.contains(&&*name)
        || has_extension(path, IGNORED_EXTENSIONS)
}

fn has_extension<'e>(path: &Path, known: impl IntoIterator<Item = &'e str>) -> bool {
    let extension = path.extension().unwrap_or_default();
    known.into_iter().any(|known| extension.eq_ignore_ascii_case(known))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn time_at(seconds: u64) -> SystemTime {
        SystemTime::UNIX_EPOCH + Duration::from_secs(seconds)
    }

    #[test]
    fn a_save_starts_a_run_and_the_commands_own_files_do_not() {
        let running =
            SolverRunTimes { start: time_at(10), first_row: Some(time_at(20)), end: None };
        let ended = SolverRunTimes { end: Some(time_at(30)), ..running };
        let mut history = ChangeHistory::default();
        for (name, seconds, is_new, run, is_saved) in [
            ("sim.c", 5, false, running, false),
            ("sim.c", 15, false, running, true),
            ("sim.c", 25, false, running, true),
            ("track.csv", 25, false, running, true),
            ("sim", 15, false, running, false),
            ("frame-1.txt", 25, true, running, false),
            ("frame-1.txt", 26, false, running, false),
            ("results.json", 29, false, ended, false),
            ("results.json", 35, false, ended, true),
            ("generated.c", 15, false, ended, true),
            ("generated.c", 15, false, ended, true),
            ("generated.c", 15, false, ended, false),
        ] {
            let change = FileChange { path: name.into(), time: time_at(seconds), is_new };
            let event = history.classify_change(change, false, run);
            assert_eq!(event == Some(WatchEvent::Saved(name.into())), is_saved, "{name} {seconds}");
        }
    }
}
