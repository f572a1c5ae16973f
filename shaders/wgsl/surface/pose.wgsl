// Carries an animated model's spheres along with the triangles that they lie on. See player/render/src/animation.
//
// It writes the spheres that all later passes read, so those know nothing of animation.

#import math
#import nodes
#import skin

// A sphere may hold skin that now bends, which its cone of normals must allow for.
const CONE_MARGIN = 0.12;

// A point of a triangle.
struct SkinBinding {
    corners: array<u32, 3>,
    // Of the second corner and the third.
    weights: u32,
}

@group(2) @binding(auto) var<storage, read_write> posed_nodes: array<Node>;
// Two for each sphere: its centre's, and its anchor's.
@group(2) @binding(auto) var<storage, read> skin_bindings: array<SkinBinding>;

struct Carried {
    shift: vec3f,
    linear: mat3x3f,
    stretch: f32,
}

// `point` is in the model's space. It may lie a little off its triangle, and that offset turns too.
fn carried(tie: SkinBinding, point: vec3f) -> Carried {
    let later = unpack2x16unorm(tie.weights);
    let weights = vec3f(1.0 - later.x - later.y, later);
    var sum = Carried();
    var offset = point;
    for (var corner = 0; corner < 3; corner++) {
        let vertex = vertices[tie.corners[corner]];
        sum.shift += shift_of(vertex) * weights[corner];
        sum.linear += mat3x3f(vertex.columns[0].xyz, vertex.columns[1].xyz, vertex.columns[2].xyz) * weights[corner];
        sum.stretch += vertex.rest_stretch.w * weights[corner];
        offset -= vertex.rest_stretch.xyz * weights[corner];
    }
    sum.shift += sum.linear * offset - offset;
    return sum;
}

fn with_direction(word: u32, direction: vec3f) -> u32 {
    return (pack4x8snorm(vec4f(direction / max(length(direction), 1e-20), 0.0)) & 0xffffffu) | (word & 0xff000000u);
}

fn turned_tangent(word: u32, linear: mat3x3f) -> u32 {
    return with_direction(word, linear * unpack4x8snorm(word).xyz);
}

fn turned_normal(word: u32, linear: mat3x3f) -> u32 {
    let cofactors = mat3x3f(cross(linear[1], linear[2]), cross(linear[2], linear[0]), cross(linear[0], linear[1]));
    return with_direction(word, cofactors * unpack4x8snorm(word).xyz * sign(determinant(linear)));
}

@compute @workgroup_size(64)
fn pose(@builtin(global_invocation_id) id: vec3u) {
    let page = pages[id.y];
    if id.x >= page.node_count {
        return;
    }
    let index = page.first_node + id.x;
    var node = nodes[index];
    let centre = carried(skin_bindings[2u * index], node.centre + page.model_origin);
    let anchor = carried(skin_bindings[2u * index + 1u], node.anchor + page.model_origin);
    node.centre += centre.shift;
    node.anchor += anchor.shift;
    // Discs grow with the skin, so that it opens no holes.
    node.extents = pack2x16unorm(unpack2x16unorm(node.extents) * vec2f(1.0, centre.stretch));
    let normal_cone = unpack4x8snorm(turned_normal(node.normal_cone, centre.linear));
    node.normal_cone = pack4x8snorm(normal_cone + vec4f(0.0, 0.0, 0.0, CONE_MARGIN / PI));
    node.direction_flags = turned_tangent(node.direction_flags, centre.linear);
    node.anchor_normal_j = turned_normal(node.anchor_normal_j, anchor.linear);
    node.anchor_axis_curvature = turned_tangent(node.anchor_axis_curvature, anchor.linear);
    posed_nodes[index] = node;
}
