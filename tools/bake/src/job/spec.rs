//! Everything that decides an asset's bytes. The specification is saved first, and is all that a task is told.
//!
//! A bake works on three nested subsets of the points that it keeps:
//!
//! - The *surveyed* points are those at which slowly varying values are measured.
//! - The *sample* is a subset of those, from which tiles are cut.
//! - The *overview* is a subset of the sample, from which the whole model is judged.

use impasto_formats::asset::rig::Rig;
use impasto_import::{Geometry, Layout, Mesh, Position, Scan, Source, Up};
use impasto_segment::Segmentation;
use serde::{Deserialize, Serialize};

use crate::error::BakeError;
use crate::math::subsample;
use crate::options::Options;
use crate::parts::PartTable;
use crate::resample;
use crate::space::ModelSpace;
use crate::upright::{has_base_under_z, up_from_map_coordinates};

/// A model is surveyed on a subset only while the subset has this many points.
const SURVEY_POINTS_MIN: u64 = 300_000;
/// At least one point in this many is surveyed, so that close-ups of a large scan keep their regions.
const SURVEY_STRIDE_MAX: u64 = 16;
/// The overview has one surveyed point in this many, within the two bounds below.
const OVERVIEW_STRIDE: u64 = 32;
const OVERVIEW_POINTS_MIN: u64 = 70_000;
const OVERVIEW_POINTS_MAX: u64 = 150_000;
/// This stride leaves over a hundred points of the sample in each tile.
const SAMPLE_STRIDE_MAX: u64 = 2048;
/// A picture gets a point for each pixel, within these bounds.
const PICTURE_POINTS_MIN: u64 = 250_000;
const PICTURE_POINTS_MAX: u64 = 1_000_000;
/// The most points in a tile of each kind. These limits are fixed, so that the bytes do not depend on memory.
const TILE_POINTS_MAX: usize = 400_000;
const SURVEY_TILE_POINTS_MAX: usize = 240_000;
/// About how many vertices of each part of a mesh tell whether the mesh is in a map's coordinates.
const MAP_TEST_VERTICES: usize = 64;

#[derive(Serialize, Deserialize)]
pub struct JobSpec {
    version: String,
    /// The caller's fingerprint of the source files.
    stamp: String,
    /// Empty for a mesh.
    pub scans: Vec<Scan>,
    /// How many points of a scan are read, or how many samples of a mesh are taken.
    pub points_read: u64,
    /// The most points that are kept. Duplicates and faint points are dropped too.
    pub points_kept: u64,
    pub has_color: bool,
    pub up: Option<Up>,
    /// The axis that a scan's format usually has up, for when neither `up` nor the points decide.
    pub usual_up: Option<Up>,
    pub is_stood_on_base: bool,
    /// Whether the format's rules put the model's front towards +Z.
    pub faces_z: bool,
    pub parts: PartTable,
    /// Present if the source is a picture.
    pub layout: Option<Layout>,
    pub rig: Option<Rig>,
    pub segmentation: Segmentation,
    pub tile_points_max: usize,
    pub survey_tile_points_max: usize,
}

impl JobSpec {
    /// Also returns the sources' joint mesh, unless they are scans. A mesh is not saved with the specification.
    pub fn new(mut sources: Vec<Source>, options: &Options, stamp: &str) -> Result<(Self, Option<Mesh>), BakeError> {
        let layout = sources.iter().find_map(|source| source.notes.layout.clone());
        if layout.is_some() && sources.len() > 1 {
            return Err(BakeError::PictureAmongInputs);
        }
        // A picture cannot be turned.
        let chosen_up = if layout.is_some() { None } else { options.up };
        let stated_up = chosen_up.or(sources.iter().find_map(|source| source.notes.up));
        let usual_up = sources.iter().find_map(|source| source.notes.usual_up);
        let faces_z = stated_up == Some(Up::Y) && sources.iter().all(|source| source.notes.faces_z);
        // Only a lone source keeps its animation.
        let mut rig = if let [source] = &mut sources[..] { source.notes.rig.take() } else { None };

        let JointGeometry { mesh, scans } = JointGeometry::new(sources)?;
        let known_up = stated_up.or_else(|| up_of_mesh_on_a_map(mesh.as_ref()));
        let is_stood_on_base = known_up.is_none() && mesh.as_ref().is_some_and(has_base_under_z);
        let up = if is_stood_on_base { Some(Up::Z) } else { known_up };

        let mut parts = mesh.as_ref().map(PartTable::new).unwrap_or_default();
        if let Some(layout) = &layout {
            parts.names = layout.region_names.iter().map(|name| vec![name.clone()]).collect();
        }
        if let Some(rig) = &mut rig {
            for (piece, &asset_part) in rig.pieces.iter_mut().zip(&parts.asset_part_from_mesh_part) {
                piece.part = asset_part;
            }
        }

        let points_read = match &mesh {
            Some(mesh) => mesh_sample_count(mesh, up, layout.as_ref(), options)?,
            None => scans.iter().flat_map(Scan::piece_sizes).sum(),
        };
        let tile_shrink = options.tile_shrink.max(1);
        let spec = Self {
            version: env!("CARGO_PKG_VERSION").into(),
            stamp: stamp.into(),
            points_read,
            points_kept: options.points.map_or(points_read, |points| points_read.min(points.max(1) as u64)),
            has_color: mesh.as_ref().is_some_and(Mesh::has_color) || scans.iter().any(Scan::is_painted),
            scans,
            up,
            usual_up,
            is_stood_on_base,
            faces_z,
            parts,
            layout,
            rig,
            segmentation: options.segmentation.clone(),
            tile_points_max: TILE_POINTS_MAX / tile_shrink,
            survey_tile_points_max: SURVEY_TILE_POINTS_MAX / tile_shrink,
        };
        Ok((spec, mesh))
    }

