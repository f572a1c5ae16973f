//! Lays a thin wash of the reference image under a drawable's strokes, so that no gap between them is bare.

use wgpu::{CompareFunction, TextureView};

use super::painting::cover_canvas;
use crate::drawable_kind::DrawableKind;
use crate::frame_inputs::Drawable;
use crate::gpu::{Attachments, DepthTest, Encoder, Pass, RenderState};
use crate::resources::Canvas;

/// The depth of the backdrop's mask where nothing hides the backdrop.
const UNMASKED: f32 = 1.0;
const MASKING: RenderState =
    RenderState::fullscreen("mask_backdrop").depth_tested(DepthTest { compare: CompareFunction::Always, writes: true });

fn wash_pass<'a>(drawable: &'a Drawable) -> Pass<'a> {
    Pass::new("wash", drawable.bindings())
        .switch("IS_BACKDROP", drawable.kind == DrawableKind::Backdrop)
        .input("reference_image", &drawable.reference.color.all)
}

pub fn record(encoder: &mut Encoder, drawable: &Drawable, canvas: &Canvas, clears_canvas: bool) {
    cover_canvas(encoder, &wash_pass(drawable), "wash", canvas, clears_canvas);
}

/// Clears a canvas that nothing is painted on.
pub fn record_empty_canvas(encoder: &mut Encoder, canvas: &Canvas) {
    drop(encoder.render_pass("wash", Attachments::cleared(&canvas.targets())));
}

/// Marks the pixels where the wash of a model among `drawables` will be opaque, and returns that mask. The backdrop's
/// strokes need not be drawn there.
pub fn record_backdrop_mask<'a>(encoder: &mut Encoder, drawables: &[&Drawable], canvas: &'a Canvas) -> &'a TextureView {
    let gpu = encoder.gpu;
    let mask = canvas.backdrop_mask(gpu);
    let attachments = Attachments::cleared(&[]).with_cleared_depth(mask, UNMASKED);
    let mut render_pass = encoder.render_pass("wash", attachments);
    for drawable in drawables {
        // A model with tones has swatches in place of a wash.
        if drawable.kind == DrawableKind::Model && drawable.reference.tones.is_none() {
            wash_pass(drawable).prepare_draw(gpu, MASKING, attachments).set(&mut render_pass);
            render_pass.draw(0..3, 0..1);
        }
    }
    mask
}
