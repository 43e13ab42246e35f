//! A ride as one file to share: an HTML `page`, or one SVG picture of its `track` and `charts`.

mod charts;
mod markup;
mod page;
mod svg;
mod track;

use std::io;

use crate::files::Format;
use crate::ride::{Cursor, History, Overlay, Runs, Summary};
use crate::text::{shortened, signed};
use crate::trials::follow_up;
use svg::PX;
use track::Views;

const PICTURE_WIDTH: u32 = 900 * PX;
const TITLE_HEIGHT: u32 = 110 * PX;

/// A run that has been followed to its end.
struct WholeRun {
    history: History,
    summary: Summary,
}

struct Report {
    first: WholeRun,
    /// With what to call it.
    second: Option<(String, WholeRun)>,
    overlay: Option<(String, Overlay)>,
}

/// Rides the runs, and gives the file's text. `progress` hears the share of a run that is done,
/// and says whether to go on.
pub fn draw(
    runs: &Runs,
    format: Format,
    progress: &mut dyn FnMut(f64) -> bool,
) -> io::Result<String> {
    let first = WholeRun::new(&runs.first, progress)?;
    let second = runs.second.as_ref().map(|start| WholeRun::new(start, progress)).transpose()?;
    let report = Report {
        first,
        second: runs.second_name().zip(second),
        overlay: runs.second_name().zip(runs.overlay.clone()),
    };
    if format == Format::Svg { report.picture() } else { report.page(runs) }
}

impl WholeRun {
    fn new(start: &Cursor, progress: &mut dyn FnMut(f64) -> bool) -> io::Result<Self> {
        let mut history = History::new(start.clone());
        while (0..1 << 12).all(|_| history.extend()) {
            if !progress(history.latest().now.place.s / start.track.distance()) {
                return Err(io::ErrorKind::Interrupted.into());
            }
        }
        let mut summary = history.summary();
        summary.add(follow_up(&summary, progress));
        Ok(Self { history, summary })
    }

    /// What a rider would ask first.
    fn facts(&self) -> [(&'static str, String); 6] {
        let (figures, track) = (&self.summary.figures, self.history.track());
        [
            ("Top speed", track.units().speed(figures.top_speed.value)),
            ("Largest drop", track.units().distance(figures.largest_drop.value, 1)),
            ("Length", track.units().distance(track.curve.length(), 0)),
            ("Most force", format!("{} g", signed(figures.g[0][1].value, 1))),
            ("Airtime", track.units().time(figures.airtime, 1)),
            ("Inversions", figures.inversions.to_string()),
        ]
    }
}

impl Report {
    fn picture(&self) -> io::Result<String> {
        let (cursor, charts) = (self.first.history.latest(), self.charts(PICTURE_WIDTH));
        let views = Views::new(&self.first, PICTURE_WIDTH);
        let height = TITLE_HEIGHT + views.height() + charts.height();
        let about = format!("{}; {}", cursor.method_in_words(), self.first.summary.ending());
        svg::draw([PICTURE_WIDTH, height], &cursor.track.name, |area| {
            svg::text(area, &shortened(&cursor.track.name, 60), svg::at(12, 12), 22)?;
            svg::text(area, &shortened(&about, 140), svg::at(12, 38), 13)?;
            for (x, (label, value)) in (12..).step_by(148).zip(self.first.facts()) {
                svg::text(area, label, svg::at(x, 64), 12)?;
                svg::text(area, &value, svg::at(x, 80), 19)?;
            }
            let (above, below) =
                area.margin(TITLE_HEIGHT, 0, 0, 0).split_vertically(views.height());
            views.draw(&above)?;
            charts.draw(&below)
        })
    }
}
