//! The results that trial rides add to a summary. `trials/` computes them, and `words/` formats
//! them.

use super::{EventDetail, Summary};
use crate::solver::ZoneKind;
use crate::tick::End;
use crate::track::{KeyLocation, Overrides, ZoneEdit};

/// A ride's outcome in brief: how it ended, and whether it passed.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct OutcomeSummary {
    pub end: End,
    /// Whether the ride keeps within the limits; `None` unless it finishes and gets a verdict.
    pub passes: Option<bool>,
}

#[derive(Clone, Debug, Default)]
pub struct TrialResults {
    pub advice: Option<RideAdvice>,
    pub alternatives: Vec<AlternativeOutcome>,
}

/// The outcome of the ride at another plausible value of an assumed setting.
#[derive(Clone, Copy, Debug)]
pub struct AlternativeOutcome {
    pub name: &'static str,
    pub assumed: f64,
    pub other: f64,
    pub outcome: OutcomeSummary,
    pub margin: f64,
}

/// What would get a car past a bad ending. Every change that it offers has been tried.
#[derive(Clone, Debug)]
pub enum RideAdvice {
    RaiseTimeLimit,
    CloseGap,
    /// A corner doubles back too sharply to be rounded.
    MoveCorner,
    Try(TestedChanges),
    /// The track can be ridden with these changes, if its file is in millimetres.
    InMillimetres(TestedChanges),
    /// Remedies, each of which gets the car past its stall. There is at least one.
    Remedies(Vec<StallRemedy>),
    /// The tightest bend has this radius (m). Any of the `changes` makes the track rideable.
    TightBend {
        radius: f64,
        near: Option<KeyLocation>,
        changes: Vec<Overrides>,
    },
}

/// Changes without which a track cannot be ridden at all. They are offered whatever the forces then
/// are.
#[derive(Clone, Debug)]
pub struct TestedChanges {
    pub changes: Overrides,
    /// The ride then exceeds the limits, which it kept as far as it went.
    pub breaks_limits: bool,
}

/// A change that gets a stalled car past its obstacle, and breaks no limits that the ride kept.
#[derive(Clone, Debug)]
pub struct StallRemedy {
    pub kind: RemedyKind,
    /// Whether the car then finishes, as against stalling farther on.
    pub finishes: bool,
}

#[derive(Clone, Debug)]
pub enum RemedyKind {
    Verlet,
    AutoBank,
    /// The least starting speed that is enough, m/s.
    StartSpeed(f64),
    /// The least speed that is enough for the brake or the launch with this index, m/s.
    ZoneSpeed {
        index: usize,
        kind: ZoneKind,
        speed: f64,
    },
    /// The name of the friction or drag setting, and its largest value that works.
    Resistance(&'static str, f64),
    Lift(ZoneEdit),
}

impl Summary {
    pub(crate) fn outcome_summary(&self) -> OutcomeSummary {
        let is_judged = self.end == Some(End::FINISHED) && self.limits.is_of_whole_ride();
        OutcomeSummary {
            end: self.end.unwrap_or(End::TimeLimit),
            passes: is_judged.then(|| self.limits.passes()),
        }
    }

    /// Adds the advice to the event that ends the ride, and the alternatives to the verdict.
    pub(crate) fn add_trial_results(
        &mut self,
        TrialResults { advice, alternatives }: TrialResults,
    ) {
        // Whether a car that does not finish stalls or rolls back makes no difference here.
        let outcome_key =
            |standing: OutcomeSummary| (standing.end == End::FINISHED, standing.passes);
        let own = outcome_key(self.outcome_summary());
        let differing = alternatives.iter().filter(|other| outcome_key(other.outcome) != own);
        self.limits.differing_alternatives = differing.copied().collect();
        self.limits.alternatives = alternatives;
        for event in &mut self.events {
            if let EventDetail::End(ending) = &mut event.detail {
                ending.advice.clone_from(&advice);
            }
        }
    }
}
