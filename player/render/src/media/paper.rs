//! The tooth of paper, as a tile. See `tooth_at` in `canvas.wgsl`.

use super::noise::tiling_noise;
use crate::gpu::Gpu;
use crate::gpu::upload::{self, Range};

const SIDE: usize = 256;
const GRAINS: u32 = 64;

pub fn upload(gpu: &Gpu) -> wgpu::TextureView {
    let place = |at: usize| [at % SIDE, at / SIDE].map(|at| at as f32 / SIDE as f32);
    // Sheared, so that no rows show.
    let grains = |seed, [x, y]: [f32; 2], cells| {
        tiling_noise(seed, [x + y, y], [cells; 2]) + tiling_noise(seed + 9, [x, y - x], [cells; 2])
    };
    let heights: Vec<f32> = (0..SIDE * SIDE)
        .map(|at| 0.45 * grains(1, place(at), GRAINS * 3 / 4) + 0.25 * grains(2, place(at), GRAINS * 3 / 2))
        .collect();
    let texel = |at: usize| {
        let slope =
            |step: usize| heights[(at + step) % heights.len()] - heights[(at + heights.len() - step) % heights.len()];
        [heights[at], slope(1), slope(SIDE), 0.6 * grains(3, place(at), GRAINS / 5)].map(|value| value.clamp(-1.0, 1.0))
    };
    upload::layers(gpu, "paper", [SIDE, SIDE, 1], Range::Signed, [(0..SIDE * SIDE).map(texel).collect()].into_iter())
}
