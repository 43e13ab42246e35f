//! Checks a stream of a ride's forces against every rule, in constant memory.

use super::brief_peak;
use super::check::{LimitCheck, LimitRule, MIN_ONSET_SECONDS};
use super::envelope::{
    AXIS_PAIRS, ForceDirection, LimitEllipses, MIN_SIGNIFICANT_FRACTION, limit_after_airtime,
};
use super::filter::{ButterworthFilter, SAMPLE_RATE};
use super::level_crossings::{LevelCrossingTracker, LevelInterval};
use super::reversal::ReversalDetector;
use super::verdict::Verdict;
use crate::curve::Vec3;
use crate::tick::TickTimeAndPlace;
use crate::track::Restraint;

/// A longer step in time (s) is treated as a jump of the clock, and is not judged.
const MAX_TICK_SECONDS: f64 = 60.0;
/// The level trackers have this many levels per g, and per combined limit of a pair of axes.
const LEVELS_PER_G: f64 = 100.0;
const LEVELS_PER_ELLIPSE: f64 = 1000.0;
/// Airtime that lasts longer than this lowers the upward limit.
const LONG_AIRTIME_SECONDS: f64 = 3.0;
/// How long the upward limit stays lowered after long airtime.
const LOWERED_LIMIT_SECONDS: f64 = 6.0;

#[derive(Clone, Debug)]
pub struct LimitChecker {
    /// The latest tick and its forces.
    latest: (TickTimeAndPlace, Vec3),
    /// The number of the latest sample, counted from time 0, and the forces' integral since then.
    sample_index: f64,
    integral: Vec3,
    filter: ButterworthFilter,
    /// The latest filtered vertical force.
    latest_vertical: f64,
    /// One tracker for each of [`ForceDirection::all`].
    direction_trackers: [LevelCrossingTracker; 6],
    reversals: [ReversalDetector; 3],
    ellipses: LimitEllipses,
    /// One tracker for each of [`AXIS_PAIRS`].
    pair_trackers: [LevelCrossingTracker; 3],
    /// When each axis last used more than [`MIN_SIGNIFICANT_FRACTION`] of its limit, s.
    last_significant: [f64; 3],
    /// When the vertical force last rose through 0 g, until it reaches 2 g.
    onset_start: Option<TickTimeAndPlace>,
    /// When the vertical force was last positive, and until when airtime lowers its limit, s.
    last_seated: f64,
    limit_lowered_until: f64,
    after_airtime_tracker: LevelCrossingTracker,
    verdict: Verdict,
}

impl LimitChecker {
    pub fn new(restraint: Restraint, start: TickTimeAndPlace, initial_g: [f64; 3]) -> Self {
        let initial_g = Vec3::from(initial_g);
        let sample_index = (start.t * SAMPLE_RATE).floor();
        let mut checker = Self {
            latest: (start, initial_g),
            sample_index,
            integral: initial_g * (start.t - sample_index / SAMPLE_RATE),
            filter: ButterworthFilter::new(initial_g),
            latest_vertical: initial_g[0],
            direction_trackers: std::array::from_fn(|_| LevelCrossingTracker::new(LEVELS_PER_G)),
            reversals: Default::default(),
            ellipses: LimitEllipses::new(restraint),
            pair_trackers: std::array::from_fn(|_| LevelCrossingTracker::new(LEVELS_PER_ELLIPSE)),
            last_significant: [f64::NEG_INFINITY; 3],
            onset_start: None,
            last_seated: start.t,
            limit_lowered_until: f64::NEG_INFINITY,
            after_airtime_tracker: LevelCrossingTracker::new(LEVELS_PER_G),
            verdict: Verdict::new(restraint),
        };
        checker.check_sample(initial_g, &start);
        checker
    }

    /// Records a tick. The forces are interpolated linearly between ticks, and averaged over each
    /// sample's period.
    pub fn record(&mut self, now: TickTimeAndPlace, g: [f64; 3]) {
        let g = Vec3::from(g);
        let dt = now.t - self.latest.0.t;
        if !(dt > 0.0 && dt <= MAX_TICK_SECONDS && now.t.abs() < 1e12) {
            // A trace's clock has stopped or jumped, so there is no interval to judge.
            self.latest = (now, g);
            self.sample_index = (now.t * SAMPLE_RATE).floor();
            self.integral = Vec3::zeros();
            return;
        }
        brief_peak::record_tick(
            &mut self.verdict.brief_peaks,
            now,
            dt,
            g,
            self.ellipses.limit_fractions(&g),
        );
        let (before, g_before) = self.latest;
        // The integral has got as far as this time and these forces.
        let mut integrated_to = (before.t, g_before);
        while (self.sample_index + 1.0) * (1.0 / SAMPLE_RATE) <= now.t {
            self.sample_index += 1.0;
            let t = self.sample_index * (1.0 / SAMPLE_RATE);
            let fraction = (t - before.t) / dt;
            let sample = (t, g_before + (g - g_before) * fraction);
            let integral =
                std::mem::take(&mut self.integral) + trapezoid_integral(integrated_to, sample);
            integrated_to = sample;
            let filtered = self.filter.filter_sample(integral * SAMPLE_RATE);
            let sample_at =
                TickTimeAndPlace { t, s: before.s + fraction * (now.s - before.s), ..now };
            self.check_onset_and_airtime(filtered[0], sample_at);
            self.check_sample(filtered, &sample_at);
        }
        self.integral += trapezoid_integral(integrated_to, (now.t, g));
        self.latest = (now, g);
    }

