//! A `v` statement: a position, and perhaps a colour.

use crate::bounds::Position;
use crate::color::{ColorRange, DEFAULT_GREY};
use crate::text::parse_numbers;

pub struct Vertex {
    pub position: Position,
    pub color: Option<[f32; 3]>,
}

impl Vertex {
    /// Parses what follows the `v`.
    pub fn parse(text: &str) -> Result<Self, String> {
        let numbers = parse_numbers(text)?;
        let (&position, rest) = numbers.split_first_chunk().ok_or("`v` has too few numbers")?;
        let color = rest.first_chunk().map(|color| color.map(|value| value as f32));
        // MeshLab writes the default grey for a vertex with no colour.
        let color = color.filter(|&color| ColorRange::Unit.to_srgb(color) != DEFAULT_GREY);
        Ok(Self { position, color })
    }
}
