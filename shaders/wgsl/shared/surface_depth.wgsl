// Reads the depth that surface.wgsl draws.

#import camera

@group(2) @binding(auto) var gbuffer_depth: texture_depth_2d;

fn depth_at(uv: vec2f) -> f32 {
    let size = vec2f(textureDimensions(gbuffer_depth));
    return camera.near / max(textureLoad(gbuffer_depth, vec2i(clamp(uv * size, vec2f(0.0), size - 1.0)), 0), 1e-12);
}

fn is_empty(depth: f32) -> bool {
    return depth > 1e9 * camera.near;
}
