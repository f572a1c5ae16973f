//! What a LAS header says about the file's point records.

use las::raw::Header;

use crate::error::{COPY_AGAIN, Problem};

/// The bits of a header's point format that mark the file as LAZ.
const COMPRESSION_BITS: u8 = 0xc0;

/// The layout of a point record. A file may add bytes of its own at the end.
#[derive(Clone, Copy)]
pub struct PointFormat {
    pub id: u8,
    pub record_len_min: usize,
    pub color_offset: Option<usize>,
}

impl PointFormat {
    /// The format that a header names. Its records must be long enough for that format.
    pub fn of(header: &Header) -> Result<Self, Problem> {
        let id = header.point_data_record_format & !COMPRESSION_BITS;
        let record_len = usize::from(header.point_data_record_length);
        Self::from_id(id)
            .filter(|format| record_len >= format.record_len_min)
            .ok_or_else(|| damaged(format!("no point format {id} has {record_len} bytes")))
    }

    fn from_id(id: u8) -> Option<Self> {
        let (record_len_min, color_offset) = match id {
            0 => (20, None),
            1 => (28, None),
            2 => (26, Some(20)),
            3 => (34, Some(28)),
            4 => (57, None),
            5 => (63, Some(28)),
            6 => (30, None),
            7 => (36, Some(30)),
            8 => (38, Some(30)),
            9 => (59, None),
            10 => (67, Some(30)),
            _ => return None,
        };
        Some(Self { id, record_len_min, color_offset })
    }
}

pub fn is_compressed(header: &Header) -> bool {
    header.point_data_record_format & COMPRESSION_BITS != 0
}

/// LAS 1.4 has a 64-bit count beside the older one. Where the two differ, the specification has the older one win.
pub fn point_count(header: &Header) -> u64 {
    match (header.number_of_point_records, header.large_file) {
        (0 | u32::MAX, Some(large_file)) => large_file.number_of_point_records,
        (count, _) => count.into(),
    }
}

pub fn damaged(error: impl std::fmt::Display) -> Problem {
    Problem::new(format!("its LAS data is damaged or cut short ({error})"), COPY_AGAIN)
}
