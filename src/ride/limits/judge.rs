//! Checks a stream of a ride's forces against every rule, in constant memory.

use super::brief_peak;
use super::check::{LimitCheck, LimitRule, MIN_ONSET_SECONDS};
use super::envelope::{
    AXIS_PAIRS, ForceDirection, LimitEllipses, MINOR_SHARE, limit_after_airtime,
};
use super::filter::{ButterworthFilter, SAMPLE_RATE};
use super::reversal::ReversalDetector;
use super::slicer::{LevelCrossingTracker, LevelInterval};
use super::verdict::Verdict;
use crate::curve::Vec3;
use crate::tick::TickTimeAndPlace;
use crate::track::Restraint;

/// No tick is taken to last longer than this, s.
const LONGEST_TICK: f64 = 60.0;
/// The level trackers have this many levels to one g, and to the whole limit of a pair of axes.
const LEVELS_PER_G: f64 = 100.0;
const LEVELS_PER_ELLIPSE: f64 = 1000.0;
/// Airtime longer than this lowers the upward limit, for that long afterward, s.
const LONG_AIRTIME: f64 = 3.0;
const AFTER_AIRTIME: f64 = 6.0;

#[derive(Clone, Debug)]
pub struct LimitChecker {
    /// The latest tick and its forces.
    latest: (TickTimeAndPlace, Vec3),
    /// Samples taken, and the integral of the forces since the last of them.
    samples: f64,
    integral: Vec3,
    filter: ButterworthFilter,
    /// The latest filtered vertical force.
    vertical: f64,
    axes: [LevelCrossingTracker; 6],
    reversals: [ReversalDetector; 3],
    ellipses: LimitEllipses,
    pairs: [LevelCrossingTracker; 3],
    /// When each axis last took more than a minor share of its limit, s.
    last_significant: [f64; 3],
    /// When the vertical force last rose through 0 g, until it reaches 2 g.
    onset_start: Option<TickTimeAndPlace>,
    /// When the vertical force was last positive, and until when airtime lowers its limit, s.
    last_seated: f64,
    lowered_until: f64,
    after_airtime: LevelCrossingTracker,
    verdict: Verdict,
}

impl LimitChecker {
    pub fn new(restraint: Restraint, start: TickTimeAndPlace, first: [f64; 3]) -> Self {
        let first = Vec3::from(first);
        let samples = (start.t * SAMPLE_RATE).floor();
        let mut judge = Self {
            latest: (start, first),
            samples,
            integral: first * (start.t - samples / SAMPLE_RATE),
            filter: ButterworthFilter::new(first),
            vertical: first[0],
            axes: std::array::from_fn(|_| LevelCrossingTracker::new(LEVELS_PER_G)),
            reversals: Default::default(),
            ellipses: LimitEllipses::new(restraint),
            pairs: std::array::from_fn(|_| LevelCrossingTracker::new(LEVELS_PER_ELLIPSE)),
            last_significant: [f64::NEG_INFINITY; 3],
            onset_start: None,
            last_seated: start.t,
            lowered_until: f64::NEG_INFINITY,
            after_airtime: LevelCrossingTracker::new(LEVELS_PER_G),
            verdict: Verdict::new(restraint),
        };
        judge.check_sample(first, &start);
        judge
    }

