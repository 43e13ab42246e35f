//! `.nl2elem`: the XML that NoLimits 2, FVD++ and KexEdit write for one element of track.

use std::ops::Range;

use roxmltree::{Document, Node, ParsingOptions};

use super::{ImportedRolls, ImportedShape, xml_limits};
use crate::curve::{BSpline, BezierSegment, CurveDefinition, CurveError, Vec3};
use crate::files::FileProblem;
use crate::files::numbers::NumberParser;
use crate::text::quote_for_message;
use crate::track::design::{Banking, TrackDesign};
use crate::track::{MAX_POINTS, TrackNotice, repeats};

struct ElementVertex {
    position: Vec3,
    /// Whether the curve passes through the vertex, and may have a corner there.
    is_strict: bool,
}

pub fn read(text: &str, notices: &mut Vec<TrackNotice>) -> Result<ImportedShape, FileProblem> {
    xml_limits::check(text)?;
    // An XML declaration must come first, but people leave blank lines above it.
    let xml = text.trim_start();
    let skipped_lines = text[..text.len() - xml.len()].matches('\n').count();
    let options =
        ParsingOptions { nodes_limit: 40 * MAX_POINTS as u32, ..ParsingOptions::default() };
    let document = Document::parse_with_options(xml, options).map_err(|error| {
        let is_truncated = matches!(
            error,
            roxmltree::Error::UnexpectedEndOfStream | roxmltree::Error::UnclosedRootNode
        );
        let line = if is_truncated {
            text.lines().count()
        } else {
            skipped_lines + error.pos().row as usize
        };
        FileProblem::on_line(line, format!("the XML is broken ({error}); export the element again"))
    })?;
    let mut elements = document.descendants().filter(|node| has_tag(node, "element"));
    let element = elements.next().ok_or_else(|| {
        FileProblem::new("the XML has no <element>; export the track as an .nl2elem")
    })?;
    let mut reader =
        XmlNodeReader { xml, offset: 0, line: skipped_lines + 1, numbers: NumberParser::default() };
    if let Some(second) = elements.next() {
        return Err(FileProblem::on_line(
            reader.advance_to_node(&second),
            "there is a second <element>; keep one per file",
        ));
    }

    let mut vertices = Vec::new();
    let mut ups = Vec::new();
    let mut roll_fractions = Vec::new();
    let mut lines = Vec::new();
    for node in element.children() {
        if has_tag(&node, "vertex") {
            let position = reader.read_vector(&node, ["x", "y", "z"])?;
            vertices.push(ElementVertex { position, is_strict: reader.is_strict(&node)? });
        } else if has_tag(&node, "roll") {
            ups.push(reader.read_vector(&node, ["ux", "uy", "uz"])?);
            roll_fractions.push(reader.read_roll_fraction(&node)?);
            lines.push(reader.line);
        }
    }
    merge_repeated_vertices(&mut vertices, notices);
    let (segments, clamped) = build_segments(&vertices);
    if segments.is_empty() {
        return Err(FileProblem::new(CurveError::TooFewPoints {
            found: vertices.len(),
            needed: 2,
        }));
    }
    let mut design = TrackDesign::new(CurveDefinition::from_segments(segments));
    design.description = child_text(&element, "description").filter(|text| !text.is_empty());
    if !ups.is_empty() {
        design.bank = Banking::Up(ups);
    }
    let rolls = if roll_fractions.is_empty() {
        ImportedRolls::AsDesigned
    } else {
        ImportedRolls::AtFractions(roll_fractions)
    };
    Ok(ImportedShape { rolls, lines, clamped, ..ImportedShape::new(design) })
}

fn has_tag(node: &Node, name: &str) -> bool {
    node.is_element() && node.tag_name().name().eq_ignore_ascii_case(name)
}

fn child_text(node: &Node, name: &str) -> Option<String> {
    let texts =
        node.children().find(|child| has_tag(child, name))?.children().filter(Node::is_text);
    Some(texts.filter_map(|text| text.text()).collect::<String>().trim().to_owned())
}

/// Reads nodes in the order of the file, counting lines as it goes.
struct XmlNodeReader<'a> {
    xml: &'a str,
    offset: usize,
    line: usize,
    numbers: NumberParser,
}

impl XmlNodeReader<'_> {
    fn advance_to_node(&mut self, node: &Node) -> usize {
        let start = node.range().start.max(self.offset);
        self.line += self.xml[self.offset..start].matches('\n').count();
        self.offset = start;
        self.line
    }

    fn read_number(&mut self, node: &Node, name: &str) -> Result<f64, FileProblem> {
        let line = self.advance_to_node(node);
        let text = child_text(node, name).unwrap_or_default();
        self.numbers.parse_coordinate(&text, name, line)
    }

    fn read_vector(&mut self, node: &Node, [x, y, z]: [&str; 3]) -> Result<Vec3, FileProblem> {
        Ok(Vec3::new(
            self.read_number(node, x)?,
            self.read_number(node, y)?,
            self.read_number(node, z)?,
        ))
    }

    /// Reads a roll's position, as a fraction of the element's length.
    fn read_roll_fraction(&mut self, node: &Node) -> Result<f64, FileProblem> {
        let coord = self.read_number(node, "coord")?;
        if !(-1e-3..=1.001).contains(&coord) {
            let message = format!("coord is {coord}; give a fraction from 0 to 1");
            return Err(FileProblem::on_line(self.line, message));
        }
        Ok(coord.clamp(0.0, 1.0))
    }

    fn is_strict(&self, node: &Node) -> Result<bool, FileProblem> {
        match child_text(node, "strict").unwrap_or_default().to_lowercase().as_str() {
            "true" | "1" => Ok(true),
            "false" | "0" | "" => Ok(false),
            other => Err(FileProblem::on_line(
                self.line,
                format!("strict is {}; write true or false", quote_for_message(other)),
            )),
        }
    }
}

/// Splits the curve at strict vertices into clamped uniform B-splines. Returns their segments, and
/// the ranges of `u` at their ends.
fn build_segments(vertices: &[ElementVertex]) -> (Vec<BezierSegment>, Vec<Range<f64>>) {
    let mut segments = Vec::new();
    let mut clamped = Vec::new();
    let mut controls = Vec::new();
    for (index, vertex) in vertices.iter().enumerate() {
        controls.push((vertex.position, 1.0));
        if controls.len() > 1 && (vertex.is_strict || index + 1 == vertices.len()) {
            let from = segments.len() as f64;
            segments.extend(BSpline::clamped(controls).to_segments());
            controls = vec![(vertex.position, 1.0)];
            let to = segments.len() as f64;
            if to - from > 4.0 {
                clamped.extend([from..from + 2.0, to - 2.0..to]);
            }
        }
    }
    (segments, clamped)
}

/// Merges consecutive vertices that coincide, or nearly. The result is strict if either was.
fn merge_repeated_vertices(vertices: &mut Vec<ElementVertex>, notices: &mut Vec<TrackNotice>) {
    let count = vertices.len();
    let tolerance = repeats::duplicate_tolerance(vertices.iter().map(|vertex| vertex.position));
    vertices.dedup_by(|next, kept| {
        let is_repeat = (next.position - kept.position).norm() <= tolerance;
        kept.is_strict |= is_repeat && next.is_strict;
        is_repeat
    });
    notices.extend(repeats::repeated_points_notice(count - vertices.len()));
}
