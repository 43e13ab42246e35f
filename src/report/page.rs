//! The HTML report, which opens with the verdict, has no script, and fetches nothing.

use std::io;

use super::drawing::PX;
use super::markup::{element, section, table};
use super::picture::PORTRAIT_WIDTH;
use super::track::Views;
use super::{Report, WholeRun, charts, svg};
use crate::ride::diff::RunDiff;
use crate::ride::limits::CarInTrain;
use crate::ride::{Event, OpenRuns, SeatFigures};
use crate::text::capitalise_first;
use crate::tick::EventKind;
use crate::words::{EventRow, Audience, SummaryRow, SummaryTopic};

/// The width of figures on a phone, where a scaled-down wide picture would be unreadable.
const NARROW_WIDTH: u32 = 440 * PX;

/// Draws a picture at both widths. The style sheet shows the one that fits.
fn figure(draw: impl Fn(u32) -> io::Result<String>) -> io::Result<String> {
    let wide = draw(PORTRAIT_WIDTH)?;
    let narrow = draw(NARROW_WIDTH)?;
    Ok(format!("<div class=\"wide\">{wide}</div>\n<div class=\"narrow\">{narrow}</div>"))
}

impl Report {
    pub(super) fn page(&self, runs: &OpenRuns) -> io::Result<String> {
        let ride = &self.first;
        let summary = &ride.summary;
        let track = figure(|width| {
            let views = Views::new(ride, [width, u32::MAX]);
            svg::draw([width, views.height()], "The track", |area| views.draw(area))
        })?;
        let charts = figure(|width| {
            let strips = self.every_strip(width);
            let size = [width, charts::height(&strips)];
            svg::draw(size, "Charts of the ride", |area| charts::draw(&strips, area))
        })?;
        let limits = capitalise_first(&summary.limits.describe_with_disclaimer(summary.units()));
        // A side change is a detail of the solver, and nothing that a rider feels.
        let events = summary.events.iter().filter(|event| event.kind != EventKind::SideChange);
        let sections = [
            section("Audit", &ride.audit()),
            section("Track, coloured by vertical force", &track),
            section("Summary", &self.overview()),
            section("Compared run", &self.comparison(runs)),
            section("Charts", &charts),
            section("Seats", &ride.seats()),
            section("Limits", &element("p", &limits)),
            section("Energy", &element("p", &summary.describe_energy())),
            section("Events", &ride.event_table(events)),
            section("Assumptions", &ride.assumptions(runs)),
        ];
        Ok(format!(
            "<!doctype html>\n<html lang=\"en\"><head><meta charset=\"utf-8\">\n\
            <meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n\
            <link rel=\"icon\" href=\"data:,\">{}\n<style>\n{}</style></head>\n\
            <body><header>{}</header>\n{}\n{}<footer>Made by Heartline {}.</footer></body></html>\n",
            element("title", &summary.track.name),
            include_str!("page.css"),
            ride.header(),
            ride.fact_list(),
            sections.concat(),
            env!("CARGO_PKG_VERSION"),
        ))
    }

    fn overview(&self) -> String {
        let other = self.second.as_ref().map(|(_, run)| run.overview()).unwrap_or_default();
        let headings =
            self.second.as_ref().map(|(name, _)| ["", "this run", name].map(String::from));
        let row = |(label, text): (&str, String)| {
            let other_cells = other.iter().filter(|(same, _)| *same == label);
            let other_cells = other_cells.map(|(_, text)| text.clone());
            ([label.into(), text].into_iter().chain(other_cells).collect(), false)
        };
        table(headings.as_ref().map_or(&[], |all| all), self.first.overview().into_iter().map(row))
    }

