// The model that is being painted. The backdrop and footage are given the whole stage as their model.

struct Model {
    // The bounding ball of the model's first copy, in the world.
    centre: vec3f,
    radius: f32,
    // The distance in the world between shadow casters, and between leaf nodes.
    shadow_spacing: f32,
    finest_spacing: f32,
    // Whether normals point out of the surface, as those of a mesh do. A scan's may point either way.
    has_oriented_normals: u32,
    padding: u32,
}

// The drawable's size and position.
@group(1) @binding(auto) var<uniform> model: Model;
