//! What every car of the train feels, and the limits for each.

use crate::ride::Cursor;
use crate::ride::events::detect::is_airtime;
use crate::ride::limits::{AXES, Judge, Verdict};
use crate::text::signed;
use crate::tick::{Moment, SeatReadout};

#[derive(Clone, Copy, Debug)]
pub struct SeatFigures {
    /// The least and the most of vertical, lateral and longitudinal g.
    pub g: [[f64; 2]; 3],
    /// Seconds below 0 g.
    pub airtime: f64,
    /// The share of the nearest limit that is left.
    pub margin: f64,
}

impl SeatFigures {
    /// Each with its label.
    pub fn in_words(&self) -> [(&'static str, String); 5] {
        let [vertical, lateral, longitudinal] =
            [0, 1, 2].map(|axis| (AXES[axis], self.g[axis].map(|g| signed(g, 2)).join(" to ")));
        [
            vertical,
            lateral,
            longitudinal,
            ("airtime", format!("{:.1} s", self.airtime)),
            ("limit margin", format!("{}%", signed(100.0 * self.margin, 0))),
        ]
    }
}

/// From the front to the back.
#[derive(Clone, Debug)]
pub struct Seats(Vec<(SeatFigures, Judge)>);

impl Seats {
    pub fn new(cursor: &Cursor) -> Self {
        let begun = |seat: SeatReadout| {
            let at = Moment { s: seat.s, ..(&cursor.now).into() };
            let figures = SeatFigures { g: seat.g.map(|g| [g; 2]), airtime: 0.0, margin: 1.0 };
            (figures, Judge::new(cursor.track.settings.restraint, at, seat.g))
        };
        Self(cursor.seats().map(begun).collect())
    }

    pub fn record(&mut self, cursor: &Cursor) {
        for ((figures, judge), seat) in self.0.iter_mut().zip(cursor.seats()) {
            for ([least, most], g) in figures.g.iter_mut().zip(seat.g) {
                (*least, *most) = (least.min(g), most.max(g));
            }
            if is_airtime(seat.g) {
                figures.airtime += cursor.now.dt;
            }
            judge.record(Moment { s: seat.s, ..(&cursor.now).into() }, seat.g);
        }
    }

    /// Each car's figures, and the verdict on the one with the smallest margin.
    pub fn verdict(&self) -> (Vec<SeatFigures>, Verdict) {
        let mut verdicts: Vec<Verdict> = self.0.iter().map(|(_, judge)| judge.verdict()).collect();
        let figures: Vec<_> = self
            .0
            .iter()
            .zip(&verdicts)
            .map(|((figures, _), verdict)| SeatFigures { margin: verdict.margin(), ..*figures })
            .collect();
        let worst = (0..figures.len())
            .min_by(|&a, &b| figures[a].margin.total_cmp(&figures[b].margin))
            .unwrap_or(0);
        let mut verdict = verdicts.swap_remove(worst);
        verdict.car = (figures.len() > 1).then(|| car_name(worst, figures.len()));
        (figures, verdict)
    }
}

/// Of the car at `index` from the front.
pub fn car_name(index: usize, cars: usize) -> String {
    match index + 1 {
        1 => "the front car".into(),
        number if number == cars => "the back car".into(),
        number => format!("car {number} of {cars}"),
    }
}
