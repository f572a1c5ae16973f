// What every pass knows. The twins of these structs are in player/render/src/gpu_data.rs.
//
// World positions are relative to the camera. View space has x right, y up and z ahead.
// Picture positions are in heights of the picture, from its centre, with y up.

// Whether this pass paints a photo or a video.
override IS_FOOTAGE: bool;

// How the footage has moved as a whole. It is found on the GPU, and copied into the frame there.
struct Tracking {
    // Since the last cut, and since the last frame.
    drift: vec2f,
    shift: vec2f,
    // The generation of that cut.
    cut: u32,
    // The share of the last frame that is not found in this one.
    lost: f32,
    padding: vec2u,
}

// The part of the picture that the target holds.
struct Tile {
    // From the whole picture's clip space to its own.
    scale: vec2f,
    offset: vec2f,
    // The pixel of the whole picture at its top left.
    corner: vec2f,
    // How far around a pixel its relief is found, in pixels.
    relief_reach: f32,
    // The size of a pixel, in the picture.
    pixel: f32,
}

struct Lamp {
    position: vec3f,
    reach: f32,
    light: vec3f,
    padding: f32,
}

struct Frame {
    view_from_world: mat3x3f,
    // From the light, then from under the ground.
    shadow_from_world: array<mat4x4f, 2>,
    // Half the size of the picture.
    extent: vec2f,
    // Half the size of the surface buffers, which reach past it so that strokes enter whole.
    reach: vec2f,
    // The first copy of a model, or for the backdrop the whole stage.
    model_centre: vec3f,
    model_radius: f32,
    // Towards the light.
    light: vec3f,
    floor: f32,
    // Premultiplied sRGB under the paint.
    background: vec4f,
    // Picture heights per unit of x / z.
    focal: f32,
    near: f32,
    // The distance between surface splats in the picture, and between shadow casters in the world.
    surface_spacing: f32,
    shadow_spacing: f32,
    finest_spacing: f32,
    // How much of the ground shows: none from beneath, or for a model that floats.
    ground: f32,
    view: u32,
    backdrop_anchors: u32,
    lamp_count: u32,
    // Whether normals have a sign, as those of a mesh do.
    is_oriented: u32,
    // The distance to what the camera looks at.
    focus: f32,
    // The width of a typical model in the shadow maps, as a share of their own.
    shadow_scale: f32,
    // A factor on the model's light, from the footage behind it.
    ambience: vec3f,
    // In seconds.
    time: f32,
    // Between this frame's view space, the last frame's, and the model's own space.
    view_from_previous: mat4x4f,
    previous_from_model: mat4x4f,
    // From the picture to the footage's texture.
    footage_scale: vec2f,
    footage_offset: vec2f,
    previous_focal: f32,
    // The seconds since the last frame.
    step: f32,
    // How many frames particles have been carried through.
    generation: u32,
    // Changes every random choice. It is 0 while frames are coherent.
    shuffle: u32,
    // Whether the footage differs from the last frame's, and the share of its detail that strokes see.
    has_moved: u32,
    footage_emphasis: f32,
    padding: vec2u,
    tracking: Tracking,
    tile: Tile,
    lamps: array<Lamp, 4>,
}

// The keys of a style's layer. Lengths are in heights of the picture, and angles in radians.
struct Layer {
    // In sRGB, if it is flat.
    color: vec3f,
    paint: u32,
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
    brushes: u32,
    gradient: vec2f,
    trail: f32,
    // Its channel of the edge buffer, or NO_CHANNEL.
    channel: u32,
}

const PAINT_PICTURE = 0u;
const PAINT_SURFACE = 1u;
const PAINT_REGION = 2u;
const PAINT_FLAT = 3u;

// A stamp is any mark from a texture but the bristle brush. The last two are swatches.
const MARK_BRISTLES = 0u;
const MARK_STAMP = 1u;
const MARK_PEN = 2u;
const MARK_DOT = 3u;
const MARK_PAM = 4u;
const MARK_TAM = 5u;

const FROM_SEEDS = 0u;
const FROM_CONTOURS = 1u;
const FROM_EDGES = 2u;
const FROM_BORDERS = 3u;
const FROM_SCREEN = 4u;

const ON_SUBJECT = 0u;
const ON_BACKDROP = 1u;

const ALONG_FIELD = 0u;
const ALONG_REGION = 1u;
const ALONG_GRADIENT = 2u;
const ALONG_NORMAL = 3u;
const ALONG_LEVEL = 4u;

const NO_CHANNEL = 4u;

// How one zone of the model uses its painterly art map. Zone 0 is all that the style gives no part.
struct Hand {
    // The layer of the maps that holds its dabs. Its tones follow, darkest first.
    first_map: u32,
    tones: u32,
    // The size of a texel in the picture.
    texel: f32,
    flow: f32,
    twinkle: f32,
    palette: f32,
    turn: f32,
    body: f32,
    // The colour of a print's paper in sRGB, and the intensity of its ink.
    paper: vec3f,
    ink: f32,
    // Each tone's mean in YUV, and the standard deviation of its Y.
    means: array<vec4f, 24>,
}

