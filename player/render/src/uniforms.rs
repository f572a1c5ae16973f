//! Resolves a style for one model, into what the shaders are told.

use impasto_formats::asset::Manifest;
use impasto_formats::color::{linear_from_srgb, oklab_from_srgb};
use impasto_formats::style::{Choice, Color, Direction, EDGE_LAYERS_MAX, Mark, Paint, Source, Style, Support};
use nalgebra::Vector3;

use crate::gpu_data::{Hand, Layer, Look};
use crate::media::brushes;
use crate::stage::bounding_ball;

/// The linear value that a dark model's brighter colours are lifted towards, and the most lift.
const EXPOSED: f32 = 0.52;
const EXPOSURE_MAX: f32 = 5.0;
/// The same value at a `lift` of 1.
const LIFTED: f32 = 0.88;
/// A depth map is rougher than a scan, so its light is trusted less.
const RELIEF_RELIGHT: f32 = 0.6;
/// Edges have this share of their pull where the user has given the directions.
const GUIDED_EDGES: f32 = 0.1;
/// A model darker than this, in Oklab lightness, stands before the pale backdrop.
const DARK_MODEL: f32 = 0.64;

/// The shaders' switches. What no layer uses is compiled out, so that a plain style pays nothing for the rest.
pub fn features(manifest: &Manifest, style: &Style) -> Vec<(&'static str, bool)> {
    let any = |has: fn(&impasto_formats::style::Layer) -> bool| style.layers.iter().any(has);
    let is_choosy = any(|layer| {
        let has_range = layer.tone[0] != layer.tone[1] || layer.highlight[0] != layer.highlight[1];
        has_range
            || layer.silhouette > 0.0
            || layer.direction != Direction::Field
            || layer.uses_edges()
            || layer.uses_regions()
    });
    vec![
        ("IS_ABSTRACT", manifest.has_color && style.subject.abstraction > 0.0),
        ("IS_FLAT", style.light.flatness > 0.0),
        ("IS_LIFTED", style.subject.lift > 0.0),
        ("HAS_GRADIENTS", any(|layer| layer.gradient != [0.0, 1.0])),
        ("IS_MOTTLED", style.subject.mottle > 0.0),
        ("IS_WET", style.wash.edges + style.wash.grain + style.wash.reserve > 0.0),
        ("HAS_TOOTH", style.canvas.tooth > 0.0),
        ("IS_CHOOSY", is_choosy),
        ("HAS_BORDERS", any(|layer| layer.from == Source::Borders)),
        (
            "MIXES",
            any(|layer| {
                layer.color != Paint::Picture || layer.specular > 0.0 || layer.highlight[0] != layer.highlight[1]
            }),
        ),
        ("HAS_NOISE", any(|layer| layer.noise_angle + layer.noise_color + layer.noise_width + layer.noise_place > 0.0)),
        ("HAS_OTHER_MARKS", any(|layer| layer.mark != Mark::Brush)),
        ("HAS_GRAIN", any(|layer| layer.grain > 0.0)),
    ]
}

fn is_seeded(layer: &impasto_formats::style::Layer) -> bool {
    (layer.on, layer.from) == (Support::Subject, Source::Seeds) && layer.opacity > 0.0
}

/// The layers that have the channels of the edge buffer, in order.
pub fn edge_layers(style: &Style) -> impl Iterator<Item = usize> {
    (0..style.layers.len()).filter(|&number| style.layers[number].uses_edges()).take(EDGE_LAYERS_MAX)
}

fn in_units(color: Color) -> [f32; 3] {
    color.0.map(|channel| f32::from(channel) / 255.0)
}

/// Around a scan of land, the ground is the land's own colour in shade, so that it is no rug on a table. This is the
/// share of that colour.
fn land_share(manifest: &Manifest, style: &Style) -> f32 {
    let height =
        manifest.staging.outline.iter().map(|point| point[1]).fold(f32::MIN, f32::max) - manifest.staging.floor;
    let flatness = (2.0 - 6.0 * height / bounding_ball(manifest).1 as f32).clamp(0.0, 1.0);
    if manifest.is_scan && manifest.has_color { 0.8 * flatness * style.backdrop.vignette } else { 0.0 }
}

