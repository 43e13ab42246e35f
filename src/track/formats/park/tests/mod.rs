//! Parks that are built here, byte by byte.

mod operation;
mod wheelbase;

use std::f64::consts::FRAC_1_SQRT_2;
use std::io::{Cursor, Write};
use std::path::Path;
use std::sync::Arc;

use proptest::prelude::*;

use crate::curve::Vec3;
use crate::files::FileError;
use crate::ride::{self, Ride};
use crate::solver::{ONE_G, Zone, ZoneKind};
use crate::testing::{assert_close, first_ticks_are_finite, seeded};
use crate::tick::{End, EventKind};
use crate::track::{Overrides, Track, TrackSource};

fn chunk(tag: &str, parts: &[&[u8]]) -> Vec<u8> {
    let body = parts.concat();
    [tag.as_bytes(), &(body.len() as u32).to_be_bytes(), &body].concat()
}

fn utf16_string(string: &str) -> Vec<u8> {
    string.encode_utf16().chain([0]).flat_map(u16::to_be_bytes).collect()
}

/// Builds `size` zero bytes, and then writes the numbers and sets the flags at their offsets.
fn fields(size: usize, numbers: &[(usize, f64)], flags: &[usize]) -> Vec<u8> {
    let mut bytes = vec![0; size];
    numbers
        .iter()
        .for_each(|&(at, number)| bytes[at..at + 8].copy_from_slice(&number.to_be_bytes()));
    flags.iter().for_each(|&at| bytes[at] = 1);
    bytes
}

/// Builds a track chunk. Each vertex is x, y, z and a weight, and `strict` lists the strict ones.
fn track_chunk(
    is_closed: bool,
    vertices: &[[f64; 4]],
    strict: &[usize],
    children: &[Vec<u8>],
) -> Vec<u8> {
    let vertex = |(index, vertex): (usize, &[f64; 4])| {
        fields(
            56,
            &[0, 1, 2, 3].map(|axis| (8 * axis, vertex[axis])),
            &[33][..strict.contains(&index).into()],
        )
    };
    let list: Vec<u8> = vertices.iter().enumerate().flat_map(vertex).collect();
    let head = fields(72, &[], &[0][..is_closed.into()]);
    chunk(
        "CUTK",
        &[&head, &(vertices.len() as u32).to_be_bytes(), &list, &[0; 60], &children.concat()],
    )
}

fn roll_chunk(position: f64, degrees: f64, is_strict: bool) -> Vec<u8> {
    chunk("ROLL", &[&fields(36, &[(0, position), (8, degrees)], &[17][..is_strict.into()])])
}

fn section_chunk(position: f64, name: &str, device: &[u8]) -> Vec<u8> {
    chunk(
        "SEPA",
        &[
            &fields(36, &[(0, position)], &[]),
            &chunk("SECT", &[&[0; 4], &utf16_string(name), &[0; 26], device]),
        ],
    )
}

/// Builds a coaster chunk whose vertices describe the rails.
fn coaster_chunk(name: &str, style: u8, cars: u8, tracks: &[Vec<u8>]) -> Vec<u8> {
    let train = chunk("TRAI", &[&utf16_string(""), &[0, 0, 0, cars], &[0; 37]]);
    chunk(
        "COAS",
        &[
            &utf16_string(name),
            &[0; 20],
            &utf16_string(""),
            &[0, 0, 0, style],
            &[0; 50],
            &tracks.concat(),
            &train,
        ],
    )
}

fn park(coasters: &[Vec<u8>]) -> Vec<u8> {
    chunk("NL2P", &[&[0; 4], &chunk("SCEN", &[b"COAS"]), &coasters.concat()])
}

fn package(park: &[u8], encrypted: bool) -> Vec<u8> {
    let mut zip = zip::ZipWriter::new(Cursor::new(Vec::new()));
    let index = format!(
        "<root><parkfile>a.nl2park</parkfile><encrypted>{encrypted}</encrypted><filesprefix>files</filesprefix></root>"
    );
    for (name, bytes) in [("index.xml", index.as_bytes()), ("files/a.nl2park", park)] {
        zip.start_file(name, zip::write::SimpleFileOptions::default()).unwrap();
        zip.write_all(bytes).unwrap();
    }
    zip.finish().unwrap().into_inner()
}

fn open(bytes: &[u8], flags: &str) -> Result<Track, FileError> {
    let mut settings = Overrides::default();
    settings.apply_assignments(&crate::text::shell::split_words(flags)).unwrap();
    Track::build(Arc::new(TrackSource::from_bytes(Path::new("test.nl2park"), bytes)?), settings)
}