    /// The verdict if the ride ended now.
    pub fn verdict(&self) -> Verdict {
        let mut ended = self.clone();
        ended.check_sample(Vec3::zeros(), &self.latest.0);
        ended.verdict.finalise();
        ended.verdict
    }

    /// Watches for a sudden onset, and for the end of long airtime.
    fn check_onset_and_airtime(&mut self, vertical: f64, now: TickTimeAndPlace) {
        let before = std::mem::replace(&mut self.latest_vertical, vertical);
        let crossing = |level: f64| TickTimeAndPlace {
            t: now.t - (vertical - level) / (vertical - before) / SAMPLE_RATE,
            ..now
        };
        if before <= 0.0 && vertical > 0.0 {
            self.onset_start = Some(crossing(0.0));
        }
        if let Some(from) = self.onset_start.take_if(|_| vertical >= 2.0) {
            let interval =
                LevelInterval { level: 2.0, is_highest_level: false, from, until: crossing(2.0) };
            let limit_fraction = MIN_ONSET_SECONDS / interval.seconds().max(1e-4);
            self.verdict.record_check(LimitCheck {
                rule: LimitRule::Onset,
                interval,
                limit_fraction,
            });
        }
        if vertical >= 0.0 {
            if now.t - self.last_seated > LONG_AIRTIME_SECONDS {
                self.limit_lowered_until = now.t + LOWERED_LIMIT_SECONDS;
            }
            self.last_seated = now.t;
        }
    }

    fn check_sample(&mut self, g: Vec3, now: &TickTimeAndPlace) {
        for axis in 0..3 {
            if !self.direction_trackers[2 * axis].crosses_no_level(g[axis]) {
                self.check_axis(ForceDirection { axis, negative: false }, g[axis], now);
            }
            if !self.direction_trackers[2 * axis + 1].crosses_no_level(-g[axis]) {
                self.check_axis(ForceDirection { axis, negative: true }, -g[axis], now);
            }
        }
        let g_after_airtime = if now.t <= self.limit_lowered_until { g[0] } else { 0.0 };
        if !self.after_airtime_tracker.crosses_no_level(g_after_airtime) {
            self.after_airtime_tracker.record_crossings(g_after_airtime, now, |interval| {
                let limit_fraction = interval.level / limit_after_airtime(interval.seconds());
                self.verdict.record_check(LimitCheck {
                    rule: LimitRule::AfterAirtime,
                    interval,
                    limit_fraction,
                });
            });
        }
        let limit_fractions = self.ellipses.limit_fractions(&g);
        self.check_axis_pairs(&limit_fractions, now);
        for axis in 0..3 {
            if limit_fractions[axis] > MIN_SIGNIFICANT_FRACTION {
                self.last_significant[axis] = now.t;
            }
        }
    }

    fn check_axis(&mut self, direction: ForceDirection, g: f64, now: &TickTimeAndPlace) {
        let verdict = &mut self.verdict;
        let index = 2 * direction.axis + usize::from(direction.negative);
        self.direction_trackers[index].record_crossings(g, now, |interval| {
            update_longest_durations(&mut verdict.longest_durations[index], &interval);
            let limit_fraction = interval.level
                / direction.limit_for_duration(verdict.restraint, interval.seconds());
            let check = LimitCheck { rule: LimitRule::Axis(direction), interval, limit_fraction };
            verdict.record_check(check);
            if direction.axis > 0
                && let Some(reversal) = self.reversals[direction.axis].check_for_reversal(check)
            {
                verdict.record_check(reversal);
            }
        });
    }

    /// A pair's signal is the fraction of its combined limit that it uses. A value below both 1 and
    /// the largest fraction so far cannot change the verdict, so the signal is clamped to that
    /// floor. Most of a ride then crosses no level, which saves work.
    fn check_axis_pairs(&mut self, limit_fractions: &Vec3, now: &TickTimeAndPlace) {
        let floor = self.verdict.closest_limit_fraction().min(1.0) - 1.0 / LEVELS_PER_ELLIPSE;
        for (index, tracker) in self.pair_trackers.iter_mut().enumerate() {
            let [a, b] = AXIS_PAIRS[index];
            let combined =
                (limit_fractions[a].powi(2) + limit_fractions[b].powi(2)).sqrt().max(floor);
            if tracker.crosses_no_level(combined) {
                continue;
            }
            tracker.record_crossings(combined, now, |interval| {
                let are_both_significant =
                    self.last_significant[a].min(self.last_significant[b]) >= interval.from.t;
                if are_both_significant || interval.level > 1.002 {
                    let rule = LimitRule::Combined([a, b]);
                    self.verdict.record_check(LimitCheck {
                        rule,
                        interval,
                        limit_fraction: interval.level,
                    });
                }
            });
        }
    }
}

/// The integral of the forces along a straight line between two times.
fn trapezoid_integral((start, first): (f64, Vec3), (end, last): (f64, Vec3)) -> Vec3 {
    (first + last) * (0.5 * (end - start))
}

/// Updates `longest`, which holds the longest interval at each level, as (g, seconds).
fn update_longest_durations(longest: &mut Vec<(f64, f64)>, interval: &LevelInterval) {
    let level = (interval.level * LEVELS_PER_G + 0.5) as usize;
    while longest.len() < level {
        longest.push(((longest.len() + 1) as f64 / LEVELS_PER_G, 0.0));
    }
    longest[level - 1].1 = longest[level - 1].1.max(interval.seconds());
}
