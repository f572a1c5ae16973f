//! The caller's choices for a bake.

use impasto_import::Up;
use impasto_segment::Segmentation;

/// How to bake. The defaults suit most models.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Options {
    /// How many samples to take of a mesh, or the most points to keep of a scan.
    pub points: Option<usize>,
    /// The up axis, where the file's own rule is wrong or missing.
    pub up: Option<Up>,
    /// How finely to divide the model into regions.
    pub segmentation: Segmentation,
    /// The most bytes of memory to use, from [`MEMORY_MIN`](crate::MEMORY_MIN) up. The limit does not apply to
    /// resampling a mesh.
    pub memory: Option<u64>,
    /// Makes tiles this many times smaller, so that tests can find seams in small models.
    #[doc(hidden)]
    pub tile_shrink: usize,
}
