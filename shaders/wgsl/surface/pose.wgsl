// Carries an animated model's nodes along with the triangles that they lie on.
//
// Reads: `rest_nodes`, `pages`, `skin_bindings` and `vertices`.
// Writes: `posed_nodes`, which all later passes read as their `nodes`, so that those know nothing of animation.
// A thread owns one node of one page.

#import dispatch
#import math
#import nodes
#import skin

// A node may hold skin that has bent, so its cone of normals is widened by this angle.
const CONE_MARGIN = 0.12;

// A point of a triangle.
struct SkinBinding {
    // Indices in `vertices`.
    corners: array<u32, 3>,
    // Two unorm16: the barycentric weights of the second corner and the third.
    weights: u32,
}

// The nodes as they were baked.
@group(2) @binding(auto) var<storage, read> rest_nodes: array<Node>;
@group(2) @binding(auto) var<storage, read_write> posed_nodes: array<Node>;
// Two for each node: its centre's, and its anchor's.
@group(2) @binding(auto) var<storage, read> skin_bindings: array<SkinBinding>;

// What the pose does at one point. Vectors are in the model's space.
struct PointPose {
    displacement: vec3f,
    // How the surface there has turned and stretched.
    deformation: mat3x3f,
    // The greatest stretch in any direction.
    stretch: f32,
}

fn pose_at(binding: SkinBinding, rest_point: vec3f) -> PointPose {
    let later_weights = unpack2x16unorm(binding.weights);
    let weights = vec3f(1.0 - later_weights.x - later_weights.y, later_weights);
    var posed: PointPose;
    var off_triangle = rest_point;
    for (var corner = 0; corner < 3; corner++) {
        let vertex = vertices[binding.corners[corner]];
        let weight = weights[corner];
        posed.displacement += skin_displacement(vertex) * weight;
        posed.deformation += skin_deformation(vertex) * weight;
        posed.stretch += vertex.rest_stretch.w * weight;
        off_triangle -= vertex.rest_stretch.xyz * weight;
    }
    // The point may lie a little off its triangle, and that offset turns too.
    posed.displacement += posed.deformation * off_triangle - off_triangle;
    return posed;
}

// Puts a direction into the three snorm8 of a word, and keeps the word's highest byte.
fn with_direction(word: u32, direction: vec3f) -> u32 {
    let unit = direction / max(length(direction), 1e-20);
    return (pack4x8snorm(vec4f(unit, 0.0)) & 0xffffffu) | (word & 0xff000000u);
}

fn deform_tangent(word: u32, deformation: mat3x3f) -> u32 {
    return with_direction(word, deformation * unpack4x8snorm(word).xyz);
}

// A normal turns by the inverse transpose, which is the matrix of cofactors over the determinant.
fn deform_normal(word: u32, deformation: mat3x3f) -> u32 {
    let cofactors = mat3x3f(
        cross(deformation[1], deformation[2]),
        cross(deformation[2], deformation[0]),
        cross(deformation[0], deformation[1]));
    return with_direction(word, cofactors * unpack4x8snorm(word).xyz * sign(determinant(deformation)));
}

@compute @workgroup_size(WORKGROUP_SIZE)
fn pose(@builtin(global_invocation_id) thread: vec3u) {
    let page = pages[thread.y];
    if thread.x >= page.node_count {
        return;
    }
    let index = page.first_node + thread.x;
    var node = rest_nodes[index];
    let at_centre = pose_at(skin_bindings[2u * index], node.centre + page.model_origin);
    let at_anchor = pose_at(skin_bindings[2u * index + 1u], node.anchor + page.model_origin);

    node.centre += at_centre.displacement;
    // The radius grows with the skin, so that splats open no holes. The size stays, and so does the number of strokes.
    node.extents = pack2x16unorm(unpack2x16unorm(node.extents) * vec2f(1.0, at_centre.stretch));
    let normal_cone = unpack4x8snorm(deform_normal(node.normal_cone, at_centre.deformation));
    node.normal_cone = pack4x8snorm(normal_cone + vec4f(0.0, 0.0, 0.0, CONE_MARGIN / PI));
    node.direction_flags = deform_tangent(node.direction_flags, at_centre.deformation);

    node.anchor += at_anchor.displacement;
    node.anchor_normal_j = deform_normal(node.anchor_normal_j, at_anchor.deformation);
    node.anchor_axis_curvature = deform_tangent(node.anchor_axis_curvature, at_anchor.deformation);
    posed_nodes[index] = node;
}
