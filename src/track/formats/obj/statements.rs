//! An OBJ file's statements, read into its vertices, edges and curves.

use std::ops::Range;

use crate::curve::{BSpline, BezierSegment, Vec3, WeightedControlPoint};
use crate::files::numbers::NumberParser;
use crate::files::{FileNotice, FileProblem};
use crate::text::quote_for_message;
use crate::track::formats::too_many_points_message;
use crate::track::{MAX_POINTS, TrackNotice};

/// OBJ statements that do not affect a 3D curve: names, materials, rendering options, and the
/// trimming of surfaces.
const IGNORED_KEYWORDS: &str = "o g s vn vt vp p mg mtllib usemtl maplib usemap lod bevel c_interp d_interp \
    shadow_obj trace_obj ctech stech curv2 trim hole scrv sp con bmat step";
const MAX_DEGREE: usize = 15;
/// A range that comes this near both ends of the knots means the whole curve.
const RANGE_TOLERANCE: f64 = 1e-5;
/// The maximum words in one statement. The longest lists the knots of the largest allowed curve.
const MAX_WORDS: usize = MAX_POINTS + 100;

/// A line's words, without its comment. A spreadsheet may have put separators between them.
pub fn split_words(line: &str) -> Vec<&str> {
    let line = line.split('#').next().unwrap_or_default().trim_start();
    let has_commas =
        line.trim_start_matches(|c: char| c.is_ascii_alphabetic() || c == '"').starts_with(',');
    line.split(|c: char| c.is_whitespace() || ";\"".contains(c) || (has_commas && c == ','))
        .filter(|word| !word.is_empty())
        .take(MAX_WORDS + 1)
        .collect()
}

/// The geometry in an OBJ file.
#[derive(Default)]
pub struct ObjGeometry {
    pub vertices: Vec<WeightedControlPoint>,
    /// The line number of each vertex.
    pub lines: Vec<usize>,
    /// Pairs of vertices, in the order of the file.
    pub edges: Vec<[usize; 2]>,
    pub has_faces: bool,
    pub curves: Vec<ObjCurve>,
}

#[derive(Default)]
struct ObjParser {
    geometry: ObjGeometry,
    /// The number of the line on which the current statement ends.
    line: usize,
    numbers: NumberParser,
    /// An upper bound on the number of segments that the curves and edges produce.
    piece_count: usize,
    /// The words of the latest `cstype` statement.
    curve_type: Vec<String>,
    /// The degree from the latest `deg` statement.
    degree: usize,
    /// The range and control points of a `curv` whose knots have not been read yet.
    pending_curve: Option<([f64; 2], Vec<WeightedControlPoint>)>,
}

/// A B-spline from the file, and the range of its parameter that is used.
pub struct ObjCurve {
    spline: BSpline,
    range: Range<f64>,
}

impl ObjCurve {
    pub fn segments(&self) -> Vec<BezierSegment> {
        self.spline.bezier_spans(self.range.clone()).flat_map(|span| span.to_segments()).collect()
    }
}

pub fn read(text: &str, notices: &mut Vec<TrackNotice>) -> Result<ObjGeometry, FileProblem> {
    let mut parser = ObjParser::default();
    let mut statement = String::new();
    for (line_number, line) in (1..).zip(text.lines()) {
        let continued = line.trim_end().strip_suffix('\\').filter(|_| !line.contains('#'));
        statement = statement + " " + continued.unwrap_or(line);
        if continued.is_some() {
            continue;
        }
        let complete_statement = std::mem::take(&mut statement);
        let [keyword, rest @ ..] = &split_words(&complete_statement)[..] else { continue };
        parser.line = line_number;
        let is_known = parser.parse_statement(&keyword.to_lowercase(), rest)?;
        if is_known {
            continue;
        } else if !parser.geometry.vertices.is_empty() {
            let message = format!(
                "{} is not an OBJ statement for a line or a curve; remove it",
                quote_for_message(keyword)
            );
            return Err(FileProblem::on_line(line_number, message));
        }
        notices.push(TrackNotice::File(FileNotice::SkippedTitle {
            line: line_number,
            text: line.into(),
        }));
    }
    if parser.pending_curve.is_some() {
        return Err(FileProblem::new(
            "the last curve has no `parm u` line of knots; export it again",
        ));
    }
    Ok(parser.geometry)
}

