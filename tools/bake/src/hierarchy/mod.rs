//! The sphere hierarchy: Chi and Lee 2006, §3.2.
//!
//! The paper puts region merges on top of one tree and covariance splits below, so a million small
//! regions stay a million strokes however far the camera is. Here each level is evenly spaced and
//! twice as wide as the last. Before a level is made, regions smaller than its spheres merge into
//! their neighbours; each region that remains is then split by covariance, alone.
//!
//! The children of one sphere are called a *family*.

mod build;
mod join;
mod level;
mod sphere;
pub mod split;

pub use build::{build, finest_spacing, level_of_leaf};
pub use join::{CoarseLevels, join_tiles};
pub use level::{Level, level_sizes};
