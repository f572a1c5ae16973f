//! How a record is stored in the scratch folder: bincode, followed by its CRC-32 in little-endian order.

use std::io::{self, ErrorKind};

use serde::Serialize;
use serde::de::DeserializeOwned;

pub fn encode(record: &impl Serialize) -> Vec<u8> {
    let mut bytes =
        bincode::serde::encode_to_vec(record, bincode::config::legacy()).expect("plain records always encode");
    let checksum = crc32fast::hash(&bytes);
    bytes.extend(checksum.to_le_bytes());
    bytes
}

/// Damaged bytes give [`ErrorKind::InvalidData`].
pub fn decode<T: DeserializeOwned>(bytes: &[u8]) -> io::Result<T> {
    let (body, checksum) = bytes.split_last_chunk().ok_or(ErrorKind::InvalidData)?;
    verify_checksum(body, u32::from_le_bytes(*checksum))?;
    match bincode::serde::decode_from_slice(body, bincode::config::legacy()) {
        Ok((record, _)) => Ok(record),
        Err(_) => Err(ErrorKind::InvalidData.into()),
    }
}

/// Gives [`ErrorKind::InvalidData`] unless `checksum` is the CRC-32 of `bytes`.
pub fn verify_checksum(bytes: &[u8], checksum: u32) -> io::Result<()> {
    if crc32fast::hash(bytes) == checksum { Ok(()) } else { Err(ErrorKind::InvalidData.into()) }
}
