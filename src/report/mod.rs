//! A ride as one file to share: an HTML `page`, or one `picture` of its `track` and its `charts`.
//!
//! `drawing` has the shared drawing helpers, and `svg` and `png` are the backends. `end_cars`
//! charts the forces in a train's front and back cars against distance. `markup` escapes text for
//! HTML and SVG.

mod charts;
mod drawing;
mod end_cars;
mod markup;
mod page;
mod picture;
mod png;
mod svg;
mod track;

use std::io;

use crate::files::OutputFormat;
use crate::ride::{MeasuredOverlay, OpenRuns, RideHistory, RunCursor, Summary};
use crate::text::{capitalise_first, format_signed, quote_for_message};
use crate::trials::{ProgressCallback, run_follow_up_trials};
use crate::words::Audience;
use end_cars::EndCarForces;

/// The report formats. The first is the default for a file name that specifies none.
pub const FORMATS: [OutputFormat; 3] = [OutputFormat::Html, OutputFormat::Svg, OutputFormat::Png];

/// The number of ticks between progress updates.
const TICKS_PER_PROGRESS_UPDATE: u32 = 1 << 12;

/// A run that has been followed to its end.
struct CompletedRun {
    history: RideHistory,
    summary: Summary,
    /// The forces in the front and back cars. `None` unless the run is a train that we solve.
    end_cars: Option<EndCarForces>,
}

struct Report {
    first: CompletedRun,
    /// The compared run, with its display name.
    second: Option<(String, CompletedRun)>,
    /// The recording that is drawn over the charts, with its display name.
    overlay: Option<(String, MeasuredOverlay)>,
}

/// Rides the runs, and returns the report file's bytes.
pub fn render(
    runs: &OpenRuns,
    format: OutputFormat,
    progress: ProgressCallback,
) -> io::Result<Vec<u8>> {
    let first = CompletedRun::new(&runs.first, progress)?;
    let second =
        runs.second.as_ref().map(|start| CompletedRun::new(start, progress)).transpose()?;
    let report = Report {
        first,
        second: runs.comparison_name().zip(second),
        overlay: runs.comparison_name().zip(runs.overlay.clone()),
    };
    match format {
        OutputFormat::Png => report.render_landscape_png(),
        OutputFormat::Svg => report.render_portrait_svg().map(String::into_bytes),
        _ => report.render_html(runs).map(String::into_bytes),
    }
}

/// Warns of characters that the PNG's embedded font lacks. Other formats use the browser's fonts.
pub fn missing_glyph_notices(runs: &OpenRuns, format: OutputFormat) -> Vec<String> {
    if !matches!(format, OutputFormat::Png) {
        return Vec::new();
    }
    let track = &runs.first.track;
    let mut names = track.name.clone() + &runs.comparison_name().unwrap_or_default();
    if runs.first.car_count() > 1 {
        names.extend(track.sections().iter().map(|section| section.name.as_str()));
    }
    let missing = png::missing_glyphs(&names);
    Vec::from_iter((!missing.is_empty()).then(|| {
        format!(
            "the PNG's font lacks {}, so it has boxes there; an .svg or .html report shows them",
            quote_for_message(&missing)
        )
    }))
}

impl CompletedRun {
    fn new(start: &RunCursor, progress: ProgressCallback) -> io::Result<Self> {
        let mut history = RideHistory::new(start.clone());
        let mut end_cars = EndCarForces::for_train(start);
        let mut advance = |history: &mut RideHistory| {
            if let Some(end_cars) = &mut end_cars {
                end_cars.record_tick(history.latest_cursor());
            }
            history.solve_next_tick()
        };
        while (0..TICKS_PER_PROGRESS_UPDATE).all(|_| advance(&mut history)) {
            if !progress(start.track.fraction_ridden(history.latest_cursor().now.location.s)) {
                return Err(io::ErrorKind::Interrupted.into());
            }
        }
        let mut summary = history.summary();
        summary.add_trial_results(run_follow_up_trials(&summary, progress));
        Ok(Self { history, summary, end_cars })
    }

    /// Sentences that justify the headline: the limits and any bad ending, or the audit's result.
    fn describe_verdict_reasons(&self) -> Vec<String> {
        let summary = &self.summary;
        let mut reasons = match &summary.analysis {
            Some(analysis) => {
                let first_finding = summary
                    .findings()
                    .next()
                    .map(|finding| format!("at tick {}, {finding}", finding.at.tick));
                let method = format!("its method is {}", analysis.describe_method());
                first_finding.into_iter().chain([method]).collect()
            }
            None => vec![summary.limits.describe_with_disclaimer(summary.units())],
        };
        if summary.analysis.is_none() && summary.end != Some(crate::tick::End::FINISHED) {
            reasons.insert(0, summary.describe_ending_for(Audience::Page));
        }
        reasons.iter().map(|text| capitalise_first(text)).collect()
    }

    /// The ride's headline figures, each as a label and a formatted value.
    fn format_key_figures(&self) -> [(&'static str, String); 6] {
        let figures = &self.summary.figures;
        let units = self.summary.units();
        [
            ("Top speed", units.format_speed(figures.top_speed.value)),
            ("Largest drop", units.format_distance(figures.largest_drop.value, 1)),
            ("Length", units.format_distance(self.summary.track.curve.length(), 0)),
            ("Most force", format!("{} g", format_signed(figures.g[0][1].value, 1))),
            ("Airtime", units.format_time(figures.airtime, 1)),
            ("Inversions", figures.inversions.to_string()),
        ]
    }
}
