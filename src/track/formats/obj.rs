//! Wavefront OBJ: lines, and B-spline or Bézier curves, as Blender and Rhino write them.

use std::collections::{BTreeMap, BTreeSet};

use super::{Import, too_many_points};
use crate::curve::{BSpline, Control, Segment, Shape, Vec3};
use crate::files::cell::{Numbers, parse_number};
use crate::files::{FileNotice, Problem};
use crate::text::quoted;
use crate::track::design::Design;
use crate::track::{FormatNotice, MAX_POINTS, TrackNotice};

/// Statements that say nothing of a track's shape.
const UNUSED: [&str; 12] =
    ["o", "g", "s", "vn", "vt", "vp", "mtllib", "usemtl", "p", "mg", "ctech", "lod"];
const MAX_DEGREE: usize = 15;

/// A line's words, without its comment. A spreadsheet may have put separators between them.
fn words(line: &str) -> Vec<&str> {
    let line = line.split('#').next().unwrap_or_default().trim_start();
    let has_commas =
        line.trim_start_matches(|c: char| c.is_ascii_alphabetic() || c == '"').starts_with(',');
    line.split(|c: char| c.is_whitespace() || ";\"".contains(c) || (has_commas && c == ','))
        .filter(|word| !word.is_empty())
        .collect()
}

pub fn is_obj(text: &str) -> bool {
    let is_vertex = |words: Vec<&str>| {
        words.len() >= 3 && words[0].eq_ignore_ascii_case("v") && parse_number(words[1]).is_some()
    };
    text.lines().map(words).filter(|words| !words.is_empty()).take(60).any(is_vertex)
}

#[derive(Default)]
struct Reader {
    numbers: Numbers,
    vertices: Vec<Control>,
    /// The line of each vertex.
    lines: Vec<usize>,
    /// Pairs of vertices, in the order of the file.
    edges: Vec<[usize; 2]>,
    has_faces: bool,
    curves: Vec<Vec<Segment>>,
    /// The words after `cstype`, and the degree.
    kind: Vec<String>,
    degree: usize,
    /// A `curv` that waits for its knots: its range and its controls.
    open: Option<([f64; 2], Vec<Control>)>,
}

pub fn read(text: &str, notices: &mut Vec<TrackNotice>) -> Result<Import, Problem> {
    let (mut reader, mut statement) = (Reader::default(), String::new());
    for (number, line) in (1..).zip(text.lines()) {
        let continued = line.trim_end().strip_suffix('\\').filter(|_| !line.contains('#'));
        statement = statement + " " + continued.unwrap_or(line);
        if continued.is_some() {
            continue;
        }
        if let [keyword, rest @ ..] = &words(&std::mem::take(&mut statement))[..]
            && !reader
                .take(&keyword.to_lowercase(), rest, number)
                .map_err(|why| Problem::on_line(number, why))?
        {
            if !reader.vertices.is_empty() {
                let message =
                    format!("{} is no statement of a line or a curve; remove it", quoted(keyword));
                return Err(Problem::on_line(number, message));
            }
            notices.push(TrackNotice::File(FileNotice::Title { line: number, text: line.into() }));
        }
    }
    if reader.open.is_some() {
        return Err(Problem::new("the last curve has no `parm u` line of knots; export it again"));
    }
    reader.longest(notices)
}

impl Reader {
    /// Says whether the statement is known.
    fn take(&mut self, keyword: &str, rest: &[&str], line: usize) -> Result<bool, String> {
        let mut numbers = |words: &[&str], name: &str| -> Result<Vec<f64>, String> {
            words.iter().map(|word| self.numbers.read(word, name, line)).collect()
        };
        match (keyword, rest) {
            ("v", _) if self.vertices.len() == MAX_POINTS => return Err(too_many_points()),
            ("v", _) => {
                self.vertices.push(match numbers(rest, "a coordinate")?[..] {
                    // Three more numbers are a colour.
                    [x, y, z] | [x, y, z, _, _, _] => (Vec3::new(x, y, z), 1.0),
                    [x, y, z, weight] if weight > 0.0 => (Vec3::new(x, y, z), weight),
                    _ => {
                        return Err(
                            "a vertex is x, y, z and perhaps a positive weight; correct it".into(),
                        );
                    }
                });
                self.lines.push(line);
            }
            ("l", _) => {
                let chain = self.indices(rest)?;
                self.edges.extend(chain.windows(2).map(|pair| [pair[0], pair[1]]));
            }
            ("f" | "surf", _) => self.has_faces = true,
            ("cstype", _) => self.kind = rest.iter().map(|word| word.to_lowercase()).collect(),
            ("deg", [degree, ..]) => {
                let degree = degree.parse().ok().filter(|degree| (1..=MAX_DEGREE).contains(degree));
                self.degree = degree.ok_or(format!("give a degree from 1 to {MAX_DEGREE}"))?;
            }
            ("curv", [from, to, indices @ ..]) if self.open.is_none() => {
                let range = numbers(&[from, to], "the curve's range")?;
                let is_rational = self.kind.iter().any(|word| word == "rat");
                let control = |index: usize| {
                    (self.vertices[index].0, if is_rational { self.vertices[index].1 } else { 1.0 })
                };
                self.open = Some((
                    [range[0], range[1]],
                    self.indices(indices)?.into_iter().map(control).collect(),
                ));
            }
            ("parm", [_, knots @ ..]) => {
                let knots = numbers(knots, "a knot")?;
                if let Some((range, controls)) = self.open.take() {
                    self.curves.push(self.curve(range, controls, knots)?);
                }
            }
            ("end", _) if self.open.is_none() => {}
            ("curv" | "end", _) => {
                return Err(
                    "a curve needs a range, controls and a `parm u` line of knots; export it again"
                        .into(),
                );
            }
            _ => return Ok(UNUSED.contains(&keyword)),
        }
        Ok(true)
    }

