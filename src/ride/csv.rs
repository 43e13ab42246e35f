//! Rows as CSV. Every number reads back as the same bits.

use std::io::{self, Write};

use crate::tick::{Column, Row};

pub fn write_header(out: &mut impl Write) -> io::Result<()> {
    writeln!(out, "{}", Column::ALL.map(Column::name).join(","))
}

pub fn write_row(out: &mut impl Write, row: &Row) -> io::Result<()> {
    let mut digits = ryu::Buffer::new();
    for column in Column::ALL {
        match row[column] {
            value if value.is_nan() => {}
            value if column.is_whole() => write!(out, "{}", value as u64)?,
            value => out.write_all(digits.format(value).as_bytes())?,
        }
        out.write_all(if column as usize + 1 == Column::COUNT { b"\n" } else { b"," })?;
    }
    Ok(())
}
