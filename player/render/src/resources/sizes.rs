//! The sizes of the textures that strokes are chosen from.
//!
//! They follow the picture's shape but not its resolution, so a picture is the same painting at every size.

use crate::frustum::GUARD_BAND;
use crate::gpu::Gpu;

/// The rows of a model's G-buffer and reference image that lie within the picture.
pub const MODEL_ROWS: f64 = 720.0;
/// The backdrop is smooth, and needs fewer.
pub const BACKDROP_ROWS: f64 = 200.0;

/// The size of a texture that has `rows` rows within the picture, and the guard band around them.
pub fn with_guard_band(gpu: &Gpu, picture_size: [u32; 2], rows: f64) -> [u32; 2] {
    texture_size(gpu, picture_size, rows, GUARD_BAND)
}

/// The size of a texture of `rows` rows that covers just the picture.
pub fn without_guard_band(gpu: &Gpu, picture_size: [u32; 2], rows: f64) -> [u32; 2] {
    texture_size(gpu, picture_size, rows, 0.0)
}

fn texture_size(gpu: &Gpu, picture_size: [u32; 2], rows: f64, margin: f64) -> [u32; 2] {
    let side_max = f64::from(gpu.device.limits().max_texture_dimension_2d);
    picture_size.map(|side| {
        let in_picture_heights = f64::from(side) / f64::from(picture_size[1]) + 2.0 * margin;
        (in_picture_heights * rows).clamp(1.0, side_max).round() as u32
    })
}
