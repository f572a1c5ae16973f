//! Makes the leaf spheres of one tile: a disc for each point, with the values of the nearest surveyed point.

use std::collections::HashMap;

use impasto_formats::asset::Node;
use impasto_segment::jseg::{RegionGraph, RegionStats};
use impasto_segment::spatial::PointBvh;

use crate::cloud::Cloud;
use crate::direction_field::Lattice;
use crate::disk::Margin;
use crate::error::BakeError;
use crate::hierarchy;
use crate::math::{Vec3, flip_towards};
use crate::stages::context::Context;
use crate::stages::nearby_survey::NearbySurvey;
use crate::stages::records::{ModelRegion, POINTS, Plan};
use crate::stages::tile_cloud::{TileCloud, owned_points};
use crate::tiling::Tile;

/// The margin gives the discs at a tile's border all their neighbours.
pub const POINT_MARGIN: Margin = Margin { spacings: 8.0, width_min: 0.0, records_max: 100_000 };

/// Where nothing guides them, a picture's strokes flow rightwards, or else upwards.
const PICTURE_FLOW: Vec3 = Vec3::new(1.0, 0.3, 0.0);

pub struct Leaves {
    /// The leaves that enter the hierarchy on each level. Their `region`s are indices into `region_graph`.
    pub by_level: Vec<Vec<Node>>,
    /// The regions that have leaves in this tile.
    pub region_graph: RegionGraph,
    pub model_region_from_local: Vec<u32>,
}

/// The surveyed points that a leaf takes its values from.
#[derive(Clone, Copy, Default)]
struct Donors {
    nearest: u32,
    /// The point whose region the leaf joins.
    of_region: u32,
}

pub fn build(context: &Context, plan: &Plan, tile: &Tile) -> Result<Leaves, BakeError> {
    let spec = &context.spec;
    let tile_space = plan.space.with_origin(tile.origin);
    let tile_origin = plan.space.to_model_f64(&tile.origin);
    let survey = NearbySurvey::load(context, tile, &tile_space, &Lattice::new(plan.survey_spacing, tile_origin))?;

    let gathered = POINTS.reader(&context.scratch, &plan.piece_bounds).gather(tile, POINT_MARGIN)?;
    let TileCloud { cloud, bvh, points, is_owned } =
        TileCloud::new(gathered, &tile_space, plan.disc_sizing, 1, spec.has_color);
    let parts: Vec<u16> = points.iter().map(|point| point.part).collect();
    drop(points);
    // Where every point was surveyed, each already has its true region.
    let should_match_colors = spec.has_color && spec.survey_stride() > 1;
    let donors = find_donors(&survey, &cloud, bvh, should_match_colors);

    let mut regions = LocalRegions::new(&survey.regions);
    for point in owned_points(&is_owned) {
        regions.add_leaf(donors[point].of_region as usize, cloud.discs[point].size);
    }

    let leaf_at = |point: usize| {
        let disc = cloud.discs[point];
        let nearest = donors[point].nearest as usize;
        let measured = &survey.measurements[nearest];
        let normal = if cloud.is_scan { flip_towards(disc.normal, &measured.normal) } else { disc.normal };
        // A leaf between surveyed points may lie on a face that none of them does.
        let is_on_other_face = disc.normal.dot(&measured.normal) < 0.0;

        let mut direction = survey.stroke_directions[nearest];
        if let Some(layout) = &spec.layout {
            direction = match layout.direction_at(&tile_space.to_source(&cloud.positions[point])) {
                Some(guided) => Vec3::from(guided),
                None => flip_towards(direction, &PICTURE_FLOW),
            };
        }
        Node {
            centre: (tile_origin + cloud.positions[point].cast()).into(),
            size: disc.size,
            radius: disc.radius,
            normal: normal.into(),
            cone: disc.cone,
            two_sided: cloud.is_scan || measured.is_back_visible() || is_on_other_face,
            direction: direction.into(),
            color: cloud.colors[point],
            openness: measured.ambient_occlusion,
            curvature: measured.curvature,
            j: measured.j,
            region: regions.local_region_of(donors[point].of_region as usize).unwrap_or_default(),
            part: parts[point],
            child_page: None,
        }
    };
    let level_of = |point: usize| hierarchy::level_of_leaf(cloud.discs[point].size, plan.manifest.spacing);
    let mut by_level = reserve_levels(owned_points(&is_owned).map(level_of));
    for point in owned_points(&is_owned) {
        by_level[level_of(point)].push(leaf_at(point));
    }

    let touching = regions.touching_pairs(&survey);
    let region_graph = RegionGraph::new(regions.stats, touching).bridged();
    Ok(Leaves { by_level, region_graph, model_region_from_local: regions.model_region_from_local })
}

