//! A park's bytes: big-endian fields and tagged chunks, each checked against what is there.

use crate::curve::MAX_COORDINATE;
use crate::files::FileProblem;
use crate::text::truncate_with_ellipsis;

/// The maximum number of UTF-16 code units kept from a string.
const MAX_STRING_UNITS: usize = 1000;

/// The unread part of a chunk.
#[derive(Clone, Copy)]
pub struct ByteReader<'a> {
    rest: &'a [u8],
    /// The file offset of the next byte.
    offset: usize,
}

impl<'a> ByteReader<'a> {
    pub fn new(rest: &'a [u8]) -> Self {
        Self { rest, offset: 0 }
    }

    pub fn corruption_error(&self, cause: &str) -> FileProblem {
        FileProblem::at_location(
            format!("byte {}", self.offset),
            format!("the park is cut off or corrupt: {cause}; save it again in NoLimits 2"),
        )
    }

    /// Splits off the next `count` bytes as a reader of their own.
    pub fn take_bytes(&mut self, count: usize) -> Result<Self, FileProblem> {
        let (taken, rest) = self.rest.split_at_checked(count).ok_or_else(|| {
            self.corruption_error(&format!(
                "expected {count} more bytes, but only {} remain",
                self.rest.len()
            ))
        })?;
        let taken = Self { rest: taken, ..*self };
        *self = Self { rest, offset: self.offset + count };
        Ok(taken)
    }

    /// Returns a reader that starts `count` bytes further on.
    pub fn skip_bytes(mut self, count: usize) -> Result<Self, FileProblem> {
        self.take_bytes(count).map(|_| self)
    }

    fn read_array<const N: usize>(&mut self) -> Result<[u8; N], FileProblem> {
        let taken = self.take_bytes(N)?.rest;
        Ok(std::array::from_fn(|index| taken[index]))
    }

    pub fn read_u8(&mut self) -> Result<u8, FileProblem> {
        self.read_array().map(u8::from_be_bytes)
    }

    pub fn read_bool(&mut self) -> Result<bool, FileProblem> {
        Ok(self.read_u8()? != 0)
    }

    pub fn read_count(&mut self) -> Result<usize, FileProblem> {
        Ok(u32::from_be_bytes(self.read_array()?) as usize)
    }

    pub fn read_f64(&mut self) -> Result<f64, FileProblem> {
        let before = *self;
        let number = f64::from_be_bytes(self.read_array()?);
        if number.abs() <= MAX_COORDINATE {
            Ok(number)
        } else {
            Err(before.corruption_error(&format!("a number is {number:e}")))
        }
    }

    /// Reads a zero-terminated UTF-16 string, shortened to the length of a name.
    pub fn read_string(&mut self) -> Result<String, FileProblem> {
        let units = self.rest.as_chunks().0.iter().map(|unit| u16::from_be_bytes(*unit));
        let units = units.take_while(|unit| *unit != 0);
        self.take_bytes(2 * units.clone().count() + 2)?;
        let units: Vec<u16> = units.take(MAX_STRING_UNITS).collect();
        Ok(truncate_with_ellipsis(String::from_utf16_lossy(&units).trim(), 80).to_string())
    }

    /// Reads the next chunk's tag and body, or returns `None` at the end.
    pub fn read_chunk(&mut self) -> Result<Option<([u8; 4], Self)>, FileProblem> {
        if self.rest.is_empty() {
            return Ok(None);
        }
        let tag = self.read_array()?;
        let length = self.read_count()?;
        Ok(Some((tag, self.take_bytes(length)?)))
    }
}
