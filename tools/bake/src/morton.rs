//! Morton order, which keeps neighbours in space close in memory, and the radix tree that it implies
//! (Karras 2012, "Maximizing Parallelism in the Construction of BVHs, Octrees, and k-d Trees").
//!
//! Points that share a cell are ordered again within their own box. So the order is as fine as the
//! points are, however uneven their density or far their outliers.

use std::ops::Range;

use rayon::prelude::*;

use crate::math::{Box3, Place, V3};

/// The depth at which equal points part. Depths are signed, as baseline x86-64 compares those in vectors.
const NEVER: i16 = i16::MAX;
/// Tiles are smaller than this, and are sorted side by side instead.
const PARALLEL_MIN: usize = 1 << 20;

/// Puts two zero bits after each of the low 21.
fn spread(value: u32) -> u64 {
    const STEPS: [(u32, u64); 5] = [
        (32, 0x001f_0000_0000_ffff),
        (16, 0x001f_0000_ff00_00ff),
        (8, 0x100f_00f0_0f00_f00f),
        (4, 0x10c3_0c30_c30c_30c3),
        (2, 0x1249_2492_4924_9249),
    ];
    STEPS.iter().fold(u64::from(value), |bits, (shift, mask)| (bits | bits << shift) & mask)
}

/// An order of some points. Equal points come together, the earliest first.
#[derive(Default)]
pub struct Curve {
    pub order: Vec<u32>,
    /// How deep in the tree each point parts from the one before it.
    partings: Vec<i16>,
}

impl Curve {
    pub fn new(len: usize, place: impl Fn(usize) -> Place) -> Self {
        let (mut keys, mut partings) = ((0..len as u64).collect::<Vec<_>>(), vec![0; len]);
        let index_bits = u64::BITS - (len as u64).leading_zeros();
        sort(&mut keys, &mut partings, 0, index_bits, &place);
        Self { order: keys.iter().map(|key| (key & ((1 << index_bits) - 1)) as u32).collect(), partings }
    }

    pub fn through(points: &[V3]) -> Self {
        Self::new(points.len(), |index| points[index].cast())
    }

    pub fn len(&self) -> usize {
        self.order.len()
    }

    /// The points whose ranks pass `keep`.
    pub fn filter(&self, mut keep: impl FnMut(usize) -> bool) -> Self {
        let (mut kept, mut parting) = (Self::default(), NEVER);
        for rank in 0..self.len() {
            parting = parting.min(self.partings[rank]);
            if keep(rank) {
                kept.order.push(self.order[rank]);
                kept.partings.push(std::mem::replace(&mut parting, NEVER));
            }
        }
        kept
    }

    /// Only the first of each set of equal points.
    pub fn distinct(&self) -> Self {
        self.filter(|rank| self.partings[rank] != NEVER)
    }

    /// Cuts two or more ranks where the tree does.
    pub fn halves(&self, Range { start, end }: Range<usize>) -> [Range<usize>; 2] {
        let partings = &self.partings[start + 1..end];
        let least = partings.iter().copied().min().filter(|&least| least != NEVER);
        let cut = least.and_then(|least| partings.iter().position(|&parting| parting == least));
        let cut = start + 1 + cut.unwrap_or(partings.len() / 2);
        [start..cut, cut..end]
    }

    /// The largest cells of the tree that hold at most `most` points, in order.
    pub fn cells(&self, most: usize) -> Vec<Range<usize>> {
        let (mut cells, mut pending) = (Vec::new(), Vec::from_iter((self.len() > 0).then_some(0..self.len())));
        while let Some(range) = pending.pop() {
            if range.len() <= most { cells.push(range) } else { pending.extend(self.halves(range).into_iter().rev()) }
        }
        cells
    }

    /// The values of `column`, in this order.
    pub fn pick<T: Copy + Send + Sync>(&self, column: &[T]) -> Vec<T> {
        self.order.par_iter().map(|&index| column[index as usize]).collect()
    }
}

/// Each key is a cell, over the `index_bits` that number its point. The first parting is not set.
fn sort(keys: &mut [u64], partings: &mut [i16], depth: i16, index_bits: u32, place: &impl Fn(usize) -> Place) {
    let index = |key: u64| key & ((1 << index_bits) - 1);
    // Halving keeps the width of any finite points finite.
    let half = |key: u64| place(index(key) as usize) * 0.5;
    let bounds = Box3::around(keys.iter().map(|&key| half(key)));
    let (width, axis_bits) = (bounds.extent().max(), (u64::BITS - index_bits) / 3);
    let scale = f64::from((1 << axis_bits) - 1) / width;
    if !(scale > 0.0 && scale.is_finite()) {
        return partings.iter_mut().skip(1).for_each(|parting| *parting = NEVER);
    }
    for key in keys.iter_mut() {
        let cell = ((half(*key) - bounds.min) * scale).map(|v| spread(v as u32));
        *key = (cell.x | cell.y << 1 | cell.z << 2) << index_bits | index(*key);
    }
    if keys.len() < PARALLEL_MIN {
        keys.sort_unstable()
    } else {
        keys.par_sort_unstable()
    }

    let (mut start, mut before) = (0, keys[0]);
    for cell in keys.chunk_by_mut(|a, b| a >> index_bits == b >> index_bits) {
        if start > 0 {
            partings[start] = depth + (before ^ cell[0]).leading_zeros() as i16;
        }
        before = cell[0];
        if cell.len() > 1 {
            sort(cell, &mut partings[start..start + cell.len()], depth + u64::BITS as i16, index_bits, place);
        }
        start += cell.len();
    }
}

#[cfg(test)]
mod tests {
    use impasto_formats::hash::random;

    use super::*;

    #[test]
    fn far_outliers_and_duplicates_leave_the_cells_compact() {
        let ordinary = (0..20_000).map(|i| V3::new(random(i % 10_000, 0), 0.0, random(i % 10_000, 1)));
        let points: Vec<V3> = ordinary.chain([V3::repeat(1e30), V3::repeat(-1e12)]).collect();
        let curve = Curve::through(&points).distinct();
        assert_eq!(curve.len(), 10_002);
        assert!(curve.order.iter().all(|index| !(10_000..20_000).contains(index)), "the earliest is kept");
        let sorted = curve.pick(&points);
        assert!(curve.cells(100).into_iter().all(|cell| Box3::around(&sorted[cell]).extent().max() < 0.26));
    }
}
