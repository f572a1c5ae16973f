// A splat: a node of the LOD cut, as a disc to be drawn into the G-buffer.

// The `tilt` of a splat on smooth surface.
const TILT_MIN = 0.45;

struct Splat {
    // In view space.
    centre: vec3f,
    radius: f32,
    // In view space. Turned to the camera, if the node is two-sided.
    normal: vec3f,
    // The splat's weight in all of the G-buffer's sums.
    weight: f32,
    // The orientation of strokes in the picture (see `double_angle`).
    orientation: vec2f,
    // Four unorm8. Bits 0-23: sRGB colour. Bits 24-31: ambient occlusion.
    color_ambient_occlusion: u32,
    // How far to turn the disc towards the camera, since a rough patch is no thinner from the side.
    tilt: f32,
    // A further factor on the weight, for the colour and the normal.
    color_weight: f32,
    zone: u32,
    // Bits 0-23: region. Bits 24-31: painted importance, as a unorm8.
    region_importance: u32,
}

// A `Splat` in 40 bytes, since there may be a million. Of two half floats in a word, the first is in bits 0-15.
struct PackedSplat {
    centre: array<f32, 3>,
    radius: f32,
    // Two half floats each.
    normal_xy: u32,
    normal_z_weight: u32,
    orientation: u32,
    color_ambient_occlusion: u32,
    // Bits 0-15: tilt, a half float whose lowest three bits give way to the zone. Bits 16-31: colour weight.
    zone_tilt_color_weight: u32,
    region_importance: u32,
}

const SPLAT_ZONE_MASK = 7u;

fn pack_region_importance(region: u32, painted_importance: f32) -> u32 {
    return region | (u32(painted_importance * 255.0) << 24u);
}

fn splat_region(splat: Splat) -> u32 {
    return splat.region_importance & 0xffffffu;
}

fn splat_importance(splat: Splat) -> f32 {
    return f32(splat.region_importance >> 24u) / 255.0;
}

fn pack_splat(splat: Splat) -> PackedSplat {
    let tilt_color_weight = pack2x16float(vec2f(splat.tilt, splat.color_weight));
    var packed: PackedSplat;
    packed.centre = array(splat.centre.x, splat.centre.y, splat.centre.z);
    packed.radius = splat.radius;
    packed.normal_xy = pack2x16float(splat.normal.xy);
    packed.normal_z_weight = pack2x16float(vec2f(splat.normal.z, splat.weight));
    packed.orientation = pack2x16float(splat.orientation);
    packed.color_ambient_occlusion = splat.color_ambient_occlusion;
    packed.zone_tilt_color_weight = (tilt_color_weight & ~SPLAT_ZONE_MASK) | splat.zone;
    packed.region_importance = splat.region_importance;
    return packed;
}

fn unpack_splat(packed: PackedSplat) -> Splat {
    let normal_z_weight = unpack2x16float(packed.normal_z_weight);
    let tilt_color_weight = unpack2x16float(packed.zone_tilt_color_weight & ~SPLAT_ZONE_MASK);
    var splat: Splat;
    splat.centre = vec3f(packed.centre[0], packed.centre[1], packed.centre[2]);
    splat.radius = packed.radius;
    splat.normal = vec3f(unpack2x16float(packed.normal_xy), normal_z_weight.x);
    splat.weight = normal_z_weight.y;
    splat.orientation = unpack2x16float(packed.orientation);
    splat.color_ambient_occlusion = packed.color_ambient_occlusion;
    splat.tilt = tilt_color_weight.x;
    splat.color_weight = tilt_color_weight.y;
    splat.zone = packed.zone_tilt_color_weight & SPLAT_ZONE_MASK;
    splat.region_importance = packed.region_importance;
    return splat;
}
