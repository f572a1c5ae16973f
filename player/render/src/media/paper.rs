//! The tooth of paper, as a tiling texture. A texel is the height, its two slopes, and a broad mottle.

use super::noise::tiling_noise;
use crate::gpu::Gpu;
use crate::gpu::upload::{self, Range};

const SIDE: usize = 256;
const TEXELS: usize = SIDE * SIDE;

/// One scale of noise in the paper.
struct Grain {
    seed: u32,
    /// The number of features along a side of the texture.
    cells: u32,
    strength: f32,
}

const COARSE_TOOTH: Grain = Grain { seed: 1, cells: 48, strength: 0.45 };
const FINE_TOOTH: Grain = Grain { seed: 2, cells: 96, strength: 0.25 };
const MOTTLE: Grain = Grain { seed: 3, cells: 12, strength: 0.6 };

impl Grain {
    fn at(&self, texel: usize) -> f32 {
        let x = (texel % SIDE) as f32 / SIDE as f32;
        let y = (texel / SIDE) as f32 / SIDE as f32;
        // Two noises are sheared in different ways, so that no rows or columns show.
        let sheared_across = tiling_noise(self.seed, [x + y, y], [self.cells; 2]);
        let sheared_down = tiling_noise(self.seed + 9, [x, y - x], [self.cells; 2]);
        self.strength * (sheared_across + sheared_down)
    }
}

pub fn upload(gpu: &Gpu) -> wgpu::TextureView {
    let heights: Vec<f32> = (0..TEXELS).map(|texel| COARSE_TOOTH.at(texel) + FINE_TOOTH.at(texel)).collect();
    let texel_at = |texel: usize| {
        let slope = |step: usize| heights[(texel + step) % TEXELS] - heights[(texel + TEXELS - step) % TEXELS];
        [heights[texel], slope(1), slope(SIDE), MOTTLE.at(texel)].map(|value| value.clamp(-1.0, 1.0))
    };
    let texels = (0..TEXELS).map(texel_at).collect();
    upload::layers(gpu, "paper", [SIDE, SIDE, 1], Range::Signed, std::iter::once(texels))
}
