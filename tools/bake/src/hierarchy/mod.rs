//! The sphere hierarchy: Chi and Lee 2006, §3.2.
//!
//! The paper puts region merges on top of one tree and covariance splits below, so a million small
//! regions stay a million strokes however far the camera is. Here each level is evenly spaced and
//! twice as wide as the last. Before a level is made, regions smaller than its spheres merge into
//! their neighbours; each region that remains is then split by covariance, alone.

pub mod graft;
mod sphere;
pub mod split;

use impasto_formats::asset::{FAMILY_MAX, Node};
use rayon::prelude::*;

use crate::math::{Place, V3, middle};
use crate::segment::RegionGraph;
use graft::Graft;
use split::Item;

/// A region keeps its own spheres while it has this share of a sphere's area.
const REGION_SHARE_MIN: f32 = 0.5;
/// No two children lie farther apart than this many spacings, so a sphere never spans a gap.
const SPREAD_MAX: f32 = 1.5;
/// Unit normals this far apart are 120° apart.
const OPPOSED_NORMALS: f32 = 1.73;
/// A distance in 8-bit sRGB that is an edge, even within a region.
const COLOR_STEP: f32 = 40.0;
/// Smaller sets are not worth a task of their own.
const PARALLEL_MIN: usize = 4096;
const FAMILIES_AT_ONCE: usize = 64;

/// The spheres of one level: parents first, then the leaves that are of this level's size.
#[derive(Default)]
pub struct Level {
    pub nodes: Vec<Node>,
    /// Spheres of the level below, family by family.
    members: Vec<u32>,
    /// Where each parent's family ends in `members`.
    family_ends: Vec<u32>,
    /// How many leaves each parent has beneath it, up to 255.
    leaf_counts: Vec<u8>,
    /// Where each sphere came from, in the hierarchy over the tiles. It is empty within a tile.
    pub grafts: Vec<Graft>,
}

impl Level {
    pub fn leaves_under(&self, node: usize) -> u8 {
        self.leaf_counts.get(node).copied().unwrap_or(1)
    }

    /// A sphere's children on the level below. A leaf has none.
    pub fn children(&self, node: usize) -> &[u32] {
        &self.members[self.family(node)]
    }

    fn family(&self, node: usize) -> std::ops::Range<usize> {
        let Some(&end) = self.family_ends.get(node) else { return 0..0 };
        node.checked_sub(1).map_or(0, |previous| self.family_ends[previous] as usize)..end as usize
    }
}

/// The spacing of level 0: the median leaf's size, halved until it suits the smallest leaves.
pub fn finest_spacing(smallest: f32, median: f32) -> f32 {
    median / (median / smallest).log2().floor().clamp(0.0, 12.0).exp2()
}

/// Where a scan is sparse its leaves are large, and enter the hierarchy higher up.
pub fn level_of_leaf(size: f32, finest: f32) -> usize {
    std::iter::successors(Some(finest * std::f32::consts::SQRT_2), |limit| Some(limit * 2.0))
        .take_while(|&limit| size > limit)
        .count()
}

/// The levels over `leaves`, which are given level by level. The last holds one sphere.
///
/// A sphere's `region` is its number in `graph`. `is_oriented` says that normals have a sign.
pub fn build(leaves: Vec<Vec<Node>>, mut graph: Option<RegionGraph>, finest: f32, is_oriented: bool) -> Vec<Level> {
    let mut group_from_region: Vec<u32> = (0..graph.as_ref().map_or(0, |graph| graph.groups.len() as u32)).collect();
    let mut waiting = leaves.into_iter();
    let mut levels = vec![Level { nodes: waiting.next().unwrap_or_default(), ..Level::default() }];
    let mut spacing = finest;
    while let Some(below) = levels.last().filter(|below| below.nodes.len() > 1 || waiting.len() > 0) {
        spacing *= 2.0;
        if let Some(graph) = &mut graph {
            let merged = graph.absorb_smaller(REGION_SHARE_MIN * spacing * spacing);
            group_from_region.iter_mut().for_each(|group| *group = merged[*group as usize]);
        }
        let leaves = waiting.next().unwrap_or_default();
        let mut level = parents(&Below { nodes: &below.nodes, is_oriented }, &group_from_region, spacing, leaves.len());
        let leaves_under = |parent| {
            level
                .children(parent)
                .iter()
                .fold(0u8, |sum, &child| sum.saturating_add(below.leaves_under(child as usize)))
        };
        level.leaf_counts = (0..level.nodes.len()).map(leaves_under).collect();
        level.nodes.extend(leaves);
        levels.push(level);
    }
    levels
}

