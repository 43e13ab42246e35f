//! `.nl2pkg`: a ZIP whose `index.xml` names the park in it. Any ZIP that holds one park, or one
//! package, will do as well.

use std::io::{Cursor, Read};

use zip::ZipArchive;

use crate::files::FileProblem;
use crate::text::quote_for_message;
use crate::track::MAX_BYTES;
use crate::track::formats::xml_limits;

/// The size limit of `index.xml`. A real one has under a thousand bytes.
const MAX_INDEX_BYTES: u64 = 1 << 20;
/// The maximum depth of nested archives. A package that was zipped to be sent has a depth of two.
const MAX_NESTING: usize = 3;

pub fn is_archive(bytes: &[u8]) -> bool {
    [b"PK\x03\x04", b"PK\x05\x06"].iter().any(|magic| bytes.starts_with(*magic))
}

/// Whether an archive has the name of a park, a package or an index anywhere in it.
pub fn may_hold_a_park(bytes: &[u8]) -> bool {
    let names = ["index.xml", ".nl2p", ".NL2P"];
    names.iter().any(|name| memchr::memmem::find(bytes, name.as_bytes()).is_some())
}

/// Returns the bytes of the package's park.
pub fn unpack(package: &[u8]) -> Result<Vec<u8>, FileProblem> {
    let mut bytes = PackageArchive::open(package)?.extract_park()?;
    for _ in 1..MAX_NESTING {
        if is_archive(&bytes) {
            let inner = PackageArchive::open(&bytes)?.extract_park()?;
            bytes = inner;
        }
    }
    if is_archive(&bytes) {
        return Err(FileProblem::new(
            "it has archives within archives; unpack it, and open the .nl2park",
        ));
    }
    Ok(bytes)
}

struct PackageArchive<'b> {
    zip: ZipArchive<Cursor<&'b [u8]>>,
    /// Each entry's path has `/` between its folders.
    paths: Vec<String>,
}

impl<'b> PackageArchive<'b> {
    fn open(bytes: &'b [u8]) -> Result<Self, FileProblem> {
        let zip = ZipArchive::new(Cursor::new(bytes)).map_err(|error| explain_zip_error(&error))?;
        let paths =
            zip.file_names().map(|name| name.unwrap_or_default().replace('\\', "/")).collect();
        Ok(Self { zip, paths })
    }

    /// The park that an index names, or else the only park, or else the only package.
    fn extract_park(mut self) -> Result<Vec<u8>, FileProblem> {
        let index_entries = self.find_entries(|name| name == "index.xml");
        let parks = self.find_entries(|name| name.ends_with(".nl2park"));
        let packages = self.find_entries(|name| name.ends_with(".nl2pkg"));
        let indexed_path = match index_entries[..] {
            [index] => self.park_path_from_index(index)?,
            _ => None,
        };
        let is_indexed_path = |path: &String| {
            indexed_path.as_ref().is_some_and(|name| name.eq_ignore_ascii_case(path))
        };
        if let Some(park) = self.paths.iter().position(is_indexed_path) {
            return self.read_entry(park, MAX_BYTES);
        }
        let choices = if parks.is_empty() { packages } else { parks };
        match (&choices[..], indexed_path) {
            ([only], _) => self.read_entry(*only, MAX_BYTES),
            ([], Some(path)) => {
                Err(corrupt_package_error(&format!("it lacks {}", quote_for_message(&path))))
            }
            ([], None) => Err(FileProblem::new(
                "this is a ZIP archive with no park in it; unpack it, and open the track's own \
                 file",
            )),
            ([first, second, ..], _) => Err(FileProblem::new(format!(
                "the archive holds {} parks, such as {} and {}; unpack it, and open the one that \
                 you want",
                choices.len(),
                quote_for_message(&self.paths[*first]),
                quote_for_message(&self.paths[*second])
            ))),
        }
    }

    /// The entries whose names, in lower case and without their folders, satisfy `matches_name`.
    fn find_entries(&self, matches_name: fn(&str) -> bool) -> Vec<usize> {
        let is_wanted = |entry: &usize| {
            let name = self.paths[*entry].rsplit('/').next().unwrap_or_default().to_lowercase();
            // macOS adds a `._` file beside each file, for its attributes.
            matches_name(&name) && !name.starts_with("._")
        };
        (0..self.paths.len()).filter(is_wanted).collect()
    }

    /// The path of the park that an index names, if it names one.
    fn park_path_from_index(&mut self, index_entry: usize) -> Result<Option<String>, FileProblem> {
        let text = self.read_entry(index_entry, MAX_INDEX_BYTES)?;
        let text = String::from_utf8_lossy(&text);
        xml_limits::check(&text)
            .map_err(|_| corrupt_package_error(&"its index is too large or too deeply nested"))?;
        // An index that does not parse is ignored, as the park may be found without it.
        let Ok(xml) = roxmltree::Document::parse(text.trim_start_matches('\u{feff}')) else {
            return Ok(None);
        };
        let field = |name: &str| {
            let node = xml.descendants().find(|node| node.has_tag_name(name));
            node.and_then(|node| node.text()).unwrap_or_default().trim().replace('\\', "/")
        };
        if !["", "false", "0"].contains(&field("encrypted").to_lowercase().as_str()) {
            return Err(encrypted_package_error());
        }
        let folder = self.paths[index_entry].rsplit_once('/').map_or("", |(folder, _)| folder);
        let park = field("parkfile");
        let path = format!("{folder}/{}/{park}", field("filesprefix"));
        let components: Vec<&str> =
            path.split('/').filter(|component| !component.is_empty()).collect();
        Ok((!park.is_empty()).then(|| components.join("/")))
    }

    /// Unpacks an entry, up to `max_bytes`. The size that the archive states is not trusted.
    fn read_entry(&mut self, entry: usize, max_bytes: u64) -> Result<Vec<u8>, FileProblem> {
        let name = quote_for_message(&self.paths[entry]);
        let file = self.zip.by_index(entry).map_err(|error| explain_zip_error(&error))?;
        let too_large = || {
            FileProblem::new(format!(
                "{name} unpacks to over the limit of {} MB; save the coaster in a park of its own",
                max_bytes >> 20
            ))
        };
        if file.size() > max_bytes {
            return Err(too_large());
        }
        let mut bytes = Vec::new();
        file.take(max_bytes + 1)
            .read_to_end(&mut bytes)
            .map_err(|error| explain_zip_error(&error))?;
        if bytes.len() as u64 > max_bytes { Err(too_large()) } else { Ok(bytes) }
    }
}

/// Classifies an error by its message, as the `zip` crate reports one cause with several types.
fn explain_zip_error(error: &dyn std::fmt::Display) -> FileProblem {
    let message = error.to_string().to_lowercase();
    if message.contains("password") {
        encrypted_package_error()
    } else if message.contains("compression method") {
        FileProblem::new(
            "the archive is compressed in a way that Heartline cannot unpack; unpack it with \
             another program, and open its .nl2park",
        )
    } else {
        corrupt_package_error(error)
    }
}

fn corrupt_package_error(cause: &dyn std::fmt::Display) -> FileProblem {
    FileProblem::new(format!(
        "the package is cut off or corrupt ({cause}); fetch it again, or open its .nl2park"
    ))
}

fn encrypted_package_error() -> FileProblem {
    FileProblem::new(
        "the package is encrypted, so only NoLimits 2 can open it; ask its author for the .nl2park",
    )
}
