// A vertex of an animated model, as the CPU posed it. Vectors are in the model's space.

struct SkinVertex {
    // In xyz, the columns of the matrix by which the surface around the vertex has turned and stretched.
    // The three w are how far the vertex has moved.
    columns: array<vec4f, 3>,
    // In xyz, the position at rest. In w, the most that any triangle at the vertex has stretched.
    rest_stretch: vec4f,
}

// The vertices in this frame's pose.
@group(2) @binding(auto) var<storage, read> vertices: array<SkinVertex>;

fn skin_displacement(vertex: SkinVertex) -> vec3f {
    return vec3f(vertex.columns[0].w, vertex.columns[1].w, vertex.columns[2].w);
}

fn skin_deformation(vertex: SkinVertex) -> mat3x3f {
    return mat3x3f(vertex.columns[0].xyz, vertex.columns[1].xyz, vertex.columns[2].xyz);
}
