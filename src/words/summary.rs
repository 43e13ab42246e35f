//! A ride at a glance: the rows of its summary, the same for `run`, the inspector and the report.

use super::Audience;
use super::ending::OPTIMISE_COMMANDS;
use crate::ride::limits::{AXES, CarInTrain};
use crate::ride::{EnergyVerdict, PeakValue, RunCursor, SeatFigures, Summary};
use crate::text::{UnitSystem, format_compact, format_count, format_duration, format_signed};
use crate::tick::End;
use crate::track::{Named, Seat};

/// What a row of the summary is about.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum SummaryTopic {
    End,
    Length,
    Duration,
    TopSpeed,
    LargestDrop,
    Airtime,
    Inversions,
    /// The force along an axis, as an index into [`AXES`].
    Force(usize),
    Seats,
    Cost,
    Energy,
    Limits,
}

pub struct SummaryRow {
    pub topic: SummaryTopic,
    /// Most rows have one value. A force has its minimum and its maximum.
    pub values: Vec<String>,
    /// Each remark is a further line.
    pub remarks: Vec<String>,
}

impl SummaryTopic {
    pub fn label(self) -> &'static str {
        match self {
            Self::End => "end",
            Self::Length => "length",
            Self::Duration => "duration",
            Self::TopSpeed => "top speed",
            Self::LargestDrop => "largest drop",
            Self::Airtime => "airtime",
            Self::Inversions => "inversions",
            Self::Force(axis) => AXES[axis],
            Self::Seats => "seats",
            Self::Cost => "cost",
            Self::Energy => "energy",
            Self::Limits => "limits",
        }
    }
}

impl SummaryRow {
    fn new(topic: SummaryTopic, value: String) -> Self {
        Self { topic, values: vec![value], remarks: Vec::new() }
    }

    /// The values side by side in the columns of a terminal, with the remarks below them.
    pub fn format_side_by_side(&self) -> String {
        let padded: Vec<String> = self.values.iter().map(|value| format!("{value:<29}")).collect();
        let line = padded.join(" ").trim_end().to_owned();
        [&[line], &self.remarks[..]].concat().join("\n")
    }

    /// Each value and each remark on a line of its own.
    pub fn format_stacked(&self) -> String {
        [&self.values[..], &self.remarks].concat().join("\n")
    }
}

impl Summary {
    /// What to try on a solved ride that exceeds the limits. A stall's advice has said it already.
    pub(crate) fn limits_advice(&self) -> Option<String> {
        let is_over_limits = self.is_over_limits() && self.limits.is_of_whole_ride();
        (is_over_limits && self.analysis.is_none())
            .then(|| format!("{OPTIMISE_COMMANDS} looks for a shape that stays within the limits."))
    }

    pub(crate) fn describe_energy(&self) -> String {
        let verdict = self.energy.describe(self.units());
        let Some(stall) = &self.stall else { return verdict };
        let losses = stall.describe_losses(&self.track);
        match self.energy {
            // The drift of the whole ride is mostly that of rocking back and forth after the stall.
            EnergyVerdict::GravityTerm { round_off: None, .. }
            | EnergyVerdict::Conserved { .. } => losses,
            _ => format!("{losses} {verdict}"),
        }
    }

    pub(crate) fn table_rows(&self) -> Vec<SummaryRow> {
        let figures = &self.figures;
        let mut rows = vec![
            self.end_row(),
            SummaryRow::new(SummaryTopic::Length, self.format_length()),
            SummaryRow::new(SummaryTopic::Duration, self.format_duration()),
            SummaryRow::new(SummaryTopic::TopSpeed, self.format_top_speed()),
            SummaryRow::new(SummaryTopic::LargestDrop, self.format_largest_drop()),
            SummaryRow::new(SummaryTopic::Airtime, self.units().format_time(figures.airtime, 1)),
            SummaryRow::new(SummaryTopic::Inversions, figures.inversions.to_string()),
        ];
        rows.extend((0..AXES.len()).map(|axis| self.force_row(axis)));
        if self.seats.len() > 1 {
            rows.push(self.seats_row());
        }
        let cost = format_compact(self.last.cost, 4);
        let cost = format!("{cost}, a measure of discomfort from force and rotation");
        rows.push(SummaryRow::new(SummaryTopic::Cost, cost));
        rows.push(SummaryRow::new(SummaryTopic::Energy, self.describe_energy()));
        let limits = SummaryRow::new(
            SummaryTopic::Limits,
            self.limits.describe_with_disclaimer(self.units()),
        );
        rows.push(SummaryRow { remarks: Vec::from_iter(self.limits_advice()), ..limits });
        rows
    }

    fn format_peak_location(&self, peak: &PeakValue) -> String {
        let units = self.units();
        format!("at {}, {}", units.format_distance(peak.at.s, 0), units.format_time(peak.at.t, 1))
    }

