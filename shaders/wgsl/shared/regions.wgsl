// Walks up the tree of regions: Chi and Lee 2006, §4.1 and §5.1. See player/render/src/regions.rs.

#import camera
#import constants
#import samplers

// For each region: where it merges to, the level at which it does, its colour and its direction.
@group(1) @binding(auto) var regions: texture_2d<u32>;
@group(1) @binding(auto) var importance_map: texture_2d<f32>;

struct Region {
    number: u32,
    color: vec3f,
    direction: vec3f,
}

// The importance that was painted on the sphere in hand.
var<private> own_importance: f32;

// From 0 to 1, with 1 in y if the style has an importance map.
fn importance_at(place: vec2f) -> vec2f {
    let uv = 0.5 + place / camera.extent * vec2f(0.5, -0.5);
    return max(textureSampleLevel(importance_map, linear_sampler, uv, 0.0).xy, vec2f(own_importance, 0.0));
}

fn region_of(leaf: u32, abstraction: f32, place: vec2f) -> Region {
    let level = u32(f32(ABSTRACTION_LEVELS) * abstraction * (1.0 - importance_at(place).x));
    var number = leaf;
    var row = textureLoad(regions, vec2u(number % REGIONS_PER_ROW, number / REGIONS_PER_ROW), 0);
    while row.y <= level && row.x > number {
        number = row.x;
        row = textureLoad(regions, vec2u(number % REGIONS_PER_ROW, number / REGIONS_PER_ROW), 0);
    }
    return Region(number, unpack4x8unorm(row.z).rgb, unpack4x8snorm(row.w).xyz);
}
