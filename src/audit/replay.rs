//! Replaying a trace row by row, as if it were being solved.

use std::sync::Arc;

use super::TraceAnalysis;
use super::exact_check::ExactChecker;
use super::path_readout::{PathReadout, StepComparison};
use super::rows::row_at;
use super::step::{StepWalker, TraceStep};
use crate::tick::{Column, End, Row, TickReadout};
use crate::track::Track;

#[derive(Clone, Debug)]
pub struct TraceReplay {
    analysis: Arc<TraceAnalysis>,
    walker: StepWalker,
    /// The step that led to the present row.
    step: Option<TraceStep>,
    source: ReadoutSource,
}

/// Where the quantities that a trace does not print come from.
#[derive(Clone, Debug)]
enum ReadoutSource {
    /// From our own solver, put in each row's state on the track.
    ExactCheck(Box<ExactChecker>),
    /// From the shape of the trace's own path.
    Path(Box<PathReadout>),
}

impl TraceReplay {
    pub fn new(analysis: Arc<TraceAnalysis>) -> Self {
        let walker = StepWalker::starting_at(&analysis.path, 0);
        let source = match &analysis.exact_checker {
            Some(checker) => ReadoutSource::ExactCheck(Box::new(checker.clone())),
            None => ReadoutSource::Path(Box::new(PathReadout::new(&analysis, &walker.current))),
        };
        Self { analysis, walker, step: None, source }
    }

    pub fn current_readout(&self) -> &TickReadout {
        match &self.source {
            ReadoutSource::ExactCheck(checker) => &checker.now,
            ReadoutSource::Path(readout) => &readout.now,
        }
    }

    /// The exact checker at the current row, if the exact check applies to the trace.
    pub fn exact_checker(&self) -> Option<&ExactChecker> {
        if let ReadoutSource::ExactCheck(checker) = &self.source { Some(checker) } else { None }
    }

    pub fn advance(&mut self, track: &Track) -> Result<(), End> {
        let Some(step) = self.walker.next_step(&self.analysis.path) else {
            return Err(self.end_reason(track));
        };
        match &mut self.source {
            ReadoutSource::ExactCheck(checker) => drop(checker.check_step(&step, track)),
            ReadoutSource::Path(readout) => readout.apply_step(&step, &self.analysis),
        }
        self.step = Some(step);
        Ok(())
    }

    /// A track made from the trace's own path has no end to reach, so only a given track can be
    /// finished. The last row may be up to two steps short of the end, as a solver stops before it
    /// would pass it.
    fn end_reason(&self, track: &Track) -> End {
        let now = self.current_readout();
        let remaining_distance = track.seat_finish_distance() - now.location.s;
        let is_at_finish =
            remaining_distance <= 2.0 * now.speed * now.dt.max(self.analysis.mean_interval());
        let can_finish = self.analysis.has_track && self.analysis.trace().crash.is_none();
        if can_finish && is_at_finish { End::FINISHED } else { End::LastRow }
    }

    /// What the step to this row did, compared with what the fitted method should have done. A
    /// trace that gets the exact check has a whole sub-step to show instead.
    pub fn step_comparison(&self) -> Option<StepComparison> {
        StepComparison::from_step(
            self.step.as_ref().filter(|_| self.exact_checker().is_none())?,
            &self.analysis.fit,
        )
    }

    /// The change of `v²/2 + g·h` since the first row, J/kg.
    pub fn energy_change(&self) -> f64 {
        self.analysis.energy.change_since_start(&self.walker.current)
    }

    /// Writes the residuals and the trace's printed values into `row`. Spatial values are left out
    /// if the trace has other axes or units.
    pub fn fill_row(&self, row: &mut Row) {
        let path = &self.analysis.path;
        let printed = row_at(&path.trace, self.current_readout().index).unwrap_or(Row::EMPTY);
        let is_usable = |column: &Column| {
            let is_spatial = column.unit().starts_with('m') || Column::UP.contains(column);
            path.trace.has_columns(&[*column])
                && (path.axes == super::TraceAxes::Y_UP_METRES || !is_spatial)
        };
        for column in Column::CSV.into_iter().filter(is_usable) {
            row[column] = printed[column];
        }
        let exact_residuals = self.exact_checker().map(|checker| checker.residuals);
        let residuals = exact_residuals.or_else(|| Some(self.step_comparison()?.residuals()));
        [row[Column::StepError], row[Column::ForceError]] = residuals.unwrap_or([f64::NAN; 2]);
        row[Column::EnergyChange] = self.energy_change();
    }
}
