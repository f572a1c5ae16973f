//! Gives each selected stroke its direction, curve, extent and colour, from the reference image under it.

use crate::drawable_kind::DrawableKind;
use crate::frame_inputs::Drawable;
use crate::gpu::{Encoder, Pass};
use crate::resources::ShadowMaps;

pub fn record(encoder: &mut Encoder, drawable: &Drawable, shadows: &ShadowMaps) {
    let gpu = encoder.gpu;
    let strokes = drawable.strokes;
    // Only a model's strokes are lit one by one.
    let shadow_maps = if drawable.kind == DrawableKind::Model { &shadows.maps.all } else { &gpu.blanks.depth_array };
    // A particle remembers its stroke's shape and colour, so that they change smoothly.
    let particles = drawable.particles.map_or(&gpu.blank_buffer, |particles| &particles.particles);
    Pass::new("fit_strokes", drawable.bindings())
        .switch("HAS_PARTICLES", drawable.particles.is_some())
        .input("selected_strokes", &strokes.selected_strokes)
        .input("bucket_starts", &strokes.buckets)
        .input("sort_keys", &strokes.sort_keys)
        .input("reference_image", &drawable.reference.color.all)
        .input("edge_tensor", &drawable.reference.edge_tensor.all)
        .input("direction_field", &drawable.reference.direction_field.all)
        .input("color_sums", &drawable.gbuffer.color_sums)
        .input("normal_sums", &drawable.gbuffer.normal_sums)
        .input("shadow_maps", shadow_maps)
        .output("strokes", &strokes.strokes)
        .output("swatches", &strokes.swatches)
        .output("particles", particles)
        .dispatch_indirect(encoder, "fit_strokes", &strokes.fit_dispatch, 0);
}
