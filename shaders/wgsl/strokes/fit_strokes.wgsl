// Fits each selected stroke to the reference image: gives it a direction, a bend, a length, a width and a colour.
//
// Reads: `selected_strokes` and their order, `reference_image`, `edge_tensor` and `direction_field`. For strokes that
// are lit alone, also the G-buffer and `shadow_maps`.
// Writes: `strokes` and `swatches`, in draw order, and in `particles` how each was drawn.
// A thread owns one selected stroke, and its particle if it has one.
//
// Every quantity is continuous in the reference image, so that nothing jumps as the view moves. The steps are in
// stroke_variation.wgsl, stroke_course.wgsl, stroke_color.wgsl, stroke_clipping.wgsl and particle_easing.wgsl.

#import camera
#import color
#import constants
#import dispatch
#import drawable
#import footage
#import hash
#import math
#import particle_easing
#import particles
#import pyramid
#import reference_image
#import stroke_clipping
#import stroke_color
#import stroke_course
#import stroke_order
#import stroke_variation
#import strokes
#import style

// Whether any layer has a colour or a light of its own.
override HAS_STROKE_LIGHTING: bool;
// Whether any stroke of this drawable stands for a particle.
override HAS_PARTICLES: bool;

// At a `vary_size` of 1, a stroke's length and width vary by this share, and so never reach 0.
const SIZE_JITTER = 0.9;
// The least factors that noise leaves of a stroke's width, and that a short axis leaves of its length.
const NOISE_WIDTH_MIN = 0.1;
const AXIS_LENGTH_MIN = 0.05;
// A stroke's random bend, in radians over its half length, for each radian of its random turn.
const BEND_JITTER = 1.2;
// A greater random turn than this adds no more bend.
const BEND_JITTER_TURN_MAX = 0.5;
// A factor on a particle's random turn. It is constant, since one that followed the edges would not be eased.
const PARTICLE_JITTER_SCALE = 0.7;
// A hair is moved along itself by this share of its first half, so that its root is near the anchor.
const ROOT_SHIFT = 0.8;

// A stroke takes its colour from the reference image, blurred over this share of the stroke's width.
const COLOR_BLUR_WIDTHS = 0.6;
// A flat colour that is more opaque than this is ink.
const INK_OPACITY_MIN = 0.8;

// Painters load the lights and keep the darks thin: the factors on thickness at these two lightnesses.
const THICKNESS_BY_LIGHTNESS = vec2f(0.7, 1.2);
const THICKNESS_LIGHTNESSES = vec2f(0.25, 0.85);
// The most that a stroke's thickness varies at random, as a share.
const THICKNESS_JITTER = 0.7;
// Height goes with the root of a stroke's width, and is the layer's `thickness` at this width in picture heights.
const THICKNESS_UNIT_WIDTH = 0.015;

// Swatches overlap widely, and their strokes would cross unless all read a field that is this much smoother.
const SWATCH_FIELD_BLUR = 2.2;
// A swatch's curvature times its half width is at most this. On a tighter arc, the inner side would fold.
const SWATCH_BEND_MAX = 0.6;
// A swatch of fine strokes outweighs one of broad strokes by up to this factor.
const FINE_SWATCH_WEIGHT = 7.0;
// The factor is reached when the strokes are this many octaves finer.
const FINE_SWATCH_OCTAVES = 0.7;
// Swatches have no wash under them, so where all are unstable, they must keep this much opacity.
const SWATCH_STABILITY_MIN = 0.35;

// Both are in draw order. A swatch has an entry in each.
@group(2) @binding(auto) var<storage, read_write> strokes: array<Stroke>;
@group(2) @binding(auto) var<storage, read_write> swatches: array<Swatch>;

// The ways in which the strokes of some layers are treated apart.
struct StrokeKind {
    // One of many that overlap into a line along an edge.
    is_line: bool,
    is_swatch: bool,
    // A hair, whose ends cannot be swapped.
    has_root: bool,
}

// The size of a stroke before it is clipped, in picture heights.
struct StrokeSize {
    half_length: f32,
    width: f32,
}

// How a stroke that is only partly present is drawn.
struct Fading {
    alpha: f32,
    size_scale: f32,
}

fn kind_of(layer: u32) -> StrokeKind {
    var kind: StrokeKind;
    kind.is_line = is_line_layer(layer);
    kind.is_swatch = is_swatch_mark(style.layers[layer].mark);
    kind.has_root = !kind.is_line && style.layers[layer].direction == ALONG_NORMAL;
    return kind;
}

