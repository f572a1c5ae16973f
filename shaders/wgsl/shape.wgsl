// Puts the chosen strokes in order, and fits each to the picture.
//
// Order depends on identity alone: by layer, then the youngest first. A stroke that is still fading
// in thus lies under the older ones. Every quantity of its shape is continuous in the picture, so
// that nothing jumps as the view moves.

#import mixing
#import perlin
#import tones

// Whether any layer has a colour or a light of its own, and whether any has noise.
override MIXES: bool;
override HAS_NOISE: bool;

const LENGTH_STEPS = 5;
const WIDTH_STEPS = 3;
// An edge of this contrast pulls a stroke as hard as the model's own direction does.
const EDGE_CONTRAST = 0.05;
// A swatch of fine strokes outweighs one of broad strokes by up to this much.
const FINER_WEIGHT = 7.0;
const SWATCH_SMOOTHING = 2.2;

@group(0) @binding(5) var<storage, read> starts: array<u32>;
@group(0) @binding(16) var guide: texture_2d<f32>;
@group(0) @binding(17) var<storage, read> seeds: array<Seed>;
@group(0) @binding(18) var<storage, read_write> tally: Tally;
@group(0) @binding(20) var<storage, read_write> seed_from_slot: array<u32>;
@group(0) @binding(21) var<storage, read_write> strokes: array<Stroke>;
@group(0) @binding(22) var edges: texture_2d<f32>;

fn seed_count() -> u32 {
    return starts[arrayLength(&starts) - 1u];
}

@compute @workgroup_size(64)
fn fill_buckets(@builtin(global_invocation_id) id: vec3u) {
    if id.x == 0u {
        tally.indices = 6u * SEGMENTS * seed_count();
        tally.instances = 1u;
    }
    if id.x < seed_count() {
        seed_from_slot[starts[seeds[id.x].bucket] + seeds[id.x].arrival] = id.x;
    }
}

fn place_in_order(own: Seed) -> u32 {
    var before = starts[own.bucket];
    for (var slot = starts[own.bucket]; slot < starts[own.bucket + 1u]; slot++) {
        let other = seed_from_slot[slot];
        let birth = seeds[other].birth;
        if birth == own.birth {
            let seed = seeds[other].seed;
            before += u32(seed < own.seed || (seed == own.seed && seeds[other].arrival < own.arrival));
        }
        before += u32(birth < own.birth);
    }
    return before;
}

// The doubled line that a stroke of `width` wants to follow at `place`.
fn field(place: vec2f, width: f32, follow_edges: f32) -> vec2f {
    let level = level_for(edges, 2.2 * width);
    let edge = steady(edges, place, level).xyz * (follow_edges * width / EDGE_CONTRAST);
    // In foliage, strong edges run every way. What is left of their sum is chance, and would make
    // strokes twitch.
    let clutter = edge.z - length(edge.xy);
    return steady(guide, place, level).xy + edge.xy / (1.0 + 2.5 * clutter * clutter);
}

// The sine of the angle from `tangent` to a doubled line, for small angles. It is 0 again at a
// right angle, where the line could be taken either way.
fn turn_towards(tangent: vec2f, line: vec2f) -> f32 {
    return 0.5 * dot(perpendicular(doubled(tangent)), line) / (length(line) + 0.4);
}

struct Arc {
    place: vec2f,
    tangent: vec2f,
    curvature: f32,
}

fn point_on(arc: Arc, along: f32, across: f32) -> vec2f {
    return arc.place + arc.tangent * along + perpendicular(arc.tangent) * (across + 0.5 * arc.curvature * along * along);
}

// 1 where the picture is close to `aim`, and 0 where it is another colour, or is empty and the stroke may not spill.
fn agreement(place: vec2f, aim: vec3f, tolerance: f32, spills: bool, level: f32) -> f32 {
    let found = picture_at(place, level);
    return (1.0 - smoothstep(0.4, 1.7, distance(found.rgb, aim) / tolerance)) * max(smoothstep(0.1, 0.7, found.a), f32(spills));
}

// The share of the way to (along, across) on the arc that a stroke can go before it meets an edge.
fn reach(arc: Arc, goal: vec2f, steps: i32, aim: vec3f, tolerance: f32, spills: bool, level: f32) -> f32 {
    var alive = 1.0;
    var sum = 0.0;
    for (var step = 1; step <= steps; step++) {
        let point = goal * f32(step) / f32(steps);
        alive = min(alive, agreement(point_on(arc, point.x, point.y), aim, tolerance, spills, level));
        sum += alive;
    }
    return (sum + 0.6) / (f32(steps) + 0.6);
}

