// Finds the LOD cut, the nodes whose spacing suits the G-buffer, and makes a splat of each: Chi and Lee 2006, §4.2.
//
// `find_cut` sets a bit for each node that is in the cut and in sight. A thread owns one node of one page.
//   Reads: `nodes` and `pages`.
//   Writes: `cut_bits` and `cut_bit_counts`, which `prefix_sum` then turns into offsets.
// `emit_splats` writes those nodes in order. A thread owns one word of `cut_bits`, since most bits are 0, and
// a thread for each would mostly idle.
//   Reads: `cut_bits`, `cut_bit_counts`, `nodes`, `pages` and `regions`.
//   Writes: `splats` and `draw_arguments`.
//
// Splats are summed in half floats, so their order must not change between frames, as that of atomic appends would.

#import camera
#import color
#import disc
#import dispatch
#import drawable
#import hash
#import importance
#import math
#import nodes
#import regions
#import splat
#import style
#import view

// Whether the style merges the subject's colours into flat regions.
override HAS_ABSTRACTION: bool;

// Children part from their parent while the wanted spacing shrinks by this share (§4.2.3).
const MORPH_SPAN = 0.4;
// Plain siblings add nothing to the picture, so they wait for this share more, and the primary child stands for them.
// They must have parted by the time that their own children are wanted, at 1.
const PLAIN_DELAY = 0.85;
// Added to a cone of normals before culling by it, for the rounding of the normal and the width of the node as seen.
const BACKFACE_MARGIN = 0.12;

// Discs fade towards their rims, so they are drawn this much larger than the radius that just covers.
const SPLAT_OVERLAP = 1.25;
// The back of a thin wall lies as near as its front, and must not tint it. So a splat that faces away has only this
// colour weight.
const BACKFACE_COLOR_WEIGHT = 0.02;
// A splat counts as facing away once the cosine between its normal and the ray has risen to this.
const BACKFACE_COSINE = 0.25;
// Added to a splat's facing, so that one that is seen edge on keeps some weight.
const EDGE_ON_WEIGHT = 0.06;
// A rough node's splat has up to this much more tilt, as its cone of normals widens between these angles.
const ROUGH_TILT = 0.6;
const ROUGH_CONE_ANGLES = vec2f(0.3, 2.0);
// A combed direction is stronger by this factor, which outweighs all but the strongest edges.
const COMB_PULL = 4.0;

// The false colours of the views that inspect a model, in sRGB unless they are said to be in Oklab.
const HEAT_MAP_RANGE = vec2f(0.08, 0.92);
const REGION_COLOR_MIN = 0.15;
const LEVEL_OKLAB_LIGHTNESS = 0.62;
const LEVEL_OKLAB_LIGHTNESS_SPREAD = 0.2;
const LEVEL_OKLAB_CHROMA = 0.15;
const UNIMPORTANT_COLOR = vec3f(0.55, 0.6, 0.68);
const IMPORTANT_COLOR = vec3f(1.0, 0.45, 0.1);

// How many bits each word of `cut_bits` has set. After `prefix_sum`, how many come before it, and last the total.
@group(2) @binding(auto) var<storage, read_write> cut_bit_counts: array<atomic<u32>>;
// A bit for each node id.
@group(2) @binding(auto) var<storage, read_write> cut_bits: array<atomic<u32>>;
@group(2) @binding(auto) var<storage, read_write> splats: array<PackedSplat>;
// The draw of all splats.
@group(2) @binding(auto) var<storage, read_write> draw_arguments: DrawArgs;

// A node, or its parent, of which a splat is made.
struct SplatSource {
    index: u32,
    // In view space.
    centre: vec3f,
    // Its level in the hierarchy, and that level's spacing.
    level: u32,
    spacing: f32,
}

// The distance between splats that the G-buffer wants at a point in view space, in the world.
fn wanted_splat_spacing(point: vec3f) -> f32 {
    return view.camera.splat_spacing * world_per_picture(point.z);
}

// From 0 where a node stands as its parent did, to 1 where it is wholly itself.
fn morph_of(page: Page, node: ViewNode) -> f32 {
    if node.is_root || style.has_transitions == 0u {
        return page.fade_in;
    }
    let plainness = node_plainness(node.index);
    let past_split = 2.0 * page.spacing / wanted_splat_spacing(node.parent_centre) - 1.0;
    let span = mix(MORPH_SPAN, 1.0 - PLAIN_DELAY, plainness);
    return page.fade_in * saturate((past_split - plainness * PLAIN_DELAY) / span);
}

