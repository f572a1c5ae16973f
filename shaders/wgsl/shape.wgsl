// Puts the chosen strokes in order, and fits each to the picture.
//
// Order depends on identity alone: by layer, then the youngest first. A stroke that is still fading
// in thus lies under the older ones. Every quantity of its shape is continuous in the picture, so
// that nothing jumps as the view moves.

#import color
#import hash
#import picture
#import strokes
#import tones

const LENGTH_STEPS = 5;
const WIDTH_STEPS = 3;
// An edge of this contrast pulls a stroke as hard as the model's own direction does.
const EDGE_CONTRAST = 0.05;
const EMPHASIS = 0.95;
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

// 1 where the picture is close to `aim`, and 0 where it is another colour or empty.
fn agreement(place: vec2f, aim: vec3f, tolerance: f32, level: f32) -> f32 {
    let found = picture_at(place, level);
    return (1.0 - smoothstep(0.4, 1.7, distance(found.rgb, aim) / tolerance)) * smoothstep(0.1, 0.7, found.a);
}

// The share of the way to (along, across) on the arc that a stroke can go before it meets an edge.
fn reach(arc: Arc, goal: vec2f, steps: i32, aim: vec3f, tolerance: f32, level: f32) -> f32 {
    var alive = 1.0;
    var sum = 0.0;
    for (var step = 1; step <= steps; step++) {
        let point = goal * f32(step) / f32(steps);
        alive = min(alive, agreement(point_on(arc, point.x, point.y), aim, tolerance, level));
        sum += alive;
    }
    return (sum + 0.6) / (f32(steps) + 0.6);
}

fn swatch_on(arc: Arc, own: Seed, half_length: f32, alpha: f32) -> Stroke {
    let layer = own.bucket / BUCKETS;
    let half_width = 0.5 * own.spacing * look.layers[layer].width;
    let turn = look.hands[own.zone].turn;
    var shape = Stroke();
    shape.place = arc.place;
    shape.tangent = arc.tangent * cos(turn) + perpendicular(arc.tangent) * sin(turn);
    shape.ends = vec2f(-half_length, half_length);
    shape.sides = vec2f(-half_width, half_width);
    // On a tighter arc, the inner side would fold.
    shape.curvature_height = pack2x16float(vec2f(clamp(arc.curvature * cos(turn), -0.6 / half_width, 0.6 / half_width), 0.0));
    let weight = pow(FINER_WEIGHT, clamp(-log2(look.layers[layer].scale) / 0.7, 0.0, 1.0)) * alpha * alpha * alpha;
    return with_swatch(shape, Swatch(log_depth(own.depth), look.layers[layer].scale, weight, own.seed, own.zone));
}

@compute @workgroup_size(64)
fn shape(@builtin(global_invocation_id) id: vec3u) {
    if id.x >= seed_count() {
        return;
    }
    let own = seeds[id.x];
    let layer = look.layers[own.bucket / BUCKETS];
    let form = 2.0 * random4(own.seed, 1u) - 1.0;
    let tint = random4(own.seed, 2u) + random4(own.seed, 3u) - 1.0;
    let manner = random4(own.seed, 4u);
    let width = stroke_width(own.bucket / BUCKETS, own.spacing) * (1.0 + 0.9 * layer.vary_size * form.x);
    let half_length = 0.5 * own.spacing * layer.length * (1.0 + 0.9 * layer.vary_size * form.y);

    // Swatches overlap widely, and their strokes would cross unless all read a smooth field.
    let field_width = width * select(1.0, SWATCH_SMOOTHING, layer.is_pam != 0u);
    // The stroke's own axis decides where the field has no opinion, and which end is the head.
    let line = field(own.place, field_width, layer.follow_edges) + 0.3 * doubled(own.axis);
    var tangent = undoubled(line);
    let heading = dot(tangent, own.axis);
    // Across its axis a stroke would swap ends, and where the lines cancel it would spin. It fades
    // out before either can show.
    let sureness = smoothstep(0.0, 0.25, abs(heading)) * smoothstep(0.08, 0.4, length(line));
    // Swatches have no underpainting, so where all are unsure, they must still be there.
    let alpha = own.alpha * layer.opacity * max(sureness, 0.35 * f32(layer.is_pam));
    // A swatch keeps its sign, since its strokes may flow.
    tangent *= select(1.0, -1.0, (heading < 0.0) != (manner.x < 0.5 && layer.is_pam == 0u));

    let probe = 0.6 * half_length;
    let ahead = turn_towards(tangent, field(own.place + tangent * probe, field_width, layer.follow_edges));
    let behind = turn_towards(tangent, field(own.place - tangent * probe, field_width, layer.follow_edges));
    // Along a strong edge the hand is steadier.
    let freedom = layer.vary_angle / max(1.0, 0.7 * length(line));
    let curvature = 0.6 * (ahead - behind) / probe + 1.2 * freedom * form.w / half_length;
    let arc = Arc(own.place, tangent * cos(freedom * form.z) + perpendicular(tangent) * sin(freedom * form.z), curvature);

    if layer.is_pam != 0u {
        strokes[place_in_order(own)] = swatch_on(arc, own, half_length, alpha);
        return;
    }

    let level = level_for(picture, 0.6 * width);
    let aim = picture_at(own.place, level).rgb;
    let ends = half_length * vec2f(
        -reach(arc, vec2f(-half_length, 0.0), LENGTH_STEPS, aim, layer.tolerance, level),
        reach(arc, vec2f(half_length, 0.0), LENGTH_STEPS, aim, layer.tolerance, level));
    let sides = 0.5 * width * vec2f(
        -reach(arc, vec2f(0.0, -0.5 * width), WIDTH_STEPS, aim, 1.3 * layer.tolerance, level),
        reach(arc, vec2f(0.0, 0.5 * width), WIDTH_STEPS, aim, 1.3 * layer.tolerance, level));

    // A brush is never clean: it carries a second colour, which comes through in streaks.
    let vary = vec3f(layer.vary_lightness, 0.8 * layer.vary_hue, 1.2 * layer.vary_hue) * (0.7 + 1.6 * aim.x);
    // A painter overstates small differences of value, which is what keeps the drawing.
    let relief = aim.x - picture_at(own.place, level + 2.0).x;
    let mixed = aim + vec3f(EMPHASIS * relief / (1.0 + 12.0 * abs(relief)), 0.0, 0.0);
    let paint = mixed + tint.xyz * vary;
    let streak = mixed + (manner.yzw - 0.5) * vary * vec3f(3.0, 1.6, 1.6) - tint.xyz * vary * 0.5;
    // Painters load the lights and keep the darks thin.
    let load = mix(0.7, 1.2, smoothstep(0.25, 0.85, aim.x)) * (1.0 + 0.7 * tint.w);
    let brush = f32(derive(own.seed, 5u) % BRUSHES);
    // No hand lands exactly where it aims, and that is what makes an edge look painted.
    let miss = (2.0 * random4(own.seed, 6u).xy - 1.0) * layer.vary_place;
    strokes[place_in_order(own)] = Stroke(
        arc.place, arc.tangent, ends, sides, aim, layer.tolerance,
        pack4x8unorm(vec4f(srgb_from_oklab(paint), alpha)),
        pack4x8unorm(vec4f(srgb_from_oklab(streak), brush / 255.0)),
        pack2x16float(vec2f(curvature, layer.thickness * load * sqrt((sides.y - sides.x) / 0.015))),
        pack2x16float(miss));
}
