// A vertex of an animated model, as the CPU posed it.

struct SkinVertex {
    // How the surface around it has turned and stretched, by columns. Their fourth numbers are how far it has moved.
    columns: array<vec4f, 3>,
    // Where it is when still, and the most that any triangle at it has stretched.
    rest_stretch: vec4f,
}

@group(2) @binding(auto) var<storage, read> vertices: array<SkinVertex>;

fn shift_of(vertex: SkinVertex) -> vec3f {
    return vec3f(vertex.columns[0].w, vertex.columns[1].w, vertex.columns[2].w);
}
