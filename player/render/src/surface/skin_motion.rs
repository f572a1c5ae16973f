//! Draws an animated mesh as it was in the previous frame, and writes how far each texel of it has moved since.

use crate::frame_inputs::Drawable;
use crate::gpu::{Attachments, DepthTest, Encoder, Pass, RenderState};
use crate::resources::{SkinBuffers, SkinMotion};

const STATE: RenderState = RenderState::new("previous_vertex", "skin_motion").depth_tested(DepthTest::KEEP_NEAREST);

pub fn record(encoder: &mut Encoder, model: &Drawable, skin: &SkinBuffers, motion: &SkinMotion) {
    let pass = Pass::new("skin_motion", model.bindings())
        .input("vertices", &skin.vertices)
        .input("previous_vertices", &skin.previous_vertices);
    let targets = [&motion.motion_vectors];
    let attachments = Attachments::cleared(&targets).with_cleared_depth(&motion.depth, DepthTest::FARTHEST);
    let draw = pass.prepare_draw(encoder.gpu, STATE, attachments);

    let index_count = skin.triangles.size() / size_of::<u32>() as u64;
    let mut render_pass = encoder.render_pass(pass.label(), attachments);
    draw.set(&mut render_pass);
    render_pass.set_index_buffer(skin.triangles.slice(..), wgpu::IndexFormat::Uint32);
    render_pass.draw_indexed(0..index_count as u32, 0, 0..1);
}
