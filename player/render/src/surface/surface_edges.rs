//! Finds a model's contours, its ridges and the borders of its regions.

use crate::frame_inputs::Drawable;
use crate::gpu::{Encoder, Pass};
use crate::resources::Edges;

pub fn record(encoder: &mut Encoder, model: &Drawable, edges: &Edges) {
    Pass::new("surface_edges", model.bindings())
        .input("gbuffer_depth", &model.gbuffer.depth)
        .input("normal_sums", &model.gbuffer.normal_sums)
        .input("direction_sums", &model.gbuffer.direction_sums)
        .input("signature_sums", &edges.signature_sums.all)
        .fill(encoder, "surface_edges", &[&edges.lines]);
}
