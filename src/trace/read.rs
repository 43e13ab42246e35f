//! Reading a trace's rows, once.

use std::io::Read;
use std::path::Path;

use super::cells::{CellReader, Fault};
use super::input::{Counted, Input};
use super::layout::ColumnMap;
use super::notice::{Breakage, Broken, ReadNotice};
use super::table::{Field, Trace};
use crate::files::table::{AnyTable, Header, StoreWriter, epoch};
use crate::files::{FileError, Mend, Problem, decoding, unreadable};
use crate::text::quoted;
use crate::tick::Column;

impl Trace {
    pub(super) fn read(
        given: &Path,
        input: Input,
        map: &ColumnMap,
        progress: &mut dyn FnMut(f64),
    ) -> Result<Self, FileError> {
        Self::read_table(given, Counted { input, count: 0, progress }, map)
            .map_err(|problem| problem.in_file(given))
    }

    fn read_table(given: &Path, input: Counted, map: &ColumnMap) -> Result<Self, Problem> {
        let stamp = input.input.stamp;
        let mut of_file = Vec::new();
        let text = decoding(input, &mut of_file).map_err(|error| unreadable(&error))?;
        let mut table = AnyTable::open(text, &|header| map.knows(header))?;
        let mut reader = CellReader::new(map, known_header(table.header(), map)?)?;
        let mut rows = StoreWriter::new();
        let broken = read_rows(&mut table, &mut reader, &mut rows)?;
        if rows.rows() == 0 {
            return Err(without_rows(broken));
        }
        let store = rows.finish(reader.values.len())?;

        let (mut fields, of_columns) = reader.finish();
        let place = |column| fields.iter().position(|field| field.column == Some(column));
        let places = Column::ALL.map(place);
        of_file.extend_from_slice(table.notices());
        let mut notices: Vec<ReadNotice> = of_file.into_iter().map(ReadNotice::File).collect();
        let unmatched = table.header().into_iter().flat_map(|header| map.unmatched(header));
        notices.extend(unmatched.map(|name| ReadNotice::Unmatched(name.into())));
        notices.extend(of_columns);
        if let Some((clock, first)) = places[Column::Time as usize].zip(store.row(0)) {
            notices.extend(count_from_first_row(&mut fields[clock], first[clock]));
        }
        Ok(Self { given: given.into(), stamp, fields, places, store, broken, notices })
    }
}

fn known_header<'h>(header: Option<&'h Header>, map: &ColumnMap) -> Result<&'h Header, Problem> {
    let problem = match header {
        Some(header) if map.knows(header) => return Ok(header),
        Some(header) => {
            let fault = match map.unmatched(header).next() {
                Some(name) => format!("lacks {}", quoted(name)),
                None => "names no column of a trace".into(),
            };
            Problem::on_line(header.line, format!("the header {} {fault}", header.quoted()))
        }
        None => Problem::on_line(1, "a trace needs a header"),
    };
    Err(problem.mended_by(Mend::NameColumns))
}

/// Stores every row up to the end, or up to one that shows a crash.
fn read_rows(
    table: &mut AnyTable<impl Read>,
    reader: &mut CellReader,
    rows: &mut StoreWriter,
) -> Result<Option<Broken>, Problem> {
    while let Some(row) = table.next_row()? {
        let line = row.line;
        let is_unended = row.is_cut_off;
        let is_short = row.cells.len() < reader.values.len();
        let cause = match reader.read(&row) {
            Ok(()) if is_short && is_unended => Breakage::CutOff,
            Ok(()) => {
                rows.push(&reader.values, line)?;
                continue;
            }
            Err(Fault::Broken(cause)) => cause,
            Err(Fault::Unreadable(problem)) => {
                let is_cut_off = is_unended || (is_short && matches!(table.next_row(), Ok(None)));
                if !is_cut_off {
                    return Err(problem);
                }
                Breakage::CutOff
            }
        };
        let tick = Some(reader.value(Column::Tick)).filter(|tick| *tick >= 0.0 && !is_short);
        return Ok(Some(Broken { tick: tick.map(|tick| tick as u64), line, cause }));
    }
    Ok(None)
}

fn without_rows(broken: Option<Broken>) -> Problem {
    let need = "a trace needs at least one whole row of finite numbers";
    let Some(broken) = broken else { return Problem::new(format!("it has no rows; {need}")) };
    let fault = match broken.cause {
        Breakage::NotFinite { column, text } => format!("{} is {}", column.name(), quoted(&text)),
        Breakage::CutOff => "the row is cut off".into(),
    };
    Problem::on_line(broken.line, format!("{fault}; {need}"))
}

/// Makes a clock that counts from 1970 count from its `first` reading instead.
fn count_from_first_row(clock: &mut Field, first: f64) -> Option<ReadNotice> {
    let (unit, seconds) = epoch::unit_of(first)?;
    // A heading that gives another unit is believed, and the reading is then no date.
    if clock.factor.is_some_and(|stated| stated != seconds) {
        return None;
    }
    clock.origin = first;
    clock.factor = Some(seconds);
    Some(ReadNotice::Epoch(unit))
}
