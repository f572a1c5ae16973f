// The loaded nodes of the sphere hierarchy, and the rule by which each decides alone whether it is in a LOD cut
// (Chi and Lee 2006, eq. 7).
//
// A pass over nodes has a row of threads for each of the frame's pages, and a thread for each node. Three numbers can
// name a node:
//
// - `index_in_page`, from 0 to PAGE_NODES.
// - `index`, into `nodes`. All copies of a model share it.
// - `id`, which is the page's row times PAGE_NODES, plus `index_in_page`. Each copy has its own.

#import constants
#import math
#import view

// One sphere, as player/render/src/streaming/decode.rs packs it. Vectors are in the model's space.
//
// A primary child is the child nearest its parent's stroke, and carries that stroke on. So it has its parent's anchor,
// birth spacing, seed, anchor normal and anchor direction.
struct Node {
    // From the page's origin.
    centre: vec3f,
    // Two unorm16, in units of EXTENT_SPACINGS of the page's spacing. Bits 0-15: size. Bits 16-31: radius.
    extents: u32,
    // Where the node's stroke lies, from the page's origin.
    anchor: vec3f,
    // The birth spacing: the node's stroke is drawn while strokes are closer together than this.
    birth: f32,
    seed: u32,
    // Four snorm8. Bits 0-23: the normal at the anchor. Bits 24-31: the node's J value (JSEG), for VIEW_J.
    anchor_normal_j: u32,
    // Four snorm8. Bits 0-23: the stroke's direction at the anchor. Bits 24-31: the node's curvature, for
    // VIEW_CURVATURE.
    anchor_axis_curvature: u32,
    // Bits 0-10: the parent's index in the parent page. Bits 11-15: how plain the node and its siblings are.
    // Bits 16-30: the page of its children plus one, or 0 for a leaf. Bit 31: whether it is a primary child.
    links: u32,
    // Four snorm8. Bits 0-23: the normal. Bits 24-31: the half angle of the cone of normals, over pi.
    normal_cone: u32,
    // Bits 0-23: the direction of strokes, as three snorm8. Bit 24: whether the node is two-sided.
    // Bits 25-28: painted importance. Bits 29-31: how far the direction was combed by hand.
    direction_flags: u32,
    // Four unorm8. Bits 0-23: sRGB colour. Bits 24-31: ambient occlusion, which is 1 under open sky.
    color_ambient_occlusion: u32,
    // Bits 0-23: region. Bits 24-28: curvature at the anchor, in thirds of an octave above that of the model's
    // bounding ball. Bits 29-31: zone.
    region_curvature_zone: u32,
}

const EXTENT_SPACINGS = 8.0;
// The LOD cut is kept as a bit for each node id, in words of this many.
const BITS_PER_WORD = 32u;

// A page of nodes, as placed for one copy of the model. Origins are in view space, and lengths in the world.
struct Page {
    // A rotation. The copy's scale is apart, in `scale`.
    view_from_model: mat3x3f,
    origin: vec3f,
    // The distance between the nodes of this level. The parents' level has twice that.
    spacing: f32,
    parent_origin: vec3f,
    node_count: u32,
    // Where the page and its parent page start in `nodes`. The root page names itself as its parent.
    first_node: u32,
    first_parent: u32,
    // A bit for each child page that is loaded, or that no cut can reach.
    children_ready: u32,
    level: u32,
    // The page's origin in the model's own space.
    model_origin: vec3f,
    // From 0, where the page's nodes stand as their parents did, to 1 once it has faded in.
    fade_in: f32,
    // The copy's scale, its radius, and the spacing of its leaves.
    scale: f32,
    model_radius: f32,
    finest_spacing: f32,
    // Mixed into every seed, so that copies have different strokes.
    instance_seed: u32,
}

// The nodes of all loaded pages.
@group(2) @binding(auto) var<storage, read> nodes: array<Node>;
// The pages that this frame uses, one for each row of threads.
@group(2) @binding(auto) var<storage, read> pages: array<Page>;

// A node and its parent, with their links unpacked and their centres in view space.
struct ViewNode {
    index: u32,
    parent_index: u32,
    is_root: bool,
    is_primary_child: bool,
    is_leaf: bool,
    // Whether a cut can go below the node.
    has_ready_children: bool,
    centre: vec3f,
    parent_centre: vec3f,
}

