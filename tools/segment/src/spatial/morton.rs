//! Morton order, which keeps neighbours in space close in memory, and the radix tree that it implies
//! (Karras 2012, "Maximizing Parallelism in the Construction of BVHs, Octrees, and k-d Trees").
//!
//! Points that share a Morton code are sorted again within their own bounding box. So the order is as
//! fine as the points are, however uneven their density or far their outliers.

use std::ops::Range;

use rayon::prelude::*;

use crate::math::{DVec3, Vec3};
use crate::spatial::aabb::Aabb;

/// The split depth between two equal points, which no level of the tree separates.
/// Depths are signed, because baseline x86-64 has vector comparisons only for signed integers.
const NEVER_SPLIT: i16 = i16::MAX;
/// Fewer keys than this are sorted on one thread. A bake's tiles are smaller, and are sorted side by side.
const PARALLEL_SORT_MIN: usize = 1 << 20;

/// A permutation that puts points in Morton order. Equal points come together, the earliest first.
///
/// A point's *index* is its position in the caller's array, and its *rank* is its position in this order.
#[derive(Default)]
pub struct MortonOrder {
    /// The index of the point at each rank.
    pub indices: Vec<u32>,
    /// For each rank, the depth at which the radix tree separates that point from the point before it.
    split_depths: Vec<i16>,
}

impl MortonOrder {
    /// The order of `count` points, where `position_of` gives the position for an index.
    pub fn from_fn(count: usize, position_of: impl Fn(usize) -> DVec3) -> Self {
        let mut keys: Vec<u64> = (0..count as u64).collect();
        let mut split_depths = vec![0; count];
        let index_bits = u64::BITS - (count as u64).leading_zeros();
        sort_keys(&mut keys, &mut split_depths, 0, index_bits, &position_of);
        let indices = keys.iter().map(|&key| index_in_key(key, index_bits) as u32).collect();
        Self { indices, split_depths }
    }

    pub fn new(points: &[Vec3]) -> Self {
        Self::from_fn(points.len(), |index| points[index].cast())
    }

    #[inline]
    pub fn point_count(&self) -> usize {
        self.indices.len()
    }

    /// The order of only those points whose rank passes `keep`.
    pub fn filter(&self, mut keep: impl FnMut(usize) -> bool) -> Self {
        let mut kept = Self::default();
        // Two kept points are split at the least of the depths between them.
        let mut split_depth = NEVER_SPLIT;
        for rank in 0..self.point_count() {
            split_depth = split_depth.min(self.split_depths[rank]);
            if keep(rank) {
                kept.indices.push(self.indices[rank]);
                kept.split_depths.push(split_depth);
                split_depth = NEVER_SPLIT;
            }
        }
        kept
    }

    /// The order with only the first of each set of equal points.
    pub fn deduplicated(&self) -> Self {
        self.filter(|rank| self.split_depths[rank] != NEVER_SPLIT)
    }

    /// Splits a range of two or more ranks where the radix tree does, or in the middle if all its points are equal.
    pub fn split(&self, ranks: Range<usize>) -> [Range<usize>; 2] {
        let depths = &self.split_depths[ranks.start + 1..ranks.end];
        let least_depth = depths.iter().copied().min().filter(|&depth| depth != NEVER_SPLIT);
        let offset = least_depth.and_then(|least| depths.iter().position(|&depth| depth == least));
        let cut = ranks.start + 1 + offset.unwrap_or(depths.len() / 2);
        [ranks.start..cut, cut..ranks.end]
    }

    /// The ranks of the largest cells of the radix tree that hold at most `points_max` points, in order.
    pub fn cells(&self, points_max: usize) -> Vec<Range<usize>> {
        let mut cells = Vec::new();
        let mut stack = Vec::new();
        if self.point_count() > 0 {
            stack.push(0..self.point_count());
        }
        while let Some(ranks) = stack.pop() {
            if ranks.len() <= points_max {
                cells.push(ranks);
            } else {
                let [first, second] = self.split(ranks);
                stack.push(second);
                stack.push(first);
            }
        }
        cells
    }