// The style, resolved for one model. Lights are linear, and the backdrop's colours Oklab.
struct Look {
    key: vec3f,
    shadows: f32,
    fill: vec3f,
    contours: f32,
    bounce: vec3f,
    relight: f32,
    // A factor on the model's colours.
    tint: vec3f,
    chroma: f32,
    sky: vec3f,
    mottle: f32,
    glow: vec3f,
    weave: f32,
    ground: vec3f,
    thread: f32,
    relief: f32,
    gloss: f32,
    transition: u32,
    layer_count: u32,
    pam_luminance: f32,
    pam_chroma: f32,
    looseness: f32,
    outline: f32,
    // Whether the model is a picture, whose colours already have their light.
    is_picture: u32,
    // A factor on the darkest colours, which fades to 1 at white.
    exposure: f32,
    has_color: u32,
    boost: f32,
    // In sRGB.
    canvas: vec3f,
    tooth: f32,
    // How well the wash covers the backdrop, and the model.
    washes: vec2f,
    flatness: f32,
    steps: f32,
    subject_mottle: f32,
    abstraction: f32,
    wash_blur: f32,
    wash_edges: f32,
    wash_grain: f32,
    wash_reserve: f32,
    vignette: f32,
    extent: f32,
    // The point of interest as shares of the picture, its radius, and the share of detail beyond that.
    emphasis: vec4f,
    fade: f32,
    turn: f32,
    lag: f32,
    lift: f32,
    padding: u32,
    // How far the ground has the colour of a scan of land.
    land: f32,
    // A bit for each layer whose strokes grow from the model's spheres.
    seeded_layers: u32,
    footage_chroma: f32,
    // The layer that each channel of the edge buffer is for.
    channels: vec4u,
    layers: array<Layer, 8>,
    hands: array<Hand, 9>,
}

@group(0) @binding(0) var<uniform> frame: Frame;
@group(0) @binding(1) var<uniform> look: Look;
@group(0) @binding(2) var smooth_sampler: sampler;

const PI = 3.14159265;
// The zone of the last hand.
const SKY = 8u;

// The values of `frame.view`, in the order of `View`.
const VIEW_NORMALS = 1u;
const VIEW_CURVATURE = 2u;
const VIEW_DIRECTION = 3u;
const VIEW_J = 4u;
const VIEW_REGIONS = 5u;
const VIEW_LEVELS = 6u;
const VIEW_IMPORTANCE = 7u;

fn picture_from_view(view: vec3f) -> vec2f {
    return view.xy / view.z * frame.focal;
}

// The direction in the picture of a small step from a point, both in view space.
fn picture_direction(view: vec3f, step: vec3f) -> vec2f {
    return step.xy - view.xy * (step.z / view.z);
}

fn uv_from_picture(place: vec2f) -> vec2f {
    return 0.5 + place / frame.reach * vec2f(0.5, -0.5);
}

fn picture_from_uv(uv: vec2f) -> vec2f {
    return (uv - 0.5) * vec2f(2.0, -2.0) * frame.reach;
}

// The place in the picture that a point of the target shows.
fn on_canvas(uv: vec2f) -> vec2f {
    return ((uv - 0.5) * vec2f(2.0, -2.0) - frame.tile.offset) / frame.tile.scale * frame.extent;
}

// The ray through a place in the picture, in the world, with a depth of 1.
fn world_ray(place: vec2f) -> vec3f {
    return vec3f(place / frame.focal, 1.0) * frame.view_from_world;
}

// The point that is `depth` behind a place in the picture, from the model's centre.
fn on_model(place: vec2f, depth: f32) -> vec3f {
    return world_ray(place) * depth - frame.model_centre;
}

// The size in the world of one picture height, at a depth.
fn world_per_picture(depth: f32) -> f32 {
    return max(depth, frame.near) / frame.focal;
}

// How many frames have come since strokes started afresh.
fn generation() -> u32 {
    return frame.generation - select(0u, frame.tracking.cut, IS_FOOTAGE);
}

// How far the footage has slid. What is not a stroke, such as noise, keeps to the footage by this.
fn drift() -> vec2f {
    return select(vec2f(0.0), frame.tracking.drift, IS_FOOTAGE);
}

fn is_line(layer: u32) -> bool {
    return look.layers[layer].source != FROM_SEEDS && look.layers[layer].source != FROM_SCREEN;
}

// The width that a layer's marks resolve. A swatch is several strokes wide.
fn stroke_width(layer: u32, spacing: f32) -> f32 {
    return spacing * look.layers[layer].width * select(1.0, 0.3, look.layers[layer].mark >= MARK_PAM);
}

// How much of a texel the surface covers, by the sums in the surface's guide.
fn coverage_of(guide: vec4f) -> f32 {
    return smoothstep(0.0, 0.7, guide.w);
}

// A line at twice its angle, with its length kept. In this form d and -d agree, so lines can be summed.
fn doubled(line: vec2f) -> vec2f {
    return vec2f(line.x * line.x - line.y * line.y, 2.0 * line.x * line.y) / max(length(line), 1e-12);
}

fn undoubled(line: vec2f) -> vec2f {
    let angle = 0.5 * atan2(line.y, line.x + 1e-12);
    return vec2f(cos(angle), sin(angle));
}

fn perpendicular(v: vec2f) -> vec2f {
    return vec2f(-v.y, v.x);
}

fn rotated(v: vec2f, angle: f32) -> vec2f {
    return v * cos(angle) + perpendicular(v) * sin(angle);
}

fn peak(color: vec3f) -> f32 {
    return max(color.r, max(color.g, color.b));
}

// Lifts the linear colours of a dark model.
fn exposed(color: vec3f) -> vec3f {
    return color * (look.exposure / (1.0 + (look.exposure - 1.0) * peak(color)));
}
