//! The HTML report, which opens with the verdict, has no script, and fetches nothing.

use std::io;

use super::drawing::PX;
use super::markup::{html_element, html_section, html_table};
use super::picture::PORTRAIT_WIDTH;
use super::track::SideAndTopViews;
use super::{CompletedRun, Report, charts, svg};
use crate::ride::diff::RunDiff;
use crate::ride::limits::CarInTrain;
use crate::ride::{Event, OpenRuns, SeatFigures};
use crate::text::capitalise_first;
use crate::tick::EventKind;
use crate::words::{Audience, EventRow, SummaryRow, SummaryTopic};

/// The width of figures on a phone, where a scaled-down wide picture would be unreadable.
const NARROW_WIDTH: u32 = 440 * PX;

/// Draws a picture at both widths. The style sheet shows the one that fits.
fn responsive_figure_html(draw: impl Fn(u32) -> io::Result<String>) -> io::Result<String> {
    let wide = draw(PORTRAIT_WIDTH)?;
    let narrow = draw(NARROW_WIDTH)?;
    Ok(format!("<div class=\"wide\">{wide}</div>\n<div class=\"narrow\">{narrow}</div>"))
}

impl Report {
    pub(super) fn render_html(&self, runs: &OpenRuns) -> io::Result<String> {
        let ride = &self.first;
        let summary = &ride.summary;
        let track = responsive_figure_html(|width| {
            let views = SideAndTopViews::new(ride, [width, u32::MAX]);
            svg::render([width, views.height()], "The track", |area| views.draw(area))
        })?;
        let charts = responsive_figure_html(|width| {
            let strips = self.all_strip_charts(width);
            let size = [width, charts::total_height(&strips)];
            svg::render(size, "Charts of the ride", |area| charts::draw_charts(&strips, area))
        })?;
        let limits = capitalise_first(&summary.limits.describe_with_disclaimer(summary.units()));
        // A side change is a detail of the solver, and nothing that a rider feels.
        let events = summary.events.iter().filter(|event| event.kind != EventKind::SideChange);
        let sections = [
            html_section("Audit", &ride.audit_html()),
            html_section("Track, coloured by vertical force", &track),
            html_section("Summary", &self.summary_table_html()),
            html_section("Compared run", &self.comparison_html(runs)),
            html_section("Charts", &charts),
            html_section("Seats", &ride.seat_table_html()),
            html_section("Limits", &html_element("p", &limits)),
            html_section("Energy", &html_element("p", &summary.describe_energy())),
            html_section("Events", &ride.event_table_html(events)),
            html_section("Assumptions", &ride.assumptions_html(runs)),
        ];
        Ok(format!(
            "<!doctype html>\n<html lang=\"en\"><head><meta charset=\"utf-8\">\n\
            <meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n\
            <link rel=\"icon\" href=\"data:,\">{}\n<style>\n{}</style></head>\n\
            <body><header>{}</header>\n{}\n{}<footer>Made by Heartline {}.</footer></body></html>\n",
            html_element("title", &summary.track.name),
            include_str!("page.css"),
            ride.header_html(),
            ride.key_figures_html(),
            sections.concat(),
            env!("CARGO_PKG_VERSION"),
        ))
    }

    fn summary_table_html(&self) -> String {
        let other_rows =
            self.second.as_ref().map(|(_, run)| run.summary_rows()).unwrap_or_default();
        let headings =
            self.second.as_ref().map(|(name, _)| ["", "this run", name].map(String::from));
        let row = |(label, text): (&str, String)| {
            let other_cells = other_rows.iter().filter(|(other_label, _)| *other_label == label);
            let other_cells = other_cells.map(|(_, text)| text.clone());
            ([label.into(), text].into_iter().chain(other_cells).collect(), false)
        };
        html_table(
            headings.as_ref().map_or(&[], |headings| headings),
            self.first.summary_rows().into_iter().map(row),
        )
    }

