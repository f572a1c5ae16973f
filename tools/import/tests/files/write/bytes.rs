//! What the writers share.

/// A position and an sRGB colour. Every format holds whole numbers exactly.
pub type Point = ([i32; 3], [u8; 3]);

pub fn utf16(text: &str, bytes_from_unit: fn(u16) -> [u8; 2]) -> Vec<u8> {
    text.encode_utf16().flat_map(bytes_from_unit).collect()
}

/// Little-endian.
pub fn float_bytes(values: &[f32]) -> Vec<u8> {
    values.iter().flat_map(|value| value.to_le_bytes()).collect()
}

/// The little-endian 32-bit number at `offset`.
pub fn u32_at(bytes: &[u8], offset: usize) -> usize {
    u32::from_le_bytes(*bytes[offset..].first_chunk().unwrap()) as usize
}
