//! `.nl2elem`: the XML that NoLimits 2, FVD++ and KexEdit write for one element of track.

use roxmltree::{Document, Node, ParsingOptions};
use splines::{Interpolation, Key};

use super::{Import, Line, too_many_points};
use crate::curve::{Shape, Vec3};
use crate::files::Problem;
use crate::files::cell::Numbers;
use crate::text::quoted;
use crate::track::MAX_POINTS;
use crate::track::design::{Banking, Design};

/// The parser recurses, so nesting is bounded first. A real file is four elements deep.
const MAX_DEPTH: usize = 100;

pub fn read(text: &str) -> Result<Import, Problem> {
    check_size(text)?;
    // A declaration must come first, but people leave blank lines above it.
    let xml = text.trim_start();
    let skipped = text[..text.len() - xml.len()].matches('\n').count();
    let options =
        ParsingOptions { nodes_limit: 40 * MAX_POINTS as u32, ..ParsingOptions::default() };
    let document = Document::parse_with_options(xml, options).map_err(|error| {
        let message = format!("the XML is broken ({error}); export the element again");
        let cut_short = matches!(
            error,
            roxmltree::Error::UnexpectedEndOfStream | roxmltree::Error::UnclosedRootNode
        );
        Problem::on_line(
            if cut_short { text.lines().count() } else { skipped + error.pos().row as usize },
            message,
        )
    })?;
    let mut elements = document.descendants().filter(|node| is(node, "element"));
    let element = elements
        .next()
        .ok_or_else(|| Problem::new("the XML has no <element>; export the track as an .nl2elem"))?;
    let mut reader = Reader { xml, at: 0, line: skipped + 1, numbers: Numbers::default() };
    if let Some(second) = elements.next() {
        return Err(Problem::on_line(
            reader.line_of(&second),
            "there is a second <element>; keep one to a file",
        ));
    }

    let (mut vertices, mut ups, mut rolls, mut lines) =
        (Vec::new(), Vec::new(), Vec::new(), Vec::new());
    for node in element.children() {
        if is(&node, "vertex") {
            vertices.push((reader.vector(&node, ["x", "y", "z"])?, reader.is_strict(&node)?));
        } else if is(&node, "roll") {
            ups.push(reader.vector(&node, ["ux", "uy", "uz"])?);
            let coord = reader.number(&node, "coord")?;
            if !(-1e-3..=1.001).contains(&coord) {
                return Err(Problem::on_line(
                    reader.line,
                    format!("coord is {coord}; give a fraction from 0 to 1"),
                ));
            }
            rolls.push(coord.clamp(0.0, 1.0));
            lines.push(reader.line);
        }
    }
    let mut design = Design::new(Shape::Keys(bezier_keys(&vertices)));
    design.description = field(&element, "description").filter(|text| !text.is_empty());
    if !ups.is_empty() {
        design.bank = Banking::Up(ups);
    }
    Ok(Import { design, line: Line::Heart, rolls, lines })
}

fn check_size(text: &str) -> Result<(), Problem> {
    let (mut depth, mut vertices) = (0_usize, 0);
    for tag in text.split('<').skip(1) {
        vertices +=
            usize::from(tag.get(..6).is_some_and(|name| name.eq_ignore_ascii_case("vertex")));
        // Quotes may hide a `/>`, so only a tag without any counts as closing itself.
        let closes_itself = tag.split('>').next().is_some_and(|inside| {
            inside.ends_with('/') && inside.matches(['"', '\'']).count() % 2 == 0
        });
        if tag.starts_with('/') {
            depth = depth.saturating_sub(1);
        } else if !tag.starts_with(['!', '?']) && !closes_itself {
            depth += 1;
        }
        if vertices > MAX_POINTS {
            return Err(Problem::new(too_many_points()));
        } else if depth > MAX_DEPTH {
            return Err(Problem::new(
                "the XML is nested too deeply for a track; close its tags, or export the element again",
            ));
        }
    }
    Ok(())
}

