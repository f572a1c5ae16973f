//! Inks one layer with a tonal art map: finds each pixel's strongest swatch, sums the swatches' thresholds relative to
//! that one, then compares the sum with the reference image's tone.

use wgpu::{BlendComponent, BlendOperation, BlendState};

use super::painting::{all_strokes, cover_canvas};
use crate::frame_inputs::Drawable;
use crate::gpu::{ADD, Attachments, Encoder, Pass, RenderState, draw_slices};
use crate::resources::Canvas;
use crate::style::Tam;

const MAX_COMPONENT: BlendComponent = BlendComponent { operation: BlendOperation::Max, ..ADD.color };
const MAX: BlendState = BlendState { color: MAX_COMPONENT, alpha: MAX_COMPONENT };
const FINDING: RenderState = RenderState::new("swatch_vertex", "find_strongest").blended(MAX);
const SUMMING: RenderState = RenderState::new("swatch_vertex", "sum_swatches").blended(ADD);

pub fn record(encoder: &mut Encoder, drawable: &Drawable, tam: &Tam, canvas: &Canvas) {
    let [strongest_weights, threshold_sums] = canvas.tam_sums(encoder.gpu);
    let pass = Pass::new("tam_swatches", drawable.bindings()).switch("LAYER", tam.layer);

    let finding = pass
        .clone()
        .input("strokes", &drawable.strokes.strokes)
        .input("swatches", &drawable.strokes.swatches)
        .input("gbuffer_depth", &drawable.gbuffer.depth);
    draw_slices::record(encoder, &finding, FINDING, Attachments::cleared(&[strongest_weights]), all_strokes(drawable));

    let summing = finding.input("strongest_weights", strongest_weights).input("tam_thresholds", &tam.thresholds);
    draw_slices::record(encoder, &summing, SUMMING, Attachments::cleared(&[threshold_sums]), all_strokes(drawable));

    let resolving = pass
        .input("reference_image", &drawable.reference.color.levels[0])
        .input("threshold_sums", threshold_sums)
        .input("tam_thresholds", &tam.thresholds);
    cover_canvas(encoder, &resolving, "resolve", canvas, false);
}
