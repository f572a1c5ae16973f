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
    // How far to turn the disc towards the camera, since a rough patch is no thinner from the side.
    tilt: f32,
    // How much say it has in the colour.
    say: f32,
    zone: u32,
    // Its importance is in the highest byte.
    region: u32,
}

// There may be a million.
struct PackedSplat {
    centre: array<f32, 3>,
    radius: f32,
    normal_xy: u32,
    normal_z_weight: u32,
    direction: u32,
    color_openness: u32,
    // The zone is in the lowest three bits, which the tilt does not miss.
    tilt_say_zone: u32,
    region: u32,
}

fn stored(splat: Splat) -> PackedSplat {
    return PackedSplat(
        array(splat.centre.x, splat.centre.y, splat.centre.z),
        splat.radius,
        pack2x16float(splat.normal.xy),
        pack2x16float(vec2f(splat.normal.z, splat.weight)),
        pack2x16float(splat.direction),
        splat.color_openness,
        (pack2x16float(vec2f(splat.tilt, splat.say)) & ~7u) | splat.zone,
        splat.region);
}

fn fetched(splat: PackedSplat) -> Splat {
    let z_weight = unpack2x16float(splat.normal_z_weight);
    let tilt_say = unpack2x16float(splat.tilt_say_zone & ~7u);
    return Splat(
        vec3f(splat.centre[0], splat.centre[1], splat.centre[2]),
        splat.radius,
        vec3f(unpack2x16float(splat.normal_xy), z_weight.x),
        z_weight.y,
        unpack2x16float(splat.direction),
        splat.color_openness,
        tilt_say.x,
        tilt_say.y,
        splat.tilt_say_zone & 7u,
        splat.region);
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
