//! Compresses columns, and makes blocks of them.

use std::cell::RefCell;
use std::io::{self, Write};

use serde::Serialize;
use zstd::zstd_safe::{CCtx, CParameter};

use super::record;

const CHECKSUM_LEN: usize = size_of::<u32>();

/// Residuals are noise, in which a short match costs more than the bytes that it replaces. So Zstandard looks for long
/// matches only, and with the least effort.
const ZSTD_PARAMETERS: [CParameter; 3] =
    [CParameter::CompressionLevel(1), CParameter::MinMatch(7), CParameter::HashLog(6)];

thread_local! {
    /// A context is costly to make, so each thread keeps one.
    static ZSTD_CONTEXT: RefCell<CCtx<'static>> = RefCell::new(CCtx::create());
}

/// Makes a whole block. Each column has at most 65,535 values.
pub fn encode(head: &impl Serialize, columns: &[Vec<u32>]) -> Vec<u8> {
    assemble(head, &compress_columns(columns))
}

/// The costly half of [`encode`], which can run before the head is known.
pub fn compress_columns(columns: &[Vec<u32>]) -> Vec<u8> {
    let mut bytes = Vec::with_capacity(columns.iter().map(Vec::len).sum());
    let mut plane_ends = Vec::new();
    for (number, column) in columns.iter().enumerate() {
        let used_bits = column.iter().fold(0, |bits, value| bits | value);
        let width = (u32::BITS - used_bits.leading_zeros()).div_ceil(8);
        bytes.push(number as u8);
        bytes.push(width as u8);
        bytes.extend((column.len() as u16).to_le_bytes());
        for plane in 0..width {
            bytes.extend(column.iter().map(|value| (value >> (8 * plane)) as u8));
            plane_ends.push(bytes.len());
        }
    }
    let compressed = ZSTD_CONTEXT.with_borrow_mut(|context| compress(context, &bytes, &plane_ends));
    compressed.expect("compressing into memory cannot fail")
}

/// Returns the length of `bytes`, followed by one Zstandard frame that holds them.
fn compress(context: &mut CCtx<'static>, bytes: &[u8], plane_ends: &[usize]) -> io::Result<Vec<u8>> {
    let len_prefix = (bytes.len() as u32).to_le_bytes().to_vec();
    let mut encoder = zstd::Encoder::with_context(len_prefix, context);
    for parameter in ZSTD_PARAMETERS {
        encoder.set_parameter(parameter)?;
    }
    encoder.set_pledged_src_size(Some(bytes.len() as u64))?;
    let mut start = 0;
    for &end in plane_ends {
        encoder.write_all(&bytes[start..end])?;
        // A flush ends a Zstandard block, which gives each byte plane a Huffman table of its own.
        encoder.flush()?;
        start = end;
    }
    encoder.write_all(&bytes[start..])?;
    encoder.finish()
}

/// The cheap half of [`encode`]: joins a checksum, the head, and what [`compress_columns`] returned.
pub fn assemble(head: &impl Serialize, compressed_columns: &[u8]) -> Vec<u8> {
    let mut block = [&[0; CHECKSUM_LEN], record::encode(head).as_slice(), compressed_columns].concat();
    let checksum = crc32fast::hash(&block[CHECKSUM_LEN..]);
    block[..CHECKSUM_LEN].copy_from_slice(&checksum.to_le_bytes());
    block
}
