//! The body of a binary PCD file.
//!
//! An uncompressed body has one record after another. A compressed one is an LZF stream that has the first field of
//! all points, then the second, and so on.

use std::fs::File;
use std::io::{BufReader, Read, Seek, SeekFrom};
use std::path::Path;

use serde::{Deserialize, Serialize};

use super::header::{Field, Header};
use super::lzf;
use crate::color::unpack_color;
use crate::error::Problem;
use crate::files::open_regular_file;
use crate::points::{PIECE_POINTS, Piece, RawPoint};
use crate::scalar::Scalar;
use crate::table::{ColorColumns, Columns};
use crate::text::Lines;

const BUFFER_LEN: usize = 1 << 16;
/// A compressed body starts with its compressed and its uncompressed length, in 32 bits each.
const LENGTHS_LEN: u64 = 8;

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct BinaryBody {
    /// Only the fields that are read.
    fields: Vec<Field>,
    /// Indices into `fields`.
    columns: Columns,
    first_byte: u64,
    record_len: usize,
    point_count: u64,
    /// For each field, a decoder at the start of each piece. Empty if the body is not compressed.
    checkpoints: Vec<Vec<lzf::Decoder>>,
}

impl BinaryBody {
    pub fn new(header: &Header, all_fields: &[Field], point_count: u64, first_byte: u64) -> Result<Self, Problem> {
        let mut fields = Vec::new();
        let columns = header.columns(all_fields, |field| {
            fields.push(field.clone());
            fields.len() - 1
        })?;
        let record_len = all_fields.iter().map(|field| field.len).sum();
        Ok(Self { fields, columns, first_byte, record_len, point_count, checkpoints: Vec::new() })
    }

    pub fn uncompressed_len(&self) -> u64 {
        self.point_count.saturating_mul(self.record_len as u64)
    }

    pub fn colors_can_be_fractions(&self) -> bool {
        matches!(self.columns.color, Some(ColorColumns::Channels([red, ..])) if self.fields[red].scalar.is_float())
    }

    /// Where a `field` of a `point` is in the output of the LZF stream.
    fn decompressed_offset(&self, field: &Field, point: u64) -> u64 {
        field.offset as u64 * self.point_count + field.len as u64 * point
    }

    /// Goes once through a compressed body, which follows the current line, and leaves checkpoints in it.
    pub fn index_compressed(&mut self, mut lines: Lines) -> Result<(), Problem> {
        let mut lengths = [0; LENGTHS_LEN as usize];
        lines.reader.read_exact(&mut lengths)?;
        let compressed_len = Scalar::U32.read(&lengths) as u64;
        let stated_len = Scalar::U32.read(&lengths[4..]) as u64;
        if LENGTHS_LEN + compressed_len > lines.bytes_left()?
            || self.uncompressed_len() > compressed_len * lzf::RATIO_MAX
        {
            return Err(Problem::truncated());
        }
        if stated_len != self.uncompressed_len() {
            return Err(Problem::malformed("its compressed data is of another length than its header says"));
        }

        let mut in_stored_order: Vec<usize> = (0..self.fields.len()).collect();
        in_stored_order.sort_by_key(|&field| self.fields[field].offset);
        let mut decoder = lzf::Decoder::new(self.first_byte + LENGTHS_LEN);
        self.checkpoints = vec![Vec::new(); self.fields.len()];
        for field in in_stored_order {
            for first_point in (0..self.point_count).step_by(PIECE_POINTS as usize) {
                decoder.skip_to(&mut lines.reader, self.decompressed_offset(&self.fields[field], first_point))?;
                self.checkpoints[field].push(decoder.clone());
            }
        }
        Ok(())
    }

    pub fn read_piece(&self, path: &Path, piece: Piece, visit: impl FnMut(RawPoint)) -> Result<(), Problem> {
        let file = BufReader::with_capacity(BUFFER_LEN, open_regular_file(path)?);
        if self.checkpoints.is_empty() {
            self.read_uncompressed(file, piece, visit)
        } else {
            self.read_compressed(file, piece, visit)
        }
    }

    fn read_uncompressed(
        &self,
        mut file: BufReader<File>,
        piece: Piece,
        mut visit: impl FnMut(RawPoint),
    ) -> Result<(), Problem> {
        file.seek(SeekFrom::Start(self.first_byte + piece.start * self.record_len as u64))?;
        let mut record = vec![0; self.record_len];
        for _ in 0..piece.count {
            file.read_exact(&mut record)?;
            visit(self.point(|field| &record[self.fields[field].offset..]));
        }
        Ok(())
    }

    fn read_compressed(
        &self,
        mut file: BufReader<File>,
        piece: Piece,
        mut visit: impl FnMut(RawPoint),
    ) -> Result<(), Problem> {
        let mut bytes_from_field = Vec::new();
        for (field, checkpoints) in self.fields.iter().zip(&self.checkpoints) {
            let start = self.decompressed_offset(field, piece.start);
            let end = self.decompressed_offset(field, piece.start + piece.count);
            let mut decoder = checkpoints[piece.index()].clone();
            bytes_from_field.push(decoder.read(&mut file, start..end)?);
        }
        for point in 0..piece.count as usize {
            visit(self.point(|field| &bytes_from_field[field][point * self.fields[field].len..]));
        }
        Ok(())
    }

    /// Builds a point from the `bytes` that each of its fields starts.
    #[inline]
    fn point<'a>(&self, bytes: impl Fn(usize) -> &'a [u8]) -> RawPoint {
        let number = |field: usize| self.fields[field].scalar.read(bytes(field));
        RawPoint {
            position: self.columns.position.map(number),
            color: self.columns.color.map(|color| match color {
                ColorColumns::Packed(field) => unpack_color(Scalar::U32.read(bytes(field)) as u32),
                ColorColumns::Channels(channels) => channels.map(|field| number(field) as f32),
            }),
            intensity: self.columns.intensity.map(|field| number(field) as f32),
            is_faint: None,
        }
    }
}
