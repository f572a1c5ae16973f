//! Lights a model's G-buffer as a painter would. The colour of the model's strokes is read from the result.

use crate::frame_inputs::Drawable;
use crate::gpu::{Encoder, Pass};
use crate::resources::ShadowMaps;

pub fn record(encoder: &mut Encoder, model: &Drawable, shadows: &ShadowMaps) {
    let pass = Pass::new("model_reference_image", model.bindings())
        .input("gbuffer_depth", &model.gbuffer.depth)
        .input("color_sums", &model.gbuffer.color_sums)
        .input("normal_sums", &model.gbuffer.normal_sums)
        .input("direction_sums", &model.gbuffer.direction_sums)
        .input("shadow_maps", &shadows.maps.all);
    let color = &model.reference.color.levels[0];
    if let (Some(zones), Some(tones)) = (&model.gbuffer.zones, &model.reference.tones) {
        pass.input("gbuffer_zones", zones).fill(encoder, "model_reference_image_with_tones", &[color, tones]);
    } else {
        pass.fill(encoder, "model_reference_image", &[color]);
    }
}