fn straight_track(metres: f64, children: &[Vec<u8>]) -> Vec<u8> {
    track_chunk(false, &[[0.0, 0.0, 0.0, 1.0], [metres, 0.0, 0.0, 1.0]], &[], children)
}

/// A park with two coasters. The first has a short spur, and a straight with sections of each kind.
fn launch_park() -> Vec<u8> {
    let sections = [
        section_chunk(
            0.5,
            "Trim \u{1b}[2J",
            &chunk("BRKE", &[&fields(193, &[(2, 4.0), (10, 9.0), (69, 77.0)], &[])]),
        ),
        section_chunk(
            0.1,
            "Launch",
            &chunk("TRNS", &[&fields(64, &[(1, 20.0), (9, 8.0), (17, 3.0)], &[])]),
        ),
        section_chunk(0.7, "", &chunk("LIFT", &[&fields(72, &[(8, 6.0)], &[])])),
        section_chunk(0.9, "", &chunk("STTN", &[&fields(262, &[(67, 5.0), (75, 12.0)], &[66])])),
        section_chunk(0.4, "", &[]),
    ];
    let bend = [
        [0.0, 0.0, 0.0, 1.0],
        [9.0, 0.0, 0.0, 1.0],
        [20.0, 3.0, 5.0, 2.0],
        [30.0, 0.0, 9.0, 1.0],
        [40.0, 0.0, 9.0, 1.0],
    ];
    let spur = track_chunk(false, &bend, &[], &[roll_chunk(2.5, 30.0, false)]);
    park(&[
        coaster_chunk("First", 0, 4, &[spur, straight_track(200.0, &sections)]),
        coaster_chunk("Hanging One", 2, 1, &[straight_track(50.0, &[])]),
    ])
}

/// A level circle of radius 20 m, which is a closed track.
fn circle_track(children: &[Vec<u8>]) -> Vec<u8> {
    let corner =
        |x: f64, z: f64| [20.0 * x, 0.0, 20.0 * z, if x * z == 0.0 { 1.0 } else { FRAC_1_SQRT_2 }];
    let square = [
        (1.0, 1.0),
        (0.0, 1.0),
        (-1.0, 1.0),
        (-1.0, 0.0),
        (-1.0, -1.0),
        (0.0, -1.0),
        (1.0, -1.0),
        (1.0, 0.0),
    ]
    .map(|(x, z)| corner(x, z));
    track_chunk(true, &square, &[1, 3, 5, 7], children)
}

fn circle_park(children: &[Vec<u8>]) -> Vec<u8> {
    park(&[coaster_chunk("", 7, 1, &[circle_track(children)])])
}

#[test]
fn weighted_quadratics_make_an_exact_circle_from_position_zero() {
    let track = open(&circle_park(&[]), "wheelbase 0").unwrap();
    assert!(track.curve.is_closed() && track.settings.offset == 1.6);
    assert_close(track.curve.length(), 40.0 * std::f64::consts::PI, 1e-6);
    assert_close(track.curve.position(0.0).x, 20.0 * FRAC_1_SQRT_2, 1e-6);
    for at in track.curve.sample_points() {
        assert_close((at.position - Vec3::y() * 1.6).norm(), 20.0, 1e-6);
        assert_close(at.curvature.norm(), 0.05, 1e-4);
    }
}

#[test]
fn the_centre_of_mass_stays_on_the_rails_through_a_roll() {
    // Level at both ends, each half of the spline is 3x² − 2x³, whether or not its top is strict.
    let bytes = park(&[coaster_chunk(
        "",
        0,
        1,
        &[straight_track(100.0, &[roll_chunk(0.5, 90.0, false), roll_chunk(0.501, 0.0, true)])],
    )]);
    let mut cursor =
        ride::RunCursor::new(Arc::new(open(&bytes, "speed 20 dt 0.01 wheelbase 0").unwrap()));
    while cursor.advance().is_ok() {
        let com = cursor.now.com;
        let x = 1.0 - (cursor.now.com.x / 50.0 - 1.0).abs();
        assert!(com.yz().norm() < 1e-4, "{com}");
        assert_close(cursor.now.up.z, -(90.0 * x * x * (3.0 - 2.0 * x)).to_radians().sin(), 1e-4);
    }
    assert_close(cursor.now.com.x, 100.0, 1e-4);
}

