//! Which traces each chart has, how many strips it is given, and how its y axis is scaled.

use std::cell::Cell;

use super::{App, Pane, View};
use crate::ride::Overlay;
use crate::text::{quoted, suggestion};
use crate::tick::{Column, Row};

/// A strip's rows, with its title.
pub const STRIP_ROWS: u16 = 5;
/// Rows of the screen that are not for strips.
const OTHER_ROWS: u16 = 3;
/// With room for fewer strips than this, no chart is split or added.
const FEWEST_TO_SPLIT: u16 = 5;
const IF_THERE_IS_ROOM: [Pane; 2] = [Pane::Speed, Pane::Height];
/// Doublings of the y axis, either way.
const MAX_ZOOM: i32 = 40;

#[derive(Default)]
pub struct Charts {
    pub hidden: Vec<Column>,
    /// Of those charts that do not simply show all of their data.
    scales: Vec<(Pane, YScale)>,
    /// As of the last frame.
    pub screen_rows: Cell<u16>,
}

#[derive(Clone, Copy)]
pub struct YScale {
    /// It leaves out the few values that are far from the rest.
    pub fits_bulk: bool,
    /// Doublings, about the values in `about`.
    pub zoom: i32,
    pub about: Row,
}

impl Charts {
    pub fn scale(&self, pane: Pane) -> Option<&YScale> {
        self.scales.iter().find(|(own, _)| *own == pane).map(|(_, scale)| scale)
    }

    /// As `:hide` reads them.
    pub fn hidden_names(&self) -> String {
        self.hidden.iter().map(|column| column.name()).collect::<Vec<_>>().join(" ")
    }
}

impl App {
    /// The label and the column of each of a pane's traces, hidden or not. Only charts have any.
    pub fn traces(&self, pane: Pane) -> Vec<(&str, Column)> {
        use Column::*;
        match pane {
            Pane::Forces if self.shows_ends && self.cursor.cars() > 1 => {
                vec![("front", GVertFront), ("back", GVertBack)]
            }
            Pane::Forces if self.runs.overlay.as_ref().is_some_and(Overlay::is_unoriented) => {
                vec![("size", GTotal)]
            }
            Pane::Forces => vec![("vert", GVert), ("lat", GLat), ("long", GLong)],
            Pane::Rotation => vec![("roll", WRoll), ("pitch", WPitch), ("yaw", WYaw)],
            Pane::Drift => vec![("", Drift), ("predicted", Explained)],
            Pane::Speed => vec![("", Speed)],
            Pane::Height => vec![("", Height)],
            Pane::Energies => vec![("kin", Kinetic), ("pot", Potential), ("rot", Rotational)],
            Pane::Work => {
                vec![("drive", Drive), ("fric", Friction), ("drag", Drag), ("brake", Brake)]
            }
            Pane::DriftSplit => vec![("", Drift), ("unexplained", Unexplained)],
            Pane::DriftPerTick => vec![("", DriftStep)],
            Pane::Plot(which) => {
                let (unit, plots) = (
                    self.plot_units().get(which).copied(),
                    self.runs.spec.plots.iter().zip(Column::PLOTS),
                );
                plots
                    .filter(|(plot, _)| Some(plot.unit) == unit)
                    .map(|(plot, column)| (plot.text.as_str(), column))
                    .collect()
            }
            _ => Vec::new(),
        }
    }

    pub fn is_chart(&self, pane: Pane) -> bool {
        !self.traces(pane).is_empty()
    }

    /// How many strips a chart would like: one for each trace, unless they are there to be compared.
    pub fn strips_wanted(&self, pane: Pane) -> u16 {
        let traces = self.traces(pane);
        let is_split = matches!(traces.first(), Some((_, Column::GVert | Column::WRoll)));
        let shown =
            traces.iter().filter(|(_, column)| !self.charts.hidden.contains(column)).count() as u16;
        if is_split { shown } else { shown.min(1) }
    }

    /// The Ride view's charts from the top, each with the strips that there is room for.
    pub fn ride_charts(&self) -> Vec<(Pane, u16)> {
        let plots = (0..self.plot_units().len()).map(|which| (Pane::Plot(which), 1));
        let fixed = View::Ride.panes().iter().filter(|pane| self.is_chart(**pane));
        let fixed = fixed.map(|&pane| (pane, u16::from(!IF_THERE_IS_ROOM.contains(&pane))));
        let mut charts: Vec<_> = fixed.chain(plots).collect();
        let room = self.charts.screen_rows.get().saturating_sub(OTHER_ROWS) / STRIP_ROWS;
        for index in (0..charts.len()).filter(|_| room >= FEWEST_TO_SPLIT) {
            let (pane, least) = charts[index];
            let (wanted, taken) = (
                self.strips_wanted(pane).max(least),
                charts.iter().map(|chart| chart.1).sum::<u16>(),
            );
            if taken - least + wanted > room {
                break;
            }
            charts[index].1 = wanted;
        }
        charts.retain(|(_, strips)| *strips > 0);
        charts
    }

    /// The units of the plotted expressions, each of which has a chart.
    pub fn plot_units(&self) -> Vec<&'static str> {
        let mut units = Vec::new();
        for plot in self.runs.spec.plots.iter() {
            if !units.contains(&plot.unit) {
                units.push(plot.unit);
            }
        }
        units
    }

    /// The column of a trace, by its own name or its label on a chart.
    pub fn trace_named(&self, name: &str) -> Result<Column, String> {
        let panes = [View::Ride.panes(), View::Energy.panes()].concat();
        let traces = panes.into_iter().flat_map(|pane| self.traces(pane));
        let names: Vec<_> = traces
            .flat_map(|(label, column)| [(label, column), (column.name(), column)])
            .filter(|(name, _)| !name.is_empty())
            .collect();
        let found = names.iter().find(|(known, _)| known.eq_ignore_ascii_case(name));
        found.map(|(_, column)| *column).ok_or_else(|| {
            format!(
                "no chart has a trace {}; {}",
                quoted(name),
                suggestion(name, names.iter().map(|(name, _)| *name))
            )
        })
    }

    /// Fits the y axis to the bulk of the data, or undoes any scaling.
    pub fn toggle_bulk(&mut self) {
        self.rescale(|scale| match scale.fits_bulk || scale.zoom != 0 {
            true => YScale { fits_bulk: false, zoom: 0, ..scale },
            false => YScale { fits_bulk: true, ..scale },
        });
    }

    /// About the values at the cursor.
    pub fn zoom_y(&mut self, doublings: i32) {
        let about = self.cursor.row();
        self.rescale(|scale| YScale {
            zoom: (scale.zoom + doublings).clamp(-MAX_ZOOM, MAX_ZOOM),
            about,
            ..scale
        });
    }

    /// Changes the chart that has the focus, or if none has, all those in view.
    fn rescale(&mut self, change: impl Fn(YScale) -> YScale) {
        let is_chart = |pane: &Pane| self.is_chart(*pane);
        let panes = if is_chart(&self.focus) {
            vec![self.focus]
        } else {
            self.panes().into_iter().filter(is_chart).collect()
        };
        if panes.is_empty() {
            self.complain("this view has no chart to scale; 1 shows the ride's");
        }
        for pane in panes {
            let whole = YScale { fits_bulk: false, zoom: 0, about: Row::EMPTY };
            let scale = change(self.charts.scale(pane).copied().unwrap_or(whole));
            self.charts.scales.retain(|(own, _)| *own != pane);
            self.charts
                .scales
                .extend((scale.fits_bulk || scale.zoom != 0).then_some((pane, scale)));
        }
    }
}