struct NodeExtents {
    // The square root of the area that the node stands for.
    size: f32,
    // The radius of a disc that covers that area.
    radius: f32,
}

fn node_id(page_row: u32, index_in_page: u32) -> u32 {
    return page_row * PAGE_NODES + index_in_page;
}

fn offset_in_view(page: Page, offset: vec3f) -> vec3f {
    return page.view_from_model * offset * page.scale;
}

// `packed` holds a direction in the model's space, as three snorm8.
fn direction_in_view(page: Page, packed: u32) -> vec3f {
    return page.view_from_model * unpack4x8snorm(packed).xyz;
}

fn anchor_in_view(page: Page, index: u32) -> vec3f {
    return page.origin + offset_in_view(page, nodes[index].anchor);
}

fn view_node(page: Page, index_in_page: u32) -> ViewNode {
    let index = page.first_node + index_in_page;
    let links = nodes[index].links;
    let parent_index = page.first_parent + links % PAGE_NODES;
    let child_page_plus_one = (links >> 16u) & 0x7fffu;
    let child_page_bit = (child_page_plus_one - 1u) & 31u;

    var node: ViewNode;
    node.index = index;
    node.parent_index = parent_index;
    node.is_root = parent_index == index;
    node.is_primary_child = links >> 31u != 0u;
    node.is_leaf = child_page_plus_one == 0u;
    node.has_ready_children = !node.is_leaf && ((page.children_ready >> child_page_bit) & 1u) != 0u;
    node.centre = page.origin + offset_in_view(page, nodes[index].centre);
    node.parent_centre = page.parent_origin + offset_in_view(page, nodes[parent_index].centre);
    return node;
}

// `spacing` is that of the node's level, and gives the result its unit.
fn node_extents(index: u32, spacing: f32) -> NodeExtents {
    let extents = unpack2x16unorm(nodes[index].extents) * (EXTENT_SPACINGS * spacing);
    return NodeExtents(extents.x, extents.y);
}

// From 0 to 1: how alike the node and its siblings are in colour and normal.
fn node_plainness(index: u32) -> f32 {
    return f32((nodes[index].links / PAGE_NODES) % 32u) / 31.0;
}

// The half angle of the cone that holds the normals under a node, in radians.
fn node_cone_angle(index: u32) -> f32 {
    return unpack4x8snorm(nodes[index].normal_cone).w * PI;
}

fn is_two_sided(index: u32) -> bool {
    return (nodes[index].direction_flags & (1u << 24u)) != 0u;
}

// From 0 to 1: the importance that the user painted on the node.
fn node_importance(index: u32) -> f32 {
    return f32((nodes[index].direction_flags >> 25u) & 15u) / 15.0;
}

// From 0 to 1: how far the user has combed the node's direction.
fn node_combing(index: u32) -> f32 {
    return f32(nodes[index].direction_flags >> 29u) / 7.0;
}

fn node_region(index: u32) -> u32 {
    return nodes[index].region_curvature_zone & 0xffffffu;
}

// In radians for each unit of the world.
fn node_anchor_curvature(page: Page, index: u32) -> f32 {
    let octaves = f32((nodes[index].region_curvature_zone >> 24u) & 31u) / 3.0;
    return exp2(octaves) / page.model_radius;
}

fn node_zone(index: u32) -> u32 {
    return nodes[index].region_curvature_zone >> 29u;
}

// Whether a node is in the cut that asks for these spacings, in the world, at the node and at its parent.
fn is_in_cut(page: Page, node: ViewNode, wanted_at_node: f32, wanted_at_parent: f32) -> bool {
    let is_parent_split = node.is_root || wanted_at_parent < 2.0 * page.spacing;
    return is_parent_split && !(node.has_ready_children && wanted_at_node < page.spacing);
}

// Whether a ball in view space touches the frustum, guard band included.
fn is_in_frustum(centre: vec3f, radius: f32) -> bool {
    let slope = view.camera.guard_extent / view.camera.focal;
    let past_sides = (abs(centre.xy) - slope * centre.z) * inverseSqrt(1.0 + slope * slope);
    let past_near_plane = view.camera.near - centre.z;
    return max(max(past_sides.x, past_sides.y), past_near_plane) < radius;
}
