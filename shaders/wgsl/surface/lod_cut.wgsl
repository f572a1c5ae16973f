// The cuts that fill the surface buffers and the shadow maps.
//
// Surface splats are summed in half floats, so their order must not change between frames.
// `mark` sets a bit for each, a prefix sum counts the bits, and `emit` writes them in that order.

#import camera
#import color
#import constants
#import hash
#import math
#import model
#import nodes
#import regions
#import shot
#import splat
#import style

override HAS_ABSTRACTION: bool;

// Children part from their parent while the wanted spacing shrinks by this share (§4.2.3).
const MORPH_SPAN = 0.4;
// A plain family adds nothing to the picture, so it waits for this share more, and its heir stands for it.
// It must have parted by the time that its own children are wanted, at 1.
const PLAIN_DELAY = 0.85;
// Discs fade towards their rims, so they are drawn larger than the radius that just covers.
const OVERLAP = 1.25;
// A combed direction outweighs all but the strongest edges.
const COMB_PULL = 4.0;

@group(2) @binding(auto) var<storage, read_write> mark_counts: array<atomic<u32>>;
@group(2) @binding(auto) var<storage, read_write> marks: array<atomic<u32>>;
@group(2) @binding(auto) var<storage, read_write> splats: array<PackedSplat>;
@group(2) @binding(auto) var<storage, read_write> draw_arguments: DrawArgs;

fn wanted_spacings(placed: Placed) -> vec2f {
    return camera.splat_spacing * vec2f(world_per_picture(placed.centre.z), world_per_picture(placed.parent_centre.z));
}

// 0 where a sphere stands as its parent did, and 1 where it is itself.
fn maturity(page: Page, placed: Placed) -> f32 {
    if placed.is_root || style.has_transitions == 0u {
        return page.fade_in;
    }
    let plain = f32((nodes[placed.index].links / PAGE_NODES) % 32u) / 31.0;
    let past = 2.0 * page.spacing / wanted_spacings(placed).y - 1.0;
    return page.fade_in * saturate((past - plain * PLAIN_DELAY) / mix(MORPH_SPAN, 1.0 - PLAIN_DELAY, plain));
}

fn cone_of(index: u32) -> f32 {
    return unpack4x8snorm(nodes[index].normal_cone).w * PI;
}

fn faces_away(page: Page, index: u32, centre: vec3f) -> bool {
    let normal = direction_in_view(page, nodes[index].normal_cone);
    // The margin covers the rounding of the normal, and the width of the sphere as seen.
    let limit = cone_of(index) + 0.12;
    return !is_two_sided(index) && limit < 0.5 * PI && dot(normal, normalize(centre)) > sin(limit);
}

@compute @workgroup_size(64)
fn mark_nodes(@builtin(global_invocation_id) id: vec3u) {
    let page = pages[id.y];
    if id.x >= page.node_count {
        return;
    }
    let placed = place(page, id.x);
    let grown = maturity(page, placed);
    if !is_in_cut(page, placed, wanted_spacings(placed)) || (grown == 0.0 && !placed.is_heir) {
        return;
    }
    // A sphere that has not yet parted from its parent is culled as the parent is.
    let parted = grown == 1.0;
    let index = select(placed.parent, placed.index, parted);
    let centre = select(placed.parent_centre, placed.centre, parted);
    let radius = size_and_radius(index, page.spacing * select(2.0, 1.0, parted)).y;
    if is_in_view(centre, OVERLAP * radius) && !faces_away(page, index, centre) {
        let word = (id.y * PAGE_NODES + id.x) / 32u;
        atomicOr(&marks[word], 1u << (id.x % 32u));
        atomicAdd(&mark_counts[word], 1u);
    }
}

// Blue, through green and yellow, to red.
fn heat(value: f32) -> vec3f {
    return saturate(1.5 - abs(4.0 * mix(0.08, 0.92, saturate(value)) - vec3f(3.0, 2.0, 1.0)));
}

