//! What to try when a ride ends badly. Every change that is offered has been tried on the track.

mod stall;

use super::threshold::{BisectionBracket, bisect_brackets};
use super::{TrialOutcome, TrialPool};
use crate::ride::{OutcomeSummary, RideAdvice, Summary, TestedChanges};
use crate::solver::{Bank, Halt};
use crate::text::round_to_significant;
use crate::tick::End;
use crate::track::{Overrides, Precision, SettingValue, Track, TrackVariable, find_setting};

/// All the trials for one ride may take this many ticks together, which is a few seconds' work.
const TICK_BUDGET: u64 = 4_000_000;
/// Speeds are tried up to this, m/s.
const MAX_SPEED: f64 = 200.0;
/// An advised value has this many significant digits.
const ADVICE_DIGITS: usize = 3;
/// The minimum and maximum g along each axis that an advised ride may have. The bounds are 1.5
/// times what the limits allow for a moment.
const ACCEPTABLE_G: [[f64; 2]; 3] = [[-3.0, 9.0], [-4.5, 4.5], [-3.0, 9.0]];
/// The radius that is tried for rounding a corner, m.
const CORNER_RADIUS: f64 = 5.0;
/// The length of the wiggles that a trial smooths away, m.
const SMOOTHING_LENGTH: f64 = 2.0;
/// The speed of a lift that a trial adds, m/s.
const LIFT_SPEED: f64 = 5.0;

pub fn find_advice<'a>(trials: TrialPool<'a>, summary: &'a Summary) -> Option<RideAdvice> {
    let track = trials.track;
    Adviser { trials: trials.with_tick_budget(TICK_BUDGET), track, summary }.advise_on_ending()
}

fn build_overrides(set: impl FnOnce(&mut Overrides)) -> Overrides {
    let mut changes = Overrides::default();
    set(&mut changes);
    changes
}

struct Adviser<'a> {
    trials: TrialPool<'a>,
    track: &'a Track,
    summary: &'a Summary,
}

