// The vertex shader of every pass that runs once for each pixel: one triangle over the whole target.

struct Pixel {
    @builtin(position) position: vec4f,
    // From 0 to 1 over the target, with y down.
    @location(0) uv: vec2f,
}

@vertex
fn fullscreen(@builtin(vertex_index) vertex: u32) -> Pixel {
    var out: Pixel;
    out.uv = vec2f(f32(vertex & 1u), f32(vertex >> 1u)) * 2.0;
    out.position = vec4f((out.uv - 0.5) * vec2f(2.0, -2.0), 0.0, 1.0);
    return out;
}
