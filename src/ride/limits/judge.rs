//! Checks a stream of a ride's forces against every rule, in constant memory.

use super::brief_peak;
use super::check::{LEAST_ONSET, LimitCheck, Rule};
use super::envelope::{Direction, Ellipses, MINOR_SHARE, PAIRS, limit_after_airtime};
use super::filter::{Filter, RATE};
use super::reversal::Reversals;
use super::slicer::{Slicer, Stretch};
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
pub struct Judge {
    /// The latest tick and its forces.
    latest: (TickTimeAndPlace, Vec3),
    /// Samples taken, and the integral of the forces since the last of them.
    samples: f64,
    integral: Vec3,
    filter: Filter,
    /// The latest filtered vertical force.
    vertical: f64,
    axes: [Slicer; 6],
    reversals: [Reversals; 3],
    ellipses: Ellipses,
    pairs: [Slicer; 3],
    /// When each axis last took more than a minor share of its limit, s.
    mattered: [f64; 3],
    /// When the vertical force last rose through 0 g, until it reaches 2 g.
    lifted: Option<TickTimeAndPlace>,
    /// When the vertical force was last positive, and until when airtime lowers its limit, s.
    seated: f64,
    lowered_until: f64,
    after_airtime: Slicer,
    verdict: Verdict,
}

impl Judge {
    pub fn new(restraint: Restraint, start: TickTimeAndPlace, first: [f64; 3]) -> Self {
        let first = Vec3::from(first);
        let samples = (start.t * RATE).floor();
        let mut judge = Self {
            latest: (start, first),
            samples,
            integral: first * (start.t - samples / RATE),
            filter: Filter::new(first),
            vertical: first[0],
            axes: std::array::from_fn(|_| Slicer::new(LEVELS_PER_G)),
            reversals: Default::default(),
            ellipses: Ellipses::new(restraint),
            pairs: std::array::from_fn(|_| Slicer::new(LEVELS_PER_ELLIPSE)),
            mattered: [f64::NEG_INFINITY; 3],
            lifted: None,
            seated: start.t,
            lowered_until: f64::NEG_INFINITY,
            after_airtime: Slicer::new(LEVELS_PER_G),
            verdict: Verdict::new(restraint),
        };
        judge.slice(first, &start);
        judge
    }

    /// Joins the ticks with straight lines, and averages them over each sample's time.
    pub fn record(&mut self, now: TickTimeAndPlace, g: [f64; 3]) {
        let g = Vec3::from(g);
        let dt = now.t - self.latest.0.t;
        if !(dt > 0.0 && dt <= LONGEST_TICK && now.t.abs() < 1e12) {
            // A trace's clock has stopped or leapt, and there is nothing between to judge.
            self.latest = (now, g);
            self.samples = (now.t * RATE).floor();
            self.integral = Vec3::zeros();
            return;
        }
        brief_peak::record(&mut self.verdict.brief_peaks, now, dt, g, self.ellipses.shares(&g));
        let (before, first) = self.latest;
        // The integral has got as far as this time and these forces.
        let mut reached = (before.t, first);
        while (self.samples + 1.0) * (1.0 / RATE) <= now.t {
            self.samples += 1.0;
            let t = self.samples * (1.0 / RATE);
            let part = (t - before.t) / dt;
            let sample = (t, first + (g - first) * part);
            let integral = std::mem::take(&mut self.integral) + trapezium(reached, sample);
            reached = sample;
            let filtered = self.filter.next(integral * RATE);
            let moment = TickTimeAndPlace { t, s: before.s + part * (now.s - before.s), ..now };
            self.follow_vertical(filtered[0], moment);
            self.slice(filtered, &moment);
        }
        self.integral += trapezium(reached, (now.t, g));
        self.latest = (now, g);
    }

    /// The verdict if the ride ended now.
    pub fn verdict(&self) -> Verdict {
        let mut ended = self.clone();
        ended.slice(Vec3::zeros(), &self.latest.0);
        ended.verdict.close();
        ended.verdict
    }

