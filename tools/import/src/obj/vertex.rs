//! A `v` statement.

use crate::Position;
use crate::paint::{BLANK, Depth};
use crate::text::numbers;

pub struct Vertex {
    pub position: Position,
    pub color: Option<[f32; 3]>,
}

impl Vertex {
    pub fn parse(rest: &str) -> Result<Self, String> {
        let numbers = numbers(rest)?;
        let (&position, rest) = numbers.split_first_chunk().ok_or("`v` has too few numbers")?;
        let color = rest.first_chunk().map(|color| color.map(|value| value as f32));
        Ok(Self { position, color: color.filter(|&color| Depth::Unit.srgb(color) != BLANK) })
    }
}
