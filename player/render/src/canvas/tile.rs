//! The part of the picture that the canvas holds.

use nalgebra::Vector2;

use crate::gpu::{Encoder, data};

/// The radius of relief grows with the square root of the rows over this. If it grew in proportion, the edges of
/// strokes would look blurred in a large print.
const RELIEF_ROWS: u32 = 600;
const RESOLUTION_MIN: f32 = 0.1;

/// In a picture of `rows` rows, the light on a pixel depends on the paint this many pixels around it.
pub fn relief_radius_px(rows: u32) -> u32 {
    (rows / RELIEF_ROWS).isqrt().max(1)
}

pub struct Tile {
    /// The size of the whole picture in pixels. At a reduced resolution it need not be a whole number.
    picture_size: [f64; 2],
    /// The pixel of the picture at the canvas's top left.
    corner: [u32; 2],
    canvas_size: [u32; 2],
    /// Whether the picture takes only a corner of the canvas, and is then upscaled to fill the target.
    pub is_reduced: bool,
}

impl Tile {
    /// A part of a picture at full resolution.
    pub fn part(picture_size: [u32; 2], corner: [u32; 2], canvas_size: [u32; 2]) -> Self {
        Self { picture_size: picture_size.map(f64::from), corner, canvas_size, is_reduced: false }
    }

    /// All of a picture, with a share of its rows and columns.
    pub fn whole(size: [u32; 2], resolution: f32) -> Self {
        let is_reduced = resolution < 1.0;
        let share = if is_reduced { resolution.max(RESOLUTION_MIN).into() } else { 1.0 };
        Self { picture_size: size.map(|side| f64::from(side) * share), corner: [0; 2], canvas_size: size, is_reduced }
    }

    /// Tells the GPU of this tile. All commands of an earlier tile must have been submitted.
    pub fn begin(&self, encoder: &mut Encoder) {
        encoder.gpu.bindings.tile.write(&encoder.gpu.queue, &self.uniform());
        if self.is_reduced {
            // The upscaling filter reads one pixel past the picture, and the light on that pixel reads further.
            let margin = 1 + self.relief_radius_px();
            let side = |axis: usize| self.canvas_size[axis].min(self.picture_size[axis].ceil() as u32 + margin);
            encoder.scissor = Some([side(0), side(1)]);
        }
    }

    fn relief_radius_px(&self) -> u32 {
        relief_radius_px(self.picture_size[1] as u32)
    }

    fn uniform(&self) -> data::Tile {
        let picture = Vector2::from(self.picture_size);
        let corner = Vector2::from(self.corner).cast::<f64>();
        let canvas = Vector2::from(self.canvas_size).cast::<f64>();
        // Pixels count downwards, and clip space upwards.
        let flip_y = Vector2::new(1.0, -1.0);
        let offset = (picture - canvas - 2.0 * corner).component_div(&canvas).component_mul(&flip_y);
        data::Tile {
            scale: picture.component_div(&canvas).cast().into(),
            offset: offset.cast().into(),
            corner_px: corner.cast().into(),
            relief_radius_px: self.relief_radius_px() as f32,
            pixel_size: picture.y.recip() as f32,
        }
    }
}
