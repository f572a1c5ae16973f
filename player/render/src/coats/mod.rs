//! The three things that are painted. Each makes a smooth picture and chooses strokes over it, and the canvas then
//! lays them, one coat after another.

pub mod backdrop;
pub mod footage;
pub mod subject;

use crate::frame::{GUARD_BAND, buffer_size};
use crate::palette::Palette;
use crate::passes::canvas::{CanvasPass, Coat};
use crate::passes::strokes::StrokePass;

/// What a coat is made for. It is made again when the picture changes size.
#[derive(Clone, Copy)]
pub struct Easel<'a> {
    pub palette: &'a Palette,
    pub canvas: &'a CanvasPass,
    /// That of the whole picture. The canvas may be one tile of it.
    pub size: [u32; 2],
}

impl Easel<'_> {
    /// The size of a buffer that has `rows` within the picture, and reaches past it.
    pub fn guarded(&self, rows: f64) -> [u32; 2] {
        buffer_size(&self.palette.gpu, self.size, rows, GUARD_BAND)
    }
}

/// A coat's strokes, and how they are laid.
pub struct Paint {
    pub strokes: StrokePass,
    pub coat: Coat,
}