    /// Copies `values`, which has a value for each index, into this order.
    pub fn gather<T: Copy + Send + Sync>(&self, values: &[T]) -> Vec<T> {
        self.indices.par_iter().map(|&index| values[index as usize]).collect()
    }
}

/// Puts two zero bits after each of the low 21 bits of `value`.
#[inline]
fn spread_bits(value: u32) -> u64 {
    let mut bits = u64::from(value);
    bits = (bits | bits << 32) & 0x001f_0000_0000_ffff;
    bits = (bits | bits << 16) & 0x001f_0000_ff00_00ff;
    bits = (bits | bits << 8) & 0x100f_00f0_0f00_f00f;
    bits = (bits | bits << 4) & 0x10c3_0c30_c30c_30c3;
    (bits | bits << 2) & 0x1249_2492_4924_9249
}

#[inline]
fn index_in_key(key: u64, index_bits: u32) -> u64 {
    key & ((1 << index_bits) - 1)
}

/// Sorts `keys` into Morton order within their bounding box, and sets all `split_depths` but the first.
///
/// The low `index_bits` of a key are its point's index. The bits above them are overwritten with its Morton code.
/// `depth` is how deep in the radix tree the bounding box is.
fn sort_keys(
    keys: &mut [u64],
    split_depths: &mut [i16],
    depth: i16,
    index_bits: u32,
    position_of: &impl Fn(usize) -> DVec3,
) {
    // Halving the positions keeps the width of any finite points finite.
    let halved_position = |key: u64| position_of(index_in_key(key, index_bits) as usize) * 0.5;
    let bounds = Aabb::from_points(keys.iter().map(|&key| halved_position(key)));
    let bits_per_axis = (u64::BITS - index_bits) / 3;
    let cells_per_unit = f64::from((1 << bits_per_axis) - 1) / bounds.extent().max();
    let has_extent = cells_per_unit > 0.0 && cells_per_unit.is_finite();
    if !has_extent {
        for split_depth in split_depths.iter_mut().skip(1) {
            *split_depth = NEVER_SPLIT;
        }
        return;
    }

    for key in keys.iter_mut() {
        let cell = (halved_position(*key) - bounds.min) * cells_per_unit;
        let spread = cell.map(|coordinate| spread_bits(coordinate as u32));
        let code = spread.x | spread.y << 1 | spread.z << 2;
        *key = code << index_bits | index_in_key(*key, index_bits);
    }
    if keys.len() < PARALLEL_SORT_MIN {
        keys.sort_unstable();
    } else {
        keys.par_sort_unstable();
    }

    let mut start = 0;
    let mut previous_key = keys[0];
    for same_code in keys.chunk_by_mut(|a, b| a >> index_bits == b >> index_bits) {
        let end = start + same_code.len();
        if start > 0 {
            let shared_bits = (previous_key ^ same_code[0]).leading_zeros();
            split_depths[start] = depth + shared_bits as i16;
        }
        previous_key = same_code[0];
        if same_code.len() > 1 {
            sort_keys(same_code, &mut split_depths[start..end], depth + u64::BITS as i16, index_bits, position_of);
        }
        start = end;
    }
}

#[cfg(test)]
mod tests {
    use impasto_formats::hash::random;

    use super::*;

    #[test]
    fn far_outliers_and_duplicates_leave_the_cells_compact() {
        let square: Vec<Vec3> = (0..10_000).map(|index| Vec3::new(random(index, 0), 0.0, random(index, 1))).collect();
        let outliers = [Vec3::repeat(1e30), Vec3::repeat(-1e12)];
        let points = [&square[..], &square[..], &outliers[..]].concat();

        let order = MortonOrder::new(&points).deduplicated();
        assert_eq!(order.point_count(), 10_002);
        let second_copy = 10_000..20_000;
        assert!(order.indices.iter().all(|index| !second_copy.contains(index)), "the earliest is kept");

        let sorted = order.gather(&points);
        for cell in order.cells(100) {
            assert!(Aabb::from_points(&sorted[cell]).extent().max() < 0.26);
        }
    }
}
