//! The marks that bristle brushes leave, generated rather than scanned.
//!
//! A mark runs from a loaded head to a dry, ragged tail. Throughout, `along` runs from 0 at the head to 1 at the tail,
//! and `across` from −1 to 1. The weights were chosen by eye.

use impasto_formats::hash::{derive, noise, random};

use super::mark::{LENGTH, MarkTexel, WIDTH};
use super::noise::smoothstep;

/// The share of the texture's width that the widest mark takes. The rest keeps mip levels from bleeding.
const WIDTH_SHARE: f32 = 0.88;
/// How far the bristles wander from side to side.
const WANDER: f32 = 0.12;
/// Where along the texture the middle of the head lies, and where the longest bristle ends.
const HEAD: f32 = 0.045;
const TAIL: f32 = 0.99;
/// The exponent of the superellipse that rounds the corners.
const CORNER_POWER: f32 = 2.4;
/// The heights of the thinnest paint, of what the loaded head adds, and of the bead around the mark.
const BED_HEIGHT: f32 = 0.12;
const LOAD_HEIGHT: f32 = 0.3;
const BEAD_HEIGHT: f32 = 0.36;
/// The bead is gone this many texels in from the outline, and full from the second.
const BEAD_TEXELS: [f32; 2] = [13.0, 4.0];

/// One brush, as held for one stroke.
pub struct Brush {
    seed: u32,
    /// How far back the head's corners lie: little for a flat brush, and much for a filbert.
    roundness: f32,
    /// How far the head is from square to the stroke.
    skew: f32,
    /// How much the mark narrows as the brush lifts.
    taper: f32,
    /// The depth of the furrows that the bristles plough.
    furrow_depth: f32,
    /// How much more paint the brush pushes to one side than to the other.
    lean: f32,
    /// The share of the mark over which the bristles run dry.
    dryness: f32,
}

/// The bristles that pass over one texel.
struct Bristles {
    /// Which bristle it is, from −1 at one side of the brush to 1 at the other.
    position: f32,
    /// Half the mark's width here, where the texture's is 1.
    half_width: f32,
    /// How much paint the bristles carry, from 0 to 1, at three scales.
    tuft: f32,
    hair: f32,
    fine: f32,
}

/// Where a texel lies in the mark's outline.
struct Outline {
    /// Where this bristle's line starts and ends.
    start: f32,
    end: f32,
    /// The distance to the sides or the head, in texels. It is negative outside.
    inside: f32,
    /// How much paint is left on this bristle, from 0 to 1.
    wetness: f32,
}

impl Brush {
    pub fn new(seed: u32) -> Self {
        let between = |stream, low: f32, high: f32| low + (high - low) * random(seed, stream);
        Self {
            seed,
            roundness: between(0, 0.05, 0.2),
            skew: between(1, -0.05, 0.05),
            taper: between(2, 0.05, 0.55),
            furrow_depth: between(3, 0.2, 0.5),
            lean: between(4, -0.9, 0.9),
            dryness: between(5, 0.18, 0.45),
        }
    }

    pub fn texel(&self, along: f32, across: f32) -> MarkTexel {
        let bristles = self.bristles_at(along, across);
        let outline = self.outline_at(along, &bristles);
        let within_sides = smoothstep(-1.0, 1.0, outline.inside);
        let before_end = smoothstep(outline.end, outline.end - 0.03, along);
        MarkTexel {
            coverage: within_sides * before_end,
            height: self.height_at(along, &bristles, &outline),
            streak: self.streak_at(along, &bristles),
            density: outline.wetness,
        }
    }

    /// Noise from 0 to 1. Each `stream` is independent of the others.
    fn noise(&self, stream: u32, x: f32, y: f32) -> f32 {
        noise(derive(self.seed, stream), x, y)
    }

    fn bristles_at(&self, along: f32, across: f32) -> Bristles {
        let narrowing = 1.0 - self.taper * smoothstep(0.35, 1.1, along);
        let pressure = 0.92 + 0.1 * self.noise(10, along * 4.0, 0.0);
        let half_width = WIDTH_SHARE * narrowing * pressure;
        let wander = WANDER * (self.noise(11, along * 3.0, 0.0) - 0.5);
        // Bristles draw together as the mark narrows.
        let position = (across - wander) / half_width;
        Bristles {
            position,
            half_width,
            tuft: self.noise(12, position * 2.6, along * 0.8),
            hair: self.noise(13, position * 7.5, along * 1.6),
            fine: self.noise(14, position * 15.0, along * 3.0),
        }
    }

    fn outline_at(&self, along: f32, bristles: &Bristles) -> Outline {
        let Bristles { position, half_width, tuft, hair, .. } = *bristles;
        // 0 in the middle of the brush, and 1 at its sides.
        let corner = 1.0 - (1.0 - position.abs().min(1.0).powf(CORNER_POWER)).sqrt();
        let start = HEAD + self.skew * position * 0.6 + self.roundness * corner + 0.02 * hair;
        // The bristles that carry least paint run dry first.
        let emptiness = 0.5 * (1.0 - tuft) + 0.5 * (1.0 - hair);
        let end = TAIL - self.dryness * emptiness * 0.8 - 0.12 * corner;
        let wetness = smoothstep(end + 0.02, end - self.dryness * 1.3, along) * (0.6 + 0.4 * hair);

        let raggedness = 2.0 * (1.0 - wetness) * self.noise(15, along * 14.0, position);
        let from_side = (1.0 - position.abs()) * half_width * WIDTH as f32 / 2.0 - raggedness;
        let from_head = (along - start) * LENGTH as f32 * (1.0 - 0.6 * corner);
        Outline { start, end, inside: from_side.min(from_head), wetness }
    }

    /// The brush presses a bed, ploughs furrows in it, and leaves a bead of paint around its head and along its sides.
    fn height_at(&self, along: f32, bristles: &Bristles, outline: &Outline) -> f32 {
        let Bristles { position, tuft, hair, fine, .. } = *bristles;
        let Outline { start, end, inside, wetness } = *outline;

        let near_outline = smoothstep(BEAD_TEXELS[0], BEAD_TEXELS[1], inside);
        let leaning = 0.6 + 0.5 * self.lean * position;
        let bead = near_outline * leaning * (0.5 + self.noise(16, along * 5.0, position));

        let ridges = 0.7 * tuft + 0.8 * hair + 0.5 * fine - 1.0;
        let furrows = ridges * self.furrow_depth * smoothstep(start, start + 0.15, along);

        let load = smoothstep(0.95, 0.0, along);
        let body = BED_HEIGHT + LOAD_HEIGHT * load + BEAD_HEIGHT * bead * wetness + furrows * (0.4 + 0.6 * wetness);
        let shoulder = 0.25 + 0.75 * smoothstep(-1.0, 5.0, inside);
        body * shoulder * smoothstep(end + 0.02, end - 0.15, along)
    }

    /// The second colour shows in streaks, and more towards the tail.
    fn streak_at(&self, along: f32, bristles: &Bristles) -> f32 {
        let broad = self.noise(17, bristles.position * 3.1, along);
        smoothstep(0.35, 0.85, 0.45 * broad + 0.25 * bristles.hair + 0.25 * bristles.fine + 0.25 * along)
    }
}
