//! Resolves a style for one model into the `Style` uniform: its exposure, the backdrop that suits it, and its layers.

use impasto_formats::asset::Manifest;
use impasto_formats::color::{linear_from_srgb, oklab_from_srgb};
use impasto_formats::style::{Choice, Color, Palette, Source, Style, Support};
use nalgebra::Vector3;

use super::layer_uniform::{self, unit_srgb};
use super::layers::edge_layers;
use crate::gpu::data::{self, ZONES_MAX};
use crate::stage::bounding_ball;

/// The linear value that a dark model's brighter colours are exposed towards, at a `lift` of 0 and of 1.
const EXPOSED_VALUE: f32 = 0.52;
const LIFTED_VALUE: f32 = 0.88;
/// The greatest exposure at a `lift` of 0. A `lift` of 1 triples it.
const EXPOSURE_MAX: f32 = 5.0;
/// Exposure goes only this share of the way, in stops, so that a dark model is still a dark one.
const MODEL_EXPOSURE_SHARE: f32 = 0.75;
/// A picture was exposed by its maker, and changes only with `lift`.
const PICTURE_EXPOSURE_SHARE: f32 = 0.4;
/// A depth map is rougher than a scan, so its normals are trusted less.
const RELIEF_RELIGHT: f32 = 0.6;
/// Edges have this share of their pull on strokes where the user has given the directions.
const GUIDED_EDGE_PULL: f32 = 0.1;
/// A model darker than this, in Oklab lightness, stands before the pale backdrop.
const DARK_MODEL: f32 = 0.64;
/// Haze and averaging leave a scan greyer than its subject was.
const SCAN_CHROMA: f32 = 1.25;
/// Much of a scan's outline is only where its points end, so it is drawn more faintly.
const SCAN_OUTLINE: f32 = 0.5;
/// The most that the ground takes of the colour of a scan of land.
const LAND_SHARE_MAX: f32 = 0.8;
/// Factors on the land's mean colour in Oklab, which put it in shade and bring out its green or red.
const LAND_SHADE: Vector3<f32> = Vector3::new(0.72, 2.2, 1.0);

/// The factor on a model's darkest colours. Scans are often underexposed, and a dark model needs more light to show
/// its form.
fn exposure(manifest: &Manifest, style: &Style) -> f32 {
    if !manifest.has_color {
        return 1.0;
    }
    let lift = style.subject.lift;
    let bright_value = manifest.staging.bright.clamp(0.01, 0.99).powf(2.2);
    let wanted_value = EXPOSED_VALUE + (LIFTED_VALUE - EXPOSED_VALUE) * lift;
    // The exposure with which the curve in `exposed` takes the one value to the other.
    let full_exposure = wanted_value * (1.0 - bright_value) / (bright_value * (1.0 - wanted_value));
    let share = if manifest.picture.is_some() { PICTURE_EXPOSURE_SHARE * lift } else { MODEL_EXPOSURE_SHARE };
    full_exposure.powf(share).clamp(1.0, EXPOSURE_MAX * (1.0 + 2.0 * lift))
}

/// A linear value after exposure. The curve keeps white at white.
fn exposed(value: f32, exposure: f32) -> f32 {
    value * exposure / (1.0 + (exposure - 1.0) * value)
}

/// The backdrop's colours: those that the style names, or else those that the model stands out against.
fn backdrop_palette<'a>(manifest: &Manifest, style: &'a Style, exposure: f32) -> &'a Palette {
    let mean_color = if manifest.has_color { manifest.staging.mean_color } else { style.subject.color.0 };
    let mean_value = oklab_from_srgb(mean_color)[0].powi(3);
    let lightness = exposed(mean_value, exposure).cbrt();
    let floats = !manifest.staging.stands && !manifest.is_scan;
    let backdrop = &style.backdrop;
    match backdrop.palette {
        Choice::Deep => &backdrop.deep,
        Choice::Pale => &backdrop.pale,
        Choice::Night => &backdrop.night,
        _ if floats => &backdrop.night,
        _ if lightness < DARK_MODEL => &backdrop.pale,
        _ => &backdrop.deep,
    }
}

/// The share of the ground's colour that comes from a scan of land, so that the scan is no rug on a table.
fn land_share(manifest: &Manifest, style: &Style) -> f32 {
    if !manifest.is_scan || !manifest.has_color {
        return 0.0;
    }
    let top = manifest.staging.outline.iter().map(|point| point[1]).fold(f32::MIN, f32::max);
    let height = top - manifest.staging.floor;
    let (_, radius) = bounding_ball(manifest);
    // 1 up to a height of a sixth of the radius, and 0 from a third.
    let flatness = (2.0 - 6.0 * height / radius as f32).clamp(0.0, 1.0);
    LAND_SHARE_MAX * flatness * style.backdrop.vignette
}

