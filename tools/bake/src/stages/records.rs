//! The files in the scratch folder and the records in them, in the order in which a bake writes them.
//!
//! Other machines read these files, and so does a bake that is taken up again. Their names and the order of
//! their fields must not change within a version. The output of a task is in its `Step::output_file`.

use bytemuck::{Pod, Zeroable};
use impasto_formats::asset::Manifest;
use impasto_import::Position;
use impasto_segment::jseg::Feature;
use impasto_segment::spatial::Aabb;
use serde::{Deserialize, Serialize};

use crate::direction_field::RbfCentre;
use crate::disk::{Positioned, SpatialStore};
use crate::hierarchy::CoarseLevels;
use crate::math::Vec3;
use crate::paging::WrittenPage;
use crate::regions::{Palette, TileRegions};
use crate::space::ModelSpace;
use crate::stages::stored_point::StoredPoint;
use crate::stages::tile_cloud::DiscSizing;
use crate::tiling::Tile;
use crate::visibility::DirectionMask;

/// Holds the `JobSpec`.
pub const SPEC_FILE: &str = "order";

// Written by `split`.

/// All the points that are kept, and the surveyed subset of them. Each store has a file for each piece.
pub const POINTS: SpatialStore<StoredPoint> = SpatialStore::new("points");
pub const SURVEYED_POINTS: SpatialStore<StoredPoint> = SpatialStore::new("surveyed");

#[derive(Serialize, Deserialize)]
pub struct SplitOutput {
    /// Around the piece's points.
    pub bounds: Aabb<f64>,
    /// The piece's share of the sample from which tiles are cut.
    pub sample: Vec<StoredPoint>,
    pub disc_sizing: DiscSizing,
}

// Written by `plan`.

pub const PLAN_FILE: &str = "plan";
/// This store has one file, or none if a single survey tile sees the whole model.
pub const FAR_OCCLUSIONS: SpatialStore<FarOcclusion> = SpatialStore::new("horizons");

/// The tiles, and all on which they must agree.
#[derive(Serialize, Deserialize)]
pub struct Plan {
    pub space: ModelSpace,
    /// Complete but for its root, and its counts of spheres, pages and regions.
    pub manifest: Manifest,
    /// The box of each file of [`POINTS`] and [`SURVEYED_POINTS`].
    pub piece_bounds: Vec<Aabb<f64>>,
    /// The box of each file of [`FAR_OCCLUSIONS`].
    pub far_occlusion_bounds: Vec<Aabb<f64>>,
    /// One for each task of `pages`.
    pub tiles: Vec<Tile>,
    /// One for each task of `survey`.
    pub survey_tiles: Vec<Tile>,
    pub disc_sizing: DiscSizing,
    /// The typical distance between surveyed points.
    pub survey_spacing: f32,
    /// See `direction_field::anisotropy_threshold`.
    pub anisotropy_threshold: f32,
    pub palette: Palette,
}

/// The directions in which far parts of the model hide the sky from a point of the overview.
#[repr(C)]
#[derive(Clone, Copy, Pod, Zeroable)]
pub struct FarOcclusion {
    pub position: Position,
    pub directions: DirectionMask,
}

impl Positioned for FarOcclusion {
    fn position(&self) -> Position {
        self.position
    }
}

// Written by `survey`.

/// Each of these stores has a file for each survey tile.
pub const MEASUREMENTS: SpatialStore<Measurement> = SpatialStore::new("findings");
pub const RBF_CENTRES: SpatialStore<StoredCentre> = SpatialStore::new("centres");

/// What was measured at a surveyed point.
#[repr(C)]
#[derive(Clone, Copy, Pod, Zeroable)]
pub struct Measurement {
    pub position: Position,
    pub normal: Vec3,
    pub ambient_occlusion: f32,
    /// The magnitude of the larger principal curvature.
    pub curvature: f32,
    pub j: f32,
    /// The fragment of a region that the point is in, by the fragment's number within its survey tile.
    pub fragment: u32,
    /// Bit 0: whether the point's back is visible. Bits 1 and up: the number of the point's survey tile.
    pub tile_and_back: u32,
}

impl Measurement {
    pub fn pack_tile_and_back(survey_tile: usize, is_back_visible: bool) -> u32 {
        (survey_tile as u32) << 1 | u32::from(is_back_visible)
    }

    pub fn survey_tile(&self) -> usize {
        self.tile_and_back as usize >> 1
    }

    pub fn is_back_visible(&self) -> bool {
        self.tile_and_back & 1 != 0
    }
}

impl Positioned for Measurement {
    fn position(&self) -> Position {
        self.position
    }
}

/// A centre of the direction field. The position within `centre` is in the space of the tile that wrote it,
/// so a reader uses `position` instead.
#[repr(C)]
#[derive(Clone, Copy, Pod, Zeroable)]
pub struct StoredCentre {
    pub position: Position,
    pub centre: RbfCentre,
}

impl Positioned for StoredCentre {
    fn position(&self) -> Position {
        self.position
    }
}

#[derive(Serialize, Deserialize)]
pub struct SurveyOutput {
    /// Around the tile's measurements and RBF centres.
    pub bounds: Aabb<f64>,
    pub regions: TileRegions,
}

// Written by `stitch`.

pub const STITCH_FILE: &str = "atlas";
/// Holds the merge tree, as the list of `Region`s that the asset stores.
pub const MERGE_TREE_FILE: &str = "region-tree";

/// Holds a [`ModelRegion`] for each fragment of one survey tile.
pub fn fragment_regions_file(survey_tile: usize) -> String {
    format!("legend-{survey_tile}")
}

/// A region of the whole model.
#[derive(Clone, Copy, Serialize, Deserialize)]
pub struct ModelRegion {
    /// The region's index in the merge tree.
    pub index: u32,
    pub mean_feature: Feature,
}

#[derive(Serialize, Deserialize)]
pub struct StitchOutput {
    /// The box of each file of [`MEASUREMENTS`] and [`RBF_CENTRES`].
    pub survey_bounds: Vec<Aabb<f64>>,
}

// Written by `pages`.

/// Holds the pages of one tile's fine levels, as they will be in the asset.
pub fn tile_pages_file(tile: usize) -> String {
    format!("pages-{tile}")
}

#[derive(Serialize, Deserialize)]
pub struct PagesOutput {
    pub coarse_levels: CoarseLevels,
    /// The pages that hold the children of the lowest coarse level.
    pub top_pages: Vec<WrittenPage>,
    pub leaf_count: u64,
    /// How many spheres each fine level has.
    pub fine_level_sizes: Vec<u64>,
    /// These three describe the tile's [`tile_pages_file`].
    pub page_count: u64,
    pub byte_count: u64,
    pub checksum: u32,
}

// Written by `top`.

pub const TOP_FILE: &str = "top";

#[derive(Serialize, Deserialize)]
pub struct TopOutput {
    pub manifest: Manifest,
    /// The pages of the coarse levels, in the order of the asset.
    pub coarse_pages: Vec<Vec<u8>>,
    /// The checksum of each [`tile_pages_file`]. In the asset, those files follow the coarse pages in turn.
    pub tile_checksums: Vec<u32>,
}
