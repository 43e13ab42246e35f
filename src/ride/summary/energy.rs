//! Where a run's drift comes from. Every energy here is in J/kg.

use super::RideFigures;
use crate::audit::{Integrator, MeasuredEnergy, TraceAnalysis, TraceReplay};
use crate::ride::{Event, EventDetail, LargestFinding, RunCursor};
use crate::solver::{Ledger, Method};
use crate::tick::EventKind;
use crate::track::Precision;

/// Unexplained drift beyond this, in `f32`, is reported as round-off of the number type.
const NOTABLE_ROUND_OFF: f64 = 1e-6;

#[derive(Clone, Debug)]
#[cfg_attr(not(feature = "cli"), expect(dead_code))]
pub enum EnergyVerdict {
    /// The drift never exceeds this, which is round-off.
    Conserved {
        max_drift: f64,
    },
    /// The method conserves energy, but `f32` makes up to this much drift.
    RoundOff {
        unexplained: f64,
    },
    /// `v3`'s gravity term made this drift, and `f32` perhaps some more.
    GravityTerm {
        drift: f64,
        round_off: Option<f64>,
    },
    Leak(EnergyLeak),
    Trace(Box<TraceEnergy>),
}

/// Drift that no force or method accounts for.
#[derive(Clone, Copy, Debug)]
#[cfg_attr(not(feature = "cli"), expect(dead_code))]
pub struct EnergyLeak {
    /// The largest unexplained drift at any tick.
    pub unexplained: f64,
    pub first_tick: u64,
    /// The largest jump, if a trace has jumps on many of its ticks.
    pub widespread_jumps: Option<LargestFinding>,
}

#[derive(Clone, Debug)]
#[cfg_attr(not(feature = "cli"), expect(dead_code))]
pub struct TraceEnergy {
    /// The energy as the rows give it. The `change` is up to the last row that was replayed.
    pub measured: MeasuredEnergy,
    /// The model's breakdown of that change, if the rows can tell the forces apart.
    pub breakdown: Option<EnergyBreakdown>,
    pub method: MethodDrift,
    pub leak: Option<EnergyLeak>,
}

/// The parts of a measured change of energy, which add up to it. A loss is negative.
#[derive(Clone, Copy, Debug)]
#[cfg_attr(not(feature = "cli"), expect(dead_code))]
pub struct EnergyBreakdown {
    pub friction: f64,
    /// Where drag cannot be told from friction this is `None`, and friction holds both.
    pub drag: Option<f64>,
    pub brakes: f64,
    pub drives: f64,
    /// What goes into rotation, into a train's other cars, or into a weight below the position.
    pub rotation: f64,
    pub method: f64,
    pub unexplained: f64,
}

/// What is known of the drift that a trace's integration method causes by itself.
#[derive(Clone, Copy, Debug)]
#[cfg_attr(not(feature = "cli"), expect(dead_code))]
pub enum MethodDrift {
    /// The trace is checked against our own solver, and drifts as this method does. `None` means
    /// that it follows neither method's drift law.
    Law(Option<Method>),
    /// The method was fitted, and its part may be off by `uncertainty`. A smaller step is sure to
    /// help only if the model reproduces every step.
    Fitted { integrator: Option<Integrator>, uncertainty: f64, is_reproduced: bool },
}

impl EnergyBreakdown {
    fn from_ledger(ledger: &Ledger, analysis: &TraceAnalysis, change: f64) -> Self {
        let mass = analysis.track.settings.mass;
        Self {
            friction: -ledger.friction / mass,
            drag: analysis.separates_resistance.then_some(-ledger.drag / mass),
            brakes: -ledger.brake / mass,
            drives: ledger.drive / mass,
            rotation: change - (ledger.total_energy() - ledger.initial) / mass,
            method: ledger.explained / mass,
            unexplained: ledger.unexplained() / mass,
        }
    }
}

impl EnergyVerdict {
    pub fn from_run(
        cursor: &RunCursor,
        figures: &RideFigures,
        events: &[Event],
        largest: &[LargestFinding],
    ) -> Self {
        let unexplained = figures.max_unexplained / cursor.mass;
        // A fault that the audit's general checks found is not from this ledger, and has its own
        // message.
        let mut ledger_events =
            events.iter().filter(|event| !matches!(event.detail, EventDetail::Fault(_)));
        let first_jump = ledger_events.find(|event| event.kind == EventKind::EnergyJump);
        let leak = first_jump.map(|jump| EnergyLeak {
            unexplained,
            first_tick: jump.at.tick,
            widespread_jumps: None,
        });
        if let Some((analysis, replay)) = cursor.analysis.as_deref().zip(cursor.trace_replay()) {
            return Self::from_trace(analysis, replay, leak, largest);
        }
        if let Some(leak) = leak {
            return Self::Leak(leak);
        }

        let is_single_precision = cursor.track.settings.precision == Precision::Single;
        let round_off =
            (is_single_precision && unexplained > NOTABLE_ROUND_OFF).then_some(unexplained);
        let drift = cursor.now.ledger.explained / cursor.mass;
        match round_off {
            _ if drift != 0.0 => Self::GravityTerm { drift, round_off },
            Some(unexplained) => Self::RoundOff { unexplained },
            None => Self::Conserved { max_drift: figures.max_drift / cursor.mass },
        }
    }

    fn from_trace(
        analysis: &TraceAnalysis,
        replay: &TraceReplay,
        leak: Option<EnergyLeak>,
        largest: &[LargestFinding],
    ) -> Self {
        let jumps = largest.iter().find(|largest| largest.kind == EventKind::EnergyJump);
        let widespread_jumps =
            jumps.filter(|jumps| jumps.is_widespread(analysis.trace().row_count())).copied();
        let change = replay.energy_change();
        let parts =
            EnergyBreakdown::from_ledger(&replay.current_readout().ledger, analysis, change);
        let method = match &analysis.exact_checker {
            Some(tube) => MethodDrift::Law(tube.drift_law()),
            None => MethodDrift::Fitted {
                integrator: analysis.integrator(),
                uncertainty: analysis.drift_uncertainty(),
                is_reproduced: analysis.unexplained_reasons.is_empty()
                    && analysis.findings.is_empty(),
            },
        };
        Self::Trace(Box::new(TraceEnergy {
            measured: MeasuredEnergy { change, ..analysis.energy.clone() },
            breakdown: (analysis.exact_checker.is_some() || analysis.can_attribute_energy())
                .then_some(parts),
            method,
            leak: leak.map(|leak| EnergyLeak { widespread_jumps, ..leak }),
        }))
    }
}
