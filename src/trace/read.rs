//! Reading a trace, once, and telling one from a track.

use std::io::{self, Read};
use std::path::Path;
use std::sync::Arc;

use super::cells::{CellReader, Fault};
use super::input::{Counted, Input};
use super::layout::ColumnMap;
use super::store::Writer;
use super::table::{Broken, Trace};
use crate::files::table::AnyTable;
use crate::files::{FileError, Problem, decoding, plain, unreadable};
use crate::tick::Column;
use crate::track::Source;

const MAX_ROWS: u64 = 20_000_000;
/// Bytes that are enough to tell a trace by.
const HEAD: u64 = 1 << 18;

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
    let fail = |error: io::Error| unreadable(&error).in_file(given);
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

fn unstorable(error: io::Error) -> Problem {
    Problem::new(format!(
        "cannot keep its rows in a temporary file ({}); free some space, or set TMPDIR",
        plain(&error)
    ))
}

impl Trace {
    pub fn open(
        given: &Path,
        map: &ColumnMap,
        progress: &mut dyn FnMut(f64),
    ) -> Result<Self, FileError> {
        let input = Input::open(given).map_err(|error| unreadable(&error).in_file(given))?;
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
            .map_err(|problem| problem.in_file(given))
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
        let mut reader = CellReader::new(&fields);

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
        notices.extend_from_slice(table.notices());
        let notices =
            notices.iter().map(ToString::to_string).chain(map.unmatched(&header)).collect();
        let digits = reader.digits.iter().map(|own| own.or_as_good_as(&reader.digits)).collect();
        let store = rows.finish().map_err(unstorable)?;
        Ok(Self {
            given: given.into(),
            stamp,
            fields,
            places,
            digits,
            store,
            header,
            broken,
            notices,
        })
    }
}
