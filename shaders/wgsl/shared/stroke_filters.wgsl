// What a layer does to a stroke that is in demand: thins it by age, tone, silhouette, highlight and edges, and turns it
// to the layer's `direction`.

#import camera
#import constants
#import edge_bands
#import math
#import pyramid
#import reference_image
#import regions
#import stroke_light
#import strokes
#import style
#import view

// Whether any layer chooses or turns its strokes by tone, edges, light or regions.
override HAS_STROKE_FILTERS: bool;

// A stroke fades in while the wanted spacing shrinks by this share.
const BIRTH_FADE_SPAN = 0.28;
// The tone under a stroke is blurred over this many spacings.
const TONE_BLUR_SPACINGS = 0.6;
// Under this darkness the last strokes go, even in a layer that shows its tone by size alone.
const TONE_DARKNESS_MIN = 0.03;
// A band's middle is about half as high as its edge is strong.
const EDGE_STRENGTH_PER_BAND_HEIGHT = 1.9;
// A stroke fades out between these factors on its layer's `silhouette` angle.
const SILHOUETTE_FADE = vec2f(0.75, 1.25);

// A region's direction, or a hair, makes a short stroke once it is foreshortened to less than this.
const REGION_FULL_LENGTH = 0.3;
const FUR_FULL_LENGTH = 0.5;
// Where the drawing gradient vanishes a stroke would spin, so the direction field keeps this much weight.
const GRADIENT_FIELD_WEIGHT = 0.06;
// How far a stroke turns over its length, in radians: round a gradient of 1, and as level fur that droops.
const GRADIENT_BEND = 0.55;
const FUR_BEND = 0.7;
// Fur grows along this mix of the normal, gravity and the direction field. It droops so that none points at the eye.
const FUR_NORMAL_WEIGHT = 0.8;
const FUR_GRAVITY = vec3f(0.0, -0.55, 0.0);
const FUR_FIELD_WEIGHT = 0.15;
// Combed fur lies along the direction field, with this much of the normal.
const COMBED_FUR_NORMAL_WEIGHT = 0.3;
// Combing beyond this overrules a layer's `direction`.
const COMBING_OVERRULES = 0.5;

// The point of a surface at which a stroke lies, with what the stroke needs to know of it. Vectors are in view space.
struct Anchor {
    point: vec3f,
    normal: vec3f,
    // The direction of strokes.
    axis: vec3f,
    // How far the splats around the anchor may lie from the true surface, in the world.
    roughness: f32,
    // The birth spacing, in the world.
    birth: f32,
    seed: u32,
    // In radians for each unit of the world.
    curvature: f32,
    zone: u32,
    region: u32,
    // What the user painted and combed here, each from 0 to 1.
    painted_importance: f32,
    combing: f32,
    view_from_model: mat3x3f,
}

// How a layer shows a tone: by fewer strokes, or by smaller ones.
struct ToneFactors {
    age: f32,
    size: f32,
}

// How far a stroke has faded in. Its `age` is its birth spacing over the wanted spacing, and so 1 as it is born.
fn birth_fade(age: f32) -> f32 {
    let gradual = smoothstep(1.0, 1.0 + BIRTH_FADE_SPAN, age);
    return select(step(1.0, age), gradual, style.has_transitions != 0u);
}

// The number of strokes goes with the square of one factor, and their area with the square of the other, so that
// together they cover an area in proportion to the darkness.
fn tone_factors(layer: u32, lightness: f32) -> ToneFactors {
    let darkness = max(falling_ramp(style.layers[layer].tone, lightness), 1e-6);
    let swell = style.layers[layer].swell;
    var factors: ToneFactors;
    factors.age = pow(darkness, 0.5 * (1.0 - swell)) * smoothstep(0.0, TONE_DARKNESS_MIN, darkness);
    factors.size = pow(darkness, 0.5 * swell);
    return factors;
}

// Fades and sizes a stroke by its age and by the tone under it: Nguyen et al. 2003, "INSPIRE", §3.2. The paper thins
// strokes at random. Here the youngest go first, so strokes are even at every tone, and nest across tone and scale.
fn apply_age_and_tone(layer: u32, selected: SelectedStroke, age: f32) -> SelectedStroke {
    var stroke = selected;
    var age_factor = 1.0;
    // A tonal art map shows its tone by itself.
    if HAS_STROKE_FILTERS && style.layers[layer].mark != MARK_TAM {
        let level = mip_level_for(reference_image, TONE_BLUR_SPACINGS * stroke.spacing);
        let factors = tone_factors(layer, reference_bicubic(stroke.position, level).x);
        age_factor = factors.age;
        stroke.size_scale *= factors.size;
    }
    stroke.alpha *= birth_fade(age * age_factor);
    return stroke;
}

