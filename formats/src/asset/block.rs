//! A table of integer columns, compressed and checksummed alone. Pages and regions are such blocks.
//!
//! Rows come in spatial order, so each value is stored as its difference from the row before.

use serde::de::DeserializeOwned;

use super::{Damage, manifest::decode_record};

/// Far above any real block, and small enough to allocate before trusting it.
pub(super) const BLOCK_LEN_MAX: usize = 1 << 22;
const ROWS_MAX: usize = 1 << 14;

/// A decoded block. Column `n` of the specification is `row[n]`.
pub(super) struct Table<Head, const COLUMNS: usize> {
    pub head: Head,
    pub rows: Vec<[i32; COLUMNS]>,
}

fn take<'a>(bytes: &mut &'a [u8], len: usize) -> Result<&'a [u8], Damage> {
    bytes.split_off(..len).ok_or("it ends early")
}

fn take_u32(bytes: &mut &[u8]) -> Result<u32, Damage> {
    take(bytes, 4).map(bytemuck::pod_read_unaligned).map(u32::from_le)
}

fn decompress(mut block: &[u8]) -> Result<Vec<u8>, Damage> {
    if take_u32(&mut block)? != crc32fast::hash(block) {
        return Err("its checksum is wrong");
    }
    let len = take_u32(&mut block)? as usize;
    if len > BLOCK_LEN_MAX {
        return Err("it is too large");
    }
    let mut raw = vec![0; len];
    let mut decoder = ruzstd::decoding::FrameDecoder::new();
    decoder.set_max_window_size(BLOCK_LEN_MAX as u64);
    match decoder.decode_all(block, &mut raw) {
        Ok(written) if written == len => Ok(raw),
        _ => Err("it does not decompress"),
    }
}

impl<Head: DeserializeOwned, const COLUMNS: usize> Table<Head, COLUMNS> {
    pub fn decode(block: &[u8]) -> Result<Self, Damage> {
        let raw = decompress(block)?;
        let (head, mut rest) = decode_record(&raw)?;
        let count = take_u32(&mut rest)? as usize;
        if count == 0 || count > ROWS_MAX {
            return Err("its row count is out of range");
        }
        let mut rows = vec![[0; COLUMNS]; count];
        let mut seen = [false; COLUMNS];
        while !rest.is_empty() {
            let label = take(&mut rest, 2)?;
            let (column, width) = (usize::from(label[0]), usize::from(label[1]));
            if width > 4 {
                return Err("a column is too wide");
            }
            let planes = take(&mut rest, width * count)?;
            if column >= COLUMNS {
                continue; // An optional column from a later release.
            }
            seen[column] = true;
            let mut value = 0i32;
            for (index, row) in rows.iter_mut().enumerate() {
                let code =
                    (0..width).fold(0, |code, plane| code | u32::from(planes[plane * count + index]) << (8 * plane));
                value = value.wrapping_add((code >> 1) as i32 ^ -((code & 1) as i32));
                row[column] = value;
            }
        }
        if seen.contains(&false) {
            return Err("a column is missing");
        }
        Ok(Self { head, rows })
    }
}

#[cfg(feature = "write")]
impl<Head: serde::Serialize, const COLUMNS: usize> Table<Head, COLUMNS> {
    pub fn encode(&self) -> Vec<u8> {
        let mut pieces = vec![super::manifest::encode_record(&(&self.head, self.rows.len() as u32))];
        pieces.extend((0..COLUMNS).map(|column| self.encode_column(column)));
        let len = pieces.iter().map(Vec::len).sum::<usize>() as u32;
        let mut block = [[0; 4], len.to_le_bytes()].concat();
        compress(&pieces, len, &mut block).expect("compressing into memory cannot fail");
        let checksum = crc32fast::hash(&block[4..]);
        block[..4].copy_from_slice(&checksum.to_le_bytes());
        block
    }

    fn encode_column(&self, column: usize) -> Vec<u8> {
        let mut previous = 0i32;
        let zigzag = |row: &[i32; COLUMNS]| {
            let step = row[column].wrapping_sub(std::mem::replace(&mut previous, row[column]));
            ((step << 1) ^ (step >> 31)) as u32
        };
        let codes: Vec<u32> = self.rows.iter().map(zigzag).collect();
        let width = 4 - codes.iter().fold(0, |bits, code| bits | code).leading_zeros() / 8;
        let mut bytes = vec![column as u8, width as u8];
        for plane in 0..width {
            bytes.extend(codes.iter().map(|code| (code >> (8 * plane)) as u8));
        }
        bytes
    }
}

#[cfg(feature = "write")]
fn compress(pieces: &[Vec<u8>], len: u32, block: &mut Vec<u8>) -> std::io::Result<()> {
    use std::io::Write;
    let mut encoder = zstd::Encoder::new(block, 1)?;
    encoder.set_pledged_src_size(Some(len.into()))?;
    for piece in pieces {
        encoder.write_all(piece)?;
        encoder.flush()?; // Gives each column its own Huffman table.
    }
    encoder.finish().map(drop)
}

#[cfg(all(test, feature = "write"))]
mod tests {
    use super::*;

    #[test]
    fn unknown_columns_are_skipped_and_missing_ones_refused() {
        let rows = vec![[i32::MIN, 7, 1], [i32::MAX, 7, -300], [0, 7, 70_000]];
        let block = Table { head: 9u8, rows: rows.clone() }.encode();
        assert_eq!(Table::<u8, 3>::decode(&block).unwrap().rows, rows);
        assert_eq!(Table::<u8, 2>::decode(&block).unwrap().rows, [[i32::MIN, 7], [i32::MAX, 7], [0, 7]]);
        assert_eq!(Table::<u8, 4>::decode(&block).err(), Some("a column is missing"));
    }
}
