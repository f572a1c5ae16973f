//! The sphere hierarchy: Chi and Lee 2006, §3.2.
//!
//! The paper puts region merges on top of one tree and covariance splits below, so a million small
//! regions stay a million strokes however far the camera is. Here each level is evenly spaced and
//! twice as wide as the last. Before a level is made, regions smaller than its spheres merge into
//! their neighbours; each region that remains is then split by covariance, alone.

mod sphere;
pub mod split;

use impasto_formats::asset::Node;
use rayon::prelude::*;

use crate::Progress;
use crate::math::{V3, percentile, sparse};
use crate::segment::RegionGraph;
use split::Item;

const CHILDREN_MAX: usize = 16;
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

/// The spheres of one level: parents first, then the leaves that are of this level's size.
#[derive(Default)]
pub struct Level {
    pub nodes: Vec<Node>,
    /// Spheres of the level below, family by family.
    members: Vec<u32>,
    /// Where each parent's family ends in `members`.
    family_ends: Vec<u32>,
}

impl Level {
    /// A sphere's children on the level below. A leaf has none.
    pub fn children(&self, node: usize) -> &[u32] {
        let Some(&end) = self.family_ends.get(node) else { return &[] };
        let start = node.checked_sub(1).map_or(0, |previous| self.family_ends[previous]);
        &self.members[start as usize..end as usize]
    }
}

/// The spacing of level 0: the median leaf's size, halved until it suits the smallest leaves.
pub fn finest_spacing(sizes: &[f32]) -> f32 {
    let [smallest, median] = [0.02, 0.5].map(|share| percentile(sparse(sizes, 100_000).copied(), share));
    median / (median / smallest).log2().floor().min(12.0).exp2()
}

/// The levels, finest first. The last holds one sphere. `is_oriented` says that normals have a sign.
pub fn build(
    mut leaves: Vec<Node>,
    mut graph: RegionGraph,
    finest: f32,
    is_oriented: bool,
    progress: &dyn Progress,
) -> Vec<Level> {
    let mut group_from_region: Vec<u32> = (0..graph.groups.len() as u32).collect();
    // Where a scan is sparse its leaves are large, and enter the hierarchy higher up.
    let mut leaves_of = |spacing: f32| {
        let larger = leaves.extract_if(.., |leaf| leaf.size > spacing * std::f32::consts::SQRT_2).collect();
        let own = std::mem::replace(&mut leaves, larger);
        (own, leaves.len())
    };
    let (nodes, mut waiting) = leaves_of(finest);
    let mut levels = vec![Level { nodes, ..Level::default() }];
    let mut spacing = finest;
    while let Some(below) = levels.last().filter(|below| below.nodes.len() + waiting > 1) {
        spacing *= 2.0;
        let merged = graph.absorb_smaller(REGION_SHARE_MIN * spacing * spacing);
        group_from_region.iter_mut().for_each(|group| *group = merged[*group as usize]);
        let mut level = parents(&Below { nodes: &below.nodes, is_oriented }, &group_from_region, spacing);
        progress.advance(level.nodes.len() as u64);
        let own;
        (own, waiting) = leaves_of(spacing);
        level.nodes.extend(own);
        levels.push(level);
    }
    levels
}

/// The spheres that are being grouped.
struct Below<'a> {
    nodes: &'a [Node],
    is_oriented: bool,
}

fn parents(below: &Below, group_from_region: &[u32], spacing: f32) -> Level {
    let nodes = below.nodes;
    let group = |node: &Node| u64::from(group_from_region[node.region as usize]);
    let mut keys: Vec<u64> =
        nodes.par_iter().enumerate().map(|(index, node)| group(node) << 32 | index as u64).collect();
    keys.par_sort_unstable();
    let item = |&key: &u64| {
        let node = &nodes[key as u32 as usize];
        Item::new(node.centre, (node.size / spacing).powi(2), key as u32)
    };
    let mut items: Vec<Item> = keys.par_iter().map(item).collect();

    let mut rest = items.as_mut_slice();
    let groups: Vec<_> =
        keys.chunk_by(|a, b| a >> 32 == b >> 32).filter_map(|group| rest.split_off_mut(..group.len())).collect();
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

    let level = Level { nodes: Vec::new(), members: items.iter().map(|item| item.index).collect(), family_ends };
    let parent = |parent| sphere::enclose(level.children(parent).iter().map(|&child| &nodes[child as usize]));
    Level { nodes: (0..level.family_ends.len()).into_par_iter().map(parent).collect(), ..level }
}

/// Reorders `items` into families of about one sphere's area, and lists their sizes.
fn divide(items: &mut [Item], below: &Below, spacing: f32, family_sizes: &mut Vec<u8>) {
    let len = items.len();
    let families = (split::total_weight(items).round() as usize).max(len.div_ceil(CHILDREN_MAX)).min(len);
    let node = |item: &Item| &below.nodes[item.index as usize];
    let (normal, color) =
        (|item: &Item| V3::from(node(item).normal), |item: &Item| V3::from(node(item).color.map(f32::from)));
    let differ = |value: &dyn Fn(&Item) -> V3, limit: f32| {
        items.iter().any(|item| (value(item) - value(&items[0])).norm() > limit)
    };
    let (first, second) = match families {
        1 if is_compact(items, spacing) => return family_sizes.push(len as u8),
        1 => split::at_gap(items, |item| item.position),
        // The last few cuts part the two faces of a thin wall, and the two sides of a colour's edge.
        2..=4 if below.is_oriented && differ(&normal, OPPOSED_NORMALS) => split::at_gap(items, normal),
        2..=4 if differ(&color, COLOR_STEP) => split::at_gap(items, color),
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

fn is_compact(items: &[Item], spacing: f32) -> bool {
    let near = |a: &Item, b: &Item| (a.position - b.position).norm_squared() <= (SPREAD_MAX * spacing).powi(2);
    items.iter().enumerate().all(|(index, a)| items[..index].iter().all(|b| near(a, b)))
}
