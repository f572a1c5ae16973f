// One triangle over the whole target.

struct Screen {
    @builtin(position) position: vec4f,
    @location(0) uv: vec2f,
}

@vertex
fn fullscreen(@builtin(vertex_index) vertex: u32) -> Screen {
    let uv = vec2f(f32(vertex & 1u), f32(vertex >> 1u)) * 2.0;
    return Screen(vec4f((uv - 0.5) * vec2f(2.0, -2.0), 0.0, 1.0), uv);
}
