//! Two files that are opened for comparison.

use std::path::Path;
use std::sync::{Arc, OnceLock};

use super::side::RecordingRows;
use super::{By, Diff, DiffError, Side, Tolerance};
use crate::audit::TraceAnalysis;
use crate::files::FileError;
use crate::recording::{ForceAxes, Recording, Telemetry};
use crate::ride::overlay::PlacedLog;
use crate::ride::{Cursor, Overlay};
use crate::trace::{ComparisonPartner, ColumnMap, OpenedRunFile, RunFile, Trace};
use crate::track::{Overrides, Track};

/// A file that has been read, with any track in it built.
#[derive(Clone)]
pub enum Operand {
    Track(Arc<Track>),
    Trace(Arc<Trace>),
    Recording(Arc<Recording>),
    Telemetry(Arc<Telemetry>),
}

impl Operand {
    fn of(opened: OpenedRunFile, flags: &Overrides) -> Result<Self, FileError> {
        Ok(match opened {
            OpenedRunFile::Track(source) => Self::Track(Arc::new(Track::build(source, flags.clone())?)),
            OpenedRunFile::Trace(trace) => Self::Trace(trace),
            OpenedRunFile::Recording(recording) => Self::Recording(recording),
            OpenedRunFile::Telemetry(telemetry) => Self::Telemetry(telemetry),
        })
    }

    fn beside(&self) -> ComparisonPartner<'_> {
        match self {
            Self::Track(track) => ComparisonPartner::Track(&track.curve),
            Self::Trace(trace) => ComparisonPartner::Trace(trace),
            Self::Recording(_) => ComparisonPartner::Recording,
            Self::Telemetry(_) => ComparisonPartner::Nothing,
        }
    }
}

pub struct RunPair {
    pub operands: [Operand; 2],
    /// The alignment that `--compare` would use, if one run is a recording and the other a ride.
    pub overlay: Option<Overlay>,
    flags: Overrides,
}

impl RunPair {
    /// Reading is most of the work, so the two are read at once. `progress` takes the fraction of
    /// the first that has been read.
    pub fn open(
        paths: [&Path; 2],
        map: &ColumnMap,
        flags: &Overrides,
        progress: &mut dyn FnMut(f64),
    ) -> Result<Self, FileError> {
        // An ambiguous file waits for the other. It first publishes `None`, in case both are.
        let published: [OnceLock<Option<Operand>>; 2] = Default::default();
        let open = |side: usize, progress: &mut dyn FnMut(f64)| {
            let operand = RunFile::open(paths[side], map).and_then(|file| {
                let mut other = None;
                if file.is_ambiguous() {
                    published[side].get_or_init(|| None);
                    other = published[1 - side].wait().as_ref();
                }
                let beside = other.map_or(ComparisonPartner::Nothing, Operand::beside);
                Operand::of(file.read(beside, progress)?, flags)
            });
            published[side].get_or_init(|| operand.as_ref().ok().cloned());
            operand
        };
        let [first, second] = std::thread::scope(|scope| {
            let second = scope.spawn(|| open(1, &mut |_| {}));
            let first = open(0, progress);
            [first, second.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic))]
        });

        let mut pair = Self { operands: [first?, second?], overlay: None, flags: flags.clone() };
        for side in [0, 1] {
            if let Operand::Recording(recording) = &pair.operands[side]
                && let Some(ride) = pair.cursor(1 - side)
            {
                pair.overlay = Some(Overlay::new(recording.clone(), &ride, None)?);
            }
        }
        Ok(pair)
    }

    /// Creates a diff of the pair. With no `by`, the pairing is chosen to suit the two runs.
    pub fn diff(&self, by: Option<By>, tolerance: Option<Tolerance>) -> Result<Diff, DiffError> {
        Diff::new([0, 1].map(|side| self.side(side, by)), by, tolerance)
    }

    /// The track of either run.
    pub(super) fn track(&self) -> Option<&Arc<Track>> {
        self.operands.iter().find_map(|operand| match operand {
            Operand::Track(track) => Some(track),
            _ => None,
        })
    }

    /// A cursor at the start of a ride, or of a trace that can be followed.
    pub(super) fn cursor(&self, side: usize) -> Option<Cursor> {
        match &self.operands[side] {
            Operand::Track(track) => Some(Cursor::new(track.clone())),
            Operand::Trace(trace) => {
                let study =
                    TraceAnalysis::from_trace(trace.clone(), self.track().cloned(), &self.flags, &mut |_| {});
                Some(Cursor::on_trace(Arc::new(study.ok()?)))
            }
            Operand::Recording(_) | Operand::Telemetry(_) => None,
        }
    }

    /// A telemetry log, with its rows placed on the other run's track if that has one.
    pub fn placed(&self, telemetry: &Arc<Telemetry>) -> PlacedLog {
        PlacedLog::new(telemetry.clone(), self.track().map(|track| &track.curve))
    }

    fn side(&self, side: usize, by: Option<By>) -> Side {
        match &self.operands[side] {
            Operand::Track(track) => Side::of(&Cursor::new(track.clone())),
            Operand::Trace(trace) => Side::of_trace(trace.clone()),
            Operand::Telemetry(telemetry) => Side::of_telemetry(Arc::new(self.placed(telemetry))),
            Operand::Recording(recording) => {
                let overlay = self.overlay.as_ref().filter(|_| by != Some(By::Tick));
                let shift = overlay.map_or(0.0, |overlay| overlay.shift);
                let gives_size = !shares_axes(recording, &self.operands[1 - side]);
                Side::of_recording(RecordingRows::new(recording.clone(), shift, gives_size))
            }
        }
    }
}

/// Whether a recording's force can be compared axis by axis, and not only by its size.
fn shares_axes(recording: &Recording, other: &Operand) -> bool {
    let is_riders = |recording: &Recording| recording.columns.axes == ForceAxes::Rider;
    match other {
        Operand::Recording(other) => {
            (is_riders(recording) && is_riders(other))
                || recording.force_labels() == other.force_labels()
        }
        _ => is_riders(recording),
    }
}