    /// Whether this version of Impasto wrote the specification.
    pub fn is_of_this_version(&self) -> bool {
        self.version == env!("CARGO_PKG_VERSION")
    }

    pub fn is_scan(&self) -> bool {
        !self.scans.is_empty()
    }

    /// How many pieces the input is read and stored in.
    pub fn piece_count(&self) -> usize {
        if self.is_scan() {
            self.scans.iter().flat_map(Scan::piece_sizes).count()
        } else {
            self.points_kept.div_ceil(self.tile_points_max as u64) as usize
        }
    }

    /// One point in this many is surveyed.
    pub fn survey_stride(&self) -> usize {
        (self.points_kept / SURVEY_POINTS_MIN).clamp(1, SURVEY_STRIDE_MAX) as usize
    }

    /// The overview has this many points, or up to twice as many.
    pub fn overview_points(&self) -> usize {
        let surveyed_points = self.points_kept / self.survey_stride() as u64;
        (surveyed_points / OVERVIEW_STRIDE).clamp(OVERVIEW_POINTS_MIN, OVERVIEW_POINTS_MAX) as usize
    }

    /// One point in this many is in the sample. The stride is a multiple of [`Self::survey_stride`], so
    /// the sample's points are all surveyed.
    pub fn sample_stride(&self) -> usize {
        let stride = (self.points_kept / self.overview_points() as u64).clamp(1, SAMPLE_STRIDE_MAX) as usize;
        stride - stride % self.survey_stride()
    }
}

/// The geometry of all the sources: either one mesh, or some scans.
struct JointGeometry {
    mesh: Option<Mesh>,
    scans: Vec<Scan>,
}

impl JointGeometry {
    fn new(sources: Vec<Source>) -> Result<Self, BakeError> {
        let mut joint_mesh = Mesh::default();
        let mut scans = Vec::new();
        for source in sources {
            match source.geometry {
                Geometry::Mesh(mesh) => joint_mesh.parts.extend(mesh.parts),
                Geometry::Scan(scan) => scans.push(scan),
            }
        }
        if !scans.is_empty() && !joint_mesh.parts.is_empty() {
            return Err(BakeError::MixedInputs);
        }
        Scan::share_intensity(&mut scans);
        Ok(Self { mesh: scans.is_empty().then_some(joint_mesh), scans })
    }
}

fn up_of_mesh_on_a_map(mesh: Option<&Mesh>) -> Option<Up> {
    let vertices = mesh?.parts.iter().flat_map(|part| subsample(&part.positions, MAP_TEST_VERTICES));
    let sample: Vec<Position> = vertices.copied().collect();
    up_from_map_coordinates(&sample)
}

/// How many samples to take of `mesh`. A `layout` says that the mesh is a picture's.
fn mesh_sample_count(
    mesh: &Mesh,
    up: Option<Up>,
    layout: Option<&Layout>,
    options: &Options,
) -> Result<u64, BakeError> {
    if let Some(points) = options.points {
        return Ok(points.max(1) as u64);
    }
    if let Some(layout) = layout {
        return Ok(layout.pixels.clamp(PICTURE_POINTS_MIN, PICTURE_POINTS_MAX));
    }
    let space = ModelSpace::around_mesh(mesh, up.unwrap_or(Up::Y));
    Ok(resample::default_count(mesh, &space)? as u64)
}
