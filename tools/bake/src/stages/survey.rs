//! Surveys one tile: how open and how curved it is, where strokes should run, and its regions.

use bytemuck::{Pod, Zeroable};
use impasto_import::Position;
use rayon::prelude::*;
use serde::{Deserialize, Serialize};

use super::Context;
use super::plan::{HORIZONS, Horizon, Plan};
use super::points::Local;
use super::split::SURVEYED;
use crate::disk::{Gathered, Located, Margin, Scratch, Shelf, shelve};
use crate::field::{self, Centre, Field, Lattice};
use crate::job::Step;
use crate::math::{Box3, Tensor, V3};
use crate::morton::Curve;
use crate::neighbours::Index;
use crate::segment::{self, Patch, Summary};
use crate::space::Space;
use crate::survey::Survey;
use crate::tiling::Tile;
use crate::visibility::{self, Directions, Sides};
use crate::{BakeError, curvature};

/// The shelves of [`Finding`]s and of [`PlacedCentre`]s.
pub const FINDINGS: &str = "findings";
pub const CENTRES: &str = "centres";

/// What covers a point from within this many spacings is found by its own tile.
pub const HORIZON: f32 = 24.0;
const MARGIN_SPACINGS: f64 = 32.0;
/// A point takes its horizon from this many points of the overview, a share of the directions from each.
const HORIZONS_MIXED: usize = 4;
/// A region's mean direction is taken from one of its points in this many.
const DIRECTION_STRIDE: usize = 16;

/// What was measured at a surveyed point.
#[repr(C)]
#[derive(Clone, Copy, Pod, Zeroable)]
pub struct Finding {
    position: Position,
    pub normal: V3,
    pub openness: f32,
    pub curvature: f32,
    pub j: f32,
    /// Its part of a region, by that part's number in its tile.
    pub part: u32,
    /// That tile's number, over a bit which says that the point's back is seen.
    tile_and_back: u32,
}

impl Finding {
    pub fn tile(&self) -> usize {
        self.tile_and_back as usize >> 1
    }

    pub fn back_is_seen(&self) -> bool {
        self.tile_and_back & 1 != 0
    }
}

impl Located for Finding {
    fn position(&self) -> Position {
        self.position
    }
}

#[repr(C)]
#[derive(Clone, Copy, Pod, Zeroable)]
pub struct PlacedCentre {
    position: Position,
    pub centre: Centre,
}

impl Located for PlacedCentre {
    fn position(&self) -> Position {
        self.position
    }
}

#[derive(Serialize, Deserialize)]
pub struct Surveyed {
    /// Around its findings, and so around its centres.
    pub bounds: Box3<f64>,
    pub patch: Patch,
}

pub fn run(context: &Context, task: usize) -> Result<(), BakeError> {
    let (order, scratch, plan) = (&context.order, &context.scratch, context.plan()?);
    let tile = &plan.survey_tiles[task];
    let (space, origin) = plan.space.moved_to(tile.origin);
    let margin = Margin { spacings: MARGIN_SPACINGS, least: 0.0, records_max: order.survey_tile_points / 2 + 20_000 };
    let gathered = Shelf { scratch, kind: SURVEYED, bounds: &plan.piece_bounds }.gather(tile, margin)?;
    let Local { cloud, index, points, is_own } =
        Local::new(gathered, &space, plan.fitting, order.survey_stride(), order.has_color);
    let mut survey =
        Survey { spacing: plan.survey_spacing, ..Survey::new(cloud, &index, order.segmentation.j_neighbours) };
    let own = || (0..is_own.len()).filter(|&point| is_own[point]);

    let far = far_cover(scratch, plan, tile, &space, index)?;
    let near = visibility::covered(&survey, 0.0);
    let sides = visibility::sides(&survey, |point| near[point][0] | far.get(point).unwrap_or(&0));
    drop((near, far));
    survey.face_the_open(&sides);
    let openness = survey.graph.blur(&sides.iter().map(Sides::openness).collect::<Vec<_>>());
    let curvatures = curvature::estimate(&survey);

    let (features, lattice) =
        (field::features(&survey, &curvatures, plan.plain_anisotropy), Lattice::new(survey.spacing, origin));
    let feature = |point: usize| (survey.positions[point], features[point]);
    let placed = |centre: Centre| PlacedCentre { position: space.source(&centre.position), centre };
    let centres: Vec<_> = lattice.centres(own().map(feature)).into_iter().map(placed).collect();
    let field = Field::new(&lattice.centres((0..survey.len()).map(feature)), &lattice);
    drop(features);

    let regions = segment::segment(&survey, &curvatures, &plan.palette, &order.segmentation);
    let (mut patch, parts) = Patch::cut(&survey, &regions, &is_own, |point| points[point].name());
    let mut members = vec![Vec::new(); patch.parts()];
    own().for_each(|point| members[parts[point].unwrap_or(0) as usize].push(point));
    let (spacing, direction) = (plan.manifest.spacing, field.sampler());
    let summary = |members: &Vec<usize>| {
        let line = |&point: &usize| Tensor::line(direction(&survey.positions[point], &survey.normals[point]), 1.0);
        let of_point =
            |&point: &usize| Summary::of_point(&survey, point, &curvatures[point], regions.j[point], spacing);
        let lines = members.iter().step_by(DIRECTION_STRIDE).map(line).sum();
        Summary::of(members.iter().map(of_point)).placed(lines, origin.cast() / spacing)
    };
    patch.summaries = members.par_iter().map(summary).collect();

    let finding = |point: usize| Finding {
        position: points[point].position,
        normal: survey.normals[point],
        openness: openness[point],
        curvature: curvatures[point].major.abs(),
        j: regions.j[point],
        part: parts[point].unwrap_or(0),
        tile_and_back: (task as u32) << 1 | u32::from(sides[point].back_is_seen()),
    };
    let findings: Vec<Finding> = own().map(finding).collect();
    let bounds = store(scratch, FINDINGS, task, &findings)?.union(store(scratch, CENTRES, task, &centres)?);
    scratch.save(&Step::Survey.record(task), &Surveyed { bounds, patch })
}

fn store<T: Located>(scratch: &Scratch, kind: &str, task: usize, records: &[T]) -> Result<Box3<f64>, BakeError> {
    shelve(scratch, kind, task, records, &Curve::new(records.len(), |number| records[number].position().into()))
}

/// The directions in which far parts of the model cover each of `points`. Empty if there are none.
fn far_cover(
    scratch: &Scratch,
    plan: &Plan,
    tile: &Tile,
    space: &Space,
    points: Index,
) -> Result<Vec<Directions>, BakeError> {
    let margin = Margin { spacings: MARGIN_SPACINGS, least: 0.0, records_max: 100_000 };
    let Gathered { records, .. } =
        Shelf { scratch, kind: HORIZONS, bounds: &plan.horizon_bounds }.gather::<Horizon>(tile, margin)?;
    if records.is_empty() {
        return Ok(Vec::new());
    }
    let index = Index::new(&records.iter().map(|horizon| space.point(&horizon.position())).collect::<Vec<_>>());
    Ok(index.map_nearest(&points, HORIZONS_MIXED, 1, |packet, covers| {
        for (lane, cover) in covers.iter_mut().enumerate() {
            let share = |(rank, found): (usize, &[u32; _])| {
                records[found[lane] as usize].covered & 0x1111_1111_1111_1111 << rank
            };
            *cover = packet.nearest.iter().cycle().take(HORIZONS_MIXED).enumerate().map(share).sum();
        }
    }))
}
