// Reads how things have moved since the last frame.

#import camera
#import drawable
#import samplers
#import view

// For footage, the result of `optical_flow`, in its own texels with y down: the flow in xy, and in zw how that differs
// from the slide of the whole. For a model, the result of `skin_motion`.
@group(2) @binding(auto) var motion_vectors: texture_2d<f32>;

// How far the footage that was at `position` in the last frame has moved, in picture heights.
fn footage_motion(position: vec2f) -> vec2f {
    let picture_per_texel = vec2f(2.0, -2.0) * view.camera.extent / vec2f(textureDimensions(motion_vectors));
    let local_flow = textureSampleLevel(motion_vectors, linear_sampler, unguarded_uv_from_picture(position), 0.0).zw;
    return (drawable.tracking.shift + local_flow * picture_per_texel) * f32(drawable.history.has_footage_moved);
}
