//! Converts a style's layer into the units of the shaders: picture heights for percent, and radians for degrees.

use impasto_formats::style::{Color, Direction, Mark, Paint, Source, Style, Support};
use impasto_shaders::constants::*;

use crate::gpu::data;
use crate::media::brushes;

/// A line lies between two colours, so no change of colour may cut it short.
const LINE_TOLERANCE: f32 = 1e3;
/// A contour is either whole or absent, so anything fainter than this is a stray point.
const CONTOUR_STRENGTH_MIN: f32 = 0.3;

// These enums reach the shaders as their discriminants.
const _: () = {
    assert!(Source::Seeds as u32 == FROM_SEEDS);
    assert!(Source::Contours as u32 == FROM_CONTOURS);
    assert!(Source::Edges as u32 == FROM_EDGES);
    assert!(Source::Borders as u32 == FROM_BORDERS);
    assert!(Source::Screen as u32 == FROM_SCREEN);
    assert!(Support::Subject as u32 == ON_SUBJECT);
    assert!(Support::Backdrop as u32 == ON_BACKDROP);
    assert!(Support::Footage as u32 == ON_FOOTAGE);
    assert!(Direction::Field as u32 == ALONG_FIELD);
    assert!(Direction::Region as u32 == ALONG_REGION);
    assert!(Direction::Gradient as u32 == ALONG_GRADIENT);
    assert!(Direction::Normal as u32 == ALONG_NORMAL);
    assert!(Direction::Level as u32 == ALONG_LEVEL);
};

/// A colour's sRGB channels, from 0 to 1.
pub fn unit_srgb(color: Color) -> [f32; 3] {
    color.0.map(|channel| f32::from(channel) / 255.0)
}

fn mark_constant(mark: Mark) -> u32 {
    match mark {
        Mark::Brush => MARK_BRISTLES,
        Mark::Pen => MARK_PEN,
        Mark::Dot => MARK_DOT,
        Mark::Pam => MARK_PAM,
        _ if mark.is_tam() => MARK_TAM,
        _ => MARK_STAMP,
    }
}

pub fn resolve(style: &Style, index: usize) -> data::Layer {
    let layer = &style.layers[index];
    let brushes = brushes::range(&style.layers, index);
    let (color_source, color) = match layer.color {
        Paint::Surface => (COLOR_FROM_SURFACE, [0.0; 3]),
        Paint::Region => (COLOR_FROM_REGION, [0.0; 3]),
        Paint::Flat(color) => (COLOR_FLAT, unit_srgb(color)),
        _ => (COLOR_FROM_REFERENCE, [0.0; 3]),
    };
    let is_line = layer.from.is_line();
    let edge_min = if layer.from == Source::Contours { CONTOUR_STRENGTH_MIN } else { 0.0 };
    // Fewer strokes are the same as more widely spaced ones. Length and width count in spacings, and so shrink to match.
    let density = layer.probability.sqrt();
    data::Layer {
        color,
        color_source,
        mark: mark_constant(layer.mark),
        source: layer.from as u32,
        direction: layer.direction as u32,
        support: layer.on as u32,
        is_fixed: (layer.fixed && layer.on == Support::Subject).into(),
        spills: (layer.spill || is_line).into(),
        first_brush: brushes.start,
        brush_count: brushes.len().max(1) as u32,
        edge_channel: NO_EDGE_CHANNEL,
        tolerance: if is_line { LINE_TOLERANCE } else { layer.tolerance },
        edge: [layer.edge[0].max(edge_min), layer.edge[1]],

        spacing: layer.spacing / 100.0 / density,
        length: layer.length * density,
        width: layer.width * density,
        vary_place: layer.vary_place / 100.0,
        noise_size: layer.noise_size / 100.0,
        noise_place: layer.noise_place / 100.0,

        hue: layer.hue.map(f32::to_radians),
        curvature: layer.curvature.to_radians(),
        angle: layer.angle.to_radians(),
        silhouette: layer.silhouette.to_radians(),
        vary_angle: layer.vary_angle.to_radians(),
        noise_angle: layer.noise_angle.to_radians(),

        swell: layer.swell,
        tone: layer.tone,
        highlight: layer.highlight,
        saturation: layer.saturation,
        lightness: layer.lightness,
        detail: layer.detail,
        follow_edges: layer.follow_edges,
        follow_light: layer.follow_light,
        thickness: layer.thickness,
        opacity: layer.opacity,
        vary_size: layer.vary_size,
        vary_lightness: layer.vary_lightness,
        vary_hue: layer.vary_hue,
        scale: layer.scale,
        curve: layer.curve,
        abstraction: layer.abstraction,
        importance: layer.importance,
        depth_fade: layer.depth_fade,
        shading: layer.shading,
        specular: layer.specular,
        shininess: layer.shininess,
        grain: layer.grain,
        noise_color: layer.noise_color,
        noise_width: layer.noise_width,
        gradient: layer.gradient,
        trail: layer.trail,
    }
}
