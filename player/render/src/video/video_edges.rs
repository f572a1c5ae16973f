//! Finds the edges of colour in footage. They stand in for a model's contours, ridges and borders alike.

use crate::frame_inputs::Drawable;
use crate::gpu::{Encoder, Pass};
use crate::resources::Edges;

pub fn record(encoder: &mut Encoder, footage: &Drawable, edges: &Edges) {
    Pass::new("video_edges", footage.bindings())
        .input("reference_image", &footage.reference.color.all)
        .input("edge_tensor", &footage.reference.edge_tensor.all)
        .fill(encoder, "video_edges", &[&edges.lines]);
}
