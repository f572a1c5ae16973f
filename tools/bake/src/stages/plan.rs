//! Draws the tiles, and settles all on which they must agree for no seam to show between them.
//!
//! What needs the whole model comes from an overview, which is a sparse sample of it. What depends on
//! the scale at which it is measured comes from probes: small patches at the survey's own density.

use bytemuck::{Pod, Zeroable};
use impasto_formats::asset::{Manifest, Picture, Staging};
use impasto_import::{Position, Up};
use rayon::prelude::*;
use serde::{Deserialize, Serialize};

use super::points::{Fitting, Local, Point};
use super::split::{Piece, SURVEYED};
use super::{Context, survey};
use crate::curvature::{self, Curvature};
use crate::disk::{Gathered, Located, Margin, Shelf, shelve};
use crate::job::{Step, require};
use crate::math::{Box3, Place, percentile, sparse};
use crate::morton::Curve;
use crate::segment::{Palette, strong_curvature};
use crate::space::{Space, check_scale};
use crate::survey::Survey;
use crate::tiling::{self, Tile};
use crate::viewpoint::Front;
use crate::visibility::{self, Directions};
use crate::{BakeError, MEMORY_MIN, discs, field, hierarchy, staging};

pub const RECORD: &str = "plan";
/// The shelf of [`Horizon`]s. It has one file, or none if one tile sees the whole model.
pub const HORIZONS: &str = "horizons";

const PROBES: usize = 64;
const PROBE_POINTS: usize = 1024;
const PROBE_MARGIN: Margin = Margin { spacings: 4.0, least: 0.0, records_max: 2 * PROBE_POINTS };
/// Nearer than this many of its own sizes, the overview is too coarse to tell what covers a point.
const HORIZON_MIN: f32 = 4.0;
/// A scan's colours are noisy, and are stored to within one level of 255.
const SCAN_COLOR_STEP: u8 = 3;
/// Positions must count in the steps of the finest level, with bits to spare.
const SPACINGS_ACROSS_MAX: f64 = 1e14;

#[derive(Serialize, Deserialize)]
pub struct Plan {
    pub space: Space,
    /// Complete but for its root, and its counts of spheres, pages and regions.
    pub manifest: Manifest,
    pub piece_bounds: Vec<Box3<f64>>,
    pub horizon_bounds: Vec<Box3<f64>>,
    pub tiles: Vec<Tile>,
    pub survey_tiles: Vec<Tile>,
    pub fitting: Fitting,
    /// The typical distance between surveyed points.
    pub survey_spacing: f32,
    pub plain_anisotropy: f32,
    pub palette: Palette,
}

/// The directions in which far parts of the model hide the sky from a point of the overview.
#[repr(C)]
#[derive(Clone, Copy, Pod, Zeroable)]
pub struct Horizon {
    position: Position,
    pub covered: Directions,
}

impl Located for Horizon {
    fn position(&self) -> Position {
        self.position
    }
}

