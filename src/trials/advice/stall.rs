//! What would get a stalled car past the first place where it stops.

use super::{Adviser, LIFT_SPEED, build_overrides};
use crate::ride::{RemedyKind, StallCause, StallDiagnosis, StallRemedy};
use crate::solver::{Bank, Method, Zone, ZoneKind};
use crate::track::{
    Overrides, SettingValue, TrackVariable, VaryingCoefficient, ZoneEdit, find_setting,
};
use crate::trials::TrialOutcome;

impl Adviser<'_> {
    /// Remedies for a stall: first one for the cause of the energy loss, then one that adds energy.
    pub(super) fn find_stall_remedies(&mut self, stall: &StallDiagnosis) -> Vec<StallRemedy> {
        let settings = &self.track.settings;
        let cause_remedy = self.try_auto_bank(stall).or_else(|| match stall.cause {
            StallCause::NoSpeed | StallCause::HeldByBrake(_) | StallCause::Hill(_) => None,
            StallCause::Brake(index) => self.try_faster_zone(stall, index),
            StallCause::Friction => self.try_less_resistance(stall, "friction", &settings.friction),
            StallCause::Drag => self.try_less_resistance(stall, "drag", &settings.drag),
            StallCause::Drift => {
                let verlet = build_overrides(|changes| changes.solver = Some(Method::Verlet));
                self.verify_remedy(stall, &verlet, RemedyKind::Verlet)
            }
        });
        if matches!(stall.cause, StallCause::HeldByBrake(_) | StallCause::Brake(_)) {
            // Adding energy would not help, because the brake would remove that too.
            return Vec::from_iter(cause_remedy);
        }
        // Once a lift or a launch has set the car's speed, its speed at the start is no real fix.
        let is_launch = |index: &usize| self.track.zones()[*index].kind == ZoneKind::Launch;
        let launch = stall.last_drive.filter(is_launch);
        let speed_remedy = match stall.last_drive {
            None => self.try_faster_start(stall),
            Some(_) => launch.and_then(|index| self.try_faster_zone(stall, index)),
        };
        let has_faster_launch = launch.is_some() && speed_remedy.is_some();
        let first_remedy = cause_remedy
            .or_else(|| if has_faster_launch { None } else { self.try_adding_lift(stall) });
        first_remedy.into_iter().chain(speed_remedy).collect()
    }

    /// Runs a search whose rides count as finished once they are clear of the obstacle.
    fn with_finish_line_past_obstacle<T>(
        &mut self,
        stall: &StallDiagnosis,
        search: impl FnOnce(&mut Self) -> T,
    ) -> T {
        self.trials.finish_line = stall.obstacle.cleared_at;
        let found = search(self);
        self.trials.finish_line = f64::INFINITY;
        found
    }

    /// The remedy, if its `changes` clear the obstacle and the whole ride is acceptable with them.
    fn verify_remedy(
        &mut self,
        stall: &StallDiagnosis,
        changes: &Overrides,
        kind: RemedyKind,
    ) -> Option<StallRemedy> {
        let whole_ride =
            self.trials.ride_with_changes(changes).filter(|outcome| self.is_acceptable(outcome))?;
        let finishes = whole_ride.finishes();
        let clears = finishes
            || self.with_finish_line_past_obstacle(stall, |adviser| adviser.finishes_with(changes));
        (clears && !whole_ride.summary.end.is_fault()).then_some(StallRemedy { kind, finishes })
    }

    /// Tries the automatic bank. A bank that shakes the car loads the wheels, so that friction
    /// takes far more energy than it should.
    fn try_auto_bank(&mut self, stall: &StallDiagnosis) -> Option<StallRemedy> {
        let rolls_freely = !matches!(self.track.bank_rule(), Bank::Auto | Bank::Authored);
        let auto =
            rolls_freely.then(|| build_overrides(|changes| changes.bank = Some(Bank::Auto)))?;
        self.verify_remedy(stall, &auto, RemedyKind::AutoBank)
    }

    fn try_faster_start(&mut self, stall: &StallDiagnosis) -> Option<StallRemedy> {
        let variable = TrackVariable::Setting(find_setting("speed").ok()?);
        self.try_raising_speed(stall, variable, self.track.settings.speed, RemedyKind::StartSpeed)
    }

    fn try_faster_zone(&mut self, stall: &StallDiagnosis, index: usize) -> Option<StallRemedy> {
        let zone = self.track.zones()[index];
        let kind = |speed| RemedyKind::ZoneSpeed { index, kind: zone.kind, speed };
        self.try_raising_speed(stall, TrackVariable::zone_speed(index), zone.speed, kind)
    }

    /// Finds the least value of a speed variable that clears the obstacle. `current` is its value
    /// in the stalled ride, m/s.
    fn try_raising_speed(
        &mut self,
        stall: &StallDiagnosis,
        variable: TrackVariable,
        current: f64,
        kind: impl Fn(f64) -> RemedyKind,
    ) -> Option<StallRemedy> {
        let failing = (current, self.summary.outcome_summary());
        let min_speed = self.with_finish_line_past_obstacle(stall, |adviser| {
            adviser.min_finishing_speed(variable, &Overrides::default(), failing)
        })?;
        self.verify_remedy(stall, &override_variable(variable, min_speed), kind(min_speed))
    }

    /// Finds the largest friction or drag coefficient that clears the obstacle.
    fn try_less_resistance(
        &mut self,
        stall: &StallDiagnosis,
        name: &'static str,
        current: &VaryingCoefficient,
    ) -> Option<StallRemedy> {
        let current = match current {
            VaryingCoefficient::Constant(value) => *value,
            VaryingCoefficient::Keys(keys) => keys.iter().map(|key| key.value).fold(0.0, f64::max),
        };
        let variable = TrackVariable::Setting(find_setting(name).ok()?);
        let failing = (current, self.summary.outcome_summary());
        let max_coefficient = self.with_finish_line_past_obstacle(stall, |adviser| {
            let finishing = adviser
                .trials
                .ride_with_changes(&override_variable(variable, 0.0))
                .filter(TrialOutcome::finishes)?;
            adviser.find_finishing_threshold(
                variable,
                &Overrides::default(),
                failing,
                (0.0, finishing.summary),
            )
        })?;
        self.verify_remedy(
            stall,
            &override_variable(variable, max_coefficient),
            RemedyKind::Resistance(name, max_coefficient),
        )
    }

    /// Tries a lift from the start to the summit, if that lies ahead.
    fn try_adding_lift(&mut self, stall: &StallDiagnosis) -> Option<StallRemedy> {
        let last_whole_centimetre = (100.0 * self.track.length()).floor() / 100.0;
        let to = self.track.curve.distance_to_summit()?.ceil().min(last_whole_centimetre);
        let edit = ZoneEdit::AddOrReplace(Zone::lift(0.0..to, LIFT_SPEED));
        let changes = build_overrides(|changes| changes.zones.push(edit.clone()));
        self.verify_remedy(stall, &changes, RemedyKind::Lift(edit))
    }
}

fn override_variable(variable: TrackVariable, value: f64) -> Overrides {
    variable.add_to_overrides(Overrides::default(), &SettingValue::Number(value))
}
