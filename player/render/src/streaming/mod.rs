//! Brings pages from an asset to the GPU.
//!
//! Each frame, `walk` lists the pages that the view wants. `loader` reads the missing ones on another thread, where
//! `decode` turns each into the GPU's nodes. `pool` gives each a slot in `buffers`, and fades it in. `drawn_pages` then
//! describes the drawn pages to the shaders.

mod buffers;
mod capacity;
mod color_names;
mod decode;
mod drawn_pages;
mod fade;
mod lineage;
#[cfg_attr(target_family = "wasm", path = "loader_web.rs")]
mod loader;
mod pool;
mod query;
mod request;
mod resident;
mod touches;
mod walk;
mod zones;

pub use buffers::PageBuffers;
pub use capacity::{Capacity, SLOTS_MAX, share_slots};
pub use decode::Edits;
pub use drawn_pages::DrawnPages;
pub use lineage::birth_spacing;
pub use pool::{FIRST_FRAME_BYTES, PagePool};
pub use query::{LodQuery, SPLAT_SPACING};
pub use touches::Touches;
pub use zones::Zones;
