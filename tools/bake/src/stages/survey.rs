//! Step 3: surveys one tile for its ambient occlusion, its curvature, its stroke directions and its regions.

use impasto_segment::spatial::PointBvh;
use rayon::prelude::*;

use crate::curvature::{self, Curvature};
use crate::direction_field::{self, DirectionField, Lattice, RbfCentre};
use crate::disk::{Margin, Scratch};
use crate::error::BakeError;
use crate::job::Step;
use crate::math::{DVec3, Tensor, Vec3};
use crate::regions::{self, RegionSummary, TileRegions};
use crate::space::ModelSpace;
use crate::stages::context::Context;
use crate::stages::records::{
    FAR_OCCLUSIONS, MEASUREMENTS, Measurement, Plan, RBF_CENTRES, SURVEYED_POINTS, StoredCentre, SurveyOutput,
};
use crate::stages::tile_cloud::{TileCloud, owned_points};
use crate::survey::Survey;
use crate::tiling::Tile;
use crate::visibility::{self, DirectionMask, SkyVisibility};

/// A tile finds the occluders within this many spacings of its points. The overview finds the rest.
pub const NEAR_OCCLUSION_SPACINGS: f32 = 24.0;
/// The margin is wider than that, so that it holds all those occluders.
const MARGIN_SPACINGS: f64 = 32.0;
/// The margin may hold half as many points as the tile, and this many more.
const MARGIN_EXTRA_POINTS: usize = 20_000;
const FAR_OCCLUSION_MARGIN: Margin = Margin { spacings: MARGIN_SPACINGS, width_min: 0.0, records_max: 100_000 };
/// A point takes its far occlusion from this many points of the overview: every fourth direction from each.
const FAR_OCCLUSIONS_MIXED: usize = 4;
const EVERY_FOURTH_DIRECTION: DirectionMask = 0x1111_1111_1111_1111;
/// A region's mean stroke direction is taken from one of its points in this many.
const DIRECTION_STRIDE: usize = 16;

pub fn run(context: &Context, task: usize) -> Result<(), BakeError> {
    let Context { spec, scratch, .. } = context;
    let plan = context.plan()?;
    let tile = &plan.survey_tiles[task];
    let tile_space = plan.space.with_origin(tile.origin);
    let tile_origin = plan.space.to_model_f64(&tile.origin);

    let records_max = spec.survey_tile_points_max / 2 + MARGIN_EXTRA_POINTS;
    let margin = Margin { spacings: MARGIN_SPACINGS, width_min: 0.0, records_max };
    let gathered = SURVEYED_POINTS.reader(scratch, &plan.piece_bounds).gather(tile, margin)?;
    let TileCloud { cloud, bvh, points, is_owned } =
        TileCloud::new(gathered, &tile_space, plan.disc_sizing, spec.survey_stride(), spec.has_color);
    let mut survey = Survey::with_neighbours(cloud, &bvh, spec.segmentation.j_neighbours);
    // All tiles use the same spacing, or seams would show.
    survey.spacing = plan.survey_spacing;

    let far_occlusion = load_far_occlusion(scratch, plan, tile, &tile_space, bvh)?;
    let visibilities = sky_visibility(&survey, far_occlusion);
    visibility::orient_scan_normals(&mut survey, &visibilities);
    let ambient_occlusion = blurred_ambient_occlusion(&survey, &visibilities);
    let curvatures = curvature::estimate(&survey);
    let directions = TileDirections::new(&survey, &curvatures, &is_owned, plan, &tile_space, tile_origin);

    let segmented = regions::segment(&survey, &curvatures, &plan.palette, &spec.segmentation);
    let fragment_from_point = regions::number_fragments(&segmented.region_from_point, &is_owned);
    let mut tile_regions = TileRegions::new(&survey, &segmented, &fragment_from_point, |point| points[point].id());
    let summariser = FragmentSummariser {
        survey: &survey,
        curvatures: &curvatures,
        j: &segmented.j,
        field: &directions.field,
        finest_spacing: plan.manifest.spacing,
        tile_origin,
    };
    tile_regions.summaries = summariser.summarise(&fragment_from_point, tile_regions.fragment_count());

    let measurement_at = |point: usize| {
        Some(Measurement {
            // A point of the margin has no fragment, and is left to the tile that owns it.
            fragment: fragment_from_point[point]?,
            position: points[point].position,
            normal: survey.normals[point],
            ambient_occlusion: ambient_occlusion[point],
            curvature: curvatures[point].major.abs(),
            j: segmented.j[point],
            tile_and_back: Measurement::pack_tile_and_back(task, visibilities[point].is_back_visible()),
        })
    };
    let measurements: Vec<Measurement> = (0..survey.point_count()).filter_map(measurement_at).collect();
    let measurement_bounds = MEASUREMENTS.sort_and_write_file(scratch, task, &measurements)?;
    let centre_bounds = RBF_CENTRES.sort_and_write_file(scratch, task, &directions.owned_centres)?;
    let output = SurveyOutput { bounds: measurement_bounds.union(centre_bounds), regions: tile_regions };
    scratch.save(&Step::Survey.output_file(task), &output)
}

