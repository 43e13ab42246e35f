//! Rows as CSV. Every number reads back as the same bits.

use std::io::{self, Write};

use crate::tick::{Column, Row};

pub fn write_header(out: &mut impl Write, columns: &[Column]) -> io::Result<()> {
    let names: Vec<&str> = columns.iter().map(|column| column.name()).collect();
    writeln!(out, "{}", names.join(","))
}

pub fn write_row(out: &mut impl Write, row: &Row, columns: &[Column]) -> io::Result<()> {
    let mut float_buffer = ryu::Buffer::new();
    for (column_number, &column) in (1..).zip(columns) {
        match row[column] {
            value if value.is_nan() => {}
            value if column.is_integer() => write!(out, "{}", value as u64)?,
            value => out.write_all(float_buffer.format(value).as_bytes())?,
        }
        out.write_all(if column_number == columns.len() { b"\n" } else { b"," })?;
    }
    Ok(())
}
