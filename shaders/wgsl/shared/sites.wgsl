// Where on the surface each of a sphere's strokes lies.

#import births
#import camera
#import history
#import math
#import rules
#import style

// Surface seen edge on keeps at least this share of its strokes.
const FACING_MIN = 0.2;

// A stroke that `bear` has listed.
struct CandidateRef {
    // Its sphere's number among the frame's pages, over a byte of how far it is seen.
    sphere_seen: u32,
    // Its number on that sphere, over a bit for whether it is the parent's, and three for its layer.
    number_up_layer: u32,
}

@group(2) @binding(auto) var<storage, read_write> candidates: array<CandidateRef>;

fn own_site(page: Page, index: u32) -> Site {
    return Site(
        page.origin + offset_in_view(page, nodes[index].anchor),
        direction_in_view(page, nodes[index].anchor_normal_j),
        direction_in_view(page, nodes[index].anchor_axis_curvature),
        0.3 * page.finest_spacing,
        nodes[index].birth * page.scale,
        nodes[index].seed ^ page.instance_seed,
        anchor_curvature_of(page, index),
        zone_of(index),
        region_number_of(index),
        touch_of(index),
        page.view_from_model);
}

// Past the leaves, strokes are born from the leaf's seed, on a disc that overlaps its neighbours.
// They follow the R2 sequence (Roberts 2018), of which every beginning is evenly spread.
// A sphere whose children have not arrived stands in for them so, from the moment that it would open.
fn descendant(page: Page, index: u32, centre: vec3f, spacing: f32, is_leaf: bool, number: u32) -> Site {
    let extents = size_and_radius(index, spacing);
    let seed = scramble(nodes[index].seed ^ page.instance_seed);
    let normal = direction_in_view(page, nodes[index].normal_cone);
    let axis = direction_in_view(page, nodes[index].direction_flags);
    let polar = vec2f(vec2u(seed, scramble(seed)) + number * vec2u(3242174889u, 2447445414u)) / 4294967296.0;
    let angle = 2.0 * PI * polar.y;
    let offset = (axis * cos(angle) + cross(normal, axis) * sin(angle)) * (0.85 * extents.y * sqrt(polar.x));
    let opening = select(spacing * (0.98 - 0.06 * polar.x), extents.x, is_leaf);
    let birth = min(extents.x * inverseSqrt(f32(number) + random4(seed, 0u).x), opening);
    return Site(centre + offset, normal, axis, extents.y, birth, derive(seed, number),
        anchor_curvature_of(page, index), zone_of(index), region_number_of(index), touch_of(index),
        page.view_from_model);
}

// A sphere, or with `up` the parent that it bears strokes for.
struct Bearer {
    index: u32,
    centre: vec3f,
    spacing: f32,
    size: f32,
    is_leaf: bool,
}

fn bearer_of(page: Page, placed: Placed, up: u32) -> Bearer {
    let index = select(placed.parent, placed.index, up == 0u);
    let spacing = page.spacing * f32(1u + up);
    return Bearer(index, select(placed.parent_centre, placed.centre, up == 0u), spacing,
        size_and_radius(index, spacing).x, up == 0u && placed.is_leaf);
}

// A site, as one layer would paint it.
struct Candidate {
    site: Site,
    place: vec2f,
    // In the world, and in the picture.
    wanted: f32,
    spacing: f32,
    age: f32,
    seed: u32,
}

fn offer_of(page: Page, bearer: Bearer, number: u32, layer: u32) -> Candidate {
    var site = own_site(page, bearer.index);
    if number != 0u {
        site = descendant(page, bearer.index, bearer.centre, bearer.spacing, bearer.is_leaf, number);
    }
    let wanted = max(wanted_spacing(layer, site.position.z), spacing_min_of(bearer.size));
    // Foreshortening crowds strokes together, so the youngest wait.
    let facing = max(abs(dot(site.normal, normalize(site.position))), FACING_MIN);
    // Without transitions there are no heirs, and each level has strokes of its own.
    let seed = derive(site.seed ^ history.shuffle, layer + select(bitcast<u32>(wanted), 0u, style.has_transitions != 0u));
    return Candidate(site, picture_from_view(site.position), wanted, wanted / world_per_picture(site.position.z),
        site.birth * sqrt(facing) / wanted, seed);
}
