//! The nearest neighbours of many points at once, one point to each lane of a vector.
//!
//! Points that lie together share most of their neighbours. So a packet of them walks a tree of boxes
//! once, as rays do in Wald et al. 2001, "Interactive Rendering with Coherent Ray Tracing", and each
//! candidate passes through a sorting network for all of them.

use std::ops::Range;

use rayon::prelude::*;

use crate::lanes::{LANES, Lanes3, from_fn, vectorised};
use crate::math::{Box3, V3};
use crate::morton::Curve;

const LEAF_POINTS: usize = 31;
/// A cell of at most this many queries is cut evenly into packets, which leaves few lanes idle.
const CELL_POINTS: usize = 4 * LANES;
/// A key is a squared distance, with the number of a candidate in these bits. So distances within
/// 0.013% count as equal.
const SLOT_MASK: u32 = 0xfff;

type Keys = [u32; LANES];

struct Branch {
    bounds: Box3,
    /// A leaf's points. Any other branch is followed by its first child, and has its second at `start`.
    start: u32,
    len: u32,
}

/// What a search works in, kept from one packet to the next.
#[derive(Default)]
struct Room {
    best: Vec<Keys>,
    /// The point that each candidate is.
    slots: Vec<u32>,
    pending: Vec<usize>,
    fresh: [Keys; LEAF_POINTS + 1],
}

/// Points that can be searched, or whose neighbours can be searched for.
pub struct Index {
    curve: Curve,
    /// In the curve's order.
    points: Vec<V3>,
    branches: Vec<Branch>,
}

/// Queries and what was found for them. Idle lanes repeat the last query.
pub struct Packet<'a> {
    pub points: Lanes3,
    /// The number of each query.
    pub queries: &'a [u32],
    /// Each lane's neighbours, nearest first.
    pub nearest: &'a [[u32; LANES]],
}

impl Index {
    pub fn new(points: &[V3]) -> Self {
        let curve = Curve::through(points);
        Self::over(curve.pick(points), curve)
    }

    /// For `points` that `curve` has already put in order.
    pub fn along(mut curve: Curve, points: &[V3]) -> Self {
        curve.order = (0..points.len() as u32).collect();
        Self::over(points.to_vec(), curve)
    }

    fn over(points: Vec<V3>, curve: Curve) -> Self {
        let mut index = Self { branches: Vec::with_capacity(points.len() / 4), points, curve };
        index.grow(0..index.len());
        index
    }

    pub fn len(&self) -> usize {
        self.points.len()
    }

    fn grow(&mut self, range: Range<usize>) -> Box3 {
        let own = self.branches.len();
        self.branches.push(Branch { bounds: Box3::empty(), start: range.start as u32, len: range.len() as u32 });
        self.branches[own].bounds = if range.len() <= LEAF_POINTS {
            Box3::around(&self.points[range])
        } else {
            let [first, second] = self.curve.halves(range);
            let first = self.grow(first);
            (self.branches[own].start, self.branches[own].len) = (self.branches.len() as u32, 0);
            first.union(self.grow(second))
        };
        self.branches[own].bounds
    }

    /// Finds up to `count` of these points near each of `queries`. `digest` writes `width` values for
    /// each query of a packet, and they are returned in the queries' own order.
    pub fn map_nearest<T: Copy + Default + Send + Sync>(
        &self,
        queries: &Self,
        count: usize,
        width: usize,
        digest: impl Fn(&Packet, &mut [T]) + Sync,
    ) -> Vec<T> {
        let count = count.min(self.points.len());
        let mut sorted = vec![T::default(); queries.points.len() * width];
        let mut rest = sorted.as_mut_slice();
        let with_room = |cell: Range<usize>| rest.split_off_mut(..cell.len() * width).map(|values| (cell, values));
        let cells: Vec<_> = queries.curve.cells(CELL_POINTS).into_iter().filter_map(with_room).collect();
        let buffers = || Room { best: vec![[0; LANES]; count], ..Room::default() };
        cells.into_par_iter().with_min_len(64).for_each_init(buffers, |room, (cell, values)| {
            let len = cell.len().div_ceil(cell.len().div_ceil(LANES));
            let packets = queries.points[cell.clone()].chunks(len).zip(queries.curve.order[cell].chunks(len));
            for ((points, queries), values) in packets.zip(values.chunks_mut((len * width).max(1))) {
                let middle = points[points.len() / 2];
                let points = Lanes3::gather(|lane| points[lane.min(points.len() - 1)]);
                search(self, &points, middle, room);
                digest(&Packet { points, queries, nearest: &room.best }, values);
            }
        });
        if queries.curve.order.is_sorted() {
            return sorted;
        }
        let mut values = vec![T::default(); sorted.len()];
        for (&query, row) in queries.curve.order.iter().zip(sorted.chunks(width.max(1))) {
            values[query as usize * width..][..width].copy_from_slice(row);
        }
        values
    }
}

