//! A `v` statement, and what its colour means.

use super::text::numbers;
use crate::Position;

/// What MeshLab writes on every vertex of a model that has no vertex colours.
const MESHLAB_BLANK: [u8; 3] = [192; 3];

pub struct Vertex {
    pub position: Position,
    pub color: Option<[f32; 3]>,
}

impl Vertex {
    pub fn parse(rest: &str) -> Result<Self, String> {
        let numbers = numbers(rest)?;
        let (&position, rest) = numbers.split_first_chunk().ok_or("`v` has too few numbers")?;
        Ok(Self { position, color: rest.first_chunk().map(|color| color.map(|value| value as f32)) })
    }

    pub fn srgb(&self, scale: f32) -> Option<[u8; 3]> {
        self.color.map(|color| scaled(color, scale))
    }
}

fn scaled(color: [f32; 3], scale: f32) -> [u8; 3] {
    color.map(|value| (value * scale).round() as u8)
}

/// The factor that takes `colors` to 8 bits, or `None` if they are no colours. They run to 1 in most
/// files, and to 255 in some.
pub fn color_scale(colors: &[Option<[f32; 3]>]) -> Option<f32> {
    let scale = if colors.iter().flatten().flatten().any(|&value| value > 1.5) { 1.0 } else { 255.0 };
    colors.iter().flatten().any(|&color| scaled(color, scale) != MESHLAB_BLANK).then_some(scale)
}