/// The donors of each point of `cloud`, whose positions `cloud_bvh` must hold.
fn find_donors(survey: &NearbySurvey, cloud: &Cloud, cloud_bvh: PointBvh, should_match_colors: bool) -> Vec<Donors> {
    survey.bvh.map_nearest(&cloud_bvh, 1, 1, |packet, outputs| {
        for (lane, donors) in outputs.iter_mut().enumerate() {
            let nearest = packet.neighbours[0][lane];
            let of_region = if should_match_colors {
                let color = cloud.colors[packet.query_indices[lane] as usize];
                survey.best_color_match(nearest as usize, color) as u32
            } else {
                nearest
            };
            *donors = Donors { nearest, of_region };
        }
    })
}

/// An empty list for each level, with room for exactly the leaves whose `levels` are given.
/// Leaves are much of a task's memory, so the lists must not grow by doubling.
fn reserve_levels(levels: impl Iterator<Item = usize>) -> Vec<Vec<Node>> {
    let mut leaf_counts = Vec::new();
    for level in levels {
        if level >= leaf_counts.len() {
            leaf_counts.resize(level + 1, 0);
        }
        leaf_counts[level] += 1;
    }
    leaf_counts.into_iter().map(Vec::with_capacity).collect()
}

/// A region that some surveyed point near the tile is in.
struct NearbyRegion {
    model: ModelRegion,
    /// The region's number within the tile, once it has a leaf there.
    local: Option<u32>,
}

/// Numbers the regions that have leaves in one tile, in the order of their first leaves.
struct LocalRegions {
    nearby: Vec<NearbyRegion>,
    /// For each surveyed point, an index into `nearby`. This table spares each leaf a look-up by hash.
    nearby_from_point: Vec<u32>,
    /// These two have a value for each local region. Only the areas of the leaves are counted in `stats`.
    stats: Vec<RegionStats>,
    model_region_from_local: Vec<u32>,
}

impl LocalRegions {
    /// `regions` has the region of each surveyed point.
    fn new(regions: &[ModelRegion]) -> Self {
        let mut nearby = Vec::new();
        let mut nearby_from_model = HashMap::new();
        let mut nearby_from_point = Vec::with_capacity(regions.len());
        for &model in regions {
            let index = *nearby_from_model.entry(model.index).or_insert(nearby.len());
            if index == nearby.len() {
                nearby.push(NearbyRegion { model, local: None });
            }
            nearby_from_point.push(index as u32);
        }
        Self { nearby, nearby_from_point, stats: Vec::new(), model_region_from_local: Vec::new() }
    }

    /// Counts a leaf of `size` into the region of `surveyed_point`.
    fn add_leaf(&mut self, surveyed_point: usize, size: f32) {
        let region = &mut self.nearby[self.nearby_from_point[surveyed_point] as usize];
        let local = *region.local.get_or_insert(self.stats.len() as u32) as usize;
        if local == self.stats.len() {
            self.stats.push(RegionStats { area: 0.0, point_count: 0.0, mean_feature: region.model.mean_feature });
            self.model_region_from_local.push(region.model.index);
        }
        self.stats[local].area += size * size;
    }

    /// The local number of the region of `surveyed_point`, if that region has a leaf in the tile.
    fn local_region_of(&self, surveyed_point: usize) -> Option<u32> {
        self.nearby[self.nearby_from_point[surveyed_point] as usize].local
    }

    /// The pairs of local regions that have adjacent surveyed points. A pair may be repeated.
    fn touching_pairs(&self, survey: &NearbySurvey) -> Vec<[u32; 2]> {
        let mut pairs = Vec::new();
        for point in 0..survey.measurements.len() {
            let Some(region) = self.local_region_of(point) else { continue };
            for neighbour in survey.graph.adjacent(point) {
                if let Some(other) = self.local_region_of(neighbour)
                    && other != region
                {
                    pairs.push([region, other]);
                }
            }
        }
        pairs
    }
}
