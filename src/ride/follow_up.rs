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

/// What the trial rides found after a ride had ended.
#[derive(Clone, Debug, Default)]
pub struct TrialResults {
    pub advice: Option<RideAdvice>,
    pub alternatives: Vec<AlternativeOutcome>,
}

/// The outcome of the ride at another plausible value of an assumed setting.
#[derive(Clone, Copy, Debug)]
pub struct AlternativeOutcome {
    /// The setting's name.
    pub setting_name: &'static str,
    /// The value that the ride assumed.
    pub assumed_value: f64,
    /// The value that the trial used instead.
    pub alternative_value: f64,
    pub outcome: OutcomeSummary,
    /// The trial's margin to the acceleration limits, which is negative if it exceeds them.
    pub margin: f64,
}

/// Advice for a ride that did not finish. Any changes that a variant holds have been tested in a
/// trial ride.
#[derive(Clone, Debug)]
#[cfg_attr(not(feature = "cli"), expect(dead_code))]
pub enum RideAdvice {
    RaiseTimeLimit,
    CloseGap,
    /// A corner doubles back too sharply to be rounded.
    MoveCorner,
    /// These changes clear the fault that ended the ride.
    Try(TestedChanges),
    /// The track can be ridden with these changes, if its file is in millimetres.
    InMillimetres(TestedChanges),
    /// Remedies, each of which gets the car past its stall. There is at least one.
    Remedies(Vec<StallRemedy>),
    /// The tightest bend has this radius (m). Any of the `changes` makes the track rideable.
    TightBend {
        radius: f64,
        nearest_key: Option<KeyLocation>,
        changes: Vec<Overrides>,
    },
}

/// Changes without which a track cannot be ridden at all. They are offered even if the resulting
/// forces exceed the limits.
#[derive(Clone, Debug)]
pub struct TestedChanges {
    pub changes: Overrides,
    /// Whether the changed ride exceeds the limits, though the original stayed within them until it
    /// ended.
    pub breaks_limits: bool,
}

/// A change that gets a stalled car past its obstacle, without exceeding the limits if the
/// original ride stayed within them.
#[derive(Clone, Debug)]
pub struct StallRemedy {
    pub kind: RemedyKind,
    /// Whether the car then finishes, rather than stalling farther on.
    pub finishes: bool,
}

#[derive(Clone, Debug)]
#[cfg_attr(not(feature = "cli"), expect(dead_code))]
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
        let has_verdict = self.end == Some(End::FINISHED) && self.limits.is_of_whole_ride();
        OutcomeSummary {
            end: self.end.unwrap_or(End::TimeLimit),
            passes: has_verdict.then(|| self.limits.passes()),
        }
    }

    /// Adds the advice to the event that ends the ride, and the alternatives to the verdict.
    pub(crate) fn add_trial_results(
        &mut self,
        TrialResults { advice, alternatives }: TrialResults,
    ) {
        // Whether a car that does not finish stalls or rolls back makes no difference here.
        let outcome_key = |outcome: OutcomeSummary| (outcome.end == End::FINISHED, outcome.passes);
        let own_key = outcome_key(self.outcome_summary());
        let differing =
            alternatives.iter().filter(|alternative| outcome_key(alternative.outcome) != own_key);
        self.limits.differing_alternatives = differing.copied().collect();
        self.limits.alternatives = alternatives;
        for event in &mut self.events {
            if let EventDetail::End(ending) = &mut event.detail {
                ending.advice.clone_from(&advice);
            }
        }
    }
}
