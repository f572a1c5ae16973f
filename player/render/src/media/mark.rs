//! The texture of one mark: what a single stroke leaves on the canvas.

use impasto_shaders::constants::{BRUSH_LENGTH, BRUSH_WIDTH};

/// The size of a mark, in texels.
pub const LENGTH: usize = BRUSH_LENGTH as usize;
pub const WIDTH: usize = BRUSH_WIDTH as usize;

/// One texel of a mark. Each field runs from 0 to 1.
#[derive(Clone, Copy, Default)]
pub struct MarkTexel {
    pub coverage: f32,
    /// The thickness of the paint.
    pub height: f32,
    /// The share of the stroke's second colour.
    pub streak: f32,
    /// How wet or dense the paint is.
    pub density: f32,
}

impl MarkTexel {
    /// In the order of the texture's channels.
    pub fn channels(self) -> [f32; 4] {
        [self.coverage, self.height, self.streak, self.density]
    }
}