    fn comparison(&self, runs: &OpenRuns) -> String {
        if let Some((name, _)) = &self.overlay {
            return element("p", &format!("{name} is orange on the charts."));
        }
        let Some(((name, run), start)) = self.second.as_ref().zip(runs.second.as_ref()) else {
            return String::new();
        };
        let first = RunDiff::from_cursors(&runs.first, start, None).and_then(|mut diff| {
            while diff.first_difference.is_none() && diff.compare_next_row() {}
            Ok(diff.outcome()?.cloned())
        });
        let divergence = match first {
            Ok(None) => " The two never differ.".into(),
            Ok(Some(first)) => {
                let how = first.describe(["this run", name]);
                format!(" They first differ at tick {}: {how}.", first.at.tick)
            }
            Err(why) => format!(" {}.", capitalise_first(&why.to_string())),
        };
        let limits = run.summary.limits.describe(run.summary.units());
        let energy = run.summary.describe_energy();
        let paragraphs = [
            element("p", &format!("{name} is orange on the charts against time.{divergence}")),
            element("p", &format!("Its limits: {limits}. {energy}")),
            run.audit(),
        ];
        paragraphs.concat()
    }
}

impl WholeRun {
    fn header(&self) -> String {
        let headline = self.summary.headline();
        let class = if headline.is_alarm { "verdict alarm" } else { "verdict" };
        let verdict = element("p", &capitalise_first(&headline.full_text()));
        let method = format!("Ridden with {}", self.history.latest_cursor().describe_method());
        let reasons: String =
            self.grounds().iter().chain([&method]).map(|text| element("p", text)).collect();
        let name = element("h1", &self.summary.track.name);
        format!("{name}<div class=\"{class}\">{verdict}</div>{reasons}")
    }

    fn fact_list(&self) -> String {
        let fact = |(label, value): (&str, String)| {
            format!("<div>{}{}</div>", element("dt", label), element("dd", &value))
        };
        format!("<dl>{}</dl>", self.facts().map(fact).concat())
    }

    /// The summary's rows, except those that have their own section of the page.
    fn overview(&self) -> Vec<(&'static str, String)> {
        let is_elsewhere = |row: &SummaryRow| {
            matches!(row.topic, SummaryTopic::End | SummaryTopic::Seats | SummaryTopic::Energy | SummaryTopic::Limits)
        };
        let rows = self.summary.table_rows().into_iter().filter(|row| !is_elsewhere(row));
        let end = (SummaryTopic::End.label(), self.summary.end.map_or("", |end| end.name()).into());
        [end].into_iter().chain(rows.map(|row| (row.topic.label(), row.format_stacked()))).collect()
    }

    fn seats(&self) -> String {
        let seats = &self.summary.seats;
        if seats.len() < 2 {
            return String::new();
        }
        let headings: Vec<String> =
            [""].into_iter().chain(SeatFigures::LABELS).map(String::from).collect();
        let row = |(index, seat): (usize, &SeatFigures)| {
            let name = CarInTrain { index, count: seats.len() }.label();
            let figures = seat.format_figures(&self.summary);
            let is_over = seat.margin < 0.0 && self.summary.limits.has_modelled_forces();
            ([name].into_iter().chain(figures).collect(), is_over)
        };
        table(&headings, seats.iter().enumerate().map(row))
    }

    /// The audit's results for a trace. The HTML is empty for a ride that we solved.
    fn audit(&self) -> String {
        let row = |(label, text): (&str, String)| (vec![label.into(), text], false);
        let rows = table(&[], self.summary.audit_rows(Audience::Page).into_iter().map(row));
        rows + &self.event_table(self.summary.findings().filter(|_| self.summary.study.is_some()))
    }

    fn event_table<'e>(&self, events: impl Iterator<Item = &'e Event>) -> String {
        let units = self.summary.units();
        let row = |event: &Event| {
            let row =
                EventRow { message: event.message_for(Audience::Page, units), ..event.table_row(units) };
            ([&row.place[..], &[row.text()]].concat(), event.is_alarm())
        };
        table(&[&EventRow::headings(units)[..], &["event".into()]].concat(), events.map(row))
    }

    fn assumptions(&self, runs: &OpenRuns) -> String {
        let own = self.summary.notices.iter().map(|notice| notice.describe(Audience::Page));
        let settings = self.summary.track.settings.format_assignments().join(", ");
        let all = own.chain(runs.comparison_notices(Audience::Page));
        let all =
            all.chain([format!("the settings are {settings}")]).filter(|text| !text.is_empty());
        format!(
            "<ul>{}</ul>",
            all.map(|text| element("li", &capitalise_first(&text))).collect::<String>()
        )
    }
}
