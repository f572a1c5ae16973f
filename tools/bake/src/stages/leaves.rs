//! Bakes one tile: its leaves, the spheres over them, and the pages of its fine levels.

use std::collections::HashMap;
use std::collections::hash_map::Entry;

use impasto_formats::asset::{Node, PageStack};
use impasto_formats::color::oklab_from_srgb;
use serde::{Deserialize, Serialize};

use super::Context;
use super::plan::Plan;
use super::points::{Local, Point};
use super::split::POINTS;
use super::stitch::{Legend, legend_name};
use super::survey::{CENTRES, FINDINGS, Finding, PlacedCentre};
use crate::BakeError;
use crate::disk::{Located, Margin, Shelf};
use crate::field::{Field, Lattice};
use crate::hierarchy::{self, graft::Crown};
use crate::job::Step;
use crate::math::{V3, aligned};
use crate::neighbours::{Graph, Index};
use crate::pages::{Origin, Pager, Written};
use crate::segment::{Feature, Group, RegionGraph};
use crate::space::Space;
use crate::tiling::Tile;

const POINT_MARGIN: Margin = Margin { spacings: 8.0, least: 0.0, records_max: 100_000 };
const FINDING_MARGIN: Margin = Margin { spacings: 4.0, least: 0.0, records_max: 50_000 };
/// The widest basis functions are 16 cells apart, and each reaches past its next neighbour.
const CENTRE_MARGIN_CELLS: f64 = 48.0;
/// A leaf takes the findings of the nearest surveyed point, and its region or that of these many neighbours.
const CANDIDATES: usize = 4;

#[derive(Serialize, Deserialize)]
pub struct Baked {
    pub crown: Crown,
    /// The pages that the crown's first level names.
    pub children: Vec<Written>,
    pub leaves: u64,
    /// The spheres on each level under the crown.
    pub nodes: Vec<u64>,
    pub pages: u64,
    pub len: u64,
    pub checksum: u32,
}

pub fn pages_name(task: usize) -> String {
    format!("pages-{task}")
}

fn points<'a>(context: &'a Context, plan: &'a Plan) -> Shelf<'a> {
    Shelf { scratch: &context.scratch, kind: POINTS, bounds: &plan.piece_bounds }
}

pub fn read_ahead(context: &Context, task: usize) {
    if let Ok(plan) = context.plan() {
        points(context, plan).read_ahead::<Point>(&plan.tiles[task], POINT_MARGIN);
    }
}

pub fn run(context: &Context, task: usize) -> Result<(), BakeError> {
    let (order, plan) = (&context.order, context.plan()?);
    let (manifest, is_oriented) = (&plan.manifest, !order.is_scan());
    let (leaves, graph, regions) = leaves(context, plan, &plan.tiles[task])?;
    let count = leaves.iter().map(|level| level.len() as u64).sum();
    let levels = hierarchy::build(leaves, Some(graph), manifest.spacing, is_oriented);
    let (mut crown, lowest) = Crown::of(&levels, &regions);
    let origin = Origin::Leaves { survey_stride: order.survey_stride(), regions: &regions };
    let mut pager = Pager { manifest, levels: &levels, origin, stack: PageStack::above(0), count: 0 };
    let (children, lowest) = pager.write_under(crown.first_level, lowest);
    crown.levels[0].iter_mut().zip(lowest).for_each(|((node, _), named)| *node = named);
    let (pages, bytes) = (pager.count, pager.stack.into_blocks().concat());
    context.scratch.write(&pages_name(task), |out| out.write_all(&bytes))?;
    let nodes = levels[..crown.first_level].iter().map(|level| level.nodes.len() as u64).collect();
    let (len, checksum) = (bytes.len() as u64, crc32fast::hash(&bytes));
    context
        .scratch
        .save(&Step::Pages.record(task), &Baked { crown, children, leaves: count, nodes, pages, len, checksum })
}

/// What the survey found in and around a tile.
struct Surroundings {
    findings: Vec<Finding>,
    index: Index,
    graph: Graph,
    directions: Vec<V3>,
    /// The region of each finding, and that region's mean feature.
    regions: Legend,
}

impl Surroundings {
    fn load(context: &Context, tile: &Tile, space: &Space, lattice: &Lattice) -> Result<Self, BakeError> {
        let shelf =
            |kind| Ok::<_, BakeError>(Shelf { scratch: &context.scratch, kind, bounds: &context.atlas()?.bounds });
        let margin =
            Margin { spacings: CENTRE_MARGIN_CELLS, least: 2.0 * f64::from(lattice.cell), records_max: 50_000 };
        let moved = |placed: PlacedCentre| placed.centre.at(space.point(&placed.position()));
        let centres: Vec<_> = shelf(CENTRES)?.gather(tile, margin)?.records.into_iter().map(moved).collect();
        let findings: Vec<Finding> = shelf(FINDINGS)?.gather(tile, FINDING_MARGIN)?.records;
        let positions: Vec<V3> = findings.iter().map(|finding| space.point(&finding.position())).collect();
        let index = Index::new(&positions);
        let directions = Field::new(&centres, lattice).directions(&index, |finding| findings[finding].normal);

        let (mut legends, mut regions) = (HashMap::<usize, Legend>::new(), Vec::with_capacity(findings.len()));
        for run in findings.chunk_by(|a, b| a.tile() == b.tile()) {
            let legend = match legends.entry(run[0].tile()) {
                Entry::Occupied(legend) => legend.into_mut(),
                Entry::Vacant(slot) => slot.insert(context.scratch.load(&legend_name(run[0].tile()))?),
            };
            regions.extend(run.iter().map(|finding| legend[finding.part as usize]));
        }
        Ok(Self { graph: Graph::over(&index, CANDIDATES), index, findings, directions, regions })
    }

