//! What the survey found in and around one tile of leaves.

use std::collections::HashMap;
use std::collections::hash_map::Entry;

use impasto_formats::color::oklab_from_srgb;
use impasto_segment::spatial::{KnnGraph, PointBvh};

use crate::direction_field::{DirectionField, Lattice, RbfCentre};
use crate::disk::{Margin, Scratch};
use crate::error::BakeError;
use crate::math::Vec3;
use crate::space::ModelSpace;
use crate::stages::context::Context;
use crate::stages::records::{MEASUREMENTS, Measurement, ModelRegion, RBF_CENTRES, fragment_regions_file};
use crate::tiling::Tile;

const MEASUREMENT_MARGIN: Margin = Margin { spacings: 4.0, width_min: 0.0, records_max: 50_000 };
/// The widest basis functions are 16 cells apart, and each reaches past its next neighbour.
const CENTRE_MARGIN_CELLS: f64 = 48.0;
/// However close together the centres are stored, those within this many cells of the tile are taken.
const CENTRE_MARGIN_CELLS_MIN: f64 = 2.0;
const CENTRE_MARGIN_RECORDS_MAX: usize = 50_000;
/// A leaf takes the region of its nearest surveyed point, or of one of this many neighbours of that point.
const REGION_CANDIDATES: usize = 4;

/// The surveyed points near a tile. Each vector has one value for each point.
pub struct NearbySurvey {
    pub measurements: Vec<Measurement>,
    pub stroke_directions: Vec<Vec3>,
    pub regions: Vec<ModelRegion>,
    /// In the tile's space.
    pub bvh: PointBvh,
    pub graph: KnnGraph,
}

impl NearbySurvey {
    pub fn load(context: &Context, tile: &Tile, tile_space: &ModelSpace, lattice: &Lattice) -> Result<Self, BakeError> {
        let scratch = &context.scratch;
        let file_bounds = &context.stitch_output()?.survey_bounds;

        let centre_margin = Margin {
            spacings: CENTRE_MARGIN_CELLS,
            width_min: CENTRE_MARGIN_CELLS_MIN * f64::from(lattice.cell_size),
            records_max: CENTRE_MARGIN_RECORDS_MAX,
        };
        let stored_centres = RBF_CENTRES.reader(scratch, file_bounds).gather(tile, centre_margin)?.records;
        let centres: Vec<RbfCentre> = stored_centres
            .into_iter()
            .map(|stored| stored.centre.moved_to(tile_space.to_model(&stored.position)))
            .collect();

        let measurements = MEASUREMENTS.reader(scratch, file_bounds).gather(tile, MEASUREMENT_MARGIN)?.records;
        let positions: Vec<Vec3> =
            measurements.iter().map(|measured| tile_space.to_model(&measured.position)).collect();
        let bvh = PointBvh::new(&positions);
        let stroke_directions =
            DirectionField::new(&centres, lattice).directions_at(&bvh, |point| measurements[point].normal);
        let regions = load_regions(scratch, &measurements)?;
        let graph = KnnGraph::from_bvh(&bvh, REGION_CANDIDATES);
        Ok(Self { measurements, stroke_directions, regions, bvh, graph })
    }

    /// Of the point `nearest` and its neighbours, the one whose region is closest to the sRGB `color`.
    /// A leaf on a border between regions thus joins the region that it looks like.
    pub fn best_color_match(&self, nearest: usize, color: [u8; 3]) -> usize {
        let is_in_other_region = |&point: &usize| self.regions[point].index != self.regions[nearest].index;
        let mut rivals = self.graph.adjacent(nearest).filter(is_in_other_region).peekable();
        // Most leaves are not on a border, and are spared the conversion to Oklab.
        if rivals.peek().is_none() {
            return nearest;
        }
        let oklab = Vec3::from(oklab_from_srgb(color));
        let squared_distance = |point: usize| (self.regions[point].mean_feature.xyz() - oklab).norm_squared();
        let mut best = nearest;
        for rival in rivals {
            if squared_distance(rival) < squared_distance(best) {
                best = rival;
            }
        }
        best
    }
}

/// The region of each of `measurements`.
fn load_regions(scratch: &Scratch, measurements: &[Measurement]) -> Result<Vec<ModelRegion>, BakeError> {
    let mut table_of_tile: HashMap<usize, Vec<ModelRegion>> = HashMap::new();
    let mut regions = Vec::with_capacity(measurements.len());
    for same_tile in measurements.chunk_by(|a, b| a.survey_tile() == b.survey_tile()) {
        let tile = same_tile[0].survey_tile();
        let region_from_fragment = match table_of_tile.entry(tile) {
            Entry::Occupied(entry) => entry.into_mut(),
            Entry::Vacant(entry) => entry.insert(scratch.load(&fragment_regions_file(tile))?),
        };
        regions.extend(same_tile.iter().map(|measured| region_from_fragment[measured.fragment as usize]));
    }
    Ok(regions)
}
