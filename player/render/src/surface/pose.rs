//! Moves an animated model's nodes with the triangles that they lie on. Later passes know nothing of animation.

use impasto_formats::asset::PAGE_NODES_MAX;

use crate::frame_inputs::ModelInputs;
use crate::gpu::{Encoder, Pass, workgroups_for};
use crate::resources::SkinBuffers;

pub fn record(encoder: &mut Encoder, model: &ModelInputs, skin: &SkinBuffers) {
    let Some(rest) = &model.pages.rest else { return };
    Pass::without_drawable("pose")
        .input("rest_nodes", &rest.nodes)
        .input("skin_bindings", &rest.skin_bindings)
        .input("pages", &model.pages.pages)
        .input("vertices", &skin.vertices)
        .output("posed_nodes", &model.pages.nodes)
        .dispatch(encoder, "pose", workgroups_for(PAGE_NODES_MAX, model.page_count));
}
