//! The binary container of pages, regions, rigs and the maps of a PAM. `docs/asset-format.md` specifies it.
//!
//! A *record* is a value serialised by bincode. A *block* is a checksum, a record as its head, and compressed columns
//! of integers. Each block can be fetched, checked and decoded without any other.

pub mod bytes;
mod decode;
#[cfg(feature = "write")]
mod encode;
pub mod record;
pub mod zigzag;

pub use bytes::DamageCause;
pub use decode::{BLOCK_LEN_MAX, decode};
#[cfg(feature = "write")]
pub use encode::{assemble, compress_columns, encode};

#[cfg(all(test, feature = "write"))]
mod tests {
    use super::*;

    #[test]
    fn unknown_columns_are_skipped_and_missing_ones_refused() {
        let columns = [vec![1 << 31, u32::MAX, 0], vec![0; 5], vec![], vec![1, 300, 70_000]];
        let block = encode(&9u8, &columns);
        assert_eq!(decode::<u8, 4>(&block), Ok((9, columns.clone())));
        assert_eq!(decode::<u8, 2>(&block).unwrap().1, columns[..2]);
        assert_eq!(decode::<u8, 5>(&block).err(), Some("a column is missing"));
    }
}
