//! The whole report as one picture: a tall one with every chart, or a wide one for a chat.

use std::io;

use super::charts::StripChart;
use super::drawing::{
    self, ALARM_COLOUR, DrawResult, PX, PlotArea, ReportBackend, pixels_to_units, text_style,
};
use super::markup::sanitise_for_xml;
use super::track::SideAndTopViews;
use super::{Report, charts, png, svg};
use crate::text::{truncate_with_ellipsis, wrap_lines};
use crate::track::{Track, find_setting};
use crate::words::ChartKind;

pub const PORTRAIT_WIDTH: u32 = 900 * PX;
const LANDSCAPE_SIZE: [u32; 2] = [1100 * PX, 700 * PX];
/// The width of the track views in the landscape picture.
const TRACK_WIDTH: u32 = 470 * PX;
const HEADER_HEIGHT: u32 = 166 * PX;
/// The maximum number of lines for the reasons under the verdict.
const MAX_REASON_LINES: usize = 3;
/// An upper estimate of the average character width in the small text.
const CHAR_WIDTH: u32 = 27 * PX / 4;

impl Report {
    pub(super) fn render_portrait_svg(&self) -> io::Result<String> {
        let views = SideAndTopViews::new(&self.first, [PORTRAIT_WIDTH, u32::MAX]);
        let strips = self.all_strip_charts(PORTRAIT_WIDTH);
        let height = HEADER_HEIGHT + views.height() + charts::total_height(&strips);
        svg::render([PORTRAIT_WIDTH, height], &self.first.summary.track.name, |area| {
            let (header, body) = area.split_vertically(HEADER_HEIGHT);
            let (track, charts) = body.split_vertically(views.height());
            self.draw_header(&header)?;
            views.draw(&track)?;
            charts::draw_charts(&strips, &charts)
        })
    }

    pub(super) fn render_landscape_png(&self) -> io::Result<Vec<u8>> {
        let [width, height] = LANDSCAPE_SIZE;
        let views = SideAndTopViews::new(&self.first, [TRACK_WIDTH, height - HEADER_HEIGHT]);
        let strips = self.main_charts(width - TRACK_WIDTH);
        png::render(LANDSCAPE_SIZE, |area| {
            let (header, body) = area.split_vertically(HEADER_HEIGHT);
            let (track, charts) = body.split_horizontally(TRACK_WIDTH);
            self.draw_header(&header)?;
            views.draw(&track)?;
            charts::draw_charts(&strips, &charts)
        })
    }

    /// The three most informative charts for this kind of run.
    fn main_charts(&self, width: u32) -> Vec<StripChart> {
        let cursor = self.first.history.latest_cursor();
        let middle = if cursor.is_on_own_path() { ChartKind::StepError } else { ChartKind::Speed };
        let mut strips =
            self.time_charts(&[self.force_chart_kind(), middle, ChartKind::Drift], width);
        if let Some(end_cars) = &self.first.end_cars {
            strips[2] = end_cars.force_chart(cursor, 0);
        }
        strips
    }

    /// Draws the name, the verdict with its reasons, and the key figures.
    fn draw_header(&self, area: &PlotArea<impl ReportBackend>) -> DrawResult {
        let (width, _) = area.dim_in_pixel();
        let summary = &self.first.summary;
        let headline = summary.headline();
        let title = format!(
            "{}: {}",
            truncate_with_ellipsis(&summary.track.name, 28),
            headline.full_text()
        );
        let font_pixels = if title.chars().count() > 64 { 16 } else { 22 };
        let style = if headline.is_alarm {
            text_style(font_pixels).color(&ALARM_COLOUR)
        } else {
            text_style(font_pixels)
        };
        area.draw_text(&sanitise_for_xml(&title), &style, pixels_to_units(12, 12))?;

        let chars_per_line = ((width - 24 * PX) / CHAR_WIDTH) as usize;
        let sentences = self
            .first
            .describe_verdict_reasons()
            .into_iter()
            .map(|text| text.trim_end_matches('.').to_owned());
        let reasons = sentences.collect::<Vec<_>>().join(". ") + ".";
        let max_chars = MAX_REASON_LINES * (chars_per_line - 10);
        let lines = wrap_lines(&truncate_with_ellipsis(&reasons, max_chars), chars_per_line);
        let method = format!(
            "Ridden with {}{}",
            self.first.history.latest_cursor().describe_method(),
            describe_assumed_settings(&summary.track)
        );
        for (y, line) in
            (44..).step_by(17).zip(lines.iter().take(MAX_REASON_LINES).chain([&method]))
        {
            drawing::draw_text(
                area,
                &truncate_with_ellipsis(line, chars_per_line),
                pixels_to_units(12, y),
                12,
            )?;
        }
        for (x, (label, value)) in (12..).step_by(148).zip(self.first.format_key_figures()) {
            drawing::draw_text(area, label, pixels_to_units(x, 120), 12)?;
            drawing::draw_text(area, &value, pixels_to_units(x, 136), 19)?;
        }
        Ok(())
    }
}

/// Lists the settings that neither the file nor the user gave, as a suffix for the method's text.
fn describe_assumed_settings(track: &Track) -> String {
    let with_value = |name: &str| {
        let value = track.settings.get(find_setting(name).ok()?)?;
        // The description of the method already has the spacing, in the user's units.
        Some(if name == "car_spacing" {
            "car spacing".into()
        } else {
            format!("{} {value}", name.replace('_', " "))
        })
    };
    let assumed: Vec<String> =
        track.assumed_settings().into_iter().filter_map(with_value).collect();
    if assumed.is_empty() { String::new() } else { format!("; assumed: {}", assumed.join(", ")) }
}
