//! What a bake keeps on disk between its steps.

mod encoding;
mod scratch;
mod spatial_store;

pub use scratch::Scratch;
pub use spatial_store::{Gathered, Margin, Positioned, SpatialStore, StoreReader};
