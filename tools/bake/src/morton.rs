//! Morton order, which keeps neighbours in space close in memory.

use rayon::prelude::*;

use crate::math::{Box3, V3};

const AXIS_MAX: f32 = ((1 << 21) - 1) as f32;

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

/// The indices of `points` in Morton order. Equal points come together, the earliest first.
pub fn order(points: &[V3]) -> Vec<u32> {
    let bounds = Box3::without_outliers(points, 4.0);
    let scale = AXIS_MAX / bounds.extent().max().max(f32::MIN_POSITIVE * AXIS_MAX);
    let code = |point: &V3| {
        let cell = ((point - bounds.min) * scale).map(|v| v.min(AXIS_MAX) as u32);
        spread(cell.x) | spread(cell.y) << 1 | spread(cell.z) << 2
    };
    let mut keys: Vec<(u64, u32)> = points.par_iter().enumerate().map(|(index, p)| (code(p), index as u32)).collect();
    keys.par_sort_unstable_by_key(|&(code, _)| code);
    keys.par_chunk_by_mut(|a, b| a.0 == b.0).filter(|cell| cell.len() > 1).for_each(|cell| {
        cell.sort_unstable_by_key(|&(_, index)| (<[f32; 3]>::from(points[index as usize]).map(f32::to_bits), index));
    });
    keys.into_par_iter().map(|(_, index)| index).collect()
}

/// Like [`order`], with only the first of each set of equal points.
pub fn distinct_order(points: &[V3]) -> Vec<u32> {
    let order = order(points);
    let point = |rank: usize| points[order[rank] as usize];
    (0..order.len())
        .into_par_iter()
        .filter(|&rank| rank == 0 || point(rank) != point(rank - 1))
        .map(|rank| order[rank])
        .collect()
}

/// The values of `column` that `order` names.
pub fn pick<T: Copy + Send + Sync>(column: &[T], order: &[u32]) -> Vec<T> {
    order.par_iter().map(|&index| column[index as usize]).collect()
}