fn has_particle(selected: SelectedStroke) -> bool {
    return HAS_PARTICLES && selected.has_particle != 0u;
}

fn size_of(selected: SelectedStroke, variation: Variation) -> StrokeSize {
    let layer = selected_layer(selected);
    let size_jitter = SIZE_JITTER * style.layers[layer].vary_size;
    let noise_factor = max(1.0 + style.layers[layer].noise_width * variation.noise.width, NOISE_WIDTH_MIN);
    let axis_factor = max(length(selected.axis), AXIS_LENGTH_MIN);
    let usual_width = stroke_width(layer, selected.spacing) * variation.adaptation.width;
    let usual_half_length = 0.5 * selected.spacing * style.layers[layer].length * variation.adaptation.length;

    var size: StrokeSize;
    size.width = usual_width * (1.0 + size_jitter * variation.jitter.width) * noise_factor;
    size.half_length = usual_half_length * (1.0 + size_jitter * variation.jitter.length) * axis_factor;
    return size;
}

// The course that the layer's `direction` asks for.
fn course_of(selected: SelectedStroke, kind: StrokeKind, size: StrokeSize) -> Course {
    let layer = selected_layer(selected);
    let direction = style.layers[layer].direction;
    let field_width = size.width * select(1.0, SWATCH_FIELD_BLUR, kind.is_swatch);
    var course = course_along_field(selected, field_width, size.half_length, style.layers[layer].follow_edges);
    // Footage has no regions and no light of its own, and its field stands for both.
    let follows_field = direction == ALONG_FIELD || (IS_FOOTAGE && direction <= ALONG_GRADIENT);
    if kind.is_line || !follows_field {
        let is_level = !kind.is_line && direction == ALONG_LEVEL;
        let tangent = select(normalize(selected.axis + 1e-9), vec2f(1.0, 0.0), is_level);
        course = fixed_course(tangent, selected.curvature);
    }
    return course;
}

// Moves a particle's angle, bend and reference colour towards those that its stroke would have if it were new.
fn ease_course_and_color(previous: Particle, layer: u32, kind: StrokeKind, course: Course, color: vec3f) -> Particle {
    var particle = previous;
    particle.angle = ease_angle(particle, course.tangent, kind.has_root);
    // A particle that runs against its course bends the other way.
    let curvature = course.curvature * dot(unit_vector(particle.angle), course.tangent);
    let bend = curvature * style.layers[layer].spacing * style.layers[layer].length;
    let wanted = vec4f(color, bend);
    particle.reference_color_bend = ease_color(particle, particle.reference_color_bend, wanted, BEND_DEAD_ZONE);
    return particle;
}

fn particle_course(particle: Particle, layer: u32) -> Course {
    let bend = unpack4x16float(particle.reference_color_bend).w;
    let curvature = bend / (style.layers[layer].spacing * style.layers[layer].length);
    var course = fixed_course(unit_vector(particle.angle), curvature);
    course.jitter_scale = PARTICLE_JITTER_SCALE;
    return course;
}

// Moves a particle's bounds and paint towards those that its stroke would have if it were new.
fn ease_bounds_and_paint(previous: Particle, size: StrokeSize, bounds: vec4f, paint: vec3f) -> Particle {
    var particle = previous;
    let dead_zone = BOUNDS_DEAD_ZONE * vec2f(size.half_length, 0.5 * size.width).xxyy;
    particle.bounds = ease(particle, particle.bounds, bounds, dead_zone, 0.0);
    particle.paint = ease_color(particle, particle.paint, vec4f(paint, 0.0), 0.0);
    return particle;
}

// Keeps for the next frame how a stroke's particle was drawn, if it has one.
fn store_particle(selected: SelectedStroke, eased: Particle) {
    if has_particle(selected) {
        var particle = eased;
        particle.alpha = selected.alpha;
        particle.generation_after_drawn = drawable.history.generation + 1u;
        particle.flags_layer &= ~PARTICLE_SKIPS_FADE_IN;
        particles[selected.particle_index] = particle;
    }
}

// Turns and bends a course by the layer's keys and the stroke's variation.
fn arc_of(selected: SelectedStroke, kind: StrokeKind, size: StrokeSize, course: Course, variation: Variation) -> Arc {
    let layer = selected_layer(selected);
    let jitter = variation.jitter;
    // Either end may be the head, but a swatch's strokes may flow, and a hair has a root.
    let is_reversed = jitter.reversal < 0.5 && !kind.is_swatch && !kind.has_root;
    let sense = select(1.0, -1.0, is_reversed);

    let layer_turn = style.layers[layer].angle;
    let turn_max = style.layers[layer].vary_angle * course.jitter_scale;
    let turn = layer_turn + turn_max * jitter.angle + style.layers[layer].noise_angle * variation.noise.angle;
    // A stroke that is turned across its course does not bend with it.
    let course_curvature = course.curvature * sense * style.layers[layer].curve * cos(layer_turn);
    let random_curvature = BEND_JITTER * min(turn_max, BEND_JITTER_TURN_MAX) * jitter.curvature / size.half_length;
    return Arc(selected.position, rotate(course.tangent * sense, turn), course_curvature + random_curvature);
}

