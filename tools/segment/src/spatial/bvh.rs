//! A bounding volume hierarchy (BVH) that finds the nearest neighbours of many points at once.
//!
//! Points that lie together share most of their neighbours. So a packet of queries, one to each SIMD lane,
//! walks the tree once, as rays do in Wald et al. 2001, "Interactive Rendering with Coherent Ray Tracing".
//! Each candidate point is inserted into the sorted results of all the lanes together.

use std::ops::Range;

use rayon::prelude::*;

use crate::math::Vec3;
use crate::simd::{LANES, Vec3x16, per_lane};
use crate::spatial::aabb::Aabb;
use crate::spatial::morton::MortonOrder;

const LEAF_POINTS_MAX: usize = 31;
/// Queries are grouped into cells of at most this many. Each cell is cut evenly into packets, which
/// leaves few lanes idle.
const CELL_QUERIES_MAX: usize = 4 * LANES;
/// The fewest cells that rayon gives a thread at a time.
const CELLS_PER_TASK_MIN: usize = 64;

/// A sort key for one candidate in each lane. Bits 12 to 31: the top bits of the squared distance from the
/// lane's query. Bits 0 to 11: the candidate's slot. So distances within 0.013% count as equal.
type Keys = [u32; LANES];
const SLOT_MASK: u32 = 0xfff;
/// The key of a result that has not been found yet.
const NO_KEY: u32 = u32::MAX;

struct BvhNode {
    bounds: Aabb,
    /// For a leaf, its first point. For an inner node, its second child; the first child is the next node.
    start: u32,
    /// 0 for an inner node.
    point_count: u32,
}

/// The buffers of a search, which are kept from one packet to the next.
#[derive(Default)]
struct SearchBuffers {
    /// The nearest candidates so far, nearest first. A finished search replaces each key with its point's index.
    nearest: Vec<Keys>,
    /// The index of the point in each slot. Every candidate takes a slot, since a key has no room for an index.
    index_from_slot: Vec<u32>,
    node_stack: Vec<usize>,
    /// The candidates of the current leaf that are near enough in some lane.
    leaf_keys: [Keys; LEAF_POINTS_MAX + 1],
}

/// A set of points in a BVH. It serves both as the points to search among, and as the queries of a search.
pub struct PointBvh {
    order: MortonOrder,
    /// In Morton order.
    points: Vec<Vec3>,
    /// Depth first, from the root.
    nodes: Vec<BvhNode>,
}

/// Up to 16 queries, and the neighbours that were found for them. Idle lanes repeat the last query.
pub struct Packet<'a> {
    pub positions: Vec3x16,
    /// The index of the query in each lane that is not idle.
    pub query_indices: &'a [u32],
    /// `neighbours[rank][lane]` is the index of a neighbour of that lane's query. Rank 0 is the nearest.
    pub neighbours: &'a [[u32; LANES]],
}

/// Nearby queries, and where their outputs go.
struct QueryCell<'a, T> {
    ranks: Range<usize>,
    outputs: &'a mut [T],
}

impl PointBvh {
    pub fn new(points: &[Vec3]) -> Self {
        let order = MortonOrder::new(points);
        Self::build(order.gather(points), order)
    }

    /// A BVH over `points` that `order` has already gathered. Its indices refer to the gathered points.
    pub fn from_sorted(points: &[Vec3], mut order: MortonOrder) -> Self {
        order.indices = (0..points.len() as u32).collect();
        Self::build(points.to_vec(), order)
    }

    fn build(points: Vec<Vec3>, order: MortonOrder) -> Self {
        let nodes = Vec::with_capacity(points.len() / 4);
        let mut bvh = Self { order, points, nodes };
        bvh.build_subtree(0..bvh.point_count());
        bvh
    }

    #[inline]
    pub fn point_count(&self) -> usize {
        self.points.len()
    }