/// The bits of a float that is not negative sort as it does, and its sign bit is spare.
#[inline(always)]
fn keys_of(offsets: Lanes3, slot: u32) -> Keys {
    let squared = offsets.dot(offsets);
    from_fn(|lane| squared.0[lane].to_bits() << 1 & !SLOT_MASK | slot)
}

#[inline(always)]
fn any_nearer(keys: &Keys, bound: &Keys) -> bool {
    (0..LANES).fold(false, |any, lane| any | (keys[lane] < bound[lane]))
}

vectorised! {
    /// Leaves the numbers of the nearest points in `room.best`.
    fn search(index: &Index, queries: &Lanes3, middle: V3, room: &mut Room) {
        let (queries, Room { best, slots, pending, fresh }) = (&{ *queries }, room);
        best.fill([u32::MAX; LANES]);
        slots.clear();
        pending.push(0);
        while let Some(number) = pending.pop() {
            let (Branch { bounds, start, len }, bound) = (&index.branches[number], best[best.len() - 1]);
            let (below, above) = (Lanes3::all(bounds.min) - *queries, *queries - Lanes3::all(bounds.max));
            if !any_nearer(&keys_of(below.max(above).max(Lanes3::default()), SLOT_MASK), &bound) {
                continue;
            }
            if *len == 0 {
                let (first, second) = (number + 1, *start as usize);
                let distance = |child: usize| index.branches[child].bounds.squared_distance(&middle);
                pending.extend(if distance(first) <= distance(second) { [second, first] } else { [first, second] });
                continue;
            }
            if slots.len() + LEAF_POINTS > SLOT_MASK as usize {
                free_slots(best, slots);
            }
            // Candidates are sifted without a branch, which would be as often wrong as right.
            let (leaf, mut kept) = (*start as usize..(start + len) as usize, 0);
            for (slot, point) in (slots.len() as u32..).zip(&index.points[leaf.clone()]) {
                fresh[kept] = keys_of(*queries - Lanes3::all(*point), slot);
                kept += usize::from(any_nearer(&fresh[kept], &bound));
            }
            slots.extend_from_slice(&index.curve.order[leaf]);
            for mut carried in fresh[..kept].iter().copied() {
                for row in best.iter_mut() {
                    (*row, carried) = (from_fn(|i| row[i].min(carried[i])), from_fn(|i| row[i].max(carried[i])));
                }
            }
        }
        best.as_flattened_mut().iter_mut().for_each(|key| *key = slots[(*key & SLOT_MASK) as usize]);
    }
}

/// Numbers afresh the candidates that are still among the best. A search from far away meets thousands.
#[cold]
fn free_slots(best: &mut [Keys], slots: &mut Vec<u32>) {
    let mut used: Vec<&mut u32> = best.as_flattened_mut().iter_mut().filter(|key| **key != u32::MAX).collect();
    used.sort_by_key(|key| **key & SLOT_MASK);
    *slots = used.iter().map(|key| slots[(**key & SLOT_MASK) as usize]).collect();
    (0..).zip(used).for_each(|(slot, key)| *key = *key & !SLOT_MASK | slot);
}