    /// Vertices count from 1, or if negative, back from the latest.
    fn indices(&self, words: &[&str]) -> Result<Vec<usize>, String> {
        let count = self.vertices.len();
        let index = |word: &&str| {
            let number: Option<isize> =
                word.split('/').next().and_then(|it| it.replace('\u{2212}', "-").parse().ok());
            let index = number.and_then(|it| {
                if it < 0 { count.checked_add_signed(it) } else { (it as usize).checked_sub(1) }
            });
            index.filter(|&index| index < count).ok_or_else(|| {
                format!("there is no vertex {} among the {count} so far; correct it", quoted(word))
            })
        };
        words.iter().map(index).collect()
    }

    fn curve(
        &self,
        [from, to]: [f64; 2],
        controls: Vec<Control>,
        mut knots: Vec<f64>,
    ) -> Result<Vec<Segment>, String> {
        let degree = self.degree;
        match self.kind.last().map(String::as_str) {
            _ if degree == 0 || controls.len() <= degree => return Err("the curve has no `deg`, or too few controls for it; export it again".into()),
            Some("bspline") => {}
            Some("bezier") => {
                let ends = knots.first().copied().into_iter().chain(knots.last().copied());
                knots = knots.iter().flat_map(|&knot| vec![knot; degree]).chain(ends).collect();
                knots.sort_by(f64::total_cmp);
            }
            _ => return Err("only `cstype bspline` and `bezier` are read; export the curve as NURBS or as lines".into()),
        }
        let needed = controls.len() + degree + 1;
        if knots.len() != needed || !knots.is_sorted() {
            return Err(format!(
                "the curve needs {needed} knots in rising order, and has {}; export it again",
                knots.len()
            ));
        }
        let mut spline = BSpline { degree, controls, knots };
        let (from, to) = (from.min(to), from.max(to));
        if from > spline.domain().start + 1e-5 || to < spline.domain().end - 1e-5 {
            return Ok(spline.spans(from..to).flat_map(|span| span.segments()).collect());
        }
        // Even knots are printed to six digits, which would leave a closed curve ajar.
        let gaps: Vec<f64> = spline.knots.windows(2).map(|pair| pair[1] - pair[0]).collect();
        if gaps.iter().all(|gap| (gap - gaps[0]).abs() < 3e-6 && *gap > 0.0) {
            spline.knots = (0..needed).map(|index| index as f64).collect();
        }
        Ok(spline.segments())
    }

    /// The edges as unbroken chains of vertices. A closed one ends on its first.
    fn chains(&self) -> Result<Vec<Vec<usize>>, Problem> {
        let mut unused: BTreeSet<[usize; 2]> = self
            .edges
            .iter()
            .filter(|[a, b]| a != b)
            .flat_map(|&[a, b]| [[a, b], [b, a]])
            .collect();
        let mut neighbours = BTreeMap::<usize, usize>::new();
        unused.iter().for_each(|[a, _]| *neighbours.entry(*a).or_default() += 1);
        if let Some((vertex, _)) = neighbours.iter().find(|(_, count)| **count > 2) {
            return Err(Problem::on_line(
                self.lines[*vertex],
                "the lines branch at this vertex; keep one path through it",
            ));
        }
        let mut chains = Vec::new();
        for &[first, second] in &self.edges {
            if !(unused.remove(&[first, second]) && unused.remove(&[second, first])) {
                continue;
            }
            // Each end grows in turn, which leaves the chain running the way of its first edge.
            let mut chain = vec![first, second];
            for _ in 0..2 {
                while let Some(&[from, to]) =
                    chain.last().and_then(|&end| unused.range([end, 0]..[end + 1, 0]).next())
                {
                    _ = (unused.remove(&[from, to]), unused.remove(&[to, from]));
                    chain.push(to);
                }
                chain.reverse();
            }
            chains.push(chain);
        }
        Ok(chains)
    }

    fn longest(self, notices: &mut Vec<TrackNotice>) -> Result<Import, Problem> {
        let mut chains = self.chains()?;
        if chains.is_empty() && self.curves.is_empty() {
            if self.has_faces {
                return Err(Problem::new(
                    "it is a mesh, with no line or curve in it; export the track's centre line as a curve",
                ));
            }
            notices.push(FormatNotice::JoinedVertices.into());
            chains.push((0..self.vertices.len()).collect());
        }
        let length =
            |points: &[Vec3]| points.windows(2).map(|pair| (pair[1] - pair[0]).norm()).sum::<f64>();
        let lines = chains.iter().map(|chain| {
            let points: Vec<Vec3> = chain.iter().map(|&vertex| self.vertices[vertex].0).collect();
            (
                length(&points),
                Shape::Points(points),
                chain.iter().map(|&vertex| self.lines[vertex]).collect(),
            )
        });
        let curves = self.curves.iter().map(|curve| {
            (
                curve.iter().map(|segment| length(&segment.0)).sum(),
                Shape::of_segments(curve.clone()),
                Vec::new(),
            )
        });
        let others = chains.len() + self.curves.len() - 1;
        if others > 0 {
            notices.push(FormatNotice::TookLongest { others }.into());
        }
        let (_, shape, lines) = lines.chain(curves).max_by(|a, b| a.0.total_cmp(&b.0)).unwrap_or((
            0.0,
            Shape::Points(Vec::new()),
            Vec::new(),
        ));
        Ok(Import { lines, ..Import::new(Design::new(shape)) })
    }
}
