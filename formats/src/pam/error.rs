//! The error of reading a PAM.

use super::FORMAT_VERSION;

/// Why a PAM cannot be read. The caller knows the file's name, and adds it.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum PamError {
    /// The magic bytes are missing.
    #[error("this is not a painterly art map; make one with `impasto learn`")]
    NotAPam,
    /// The file is in a format version that this build does not know.
    #[error("the PAM has format version {0}, but this program reads version {FORMAT_VERSION}; update Impasto")]
    Version(u32),
    /// A checksum or a structural check failed.
    #[error("{part} is damaged ({cause}); copy or learn the PAM again")]
    Damaged {
        /// The part of the file that is damaged: the head, or one of the maps.
        part: String,
        /// The check that failed.
        cause: &'static str,
    },
}
