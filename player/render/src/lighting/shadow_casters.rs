//! Lists the nodes that cast a model's shadows: one coarse level of the whole model, seen or not.

use impasto_formats::asset::PAGE_NODES_MAX;

use crate::frame_inputs::ModelInputs;
use crate::gpu::{Encoder, Pass, workgroups_for};

pub fn record(encoder: &mut Encoder, model: &ModelInputs) {
    encoder.clear(&model.casters.draw_arguments);
    Pass::new("shadow_casters", model.drawable.bindings())
        .input("nodes", &model.pages.nodes)
        .input("pages", &model.pages.pages)
        .output("casters", &model.casters.spheres)
        .output("draw_arguments", &model.casters.draw_arguments)
        .dispatch(encoder, "shadow_casters", workgroups_for(PAGE_NODES_MAX, model.page_count));
}