fn ground_color(manifest: &Manifest, ground: Color, share: f32) -> [f32; 3] {
    let land = Vector3::from(oklab_from_srgb(manifest.staging.mean_color)).component_mul(&Vector3::new(0.72, 2.2, 1.0));
    Vector3::from(oklab_from_srgb(ground.0)).lerp(&land, share).into()
}

/// How much of the style's light a model takes. Scans and pictures come with their own.
fn relight(manifest: &Manifest, style: &Style) -> f32 {
    match manifest.picture {
        Some(picture) if picture.is_relief => RELIEF_RELIGHT * style.light.relight_scans,
        Some(_) => 0.0,
        None if manifest.is_scan && manifest.has_color => style.light.relight_scans,
        None => 1.0,
    }
}

pub fn resolve(manifest: &Manifest, style: &Style, hands: &[Hand]) -> Look {
    let (staging, light, emphasis) = (&manifest.staging, &style.light, &style.emphasis);
    // Scans are often underexposed, and a dark model needs more light to show its form.
    let bright = staging.bright.clamp(0.01, 0.99).powf(2.2);
    let (wish, is_lit) = (style.subject.lift, manifest.picture.is_some());
    let aim = EXPOSED + (LIFTED - EXPOSED) * wish;
    // Only part of the way, so that a dark model is still a dark one. A picture was exposed by its maker.
    let lift = (aim * (1.0 - bright) / (bright * (1.0 - aim))).powf(if is_lit { 0.4 * wish } else { 0.75 });
    let exposure = if manifest.has_color { lift.clamp(1.0, EXPOSURE_MAX * (1.0 + 2.0 * wish)) } else { 1.0 };
    let lightness =
        oklab_from_srgb(if manifest.has_color { staging.mean_color } else { style.subject.color.0 })[0].powi(3);
    let lightness = (lightness * exposure / (1.0 + (exposure - 1.0) * lightness)).cbrt();
    let palette = match (style.backdrop.palette, staging.stands) {
        (Choice::Deep, _) => &style.backdrop.deep,
        (Choice::Pale, _) => &style.backdrop.pale,
        (Choice::Night, _) => &style.backdrop.night,
        (_, false) if !manifest.is_scan => &style.backdrop.night,
        _ if lightness < DARK_MODEL => &style.backdrop.pale,
        _ => &style.backdrop.deep,
    };
    let blank = linear_from_srgb(staging.mean_color)[1].max(0.01);
    let mut look = Look {
        key: linear_from_srgb(light.key.0),
        shadows: light.shadows,
        fill: linear_from_srgb(light.fill.0),
        contours: if manifest.picture.is_some() { 0.0 } else { light.contours },
        bounce: linear_from_srgb(light.bounce.0),
        relight: relight(manifest, style),
        tint: if manifest.has_color { [1.0; 3] } else { linear_from_srgb(style.subject.color.0).map(|v| v / blank) },
        // Haze and averaging leave a scan greyer than its subject was.
        chroma: style.subject.chroma * if manifest.is_scan { 1.25 } else { 1.0 },
        sky: oklab_from_srgb(palette.sky.0),
        mottle: style.backdrop.mottle,
        glow: oklab_from_srgb(palette.glow.0),
        weave: style.canvas.weave,
        ground: ground_color(manifest, palette.ground, land_share(manifest, style)),
        land: land_share(manifest, style),
        thread: style.canvas.thread / 100.0,
        relief: style.relief.depth,
        gloss: style.relief.gloss,
        exposure,
        transition: style.transition.into(),
        pam_luminance: style.pam.luminance,
        pam_chroma: style.pam.chroma,
        boost: style.pam.boost,
        looseness: style.pam.looseness,
        // Much of a scan's outline is only where its points end.
        outline: style.pam.outline * if manifest.is_scan { 0.5 } else { 1.0 },
        is_picture: manifest.picture.is_some().into(),
        has_color: manifest.has_color.into(),
        canvas: in_units(style.canvas.color),
        tooth: style.canvas.tooth,
        washes: [style.wash.backdrop, style.wash.subject],
        flatness: light.flatness,
        steps: light.steps.round(),
        subject_mottle: style.subject.mottle,
        abstraction: style.subject.abstraction,
        wash_blur: style.wash.blur,
        wash_edges: style.wash.edges,
        wash_grain: style.wash.grain,
        wash_reserve: style.wash.reserve,
        vignette: style.backdrop.vignette,
        extent: style.backdrop.extent,
        emphasis: [emphasis.point[0], emphasis.point[1], emphasis.radius / 100.0, emphasis.around],
        fade: style.motion.fade,
        turn: style.motion.turn.to_radians(),
        lag: style.motion.lag,
        lift: style.subject.lift,
        seeded_layers: (0..).zip(&style.layers).map(|(number, layer)| u32::from(is_seeded(layer)) << number).sum(),
        footage_chroma: style.subject.chroma,
        layer_count: style.layers.len() as u32,
        ..Look::default()
    };
    look.hands[..hands.len()].copy_from_slice(hands);
    let edge_pull = if manifest.picture.is_some_and(|picture| picture.is_guided) { GUIDED_EDGES } else { 1.0 };
    for (number, slot) in look.layers.iter_mut().enumerate().take(style.layers.len()) {
        *slot = layer(style, number);
        slot.follow_edges *= edge_pull;
    }
    for (channel, number) in edge_layers(style).enumerate() {
        (look.channels[channel], look.layers[number].channel) = (number as u32, channel as u32);
    }
    look
}

