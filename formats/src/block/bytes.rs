//! Reads from the front of a byte slice that may be short or damaged.

/// Says which check failed. The reader of the whole file adds which part of the file failed it.
pub type DamageCause = &'static str;

/// Whether `bytes` have this CRC-32. Fuzzing skips the check, since a fuzzer would never get past it.
pub fn matches_checksum(bytes: &[u8], checksum: u32) -> bool {
    cfg!(fuzzing) || crc32fast::hash(bytes) == checksum
}

/// Removes the first `len` bytes from `bytes`, and returns them.
pub fn take<'a>(bytes: &mut &'a [u8], len: usize) -> Result<&'a [u8], DamageCause> {
    bytes.split_off(..len).ok_or("it ends early")
}

/// Removes a little-endian `u32` from the front of `bytes`, and returns it.
pub fn take_u32(bytes: &mut &[u8]) -> Result<u32, DamageCause> {
    let word = take(bytes, size_of::<u32>())?;
    Ok(u32::from_le(bytemuck::pod_read_unaligned(word)))
}
