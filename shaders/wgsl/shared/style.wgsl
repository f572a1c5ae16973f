// The style, resolved for one drawable. docs/style-keys.md describes the keys that most fields come from.

#import constants
#import math

// The zone of all that the style gives no part of its own. The ground and footage use it too.
const DEFAULT_ZONE = 0u;
// A swatch holds several strokes side by side, each about this share of its width.
const SWATCH_STROKE_SHARE = 0.3;

// One layer of strokes. Lengths are in picture heights unless they say otherwise, and angles in radians.
struct Layer {
    // In sRGB. Used if `color_source` is COLOR_FLAT.
    color: vec3f,
    // One of the `COLOR_` constants.
    color_source: u32,
    // The lightness at which strokes are densest, and that at which there are none. Equal ends keep all.
    tone: vec2f,
    // The range of strengths of the edges on which strokes appear.
    edge: vec2f,
    // The specular light over which strokes fade in. Equal ends keep all.
    highlight: vec2f,
    // The ranges from which each stroke draws a turn of hue, a factor on saturation and a change of lightness.
    hue: vec2f,
    saturation: vec2f,
    lightness: vec2f,
    // The distance between strokes, and their length and width in such spacings.
    spacing: f32,
    length: f32,
    width: f32,
    // Strokes appear only where a broader brush would miss the colour by this much. 0 keeps all.
    detail: f32,
    // A stroke ends where the colour under it differs from its own by this much.
    tolerance: f32,
    // How strongly strokes turn to follow edges, and to circle the light.
    follow_edges: f32,
    follow_light: f32,
    thickness: f32,
    opacity: f32,
    // How far each stroke varies at random.
    vary_angle: f32,
    vary_size: f32,
    vary_lightness: f32,
    vary_hue: f32,
    vary_place: f32,
    // A factor on the size of the strokes in a PAM or a TAM.
    scale: f32,
    // Strokes appear too where the surface turns by this angle in one spacing. 0 asks for none.
    curvature: f32,
    // A turn of every stroke from its direction.
    angle: f32,
    // A factor on how much strokes bend.
    curve: f32,
    // How far the layer's regions have merged, from 0 to 1.
    abstraction: f32,
    // How far strokes keep to where the importance map is white.
    importance: f32,
    // Strokes appear only where the surface is within this angle of edge on. 0 keeps all.
    silhouette: f32,
    // How far strokes show `tone` by their size, rather than their number.
    swell: f32,
    // How far behind the surface a stroke has sunk when it is gone, in spacings.
    depth_fade: f32,
    // How far a stroke of an unlit colour is lit by its own normal, and Phong's specular strength and power.
    shading: f32,
    specular: f32,
    shininess: f32,
    // How far strokes touch only the tops of the paper's tooth.
    grain: f32,
    // The size of a smooth noise that neighbouring strokes share, and how far it changes them.
    noise_size: f32,
    noise_color: f32,
    noise_angle: f32,
    noise_width: f32,
    noise_place: f32,
    // One each of the `ON_`, `MARK_`, `FROM_` and `ALONG_` constants.
    support: u32,
    mark: u32,
    source: u32,
    direction: u32,
    // Whether strokes keep their size on the model, and so grow in a zoom.
    is_fixed: u32,
    // Whether strokes may pass the model's outline.
    spills: u32,
    // The layer's range in the array of brush textures.
    first_brush: u32,
    brush_count: u32,
    // The range of the colour's gradient in which strokes appear.
    gradient: vec2f,
    // The seconds for which a shed stroke fades. At 0, none is shed.
    trail: f32,
    // The layer's channel of the edge bands, or NO_EDGE_CHANNEL.
    edge_channel: u32,
}

// How one zone uses its painterly art map (PAM).
struct PamParams {
    // The index in `pam_maps` of the PAM's dabs. The maps of its tones follow, darkest first.
    first_map: u32,
    tone_count: u32,
    // The size of a texel, in picture heights.
    texel_size: f32,
    // How fast the map slides along its strokes, in picture heights a second.
    flow_speed: f32,
    twinkle: f32,
    // How far the PAM's colours replace the picture's.
    palette_share: f32,
    // A turn of every swatch, in radians.
    angle: f32,
    // From 0 for a print, which is ink on paper, to 1 for thick paint.
    body: f32,
    // The colour of a print's paper in sRGB, and the luma of its ink.
    paper_color: vec3f,
    ink_luma: f32,
    // Each tone's mean in YUV, and the standard deviation of its Y.
    tone_means: array<vec4f, TONES_MAX>,
}

