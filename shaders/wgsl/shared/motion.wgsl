// Reads the optical flow that optical_flow.wgsl found.

#import frame

@group(0) @binding(32) var motion: texture_2d<f32>;

// How far what was at `place` in the last frame has moved.
fn motion_from(place: vec2f) -> vec2f {
    let texel = vec2f(2.0, -2.0) * frame.extent / vec2f(textureDimensions(motion));
    let own = textureSampleLevel(motion, smooth_sampler, 0.5 + place / frame.extent * vec2f(0.5, -0.5), 0.0).zw;
    return (frame.tracking.shift + own * texel) * f32(frame.has_moved);
}
