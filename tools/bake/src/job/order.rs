//! All that decides an asset's bytes. It is saved first, and is all that a task is told.

use impasto_formats::asset::rig::Rig;
use impasto_import::{Geometry, Layout, Mesh, Scan, Source, Up};
use serde::{Deserialize, Serialize};

use crate::math::sparse;
use crate::parts::Parts;
use crate::space::Space;
use crate::upright::{has_base_under_z, up_on_a_map};
use crate::{BakeError, Options, Segmentation, resample};

/// A model is surveyed on a subset only while this many points remain.
const SURVEY_POINTS_MIN: u64 = 300_000;
/// And never on a sparser one than this, so that close-ups of a large scan keep their regions.
const SURVEY_STRIDE_MAX: u64 = 16;
/// The whole model is judged from one surveyed point in this many, within these bounds.
const OVERVIEW_STRIDE: u64 = 32;
const OVERVIEW_POINTS: [u64; 2] = [70_000, 150_000];
/// This leaves over a hundred points of the sample in each tile.
const SAMPLE_STRIDE_MAX: u64 = 2048;
/// A picture gets a point for each pixel, within these bounds.
const PICTURE_POINTS: [u64; 2] = [250_000, 1_000_000];
/// The most points in a tile of each kind. They are fixed, so that bytes do not depend on memory.
const TILE_POINTS: usize = 400_000;
const SURVEY_TILE_POINTS: usize = 240_000;

#[derive(Serialize, Deserialize)]
pub struct Order {
    version: String,
    stamp: String,
    /// Empty for a mesh.
    pub scans: Vec<Scan>,
    /// How many points are read, and the most that are kept.
    pub points_read: u64,
    pub points: u64,
    pub has_color: bool,
    pub up: Option<Up>,
    /// The axis that a scan's format usually has up, for when neither `up` nor the points decide.
    pub usual_up: Option<Up>,
    pub is_stood_on_base: bool,
    pub faces_z: bool,
    pub parts: Parts,
    pub layout: Option<Layout>,
    pub rig: Option<Rig>,
    pub segmentation: Segmentation,
    pub tile_points: usize,
    pub survey_tile_points: usize,
}

impl Order {
    /// Also gives the mesh, if the sources are meshes.
    pub fn new(mut sources: Vec<Source>, options: &Options, stamp: &str) -> Result<(Self, Option<Mesh>), BakeError> {
        let layout = sources.iter().find_map(|source| source.notes.layout.clone());
        if layout.is_some() && sources.len() > 1 {
            return Err(BakeError::PictureAmongInputs);
        }
        let up = options.up.filter(|_| layout.is_none()).or(sources.iter().find_map(|source| source.notes.up));
        let usual_up = sources.iter().find_map(|source| source.notes.usual_up);
        let faces_z = up == Some(Up::Y) && sources.iter().all(|source| source.notes.faces_z);
        let mut rig = if let [source] = &mut sources[..] { source.notes.rig.take() } else { None };
        let (mut mesh, mut scans) = (Mesh::default(), Vec::new());
        for source in sources {
            match source.geometry {
                Geometry::Mesh(more) => mesh.parts.extend(more.parts),
                Geometry::Scan(scan) => scans.push(scan),
            }
        }
        if !scans.is_empty() && !mesh.parts.is_empty() {
            return Err(BakeError::MixedInputs);
        }
        Scan::share_intensity(&mut scans);
        let mesh = scans.is_empty().then_some(mesh);
        let corners = mesh.iter().flat_map(|mesh| &mesh.parts).flat_map(|part| sparse(&part.positions, 64));
        let up = up.or_else(|| up_on_a_map(&corners.copied().collect::<Vec<_>>()));
        let is_stood_on_base = up.is_none() && mesh.as_ref().is_some_and(has_base_under_z);
        let up = up.or(is_stood_on_base.then_some(Up::Z));
        let for_picture =
            layout.as_ref().map(|layout| layout.pixels.clamp(PICTURE_POINTS[0], PICTURE_POINTS[1]) as usize);
        let mut parts = mesh.as_ref().map(Parts::of).unwrap_or_default();
        if let Some(layout) = &layout {
            parts.names = layout.region_names.iter().map(|name| vec![name.clone()]).collect();
        }
        rig.iter_mut().flat_map(|rig| &mut rig.pieces).zip(&parts.numbers).for_each(|(piece, &part)| piece.part = part);
        let points_read = match (&mesh, options.points.or(for_picture)) {
            (Some(mesh), None) => resample::default_count(mesh, &Space::around_mesh(mesh, up.unwrap_or(Up::Y)))? as u64,
            (Some(_), Some(points)) => points.max(1) as u64,
            (None, _) => scans.iter().flat_map(Scan::piece_sizes).sum(),
        };
        let shrink = options.tile_shrink.max(1);
        let order = Self {
            version: env!("CARGO_PKG_VERSION").into(),
            stamp: stamp.into(),
            points_read,
            points: options.points.map_or(points_read, |points| points_read.min(points.max(1) as u64)),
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
            tile_points: TILE_POINTS / shrink,
            survey_tile_points: SURVEY_TILE_POINTS / shrink,
        };
        Ok((order, mesh))
    }

    pub fn is_of_this_version(&self) -> bool {
        self.version == env!("CARGO_PKG_VERSION")
    }

    pub fn is_scan(&self) -> bool {
        !self.scans.is_empty()
    }

    pub fn pieces(&self) -> usize {
        match self.is_scan() {
            true => self.scans.iter().flat_map(Scan::piece_sizes).count(),
            false => self.points.div_ceil(self.tile_points as u64) as usize,
        }
    }

    /// One point in this many is surveyed.
    pub fn survey_stride(&self) -> usize {
        (self.points / SURVEY_POINTS_MIN).clamp(1, SURVEY_STRIDE_MAX) as usize
    }

    /// The overview has this many points, or up to twice as many.
    pub fn overview_points(&self) -> usize {
        (self.points / self.survey_stride() as u64 / OVERVIEW_STRIDE).clamp(OVERVIEW_POINTS[0], OVERVIEW_POINTS[1])
            as usize
    }

    /// One point in this many is in the sample from which tiles are drawn. Those are surveyed too.
    pub fn sample_stride(&self) -> usize {
        let stride = (self.points / self.overview_points() as u64).clamp(1, SAMPLE_STRIDE_MAX) as usize;
        stride - stride % self.survey_stride()
    }
}
