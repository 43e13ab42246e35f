//! Judging a ride against duration-dependent acceleration limits, after ASTM F2291.

mod envelope;
mod filter;
mod slicer;
#[cfg(test)]
mod tests;
mod verdict;

use super::Moment;
use crate::curve::Vec3;
use crate::track::Restraint;
pub use envelope::{AXES, Direction, SHORTEST};
use filter::{Filter, RATE};
use slicer::{Slicer, Stretch};
pub use verdict::Verdict;
use verdict::{Finding, LEAST_ONSET, Rule};

const LEVELS_PER_G: f64 = 20.0;
const LEVELS_PER_ELLIPSE: f64 = 100.0;
/// The pairs of axes that are judged together.
pub const PAIRS: [[usize; 2]; 3] = [[0, 1], [0, 2], [1, 2]];

/// Takes a ride's forces as they come, in constant memory.
#[derive(Clone, Debug)]
pub struct Judge {
    /// The latest tick and its forces.
    latest: (Moment, Vec3),
    /// Samples taken, and the integral of the forces since the last of them.
    samples: f64,
    integral: Vec3,
    filter: Filter,
    /// The latest filtered vertical force.
    vertical: f64,
    axes: [Slicer; 6],
    ellipses: [Slicer; 3],

    /// One over each direction's shortest-stretch limit: the ellipses' radii.
    per_radius: [f64; 6],
    /// When the vertical force last rose through 0 g, until it reaches 2 g.
    lifted: Option<Moment>,
    verdict: Verdict,
}

impl Judge {
    pub fn new(restraint: Restraint, first: [f64; 3]) -> Self {
        let first = Vec3::from(first);
        let mut judge = Self {
            latest: (Moment::default(), first),
            samples: 0.0,
            integral: Vec3::zeros(),
            filter: Filter::new(first),
            vertical: first[0],
            axes: std::array::from_fn(|_| Slicer::new(LEVELS_PER_G)),
            ellipses: std::array::from_fn(|_| Slicer::new(LEVELS_PER_ELLIPSE)),

            per_radius: Direction::all().map(|way| 1.0 / way.limit(restraint, SHORTEST)),
            lifted: None,
            verdict: Verdict::new(restraint),
        };
        judge.slice(first, Moment::default());
        judge
    }

    /// Joins the ticks with straight lines, and averages them over each sample's time.
    pub fn record(&mut self, now: Moment, g: [f64; 3]) {
        let g = Vec3::from(g);
        while (self.samples + 1.0) * (1.0 / RATE) <= now.t {
            self.samples += 1.0;
            let (before, from) = self.latest;
            let t = self.samples * (1.0 / RATE);
            let part = (t - before.t) / (now.t - before.t);
            let moment = Moment { tick: now.tick, t, s: before.s + part * (now.s - before.s) };
            self.integrate(moment, from.lerp(&g, part));
            let filtered = self.filter.next(std::mem::take(&mut self.integral) * RATE);
            self.check_onset(filtered[0], moment);
            self.slice(filtered, moment);
        }
        self.integrate(now, g);
    }

    /// The verdict if the ride ended now.
    pub fn verdict(&self) -> Verdict {
        let mut ended = self.clone();
        ended.slice(Vec3::zeros(), self.latest.0);
        ended.verdict
    }

    fn integrate(&mut self, now: Moment, g: Vec3) {
        let half_width = 0.5 * (now.t - self.latest.0.t);
        self.integral += (self.latest.1 + g) * half_width;
        self.latest = (now, g);
    }

    /// For each of [`PAIRS`], the square of the share of its ellipse that the forces take.
    fn ellipse_squares(&self, g: Vec3) -> [f64; 3] {
        let used = |axis: usize| {
            (g[axis] * self.per_radius[2 * axis + usize::from(g[axis] < 0.0)]).powi(2)
        };
        PAIRS.map(|[a, b]| used(a) + used(b))
    }

    fn slice(&mut self, g: Vec3, now: Moment) {
        let (squares, verdict) = (self.ellipse_squares(g), &mut self.verdict);
        for (index, (way, slicer)) in Direction::all().into_iter().zip(&mut self.axes).enumerate() {
            slicer
                .next(way.sign() * g[way.axis], now, |stretch| weigh_axis(verdict, index, stretch));
        }
        for ((pair, slicer), square) in PAIRS.into_iter().zip(&mut self.ellipses).zip(squares) {
            slicer.next(square.sqrt(), now, |stretch| {
                if stretch.seconds() >= SHORTEST {
                    verdict.weigh(Finding {
                        rule: Rule::Combined(pair),
                        stretch,
                        share: stretch.level,
                    });
                }
            });
        }
    }

    fn check_onset(&mut self, vertical: f64, now: Moment) {
        let before = std::mem::replace(&mut self.vertical, vertical);
        let crossing = |level: f64| Moment {
            t: now.t - (vertical - level) / (vertical - before) / RATE,
            ..now
        };
        if before <= 0.0 && vertical > 0.0 {
            self.lifted = Some(crossing(0.0));
        }
        if let Some(from) = self.lifted.take_if(|_| vertical >= 2.0) {
            let stretch = Stretch { level: 2.0, from, until: crossing(2.0) };
            self.verdict.weigh(Finding {
                rule: Rule::Onset,
                stretch,
                share: LEAST_ONSET / stretch.seconds().max(1e-4),
            });
        }
    }
}

/// `index` is the direction's place in [`Direction::all`].
fn weigh_axis(verdict: &mut Verdict, index: usize, stretch: Stretch) {
    let (way, seconds) = (Direction::all()[index], stretch.seconds());
    if seconds < SHORTEST {
        return;
    }
    let (level, longest) =
        ((stretch.level * LEVELS_PER_G).round() as usize, &mut verdict.sustained[index]);
    while longest.len() < level {
        longest.push(((longest.len() + 1) as f64 / LEVELS_PER_G, 0.0));
    }
    longest[level - 1].1 = longest[level - 1].1.max(seconds);
    let share = stretch.level / way.limit(verdict.restraint, seconds);
    verdict.weigh(Finding { rule: Rule::Axis(way), stretch, share });
}
