//! Draws the splats twice: first for the nearest depth, then to sum the attributes of all that lie close to it.

use crate::frame_inputs::ModelInputs;
use crate::gpu::draw_slices::{self, IndirectDraw};
use crate::gpu::{ADD, Attachments, DepthTest, Encoder, Pass, RenderState};
use crate::resources::SPLATS_MAX;

/// Adds up the splats that are not behind the G-buffer's depth.
pub const fn summing(vertex: &'static str, fragment: &'static str) -> RenderState {
    RenderState::new(vertex, fragment).blended(ADD).depth_tested(DepthTest::IF_NEARER)
}

/// The draw of all of a model's splats.
pub fn all_splats<'a>(model: &ModelInputs<'a>) -> IndirectDraw<'a> {
    IndirectDraw::triangles(&model.cut.draw_arguments, model.node_count.min(SPLATS_MAX))
}

pub fn record(encoder: &mut Encoder, model: &ModelInputs) {
    let gbuffer = model.drawable.gbuffer;
    let pass = Pass::without_drawable("splat_gbuffer").input("splats", &model.cut.splats);

    let zones: Vec<_> = gbuffer.zones.iter().collect();
    let fragment = if zones.is_empty() { "write_depth" } else { "write_depth_and_zone" };
    let state = RenderState::new("depth_vertex", fragment).depth_tested(DepthTest::KEEP_NEAREST);
    let attachments = Attachments::cleared(&zones).with_cleared_depth(&gbuffer.depth, DepthTest::FARTHEST);
    draw_slices::record(encoder, &pass, state, attachments, all_splats(model));

    let sums = [&gbuffer.color_sums, &gbuffer.normal_sums, &gbuffer.direction_sums];
    let attachments = Attachments::cleared(&sums).with_kept_depth(&gbuffer.depth);
    draw_slices::record(encoder, &pass, summing("attribute_vertex", "sum_attributes"), attachments, all_splats(model));
}