// Lights are linear, and the backdrop's colours are Oklab.
struct Style {
    key_light: vec3f,
    shadow_strength: f32,
    fill_light: vec3f,
    // How far a form is darkened beside a nearer one.
    contour_darkening: f32,
    bounce_light: vec3f,
    // How much of the style's light the model takes. Scans and pictures come with their own.
    relight: f32,
    // A factor on the model's linear colours, and one on their chroma.
    tint: vec3f,
    chroma: f32,
    sky_color: vec3f,
    backdrop_mottle: f32,
    glow_color: vec3f,
    // How strongly the weave of the canvas shows.
    weave: f32,
    ground_color: vec3f,
    // The size of a thread of the canvas or a grain of the paper, in picture heights.
    thread_size: f32,
    // Factors on the paint's height and on its highlights.
    relief: f32,
    gloss: f32,
    // Whether strokes and splats fade between levels of detail.
    has_transitions: u32,
    layer_count: u32,
    // Factors on a PAM's changes of luma and of chroma.
    pam_luminance: f32,
    pam_chroma: f32,
    // How far a PAM's dabs stray from the picture in position and tone.
    pam_looseness: f32,
    // The strength of the dark line around forms that are painted with a PAM.
    pam_outline: f32,
    // Whether the model was made from a picture, whose colours already have their light.
    is_baked_picture: u32,
    // A factor on the darkest colours, which fades to 1 at white.
    exposure: f32,
    has_color: u32,
    // How far a PAM's faint brushwork is strengthened.
    pam_boost: f32,
    // In sRGB.
    canvas_color: vec3f,
    // How strongly the paper's tooth shows.
    tooth: f32,
    // How well the wash covers the backdrop, and the subject.
    backdrop_wash: f32,
    subject_wash: f32,
    // How far light falls in flat bands, and the number of steps between them.
    flatness: f32,
    light_steps: f32,
    subject_mottle: f32,
    // How far the subject's colours have merged into flat regions, from 0 to 1.
    abstraction: f32,
    // The wash: its blur from 0 to 1, its dark edges, its granulation, and how far it leaves the lights bare.
    wash_blur: f32,
    wash_edges: f32,
    wash_grain: f32,
    wash_reserve: f32,
    // How far the ground's light is a pool around the model.
    vignette: f32,
    // How far the backdrop is painted, in radii of the model. 0 paints all of it.
    backdrop_extent: f32,
    // xy: the point of interest, as shares of the picture. z: its radius. w: the share of detail beyond that.
    emphasis: vec4f,
    // For particles: the time of a fade, the fastest turn in radians a second, and the lag behind a small change.
    fade_seconds: f32,
    turn_speed: f32,
    lag_seconds: f32,
    // How far the darks of footage are lifted.
    lift: f32,
    padding: u32,
    // How far the ground has the colour of a scan of land.
    land_share: f32,
    // A bit for each layer whose strokes are anchored on the model's nodes.
    seeded_layers: u32,
    // A factor on the chroma of footage.
    footage_chroma: f32,
    // The layer that each channel of the edge bands is for.
    layer_from_edge_channel: vec4u,
    layers: array<Layer, LAYERS_MAX>,
    pam_params: array<PamParams, ZONES_MAX>,
}

// The drawable's style. Throughout the shaders, `layer` is an index into `style.layers`.
@group(1) @binding(auto) var<uniform> style: Style;

// Whether a layer's strokes lie along edges, where they join into lines.
fn is_line_layer(layer: u32) -> bool {
    return style.layers[layer].source != FROM_SEEDS && style.layers[layer].source != FROM_SCREEN;
}

// The `source` of the layer that a channel of the edge bands is for.
fn channel_source(channel: i32) -> u32 {
    return style.layers[style.layer_from_edge_channel[channel]].source;
}

// Whether a mark is a swatch of a PAM or a TAM, rather than one stroke.
fn is_swatch_mark(mark: u32) -> bool {
    return mark >= MARK_PAM;
}

// The width that a layer's marks resolve, when they are `spacing` apart.
fn stroke_width(layer: u32, spacing: f32) -> f32 {
    let share = select(1.0, SWATCH_STROKE_SHARE, is_swatch_mark(style.layers[layer].mark));
    return spacing * style.layers[layer].width * share;
}

// Falls from 1 at `range.x` to 0 at `range.y`, as a layer's `tone` does. A range with equal ends gives 1 everywhere.
fn falling_ramp(range: vec2f, value: f32) -> f32 {
    return select(saturate((range.y - value) / (range.y - range.x)), 1.0, range.x == range.y);
}

// Lifts the linear colours of a dark model.
fn apply_exposure(color: vec3f) -> vec3f {
    return color * (style.exposure / (1.0 + (style.exposure - 1.0) * max_component(color)));
}
