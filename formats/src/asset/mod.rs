//! The `.impasto` asset: a manifest, then pages of spheres, coarse first, then the region tree and any rig.

mod code;
mod manifest;
mod page;
mod predict;
mod reader;
mod region;
pub mod rig;
#[cfg(feature = "write")]
mod writer;

use crate::block::{self, Damage};

pub use manifest::{FORMAT_VERSION, MAGIC, Manifest, PICTURE_DISTANCE, Picture, Span, Staging};
pub use page::{Branch, FAMILY_MAX, Node, PAGE_NODES_MAX, Page, PageRef};
pub use reader::{Asset, ByteSource};
pub use region::{Dissimilarity, Region};
#[cfg(feature = "write")]
pub use writer::{Family, PackedPage, PageStack, write_asset};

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
        /// Where the data should end.
        needed: u64,
        /// Where it does.
        len: u64,
    },
    /// A checksum or a structural check failed.
    #[error("{part} is damaged ({cause}); copy or bake the asset again")]
    Damaged {
        /// The manifest, or which page.
        part: String,
        /// The check that failed.
        cause: &'static str,
    },
    /// The bytes could not be fetched.
    #[error("cannot read the asset ({0}); check that it is still there")]
    Io(#[from] std::io::Error),
}
