//! Our own rides, logged as a phone would log them, and laid over themselves and each other.

use std::path::Path;

use super::*;
use crate::recording::RecordingSurvey;
use crate::testing::{assert_close, cursor};

/// The ticks of a ride, at 50 a second.
fn rows_at_50_hz(ride: &RunCursor) -> Vec<Row> {
    let mut cursor = ride.clone();
    let ticks = std::iter::from_fn(|| cursor.advance().ok().map(|()| cursor.current_row()));
    ticks.step_by((0.02 / ride.dt).round() as usize).collect()
}

/// A recording whose clock is 41.5 s ahead, and whose forces are the ride's times `factor`.
fn recording_from_rows(rows: &[Row], header: &str, factor: f64) -> Arc<Recording> {
    let line = |row: &Row| {
        let g = row.vector(Column::FORCES) * factor;
        format!("{},{},{},{}\n", row[Column::Time] + 41.5, g.x, g.y, g.z)
    };
    let text = format!("{header}\n{}", rows.iter().map(line).collect::<String>());
    let survey = RecordingSurvey::from_file_start(text.as_bytes(), &[]).unwrap();
    Arc::new(Recording::read(Path::new("test"), None, text.as_bytes(), survey).unwrap())
}

fn recording_match(overlay: &MeasuredOverlay) -> RecordingMatch {
    let MeasuredData::Forces { fit, .. } = overlay.measured else { panic!("not a recording") };
    fit
}

#[test]
fn a_recording_is_aligned_with_the_ride_in_either_unit() {
    let ride = cursor("camelback", &[("dt", "0.002")]);
    let rows = &rows_at_50_hz(&ride)[50..];
    for (header, factor, column) in [
        ("Time,Vertical,Lateral,Longitudinal", 1.0, Column::GVert),
        ("time,z,x,y", 9.80665, Column::GTotal),
    ] {
        let recording = recording_from_rows(rows, header, factor);
        assert_close(recording_row(&recording, 0).unwrap()[column], rows[0][column], 1e-9);
        let overlay = MeasuredOverlay::new(recording, &ride, None).unwrap();
        assert_close(overlay.shift, -41.5, 0.051);
        assert_eq!(recording_match(&overlay).quality(), MatchQuality::Close);
    }
}

#[test]
fn another_rides_recording_or_a_wrong_shift_does_not_fit() {
    let samples = ["circuit", "camelback", "launch", "inline-roll", "back-seat"];
    let rides = samples.map(|sample| cursor(sample, &[("dt", "0.01")]));
    for (recorded_index, ride) in rides.iter().enumerate() {
        let recording = recording_from_rows(&rows_at_50_hz(ride), "time,ax,ay,az", 1.0);
        let fit = |ride, shift| {
            recording_match(&MeasuredOverlay::new(recording.clone(), ride, shift).unwrap())
        };
        for (ride_index, ride) in rides.iter().enumerate() {
            let fit = fit(ride, None);
            println!(
                "{} on {}: {:?} {fit:?}",
                samples[recorded_index],
                samples[ride_index],
                fit.quality()
            );
            assert_eq!(
                fit.quality() == MatchQuality::Close,
                recorded_index == ride_index,
                "{fit:?}"
            );
        }
        assert_ne!(fit(ride, Some(-39.0)).quality(), MatchQuality::Close);
        assert_eq!(fit(ride, Some(1e30)).quality(), MatchQuality::Unknown);
    }
}