// A swatch is not clipped, and has no colour of its own.
fn write_swatch(index: u32, selected: SelectedStroke, arc: Arc, half_length: f32, stability: f32) {
    let layer = selected_layer(selected);
    let half_width = 0.5 * selected.spacing * style.layers[layer].width;
    let turn = style.pam_params[selected.zone].angle;
    let curvature = clamp(arc.curvature * cos(turn), -SWATCH_BEND_MAX / half_width, SWATCH_BEND_MAX / half_width);
    var stroke: Stroke;
    stroke.layer_flags = layer;
    stroke.position = arc.position;
    stroke.tangent = rotate(arc.tangent, turn);
    stroke.ends = vec2f(-half_length, half_length);
    stroke.sides = vec2f(-half_width, half_width);
    stroke.curvature_height = pack2x16float(vec2f(curvature, 0.0));
    strokes[index] = stroke;

    // A TAM's opacity is that of its ink, and `tam_swatches` applies it.
    let opacity = select(style.layers[layer].opacity, 1.0, style.layers[layer].mark == MARK_TAM);
    let alpha = selected.alpha * max(stability, SWATCH_STABILITY_MIN) * opacity;
    let fineness = clamp(-log2(style.layers[layer].scale) / FINE_SWATCH_OCTAVES, 0.0, 1.0);
    let zoom = select(1.0, selected.spacing / style.layers[layer].spacing, style.layers[layer].is_fixed != 0u);
    var swatch: Swatch;
    swatch.log_depth = log_depth(selected.depth);
    swatch.scale = style.layers[layer].scale * zoom;
    swatch.weight = pow(FINE_SWATCH_WEIGHT, fineness) * alpha * alpha * alpha;
    swatch.seed = selected.seed;
    swatch.zone = selected.zone;
    swatches[index] = swatch;
}

fn fading_of(selected: SelectedStroke, kind: StrokeKind, size: StrokeSize, presence: f32) -> Fading {
    let layer = selected_layer(selected);
    let mark = style.layers[layer].mark;
    let opacity = style.layers[layer].opacity;
    // Ink has no half tones, so its stroke grows in rather than fades.
    let is_opaque_flat = (style.layers[layer].color_source == COLOR_FLAT) & (opacity > INK_OPACITY_MIN);
    let grows_in = !kind.is_line && (mark == MARK_PEN || mark == MARK_DOT || is_opaque_flat);
    let single_alpha = select(presence, 1.0, grows_in) * opacity;
    // The strokes of a line overlap, and together have the layer's opacity.
    let overlap_count = max(2.0 * size.half_length / LINE_STROKE_SPACING, 1.0);
    let line_alpha = 1.0 - pow(max(1.0 - opacity, 1e-7), presence / overlap_count);

    var fading: Fading;
    fading.alpha = select(single_alpha, line_alpha, kind.is_line);
    fading.size_scale = selected.size_scale * select(1.0, sqrt(presence), grows_in);
    return fading;
}

// The half length and the half width, before clipping. A line only gets thinner, since shorter strokes would break it.
fn faded_half_size(kind: StrokeKind, size: StrokeSize, fading: Fading) -> vec2f {
    let half_length = size.half_length * select(fading.size_scale, 1.0, kind.is_line);
    let half_width = 0.5 * size.width * fading.size_scale;
    return max(vec2f(half_length, half_width), vec2f(1e-5));
}

fn paint_height(layer: u32, lightness: f32, width: f32, variation: Variation) -> f32 {
    let by_lightness = mix_range(THICKNESS_BY_LIGHTNESS, smooth_ramp(THICKNESS_LIGHTNESSES, lightness));
    let load = by_lightness * (1.0 + THICKNESS_JITTER * variation.jitter.thickness) * variation.adaptation.thickness;
    return style.layers[layer].thickness * load * sqrt(width / THICKNESS_UNIT_WIDTH);
}

