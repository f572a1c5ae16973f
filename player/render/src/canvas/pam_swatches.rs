//! Paints a drawable with a painterly art map, in place of a wash: sums the overlapping swatches, then resolves them.

use wgpu::TextureView;

use super::painting::{all_strokes, cover_canvas};
use crate::frame_inputs::Drawable;
use crate::gpu::{ADD, Attachments, Encoder, Pass, RenderState, draw_slices};
use crate::resources::Canvas;

const SUMMING: RenderState = RenderState::new("swatch_vertex", "sum_swatches").blended(ADD);

pub struct PamTextures<'a> {
    maps: &'a TextureView,
    reference_tones: &'a TextureView,
}

/// `None` unless the drawable is painted with a painterly art map.
pub fn textures_of<'a>(drawable: &Drawable<'a>) -> Option<PamTextures<'a>> {
    let maps = drawable.style.textures.pam_maps.as_ref()?;
    let reference_tones = drawable.reference.tones.as_ref()?;
    Some(PamTextures { maps, reference_tones })
}

pub fn record(encoder: &mut Encoder, drawable: &Drawable, pam: PamTextures, canvas: &Canvas, clears_canvas: bool) {
    let [detail_sums, shift_sums] = canvas.pam_sums(encoder.gpu);
    let pass = Pass::new("pam_swatches", drawable.bindings()).input("reference_tones", pam.reference_tones);

    let summing = pass
        .clone()
        .input("strokes", &drawable.strokes.strokes)
        .input("swatches", &drawable.strokes.swatches)
        .input("pam_maps", pam.maps);
    let sums = [detail_sums, shift_sums];
    draw_slices::record(encoder, &summing, SUMMING, Attachments::cleared(&sums), all_strokes(drawable));

    let resolving = pass
        .input("reference_image", &drawable.reference.color.levels[0])
        .input("detail_sums", detail_sums)
        .input("shift_sums", shift_sums);
    cover_canvas(encoder, &resolving, "resolve", canvas, clears_canvas);
}
