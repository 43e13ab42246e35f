//! Stations, other tracks, and what is assumed.

use super::*;
use crate::track::UnmodelledFeature;

fn special_track(inputs: &[u8], outputs: &[u8]) -> Vec<u8> {
    let numbers = [&[inputs.len() as u8, outputs.len() as u8], inputs, outputs].concat();
    let numbers: Vec<u8> = numbers.into_iter().flat_map(|number| [0, 0, 0, number]).collect();
    chunk("SPTK", &[&utf16_string(""), &[0; 52], &numbers, &[0; 64]])
}

fn level_track(points: &[[f64; 2]], children: &[Vec<u8>]) -> Vec<u8> {
    let vertices: Vec<_> = points.iter().map(|&[x, z]| [x, 0.0, z, 1.0]).collect();
    track_chunk(false, &vertices, &[], children)
}

/// A station with tyres at 2 m/s, which brakes by 6 m/s² and launches to 15 m/s.
fn launching_station() -> Vec<u8> {
    let numbers = [(2, 2.0), (10, 1.0), (26, 6.0), (67, 10.0), (75, 15.0)];
    chunk("STTN", &[&fields(262, &numbers, &[0, 66])])
}

/// A circuit with a station, a switch, turning seats and its own friction.
pub fn full_featured_park() -> Vec<u8> {
    let station = [section_chunk(1.0, "Home", &launching_station()), section_chunk(3.0, "", &[])];
    let seats = chunk("4DPM", &[&fields(36, &[(8, 90.0)], &[])]);
    let friction = chunk("CUFR", &[&fields(48, &[(0, 0.01), (8, 1e-4)], &[])]);
    let parts = [
        circle_track(&station),
        straight_track(9.0, &[seats]),
        special_track(&[2], &[0, 1]),
        friction,
    ];
    park(&[coaster_chunk("All", 0, 3, &parts)])
}

#[test]
fn a_station_launches_the_train_and_brakes_it_on_its_return() {
    for cars in [1, 4, 8] {
        let sections = [section_chunk(1.0, "", &launching_station()), section_chunk(3.0, "", &[])];
        let flags = format!("cars {cars} laps 2 friction 0 drag 0 solver verlet dt 0.005");
        let track = open(&circle_park(&sections), &flags).unwrap();
        assert!(track.settings.speed == 2.0 && track.settings.start > 15.0);
        let summary = Ride::new(ride::RunCursor::new(Arc::new(track))).finish();
        assert_eq!(summary.end, Some(End::FINISHED));
        assert_close(summary.top_speed(), 15.0, 0.01);
        // The train is braked for half the station and half its own length. Each of the two ramps
        // gives up about 0.15 s of that, so v² = 15² − 2·6·(metres − 0.15·(15 + v)), down to the
        // tyres' speed.
        let metres = 15.6 + 1.25 * f64::from(cars - 1);
        let speed = (0.9 + (252.81 - 12.0 * metres).max(0.0).sqrt()).max(2.0);
        assert_close(summary.last.speed, speed, 0.1);
    }
}

#[test]
fn another_track_withholds_the_verdict_only_if_the_ride_continues_on_it() {
    let storage = [section_chunk(0.0, "", &chunk("STOR", &[]))];
    let circuit =
        level_track(&[[0.0, 0.0], [90.0, 0.0], [0.0, 90.0], [-90.0, 0.0], [-12.0, 0.0]], &[]);
    let line = straight_track(200.0, &[]);
    let onward = |children| level_track(&[[210.0, 0.0], [250.0, 0.0], [250.0, 40.0]], children);
    let distant = level_track(&[[0.0, 300.0], [90.0, 300.0]], &[]);
    let transfer = level_track(&[[-6.0, 3.0], [20.0, 3.0]], &[]);
    for (index, (parts, continues)) in [
        (vec![line.clone(), onward(&[])], true),
        (vec![line.clone(), distant.clone(), special_track(&[1], &[2, 0])], true),
        (vec![line.clone(), onward(&storage), special_track(&[1], &[2, 0])], false),
        (vec![line, distant.clone()], false),
        (vec![circuit.clone(), distant, special_track(&[1, 2], &[1])], false),
        (vec![circuit, transfer], false),
    ]
    .into_iter()
    .enumerate()
    {
        let track = open(&park(&[coaster_chunk("", 0, 1, &parts)]), "").unwrap();
        assert_eq!(
            track.unmodelled() == [UnmodelledFeature::OtherTrack],
            continues,
            "case {index}"
        );
    }
}

#[test]
fn riders_who_face_backward_get_no_verdict() {
    let backward = chunk("TRAI", &[&utf16_string(""), &fields(41, &[], &[3, 8])]);
    let track = open(&park(&[coaster_chunk("", 0, 1, &[straight_track(20.0, &[]), backward])]), "")
        .unwrap();
    assert_eq!(track.unmodelled(), [UnmodelledFeature::BackwardRiders]);
    let summary = Ride::new(ride::RunCursor::new(Arc::new(track))).finish();
    assert!(summary.end == Some(End::FINISHED) && !summary.limits.passes());
}

#[test]
fn settings_from_neither_the_file_nor_the_flags_are_listed_as_assumed() {
    let assumed = |bytes: &[u8], flags: &str| open(bytes, flags).unwrap().assumed_settings();
    let custom = include_bytes!("../../../../../tests/cases/custom-friction.nl2park");
    let table = b"0,9,0\n20,5,0\n40,0,0\n";
    assert_eq!(assumed(&launch_park(), ""), ["friction", "friction_model", "car_spacing"]);
    assert_eq!(assumed(&launch_park(), "friction 0.02 car_spacing 2"), ["friction_model"]);
    assert_eq!(assumed(custom, ""), ["friction_model"]);
    assert_eq!(assumed(table, "cars 2"), ["friction", "friction_model", "drag", "car_spacing"]);
    assert!(assumed(b"[[0, 9, 0], [20, 0, 0]]", "cars 2").is_empty());
}

#[test]
fn too_much_of_anything_is_refused_by_its_limit() {
    let short = straight_track(9.0, &[]);
    let one_coaster_park = |parts: &[Vec<u8>]| park(&[coaster_chunk("", 0, 1, parts)]);
    let weighted: Vec<_> = (0..2002).map(|x| [x.into(), 0.0, 0.0, f64::from(1 + x % 2)]).collect();
    for (bytes, limit) in [
        (park(&vec![coaster_chunk("", 0, 1, &[]); 1001]), "1000 coasters"),
        (one_coaster_park(&vec![short; 10_001]), "10000 tracks"),
        (
            one_coaster_park(&[straight_track(9.0, &vec![section_chunk(0.5, "", &[]); 1001])]),
            "1000 sections",
        ),
        (one_coaster_park(&[track_chunk(false, &weighted, &[], &[])]), "2000 times"),
        (one_coaster_park(&[straight_track(50_001.0, &[])]), "50 km"),
    ] {
        let refusal = open(&bytes, "").unwrap_err().to_string();
        assert!(refusal.contains(&format!("the limit of {limit}")), "{refusal}");
    }
}