/// The numbers for paints and marks are the constants in `frame.wgsl`.
fn layer(style: &Style, number: usize) -> Layer {
    let (own, brushes) = (&style.layers[number], brushes::range(&style.layers, number));
    let (paint, color) = match own.color {
        Paint::Surface => (1, [0.0; 3]),
        Paint::Region => (2, [0.0; 3]),
        Paint::Flat(color) => (3, in_units(color)),
        _ => (0, [0.0; 3]),
    };
    // Fewer strokes are the same as more widely spaced ones.
    let (is_line, closeness) = (own.from.is_line(), own.probability.sqrt());
    Layer {
        color,
        paint,
        mark: match own.mark {
            Mark::Brush => 0,
            Mark::Pen => 2,
            Mark::Dot => 3,
            Mark::Pam => 4,
            mark if mark.is_tam() => 5,
            _ => 1,
        },
        source: own.from as u32,
        direction: own.direction as u32,
        support: own.on as u32,
        is_fixed: (own.fixed && own.on == Support::Subject).into(),
        spills: (own.spill || is_line).into(),
        first_brush: brushes.start,
        brushes: brushes.len().max(1) as u32,
        channel: EDGE_LAYERS_MAX as u32,
        // A line lies between two colours.
        tolerance: if is_line { 1e3 } else { own.tolerance },
        swell: own.swell,
        hue: own.hue.map(f32::to_radians),
        spacing: own.spacing / 100.0 / closeness,
        vary_place: own.vary_place / 100.0,
        noise_size: own.noise_size / 100.0,
        noise_place: own.noise_place / 100.0,
        curvature: own.curvature.to_radians(),
        angle: own.angle.to_radians(),
        silhouette: own.silhouette.to_radians(),
        vary_angle: own.vary_angle.to_radians(),
        noise_angle: own.noise_angle.to_radians(),
        tone: own.tone,
        // A contour is whole or absent, and anything fainter is a stray point.
        edge: [own.edge[0].max(if own.from == Source::Contours { 0.3 } else { 0.0 }), own.edge[1]],
        highlight: own.highlight,
        saturation: own.saturation,
        lightness: own.lightness,
        length: own.length * closeness,
        width: own.width * closeness,
        detail: own.detail,
        follow_edges: own.follow_edges,
        follow_light: own.follow_light,
        thickness: own.thickness,
        opacity: own.opacity,
        vary_size: own.vary_size,
        vary_lightness: own.vary_lightness,
        vary_hue: own.vary_hue,
        scale: own.scale,
        curve: own.curve,
        abstraction: own.abstraction,
        importance: own.importance,
        depth_fade: own.depth_fade,
        shading: own.shading,
        specular: own.specular,
        shininess: own.shininess,
        grain: own.grain,
        noise_color: own.noise_color,
        noise_width: own.noise_width,
        gradient: own.gradient,
        trail: own.trail,
    }
}
