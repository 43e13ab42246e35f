//! A ride at a glance, in words: the same for `run`, the Events view and the report.

use crate::ride::limits::AXES;
use crate::ride::{Cursor, Peak, Summary, car_name};
use crate::text::{Units, brief, counted, interval, signed};
use crate::tick::End;
use crate::track::{Named, Seat, Track};

impl Cursor {
    /// How the run is made, in one line.
    pub fn method_in_words(&self) -> String {
        let (track, settings) = (&self.track, &self.track.settings);
        let train = track.train.as_ref().map(|train| {
            let seat = car_name(train.seat, train.cars);
            format!(
                ", {} cars {} apart, seen from {seat}",
                train.cars,
                track.units().length(settings.car_spacing)
            )
        });
        let method = match self.trace() {
            Some(trace) => format!("the trace {}", trace.name()),
            None => format!(
                "{}, {}, dt {}, {} bank",
                settings.solver.name(),
                settings.precision.name(),
                interval(self.dt),
                track.bank().name()
            ),
        };
        method + &train.unwrap_or_default()
    }
}

impl Summary {
    /// Each label with what there is to say of it. A train's `seats` are a table of several lines.
    pub fn overview(&self, track: &Track) -> Vec<(&'static str, String)> {
        let (figures, last, units) = (&self.figures, &self.last, track.units());
        let place =
            |peak: &Peak| format!("at {}, {:.1} s", units.distance(peak.at.s, 0), peak.at.t);
        let force = |(axis, [least, most]): (usize, &[Peak; 2])| {
            let side = |peak: &Peak| format!("{} g {}", signed(peak.value, 2), place(peak));

            let remark = |peak: Peak| {
                Some(format!("\n{} g is {}", signed(peak.value, 2), track.remark_at(peak.at.s)?))
            };
            let remarks: String =
                figures.notable(axis).into_iter().flatten().filter_map(remark).collect();
            format!("{:<29} {}{remarks}", side(least), side(most))
        };
        let end = match self.end {
            None => "still being solved".into(),
            Some(End::FINISHED) => End::FINISHED.name().into(),
            Some(end) => format!("{}: {}", end.name(), self.ending()),
        };
        let laps = (track.curve.is_closed() && track.settings.laps > 1)
            .then(|| format!(" a lap, {} laps", track.settings.laps));
        let (speed, drop) = (&figures.top_speed, &figures.largest_drop);
        let familiar =
            (units == Units::Metric).then(|| format!(" ({:.0} km/h)", 3.6 * speed.value));
        let mut lines = vec![
            ("end", end),
            ("length", units.distance(track.curve.length(), 1) + &laps.unwrap_or_default()),
            (
                "duration",
                format!(
                    "{:.3} s, {}, ending at {}",
                    last.t,
                    counted(last.tick as usize, "tick"),
                    units.speed(last.speed)
                ),
            ),
            (
                "top speed",
                format!(
                    "{}{} {}",
                    units.speed(speed.value),
                    familiar.unwrap_or_default(),
                    place(speed)
                ),
            ),
            (
                "largest drop",
                format!("{}, starting {}", units.distance(drop.value, 1), place(drop)),
            ),
            ("airtime", format!("{:.1} s", figures.airtime)),
            ("inversions", figures.inversions.to_string()),
        ];
        lines.extend(AXES.into_iter().zip(figures.g.iter().enumerate().map(force)));
        lines.extend((self.seats.len() > 1).then(|| ("seats", self.seats_side_by_side())));
        lines.extend([
            (
                "cost",
                format!("{}, a measure of discomfort from force and rotation", brief(last.cost, 4)),
            ),
            ("energy", self.energy_verdict.clone()),
            ("limits", self.limits.in_full()),
        ]);
        lines
    }

    fn seats_side_by_side(&self) -> String {
        let [front, middle, back] =
            Seat::NAMED.map(|seat| self.seats[seat.index(self.seats.len() as u32)].in_words());
        let heading = format!("{:<14}{:<17}{:<17}back", "", "front", "middle");
        let line = |row: usize| {
            format!(
                "\n{:<14}{:<17}{:<17}{}",
                front[row].0, front[row].1, middle[row].1, back[row].1
            )
        };
        heading + &(0..front.len()).map(line).collect::<String>()
    }
}
