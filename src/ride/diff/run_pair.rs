//! Two files that are opened for comparison.

use std::path::Path;
use std::sync::{Arc, OnceLock};

use super::side::RecordingRows;
use super::{DiffError, DiffSide, DiffTolerance, PairBy, RunDiff};
use crate::audit::TraceAnalysis;
use crate::files::FileError;
use crate::recording::{ForceAxes, Recording, Telemetry};
use crate::ride::overlay::LocatedTelemetry;
use crate::ride::{MeasuredOverlay, RunCursor};
use crate::trace::{ColumnMap, ComparisonPartner, OpenedRunFile, RunFile, Trace};
use crate::track::{Overrides, Track};

/// A file that has been read, with any track in it built.
#[derive(Clone)]
pub enum DiffOperand {
    Track(Arc<Track>),
    Trace(Arc<Trace>),
    Recording(Arc<Recording>),
    Telemetry(Arc<Telemetry>),
}

impl DiffOperand {
    fn from_opened(opened: OpenedRunFile, flags: &Overrides) -> Result<Self, FileError> {
        Ok(match opened {
            OpenedRunFile::Track(source) => {
                Self::Track(Arc::new(Track::build(source, flags.clone())?))
            }
            OpenedRunFile::Trace(trace) => Self::Trace(trace),
            OpenedRunFile::Recording(recording) => Self::Recording(recording),
            OpenedRunFile::Telemetry(telemetry) => Self::Telemetry(telemetry),
        })
    }

    fn as_comparison_partner(&self) -> ComparisonPartner<'_> {
        match self {
            Self::Track(track) => ComparisonPartner::Track(&track.curve),
            Self::Trace(trace) => ComparisonPartner::Trace(trace),
            Self::Recording(_) => ComparisonPartner::Recording,
            Self::Telemetry(_) => ComparisonPartner::Nothing,
        }
    }
}

pub struct RunPair {
    pub operands: [DiffOperand; 2],
    /// The alignment that `--compare` would use, if one run is a recording and the other a ride.
    pub overlay: Option<MeasuredOverlay>,
    flags: Overrides,
}

impl RunPair {
    /// Reading is most of the work, so the two are read at once. `progress` takes the fraction of
    /// the first that has been read.
    pub fn open(
        paths: [&Path; 2],
        column_map: &ColumnMap,
        flags: &Overrides,
        progress: &mut dyn FnMut(f64),
    ) -> Result<Self, FileError> {
        // A file whose kind is ambiguous waits for the other file. It first publishes `None`, to
        // avoid a deadlock if both are ambiguous.
        let published: [OnceLock<Option<DiffOperand>>; 2] = Default::default();
        let open = |side: usize, progress: &mut dyn FnMut(f64)| {
            let operand = RunFile::open(paths[side], column_map).and_then(|file| {
                let mut other = None;
                if file.is_ambiguous() {
                    published[side].get_or_init(|| None);
                    other = published[1 - side].wait().as_ref();
                }
                let partner =
                    other.map_or(ComparisonPartner::Nothing, DiffOperand::as_comparison_partner);
                DiffOperand::from_opened(file.read(partner, progress)?, flags)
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
            if let DiffOperand::Recording(recording) = &pair.operands[side]
                && let Some(ride) = pair.start_cursor(1 - side)
            {
                pair.overlay = Some(MeasuredOverlay::new(recording.clone(), &ride, None)?);
            }
        }
        Ok(pair)
    }

    /// Creates a diff of the pair. With no `pair_by`, the pairing is chosen to suit the two runs.
    pub fn diff(
        &self,
        pair_by: Option<PairBy>,
        tolerance: Option<DiffTolerance>,
    ) -> Result<RunDiff, DiffError> {
        RunDiff::new([0, 1].map(|side| self.diff_side(side, pair_by)), pair_by, tolerance)
    }

    /// The track of either run.
    pub(super) fn track(&self) -> Option<&Arc<Track>> {
        self.operands.iter().find_map(|operand| match operand {
            DiffOperand::Track(track) => Some(track),
            _ => None,
        })
    }

    /// A cursor at the start of a ride, or of a trace that can be followed.
    pub(super) fn start_cursor(&self, side: usize) -> Option<RunCursor> {
        match &self.operands[side] {
            DiffOperand::Track(track) => Some(RunCursor::new(track.clone())),
            DiffOperand::Trace(trace) => {
                let analysis = TraceAnalysis::from_trace(
                    trace.clone(),
                    self.track().cloned(),
                    &self.flags,
                    &mut |_| {},
                );
                Some(RunCursor::from_trace(Arc::new(analysis.ok()?)))
            }
            DiffOperand::Recording(_) | DiffOperand::Telemetry(_) => None,
        }
    }

    /// A telemetry log, with its rows placed on the other run's track if that has one.
    pub fn locate_telemetry(&self, telemetry: &Arc<Telemetry>) -> LocatedTelemetry {
        LocatedTelemetry::new(telemetry.clone(), self.track().map(|track| &track.curve))
    }

    fn diff_side(&self, side: usize, pair_by: Option<PairBy>) -> DiffSide {
        match &self.operands[side] {
            DiffOperand::Track(track) => DiffSide::from_cursor(&RunCursor::new(track.clone())),
            DiffOperand::Trace(trace) => DiffSide::from_trace(trace.clone()),
            DiffOperand::Telemetry(telemetry) => {
                DiffSide::from_telemetry(Arc::new(self.locate_telemetry(telemetry)))
            }
            DiffOperand::Recording(recording) => {
                let overlay = self.overlay.as_ref().filter(|_| pair_by != Some(PairBy::Tick));
                let shift = overlay.map_or(0.0, |overlay| overlay.shift);
                let uses_force_magnitude =
                    !has_comparable_axes(recording, &self.operands[1 - side]);
                DiffSide::from_recording(RecordingRows::new(
                    recording.clone(),
                    shift,
                    uses_force_magnitude,
                ))
            }
        }
    }
}

/// Whether a recording's force can be compared axis by axis, and not only by its magnitude.
fn has_comparable_axes(recording: &Recording, other: &DiffOperand) -> bool {
    let has_rider_axes = |recording: &Recording| recording.columns.axes == ForceAxes::Rider;
    match other {
        DiffOperand::Recording(other) => {
            (has_rider_axes(recording) && has_rider_axes(other))
                || recording.force_labels() == other.force_labels()
        }
        _ => has_rider_axes(recording),
    }
}
