//! Where a run's drift comes from. Every energy here is in J/kg.

use super::Figures;
use crate::audit::{Integrator, TubeFollower};
use crate::ride::{Cursor, Event, Largest};
use crate::solver::{Ledger, Method};
use crate::tick::EventKind;
use crate::track::Precision;

/// Unexplained drift beyond this, in `f32`, is worth putting down to the number type.
const NOTABLE_ROUND_OFF: f64 = 1e-6;

#[derive(Clone, Debug)]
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
    Leak(Leak),
    /// A trace gives no speed of its own, or its forces cannot be told.
    NotJudged {
        has_speed: bool,
    },
    /// A trace's own method makes this `drift`, give or take `doubt`, and nothing that was fitted
    /// explains the rest.
    OfItsMethod {
        integrator: Option<Integrator>,
        drift: f64,
        doubt: f64,
        unexplained: Option<f64>,
    },
    Trace(Box<TraceEnergy>),
}

/// Drift that no force or method accounts for.
#[derive(Clone, Copy, Debug)]
pub struct Leak {
    /// The most that there ever was.
    pub unexplained: f64,
    pub first_tick: u64,
    /// If a trace has it on many of its ticks, the place where it stands out.
    pub throughout: Option<Largest>,
}

#[derive(Clone, Debug)]
pub struct TraceEnergy {
    /// The drift law that the rows follow, if they follow either.
    pub law: Option<Method>,
    /// The ledger at the last row, J, and the mass that it is for, kg.
    pub ledger: Ledger,
    pub mass: f64,
    pub leak: Option<Leak>,
}

/// The J/kg that a fit leaves unexplained, unless its own errors could make as much. Those are 5 cm of
/// height, a fifth of the method's drift, and 2% of the work of friction and drag.
fn beyond_the_fit(ledger: &Ledger, mass: f64) -> Option<f64> {
    let allowed =
        0.5 * mass + 0.2 * ledger.explained.abs() + 0.02 * (ledger.friction + ledger.drag).abs();
    (ledger.unexplained().abs() > allowed).then(|| ledger.unexplained() / mass)
}

impl EnergyVerdict {
    pub fn of(cursor: &Cursor, figures: &Figures, events: &[Event], largest: &[Largest]) -> Self {
        let unexplained = figures.max_unexplained / cursor.mass;
        let first_jump = events.iter().find(|event| event.kind == EventKind::EnergyJump);
        let leak =
            first_jump.map(|it| Leak { unexplained, first_tick: it.at.tick, throughout: None });
        if let Some(follower) = cursor.on_tube() {
            return Self::of_trace(follower, cursor.mass, leak, largest);
        } else if let Some(study) = &cursor.study {
            let ledger = cursor.now.ledger;
            return match study.tells_energy() {
                false => Self::NotJudged { has_speed: study.has_speed() },
                true => Self::OfItsMethod {
                    integrator: study.integrator(),
                    drift: ledger.explained / cursor.mass,
                    doubt: study.drift_doubt(),
                    unexplained: beyond_the_fit(&ledger, cursor.mass),
                },
            };
        }
        if let Some(leak) = leak {
            return Self::Leak(leak);
        }

        let is_single = cursor.track.settings.precision == Precision::Single;
        let round_off = (is_single && unexplained > NOTABLE_ROUND_OFF).then_some(unexplained);
        let drift = cursor.now.ledger.explained / cursor.mass;
        match round_off {
            _ if drift != 0.0 => Self::GravityTerm { drift, round_off },
            Some(unexplained) => Self::RoundOff { unexplained },
            None => Self::Conserved { max_drift: figures.max_drift / cursor.mass },
        }
    }

    fn of_trace(
        follower: &TubeFollower,
        mass: f64,
        leak: Option<Leak>,
        largest: &[Largest],
    ) -> Self {
        let jumps = largest.iter().find(|it| it.kind == EventKind::EnergyJump);
        let throughout = jumps.filter(|it| it.is_throughout(follower.trace.rows())).copied();
        Self::Trace(Box::new(TraceEnergy {
            law: follower.law(),
            ledger: follower.now.ledger,
            mass,
            leak: leak.map(|leak| Leak { throughout, ..leak }),
        }))
    }
}
