//! Reading tracks: every format, as people save it, and the errors for bad files.

use std::path::Path;
use std::sync::Arc;

use proptest::prelude::*;
use splines::{Interpolation, Key, Spline};

use super::setting_types::VaryingCoefficient;
use super::*;
use crate::curve::Vec3;
use crate::testing::{assert_close, first_ticks_are_finite, last_row_bits, mutated, seeded, track};

macro_rules! case {
    ($name:literal) => {
        include_str!(concat!("../../../tests/cases/", $name))
    };
}

mod archives;
mod file_variants;
mod shapes;

/// A quarter circle of radius 20 m.
const RATIONAL_OBJ: &str = "v 20 0 0 1\nv 20 0 20 0.7071067811865476\nv 0 0 20 1\ncstype rat bspline\ndeg 2\ncurv 0 1 1 2 3\nparm u 0 0 0 1 1 1\nend\n";
/// `(10·u, 20 − u⁷, 0)`, in `num_opt`'s format.
const NUM_OPT_TRACK: &str = r#"{"points": [
    {"pos": [0, 20, 0], "deriv": [[10, 0, 0], [0, 0, 0], [0, 0, 0]], "optimizer_can_adjust_pos": false},
    {"pos": [10, 19, 0], "deriv": [[10, -7, 0], [0, -42, 0], [0, -210, 0]], "optimizer_can_adjust_pos": true}]}"#;
const POINTS_CSV: &str = "x,y,z\n0,30.5,0\n20.25,28,0\n50,8,-1.5\n90,20,5\n130,4,20\n";
const EVERY_FIELD: &str = include_str!("../../../tests/fixtures/version-1-keys.json");
const TRACK_FILE: &str = r#"{"name": "Café", "points": [[0, 30, 0], [20, 28, 0], [50, 8, 0]], "settings": {"solver": "verlet"}}"#;

/// A quarter turn to the left of radius 20 m, falling, with the rider upright.
fn nl2_csv(rows: u32) -> String {
    let names = "No. PosX PosY PosZ FrontX FrontY FrontZ LeftX LeftY LeftZ UpX UpY UpZ";
    let header = names.split(' ').map(|name| format!("\"{name}\"")).collect::<Vec<_>>().join("\t");
    let row = |index: u32| {
        let angle = 1.5 * f64::from(index) / f64::from(rows);
        let cells = [
            20.0 * angle.sin(),
            10.0 - 2.0 * angle,
            20.0 * angle.cos(),
            0.0,
            0.0,
            0.0,
            0.0,
            0.0,
            0.0,
            0.0,
            1.0,
            -0.0,
        ];
        format!("\n{}\t{}", index + 1, cells.map(|cell| format!("{cell:.6}")).join("\t"))
    };
    header + &(0..rows).map(row).collect::<String>()
}

fn nl2elem_xml(vertices: &[([f64; 3], bool)], rolls: &[([f64; 3], f64)]) -> String {
    let vertex = |([x, y, z], strict): &([f64; 3], bool)| {
        format!("<vertex><x>{x}</x><y>{y}</y><z>{z}</z><strict>{strict}</strict></vertex>\n")
    };
    let roll = |([x, y, z], coord): &([f64; 3], f64)| {
        format!("<roll><ux>{x}</ux><uy>{y}</uy><uz>{z}</uz><coord>{coord}</coord></roll>\n")
    };
    let nodes: String = vertices.iter().map(vertex).chain(rolls.iter().map(roll)).collect();
    format!("<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<root><element>\n{nodes}</element></root>")
}

fn rolling_element() -> String {
    let vertices = [0.0, 10.0, 20.0, 30.0, 40.0].map(|x| ([x, 20.0 - x * x / 200.0, 0.0], false));
    nl2elem_xml(
        &vertices,
        &[([0.0, 1.0, 0.0], 0.0), ([0.0, 1.0, 0.5], 0.4), ([0.0, 0.0, 1.0], 1.0)],
    )
}

fn track_from_bytes(bytes: &[u8]) -> Result<Track, FileError> {
    Track::build(Arc::new(TrackSource::from_bytes(Path::new("test"), bytes)?), Overrides::default())
}

fn utf16(text: &str, bytes: fn(u16) -> [u8; 2]) -> Vec<u8> {
    text.encode_utf16().flat_map(bytes).collect()
}