// An index in `brushes`. All strokes of a line take the same brush.
fn brush_of(selected: SelectedStroke, kind: StrokeKind) -> u32 {
    let layer = selected_layer(selected);
    let random_brush = derive(selected.seed, STREAM_BRUSH) % style.layers[layer].brush_count;
    return style.layers[layer].first_brush + select(random_brush, 0u, kind.is_line);
}

// No hand lands exactly where it aims, and that is what makes an edge look painted.
fn landing_offset_of(selected: SelectedStroke, kind: StrokeKind, variation: Variation) -> vec2f {
    let layer = selected_layer(selected);
    let random = 2.0 * random4(selected.seed, STREAM_LANDING).xy - 1.0;
    let random_offset = random * style.layers[layer].vary_place * f32(!kind.is_line);
    let noise_offset = variation.noise.landing * style.layers[layer].noise_place;
    return (random_offset + noise_offset) * variation.adaptation.landing_offset;
}

@compute @workgroup_size(WORKGROUP_SIZE)
fn fit_strokes(@builtin(global_invocation_id) thread: vec3u) {
    if thread.x >= stroke_count() {
        return;
    }
    let selected = selected_strokes[thread.x];
    let layer = selected_layer(selected);
    let kind = kind_of(layer);
    let variation = variation_of(selected, kind.is_line);
    let size = size_of(selected, variation);

    // Find the stroke's course, and the colour that it stands for.
    var course = course_of(selected, kind, size);
    let level = mip_level_for(reference_image, COLOR_BLUR_WIDTHS * size.width);
    var reference_color = reference_bicubic(selected.position, level).rgb;
    var particle: Particle;
    if has_particle(selected) {
        particle = ease_course_and_color(particles[selected.particle_index], layer, kind, course, reference_color);
        course = particle_course(particle, layer);
        reference_color = unpack4x16float(particle.reference_color_bend).xyz;
    }
    let arc = arc_of(selected, kind, size, course, variation);
    let index = draw_index(selected);
    if kind.is_swatch {
        write_swatch(index, selected, arc, size.half_length, course.stability);
        store_particle(selected, particle);
        return;
    }

    // Mix its paint.
    let boosted = boost_contrast(selected.position, reference_color, level);
    var paint = mix(reference_color, boosted, variation.adaptation.contrast_boost);
    var key_visibility = 1.0;
    if HAS_STROKE_LIGHTING {
        let lit = light_stroke(selected, paint);
        paint = lit.color;
        key_visibility = lit.key_visibility;
    }

    // Fade it. A layer of highlights has no strokes in a cast shadow.
    let is_highlight = style.layers[layer].highlight.x != style.layers[layer].highlight.y;
    let presence = selected.alpha * course.stability * select(1.0, key_visibility, is_highlight);
    let fading = fading_of(selected, kind, size, presence);

    // Clip it at edges.
    var clip_test: ClipTest;
    clip_test.color = reference_color;
    clip_test.tolerance = style.layers[layer].tolerance * variation.adaptation.tolerance;
    clip_test.spills = style.layers[layer].spills != 0u;
    clip_test.level = level;
    var bounds = clipped_bounds(arc, faded_half_size(kind, size, fading), clip_test);
    if has_particle(selected) {
        particle = ease_bounds_and_paint(particle, size, bounds, paint);
        bounds = unpack4x16float(particle.bounds);
        paint = unpack4x16float(particle.paint).xyz;
    }
    store_particle(selected, particle);
    let root_shift = ROOT_SHIFT * select(0.0, -bounds.x, kind.has_root);

    let colors = load_brush(layer, paint, reference_color.x, variation);
    let height = paint_height(layer, reference_color.x, bounds.w - bounds.z, variation);
    // A trail lies over whatever has come after it. A lightness under 0, which mottling can make of black, is no colour
    // to compare with.
    let is_drawn_whole = is_shed(particle) | (reference_color.x < 0.0);

    var stroke: Stroke;
    stroke.position = arc.position;
    stroke.tangent = arc.tangent;
    stroke.ends = bounds.xy + root_shift;
    stroke.sides = bounds.zw;
    stroke.reference_color = reference_color;
    stroke.layer_flags = layer | select(0u, STROKE_IGNORES_REFERENCE, is_drawn_whole);
    stroke.paint_alpha = pack4x8unorm(vec4f(srgb_from_oklab(colors.paint), fading.alpha));
    stroke.streak_brush = pack4x8unorm(vec4f(srgb_from_oklab(colors.streak), f32(brush_of(selected, kind)) / 255.0));
    stroke.curvature_height = pack2x16float(vec2f(arc.curvature, height));
    stroke.landing_offset = pack2x16float(landing_offset_of(selected, kind, variation));
    strokes[index] = stroke;
}
