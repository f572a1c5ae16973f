//! Shows a model's G-buffer in place of its painting, for every `View` but the first.

use super::destination::{Destination, EntryPoints};
use crate::frame_inputs::CanvasLayer;
use crate::gpu::{Encoder, Pass};
use crate::resources::GBuffer;

const ENTRY_POINTS: EntryPoints =
    EntryPoints { into_target: "inspect_gbuffer", into_layer: "inspect_gbuffer_with_distance" };

pub fn record(encoder: &mut Encoder, layer: &CanvasLayer, gbuffer: &GBuffer, destination: Destination) {
    let pass = Pass::new("inspect_gbuffer", &layer.style.bindings)
        .input("color_sums", &gbuffer.color_sums)
        .input("normal_sums", &gbuffer.normal_sums)
        .input("direction_sums", &gbuffer.direction_sums);
    destination.fill(encoder, pass, ENTRY_POINTS, Some(gbuffer));
}
