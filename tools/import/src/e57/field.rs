//! One field of an E57 scan: floats, or integers of as few bits as their range needs.

use ::e57::{RecordDataType, RecordValue};
use serde::{Deserialize, Serialize};

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Field {
    /// Its place among the streams of a packet.
    pub stream: usize,
    pub bits: u64,
    /// An integer's least value, its scale and its offset.
    integer: Option<(i64, f64, f64)>,
}

/// The greatest value of a field whose scan states this `limit`, if that is known.
pub fn greatest(kind: &RecordDataType, limit: Option<&RecordValue>) -> Option<f64> {
    let own = match *kind {
        RecordDataType::Single { max, .. } => max.map(f64::from),
        RecordDataType::Double { max, .. } => max,
        RecordDataType::ScaledInteger { max, scale, offset, .. } => Some(max as f64 * scale + offset),
        RecordDataType::Integer { max, .. } => Some(max as f64),
    };
    limit.and_then(|limit| limit.to_f64(kind).ok()).filter(|&limit| limit > 0.0).or(own)
}

impl Field {
    pub fn new(stream: usize, kind: &RecordDataType) -> Self {
        let bits = |min: i64, max: i64| u64::from(u64::BITS - max.abs_diff(min).leading_zeros());
        let (bits, integer) = match *kind {
            RecordDataType::Single { .. } => (32, None),
            RecordDataType::Double { .. } => (64, None),
            RecordDataType::ScaledInteger { min, max, scale, offset } => (bits(min, max), Some((min, scale, offset))),
            RecordDataType::Integer { min, max } => (bits(min, max), Some((min, 1.0, 0.0))),
        };
        Self { stream, bits, integer }
    }

    /// The value that starts at a `bit` of `bytes`, which go on for 16 more.
    #[inline]
    pub fn value(&self, bytes: &[u8], bit: u64) -> f64 {
        let word = u128::from_le_bytes(*bytes[(bit / 8) as usize..].first_chunk().expect("streams are padded"));
        let raw = (word >> (bit % 8) & ((1 << self.bits) - 1)) as u64;
        match self.integer {
            Some((min, scale, offset)) => min.wrapping_add(raw as i64) as f64 * scale + offset,
            None if self.bits == 32 => f32::from_bits(raw as u32).into(),
            None => f64::from_bits(raw),
        }
    }
}
