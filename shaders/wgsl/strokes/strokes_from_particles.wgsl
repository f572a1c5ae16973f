// Makes seeds of the particles that their layers want, and fades them in and out: Lu et al. 2010, §5.1.
// It changes no particle, since a frame that is over its budget runs it again.

#import camera
#import constants
#import footage
#import history
#import math
#import particles
#import rules
#import samplers
#import style

@group(2) @binding(auto) var normal_sums: texture_2d<f32>;
@group(2) @binding(auto) var direction_field: texture_2d<f32>;

// Footage has no normals. Its strong edges stand for silhouettes, and its bright spots for highlights.
fn on_footage(layer: u32, chosen: SelectedStroke) -> SelectedStroke {
    var found = chosen;
    let width = style.layers[layer].silhouette;
    found.alpha *= select(1.0, smoothstep(0.14, 0.24, gradient_at(chosen.place) * width)
        * (1.0 - surround(chosen.place).delicacy), width > 0.0);
    let level = level_for(reference_image, chosen.spacing);
    let lightness = picture_at(chosen.place, level).x;
    let shine = smoothstep(0.6, 0.9, lightness)
        * smoothstep(0.0, 0.12, lightness - picture_at(chosen.place, level + 3.0).x);
    found.alpha *= darkness_of(shine, style.layers[layer].highlight.yx) * by_edges(layer, chosen.place);
    if style.layers[layer].direction == ALONG_NORMAL {
        found.axis = normalize(chosen.axis * select(1.0, -1.0, chosen.axis.y > 0.3 * chosen.axis.x) - vec2f(0.0, 0.4));
    }
    return found;
}

fn on_model_itself(layer: u32, chosen: SelectedStroke) -> SelectedStroke {
    let sum = textureSampleLevel(normal_sums, linear_sampler, uv_from_picture(chosen.place), 0.0);
    let normal = normalize(sum.xyz + 1e-9);
    var site = Site();
    site.position = vec3f(chosen.place / camera.focal, 1.0) * chosen.depth;
    site.axis = vec3f(chosen.axis, 0.0);
    site.view_from_model = camera.view_from_world;
    var found = directed(layer, site, normal, chosen);
    found.normal = pack4x8snorm(vec4f(normal, 0.0));
    found.alpha *= by_features(layer, site, chosen.place, normal);
    return found;
}

@compute @workgroup_size(64)
fn strokes_from_particles(@builtin(global_invocation_id) id: vec3u, @builtin(num_workgroups) groups: vec3u) {
    let count = min(atomicLoad(&particle_counts.count), arrayLength(&particles));
    for (var number = id.x; number < count; number += 64u * groups.x) {
        let particle = particles[number];
        let layer = layer_of(particle);
        var chosen = SelectedStroke();
        chosen.place = particle.place;
        chosen.axis = undoubled(textureSampleLevel(direction_field, linear_sampler, uv_from_picture(particle.place), 1.0).xy);
        chosen.spacing = particle_counts.grids[layer].cell_size / CELL_SPACINGS * counters.spacing_scale;
        chosen.alpha = need(layer, particle.place, chosen.spacing, 0.0, particle.seed);
        chosen.birth = any_birth(layer, particle.seed);
        chosen.seed = particle.seed;
        chosen.depth = particle.depth;
        chosen.normal = pack4x8snorm(vec4f(0.0, 0.0, -1.0, 0.0));
        chosen.size = 1.0;
        chosen.particle = number + 1u;
        if !IS_FOOTAGE {
            chosen = on_model_itself(layer, chosen);
        } else if HAS_STROKE_FILTERS {
            chosen = on_footage(layer, chosen);
        }
        chosen = by_tone(layer, chosen, age_of(particle.rank));

        let is_sudden = particle.alpha == NOT_YET_SHOWN && particle.born == history.generation;
        let before = select(0.0, particle.alpha, was_shown(particle));
        let change = select(chosen.alpha, 0.0, is_dying(particle)) - before;
        let most = history.step_seconds / max(select(style.fade_seconds, style.layers[layer].trail, is_shed(particle)), 1e-4);
        // A stroke that is partly there stays as it is, unless the picture asks for much more or much less.
        let holds = abs(change) < 0.15 && chosen.alpha > 0.0 && chosen.alpha < 1.0 && !is_dying(particle);
        chosen.alpha = select(before + select(clamp(change, -most, most), 0.0, holds), chosen.alpha, is_sudden);
        // The budget cannot wait for a fade.
        if age_of(particle.rank) >= age_of(1.001) * counters.spacing_scale {
            admit(layer, chosen);
        }
    }
}