    fn end_row(&self) -> SummaryRow {
        let full_stop = if self.stall.is_some() { "." } else { "" };
        let sentences = self.ending_sentences(Audience::Terminal);
        let mut sentences = sentences.into_iter().map(|sentence| sentence + full_stop);
        let first = sentences.next().unwrap_or_default();
        let value = match self.end {
            None => "still being solved".into(),
            Some(End::FINISHED) => End::FINISHED.name().into(),
            Some(end) => format!("{}: {first}", end.name()),
        };
        SummaryRow { remarks: sentences.collect(), ..SummaryRow::new(SummaryTopic::End, value) }
    }

    fn format_length(&self) -> String {
        let length = self.units().format_distance(self.track.curve.length(), 1);
        match self.track.settings.laps {
            laps @ 2.. if self.track.curve.is_closed() => format!("{length} a lap, {laps} laps"),
            _ => length,
        }
    }

    fn format_duration(&self) -> String {
        let ticks = format_count(self.last.tick as usize, "tick");
        let speed = self.units().format_speed(self.last.speed);
        format!("{:.3} s, {ticks}, ending at {speed}", self.last.t)
    }

    fn format_top_speed(&self) -> String {
        let peak = &self.figures.top_speed;
        let mut speed = self.units().format_speed(peak.value);
        if self.units().system == UnitSystem::Metric {
            speed += &format!(" ({:.*} km/h)", self.units().time_decimals(0), 3.6 * peak.value);
        }
        format!("{speed} {}", self.format_peak_location(peak))
    }

    fn format_largest_drop(&self) -> String {
        let drop = &self.figures.largest_drop;
        format!(
            "{}, starting {}",
            self.units().format_distance(drop.value, 1),
            self.format_peak_location(drop)
        )
    }

    fn force_row(&self, axis: usize) -> SummaryRow {
        let value = |peak: &PeakValue| {
            format!("{} g {}", format_signed(peak.value, 2), self.format_peak_location(peak))
        };
        let remark = |peak: PeakValue| {
            let remark = self.track.location_hint_at(peak.at.s)?;
            Some(format!("{} g is {remark}", format_signed(peak.value, 2)))
        };
        SummaryRow {
            topic: SummaryTopic::Force(axis),
            values: self.figures.g[axis].iter().map(value).collect(),
            remarks: self
                .figures
                .notable_peaks(axis)
                .into_iter()
                .flatten()
                .filter_map(remark)
                .collect(),
        }
    }

    /// A small table of the front, middle and back cars.
    fn seats_row(&self) -> SummaryRow {
        let cars = self.seats.len() as u32;
        let [front, middle, back] =
            Seat::NAMED.map(|seat| self.seats[seat.index(cars)].format_figures(self));
        let line = |[label, front, middle, back]: [&str; 4]| {
            format!("{label:<14}{front:<17}{middle:<17}{back}")
        };
        let labels = SeatFigures::LABELS.into_iter().enumerate();
        SummaryRow {
            topic: SummaryTopic::Seats,
            values: vec![line(["", "front", "middle", "back"])],
            remarks: labels
                .map(|(index, label)| line([label, &front[index], &middle[index], &back[index]]))
                .collect(),
        }
    }
}

impl SeatFigures {
    pub const LABELS: [&str; 6] =
        [AXES[0], AXES[1], AXES[2], "airtime", "limit margin", "smallest at"];

    /// One figure for each of [`Self::LABELS`].
    pub fn format_figures(&self, summary: &Summary) -> [String; 6] {
        let [vertical, lateral, longitudinal] =
            self.g.map(|ends| ends.map(|g| format_signed(g, 2)).join(" to "));
        let airtime = summary.units().format_time(self.airtime, 1);
        let margin = match summary.limits.has_modelled_forces() {
            true => format!("{}%", format_signed(100.0 * self.margin, 0)),
            false => "none".into(),
        };
        let closest = self.closest_check.filter(|_| summary.limits.has_modelled_forces());
        let place = closest.map(|check| summary.units().format_distance(check.interval.from.s, 0));
        [vertical, lateral, longitudinal, airtime, margin, place.unwrap_or("none".into())]
    }
}

impl RunCursor {
    /// How the run is made, in one line.
    pub fn describe_method(&self) -> String {
        let track = &self.track;
        let mut text = match self.trace() {
            Some(trace) => format!("the trace {}", trace.name()),
            None => {
                let solver = track.settings.solver.name();
                let precision = track.settings.precision.name();
                let bank = track.bank_rule().name();
                format!("{solver}, {precision}, dt {}, {bank} bank", format_duration(self.dt))
            }
        };
        if let Some(train) = &track.train {
            let spacing = track.units().format_length(track.settings.car_spacing);
            let seat = CarInTrain { index: train.seat, count: train.cars };
            text += &format!(", {} cars {spacing} apart, seen from {seat}", train.cars);
        }
        text
    }
}
