// What paint does to a colour, whether that came from a model or from a camera. Colours are in Oklab.

#import style

override HAS_MOTTLE: bool;

// No paint is as dark as black or as bright as the sun, and a painter's darks lean to violet.
fn in_paint(oklab: vec3f, strength: f32) -> vec3f {
    let dark = 1.0 - smoothstep(0.0, 0.45, oklab.x);
    return oklab + strength * vec3f(0.15 * dark * dark - 0.3 * max(oklab.x - 0.9, 0.0), vec2f(0.008, -0.016) * dark);
}

fn mottling(noise: vec4f) -> vec3f {
    return noise.xyz * vec3f(0.035, 0.012, 0.016) * vec3f(1.0, vec2f(min(style.chroma, 1.0)));
}
