//! Bakes a mesh or a scan into an asset, after Chi and Lee 2006, "Stylized and Abstract Painterly
//! Rendering System Using a Multiscale Segmented Sphere Hierarchy", §3.
//!
//! A model is cut into tiles, which are baked apart and joined; a small model is one tile. Tiles have
//! fixed sizes and floats are summed in a fixed order, so the bytes do not depend on threads, on
//! memory, or on where and how often a task was run.

mod bounds;
mod cloud;
mod curvature;
mod discs;
mod disk;
mod error;
mod field;
mod hierarchy;
mod job;
mod lanes;
mod math;
mod morton;
mod neighbours;
mod pages;
mod parts;
mod resample;
mod segment;
mod sets;
mod space;
mod stages;
mod staging;
mod subject;
mod survey;
mod tiling;
mod upright;
mod viewpoint;
mod visibility;

#[cfg(test)]
mod shapes;

use std::io::Write;

use impasto_formats::asset::Manifest;
use impasto_import::{Mesh, Source, Up};

use space::Space;

pub use error::BakeError;
pub use job::{Bake, Delegate, MEMORY_MIN, Needs, Step, run_task};
pub use segment::Segmentation;
// For `impasto-pam` alone, and no part of the stable interface.
#[doc(hidden)]
pub use segment::segment_picture;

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
    /// The most bytes of memory to use, from [`MEMORY_MIN`] up. Resampling a mesh takes what it needs.
    pub memory: Option<u64>,
    /// Makes tiles this many times smaller, so that tests can find seams in small models.
    #[doc(hidden)]
    pub tile_shrink: usize,
}

/// Hears how a bake advances. `()` ignores it.
pub trait Progress: Sync {
    /// A stage starts, and the one before it is over. `steps` is 0 when it cannot count them.
    fn begin(&self, _stage: &'static str, _steps: u64) {}
    /// The current stage has made `steps` more steps.
    fn advance(&self, _steps: u64) {}
}

impl Progress for () {}

/// What a bake made.
#[derive(Debug)]
#[non_exhaustive]
pub struct Report {
    /// The head of the asset. Its `points` are those that were kept.
    pub manifest: Manifest,
    /// The points of a scan that were read, or the samples taken of a mesh.
    pub points_read: u64,
    /// Whether the scan was taken to come from a depth camera, and turned to have −Y up.
    pub is_from_depth_camera: bool,
    /// Whether the mesh was stood on a flat base, and so turned to have Z up.
    pub is_stood_on_base: bool,
}

/// Bakes `sources` as one model in a temporary folder, and writes the asset to `out`.
///
/// [`Bake`] does the same in steps, in a folder of the caller's choice.
pub fn bake(
    sources: Vec<Source>,
    options: &Options,
    progress: &dyn Progress,
    out: &mut dyn Write,
) -> Result<Report, BakeError> {
    let folder =
        tempfile::tempdir().map_err(|error| BakeError::Scratch { folder: std::env::temp_dir(), kind: error.kind() })?;
    let mut bake = Bake::open(sources, options, folder.path(), "")?;
    bake.run(progress, None)?;
    bake.write(out)
}

/// The first stage of a bake alone: `count` even samples of `mesh`, in its own coordinates. It is for
/// tests and benchmarks, and no part of the stable interface.
#[doc(hidden)]
pub fn sample_mesh(mesh: &Mesh, count: usize) -> Result<Vec<[f64; 3]>, BakeError> {
    let space = Space::around_mesh(mesh, Up::Y);
    Ok(resample::resample(mesh, &space, count, &())?.positions.iter().map(|position| space.source(position)).collect())
}