impl ObjParser {
    /// An error in the current statement.
    fn error(&self, message: impl ToString) -> FileProblem {
        FileProblem::on_line(self.line, message)
    }

    /// Parses `words` as coordinates. `name` says what they are, for an error message.
    fn parse_numbers(&mut self, words: &[&str], name: &str) -> Result<Vec<f64>, FileProblem> {
        words.iter().map(|word| self.numbers.parse_coordinate(word, name, self.line)).collect()
    }

    /// Parses one statement, and returns whether its keyword is known.
    fn parse_statement(&mut self, keyword: &str, rest: &[&str]) -> Result<bool, FileProblem> {
        match (keyword, rest) {
            _ if rest.len() >= MAX_WORDS => return Err(self.error(too_many_points_message())),
            ("v", _) if self.geometry.vertices.len() == MAX_POINTS => {
                return Err(self.error(too_many_points_message()));
            }
            ("v", _) => {
                let vertex = self.parse_vertex(rest)?;
                self.geometry.vertices.push(vertex);
                self.geometry.lines.push(self.line);
            }
            ("l", _) => {
                let chain = self.parse_vertex_indices(rest)?;
                self.add_to_piece_count(chain.len().saturating_sub(1))?;
                self.geometry.edges.extend(chain.windows(2).map(|pair| [pair[0], pair[1]]));
            }
            ("f" | "surf", _) => self.geometry.has_faces = true,
            ("cstype", _) => {
                self.curve_type = rest.iter().map(|word| word.to_lowercase()).collect()
            }
            // A surface may have any degree, so it is checked only when a curve uses it.
            ("deg", [degree, ..]) => self.degree = degree.parse().unwrap_or(0),
            ("curv", [from, to, indices @ ..]) if self.pending_curve.is_none() => {
                let range = self.parse_numbers(&[from, to], "the curve's range")?;
                self.pending_curve =
                    Some(([range[0], range[1]], self.parse_control_points(indices)?));
            }
            ("parm", [_, knots @ ..]) => {
                if let Some((range, controls)) = self.pending_curve.take() {
                    let knots = self.parse_numbers(knots, "a knot")?;
                    let curve = self.build_curve(range, controls, knots)?;
                    self.add_to_piece_count(
                        curve.spline.max_segment_count().max(curve.spline.controls.len()),
                    )?;
                    self.geometry.curves.push(curve);
                }
            }
            ("end", _) if self.pending_curve.is_none() => {}
            ("curv" | "end", _) => {
                return Err(self.error(
                    "a curve needs a range, controls and a `parm u` line of knots; export it again",
                ));
            }
            _ => return Ok(IGNORED_KEYWORDS.split_whitespace().any(|ignored| ignored == keyword)),
        }
        Ok(true)
    }

    /// Enforces a separate limit on pieces, since a file can reuse its vertices any number of
    /// times.
    fn add_to_piece_count(&mut self, pieces: usize) -> Result<(), FileProblem> {
        self.piece_count += pieces;
        if self.piece_count <= MAX_POINTS {
            return Ok(());
        }
        Err(self.error(format!(
            "the lines and curves come to more than the limit of {MAX_POINTS} pieces, where a span \
             with weights counts as {}; export only the track, with fewer controls",
            BSpline::MAX_SEGMENTS_PER_SPAN
        )))
    }

    fn parse_vertex(&mut self, words: &[&str]) -> Result<WeightedControlPoint, FileProblem> {
        match self.parse_numbers(words, "a coordinate")?[..] {
            // Three more numbers are a colour.
            [x, y, z] | [x, y, z, _, _, _] => Ok((Vec3::new(x, y, z), 1.0)),
            [x, y, z, weight] if weight > 0.0 => Ok((Vec3::new(x, y, z), weight)),
            _ => Err(self.error("a vertex is x, y, z and perhaps a positive weight; correct it")),
        }
    }