// Whether every normal under a node faces away from the camera.
fn is_backfacing(page: Page, index: u32, centre: vec3f) -> bool {
    let normal = direction_in_view(page, nodes[index].normal_cone);
    let cone_angle = node_cone_angle(index) + BACKFACE_MARGIN;
    return !is_two_sided(index) && cone_angle < 0.5 * PI && dot(normal, normalize(centre)) > sin(cone_angle);
}

@compute @workgroup_size(WORKGROUP_SIZE)
fn find_cut(@builtin(global_invocation_id) thread: vec3u) {
    let page = pages[thread.y];
    if thread.x >= page.node_count {
        return;
    }
    let node = view_node(page, thread.x);
    let morph = morph_of(page, node);
    // Until siblings start to part, the primary child alone stands for their parent.
    let is_redundant = morph == 0.0 && !node.is_primary_child;
    let wanted_at_node = wanted_splat_spacing(node.centre);
    let wanted_at_parent = wanted_splat_spacing(node.parent_centre);
    if !is_in_cut(page, node, wanted_at_node, wanted_at_parent) || is_redundant {
        return;
    }
    // A node that has not yet parted from its parent is culled as the parent is.
    let has_parted = morph == 1.0;
    let index = select(node.parent_index, node.index, has_parted);
    let centre = select(node.parent_centre, node.centre, has_parted);
    let radius = node_extents(index, page.spacing * select(2.0, 1.0, has_parted)).radius;
    if is_in_frustum(centre, SPLAT_OVERLAP * radius) && !is_backfacing(page, index, centre) {
        let id = node_id(thread.y, thread.x);
        atomicOr(&cut_bits[id / BITS_PER_WORD], 1u << (id % BITS_PER_WORD));
        atomicAdd(&cut_bit_counts[id / BITS_PER_WORD], 1u);
    }
}

// From blue at 0, through green and yellow, to red at 1.
fn heat_map(value: f32) -> vec3f {
    return saturate(1.5 - abs(4.0 * mix_range(HEAT_MAP_RANGE, saturate(value)) - vec3f(3.0, 2.0, 1.0)));
}

// A node's sRGB colour, or that of its region in an abstract style, and in w its ambient occlusion.
fn surface_color(source: SplatSource) -> vec4f {
    let baked = unpack4x8unorm(nodes[source.index].color_ambient_occlusion);
    if HAS_ABSTRACTION {
        let position = picture_from_view(source.centre);
        let painted_importance = node_importance(source.index);
        let region = merged_region(node_region(source.index), style.abstraction, position, painted_importance);
        return vec4f(mix(region.color, baked.rgb, true_color_share(position, painted_importance)), baked.a);
    }
    return baked;
}

// What `surface_color` gives, or the false colour of a view that inspects the model.
fn splat_color(source: SplatSource) -> vec4f {
    let index = source.index;
    switch view.shot.view {
        case VIEW_CURVATURE: {
            return vec4f(heat_map(unpack4x8snorm(nodes[index].anchor_axis_curvature).w), 1.0);
        }
        case VIEW_J: {
            return vec4f(heat_map(unpack4x8snorm(nodes[index].anchor_normal_j).w), 1.0);
        }
        case VIEW_REGIONS: {
            return vec4f(REGION_COLOR_MIN + (1.0 - REGION_COLOR_MIN) * random4(node_region(index), 0u).rgb, 1.0);
        }
        case VIEW_LEVELS: {
            let lightness = LEVEL_OKLAB_LIGHTNESS + LEVEL_OKLAB_LIGHTNESS_SPREAD * random4(nodes[index].seed, 0u).x;
            let chroma = LEVEL_OKLAB_CHROMA * unit_vector(GOLDEN_ANGLE * f32(source.level));
            return vec4f(srgb_from_oklab(vec3f(lightness, chroma)), 1.0);
        }
        case VIEW_IMPORTANCE: {
            return vec4f(mix(UNIMPORTANT_COLOR, IMPORTANT_COLOR, node_importance(index)), 1.0);
        }
        default: {
            return surface_color(source);
        }
    }
}