    /// Appends the nodes over the points at `ranks`, and returns the bounds of those points.
    fn build_subtree(&mut self, ranks: Range<usize>) -> Aabb {
        if ranks.len() <= LEAF_POINTS_MAX {
            let bounds = Aabb::from_points(&self.points[ranks.clone()]);
            self.nodes.push(BvhNode { bounds, start: ranks.start as u32, point_count: ranks.len() as u32 });
            return bounds;
        }
        let node = self.nodes.len();
        self.nodes.push(BvhNode { bounds: Aabb::empty(), start: 0, point_count: 0 });
        let [first_half, second_half] = self.order.split(ranks);
        let first_bounds = self.build_subtree(first_half);
        self.nodes[node].start = self.nodes.len() as u32;
        let second_bounds = self.build_subtree(second_half);
        self.nodes[node].bounds = first_bounds.union(second_bounds);
        self.nodes[node].bounds
    }

    /// Finds up to `neighbour_count` of this BVH's points near each of `queries`, and maps them to outputs.
    ///
    /// `write_outputs` is called for each packet, and fills `outputs_per_query` values for each of its queries.
    /// The outputs are returned in the order of the queries' indices.
    pub fn map_nearest<T: Copy + Default + Send + Sync>(
        &self,
        queries: &Self,
        neighbour_count: usize,
        outputs_per_query: usize,
        write_outputs: impl Fn(&Packet, &mut [T]) + Sync,
    ) -> Vec<T> {
        let neighbour_count = neighbour_count.min(self.point_count());
        let mut outputs_by_rank = vec![T::default(); queries.point_count() * outputs_per_query];

        let mut cells = Vec::new();
        let mut unassigned = outputs_by_rank.as_mut_slice();
        for ranks in queries.order.cells(CELL_QUERIES_MAX) {
            let (outputs, rest) = unassigned.split_at_mut(ranks.len() * outputs_per_query);
            cells.push(QueryCell { ranks, outputs });
            unassigned = rest;
        }

        let new_buffers = || SearchBuffers { nearest: vec![[0; LANES]; neighbour_count], ..SearchBuffers::default() };
        cells.into_par_iter().with_min_len(CELLS_PER_TASK_MIN).for_each_init(new_buffers, |buffers, cell| {
            let packet_count = cell.ranks.len().div_ceil(LANES);
            let packet_len = cell.ranks.len().div_ceil(packet_count);
            let point_chunks = queries.points[cell.ranks.clone()].chunks(packet_len);
            let index_chunks = queries.order.indices[cell.ranks].chunks(packet_len);
            let output_chunks = cell.outputs.chunks_mut((packet_len * outputs_per_query).max(1));
            for ((points, query_indices), outputs) in point_chunks.zip(index_chunks).zip(output_chunks) {
                let positions = Vec3x16::gather(|lane| points[lane.min(points.len() - 1)]);
                search(self, &positions, points[points.len() / 2], buffers);
                write_outputs(&Packet { positions, query_indices, neighbours: &buffers.nearest }, outputs);
            }
        });

        if queries.order.indices.is_sorted() {
            return outputs_by_rank;
        }
        let mut outputs_by_index = vec![T::default(); outputs_by_rank.len()];
        for (&index, row) in queries.order.indices.iter().zip(outputs_by_rank.chunks(outputs_per_query.max(1))) {
            outputs_by_index[index as usize * outputs_per_query..][..outputs_per_query].copy_from_slice(row);
        }
        outputs_by_index
    }
}

/// The keys of the candidate in `slot`, which is `offsets` away from the queries.
#[inline(always)]
fn keys_from_offsets(offsets: Vec3x16, slot: u32) -> Keys {
    let squared_distances = offsets.dot(offsets);
    // The bits of a float that is not negative sort as the float does. The shift drops the unused sign bit.
    per_lane(|lane| ((squared_distances.lane(lane).to_bits() << 1) & !SLOT_MASK) | slot)
}

