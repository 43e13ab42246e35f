//! What other rides of the same track add to a summary. `trials/` finds it, and `words/` words it.

use super::{Detail, Summary};
use crate::solver::ZoneKind;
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
    Try(Tried),
    /// The track can be ridden so, if its file is in millimetres.
    InMillimetres(Tried),
    /// Any of these gets the car past its stall. There is at least one.
    Remedies(Vec<Remedy>),
    /// The tightest bend has this radius (m). Any of the `changes` makes a sound ride of it.
    TightBend {
        radius: f64,
        near: Option<KeyPlace>,
        changes: Vec<Overrides>,
    },
}

/// Changes without which a track cannot be ridden at all. They are offered whatever the forces then are.
#[derive(Clone, Debug)]
pub struct Tried {
    pub changes: Overrides,
    /// The ride then exceeds the limits, which it kept as far as it went.
    pub breaks_limits: bool,
}

/// A change that gets a stalled car past its obstacle, and breaks no limits that the ride kept.
#[derive(Clone, Debug)]
pub struct Remedy {
    pub kind: RemedyKind,
    /// Whether the car then finishes, as against stalling farther on.
    pub finishes: bool,
}

#[derive(Clone, Debug)]
pub enum RemedyKind {
    Verlet,
    AutoBank,
    /// The least starting speed that will do, m/s.
    StartSpeed(f64),
    /// The least speed that will do for the brake or the launch with this index, m/s.
    ZoneSpeed {
        index: usize,
        kind: ZoneKind,
        speed: f64,
    },
    /// The most that will do of friction or drag, which has this name.
    Resistance(&'static str, f64),
    Lift(ZoneEdit),
}

impl Summary {
    pub(crate) fn standing(&self) -> Standing {
        let is_judged = self.end == Some(End::FINISHED) && self.limits.is_of_whole_ride();
        Standing {
            end: self.end.unwrap_or(End::TimeLimit),
            passes: is_judged.then(|| self.limits.passes()),
        }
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