/// In Oklab.
fn ground_color(manifest: &Manifest, ground: Color, land_share: f32) -> [f32; 3] {
    let land = Vector3::from(oklab_from_srgb(manifest.staging.mean_color)).component_mul(&LAND_SHADE);
    Vector3::from(oklab_from_srgb(ground.0)).lerp(&land, land_share).into()
}

/// How much of the style's light a model takes. Scans and pictures come with light of their own.
fn relight(manifest: &Manifest, style: &Style) -> f32 {
    match manifest.picture {
        Some(picture) if picture.is_relief => RELIEF_RELIGHT * style.light.relight_scans,
        Some(_) => 0.0,
        None if manifest.is_scan && manifest.has_color => style.light.relight_scans,
        None => 1.0,
    }
}

/// The factor that turns the grey of a model without colours into the style's colour for it.
fn tint(manifest: &Manifest, style: &Style) -> [f32; 3] {
    if manifest.has_color {
        return [1.0; 3];
    }
    let grey = linear_from_srgb(manifest.staging.mean_color)[1].max(0.01);
    linear_from_srgb(style.subject.color.0).map(|channel| channel / grey)
}

/// A bit for each visible layer whose strokes grow from a model's nodes.
fn seeded_layers(style: &Style) -> u32 {
    let mut mask = 0;
    for (index, layer) in style.layers.iter().enumerate() {
        let is_seeded = layer.on == Support::Subject && layer.from == Source::Seeds && layer.opacity > 0.0;
        mask |= u32::from(is_seeded) << index;
    }
    mask
}

pub fn resolve(manifest: &Manifest, style: &Style, pam_params: [data::PamParams; ZONES_MAX]) -> data::Style {
    let light = &style.light;
    let emphasis = &style.emphasis;
    let exposure = exposure(manifest, style);
    let palette = backdrop_palette(manifest, style, exposure);
    let land_share = land_share(manifest, style);
    let mut uniform = data::Style {
        key_light: linear_from_srgb(light.key.0),
        fill_light: linear_from_srgb(light.fill.0),
        bounce_light: linear_from_srgb(light.bounce.0),
        shadow_strength: light.shadows,
        contour_darkening: if manifest.picture.is_some() { 0.0 } else { light.contours },
        relight: relight(manifest, style),
        flatness: light.flatness,
        light_steps: light.steps.round(),

        is_baked_picture: manifest.picture.is_some().into(),
        has_color: manifest.has_color.into(),
        exposure,
        tint: tint(manifest, style),
        chroma: style.subject.chroma * if manifest.is_scan { SCAN_CHROMA } else { 1.0 },
        footage_chroma: style.subject.chroma,
        subject_mottle: style.subject.mottle,
        abstraction: style.subject.abstraction,
        lift: style.subject.lift,

        sky_color: oklab_from_srgb(palette.sky.0),
        glow_color: oklab_from_srgb(palette.glow.0),
        ground_color: ground_color(manifest, palette.ground, land_share),
        land_share,
        backdrop_mottle: style.backdrop.mottle,
        vignette: style.backdrop.vignette,
        backdrop_extent: style.backdrop.extent,

        canvas_color: unit_srgb(style.canvas.color),
        weave: style.canvas.weave,
        thread_size: style.canvas.thread / 100.0,
        tooth: style.canvas.tooth,
        relief: style.relief.depth,
        gloss: style.relief.gloss,

        pam_luminance: style.pam.luminance,
        pam_chroma: style.pam.chroma,
        pam_boost: style.pam.boost,
        pam_looseness: style.pam.looseness,
        pam_outline: style.pam.outline * if manifest.is_scan { SCAN_OUTLINE } else { 1.0 },
        pam_params,

        backdrop_wash: style.wash.backdrop,
        subject_wash: style.wash.subject,
        wash_blur: style.wash.blur,
        wash_edges: style.wash.edges,
        wash_grain: style.wash.grain,
        wash_reserve: style.wash.reserve,

        emphasis: [emphasis.point[0], emphasis.point[1], emphasis.radius / 100.0, emphasis.around],
        has_transitions: style.transition.into(),
        fade_seconds: style.motion.fade,
        turn_speed: style.motion.turn.to_radians(),
        lag_seconds: style.motion.lag,
        seeded_layers: seeded_layers(style),
        layer_count: style.layers.len() as u32,
        // These two are filled in below.
        layers: Default::default(),
        layer_from_edge_channel: Default::default(),
        padding: 0,
    };
    let is_guided = manifest.picture.is_some_and(|picture| picture.is_guided);
    for (index, layer) in uniform.layers.iter_mut().enumerate().take(style.layers.len()) {
        *layer = layer_uniform::resolve(style, index);
        if is_guided {
            layer.follow_edges *= GUIDED_EDGE_PULL;
        }
    }
    for (channel, index) in edge_layers(style).enumerate() {
        uniform.layer_from_edge_channel[channel] = index as u32;
        uniform.layers[index].edge_channel = channel as u32;
    }
    uniform
}