    /// Parses vertex numbers into indices. The file counts from 1, or if negative, back from the
    /// latest vertex.
    fn parse_vertex_indices(&self, words: &[&str]) -> Result<Vec<usize>, FileProblem> {
        let count = self.geometry.vertices.len();
        let index = |word: &&str| {
            let number: Option<isize> = word
                .split('/')
                .next()
                .and_then(|digits| digits.replace('\u{2212}', "-").parse().ok());
            let index = number.and_then(|number| {
                if number < 0 {
                    count.checked_add_signed(number)
                } else {
                    (number as usize).checked_sub(1)
                }
            });
            index.filter(|&index| index < count).ok_or_else(|| {
                self.error(format!(
                    "there is no vertex {} among the {count} so far; correct it",
                    quote_for_message(word)
                ))
            })
        };
        words.iter().map(index).collect()
    }

    /// The vertices that the words name. Their weights count only in a rational curve.
    fn parse_control_points(
        &self,
        words: &[&str],
    ) -> Result<Vec<WeightedControlPoint>, FileProblem> {
        let is_rational = self.curve_type.iter().any(|word| word == "rat");
        let control = |index: usize| {
            let (point, weight) = self.geometry.vertices[index];
            (point, if is_rational { weight } else { 1.0 })
        };
        Ok(self.parse_vertex_indices(words)?.into_iter().map(control).collect())
    }

    fn build_curve(
        &self,
        [from, to]: [f64; 2],
        controls: Vec<WeightedControlPoint>,
        knots: Vec<f64>,
    ) -> Result<ObjCurve, FileProblem> {
        let degree = self.degree;
        if !(1..=MAX_DEGREE).contains(&degree) {
            return Err(self.error(format!(
                "the curve has no `deg` that can be read; give a degree from 1 to {MAX_DEGREE}"
            )));
        } else if controls.len() <= degree {
            return Err(self.error("the curve has too few controls for its `deg`; export it again"));
        }
        let knots = match self.curve_type.last().map(String::as_str) {
            Some("bspline") => knots,
            Some("bezier") => bezier_knots(&knots, degree),
            _ => {
                let message = "only `cstype bspline` and `bezier` are read; export the curve as \
                               NURBS or as lines";
                return Err(self.error(message));
            }
        };
        let needed = controls.len() + degree + 1;
        if knots.len() != needed || !knots.is_sorted() {
            return Err(self.error(format!(
                "the curve needs {needed} knots in rising order, and has {}; export it again",
                knots.len()
            )));
        }
        let mut spline = BSpline { degree, controls, knots };
        let range = from.min(to)..from.max(to);
        let domain = spline.domain();
        if range.start > domain.start + RANGE_TOLERANCE || range.end < domain.end - RANGE_TOLERANCE
        {
            return Ok(ObjCurve { spline, range });
        }
        // Uniform knots are printed to six digits, which would leave a small gap in a closed curve.
        let gaps: Vec<f64> = spline.knots.windows(2).map(|pair| pair[1] - pair[0]).collect();
        if gaps.iter().all(|gap| (gap - gaps[0]).abs() < 3e-6 && *gap > 0.0) {
            spline.knots = (0..needed).map(|index| index as f64).collect();
        }
        Ok(ObjCurve { range: spline.domain(), spline })
    }
}

/// A Bézier curve is the B-spline that has a knot `degree` times at each of its `joints`, and once
/// more at each end.
fn bezier_knots(joints: &[f64], degree: usize) -> Vec<f64> {
    let ends = joints.first().into_iter().chain(joints.last()).copied();
    let repeated = joints.iter().flat_map(|&joint| vec![joint; degree]);
    let mut knots: Vec<f64> = repeated.chain(ends).collect();
    knots.sort_by(f64::total_cmp);
    knots
}
