//! The page. It has no script and fetches nothing.

use std::io;

use super::markup::{element, section, table};
use super::svg::{self, PX};
use super::track::Views;
use super::{PICTURE_WIDTH, Report, WholeRun};
use crate::ride::diff::Diff;
use crate::ride::{Event, Runs, SeatFigures, car_name};
use crate::text::{capitalised, counted};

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
        let limits = capitalised(&summary.limits.in_full());
        let notices = summary.notices.iter().cloned().chain(runs.second_notices());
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
            section("Energy", &element("p", &summary.energy_verdict)),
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
            element("p", &capitalised(summary.ending())),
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
        let verdicts =
            format!("Its limits: {}. {}", run.summary.limits.summary(), run.summary.energy_verdict);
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

    /// Without what has a section of its own, and with a line where the terminal has a gap.
    fn overview(&self) -> Vec<(&'static str, String)> {
        let lines = self
            .summary
            .overview(self.history.track())
            .into_iter()
            .filter(|(label, _)| !["seats", "energy", "limits"].contains(label));
        lines
            .map(|(label, text)| {
                (
                    label,
                    text.replacen(" s ", " s\n", usize::from(text.matches(" g at ").count() == 2)),
                )
            })
            .collect()
    }

    fn seats(&self) -> String {
        let seats = if self.summary.seats.len() > 1 {
            &self.summary.seats[..]
        } else {
            return String::new();
        };
        let headings: Vec<String> = [""]
            .into_iter()
            .chain(seats[0].in_words().map(|(label, _)| label))
            .map(String::from)
            .collect();
        let row = |(index, seat): (usize, &SeatFigures)| {
            let name = car_name(index, seats.len()).trim_start_matches("the ").to_owned();
            (
                [name].into_iter().chain(seat.in_words().map(|(_, text)| text)).collect(),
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
        let largest =
            self.summary.largest.iter().map(|it| format!(" {}.", capitalised(&it.describe())));
        element("p", &(verdict + &largest.collect::<String>()))
            + &self.event_table(self.summary.findings())
    }

    fn event_table<'e>(&self, events: impl Iterator<Item = &'e Event>) -> String {
        let (unit, factor) = self.history.track().units().of("m");
        let row = |Event { kind, at, message, .. }: &Event| {
            let place =
                [at.tick.to_string(), format!("{:.2}", at.t), format!("{:.1}", at.s * factor)];
            (
                place.into_iter().chain([format!("{}: {message}", kind.name())]).collect(),
                kind.is_alarm(),
            )
        };
        table(&["tick", "s", unit, "event"].map(String::from), events.map(row))
    }

    fn settings(&self) -> String {
        format!("the settings are {}", self.history.track().settings.in_words().join(" "))
    }
}
