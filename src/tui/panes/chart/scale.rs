//! The range of values that a chart shows.

use super::{ChartTrace, ChartWidget};
use crate::ride::RowStats;
use crate::tui::draw::YAxis;

/// The fraction of the sorted values that is trimmed from each end to find their central range.
const TRIM_FRACTION: f64 = 0.05;
/// An outlier lies outside the central range by more than this fraction of its width.
const OUTLIER_MARGIN: f64 = 0.5;

impl ChartWidget {
    pub(super) fn fit_y_axis<'t>(
        &self,
        bins: impl Iterator<Item = &'t RowStats>,
        rows: u16,
    ) -> YAxis {
        let series_ranges = |bin: &'t RowStats| {
            self.traces.iter().map(|ChartTrace { series, .. }| {
                [bin[series.column].min, bin[series.column].max].map(|end| end * series.factor)
            })
        };
        let mut values: Vec<f64> =
            bins.flat_map(series_ranges).flatten().filter(|value| value.is_finite()).collect();
        if self.scale.is_some_and(|scale| scale.excludes_outliers) {
            remove_outliers(&mut values);
        }
        let values = values.into_iter().chain(self.spec.anchor.into_iter().flatten());
        let range = values.fold([f64::INFINITY, f64::NEG_INFINITY], |[min, max], value| {
            [min.min(value), max.max(value)]
        });
        let [min, max] = match self.scale.filter(|scale| scale.zoom != 0).zip(self.traces.first()) {
            Some((scale, ChartTrace { series: first, .. })) => {
                let centre = Some(scale.centre_row[first.column] * first.factor)
                    .filter(|centre| centre.is_finite())
                    .unwrap_or(0.0);
                range.map(|end| centre + (end - centre) / 2.0_f64.powi(scale.zoom))
            }
            None => range,
        };
        YAxis::covering(min, max, rows)
    }
}

fn remove_outliers(values: &mut Vec<f64>) {
    values.sort_by(f64::total_cmp);
    let tail = (TRIM_FRACTION * values.len() as f64) as usize;
    if let [low, .., high] = values[tail..values.len() - tail] {
        let margin = OUTLIER_MARGIN * (high - low);
        values.retain(|value| (low - margin..=high + margin).contains(value));
    }
}
