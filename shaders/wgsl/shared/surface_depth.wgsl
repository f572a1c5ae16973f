// Reads the depth that surface.wgsl draws.

#import frame

@group(0) @binding(15) var depths: texture_depth_2d;

fn depth_at(uv: vec2f) -> f32 {
    let size = vec2f(textureDimensions(depths));
    return frame.near / max(textureLoad(depths, vec2i(clamp(uv * size, vec2f(0.0), size - 1.0)), 0), 1e-12);
}

fn is_empty(depth: f32) -> bool {
    return depth > 1e9 * frame.near;
}