impl Adviser<'_> {
    fn advise_on_ending(&mut self) -> Option<RideAdvice> {
        let Self { track, summary, .. } = *self;
        match summary.end.filter(|_| summary.analysis.is_none())? {
            End::FINISHED | End::Break | End::LastRow => None,
            end @ End::TimeLimit if end.is_requested_by_user(track) => {
                Some(RideAdvice::RaiseTimeLimit)
            }
            End::TimeLimit if summary.stall.is_none() => {
                self.suggest_millimetre_scale().or(Some(RideAdvice::RaiseTimeLimit))
            }
            End::TimeLimit | End::Halt(Halt::Stalled | Halt::RolledBack) => {
                self.suggest_millimetre_scale().or_else(|| {
                    let remedies = self.find_stall_remedies(summary.stall.as_ref()?);
                    (!remedies.is_empty()).then_some(RideAdvice::Remedies(remedies))
                })
            }
            End::Halt(Halt::Gap) => Some(RideAdvice::CloseGap),
            End::Halt(Halt::Corner) => {
                let rounded = self.verified_fix(build_overrides(|changes| {
                    changes.corner_radius = Some(CORNER_RADIUS)
                }));
                Some(rounded.map_or(RideAdvice::MoveCorner, RideAdvice::Try))
            }
            End::Halt(Halt::TooTight) => Some(self.advise_on_tight_bend()),
            End::Halt(Halt::NoSolution) => {
                let shorter_dt = round_to_significant(0.1 * track.settings.dt, 2).max(1e-7);
                let candidates = [
                    build_overrides(|changes| changes.precision = Some(Precision::Double)),
                    build_overrides(|changes| changes.bank = Some(Bank::Auto)),
                    build_overrides(|changes| changes.smooth = Some(SMOOTHING_LENGTH)),
                    build_overrides(|changes| changes.dt = Some(shorter_dt)),
                ];
                candidates
                    .into_iter()
                    .find_map(|changes| self.verified_fix(changes))
                    .map(RideAdvice::Try)
            }
        }
    }

    fn finishes_with(&mut self, changes: &Overrides) -> bool {
        self.trials.ride_with_changes(changes).is_some_and(|outcome| outcome.finishes())
    }

    /// Whether a trial exceeds the limits, though the original ride stayed within them until it
    /// ended.
    fn breaks_limits(&self, outcome: &TrialOutcome) -> bool {
        let limits = &self.summary.limits;
        limits.has_modelled_forces() && limits.excesses.is_empty() && outcome.margin < 0.0
    }

    /// Whether a trial does not newly exceed the limits, and has forces that are either within
    /// [`ACCEPTABLE_G`] or no worse than the original ride's.
    fn is_acceptable(&self, outcome: &TrialOutcome) -> bool {
        let original_g = self.summary.figures.g.map(|peaks| peaks.map(|peak| peak.value));
        let is_within = |axis: usize| {
            let [min, max] = outcome.g[axis];
            min >= ACCEPTABLE_G[axis][0].min(original_g[axis][0])
                && max <= ACCEPTABLE_G[axis][1].max(original_g[axis][1])
        };
        !self.breaks_limits(outcome) && (0..3).all(is_within)
    }

    /// Rides the `changes`, and returns them with the outcome if the ride has no fault. A starting
    /// speed is added if the ride needs one to finish.
    fn try_clearing_fault(&mut self, changes: Overrides) -> Option<(Overrides, TrialOutcome)> {
        let outcome = self
            .trials
            .ride_with_changes(&changes)
            .filter(|outcome| !outcome.summary.end.is_fault())?;
        let faster =
            (!outcome.finishes()).then(|| self.add_min_start_speed(&changes, outcome.summary));
        Some(faster.flatten().unwrap_or((changes, outcome)))
    }

    /// Tests `changes`. If they clear the fault, returns them with whether they break the limits.
    fn verified_fix(&mut self, changes: Overrides) -> Option<TestedChanges> {
        let (changes, outcome) = self.try_clearing_fault(changes)?;
        Some(TestedChanges { changes, breaks_limits: self.breaks_limits(&outcome) })
    }

    /// Adds to `changes` the least starting speed at which the ride finishes, and returns them with
    /// that ride's outcome, unless it breaks the limits. `unfinished` is the outcome without it.
    fn add_min_start_speed(
        &mut self,
        changes: &Overrides,
        unfinished: OutcomeSummary,
    ) -> Option<(Overrides, TrialOutcome)> {
        let variable = TrackVariable::Setting(find_setting("speed").ok()?);
        let speed =
            self.min_finishing_speed(variable, changes, (self.track.settings.speed, unfinished))?;
        let changes = Overrides { speed: Some(speed), ..changes.clone() };
        let outcome = self
            .trials
            .ride_with_changes(&changes)
            .filter(|outcome| !self.breaks_limits(outcome))?;
        Some((changes, outcome))
    }

    /// Bisects for the value of a variable at which the ride just finishes. `failing` and
    /// `finishing` bracket it, each as a value and its outcome.
    fn find_finishing_threshold(
        &mut self,
        variable: TrackVariable,
        other_overrides: &Overrides,
        failing: (f64, OutcomeSummary),
        finishing: (f64, OutcomeSummary),
    ) -> Option<f64> {
        let finishes_above = finishing.0 > failing.0;
        let ends = if finishes_above { [failing, finishing] } else { [finishing, failing] };
        let mut bracket =
            [BisectionBracket { variable, other_overrides: other_overrides.clone(), ends }];
        bisect_brackets(&mut self.trials, &mut bracket, ADVICE_DIGITS, |outcome| {
            outcome.end == End::FINISHED
        })?;
        Some(bracket[0].ends[usize::from(finishes_above)].0)
    }

    /// The least value of a speed variable at which the ride finishes. The search goes upward from
    /// `failing`, which is a value that is too low, with its outcome.
    fn min_finishing_speed(
        &mut self,
        variable: TrackVariable,
        other_overrides: &Overrides,
        mut failing: (f64, OutcomeSummary),
    ) -> Option<f64> {
        let overrides_at = |speed: f64| {
            variable.add_to_overrides(other_overrides.clone(), &SettingValue::Number(speed))
        };
        let finishing = loop {
            let speed = round_to_significant((2.0 * failing.0).max(failing.0 + 5.0), ADVICE_DIGITS);
            let outcome = self.trials.ride_with_changes(&overrides_at(speed))?;
            if outcome.finishes() {
                break (speed, outcome.summary);
            } else if outcome.summary.end.is_fault() || speed > MAX_SPEED {
                return None;
            }
            failing = (speed, outcome.summary);
        };
        self.find_finishing_threshold(variable, other_overrides, failing, finishing)
    }

    /// Tries a scale of millimetres on a track that is far too long to be in metres.
    fn suggest_millimetre_scale(&mut self) -> Option<RideAdvice> {
        let scaled = self
            .track
            .seems_millimetres()
            .then(|| build_overrides(|changes| changes.scale = Some(0.001)))?;
        self.verified_fix(scaled).map(RideAdvice::InMillimetres)
    }

    /// Advises a smaller offset, or a larger scale or corner radius, that leaves a good margin on
    /// the track's tightest bend.
    fn advise_on_tight_bend(&mut self) -> RideAdvice {
        let track = self.track;
        let tightest = track
            .curve
            .sample_points()
            .max_by(|a, b| a.curvature.norm().total_cmp(&b.curvature.norm()));
        let radius = tightest.map_or(f64::INFINITY, |point| point.curvature.norm().recip());
        let offset = track.settings.offset;
        let smaller_offset = self.first_acceptable_change(|changes, strength| {
            changes.offset = Some(round_to_significant(0.6 * radius / strength, 2))
        });
        // Rounded corners keep their radius when the track is scaled.
        let larger_bend = if track.curve.corner_report().arc_count > 0 {
            self.first_acceptable_change(|changes, strength| {
                changes.corner_radius = Some(round_to_significant(2.0 * strength * offset, 2))
            })
        } else {
            let scale = 2.0 * offset / radius * track.flags.scale.unwrap_or(1.0);
            self.first_acceptable_change(|changes, strength| {
                changes.scale = Some(round_to_significant(scale * strength, 2))
            })
        };
        let tightest_if_hand_typed = tightest.filter(|_| !track.hand_typed_points().is_empty());
        let nearest_key = tightest_if_hand_typed
            .map(|point| track.nearest_key(track.curve.u_at_location(&point.location)));
        RideAdvice::TightBend {
            radius,
            nearest_key,
            changes: smaller_offset.into_iter().chain(larger_bend).collect(),
        }
    }

    /// Tries a change at 1, 2 and 8 times its strength, and returns the first that gives an
    /// acceptable, finished ride.
    fn first_acceptable_change(&mut self, set: impl Fn(&mut Overrides, f64)) -> Option<Overrides> {
        [1.0, 2.0, 8.0].into_iter().find_map(|strength| {
            let (changes, outcome) =
                self.try_clearing_fault(build_overrides(|changes| set(changes, strength)))?;
            (outcome.finishes() && self.is_acceptable(&outcome)).then_some(changes)
        })
    }
}
