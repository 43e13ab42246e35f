//! Reading a trace, once, and telling one from a track.

use std::fs::File;
use std::io::{self, Read};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::digits::Digits;
use super::layout::{ColumnMap, Field};
use super::recording::Recording;
use super::store::{Store, Writer};
use crate::files::cell::{Numbers, spelt};
use crate::files::table::{AnyTable, Row as Cells};
use crate::files::{FileError, Problem, decoding, plain};
use crate::ride::{Column, Row};
use crate::text::quoted;
use crate::track::{SAMPLES, Source, Stamp};

const MAX_BYTES: u64 = 4 << 30;
const MAX_ROWS: u64 = 20_000_000;
/// No solver's number is larger than this, unless it has blown up.
const LARGEST: f64 = 1e100;
/// Bytes that are enough to tell a trace by.
const HEAD: u64 = 1 << 18;

#[derive(Debug)]
pub struct Trace {
    /// What the user called it.
    pub given: PathBuf,
    pub stamp: Option<Stamp>,
    pub fields: Vec<Field>,
    /// Where each of our columns is among the fields.
    places: [Option<usize>; Column::COUNT],
    pub(super) digits: Vec<Digits>,
    pub(super) store: Store,
    pub(super) recording: Option<Recording>,
    /// Why it ends early, if its solver seems to have crashed.
    pub broken: Option<Broken>,
    pub notices: Vec<String>,
}

#[derive(Debug)]
pub struct Broken {
    pub tick: Option<u64>,
    pub message: String,
}

/// What a file that may be either turns out to be.
pub enum Opened {
    Track(Arc<Source>),
    Trace(Arc<Trace>),
}

/// `progress` hears the share of the file that has been read.
pub fn open_run(
    given: &Path,
    map: &ColumnMap,
    progress: &mut dyn FnMut(f64),
) -> Result<Opened, FileError> {
    let Ok(mut input) = Input::open(given) else {
        return Source::open(given).map(Arc::new).map(Opened::Track);
    };
    let mut head = Vec::new();
    let fail = |error: io::Error| unreadable(&error).in_file(&given.display().to_string());
    input.bytes.by_ref().take(HEAD).read_to_end(&mut head).map_err(fail)?;
    let text = decoding(&head[..], &mut Vec::new()).map_err(fail)?;
    let is_trace = AnyTable::open(text, &|header| map.knows(header))
        .is_ok_and(|it| it.header().is_some_and(|header| map.knows(header)));
    input.bytes = Box::new(io::Cursor::new(head).chain(input.bytes));
    match is_trace {
        true => Trace::read(given, input, map, progress).map(Arc::new).map(Opened::Trace),
        // A pipe cannot be opened again.
        false if input.stamp.is_none() => {
            Source::from_reader(given, input.bytes).map(Arc::new).map(Opened::Track)
        }
        false => Source::open(given).map(Arc::new).map(Opened::Track),
    }
}

struct Input {
    bytes: Box<dyn Read>,
    size: Option<u64>,
    stamp: Option<Stamp>,
}

impl Input {
    /// A file beats a sample of the same name.
    fn open(given: &Path) -> io::Result<Self> {
        let sample =
            SAMPLES.iter().find(|sample| given == Path::new(sample.name) && !given.is_file());
        Ok(match sample.and_then(|sample| sample.trace) {
            Some(text) => Self { bytes: Box::new(text.as_bytes()), size: None, stamp: None },
            None if given == Path::new("-") => {
                Self { bytes: Box::new(io::stdin()), size: None, stamp: None }
            }
            None if given.is_dir() => return Err(io::ErrorKind::IsADirectory.into()),
            None => {
                let (stamp, file) = (Stamp::of(given), File::open(given)?);
                Self {
                    size: stamp.and(file.metadata().ok()).map(|about| about.len()),
                    bytes: Box::new(file),
                    stamp,
                }
            }
        })
    }
}

/// Tells how much has been read, and stops at the limit.
struct Counted<'p> {
    input: Input,
    count: u64,
    progress: &'p mut dyn FnMut(f64),
}

impl Read for Counted<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        if self.count.max(self.input.size.unwrap_or(0)) > MAX_BYTES {
            return Err(io::Error::other(format!(
                "it is over the limit of {} GB; print fewer rows or columns",
                MAX_BYTES >> 30
            )));
        }
        let count = self.input.bytes.read(buffer)?;
        self.count += count as u64;
        self.input
            .size
            .into_iter()
            .for_each(|size| (self.progress)(self.count as f64 / size as f64));
        Ok(count)
    }
}

