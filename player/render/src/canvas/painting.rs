//! What the passes that put paint on the canvas have in common.

use crate::frame_inputs::Drawable;
use crate::gpu::draw_slices::IndirectDraw;
use crate::gpu::{Attachments, Encoder, OVER, Pass, RenderState};
use crate::resources::Canvas;

/// The draw of one quad for each of a drawable's strokes, in order.
pub fn all_strokes<'a>(drawable: &Drawable<'a>) -> IndirectDraw<'a> {
    IndirectDraw::quads(&drawable.strokes.counters, drawable.strokes.capacity)
}

/// Blends `fragment` over every pixel of the canvas.
pub fn cover_canvas(encoder: &mut Encoder, pass: &Pass, fragment: &'static str, canvas: &Canvas, clears_canvas: bool) {
    let targets = canvas.targets();
    let attachments = if clears_canvas { Attachments::cleared(&targets) } else { Attachments::kept(&targets) };
    pass.draw_fullscreen(encoder, RenderState::fullscreen(fragment).blended(OVER), attachments);
}