    /// On a border between regions, a leaf joins the one that is closest to it in colour.
    fn most_like(&self, nearest: usize, color: [u8; 3]) -> usize {
        let region = |finding: usize| &self.regions[finding];
        let mut others = self.graph.adjacent(nearest).filter(|&other| region(other).0 != region(nearest).0).peekable();
        if others.peek().is_none() {
            return nearest;
        }
        let color = V3::from(oklab_from_srgb(color));
        let distance = |finding: usize| (region(finding).1.xyz() - color).norm_squared();
        others.fold(nearest, |best, other| if distance(other) < distance(best) { other } else { best })
    }
}

/// A tile's leaves by level, the graph of their regions, and the model's number for each of those.
fn leaves(context: &Context, plan: &Plan, tile: &Tile) -> Result<(Vec<Vec<Node>>, RegionGraph, Vec<u32>), BakeError> {
    let (order, (space, origin)) = (&context.order, plan.space.moved_to(tile.origin));
    let around = Surroundings::load(context, tile, &space, &Lattice::new(plan.survey_spacing, origin))?;
    let gathered = points(context, plan).gather(tile, POINT_MARGIN)?;
    let Local { cloud, index, is_own, points } = Local::new(gathered, &space, plan.fitting, 1, order.has_color);
    drop(points);
    let goes_by_color = order.has_color && order.survey_stride() > 1;
    // Each leaf's nearest finding, then the one whose region it takes.
    let found = around.index.map_nearest(&index, 1, 1, |packet, found| {
        for ((found, &leaf), nearest) in found.iter_mut().zip(packet.queries).zip(packet.nearest[0]) {
            let like = goes_by_color.then(|| around.most_like(nearest as usize, cloud.colors[leaf as usize]) as u32);
            *found = (nearest, like.unwrap_or(nearest));
        }
    });
    drop(index);
    let own = || (0..is_own.len()).filter(|&leaf| is_own[leaf]);

    let mut regions = LocalRegions::new(&around.regions);
    own().for_each(|leaf| regions.add(found[leaf].1, cloud.discs[leaf].size));
    let level_of = |leaf: usize| hierarchy::level_of_leaf(cloud.discs[leaf].size, plan.manifest.spacing);
    let mut counts = Vec::new();
    for level in own().map(level_of) {
        counts.resize(counts.len().max(level + 1), 0);
        counts[level] += 1;
    }
    let mut leaves: Vec<Vec<Node>> = counts.into_iter().map(Vec::with_capacity).collect();
    for leaf in own() {
        let (disc, (nearest, like)) = (cloud.discs[leaf], found[leaf]);
        let finding = &around.findings[nearest as usize];
        leaves[level_of(leaf)].push(Node {
            centre: (origin + cloud.positions[leaf].cast()).into(),
            size: disc.size,
            radius: disc.radius,
            normal: if cloud.is_scan { aligned(disc.normal, &finding.normal) } else { disc.normal }.into(),
            cone: disc.cone,
            // A leaf between surveyed points may lie on a face that none of them does.
            two_sided: cloud.is_scan || finding.back_is_seen() || disc.normal.dot(&finding.normal) < 0.0,
            direction: around.directions[nearest as usize].into(),
            color: cloud.colors[leaf],
            openness: finding.openness,
            curvature: finding.curvature,
            j: finding.j,
            region: regions.of(like).unwrap_or_default(),
            child_page: None,
        });
    }
    let touching = (0..around.findings.len()).flat_map(|a| around.graph.adjacent(a).map(move |b| [a as u32, b as u32]));
    let touching = touching.filter_map(|[a, b]| Some([regions.of(a)?, regions.of(b)?])).filter(|[a, b]| a != b);
    Ok((leaves, RegionGraph::new(regions.groups.clone(), touching).bridged(), regions.numbers))
}

/// The regions that have leaves in one tile, numbered as they are met.
struct LocalRegions {
    /// For each finding, a place in `met`: its region's number in the model, feature, and number here.
    places: Vec<u32>,
    met: Vec<(u32, Feature, Option<u32>)>,
    groups: Vec<Group>,
    numbers: Vec<u32>,
}

impl LocalRegions {
    fn new(regions: &Legend) -> Self {
        let (mut known, mut met) = (HashMap::new(), Vec::new());
        let place = |&(region, feature): &(u32, Feature)| {
            *known.entry(region).or_insert_with(|| {
                met.push((region, feature, None));
                met.len() as u32 - 1
            })
        };
        Self { places: regions.iter().map(place).collect(), met, groups: Vec::new(), numbers: Vec::new() }
    }

    /// Counts a leaf of `size` into the region of `finding`.
    fn add(&mut self, finding: u32, size: f32) {
        let (region, feature, local) = &mut self.met[self.places[finding as usize] as usize];
        let local = *local.get_or_insert_with(|| {
            self.groups.push(Group { area: 0.0, points: 0.0, feature: *feature });
            self.numbers.push(*region);
            self.groups.len() as u32 - 1
        });
        self.groups[local as usize].area += size * size;
    }

    fn of(&self, finding: u32) -> Option<u32> {
        self.met[self.places[finding as usize] as usize].2
    }
}
