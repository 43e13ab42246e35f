//! Deciding whether a trace is of our own kind, and fitting its drift law and its friction once.

use std::sync::Arc;

use super::ExactChecker;
use super::drift_law::DriftLawEvidence;
use super::energy_account::{ResistanceFit, TickEnergyAccount};
use crate::audit::axes::TraceAxes;
use crate::audit::checks::{CheckResults, rows_disturbed_by_jolt};
use crate::audit::finding::Finding;
use crate::audit::fit::{RegressionEquation, SolverFit, robust_regression};
use crate::audit::path::TracePath;
use crate::audit::rules::Integrator;
use crate::audit::step::StepWalker;
use crate::audit::verdict::{AuditSensitivity, UnexplainedReason};
use crate::solver::Method;
use crate::tick::{Column, EventKind};
use crate::track::{Overrides, Track};

/// The number of rows used to fit the friction, and to tell whether the exact rules hold at all.
const SURVEY_ROWS: usize = 20_000;
/// No more rows than this are searched for evidence of the drift law.
const MAX_SEARCH_ROWS: usize = 200_000;
/// A trace that is not shown to follow the sphere may break the exact rules on this fraction of its
/// rows, and still be taken for one of ours.
const MAX_BROKEN_FRACTION: f64 = 0.05;
/// One bug breaks the exact rules on up to this many rows.
const ROWS_PER_BUG: f64 = 3.0;

/// How well the first rows follow the exact rules.
struct CalibrationSurvey {
    /// The fraction of rows that are off the tube, the sphere or the drift law, not counting the
    /// rows that one bug would break.
    broken_fraction: f64,
    /// For each tick that coasts, its surplus energy in terms of the resistances.
    equations: Vec<RegressionEquation>,
    sensitivity: AuditSensitivity,
}

impl ExactChecker {
    /// A calibrated checker at a trace's first row, or `None` if the exact check does not apply.
    pub fn calibrate_for_trace(
        path: &TracePath,
        fit: &SolverFit,
        track: &Track,
        given_settings: &Overrides,
    ) -> Option<Self> {
        let has_position =
            [Column::COM, Column::HEART].iter().any(|columns| path.trace.has_columns(columns));
        if !(path.has_speed && has_position && path.axes == TraceAxes::Y_UP_METRES) {
            return None;
        }
        let has_tube = track.settings.offset > 0.0 || given_settings.solver.is_some();
        let required_law = match fit.integrator {
            Some(Integrator::V3 | Integrator::Verlet) => None,
            // Few digits or thinned rows can hide the sphere, so that the fit names another method
            // of the same order, or none. Only our kind of solver keeps to a tube.
            _ if !has_tube => return None,
            None => None,
            Some(Integrator::FirstOrder) => Some(Method::V3),
            Some(Integrator::SecondOrder | Integrator::VelocityVerlet | Integrator::RungeKutta) => {
                Some(Method::Verlet)
            }
            Some(
                Integrator::ExplicitEuler
                | Integrator::SemiImplicitEuler
                | Integrator::SpeedFromHeight,
            ) => return None,
        };

        let mut checker = Self::new(path, track);
        checker.detect_drift_law(path, track);
        if required_law.is_some() && checker.drift_law() != required_law {
            return None;
        }
        let survey = checker.fit_resistance(path, track);
        checker.sensitivity = survey.sensitivity;
        checker.rules_mostly_hold = survey.broken_fraction < MAX_BROKEN_FRACTION;

        let applies = if fit.is_sphere_method() {
            // Rules that fail throughout show only that the settings are wrong. That is a finding
            // if the user gave the settings, and otherwise says nothing about the solver.
            survey.broken_fraction < 0.5 || has_physical_settings(given_settings)
        } else {
            checker.rules_mostly_hold
        };
        applies.then_some(checker)
    }

    fn detect_drift_law(&mut self, path: &TracePath, track: &Track) {
        let mut checker = self.clone();
        let mut evidence = DriftLawEvidence::default();
        for step in StepWalker::all_steps(path).take(MAX_SEARCH_ROWS) {
            if let Some(tick) = checker.check_step(&step, track) {
                evidence.record_tick(&tick);
            }
            if evidence.has_enough_samples() {
                break;
            }
        }
        let best_law = evidence.best_matching_law();
        let method = best_law.map_or(track.settings.solver, |(method, _)| method);
        Arc::make_mut(&mut self.state.model).method = method;
        self.law_holds = best_law.map(|(_, holds)| holds);
    }