fn unreadable(error: &io::Error) -> Problem {
    match error.kind() {
        io::ErrorKind::Other => Problem::new(error),
        _ => Problem::new(format!(
            "cannot read it ({}); check the path and its permissions",
            plain(error)
        )),
    }
}

fn unstorable(error: io::Error) -> Problem {
    Problem::new(format!(
        "cannot keep its rows in a temporary file ({}); free some space, or set TMPDIR",
        plain(&error)
    ))
}

/// Why a row cannot be taken.
enum Fault {
    NotFinite(String),
    Unreadable(Problem),
}

/// Reads the cells of one row into `values`.
struct CellReader<'f> {
    fields: &'f [Field],
    numbers: Numbers,
    digits: Vec<Digits>,
    values: Vec<f64>,
}

impl CellReader<'_> {
    fn read(&mut self, row: &Cells) -> Result<(), Fault> {
        self.values.fill(f64::NAN);
        for (index, field) in self.fields.iter().enumerate() {
            let (text, name) = (row.cell(index), &field.heading);
            let bad = |message: String| {
                Fault::Unreadable(Problem::at(
                    format!("line {}, column {}", row.line, index + 1),
                    message,
                ))
            };
            // Only ours must be numbers, and of those, a step's working may be left empty.
            let is_needed = field.column.is_some_and(|column| !may_be_empty(column));
            match spelt(text) {
                Some((value, mark)) if value.abs() <= LARGEST => {
                    self.numbers.check_mark(mark, text, name, row.line).or_else(|why| {
                        if field.column.is_some() { Err(bad(why)) } else { Ok(()) }
                    })?;
                    self.digits[index].see(text, value);
                    self.values[index] = value;
                }
                _ if !is_needed
                    && (field.column.is_none() || text.is_empty() || is_not_finite(text)) => {}
                _ if is_not_finite(text) => {
                    return Err(Fault::NotFinite(format!(
                        "{} is {} on line {}",
                        field.name,
                        quoted(text),
                        row.line
                    )));
                }
                _ if text.is_empty() => {
                    return Err(bad(format!("{} is missing; print it in every row", quoted(name))));
                }
                _ => {
                    return Err(bad(format!(
                        "{} is {}, which is not a number; correct it",
                        quoted(name),
                        quoted(text)
                    )));
                }
            }
        }
        Ok(())
    }
}

fn may_be_empty(column: Column) -> bool {
    (column.is_of_one_step() && column != Column::Tick)
        || matches!(column, Column::Radius | Column::Bank)
}

/// As Rust, C, Windows or JSON prints a number that has blown up.
fn is_not_finite(text: &str) -> bool {
    let text = text.to_lowercase();
    spelt(&text).is_some() || ["nan", "#inf", "#ind", "null"].iter().any(|word| text.contains(word))
}

impl Trace {
    pub fn open(
        given: &Path,
        map: &ColumnMap,
        progress: &mut dyn FnMut(f64),
    ) -> Result<Self, FileError> {
        let input = Input::open(given)
            .map_err(|error| unreadable(&error).in_file(&given.display().to_string()))?;
        Self::read(given, input, map, progress)
    }

    #[cfg(test)]
    pub fn from_bytes(bytes: &[u8]) -> Result<Self, FileError> {
        let input =
            Input { bytes: Box::new(io::Cursor::new(bytes.to_vec())), size: None, stamp: None };
        Self::read(Path::new("test"), input, &ColumnMap::default(), &mut |_| {})
    }

    fn read(
        given: &Path,
        input: Input,
        map: &ColumnMap,
        progress: &mut dyn FnMut(f64),
    ) -> Result<Self, FileError> {
        Self::read_rows(given, Counted { input, count: 0, progress }, map)
            .map_err(|problem| problem.in_file(&given.display().to_string()))
    }

