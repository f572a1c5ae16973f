//! Gives footage a direction field from its own edges, since it has no surface to take one from.

use crate::frame_inputs::Drawable;
use crate::gpu::{Encoder, Pass};

pub fn record(encoder: &mut Encoder, footage: &Drawable) {
    let reference = footage.reference;
    Pass::new("video_direction_field", footage.bindings())
        .input("reference_image", &reference.color.all)
        .input("edge_tensor", &reference.edge_tensor.all)
        .fill(encoder, "video_direction_field", &[&reference.direction_field.levels[0]]);
}
