//! Step 2: cuts the tiles, and settles all on which they must agree for no seam to show between them.
//!
//! What needs the whole model comes from the overview, which is a sparse subset of the model. What depends on
//! the scale at which it is measured comes from probes: small patches at the survey's density.

use impasto_formats::asset::{Manifest, Picture, Staging};
use impasto_import::{Position, Up};
use impasto_segment::spatial::{Aabb, MortonOrder};
use rayon::prelude::*;

use crate::curvature::{self, Curvature};
use crate::disk::{Gathered, Margin, StoreReader};
use crate::error::BakeError;
use crate::job::{JobSpec, Step, require_serial_memory};
use crate::math::{DVec3, percentile, subsample};
use crate::regions::{self, Palette};
use crate::space::{ModelSpace, check_scale};
use crate::stages::context::Context;
use crate::stages::records::{FAR_OCCLUSIONS, FarOcclusion, PLAN_FILE, Plan, SURVEYED_POINTS, SplitOutput};
use crate::stages::stored_point::StoredPoint;
use crate::stages::survey::NEAR_OCCLUSION_SPACINGS;
use crate::stages::tile_cloud::{DiscSizing, TileCloud, owned_points};
use crate::survey::Survey;
use crate::tiling::{Tile, cut_into_tiles};
use crate::viewpoint::Front;
use crate::{direction_field, discs, hierarchy, staging, visibility};

/// This step takes this many times the size of the `split` outputs in memory.
const MEMORY_PER_INPUT_BYTE: u64 = 3;
/// About how many points the origin and the up axis are found from.
const SPACE_SAMPLE_POINTS: usize = 20_000;
const PROBES_MAX: usize = 64;
const PROBE_POINTS_MAX: usize = 1024;
const PROBE_MARGIN: Margin = Margin { spacings: 4.0, width_min: 0.0, records_max: 2 * PROBE_POINTS_MAX };
/// The overview is too coarse to tell what occludes a point from within this many of that point's sizes.
const FAR_OCCLUSION_SIZES_MIN: f32 = 4.0;
/// The finest level suits all but this share of a scan's discs, which are the smallest.
const SMALL_DISC_SHARE: f32 = 0.02;
/// A scan's colours are noisy, so they are stored in steps of this many levels of 255: to within one level.
const SCAN_COLOR_STEP: u8 = 3;
/// Positions are stored as whole steps of the finest level, and those counts must fit with bits to spare.
const SPACINGS_ACROSS_MAX: f64 = 1e14;

pub fn run(context: &Context, memory: u64) -> Result<(), BakeError> {
    let Context { spec, scratch, .. } = context;
    require_serial_memory(memory, MEMORY_PER_INPUT_BYTE * context.output_bytes(Step::Split)?)?;
    let pieces: Vec<SplitOutput> = context.load_outputs(Step::Split)?;
    let piece_bounds: Vec<Aabb<f64>> = pieces.iter().map(|piece| piece.bounds).collect();
    let model_bounds = piece_bounds.iter().copied().fold(Aabb::empty(), Aabb::union);
    check_scale(model_bounds)?;
    let first_sizing = pieces[0].disc_sizing;

    let sample: Vec<StoredPoint> = pieces.into_iter().flat_map(|piece| piece.sample).collect();
    let mut sample_positions: Vec<DVec3> = sample.iter().map(|point| point.position.into()).collect();
    let overview_points: Vec<StoredPoint> = subsample(&sample, spec.overview_points()).copied().collect();
    let overview_stride = spec.sample_stride() * (sample.len() / spec.overview_points()).max(1);
    drop(sample);
    let space = choose_space(spec, &overview_points);

    let cut_and_probe = || {
        let tilings = Tilings::new(spec, &mut sample_positions);
        let surveyed_points = SURVEYED_POINTS.reader(scratch, &piece_bounds);
        let probes = Probes::measure(spec, &surveyed_points, &tilings.probe_cells, &space, first_sizing);
        (tilings, probes)
    };
    let measure_overview = || Overview::measure(spec, overview_points, overview_stride, &space, first_sizing);
    let ((tilings, probes), overview) = rayon::join(cut_and_probe, measure_overview);
    let probes = probes?;

    let survey_spacing = percentile(probes.sizes.iter().copied(), 0.5);
    let Sizes { disc_sizing, finest_spacing } = match first_sizing {
        DiscSizing::Mesh { size } => Sizes { disc_sizing: first_sizing, finest_spacing: size },
        DiscSizing::Scan { .. } => sizes_of_scan(spec, &probes, &overview, survey_spacing),
    };
    if model_bounds.extent().max() > SPACINGS_ACROSS_MAX * f64::from(finest_spacing) {
        return Err(BakeError::Scale);
    }

    let ridge_curvature = regions::ridge_curvature(&probes.curvatures, survey_spacing);
    let (staging, palette) = rayon::join(
        || staging::choose(&overview.survey, &overview.curvatures, known_front(spec, &space)),
        || Palette::new(&overview.survey, &overview.curvatures, ridge_curvature, &spec.segmentation),
    );

    let mut far_occlusion_bounds = Vec::new();
    if tilings.survey_tiles.len() > 1 {
        let order = MortonOrder::new(&overview.survey.positions);
        far_occlusion_bounds.push(FAR_OCCLUSIONS.write_file(scratch, 0, &overview.far_occlusions, &order)?);
    }
    let plan = Plan {
        manifest: start_manifest(spec, &space, finest_spacing, staging),
        space,
        piece_bounds,
        far_occlusion_bounds,
        tiles: tilings.tiles,
        survey_tiles: tilings.survey_tiles,
        disc_sizing,
        survey_spacing,
        anisotropy_threshold: direction_field::anisotropy_threshold(&probes.curvatures, survey_spacing),
        palette,
    };
    scratch.save(PLAN_FILE, &plan)
}

