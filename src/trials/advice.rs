//! What to try when a ride ends badly. Every change that is offered has been tried on the track.

use super::threshold::{Bracket, narrow};
use super::{Outcome, Trials};
use crate::ride::{Advice, Cause, Standing, Summary};
use crate::solver::{Bank, Halt, Method, Zone, ZoneKind};
use crate::text::rounded_to;
use crate::tick::End;
use crate::track::{
    Overrides, Precision, Track, Value, Variable, Varying, ZoneEdit, setting_named,
};

/// All the trials for one ride may take this many ticks together, which is a few seconds' work.
const BUDGET: u64 = 4_000_000;
/// Starting speeds are tried up to this, m/s.
const FASTEST: f64 = 200.0;
/// A value is advised to this many digits.
const DIGITS: usize = 3;
/// The least and the most g along each axis that a ride may have and not be absurd. They are half
/// as much again as the limits allow for a moment.
const SANE: [[f64; 2]; 3] = [[-3.0, 9.0], [-4.5, 4.5], [-3.0, 9.0]];
/// The radius that is tried for a corner (m), the length of wiggle that is smoothed away (m), and
/// the speed of a lift that is added (m/s).
const CORNER_RADIUS: f64 = 5.0;
const SMOOTHING: f64 = 2.0;
const LIFT_SPEED: f64 = 5.0;

pub fn advice<'a>(trials: Trials<'a>, summary: &'a Summary) -> Option<Advice> {
    let track = trials.track;
    let mut adviser = Adviser { trials: trials.hasty(BUDGET), track, summary };
    let last = &summary.last;
    let has_only_gone_on = last.travelled <= last.place.s - track.settings.start + 1.0;
    match summary.end.filter(|_| summary.study.is_none())? {
        End::FINISHED | End::Break | End::LastRow => None,
        end @ End::TimeLimit if end.is_users_cut(track) => Some(Advice::RideOn),
        End::TimeLimit if has_only_gone_on => adviser.units().or(Some(Advice::RideOn)),
        End::TimeLimit | End::Halt(Halt::Stalled | Halt::RolledBack) => {
            adviser.units().or_else(|| adviser.more_energy())
        }
        End::Halt(Halt::Gap) => Some(Advice::MendGap),
        End::Halt(Halt::Corner) => {
            let rounded = adviser.clears(change(|it| it.corner_radius = Some(CORNER_RADIUS)));
            Some(rounded.map_or(Advice::MoveCorner, |(changes, _)| Advice::Try(changes)))
        }
        End::Halt(Halt::TooTight) => Some(adviser.wider_bend()),
        End::Halt(Halt::NoSolution) => {
            let all = [
                change(|it| it.precision = Some(Precision::Double)),
                change(|it| it.bank = Some(Bank::Auto)),
                change(|it| it.smooth = Some(SMOOTHING)),
                change(|it| it.dt = Some(rounded_to(0.1 * track.settings.dt, 2).max(1e-7))),
            ];
            all.into_iter()
                .find_map(|it| adviser.clears(it))
                .map(|(changes, _)| Advice::Try(changes))
        }
    }
}

fn change(set: impl FnOnce(&mut Overrides)) -> Overrides {
    let mut changes = Overrides::default();
    set(&mut changes);
    changes
}

struct Adviser<'a> {
    trials: Trials<'a>,
    track: &'a Track,
    summary: &'a Summary,
}

