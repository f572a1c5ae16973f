//! Checks and decompresses a block.

use serde::de::DeserializeOwned;

use super::bytes::{matches_checksum, take, take_u32};
use super::{DamageCause, record};

/// The most bytes in a block, stored or decompressed: far above any real block, and small enough to allocate before
/// the length can be trusted.
pub const BLOCK_LEN_MAX: usize = 1 << 22;

/// Returns a block's head, and its columns 0 to `COLUMNS - 1`.
pub fn decode<Head: DeserializeOwned, const COLUMNS: usize>(
    mut block: &[u8],
) -> Result<(Head, [Vec<u32>; COLUMNS]), DamageCause> {
    let checksum = take_u32(&mut block)?;
    if !matches_checksum(block, checksum) {
        return Err("its checksum is wrong");
    }
    let (head, compressed) = record::decode(block)?;
    let columns = parse_columns(&decompress(compressed)?)?;
    Ok((head, columns))
}

fn decompress(mut compressed: &[u8]) -> Result<Vec<u8>, DamageCause> {
    let len = take_u32(&mut compressed)? as usize;
    if len > BLOCK_LEN_MAX {
        return Err("it is too large");
    }
    let mut decompressed = vec![0; len];
    let mut decoder = ruzstd::decoding::FrameDecoder::new();
    decoder.set_max_window_size(BLOCK_LEN_MAX as u64);
    match decoder.decode_all(compressed, &mut decompressed) {
        Ok(written) if written == len => Ok(decompressed),
        _ => Err("it does not decompress"),
    }
}

/// Each column is its number (`u8`), the bytes in each value (`u8`), the count of values (`u16`), and its byte planes.
fn parse_columns<const COLUMNS: usize>(mut bytes: &[u8]) -> Result<[Vec<u32>; COLUMNS], DamageCause> {
    let mut columns = [const { None }; COLUMNS];
    while !bytes.is_empty() {
        let header = take(&mut bytes, 4)?;
        let number = usize::from(header[0]);
        let width = usize::from(header[1]);
        let count = usize::from(u16::from_le_bytes([header[2], header[3]]));
        if width > size_of::<u32>() {
            return Err("a column is too wide");
        }
        let planes = take(&mut bytes, width * count)?;
        // A column with a higher number is an optional one from a later release, and is skipped.
        if number < COLUMNS && columns[number].is_none() {
            columns[number] = Some(join_byte_planes(planes, count));
        }
    }
    if columns.contains(&None) {
        return Err("a column is missing");
    }
    Ok(columns.map(Option::unwrap_or_default))
}

/// `planes` holds the lowest byte of all `count` values, then the next byte of all, and so on.
fn join_byte_planes(planes: &[u8], count: usize) -> Vec<u32> {
    let mut values = vec![0u32; count];
    for (plane, bytes) in planes.chunks(count.max(1)).enumerate() {
        for (value, &byte) in values.iter_mut().zip(bytes) {
            *value |= u32::from(byte) << (8 * plane);
        }
    }
    values
}
