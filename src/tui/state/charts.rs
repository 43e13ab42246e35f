//! The user's chart settings: hidden traces, and scaled y axes.

use super::View;
use crate::ride::RunCursor;
use crate::text::{did_you_mean, quote_for_message};
use crate::tick::{Column, Row};
use crate::words::ChartKind;

/// The y axis may be doubled or halved this many times.
const MAX_ZOOM: i32 = 40;

#[derive(Default)]
pub struct ChartSettings {
    pub hidden: Vec<Column>,
    /// Whether the g chart compares the front car with the back car.
    pub compares_end_cars: bool,
    /// Only those charts that do not simply show all of their data have a scale here.
    scales: Vec<(ChartKind, YScale)>,
}

#[derive(Clone, Copy)]
pub struct YScale {
    /// Whether to leave out the few values that are far from the rest.
    pub excludes_outliers: bool,
    /// How many times the scale is doubled, about the values in `centre_row`.
    pub zoom: i32,
    pub centre_row: Row,
}

impl YScale {
    const ALL_DATA: Self = Self { excludes_outliers: false, zoom: 0, centre_row: Row::EMPTY };

    fn shows_all_data(&self) -> bool {
        !self.excludes_outliers && self.zoom == 0
    }
}

impl ChartSettings {
    pub fn y_scale(&self, chart: ChartKind) -> Option<&YScale> {
        self.scales.iter().find(|(kind, _)| *kind == chart).map(|(_, scale)| scale)
    }

    /// Fits the y axis to the data without its outliers, or undoes any scaling.
    pub fn toggle_outliers(&mut self, chart: ChartKind) {
        let excludes_outliers = self.y_scale(chart).is_none();
        self.set_scale(chart, YScale { excludes_outliers, ..YScale::ALL_DATA });
    }

    /// Zooms the y axis about the values in a row.
    pub fn zoom_y(&mut self, chart: ChartKind, doublings: i32, centre_row: Row) {
        let scale = *self.y_scale(chart).unwrap_or(&YScale::ALL_DATA);
        let zoom = (scale.zoom + doublings).clamp(-MAX_ZOOM, MAX_ZOOM);
        self.set_scale(chart, YScale { zoom, centre_row, ..scale });
    }

    fn set_scale(&mut self, chart: ChartKind, scale: YScale) {
        self.scales.retain(|(kind, _)| *kind != chart);
        if !scale.shows_all_data() {
            self.scales.push((chart, scale));
        }
    }

    /// Hides a trace or shows it again. `name` is its column's name, or its label on a chart.
    pub fn toggle_hidden(&mut self, name: &str, run: &RunCursor) -> Result<(), UnknownSeries> {
        let panes = View::ALL.into_iter().flat_map(View::panes);
        let others =
            [ChartKind::FrontAndBack(0), ChartKind::ForceSize, ChartKind::Speed, ChartKind::Height];
        let kinds = panes.filter_map(|pane| pane.chart_kind()).chain(others);
        let series: Vec<_> = kinds.flat_map(|kind| kind.chart_for_run(run).series).collect();
        let names = series.iter().flat_map(|series| {
            [(&*series.label, series.column), (series.column.name(), series.column)]
        });
        let names: Vec<_> = names.filter(|(known, _)| !known.is_empty()).collect();

        let Some((_, column)) = names.iter().find(|(known, _)| known.eq_ignore_ascii_case(name))
        else {
            let hint = did_you_mean(name, names.iter().map(|(known, _)| *known));
            return Err(UnknownSeries { name: name.into(), hint });
        };
        match self.hidden.iter().position(|hidden| hidden == column) {
            Some(index) => _ = self.hidden.remove(index),
            None => self.hidden.push(*column),
        }
        Ok(())
    }

    /// The hidden traces, as `:hide` reads them.
    pub fn format_hidden_names(&self) -> String {
        self.hidden.iter().map(|column| column.name()).collect::<Vec<_>>().join(" ")
    }
}

/// The user named a series that no chart has.
#[derive(Debug, thiserror::Error)]
#[error("no chart has a trace {}; {hint}", quote_for_message(name))]
pub struct UnknownSeries {
    name: String,
    /// The closest name that a chart has, or else all of them.
    hint: String,
}
