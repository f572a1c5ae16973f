// Puts the chosen strokes in order, and fits each to the picture.
//
// Order depends on identity alone: by layer, then the youngest first. A stroke that is still fading
// in thus lies under the older ones. Every quantity of its shape is continuous in the picture, so
// that nothing jumps as the view moves.

#import constants
#import fitting
#import footage
#import history
#import math
#import memory
#import mixing
#import model
#import perlin
#import stroke_order
#import style
#import tones

// Whether any layer has a colour or a light of its own, and whether any has noise.
override HAS_STROKE_LIGHTING: bool;
override HAS_NOISE: bool;
override HAS_PARTICLES: bool;

// A swatch of fine strokes outweighs one of broad strokes by up to this much.
const FINER_WEIGHT = 7.0;
const SWATCH_SMOOTHING = 2.2;

@group(2) @binding(auto) var<storage, read_write> strokes: array<Stroke>;
@group(2) @binding(auto) var<storage, read_write> swatches: array<Swatch>;

fn write_swatch(slot: u32, arc: Arc, own: SelectedStroke, half_length: f32, alpha: f32) {
    let layer = own.bucket / BUCKETS_PER_LAYER;
    let half_width = 0.5 * own.spacing * style.layers[layer].width;
    let turn = style.pam_params[own.zone].angle;
    var shape = Stroke();
    shape.layer = layer;
    shape.place = arc.place;
    shape.tangent = rotated(arc.tangent, turn);
    shape.ends = vec2f(-half_length, half_length);
    shape.sides = vec2f(-half_width, half_width);
    // On a tighter arc, the inner side would fold.
    shape.curvature_height = pack2x16float(vec2f(clamp(arc.curvature * cos(turn), -0.6 / half_width, 0.6 / half_width),
        0.0));
    let weight = pow(FINER_WEIGHT, clamp(-log2(style.layers[layer].scale) / 0.7, 0.0, 1.0)) * alpha * alpha * alpha;
    let growth = select(1.0, own.spacing / style.layers[layer].spacing, style.layers[layer].is_fixed != 0u);
    strokes[slot] = shape;
    swatches[slot] = Swatch(log_depth(own.depth), style.layers[layer].scale * growth, weight, own.seed, own.zone);
}

fn remember(own: SelectedStroke, particle: Particle) {
    if HAS_PARTICLES && own.particle != 0u {
        var drawn = particle;
        drawn.alpha = own.alpha;
        drawn.shown = history.generation + 1u;
        particles[own.particle - 1u] = drawn;
    }
}