fn swatch_on(arc: Arc, own: Seed, half_length: f32, alpha: f32) -> Stroke {
    let layer = own.bucket / BUCKETS;
    let half_width = 0.5 * own.spacing * look.layers[layer].width;
    let turn = look.hands[own.zone].turn;
    var shape = Stroke();
    shape.layer = layer;
    shape.place = arc.place;
    shape.tangent = rotated(arc.tangent, turn);
    shape.ends = vec2f(-half_length, half_length);
    shape.sides = vec2f(-half_width, half_width);
    // On a tighter arc, the inner side would fold.
    shape.curvature_height = pack2x16float(vec2f(clamp(arc.curvature * cos(turn), -0.6 / half_width, 0.6 / half_width), 0.0));
    let weight = pow(FINER_WEIGHT, clamp(-log2(look.layers[layer].scale) / 0.7, 0.0, 1.0)) * alpha * alpha * alpha;
    let growth = select(1.0, own.spacing / look.layers[layer].spacing, look.layers[layer].is_fixed != 0u);
    return with_swatch(shape, Swatch(log_depth(own.depth), look.layers[layer].scale * growth, weight, own.seed, own.zone));
}

struct Course {
    tangent: vec2f,
    curvature: f32,
    // Under 1 where it is about to swap ends or to spin.
    sureness: f32,
    // Under 1 along a strong edge, where the hand is steadier.
    freedom: f32,
}

fn along_field(own: Seed, width: f32, half_length: f32, follow_edges: f32) -> Course {
    // The stroke's own axis decides where the field has no opinion, and which end is the head.
    let line = field(own.place, width, follow_edges) + 0.3 * doubled(own.axis);
    let heading = dot(undoubled(line), own.axis);
    let tangent = undoubled(line) * select(1.0, -1.0, heading < 0.0);
    let probe = 0.6 * half_length;
    let ahead = turn_towards(tangent, field(own.place + tangent * probe, width, follow_edges));
    let behind = turn_towards(tangent, field(own.place - tangent * probe, width, follow_edges));
    let sureness = smoothstep(0.0, 0.25, abs(heading)) * smoothstep(0.08, 0.4, length(line));
    return Course(tangent, 0.6 * (ahead - behind) / probe, sureness, 1.0 / max(1.0, 0.7 * length(line)));
}

// Where the ends of a stroke are along its arc, and its sides across it.
fn fitted(arc: Arc, half: vec2f, aim: vec3f, layer: u32, level: f32) -> vec4f {
    let tolerance = look.layers[layer].tolerance;
    let spills = look.layers[layer].spills != 0u;
    return half.xxyy * vec4f(
        -reach(arc, vec2f(-half.x, 0.0), LENGTH_STEPS, aim, tolerance, spills, level),
        reach(arc, vec2f(half.x, 0.0), LENGTH_STEPS, aim, tolerance, spills, level),
        -reach(arc, vec2f(0.0, -half.y), WIDTH_STEPS, aim, 1.3 * tolerance, spills, level),
        reach(arc, vec2f(0.0, half.y), WIDTH_STEPS, aim, 1.3 * tolerance, spills, level));
}

