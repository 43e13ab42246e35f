//! What other rides of the same track add to a summary. `trials/` finds it, and `words/` words it.

use super::{Detail, Summary};
use crate::tick::End;
use crate::track::{KeyPlace, Overrides, ZoneEdit};

/// What a ride comes to, at its briefest.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Standing {
    pub end: End,
    /// Whether it keeps within the limits. Only a ride that finishes, and gets a verdict, has this.
    pub passes: Option<bool>,
}

#[derive(Clone, Debug, Default)]
pub struct FollowUp {
    pub advice: Option<Advice>,
    pub alternatives: Vec<Alternative>,
}

/// A setting was assumed, and this is what the ride comes to at another plausible value.
#[derive(Clone, Copy, Debug)]
pub struct Alternative {
    pub name: &'static str,
    pub assumed: f64,
    pub other: f64,
    pub standing: Standing,
    pub margin: f64,
}

/// What would get a car past a bad ending. Every change that it offers has been tried.
#[derive(Clone, Debug)]
pub enum Advice {
    RideOn,
    MendGap,
    /// A corner doubles back too sharply to be rounded.
    MoveCorner,
    Try(Overrides),
    /// The track can be ridden so, if its file is in millimetres.
    InMillimetres(Overrides),
    HeldByBrake,
    /// Something took the car's energy. With this starting speed (m/s) it finishes all the same.
    MoreEnergy {
        cause: Option<Cause>,
        speed: Option<f64>,
    },
    /// The tightest bend has this radius (m). Any of the `changes` makes a sound ride of it.
    TightBend {
        radius: f64,
        near: Option<KeyPlace>,
        changes: Vec<Overrides>,
    },
}

/// What stopped a car.
#[derive(Clone, Debug)]
pub enum Cause {
    /// Its bank's rolling did, and with `auto` it finishes.
    Rolling,
    /// `v3`'s drift did, and with `verlet` it finishes.
    Drift,
    /// It finishes with friction or drag, which has this name, of no more than `most`.
    Resistance { name: &'static str, most: f64 },
    /// It finishes with this lift.
    NoLift(ZoneEdit),
}

impl Summary {
    pub(crate) fn standing(&self) -> Standing {
        let is_judged = self.end == Some(End::FINISHED) && self.limits.is_of_whole_ride();
        Standing {
            end: self.end.unwrap_or(End::TimeLimit),
            passes: is_judged.then(|| self.limits.passes()),
        }
    }

    /// Whether the car would finish but for `v3`'s drift.
    pub(crate) fn is_stopped_by_drift(&self) -> bool {
        self.events.iter().any(|event| {
            let Detail::End(ending) = &event.detail else { return false };
            matches!(ending.advice, Some(Advice::MoreEnergy { cause: Some(Cause::Drift), .. }))
        })
    }

    /// Adds the advice to the event that ends the ride, and the alternatives to the verdict.
    pub(crate) fn add(&mut self, FollowUp { advice, alternatives }: FollowUp) {
        // Whether a car that does not finish stalls or rolls back is no news.
        let gist = |standing: Standing| (standing.end == End::FINISHED, standing.passes);
        let own = gist(self.standing());
        let differing = alternatives.iter().filter(|it| gist(it.standing) != own);
        self.limits.dependences = differing.copied().collect();
        self.limits.alternatives = alternatives;
        for event in &mut self.events {
            if let Detail::End(ending) = &mut event.detail {
                ending.advice.clone_from(&advice);
            }
        }
    }
}
