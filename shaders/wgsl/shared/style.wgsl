// The style, resolved for one drawable.

#import constants
#import math

// The keys of a style's layer. Lengths are in heights of the picture, and angles in radians.
struct Layer {
    // In sRGB, if it is flat.
    color: vec3f,
    color_source: u32,
    tone: vec2f,
    edge: vec2f,
    highlight: vec2f,
    hue: vec2f,
    saturation: vec2f,
    lightness: vec2f,
    spacing: f32,
    length: f32,
    width: f32,
    detail: f32,
    tolerance: f32,
    follow_edges: f32,
    follow_light: f32,
    thickness: f32,
    opacity: f32,
    vary_angle: f32,
    vary_size: f32,
    vary_lightness: f32,
    vary_hue: f32,
    vary_place: f32,
    scale: f32,
    curvature: f32,
    angle: f32,
    curve: f32,
    abstraction: f32,
    importance: f32,
    silhouette: f32,
    swell: f32,
    depth_fade: f32,
    shading: f32,
    specular: f32,
    shininess: f32,
    grain: f32,
    noise_size: f32,
    noise_color: f32,
    noise_angle: f32,
    noise_width: f32,
    noise_place: f32,
    support: u32,
    mark: u32,
    source: u32,
    direction: u32,
    is_fixed: u32,
    spills: u32,
    first_brush: u32,
    brush_count: u32,
    gradient: vec2f,
    trail: f32,
    // Its channel of the edge buffer, or NO_EDGE_CHANNEL.
    edge_channel: u32,
}

// How one zone of the model uses its painterly art map. Zone 0 is all that the style gives no part.
struct PamParams {
    // The layer of the maps that holds its dabs. Its tones follow, darkest first.
    first_map: u32,
    tone_count: u32,
    // The size of a texel in the picture.
    texel_size: f32,
    flow_speed: f32,
    twinkle: f32,
    palette_share: f32,
    angle: f32,
    body: f32,
    // The colour of a print's paper in sRGB, and the intensity of its ink.
    paper_color: vec3f,
    ink_luma: f32,
    // Each tone's mean in YUV, and the standard deviation of its Y.
    tone_means: array<vec4f, TONES_MAX>,
}

// The style, resolved for one model. Lights are linear, and the backdrop's colours Oklab.
struct Style {
    key_light: vec3f,
    shadow_strength: f32,
    fill_light: vec3f,
    contour_darkening: f32,
    bounce_light: vec3f,
    relight: f32,
    // A factor on the model's colours.
    tint: vec3f,
    chroma: f32,
    sky_color: vec3f,
    backdrop_mottle: f32,
    glow_color: vec3f,
    weave: f32,
    ground_color: vec3f,
    thread_size: f32,
    relief: f32,
    gloss: f32,
    has_transitions: u32,
    layer_count: u32,
    pam_luminance: f32,
    pam_chroma: f32,
    pam_looseness: f32,
    pam_outline: f32,
    // Whether the model is a picture, whose colours already have their light.
    is_picture: u32,
    // A factor on the darkest colours, which fades to 1 at white.
    exposure: f32,
    has_color: u32,
    pam_boost: f32,
    // In sRGB.
    canvas_color: vec3f,
    tooth: f32,
    // How well the wash covers the backdrop, and the model.
    backdrop_wash: f32,
    subject_wash: f32,
    flatness: f32,
    light_steps: f32,
    subject_mottle: f32,
    abstraction: f32,
    wash_blur: f32,
    wash_edges: f32,
    wash_grain: f32,
    wash_reserve: f32,
    vignette: f32,
    backdrop_extent: f32,
    // The point of interest as shares of the picture, its radius, and the share of detail beyond that.
    emphasis: vec4f,
    fade_seconds: f32,
    turn_speed: f32,
    lag_seconds: f32,
    lift: f32,
    padding: u32,
    // How far the ground has the colour of a scan of land.
    land_share: f32,
    // A bit for each layer whose strokes grow from the model's spheres.
    seeded_layers: u32,
    footage_chroma: f32,
    // The layer that each channel of the edge buffer is for.
    layer_from_edge_channel: vec4u,
    layers: array<Layer, LAYERS_MAX>,
    pam_params: array<PamParams, ZONES_MAX>,
}

@group(1) @binding(auto) var<uniform> style: Style;

fn is_line(layer: u32) -> bool {
    return style.layers[layer].source != FROM_SEEDS && style.layers[layer].source != FROM_SCREEN;
}

// The width that a layer's marks resolve. A swatch is several strokes wide.
fn stroke_width(layer: u32, spacing: f32) -> f32 {
    return spacing * style.layers[layer].width * select(1.0, 0.3, style.layers[layer].mark >= MARK_PAM);
}

// Lifts the linear colours of a dark model.
fn exposed(color: vec3f) -> vec3f {
    return color * (style.exposure / (1.0 + (style.exposure - 1.0) * peak(color)));
}
