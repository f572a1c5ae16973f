//! Lights the relief of the paint and the weave of the canvas under it.

use super::destination::{Destination, EntryPoints};
use super::tile::relief_radius_px;
use crate::frame_inputs::CanvasLayer;
use crate::gpu::{Encoder, Pass};
use crate::resources::Canvas;

const ENTRY_POINTS: EntryPoints = EntryPoints { into_target: "light_relief", into_layer: "light_relief_with_distance" };

pub fn record(
    encoder: &mut Encoder,
    layer: &CanvasLayer,
    canvas: &Canvas,
    picture_size: [u32; 2],
    destination: Destination,
) {
    let pass = Pass::new("light_relief", &layer.style.bindings)
        .switch("HAS_WIDE_RELIEF", relief_radius_px(picture_size[1]) > 1)
        .input("canvas_color", &canvas.color)
        .input("canvas_height", &canvas.height);
    destination.fill(encoder, pass, ENTRY_POINTS, layer.gbuffer);
}
