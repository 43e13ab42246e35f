//! Riding one track at a ladder of time steps, to see which are fine enough.

use std::sync::Arc;

use crate::files::FileError;
use crate::ride::{Cursor, Ride};
use crate::solver::{Bank, Method};
use crate::tick::End;
use crate::track::{Overrides, Track};

const RUNGS: i32 = 7;
/// The ladder starts at up to 16 times the track's own `dt`, but no coarser than this, s.
const COARSEST: f64 = 0.07;
/// A `dt` is adequate within these of the best ride: relative duration, g, and J/kg of drift.
pub const DURATION_TOLERANCE: f64 = 0.001;
pub const FORCE_TOLERANCE: f64 = 0.05;
pub const DRIFT_TOLERANCE: f64 = 1.0;
/// Durations closer than this (s) differ by round-off, and show no order.
const NOISE: f64 = 1e-9;
/// Orders this close are the same.
const AGREEMENT: f64 = 0.25;

pub struct Trial {
    pub dt: f64,
    pub end: End,
    pub duration: f64,
    /// The vertical force farthest from 0, g.
    pub peak_g: f64,
    /// At the end, J/kg.
    pub drift: f64,
    /// From the durations of this rung and the two coarser ones.
    pub order: Option<f64>,
}

pub struct Convergence {
    pub solver: Method,
    /// Coarsest first.
    pub rungs: Vec<Trial>,
    /// The largest `dt` that is adequate, as is every finer one.
    pub adequate_dt: Option<f64>,
    /// Why there is no order, or not the method's own.
    pub note: Option<String>,
}

impl Convergence {
    /// The order that the rungs agree on, if they do. Any one of them can be a fluke.
    pub fn order(&self) -> Option<f64> {
        let mut orders: Vec<f64> = self.rungs.iter().filter_map(|rung| rung.order).collect();
        orders.sort_by(f64::total_cmp);
        let median = *orders.get(orders.len() / 2)?;
        let strays = orders.iter().filter(|order| (*order - median).abs() > AGREEMENT).count();
        (orders.len() >= 3 && strays <= orders.len() / 4).then_some(median)
    }

    /// Why there is no order, or not the method's own.
    fn explain(&self, track: &Track) -> Option<String> {
        let is_measured = matches!(track.bank(), Bank::Instant | Bank::Blend);
        let own = if self.solver == Method::Verlet { 2.0 } else { 1.0 };
        Some(match self.order() {
            Some(order) if (order - own).abs() <= AGREEMENT => return None,
            Some(order) if order < own && self.solver == Method::Verlet && is_measured => {
                "this bank is first order with either solver".into()
            }
            Some(_) => "errors of opposite sign, or at the start and the end, mask the method's own".into(),
            None if self.rungs.windows(2).any(|pair| pair[0].end != pair[1].end) => {
                "the rides do not all end the same way".into()
            }
            None => "the durations do not shrink steadily, as where a tick falls at a zone's edge, a stop or a jump counts for more than the method".into(),
        })
    }
}

/// Rides both solvers. `progress` hears the share of the work that is done.
pub fn converge(
    track: &Track,
    mut progress: impl FnMut(f64),
) -> Result<[Convergence; 2], FileError> {
    let own = track.settings.dt;
    let top = [16.0, 8.0, 4.0, 2.0]
        .map(|factor| factor * own)
        .into_iter()
        .find(|&dt| dt <= COARSEST)
        .unwrap_or(own);
    let mut ladders = [Method::V3, Method::Verlet].map(|solver| Convergence {
        solver,
        rungs: Vec::new(),
        adequate_dt: None,
        note: None,
    });
    let whole = 2.0_f64.powi(RUNGS + 1);
    // The finest rung is built first, so that one past the limits is refused before any work.
    let variant = |solver: Method, rung: i32| {
        track.with(&Overrides {
            solver: Some(solver),
            dt: Some(top / 2.0_f64.powi(rung)),
            ..Overrides::default()
        })
    };
    variant(Method::V3, RUNGS - 1)?;
    for rung in 0..RUNGS {
        for (index, ladder) in (0..).zip(&mut ladders) {
            let work = 2.0_f64.powi(rung);
            let mut ridden = ride(variant(ladder.solver, rung)?, |share| {
                progress(work * (2.0 + f64::from(index) + share) / whole)
            });
            if let [.., coarse, middle] = &ladder.rungs[..] {
                let (first, second) =
                    (coarse.duration - middle.duration, middle.duration - ridden.duration);
                let alike = coarse.end == ridden.end
                    && middle.end == ridden.end
                    && ridden.end != End::TimeLimit;
                ridden.order = (alike && first.abs().min(second.abs()) > NOISE)
                    .then(|| libm::log2((first / second).abs()));
            }
            ladder.rungs.push(ridden);
        }
    }
    let adequate = ladders.each_ref().map(|ladder| adequate_dt(ladder, &ladders[1]));
    for (ladder, dt) in ladders.iter_mut().zip(adequate) {
        (ladder.adequate_dt, ladder.note) = (dt, ladder.explain(track));
        if ladder.order().is_none() {
            ladder.rungs.iter_mut().for_each(|rung| rung.order = None);
        }
    }
    Ok(ladders)
}

fn ride(track: Track, mut progress: impl FnMut(f64)) -> Trial {
    let distance = track.distance();
    let mut ride = Ride::new(Cursor::new(Arc::new(track)));
    let end = loop {
        if let Err(end) = ride.step_to(ride.cursor.now.tick + (1 << 14)) {
            break end;
        }
        progress(ride.cursor.now.place.s / distance);
    };
    let (summary, cursor) = (ride.summary(), &ride.cursor);
    let [least, most] = summary.figures.g[0].map(|peak| peak.value);
    let peak_g = if most >= -least { most } else { least };
    Trial {
        dt: cursor.dt,
        end,
        duration: summary.last.t,
        peak_g,
        drift: summary.last.ledger.drift() / cursor.mass,
        order: None,
    }
}

/// The yardstick is the finest `verlet` ride, and counts only if the one before it agrees.
fn adequate_dt(ladder: &Convergence, verlet: &Convergence) -> Option<f64> {
    let [.., second, best] = &verlet.rungs[..] else { return None };
    let agrees = |rung: &&Trial| {
        rung.end == best.end
            && (rung.duration - best.duration).abs() <= DURATION_TOLERANCE * best.duration
            && (rung.peak_g - best.peak_g).abs() <= FORCE_TOLERANCE
            && rung.drift.abs() <= DRIFT_TOLERANCE
    };
    ladder
        .rungs
        .iter()
        .rev()
        .take_while(agrees)
        .last()
        .filter(|_| agrees(&second))
        .map(|rung| rung.dt)
}
