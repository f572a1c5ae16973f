//! Bakes one tile: its leaves, the spheres over them, and the pages of its fine levels.

use impasto_formats::asset::{Node, PageStack};
use serde::{Deserialize, Serialize};

use super::Context;
use super::plan::Plan;
use super::points::{Local, Point};
use super::split::POINTS;
use super::surroundings::{LocalRegions, Surroundings};
use crate::BakeError;
use crate::disk::{Margin, Shelf};
use crate::field::Lattice;
use crate::hierarchy::{self, graft::Crown};
use crate::job::Step;
use crate::math::{V3, aligned};
use crate::pages::{Origin, Pager, Written};
use crate::segment::RegionGraph;
use crate::tiling::Tile;

const POINT_MARGIN: Margin = Margin { spacings: 8.0, least: 0.0, records_max: 100_000 };

/// Where nothing guides them, a picture's strokes flow rightwards, or else upwards.
const PICTURE_FLOW: V3 = V3::new(1.0, 0.3, 0.0);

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
    let Leaves { by_level: leaves, graph, regions } = leaves(context, plan, &plan.tiles[task])?;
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

struct Leaves {
    by_level: Vec<Vec<Node>>,
    graph: RegionGraph,
    /// The model's number for each region of the graph.
    regions: Vec<u32>,
}

fn leaves(context: &Context, plan: &Plan, tile: &Tile) -> Result<Leaves, BakeError> {
    let (order, (space, origin)) = (&context.order, plan.space.moved_to(tile.origin));
    let around = Surroundings::load(context, tile, &space, &Lattice::new(plan.survey_spacing, origin))?;
    let gathered = points(context, plan).gather(tile, POINT_MARGIN)?;
    let Local { cloud, index, is_own, points } = Local::new(gathered, &space, plan.fitting, 1, order.has_color);
    let parts: Vec<u16> = points.iter().map(|point| point.part).collect();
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
        let mut direction = around.directions[nearest as usize];
        if let Some(layout) = &order.layout {
            let given = layout.direction_at(&space.source(&cloud.positions[leaf]));
            direction = given.map_or(aligned(direction, &PICTURE_FLOW), V3::from);
        }
        leaves[level_of(leaf)].push(Node {
            centre: (origin + cloud.positions[leaf].cast()).into(),
            size: disc.size,
            radius: disc.radius,
            normal: if cloud.is_scan { aligned(disc.normal, &finding.normal) } else { disc.normal }.into(),
            cone: disc.cone,
            // A leaf between surveyed points may lie on a face that none of them does.
            two_sided: cloud.is_scan || finding.back_is_seen() || disc.normal.dot(&finding.normal) < 0.0,
            direction: direction.into(),
            color: cloud.colors[leaf],
            openness: finding.openness,
            curvature: finding.curvature,
            j: finding.j,
            region: regions.of(like).unwrap_or_default(),
            part: parts[leaf],
            child_page: None,
        });
    }
    let touching = (0..around.findings.len()).flat_map(|a| around.graph.adjacent(a).map(move |b| [a as u32, b as u32]));
    let touching = touching.filter_map(|[a, b]| Some([regions.of(a)?, regions.of(b)?])).filter(|[a, b]| a != b);
    Ok(Leaves {
        by_level: leaves,
        graph: RegionGraph::new(regions.groups.clone(), touching).bridged(),
        regions: regions.numbers,
    })
}
