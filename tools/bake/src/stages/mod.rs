//! The six steps of a bake. They meet only through files in the scratch folder, which `records` lists.
//!
//! | Step | Runs | Writes |
//! |---|---|---|
//! | `split` | for each piece of input | the piece's points, sorted, and two subsets of them |
//! | `plan` | once | the tiles, and all on which they must agree |
//! | `survey` | for each tile of surveyed points | the tile's measurements, RBF centres and regions |
//! | `stitch` | once | the regions of the whole model |
//! | `pages` | for each tile of points | the pages of the tile's fine levels, and its coarse spheres |
//! | `top` | once | the pages of the coarse levels; then it writes the asset |

pub mod pages;
pub mod plan;
pub mod records;
pub mod split;
pub mod stitch;
pub mod survey;
pub mod top;

mod context;
mod leaves;
mod nearby_survey;
mod stored_point;
mod tile_cloud;

pub use context::Context;
