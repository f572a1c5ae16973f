//! One field of an E57 scan: floats, or integers of as few bits as their range needs.

use ::e57::{RecordDataType, RecordValue};
use serde::{Deserialize, Serialize};

/// How many bytes [`Field::value_at`] loads at once, and so how many must follow a stream's last value.
pub const STREAM_PADDING: usize = 16;

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Field {
    /// The index of this field's stream within a packet.
    pub stream: usize,
    /// The width of each value. A constant has no bits at all.
    pub bits: u64,
    /// `None` for floats.
    integer: Option<IntegerCoding>,
}

/// A stored integer `n` stands for `(min + n) * scale + offset`.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
struct IntegerCoding {
    min: i64,
    scale: f64,
    offset: f64,
}

/// The greatest value of a field, if known: the limit that its scan states, or else the maximum of its type.
pub fn max_value(data_type: &RecordDataType, stated_limit: Option<&RecordValue>) -> Option<f64> {
    let max_of_type = match *data_type {
        RecordDataType::Single { max, .. } => max.map(f64::from),
        RecordDataType::Double { max, .. } => max,
        RecordDataType::ScaledInteger { max, scale, offset, .. } => Some(max as f64 * scale + offset),
        RecordDataType::Integer { max, .. } => Some(max as f64),
    };
    let stated_limit = stated_limit.and_then(|limit| limit.to_f64(data_type).ok());
    stated_limit.filter(|&limit| limit > 0.0).or(max_of_type)
}

impl Field {
    pub fn new(stream: usize, data_type: &RecordDataType) -> Self {
        let integer_field = |min: i64, max: i64, scale: f64, offset: f64| Self {
            stream,
            bits: u64::from(u64::BITS - max.abs_diff(min).leading_zeros()),
            integer: Some(IntegerCoding { min, scale, offset }),
        };
        match *data_type {
            RecordDataType::Single { .. } => Self { stream, bits: 32, integer: None },
            RecordDataType::Double { .. } => Self { stream, bits: 64, integer: None },
            RecordDataType::ScaledInteger { min, max, scale, offset } => integer_field(min, max, scale, offset),
            RecordDataType::Integer { min, max } => integer_field(min, max, 1.0, 0.0),
        }
    }

    /// The value that starts at a `bit` of a padded `stream`.
    #[inline]
    pub fn value_at(&self, stream: &[u8], bit: u64) -> f64 {
        let bytes = stream[(bit / 8) as usize..].first_chunk::<STREAM_PADDING>().expect("streams are padded");
        let mask = (1 << self.bits) - 1;
        let stored = ((u128::from_le_bytes(*bytes) >> (bit % 8)) & mask) as u64;
        match self.integer {
            Some(IntegerCoding { min, scale, offset }) => min.wrapping_add(stored as i64) as f64 * scale + offset,
            None if self.bits == 32 => f32::from_bits(stored as u32).into(),
            None => f64::from_bits(stored),
        }
    }
}
