//! The shader switches that a style decides. What no layer uses is compiled out, so a plain style pays nothing for it.

use impasto_formats::asset::Manifest;
use impasto_formats::style::{Direction, Layer, Mark, Paint, Source, Style};

/// A range whose ends are equal is switched off.
fn is_set([from, to]: [f32; 2]) -> bool {
    from != to
}

fn has_stroke_filters(layer: &Layer) -> bool {
    is_set(layer.tone)
        || is_set(layer.highlight)
        || layer.silhouette > 0.0
        || layer.direction != Direction::Field
        || layer.uses_edges()
        || layer.uses_regions()
}

fn has_stroke_lighting(layer: &Layer) -> bool {
    layer.color != Paint::Picture || layer.specular > 0.0 || is_set(layer.highlight)
}

fn has_noise(layer: &Layer) -> bool {
    layer.noise_angle + layer.noise_color + layer.noise_width + layer.noise_place > 0.0
}

pub fn resolve(manifest: &Manifest, style: &Style) -> Vec<(&'static str, bool)> {
    let any_layer = |test: fn(&Layer) -> bool| style.layers.iter().any(test);
    vec![
        ("HAS_ABSTRACTION", manifest.has_color && style.subject.abstraction > 0.0),
        ("HAS_FLAT_LIGHT", style.light.flatness > 0.0),
        ("HAS_LIFT", style.subject.lift > 0.0),
        ("HAS_MOTTLE", style.subject.mottle > 0.0),
        ("HAS_WET_WASH", style.wash.edges + style.wash.grain + style.wash.reserve > 0.0),
        ("HAS_TOOTH", style.canvas.tooth > 0.0),
        ("HAS_GRADIENT_RANGES", any_layer(|layer| layer.gradient != [0.0, 1.0])),
        ("HAS_STROKE_FILTERS", any_layer(has_stroke_filters)),
        ("HAS_BORDERS", any_layer(|layer| layer.from == Source::Borders)),
        ("HAS_STROKE_LIGHTING", any_layer(has_stroke_lighting)),
        ("HAS_NOISE", any_layer(has_noise)),
        ("HAS_OTHER_MARKS", any_layer(|layer| layer.mark != Mark::Brush)),
        ("HAS_GRAIN", any_layer(|layer| layer.grain > 0.0)),
    ]
}