    /// Watches for a sudden onset, and for the end of long airtime.
    fn follow_vertical(&mut self, vertical: f64, now: TickTimeAndPlace) {
        let before = std::mem::replace(&mut self.vertical, vertical);
        let crossing = |level: f64| TickTimeAndPlace {
            t: now.t - (vertical - level) / (vertical - before) / RATE,
            ..now
        };
        if before <= 0.0 && vertical > 0.0 {
            self.lifted = Some(crossing(0.0));
        }
        if let Some(from) = self.lifted.take_if(|_| vertical >= 2.0) {
            let stretch = Stretch { level: 2.0, is_top: false, from, until: crossing(2.0) };
            let share = LEAST_ONSET / stretch.seconds().max(1e-4);
            self.verdict.weigh(LimitCheck { rule: Rule::Onset, stretch, share });
        }
        if vertical >= 0.0 {
            if now.t - self.seated > LONG_AIRTIME {
                self.lowered_until = now.t + AFTER_AIRTIME;
            }
            self.seated = now.t;
        }
    }

    fn slice(&mut self, g: Vec3, now: &TickTimeAndPlace) {
        for axis in 0..3 {
            if !self.axes[2 * axis].is_calm(g[axis]) {
                self.cross_axis(Direction { axis, negative: false }, g[axis], now);
            }
            if !self.axes[2 * axis + 1].is_calm(-g[axis]) {
                self.cross_axis(Direction { axis, negative: true }, -g[axis], now);
            }
        }
        let lowered = if now.t <= self.lowered_until { g[0] } else { 0.0 };
        if !self.after_airtime.is_calm(lowered) {
            self.after_airtime.cross(lowered, now, |stretch| {
                let share = stretch.level / limit_after_airtime(stretch.seconds());
                self.verdict.weigh(LimitCheck { rule: Rule::AfterAirtime, stretch, share });
            });
        }
        let shares = self.ellipses.shares(&g);
        self.slice_pairs(&shares, now);
        for axis in 0..3 {
            if shares[axis] > MINOR_SHARE {
                self.mattered[axis] = now.t;
            }
        }
    }

    fn cross_axis(&mut self, way: Direction, g: f64, now: &TickTimeAndPlace) {
        let verdict = &mut self.verdict;
        let index = 2 * way.axis + usize::from(way.negative);
        self.axes[index].cross(g, now, |stretch| {
            keep_longest(&mut verdict.sustained[index], &stretch);
            let share = stretch.level / way.limit(verdict.restraint, stretch.seconds());
            let finding = LimitCheck { rule: Rule::Axis(way), stretch, share };
            verdict.weigh(finding);
            if way.axis > 0
                && let Some(reversal) = self.reversals[way.axis].next(finding)
            {
                verdict.weigh(reversal);
            }
        });
    }

    /// A pair's level is its share of the limit. Below both 1 and the closest share so far, it can
    /// change no verdict, so the trace is cut off there. Most of a ride then crosses no level.
    fn slice_pairs(&mut self, shares: &Vec3, now: &TickTimeAndPlace) {
        let floor = self.verdict.closest_share().min(1.0) - 1.0 / LEVELS_PER_ELLIPSE;
        for (index, slicer) in self.pairs.iter_mut().enumerate() {
            let [a, b] = PAIRS[index];
            let share = (shares[a].powi(2) + shares[b].powi(2)).sqrt().max(floor);
            if slicer.is_calm(share) {
                continue;
            }
            slicer.cross(share, now, |stretch| {
                let both_matter = self.mattered[a].min(self.mattered[b]) >= stretch.from.t;
                if both_matter || stretch.level > 1.002 {
                    let rule = Rule::Combined([a, b]);
                    self.verdict.weigh(LimitCheck { rule, stretch, share: stretch.level });
                }
            });
        }
    }
}

/// The integral of the forces along a straight line between two times.
fn trapezium((start, first): (f64, Vec3), (end, last): (f64, Vec3)) -> Vec3 {
    (first + last) * (0.5 * (end - start))
}

/// `longest` has the longest stretch at each level, as (g, seconds).
fn keep_longest(longest: &mut Vec<(f64, f64)>, stretch: &Stretch) {
    let level = (stretch.level * LEVELS_PER_G + 0.5) as usize;
    while longest.len() < level {
        longest.push(((longest.len() + 1) as f64 / LEVELS_PER_G, 0.0));
    }
    longest[level - 1].1 = longest[level - 1].1.max(stretch.seconds());
}
