//! What each of the time charts plots.

use ratatui::buffer::Buffer;

use super::Scene;
use super::chart::{Chart, Series};
use crate::ride::Column;
use crate::solver::ONE_G;
use crate::text::{brief, length, signed, significant};
use crate::tui::draw::{Slot, TRACES};

fn chart<'a>(names: &'a [&'a str], columns: &[(&'a str, Column)], factor: f64) -> Chart<'a> {
    let series = columns.iter().zip(TRACES).map(|(&(label, column), pen)| Series {
        label,
        column,
        factor,
        pen,
    });
    Chart {
        names,
        series: series.collect(),
        format: |value| significant(value, 3),
        anchor: Some([0.0; 2]),
        remark: String::new(),
    }
}

fn per_kg(scene: &Scene) -> f64 {
    1.0 / scene.app.cursor.mass
}

pub fn forces(scene: &Scene, buffer: &mut Buffer, slot: Slot) {
    let columns = [("vert", Column::GVert), ("lat", Column::GLat), ("long", Column::GLong)];
    // A logger's own axes say nothing of the rider's, so only the size of the force compares.
    let is_unoriented = scene
        .app
        .runs
        .second
        .as_ref()
        .is_some_and(|it| it.is_recording() && it.row()[Column::GVert].is_nan());
    let ends = [("front", Column::GVertFront), ("back", Column::GVertBack)];
    let chart = match scene.app.shows_ends && scene.app.cursor.cars() > 1 {
        true => chart(&["Vertical g"], &ends, 1.0),
        false if is_unoriented => chart(&["G-force", "g"], &[("size", Column::GTotal)], 1.0),
        false => chart(&["G-force", "g"], &columns, 1.0),
    };
    Chart { format: |g| signed(g, 2), anchor: Some([0.0, 1.0]), ..chart }
        .render(scene, buffer, slot);
}

pub fn rotation(scene: &Scene, buffer: &mut Buffer, slot: Slot) {
    let columns = [("roll", Column::WRoll), ("pitch", Column::WPitch), ("yaw", Column::WYaw)];
    let chart = chart(
        &["Angular velocity °/s", "Angular vel. °/s", "Ang. °/s"],
        &columns,
        1.0_f64.to_degrees(),
    );
    Chart { format: |rate| format!("{:<4}", signed(rate, 0)), anchor: Some([-1.0, 1.0]), ..chart }
        .render(scene, buffer, slot);
}

pub fn drift(scene: &Scene, buffer: &mut Buffer, slot: Slot) {
    let columns = [("", Column::Drift), ("predicted", Column::Explained)];
    let mut chart = chart(&["Energy drift J/kg", "Drift J/kg"], &columns, per_kg(scene));
    chart.series[1].pen = chart.series[1].pen.dashed();
    let height = (scene.row[Column::Drift] * per_kg(scene) / ONE_G).abs();
    if height >= 1e-6 {
        chart.remark = format!("({} of height) ", length(height));
    }
    chart.render(scene, buffer, slot);
}

/// Those of the expressions of `:plot` that share a unit.
pub fn plotted(scene: &Scene, buffer: &mut Buffer, slot: Slot, which: usize) {
    let Some(&unit) = scene.app.plot_units().get(which) else { return };
    let plots =
        scene.app.runs.order.plots.iter().zip(Column::PLOTS).filter(|(plot, _)| plot.unit == unit);
    let mut columns: Vec<_> = plots.map(|(plot, column)| (plot.text.as_str(), column)).collect();
    let (name, format): (_, fn(f64) -> String) = match &mut columns[..] {
        [(only, _)] => (std::mem::take(only), |value| brief(value, 7)),
        _ => ("Plot", |value| brief(value, 4)),
    };
    let name = format!("{name} ({unit})");
    let names = [name.trim_end_matches(" ()")];
    Chart { format, anchor: None, ..chart(&names, &columns, 1.0) }.render(scene, buffer, slot);
}

pub fn energies(scene: &Scene, buffer: &mut Buffer, slot: Slot) {
    let columns =
        [("kin", Column::Kinetic), ("pot", Column::Potential), ("rot", Column::Rotational)];
    chart(&["Energy J/kg"], &columns, per_kg(scene)).render(scene, buffer, slot);
}

pub fn work(scene: &Scene, buffer: &mut Buffer, slot: Slot) {
    let columns = [
        ("drive", Column::Drive),
        ("fric", Column::Friction),
        ("drag", Column::Drag),
        ("brake", Column::Brake),
    ];
    let chart = chart(&["Work J/kg", "Work"], &columns, per_kg(scene));
    Chart { format: |work| format!("{work:.*}", usize::from(work.abs() < 99.95)), ..chart }
        .render(scene, buffer, slot);
}

pub fn drift_split(scene: &Scene, buffer: &mut Buffer, slot: Slot) {
    let columns = [("", Column::Drift), ("unexplained", Column::Unexplained)];
    chart(&["Drift J/kg"], &columns, per_kg(scene)).render(scene, buffer, slot);
}

pub fn drift_per_tick(scene: &Scene, buffer: &mut Buffer, slot: Slot) {
    chart(&["Drift per tick J/kg"], &[("", Column::DriftStep)], per_kg(scene))
        .render(scene, buffer, slot);
}
