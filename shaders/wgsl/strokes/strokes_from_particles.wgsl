// Selects the particles that their layers want as strokes, and fades them in and out: Lu et al. 2010, §5.1.
//
// Reads: `particles`, `reference_image`, `edge_tensor`, `direction_field` and `edge_bands`. On a model, also
// `normal_sums` and `regions`.
// Writes: `selected_strokes`, `bucket_counts` and `counters`.
// The threads stride over the particles. They change none, since a frame that is over its budget runs this pass again.

#import camera
#import constants
#import dispatch
#import drawable
#import footage
#import math
#import particles
#import pyramid
#import reference_image
#import saliency
#import selection
#import stroke_demand
#import stroke_filters
#import strokes
#import style
#import view

// The mip level of the direction field that gives a particle its axis.
const AXIS_LEVEL = 1.0;
// A stroke that is partly faded stays as it is, unless its opacity is to change by more than this.
const ALPHA_DEAD_ZONE = 0.15;
// Just over the highest rank, so that a spacing scale of 1 drops no particle.
const RANK_LIMIT = 1.001;

// On footage, a silhouette is where the colour's gradient times the layer's angle rises between these.
const FOOTAGE_SILHOUETTE = vec2f(0.14, 0.24);
// On footage, a highlight fades in as the lightness rises through this range.
const FOOTAGE_HIGHLIGHT_LIGHTNESS = vec2f(0.6, 0.9);
// A highlight must also be lighter than its surroundings, by this range.
const FOOTAGE_HIGHLIGHT_CONTRAST = vec2f(0.0, 0.12);
// Those surroundings are a blur that is this many mip levels broader.
const FOOTAGE_HIGHLIGHT_SURROUND_LEVELS = 3.0;
// On footage, a hair that rises more steeply than this slope is turned round, and all are pulled down by this much.
const FOOTAGE_FUR_SLOPE_MAX = 0.3;
const FOOTAGE_FUR_GRAVITY = vec2f(0.0, 0.4);

// The G-buffer's sums: see gbuffer.wgsl.
@group(2) @binding(auto) var normal_sums: texture_2d<f32>;
// A pyramid of the orientation of strokes (see `double_angle`), in xy.
@group(2) @binding(auto) var direction_field: texture_2d<f32>;

// Footage has no normals. Its strong edges stand for silhouettes, except in a face.
fn footage_silhouette_share(layer: u32, position: vec2f) -> f32 {
    let angle_max = style.layers[layer].silhouette;
    let is_on_edge = smooth_ramp(FOOTAGE_SILHOUETTE, color_gradient_at(position) * angle_max);
    return select(1.0, is_on_edge * (1.0 - saliency_at(position).face), angle_max > 0.0);
}

// The bright spots of footage stand for its specular light.
fn footage_specular(position: vec2f, spacing: f32) -> f32 {
    let level = mip_level_for(reference_image, spacing);
    let lightness = reference_bicubic(position, level).x;
    let contrast = lightness - reference_bicubic(position, level + FOOTAGE_HIGHLIGHT_SURROUND_LEVELS).x;
    return smooth_ramp(FOOTAGE_HIGHLIGHT_LIGHTNESS, lightness) * smooth_ramp(FOOTAGE_HIGHLIGHT_CONTRAST, contrast);
}

fn apply_footage_filters(layer: u32, selected: SelectedStroke) -> SelectedStroke {
    var stroke = selected;
    stroke.alpha *= footage_silhouette_share(layer, stroke.position);
    let specular = footage_specular(stroke.position, stroke.spacing);
    stroke.alpha *= highlight_share(layer, specular) * edge_share(layer, stroke.position);
    if style.layers[layer].direction == ALONG_NORMAL {
        let points_up = stroke.axis.y > FOOTAGE_FUR_SLOPE_MAX * stroke.axis.x;
        stroke.axis = normalize(stroke.axis * select(1.0, -1.0, points_up) - FOOTAGE_FUR_GRAVITY);
    }
    return stroke;
}

// A particle lies on no node, so its anchor is made from the G-buffer. It has no curvature, and region 0.
fn apply_model_filters(layer: u32, selected: SelectedStroke) -> SelectedStroke {
    var anchor: Anchor;
    anchor.point = view_ray(selected.position) * selected.depth;
    anchor.normal = normalize(sample_at(normal_sums, selected.position, 0.0).xyz + 1e-9);
    anchor.axis = vec3f(selected.axis, 0.0);
    anchor.view_from_model = view.camera.view_from_world;

    var stroke = apply_region_and_direction(layer, anchor, selected);
    stroke.normal = pack4x8snorm(vec4f(anchor.normal, 0.0));
    stroke.alpha *= feature_share(layer, anchor, stroke.position);
    return stroke;
}

// A particle's opacity in this frame, on its way to `wanted_alpha`, or to 0 if it is dying.
fn faded_alpha(particle: Particle, wanted_alpha: f32) -> f32 {
    let previous = select(0.0, particle.alpha, was_drawn(particle));
    let gap = select(wanted_alpha, 0.0, is_dying(particle)) - previous;
    let fade_seconds = select(style.fade_seconds, style.layers[particle_layer(particle)].trail, is_shed(particle));
    let change_max = drawable.history.step_seconds / max(fade_seconds, 1e-4);
    let holds = abs(gap) < ALPHA_DEAD_ZONE && wanted_alpha > 0.0 && wanted_alpha < 1.0 && !is_dying(particle);
    let change = select(clamp(gap, -change_max, change_max), 0.0, holds);

    let skips_fade_in = (particle.flags_layer & PARTICLE_SKIPS_FADE_IN) != 0u;
    let appears_at_once = skips_fade_in && particle.birth_generation == drawable.history.generation;
    return select(previous + change, wanted_alpha, appears_at_once);
}

fn select_particle(index: u32) {
    let particle = particles[index];
    let layer = particle_layer(particle);
    let spacing = particle_spacing(layer) * counters.spacing_scale;
    let age = age_from_rank(particle.rank);

    var stroke = new_selected_stroke();
    stroke.position = particle.position;
    stroke.axis = halve_angle(sample_at(direction_field, particle.position, AXIS_LEVEL).xy);
    stroke.spacing = spacing;
    stroke.alpha = stroke_demand(flat_query(layer, particle.position, spacing, particle.seed));
    stroke.birth = random_birth(layer, particle.seed);
    stroke.seed = particle.seed;
    stroke.depth = particle.depth;
    stroke.has_particle = 1u;
    stroke.particle_index = index;
    if !IS_FOOTAGE {
        stroke = apply_model_filters(layer, stroke);
    } else if HAS_STROKE_FILTERS {
        stroke = apply_footage_filters(layer, stroke);
    }
    stroke = apply_age_and_tone(layer, stroke, age);
    stroke.alpha = faded_alpha(particle, stroke.alpha);

    // The budget cannot wait for a fade, so a wider spacing drops the youngest at once.
    if age >= age_from_rank(RANK_LIMIT) * counters.spacing_scale {
        append_selected(layer, stroke);
    }
}

@compute @workgroup_size(WORKGROUP_SIZE)
fn strokes_from_particles(@builtin(global_invocation_id) thread: vec3u, @builtin(num_workgroups) workgroups: vec3u) {
    let count = min(atomicLoad(&particle_counts.count), arrayLength(&particles));
    for (var index = thread.x; index < count; index += WORKGROUP_SIZE * workgroups.x) {
        select_particle(index);
    }
}
