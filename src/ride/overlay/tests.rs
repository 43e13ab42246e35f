//! Our own rides, logged as a phone would log them, and laid over themselves.

use super::*;
use crate::testing::{assert_close, cursor};
use crate::trace::Trace;

#[test]
fn a_recording_is_slid_onto_the_ride_in_either_unit() {
    let ride = cursor("camelback", &[("dt", "0.002")]);
    let mut riding = ride.clone();
    let ticks = std::iter::from_fn(|| riding.advance().ok().map(|()| riding.row()));
    let logged: Vec<Row> = ticks.skip(499).step_by(10).collect();

    for (header, factor, column) in [
        ("Time,Vertical,Lateral,Longitudinal", 1.0, Column::GVert),
        ("time,z,x,y", 9.80665, Column::GTotal),
    ] {
        let line = |row: &Row| {
            let g = row.vector(Column::FORCES) * factor;
            format!("{},{},{},{}\n", row[Column::Time] + 41.5, g.x, g.y, g.z)
        };
        let text = format!("{header}\n{}", logged.iter().map(line).collect::<String>());
        let table = Arc::new(Trace::from_bytes(text.as_bytes()).unwrap());
        let recording = Recording::in_table(&table).unwrap();
        assert_close(recording.row(0).unwrap()[column], logged[0][column], 1e-9);
        assert_close(Overlay::new(recording, &ride, None).shift, -41.5, 0.051);
    }
}
