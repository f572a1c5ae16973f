// Where on the surface each of a node's strokes lies.
//
// `generate_candidates` lists a stroke by a small reference, from which `select_strokes` makes the same candidate
// again.

#import camera
#import drawable
#import hash
#import math
#import nodes
#import stroke_demand
#import stroke_filters
#import stroke_nodes
#import style

// The number of the stroke at a node's own anchor. Its extra strokes follow.
const ANCHOR_STROKE = 0u;
// Surface that is seen edge on keeps at least this share of its strokes.
const FORESHORTENED_SHARE_MIN = 0.2;
// How far the splats around a baked anchor may lie from the true surface, in spacings of the leaves.
const ANCHOR_ROUGHNESS = 0.3;
// Extra strokes lie within this share of their node's radius.
const EXTRA_STROKE_RADIUS = 0.85;
// The earliest extra strokes of a node whose children are missing are born about when the node would split: at this
// share of its level's spacing.
const STAND_IN_BIRTH = 0.98;
// Each takes up to this much from that share, so that they do not all come at once.
const STAND_IN_BIRTH_SPREAD = 0.06;

// A stroke that is in sight, and may be needed.
struct CandidateRef {
    // Bits 0-7: visibility, as a unorm8. Bits 8 and up: the node's id.
    visibility_node: u32,
    // Bits 0-2: layer. Bit 3: whether the stroke is the parent's. Bits 4 and up: its number on that node.
    layer_parent_number: u32,
}

// Written by `generate_candidates`, and read by `select_strokes`.
@group(2) @binding(auto) var<storage, read_write> candidates: array<CandidateRef>;

// The node on which a stroke lies: a listed node, or its parent (see `makes_parent_strokes`).
struct HostNode {
    index: u32,
    // In view space.
    centre: vec3f,
    // The spacing of its level, and its own size, in the world.
    spacing: f32,
    size: f32,
    is_leaf: bool,
}

// An anchor, as one layer would paint it.
struct Candidate {
    anchor: Anchor,
    position: vec2f,
    // The distance between the layer's strokes here, in the world and in picture heights.
    world_spacing: f32,
    spacing: f32,
    // See `birth_fade`.
    age: f32,
    seed: u32,
}

// `levels_up` is 0 for the node itself, and 1 for its parent.
fn host_node(page: Page, node: ViewNode, levels_up: u32) -> HostNode {
    var host: HostNode;
    host.index = select(node.parent_index, node.index, levels_up == 0u);
    host.centre = select(node.parent_centre, node.centre, levels_up == 0u);
    host.spacing = page.spacing * f32(1u + levels_up);
    host.size = node_extents(host.index, host.spacing).size;
    host.is_leaf = levels_up == 0u && node.is_leaf;
    return host;
}

// The anchor that the bake gave a node.
fn baked_anchor(page: Page, index: u32) -> Anchor {
    var anchor: Anchor;
    anchor.point = anchor_in_view(page, index);
    anchor.normal = direction_in_view(page, nodes[index].anchor_normal_j);
    anchor.axis = direction_in_view(page, nodes[index].anchor_axis_curvature);
    anchor.roughness = ANCHOR_ROUGHNESS * page.finest_spacing;
    anchor.birth = nodes[index].birth * page.scale;
    anchor.seed = nodes[index].seed ^ page.instance_seed;
    anchor.curvature = node_anchor_curvature(page, index);
    anchor.zone = node_zone(index);
    anchor.region = node_region(index);
    anchor.painted_importance = node_importance(index);
    anchor.combing = node_combing(index);
    anchor.view_from_model = page.view_from_model;
    return anchor;
}

// The anchor of an extra stroke, which is made from the seed of the node's `baked` anchor, and shares its other
// attributes. Extra anchors follow the R2 sequence over a disc that overlaps the node's neighbours.
fn extra_anchor(page: Page, host: HostNode, baked: Anchor, number: u32) -> Anchor {
    let radius = node_extents(host.index, host.spacing).radius;
    let seed = scramble(baked.seed);
    let normal = direction_in_view(page, nodes[host.index].normal_cone);
    let axis = direction_in_view(page, nodes[host.index].direction_flags);

    let on_square = vec2f(vec2u(seed, scramble(seed)) + number * R2_STEPS) / U32_RANGE;
    let angle = 2.0 * PI * on_square.y;
    let outwards = axis * cos(angle) + cross(normal, axis) * sin(angle);
    let from_centre = EXTRA_STROKE_RADIUS * radius * sqrt(on_square.x);

    // Stroke k of an area A is born at a spacing of √(A / (k + ξ)), with ξ random, which keeps the density even.
    let even_birth = host.size * inverseSqrt(f32(number) + random4(seed, 0u).x);
    let stand_in_birth = host.spacing * (STAND_IN_BIRTH - STAND_IN_BIRTH_SPREAD * on_square.x);
    let birth_max = select(stand_in_birth, host.size, host.is_leaf);

    var anchor = baked;
    anchor.point = host.centre + outwards * from_centre;
    anchor.normal = normal;
    anchor.axis = axis;
    anchor.roughness = radius;
    anchor.birth = min(even_birth, birth_max);
    anchor.seed = derive(seed, number);
    return anchor;
}

fn make_candidate(page: Page, host: HostNode, number: u32, layer: u32) -> Candidate {
    var anchor = baked_anchor(page, host.index);
    if number != ANCHOR_STROKE {
        anchor = extra_anchor(page, host, anchor, number);
    }
    let depth = anchor.point.z;
    let world_spacing = max(wanted_spacing(layer, depth), closest_spacing(host.size));
    // Foreshortening crowds strokes together, so the youngest wait.
    let facing = max(abs(dot(anchor.normal, normalize(anchor.point))), FORESHORTENED_SHARE_MIN);
    // Without transitions no stroke is inherited, so the level's spacing goes into the seed.
    let level_stream = select(bitcast<u32>(world_spacing), 0u, style.has_transitions != 0u);

    var candidate: Candidate;
    candidate.anchor = anchor;
    candidate.position = picture_from_view(anchor.point);
    candidate.world_spacing = world_spacing;
    candidate.spacing = world_spacing / world_per_picture(depth);
    candidate.age = anchor.birth * sqrt(facing) / world_spacing;
    candidate.seed = derive(anchor.seed ^ drawable.history.shuffle, layer + level_stream);
    return candidate;
}

fn candidate_query(candidate: Candidate, layer: u32) -> DemandQuery {
    var query = flat_query(layer, candidate.position, candidate.spacing, candidate.seed);
    query.surface_turn = candidate.anchor.curvature * candidate.world_spacing;
    query.painted_importance = candidate.anchor.painted_importance;
    return query;
}
