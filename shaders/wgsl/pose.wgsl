// Carries an animated model's spheres along with the triangles that they lie on. See player/render/src/animation.
//
// It writes the spheres that all later passes read, so those know nothing of animation.

#import nodes

// A sphere may hold skin that now bends, which its cone of normals must allow for.
const CONE_MARGIN = 0.12;

// A point of a triangle.
struct Tie {
    corners: array<u32, 3>,
    // Of the second corner and the third.
    weights: u32,
}

struct Vertex {
    // How the surface around it has turned and stretched, by columns. Their fourth numbers are how far it has moved.
    columns: array<vec4f, 3>,
    // Where it is when still, and the most that any triangle at it has stretched.
    rest_stretch: vec4f,
}

@group(0) @binding(7) var<storage, read_write> posed: array<Node>;
// Two for each sphere: its centre's, and its anchor's.
@group(0) @binding(19) var<storage, read> ties: array<Tie>;
@group(0) @binding(39) var<storage, read> vertices: array<Vertex>;
@group(0) @binding(40) var<storage, read> earlier_vertices: array<Vertex>;

struct Carried {
    shift: vec3f,
    linear: mat3x3f,
    stretch: f32,
}

fn shift_of(vertex: Vertex) -> vec3f {
    return vec3f(vertex.columns[0].w, vertex.columns[1].w, vertex.columns[2].w);
}

// `point` is in the model's space. It may lie a little off its triangle, and that offset turns too.
fn carried(tie: Tie, point: vec3f) -> Carried {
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
    if id.x >= page.count {
        return;
    }
    let index = page.first_node + id.x;
    var node = nodes[index];
    let centre = carried(ties[2u * index], node.centre + page.place);
    let anchor = carried(ties[2u * index + 1u], node.anchor + page.place);
    node.centre += centre.shift;
    node.anchor += anchor.shift;
    // Discs grow with the skin, so that it opens no holes.
    node.extents = pack2x16unorm(unpack2x16unorm(node.extents) * vec2f(1.0, centre.stretch));
    let normal_cone = unpack4x8snorm(turned_normal(node.normal_cone, centre.linear));
    node.normal_cone = pack4x8snorm(normal_cone + vec4f(0.0, 0.0, 0.0, CONE_MARGIN / PI));
    node.direction_marks = turned_tangent(node.direction_marks, centre.linear);
    node.anchor_normal_j = turned_normal(node.anchor_normal_j, anchor.linear);
    node.anchor_axis_curvature = turned_tangent(node.anchor_axis_curvature, anchor.linear);
    posed[index] = node;
}

struct Moving {
    @builtin(position) position: vec4f,
    @location(0) step: vec3f,
}

// Lu et al. 2010, §4.3: the last frame's triangles, each with where it goes in this one.
@vertex
fn as_it_was(@builtin(vertex_index) vertex: u32) -> Moving {
    let before = earlier_vertices[vertex];
    let view = (frame.previous_from_model * vec4f(before.rest_stretch.xyz + shift_of(before), 1.0)).xyz;
    let step = frame.previous_from_model * vec4f(shift_of(vertices[vertex]) - shift_of(before), 0.0);
    return Moving(vec4f(view.xy * frame.previous_focal / frame.reach, frame.near, view.z),
        (frame.view_from_previous * step).xyz);
}

@fragment
fn skin_motion(moving: Moving) -> @location(0) vec4f {
    return vec4f(moving.step, 1.0);
}