    fn read_rows(given: &Path, input: Counted, map: &ColumnMap) -> Result<Self, Problem> {
        let (stamp, mut notices) = (input.input.stamp, Vec::new());
        let text = decoding(input, &mut notices).map_err(|error| unreadable(&error))?;
        let mut table = AnyTable::open(text, &|header| map.knows(header))?;
        let mend = "begin it with names such as t,com_x,com_y,com_z,speed, or map its own with --columns com_x=px";
        let header = table
            .header()
            .cloned()
            .ok_or_else(|| Problem::on_line(1, format!("a trace needs a header; {mend}")))?;
        if !map.knows(&header) {
            let why = map
                .unmatched(&header)
                .unwrap_or(format!("the header {} names no column of a trace", header.quoted()));
            return Err(Problem::on_line(header.line, format!("{why}; {mend}")));
        }
        let fields = map.fields(&header).map_err(|why| Problem::on_line(header.line, why))?;
        let places =
            Column::ALL.map(|column| fields.iter().position(|field| field.column == Some(column)));
        let width = fields.len();
        let mut reader = CellReader {
            fields: &fields,
            numbers: Numbers::default(),
            digits: vec![Digits::NONE; width],
            values: vec![0.0; width],
        };

        let (mut rows, mut broken) = (Writer::new(width), None);
        while let Some(row) = table.next_row()? {
            let (line, is_short, is_unended) = (row.line, row.cells.len() < width, row.is_cut_off);
            let message = match reader.read(&row) {
                Ok(()) if rows.rows() == MAX_ROWS => {
                    return Err(Problem::on_line(
                        line,
                        format!("there are more than the limit of {MAX_ROWS} rows; print fewer"),
                    ));
                }
                Ok(()) if !(is_short && is_unended) => {
                    rows.push(&reader.values).map_err(unstorable)?;
                    continue;
                }
                Err(Fault::NotFinite(message)) => format!("{message}, and no later row is read"),
                Err(Fault::Unreadable(problem))
                    if !(is_unended || is_short && matches!(table.next_row(), Ok(None))) =>
                {
                    return Err(problem);
                }
                _ => format!("line {line} is cut off, as if the solver crashed while printing it"),
            };
            let tick = places[Column::Tick as usize]
                .map(|index| reader.values[index])
                .filter(|tick| *tick >= 0.0 && !is_short);
            broken = Some(Broken { tick: tick.map(|tick| tick as u64), message });
            break;
        }
        if rows.rows() == 0 {
            let why = broken.map_or("it has no rows".into(), |broken| broken.message);
            return Err(Problem::new(format!(
                "{why}; a trace needs at least one whole row of finite numbers"
            )));
        }
        notices.extend(table.notices().iter().cloned().chain(map.unmatched(&header)));
        let digits = reader.digits.iter().map(|own| own.or_as_good_as(&reader.digits)).collect();
        let store = rows.finish().map_err(unstorable)?;
        let mut trace = Self {
            given: given.into(),
            stamp,
            fields,
            places,
            digits,
            store,
            recording: None,
            broken,
            notices,
        };
        trace.recording = Recording::recognise(&trace, &header);
        Ok(trace)
    }

    pub fn rows(&self) -> u64 {
        self.store.rows
    }

    pub fn is_recording(&self) -> bool {
        self.recording.is_some()
    }

    /// What to call it on the screen, safe to print.
    pub fn name(&self) -> String {
        let name = self.given.file_name().unwrap_or_default().to_string_lossy();
        crate::text::harmless(&crate::text::shortened(&name, 40)).into_owned()
    }

    pub fn gives(&self, columns: &[Column]) -> bool {
        columns.iter().all(|column| self.places[*column as usize].is_some())
    }

    /// The names of the columns that are none of ours.
    pub fn extras(&self) -> impl Iterator<Item = &str> {
        let unknown = self.fields.iter().filter(|field| field.column.is_none());
        unknown.map(|field| field.name.as_str()).filter(|name| !name.is_empty())
    }

    /// One row as it was written, field by field, in our units.
    pub fn cells(&self, index: u64) -> Option<Vec<f64>> {
        let mut cells = self.store.row(index)?;
        cells
            .iter_mut()
            .zip(&self.fields)
            .for_each(|(cell, field)| *cell *= field.factor.unwrap_or(1.0));
        Some(cells)
    }

    /// Those cells in our columns. The rest are empty.
    pub(super) fn row(&self, cells: &[f64]) -> Row {
        let mut row = Row::EMPTY;
        self.fields.iter().zip(cells).for_each(|(field, cell)| {
            field.column.into_iter().for_each(|column| row[column] = *cell)
        });
        row
    }

    /// The most that printing can have moved a value of the field at `place`.
    pub fn rounding_at(&self, place: usize, value: f64) -> f64 {
        let factor = self.fields[place].factor.unwrap_or(1.0);
        self.digits[place].rounding(value / factor) * factor
    }

    /// The same for some of our columns, as the length of their errors together.
    pub(super) fn rounding(&self, columns: &[Column], row: &Row) -> f64 {
        let each = columns.iter().filter_map(|column| {
            Some(self.rounding_at(self.places[*column as usize]?, row[*column]))
        });
        each.map(|error| error * error).sum::<f64>().sqrt()
    }

    pub(super) fn is_single(&self) -> bool {
        let place = |column: &Column| self.places[*column as usize];
        Column::COM.iter().filter_map(place).any(|place| self.digits[place].is_single())
    }
}