pub fn run(context: &Context, memory: u64) -> Result<(), BakeError> {
    let (order, scratch) = (&context.order, &context.scratch);
    require(memory, MEMORY_MIN / 2 + 3 * context.size_of_results(Step::Split)?)?;
    let pieces: Vec<Piece> = context.results(Step::Split)?;
    let piece_bounds: Vec<_> = pieces.iter().map(|piece| piece.bounds).collect();
    let bounds = piece_bounds.iter().copied().fold(Box3::empty(), Box3::union);
    check_scale(bounds)?;
    let fitting = pieces[0].fitting;
    let sample: Vec<Point> = pieces.into_iter().flat_map(|piece| piece.sample).collect();
    let mut places: Vec<Place> = sample.iter().map(|point| point.position.into()).collect();
    let records: Vec<Point> = sparse(&sample, order.overview_points()).copied().collect();
    let (stride, sample_stride) = (order.survey_stride(), order.sample_stride());
    let overview_stride = sample_stride * (sample.len() / order.overview_points()).max(1);
    drop(sample);

    let positions: Vec<Position> = sparse(&records, 20_000).map(|point| point.position).collect();
    let space = if order.is_scan() {
        Space::around_scan(&positions, order.up, order.usual_up)
    } else {
        Space::around(&positions, order.up.unwrap_or(Up::Y))
    };
    let draw_and_probe = || {
        let tiles = tiling::cut(&mut places, sample_stride, order.tile_points);
        let survey_tiles = tiling::cut(&mut places, sample_stride / stride, order.survey_tile_points);
        let cells = tiling::cut(&mut places, sample_stride / stride, PROBE_POINTS);
        let shelf = Shelf { scratch, kind: SURVEYED, bounds: &piece_bounds };
        let probe = |cell: &Tile| probe(context, &shelf, cell, &space, fitting);
        (
            tiles,
            survey_tiles,
            cells.par_iter().step_by(cells.len().div_ceil(PROBES)).map(probe).collect::<Result<Vec<_>, _>>(),
        )
    };
    let oversee = || {
        let gathered = Gathered { own: records.len(), records };
        let Local { cloud, index, points, .. } =
            Local::new(gathered, &space, fitting, overview_stride, order.has_color);
        let mut overview = Survey::new(cloud, &index, 0);
        let far = (survey::HORIZON * (stride as f32 / overview_stride as f32).sqrt()).max(HORIZON_MIN);
        let covered = visibility::covered(&overview, far);
        overview.face_the_open(&visibility::sides(&overview, |point| covered[point][0]));
        let horizon = |(point, [_, covered]): (Point, [Directions; 2])| Horizon { position: point.position, covered };
        let horizons: Vec<Horizon> = points.into_iter().zip(covered).map(horizon).collect();
        (curvature::estimate(&overview), overview, horizons)
    };
    let ((tiles, survey_tiles, probes), (curvatures, overview, horizons)) = rayon::join(draw_and_probe, oversee);

    let (sizes, probed): (Vec<f32>, Vec<Curvature>) = probes?.into_iter().flatten().unzip();
    let survey_spacing = percentile(sizes.iter().copied(), 0.5);
    let (fitting, spacing) = match fitting {
        Fitting::Mesh(size) => (fitting, size),
        Fitting::Scan(_) => {
            // Probes may miss the densest and the sparsest parts of a scan, which the overview cannot.
            let probed = sizes.iter().map(|size| size / (stride as f32).sqrt());
            let overseen = overview.areas.iter().map(|area| (area / overview_stride as f32).sqrt());
            let median = survey_spacing / (stride as f32).sqrt();
            let spread = percentile(overseen.clone(), 0.02) / percentile(overseen.clone(), 0.5);
            let smallest = percentile(probed.clone(), 0.02).min(median * spread);
            let size_max = discs::size_limit(probed).max(discs::size_limit(overseen));
            (Fitting::Scan(Some(size_max)), hierarchy::finest_spacing(smallest, median))
        }
    };
    if bounds.extent().max() > SPACINGS_ACROSS_MAX * f64::from(spacing) {
        return Err(BakeError::Scale);
    }

    let front = space.sensor.map_or(if order.faces_z { Front::Z } else { Front::Unknown }, Front::Sensor);
    let (staging, palette) = rayon::join(
        || staging::stage(&overview, &curvatures, front),
        || Palette::new(&overview, &curvatures, strong_curvature(&probed, survey_spacing), &order.segmentation),
    );
    let picture = order.layout.as_ref().map(|layout| Picture {
        centre: space.point(&[0.0; 3]).into(),
        aspect: layout.aspect as f32,
        is_relief: layout.is_relief,
        is_guided: layout.is_guided(),
    });
    let staging = if picture.is_some() { Staging { yaw: 0.0, pitch: 0.0, stands: false, ..staging } } else { staging };
    let manifest = Manifest {
        picture,
        parts: order.parts.names.clone(),
        origin: space.origin.into(),
        model_from_source: space.model_from_source.transpose().into(),
        has_color: order.has_color,
        is_scan: order.is_scan(),
        color_step: if order.is_scan() { SCAN_COLOR_STEP } else { 1 },
        spacing,
        staging,
        ..Manifest::default()
    };
    let store_horizons = || shelve(scratch, HORIZONS, 0, &horizons, &Curve::through(&overview.positions));
    let horizon_bounds = (survey_tiles.len() > 1).then(store_horizons).into_iter().collect::<Result<_, _>>()?;
    let plain_anisotropy = field::plain_anisotropy(&probed, survey_spacing);
    let plan = Plan {
        space,
        manifest,
        piece_bounds,
        horizon_bounds,
        tiles,
        survey_tiles,
        fitting,
        survey_spacing,
        plain_anisotropy,
        palette,
    };
    scratch.save(RECORD, &plan)
}

/// The size and the curvature at each surveyed point of `cell`.
fn probe(
    context: &Context,
    shelf: &Shelf,
    cell: &Tile,
    space: &Space,
    fitting: Fitting,
) -> Result<Vec<(f32, Curvature)>, BakeError> {
    let (order, gathered) = (&context.order, shelf.gather(cell, PROBE_MARGIN)?);
    let local = Local::new(gathered, &space.moved_to(cell.origin).0, fitting, order.survey_stride(), order.has_color);
    let survey = Survey::new(local.cloud, &local.index, 0);
    let measures = survey.areas.iter().map(|area| area.sqrt()).zip(curvature::estimate(&survey));
    Ok(measures.zip(local.is_own).filter_map(|(measures, is_own)| is_own.then_some(measures)).collect())
}
