//! The bytes that open an asset.

/// The first bytes of every asset.
pub const MAGIC: [u8; 8] = *b"IMPASTO\0";
/// The version that this build reads and writes.
pub const FORMAT_VERSION: u32 = 1;
/// The magic, then three `u32`: the version, the manifest's length and the manifest's checksum.
pub(super) const HEADER_LEN: usize = MAGIC.len() + size_of::<[u32; 3]>();
