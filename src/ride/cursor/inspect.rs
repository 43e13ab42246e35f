//! What the inspector, breakpoints and plots ask of a cursor, beyond taking its ticks.

use std::sync::Arc;

use super::{RunCursor, TickSource};
use crate::audit::StepComparison;
use crate::ride::bisect::partition_point;
use crate::ride::expression::EvalContext;
use crate::solver::{Method, STATE_VARIABLE_NAMES};
use crate::tick::{Column, EventKind};
use crate::trace::Trace;

impl RunCursor {
    /// The index of the tick nearest a time, which may lie past the end.
    pub fn index_at_time(&self, seconds: f64) -> u64 {
        let Some(analysis) = &self.analysis else { return (seconds / self.dt).round() as u64 };
        let is_early = |index| analysis.time_at(index).is_some_and(|t| t < seconds - 0.5 * self.dt);
        partition_point(analysis.trace().row_count(), is_early)
    }

    /// Whether the run is a trace with no exact checker. It is checked only against the method that
    /// was fitted to it, and so has no sphere to show.
    pub fn is_on_own_path(&self) -> bool {
        self.trace_replay().is_some_and(|replay| replay.exact_checker().is_none())
    }

    /// The actual and the expected step to this tick, for a trace with no exact checker.
    pub fn step_comparison(&self) -> Option<StepComparison> {
        self.trace_replay()?.step_comparison()
    }

    /// The solver's method. For a trace with an exact checker, it is the method whose drift law
    /// fits the trace better.
    pub fn solver_method(&self) -> Method {
        self.exact_checker().map_or(self.track.settings.solver, |checker| {
            checker.reconstructed_solver().model.method
        })
    }

    /// Whether the present tick may read differently once its trace has grown.
    pub fn is_provisional(&self) -> bool {
        self.trace().is_some_and(|trace| trace.is_provisional(self.now.index))
    }

    /// Advances to the tick at `index`, or to the last tick if the run ends first.
    pub fn advance_to(&mut self, index: u64) {
        while self.now.index < index && self.advance().is_ok() {}
    }

    /// Whether the run has candidates on an ordinary tick. Most solvers' traces have none.
    pub fn has_candidates(&self) -> bool {
        !self.is_on_own_path() || self.trace_with_candidates().is_some()
    }

    /// Every state variable, by name. Values that a trace printed take precedence over ours.
    pub fn state_variables(&self) -> Vec<(&'static str, f64)> {
        match &self.source {
            TickSource::Double(state) => state.named_variables(),
            TickSource::Single(state) => state.named_variables(),
            TickSource::Trace(_) => {
                let row = self.current_row();
                let columns = STATE_VARIABLE_NAMES
                    .split_whitespace()
                    .filter_map(|name| Column::from_name(name).ok());
                columns.map(|column| (column.name(), row[column])).collect()
            }
        }
    }
}

impl EvalContext for RunCursor {
    fn mass(&self) -> f64 {
        self.mass
    }

    fn extra_column(&self, name: &str) -> f64 {
        let read_value = |trace: &Arc<Trace>| {
            Some(trace.extra_column_value(&trace.row_values(self.now.index)?, name))
        };
        self.trace().and_then(read_value).unwrap_or(f64::NAN)
    }

    fn has_event(&self, kind: EventKind) -> bool {
        self.events.detected.contains(kind)
    }
}