/// The spheres that are being grouped.
struct Below<'a> {
    nodes: &'a [Node],
    is_oriented: bool,
}

/// Leaves `room` for more spheres.
fn parents(below: &Below, group_from_region: &[u32], spacing: f32, room: usize) -> Level {
    let nodes = below.nodes;
    let group = |node: &Node| group_from_region.get(node.region as usize).map_or(0, |&group| group as usize);
    let mut starts = vec![0; group_from_region.len().max(1)];
    nodes.iter().for_each(|node| starts[group(node)] += 1);
    let counts = starts.clone();
    starts.iter_mut().fold(0, |sum, start| sum + std::mem::replace(start, sum));
    let (mut items, origin) = (vec![Item::default(); nodes.len()], middle(nodes.iter().map(|node| node.centre)));
    for (index, node) in nodes.iter().enumerate() {
        let (position, next) = ((Place::from(node.centre) - origin).cast(), &mut starts[group(node)]);
        items[*next] = Item { color: node.color, ..Item::new(position, (node.size / spacing).powi(2), index as u32) };
        *next += 1;
    }

    let mut rest = items.as_mut_slice();
    let groups: Vec<_> =
        counts.into_iter().filter(|&count| count > 0).filter_map(|count| rest.split_off_mut(..count)).collect();
    let family_sizes = groups.into_par_iter().flat_map_iter(|group| {
        let mut sizes = Vec::new();
        divide(group, below, spacing, &mut sizes);
        sizes
    });
    let mut end = 0;
    let running_total = |size: u8| {
        end += u32::from(size);
        end
    };
    let family_ends = family_sizes.collect::<Vec<u8>>().into_iter().map(running_total).collect();

    let level = Level { members: items.iter().map(|item| item.index).collect(), family_ends, ..Level::default() };
    // Fetching many families at once lets their cache misses overlap.
    let enclose_run = |(run, parents): (usize, &mut [Node])| {
        let numbers = run * FAMILIES_AT_ONCE..run * FAMILIES_AT_ONCE + parents.len();
        let members = &level.members[level.family(numbers.start).start..level.family(numbers.end - 1).end];
        let children: Vec<Node> = members.iter().map(|&child| nodes[child as usize]).collect();
        let mut rest = children.as_slice();
        let families = numbers.filter_map(|parent| rest.split_off(..level.family(parent).len()));
        parents.iter_mut().zip(families).for_each(|(parent, family)| *parent = sphere::enclose(family));
    };
    let mut parents = Vec::with_capacity(level.family_ends.len() + room);
    parents.resize(level.family_ends.len(), Node::default());
    parents.par_chunks_mut(FAMILIES_AT_ONCE).enumerate().for_each(enclose_run);
    Level { nodes: parents, ..level }
}

/// Reorders `items` into families of about one sphere's area, and lists their sizes.
fn divide(items: &mut [Item], below: &Below, spacing: f32, family_sizes: &mut Vec<u8>) {
    let len = items.len();
    let families = (split::total_weight(items).round() as usize).max(len.div_ceil(FAMILY_MAX)).min(len);
    let normal = |item: &Item| V3::from(below.nodes[item.index as usize].normal);
    let color = |item: &Item| V3::new(item.color[0].into(), item.color[1].into(), item.color[2].into());
    let (first, second) = match families {
        1 if is_compact(items, spacing) => return family_sizes.push(len as u8),
        1 => split::at_gap(items, |item| item.position),
        // The last few cuts part the two faces of a thin wall, and the two sides of a colour's edge.
        2..=4 if below.is_oriented && differ(items, normal, OPPOSED_NORMALS) => split::at_gap(items, normal),
        2..=4 if differ(items, color, COLOR_STEP) => split::at_gap(items, color),
        _ => split::by_share(items, (families / 2) as f32 / families as f32),
    };
    if len < PARALLEL_MIN {
        divide(first, below, spacing, family_sizes);
        divide(second, below, spacing, family_sizes);
    } else {
        let mut more = Vec::new();
        rayon::join(|| divide(first, below, spacing, family_sizes), || divide(second, below, spacing, &mut more));
        family_sizes.extend(more);
    }
}

fn differ(items: &[Item], value: impl Fn(&Item) -> V3, limit: f32) -> bool {
    let first = value(&items[0]);
    items.iter().any(|item| (value(item) - first).norm_squared() > limit * limit)
}

fn is_compact(items: &[Item], spacing: f32) -> bool {
    let near = |a: &Item, b: &Item| (a.position - b.position).norm_squared() <= (SPREAD_MAX * spacing).powi(2);
    items.iter().enumerate().all(|(index, a)| items[..index].iter().all(|b| near(a, b)))
}