#[inline(always)]
fn is_any_lane_nearer(keys: &Keys, limits: &Keys) -> bool {
    // Unlike `any`, a fold has no early exit, and so becomes one vector comparison.
    (0..LANES).fold(false, |is_nearer, lane| is_nearer | (keys[lane] < limits[lane]))
}

/// Inserts `keys` into the sorted `nearest` of each lane, and drops the farthest.
#[inline(always)]
fn insert_sorted(nearest: &mut [Keys], keys: Keys) {
    let mut carried = keys;
    for row in nearest {
        let nearer = per_lane(|lane| row[lane].min(carried[lane]));
        carried = per_lane(|lane| row[lane].max(carried[lane]));
        *row = nearer;
    }
}

crate::vectorised! {
    /// Finds the nearest points of `bvh` to each of `queries`, and leaves their indices in `buffers.nearest`.
    /// Of two children, the one nearer to `middle_query` is visited first.
    fn search(bvh: &PointBvh, queries: &Vec3x16, middle_query: Vec3, buffers: &mut SearchBuffers) {
        let queries = *queries;
        let SearchBuffers { nearest, index_from_slot, node_stack, leaf_keys } = buffers;
        nearest.fill([NO_KEY; LANES]);
        index_from_slot.clear();
        node_stack.push(0);
        while let Some(node_index) = node_stack.pop() {
            let node = &bvh.nodes[node_index];
            let farthest_kept = nearest[nearest.len() - 1];

            let below_box = Vec3x16::broadcast(node.bounds.min) - queries;
            let above_box = queries - Vec3x16::broadcast(node.bounds.max);
            let offsets_to_box = below_box.max(above_box).max(Vec3x16::default());
            if !is_any_lane_nearer(&keys_from_offsets(offsets_to_box, SLOT_MASK), &farthest_kept) {
                continue;
            }

            if node.point_count == 0 {
                let first = node_index + 1;
                let second = node.start as usize;
                let distance = |child: usize| bvh.nodes[child].bounds.squared_distance(&middle_query);
                node_stack.extend(if distance(first) <= distance(second) { [second, first] } else { [first, second] });
                continue;
            }

            if index_from_slot.len() + LEAF_POINTS_MAX > SLOT_MASK as usize {
                compact_slots(nearest, index_from_slot);
            }
            let ranks = node.start as usize..(node.start + node.point_count) as usize;
            let first_slot = index_from_slot.len() as u32;
            // Candidates are filtered without a branch, which would be mispredicted half the time.
            let mut kept_count = 0;
            for (slot, point) in (first_slot..).zip(&bvh.points[ranks.clone()]) {
                leaf_keys[kept_count] = keys_from_offsets(queries - Vec3x16::broadcast(*point), slot);
                kept_count += usize::from(is_any_lane_nearer(&leaf_keys[kept_count], &farthest_kept));
            }
            index_from_slot.extend_from_slice(&bvh.order.indices[ranks]);
            for &keys in &leaf_keys[..kept_count] {
                insert_sorted(nearest, keys);
            }
        }
        for key in nearest.as_flattened_mut() {
            *key = index_from_slot[(*key & SLOT_MASK) as usize];
        }
    }
}

/// Frees the slots of the candidates that are no longer among the nearest, and renumbers the rest in order.
/// Slots run out only for a query far from all points, which meets thousands of candidates.
#[cold]
fn compact_slots(nearest: &mut [Keys], index_from_slot: &mut Vec<u32>) {
    let mut live_keys: Vec<&mut u32> = nearest.as_flattened_mut().iter_mut().filter(|key| **key != NO_KEY).collect();
    live_keys.sort_by_key(|key| **key & SLOT_MASK);
    *index_from_slot = live_keys.iter().map(|key| index_from_slot[(**key & SLOT_MASK) as usize]).collect();
    for (slot, key) in live_keys.into_iter().enumerate() {
        *key = (*key & !SLOT_MASK) | slot as u32;
    }
}
