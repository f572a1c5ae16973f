// Reads the depth that `splat_gbuffer` draws.
//
// That depth lies a little over a splat's radius behind the surface, so that all splats of the surface pass the depth
// test. And a model's outer rim has colour but no depth: `resolve_surface` in `model_reference_image` borrows one.

#import view

// `camera.near` over the depth, and 0 where there is no surface.
@group(2) @binding(auto) var gbuffer_depth: texture_depth_2d;

// The depth in view space. Where there is no surface it is huge: see `is_empty_depth`.
fn depth_at(uv: vec2f) -> f32 {
    let size = vec2f(textureDimensions(gbuffer_depth));
    let texel = vec2i(clamp(uv * size, vec2f(0.0), size - 1.0));
    return view.camera.near / max(textureLoad(gbuffer_depth, texel, 0), 1e-12);
}

fn is_empty_depth(depth: f32) -> bool {
    return depth > 1e9 * view.camera.near;
}
