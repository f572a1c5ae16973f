// Reads the optical flow that optical_flow.wgsl found.

#import camera
#import footage
#import history
#import samplers

@group(2) @binding(auto) var motion_vectors: texture_2d<f32>;

// How far what was at `place` in the last frame has moved.
fn motion_from(place: vec2f) -> vec2f {
    let texel = vec2f(2.0, -2.0) * camera.extent / vec2f(textureDimensions(motion_vectors));
    let own = textureSampleLevel(motion_vectors, linear_sampler, 0.5 + place / camera.extent * vec2f(0.5, -0.5), 0.0).zw;
    return (tracking.shift + own * texel) * f32(history.has_footage_moved);
}
