//! The regions of a model: Chi and Lee 2006, §3.2.
//!
//! Each tile is segmented by the JSEG of `impasto-segment`, with one `palette` for the whole model. `seams` joins
//! the regions of neighbouring tiles, and `merge_tree` orders the merges by which the player abstracts them.

mod merge_tree;
mod palette;
mod seams;
mod summary;

pub use merge_tree::build_merge_tree;
pub use palette::{Palette, ridge_curvature, segment};
pub use seams::{StitchedRegions, TileRegions, number_fragments, stitch};
pub use summary::RegionSummary;