@compute @workgroup_size(64)
fn shape(@builtin(global_invocation_id) id: vec3u) {
    if id.x >= seed_count() {
        return;
    }
    let own = seeds[id.x];
    let number = own.bucket / BUCKETS;
    let layer = look.layers[number];
    let is_swatch = layer.mark >= MARK_PAM;
    // The strokes of a line are fixed to the picture, so all their variety must come from the noise.
    let is_line = layer.source != FROM_SEEDS;
    let form = (2.0 * random4(own.seed, 1u) - 1.0) * f32(!is_line);
    let tint = (random4(own.seed, 2u) + random4(own.seed, 3u) - 1.0) * f32(!is_line);
    let manner = select(random4(own.seed, 4u), vec4f(0.5), is_line);
    var noise = vec4f(0.0);
    if HAS_NOISE {
        noise = surface_noise(on_model(own.place, own.depth) + f32(number) * frame.model_radius, layer.noise_size);
    }
    let width = stroke_width(number, own.spacing) * (1.0 + 0.9 * layer.vary_size * form.x) * max(1.0 + layer.noise_width * noise.w, 0.1);
    let half_length = 0.5 * own.spacing * layer.length * (1.0 + 0.9 * layer.vary_size * form.y) * max(length(own.axis), 0.05);

    // Swatches overlap widely, and their strokes would cross unless all read a smooth field.
    var course = along_field(own, width * select(1.0, SWATCH_SMOOTHING, is_swatch), half_length, layer.follow_edges);
    if is_line || layer.direction != ALONG_FIELD {
        let is_level = !is_line && layer.direction == ALONG_LEVEL;
        course = Course(select(normalize(own.axis + 1e-9), vec2f(1.0, 0.0), is_level), own.bend, 1.0, 1.0);
    }
    // Either end may be the head, but a swatch's strokes may flow, and fur has a root.
    let is_rooted = !is_line && layer.direction == ALONG_NORMAL;
    let way = select(1.0, -1.0, manner.x < 0.5 && !is_swatch && !is_rooted);
    let freedom = layer.vary_angle * course.freedom;
    let arc = Arc(
        own.place,
        rotated(course.tangent * way, layer.angle + freedom * form.z + layer.noise_angle * noise.z),
        course.curvature * way * layer.curve * cos(layer.angle) + 1.2 * min(freedom, 0.5) * form.w / half_length);
    if is_swatch {
        // They have no wash under them, so where all are unsure, they must still be there.
        strokes[place_in_order(own)] = swatch_on(arc, own, half_length, own.alpha * max(course.sureness, 0.35) * select(layer.opacity, 1.0, layer.mark == MARK_TAM));
        return;
    }

    let level = level_for(picture, 0.6 * width);
    let aim = picture_at(own.place, level).rgb;
    var mixed = Mixed(emphasised(own.place, aim, level), 1.0);
    if MIXES {
        mixed = lit_alone(own, number, mixed.paint);
    }
    let presence = own.alpha * course.sureness * select(mixed.sun, 1.0, layer.highlight.x == layer.highlight.y);
    // Ink has no half tones, so its stroke grows in rather than fades. Those of a line share its opacity.
    let grows = !is_line && (layer.mark == MARK_PEN || layer.mark == MARK_DOT || (layer.paint == PAINT_FLAT && layer.opacity > 0.8));
    let overlap = max(2.0 * half_length / LINE_GRID, 1.0);
    let alpha = select(select(presence, 1.0, grows) * layer.opacity, 1.0 - pow(max(1.0 - layer.opacity, 1e-7), presence / overlap), is_line);
    let size = own.size * select(1.0, sqrt(presence), grows);
    var bounds = fitted(arc, max(vec2f(half_length * select(size, 1.0, is_line), 0.5 * width * size), vec2f(1e-5)), aim, number, level);
    bounds += vec4f(0.8, 0.8, 0.0, 0.0) * select(0.0, -bounds.x, is_rooted);

    // A brush is never clean: it carries a second colour, which comes through in streaks. A stamp's is just darker.
    let vary = vec3f(layer.vary_lightness, 0.8 * layer.vary_hue, 1.2 * layer.vary_hue) * (0.7 + 1.6 * aim.x);
    let ranged = within_ranges(mixed.paint, number, select(random4(own.seed, 8u).xyz, vec3f(0.5), is_line)) + noise.wxy * vec3f(0.2, 0.12, 0.16) * layer.noise_color;
    let paint = ranged + tint.xyz * vary;
    let streak = select(paint * vec3f(0.74, 1.15, 1.15), ranged + (manner.yzw - 0.5) * vary * vec3f(3.0, 1.6, 1.6) - tint.xyz * vary * 0.5, layer.mark == MARK_BRISTLES);
    // Painters load the lights and keep the darks thin.
    let load = mix(0.7, 1.2, smoothstep(0.25, 0.85, aim.x)) * (1.0 + 0.7 * tint.w);
    let brush = f32(layer.first_brush + select(derive(own.seed, 5u) % layer.brushes, 0u, is_line));
    // No hand lands exactly where it aims, and that is what makes an edge look painted.
    let miss = (2.0 * random4(own.seed, 6u).xy - 1.0) * layer.vary_place * f32(!is_line) + noise.xy * layer.noise_place;
    strokes[place_in_order(own)] = Stroke(
        arc.place, arc.tangent, bounds.xy, bounds.zw, aim, number,
        pack4x8unorm(vec4f(srgb_from_oklab(paint), alpha)),
        pack4x8unorm(vec4f(srgb_from_oklab(streak), brush / 255.0)),
        pack2x16float(vec2f(arc.curvature, layer.thickness * load * sqrt((bounds.w - bounds.z) / 0.015))),
        pack2x16float(miss));
}
