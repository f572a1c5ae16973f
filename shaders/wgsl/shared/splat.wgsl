// A sphere of the cut, drawn as a disc.

const TILT_MIN = 0.45;

struct Splat {
    // In view space.
    centre: vec3f,
    radius: f32,
    // Turned to the camera, if the sphere is two-sided.
    normal: vec3f,
    weight: f32,
    // The doubled direction of strokes in the picture.
    direction: vec2f,
    color_openness: u32,
    // How far to turn the disc towards the camera, since a rough patch is no thinner from the side;
    // and how much say it has in the colour.
    tilt_say: u32,
}

struct DrawArgs {
    vertices: atomic<u32>,
    instances: u32,
    first_vertex: u32,
    first_instance: u32,
}

// A triangle around the unit disc needs fewer vertices than a square, and no indices.
fn disc_corner(vertex: u32) -> vec2f {
    let corner = vertex % 3u;
    return select(vec2f(select(1.7320508, -1.7320508, corner == 1u), -1.0), vec2f(0.0, 2.0), corner == 0u);
}