// The share of a stroke that its layer's `edge` leaves: Nguyen et al. 2003, §3.3.
fn edge_share(layer: u32, position: vec2f) -> f32 {
    let channel = style.layers[layer].edge_channel;
    let strength = EDGE_STRENGTH_PER_BAND_HEIGHT * band_at(position, channel);
    return select(edge_range_share(strength, style.layers[layer].edge), 1.0, channel == NO_EDGE_CHANNEL);
}

// The share of a stroke that its layer's `highlight` leaves: Hanson and Todd, §2.3.9.
fn highlight_share(layer: u32, specular: f32) -> f32 {
    // With its ends swapped, the ramp rises.
    return falling_ramp(style.layers[layer].highlight.yx, specular);
}

// The share of a stroke that its layer's `silhouette` leaves: Chi and Lee 2006, §4.3.
fn silhouette_share(layer: u32, point: vec3f, normal: vec3f) -> f32 {
    let angle_max = style.layers[layer].silhouette;
    let angle_from_edge_on = asin(saturate(-dot(normal, normalize(point))));
    let share = 1.0 - smooth_ramp(SILHOUETTE_FADE * angle_max, angle_from_edge_on);
    return select(1.0, share, angle_max > 0.0);
}

// The share of a stroke on a model that its layer's `silhouette`, `highlight` and `edge` leave.
fn feature_share(layer: u32, anchor: Anchor, position: vec2f) -> f32 {
    let specular = phong(anchor.point, anchor.normal, style.layers[layer].shininess).specular;
    let by_silhouette = silhouette_share(layer, anchor.point, anchor.normal);
    return by_silhouette * highlight_share(layer, specular) * edge_share(layer, position);
}

// The direction in which a hair grows, in view space.
fn fur_direction(anchor: Anchor) -> vec3f {
    let gravity = view.camera.view_from_world * FUR_GRAVITY;
    let loose = FUR_NORMAL_WEIGHT * anchor.normal + gravity + FUR_FIELD_WEIGHT * anchor.axis;
    let combed = COMBED_FUR_NORMAL_WEIGHT * anchor.normal + anchor.axis;
    return mix(loose, combed, anchor.combing);
}

// Gives a stroke on a model its region's colour, and turns and bends it to its layer's `direction`.
fn apply_region_and_direction(layer: u32, anchor: Anchor, selected: SelectedStroke) -> SelectedStroke {
    var stroke = selected;
    let abstraction = style.layers[layer].abstraction;
    let region = merged_region(anchor.region, abstraction, stroke.position, anchor.painted_importance);
    stroke.region_color = pack4x8unorm(vec4f(region.color, 1.0));

    let full_length = stroke.spacing * style.layers[layer].length;
    switch style.layers[layer].direction {
        case ALONG_REGION: {
            let along = picture_direction(anchor.point, anchor.view_from_model * region.direction);
            stroke.axis = along / max(length(along), REGION_FULL_LENGTH);
        }
        case ALONG_GRADIENT: {
            let surface_turn = anchor.curvature * stroke.spacing * world_per_picture(stroke.depth);
            let gradient = drawing_gradient(anchor.point, anchor.normal, surface_turn, layer);
            let contour = perpendicular(gradient);
            let along = halve_angle(double_angle(contour) + GRADIENT_FIELD_WEIGHT * double_angle(selected.axis));
            stroke.axis = along * select(1.0, -1.0, dot(along, contour) > 0.0);
            stroke.curvature = dot(gradient, perpendicular(stroke.axis)) * GRADIENT_BEND / full_length;
        }
        case ALONG_NORMAL: {
            let along = picture_direction(anchor.point, fur_direction(anchor));
            stroke.axis = along / max(length(along), FUR_FULL_LENGTH);
            stroke.curvature = -stroke.axis.x * FUR_BEND / full_length;
        }
        default: {}
    }
    // Fur is left out, since `fur_direction` has already followed the comb.
    if anchor.combing > COMBING_OVERRULES && style.layers[layer].direction != ALONG_NORMAL {
        stroke.axis = selected.axis;
    }
    stroke.curvature *= 1.0 - anchor.combing;
    return stroke;
}
