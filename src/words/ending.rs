//! User-facing text for how a ride ended.

use super::Audience;
use crate::ride::{EventDetail, StallCause, Summary};
use crate::text::{DisplayUnits, capitalise_first};
use crate::tick::{End, EventKind};

/// What to type to have the track reshaped.
pub(super) const OPTIMISE_COMMANDS: &str =
    "`heartline optimise TRACK -o better.json`, or `:optimise`,";

impl Summary {
    pub(crate) fn units(&self) -> DisplayUnits {
        self.track.units()
    }

    /// How the ride ended, with any advice. The text is empty until the ride has ended.
    pub(crate) fn describe_ending(&self) -> String {
        self.describe_ending_for(Audience::Terminal)
    }

    pub(crate) fn describe_ending_for(&self, audience: Audience) -> String {
        self.ending_sentences(audience).join(". ")
    }

    /// A stall's reason comes first, because where the car comes to rest after it is of little use.
    pub(super) fn ending_sentences(&self, audience: Audience) -> Vec<String> {
        let Some(end) = self.events.iter().rfind(|event| event.kind == EventKind::End) else {
            return Vec::new();
        };
        let (Some(stall), EventDetail::End(ending)) = (&self.stall, &end.detail) else {
            return vec![end.message_for(audience, self.units())];
        };
        let mut sentences = vec![stall.describe(&self.track)];
        if stall.at.index != self.last.index {
            sentences.push(capitalise_first(&ending.describe_without_advice(end.at, self.units())));
        }
        sentences.extend(
            ending.advice.iter().map(|advice| capitalise_first(&advice.describe(audience))),
        );
        // Reshaping the track cannot free a car that a brake holds.
        if audience == Audience::Terminal && !matches!(stall.cause, StallCause::HeldByBrake(_)) {
            sentences.push(format!("{OPTIMISE_COMMANDS} looks for a shape that finishes"));
        }
        sentences
    }

    /// The ending's description, after the name that JSON gives it.
    pub(crate) fn describe_ending_with_name(&self) -> String {
        format!("{}: {}", self.end.map_or("unfinished", End::name), self.describe_ending())
    }
}