fn shown_color(index: u32, centre: vec3f, level: u32) -> vec4f {
    switch shot.view {
        case VIEW_CURVATURE: {
            return vec4f(heat(unpack4x8snorm(nodes[index].anchor_axis_curvature).w), 1.0);
        }
        case VIEW_J: {
            return vec4f(heat(unpack4x8snorm(nodes[index].anchor_normal_j).w), 1.0);
        }
        case VIEW_REGIONS: {
            return vec4f(0.15 + 0.85 * random4(region_number_of(index), 0u).rgb, 1.0);
        }
        case VIEW_LEVELS: {
            let hue = 2.399963 * f32(level);
            let lightness = 0.62 + 0.2 * random4(nodes[index].seed, 0u).x;
            return vec4f(srgb_from_oklab(vec3f(lightness, 0.15 * cos(hue), 0.15 * sin(hue))), 1.0);
        }
        case VIEW_IMPORTANCE: {
            return vec4f(mix(vec3f(0.55, 0.6, 0.68), vec3f(1.0, 0.45, 0.1), own_importance), 1.0);
        }
        default: {
            let own = unpack4x8unorm(nodes[index].color_ambient_occlusion);
            if HAS_ABSTRACTION {
                let place = picture_from_view(centre);
                let flat = region_of(region_number_of(index), style.abstraction, place).color;
                return vec4f(mix(flat, own.rgb, smoothstep(0.7, 1.0, importance_at(place).x)), own.a);
            }
            return own;
        }
    }
}

fn splat_of(page: Page, index: u32, centre: vec3f, spacing: f32, level: u32) -> Splat {
    let touch = touch_of(index);
    own_importance = touch.x;
    var normal = direction_in_view(page, nodes[index].normal_cone);
    // The back of a thin wall lies as near as its front, and must not tint it.
    let away = dot(normal, normalize(centre));
    let say = select(1.0, mix(1.0, 0.02, smoothstep(0.0, 0.25, away)), model.has_oriented_normals != 0u);
    if is_two_sided(index) && away > 0.0 {
        normal = -normal;
    }
    // Discs seen edge on are tilted until they span a texel, and so overlap more and weigh less.
    let facing = abs(away);
    return Splat(
        centre,
        OVERLAP * size_and_radius(index, spacing).y,
        normal,
        (1.0 + TILT_MIN) * (facing + 0.06) / (facing + TILT_MIN),
        doubled(picture_direction(centre, direction_in_view(page, nodes[index].direction_flags)))
            * (1.0 + COMB_PULL * touch.y),
        pack4x8unorm(shown_color(index, centre, level)),
        TILT_MIN + 0.6 * smoothstep(0.3, 2.0, cone_of(index)),
        say,
        zone_of(index),
        region_number_of(index) | (u32(touch.x * 255.0) << 24u));
}

// A thread takes one word of marks. Most spheres have none, and a thread each would mostly idle.
@compute @workgroup_size(64)
fn emit_splats(@builtin(global_invocation_id) id: vec3u) {
    if id.x == 0u && id.y == 0u {
        atomicStore(&draw_arguments.vertices, 3u * min(atomicLoad(&mark_counts[arrayLength(&mark_counts) - 1u]), arrayLength(&splats)));
        draw_arguments.instances = 1u;
    }
    let word = id.y * PAGE_NODES / 32u + id.x;
    var slot = atomicLoad(&mark_counts[word]);
    // Very many copies may overflow, and then the least urgent pages are left out.
    for (var marked = atomicLoad(&marks[word]); marked != 0u && slot < arrayLength(&splats); marked &= marked - 1u) {
        splats[slot] = stored(morphed(pages[id.y], 32u * id.x + firstTrailingBit(marked)));
        slot++;
    }
}

fn morphed(page: Page, number: u32) -> Splat {
    let placed = place(page, number);
    var splat = splat_of(page, placed.index, placed.centre, page.spacing, page.level);
    let grown = maturity(page, placed);
    if grown < 1.0 {
        let parent = splat_of(page, placed.parent, placed.parent_centre, 2.0 * page.spacing, page.level + 1u);
        // Siblings that still coincide must together weigh what their parent did.
        let share = size_and_radius(placed.index, 1.0).x / max(size_and_radius(placed.parent, 2.0).x, 1e-4);
        splat = Splat(
            mix(parent.centre, splat.centre, grown),
            mix(parent.radius, splat.radius, grown),
            mix(parent.normal, splat.normal, grown),
            mix(parent.weight * select(min(share * share, 1.0), 1.0, grown == 0.0), splat.weight, grown),
            mix(parent.direction, splat.direction, grown),
            pack4x8unorm(mix(unpack4x8unorm(parent.color_openness), unpack4x8unorm(splat.color_openness), grown)),
            mix(parent.tilt, splat.tilt, grown),
            mix(parent.say, splat.say, grown),
            select(parent.zone, splat.zone, grown > 0.5),
            select(parent.region, splat.region, grown > 0.5));
    }
    return splat;
}
