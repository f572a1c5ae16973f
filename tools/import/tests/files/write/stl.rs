//! Writes binary STL.

use super::bytes::float_bytes;

/// Where the count of facets is.
pub const COUNT_OFFSET: usize = 80;

/// Each facet is three corners and a 16-bit attribute.
pub fn binary_stl(header: &[u8], facets: &[([f32; 9], u16)]) -> Vec<u8> {
    let mut bytes = header.to_vec();
    bytes.resize(COUNT_OFFSET, b' ');
    bytes.extend((facets.len() as u32).to_le_bytes());
    for (corners, attribute) in facets {
        let normal = [0.0; 3];
        bytes.extend(float_bytes(&normal));
        bytes.extend(float_bytes(corners));
        bytes.extend(attribute.to_le_bytes());
    }
    bytes
}