fn make_splat(page: Page, source: SplatSource) -> Splat {
    let index = source.index;
    var normal = direction_in_view(page, nodes[index].normal_cone);
    let away_cosine = dot(normal, normalize(source.centre));
    if is_two_sided(index) && away_cosine > 0.0 {
        normal = -normal;
    }
    let facing = abs(away_cosine);
    let oriented_color_weight = mix(1.0, BACKFACE_COLOR_WEIGHT, smoothstep(0.0, BACKFACE_COSINE, away_cosine));
    let direction = picture_direction(source.centre, direction_in_view(page, nodes[index].direction_flags));

    var splat: Splat;
    splat.centre = source.centre;
    splat.radius = SPLAT_OVERLAP * node_extents(index, source.spacing).radius;
    splat.normal = normal;
    // Discs that are seen edge on are tilted until they span a texel, and so overlap more and weigh less.
    splat.weight = (1.0 + TILT_MIN) * (facing + EDGE_ON_WEIGHT) / (facing + TILT_MIN);
    splat.orientation = double_angle(direction) * (1.0 + COMB_PULL * node_combing(index));
    splat.color_ambient_occlusion = pack4x8unorm(splat_color(source));
    splat.tilt = TILT_MIN + ROUGH_TILT * smooth_ramp(ROUGH_CONE_ANGLES, node_cone_angle(index));
    splat.color_weight = select(1.0, oriented_color_weight, drawable.model.has_oriented_normals != 0u);
    splat.zone = node_zone(index);
    splat.region_importance = pack_region_importance(node_region(index), node_importance(index));
    return splat;
}

fn mix_splats(parent: Splat, child: Splat, morph: f32) -> Splat {
    let parent_color = unpack4x8unorm(parent.color_ambient_occlusion);
    let child_color = unpack4x8unorm(child.color_ambient_occlusion);
    var splat: Splat;
    splat.centre = mix(parent.centre, child.centre, morph);
    splat.radius = mix(parent.radius, child.radius, morph);
    splat.normal = mix(parent.normal, child.normal, morph);
    splat.weight = mix(parent.weight, child.weight, morph);
    splat.orientation = mix(parent.orientation, child.orientation, morph);
    splat.color_ambient_occlusion = pack4x8unorm(mix(parent_color, child_color, morph));
    splat.tilt = mix(parent.tilt, child.tilt, morph);
    splat.color_weight = mix(parent.color_weight, child.color_weight, morph);
    splat.zone = select(parent.zone, child.zone, morph > 0.5);
    splat.region_importance = select(parent.region_importance, child.region_importance, morph > 0.5);
    return splat;
}

// A node's splat, on its way from its parent's.
fn morphed_splat(page: Page, index_in_page: u32) -> Splat {
    let node = view_node(page, index_in_page);
    var splat = make_splat(page, SplatSource(node.index, node.centre, page.level, page.spacing));
    let morph = morph_of(page, node);
    if morph < 1.0 {
        let parent_source = SplatSource(node.parent_index, node.parent_centre, page.level + 1u, 2.0 * page.spacing);
        var parent = make_splat(page, parent_source);
        // Siblings that still coincide must together weigh what their parent did, so each takes its share of the area.
        // At a morph of 0 the primary child is alone, and takes it all.
        let size_share = node_extents(node.index, 1.0).size / max(node_extents(node.parent_index, 2.0).size, 1e-4);
        parent.weight *= select(min(size_share * size_share, 1.0), 1.0, morph == 0.0);
        splat = mix_splats(parent, splat, morph);
    }
    return splat;
}

@compute @workgroup_size(WORKGROUP_SIZE)
fn emit_splats(@builtin(global_invocation_id) thread: vec3u) {
    // Very many copies may overflow `splats`, and then the least urgent pages are left out.
    let capacity = arrayLength(&splats);
    if thread.x == 0u && thread.y == 0u {
        let cut_count = atomicLoad(&cut_bit_counts[arrayLength(&cut_bit_counts) - 1u]);
        atomicStore(&draw_arguments.vertex_count, DISC_VERTICES * min(cut_count, capacity));
        draw_arguments.instance_count = 1u;
    }
    let word = node_id(thread.y, 0u) / BITS_PER_WORD + thread.x;
    var slot = atomicLoad(&cut_bit_counts[word]);
    for (var remaining = atomicLoad(&cut_bits[word]); remaining != 0u && slot < capacity; remaining &= remaining - 1u) {
        let index_in_page = BITS_PER_WORD * thread.x + firstTrailingBit(remaining);
        splats[slot] = pack_splat(morphed_splat(pages[thread.y], index_in_page));
        slot++;
    }
}