impl Adviser<'_> {
    fn finishes(&mut self, changes: &Overrides) -> bool {
        self.trials.ride(changes).is_some_and(|outcome| outcome.finishes())
    }

    /// Whether a ride's forces are any that a rider could have, or no worse than this one had.
    fn is_sane(&self, outcome: &Outcome) -> bool {
        let had = self.summary.figures.g.map(|peaks| peaks.map(|peak| peak.value));
        let is_within = |axis: usize| {
            let [least, most] = outcome.g[axis];
            least >= SANE[axis][0].min(had[axis][0]) && most <= SANE[axis][1].max(had[axis][1])
        };
        (0..3).all(is_within)
    }

    /// The changes, if the ride has no fault with them; with a speed too, if it needs one to finish.
    fn clears(&mut self, changes: Overrides) -> Option<(Overrides, Outcome)> {
        let outcome = self.trials.ride(&changes).filter(|it| !it.standing.end.is_fault())?;
        let faster = (!outcome.finishes()).then(|| self.least_speed(&changes, outcome.standing));
        Some(match faster.flatten() {
            Some((speed, outcome)) => (Overrides { speed: Some(speed), ..changes }, outcome),
            None => (changes, outcome),
        })
    }

    /// The value of a setting at which the ride just finishes, between one where it `fails`, with
    /// that standing, and one where it `works`.
    fn edge(
        &mut self,
        name: &str,
        others: &Overrides,
        fails: (f64, Standing),
        works: (f64, Standing),
    ) -> Option<f64> {
        let variable = Variable::Setting(setting_named(name).ok()?);
        let works_above = works.0 > fails.0;
        let ends = if works_above { [fails, works] } else { [works, fails] };
        let mut bracket = [Bracket { variable, others: others.clone(), ends }];
        narrow(&mut self.trials, &mut bracket, DIGITS, |standing| standing.end == End::FINISHED)?;
        Some(bracket[0].ends[usize::from(works_above)].0)
    }

    /// The least starting speed that finishes, and that ride.
    fn least_speed(&mut self, changes: &Overrides, standing: Standing) -> Option<(f64, Outcome)> {
        let at = |speed: f64| Overrides { speed: Some(speed), ..changes.clone() };
        let mut fails = (self.track.settings.speed, standing);
        let works = loop {
            let speed = rounded_to((2.0 * fails.0).max(fails.0 + 5.0), DIGITS);
            let outcome = self.trials.ride(&at(speed))?;
            if outcome.finishes() {
                break (speed, outcome.standing);
            } else if outcome.standing.end.is_fault() || speed > FASTEST {
                return None;
            }
            fails = (speed, outcome.standing);
        };
        let speed = self.edge("speed", changes, fails, works)?;
        Some((speed, self.trials.ride(&at(speed))?))
    }

    /// A track that is far too long for a ride is not in metres.
    fn units(&mut self) -> Option<Advice> {
        let scaled = self.track.seems_millimetres().then(|| change(|it| it.scale = Some(0.001)))?;
        self.clears(scaled).map(|(changes, _)| Advice::InMillimetres(changes))
    }

    fn more_energy(&mut self) -> Option<Advice> {
        let last = &self.summary.last;
        let zones = self.track.zones();
        let holds = |zone: &Zone| zone.kind == ZoneKind::Brake && zone.speed == 0.0;
        if last.speed == 0.0
            && zones.iter().any(|zone| holds(zone) && zone.contains(last.place.on_lap))
        {
            return Some(Advice::HeldByBrake);
        }
        let cause = self.cause();
        // Once a lift or a launch has set the car's speed, its speed at the start is no real mend.
        let is_driven = last.ledger.drive > 0.0;
        let standing = self.summary.standing();
        let faster =
            if is_driven { None } else { self.least_speed(&Overrides::default(), standing) };
        let speed = faster.filter(|(_, outcome)| self.is_sane(outcome)).map(|(speed, _)| speed);
        (cause.is_some() || speed.is_some()).then_some(Advice::MoreEnergy { cause, speed })
    }

    /// Names what took the energy, by taking each suspect away in turn.
    fn cause(&mut self) -> Option<Cause> {
        let settings = &self.track.settings;
        let has_drift = self.summary.ledger().explained != 0.0;
        let rolls_freely = !matches!(self.track.bank(), Bank::Auto | Bank::Authored);
        if rolls_freely && self.finishes(&change(|it| it.bank = Some(Bank::Auto))) {
            Some(Cause::Rolling)
        } else if has_drift && self.finishes(&change(|it| it.solver = Some(Method::Verlet))) {
            Some(Cause::Drift)
        } else {
            let friction = self.resistance("friction", &settings.friction);
            friction.or_else(|| self.resistance("drag", &settings.drag)).or_else(|| self.lift())
        }
    }

    /// The most friction or drag with which the ride finishes.
    fn resistance(&mut self, name: &'static str, now: &Varying) -> Option<Cause> {
        let now = match now {
            Varying::Constant(value) => *value,
            Varying::Keys(keys) => keys.iter().map(|key| key.value).fold(0.0, f64::max),
        };
        let variable = Variable::Setting(setting_named(name).ok().filter(|_| now > 0.0)?);
        let without = variable.set(Overrides::default(), &Value::Number(0.0));
        let works = self.trials.ride(&without).filter(Outcome::finishes)?.standing;
        let most =
            self.edge(name, &Overrides::default(), (now, self.summary.standing()), (0.0, works))?;
        Some(Cause::Resistance { name, most })
    }

    /// A lift from the start to the summit, if that lies ahead.
    fn lift(&mut self) -> Option<Cause> {
        let to = self.track.curve.summit()?.ceil().min(self.track.length());
        let edit = ZoneEdit::Put(Zone::lift(0.0..to, LIFT_SPEED));
        self.finishes(&change(|it| it.zones.push(edit.clone()))).then_some(Cause::NoLift(edit))
    }

    /// A smaller offset or a larger track, with a good margin on the tightest bend of all.
    fn wider_bend(&mut self) -> Advice {
        let track = self.track;
        let tightest =
            track.curve.survey().max_by(|a, b| a.curvature.norm().total_cmp(&b.curvature.norm()));
        let radius = tightest.map_or(f64::INFINITY, |at| at.curvature.norm().recip());
        let offset = track.settings.offset;
        let smaller =
            self.first_sane(|it, more| it.offset = Some(rounded_to(0.6 * radius / more, 2)));
        // Rounded corners keep their radius when the track is scaled.
        let larger = if track.curve.rounding().arcs > 0 {
            self.first_sane(|it, more| it.corner_radius = Some(rounded_to(2.0 * more * offset, 2)))
        } else {
            let scale = 2.0 * offset / radius * track.flags.scale.unwrap_or(1.0);
            self.first_sane(|it, more| it.scale = Some(rounded_to(scale * more, 2)))
        };
        let typed = tightest.filter(|_| !track.typed_points().is_empty());
        let near = typed.map(|at| track.nearest_key(track.curve.u_of(&at.place)));
        Advice::TightBend { radius, near, changes: smaller.into_iter().chain(larger).collect() }
    }

    /// The first change that makes a sound ride, as it is made once, twice and eight times as strong.
    fn first_sane(&mut self, set: impl Fn(&mut Overrides, f64)) -> Option<Overrides> {
        [1.0, 2.0, 8.0].into_iter().find_map(|more| {
            let (changes, outcome) = self.clears(change(|it| set(it, more)))?;
            (outcome.finishes() && self.is_sane(&outcome)).then_some(changes)
        })
    }
}
