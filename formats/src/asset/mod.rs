//! The `.impasto` asset: a manifest, then pages of nodes from coarse to fine, then the region tree and any rig.
//!
//! A node is a sphere of the model's level-of-detail hierarchy. To store one, `quantise` turns it into integers,
//! `predict` takes their differences from its parent's, and `writer` compresses those a page at a time. `page` undoes
//! all three.

mod error;
mod header;
mod manifest;
mod math;
mod node;
mod octahedral;
mod page;
mod page_ref;
mod predict;
mod quantise;
mod reader;
mod region;
pub mod rig;
mod source;
#[cfg(feature = "write")]
mod writer;

pub use error::AssetError;
pub use header::{FORMAT_VERSION, MAGIC};
pub use manifest::{Manifest, PICTURE_DISTANCE, Picture, Span, Staging};
pub use node::Node;
pub use page::{Branch, FAMILY_MAX, PAGE_NODES_MAX, Page};
pub use page_ref::PageRef;
pub use reader::Asset;
pub use region::{Dissimilarity, Region};
pub use source::ByteSource;
#[cfg(feature = "write")]
pub use writer::{Family, PackedPage, PageStack, write_asset};
