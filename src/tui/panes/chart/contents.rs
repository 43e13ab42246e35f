//! What each of the time charts is called, and the units and digits of its values.

use ratatui::buffer::Buffer;

use super::{Chart, Series};
use crate::solver::ONE_G;
use crate::text::{brief, signed};
use crate::tick::Column;
use crate::tui::draw::{Pen, Slot, TRACES};
use crate::tui::panes::Scene;
use crate::tui::state::{Pane, STRIP_ROWS};

pub fn render(scene: &Scene, buffer: &mut Buffer, slot: Slot, pane: Pane) {
    let (app, traces) = (scene.app, scene.app.traces(pane));
    let (per_kg, units) = (1.0 / app.cursor.mass, app.track().units());
    let chart = |names: &[&str], factor: f64| {
        let series = traces.iter().zip(TRACES).map(|(&(label, column), pen)| Series {
            label,
            column,
            factor,
            pen,
        });
        Chart { scale: app.charts.scale(pane).copied(), ..Chart::new(names, series.collect()) }
    };
    let in_unit = |name: &str, (unit, factor): (&str, f64)| Chart {
        format: |value| format!("{value:.1}"),
        ..chart(&[&format!("{name} {unit}")], factor)
    };
    let mut chart = match pane {
        Pane::Forces => {
            let names: &[_] =
                if traces[0].1 == Column::GVertFront { &["Vertical g"] } else { &["G-force", "g"] };
            Chart { format: |g| signed(g, 2), ..chart(names, 1.0) }
        }
        Pane::Rotation => Chart {
            format: |rate| format!("{:<4}", signed(rate, 0)),
            anchor: Some([-1.0, 1.0]),
            ..chart(&["Angular velocity °/s", "Angular vel. °/s", "Ang. °/s"], 1.0_f64.to_degrees())
        },
        Pane::Speed => in_unit("Speed", units.of("m/s")),
        Pane::Height => in_unit("Height", units.of("m")),
        Pane::Drift => {
            let height = (scene.row[Column::Drift] * per_kg / ONE_G).abs();
            let remark = (height >= 1e-6).then(|| format!("({} of height) ", units.length(height)));
            let mut chart = chart(&["Energy drift J/kg", "Drift J/kg"], per_kg);
            chart.series[1].pen = chart.series[1].pen.dashed();
            Chart { remark: remark.unwrap_or_default(), ..chart }
        }
        Pane::Energies => chart(&["Energy J/kg"], per_kg),
        Pane::Work => Chart {
            format: |work| format!("{work:.*}", usize::from(work.abs() < 99.95)),
            ..chart(&["Work J/kg", "Work"], per_kg)
        },
        Pane::DriftSplit => chart(&["Drift J/kg"], per_kg),
        Pane::DriftPerTick => chart(&["Drift per tick J/kg"], per_kg),
        Pane::Plot(which) => plotted(chart(&[], 1.0), app.plot_units().get(which).unwrap_or(&"")),
        _ => chart(&[&format!("{pane:?}")], 1.0),
    };
    let strips = match app.enlarged {
        true => {
            Some(app.strips_wanted(pane)).filter(|wanted| slot.area.height >= wanted * STRIP_ROWS)
        }
        false => {
            app.ride_charts().into_iter().find(|(own, _)| *own == pane).map(|(_, strips)| strips)
        }
    };
    let is_split = strips.is_some_and(|strips| strips > 1);
    if pane == Pane::Forces {
        chart.anchor = Some([0.0, if is_split { 0.1 } else { 1.0 }]);
    }
    chart.hide(&app.charts.hidden);
    if !is_split {
        return chart.render(scene, buffer, slot);
    }
    for (series, slot) in chart.series.iter().zip(slot.stacked(&vec![1; chart.series.len()])) {
        let series = Series { pen: Pen { glyph: None, ..series.pen }, ..*series };
        Chart { series: vec![series], ..chart.clone() }.render(scene, buffer, slot);
    }
}

/// Those of the expressions of `:plot` that share a unit. One alone gives the chart its name.
fn plotted<'a>(mut chart: Chart<'a>, unit: &str) -> Chart<'a> {
    let (name, format): (_, fn(f64) -> String) = match &mut chart.series[..] {
        [only] => (std::mem::take(&mut only.label), |value| brief(value, 7)),
        _ => ("Plot", |value| brief(value, 4)),
    };
    let names = vec![format!("{name} ({unit})").trim_end_matches(" ()").to_owned()];
    Chart { names, format, anchor: None, ..chart }
}
