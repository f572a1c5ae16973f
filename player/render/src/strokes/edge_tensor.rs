//! Finds the edges of a reference image, and turns the surface's directions into the direction field.

use crate::frame_inputs::Drawable;
use crate::gpu::{Encoder, Pass};

pub fn record(encoder: &mut Encoder, drawable: &Drawable) {
    let reference = drawable.reference;
    let targets = [&reference.edge_tensor.levels[0], &reference.direction_field.levels[0]];
    Pass::without_drawable("edge_tensor")
        .input("reference_image", &reference.color.all)
        .input("direction_sums", &drawable.gbuffer.direction_sums)
        .fill(encoder, "find_edge_tensor", &targets);
}
