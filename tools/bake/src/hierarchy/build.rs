//! Builds the levels of the hierarchy from the bottom up, by grouping the spheres of each into families.

use std::f32::consts::SQRT_2;

use impasto_formats::asset::{FAMILY_MAX, Node};
use impasto_segment::jseg::{RegionGraph, relabel};
use rayon::prelude::*;

use crate::hierarchy::level::Level;
use crate::hierarchy::sphere;
use crate::hierarchy::split::{self, Item};
use crate::math::{DVec3, Vec3, median_position};

/// Level 0 is at most this many levels finer than the median leaf.
const LEVELS_UNDER_MEDIAN_MAX: f32 = 12.0;
/// A region keeps spheres to itself while it has this share of a sphere's area.
const REGION_AREA_SHARE_MIN: f32 = 0.5;
/// No two children lie farther apart than this many spacings, so a sphere never spans a gap.
const FAMILY_SPREAD_MAX: f32 = 1.5;
/// Unit normals this far apart are 120° apart.
const OPPOSED_NORMAL_DISTANCE: f32 = 1.73;
/// A distance in 8-bit sRGB that is an edge, even within a region.
const COLOR_EDGE_DISTANCE: f32 = 40.0;
/// A set that makes at most this many families is cut by normal or by colour, where those differ. So the last
/// few cuts part the two faces of a thin wall, and the two sides of a colour's edge.
const FEATURE_CUT_FAMILIES_MAX: usize = 4;
/// Smaller sets are not worth dividing on two threads.
const PARALLEL_ITEMS_MIN: usize = 4096;
/// Fetching the children of many families at once lets their cache misses overlap.
const FAMILIES_PER_BATCH: usize = 64;

/// The spacing of level 0: the `median` size of a leaf, halved until it suits the `smallest` leaves.
pub fn finest_spacing(smallest: f32, median: f32) -> f32 {
    let halvings = (median / smallest).log2().floor().clamp(0.0, LEVELS_UNDER_MEDIAN_MAX);
    median / halvings.exp2()
}

/// The level whose spacing is nearest to `size`. Where a scan is sparse its leaves are large, and enter the
/// hierarchy higher up.
pub fn level_of_leaf(size: f32, finest_spacing: f32) -> usize {
    let mut level = 0;
    let mut size_max = finest_spacing * SQRT_2;
    while size > size_max {
        level += 1;
        size_max *= 2.0;
    }
    level
}

/// The levels over some leaves, finest first. The last level holds one sphere.
///
/// A sphere's `region` is an index into `region_graph`. Without a graph, regions are ignored.
pub fn build(
    leaves_by_level: Vec<Vec<Node>>,
    mut region_graph: Option<RegionGraph>,
    finest_spacing: f32,
    has_signed_normals: bool,
) -> Vec<Level> {
    let region_count = region_graph.as_ref().map_or(0, |graph| graph.regions.len() as u32);
    let mut merged_from_region: Vec<u32> = (0..region_count).collect();
    let mut pending_leaves = leaves_by_level.into_iter();
    let mut spacing = finest_spacing;

    let mut levels = Vec::new();
    let mut top = Level { nodes: pending_leaves.next().unwrap_or_default(), ..Level::default() };
    while top.nodes.len() > 1 || pending_leaves.len() > 0 {
        spacing *= 2.0;
        if let Some(graph) = &mut region_graph {
            let new_from_old = graph.merge_smaller_than(REGION_AREA_SHARE_MIN * spacing * spacing);
            relabel(&mut merged_from_region, &new_from_old);
        }
        let mut level = Grouper { nodes: &top.nodes, spacing, has_signed_normals }.group(&merged_from_region);
        let leaves = pending_leaves.next().unwrap_or_default();
        add_spheres(&mut level, &top, leaves);
        levels.push(top);
        top = level;
    }
    levels.push(top);
    levels
}

/// Gives `level`, which so far has only families, a parent for each family and then its `leaves`.
fn add_spheres(level: &mut Level, below: &Level, leaves: Vec<Node>) {
    let parent_count = level.family_ends.len();
    let mut nodes = Vec::with_capacity(parent_count + leaves.len());
    nodes.resize(parent_count, Node::default());
    nodes.par_chunks_mut(FAMILIES_PER_BATCH).enumerate().for_each(|(batch, parents)| {
        enclose_families(level, below, batch * FAMILIES_PER_BATCH, parents);
    });
    nodes.extend(leaves);
    level.nodes = nodes;

    let count_leaves = |parent: usize| {
        let counts = level.children(parent).iter().map(|&child| below.leaf_count(child as usize));
        counts.fold(0, u8::saturating_add)
    };
    level.leaf_counts = (0..parent_count).map(count_leaves).collect();
}

/// Sets `parents`, which are the spheres of `level` from `first_parent` on.
fn enclose_families(level: &Level, below: &Level, first_parent: usize, parents: &mut [Node]) {
    let start = level.family_range(first_parent).start;
    let end = level.family_range(first_parent + parents.len() - 1).end;
    let children: Vec<Node> =
        level.child_indices[start..end].iter().map(|&child| below.nodes[child as usize]).collect();
    for (offset, parent) in parents.iter_mut().enumerate() {
        let family = level.family_range(first_parent + offset);
        *parent = sphere::enclose(&children[family.start - start..family.end - start]);
    }
}