fn choose_space(spec: &JobSpec, points: &[StoredPoint]) -> ModelSpace {
    let positions: Vec<Position> = subsample(points, SPACE_SAMPLE_POINTS).map(|point| point.position).collect();
    if spec.is_scan() {
        ModelSpace::around_scan(&positions, spec.up, spec.usual_up)
    } else {
        ModelSpace::around(&positions, spec.up.unwrap_or(Up::Y))
    }
}

fn known_front(spec: &JobSpec, space: &ModelSpace) -> Front {
    match space.sensor_position {
        Some(position) => Front::Sensor(position),
        None if spec.faces_z => Front::PositiveZ,
        None => Front::Unknown,
    }
}

/// Three divisions of the same space.
struct Tilings {
    tiles: Vec<Tile>,
    survey_tiles: Vec<Tile>,
    /// Cells of the size of a probe. Only some of them are probed.
    probe_cells: Vec<Tile>,
}

impl Tilings {
    fn new(spec: &JobSpec, sample: &mut [DVec3]) -> Self {
        let surveyed_per_sample = spec.sample_stride() / spec.survey_stride();
        Self {
            tiles: cut_into_tiles(sample, spec.sample_stride(), spec.tile_points_max),
            survey_tiles: cut_into_tiles(sample, surveyed_per_sample, spec.survey_tile_points_max),
            probe_cells: cut_into_tiles(sample, surveyed_per_sample, PROBE_POINTS_MAX),
        }
    }
}

/// The disc size and the curvature at each surveyed point of some probes.
#[derive(Default)]
struct Probes {
    sizes: Vec<f32>,
    curvatures: Vec<Curvature>,
}

impl Probes {
    /// Probes an even choice of `cells`.
    fn measure(
        spec: &JobSpec,
        surveyed_points: &StoreReader<StoredPoint>,
        cells: &[Tile],
        space: &ModelSpace,
        sizing: DiscSizing,
    ) -> Result<Self, BakeError> {
        let probe_cell = |cell: &Tile| {
            let gathered = surveyed_points.gather(cell, PROBE_MARGIN)?;
            let cell_space = space.with_origin(cell.origin);
            Ok(Self::of_cloud(TileCloud::new(gathered, &cell_space, sizing, spec.survey_stride(), spec.has_color)))
        };
        let chosen_cells = cells.par_iter().step_by(cells.len().div_ceil(PROBES_MAX));
        let probes: Vec<Self> = chosen_cells.map(probe_cell).collect::<Result<_, BakeError>>()?;

        let mut all = Self::default();
        for probe in probes {
            all.sizes.extend(probe.sizes);
            all.curvatures.extend(probe.curvatures);
        }
        Ok(all)
    }

