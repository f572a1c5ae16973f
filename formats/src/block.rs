//! Columns of small integers, compressed and checksummed alone. Pages, regions, rigs and tones use them.

use serde::de::DeserializeOwned;

/// The check that a part failed; the reader adds which part.
pub type Damage = &'static str;

/// Bounds what a forged length can make the decoder allocate.
pub const RECORD_LEN_MAX: usize = 1 << 22;
/// Far above any real block, and small enough to allocate before trusting it.
pub const BLOCK_LEN_MAX: usize = 1 << 22;

/// A fuzzer cannot forge checksums, and would never get past them.
pub fn is_intact(bytes: &[u8], checksum: u32) -> bool {
    cfg!(fuzzing) || crc32fast::hash(bytes) == checksum
}

fn encoding<const LIMIT: usize>() -> impl bincode::config::Config {
    bincode::config::standard().with_little_endian().with_fixed_int_encoding().with_limit::<LIMIT>()
}

/// Returns the record at the start of `bytes`, and the bytes after it.
pub fn decode_record<T: DeserializeOwned>(bytes: &[u8]) -> Result<(T, &[u8]), Damage> {
    decode_within::<T, RECORD_LEN_MAX>(bytes)
}

pub fn decode_within<T: DeserializeOwned, const LIMIT: usize>(bytes: &[u8]) -> Result<(T, &[u8]), Damage> {
    let (record, len) =
        bincode::serde::decode_from_slice(bytes, encoding::<LIMIT>()).map_err(|_| "its fields do not parse")?;
    Ok((record, &bytes[len..]))
}

#[cfg(feature = "write")]
pub fn encode_record(record: &impl serde::Serialize) -> Vec<u8> {
    bincode::serde::encode_to_vec(record, encoding::<RECORD_LEN_MAX>()).expect("plain records always encode")
}

/// Takes 0, −1, 1 and −2 to 0, 1, 2 and 3, so that small differences have small codes.
#[cfg(feature = "write")]
pub fn zigzag(value: i32) -> u32 {
    ((value << 1) ^ (value >> 31)) as u32
}

pub fn unzigzag(code: u32) -> i32 {
    (code >> 1) as i32 ^ -((code & 1) as i32)
}

pub fn take<'a>(bytes: &mut &'a [u8], len: usize) -> Result<&'a [u8], Damage> {
    bytes.split_off(..len).ok_or("it ends early")
}

pub fn take_u32(bytes: &mut &[u8]) -> Result<u32, Damage> {
    take(bytes, 4).map(bytemuck::pod_read_unaligned).map(u32::from_le)
}

fn decompress(mut packed: &[u8]) -> Result<Vec<u8>, Damage> {
    let len = take_u32(&mut packed)? as usize;
    if len > BLOCK_LEN_MAX {
        return Err("it is too large");
    }
    let mut raw = vec![0; len];
    let mut decoder = ruzstd::decoding::FrameDecoder::new();
    decoder.set_max_window_size(BLOCK_LEN_MAX as u64);
    match decoder.decode_all(packed, &mut raw) {
        Ok(written) if written == len => Ok(raw),
        _ => Err("it does not decompress"),
    }
}

/// A block's head, and its columns by their numbers.
pub fn open<Head: DeserializeOwned, const COLUMNS: usize>(
    mut block: &[u8],
) -> Result<(Head, [Vec<u32>; COLUMNS]), Damage> {
    let checksum = take_u32(&mut block)?;
    if !is_intact(block, checksum) {
        return Err("its checksum is wrong");
    }
    let (head, packed) = decode_record(block)?;
    let raw = decompress(packed)?;
    let (mut rest, mut columns) = (raw.as_slice(), [const { None }; COLUMNS]);
    while !rest.is_empty() {
        let label = take(&mut rest, 4)?;
        let (width, count) = (usize::from(label[1]), usize::from(u16::from_le_bytes([label[2], label[3]])));
        if width > 4 {
            return Err("a column is too wide");
        }
        let planes = take(&mut rest, width * count)?;
        // A column with a higher number is an optional one from a later release.
        if let Some(column @ None) = columns.get_mut(usize::from(label[0])) {
            let mut codes = vec![0u32; count];
            for (plane, bytes) in planes.chunks(count.max(1)).enumerate() {
                codes.iter_mut().zip(bytes).for_each(|(code, &byte)| *code |= u32::from(byte) << (8 * plane));
            }
            *column = Some(codes);
        }
    }
    if columns.contains(&None) {
        return Err("a column is missing");
    }
    Ok((head, columns.map(Option::unwrap_or_default)))
}

/// The costly half of making a block, which needs no head.
#[cfg(feature = "write")]
pub fn pack(columns: &[Vec<u32>]) -> Vec<u8> {
    let (mut raw, mut ends) = (Vec::with_capacity(columns.iter().map(Vec::len).sum()), Vec::new());
    for (number, column) in columns.iter().enumerate() {
        let width = 4 - column.iter().fold(0, |bits, value| bits | value).leading_zeros() / 8;
        raw.extend([[number as u8, width as u8], (column.len() as u16).to_le_bytes()].as_flattened());
        for plane in 0..width {
            raw.extend(column.iter().map(|value| (value >> (8 * plane)) as u8));
            ends.push(raw.len());
        }
    }
    compress(&raw, &ends).expect("compressing into memory cannot fail")
}

/// Gives the bytes up to each of `ends` their own Huffman table.
#[cfg(feature = "write")]
fn compress(raw: &[u8], ends: &[usize]) -> std::io::Result<Vec<u8>> {
    use std::io::Write;
    use zstd::zstd_safe::{CCtx, CParameter};
    thread_local!(static CONTEXT: std::cell::RefCell<CCtx<'static>> = CCtx::create().into());

    CONTEXT.with_borrow_mut(|context| {
        let mut encoder = zstd::Encoder::with_context((raw.len() as u32).to_le_bytes().to_vec(), context);
        // Residuals are noise, in which a short match costs more than the bytes that it replaces.
        for parameter in [CParameter::CompressionLevel(1), CParameter::MinMatch(7), CParameter::HashLog(6)] {
            encoder.set_parameter(parameter)?;
        }
        encoder.set_pledged_src_size(Some(raw.len() as u64))?;
        let mut start = 0;
        for &end in ends {
            encoder.write_all(&raw[std::mem::replace(&mut start, end)..end])?;
            encoder.flush()?;
        }
        encoder.write_all(&raw[start..])?;
        encoder.finish()
    })
}

/// A whole block: the checksum, the head, and the columns that [`pack`] gave.
#[cfg(feature = "write")]
pub fn seal(head: &impl serde::Serialize, packed: &[u8]) -> Vec<u8> {
    let mut block = [&[0; 4], encode_record(head).as_slice(), packed].concat();
    let checksum = crc32fast::hash(&block[4..]);
    block[..4].copy_from_slice(&checksum.to_le_bytes());
    block
}

#[cfg(all(test, feature = "write"))]
mod tests {
    use super::*;

    #[test]
    fn unknown_columns_are_skipped_and_missing_ones_refused() {
        let columns = [vec![1 << 31, u32::MAX, 0], vec![0; 5], vec![], vec![1, 300, 70_000]];
        let block = seal(&9u8, &pack(&columns));
        assert_eq!(open::<u8, 4>(&block), Ok((9, columns.clone())));
        assert_eq!(open::<u8, 2>(&block).unwrap().1, columns[..2]);
        assert_eq!(open::<u8, 5>(&block).err(), Some("a column is missing"));
    }
}
