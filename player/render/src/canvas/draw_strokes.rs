//! Draws a drawable's strokes in order, into the canvas's colour and height.

use wgpu::{CompareFunction, TextureView};

use super::painting::all_strokes;
use crate::frame_inputs::Drawable;
use crate::gpu::{Attachments, DepthTest, Encoder, OVER, Pass, RenderState, draw_slices};
use crate::resources::Canvas;

const DRAWING: RenderState = RenderState::new("stroke_vertex", "draw_strokes").blended(OVER);
const OUTSIDE_MASK: DepthTest = DepthTest { compare: CompareFunction::Less, writes: false };

/// Nothing is drawn where `mask` is set. See `wash::record_backdrop_mask`.
pub fn record(encoder: &mut Encoder, drawable: &Drawable, mask: Option<&TextureView>, canvas: &Canvas) {
    let pass = Pass::new("draw_strokes", drawable.bindings())
        .input("strokes", &drawable.strokes.strokes)
        .input("brushes", &drawable.style.textures.brushes)
        .input("reference_image", &drawable.reference.color.levels[1]);
    let targets = canvas.targets();
    let mut attachments = Attachments::kept(&targets);
    let mut state = DRAWING;
    if let Some(mask) = mask {
        attachments = attachments.with_kept_depth(mask);
        state = state.depth_tested(OUTSIDE_MASK);
    }
    draw_slices::record(encoder, &pass, state, attachments, all_strokes(drawable));
}
