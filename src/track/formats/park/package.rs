//! `.nl2pkg`: a ZIP whose `index.xml` names the park in it.

use std::io::{Cursor, Read};

use zip::ZipArchive;

use crate::files::Problem;
use crate::text::quoted;
use crate::track::MAX_BYTES;

/// A real index has under a thousand bytes.
const MAX_INDEX: u64 = 1 << 20;

/// The bytes of its park.
pub fn unpack(package: &[u8]) -> Result<Vec<u8>, Problem> {
    let mut archive = ZipArchive::new(Cursor::new(package)).map_err(|error| corrupt(&error))?;
    let index = entry(&mut archive, "index.xml", MAX_INDEX)?;
    let index = String::from_utf8_lossy(&index);
    super::super::nl2elem::check_size(&index)
        .map_err(|_| corrupt(&"its index is nested too deeply"))?;
    let index = roxmltree::Document::parse(index.trim_start_matches('\u{feff}'))
        .map_err(|error| corrupt(&error))?;
    let field = |name: &str| {
        index
            .descendants()
            .find(|node| node.has_tag_name(name))
            .and_then(|node| node.text())
            .unwrap_or_default()
            .trim()
    };
    if !["", "false", "0"].contains(&field("encrypted").to_lowercase().as_str()) {
        return Err(encrypted());
    }
    let path = format!("{}/{}", field("filesprefix").trim_end_matches('/'), field("parkfile"))
        .replace('\\', "/");
    entry(&mut archive, path.trim_start_matches('/'), MAX_BYTES)
}

/// No size that the archive states is trusted: it is unpacked only as far as `most` bytes.
fn entry(
    archive: &mut ZipArchive<Cursor<&[u8]>>,
    name: &str,
    most: u64,
) -> Result<Vec<u8>, Problem> {
    let file = archive.by_name(name).map_err(|error| match error {
        zip::result::ZipError::FileNotFound => corrupt(&format!("it lacks {}", quoted(name))),
        _ if error.to_string().to_lowercase().contains("password") => encrypted(),
        _ => corrupt(&error),
    })?;
    let too_large = || {
        Problem::new(format!(
            "{} unpacks to over the limit of {} MB; save the coaster in a park of its own",
            quoted(name),
            most >> 20
        ))
    };
    if file.size() > most {
        return Err(too_large());
    }
    let mut bytes = Vec::new();
    file.take(most + 1).read_to_end(&mut bytes).map_err(|error| corrupt(&error))?;
    if bytes.len() as u64 > most { Err(too_large()) } else { Ok(bytes) }
}

fn corrupt(why: &dyn std::fmt::Display) -> Problem {
    Problem::new(format!(
        "the package is cut off or corrupt ({why}); fetch it again, or open its .nl2park"
    ))
}

fn encrypted() -> Problem {
    Problem::new(
        "the package is encrypted, so only NoLimits 2 can open it; ask its author for the .nl2park",
    )
}
