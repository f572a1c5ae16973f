//! Questions about a style's layers that several parts of the renderer ask.

use impasto_formats::style::{EDGE_LAYERS_MAX, Layer, Mark, Source, Style, Support};

/// Whether the layer's marks are swatches of a painterly or a tonal art map, which are summed and not drawn in order.
pub fn has_swatches(layer: &Layer) -> bool {
    layer.mark == Mark::Pam || layer.mark.is_tam()
}

/// Whether a model's strokes in this layer are particles. On footage, all but lines are.
pub fn has_particles_on_model(layer: &Layer) -> bool {
    layer.on == Support::Subject && layer.from == Source::Screen
}

/// The index of the layer that has each channel of the edge textures.
pub fn edge_layers(style: &Style) -> impl Iterator<Item = usize> {
    (0..style.layers.len()).filter(|&index| style.layers[index].uses_edges()).take(EDGE_LAYERS_MAX)
}
