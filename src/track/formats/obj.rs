//! Wavefront OBJ: lines, and B-spline or Bézier curves, as Blender and Rhino write them.

use std::collections::{BTreeMap, BTreeSet};
use std::ops::Range;

use super::{Import, too_many_points};
use crate::curve::{BSpline, Control, Segment, Shape, Vec3, polyline_length};
use crate::files::cell::{Numbers, parse_number};
use crate::files::{FileNotice, Problem};
use crate::text::quoted;
use crate::track::design::Design;
use crate::track::{FormatNotice, MAX_POINTS, TrackNotice};

/// The format's statements that say nothing of a curve in space: names, materials, ways to draw,
/// and the trimming of surfaces.
const UNUSED: &str = "o g s vn vt vp p mg mtllib usemtl maplib usemap lod bevel c_interp d_interp \
    shadow_obj trace_obj ctech stech curv2 trim hole scrv sp con bmat step";
const MAX_DEGREE: usize = 15;
/// Words in one statement. The longest has the knots of a curve with the most controls.
const MAX_WORDS: usize = MAX_POINTS + 100;

/// A line's words, without its comment. A spreadsheet may have put separators between them.
fn words(line: &str) -> Vec<&str> {
    let line = line.split('#').next().unwrap_or_default().trim_start();
    let has_commas =
        line.trim_start_matches(|c: char| c.is_ascii_alphabetic() || c == '"').starts_with(',');
    line.split(|c: char| c.is_whitespace() || ";\"".contains(c) || (has_commas && c == ','))
        .filter(|word| !word.is_empty())
        .take(MAX_WORDS + 1)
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
    curves: Vec<ObjCurve>,
    /// The most segments that those and the edges can come to.
    pieces: usize,
    /// The words after `cstype`, and the degree.
    kind: Vec<String>,
    degree: usize,
    /// A `curv` that waits for its knots: its range and its controls.
    open: Option<([f64; 2], Vec<Control>)>,
}

/// A curve whose segments are not yet worked out, and the range of its parameter that is used.
struct ObjCurve {
    spline: BSpline,
    range: Range<f64>,
}

impl ObjCurve {
    fn segments(&self) -> Vec<Segment> {
        self.spline.spans(self.range.clone()).flat_map(|span| span.segments()).collect()
    }
}

pub fn read(text: &str, notices: &mut Vec<TrackNotice>) -> Result<Import, Problem> {
    let mut reader = Reader::default();
    let mut statement = String::new();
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
            _ if rest.len() >= MAX_WORDS => return Err(too_many_points()),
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
                self.count(chain.len().saturating_sub(1))?;
                self.edges.extend(chain.windows(2).map(|pair| [pair[0], pair[1]]));
            }
            ("f" | "surf", _) => self.has_faces = true,
            ("cstype", _) => self.kind = rest.iter().map(|word| word.to_lowercase()).collect(),
            // A surface may have any degree, so it is checked only when a curve uses it.
            ("deg", [degree, ..]) => self.degree = degree.parse().unwrap_or(0),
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
                if let Some((range, controls)) = self.open.take() {
                    let knots = numbers(knots, "a knot")?;
                    let curve = self.curve(range, controls, knots)?;
                    self.count(curve.spline.most_segments().max(curve.spline.controls.len()))?;
                    self.curves.push(curve);
                }
            }
            ("end", _) if self.open.is_none() => {}
            ("curv" | "end", _) => {
                return Err(
                    "a curve needs a range, controls and a `parm u` line of knots; export it again"
                        .into(),
                );
            }
            _ => return Ok(UNUSED.split_whitespace().any(|unused| unused == keyword)),
        }
        Ok(true)
    }

    /// Vertices may be used again and again, so what is made of them has a limit of its own.
    fn count(&mut self, pieces: usize) -> Result<(), String> {
        self.pieces += pieces;
        if self.pieces <= MAX_POINTS {
            return Ok(());
        }
        Err(format!(
            "the lines and curves come to more than the limit of {MAX_POINTS} pieces, where a span with weights counts as {}; export only the track, with fewer controls",
            BSpline::MAX_PIECES
        ))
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
    ) -> Result<ObjCurve, String> {
        let degree = self.degree;
        match self.kind.last().map(String::as_str) {
            _ if !(1..=MAX_DEGREE).contains(&degree) => return Err(format!("the curve has no `deg` that can be read; give a degree from 1 to {MAX_DEGREE}")),
            _ if controls.len() <= degree => return Err("the curve has too few controls for its `deg`; export it again".into()),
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
            return Ok(ObjCurve { spline, range: from..to });
        }
        // Even knots are printed to six digits, which would leave a closed curve ajar.
        let gaps: Vec<f64> = spline.knots.windows(2).map(|pair| pair[1] - pair[0]).collect();
        if gaps.iter().all(|gap| (gap - gaps[0]).abs() < 3e-6 && *gap > 0.0) {
            spline.knots = (0..needed).map(|index| index as f64).collect();
        }
        Ok(ObjCurve { range: spline.domain(), spline })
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
        let lines = chains.iter().map(|chain| {
            let points: Vec<Vec3> = chain.iter().map(|&vertex| self.vertices[vertex].0).collect();
            (
                polyline_length(&points),
                Shape::Points(points),
                chain.iter().map(|&vertex| self.lines[vertex]).collect(),
            )
        });
        let curves = self.curves.iter().map(ObjCurve::segments).map(|segments| {
            let length = segments.iter().map(|segment| polyline_length(&segment.0)).sum();
            (length, Shape::of_segments(segments), Vec::new())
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
