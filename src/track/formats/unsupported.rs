//! Recognising other programs' unsupported formats, to tell the user what to export instead.

use std::path::Path;

use crate::files::FileProblem;

struct UnsupportedFormat {
    /// The file extensions, separated by spaces.
    extensions: &'static str,
    signature: FileSignature,
    description: &'static str,
    fix_hint: &'static str,
}

/// Content that identifies a file's format, whatever its name.
enum FileSignature {
    /// A binary file that begins with these bytes.
    Magic(&'static [u8]),
    /// An XML file with this tag near its start.
    Tag(&'static str),
    /// A text file with these consecutive lines near its start, as in a DXF.
    Lines(&'static [&'static str]),
    None,
}

const PROJECTION_HINT: &str = "project its path to metres, and export that as a CSV of x, y and z";
const EXPORT_CURVE_HINT: &str =
    "export the track's centre line as an OBJ curve, or as a CSV of x, y and z";
const UNPACK_HINT: &str = "unpack it, and open the track's own file";

const fn format_entry(
    extensions: &'static str,
    signature: FileSignature,
    description: &'static str,
    fix_hint: &'static str,
) -> UnsupportedFormat {
    UnsupportedFormat { extensions, signature, description, fix_hint }
}

#[rustfmt::skip]
const UNSUPPORTED_FORMATS: [UnsupportedFormat; 17] = [
    format_entry("fvd", FileSignature::Magic(b"FVD"), "an FVD++ project", "export it there as a NoLimits 2 element (.nl2elem)"),
    format_entry("kex", FileSignature::Magic(b"KEX"), "a KexEdit project", "export it there for NoLimits 2, as an .nl2elem"),
    format_entry("nltrack", FileSignature::Magic(b"NL\0\0"), "a NoLimits 1 track", "import it into NoLimits 2, and export its track spline as CSV"),
    format_entry("nlelem", FileSignature::Magic(b"ELEM"), "a NoLimits 1 element", "import it into NoLimits 2, and export it as an .nl2elem"),
    format_entry("gpx", FileSignature::Tag("<gpx"), "a GPX file of latitudes and longitudes", PROJECTION_HINT),
    format_entry("kml kmz", FileSignature::Tag("<kml"), "a KML file of latitudes and longitudes", PROJECTION_HINT),
    format_entry("svg", FileSignature::Tag("<svg"), "an SVG drawing", "import it into Blender, and export its path as an OBJ curve"),
    format_entry("dxf", FileSignature::Lines(&["0", "SECTION"]), "a DXF drawing", EXPORT_CURVE_HINT),
    format_entry("dwg", FileSignature::Magic(b"AC10"), "a DWG drawing", EXPORT_CURVE_HINT),
    format_entry("blend", FileSignature::Magic(b"BLENDER"), "a Blender project", EXPORT_CURVE_HINT),
    format_entry("dae", FileSignature::Tag("<COLLADA"), "a COLLADA model", EXPORT_CURVE_HINT),
    format_entry("stl gltf glb fbx 3dm step stp iges igs skp", FileSignature::None, "a 3D model", EXPORT_CURVE_HINT),
    format_entry("xlsx xls ods", FileSignature::None, "a spreadsheet", "export the sheet of points as CSV"),
    format_entry("zip", FileSignature::Magic(b"PK\x03\x04"), "a ZIP archive with no park in it", UNPACK_HINT),
    format_entry("gz tgz", FileSignature::Magic(b"\x1f\x8b"), "a gzip archive", UNPACK_HINT),
    format_entry("7z", FileSignature::Magic(b"7z\xbc\xaf"), "a 7-Zip archive", UNPACK_HINT),
    format_entry("rar", FileSignature::Magic(b"Rar!"), "a RAR archive", UNPACK_HINT),
];

impl FileSignature {
    fn matches(&self, head: &[u8]) -> bool {
        let text = String::from_utf8_lossy(head);
        let text = text.trim_start_matches('\u{feff}').trim_start();
        match self {
            Self::Magic(magic) => head.contains(&0) && head.starts_with(magic),
            Self::Tag(tag) => text.starts_with('<') && text.contains(tag),
            Self::Lines(expected) => {
                let lines: Vec<&str> = text.lines().take(10).map(str::trim).collect();
                lines.windows(expected.len()).any(|lines| lines == *expected)
            }
            Self::None => false,
        }
    }
}

/// Returns a more helpful error for an unreadable file, if it is in a recognised format.
pub fn diagnose_format(path: &Path, bytes: &[u8]) -> Option<FileProblem> {
    let has_extension = |extension: &str| {
        path.extension().is_some_and(|actual| actual.eq_ignore_ascii_case(extension))
    };
    if has_extension("nl2park") || has_extension("nl2pkg") {
        return Some(FileProblem::new(
            "it does not begin as a park or a package does, so it is empty, encrypted, cut off or \
             corrupt; save it again in NoLimits 2",
        ));
    }
    let head = &bytes[..bytes.len().min(4096)];
    let by_extension =
        UNSUPPORTED_FORMATS.iter().find(|format| format.extensions.split(' ').any(has_extension));
    let UnsupportedFormat { description, fix_hint, .. } = by_extension
        .or_else(|| UNSUPPORTED_FORMATS.iter().find(|format| format.signature.matches(head)))?;
    Some(FileProblem::new(format!(
        "this is {description}, which Heartline cannot read; {fix_hint}"
    )))
}
