//! Draws the sky and the ground with the models' shadows, and the directions that the backdrop's strokes take.

use crate::frame_inputs::Drawable;
use crate::gpu::{Encoder, Pass};
use crate::resources::ShadowMaps;

pub fn record(encoder: &mut Encoder, backdrop: &Drawable, shadows: &ShadowMaps) {
    let pass = Pass::new("backdrop_reference_image", backdrop.bindings()).input("shadow_maps", &shadows.maps.all);
    let color = &backdrop.reference.color.levels[0];
    let directions = &backdrop.gbuffer.direction_sums;
    match &backdrop.reference.tones {
        Some(tones) => pass.fill(encoder, "backdrop_reference_image_with_tones", &[color, directions, tones]),
        None => pass.fill(encoder, "backdrop_reference_image", &[color, directions]),
    }
}
