//! Draws the casters of all models into the shadow maps.

use crate::frame_inputs::ModelInputs;
use crate::gpu::{Attachments, DepthTest, Encoder, Pass, RenderState};
use crate::resources::ShadowMaps;

/// Unlike the G-buffer's, these depths grow with distance.
const FARTHEST: f32 = 1.0;
const STATE: RenderState = RenderState::new("caster_vertex", "discard_outside_disc")
    .depth_tested(DepthTest { compare: wgpu::CompareFunction::Less, writes: true });

/// Draws the first `map_count` maps.
pub fn record(encoder: &mut Encoder, models: &[ModelInputs], shadows: &ShadowMaps, map_count: usize) {
    let gpu = encoder.gpu;
    for (index, map) in (0u32..).zip(&shadows.maps.layers[..map_count]) {
        let pass = Pass::without_drawable("shadow_maps").switch("MAP", index);
        let attachments = Attachments::cleared(&[]).with_cleared_depth(map, FARTHEST);
        let mut render_pass = encoder.render_pass(pass.label(), attachments);
        for model in models {
            let draw = pass.clone().input("casters", &model.casters.spheres).prepare_draw(gpu, STATE, attachments);
            draw.set(&mut render_pass);
            render_pass.draw_indirect(&model.casters.draw_arguments, 0);
        }
    }
}