@compute @workgroup_size(64)
fn fit_strokes(@builtin(global_invocation_id) id: vec3u) {
    if id.x >= seed_count() {
        return;
    }
    let own = selected_strokes[id.x];
    let number = own.bucket / BUCKETS_PER_LAYER;
    let layer = style.layers[number];
    let is_swatch = layer.mark >= MARK_PAM;
    // The strokes of a line are fixed to the picture, so all their variety must come from the noise.
    let is_line = is_line(number);
    let form = (2.0 * random4(own.seed, 1u) - 1.0) * f32(!is_line);
    let tint = (random4(own.seed, 2u) + random4(own.seed, 3u) - 1.0) * f32(!is_line);
    let manner = select(random4(own.seed, 4u), vec4f(0.5), is_line);
    var noise = vec4f(0.0);
    if HAS_NOISE && IS_FOOTAGE {
        noise = footage_noise(own.place, layer.noise_size, f32(number));
    } else if HAS_NOISE {
        noise = surface_noise(on_model(own.place, own.depth) + f32(number) * model.radius, layer.noise_size);
    }
    let touch = touch_at(own.place, number, own.spacing);
    let width = stroke_width(number, own.spacing) * touch.width * (1.0 + 0.9 * layer.vary_size * form.x)
        * max(1.0 + layer.noise_width * noise.w, 0.1);
    let half_length = 0.5 * own.spacing * layer.length * touch.length * (1.0 + 0.9 * layer.vary_size * form.y)
        * max(length(own.axis), 0.05);

    // Swatches overlap widely, and their strokes would cross unless all read a smooth field.
    var course = along_field(own, width * select(1.0, SWATCH_SMOOTHING, is_swatch), half_length, layer.follow_edges);
    // Footage has no regions and no light of its own, and its field stands for both.
    let is_in_field = layer.direction == ALONG_FIELD || (IS_FOOTAGE && layer.direction <= ALONG_GRADIENT);
    if is_line || !is_in_field {
        let is_level = !is_line && layer.direction == ALONG_LEVEL;
        course = Course(select(normalize(own.axis + 1e-9), vec2f(1.0, 0.0), is_level), own.bend, 1.0, 1.0);
    }
    let is_rooted = !is_line && layer.direction == ALONG_NORMAL;
    let remembers = HAS_PARTICLES && own.particle != 0u;
    var particle = Particle();
    let level = level_for(reference_image, 0.6 * width);
    var aim = picture_at(own.place, level).rgb;
    if remembers {
        let wanted = course.tangent;
        particle = particles[own.particle - 1u];
        particle.angle = turned(particle, course.tangent, is_rooted);
        let tangent = vec2f(cos(particle.angle), sin(particle.angle));
        let bend = course.curvature * dot(tangent, wanted) * layer.spacing * layer.length;
        particle.aim_curvature = eased_color(particle, particle.aim_curvature, vec4f(aim, bend), 0.3);
        aim = unpacked(particle.aim_curvature).xyz;
        course = Course(tangent, unpacked(particle.aim_curvature).w / (layer.spacing * layer.length), 1.0, 0.7);
    }
    // Either end may be the head, but a swatch's strokes may flow, and fur has a root.
    let way = select(1.0, -1.0, manner.x < 0.5 && !is_swatch && !is_rooted);
    let freedom = layer.vary_angle * course.freedom;
    let arc = Arc(
        own.place,
        rotated(course.tangent * way, layer.angle + freedom * form.z + layer.noise_angle * noise.z),
        course.curvature * way * layer.curve * cos(layer.angle) + 1.2 * min(freedom, 0.5) * form.w / half_length);
    let slot = place_in_order(own);
    if is_swatch {
        // They have no wash under them, so where all are unsure, they must still be there.
        write_swatch(slot, arc, own, half_length,
            own.alpha * max(course.sureness, 0.35) * select(layer.opacity, 1.0, layer.mark == MARK_TAM));
        remember(own, particle);
        return;
    }

    var mixed = Mixed(mix(aim, emphasised(own.place, aim, level), touch.emphasis), 1.0);
    if HAS_STROKE_LIGHTING {
        mixed = lit_alone(own, number, mixed.paint);
    }
    let presence = own.alpha * course.sureness * select(mixed.sun, 1.0, layer.highlight.x == layer.highlight.y);
    // Ink has no half tones, so its stroke grows in rather than fades. Those of a line share its opacity.
    let grows = !is_line && (layer.mark == MARK_PEN || layer.mark == MARK_DOT
        || (layer.color_source == COLOR_FLAT && layer.opacity > 0.8));
    let overlap = max(2.0 * half_length / LINE_GRID, 1.0);
    let alpha = select(select(presence, 1.0, grows) * layer.opacity,
        1.0 - pow(max(1.0 - layer.opacity, 1e-7), presence / overlap), is_line);
    let size = own.size * select(1.0, sqrt(presence), grows);
    var bounds = fitted(arc, max(vec2f(half_length * select(size, 1.0, is_line), 0.5 * width * size), vec2f(1e-5)),
        aim, number, layer.tolerance * touch.tolerance, level);
    if remembers {
        let slack = BOUNDS_SLACK * vec2f(half_length, 0.5 * width).xxyy;
        particle.bounds = eased(particle, particle.bounds, bounds, slack, 0.0);
        particle.paint = eased_color(particle, particle.paint, vec4f(mixed.paint, 0.0), 0.0);
        bounds = unpacked(particle.bounds);
        mixed.paint = unpacked(particle.paint).xyz;
    }
    remember(own, particle);
    bounds += vec4f(0.8, 0.8, 0.0, 0.0) * select(0.0, -bounds.x, is_rooted);

    // A brush is never clean: it carries a second colour, which comes through in streaks. A stamp's is just darker.
    let vary = vec3f(layer.vary_lightness, 0.8 * layer.vary_hue, 1.2 * layer.vary_hue) * (0.7 + 1.6 * aim.x)
        * touch.variety;
    let ranged = within_ranges(mixed.paint, number, select(random4(own.seed, 8u).xyz, vec3f(0.5), is_line))
        + noise.wxy * vec3f(0.2, 0.12, 0.16) * layer.noise_color;
    let paint = ranged + tint.xyz * vary;
    let streak = select(paint * vec3f(0.74, 1.15, 1.15), ranged + (manner.yzw - 0.5) * vary * vec3f(3.0, 1.6, 1.6)
        - tint.xyz * vary * 0.5, layer.mark == MARK_BRISTLES);
    // Painters load the lights and keep the darks thin.
    let load = mix(0.7, 1.2, smoothstep(0.25, 0.85, aim.x)) * (1.0 + 0.7 * tint.w) * touch.load;
    let brush = f32(layer.first_brush + select(derive(own.seed, 5u) % layer.brush_count, 0u, is_line));
    // No hand lands exactly where it aims, and that is what makes an edge look painted.
    let miss = (2.0 * random4(own.seed, 6u).xy - 1.0) * layer.vary_place * f32(!is_line) + noise.xy * layer.noise_place;
    strokes[slot] = Stroke(
        arc.place, arc.tangent, bounds.xy, bounds.zw, select(aim, vec3f(-1.0), is_shed(particle)), number,
        pack4x8unorm(vec4f(srgb_from_oklab(paint), alpha)),
        pack4x8unorm(vec4f(srgb_from_oklab(streak), brush / 255.0)),
        pack2x16float(vec2f(arc.curvature, layer.thickness * load * sqrt((bounds.w - bounds.z) / 0.015))),
        pack2x16float(miss * touch.miss));
}
