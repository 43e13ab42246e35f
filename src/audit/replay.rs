//! Replaying a trace row by row, as if it were being solved.

use std::sync::Arc;

use super::TraceAnalysis;
use super::exact_check::TubeChecker;
use super::path_readout::{PathReadout, StepComparison};
use super::rows::row_at;
use super::step::{StepWalker, TraceStep};
use crate::tick::{Column, End, Row, TickReadout};
use crate::track::Track;

#[derive(Clone, Debug)]
pub struct TraceReplay {
    study: Arc<TraceAnalysis>,
    walk: StepWalker,
    /// The step that led to the present row.
    step: Option<TraceStep>,
    source: ReadoutSource,
}

/// Where the quantities that a trace does not print come from.
#[derive(Clone, Debug)]
enum ReadoutSource {
    /// From our own solver, put in each row's state on the track.
    ExactCheck(Box<TubeChecker>),
    /// From the shape of the trace's own path.
    Path(Box<PathReadout>),
}

impl TraceReplay {
    pub fn new(study: Arc<TraceAnalysis>) -> Self {
        let walk = StepWalker::starting_at(&study.path, 0);
        let source = match &study.tube {
            Some(checker) => ReadoutSource::ExactCheck(Box::new(checker.clone())),
            None => ReadoutSource::Path(Box::new(PathReadout::new(&study, &walk.current))),
        };
        Self { study, walk, step: None, source }
    }

    pub fn current_readout(&self) -> &TickReadout {
        match &self.source {
            ReadoutSource::ExactCheck(checker) => &checker.now,
            ReadoutSource::Path(readout) => &readout.now,
        }
    }

    /// The exact checker at the current row, if the exact check applies to the trace.
    pub fn tube_checker(&self) -> Option<&TubeChecker> {
        if let ReadoutSource::ExactCheck(checker) = &self.source { Some(checker) } else { None }
    }

    pub fn advance(&mut self, track: &Track) -> Result<(), End> {
        let Some(step) = self.walk.next_step(&self.study.path) else {
            return Err(self.end_reason(track));
        };
        match &mut self.source {
            ReadoutSource::ExactCheck(checker) => drop(checker.check_step(&step, track)),
            ReadoutSource::Path(readout) => readout.apply_step(&step, &self.study),
        }
        self.step = Some(step);
        Ok(())
    }

    /// A path of its own has no end to reach, so only a given track can be finished. The last row
    /// may be up to two steps short of the end, as a solver stops before it would pass it.
    fn end_reason(&self, track: &Track) -> End {
        let now = self.current_readout();
        let left = track.seat_finish_distance() - now.place.s;
        let is_there = left <= 2.0 * now.speed * now.dt.max(self.study.mean_interval());
        let is_whole = self.study.has_track && self.study.trace().crash.is_none();
        if is_whole && is_there { End::FINISHED } else { End::LastRow }
    }

    /// What the step to this row did, compared with what the fitted method should have done. A
    /// trace that gets the exact check has a whole sub-step to show instead.
    pub fn step_comparison(&self) -> Option<StepComparison> {
        StepComparison::from_step(
            self.step.as_ref().filter(|_| self.tube_checker().is_none())?,
            &self.study.fit,
        )
    }

    /// The change of `v²/2 + g·h` since the first row, J/kg.
    pub fn energy_change(&self) -> f64 {
        self.study.energy.change_since_start(&self.walk.current)
    }

    /// Puts the residuals in a row, and the trace's own numbers, unless those are in other axes.
    pub fn fill_row(&self, row: &mut Row) {
        let path = &self.study.path;
        let printed = row_at(&path.trace, self.current_readout().index).unwrap_or(Row::EMPTY);
        let is_usable = |column: &Column| {
            let is_spatial = column.unit().starts_with('m') || Column::UP.contains(column);
            path.trace.has_columns(&[*column])
                && (path.axes == super::TraceAxes::Y_UP_METRES || !is_spatial)
        };
        for column in Column::ALL.into_iter().filter(is_usable) {
            row[column] = printed[column];
        }
        let exact_residuals = self.tube_checker().map(|checker| checker.residuals);
        let residuals = exact_residuals.or_else(|| Some(self.step_comparison()?.residuals()));
        [row[Column::StepError], row[Column::ForceError]] = residuals.unwrap_or([f64::NAN; 2]);
        row[Column::EnergyChange] = self.energy_change();
    }
}
