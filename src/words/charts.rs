//! Each chart against time, defined once for the inspector and the report.

use crate::ride::{ColourBands, RunCursor};
use crate::text::{format_compact, format_signed, format_significant};
use crate::tick::Column;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum ChartKind {
    Forces,
    /// The force along one axis in the front car and in the back. The value is the axis index.
    FrontAndBack(usize),
    /// The magnitude of the force, for comparison with a logger whose axes are not the rider's.
    ForceSize,
    Rotation,
    Drift,
    /// Each candidate's distance to the left of the midpoint of the two.
    Candidates,
    Speed,
    Height,
    Energies,
    Work,
    DriftSplit,
    DriftPerTick,
    /// `StepError` and `ForceError` show how far a trace departs from its own method.
    StepError,
    ForceError,
    /// The change of a trace's `v²/2 + g·h` since its first row, with no model in it.
    MeasuredEnergy,
    /// The plotted expressions that share a unit. The units are counted from 0.
    Plot(usize),
}

#[derive(Clone)]
pub struct ChartSpec {
    /// Alternative titles, each with the unit, longest first.
    pub names: Vec<String>,
    pub series: Vec<ChartSeries>,
    /// How a value is written.
    pub format: fn(f64) -> String,
    /// A range that is always in view.
    pub anchor: Option<[f64; 2]>,
    /// Whether the series are independent, and so may be drawn on separate charts.
    pub may_split: bool,
}

#[derive(Clone)]
pub struct ChartSeries {
    pub label: String,
    pub column: Column,
    /// How many of the chart's unit make one of the column's.
    pub factor: f64,
}

impl ChartSpec {
    pub fn shortest_name(&self) -> &str {
        self.names.last().map_or("", String::as_str)
    }

    fn new(names: &[&str], factor: f64, series: &[(&str, Column)]) -> Self {
        let to_series =
            |&(label, column): &(&str, Column)| ChartSeries { label: label.into(), column, factor };
        Self {
            names: names.iter().copied().map(String::from).collect(),
            series: series.iter().map(to_series).collect(),
            format: |value| format_significant(value, 3),
            anchor: Some([0.0; 2]),
            may_split: false,
        }
    }

    fn for_forces(names: &[&str], series: &[(&str, Column)]) -> Self {
        Self {
            format: |g| format_signed(g, 2),
            anchor: Some([0.0, 1.0]),
            ..Self::new(names, 1.0, series)
        }
    }
}

