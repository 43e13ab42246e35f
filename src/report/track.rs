//! The track from the side and from above, true to scale and coloured by vertical force.

use plotters::prelude::*;

use super::CompletedRun;
use super::drawing::{
    self, BAND_COLOURS, DrawResult, FOREGROUND, MARGINS, PX, PlotArea, ReportBackend,
};
use crate::curve::Vec3;
use crate::ride::{ColourBands, TrackColouring, TrackOutline};
use crate::text::format_signed;

/// The space left clear round the track, for its labels.
const PADDING: u32 = 24 * PX;

/// Both views, at one scale.
pub struct SideAndTopViews<'r> {
    ride: &'r CompletedRun,
    outline: TrackOutline,
    bands: ColourBands,
    /// Drawing units per metre.
    scale: f64,
}

impl<'r> SideAndTopViews<'r> {
    /// Scales the views to fill the width if possible, without exceeding the height.
    pub fn new(ride: &'r CompletedRun, [width, height]: [u32; 2]) -> Self {
        let track = ride.history.track();
        let outline = TrackOutline::from_curve(&track.curve);
        let bands = TrackColouring::Vertical.bands(0.0, track.units());
        let mut views = Self { ride, outline, bands, scale: 1.0 };
        let available_width = f64::from(width - MARGINS[0] - 2 * PADDING);
        let extents = views.page_up_directions().map(|up| views.extent_along(&up));
        let tallest = extents.into_iter().fold(1e-3, f64::max);
        let total_extent: f64 = extents.iter().sum();
        let scale_for_width = (available_width / views.extent_along(&views.outline.long_axis))
            .min(0.6 * available_width / tallest);
        let scale_for_height = f64::from(height - 2 * (2 * PADDING + MARGINS[1])) / total_extent;
        views.scale = scale_for_width.min(scale_for_height);
        views
    }

    /// The world's direction that is up the page, from the side and from above.
    fn page_up_directions(&self) -> [Vec3; 2] {
        [Vec3::y(), Vec3::y().cross(&self.outline.long_axis)]
    }

    fn extent_along(&self, direction: &Vec3) -> f64 {
        let [min, max] = self.outline.extent_along(direction);
        max - min
    }

    fn view_heights(&self) -> [u32; 2] {
        self.page_up_directions().map(|up| {
            (self.extent_along(&up) * self.scale) as u32 / PX * PX + 2 * PADDING + MARGINS[1]
        })
    }

    pub fn height(&self) -> u32 {
        self.view_heights().iter().sum()
    }

    pub fn draw(&self, area: &PlotArea<impl ReportBackend>) -> DrawResult {
        let (_, height) = area.dim_in_pixel();
        let spare = height.saturating_sub(self.height());
        let (side, top) = area.split_vertically(self.view_heights()[0] + spare / 2);
        let legend: Vec<_> = self.bands.labels().into_iter().zip(BAND_COLOURS).collect();
        drawing::draw_legend(&top, &legend)?;
        self.draw_view(&side, "Side", self.page_up_directions()[0])?;
        self.draw_view(&top, "Top", self.page_up_directions()[1])
    }

    fn draw_view(
        &self,
        area: &PlotArea<impl ReportBackend>,
        caption: &str,
        up: Vec3,
    ) -> DrawResult {
        let track = self.ride.history.track();
        let outline = &self.outline;
        let (unit, factor) = track.units().unit_and_factor_for("m");
        let origin = Vec3::new(outline.points[0].x, track.ground, outline.points[0].z);
        let project = |point: &Vec3| {
            ((point - origin).dot(&outline.long_axis) * factor, (point - origin).dot(&up) * factor)
        };
        let axis_range = |direction: &Vec3, axis_length: u32| {
            let [min, max] = outline.extent_along(direction);
            let middle = 0.5 * (min + max) - origin.dot(direction);
            let half = 0.5 * f64::from(axis_length) / self.scale;
            (middle - half) * factor..(middle + half) * factor
        };
        let (width, height) = area.dim_in_pixel();
        let x = axis_range(&outline.long_axis, width - MARGINS[0]);
        let y = axis_range(&up, height - MARGINS[1]);
        let mut chart = drawing::draw_axes(area, &format!("{caption}, {unit}"), x, y)?;

        let is_side_view = up == Vec3::y();
        if is_side_view {
            let support = |(x, y)| {
                PathElement::new([(x, y), (x, 0.0)], FOREGROUND.mix(0.13).stroke_width(PX))
            };
            chart.draw_series(outline.points.iter().step_by(12).map(project).map(support))?;
        }
        // The outer `None` is a gap in the track, and the inner one is track that was not ridden.
        let segment_band = |index: usize| {
            let metres = [index, index + 1].map(|point| point as f64 * outline.point_spacing);
            outline
                .has_no_gap_after(index)
                .then(|| self.ride.history.profile.colour_band(&track.curve, &self.bands, metres))
        };
        let segments: Vec<_> =
            (0..outline.points.len() - 1).map(|index| (index, segment_band(index))).collect();
        for run in segments.chunk_by(|a, b| a.1 == b.1) {
            let (first, Some(band)) = run[0] else { continue };
            let line: Vec<_> =
                outline.points[first..=first + run.len()].iter().map(project).collect();
            let colour = band.map_or(FOREGROUND.mix(0.35), |band| BAND_COLOURS[band].to_rgba());
            chart.draw_series([PathElement::new(line, colour.stroke_width(3 * PX))])?;
        }

        let peaks = self.ride.summary.figures.notable_peaks(0).into_iter().flatten();
        let peaks = peaks.map(|peak| (peak.at.s, format!("{} g", format_signed(peak.value, 1))));
        let limits = &self.ride.summary.limits;
        let closest =
            limits.closest_check.filter(|_| !is_side_view && limits.unmodelled.is_empty());
        let closest = closest.map(|check| (check.interval.from.s, "smallest margin".to_owned()));
        // Labels would overlap, so the side view has the peaks and the top view has the rest.
        let start = (!is_side_view).then(|| (track.settings.start, "start".to_owned()));
        let peaks = peaks.filter(|_| is_side_view);
        let label = |(s, text): (f64, String)| {
            EmptyElement::at(project(&track.curve.point_at_s(s, 0).position))
                + Circle::new((0, 0), 3 * PX, FOREGROUND.filled())
                + Text::new(
                    text.clone(),
                    drawing::pixels_to_units(-3 * text.len() as i32, -19),
                    drawing::text_style(12),
                )
        };
        chart.draw_series(start.into_iter().chain(closest).chain(peaks).map(label))?;
        Ok(())
    }
}
