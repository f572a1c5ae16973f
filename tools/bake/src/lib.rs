//! Bakes a mesh or a scan into an asset, after Chi and Lee 2006, "Stylized and Abstract Painterly
//! Rendering System Using a Multiscale Segmented Sphere Hierarchy", §3.
//!
//! Each stage is a pure function run with rayon, and sums floats in a fixed order, so the bytes do
//! not depend on the number of threads.

mod cloud;
mod curvature;
mod field;
mod hierarchy;
mod math;
mod morton;
mod neighbours;
mod pages;
mod resample;
mod scan;
mod segment;
mod sets;
mod space;
mod staging;
mod subject;
mod survey;
mod viewpoint;
mod visibility;

#[cfg(test)]
mod shapes;

use std::io::Write;

use impasto_formats::asset::{AssetWriter, Manifest};
use impasto_import::{Geometry, ImportError, Mesh, Source, Up};

use cloud::Cloud;
use space::Space;
use survey::{Findings, Survey};
use viewpoint::Front;

pub use segment::Segmentation;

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
}

/// Why a bake failed.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum BakeError {
    /// A scan turned out to be damaged. This error names its file.
    #[error(transparent)]
    Import(#[from] ImportError),
    /// Nothing is left to paint.
    #[error("it has no visible surface and no usable points; check the export")]
    Empty,
    /// The coordinates cannot be squared in 32-bit floats.
    #[error("its size is outside 1e-9 to 1e12 units; if it is not damaged, scale it or remove its far outliers")]
    Scale,
    /// The inputs are of both kinds.
    #[error("meshes and scans cannot be one model; bake them apart")]
    MixedInputs,
    /// The output refused the bytes.
    #[error("cannot write the asset ({0}); check the folder and the free space")]
    Write(#[from] std::io::Error),
}

/// Bakes `sources` as one model, and writes the asset to `out`.
pub fn bake(
    sources: Vec<Source>,
    options: &Options,
    progress: &dyn Progress,
    out: &mut dyn Write,
) -> Result<Report, BakeError> {
    let up = options.up.or(sources.iter().find_map(|source| source.notes.up));
    let faces_z = up == Some(Up::Y) && sources.iter().all(|source| source.notes.faces_z);
    let (cloud, space, points_read) = gather(sources, up, options.points, progress)?;
    let front = space.sensor.map_or(if faces_z { Front::Z } else { Front::Unknown }, Front::Sensor);

    progress.begin("curvature", 0);
    let mut survey = Survey::new(&cloud, options.segmentation.j_neighbours);
    progress.begin("visibility", visibility::AXES as u64);
    let sides = visibility::measure(&survey, progress);
    if cloud.is_scan {
        survey.face_the_open(&sides);
    }
    progress.begin("directions", 0);
    let curvatures = curvature::estimate(&survey);
    let directions = field::smooth_directions(&survey, &curvatures);
    progress.begin("regions", 0);
    let regions = segment::segment(&survey, &curvatures, &options.segmentation);
    let staging = staging::stage(&survey, &curvatures, front);

    progress.begin("hierarchy", cloud.len() as u64 / 3);
    let spacing = hierarchy::finest_spacing(&cloud.sizes);
    let tree = segment::merge_tree(&survey, &curvatures, &directions, &regions, spacing);
    let manifest = Manifest {
        origin: space.origin.into(),
        model_from_source: space.model_from_source.transpose().into(),
        points: cloud.len() as u64,
        has_color: cloud.has_color,
        is_scan: cloud.is_scan,
        spacing,
        staging,
        ..Manifest::default()
    };
    let leaves = survey.leaves(cloud, &Findings { sides, curvatures, directions, regions: &regions });
    let levels = hierarchy::build(leaves, regions.graph, spacing, !survey.is_scan, progress);

    progress.begin("pages", levels.iter().map(|level| level.nodes.len() as u64).sum());
    let mut writer = AssetWriter::new(manifest);
    pages::write(&levels, &mut writer, progress);
    Ok(Report { manifest: writer.finish(&tree, out)?, points_read, is_from_depth_camera: space.sensor.is_some() })
}

/// The first stage of a bake alone: `count` even samples of `mesh`, in its own coordinates.
pub fn sample_mesh(mesh: &Mesh, count: usize) -> Result<Vec<[f64; 3]>, BakeError> {
    let space = Space::around_mesh(mesh, Up::Y);
    let cloud = resample::resample(mesh, &space, Some(count), &())?;
    Ok(cloud.positions.iter().map(|position| (position.cast() + space.origin).into()).collect())
}

fn gather(
    sources: Vec<Source>,
    up: Option<Up>,
    points: Option<usize>,
    progress: &dyn Progress,
) -> Result<(Cloud, Space, u64), BakeError> {
    let (mut mesh, mut scans) = (Mesh::default(), Vec::new());
    for source in sources {
        match source.geometry {
            Geometry::Mesh(more) => mesh.parts.extend(more.parts),
            Geometry::Scan(scan) => scans.push(scan),
        }
    }
    if mesh.parts.is_empty() {
        return scan::gather(scans, up, points, progress);
    }
    if !scans.is_empty() {
        return Err(BakeError::MixedInputs);
    }
    let space = Space::around_mesh(&mesh, up.unwrap_or(Up::Y));
    let cloud = resample::resample(&mesh, &space, points, progress)?;
    let samples = cloud.len() as u64;
    Ok((cloud, space, samples))
}
