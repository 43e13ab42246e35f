//! Auditing the trace of another solver.

use std::path::Path;
use std::sync::Arc;

use crate::audit::{AuditVerdict, TraceAnalysis};
use crate::files::FileError;
use crate::ride::{Event, Ride, RunCursor, Summary};
use crate::trace::{ColumnMap, Trace};
use crate::track::Track;

/// Progress is reported once in this many rows.
const ROWS_PER_UPDATE: u64 = 1 << 12;

/// What a solver's trace shows: the solver's method, its forces, and anything that a correct solver
/// would not do.
///
/// An audit prints as its verdict with the reasons, and then a line for each finding.
#[derive(Clone, Debug)]
pub struct Audit {
    pub(crate) analysis: Arc<TraceAnalysis>,
    pub(crate) summary: Summary,
}

impl Track {
    /// Audits a trace that some solver printed while it rode this track.
    ///
    /// Each setting that was changed with [`Track::set`] is a claim about that solver, and it is a
    /// finding if the trace contradicts it.
    pub fn audit(&self, trace: impl AsRef<Path>) -> Result<Audit, FileError> {
        Audit::from_file(trace.as_ref(), Some(Arc::new(self.clone())))
    }
}

impl Audit {
    /// Audits a trace on its own path, with no track.
    pub fn open(trace: impl AsRef<Path>) -> Result<Self, FileError> {
        Self::from_file(trace.as_ref(), None)
    }

    /// Audits rows from memory, on their own path. The `columns` have the names that a trace's
    /// header would. The values are used at their full precision.
    ///
    /// ```
    /// use heartline::{Audit, AuditVerdict, Track};
    ///
    /// let track = Track::open("camelback")?;
    /// let curve = track.curve();
    /// let (mut t, mut s, mut speed, dt) = (0.0, 0.0, 5.0, 0.01);
    /// let mut rows = Vec::new();
    /// while s < curve.length() {
    ///     let u = curve.u_at(s);
    ///     let position = curve.position(u);
    ///     rows.push([t, position.x, position.y, position.z, speed]);
    ///     speed -= 9.81 * curve.tangent(u).y * dt;
    ///     s += speed * dt;
    ///     t += dt;
    /// }
    /// let audit = Audit::from_rows(&["t", "x", "y", "z", "speed"], rows)?;
    /// assert_eq!(audit.verdict(), AuditVerdict::Clean, "{audit}");
    /// # Ok::<(), heartline::Error>(())
    /// ```
    pub fn from_rows(
        columns: &[&str],
        rows: impl IntoIterator<Item: AsRef<[f64]>>,
    ) -> Result<Self, FileError> {
        Self::from_trace(Trace::from_rows(Path::new("the rows"), columns, rows)?, None)
    }

    fn from_file(path: &Path, track: Option<Arc<Track>>) -> Result<Self, FileError> {
        Self::from_trace(Trace::open(path, &ColumnMap::default(), &mut |_| {})?, track)
    }

    fn from_trace(trace: Trace, track: Option<Arc<Track>>) -> Result<Self, FileError> {
        let claims = track.as_ref().map(|track| track.flags.clone()).unwrap_or_default();
        let analysis = TraceAnalysis::from_trace(Arc::new(trace), track, &claims, &mut |_| {})?;
        Ok(Self::from_analysis(Arc::new(analysis), &mut |_| {}))
    }

    /// Follows a trace to its end. `progress` is called with the fraction of rows done.
    pub(crate) fn from_analysis(
        analysis: Arc<TraceAnalysis>,
        progress: &mut dyn FnMut(f64),
    ) -> Self {
        let mut ride = Ride::new(RunCursor::from_trace(analysis.clone()));
        while ride.step_to(ride.cursor.now.index + ROWS_PER_UPDATE).is_ok() {
            progress(ride.cursor.now.index as f64 / analysis.trace().row_count() as f64);
        }
        Self { analysis, summary: ride.summary() }
    }

    /// Whether the trace is proved clean, has findings, or is neither.
    pub fn verdict(&self) -> AuditVerdict {
        self.summary.audit_verdict().unwrap_or(AuditVerdict::Unexplained)
    }

    /// Whether there are no findings. That is no proof that the solver is sound: see
    /// [`Self::verdict`].
    pub fn is_clean(&self) -> bool {
        self.findings().next().is_none()
    }

    /// Each thing that is wrong, in order of tick.
    pub fn findings(&self) -> impl Iterator<Item = &Event> {
        self.summary.findings()
    }

    /// The solver's method by its name in JSON, such as `explicit_euler`, if the rows can tell it.
    pub fn method(&self) -> Option<&'static str> {
        self.analysis.integrator().map(|integrator| integrator.name())
    }

    /// The gravity that the solver really applies, m/s², if the rows can tell it.
    pub fn gravity(&self) -> Option<f64> {
        self.analysis.fitted_settings().gravity
    }

    /// The friction coefficient that the solver really applies, if the rows can tell it.
    pub fn friction(&self) -> Option<f64> {
        self.analysis.fitted_settings().friction
    }

    /// The drag that the solver really applies, 1/m, if the rows can tell it.
    pub fn drag(&self) -> Option<f64> {
        self.analysis.fitted_settings().drag
    }

    /// The ride that the trace shows.
    pub fn summary(&self) -> &Summary {
        &self.summary
    }
}
