//! What would get a stalled car past the first place where it stops.

use super::{Adviser, LIFT_SPEED, change};
use crate::ride::{StallRemedy, RemedyKind, StallDiagnosis, StallCause};
use crate::solver::{Bank, Method, Zone, ZoneKind};
use crate::track::{Overrides, SettingValue, TrackVariable, VaryingCoefficient, ZoneEdit, find_setting};
use crate::trials::Outcome;

impl Adviser<'_> {
    /// Remedies for a stall: first one for the cause of the energy loss, then one that adds energy.
    pub(super) fn remedies(&mut self, stall: &StallDiagnosis) -> Vec<StallRemedy> {
        let settings = &self.track.settings;
        let of_cause = self.steadier_bank(stall).or_else(|| match stall.cause {
            StallCause::NoSpeed | StallCause::Held(_) | StallCause::Hill(_) => None,
            StallCause::Brake(index) => self.faster_zone(stall, index),
            StallCause::Friction => self.less_resistance(stall, "friction", &settings.friction),
            StallCause::Drag => self.less_resistance(stall, "drag", &settings.drag),
            StallCause::Drift => {
                let verlet = change(|changes| changes.solver = Some(Method::Verlet));
                self.tried(stall, &verlet, RemedyKind::Verlet)
            }
        });
        if matches!(stall.cause, StallCause::Held(_) | StallCause::Brake(_)) {
            // A brake would take any more energy too.
            return Vec::from_iter(of_cause);
        }
        // Once a lift or a launch has set the car's speed, its speed at the start is no real fix.
        let is_launch = |index: &usize| self.track.zones()[*index].kind == ZoneKind::Launch;
        let launch = stall.last_drive.filter(is_launch);
        let faster = match stall.last_drive {
            None => self.faster_start(stall),
            Some(_) => launch.and_then(|index| self.faster_zone(stall, index)),
        };
        let has_faster_launch = launch.is_some() && faster.is_some();
        let first = of_cause.or_else(|| if has_faster_launch { None } else { self.lift(stall) });
        first.into_iter().chain(faster).collect()
    }

    /// Runs a search whose rides count as finished once they are clear of the obstacle.
    fn up_to_obstacle<T>(&mut self, stall: &StallDiagnosis, search: impl FnOnce(&mut Self) -> T) -> T {
        self.trials.finish_line = stall.obstacle.cleared_at;
        let found = search(self);
        self.trials.finish_line = f64::INFINITY;
        found
    }

    /// The remedy, if its `changes` clear the obstacle and the whole ride is acceptable with them.
    fn tried(&mut self, stall: &StallDiagnosis, changes: &Overrides, kind: RemedyKind) -> Option<StallRemedy> {
        let whole = self.trials.ride(changes).filter(|outcome| self.is_acceptable(outcome))?;
        let finishes = whole.finishes();
        let clears = finishes || self.up_to_obstacle(stall, |adviser| adviser.finishes(changes));
        (clears && !whole.standing.end.is_fault()).then_some(StallRemedy { kind, finishes })
    }

    /// A bank that shakes the car loads the wheels, so that friction takes far more than it should.
    fn steadier_bank(&mut self, stall: &StallDiagnosis) -> Option<StallRemedy> {
        let rolls_freely = !matches!(self.track.bank_rule(), Bank::Auto | Bank::Authored);
        let auto = rolls_freely.then(|| change(|changes| changes.bank = Some(Bank::Auto)))?;
        self.tried(stall, &auto, RemedyKind::AutoBank)
    }

    fn faster_start(&mut self, stall: &StallDiagnosis) -> Option<StallRemedy> {
        let variable = TrackVariable::Setting(find_setting("speed").ok()?);
        self.raised(stall, variable, self.track.settings.speed, RemedyKind::StartSpeed)
    }

    fn faster_zone(&mut self, stall: &StallDiagnosis, index: usize) -> Option<StallRemedy> {
        let zone = self.track.zones()[index];
        let kind = |speed| RemedyKind::ZoneSpeed { index, kind: zone.kind, speed };
        self.raised(stall, TrackVariable::zone_speed(index), zone.speed, kind)
    }

    /// The least value of a speed, which is `now` m/s, that clears the obstacle.
    fn raised(
        &mut self,
        stall: &StallDiagnosis,
        variable: TrackVariable,
        now: f64,
        kind: impl Fn(f64) -> RemedyKind,
    ) -> Option<StallRemedy> {
        let fails = (now, self.summary.outcome_summary());
        let least = self.up_to_obstacle(stall, |adviser| {
            adviser.least_speed(variable, &Overrides::default(), fails)
        })?;
        self.tried(stall, &with_value(variable, least), kind(least))
    }

    /// The most friction or drag that clears the obstacle.
    fn less_resistance(
        &mut self,
        stall: &StallDiagnosis,
        name: &'static str,
        now: &VaryingCoefficient,
    ) -> Option<StallRemedy> {
        let now = match now {
            VaryingCoefficient::Constant(value) => *value,
            VaryingCoefficient::Keys(keys) => keys.iter().map(|key| key.value).fold(0.0, f64::max),
        };
        let variable = TrackVariable::Setting(find_setting(name).ok()?);
        let fails = (now, self.summary.outcome_summary());
        let most = self.up_to_obstacle(stall, |adviser| {
            let works =
                adviser.trials.ride(&with_value(variable, 0.0)).filter(Outcome::finishes)?;
            adviser.edge(variable, &Overrides::default(), fails, (0.0, works.standing))
        })?;
        self.tried(stall, &with_value(variable, most), RemedyKind::Resistance(name, most))
    }

    /// A lift from the start to the summit, if that lies ahead.
    fn lift(&mut self, stall: &StallDiagnosis) -> Option<StallRemedy> {
        let last_whole_centimetre = (100.0 * self.track.length()).floor() / 100.0;
        let to = self.track.curve.distance_to_summit()?.ceil().min(last_whole_centimetre);
        let edit = ZoneEdit::Put(Zone::lift(0.0..to, LIFT_SPEED));
        let changes = change(|changes| changes.zones.push(edit.clone()));
        self.tried(stall, &changes, RemedyKind::Lift(edit))
    }
}

fn with_value(variable: TrackVariable, value: f64) -> Overrides {
    variable.add_to_overrides(Overrides::default(), &SettingValue::Number(value))
}
