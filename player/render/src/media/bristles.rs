//! The marks that bristle brushes leave, generated rather than scanned.
//! A mark runs from a loaded head to a dry, ragged tail.

use impasto_formats::hash::{derive, noise, random};

use super::noise::smoothstep;
use crate::gpu::upload::Texel;
use impasto_shaders::constants::{BRUSH_LENGTH, BRUSH_WIDTH};

const LENGTH: usize = BRUSH_LENGTH as usize;
const WIDTH: usize = BRUSH_WIDTH as usize;

/// One brush, as held for one stroke.
pub struct Brush {
    seed: u32,
    /// How far back the head's corners lie: little for a flat brush, and much for a filbert.
    roundness: f32,
    /// How far the head is from square to the stroke.
    skew: f32,
    /// How much the mark narrows as the brush lifts.
    taper: f32,
    /// The depth of the furrows that its bristles plough.
    furrows: f32,
    /// How much more paint it pushes to one side than to the other.
    lean: f32,
    /// The share of the mark over which its bristles run dry.
    dryness: f32,
}

impl Brush {
    pub fn new(seed: u32) -> Self {
        let between = |stream, low: f32, high: f32| low + (high - low) * random(seed, stream);
        Self {
            seed,
            roundness: between(0, 0.05, 0.2),
            skew: between(1, -0.05, 0.05),
            taper: between(2, 0.05, 0.55),
            furrows: between(3, 0.2, 0.5),
            lean: between(4, -0.9, 0.9),
            dryness: between(5, 0.18, 0.45),
        }
    }

    /// `along` runs from 0 at the head to 1, and `across` from −1 to 1.
    pub fn texel(&self, along: f32, across: f32) -> Texel {
        let wave = |stream, x: f32, y: f32| noise(derive(self.seed, stream), x, y);
        let half_width =
            0.88 * (1.0 - self.taper * smoothstep(0.35, 1.1, along)) * (0.92 + 0.1 * wave(10, along * 4.0, 0.0));
        // Which bristle passes here. Bristles draw together as the mark narrows, and wander a little.
        let bristle = (across - 0.12 * (wave(11, along * 3.0, 0.0) - 0.5)) / half_width;
        let (tuft, hair) = (wave(12, bristle * 2.6, along * 0.8), wave(13, bristle * 7.5, along * 1.6));
        let fine = wave(14, bristle * 15.0, along * 3.0);

        let corner = 1.0 - (1.0 - bristle.abs().min(1.0).powf(2.4)).sqrt();
        let start = 0.045 + self.skew * bristle * 0.6 + self.roundness * corner + 0.02 * hair;
        let end = 0.99 - self.dryness * (0.5 * (1.0 - tuft) + 0.5 * (1.0 - hair)) * 0.8 - 0.12 * corner;
        let wet = smoothstep(end + 0.02, end - self.dryness * 1.3, along) * (0.6 + 0.4 * hair);
        // Distances to the outline, in texels.
        let from_side = (1.0 - bristle.abs()) * half_width * WIDTH as f32 / 2.0
            - 2.0 * (1.0 - wet) * wave(15, along * 14.0, bristle);
        let inside = from_side.min((along - start) * LENGTH as f32 * (1.0 - 0.6 * corner));
        let coverage = smoothstep(-1.0, 1.0, inside) * smoothstep(end, end - 0.03, along);

        // The brush presses a bed, and leaves a bead of paint around its head and along its sides.
        let bead =
            smoothstep(13.0, 4.0, inside) * (0.6 + 0.5 * self.lean * bristle) * (0.5 + wave(16, along * 5.0, bristle));
        let furrows =
            (0.7 * tuft + 0.8 * hair + 0.5 * fine - 1.0) * self.furrows * smoothstep(start, start + 0.15, along);
        let body = 0.12 + 0.3 * smoothstep(0.95, 0.0, along) + 0.36 * bead * wet + furrows * (0.4 + 0.6 * wet);
        let height = body * (0.25 + 0.75 * smoothstep(-1.0, 5.0, inside)) * smoothstep(end + 0.02, end - 0.15, along);

        let streak =
            smoothstep(0.35, 0.85, 0.45 * wave(17, bristle * 3.1, along) + 0.25 * hair + 0.25 * fine + 0.25 * along);
        [coverage, height, streak, wet]
    }
}
