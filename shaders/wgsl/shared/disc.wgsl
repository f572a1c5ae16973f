// Splats and shadow casters are discs. Each is drawn as one triangle around the unit disc, which needs fewer vertices
// than a square, and no indices.

const DISC_VERTICES = 3u;
const SQRT_3 = 1.7320508;

// The arguments of an indirect draw.
struct DrawArgs {
    vertex_count: atomic<u32>,
    instance_count: u32,
    first_vertex: u32,
    first_instance: u32,
}

// A corner of the triangle, in radii from the disc's centre.
fn disc_corner(vertex: u32) -> vec2f {
    let corner = vertex % DISC_VERTICES;
    let base_corner = vec2f(select(SQRT_3, -SQRT_3, corner == 1u), -1.0);
    return select(base_corner, vec2f(0.0, 2.0), corner == 0u);
}

fn is_outside_disc(disc_point: vec2f) -> bool {
    return dot(disc_point, disc_point) > 1.0;
}

// A parabola that is 1 at the disc's centre, and 0 from its rim outwards.
fn disc_falloff(disc_point: vec2f) -> f32 {
    return max(1.0 - dot(disc_point, disc_point), 0.0);
}
