//! The bytes that open a PAM.

/// The first bytes of every PAM.
pub const MAGIC: [u8; 8] = *b"IMPAM\0\r\n";
/// The version that this build reads and writes.
pub const FORMAT_VERSION: u32 = 1;
