//! The whole report as one picture: a tall one with every chart, or a wide one for a chat.

use std::io;

use super::charts::Strip;
use super::drawing::{self, ALARM, Area, Backend, Drawn, PX, at, font};
use super::markup::legal;
use super::track::Views;
use super::{Report, charts, png, svg};
use crate::text::{truncate_with_ellipsis, wrap_lines};
use crate::track::{Track, find_setting};
use crate::words::ChartKind;

pub const PORTRAIT_WIDTH: u32 = 900 * PX;
const LANDSCAPE: [u32; 2] = [1100 * PX, 700 * PX];
/// The width of the track views in the landscape picture.
const TRACK_WIDTH: u32 = 470 * PX;
const HEADER_HEIGHT: u32 = 166 * PX;
/// The maximum number of lines for the reasons under the verdict.
const MAX_REASON_LINES: usize = 3;
/// An upper estimate of the average character width in the small text.
const CHAR_WIDTH: u32 = 27 * PX / 4;

impl Report {
    pub(super) fn portrait(&self) -> io::Result<String> {
        let views = Views::new(&self.first, [PORTRAIT_WIDTH, u32::MAX]);
        let strips = self.every_strip(PORTRAIT_WIDTH);
        let height = HEADER_HEIGHT + views.height() + charts::height(&strips);
        svg::draw([PORTRAIT_WIDTH, height], &self.first.summary.track.name, |area| {
            let (head, body) = area.split_vertically(HEADER_HEIGHT);
            let (track, charts) = body.split_vertically(views.height());
            self.draw_head(&head)?;
            views.draw(&track)?;
            charts::draw(&strips, &charts)
        })
    }

    pub(super) fn landscape(&self) -> io::Result<Vec<u8>> {
        let [width, height] = LANDSCAPE;
        let views = Views::new(&self.first, [TRACK_WIDTH, height - HEADER_HEIGHT]);
        let strips = self.chief_strips(width - TRACK_WIDTH);
        png::draw(LANDSCAPE, |area| {
            let (head, body) = area.split_vertically(HEADER_HEIGHT);
            let (track, charts) = body.split_horizontally(TRACK_WIDTH);
            self.draw_head(&head)?;
            views.draw(&track)?;
            charts::draw(&strips, &charts)
        })
    }

    /// The three most informative charts for this kind of run.
    fn chief_strips(&self, width: u32) -> Vec<Strip> {
        let cursor = self.first.history.latest_cursor();
        let middle = if cursor.is_on_own_path() { ChartKind::StepError } else { ChartKind::Speed };
        let mut strips = self.strips(&[self.force_chart(), middle, ChartKind::Drift], width);
        if let Some(ends) = &self.first.ends {
            strips[2] = ends.strip(cursor, 0);
        }
        strips
    }

    /// Draws the name, the verdict with its reasons, and the key figures.
    fn draw_head(&self, area: &Area<impl Backend>) -> Drawn {
        let (width, _) = area.dim_in_pixel();
        let summary = &self.first.summary;
        let headline = summary.headline();
        let title = format!("{}: {}", truncate_with_ellipsis(&summary.track.name, 28), headline.full_text());
        let size = if title.chars().count() > 64 { 16 } else { 22 };
        let style = if headline.is_alarm { font(size).color(&ALARM) } else { font(size) };
        area.draw_text(&legal(&title), &style, at(12, 12))?;

        let letters = ((width - 24 * PX) / CHAR_WIDTH) as usize;
        let sentences =
            self.first.grounds().into_iter().map(|text| text.trim_end_matches('.').to_owned());
        let reasons = sentences.collect::<Vec<_>>().join(". ") + ".";
        let lines = wrap_lines(&truncate_with_ellipsis(&reasons, MAX_REASON_LINES * (letters - 10)), letters);
        let method = format!(
            "Ridden with {}{}",
            self.first.history.latest_cursor().describe_method(),
            assumed(&summary.track)
        );
        for (y, line) in
            (44..).step_by(17).zip(lines.iter().take(MAX_REASON_LINES).chain([&method]))
        {
            drawing::text(area, &truncate_with_ellipsis(line, letters), at(12, y), 12)?;
        }
        for (x, (label, value)) in (12..).step_by(148).zip(self.first.facts()) {
            drawing::text(area, label, at(x, 120), 12)?;
            drawing::text(area, &value, at(x, 136), 19)?;
        }
        Ok(())
    }
}

/// Lists the settings that neither the file nor the user gave, as a suffix for the method's text.
fn assumed(track: &Track) -> String {
    let with_value = |name: &str| {
        let value = track.settings.get(find_setting(name).ok()?)?;
        // The method has already given the spacing, in the reader's units.
        Some(if name == "car_spacing" {
            "car spacing".into()
        } else {
            format!("{} {value}", name.replace('_', " "))
        })
    };
    let all: Vec<String> = track.assumed_settings().into_iter().filter_map(with_value).collect();
    if all.is_empty() { String::new() } else { format!("; assumed: {}", all.join(", ")) }
}
