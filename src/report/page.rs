//! The page. It has no script and fetches nothing.

use std::io;

use super::markup::{element, section, table};
use super::svg::{self, PX};
use super::track::Views;
use super::{PICTURE_WIDTH, Report, WholeRun};
use crate::ride::diff::Diff;
use crate::ride::limits::Car;
use crate::ride::{Event, Runs, SeatFigures};
use crate::text::{capitalised, counted};
use crate::words::{EventRow, SummaryRow, Topic};

/// Scaled down to a phone, a wide picture's labels could not be read.
const NARROW_WIDTH: u32 = 360 * PX;

/// A picture at both widths, of which the style sheet shows one.
fn figure(draw: impl Fn(u32) -> io::Result<String>) -> io::Result<String> {
    Ok(format!(
        "<div class=\"wide\">{}</div>\n<div class=\"narrow\">{}</div>",
        draw(PICTURE_WIDTH)?,
        draw(NARROW_WIDTH)?
    ))
}

impl Report {
    pub(super) fn page(&self, runs: &Runs) -> io::Result<String> {
        let (ride, cursor) = (&self.first, self.first.history.latest());
        let (summary, name) = (&ride.summary, &cursor.track.name);
        let track = figure(|width| {
            let views = Views::new(ride, width);
            svg::draw([width, views.height()], "The track", |area| views.draw(area))
        })?;
        let charts = figure(|width| {
            let charts = self.charts(width);
            svg::draw([width, charts.height()], "Charts of the ride", |area| charts.draw(area))
        })?;
        let limits = capitalised(&summary.limits.in_full(summary.units()));
        let notices = summary.notices.iter().map(ToString::to_string).chain(runs.second_notices());
        let assumed: String =
            notices.chain([ride.settings()]).map(|it| element("li", &capitalised(&it))).collect();
        let sections = [
            section("Track, coloured by vertical force", &track),
            section("Summary", &self.overview()),
            section("Audit", &ride.audit()),
            section("Compared run", &self.comparison(runs)),
            section("Charts", &charts),
            section("Seats", &ride.seats()),
            section("Limits", &element("p", &limits)),
            section("Energy", &element("p", &summary.energy_in_words())),
            section("Events", &ride.event_table(summary.events.iter())),
            section("Assumptions", &format!("<ul>{assumed}</ul>")),
        ];
        Ok(format!(
            "<!doctype html>\n<html lang=\"en\"><head><meta charset=\"utf-8\">\n\
            <meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n\
            <link rel=\"icon\" href=\"data:,\">{}\n<style>\n{}</style></head>\n\
            <body><header>{}{}{}</header>\n{}\n{}<footer>Made by Heartline {}.</footer></body></html>\n",
            element("title", name),
            include_str!("page.css"),
            element("h1", name),
            element("p", &cursor.method_in_words()),
            element("p", &capitalised(&summary.ending())),
            ride.headline(),
            sections.concat(),
            env!("CARGO_PKG_VERSION"),
        ))
    }

    fn overview(&self) -> String {
        let second = self.second.as_ref();
        let (own, other) = (self.first.overview(), second.map(|(_, run)| run.overview()));
        let headings = second.map(|(name, _)| vec![String::new(), "this run".into(), name.clone()]);
        let row = |(label, text): (&str, String)| {
            let beside = other
                .iter()
                .flatten()
                .filter(|(same, _)| *same == label)
                .map(|(_, text)| text.clone());
            ([label.into(), text].into_iter().chain(beside).collect(), false)
        };
        table(&headings.unwrap_or_default(), own.into_iter().map(row))
    }

    fn comparison(&self, runs: &Runs) -> String {
        if let Some((name, _)) = &self.overlay {
            return element("p", &format!("{name} is orange on the charts."));
        }
        let Some(((name, run), start)) = self.second.as_ref().zip(runs.second.as_ref()) else {
            return String::new();
        };
        let parting = Diff::between(&runs.first, start, None).ok().map(|mut diff| {
            while diff.first.is_none() && diff.extend() {}
            diff.first.map_or(" The two never differ.".into(), |first| {
                format!(
                    " They first differ at tick {}: {}.",
                    first.at.tick,
                    first.describe(["this run", name])
                )
            })
        });
        let verdicts = format!(
            "Its limits: {}. {}",
            run.summary.limits.in_words(run.summary.units()),
            run.summary.energy_in_words()
        );
        element("p", &format!("{name} is orange on the charts.{}", parting.unwrap_or_default()))
            + &element("p", &verdicts)
            + &run.audit()
    }
}

impl WholeRun {
    fn headline(&self) -> String {
        let fact = |(label, value): (&str, String)| {
            format!("<div>{}{}</div>", element("dt", label), element("dd", &value))
        };
        format!("<dl>{}</dl>", self.facts().map(fact).concat())
    }

    /// The summary's rows, without those that have a section of their own.
    fn overview(&self) -> Vec<(&'static str, String)> {
        let has_section =
            |row: &SummaryRow| matches!(row.topic, Topic::Seats | Topic::Energy | Topic::Limits);
        let rows = self.summary.rows().into_iter().filter(|row| !has_section(row));
        rows.map(|row| (row.topic.label(), row.stacked())).collect()
    }

    fn seats(&self) -> String {
        let seats = if self.summary.seats.len() > 1 {
            &self.summary.seats[..]
        } else {
            return String::new();
        };
        let headings: Vec<String> =
            [""].into_iter().chain(SeatFigures::LABELS).map(String::from).collect();
        let row = |(index, seat): (usize, &SeatFigures)| {
            let name = Car { index, of: seats.len() }.label();
            (
                [name].into_iter().chain(seat.in_words(self.summary.units())).collect(),
                seat.margin < 0.0,
            )
        };
        table(&headings, seats.iter().enumerate().map(row))
    }

    /// Of a trace.
    fn audit(&self) -> String {
        let Some(trace) = self.history.latest().trace() else {
            return String::new();
        };
        let verdict = match self.summary.findings().count() {
            0 => format!("{} keeps all of the solver's rules.", trace.name()),
            count => format!("{} has {}.", trace.name(), counted(count, "finding")),
        };
        let largest = self.summary.largest.iter().map(|it| format!(" The largest {it}."));
        element("p", &(verdict + &largest.collect::<String>()))
            + &self.event_table(self.summary.findings())
    }

    fn event_table<'e>(&self, events: impl Iterator<Item = &'e Event>) -> String {
        let units = self.summary.units();
        let row = |event: &Event| {
            let row = event.row(units);
            ([&row.place[..], &[row.text()]].concat(), event.is_alarm())
        };
        table(&[&EventRow::headings(units)[..], &["event".into()]].concat(), events.map(row))
    }

    fn settings(&self) -> String {
        format!("the settings are {}", self.history.track().settings.in_words().join(" "))
    }
}
