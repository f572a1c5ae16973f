// The loaded spheres, and the rule by which each decides alone whether it is in a cut
// (Chi and Lee 2006, eq. 7). Passes over them run one thread per sphere and one row per page.

#import camera
#import constants

struct Node {
    centre: vec3f,
    // Its size and its radius, over eight spacings.
    extents: u32,
    // Where its stroke lies. An heir has its parent's anchor, birth, seed, and anchor normal and axis.
    anchor: vec3f,
    // Its stroke is drawn while strokes are closer together than this.
    birth: f32,
    seed: u32,
    anchor_normal_j: u32,
    anchor_axis_curvature: u32,
    // From the lowest bit: its parent's place in the parent page (11), how plain its family is (5), its
    // child page plus one (15), and whether it is an heir.
    links: u32,
    normal_cone: u32,
    // Its last byte, from the lowest bit: whether it is two-sided (1), its importance (4) and how far it is combed (3).
    direction_flags: u32,
    color_ambient_occlusion: u32,
    // From the lowest bit: its region (24), its anchor's curvature (5) and its zone (3).
    region_curvature_zone: u32,
}

// One copy of a page. Its origins are in view space, and its lengths in the world.
struct Page {
    view_from_model: mat3x3f,
    origin: vec3f,
    spacing: f32,
    parent_origin: vec3f,
    node_count: u32,
    first_node: u32,
    // The root has none, and names its own page.
    first_parent: u32,
    // A bit for each child page that is loaded, or that no cut can reach.
    children_ready: u32,
    level: u32,
    // Its origin in the model's own space.
    model_origin: vec3f,
    // From 0, where its spheres stand as their parents did, to 1 once it has faded in.
    fade_in: f32,
    // The copy's scale, its radius and the spacing of its leaves, and what makes its strokes its own.
    scale: f32,
    model_radius: f32,
    finest_spacing: f32,
    instance_seed: u32,
}

@group(2) @binding(auto) var<storage, read> nodes: array<Node>;
@group(2) @binding(auto) var<storage, read> pages: array<Page>;

struct Placed {
    index: u32,
    parent: u32,
    is_root: bool,
    is_heir: bool,
    is_leaf: bool,
    // Whether the cut can go below it.
    has_children: bool,
    centre: vec3f,
    parent_centre: vec3f,
}

fn offset_in_view(page: Page, offset: vec3f) -> vec3f {
    return page.view_from_model * offset * page.scale;
}

fn direction_in_view(page: Page, packed: u32) -> vec3f {
    return page.view_from_model * unpack4x8snorm(packed).xyz;
}

// A sphere and its parent, in view space.
fn place(page: Page, number: u32) -> Placed {
    let index = page.first_node + number;
    let links = nodes[index].links;
    let parent = page.first_parent + links % PAGE_NODES;
    let child_page = (links >> 16u) & 0x7fffu;
    return Placed(
        index,
        parent,
        parent == index,
        links >> 31u != 0u,
        child_page == 0u,
        child_page != 0u && ((page.children_ready >> ((child_page - 1u) & 31u)) & 1u) != 0u,
        page.origin + offset_in_view(page, nodes[index].centre),
        page.parent_origin + offset_in_view(page, nodes[parent].centre));
}

fn region_number_of(index: u32) -> u32 {
    return nodes[index].region_curvature_zone & 0xffffffu;
}

fn zone_of(index: u32) -> u32 {
    return nodes[index].region_curvature_zone >> 29u;
}

fn is_two_sided(index: u32) -> bool {
    return (nodes[index].direction_flags & 0x1000000u) != 0u;
}

// Its importance and how far it is combed, from 0 to 1.
fn touch_of(index: u32) -> vec2f {
    let marks = nodes[index].direction_flags >> 25u;
    return vec2f(f32(marks & 15u) / 15.0, f32(marks >> 4u) / 7.0);
}

// In radians for each unit of the world.
fn anchor_curvature_of(page: Page, index: u32) -> f32 {
    return exp2(f32((nodes[index].region_curvature_zone >> 24u) & 31u) / 3.0) / page.model_radius;
}

fn size_and_radius(index: u32, spacing: f32) -> vec2f {
    return unpack2x16unorm(nodes[index].extents) * (8.0 * spacing);
}

// `wanted` is the spacing that the cut asks for at the sphere, then at its parent.
fn is_in_cut(page: Page, placed: Placed, wanted: vec2f) -> bool {
    let parent_opens = placed.is_root || wanted.y < 2.0 * page.spacing;
    return parent_opens && !(placed.has_children && wanted.x < page.spacing);
}

fn is_in_view(centre: vec3f, radius: f32) -> bool {
    let slope = camera.guard_extent / camera.focal;
    let outside = (abs(centre.xy) - slope * centre.z) * inverseSqrt(1.0 + slope * slope);
    return max(max(outside.x, outside.y), camera.near - centre.z) < radius;
}