    fn of_cloud(tile: TileCloud) -> Self {
        let survey = Survey::new(tile.cloud, &tile.bvh);
        let curvatures = curvature::estimate(&survey);
        Self {
            sizes: owned_points(&tile.is_owned).map(|point| survey.areas[point].sqrt()).collect(),
            curvatures: owned_points(&tile.is_owned).map(|point| curvatures[point]).collect(),
        }
    }
}

/// A sparse survey of the whole model. Each vector has one value for each point of the survey.
struct Overview {
    /// The overview has one of the model's points in this many.
    stride: usize,
    survey: Survey,
    curvatures: Vec<Curvature>,
    far_occlusions: Vec<FarOcclusion>,
}

impl Overview {
    fn measure(
        spec: &JobSpec,
        points: Vec<StoredPoint>,
        stride: usize,
        space: &ModelSpace,
        sizing: DiscSizing,
    ) -> Self {
        let gathered = Gathered { owned_count: points.len(), records: points };
        let TileCloud { cloud, bvh, points, .. } = TileCloud::new(gathered, space, sizing, stride, spec.has_color);
        let mut survey = Survey::new(cloud, &bvh);

        // Far occluders are those that a survey tile may miss. That distance is restated in the overview's sizes.
        let sizes_per_survey_spacing = (spec.survey_stride() as f32 / stride as f32).sqrt();
        let far_distance_sizes = (NEAR_OCCLUSION_SPACINGS * sizes_per_survey_spacing).max(FAR_OCCLUSION_SIZES_MIN);
        let occlusions = visibility::find_occlusion(&survey, far_distance_sizes);
        let visibilities = visibility::sky_visibility(&survey, |point| occlusions[point].at_any_distance);
        visibility::orient_scan_normals(&mut survey, &visibilities);

        let far_occlusions = points
            .iter()
            .zip(&occlusions)
            .map(|(point, occlusion)| FarOcclusion { position: point.position, directions: occlusion.from_far })
            .collect();
        Self { stride, curvatures: curvature::estimate(&survey), survey, far_occlusions }
    }
}

struct Sizes {
    disc_sizing: DiscSizing,
    /// The spacing of the hierarchy's level 0.
    finest_spacing: f32,
}

/// The probes may miss the densest and the sparsest parts of a scan, so the overview has a say in both limits.
fn sizes_of_scan(spec: &JobSpec, probes: &Probes, overview: &Overview, survey_spacing: f32) -> Sizes {
    // Both sets of sizes are scaled to the model's full density.
    let survey_scale = (spec.survey_stride() as f32).sqrt();
    let probe_sizes = probes.sizes.iter().map(|size| size / survey_scale);
    let overview_sizes = overview.survey.areas.iter().map(|area| (area / overview.stride as f32).sqrt());

    let median = survey_spacing / survey_scale;
    let small_over_median =
        percentile(overview_sizes.clone(), SMALL_DISC_SHARE) / percentile(overview_sizes.clone(), 0.5);
    let smallest = percentile(probe_sizes.clone(), SMALL_DISC_SHARE).min(median * small_over_median);
    let size_max = discs::size_limit(probe_sizes).max(discs::size_limit(overview_sizes));
    Sizes {
        disc_sizing: DiscSizing::Scan { size_max: Some(size_max) },
        finest_spacing: hierarchy::finest_spacing(smallest, median),
    }
}

/// The manifest, without what only the finished pages can tell.
fn start_manifest(spec: &JobSpec, space: &ModelSpace, finest_spacing: f32, mut staging: Staging) -> Manifest {
    let picture = spec.layout.as_ref().map(|layout| Picture {
        centre: space.to_model(&[0.0; 3]).into(),
        aspect: layout.aspect as f32,
        is_relief: layout.is_relief,
        is_guided: layout.is_guided(),
    });
    if picture.is_some() {
        // A picture is seen square on, with no ground under it.
        staging = Staging { yaw: 0.0, pitch: 0.0, stands: false, ..staging };
    }
    Manifest {
        picture,
        parts: spec.parts.names.clone(),
        origin: space.origin.into(),
        // The manifest holds rows, and nalgebra converts a matrix to its columns.
        model_from_source: space.model_from_source.transpose().into(),
        has_color: spec.has_color,
        is_scan: spec.is_scan(),
        color_step: if spec.is_scan() { SCAN_COLOR_STEP } else { 1 },
        spacing: finest_spacing,
        staging,
        ..Manifest::default()
    }
}