    /// Keeps the track's own friction and drag, unless fitted ones halve the ticks that break the
    /// exact rules.
    fn fit_resistance(&mut self, path: &TracePath, track: &Track) -> CalibrationSurvey {
        let with_track_resistance = self.survey_first_rows(path, track);
        if with_track_resistance.broken_fraction == 0.0 {
            return with_track_resistance;
        }
        let Some(solution) = robust_regression(&with_track_resistance.equations, 1.0) else {
            return with_track_resistance;
        };
        let resistance =
            ResistanceFit(std::array::from_fn(|term| solution.coefficients[term].value));
        self.resistance = resistance;
        let with_fitted_resistance = self.survey_first_rows(path, track);
        if 2.0 * with_fitted_resistance.broken_fraction < with_track_resistance.broken_fraction {
            return with_fitted_resistance;
        }
        self.resistance = ResistanceFit::default();
        with_track_resistance
    }

    fn survey_first_rows(&self, path: &TracePath, track: &Track) -> CalibrationSurvey {
        let mut checker = self.clone();
        let mut broken_rows = 0.0;
        let mut equations = Vec::new();
        let mut tolerances = Vec::new();
        for step in StepWalker::all_steps(path).take(SURVEY_ROWS) {
            if let Some(tick) = checker.check_step(&step, track).filter(|_| step.is_fast_enough) {
                let TickEnergyAccount {
                    resistance_terms, surplus, noise, method_tolerance, ..
                } = tick.account;
                if tick.account.is_coasting() {
                    equations.push(RegressionEquation::new(&resistance_terms, -surplus));
                }
                let force = (noise + method_tolerance) / step.nominal_distance();
                tolerances.push(AuditSensitivity {
                    distance: tick.sphere_tolerance / step.nominal_distance(),
                    force,
                });
            }
            let rules = [EventKind::OffTube, EventKind::OffSphere, EventKind::EnergyJump];
            broken_rows +=
                f64::from(rules.into_iter().any(|rule| checker.broken_rules.contains(rule)));
        }
        let broken_fraction =
            (broken_rows - ROWS_PER_BUG).max(0.0) / checker.now.index.max(1) as f64;
        CalibrationSurvey {
            broken_fraction,
            equations,
            sensitivity: AuditSensitivity::from_step_tolerances(&tolerances),
        }
    }

    /// Adds the exact check to the general `results`.
    ///
    /// If the rows give all that the exact check needs, it judges each step more finely than the
    /// general fit does, and so replaces that fit's findings on single steps. Otherwise it removes
    /// only the uncertainty about the forces, which the track gives.
    pub fn refine_results(
        &self,
        results: &mut CheckResults,
        path: &TracePath,
        fit: &SolverFit,
        track: &Track,
    ) {
        if self.knows_rotation() && !fit.is_thinned {
            results.findings.retain(|finding| !finding.fault.is_step_level());
            // Rules that hold on nearly every tick refute a fault that would be on most of them.
            results
                .findings
                .retain(|finding| !(self.rules_mostly_hold && finding.fault.affects_whole_ride()));
            results.unexplained_reasons.clear();
        } else {
            self.drop_duplicate_findings(&mut results.findings, path, track);
            // A step that the general fit misses stays unexplained if that fit is the finer one.
            let is_general_fit_finer =
                fit.separates_forces() && results.sensitivity.force < self.sensitivity.force;
            results.unexplained_reasons.retain(|reason| {
                is_general_fit_finer && matches!(reason, UnexplainedReason::Mismatch { .. })
            });
        }
        results.sensitivity = self.sensitivity;
        results
            .unexplained_reasons
            .extend(self.drift_law().is_none().then_some(UnexplainedReason::NoDriftLaw));
    }

    /// Removes each general finding on whose rows the exact check finds something too, as that is
    /// the same bug described less precisely. `findings` are in order of row.
    fn drop_duplicate_findings(
        &self,
        findings: &mut Vec<Finding>,
        path: &TracePath,
        track: &Track,
    ) {
        let reach = rows_disturbed_by_jolt(path);
        let step_findings = findings.iter().filter(|finding| finding.fault.is_step_level());
        let last_row = step_findings.map(|finding| finding.rows.end() + reach).max().unwrap_or(0);
        let mut checker = self.clone();
        for step in StepWalker::all_steps(path).take(last_row as usize) {
            checker.check_step(&step, track);
            if checker.broken_rules.iter().next().is_some() {
                let row = step.to.index;
                let is_near = |finding: &Finding| {
                    *finding.rows.start() <= row + reach && row <= finding.rows.end() + reach
                };
                findings.retain(|finding| !(finding.fault.is_step_level() && is_near(finding)));
            }
        }
    }
}

fn has_physical_settings(given_settings: &Overrides) -> bool {
    let numbers = [
        given_settings.offset,
        given_settings.gravity,
        given_settings.mass,
        given_settings.inertia,
    ];
    numbers.iter().any(Option::is_some)
        || given_settings.friction.is_some()
        || given_settings.drag.is_some()
}