    /// Joins the ticks with straight lines, and averages them over each sample's time.
    pub fn record(&mut self, now: TickTimeAndPlace, g: [f64; 3]) {
        let g = Vec3::from(g);
        let dt = now.t - self.latest.0.t;
        if !(dt > 0.0 && dt <= LONGEST_TICK && now.t.abs() < 1e12) {
            // A trace's clock has stopped or leapt, and there is nothing between to judge.
            self.latest = (now, g);
            self.samples = (now.t * SAMPLE_RATE).floor();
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
        let (before, first) = self.latest;
        // The integral has got as far as this time and these forces.
        let mut reached = (before.t, first);
        while (self.samples + 1.0) * (1.0 / SAMPLE_RATE) <= now.t {
            self.samples += 1.0;
            let t = self.samples * (1.0 / SAMPLE_RATE);
            let part = (t - before.t) / dt;
            let sample = (t, first + (g - first) * part);
            let integral = std::mem::take(&mut self.integral) + trapezoid_integral(reached, sample);
            reached = sample;
            let filtered = self.filter.filter_sample(integral * SAMPLE_RATE);
            let moment = TickTimeAndPlace { t, s: before.s + part * (now.s - before.s), ..now };
            self.check_onset_and_airtime(filtered[0], moment);
            self.check_sample(filtered, &moment);
        }
        self.integral += trapezoid_integral(reached, (now.t, g));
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
        let before = std::mem::replace(&mut self.vertical, vertical);
        let crossing = |level: f64| TickTimeAndPlace {
            t: now.t - (vertical - level) / (vertical - before) / SAMPLE_RATE,
            ..now
        };
        if before <= 0.0 && vertical > 0.0 {
            self.onset_start = Some(crossing(0.0));
        }
        if let Some(from) = self.onset_start.take_if(|_| vertical >= 2.0) {
            let stretch = LevelInterval { level: 2.0, is_top: false, from, until: crossing(2.0) };
            let share = MIN_ONSET_SECONDS / stretch.seconds().max(1e-4);
            self.verdict.record_check(LimitCheck { rule: LimitRule::Onset, stretch, share });
        }
        if vertical >= 0.0 {
            if now.t - self.last_seated > LONG_AIRTIME {
                self.lowered_until = now.t + AFTER_AIRTIME;
            }
            self.last_seated = now.t;
        }
    }

    fn check_sample(&mut self, g: Vec3, now: &TickTimeAndPlace) {
        for axis in 0..3 {
            if !self.axes[2 * axis].crosses_no_level(g[axis]) {
                self.check_axis(ForceDirection { axis, negative: false }, g[axis], now);
            }
            if !self.axes[2 * axis + 1].crosses_no_level(-g[axis]) {
                self.check_axis(ForceDirection { axis, negative: true }, -g[axis], now);
            }
        }
        let lowered = if now.t <= self.lowered_until { g[0] } else { 0.0 };
        if !self.after_airtime.crosses_no_level(lowered) {
            self.after_airtime.record_crossings(lowered, now, |stretch| {
                let share = stretch.level / limit_after_airtime(stretch.seconds());
                self.verdict.record_check(LimitCheck {
                    rule: LimitRule::AfterAirtime,
                    stretch,
                    share,
                });
            });
        }
        let shares = self.ellipses.limit_fractions(&g);
        self.check_axis_pairs(&shares, now);
        for axis in 0..3 {
            if shares[axis] > MINOR_SHARE {
                self.last_significant[axis] = now.t;
            }
        }
    }

    fn check_axis(&mut self, way: ForceDirection, g: f64, now: &TickTimeAndPlace) {
        let verdict = &mut self.verdict;
        let index = 2 * way.axis + usize::from(way.negative);
        self.axes[index].record_crossings(g, now, |stretch| {
            update_longest_durations(&mut verdict.sustained[index], &stretch);
            let share =
                stretch.level / way.limit_for_duration(verdict.restraint, stretch.seconds());
            let finding = LimitCheck { rule: LimitRule::Axis(way), stretch, share };
            verdict.record_check(finding);
            if way.axis > 0
                && let Some(reversal) = self.reversals[way.axis].check_for_reversal(finding)
            {
                verdict.record_check(reversal);
            }
        });
    }

    /// A pair's level is its share of the limit. Below both 1 and the closest share so far, it can
    /// change no verdict, so the trace is cut off there. Most of a ride then crosses no level.
    fn check_axis_pairs(&mut self, shares: &Vec3, now: &TickTimeAndPlace) {
        let floor = self.verdict.closest_limit_fraction().min(1.0) - 1.0 / LEVELS_PER_ELLIPSE;
        for (index, slicer) in self.pairs.iter_mut().enumerate() {
            let [a, b] = AXIS_PAIRS[index];
            let share = (shares[a].powi(2) + shares[b].powi(2)).sqrt().max(floor);
            if slicer.crosses_no_level(share) {
                continue;
            }
            slicer.record_crossings(share, now, |stretch| {
                let both_matter =
                    self.last_significant[a].min(self.last_significant[b]) >= stretch.from.t;
                if both_matter || stretch.level > 1.002 {
                    let rule = LimitRule::Combined([a, b]);
                    self.verdict.record_check(LimitCheck { rule, stretch, share: stretch.level });
                }
            });
        }
    }
}

/// The integral of the forces along a straight line between two times.
fn trapezoid_integral((start, first): (f64, Vec3), (end, last): (f64, Vec3)) -> Vec3 {
    (first + last) * (0.5 * (end - start))
}

/// `longest` has the longest stretch at each level, as (g, seconds).
fn update_longest_durations(longest: &mut Vec<(f64, f64)>, stretch: &LevelInterval) {
    let level = (stretch.level * LEVELS_PER_G + 0.5) as usize;
    while longest.len() < level {
        longest.push(((longest.len() + 1) as f64 / LEVELS_PER_G, 0.0));
    }
    longest[level - 1].1 = longest[level - 1].1.max(stretch.seconds());
}
