//! Bakes a mesh or a scan into an asset, after Chi and Lee 2006, "Stylized and Abstract Painterly
//! Rendering System Using a Multiscale Segmented Sphere Hierarchy", §3.
//!
//! A model is cut into tiles, which are baked apart and joined; a small model is one tile. Tiles have
//! fixed sizes and floats are summed in a fixed order, so the bytes do not depend on threads, on
//! memory, or on where and how often a task was run.

// To read the crate, start at `runner`, which calls the six steps in `stages` in order. `job` says what is
// to be baked, and `disk` holds the work between steps. The other modules are the algorithms that the steps
// use. Nearest neighbours and the segmentation itself are in `impasto-segment`.

mod cloud;
mod curvature;
mod direction_field;
mod discs;
mod disk;
mod error;
mod hierarchy;
mod job;
mod kd_tree;
mod math;
mod options;
mod paging;
mod parts;
mod regions;
mod report;
mod resample;
mod runner;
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
mod test_shapes;

use std::io::Write;

use impasto_import::{Mesh, Source, Up};

use space::ModelSpace;

pub use error::BakeError;
#[doc(inline)]
pub use impasto_segment::{Progress, Segmentation};
pub use job::{MEMORY_MIN, Needs, Step};
pub use options::Options;
pub use report::Report;
pub use runner::{Bake, Delegate, run_task};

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

/// Runs only the first stage of a bake, and returns `count` even samples of `mesh` in the mesh's coordinates.
/// This function is for tests and benchmarks, and is no part of the stable interface.
#[doc(hidden)]
pub fn sample_mesh(mesh: &Mesh, count: usize) -> Result<Vec<[f64; 3]>, BakeError> {
    let space = ModelSpace::around_mesh(mesh, Up::Y);
    let samples = resample::resample(mesh, &space, count, &())?;
    Ok(samples.positions.iter().map(|position| space.to_source(position)).collect())
}