fn is(node: &Node, name: &str) -> bool {
    node.is_element() && node.tag_name().name().eq_ignore_ascii_case(name)
}

fn field(node: &Node, name: &str) -> Option<String> {
    let texts = node.children().find(|child| is(child, name))?.children().filter(Node::is_text);
    Some(texts.filter_map(|text| text.text()).collect::<String>().trim().to_owned())
}

/// Reads nodes in the order of the file, counting lines as it goes.
struct Reader<'a> {
    xml: &'a str,
    at: usize,
    line: usize,
    numbers: Numbers,
}

impl Reader<'_> {
    fn line_of(&mut self, node: &Node) -> usize {
        let start = node.range().start.max(self.at);
        self.line += self.xml[self.at..start].matches('\n').count();
        self.at = start;
        self.line
    }

    fn number(&mut self, node: &Node, name: &str) -> Result<f64, Problem> {
        let line = self.line_of(node);
        let text = field(node, name).unwrap_or_default();
        self.numbers.read(&text, name, line).map_err(|message| Problem::on_line(line, message))
    }

    fn vector(&mut self, node: &Node, [x, y, z]: [&str; 3]) -> Result<Vec3, Problem> {
        Ok(Vec3::new(self.number(node, x)?, self.number(node, y)?, self.number(node, z)?))
    }

    fn is_strict(&self, node: &Node) -> Result<bool, Problem> {
        match field(node, "strict").unwrap_or_default().to_lowercase().as_str() {
            "true" | "1" => Ok(true),
            "false" | "0" | "" => Ok(false),
            other => Err(Problem::on_line(
                self.line,
                format!("strict is {}; write true or false", quoted(other)),
            )),
        }
    }
}

/// The same curve as Bézier keys. Strict vertices split it into clamped uniform B-splines.
fn bezier_keys(vertices: &[(Vec3, bool)]) -> Vec<Key<f64, Vec3>> {
    let mut segments = Vec::new();
    let mut run = Vec::new();
    for (index, &(vertex, strict)) in vertices.iter().enumerate() {
        run.push(vertex);
        if run.len() > 1 && (strict || index + 1 == vertices.len()) {
            segments.extend(bezier_segments(&run));
            run = vec![vertex];
        }
    }
    let key = |index: usize| {
        let (before, after) = (index.checked_sub(1).map(|i| &segments[i]), segments.get(index));
        let value = after.map(|after| after[0]).or(before.map(|before| before[3]))?;
        let handles = Interpolation::StrokeBezier(
            before.map_or(value, |s| s[2]),
            after.map_or(value, |s| s[1]),
        );
        Some(Key::new(index as f64, value, handles))
    };
    (0..=segments.len()).filter_map(key).collect()
}

/// The four Bézier control points of each span of one run, by blossoming.
fn bezier_segments(run: &[Vec3]) -> Vec<[Vec3; 4]> {
    let third = |from: Vec3, to: Vec3| from.lerp(&to, 1.0 / 3.0);
    match *run {
        [a, b] => vec![[a, third(a, b), third(b, a), b]],
        [a, handle, b] => vec![[a, third(handle, a), third(handle, b), b]],
        _ => {
            let spans = run.len() - 3;
            let knot = |index: usize| index.saturating_sub(3).min(spans) as f64;
            let blossom = |span: usize, at: [usize; 3]| {
                let mut points = [0, 1, 2, 3].map(|k| run[span + k]);
                for (level, t) in (1..).zip(at.map(|end| (span + end) as f64)) {
                    for k in (level..4).rev() {
                        let (low, high) = (knot(span + k), knot(span + k + 4 - level));
                        points[k] = points[k - 1].lerp(&points[k], (t - low) / (high - low));
                    }
                }
                points[3]
            };
            let controls =
                |span| [[0, 0, 0], [0, 0, 1], [0, 1, 1], [1, 1, 1]].map(|at| blossom(span, at));
            (0..spans).map(controls).collect()
        }
    }
}
