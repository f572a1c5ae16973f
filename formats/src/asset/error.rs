//! The error of reading an asset.

use super::FORMAT_VERSION;

/// Why an asset cannot be read. The caller knows the file's name, and adds it.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum AssetError {
    /// The magic bytes are missing.
    #[error("this is not an Impasto asset; make one with `impasto bake`")]
    NotAnAsset,
    /// The asset is in a format version that this build does not know.
    #[error("the asset has format version {0}, but this program reads version {FORMAT_VERSION}; update Impasto")]
    Version(u32),
    /// The file is shorter than its manifest says.
    #[error("the asset needs {needed} bytes, but the file has {len}; copy or bake it again")]
    Truncated {
        /// The length that the file should have, in bytes.
        needed: u64,
        /// The length that the file has.
        len: u64,
    },
    /// A checksum or a structural check failed.
    #[error("{part} is damaged ({cause}); copy or bake the asset again")]
    Damaged {
        /// The part of the file that is damaged, such as the manifest or one page.
        part: String,
        /// The check that failed.
        cause: &'static str,
    },
    /// The bytes could not be fetched.
    #[error("cannot read the asset ({0}); check that it is still there")]
    Io(#[from] std::io::Error),
}