/// The directions in which far parts of the model occlude each of `points`. The list is empty if the plan has
/// no far occlusion near the tile.
fn load_far_occlusion(
    scratch: &Scratch,
    plan: &Plan,
    tile: &Tile,
    tile_space: &ModelSpace,
    points: PointBvh,
) -> Result<Vec<DirectionMask>, BakeError> {
    let reader = FAR_OCCLUSIONS.reader(scratch, &plan.far_occlusion_bounds);
    let overview = reader.gather(tile, FAR_OCCLUSION_MARGIN)?.records;
    if overview.is_empty() {
        return Ok(Vec::new());
    }
    let positions: Vec<Vec3> = overview.iter().map(|occlusion| tile_space.to_model(&occlusion.position)).collect();
    let masks = PointBvh::new(&positions).map_nearest(&points, FAR_OCCLUSIONS_MIXED, 1, |packet, masks| {
        for (lane, mask) in masks.iter_mut().enumerate() {
            *mask = 0;
            // Where the overview has too few points, they are used in turn.
            let neighbours = packet.neighbours.iter().cycle().take(FAR_OCCLUSIONS_MIXED);
            for (rank, indices) in neighbours.enumerate() {
                *mask |= overview[indices[lane] as usize].directions & (EVERY_FOURTH_DIRECTION << rank);
            }
        }
    });
    Ok(masks)
}

fn sky_visibility(survey: &Survey, far_occlusion: Vec<DirectionMask>) -> Vec<SkyVisibility> {
    let near_occlusion = visibility::find_occlusion(survey, 0.0);
    visibility::sky_visibility(survey, |point| {
        let far = far_occlusion.get(point).copied().unwrap_or(0);
        near_occlusion[point].at_any_distance | far
    })
}

fn blurred_ambient_occlusion(survey: &Survey, visibilities: &[SkyVisibility]) -> Vec<f32> {
    let ambient_occlusion: Vec<f32> = visibilities.iter().map(SkyVisibility::ambient_occlusion).collect();
    survey.graph.blur(&ambient_occlusion)
}

/// The stroke directions of one tile.
struct TileDirections {
    /// The centres that the tile's owned points make. The `pages` step builds its field from those of all tiles.
    owned_centres: Vec<StoredCentre>,
    /// The field of the tile and its margin alone, which is enough for the mean direction of a region.
    field: DirectionField,
}

impl TileDirections {
    fn new(
        survey: &Survey,
        curvatures: &[Curvature],
        is_owned: &[bool],
        plan: &Plan,
        tile_space: &ModelSpace,
        tile_origin: DVec3,
    ) -> Self {
        let tensors = direction_field::feature_tensors(survey, curvatures, plan.anisotropy_threshold);
        let lattice = Lattice::new(survey.spacing, tile_origin);
        let centre_at = |point: usize| RbfCentre::from_point(survey.positions[point], tensors[point]);

        let owned_centres = lattice
            .merge_in_finest_cells(owned_points(is_owned).map(centre_at))
            .into_iter()
            .map(|centre| StoredCentre { position: tile_space.to_source(&centre.position), centre })
            .collect();
        let all_centres = lattice.merge_in_finest_cells((0..survey.point_count()).map(centre_at));
        Self { owned_centres, field: DirectionField::new(&all_centres, &lattice) }
    }
}

/// All that the summary of a fragment is made from.
struct FragmentSummariser<'a> {
    survey: &'a Survey,
    curvatures: &'a [Curvature],
    j: &'a [f32],
    field: &'a DirectionField,
    finest_spacing: f32,
    /// In the model's space.
    tile_origin: DVec3,
}

impl FragmentSummariser<'_> {
    fn summarise(&self, fragment_from_point: &[Option<u32>], fragment_count: usize) -> Vec<RegionSummary> {
        let Self { survey, curvatures, j, finest_spacing, .. } = *self;
        let mut points_of_fragment = vec![Vec::new(); fragment_count];
        for (point, fragment) in fragment_from_point.iter().enumerate() {
            if let Some(fragment) = fragment {
                points_of_fragment[*fragment as usize].push(point);
            }
        }

        let direction_at = self.field.sampler();
        let direction_tensor =
            |&point: &usize| Tensor::outer(direction_at(&survey.positions[point], &survey.normals[point]), 1.0);
        let point_summary =
            |&point: &usize| RegionSummary::of_point(survey, point, &curvatures[point], j[point], finest_spacing);
        let tile_offset = self.tile_origin.cast() / finest_spacing;
        let summarise_fragment = |points: &Vec<usize>| {
            let directions = points.iter().step_by(DIRECTION_STRIDE).map(direction_tensor).sum();
            RegionSummary::merge(points.iter().map(point_summary)).with_directions(directions).translated(tile_offset)
        };
        points_of_fragment.par_iter().map(summarise_fragment).collect()
    }
}