#[test]
fn sections_become_zones_and_events_and_a_converted_park_rides_the_same() {
    let track = open(&package(&launch_park(), false), "dt 0.01").unwrap();
    let rounded =
        |zone: &Zone| (zone.kind, zone.from.round(), zone.to.round(), zone.speed, zone.accel);
    assert_eq!(
        track.zones().iter().map(rounded).collect::<Vec<_>>(),
        [
            (ZoneKind::Launch, 20.0, 80.0, 20.0, 8.0),
            (ZoneKind::Brake, 20.0, 80.0, 20.0, 3.0),
            (ZoneKind::Brake, 100.0, 140.0, 9.0, 4.0),
            (ZoneKind::Lift, 140.0, 180.0, 6.0, f64::INFINITY),
            (ZoneKind::Launch, 180.0, 194.0, 2.0, 1.0),
            (ZoneKind::Launch, 194.0, 200.0, 12.0, 5.0),
        ]
    );
    let mut written = Vec::new();
    track.write_with_all_settings(&mut written).unwrap();
    let [first, second] = [track, open(&written, "").unwrap()].map(|track| {
        assert!(track.settings.cars == 4 && track.name == "First");
        let mut ride = Ride::new(ride::RunCursor::new(Arc::new(track)));
        assert_eq!(ride.step_to(u64::MAX), Err(End::FINISHED));
        ride.summary()
            .events
            .into_iter()
            .map(|event| event.message(Default::default()) + "\n")
            .collect::<String>()
    });
    assert!(
        first == second
            && first.contains("enters the launch at")
            && first.contains("`Trim ")
            && !first.contains('\u{1b}'),
        "{first}"
    );
}

#[test]
fn other_coasters_and_tracks_are_listed_and_can_be_chosen() {
    for (flags, expected) in [
        ("", "--coaster chooses 2 `Hanging One`"),
        ("", "took track 2 (200 m of rail); --track chooses 1 (4"),
        ("track 1", "took track 1"),
        ("coaster 2", "hang 0.9 m below"),
        ("coaster 3", "one of 1 `First`, 2"),
        ("track 3", "there is no track 3"),
    ] {
        let message = open(&launch_park(), flags)
            .map_or_else(|error| error.to_string(), |track| track.notices_text());
        assert!(message.contains(expected), "{message}");
    }
    let hanging = open(&launch_park(), "coaster \"hanging one\"").unwrap();
    assert!(hanging.settings.offset == 0.0 && hanging.curve.position(0.0).y == -0.9);
}

#[test]
fn a_bad_park_gets_a_plain_message() {
    let refusal = |bytes: &[u8]| open(bytes, "").unwrap_err().to_string();
    for whole in [launch_park(), package(&launch_park(), false)] {
        (1..whole.len()).for_each(|length| {
            assert!(refusal(&whole[..length]).contains("cut off or corrupt"), "{length}")
        });
    }
    assert!(refusal(&package(&launch_park(), true)).contains("encrypted"));
    assert!(refusal(&park(&[])).contains("no coaster"));
    assert!(
        refusal(&park(&[coaster_chunk("", 0, 1, &[track_chunk(true, &[[1.0; 4]], &[], &[])])]))
            .contains("no track")
    );

    let mut overstated_size = package(&launch_park(), false);
    let directory = memchr::memmem::rfind(&overstated_size, b"PK\x01\x02").unwrap();
    overstated_size[directory + 27] = 0x7f;
    assert!(refusal(&overstated_size).contains("over the limit of 256 MB"));
}

proptest! {
    #![proptest_config(seeded(2000))]

    #[test]
    fn a_mutated_park_is_ridden_or_refused(
        changes in prop::collection::vec((any::<prop::sample::Index>(), prop_oneof![any::<u8>(), prop::sample::select(vec![0, 1, 0x3f, 0x40, 0x7f, 0xff])]), 1..6),
        flags in prop::sample::select(vec!["", "track 1", "wheelbase 0", "start 5"]),
        is_circuit in prop::bool::weighted(0.25),
        is_packed in prop::bool::weighted(0.2),
    ) {
        let park = if is_circuit { operation::full_featured_park() } else { launch_park() };
        let mut bytes = if is_packed { package(&park, false) } else { park };
        for (place, byte) in changes {
            *place.get_mut(&mut bytes) = byte;
        }
        match open(&bytes, flags) {
            Ok(track) => {
                prop_assert!(!(track.notices_text() + &track.name).contains(char::is_control));
                prop_assert!(first_ticks_are_finite(track));
            }
            Err(error) => prop_assert!(!error.to_string().contains(char::is_control)),
        }
    }
}

#[test]
fn the_launch_park_fixture_matches_the_park_built_here() {
    assert!(launch_park() == include_bytes!("../../../../../tests/cases/launch.nl2park"));
}