impl ChartKind {
    /// The chart of this kind for a run, in the run's own units.
    pub fn chart_for_run(self, run: &RunCursor) -> ChartSpec {
        use Column::*;
        let per_kg = 1.0 / run.mass;
        let in_units = |name: &str, column: Column| {
            let (unit, factor) = run.track.units().unit_and_factor_for(column.unit());
            let chart = ChartSpec::new(&[&format!("{name} {unit}")], factor, &[("", column)]);
            ChartSpec { format: |value| format!("{value:.1}"), ..chart }
        };
        match self {
            Self::Forces => {
                let series = [("vert", GVert), ("lat", GLat), ("long", GLong)];
                ChartSpec { may_split: true, ..ChartSpec::for_forces(&["G-force", "g"], &series) }
            }
            Self::FrontAndBack(axis) => {
                let name = ["Vertical g", "Lateral g", "Longitudinal g"][axis];
                let front = [GVertFront, GLatFront, GLongFront][axis];
                let back = [GVertBack, GLatBack, GLongBack][axis];
                let long_name = format!("{name} at the same time");
                let short_name = format!("{name}, same time");
                ChartSpec::for_forces(
                    &[&long_name, &short_name, name],
                    &[("front", front), ("back", back)],
                )
            }
            Self::ForceSize => ChartSpec::for_forces(&["G-force", "g"], &[("size", GTotal)]),
            Self::Rotation => {
                let names = ["Angular velocity °/s", "Angular vel. °/s", "Ang. °/s"];
                let series = [("roll", WRoll), ("pitch", WPitch), ("yaw", WYaw)];
                ChartSpec {
                    format: |rate| format!("{:<4}", format_signed(rate, 0)),
                    anchor: Some([-1.0, 1.0]),
                    may_split: true,
                    ..ChartSpec::new(&names, 1.0_f64.to_degrees(), &series)
                }
            }
            Self::Drift => {
                let series = [("", Drift), ("predicted", DriftExplained)];
                ChartSpec::new(&["Energy drift J/kg", "Drift J/kg"], per_kg, &series)
            }
            Self::Candidates => {
                let series = [("chosen", ChosenSide), ("other", ChosenSide)];
                let mut chart = ChartSpec::new(&["Candidates, mm to the left"], 1e3, &series);
                chart.series[1].factor = -1e3;
                // Round-off separates merged candidates a little, which should not fill the chart.
                ChartSpec { anchor: Some([-0.01, 0.01]), ..chart }
            }
            Self::Speed => in_units("Speed", Speed),
            Self::Height => in_units("Height", Height),
            Self::Energies => {
                let series = [("kin", Kinetic), ("pot", Potential), ("rot", Rotational)];
                ChartSpec::new(&["Energy J/kg"], per_kg, &series)
            }
            Self::Work => {
                let series =
                    [("drive", Drive), ("fric", Friction), ("drag", Drag), ("brake", Brake)];
                ChartSpec {
                    format: |work| format!("{work:.*}", usize::from(work.abs() < 99.95)),
                    ..ChartSpec::new(&["Work J/kg", "Work"], per_kg, &series)
                }
            }
            Self::DriftSplit => ChartSpec::new(
                &["Drift J/kg"],
                per_kg,
                &[("", Drift), ("unexplained", DriftUnexplained)],
            ),
            Self::DriftPerTick => {
                ChartSpec::new(&["Drift per tick J/kg"], per_kg, &[("", DriftStep)])
            }
            Self::StepError => ChartSpec::new(&["step_error mm"], 1e3, &[("", StepError)]),
            Self::ForceError => ChartSpec::new(&["force_error m/s²"], 1.0, &[("", ForceError)]),
            Self::MeasuredEnergy => {
                let names = ["Measured change of v²/2 + g·h, J/kg", "Measured energy J/kg"];
                ChartSpec::new(&names, 1.0, &[("", EnergyChange)])
            }
            Self::Plot(index) => expression_chart(run, plot_units(run).get(index).unwrap_or(&"")),
        }
    }

    /// One chart for each unit among a run's plotted expressions.
    pub fn for_plotted_expressions(run: &RunCursor) -> impl Iterator<Item = Self> + use<> {
        (0..plot_units(run).len()).map(Self::Plot)
    }
}

impl ColourBands {
    /// What each band of the track's colours stands for.
    pub fn labels(&self) -> [String; 5] {
        let [a, b, c, d] = self.edges.map(|edge| format_compact(edge, 3));
        let top = format!("over {d} {}", self.unit);
        [format!("under {a}"), format!("to {b}"), format!("to {c}"), format!("to {d}"), top]
    }
}

fn plot_units(run: &RunCursor) -> Vec<&'static str> {
    let mut units = Vec::new();
    for plot in run.plots.iter() {
        if !units.contains(&plot.unit) {
            units.push(plot.unit);
        }
    }
    units
}

/// The chart of the plotted expressions in this unit. A single expression names the chart.
fn expression_chart(run: &RunCursor, unit: &str) -> ChartSpec {
    let plots = run.plots.iter().zip(Column::PLOTS).filter(|(plot, _)| plot.unit == unit);
    let mut series: Vec<_> = plots.map(|(plot, column)| (plot.text.as_str(), column)).collect();
    let is_single = series.len() == 1;
    let name = if is_single { std::mem::take(&mut series[0].0) } else { "Plot" };
    let name = if unit.is_empty() { name.into() } else { format!("{name} ({unit})") };
    ChartSpec {
        format: if is_single {
            |value| format_compact(value, 7)
        } else {
            |value| format_compact(value, 4)
        },
        anchor: None,
        ..ChartSpec::new(&[&name], 1.0, &series)
    }
}
