//! Fallback names for the position and the speed, used only if a trace lacks the standard ones.

use super::column_map::find_heading_by_name;
use super::notice::TraceReadNotice;
use crate::files::table::{POSITION_NAMES, TableHeader};
use crate::tick::Column;

const SPEED_NAMES: [&str; 3] = ["v", "vel", "velocity"];

/// Assigns fallback names in `columns`, which holds the standard column for each heading. Returns a
/// notice of what was assumed.
pub fn assign_fallback_columns(
    header: &TableHeader,
    columns: &mut [Option<Column>],
) -> Option<TraceReadNotice> {
    let has = |wanted: &[Column]| columns.iter().flatten().any(|column| wanted.contains(column));
    let mut found = Vec::new();
    if !has(&Column::COM) && !has(&Column::HEART) {
        // A path in one plane has two axes.
        found.extend(
            find_aliased_vector(header, columns, &POSITION_NAMES, Column::HEART, 2)
                .unwrap_or_default(),
        );
    }
    if !has(&[Column::Speed]) && !has(&Column::VELOCITY) {
        let find_speed = |name| find_heading_by_name(header, columns, Column::Speed, name);
        let speed =
            SPEED_NAMES.into_iter().find_map(find_speed).map(|index| vec![(index, Column::Speed)]);
        let velocity = || find_aliased_vector(header, columns, &SPEED_NAMES, Column::VELOCITY, 3);
        found.extend(speed.or_else(velocity).unwrap_or_default());
    }
    let mut aliased = Vec::new();
    for (index, column) in found {
        columns[index] = Some(column);
        aliased.push((header.headings[index].text.clone(), column));
    }
    (!aliased.is_empty()).then_some(TraceReadNotice::Aliased(aliased))
}

/// Whether the `columns` say where the car is: along its track, or on two axes at least.
pub fn has_position(columns: &[Option<Column>]) -> bool {
    let count = |wanted: &[Column]| {
        wanted.iter().filter(|column| columns.contains(&Some(**column))).count()
    };
    count(&[Column::U, Column::S]) > 0 || count(&Column::COM) > 1 || count(&Column::HEART) > 1
}

/// The heading index and column of each axis that is found, under the first of the `stems` that has
/// at least `min_axes`.
fn find_aliased_vector(
    header: &TableHeader,
    taken: &[Option<Column>],
    stems: &[&str],
    axis_columns: [Column; 3],
    min_axes: usize,
) -> Option<Vec<(usize, Column)>> {
    let find_axes = |stem: &&str| {
        let find_axis = |(axis, column): (&str, Column)| {
            let names = [format!("{stem}_{axis}"), format!("{axis}_{stem}")];
            Some((
                names.iter().find_map(|name| find_heading_by_name(header, taken, column, name))?,
                column,
            ))
        };
        ["x", "y", "z"].into_iter().zip(axis_columns).filter_map(find_axis).collect::<Vec<_>>()
    };
    stems.iter().map(find_axes).find(|axes| axes.len() >= min_axes)
}
