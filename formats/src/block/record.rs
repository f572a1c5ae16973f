//! Records: a value's fields in order, as little-endian numbers of fixed width with no padding.

use serde::de::DeserializeOwned;

use super::DamageCause;

/// The most bytes in a record, which bounds what a forged length can make the decoder allocate.
pub const RECORD_LEN_MAX: usize = 1 << 22;

fn bincode_config<const LEN_MAX: usize>() -> impl bincode::config::Config {
    bincode::config::standard().with_little_endian().with_fixed_int_encoding().with_limit::<LEN_MAX>()
}

/// Returns the record at the start of `bytes`, and the bytes after it.
pub fn decode<T: DeserializeOwned>(bytes: &[u8]) -> Result<(T, &[u8]), DamageCause> {
    decode_with_limit::<T, RECORD_LEN_MAX>(bytes)
}

/// Like [`decode`], for a record that may be as long as `LEN_MAX`.
pub fn decode_with_limit<T: DeserializeOwned, const LEN_MAX: usize>(bytes: &[u8]) -> Result<(T, &[u8]), DamageCause> {
    let decoded = bincode::serde::decode_from_slice(bytes, bincode_config::<LEN_MAX>());
    let (record, len) = decoded.map_err(|_| "its fields do not parse")?;
    Ok((record, &bytes[len..]))
}

#[cfg(feature = "write")]
pub fn encode(record: &impl serde::Serialize) -> Vec<u8> {
    bincode::serde::encode_to_vec(record, bincode_config::<RECORD_LEN_MAX>()).expect("plain records always encode")
}
