// The model that is being painted. The background has the whole stage in its place.

#import camera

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

@group(1) @binding(auto) var<uniform> model: Model;

// The point that is `depth` behind a place in the picture, from the model's centre.
fn on_model(place: vec2f, depth: f32) -> vec3f {
    return world_ray(place) * depth - model.centre;
}