    fn comparison_html(&self, runs: &OpenRuns) -> String {
        if let Some((name, _)) = &self.overlay {
            return html_element("p", &format!("{name} is orange on the charts."));
        }
        let Some(((name, run), start)) = self.second.as_ref().zip(runs.second.as_ref()) else {
            return String::new();
        };
        let first_difference =
            RunDiff::from_cursors(&runs.first, start, None).and_then(|mut diff| {
                while diff.first_difference.is_none() && diff.compare_next_row() {}
                Ok(diff.outcome()?.cloned())
            });
        let divergence = match first_difference {
            Ok(None) => " The two never differ.".into(),
            Ok(Some(difference)) => {
                let description = difference.describe(["this run", name]);
                format!(" They first differ at tick {}: {description}.", difference.at.tick)
            }
            Err(error) => format!(" {}.", capitalise_first(&error.to_string())),
        };
        let limits = run.summary.limits.describe(run.summary.units());
        let energy = run.summary.describe_energy();
        let paragraphs = [
            html_element("p", &format!("{name} is orange on the charts against time.{divergence}")),
            html_element("p", &format!("Its limits: {limits}. {energy}")),
            run.audit_html(),
        ];
        paragraphs.concat()
    }
}

impl CompletedRun {
    fn header_html(&self) -> String {
        let headline = self.summary.headline();
        let class = if headline.is_alarm { "verdict alarm" } else { "verdict" };
        let verdict = html_element("p", &capitalise_first(&headline.full_text()));
        let method = format!("Ridden with {}", self.history.latest_cursor().describe_method());
        let reasons: String = self
            .describe_verdict_reasons()
            .iter()
            .chain([&method])
            .map(|text| html_element("p", text))
            .collect();
        let name = html_element("h1", &self.summary.track.name);
        format!("{name}<div class=\"{class}\">{verdict}</div>{reasons}")
    }

    fn key_figures_html(&self) -> String {
        let figure_html = |(label, value): (&str, String)| {
            format!("<div>{}{}</div>", html_element("dt", label), html_element("dd", &value))
        };
        format!("<dl>{}</dl>", self.format_key_figures().map(figure_html).concat())
    }

    /// The summary's rows, except those that have their own section of the page.
    fn summary_rows(&self) -> Vec<(&'static str, String)> {
        let has_own_section = |row: &SummaryRow| {
            matches!(
                row.topic,
                SummaryTopic::End
                    | SummaryTopic::Seats
                    | SummaryTopic::Energy
                    | SummaryTopic::Limits
            )
        };
        let rows = self.summary.table_rows().into_iter().filter(|row| !has_own_section(row));
        let end = (SummaryTopic::End.label(), self.summary.end.map_or("", |end| end.name()).into());
        [end].into_iter().chain(rows.map(|row| (row.topic.label(), row.format_stacked()))).collect()
    }

    fn seat_table_html(&self) -> String {
        let seats = &self.summary.seats;
        if seats.len() < 2 {
            return String::new();
        }
        let headings: Vec<String> =
            [""].into_iter().chain(SeatFigures::LABELS).map(String::from).collect();
        let row = |(index, seat): (usize, &SeatFigures)| {
            let name = CarInTrain { index, count: seats.len() }.label();
            let figures = seat.format_figures(&self.summary);
            let exceeds_limit = seat.margin < 0.0 && self.summary.limits.has_modelled_forces();
            ([name].into_iter().chain(figures).collect(), exceeds_limit)
        };
        html_table(&headings, seats.iter().enumerate().map(row))
    }

    /// The audit's results for a trace. The HTML is empty for a ride that we solved.
    fn audit_html(&self) -> String {
        let row = |(label, text): (&str, String)| (vec![label.into(), text], false);
        let rows = html_table(&[], self.summary.audit_rows(Audience::Page).into_iter().map(row));
        let findings = self.summary.findings().filter(|_| self.summary.analysis.is_some());
        rows + &self.event_table_html(findings)
    }

    fn event_table_html<'e>(&self, events: impl Iterator<Item = &'e Event>) -> String {
        let units = self.summary.units();
        let row = |event: &Event| {
            let row = EventRow {
                message: event.message_for(Audience::Page, units),
                ..event.table_row(units)
            };
            ([&row.place[..], &[row.text()]].concat(), event.is_alarm())
        };
        let headings = [&EventRow::headings(units)[..], &["event".into()]].concat();
        html_table(&headings, events.map(row))
    }

    fn assumptions_html(&self, runs: &OpenRuns) -> String {
        let notices = self.summary.notices.iter().map(|notice| notice.describe(Audience::Page));
        let settings = self.summary.track.settings.format_assignments().join(", ");
        let items: String = notices
            .chain(runs.comparison_notices(Audience::Page))
            .chain([format!("the settings are {settings}")])
            .filter(|text| !text.is_empty())
            .map(|text| html_element("li", &capitalise_first(&text)))
            .collect();
        format!("<ul>{items}</ul>")
    }
}
