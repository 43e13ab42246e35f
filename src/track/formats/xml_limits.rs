//! Refusing XML that is too large or too deep, before the parser sees it.

use super::too_many_points_message;
use crate::files::FileProblem;
use crate::track::MAX_POINTS;

/// The parser recurses, so nesting is bounded first. A real file is four elements deep.
const MAX_DEPTH: usize = 100;
/// A vertex has five tags and a roll seven.
const MAX_TAGS: usize = 6 * MAX_POINTS;
/// The parser compares each attribute with all the others in its tag. A real file has hardly any.
const MAX_ATTRIBUTES: usize = 100;

pub fn check(text: &str) -> Result<(), FileProblem> {
    let mut depth = 0_usize;
    let mut vertices = 0;
    let mut tags = 0;
    for tag in text.split('<').skip(1) {
        let tag_contents = tag.split('>').next().unwrap_or_default();
        let is_vertex = tag.get(..6).is_some_and(|name| name.eq_ignore_ascii_case("vertex"));
        vertices += usize::from(is_vertex);
        tags += usize::from(!tag.starts_with('/'));
        let has_attributes = tag_contents.contains('=') && !tag.starts_with('!');
        let attributes = if has_attributes { tag.matches('=').count() } else { 0 };
        // Quotes may hide a `/>`, so a tag counts as closing itself only if none is left open.
        let closes_itself =
            tag_contents.ends_with('/') && tag_contents.matches(['"', '\'']).count() % 2 == 0;
        if tag.starts_with('/') {
            depth = depth.saturating_sub(1);
        } else if !tag.starts_with(['!', '?']) && !closes_itself {
            depth += 1;
        }
        if vertices > MAX_POINTS || tags > MAX_TAGS {
            return Err(FileProblem::new(too_many_points_message()));
        } else if attributes > MAX_ATTRIBUTES {
            return Err(FileProblem::new(format!(
                "a tag has more than the limit of {MAX_ATTRIBUTES} attributes; export the track as \
                 an .nl2elem"
            )));
        } else if depth > MAX_DEPTH {
            return Err(FileProblem::new(
                "the XML is nested too deeply for a track; close its tags, or export the element \
                 again",
            ));
        }
    }
    Ok(())
}
