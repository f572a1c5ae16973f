//! The body of a PLY file, row by row.
//!
//! We read it ourselves, since `ply-rs` refuses `nan` and `.5`, and allocates for every value.

use std::io::{BufRead, Read, Seek};
use std::ops::Range;
use std::path::Path;

use ply_rs_bw::ply::Encoding;

use super::header::{Element, Header, Property};
use crate::error::Problem;
use crate::scalar::Scalar;
use crate::text::{LineStart, Lines, parse_number};

/// More bytes than this after the last listed row are unlisted rows, not padding.
const PADDING_BYTES_MAX: u64 = 1024;

/// The values of one vertex or face.
#[derive(Default)]
pub struct Row {
    values: Vec<f64>,
    /// The range of `values` that each property has.
    ranges: Vec<Range<usize>>,
}

impl Row {
    pub fn list(&self, property: usize) -> &[f64] {
        &self.values[self.ranges[property].clone()]
    }

    /// The value of a property. One that is a list gives its first value, or NaN.
    pub fn scalar(&self, property: usize) -> f64 {
        self.list(property).first().copied().unwrap_or(f64::NAN)
    }

    pub fn scalars<const N: usize>(&self, properties: [usize; N]) -> [f64; N] {
        properties.map(|property| self.scalar(property))
    }
}

/// A cursor over the rows of all elements.
pub struct Body {
    lines: Lines,
    encoding: Encoding,
    /// How many bytes of the current line have been read. A row of text may go on over several lines.
    line_offset: usize,
}

/// Reads a file's header, and returns a cursor at its first row.
pub fn open(path: &Path) -> Result<(Header, Body), Problem> {
    let mut lines = Lines::open(path)?;
    let header = Header::read(&mut lines)?;
    lines.text.clear();
    let body = Body { lines, encoding: header.encoding, line_offset: 0 };
    Ok((header, body))
}

impl Body {
    /// Where the next row starts.
    pub fn next_row_start(&mut self) -> Result<LineStart, Problem> {
        Ok(LineStart { byte: self.lines.reader.stream_position()?, line: self.lines.next_start.line })
    }

    pub fn seek(&mut self, row_start: LineStart) -> Result<(), Problem> {
        self.lines.seek(row_start)
    }

    /// Whether far more follows the cursor than any padding could be.
    pub fn has_unlisted_rows(&mut self) -> Result<bool, Problem> {
        Ok(self.next_row_start()?.byte + PADDING_BYTES_MAX < self.lines.file_len()?)
    }

    /// Reads the next `count` rows, which belong to `element`.
    pub fn for_each_row(
        &mut self,
        element: &Element,
        count: usize,
        mut visit: impl FnMut(&Row),
    ) -> Result<(), Problem> {
        let mut row = Row::default();
        for _ in 0..count {
            self.read_row(element, &mut row)?;
            visit(&row);
        }
        Ok(())
    }

    /// Passes over `count` rows, without decoding them unless they hold lists.
    pub fn skip_rows(&mut self, element: &Element, count: usize) -> Result<(), Problem> {
        let is_list = |property: &Property| property.list_len.is_some();
        if element.properties.iter().any(is_list) {
            return self.for_each_row(element, count, |_| {});
        }
        if self.encoding == Encoding::Ascii {
            for _ in 0..count {
                self.skip_words(element.properties.len())?;
            }
            return Ok(());
        }
        let row_len: u64 = element.properties.iter().map(|property| property.scalar.size() as u64).sum();
        let end = self.next_row_start()?.byte + count as u64 * row_len;
        if end > self.lines.file_len()? {
            return Err(Problem::truncated());
        }
        self.seek(LineStart { byte: end, line: 0 })
    }

    /// Passes over whole lines until they have held `count` words.
    fn skip_words(&mut self, mut count: usize) -> Result<(), Problem> {
        while count > 0 {
            self.lines.advance_to_words()?;
            // Counting the gaps is much quicker than splitting the line.
            let line = self.lines.text.as_bytes();
            let gaps = line.iter().zip(&line[1..]).filter(|&(&byte, &next)| byte > b' ' && next <= b' ').count();
            count = count.saturating_sub(gaps + 1);
            self.line_offset = line.len();
        }
        Ok(())
    }

    fn read_row(&mut self, element: &Element, row: &mut Row) -> Result<(), Problem> {
        row.values.clear();
        row.ranges.clear();
        for property in &element.properties {
            let value_count = match property.list_len {
                Some(len_type) => self.read_value(len_type)? as usize,
                None => 1,
            };
            let start = row.values.len();
            for _ in 0..value_count {
                row.values.push(self.read_value(property.scalar)?);
            }
            row.ranges.push(start..row.values.len());
        }
        // If the line has values left, reading on would take every later value for the wrong property.
        if self.line_offset < self.lines.text.len() {
            return Err(self.lines.malformed(format!("a {} has other values than the header lists", element.name)));
        }
        Ok(())
    }

    #[inline]
    fn read_value(&mut self, scalar: Scalar) -> Result<f64, Problem> {
        if self.encoding == Encoding::Ascii {
            return self.read_word();
        }
        // A length that is known at compile time makes each read a plain copy.
        match scalar.size() {
            1 => self.read_binary::<1>(scalar),
            2 => self.read_binary::<2>(scalar),
            4 => self.read_binary::<4>(scalar),
            _ => self.read_binary::<8>(scalar),
        }
    }

    #[inline]
    fn read_binary<const N: usize>(&mut self, scalar: Scalar) -> Result<f64, Problem> {
        let mut bytes = [0; N];
        let reader = &mut self.lines.reader;
        // Nearly every value lies within the reader's buffer, and taking it from there saves a call.
        if let Some(buffered) = reader.buffer().first_chunk() {
            bytes = *buffered;
            reader.consume(N);
        } else {
            reader.read_exact(&mut bytes)?;
        }
        if self.encoding == Encoding::BinaryBigEndian {
            bytes.reverse();
        }
        Ok(scalar.read(&bytes))
    }

    fn read_word(&mut self) -> Result<f64, Problem> {
        if self.line_offset == self.lines.text.len() {
            self.lines.advance_to_words()?;
            self.line_offset = 0;
        }
        let rest = self.lines.text[self.line_offset..].trim_ascii_start();
        let word = rest.split_ascii_whitespace().next().unwrap_or_default();
        self.line_offset = self.lines.text.len() - rest.len() + word.len();
        parse_number(word).map_err(|cause| self.lines.malformed(cause))
    }
}
