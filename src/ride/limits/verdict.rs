//! What the limits make of a ride.

use super::brief::BriefPeak;
use super::envelope::SHORTEST;
use super::finding::{LimitCheck, Rule};
use crate::ride::Event;
use crate::text::{Units, counted, signed};
use crate::tick::EventKind;
use crate::track::Restraint;

/// Keeps memory bounded on any ride.
const MAX_EXCESSES: usize = 200;

/// How much of the ride has been judged.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Coverage {
    Whole,
    /// This many metres of that many: the user stopped it, or it is still being solved.
    Cut(f64, f64),
    /// The same, for a ride that could not get to its end. It has no pass.
    Unfinished(f64, f64),
}

/// Indicative only: the limits come from public transcriptions of the standard.
#[derive(Clone, Debug)]
pub struct Verdict {
    pub restraint: Restraint,
    pub coverage: Coverage,
    /// In a train, the car that it is about: the worst.
    pub car: Option<String>,
    pub units: Units,
    /// The finding with the smallest margin.
    pub closest: Option<LimitCheck>,
    /// The worst finding of each separate time that the limits were broken.
    pub excesses: Vec<LimitCheck>,
    pub brief_peaks: Vec<BriefPeak>,
    unlisted: bool,
    /// For each direction, the longest stretch at each level, as (g, seconds).
    pub sustained: [Vec<(f64, f64)>; 6],
}

impl Verdict {
    pub(super) fn new(restraint: Restraint) -> Self {
        Self {
            restraint,
            coverage: Coverage::Whole,
            car: None,
            units: Units::Metric,
            closest: None,
            excesses: Vec::new(),
            brief_peaks: Vec::new(),
            unlisted: false,
            sustained: Default::default(),
        }
    }

    pub fn passes(&self) -> bool {
        self.excesses.is_empty() && !matches!(self.coverage, Coverage::Unfinished(..))
    }

    /// The share of the nearest limit that is left; negative if one is broken.
    pub fn margin(&self) -> f64 {
        1.0 - self.closest.map_or(0.0, |closest| closest.share)
    }

    /// The summary, and what it is worth.
    pub fn in_full(&self) -> String {
        format!("{}. Indicative, not a certification.", self.summary())
    }

    pub fn summary(&self) -> String {
        let within = if self.excesses.is_empty() { "within the limits" } else { "over the limits" };
        let judged = |ridden: f64, whole: f64| {
            format!(
                "only {:.0} of {} judged",
                ridden * self.units.of("m").1,
                self.units.distance(whole, 0)
            )
        };
        let outcome = match self.coverage {
            Coverage::Whole => within.into(),
            Coverage::Cut(ridden, whole) => {
                format!("{within} as far as it went ({})", judged(ridden, whole))
            }
            Coverage::Unfinished(ridden, whole) => {
                let over =
                    if self.excesses.is_empty() { "no pass, as" } else { "over the limits, and" };
                format!("{over} the ride does not finish ({})", judged(ridden, whole))
            }
        };
        let place = self.closest.map(|it| {
            format!(
                ", {}, at {}",
                self.closest_call(&it),
                self.units.distance(it.stretch.from.s, 0)
            )
        });
        let unjudged = match self.brief_peaks.len() {
            0 => String::new(),
            count => format!(
                ". Peaks under {SHORTEST} s are not judged: the events list {} outside the limits",
                counted(count, "such peak")
            ),
        };
        format!("{outcome}{}{unjudged}", place.unwrap_or_default())
    }

    fn closest_call(&self, closest: &LimitCheck) -> String {
        let percent = 100.0 * self.margin();
        let decimals = usize::from(percent.abs() < 10.0);
        format!(
            "smallest margin {}%: {}{}",
            signed(percent, decimals),
            closest.describe(),
            self.in_car()
        )
    }

    fn in_car(&self) -> String {
        self.car.as_ref().map(|car| format!(", in {car}")).unwrap_or_default()
    }

    /// Each excess, or if there is none, the smallest margin; and each peak that was not judged.
    pub fn events(&self) -> impl Iterator<Item = Event> {
        let closest = self.closest.filter(|_| self.excesses.is_empty());
        let margin = closest.map(|it| Event {
            kind: EventKind::Peak,
            message: self.closest_call(&it),
            ..it.event()
        });
        let placed = |event: Event| Event { message: event.message + &self.in_car(), ..event };
        let excesses = self.excesses.iter().map(LimitCheck::event).map(placed);
        excesses.chain(margin).chain(self.brief_peaks.iter().map(BriefPeak::event).map(placed))
    }

    pub fn notice(&self) -> Option<String> {
        self.unlisted.then(|| format!("only the first {MAX_EXCESSES} limit events are listed"))
    }

    /// Tidies up once the last stretch has been weighed.
    pub(super) fn close(&mut self) {
        let worst = self.excesses.iter().max_by(|a, b| a.share.total_cmp(&b.share));
        self.closest = worst.copied().filter(|_| !self.unlisted).or(self.closest);
        // A peak within an excess has been judged. The filter delays the excess by a moment.
        self.brief_peaks.retain(|peak| {
            !self.excesses.iter().any(|LimitCheck { stretch, .. }| {
                stretch.from.t - SHORTEST < peak.span[1] && peak.span[0] < stretch.until.t
            })
        });
    }

    pub(super) fn weigh(&mut self, mut finding: LimitCheck) {
        if self.closest.is_none_or(|closest| finding.share > closest.share) {
            self.closest = Some(finding);
        }
        if finding.share <= 1.0 + 1e-9 {
            return;
        }
        // One excess may break several rules, at many levels. The worst of them stands for all.
        let (stretch, axes) = (finding.stretch, finding.rule.axes());
        self.excesses.retain(|earlier| {
            let same = earlier.rule.axes().iter().any(|axis| axes.contains(axis))
                && earlier.stretch.until.t > stretch.from.t
                && earlier.stretch.from.t < stretch.until.t;
            if same && rank(earlier) > rank(&finding) {
                finding = *earlier;
            }
            !same
        });
        if self.excesses.len() < MAX_EXCESSES {
            self.excesses.push(finding);
        } else {
            self.unlisted = true;
        }
    }
}

/// How bad a finding is. Of two excesses, one axis is named if a second adds next to nothing.
fn rank(finding: &LimitCheck) -> f64 {
    match finding.rule {
        Rule::Combined(_) if finding.share > 1.0 => {
            (finding.share / 1.02).max(1.0 + 1e-3 * (finding.share - 1.0))
        }
        _ => finding.share,
    }
}
