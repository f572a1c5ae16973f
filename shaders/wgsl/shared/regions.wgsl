// Walks up the merge tree of regions: Chi and Lee 2006, §4.1 and §5.1.

#import constants
#import importance

// A texel for each region, which holds a `RegionRow`. player/render/src/style/regions.rs builds it.
@group(1) @binding(auto) var regions: texture_2d<u32>;

struct RegionRow {
    // The region that this one merges into, which has a higher index. The root names itself.
    parent: u32,
    // The level of abstraction at which it does.
    merge_level: u32,
    // sRGB, as three unorm8.
    color: u32,
    // Three snorm8.
    direction: u32,
}

struct Region {
    index: u32,
    // In sRGB.
    color: vec3f,
    // The direction of strokes, in the model's space.
    direction: vec3f,
}

fn region_row(index: u32) -> RegionRow {
    let texel = textureLoad(regions, vec2u(index % REGIONS_PER_ROW, index / REGIONS_PER_ROW), 0);
    return RegionRow(texel.x, texel.y, texel.z, texel.w);
}

// The region into which `leaf_region` has merged at an `abstraction` from 0 to 1. What is important merges less.
fn merged_region(leaf_region: u32, abstraction: f32, position: vec2f, painted_importance: f32) -> Region {
    let importance = importance_at(position, painted_importance).value;
    let level = u32(f32(ABSTRACTION_LEVELS) * abstraction * (1.0 - importance));
    var index = leaf_region;
    var row = region_row(index);
    while row.merge_level <= level && row.parent > index {
        index = row.parent;
        row = region_row(index);
    }
    return Region(index, unpack4x8unorm(row.color).rgb, unpack4x8snorm(row.direction).xyz);
}
