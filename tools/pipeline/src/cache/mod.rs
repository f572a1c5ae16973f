//! The cache of assets and PAMs that were made for a painting, so that the next painting is quick.
//!
//! An entry is two files that share a key: the asset or the PAM, and a receipt with its checksum and the stamp of every
//! file that went into it. The cache knows nothing of baking or learning; its caller says how to make an entry.

mod entry;
mod eviction;
mod lookup;
mod receipt;
mod settings;

pub use lookup::{Cache, Request};
pub use receipt::Provenance;
pub use settings::default_cache_folder;