/// Groups the spheres of one level into families.
struct Grouper<'a> {
    nodes: &'a [Node],
    /// The spacing of the parents' level.
    spacing: f32,
    has_signed_normals: bool,
}

impl Grouper<'_> {
    /// A level that has families but no spheres yet. No family spans two merged regions.
    fn group(&self, merged_from_region: &[u32]) -> Level {
        let region_of = |node: &Node| merged_from_region.get(node.region as usize).map_or(0, |&merged| merged as usize);
        let mut region_sizes = vec![0; merged_from_region.len().max(1)];
        for node in self.nodes {
            region_sizes[region_of(node)] += 1;
        }
        let mut items = self.items_sorted_by_region(&region_sizes, region_of);

        let mut items_of_region = Vec::new();
        let mut unassigned = items.as_mut_slice();
        for size in region_sizes.into_iter().filter(|&size| size > 0) {
            let (region, rest) = unassigned.split_at_mut(size);
            items_of_region.push(region);
            unassigned = rest;
        }
        let divide_region = |region: &mut [Item]| {
            let mut family_sizes = Vec::new();
            self.divide(region, &mut family_sizes);
            family_sizes
        };
        let family_sizes: Vec<u8> = items_of_region.into_par_iter().flat_map_iter(divide_region).collect();

        let mut family_ends = Vec::with_capacity(family_sizes.len());
        let mut end = 0;
        for size in family_sizes {
            end += u32::from(size);
            family_ends.push(end);
        }
        Level { child_indices: items.iter().map(|item| item.index).collect(), family_ends, ..Level::default() }
    }

    /// An item for each sphere, by a counting sort. An item's weight is its area as a share of a parent's.
    fn items_sorted_by_region(&self, region_sizes: &[usize], region_of: impl Fn(&Node) -> usize) -> Vec<Item> {
        let mut next_slots = Vec::with_capacity(region_sizes.len());
        let mut start = 0;
        for size in region_sizes {
            next_slots.push(start);
            start += size;
        }

        let origin = median_position(self.nodes.iter().map(|node| node.centre));
        let mut items = vec![Item::default(); self.nodes.len()];
        for (index, node) in self.nodes.iter().enumerate() {
            let position = (DVec3::from(node.centre) - origin).cast();
            let weight = (node.size / self.spacing).powi(2);
            let slot = &mut next_slots[region_of(node)];
            items[*slot] = Item { color: node.color, ..Item::new(position, weight, index as u32) };
            *slot += 1;
        }
        items
    }

    /// Reorders `items` into families of about one parent's area, and appends the families' sizes.
    fn divide(&self, items: &mut [Item], family_sizes: &mut Vec<u8>) {
        let item_count = items.len();
        let families_by_area = split::total_weight(items).round() as usize;
        let family_count = families_by_area.max(item_count.div_ceil(FAMILY_MAX)).min(item_count);
        if family_count == 1 && self.is_compact(items) {
            family_sizes.push(item_count as u8);
            return;
        }

        let (first, second) = self.cut(items, family_count);
        if item_count < PARALLEL_ITEMS_MIN {
            self.divide(first, family_sizes);
            self.divide(second, family_sizes);
        } else {
            let mut second_sizes = Vec::new();
            rayon::join(|| self.divide(first, family_sizes), || self.divide(second, &mut second_sizes));
            family_sizes.extend(second_sizes);
        }
    }

    /// Cuts `items` in two. They are either enough for `family_count` families, or one family that spans a gap.
    fn cut<'a>(&self, items: &'a mut [Item], family_count: usize) -> split::Halves<'a> {
        if family_count == 1 {
            return split::at_widest_gap(items, |item| item.position);
        }
        if family_count <= FEATURE_CUT_FAMILIES_MAX {
            let normal_of = |item: &Item| Vec3::from(self.nodes[item.index as usize].normal);
            if self.has_signed_normals && differ_by_more_than(items, normal_of, OPPOSED_NORMAL_DISTANCE) {
                return split::at_widest_gap(items, normal_of);
            }
            let color_of = |item: &Item| Vec3::new(item.color[0].into(), item.color[1].into(), item.color[2].into());
            if differ_by_more_than(items, color_of, COLOR_EDGE_DISTANCE) {
                return split::at_widest_gap(items, color_of);
            }
        }
        split::by_share(items, (family_count / 2) as f32 / family_count as f32)
    }

    fn is_compact(&self, items: &[Item]) -> bool {
        let squared_spread_max = (FAMILY_SPREAD_MAX * self.spacing).powi(2);
        let are_near = |a: &Item, b: &Item| (a.position - b.position).norm_squared() <= squared_spread_max;
        items.iter().enumerate().all(|(index, item)| items[..index].iter().all(|earlier| are_near(item, earlier)))
    }
}

/// Whether the value of any item is more than `distance` from that of the first.
fn differ_by_more_than(items: &[Item], value_of: impl Fn(&Item) -> Vec3, distance: f32) -> bool {
    let first = value_of(&items[0]);
    items.iter().any(|item| (value_of(item) - first).norm_squared() > distance * distance)
}
