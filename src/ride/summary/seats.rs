//! What every car of the train feels, and the limits for each.

use crate::ride::RunCursor;
use crate::ride::events::detect::is_airtime;
use crate::ride::limits::{CarInTrain, LimitCheck, LimitChecker, Verdict};
use crate::tick::{SeatReadout, TickTimeAndPlace};

#[derive(Clone, Copy, Debug)]
pub struct SeatFigures {
    /// The minimum and maximum of vertical, lateral and longitudinal g.
    pub g: [[f64; 2]; 3],
    /// Seconds below 0 g.
    pub airtime: f64,
    /// The fraction of the nearest limit that is left.
    pub margin: f64,
    /// The check with the smallest margin.
    pub closest_check: Option<LimitCheck>,
}

/// Each car's figures and its limit checker, from the front to the back.
#[derive(Clone, Debug)]
pub struct SeatTrackers(Vec<SeatTracker>);

#[derive(Clone, Debug)]
struct SeatTracker {
    figures: SeatFigures,
    checker: LimitChecker,
}

impl SeatTrackers {
    pub fn new(cursor: &RunCursor) -> Self {
        let new_tracker = |seat: SeatReadout| {
            let at = TickTimeAndPlace { s: seat.s, ..(&cursor.now).into() };
            let figures = SeatFigures {
                g: seat.g.map(|g| [g; 2]),
                airtime: 0.0,
                margin: 1.0,
                closest_check: None,
            };
            SeatTracker {
                figures,
                checker: LimitChecker::new(cursor.track.settings.restraint, at, seat.g),
            }
        };
        Self(cursor.seat_readouts().map(new_tracker).collect())
    }

    pub fn record(&mut self, cursor: &RunCursor) {
        for (SeatTracker { figures, checker }, seat) in
            self.0.iter_mut().zip(cursor.seat_readouts())
        {
            for ([min, max], g) in figures.g.iter_mut().zip(seat.g) {
                *min = min.min(g);
                *max = max.max(g);
            }
            if is_airtime(seat.g) {
                figures.airtime += cursor.now.dt;
            }
            checker.record(TickTimeAndPlace { s: seat.s, ..(&cursor.now).into() }, seat.g);
        }
    }

    /// Each car's figures, and the verdict on the one with the smallest margin.
    pub fn figures_and_worst_verdict(&self) -> (Vec<SeatFigures>, Verdict) {
        let mut verdicts: Vec<Verdict> = self.0.iter().map(|seat| seat.checker.verdict()).collect();
        let with_margin = |(seat, verdict): (&SeatTracker, &Verdict)| SeatFigures {
            margin: verdict.margin(),
            closest_check: verdict.closest_check,
            ..seat.figures
        };
        let figures: Vec<_> = self.0.iter().zip(&verdicts).map(with_margin).collect();
        let worst = (0..figures.len())
            .min_by(|&a, &b| figures[a].margin.total_cmp(&figures[b].margin))
            .unwrap_or(0);
        let mut verdict = verdicts.swap_remove(worst);
        verdict.car =
            (figures.len() > 1).then_some(CarInTrain { index: worst, count: figures.len() });
        (figures, verdict)
    }
}
